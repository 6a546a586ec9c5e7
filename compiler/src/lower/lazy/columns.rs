//! A reduction down the columns, `+⌿M`: each row is combined with a row of totals as it comes, so
//! the matrix is never built.

use super::atom::cell;
use super::groups::neutral;
use super::pair::{self, Dyadic, Traits};
use super::{Atom, Cx, Form, List, Res, UNROLLED, cost, select};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cond, Stmt, Val, Var};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Axis;
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// By `+ ⌊ ⌈`, or by `∧ ∨` as booleans.
pub fn reduce(cx: &mut Cx, primitive: Primitive, rows: &List) -> Res<List> {
    let (kind, neutral) = neutral(primitive, rows.kind(cx)?)?;
    let step: Dyadic = Rc::new(move |cx, total, leaf| {
        let leaf = if kind == Kind::Bool { Atom::truth(cx.boolean(leaf.atom()?)?) } else { leaf.atom()? };
        Ok(cx.dyadic(primitive, total.atom()?, leaf)?.into())
    });
    if let Form::Indexed { len, at, .. } = &rows.form
        && let Some(width @ 1..=UNROLLED) = cx.probe(|cx| select::row_length(cx, at))
    {
        let has_no_row = cx.compare(Cond::Eq, *len, Val::Int(0));
        cx.give_up_if(has_no_row);
        return in_registers(cx, rows, width, Atom::new(kind, neutral), &step);
    }
    let (sink, width) = (cx.sink(cell(kind)), cx.variable_from(Val::Int(-1)));
    rows.each(cx, &mut |cx, row| {
        let row = row.list()?;
        let row = if row.ready_len(cx).is_some() { row } else { row.stored(cx)? };
        let (len, before) = (row.len(cx)?, cx.get(width));
        let is_first = cx.compare(Cond::Lt, before, Val::Int(0));
        cx.when(is_first, true, |cx| {
            let totals = cx.reserve(sink, Val::Int(0), len);
            cx.set(width, len);
            cx.each_index(len, false, |cx, place| {
                cx.store(Address::element(cell(kind), totals, place), neutral);
                Ok(())
            })
        })?;
        // The new totals are written apart, as a loop in vectors may do some of its items twice.
        let so_far = cx.get(width);
        let totals = cx.sunk(sink, kind, so_far);
        let sums = pair::zip(cx, totals.into(), row.into(), &[Axis::Matched], Traits::new(0, cost::STEP), &step)?;
        let ((from, _), to) = (sums.list()?.contiguous(cx, kind)?, cx.sink_data(sink));
        let bytes = cx.mul(len, Val::Int(cell(kind).width()));
        cx.push(Stmt::Copy { to, from, bytes });
        Ok(())
    })?;
    let width = cx.get(width);
    let width = cx.unless_negative(width);
    Ok(cx.sunk(sink, kind, width))
}

/// The same for a few columns, each of whose totals is a variable.
fn in_registers(cx: &mut Cx, rows: &List, width: i64, neutral: Atom, step: &Dyadic) -> Res<List> {
    let totals: Vec<Var> = (0..width).map(|_| cx.variable_from(neutral.val)).collect();
    let read = |cx: &mut Cx, total: Var| Atom {
        unchecked: neutral.kind == Kind::Float,
        ..Atom::new(neutral.kind, cx.get(total))
    };
    rows.each(cx, &mut |cx, row| {
        let (len, at) = row.list()?.random_access(cx)?;
        cx.give_up_unless_equal(len, Val::Int(width));
        for (column, &total) in (0..).zip(&totals) {
            let (leaf, before) = (at(cx, Val::Int(column))?, read(cx, total));
            let after = step(cx, before.into(), leaf)?.atom()?;
            cx.set(total, after.val);
        }
        Ok(())
    })?;
    let totals: Vec<Atom> = totals.into_iter().map(|total| read(cx, total)).collect();
    let totals: Vec<Atom> = totals.into_iter().map(|total| cx.finite(total)).collect();
    Ok(List::indexed(1, Val::Int(width), cost::VIEW, move |cx, place| Ok(Atom::choose(cx, &totals, place).into())))
}
