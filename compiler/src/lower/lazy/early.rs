//! Work on a vector that stops at the first item which decides it: `∨/`, `∧/`, and finding a 1.
//!
//! The items go in pieces that grow, so that each piece's loop can be in vectors, and no more than
//! half of the work is in vain. An item that is left out must be one that cannot fail.

use super::{Cx, FEW, Form, List, Res, fold};
use crate::loops::emit::Nest;
use crate::loops::ir::{Cond, Stmt, Val, walk};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Kind;

const FIRST_PIECE: i64 = 32;
const LARGEST_PIECE: i64 = 8192;
/// The piece that has a 1 is searched again, item by item.
const LARGEST_SEARCHED: i64 = 256;

/// Whether it is an indexed vector, none of whose items can fail.
pub fn may_stop(cx: &mut Cx, list: &List) -> bool {
    let (Form::Indexed { at, .. }, 1) = (&list.form, list.rank) else { return false };
    let (code, written) = cx.probe(|cx| {
        let anywhere = cx.any_atom(Kind::Int).val;
        cx.capture(|cx| at(cx, anywhere).and_then(|item| item.look_for_errors(cx)))
    });
    let mut can_fail = written.is_err();
    walk(&code, &mut |stmt| can_fail |= matches!(stmt, Stmt::Goto(_) | Stmt::GotoIf(..)));
    !can_fail
}

/// Reduces booleans by `∨` or `∧`, piece by piece until one decides it. Gives the result, and where
/// the last of those pieces starts.
fn until_decided(cx: &mut Cx, primitive: Primitive, list: &List, largest: i64) -> Res<(Val, Val)> {
    let (len, again) = (list.len(cx)?, cx.label());
    let [result, start, next] = [(); 3].map(|()| cx.variable_from(Val::Int(0)));
    let (code, written) = cx.nested(|cx| {
        cx.capture(|cx| {
            cx.place(again, false);
            let from = cx.get(next);
            let (size, rest) = (cx.add(from, Val::Int(FIRST_PIECE)), cx.sub(len, from));
            let size = cx.min(size, Val::Int(largest));
            let count = cx.min(size, rest);
            let total = list.slice(cx, from, count).and_then(|piece| fold::reduce_all(cx, primitive, &piece))?.val;
            let end = cx.add(from, count);
            [(result, total), (start, from), (next, end)].into_iter().for_each(|(var, value)| cx.set(var, value));
            let is_open = if primitive == Primitive::Or { cx.not(total) } else { total };
            let has_more = cx.compare(Cond::Lt, end, len);
            let goes_on = cx.and(is_open, has_more);
            cx.push(Stmt::GotoIf(goes_on, again));
            Ok(())
        })
    });
    cx.extend(code);
    written.map(|()| (cx.get(result), cx.get(start)))
}

/// `∨/` or `∧/` of booleans, if it can stop early.
pub fn reduce(cx: &mut Cx, primitive: Primitive, list: &List) -> Res<Option<Val>> {
    let is_logic = matches!(primitive, Primitive::Or | Primitive::And) && list.kind(cx)? == Kind::Bool;
    if !is_logic || list.known_len().is_some_and(|len| len <= FEW) || !may_stop(cx, list) {
        return Ok(None);
    }
    until_decided(cx, primitive, list, LARGEST_PIECE).map(|(result, _)| Some(result))
}

/// The place of the first 1 among booleans that [`may_stop`], or else their number.
pub fn first_one(cx: &mut Cx, list: &List) -> Res<Val> {
    let ((len, at), start) = (list.random_access(cx)?, cx.variable_from(Val::Int(0)));
    let is_long = cx.compare(Cond::Lt, Val::Int(FIRST_PIECE), len);
    cx.when(is_long, false, |cx| {
        let (any, from) = until_decided(cx, Primitive::Or, list, LARGEST_SEARCHED)?;
        let from = cx.select(any, from, len);
        cx.set(start, from);
        Ok(())
    })?;
    let (found, done) = (cx.variable_from(len), cx.label());
    let (code, written) = cx.capture(|cx| {
        let from = cx.get(start);
        let count = cx.sub(len, from);
        cx.each_index(count, false, |cx, step| {
            let place = cx.add(from, step);
            let is_one = at(cx, place)?.atom()?.val;
            cx.when(is_one, false, |cx| {
                cx.set(found, place);
                cx.push(Stmt::Goto(done));
            });
            Ok(())
        })?;
        cx.place(done, false);
        Ok(())
    });
    cx.extend(code);
    written.map(|()| cx.get(found))
}
