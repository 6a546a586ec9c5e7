//! `⎕C` and `⎕ISLETTER` on one delayed row of text, and `⍕` of a number, by kernels.

use super::search::on_row;
use super::{Cx, Declined, List, Res, select};
use crate::loops::ir::{Cell, Unary, Val};
use carrier_runtime::abi::{Entry, LONGEST_NUMERAL};
use carrier_runtime::language::scalar::Kind;

pub fn letters(cx: &mut Cx, row: &List) -> Res<List> {
    if !row.kind(cx)?.is_text() {
        return Err(Declined);
    }
    on_row(cx, Entry::Letters, row, Some(Kind::Bool), &[]).map(|(_, written)| written(cx, None))
}

pub fn one_case(cx: &mut Cx, row: List, upper: bool) -> Res<List> {
    if !row.kind(cx)?.is_text() {
        return Err(Declined);
    }
    // Two narrow letters have wide capitals.
    let row = if upper && cx.is_wide() { select::widen(cx, row, Kind::Wide)? } else { row };
    let (failed, written) = on_row(cx, Entry::Recase, &row, None, &[Val::Int(upper.into())])?;
    if upper && row.kind(cx)? == Kind::Narrow {
        cx.retry_if(failed);
    }
    Ok(written(cx, None))
}

/// `⍕` of a row that is one number.
pub fn numeral(cx: &mut Cx, row: &List) -> Res<List> {
    let number = (row.random_access(cx)?.1)(cx, Val::Int(0))?.atom()?.numeric()?;
    let (number, sink) = (cx.finite(number), cx.sink(Cell::U8));
    let (out, is_float) = (cx.reserve(sink, Val::Int(0), Val::size(LONGEST_NUMERAL)), number.kind == Kind::Float);
    let word = if is_float { cx.unary(Unary::Reinterpret, number.val) } else { number.val };
    let len = cx.call(Entry::Numeral, &[out, word, Val::Int(is_float.into())]);
    Ok(cx.sunk(sink, Kind::Narrow, len))
}
