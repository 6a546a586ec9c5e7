//! A reduction or a scan down the columns, `+⌿M` or `+⍀M`: each row is combined with a row of totals as it comes, so
//! the matrix is never built. The same goes for major cells of any rank.

use super::atom::cell;
use super::fold::SMALL_TERM;
use super::groups::neutral;
use super::pair::{self, Dyadic, Traits};
use super::store::{Level, Owner, Sink, Store};
use super::writer::{Output, Writer};
use super::{Atom, Cx, Form, Lazy, List, Res, UNROLLED, cost, select, sum};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cell, Cond, Stmt, Val, Var};
use carrier_runtime::abi::PADDING;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Axis;
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// So many rows of floats are simply added up. It is a power of two.
const BAND: i64 = 256;

/// The total of no rows, and how a leaf joins a total.
fn fold(cx: &mut Cx, primitive: Primitive, rows: &List) -> Res<(Atom, Dyadic)> {
    let (kind, neutral) = neutral(primitive, rows.kind(cx)?)?;
    let step: Dyadic = Rc::new(move |cx, total, leaf| {
        let leaf = if kind == Kind::Bool { Atom::truth(cx.boolean(leaf.atom()?)?) } else { leaf.atom()? };
        if (primitive, kind) == (Primitive::Add, Kind::Int) && leaf.within(-SMALL_TERM, SMALL_TERM) {
            return Ok(Atom::new(kind, cx.add(total.atom()?.val, leaf.val)).into());
        }
        Ok(cx.dyadic(primitive, total.atom()?, leaf)?.into())
    });
    Ok((Atom::new(kind, neutral), step))
}

/// The totals so far, which have the shape of the first cell. Each time, their leaves are written to the other half of a
/// sink, as a loop in vectors may do some of its items twice.
struct Totals {
    neutral: Atom,
    step: Dyadic,
    /// A copy of the first cell, if that has offsets.
    first: Option<Writer>,
    /// Or else the lengths of its axes, if it has several.
    lengths: Option<Vec<Val>>,
    sink: Sink,
    /// How many leaves they have. It is negative until the first cell.
    width: Var,
    /// The address of their leaves, and of the other half.
    halves: [Var; 2],
}

impl Totals {
    fn new(cx: &mut Cx, neutral: Atom, step: Dyadic, cells: &List) -> Res<Self> {
        let ([width, halves @ ..], kind) = ([-1, 0, 0].map(|start| cx.variable_from(Val::Int(start))), cells.kind(cx)?);
        let lengths = (cells.rank > 2).then(|| cells.as_rectangle(cx)).flatten().map(|it| it.strides);
        let first = (cells.rank > 2 && lengths.is_none()).then(|| Writer::new(cx, kind, cells.rank - 1));
        Ok(Self { neutral, step, first, lengths, sink: cx.sink(cell(neutral.kind)), width, halves })
    }

    fn start(&self, cx: &mut Cx, first: &List) -> Res<()> {
        let width = match (&self.first, &self.lengths) {
            (Some(writer), _) => {
                writer.write(cx, first, 1).map(|()| writer.finish(cx, None).count_at(cx, first.rank))?
            }
            (_, Some(lengths)) => Store::frame(cx, lengths[0], &lengths[1..])?.count_at(cx, first.rank),
            _ => first.len(cx)?,
        };
        let cell = self.sink.cell;
        let half = cx.add(width, Val::Int(PADDING as i64 / cell.width()));
        let both = cx.add(half, half);
        let first = cx.reserve(self.sink, Val::Int(0), both);
        let second = cx.advance(first, half, cell.width());
        for (var, value) in [(self.width, width), (self.halves[0], first), (self.halves[1], second)] {
            cx.set(var, value);
        }
        cx.each_index(width, false, |cx, place| {
            cx.store(Address::element(cell, first, place), self.neutral.val);
            Ok(())
        })
    }

    fn store(&self, cx: &mut Cx, leaves: Level, width: Val) -> Rc<Store> {
        if let Some(lengths) = &self.lengths {
            return Rc::new(Store::rectangle(self.neutral.kind, lengths[0], &lengths[1..], leaves));
        }
        let first = self.first.as_ref().map(|writer| writer.finish(cx, None));
        let offsets = first.iter().flat_map(|first| &first.levels[..first.rank() - 1]).copied();
        let levels = offsets.chain([leaves]).collect();
        Rc::new(Store::new(self.neutral.kind, first.map_or(width, |first| first.count), levels))
    }

    fn list(&self, cx: &mut Cx, data: Val, width: Val) -> List {
        self.store(cx, Level::new(data, Owner::Borrowed), width).borrowed_list(cx)
    }

