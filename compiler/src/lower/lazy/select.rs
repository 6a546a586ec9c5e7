//! The structure and selection functions on one delayed base argument. Most only change how a
//! place is found, so any stack of them reads each leaf once.

use super::atom::MAX_LENGTH;
use super::pair::{self, Monadic, Traits};
use super::progression::Progression;
use super::{Atom, Cx, Declined, Form, Lazy, List, Res, cost, early};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cond, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::rc::Rc;

/// So many rows are joined with code for each.
const FEW_ROWS: i64 = 4;

pub fn indices(cx: &mut Cx, count: Atom) -> Res<List> {
    let count = cx.count(count)?;
    let first = cx.index_of(Val::Int(0), count.high);
    let first = Atom { low: first.low, high: count.high.max(1), ..first };
    Ok(Progression { first, step: Val::Int(1) }.list(count.val))
}

pub fn reverse(cx: &mut Cx, list: &List) -> Res<List> {
    let mut reversed = Vec::new();
    for part in list.sliceable(cx)?.parts().iter().rev() {
        let (len, at) = part.random_access(cx)?;
        let last = cx.sub(len, Val::Int(1));
        if let Some(progression) = part.progression {
            reversed.push(progression.from(cx, last, true).list(len));
            continue;
        }
        reversed.push(List::indexed(part.rank, len, part.cost, move |cx, place| {
            let place = cx.sub(last, place);
            at(cx, place)
        }));
    }
    Ok(List::joined(reversed).with_length(list.length))
}

pub fn rotate(cx: &mut Cx, amount: Atom, list: &List) -> Res<List> {
    let (amount, list) = (cx.whole(amount)?, list.sliceable(cx)?);
    let len = list.len(cx)?;
    // An amount that is already a place needs no division.
    let from_end = if amount.high < 0 { cx.add(amount.val, len) } else { amount.val };
    let (cut, far) = (cx.variable_from(from_end), cx.compare(Cond::Outside, from_end, len));
    cx.when(far, false, |cx| {
        let period = Atom::integer(cx.max(len, Val::Int(1)), 1, MAX_LENGTH);
        cx.dyadic(Primitive::Residue, period, amount).map(|place| cx.set(cut, place.val))
    })?;
    let cut = match (amount.val, len) {
        (Val::Int(amount), Val::Int(len)) => Val::Int(amount.rem_euclid(len.max(1))),
        _ => cx.get(cut),
    };
    let rest = cx.sub(len, cut);
    Ok(List::joined([list.slice(cx, cut, rest)?, list.slice(cx, Val::Int(0), cut)?]).with_length(Some(len)))
}

/// How much of a count is positive, and how much negative.
fn by_sign(cx: &mut Cx, count: Atom) -> (Val, Val) {
    let positive = if count.high <= 0 {
        Val::Int(0)
    } else if count.low >= 0 {
        count.val
    } else {
        cx.max(count.val, Val::Int(0))
    };
    (positive, cx.sub(positive, count.val))
}

fn least(cx: &mut Cx, count: Val, len: Val) -> Val {
    if count == Val::Int(0) { count } else { cx.min(count, len) }
}

pub fn drop(cx: &mut Cx, count: Atom, list: &List) -> Res<List> {
    let (count, list) = (cx.bounded(count, -MAX_LENGTH, MAX_LENGTH)?, list.sliceable(cx)?);
    let ((front, back), len) = (by_sign(cx, count), list.len(cx)?);
    let (front, back) = (least(cx, front, len), least(cx, back, len));
    let dropped = cx.add(front, back);
    let kept = cx.sub(len, dropped);
    list.slice(cx, front, kept)
}

