//! Files that are read batch by batch. The compiler has turned the work on their rows into a loop,
//! whose nodes send [`Order`]s to [`obey`]; all that lasts from one batch to the next is here.
//!
//! No state holds an array, so an error leaves the collector nothing to trace.

mod batch;
mod feed;
mod keys;
pub mod load;
mod outlet;
mod pieces;
mod places;
mod totals;

pub use places::relocate;

use crate::array::{Array, Builder, Cells, Value};
use crate::formats::decode::Decoding;
use crate::formats::records::{Format, Reader};
use crate::formats::{csv, text, to_csv};
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::order::{Action, Order};
use crate::language::scalar::{Kind, Scalar};
use crate::system::files;
use crate::system::source::Source;
use crate::system::table_sink::TableSink;
use crate::system::write::{Mode, Output};
use batch::{Batch, Batches};
use feed::Feed;
use keys::Keys;
use outlet::Outlet;
use pieces::Pending;
use std::cell::RefCell;
use std::collections::VecDeque;
use totals::Totals;

#[derive(Default)]
enum Slot {
    #[default]
    Unused,
    /// How many rows, or batches, have passed.
    Passed(usize),
    Kept(Builder),
    Pending(Pending),
    Keys(Keys),
    Totals(Totals),
    Outlet(Box<Outlet>),
    Table(Box<TableSink>),
}

#[derive(Default)]
struct Stream {
    /// The one for the next file.
    named: Option<Decoding>,
    /// Until the format is known.
    opened: Option<(Source, Option<Decoding>)>,
    feed: Option<Box<dyn Batches>>,
    /// Whether `⎕LOAD` has started it.
    is_a_load: bool,
    /// The first batches, if they have been looked at.
    peeked: VecDeque<Batch>,
    batch: Batch,
    slots: Vec<Slot>,
}

thread_local! {
    static STREAMS: RefCell<Vec<Stream>> = const { RefCell::new(Vec::new()) };
}

fn scalar(number: usize) -> Array {
    Value::Int(number as i64).to_array(0)
}

fn some_rows(array: &Array, rows: std::ops::Range<usize>) -> Array {
    if rows.len() == array.count(1) {
        return array.clone();
    }
    let mut out = Builder::like(array.rank(), array);
    out.copy(array, 1, rows);
    out.finish(array.is_text(0, 0))
}

pub fn obey(order: &Array, argument: &Array) -> Result<Array> {
    let words = (0..order.leaf_count()).map(|at| if let Scalar::Int(word) = order.leaf(at) { word } else { 0 });
    let order = Order::decode(words);
    STREAMS.with_borrow_mut(|streams| {
        streams.resize_with(streams.len().max(order.stream + 1), Stream::default);
        Ok(streams[order.stream].obey(order, argument)?.unwrap_or_else(|| scalar(0)))
    })
}

impl Slot {
    /// Adds to the count, and gives what it was.
    fn pass(&mut self, more: usize) -> usize {
        let before = if let Self::Passed(before) = *self { before } else { 0 };
        *self = Self::Passed(before + more);
        before
    }

    fn kept(&mut self, like: &Array) -> &mut Builder {
        match self {
            Self::Kept(kept) => kept,
            _ => {
                *self = Self::Kept(Builder::like(like.rank(), like));
                self.kept(like)
            }
        }
    }
}

impl Stream {
    fn feed(&mut self) -> &mut dyn Batches {
        self.feed.as_deref_mut().expect("the stream is open")
    }

    fn start(&mut self, format: Format) -> Result<()> {
        let (source, encoding) = self.opened.take().expect("the file is open");
        self.feed = Some(Box::new(Feed::new(source, encoding, Reader::new(format)?)));
        Ok(())
    }