    /// Gives the address of the new totals' leaves, and their number.
    fn add(&self, cx: &mut Cx, cell: List) -> Res<(Val, Val)> {
        let cell = cell.measured(cx)?;
        let (len, before) = (cell.len(cx)?, cx.get(self.width));
        let is_first = cx.compare(Cond::Lt, before, Val::Int(0));
        cx.nested(|cx| cx.when(is_first, true, |cx| self.start(cx, &cell)))?;
        let (mut width, [old, new], rank) = (cx.get(self.width), self.halves.map(|half| cx.get(half)), cell.rank);
        if rank == 1 {
            cx.give_up_unless_equal(std::mem::replace(&mut width, len), len);
        }
        let (totals, traits) = (self.list(cx, old, width).into(), Traits::new(0, cost::STEP));
        let sums = pair::zip(cx, totals, cell.into(), &vec![Axis::Matched; rank], traits, &self.step)?.list()?;
        let leaves = Output { sink: self.sink, count: cx.variable_from(Val::Int(0)), data: Some(new) };
        let outputs = (1..=rank).map(|depth| (depth == rank).then_some(leaves)).collect();
        cx.nested(|cx| Writer { kind: self.neutral.kind, outputs, strides: None }.write(cx, &sums, 1))?;
        cx.set(self.halves[0], new);
        cx.set(self.halves[1], old);
        Ok((new, width))
    }
}

/// By `+ ⌊ ⌈`, or by `∧ ∨` as booleans.
pub fn scan(cx: &mut Cx, primitive: Primitive, rows: List) -> Res<List> {
    let rows = rows.measured(cx)?;
    let ((neutral, step), count) = (fold(cx, primitive, &rows)?, rows.len(cx)?);
    let shape = rows.shape.clone();
    let mut running = List::pushed(rows.rank, count, false, move |cx, visit| {
        let totals = Totals::new(cx, neutral, step.clone(), &rows)?;
        rows.each(cx, &mut |cx, row| {
            let (data, width) = totals.add(cx, row.list()?)?;
            let row = totals.list(cx, data, width);
            visit(cx, row.into(), None)
        })
    });
    running.shape = shape;
    Ok(running.with_kind(neutral.kind))
}

/// The reduction of a few light cells, as a scalar function of them all. It is delayed, and needs no totals.
fn of_a_few(cx: &mut Cx, primitive: Primitive, cells: &List) -> Res<Option<List>> {
    let is_light = |part: &List| matches!(part.form, Form::Indexed { .. }) && part.cost <= cost::SHAREABLE;
    let (parts, kind) = (cells.parts(), cells.kind(cx)?);
    let is_plain = kind == Kind::Bool || !matches!(primitive, Primitive::And | Primitive::Or);
    if !cells.known_len().is_some_and(|len| (2..=UNROLLED).contains(&len)) || !parts.iter().all(is_light) || !is_plain {
        return Ok(None);
    }
    let step: Dyadic = Rc::new(move |cx, total, leaf| Ok(cx.dyadic(primitive, total.atom()?, leaf.atom()?)?.into()));
    let (axes, mut total) = (vec![Axis::Matched; cells.rank - 1], None);
    for part in parts {
        let at = part.random_access(cx)?.1;
        for place in 0..part.known_len().unwrap_or(0) {
            let cell = at(cx, Val::Int(place))?;
            total = Some(match total {
                Some(total) => pair::zip(cx, total, cell, &axes, Traits::new(0, cost::STEP), &step)?,
                None => cell,
            });
        }
    }
    total.map(Lazy::list).transpose()
}

/// By the same functions.
pub fn reduce(cx: &mut Cx, primitive: Primitive, rows: &List) -> Res<List> {
    let (neutral @ Atom { kind, .. }, step) = fold(cx, primitive, rows)?;
    if let Some(totals) = of_a_few(cx, primitive, rows)? {
        return Ok(totals);
    }
    let is_sum_of_floats =
        (primitive, kind) == (Primitive::Add, Kind::Float) && rows.known_len().is_none_or(|len| len > BAND);
    if let (Form::Indexed { len, at, .. }, 2) = (&rows.form, rows.rank)
        && let Some(width @ 1..=UNROLLED) = cx.probe(|cx| select::row_length(cx, at))
    {
        let has_no_row = cx.compare(Cond::Eq, *len, Val::Int(0));
        cx.give_up_if(has_no_row);
        let of_rows = |cx: &mut Cx, rows: &List| in_registers(cx, rows, width, neutral, &step);
        let totals = if is_sum_of_floats {
            sum::of_blocks(cx, rows, *len, width as usize, &of_rows)?
        } else {
            of_rows(cx, rows)?
        };
        return Ok(List::of_atoms(totals.into_iter().map(|total| cx.finite(total)).collect(), kind));
    }
    let bands = is_sum_of_floats.then(|| Bands::new(cx));
    let totals = Totals::new(cx, neutral, step, rows)?;
    rows.each(cx, &mut |cx, row| {
        let (data, width) = totals.add(cx, row.list()?)?;
        bands.map_or(Ok(()), |bands| bands.after_a_row(cx, data, width))
    })?;
    let (width, data) = (cx.get(totals.width), cx.get(totals.halves[0]));
    let width = cx.unless_negative(width);
    bands.map_or(Ok(()), |bands| bands.finish(cx, data, width))?;
    let (to, bytes) = (cx.sink_data(totals.sink), cx.mul(width, Val::Int(cell(kind).width())));
    cx.push(Stmt::Copy { to, from: data, bytes });
    Ok(totals.store(cx, Level::new(to, Owner::Sink(totals.sink, width)), width).list(cx))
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
