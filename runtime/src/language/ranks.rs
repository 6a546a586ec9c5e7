//! How an application partitions its arguments into carrier, base and datum levels (thesis §3.1.2,
//! §3.2, §3.4.2). Inference, the streamed tier and the general tier all ask these functions, so
//! they cannot disagree about a rank or a rank error.

use super::error::Result;
use crate::fail;

pub const MAX_RANK: usize = 1000;

/// The rank of a value, and how many of its last axes form implicit items.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rank {
    pub axes: usize,
    pub implicit: usize,
}

impl Rank {
    pub const fn simple(axes: usize) -> Self {
        Self { axes, implicit: 0 }
    }
}

/// The datum ranks that an argument permits, or that a result has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub enum Datum {
    Simple,
    Any,
}

/// The declared ranks of one argument or result, as in `V:1:N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Declared {
    pub base: u16,
    pub datum: Datum,
}

impl Declared {
    /// The base rank of what takes or gives a whole array.
    pub const UNBOUNDED: u16 = u16::MAX;

    pub fn is_bounded(self) -> bool {
        self.base != Self::UNBOUNDED
    }

    fn datum_rank(self, datum: usize) -> usize {
        if self.datum == Datum::Any { datum } else { 0 }
    }

    fn split(self, axes: usize, datum: usize) -> Split {
        let datum = self.datum_rank(datum);
        let base = if self.is_bounded() { self.base.into() } else { axes.saturating_sub(datum) };
        Split { carrier: axes.saturating_sub(base + datum), base, datum }
    }
}

/// A function's declared ranks. A monadic function ignores `left`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Signature {
    pub left: Declared,
    pub right: Declared,
    pub result: Declared,
}

impl Signature {
    pub fn is_bounded(&self) -> bool {
        self.left.is_bounded() && self.right.is_bounded()
    }
}

/// Which cells of its arguments a function is applied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Those of its declared ranks. An unbounded function takes whole arrays.
    Declared,
    /// A primitive takes the right argument's major cells as its items, as in `⊖`.
    Major,
    /// An unbounded function takes cells of these ranks, on the left and on the right, as in
    /// `F⍤R`. A negative one counts from the front.
    Cells(i32, i32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Product,
    Fold,
}

impl Reach {
    /// The bounded ranks and the datum rank that a function has on given arguments. The rank of an
    /// unbounded function's result is left for [`Partition::with_result`].
    pub fn resolve(
        self,
        signature: Signature,
        datum: usize,
        usage: Usage,
        left: Option<Rank>,
        right: Rank,
    ) -> (Signature, usize) {
        let side = |wanted: i32, rank: Rank| {
            let above = rank.axes.saturating_sub(rank.implicit + datum);
            let base = if wanted < 0 { above.saturating_sub(wanted.unsigned_abs() as usize) } else { wanted as usize };
            let base = base.min(if usage == Usage::Fold { MAX_RANK } else { above }) as u16;
            Declared { base, datum: if rank.implicit + datum > 0 { Datum::Any } else { Datum::Simple } }
        };
        let (wanted_left, wanted_right) = match self {
            Self::Major => return (signature, datum.max((right.axes - right.implicit).saturating_sub(1))),
            Self::Declared => return (signature, datum),
            Self::Cells(left, right) => (left, right),
        };
        let (left, right) = (side(wanted_left, left.unwrap_or(right)), side(wanted_right, right));
        (Signature { left, right, result: right }, datum)
    }

    /// Whole arrays, as cells.
    pub const WHOLE: Self = Self::Cells(i32::MAX, i32::MAX);
}

/// The three levels of one argument or result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Split {
    pub carrier: usize,
    pub base: usize,
    pub datum: usize,
}

impl Split {
    /// The rank of one base argument, items included.
    pub fn cell(self) -> usize {
        self.base + self.datum
    }

    /// The rank that the argument has once it has gained the leading axes that it lacks.
    pub fn axes(self) -> usize {
        self.carrier + self.cell()
    }

    /// The rank of a base argument as a defined function sees it.
    pub fn bound(self) -> Rank {
        Rank { axes: self.cell(), implicit: self.datum }
    }
}

/// Where one axis of a result's carrier comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Left,
    Right,
    /// Both arguments, whose lengths must agree.
    Matched,
    /// Both arguments, cut to the shorter.
    Trimmed,
}

