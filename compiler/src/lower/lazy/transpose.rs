//! Matrices that are read across. The entry points are [`transpose`] and [`by_columns`].
//!
//! A few rows stay in the cache side by side, so their transpose is only another way to find a place. Any other is a
//! kernel's copy in tiles, which are kinder to the cache than strided loads are.

use super::list::At;
use super::{Cx, Form, Lazy, List, Res, UNROLLED, cost, kernels, select};
use crate::loops::ir::Val;

const FEW_ROWS: i64 = 16;

/// The lists of the items that have one place in some rows.
fn across(rows: Val, at: At, width: Val, cost: u32) -> List {
    List::indexed(2, width, cost, move |cx, column| {
        let at = at.clone();
        let item = move |cx: &mut Cx, row| (at(cx, row)?.list()?.random_access(cx)?.1)(cx, column);
        cx.check_effort().map(|()| List::indexed(1, rows, cost, item).into())
    })
}

pub fn transpose(cx: &mut Cx, matrix: List) -> Res<List> {
    let has_few_rows = matches!(matrix.form, Form::Indexed { len: Val::Int(1..=FEW_ROWS), .. });
    let Some(width) = has_few_rows.then(|| matrix.as_rectangle(cx)).flatten().map(|it| it.strides[0]) else {
        return kernels::transpose(cx, &matrix);
    };
    let matrix = Lazy::from(matrix).repeatable(cx)?.list()?;
    let (rows, at) = matrix.random_access(cx)?;
    cx.each_index(rows, true, |cx, row| at(cx, row)?.list()?.len(cx).map(|len| cx.give_up_unless_equal(len, width)))?;
    Ok(across(rows, at, width, matrix.cost + cost::STEP))
}

/// The same matrix, stored by columns if it has many rows of a constant length up to `longest`. Work on each row is then
/// written out, and a loop over the rows can go in lanes.
pub fn by_columns(cx: &mut Cx, matrix: List, longest: i64) -> Res<List> {
    let (Form::Indexed { at, .. }, 2, None | Some(UNROLLED..)) = (&matrix.form, matrix.rank, matrix.known_len()) else {
        return Ok(matrix);
    };
    let Some(width) = cx.probe(|cx| select::row_length(cx, at)).filter(|width| (2..=longest).contains(width)) else {
        return Ok(matrix);
    };
    let matrix = Lazy::from(matrix).repeatable(cx)?.list()?;
    let ((rows, at), width) = (matrix.random_access(cx)?, Val::Int(width));
    let columns = across(rows, at, width, matrix.cost + cost::STEP);
    let (_, column) = columns.stored_since(cx, "its columns serve each row of the other side")?.random_access(cx)?;
    Ok(across(width, column, rows, cost::VIEW))
}
