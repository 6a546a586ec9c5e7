//! A reduction down the columns, `+⌿M`: each row is combined with a row of totals as it comes, so
//! the matrix is never built.

use super::atom::cell;
use super::groups::neutral;
use super::pair::{self, Dyadic, Traits};
use super::store::Sink;
use super::{Atom, Cx, Form, List, Res, UNROLLED, cost, select, sum};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cell, Cond, Stmt, Val, Var};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Axis;
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// So many rows of floats are simply added up. It is a power of two.
const BAND: i64 = 256;

/// By `+ ⌊ ⌈`, or by `∧ ∨` as booleans.
pub fn reduce(cx: &mut Cx, primitive: Primitive, rows: &List) -> Res<List> {
    let (kind, neutral) = neutral(primitive, rows.kind(cx)?)?;
    let step: Dyadic = Rc::new(move |cx, total, leaf| {
        let leaf = if kind == Kind::Bool { Atom::truth(cx.boolean(leaf.atom()?)?) } else { leaf.atom()? };
        Ok(cx.dyadic(primitive, total.atom()?, leaf)?.into())
    });
    let is_sum_of_floats =
        (primitive, kind) == (Primitive::Add, Kind::Float) && rows.known_len().is_none_or(|len| len > BAND);
    if let Form::Indexed { len, at, .. } = &rows.form
        && let Some(width @ 1..=UNROLLED) = cx.probe(|cx| select::row_length(cx, at))
    {
        let has_no_row = cx.compare(Cond::Eq, *len, Val::Int(0));
        cx.give_up_if(has_no_row);
        let of_rows = |cx: &mut Cx, rows: &List| in_registers(cx, rows, width, Atom::new(kind, neutral), &step);
        let totals = if is_sum_of_floats {
            sum::of_blocks(cx, rows, *len, width as usize, &of_rows)?
        } else {
            of_rows(cx, rows)?
        };
        return Ok(List::of_atoms(totals.into_iter().map(|total| cx.finite(total)).collect(), kind));
    }
    let bands = is_sum_of_floats.then(|| Bands::new(cx));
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
        bands.map_or(Ok(()), |bands| bands.after_a_row(cx, to, len))
    })?;
    let width = cx.get(width);
    let width = cx.unless_negative(width);
    if let Some(bands) = bands {
        let totals = cx.sink_data(sink);
        bands.finish(cx, totals, width)?;
    }
    Ok(cx.sunk(sink, kind, width))
}

/// The sums of the bands of rows so far. After each band, the row of totals is added to them, and keeps
/// only what that addition has lost.
#[derive(Clone, Copy)]
struct Bands {
    sums: Sink,
    rows: Var,
}

impl Bands {
    fn new(cx: &mut Cx) -> Self {
        Self { sums: cx.sink(Cell::F64), rows: cx.variable_from(Val::Int(0)) }
    }

    fn after_a_row(self, cx: &mut Cx, totals: Val, width: Val) -> Res<()> {
        let before = cx.bump(self.rows, Val::Int(1));
        let place = cx.and(before, Val::Int(BAND - 1));
        let ends_a_band = cx.compare(Cond::Eq, place, Val::Int(BAND - 1));
        cx.when(ends_a_band, true, |cx| {
            let is_first = cx.compare(Cond::Lt, before, Val::Int(BAND));
            cx.when(is_first, true, |cx| sum::zeros(cx, self.sums, width).map(drop))?;
            self.add_up(cx, totals, width)
        })
    }

    fn add_up(self, cx: &mut Cx, totals: Val, width: Val) -> Res<()> {
        let sums = cx.sink_data(self.sums);
        cx.each_index(width, false, |cx, column| {
            let [sum, total] = [sums, totals].map(|row| Address::element(Cell::F64, row, column));
            let (before, more) = (cx.load(sum), cx.load(total));
            let (after, lost) = cx.two_sum(before, more);
            let after = cx.finite(Atom::float(after, true));
            cx.store(sum, after.val);
            cx.store(total, lost);
            Ok(())
        })
    }

    /// Leaves the whole sums in the row of totals.
    fn finish(self, cx: &mut Cx, totals: Val, width: Val) -> Res<()> {
        let rows = cx.get(self.rows);
        let has_bands = cx.compare(Cond::Le, Val::Int(BAND), rows);
        cx.when(has_bands, true, |cx| {
            self.add_up(cx, totals, width)?;
            let (from, bytes) = (cx.sink_data(self.sums), cx.mul(width, Val::Int(Cell::F64.width())));
            cx.push(Stmt::Copy { to: totals, from, bytes });
            Ok(())
        })
    }
}

/// The same for a few columns, each of whose totals is a variable.
fn in_registers(cx: &mut Cx, rows: &List, width: i64, neutral: Atom, step: &Dyadic) -> Res<Vec<Atom>> {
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
    Ok(totals.into_iter().map(|total| read(cx, total)).collect())
}