pub fn take(cx: &mut Cx, count: Atom, list: &List) -> Res<List> {
    let (count, list) = (cx.bounded(count, -MAX_LENGTH, MAX_LENGTH)?, list.sliceable(cx)?);
    let ((front, back), len, kind) = (by_sign(cx, count), list.len(cx)?, list.kind(cx)?);
    let fill = Atom::constant(kind, Scalar::fill(kind.is_text()));
    if let (Val::Int(count @ -4..=4), Form::Indexed { at, .. }, 1) = (count.val, list.form.clone(), list.rank) {
        // A few leaves keep their constant length, so that they can stretch and be unrolled.
        let first = if count < 0 { cx.sub(len, back) } else { Val::Int(0) };
        return Ok(List::indexed(1, Val::Int(count.abs()), list.cost.saturating_add(cost::STEP), move |cx, place| {
            let (leaf, place) = (cx.variable_from(fill.val), cx.add(first, place));
            let outside = cx.compare(Cond::Outside, place, len);
            let inside = cx.not(outside);
            cx.when(inside, false, |cx| {
                let atom = at(cx, place)?.atom()?;
                let atom = cx.widen(atom, kind)?;
                let value = cx.finite(atom).val;
                cx.set(leaf, value);
                Ok(())
            })?;
            Ok(Atom::new(kind, cx.get(leaf)).into())
        }));
    }
    let (from_front, from_back) = (least(cx, front, len), least(cx, back, len));
    let start = if back == Val::Int(0) {
        back
    } else {
        let (is_back, rest) = (cx.compare(Cond::Lt, count.val, Val::Int(0)), cx.sub(len, from_back));
        cx.select(is_back, rest, Val::Int(0))
    };
    let (kept, before, after) = (cx.add(from_front, from_back), cx.sub(back, from_back), cx.sub(front, from_front));
    let fills = |count| {
        let mut fills = List::repeat(Lazy::from(fill).promoted(list.rank - 1), count);
        fills.is_padding = true;
        fills
    };
    Ok(List::joined([fills(before), list.slice(cx, start, kept)?, fills(after)]).with_length(Some(cx.add(front, back))))
}

/// A list with the same first item. A filter's mask is computed only as far as that, if it can be.
fn from_first_kept(cx: &mut Cx, list: &List) -> Res<List> {
    let Some((mask, items)) = list.filter.as_deref().filter(|(mask, _)| early::may_stop(cx, mask)) else {
        return Ok(list.clone());
    };
    let (place, len) = (early::first_one(cx, mask)?, items.len(cx)?);
    let rest = cx.sub(len, place);
    items.slice(cx, place, rest)
}

/// The first item, or the fill.
pub fn first(cx: &mut Cx, list: &List) -> Res<Lazy> {
    let (list, kind) = (from_first_kept(cx, list)?.sliceable(cx)?, list.kind(cx)?);
    let (len, at) = list.random_access(cx)?;
    if list.rank > 2 {
        return Err(Declined);
    }
    if list.rank == 1 {
        let whole = List::new(1, Form::Indexed { len, at, run: None }, list.cost).with_kind(kind);
        return (take(cx, Atom::length(Val::Int(1)), &whole)?.random_access(cx)?.1)(cx, Val::Int(0));
    }
    take(cx, Atom::length(Val::Int(1)), &list).and_then(|one| merge_axes(cx, one.into(), 2)).map(Lazy::from)
}

/// The cells for `count` names: those of an array that has that many, or with no `axes` one item for all.
pub fn unpack(cx: &mut Cx, count: Val, array: Lazy, axes: usize) -> Res<List> {
    if axes == 0 {
        return Ok(List::repeat(array.repeatable(cx)?, count));
    }
    let cells = array.list()?.sliceable(cx)?;
    let len = cells.len(cx)?;
    cx.give_up_unless_equal(len, count);
    Ok(cells)
}

/// The list, fit to be read many times. Rows of one item are stored without offsets, and so are still known for that.
fn repeatable_rows(cx: &mut Cx, list: List) -> Res<List> {
    if !matches!(&list.form, Form::Indexed { at, .. } if list.rank > 1 && cx.probe(|cx| row_length(cx, at)) == Some(1))
    {
        return Lazy::from(list).repeatable(cx)?.list();
    }
    let rank = list.rank;
    let items = Lazy::from(merge_axes(cx, list.into(), 2)?).repeatable(cx)?.list()?;
    let (len, at) = items.random_access(cx)?;
    Ok(List::indexed(rank, len, items.cost, move |cx, place| Ok(List::repeat(at(cx, place)?, Val::Int(1)).into())))
}

