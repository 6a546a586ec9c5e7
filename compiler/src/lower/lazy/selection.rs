//! A result that only picks rows of an input, or runs of their items. If the rows are long, it is
//! written as their starts and ends, and shares the input's vectors. Only the run knows that, so
//! the copy is compiled too.

use super::pair::{self, Monadic, Traits};
use super::store::{Level, Owner, Run, Store, stamp};
use super::writer::Writer;
use super::{Atom, Cx, Declined, Form, Lazy, List, Res, cost};
use crate::loops::ir::{Address, Binary, Cond, Val};
use carrier_runtime::abi::{Entry, Head, LEAST_SHARED, LONG_ROW, Layout};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Kind;
use std::mem::offset_of;
use std::rc::Rc;

/// The vectors of an input in which every row of a list lies.
#[derive(PartialEq)]
pub struct Source {
    /// The offsets that cut them into rows, unless the region has made those.
    rows: Option<Val>,
    below: Vec<Val>,
}

/// The two ways in which a selection may have been written.
pub struct Selection {
    source: Source,
    is_shared: Val,
    spans: Rc<Store>,
    copy: Rc<Store>,
}

fn as_run(row: Lazy) -> Res<(Run, Val)> {
    match row.list()?.form {
        Form::Indexed { len, run: Some(run), .. } => Ok((run, len)),
        _ => Err(Declined),
    }
}

impl Source {
    fn of_row(Run { store, depth, .. }: Run) -> Option<Self> {
        let vector = |level: &Level| if let Owner::Vector(vector) = level.owner { Some(vector) } else { None };
        let rows = vector(store.levels.get(depth.checked_sub(2)?)?);
        Some(Self { rows, below: store.levels[depth - 1..].iter().map(vector).collect::<Option<_>>()? })
    }

    /// `None` unless a list is such a selection.
    pub fn of(cx: &mut Cx, list: &List) -> Option<Self> {
        if list.rank < 2 || list.flat.is_some() || most_rows(cx, list).is_none() {
            return None;
        }
        let mut sources = Vec::new();
        let mut note = |_: &mut Cx, row, _| as_run(row).map(|(run, _)| sources.push(Self::of_row(run)));
        let (effort, all_are_runs) = (cx.effort, cx.probe(|cx| list.each_masked(cx, &mut note)));
        cx.effort = effort;
        all_are_runs.ok()?;
        sources.dedup();
        sources.pop().filter(|_| sources.is_empty())?
    }

    /// Whether its rows are long, and so many rows may be a good part of them.
    fn is_worth_sharing(&self, cx: &mut Cx, count: Val) -> Val {
        let mut bytes = |vector: Val| cx.load(Address::word(vector, offset_of!(Head, bytes)));
        let (leaves, offsets) = (bytes(self.below[self.below.len() - 1]), self.rows.map(bytes));
        let rows = offsets.map_or(count, |bytes| cx.binary(Binary::ShiftRight, bytes, Val::Int(3)));
        let (least, fourfold) = (cx.mul(rows, Val::size(LONG_ROW)), cx.mul(count, Val::Int(4)));
        let least = cx.max(least, Val::size(LEAST_SHARED));
        let (are_long, are_many) = (cx.compare(Cond::Le, least, leaves), cx.compare(Cond::Le, rows, fourfold));
        cx.and(are_long, are_many)
    }
}

fn most_rows(cx: &mut Cx, list: &List) -> Option<Val> {
    if let Form::Pushed { bound, .. } = list.form { Some(bound) } else { list.ready_len(cx) }
}

impl Selection {
    pub fn write(cx: &mut Cx, list: &List, source: Source) -> Res<Self> {
        let (kind, count) = (list.kind(cx)?, most_rows(cx, list).ok_or(Declined)?);
        let is_shared = source.is_worth_sharing(cx, count);
        let span: Monadic = Rc::new(|cx, row| {
            let (run, len) = as_run(row)?;
            let ends = [run.start, cx.add(run.start, len)].map(Atom::length);
            Ok(List::indexed(1, Val::Int(2), cost::VIEW, move |cx, place| Ok(Atom::choose(cx, &ends, place).into()))
                .into())
        });
        let (spans, copy) = (Writer::new(cx, Kind::Int, 2), Writer::new(cx, kind, list.rank));
        let write_spans = |cx: &mut Cx| {
            let ends = pair::map(cx, list.clone().into(), 1, Traits::new(1, cost::STEP), &span)?.list()?;
            spans.write(cx, &ends, 1)
        };
        cx.either(is_shared, write_spans, |cx| copy.write(cx, list, 1))?;
        Ok(Self { source, is_shared, spans: spans.finish(cx, None), copy: copy.finish(cx, None) })
    }

    /// As [`Store::deliver`].
    pub fn deliver(&self, cx: &mut Cx, implicit: usize, out: Val) -> Res<()> {
        let share = |cx: &mut Cx| {
            let (stamp, vectors) =
                (stamp(self.copy.kind, Rank { axes: self.copy.rank(), implicit }, Layout::Sliced), cx.area());
            for (number, &vector) in self.source.below.iter().enumerate() {
                let slot = cx.slot(vectors, number, 8);
                cx.store(Address::word(slot, 0), vector);
            }
            cx.attempt(
                Entry::Share,
                &[out, stamp, self.spans.count, self.spans.levels[1].data, Val::Frame(vectors, 0)],
            );
            Ok(())
        };
        cx.either(self.is_shared, share, |cx| {
            self.copy.deliver(cx, implicit, out, None);
            Ok(())
        })
    }
}
