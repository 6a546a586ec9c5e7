//! Grade and search on one delayed base argument, whose items are leaves or rows of them. They call the runtime's kernels on slices, with
//! sinks that serve row after row. A few constants are compared in line instead, and a constant
//! text is looked up there.

use super::atom::{MAX_LENGTH, cell};
use super::pair::{self, Monadic, Traits};
use super::store::{Level, Owner};
use super::{Atom, Cx, Declined, FEW, Form, Lazy, List, Res, cost, early, fold, select};
use crate::loops::ir::{Address, Binary, Cell, Cond, Unary, Val};
use carrier_runtime::abi::{Entry, Stored};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Kind;
use std::mem::offset_of;
use std::rc::Rc;

/// Makes a list of what a kernel wrote, given its length if that is not the row's.
pub(super) trait Answers: FnOnce(&mut Cx, Option<Val>) -> List {}
impl<F: FnOnce(&mut Cx, Option<Val>) -> List> Answers for F {}

/// The longest haystack that is searched in line.
pub const INLINE_HAYSTACK: usize = 8;
/// The same for one that each round of a loop has anew, so that a kernel would have no use for a table.
const INLINE_ROW: usize = 16;

/// Calls a kernel that writes up to one answer for each leaf of a row. Gives its result too.
pub(super) fn on_row(
    cx: &mut Cx,
    entry: Entry,
    list: &List,
    answers: Option<Kind>,
    more: &[Val],
) -> Res<(Val, impl Answers + use<>)> {
    let kind = list.kind(cx)?;
    let ((row, len), answers) = (list.contiguous(cx, kind)?, answers.unwrap_or(kind));
    let sink = cx.sink(cell(answers));
    let out = cx.reserve(sink, Val::Int(0), len);
    let result = cx.call(entry, &[&[out, Val::Int(kind as i64), row, len], more].concat());
    Ok((result, move |cx: &mut Cx, count: Option<Val>| cx.sunk(sink, answers, count.unwrap_or(len))))
}

fn for_each_leaf(cx: &mut Cx, entry: Entry, list: &List, answers: Option<Kind>, more: &[Val]) -> Res<List> {
    let (failed, written) = on_row(cx, entry, list, answers, more)?;
    cx.give_up_if(failed);
    Ok(written(cx, None))
}

/// The runtime's record of a list's items as a kind, and their number.
pub(super) fn items(cx: &mut Cx, list: &List, kind: Kind) -> Res<(Val, Val)> {
    let (run, count) = list.side_by_side(cx, kind)?;
    let run = run.with_offsets(cx, count)?;
    let first = run.address(cx);
    let (offsets, leaves) =
        if list.rank == 1 { (Val::Int(0), first) } else { (first, run.store.levels[run.depth].data) };
    let area = cx.area();
    let record = cx.slot(area, 0, size_of::<Stored>());
    for (field, value) in [
        (offset_of!(Stored, kind), Val::Int(kind as i64)),
        (offset_of!(Stored, offsets), offsets),
        (offset_of!(Stored, leaves), leaves),
        (offset_of!(Stored, count), count),
    ] {
        cx.store(Address::word(record, field), value);
    }
    Ok((record, count))
}

/// Calls a kernel that writes one answer for each of some items.
pub(super) fn for_each_item(cx: &mut Cx, entry: Entry, count: Val, answers: Kind, arguments: &[Val]) -> List {
    let sink = cx.sink(cell(answers));
    let out = cx.reserve(sink, Val::Int(0), count);
    cx.attempt(entry, &[&[out], arguments].concat());
    cx.sunk(sink, answers, count)
}

pub fn grade(cx: &mut Cx, list: &List, down: bool) -> Res<List> {
    if list.rank > 1 {
        let (record, count) = list.kind(cx).and_then(|kind| items(cx, list, kind))?;
        return Ok(for_each_item(cx, Entry::GradeItems, count, Kind::Int, &[record, Val::Int(down.into())]));
    }
    for_each_leaf(cx, Entry::Grade, list, Some(Kind::Int), &[Val::Int(down.into())])
}

pub fn sort(cx: &mut Cx, list: &List, down: bool) -> Res<List> {
    for_each_leaf(cx, Entry::Sort, list, None, &[Val::Int(down.into())])
}