    fn obey(&mut self, order: Order, argument: &Array) -> Result<Option<Array>> {
        let text = || argument.promoted(1);
        match order.action {
            Action::Encoding => self.named = Some(files::encoding(Cells { array: &text(), level: 0 }, 0)?),
            Action::Open => {
                let encoding = std::mem::take(self).named;
                places::forget(order.stream);
                let source = Source::of_text(&files::path_of(Cells { array: &text(), level: 0 }, 0)?)?;
                source.keep_open();
                self.opened = Some((source, encoding));
            }
            Action::Load => {
                *self = Self { is_a_load: true, ..Self::default() };
                places::forget(order.stream);
            }
            Action::AsLines => self.start(Format::Lines)?,
            Action::AsCsv => self.start(Format::Csv(None))?,
            Action::AsCsvWith => self.start(Format::Csv(Some(csv::separator(argument.leaf(0))?)))?,
            Action::AsTable if self.is_a_load => self.feed = load::requested(argument)?,
            Action::AsTable => self.start(Format::Table(csv::fields(argument)?))?,
            Action::Heed => self.feed().heed(argument.levels().iter().map(|level| level.bytes()).sum()),
            Action::Peek => return self.peek(order.number as usize).map(Some),
            Action::Next => return self.next(order.stream).map(|goes_on| Some(scalar(goes_on.into()))),
            Action::Column => return Ok(Some(self.batch.take(order.number as usize))),
            Action::Advance => places::advance(order.stream, order.slot, order.sites, argument.leaf(0).count("rows")?),
            _ => {
                self.slots.resize_with(self.slots.len().max(order.slot + 1), Slot::default);
                return self.work(&order, argument);
            }
        }
        Ok(None)
    }

    /// The rows of one batch from a row of the file on. There are none only if the file has none.
    fn peek(&mut self, mut row: usize) -> Result<Array> {
        for batch in 0.. {
            if batch == self.peeked.len() {
                let next = self.feed().next_batch()?;
                self.peeked.extend(next);
            }
            let column = self.peeked[batch].peek();
            let (count, is_last) = (column.count(1), batch + 1 == self.peeked.len() && self.is_used_up());
            if row < count || is_last {
                return Ok(some_rows(&column, row.min(count)..count));
            }
            row -= count;
        }
        unreachable!("there is a last batch")
    }

    fn is_used_up(&self) -> bool {
        self.feed.as_ref().is_some_and(|feed| feed.is_used_up())
    }

    fn next(&mut self, stream: usize) -> Result<bool> {
        let Some(batch) = self.peeked.pop_front().map_or_else(|| self.feed().next_batch(), |first| Ok(Some(first)))?
        else {
            self.feed = None;
            self.slots.iter_mut().filter(|slot| matches!(slot, Slot::Keys(_))).for_each(|keys| *keys = Slot::Unused);
            places::forget(stream);
            return Ok(false);
        };
        self.batch = batch;
        Ok(true)
    }

