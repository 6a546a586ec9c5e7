//! A reduction down the columns, `+⌿M`: each row is combined with a row of totals as it comes, so
//! the matrix is never built.

use super::atom::cell;
use super::groups::neutral;
use super::pair::{self, Dyadic, Traits};
use super::{Atom, Cx, List, Res, cost};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cond, Stmt, Val};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Axis;
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// By `+ ⌊ ⌈`, or by `∧ ∨` as booleans.
pub fn reduce(cx: &mut Cx, primitive: Primitive, rows: &List) -> Res<List> {
    let (kind, neutral) = neutral(primitive, rows.kind(cx)?)?;
    let (sink, width) = (cx.sink(cell(kind)), cx.variable_from(Val::Int(-1)));
    let step: Dyadic = Rc::new(move |cx, total, leaf| {
        let leaf = if kind == Kind::Bool { Atom::truth(cx.boolean(leaf.atom()?)?) } else { leaf.atom()? };
        Ok(cx.dyadic(primitive, total.atom()?, leaf)?.into())
    });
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
