//! Indexed assignment into a stored array that has one holder. Nothing is written until nothing
//! can give up any more.

use super::atom::cell;
use super::progression::Progression;
use super::writer::Writer;
use super::{Atom, Cx, Declined, Form, Lazy, List, Res, UNROLLED, pair, select, sum};
use crate::loops::emit::Emit;
use crate::loops::ir::{Address, Cell, Cond, Stmt, Val};
use carrier_runtime::abi::{Head, Header};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Kind;
use std::mem::offset_of;

/// Whether anything else can see the leaves of the array with this header, or has a compact copy of them.
pub fn is_shared(emit: &mut Emit, header: Val, axes: usize) -> Val {
    let leaves = emit.load(Address::word(header, Header::level_offset(axes)));
    let of_header = emit.load(Address::word(header, offset_of!(Header, holders)));
    let of_leaves = emit.load(Address::word(leaves, offset_of!(Head, holders)));
    let compact = emit.load(Address::word(header, offset_of!(Header, compact)));
    let holders = emit.or(of_header, of_leaves);
    let holders = emit.or(holders, compact);
    emit.compare(Cond::Ne, holders, Val::Int(1))
}

impl Cx<'_> {
    /// A leaf as one of an array of a kind, which may be narrower if the leaf turns out to fit.
    pub fn fitted(&mut self, atom: Atom, kind: Kind) -> Res<Atom> {
        let narrowed = match (atom.kind, kind) {
            (Kind::Int, Kind::Bool) => self.bounded(atom, 0, 1)?,
            (Kind::Wide, Kind::Narrow) => self.bounded(Atom { kind: Kind::Int, ..atom }, 0, u8::MAX.into())?,
            _ => self.widen(atom, kind)?,
        };
        Ok(Atom { kind, ..self.finite(narrowed) })
    }
}

/// `scalars` are the subscripts, and then the new leaf.
pub fn one_leaf(cx: &mut Cx, array: List, mut scalars: Vec<Lazy>, modifier: Option<Primitive>) -> Res<()> {
    let (kind, mut new) = (array.kind(cx)?, scalars.pop().ok_or(Declined)?.atom()?);
    let last = scalars.pop().ok_or(Declined)?.atom()?;
    let subscripts: Vec<Option<Lazy>> = scalars.into_iter().map(Some).collect();
    let Form::Indexed { len, run: Some(row), .. } = select::index(cx, array.into(), &subscripts)?.list()?.form else {
        unreachable!("a row of a stored array is a run")
    };
    let address = Address::element(cell(kind), row.address(cx), cx.place_of(last, len)?);
    if let Some(primitive) = modifier {
        let old = Atom::new(kind, cx.load(address));
        new = cx.dyadic(primitive, old, new)?;
    }
    let new = cx.fitted(new, kind)?;
    cx.store(address, new.val);
    Ok(())
}

/// `V[I]F←X` on a stored vector that nothing else can see. A repeated index counts each time.
pub fn scatter(cx: &mut Cx, vector: &List, indices: List, new: Lazy, primitive: Primitive) -> Res<()> {
    let update = |cx: &mut Cx, index: Lazy, new: Lazy| {
        cx.push(Stmt::InOrder);
        one_leaf(cx, vector.clone(), vec![index, new], Some(primitive))
    };
    let Lazy::List(items) = new else {
        return indices.each(cx, &mut |cx, index| update(cx, index, new.clone()));
    };
    let (indices, items) = pair::matched(cx, indices, items)?;
    pair::align(cx, &indices, &items)?.iter().try_for_each(|(indices, items)| {
        pair::each_pair(cx, indices, items, &mut |cx, index, new| new(cx).and_then(|new| update(cx, index, new)))
    })
}

/// Gives up on a repeated index. It is declined unless they are a progression, or few.
fn require_distinct(cx: &mut Cx, indices: &List) -> Res<()> {
    if let Some(Progression { step, .. }) = indices.progression.filter(|it| it.step != Val::Int(0)) {
        let stands_still = cx.compare(Cond::Eq, step, Val::Int(0));
        cx.give_up_if(stands_still);
        return Ok(());
    }
    let len = indices.known_len().filter(|&len| len <= UNROLLED).ok_or(Declined)?;
    (indices.kind(cx)? <= Kind::Int).then_some(()).ok_or(Declined)?;
    let indices = indices.exactly(cx, len as usize)?;
    for (number, index) in indices.iter().enumerate() {
        for earlier in &indices[..number] {
            let is_repeated = cx.compare(Cond::Eq, index.val, earlier.val);
            cx.give_up_if(is_repeated);
        }
    }
    Ok(())
}