/// How the carriers of two arguments are paired.
#[derive(Clone, Copy, Debug)]
pub enum Pairing<'a> {
    Scalar,
    /// One carrier is the start of the other, as for the rank operator.
    Prefix,
    /// With a transpose vector, or an empty one for none.
    Outer(&'a [i32]),
    Inner,
}

#[derive(Clone, Copy, Debug)]
pub struct Partition {
    pub left: Split,
    pub right: Split,
    pub result: Split,
    /// The implicit datum rank of the result.
    pub implicit: usize,
}

impl Partition {
    /// With base results of the rank that they have inside a function that was applied at `datum`.
    pub fn with_result(self, rank: Rank, datum: usize) -> Self {
        let result = Split { base: rank.axes - rank.implicit, datum: rank.implicit, ..self.result };
        Self { result, implicit: leave_unbounded(rank, datum).implicit, ..self }
    }

    pub fn rank(&self) -> Rank {
        Rank { axes: self.result.axes(), implicit: self.implicit }
    }
}

pub fn check_rank(axes: usize) -> Result<()> {
    if axes > MAX_RANK {
        fail!(Limit, "an array of rank {axes} is past the limit of {MAX_RANK}");
    }
    Ok(())
}

/// Splits the arguments of `F{datum}`. The result's carrier is left as the right argument's.
fn split(signature: &Signature, datum: usize, left: Option<Rank>, right: Rank) -> Result<Partition> {
    let mut implicit = None;
    for (side, declared, rank) in [("left", signature.left, left), ("right", signature.right, Some(right))] {
        let Some(rank) = rank else { continue };
        match (declared.datum, implicit) {
            (Datum::Simple, _) if rank.implicit > 0 => {
                fail!(Domain, "the {side} argument must be simple, but has implicit datum rank {}", rank.implicit)
            }
            (Datum::Simple, _) => {}
            (Datum::Any, Some(other)) if other != rank.implicit => {
                fail!(Rank, "the implicit datum rank is {other} on the left, {} on the right", rank.implicit)
            }
            (Datum::Any, _) => implicit = Some(rank.implicit),
        }
    }
    if implicit.is_none() && datum > 0 {
        fail!(Domain, "this function takes simple items only, so datum rank {datum} applies to no argument");
    }
    let implicit = implicit.unwrap_or(0);
    let datum = datum + implicit;
    let left = left.map_or(Split::default(), |left| signature.left.split(left.axes, datum));
    let right = signature.right.split(right.axes, datum);
    check_rank(left.axes().max(right.axes()))?;
    // Of the unbounded results, reshape's has one axis more than its left argument.
    let base = if signature.result.is_bounded() { signature.result.base.into() } else { left.base + 1 };
    let result = Split { carrier: right.carrier, base, datum: signature.result.datum_rank(datum) };
    Ok(Partition { left, right, result, implicit: signature.result.datum_rank(implicit) })
}

pub fn monadic(signature: &Signature, datum: usize, right: Rank) -> Result<Partition> {
    let partition = split(signature, datum, None, right)?;
    check_rank(partition.result.axes())?;
    Ok(partition)
}

/// The partition of a scalar or outer product, or of the pairs that an inner product reduces.
pub fn dyadic(
    signature: &Signature,
    datum: usize,
    pairing: Pairing,
    left: Rank,
    right: Rank,
) -> Result<(Partition, Vec<Axis>)> {
    let mut partition = split(signature, datum, Some(left), right)?;
    let (i, j) = (partition.left.carrier, partition.right.carrier);
    let apart = |i, j| [vec![Axis::Left; i], vec![Axis::Right; j]].concat();
    let axes = match pairing {
        Pairing::Scalar if i == j => vec![Axis::Matched; i],
        Pairing::Scalar if i > 0 && j > 0 => {
            let (lower, cells) = if i < j { ("left", "V F⍤0 ¯1⊢M") } else { ("right", "M F⍤¯1 0⊢V") };
            let compares = [signature.left, signature.right, signature.result].map(|declared| declared.datum)
                == [Datum::Any, Datum::Any, Datum::Simple];
            let whole = datum + i.min(j);
            let wholes = if compares {
                format!("to compare whole rows, give a datum rank, as in ={{{whole}}}; ")
            } else {
                String::new()
            };
            fail!(
                Rank,
                "the carrier has rank {i} on the left, {j} on the right; {wholes}for one item of the {lower} to each row, write {cells}, and for all of it to each row, F⍤1"
            )
        }
        Pairing::Prefix => [vec![Axis::Matched; i.min(j)], apart(i.saturating_sub(j), j.saturating_sub(i))].concat(),
        Pairing::Inner if i > 0 && j > 0 => [apart(i - 1, j - 1), vec![Axis::Matched]].concat(),
        Pairing::Outer(vector) if !vector.is_empty() => transposed(vector, i, j)?,
        _ => apart(i, j),
    };
    partition.result.carrier = axes.len();
    check_rank(partition.result.axes())?;
    Ok((partition, axes))
}

