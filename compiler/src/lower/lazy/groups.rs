//! Group, and what can be had of groups without their indices: a kernel numbers the distinct keys,
//! and one loop adds each item to the total of its key, or to its group.

use super::atom::cell;
use super::search::items;
use super::store::{Level, Owner, Store};
use super::{Atom, Cx, Declined, Lazy, List, Res, cost, sum};
use crate::loops::ir::{Address, Cell, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::rc::Rc;

/// `=K`.
pub fn group(cx: &mut Cx, keys: &List) -> Res<List> {
    let (record, len) = keys.kind(cx).and_then(|kind| items(cx, keys, kind))?;
    let (offsets, indices) = (cx.sink(Cell::I64), cx.sink(Cell::I64));
    let out = cx.reserve(indices, Val::Int(0), len);
    let count = cx.call(Entry::Group, &[out, record, offsets.address]);
    let count = cx.unless_negative(count);
    let groups = Level::new(cx.sink_data(offsets), Owner::Sink(offsets, cx.add(count, Val::Int(1))));
    let levels = vec![groups, Level::new(out, Owner::Sink(indices, len))];
    Ok(Rc::new(Store::new(Kind::Int, count, levels)).list(cx))
}

/// The groups of some keys, in order of first appearance.
pub struct Groups {
    pub count: Val,
    /// The addresses of each group's first place, of its size, and of each key's group.
    firsts: Val,
    sizes: Val,
    numbers: Option<Val>,
}

impl Groups {
    /// Only `with_numbers` may [`Groups::totals`] and [`Groups::deal`] be asked for.
    pub fn new(cx: &mut Cx, keys: &List, with_numbers: bool) -> Res<Self> {
        let (record, _) = keys.kind(cx).and_then(|kind| items(cx, keys, kind))?;
        let (firsts, sizes, numbers) =
            (cx.sink(Cell::I64), cx.sink(Cell::I64), with_numbers.then(|| cx.sink(Cell::U32)));
        let sinks = [firsts.address, sizes.address, numbers.map_or(Val::Int(0), |sink| sink.address)];
        let count = cx.call(Entry::Classify, &[&[record], &sinks[..]].concat());
        Ok(Self {
            count: cx.unless_negative(count),
            firsts: cx.sink_data(firsts),
            sizes: cx.sink_data(sizes),
            numbers: numbers.map(|sink| cx.sink_data(sink)),
        })
    }

    pub fn sizes(&self) -> List {
        let sizes = self.sizes;
        List::indexed(1, self.count, cost::VIEW, move |cx, group| {
            Ok(Atom::length(cx.read(Address::element(Cell::I64, sizes, group))).into())
        })
    }

    /// Of some items, one for each key, the first of each group.
    pub fn firsts(&self, cx: &mut Cx, items: &List) -> Res<List> {
        let (firsts, (_, at)) = (self.firsts, items.random_access(cx)?);
        Ok(List::indexed(items.rank, self.count, items.cost.saturating_add(cost::STEP), move |cx, group| {
            let place = cx.read(Address::element(Cell::I64, firsts, group));
            at(cx, place)
        }))
    }

    /// Of `len` atoms, one for each key, those of each group as a row.
    pub fn deal(&self, cx: &mut Cx, items: &List, len: Val) -> Res<List> {
        let (kind, numbers, sizes) = (items.kind(cx)?, self.numbers.ok_or(Declined)?, self.sizes);
        let (edge_sink, leaf_sink, edge_len) =
            (cx.sink(Cell::I64), cx.sink(cell(kind)), cx.add(self.count, Val::Int(1)));
        let (edges, leaves) = (cx.reserve(edge_sink, Val::Int(0), edge_len), cx.reserve(leaf_sink, Val::Int(0), len));
        // Every row is empty at first, at its own start, and its end moves on with each item.
        let end = move |group| Address { offset: 8, ..Address::element(Cell::I64, edges, group) };
        cx.store(Address::word(edges, 0), Val::Int(0));
        let total = cx.variable_from(Val::Int(0));
        cx.each_index(self.count, false, |cx, group| {
            let size = cx.read(Address::element(Cell::I64, sizes, group));
            let start = cx.bump(total, size);
            cx.store(end(group), start);
            Ok(())
        })?;
        let counter = cx.variable_from(Val::Int(0));
        items.each(cx, &mut |cx, item| {
            let item = cx.widen(item.atom()?, kind).map(|item| cx.finite(item))?;
            let place = cx.bump(counter, Val::Int(1));
            let group = cx.read(Address::element(Cell::U32, numbers, place));
            let free = cx.load(end(group));
            let next = cx.add(free, Val::Int(1));
            cx.store(end(group), next);
            cx.store(Address::element(cell(kind), leaves, free), item.val);
            Ok(())
        })?;
        let levels = vec![
            Level::new(cx.sink_data(edge_sink), Owner::Sink(edge_sink, edge_len)),
            Level::new(cx.sink_data(leaf_sink), Owner::Sink(leaf_sink, len)),
        ];
        Ok(Rc::new(Store::new(kind, self.count, levels)).list(cx))
    }

    /// Of some numbers, one for each key, the reduction of each group by `+ ⌊ ⌈`, or by `∧ ∨` as booleans.
    pub fn totals(&self, cx: &mut Cx, primitive: Primitive, items: &List) -> Res<List> {
        let (kind, neutral) = neutral(primitive, items.kind(cx)?)?;
        if (primitive, kind) == (Add, Kind::Float) {
            return self.sums(cx, items);
        }
        let (numbers, sink) = (self.numbers.ok_or(Declined)?, cx.sink(cell(kind)));
        let totals = cx.reserve(sink, Val::Int(0), self.count);
        let total = move |group| Address::element(cell(kind), totals, group);
        cx.each_index(self.count, false, |cx, group| {
            cx.store(total(group), neutral);
            Ok(())
        })?;
        let counter = cx.variable_from(Val::Int(0));
        items.each(cx, &mut |cx, item| {
            let (item, place) = (item.atom()?, cx.bump(counter, Val::Int(1)));
            let item = if kind == Kind::Bool { Atom::truth(cx.boolean(item)?) } else { item };
            let group = cx.read(Address::element(Cell::U32, numbers, place));
            let before = Atom::new(kind, cx.load(total(group)));
            cx.dyadic(primitive, before, item).map(|after| cx.store(total(group), after.val))
        })?;
        Ok(List::indexed(1, self.count, cost::VIEW, move |cx, group| Ok(Atom::new(kind, cx.read(total(group))).into())))
    }

    /// The compensated sums of floats.
    fn sums(&self, cx: &mut Cx, items: &List) -> Res<List> {
        let (numbers, sink, len) = (self.numbers.ok_or(Declined)?, cx.sink(Cell::F64), cx.add(self.count, self.count));
        let pairs = sum::zeros(cx, sink, len)?;
        let counter = cx.variable_from(Val::Int(0));
        items.each(cx, &mut |cx, item| {
            let (item, place) = (cx.rounded(item.atom()?)?, cx.bump(counter, Val::Int(1)));
            let group = cx.read(Address::element(Cell::U32, numbers, place));
            let pair = sum::pair_at(cx, pairs, group);
            cx.add_compensated(pair, item.val);
            Ok(())
        })?;
        Ok(List::indexed(1, self.count, cost::STEP, move |cx, group| {
            let [total, lost] = sum::pair_at(cx, pairs, group).map(|address| cx.read(address));
            let total = cx.add(total, lost);
            let total = cx.unrounded(total);
            Ok(Lazy::from(cx.finite(total)))
        }))
    }
}

/// The kind of a total of at least one number, and the total that changes nothing.
pub(super) fn neutral(primitive: Primitive, items: Kind) -> Res<(Kind, Val)> {
    let (kind, neutral) = match (primitive, items) {
        (_, Kind::Narrow | Kind::Wide) => return Err(Declined),
        (Add, kind) => (kind.max(Kind::Int), Scalar::Int(0)),
        (Minimum, Kind::Int) => (Kind::Int, Scalar::Int(i64::MAX)),
        (Maximum, Kind::Int) => (Kind::Int, Scalar::Int(i64::MIN)),
        (Minimum | Maximum, Kind::Float) => (Kind::Float, primitive.row().identity.ok_or(Declined)?),
        _ => (Kind::Bool, Scalar::Int(matches!(primitive, And | Minimum).into())),
    };
    Ok((kind, Atom::constant(kind, neutral).val))
}
