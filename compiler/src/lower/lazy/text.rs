//! `⎕C` and `⎕ISLETTER` on one delayed row of text, by kernels.

use super::search::on_row;
use super::{Cx, Declined, List, Res, select};
use crate::loops::ir::Val;
use carrier_runtime::abi::Entry;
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