/// The windows of a width, backwards if it is negative. Only the wider version allows for both.
pub fn windows(cx: &mut Cx, width: Atom, list: Lazy) -> Res<List> {
    let (list, signed) = (repeatable_rows(cx, list.list()?)?, cx.bounded(width, -MAX_LENGTH, MAX_LENGTH)?);
    let mut backwards = match signed {
        Atom { low: 0.., .. } => Val::Int(0),
        Atom { high: ..0, .. } => Val::Int(1),
        _ => cx.compare(Cond::Lt, signed.val, Val::Int(0)),
    };
    if backwards.as_int().is_none() && !cx.is_wide() {
        cx.retry_if(std::mem::replace(&mut backwards, Val::Int(0)));
    }
    let (width, len) = (cx.monadic(Primitive::Magnitude, signed)?.val, list.len(cx)?);
    let spare = cx.sub(len, width);
    let count = cx.add(spare, Val::Int(1));
    Ok(List::indexed(list.rank + 1, cx.max(count, Val::Int(0)), list.cost + cost::STEP, move |cx, start| {
        let window = list.slice(cx, start, width)?;
        Ok(match backwards {
            Val::Int(0) => window,
            Val::Int(_) => reverse(cx, &window)?,
            _ => {
                let (last, (_, at)) = (cx.sub(width, Val::Int(1)), window.random_access(cx)?);
                List::indexed(window.rank, width, window.cost, move |cx, place| {
                    let opposite = cx.sub(last, place);
                    let place = cx.select(backwards, opposite, place);
                    at(cx, place)
                })
            }
        }
        .into())
    }))
}

/// The same list with leaves of a kind that is at least as wide.
pub fn widen(cx: &mut Cx, list: List, kind: Kind) -> Res<List> {
    if list.kind(cx)? == kind {
        return Ok(list);
    }
    let (depth, traits) = (list.rank, Traits { harmless: true, ..Traits::new(0, cost::VIEW) });
    let widen: Monadic = Rc::new(move |cx, leaf| Ok(cx.widen(leaf.atom()?, kind)?.into()));
    Ok(pair::map(cx, list.into(), depth, traits, &widen)?.list()?.with_kind(kind))
}

pub fn catenate(cx: &mut Cx, a: List, b: List) -> Res<List> {
    let kind = a.kind(cx)?.join(b.kind(cx)?);
    if kind == Kind::Mixed {
        return Err(Declined);
    }
    let length = a.ready_len(cx).zip(b.ready_len(cx)).map(|(a, b)| cx.add(a, b));
    Ok(List::joined([widen(cx, a, kind)?, widen(cx, b, kind)?]).with_kind(kind).with_length(length))
}

/// The rows of a window up to this size are joined, and get no loop.
const WINDOW: i64 = 7;

/// The length of every row, if that is a constant.
pub fn row_length(cx: &mut Cx, at: &crate::lower::lazy::list::At) -> Option<i64> {
    let anywhere = cx.any_atom(Kind::Int).val;
    at(cx, anywhere).and_then(Lazy::list).ok()?.known_len()
}

/// Makes one axis of the first `axes`.
pub fn merge_axes(cx: &mut Cx, array: Lazy, axes: usize) -> Res<List> {
    let list = match axes {
        0 => return Ok(List::repeat(array, Val::Int(1))),
        1 => return array.list(),
        _ => array.list()?,
    };
    let (merged, rest) = match (&list.form, &list.flat, &list.shape) {
        (Form::Indexed { len, .. }, ..) if let Some(run) = list.run() => {
            let (children, count) = run.below(cx, *len);
            (children.list(cx, count), axes - 1)
        }
        (_, Some(flat), Some(shape)) => {
            let depth = flat.depth.min(axes);
            let (at, len) = ((flat.cells)(cx, depth)?, shape.store.count_at(cx, depth));
            (List::new(list.rank - depth + 1, Form::Indexed { len, at, run: None }, list.cost), axes - depth + 1)
        }
        (Form::Indexed { len, at, .. }, ..) if cx.probe(|cx| row_length(cx, at)) == Some(1) => {
            let at = at.clone();
            let only = move |cx: &mut Cx, place| {
                at(cx, place)?.list()?.random_access(cx).and_then(|(_, item)| item(cx, Val::Int(0)))
            };
            (List::indexed(list.rank - 1, *len, list.cost, only), axes - 1)
        }
        (Form::Indexed { len: Val::Int(len @ 1..=WINDOW), at, .. }, ..)
            if *len <= FEW_ROWS || cx.probe(|cx| row_length(cx, at)).is_some_and(|len| len <= WINDOW) =>
        {
            let kind = list.kind(cx)?;
            let rows = (0..*len).map(|place| at(cx, Val::Int(place)).and_then(|row| widen(cx, row.list()?, kind)));
            (List::joined(rows.collect::<Res<Vec<_>>>()?), axes - 1)
        }
        (Form::Joined(parts), ..) if parts.iter().any(|part| part.with_leaf.is_some()) => {
            let kind = list.kind(cx)?;
            (List::joined(parts.iter().map(|part| end_to_end(part, kind))).with_kind(kind), axes - 1)
        }
        _ => {
            let sides = list.ready_len(cx).and_then(|rows| Some((rows, list.as_rectangle(cx)?.strides[0])));
            (end_to_end(&list, list.kind(cx)?).with_length(sides.map(|(rows, each)| cx.mul(rows, each))), axes - 1)
        }
    };
    merge_axes(cx, merged.into(), rest)
}