fn transposed(vector: &[i32], i: usize, j: usize) -> Result<Vec<Axis>> {
    if vector.len() != i + j {
        fail!(Rank, "the transpose vector has length {}, but the carriers have ranks {i} and {j}", vector.len());
    }
    let (left, right) = vector.split_at(i);
    if !left.is_sorted_by(|a, b| a < b) || !right.is_sorted_by(|a, b| a < b) {
        fail!(Domain, "the first {i} and the last {j} numbers of the transpose vector must each ascend");
    }
    let (low, high) = vector.iter().fold((i32::MAX, i32::MIN), |(low, high), &n| (low.min(n), high.max(n)));
    if !(0..=1).contains(&low) {
        fail!(Domain, "a transpose vector counts from 0 or 1, not from {low}");
    }
    (low..=high)
        .map(|axis| match (left.contains(&axis), right.contains(&axis)) {
            (true, true) => Ok(Axis::Trimmed),
            (true, false) => Ok(Axis::Left),
            (false, true) => Ok(Axis::Right),
            (false, false) => fail!(Domain, "the transpose vector skips axis {axis}"),
        })
        .collect()
}

/// The partition of a reduction or a scan. The argument's carrier has rank 1 or more.
pub fn fold(signature: &Signature, datum: usize, scan: bool, right: Rank) -> Result<Partition> {
    let any = |declared: Declared| Rank { axes: 0, implicit: declared.datum_rank(right.implicit) };
    let mut partition = split(signature, datum, Some(any(signature.left)), right)?;
    let cells = [partition.left.cell(), partition.right.cell(), partition.result.cell()];
    if cells[0] != cells[1] || cells[1] != cells[2] {
        let [left, right, result] = cells;
        fail!(
            Domain,
            "to be reduced, a function's three ranks must be equal, but they are {left}, {right} and {result}"
        );
    }
    partition.right.carrier = partition.right.carrier.max(1);
    partition.result.carrier = partition.right.carrier - usize::from(!scan);
    Ok(partition)
}

/// The rank that an argument of an unbounded defined function has inside `F{datum}`.
pub fn enter_unbounded(rank: Rank, datum: usize) -> Rank {
    let implicit = rank.implicit + datum;
    Rank { axes: rank.axes.max(implicit), implicit }
}

/// The rank that the result of an unbounded defined function has outside `F{datum}`.
pub fn leave_unbounded(rank: Rank, datum: usize) -> Rank {
    Rank { axes: rank.axes, implicit: rank.implicit.saturating_sub(datum) }
}

/// The rank of `A[I;J;…]`, where `None` is an empty subscript.
pub fn index(array: Rank, subscripts: impl IntoIterator<Item = Option<Rank>>) -> Result<Rank> {
    let (mut used, mut made) = (0, 0);
    for subscript in subscripts {
        if let Some(Rank { implicit: implicit @ 1.., .. }) = subscript {
            fail!(Domain, "a subscript must be simple, but has implicit datum rank {implicit}");
        }
        used += 1;
        made += subscript.map_or(1, |rank| rank.axes);
    }
    let axes = made + array.axes.saturating_sub(used).max(array.implicit);
    check_rank(axes.max(used + array.implicit))?;
    Ok(Rank { axes, implicit: array.implicit })
}

/// The rank of arrays side by side.
pub fn strand(items: impl IntoIterator<Item = Rank>) -> Result<Rank> {
    let mut whole: Option<Rank> = None;
    for item in items {
        let so_far = whole.get_or_insert(item);
        if so_far.implicit != item.implicit {
            fail!(Rank, "items of a strand have implicit datum ranks {} and {}", so_far.implicit, item.implicit);
        }
        so_far.axes = so_far.axes.max(item.axes);
    }
    let whole = whole.unwrap_or_default();
    check_rank(whole.axes + 1)?;
    Ok(Rank { axes: whole.axes + 1, ..whole })
}

/// The rank of `F⌿B`, or with `scan`, `F⍀B`.
pub fn fold_major(scan: bool, right: Rank) -> Rank {
    Rank { axes: right.axes.max(right.implicit + 1) - usize::from(!scan), ..right }
}
