//! [`Known`]: what never varies of an array's lengths and of its leaves, and what each primitive makes of that.

use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::primitive::{Class, Valence};
use carrier_runtime::language::ranks::{Axis, Partition, Split};

/// The most leaves that a small array has.
const SMALL: i64 = 64;

/// How alike some integers are: the lengths of all the nodes along one axis, or all of an array's leaves.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    /// They are this one, whenever the program runs.
    Fixed(i64),
    /// They are equal, and are the same for each cell that one application gives to this function.
    Steady,
    /// They are equal.
    Even,
    #[default]
    Varied,
}

impl Size {
    pub fn fixed(self) -> Option<i64> {
        if let Self::Fixed(size) = self { Some(size) } else { None }
    }

    /// Of a function of two sizes.
    pub(super) fn with(self, other: Self, function: fn(i64, i64) -> Option<i64>) -> Self {
        let fixed = self.fixed().zip(other.fixed()).and_then(|(a, b)| function(a, b));
        fixed.map_or(self.max(other).max(Self::Steady), Self::Fixed)
    }

    fn map(self, function: fn(i64) -> Option<i64>) -> Self {
        self.fixed().and_then(function).map_or(self.max(Self::Steady), Self::Fixed)
    }

    /// Of a variable that holds now one and now the other.
    fn or(self, other: Self) -> Self {
        self.with(other, |a, b| (a == b).then_some(a))
    }