pub fn firsts(cx: &mut Cx, list: &List) -> Res<List> {
    if list.rank > 1 {
        let (record, count) = list.kind(cx).and_then(|kind| items(cx, list, kind))?;
        let arguments = [record, record, Val::Int(Primitive::Firsts as i64), Val::Int(0)];
        return Ok(for_each_item(cx, Entry::SearchItems, count, Kind::Bool, &arguments));
    }
    for_each_leaf(cx, Entry::Firsts, list, Some(Kind::Bool), &[])
}

pub fn distinct(cx: &mut Cx, list: &List) -> Res<List> {
    if list.rank > 1 {
        let (run, count) = list.kind(cx).and_then(|kind| list.side_by_side(cx, kind))?;
        let list = run.list(cx, count);
        return firsts(cx, &list).and_then(|mask| select::replicate(cx, mask, list));
    }
    let (count, written) = on_row(cx, Entry::Distinct, list, None, &[])?;
    let count = cx.unless_negative(count);
    Ok(written(cx, Some(count)))
}

/// Calls a kernel that writes one answer for each needle.
pub(super) fn for_each_needle(
    cx: &mut Cx,
    entry: Entry,
    haystack: &List,
    needles: &List,
    answers: Kind,
    options: &[Val],
) -> Res<List> {
    let kind = haystack.kind(cx)?.join(needles.kind(cx)?);
    if kind == Kind::Mixed {
        return Err(Declined);
    }
    let ((haystack, len), (needles, count)) = (haystack.contiguous(cx, kind)?, needles.contiguous(cx, kind)?);
    Ok(for_each_item(
        cx,
        entry,
        count,
        answers,
        &[&[Val::Int(kind as i64), haystack, len, needles, count], options].concat(),
    ))
}

/// For each probe, how many items it stands in a relation to, or with `any` whether there is one.
pub fn count_related(cx: &mut Cx, relation: Primitive, probes: &List, items: &List, any: bool) -> Res<Lazy> {
    let counts = for_each_needle(cx, Entry::CountRelated, items, probes, Kind::Int, &[Val::Int(relation as i64)])?;
    let is_some: Monadic =
        Rc::new(|cx, count| Ok(Atom::truth(cx.compare(Cond::Ne, count.atom()?.val, Val::Int(0))).into()));
    if any { pair::map(cx, counts.into(), 1, Traits::new(0, cost::STEP), &is_some) } else { Ok(counts.into()) }
}

/// `A∪B`, `A∩B` or `A~B`.
pub fn combine(cx: &mut Cx, primitive: Primitive, a: Lazy, b: Lazy) -> Res<List> {
    let (a, b) = (a.repeatable(cx)?.list()?, b.repeatable(cx)?.list()?);
    let (haystack, items) = if primitive == Primitive::Union { (&a, &b) } else { (&b, &a) };
    let mut mask = search(cx, haystack, items.clone(), true)?;
    if primitive != Primitive::Intersection {
        let not: Monadic = Rc::new(|cx, found| cx.monadic(Primitive::Not, found.atom()?).map(Lazy::from));
        mask = pair::map(cx, mask, 1, Traits::new(0, cost::STEP), &not)?;
    }
    let kept = select::replicate(cx, mask.list()?, items.clone())?;
    if primitive == Primitive::Union { select::catenate(cx, a, kept) } else { Ok(kept) }
}

/// `haystack⍳needles`, or with `member`, `needles∊haystack`.
pub fn search(cx: &mut Cx, haystack: &List, needles: List, member: bool) -> Res<Lazy> {
    if member && is_better_as_a_word(cx, haystack, &needles)? {
        return member_of_a_word(cx, haystack, needles);
    }
    let longest = if cx.is_nested && !is_whole_input(haystack) { INLINE_ROW } else { INLINE_HAYSTACK };
    if let Some(len) = haystack.known_len().filter(|&len| len as usize <= longest && haystack.rank == 1) {
        return search_in_line(cx, haystack, len, needles, member);
    }
    let is_one = needles.rank == 1 && needles.known_len() == Some(1);
    if let Some(text) = constant_text(cx, haystack).filter(|_| is_one || cx.is_nested)
        && needles.kind(cx)? == Kind::Narrow
        && (is_one || !member || is_a_range(&text))
    {
        return search_constant_text(cx, &text, needles, member);
    }
    let (primitive, answers) = if member { (Primitive::Member, Kind::Bool) } else { (Primitive::IndexOf, Kind::Int) };
    let is_fixed = cx.is_nested && is_whole_input(haystack);
    let is_scanned = !is_fixed || haystack.known_len().is_some_and(|len| len <= FEW);
    if is_one && haystack.rank == 1 && is_scanned {
        return search_for_one(cx, haystack, &needles, member);
    }
    if haystack.rank == 1 && !is_fixed {
        return for_each_needle(cx, Entry::Search, haystack, &needles, answers, &[Val::Int(member.into())])
            .map(Lazy::from);
    }
    cx.indexes_haystacks |= is_fixed;
    let own = haystack.kind(cx)?;
    let kind = Some(own.join(needles.kind(cx)?)).filter(|&kind| kind != Kind::Mixed).ok_or(Declined)?;
    let ((haystack, _), (needles, count)) =
        (items(cx, haystack, if is_fixed { own } else { kind })?, items(cx, &needles, kind)?);
    let arguments = [haystack, needles, Val::Int(primitive as i64), Val::Int(is_fixed.into())];
    Ok(for_each_item(cx, Entry::SearchItems, count, answers, &arguments).into())
}