/// Assigns a scalar, or an array of the selection's shape. Neither it nor a subscript may lie in the
/// array, and each must be cheap to walk twice: once for whatever could fail, and once to write.
/// With `is_modified`, no leaf may be selected twice.
pub fn leaves(cx: &mut Cx, array: &List, subscripts: &[Option<Lazy>], new: &Lazy, is_modified: bool) -> Res<()> {
    let kind = array.kind(cx)?;
    if kind.join(new.kind(cx)?) != kind {
        return Err(Declined);
    }
    for subscript in subscripts.iter().flatten().filter(|_| is_modified) {
        subscript.clone().list().map_or(Ok(()), |indices| require_distinct(cx, &indices))?;
    }
    let mut indexed = |lazy: &Lazy| match lazy {
        Lazy::List(list) if !matches!(list.form, Form::Indexed { .. }) => list
            .random_access(cx)
            .map(|(len, at)| List::new(list.rank, Form::Indexed { len, at, run: None }, list.cost).into()),
        _ => Ok(lazy.clone()),
    };
    let subscripts: Vec<_> =
        subscripts.iter().map(|it| it.as_ref().map(&mut indexed).transpose()).collect::<Res<_>>()?;
    let new = indexed(new)?;
    [false, true].into_iter().try_for_each(|writes| Walk { kind, writes }.node(cx, array, &subscripts, &new))
}

#[derive(Clone, Copy)]
struct Walk {
    kind: Kind,
    writes: bool,
}

impl Walk {
    fn node(self, cx: &mut Cx, node: &List, subscripts: &[Option<Lazy>], new: &Lazy) -> Res<()> {
        let (len, rest) = (node.len(cx)?, &subscripts[1..]);
        let places = match &subscripts[0] {
            Some(Lazy::Atom(index)) => {
                let place = cx.place_of(*index, len)?;
                return self.child(cx, node, place, rest, new);
            }
            None => Progression { first: Atom::length(Val::Int(0)), step: Val::Int(1) }.list(len),
            Some(Lazy::List(indices)) => {
                let (count, at) = indices.random_access(cx)?;
                match indices.progression {
                    Some(progression) => progression.places(cx, count, len)?.list(count),
                    None => List::indexed(1, count, indices.cost, move |cx, number| {
                        let index = at(cx, number)?.atom()?;
                        Ok(Atom::length(cx.place_of(index, len)?).into())
                    }),
                }
            }
        };
        let ((count, place_at), items) = (places.random_access(cx)?, new.clone().list().ok());
        let items = items.map(|items| items.random_access(cx)).transpose()?;
        items.iter().for_each(|(len, _)| cx.give_up_unless_equal(*len, count));
        let count = items.as_ref().map(|(len, _)| *len).filter(|len| len.as_int().is_some()).unwrap_or(count);
        cx.each_index(count, rest.is_empty(), |cx, number| {
            let new = items.as_ref().map_or_else(|| Ok(new.clone()), |(_, at)| at(cx, number))?;
            let place = place_at(cx, number)?.atom()?.val;
            self.child(cx, node, place, rest, &new)
        })
    }

    fn child(self, cx: &mut Cx, node: &List, place: Val, rest: &[Option<Lazy>], new: &Lazy) -> Res<()> {
        if !rest.is_empty() {
            let child = (node.random_access(cx)?.1)(cx, place)?.list()?;
            return self.node(cx, &child, rest, new);
        }
        let Form::Indexed { run: Some(row), .. } = &node.form else { unreachable!("a row of a stored array is a run") };
        let (leaf, first) = (cx.fitted(new.clone().atom()?, self.kind)?, row.address(cx));
        if self.writes {
            cx.push(Stmt::Unpadded);
            cx.store(Address::element(cell(self.kind), first, place), leaf.val);
        }
        Ok(())
    }
}

/// A copy of an array with some major cells replaced. Of a repeated index, the last counts.
pub fn with_cells(cx: &mut Cx, array: List, subscript: Lazy, new: Lazy) -> Res<List> {
    let (indices, new) = (subscript.promoted(1).list()?, new.promoted(array.rank).list()?.sliceable(cx)?);
    let kind = Some(array.kind(cx)?.join(new.kind(cx)?)).filter(|&kind| kind != Kind::Mixed).ok_or(Declined)?;
    let (len, given, sink) = (array.len(cx)?, new.len(cx)?, cx.sink(Cell::I64));
    // For each cell: one more than the place of the new one, or 0.
    let (sources, count) = (sum::zeros(cx, sink, len)?, cx.variable_from(Val::Int(0)));
    indices.each(cx, &mut |cx, index| {
        let (place, _, number) = (cx.place_of(index.atom()?, len)?, cx.bump(count, Val::Int(1)), cx.get(count));
        cx.store(Address::element(Cell::I64, sources, place), number);
        Ok(())
    })?;
    let count = cx.get(count);
    cx.give_up_unless_equal(count, given);
    let writer = Writer::new(cx, kind, array.rank);
    let write_one =
        |cx: &mut Cx, from: &List, place| from.slice(cx, place, Val::Int(1)).and_then(|one| writer.write(cx, &one, 1));
    cx.each_index(len, false, |cx, place| {
        let source = cx.load(Address::element(Cell::I64, sources, place));
        let new_place = cx.sub(source, Val::Int(1));
        cx.either(source, |cx| write_one(cx, &new, new_place), |cx| write_one(cx, &array, place))
    })?;
    Ok(writer.finish(cx, None).list(cx))
}