    /// Of the nodes of two arrays, side by side in one.
    pub(super) fn beside(self, other: Self) -> Self {
        if self == other && self.fixed().is_some() { self } else { Self::Varied }
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Known {
    /// By axis. It has no axes for a scalar, and for an unknown rank.
    pub lengths: Vec<Size>,
    pub value: Size,
    /// Its major cells may come and go in place, which a test of all its rows would make slow.
    pub(super) is_resized: bool,
}

impl Known {
    pub(super) fn shaped(lengths: impl IntoIterator<Item = Size>) -> Self {
        Self { lengths: lengths.into_iter().collect(), ..Self::default() }
    }

    pub(super) fn scalar(value: Size) -> Self {
        Self { value, ..Self::default() }
    }

    pub(super) fn map(self, change: impl Fn(Size) -> Size) -> Self {
        Self { lengths: self.lengths.into_iter().map(&change).collect(), value: change(self.value), ..self }
    }

    fn pair(&self, other: &Self, combine: fn(Size, Size) -> Size) -> Self {
        if self.lengths.len() != other.lengths.len() {
            return Self::default();
        }
        let lengths = self.lengths.iter().zip(&other.lengths).map(|(&a, &b)| combine(a, b)).collect();
        Self { lengths, value: combine(self.value, other.value), is_resized: self.is_resized || other.is_resized }
    }

    pub(super) fn or(&self, other: &Self) -> Self {
        self.pair(other, Size::or)
    }

    pub(super) fn beside(&self, other: &Self) -> Self {
        self.pair(other, Size::beside)
    }

    /// As an array of some rank.
    pub(super) fn with_axes(&self, axes: usize) -> Self {
        if self.lengths.len() == axes { self.clone() } else { Self::shaped(vec![Size::Varied; axes]) }
    }

    /// As a whole value, which has only one root, or only one leaf.
    pub(super) fn whole(mut self) -> Self {
        let only = self.lengths.first_mut().unwrap_or(&mut self.value);
        *only = Size::Even.min(*only);
        self
    }

    /// Its carrier's lengths and one of its base arguments, once it has the leading axes that it lacks.
    pub(super) fn split(&self, split: Split) -> (Vec<Size>, Self) {
        let lacking = vec![Size::Fixed(1); split.axes().saturating_sub(self.lengths.len())];
        let mut carrier = [lacking, self.lengths.clone()].concat();
        let lengths = carrier.split_off(split.carrier);
        let is_resized = self.is_resized && carrier.is_empty();
        (carrier, Self { lengths, value: self.value, is_resized })
    }

    pub(super) fn count(&self) -> Size {
        self.lengths.iter().fold(Size::Fixed(1), |all, &length| all.with(length, i64::checked_mul))
    }

    pub fn leaves(&self) -> Option<i64> {
        self.count().fixed()
    }

    /// It is a rectangle, with some leaves but few.
    pub fn is_small(&self) -> bool {
        !self.lengths.is_empty() && self.leaves().is_some_and(|leaves| (1..=SMALL).contains(&leaves))
    }

    /// Whether it has rows, and fused code is to find them by strides.
    pub fn is_rectangle(&self) -> bool {
        self.lengths.len() > 1 && self.count() < Size::Varied && !self.is_resized
    }
}

/// The lengths of a result's carrier.
pub(super) fn paired(axes: &[Axis], left: Vec<Size>, right: Vec<Size>) -> Vec<Size> {
    let (mut left, mut right) = (left.into_iter(), right.into_iter());
    let (mut left, mut right) = (|| left.next().unwrap_or_default(), || right.next().unwrap_or_default());
    let length = |axis: &Axis| match axis {
        Axis::Left => left(),
        Axis::Right => right(),
        Axis::Matched => left().min(right()),
        Axis::Trimmed => left().with(right(), |a, b| Some(a.min(b))),
    };
    axes.iter().map(length).collect()
}

/// What a primitive gives for one base argument, or one pair, whose items may be arrays.
pub(super) fn applied(primitive: Primitive, partition: &Partition, mut a: Known, mut b: Known) -> Known {
    if partition.left.datum + partition.right.datum == 0 {
        return on_simple_items(primitive, partition, &a, &b);
    }
    let items = |side: &mut Known, split: Split| {
        let lengths = side.lengths.split_off(side.lengths.len().saturating_sub(split.datum));
        side.value = if lengths.is_empty() { side.value } else { Size::Varied };
        Known::shaped(lengths)
    };
    let (left, right) = (items(&mut a, partition.left), items(&mut b, partition.right));
    let may_fill = |count: Size| count.with(b.count(), |count, len| Some((count.saturating_abs() > len).into()));
    let item = match primitive {
        Length | Tally => return on_simple_items(primitive, partition, &a, &b),
        _ if primitive.class() == Class::Arithmetic => {
            let own = |(axis, &length): (usize, &Size)| left.lengths.get(axis).map_or(length, |&it| it.min(length));
            Known::shaped(right.lengths.iter().enumerate().map(own))
        }
        Catenate | Laminate => left.beside(&right),
        Reverse | Rotate | Drop | Select | Item | Unpack | Replicate | Distinct | Ravel | Reshape | Transpose
        | Windows => right,
        Take if may_fill(a.value) == Size::Fixed(0) => right,
        First if may_fill(Size::Fixed(1)) == Size::Fixed(0) => right,
        _ => Known::default(),
    };
    let base = on_simple_items(primitive, partition, &a, &b).with_axes(partition.result.base);
    let lengths = base.lengths.into_iter().chain(item.with_axes(partition.result.datum).lengths);
    let is_resized = matches!(primitive, Catenate | Drop) && partition.result.carrier == 0;
    Known { is_resized, ..Known::shaped(lengths) }
}

fn on_simple_items(primitive: Primitive, partition: &Partition, a: &Known, b: &Known) -> Known {
    let [left, right] = [a, b].map(|side| side.lengths.first().copied().unwrap_or(Size::Fixed(1)));
    let vector = |length: Size| Known::shaped([length.map(|length| (length >= 0).then_some(length))]);
    let rest = |len: i64, count: i64| Some(len.saturating_sub(count.saturating_abs()).max(0));
    let is_one_of_many = partition.result.carrier > 0;
    match primitive {
        Add => Known::scalar(a.value.with(b.value, i64::checked_add)),
        Subtract => Known::scalar(a.value.with(b.value, i64::checked_sub)),
        Multiply => Known::scalar(a.value.with(b.value, i64::checked_mul)),
        Negate => Known::scalar(b.value.map(i64::checked_neg)),
        _ if primitive.class() == Class::Arithmetic => {
            let left = if primitive.row().valence == Valence::Monadic { b.value } else { a.value };
            Known::scalar(left.with(b.value, |_, _| None))
        }
        Length | Tally => Known::scalar(right),
        Indices => vector(b.value),
        Reshape => Known {
            value: if b.lengths.is_empty() { b.value } else { Size::Varied },
            ..Known::shaped([&a.lengths[..], &[a.value]].concat())
        },
        Ravel => vector(b.count()),
        Catenate => vector(left.with(right, i64::checked_add)),
        Laminate => vector(Size::Fixed(2)),
        Take => vector(a.value.map(i64::checked_abs)),
        Drop => vector(right.with(a.value, rest)),
        Reverse | Rotate | GradeUp | GradeDown | Firsts | IndexOf | Interval | Find => vector(right),
        Member | Select | Encode => vector(left),
        Replicate if partition.left.carrier == 0 => vector(right.max(Size::Even)),
        Windows => {
            let width = a.value.map(i64::checked_abs);
            Known::shaped([right.with(Size::Fixed(1), i64::checked_add).with(width, rest), width])
        }
        Transpose if b.count() < Size::Varied && b.leaves() != Some(0) => {
            Known::shaped(b.lengths.iter().rev().copied())
        }
        Transpose if !is_one_of_many => Known::shaped([Size::Even; 2]),
        Unpack if !b.lengths.is_empty() => Known::shaped([&[a.value], &b.lengths[1..]].concat()),
        _ => Known::default(),
    }
}