    /// An order that has a slot. That of its keys, or of its marks, comes earlier.
    fn work(&mut self, order: &Order, rows: &Array) -> Result<Option<Array>> {
        let is_last = self.peeked.is_empty() && self.is_used_up();
        let is_regular = self.feed.as_ref().is_some_and(|feed| feed.is_regular());
        let (earlier, [slot, ..]) = self.slots.split_at_mut(order.slot) else { unreachable!("it has been made") };
        let (number, count) = (usize::try_from(order.number).ok(), if rows.rank() > 0 { rows.count(1) } else { 1 });
        let classes = || match &earlier[number?] {
            Slot::Keys(keys) => Some(&keys.classes),
            _ => unreachable!("the rows have been classified"),
        };
        let outlet = |output| Slot::Outlet(Box::new(Outlet::new(output, order.number as usize)));
        match (order.action, &mut *slot) {
            (Action::Skip, _) => {
                let left = (order.number as usize).saturating_sub(slot.pass(count));
                return Ok(Some(some_rows(rows, left.min(count)..count)));
            }
            (Action::Once, _) => {
                let rows = rows.promoted(order.rank);
                return Ok(Some(some_rows(&rows, 0..if slot.pass(1) == 0 { rows.count(1) } else { 0 })));
            }
            (Action::ToCsv | Action::RawCsv, _) if count == 0 => return Ok(Some(text::from_str(""))),
            (Action::ToCsv | Action::RawCsv, _) => {
                let (separator, before) = (char::from(order.number as u8), slot.pass(count));
                return to_csv::records(separator, rows, order.action == Action::ToCsv, before).map(Some);
            }
            (Action::WholeCuts | Action::WholeParts | Action::WholePieces, Slot::Pending(pending)) => {
                match number.map(|marks| &earlier[marks]) {
                    _ if is_last => pending.ended = Some(count),
                    Some(Slot::Pending(marks)) => pending.ended = marks.ended,
                    _ => pending.find_end(rows, order.action == Action::WholeCuts)?,
                }
                return Ok(Some(pending.pass(rows)));
            }
            (Action::WholeCuts | Action::WholeParts | Action::WholePieces, _) => {
                *slot = Slot::Pending(Pending::new(rows));
                return self.work(order, rows);
            }
            (Action::Classify, Slot::Keys(keys)) => match number.and_then(|column| self.batch.codes(column)) {
                Some(codes) => keys.classify_coded(rows, codes),
                None => keys.classify(rows),
            },
            (Action::Classify, _) => {
                *slot = Slot::Keys(Keys::new());
                return self.work(order, rows);
            }
            (Action::Haystack, _) => *slot = Slot::Keys(Keys::closed_on(rows)),
            (Action::IndexOf | Action::Member, Slot::Keys(keys)) => {
                return Ok(Some(keys.look_up(rows, order.action == Action::Member)));
            }
            (Action::Firsts, _) => {
                let mut mask = Buffer::filled(count, 0_u8);
                classes().iter().flat_map(|classes| classes.firsts.iter()).for_each(|&row| mask[row] = 1);
                return Ok(Some(Array::vector(Kind::Bool, mask)));
            }
            (Action::Keep, _) => {
                let kept = slot.kept(rows);
                kept.copy(rows, 1, 0..number.map_or(count, |most| count.min(most - kept.count(1))));
            }
            (Action::First, _) => {
                let firsts = &classes().expect("there are keys").firsts;
                slot.kept(rows).gather(rows, 1, firsts.iter().copied());
            }
            (Action::Count | Action::Sum | Action::Least | Action::Greatest, Slot::Totals(totals)) => {
                totals.add(rows, classes())?
            }
            (Action::Count | Action::Sum | Action::Least | Action::Greatest, _) => {
                let rank = if order.action == Action::Count { 1 } else { rows.rank() };
                *slot = Slot::Totals(Totals::new(order.action, rank));
                return self.work(order, rows);
            }
            (Action::ToStdout, _) => *slot = outlet(Output::stdout()),
            (Action::ToStderr, _) => *slot = outlet(Output::stderr()),
            (action @ (Action::Write | Action::Append | Action::WriteTable | Action::AppendTable), _) => {
                let path = files::path_of(Cells { array: &rows.promoted(1), level: 0 }, 0)?;
                let appending = if is_regular { Mode::Append } else { Mode::Follow };
                let mode = if matches!(action, Action::Write | Action::WriteTable) { Mode::Replace } else { appending };
                *slot = match action {
                    Action::Write | Action::Append => outlet(Output::of_array(&path, mode)?),
                    _ => Slot::Table(Box::new(TableSink::open(&path, mode)?)),
                };
            }
            (Action::Pour, Slot::Table(sink)) => sink.pour(rows)?,
            (Action::Pour, Slot::Outlet(outlet)) => outlet.pour(rows)?,
            _ => {
                return match std::mem::take(slot) {
                    Slot::Kept(kept) => Ok(Some(kept.finish_as_it_is())),
                    Slot::Totals(totals) => totals.into_array().map(Some),
                    Slot::Outlet(outlet) => outlet.finish().map(|bytes| Some(scalar(bytes))),
                    Slot::Table(sink) => sink.finish().map(|bytes| Some(scalar(bytes))),
                    _ => unreachable!("a slot is taken once, after a batch"),
                };
            }
        }
        Ok(None)
    }
}
