//! The steps of `F⌺S` on delayed arrays. The array with its border is stored once. It is a
//! rectangle, so the place of each item of a window is plain arithmetic, and a loop over the
//! windows of a row can go in lanes.

use super::{Atom, Cx, Declined, Lazy, List, Res, cost};
use crate::loops::emit::Nest;
use crate::loops::ir::{Binary, Cond, Val};
use carrier_runtime::language::scalar::Scalar;

fn constants(cx: &mut Cx, sizes: Lazy) -> Res<Vec<i64>> {
    let (len, at) = sizes.list()?.random_access(cx)?;
    (0..len.as_int().ok_or(Declined)?)
        .map(|axis| at(cx, Val::Int(axis))?.atom()?.val.as_int().ok_or(Declined))
        .collect()
}

fn surrounded(list: List, blank: Lazy, size: i64) -> List {
    let margin = List::repeat(blank, Val::Int(size / 2));
    List::joined([margin.clone(), list, margin])
}

/// Half a window of fills around an array that has an axis for each size.
pub fn border(cx: &mut Cx, sizes: Lazy, array: List) -> Res<List> {
    let kind = array.kind(cx)?;
    let fill = Atom::constant(kind, Scalar::fill(kind.is_text()));
    let (height, width) = match (&constants(cx, sizes)?[..], array.rank) {
        (&[size], 1) => return Ok(surrounded(array, fill.into(), size).with_kind(kind)),
        (&[height, width], 2) => (height, width),
        _ => return Err(Declined),
    };
    let array = if array.cost < cost::HEAVY { array } else { array.stored(cx)? };
    let (count, at) = array.random_access(cx)?;
    let (first, any) = (cx.variable_from(Val::Int(0)), cx.compare(Cond::Ne, count, Val::Int(0)));
    cx.when(any, false, |cx| at(cx, Val::Int(0))?.list()?.len(cx).map(|len| cx.set(first, len)))?;
    let len = cx.get(first);
    let rows = List::indexed(2, count, array.cost + cost::STEP, move |cx, place| {
        let row = at(cx, place)?.list()?.sliceable(cx)?;
        let own = row.len(cx)?;
        cx.give_up_unless_equal(own, len);
        Ok(surrounded(row, fill.into(), width).into())
    });
    let blank = List::repeat(fill.into(), cx.add(len, Val::Int(width - 1)));
    surrounded(rows, blank.into(), height).with_kind(kind).stored_as_it_is(cx)
}

/// The window at each place of the first two axes of what [`border`] gives.
pub fn tiles(cx: &mut Cx, sizes: Lazy, array: List) -> Res<List> {
    let (&[height, width], 2..) = (&constants(cx, sizes)?[..], array.rank) else { return Err(Declined) };
    let (kind, rank) = (array.kind(cx)?, array.rank);
    let (rows, count) = array.side_by_side(cx, kind)?;
    let (items, total) = rows.below(cx, count);
    let (item, divisor) = (items.list(cx, total).random_access(cx)?.1, cx.max(count, Val::Int(1)));
    let stride = cx.binary(Binary::Div, total, divisor);
    let [down, across] = [(count, height), (stride, width)].map(|(len, size)| {
        let places = cx.sub(len, Val::Int(size - 1));
        cx.max(places, Val::Int(0))
    });
    let window = move |top: Val, column: Val| {
        let item = item.clone();
        List::indexed(rank, Val::Int(height), cost::VIEW, move |cx, row| {
            let (row, item) = (cx.add(top, row), item.clone());
            let start = cx.advance_by(column, row, stride);
            let at = move |cx: &mut Cx, place| {
                let place = cx.add(start, place);
                item(cx, place)
            };
            Ok(List::indexed(rank - 1, Val::Int(width), cost::VIEW, at).with_kind(kind).into())
        })
    };
    let row = move |_: &mut Cx, top| {
        let window = window.clone();
        Ok(List::indexed(rank + 1, across, cost::VIEW, move |_, column| Ok(window(top, column).into())).into())
    };
    Ok(List::indexed(rank + 2, down, cost::VIEW, row).with_kind(kind))
}
