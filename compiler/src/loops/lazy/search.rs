//! Grade and search on one delayed base argument. They call the runtime's kernels on slices, with
//! sinks that serve row after row. A few constants are compared in line instead.

use super::atom::cell;
use super::pair::{self, Monadic, Traits};
use super::{Atom, Cx, Declined, Lazy, List, Res, cost};
use crate::loops::ir::Val;
use carrier_runtime::abi::Entry;
use carrier_runtime::primitive::Primitive;
use carrier_runtime::value::Kind;
use std::rc::Rc;

/// The longest haystack that is searched in line.
pub const INLINE_HAYSTACK: usize = 8;

pub fn grade(cx: &mut Cx, list: &List, down: bool) -> Res<List> {
    let kind = list.kind(cx)?;
    let ((row, len), sink) = (list.contiguous(cx, kind)?, cx.sink(cell(Kind::Int)));
    let out = cx.reserve(sink, Val::Int(0), len);
    cx.attempt(Entry::Grade, &[out, Val::Int(kind as i64), row, len, Val::Int(down.into())]);
    Ok(cx.sunk(sink, Kind::Int, len))
}

/// `haystack⍳needles`, or with `member`, `needles∊haystack`.
pub fn search(cx: &mut Cx, haystack: &List, needles: List, member: bool) -> Res<Lazy> {
    if let Some(len) = haystack.known_len().filter(|&len| len as usize <= INLINE_HAYSTACK) {
        return search_in_line(cx, haystack, len, needles, member);
    }
    let (kind, answers) = (haystack.kind(cx)?.join(needles.kind(cx)?), if member { Kind::Bool } else { Kind::Int });
    if kind == Kind::Mixed {
        return Err(Declined);
    }
    let ((haystack, len), (needles, count)) = (haystack.contiguous(cx, kind)?, needles.contiguous(cx, kind)?);
    let sink = cx.sink(cell(answers));
    let out = cx.reserve(sink, Val::Int(0), count);
    cx.attempt(Entry::Search, &[out, Val::Int(kind as i64), haystack, len, needles, count, Val::Int(member.into())]);
    Ok(cx.sunk(sink, answers, count).into())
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
    pair::map(
        cx,
        needles.into(),
        1,
        Traits { rank: 0, cost: 1 + len as u32 * cost::STEP, harmless: true, keeps_length: false },
        &find,
    )
}