/// The items of all of a list's items.
fn end_to_end(list: &List, kind: Kind) -> List {
    let rows = list.clone();
    let mut items = List::chained(list.rank - 1, move |cx, visit| rows.each(cx, &mut |cx, row| visit(cx, row.list()?)));
    items.with_leaf = list.with_leaf.clone();
    items.with_kind(kind)
}

/// A list of one item as that item repeated, to match the other list.
fn stretch(cx: &mut Cx, one: &List, other: &List) -> Res<(List, List)> {
    let other = other.clone().measured(cx)?;
    let item = (one.random_access(cx)?.1)(cx, Val::Int(0))?.repeatable(cx)?;
    Ok((List::repeat(item, other.len(cx)?), other))
}

/// The same lists with one length, where a single item stretches.
pub fn stretched(cx: &mut Cx, a: List, b: List) -> Res<(List, List)> {
    match (a.known_len(), b.known_len()) {
        (Some(1), _) => stretch(cx, &a, &b),
        (_, Some(1)) => stretch(cx, &b, &a).map(|(b, a)| (a, b)),
        _ => pair::matched(cx, a, b),
    }
}

/// Compress, of a pair of aligned pieces.
fn filter(cx: &mut Cx, mask: List, items: List) -> Res<List> {
    let (rank, bound, both) = (items.rank, mask.len(cx)?, Rc::new((mask, items)));
    let sides = both.clone();
    let mut list = List::pushed(rank, bound, true, move |cx, visit| {
        pair::each_pair(cx, &sides.0, &sides.1, &mut |cx, keep, item| {
            pair::visit_if(cx, keep.atom()?.val, rank - 1, item, visit)
        })
    });
    if let (Form::Indexed { .. }, Form::Indexed { .. }) = (&both.0.form, &both.1.form) {
        let sides = both.clone();
        let divide = move |cx: &mut Cx, start, count| {
            let (mask, items) = (sides.0.slice(cx, start, count)?, sides.1.slice(cx, start, count)?);
            filter(cx, mask, items)
        };
        list.divide = Some((Rc::new(divide), both.0.cost.saturating_add(both.1.cost)));
        list.filter = Some(both);
    }
    Ok(list)
}

pub fn replicate(cx: &mut Cx, counts: List, items: List) -> Res<List> {
    let (is_mask, kind, rank) = (counts.kind(cx)? == Kind::Bool, items.kind(cx)?, items.rank);
    let (counts, items) = stretched(cx, counts, items)?;
    let mut pieces = Vec::new();
    for (counts, items) in pair::align(cx, &counts, &items)? {
        let piece = if is_mask {
            filter(cx, counts, items)?
        } else {
            List::chained(rank, move |cx, visit| {
                pair::each_pair(cx, &counts, &items, &mut |cx, count, item| {
                    let (count, item) = (cx.count(count.atom()?)?, item(cx)?.repeatable(cx)?);
                    visit(cx, List::repeat(item, count.val))
                })
            })
        };
        pieces.push(piece.with_kind(kind));
    }
    Ok(List::joined(pieces))
}

