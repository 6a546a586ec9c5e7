//! Functions of one delayed vector that a kernel does better than a loop could: by words of
//! booleans, or by an algorithm that does not look at each item in its turn.

use super::atom::{MAX_LENGTH, cell};
use super::search::{for_each_item, for_each_needle, is_whole_input, items};
use super::store::{Level, Owner, Store};
use super::{Atom, Cx, Declined, List, Res, select};
use crate::loops::ir::{Binary, Cell, Cond, Type, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// Up to this length, a row's extreme is found sooner than a kernel is called.
const SHORT_ROW: i64 = 32;

/// `+/`, `∧/`, `∨/`, `≠/` or `=/`.
pub fn reduce_booleans(cx: &mut Cx, primitive: Primitive, list: &List) -> Res<Atom> {
    let (mask, len) = list.contiguous(cx, Kind::Bool)?;
    let total = cx.call(Entry::ReduceBooleans, &[mask, len, Val::Int(primitive as i64)]);
    Ok(if primitive == Add { Atom::length(total) } else { Atom::truth(total) })
}

pub fn scan_booleans(cx: &mut Cx, table: [[bool; 2]; 2], list: &List) -> Res<List> {
    let ((mask, len), sink) = (list.contiguous(cx, Kind::Bool)?, cx.sink(Cell::Truth));
    let bits = table.as_flattened().iter().rev().fold(0, |bits, &entry| bits << 1 | i64::from(entry));
    let out = cx.reserve(sink, Val::Int(0), len);
    cx.call(Entry::ScanBooleans, &[out, mask, len, Val::Int(bits)]);
    Ok(cx.sunk(sink, Kind::Bool, len))
}

/// `N F/V`, if it has a kernel. None of those functions minds the order of a window.
pub fn reduce_windows(cx: &mut Cx, primitive: Primitive, width: Atom, list: &List) -> Res<Option<List>> {
    let kind = list.kind(cx)?;
    let (primitive, answers) = match (primitive, kind) {
        (_, Kind::Narrow | Kind::Wide) => return Ok(None),
        (Add, _) => (Add, kind.max(Kind::Int)),
        (Minimum | Maximum, _) => (primitive, kind),
        (And, Kind::Bool) => (Minimum, kind),
        (Or, Kind::Bool) => (Maximum, kind),
        _ => return Ok(None),
    };
    let width = cx.bounded(width, -MAX_LENGTH, MAX_LENGTH).and_then(|width| cx.monadic(Magnitude, width))?.val;
    let (row, len) = list.contiguous(cx, kind)?;
    let spare = cx.sub(len, width);
    let count = cx.add(spare, Val::Int(1));
    let count = cx.max(count, Val::Int(0));
    let arguments = [Val::Int(kind as i64), row, len, width, Val::Int(primitive as i64)];
    Ok(Some(for_each_item(cx, Entry::Windows, count, answers, &arguments)))
}

/// `count↑⍋V` or `count↑⍒V`, without any fills.
pub fn grade_end(cx: &mut Cx, list: &List, down: bool, count: Atom) -> Res<List> {
    let (count, len) = (cx.bounded(count, -MAX_LENGTH, MAX_LENGTH)?.val, list.len(cx)?);
    let (least, at_most) = (cx.sub(Val::Int(0), len), cx.min(count, len));
    let count = Atom::integer(cx.max(at_most, least), -MAX_LENGTH, MAX_LENGTH);
    let written = cx.monadic(Magnitude, count)?.val;
    let kind = list.kind(cx)?;
    let (row, len) = list.contiguous(cx, kind)?;
    let arguments = [Val::Int(kind as i64), row, len, Val::Int(down.into()), count.val];
    Ok(for_each_item(cx, Entry::GradeEnd, written, Kind::Int, &arguments))
}

/// `⊃⍋V` or `⊃⍒V` of a stored vector, or with `at_end` the last item of that grade. A short one needs no kernel.
pub fn extreme_index(cx: &mut Cx, list: &List, down: bool, at_end: bool) -> Res<Atom> {
    let ((len, at), index) = (list.random_access(cx)?, cx.variable(Type::Int));
    let rest = cx.sub(len, Val::Int(1));
    let by_kernel = |cx: &mut Cx| {
        let end = grade_end(cx, list, down, Atom::integer(Val::Int(if at_end { -1 } else { 1 }), -1, 1))?;
        select::first(cx, &end)?.atom().map(|first| cx.set(index, first.val))
    };
    let in_line = |cx: &mut Cx| {
        let (first, is_greatest) = (at(cx, Val::Int(0))?.atom()?.val, down != at_end);
        let (best, found) = (cx.variable_from(first), cx.variable_from(Val::Int(0)));
        cx.each_index(rest, true, |cx, before| {
            let place = cx.add(before, Val::Int(1));
            let (item, so_far, old) = (at(cx, place)?.atom()?.val, cx.get(best), cx.get(found));
            let (low, high) = if is_greatest { (so_far, item) } else { (item, so_far) };
            let is_better = cx.compare(if at_end { Cond::Le } else { Cond::Lt }, low, high);
            let extreme = cx.binary(if is_greatest { Binary::Max } else { Binary::Min }, item, so_far);
            let place = cx.select(is_better, place, old);
            cx.set(best, extreme);
            cx.set(found, place);
            Ok(())
        })?;
        let (place, origin) = (cx.get(found), cx.origin);
        let own = cx.add(place, origin);
        cx.set(index, own);
        Ok(())
    };
    let is_empty_or_long = cx.compare(Cond::Outside, rest, Val::Int(SHORT_ROW));
    cx.either(is_empty_or_long, by_kernel, in_line)?;
    Ok(Atom::integer(cx.get(index), 0, MAX_LENGTH))
}

pub fn find(cx: &mut Cx, pattern: &List, list: &List) -> Res<List> {
    for_each_needle(cx, Entry::Find, pattern, list, Kind::Bool, &[])
}

/// `∨/P⍷V`.
pub fn contains(cx: &mut Cx, pattern: &List, list: &List) -> Res<Atom> {
    let kind = Some(pattern.kind(cx)?.join(list.kind(cx)?)).filter(|&kind| kind != Kind::Mixed).ok_or(Declined)?;
    let ((pattern, len), (row, count)) = (pattern.contiguous(cx, kind)?, list.contiguous(cx, kind)?);
    let found = cx.call(Entry::Contains, &[Val::Int(kind as i64), pattern, len, row, count]);
    Ok(Atom::truth(cx.unless_negative(found)))
}

pub fn intervals(cx: &mut Cx, bounds: List, probes: &List) -> Res<List> {
    // Integers that round to one float might no longer be out of order.
    let kind = bounds.kind(cx)?.join(probes.kind(cx)?);
    let bounds = if kind == Kind::Float { select::widen(cx, bounds, kind)? } else { bounds };
    let are_fixed = cx.is_nested && is_whole_input(&bounds) && bounds.kind(cx)? == kind;
    cx.indexes_haystacks |= are_fixed;
    for_each_needle(cx, Entry::Intervals, &bounds, probes, Kind::Int, &[Val::Int(are_fixed.into())])
}

/// Of a list of rows of leaves.
pub fn transpose(cx: &mut Cx, rows: &List) -> Res<List> {
    let kind = rows.kind(cx)?;
    let (run, height) = rows.side_by_side(cx, kind)?;
    let ((_, most), rows) = (run.below(cx, height), run.list(cx, height));
    let ((record, _), leaves) = (items(cx, &rows, kind)?, cx.sink(cell(kind)));
    let out = cx.reserve(leaves, Val::Int(0), most);
    let width = cx.call(Entry::Transpose, &[out, record]);
    let leaves = Level::new(out, Owner::Sink(leaves, cx.mul(width, height)));
    Ok(Rc::new(Store::rectangle(kind, width, &[height], leaves)).list(cx))
}

pub fn expand(cx: &mut Cx, mask: &List, items: &List) -> Res<List> {
    if mask.kind(cx)? != Kind::Bool {
        return Err(Declined);
    }
    let kind = items.kind(cx)?;
    let ((items, count), (mask, len)) = (items.contiguous(cx, kind)?, mask.contiguous(cx, Kind::Bool)?);
    Ok(for_each_item(cx, Entry::Expand, len, kind, &[Val::Int(kind as i64), items, count, mask, len]))
}

impl Cx<'_> {
    /// The result of a kernel that gives -1 for the loop to give up.
    pub(super) fn unless_negative(&mut self, result: Val) -> Val {
        let failed = self.compare(Cond::Lt, result, Val::Int(0));
        self.give_up_if(failed);
        result
    }
}