/// Whether each round of a loop has a haystack of its own, whose items are numbers of the bits of a word.
fn is_better_as_a_word(cx: &mut Cx, haystack: &List, needles: &List) -> Res<bool> {
    let are_few = |list: &List, most: i64| list.known_len().is_some_and(|len| len <= most);
    let is_better_in_lanes = are_few(haystack, 4) || (are_few(haystack, INLINE_ROW as i64) && !are_few(needles, FEW));
    if !cx.is_nested || is_whole_input(haystack) || haystack.rank > 1 || is_better_in_lanes || are_few(needles, 1) {
        return Ok(false);
    }
    let are_integers = haystack.kind(cx)?.max(needles.kind(cx)?) <= Kind::Int;
    Ok(are_integers && haystack.bounds(cx).is_ok_and(|(low, high)| low >= 0 && high < 64))
}

fn member_of_a_word(cx: &mut Cx, haystack: &List, needles: List) -> Res<Lazy> {
    let bit: Monadic =
        Rc::new(
            |cx, item| Ok(Atom::new(Kind::Int, cx.binary(Binary::ShiftLeft, Val::Int(1), item.atom()?.val)).into()),
        );
    let traits = Traits { harmless: true, ..Traits::new(0, cost::STEP) };
    let bits = pair::map(cx, haystack.clone().into(), 1, traits, &bit)?.list()?;
    let word = fold::reduce(cx, Primitive::BitOr, &bits)?.val;
    let is_among: Monadic = Rc::new(move |cx, needle| {
        let needle = needle.atom()?;
        let is_outside =
            if needle.within(0, 63) { Val::Int(0) } else { cx.compare(Cond::Outside, needle.val, Val::Int(64)) };
        let (shifted, is_inside) = (cx.binary(Binary::ShiftRightUnsigned, word, needle.val), cx.not(is_outside));
        Ok(Atom::truth(cx.and(shifted, is_inside)).into())
    });
    pair::map(cx, needles.into(), 1, traits, &is_among)
}

/// Whether a list is all of an input or of a literal, and so one and the same for the whole region.
pub(super) fn is_whole_input(list: &List) -> bool {
    let Form::Indexed { len, run: Some(run), .. } = &list.form else { return false };
    let is_outside = run.store.levels.iter().all(|level| matches!(level.owner, Owner::Vector(_) | Owner::Constants));
    let is_all =
        *len == run.store.count || list.shape.as_ref().is_some_and(|shape| Rc::ptr_eq(&shape.store, &run.store));
    is_outside && is_all && (run.depth, run.start) == (1, Val::Int(0))
}

/// The answer for a needle that is at a place, or else at the haystack's length.
fn answer(cx: &mut Cx, place: Val, len: Val, member: bool) -> Atom {
    let most = len.as_int().unwrap_or(MAX_LENGTH) + 1;
    if member { Atom::truth(cx.compare(Cond::Lt, place, len)) } else { cx.index_of(place, most) }
}

