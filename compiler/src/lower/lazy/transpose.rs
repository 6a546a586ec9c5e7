//! Matrices that are read across. The entry points are [`transpose`] and [`by_columns`].
//!
//! A few rows stay in the cache side by side, so their transpose is only another way to find a place. Any other is a
//! kernel's copy in tiles, which are kinder to the cache than strided loads are.

use super::list::At;
use super::{Cx, Form, Lazy, List, Res, UNROLLED, cost, kernels};
use crate::loops::ir::Val;
use carrier_runtime::language::scalar::Kind;

const FEW_ROWS: i64 = 16;

/// The lists of the items that have one place in some rows.
fn across(rows: Val, at: At, width: Val, cost: u32) -> List {
    List::indexed(2, width, cost, move |cx, column| {
        let at = at.clone();
        let item = move |cx: &mut Cx, row| (at(cx, row)?.list()?.random_access(cx)?.1)(cx, column);
        cx.check_effort().map(|()| List::indexed(1, rows, cost, item).into())
    })
}

fn require_width(cx: &mut Cx, rows: Val, at: &At, width: Val) -> Res<()> {
    cx.each_index(rows, true, |cx, row| at(cx, row)?.list()?.len(cx).map(|len| cx.give_up_unless_equal(len, width)))
}

/// The length of each row of leaves, if that is a constant.
fn last_length(cx: &mut Cx, list: &List) -> Option<i64> {
    let (Form::Indexed { at, .. }, 2..) = (&list.form, list.rank) else {
        return list.known_len().filter(|_| list.rank == 1);
    };
    let anywhere = cx.any_atom(Kind::Int).val;
    at(cx, anywhere).and_then(Lazy::list).ok().and_then(|row| last_length(cx, &row))
}

pub fn transpose(cx: &mut Cx, matrix: List) -> Res<List> {
    let has_few_rows = matches!(matrix.form, Form::Indexed { len: Val::Int(1..=FEW_ROWS), .. });
    let Some(width) = has_few_rows.then(|| matrix.as_rectangle(cx)).flatten().map(|it| it.strides[0]) else {
        return kernels::transpose(cx, &matrix);
    };
    let matrix = Lazy::from(matrix).repeatable(cx)?.list()?;
    let (rows, at) = matrix.random_access(cx)?;
    require_width(cx, rows, &at, width)?;
    Ok(across(rows, at, width, matrix.cost + cost::STEP))
}

/// The same matrix, whose rows are each to meet those of another array. It is stored by columns if both have many rows,
/// of a constant length up to `longest`. Work on a pair is then written out, and a loop over the rows can go in lanes.
pub fn by_columns(cx: &mut Cx, matrix: List, other: &List, longest: i64) -> Res<List> {
    let has_many = |list: &List, fewest: i64| list.known_len().is_none_or(|len| len >= fewest);
    if matrix.rank != 2 || !has_many(&matrix, UNROLLED) || !has_many(other, UNROLLED / 2) {
        return Ok(matrix);
    }
    let known = cx.probe(|cx| last_length(cx, &matrix).or_else(|| last_length(cx, other)));
    let Some(width) = known.filter(|width| (2..=longest).contains(width)).map(Val::Int) else { return Ok(matrix) };
    let matrix = Lazy::from(matrix).repeatable(cx)?.list()?;
    let (rows, at) = matrix.random_access(cx)?;
    require_width(cx, rows, &at, width)?;
    let columns = across(rows, at, width, matrix.cost + cost::STEP);
    let (_, column) = columns.stored_since(cx, "its columns serve each row of the other side")?.random_access(cx)?;
    Ok(across(width, column, rows, cost::VIEW))
}