/// `array[subscripts]`, where `None` is an empty subscript. All but the first are repeatable.
pub fn index(cx: &mut Cx, array: Lazy, subscripts: &[Option<Lazy>]) -> Res<Lazy> {
    let Some((first, rest)) = subscripts.split_first() else { return Ok(array) };
    let rest: Rc<[Option<Lazy>]> = rest.into();
    let made: usize = rest.iter().map(|subscript| subscript.as_ref().map_or(1, Lazy::rank)).sum();
    let rank = array.rank() - subscripts.len() + made;
    let cost = rest.iter().flatten().fold(cost::STEP, |cost, subscript| cost.saturating_add(subscript.cost()));
    let Some(subscript) = first else {
        return pair::map(
            cx,
            array,
            1,
            Traits::new(rank, cost),
            &(Rc::new(move |cx: &mut Cx, row| index(cx, row, &rest)) as Monadic),
        );
    };
    // Picking goes through scalar functions, so only what is picked is computed. But a whole table of subscripts
    // likely picks each item many times.
    let picks_often = subscript.rank() > 1 && cx.is_outermost();
    let is_direct = subscript.rank() == 0
        || (array.cost() < if picks_often { cost::REPEATABLE + 1 } else { cost::HEAVY }
            && matches!(&array, Lazy::List(List { form: Form::Indexed { .. }, .. })));
    let list = if is_direct { array.list()? } else { array.repeatable(cx)?.list()? };
    let (traits, is_last, (len, at)) =
        (Traits::new(rank, cost.saturating_add(list.cost)), rest.is_empty(), list.random_access(cx)?);
    let item: Monadic = Rc::new(move |cx, place| at(cx, place.atom()?.val).and_then(|item| index(cx, item, &rest)));
    let unchecked = item.clone();
    let pick: Monadic = Rc::new(move |cx, index| {
        cx.place_of(index.atom()?, len).and_then(|place| unchecked(cx, Atom::length(place).into()))
    });
    if let (Lazy::List(indices @ List { rank: 1, progression: None, .. }), true) = (subscript, cx.is_outermost())
        && indices.known_len().is_none()
    {
        return gather(cx, &list, indices, traits, pick).map(Lazy::from);
    }
    if !matches!(subscript, Lazy::List(List { flat: None, .. })) {
        return pair::map(cx, subscript.clone(), subscript.rank(), traits, &pick);
    }
    let pick_row: Monadic = Rc::new(move |cx, indices| {
        let Lazy::List(List { progression: Some(progression), form: Form::Indexed { len: count, .. }, .. }) = indices
        else {
            return pair::map(cx, indices, 1, traits, &pick);
        };
        let places = progression.places(cx, count, len)?;
        if is_last && places.step == Val::Int(1) {
            return list.slice(cx, places.first.val, count).map(Lazy::from);
        }
        pair::map(cx, places.list(count).into(), 1, traits, &item)
    });
    pair::map(
        cx,
        subscript.clone(),
        subscript.rank() - 1,
        Traits { keeps_length: true, ..Traits::new(rank + 1, traits.cost) },
        &pick_row,
    )
}

/// How many rows of a gather are fetched at a time, and from how many rows it is worth it.
const FETCHED: i64 = 64;
const FEWEST_FETCHED: i64 = 4096;

/// A long list of picks from anywhere. Each would stall on memory in its turn, so rows are fetched
/// in batches first.
fn gather(cx: &mut Cx, from: &List, indices: &List, traits: Traits, pick: Monadic) -> Res<List> {
    let (&Form::Indexed { len, .. }, Some(run), 2.., Kind::Int) =
        (&from.form, from.nodes.clone().filter(|run| !run.lacks_offsets()), from.rank, indices.kind(cx)?)
    else {
        let mut picks = pair::map(cx, indices.clone().into(), 1, traits, &pick)?.list()?;
        picks.is_scattered = picks.rank == 1;
        return Ok(picks);
    };
    let (data, count) = indices.contiguous(cx, Kind::Int)?;
    let is_large = cx.compare(Cond::Le, Val::Int(FEWEST_FETCHED), len);
    Ok(List::indexed(traits.rank + 1, count, traits.cost, move |cx, place| {
        let (within, here) = (cx.and(place, Val::Int(FETCHED - 1)), cx.advance(data, place, 8));
        let starts_batch = cx.compare(Cond::Lt, within, is_large);
        cx.when(starts_batch, true, |cx| {
            let (levels, area, rest) = (&run.store.levels[run.depth - 1..], cx.area(), cx.sub(count, place));
            for (number, level) in levels.iter().enumerate() {
                let slot = cx.slot(area, number, 8);
                cx.store(Address::word(slot, 0), level.data);
            }
            cx.call(
                Entry::Prefetch,
                &[
                    here,
                    rest,
                    Val::Frame(area, 0),
                    Val::size(levels.len()),
                    Val::Int(run.store.cell.width()),
                    run.start,
                    len,
                ],
            );
        });
        let index = cx.read(Address::word(here, 0));
        pick(cx, Atom::new(Kind::Int, index).into())
    }))
}