/// In a stored haystack it needs no sink, and so may stand among scalar code. Any other is computed
/// only as far as the needle, if it can be.
fn search_for_one(cx: &mut Cx, haystack: &List, needles: &List, member: bool) -> Res<Lazy> {
    let kind = Some(haystack.kind(cx)?.join(needles.kind(cx)?)).filter(|&kind| kind != Kind::Mixed).ok_or(Declined)?;
    let needle = (needles.random_access(cx)?.1)(cx, Val::Int(0))?.atom().and_then(|needle| cx.widen(needle, kind))?;
    let needle = cx.finite(needle);
    if let Form::Indexed { len, run: None, .. } = haystack.form {
        let matches: Monadic =
            Rc::new(move |cx, item| cx.dyadic(Primitive::Equal, item.atom()?, needle).map(Lazy::from));
        let matches = pair::map(cx, haystack.clone().into(), 1, Traits::new(0, cost::STEP), &matches)?.list()?;
        if early::may_stop(cx, &matches) {
            let place = early::first_one(cx, &matches)?;
            return Ok(List::repeat(answer(cx, place, len, member).into(), Val::Int(1)).into());
        }
    }
    let (needle, (row, len)) = (needle.val, haystack.contiguous(cx, kind)?);
    let bits = if kind == Kind::Float { cx.unary(Unary::Reinterpret, needle) } else { needle };
    let place = cx.call(Entry::Position, &[Val::Int(kind as i64), row, len, bits]);
    Ok(List::repeat(answer(cx, place, len, member).into(), Val::Int(1)).into())
}

/// The bytes of a literal that is narrow text, if a byte holds its length too.
fn constant_text(cx: &mut Cx, list: &List) -> Option<Vec<u8>> {
    let Form::Indexed { len: Val::Int(len @ ..=255), at, run: Some(run) } = &list.form else { return None };
    let is_literal = matches!(run.store.levels[..], [Level { owner: Owner::Constants, .. }]);
    let mut byte = |place| u8::try_from(at(cx, Val::Int(place)).ok()?.atom().ok()?.val.as_int()?).ok();
    (is_literal && run.store.kind == Kind::Narrow).then(|| (0..*len).map(&mut byte).collect())?
}

fn is_a_range(text: &[u8]) -> bool {
    !text.is_empty() && text.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
}

/// By two comparisons if it is a range, such as `⎕D`, and else by a table.
fn search_constant_text(cx: &mut Cx, text: &[u8], needles: List, member: bool) -> Res<Lazy> {
    let len = Val::size(text.len());
    let find: Monadic = if is_a_range(text) {
        let [first, last] = [text[0], text[text.len() - 1]].map(|end| Val::Int(end.into()));
        Rc::new(move |cx, needle| {
            let needle = needle.atom()?.val;
            let (from_first, to_last) = (cx.compare(Cond::Le, first, needle), cx.compare(Cond::Le, needle, last));
            let (is_within, distance) = (cx.and(from_first, to_last), cx.sub(needle, first));
            let place = cx.select(is_within, distance, len);
            Ok(if member { Atom::truth(is_within) } else { answer(cx, place, len, false) }.into())
        })
    } else {
        let place = |byte| text.iter().position(|&own| own == byte).unwrap_or(text.len()) as u8;
        let places = cx.constants.bytes(&(0..=u8::MAX).map(place).collect::<Vec<u8>>());
        Rc::new(move |cx, needle| {
            // An item that is being dropped may be anything.
            let byte = cx.and(needle.atom()?.val, Val::Int(u8::MAX.into()));
            let place = cx.read(Address::element(Cell::U8, places, byte));
            Ok(answer(cx, place, len, member).into())
        })
    };
    pair::map(cx, needles.into(), 1, Traits { harmless: true, ..Traits::new(0, 3 * cost::STEP) }, &find)
}

fn search_in_line(cx: &mut Cx, haystack: &List, len: i64, needles: List, member: bool) -> Res<Lazy> {
    let (_, at) = haystack.random_access(cx)?;
    let items = (0..len)
        .map(|place| at(cx, Val::Int(place))?.atom().map(|atom| cx.finite(atom)))
        .collect::<Res<Vec<Atom>>>()?;
    let find: Monadic = Rc::new(move |cx, needle| {
        let (needle, mut answer) = (cx.finite(needle.atom()?), Val::Int(if member { 0 } else { len }));
        for (place, &item) in items.iter().enumerate().rev() {
            let found = cx.dyadic(Primitive::Equal, item, needle)?.val;
            answer = if member { cx.or(answer, found) } else { cx.select(found, Val::size(place), answer) };
        }
        Ok(if member { Atom::truth(answer) } else { cx.index_of(answer, len + 1) }.into())
    });
    pair::map(cx, needles.into(), 1, Traits { harmless: true, ..Traits::new(0, 1 + len as u32 * cost::STEP) }, &find)
}
