//! [`Feed`]: a file as batches of rows, read ahead on all cores.
//!
//! The program's thread reads the bytes and cuts them after line ends. The other threads decode and
//! parse those parts while the program works on an earlier one, and it joins them when its next is
//! not ready. It waits for a pipe only when nothing else is left, and after flushing its output.

use super::{Batch, Batches};
use crate::fail;
use crate::formats::decode::{Decoder, Decoding};
use crate::formats::origin::blame;
use crate::formats::records::{Column, Layout, PART, Piece, Reader, Sequel};
use crate::formats::text::wide_span;
use crate::formats::utf8::{Text, TextBuffer};
use crate::heap::Buffer;
use crate::heap::limit::LIMIT;
use crate::language::error::Result;
use crate::process::threads;
use crate::system::source::Source;
use crate::system::{files, output};
use std::collections::VecDeque;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// With more parts than this in hand, the program's own thread is the limit.
const MAX_AHEAD: usize = 24;
/// The parts in hand are at most such a share of the heap's limit, as their columns may be many times as large.
const SHARE_AHEAD: usize = 64;
/// A batch is this many times as long as the arrays that it searches.
const REPAYMENT: usize = 4;

/// A part that has been read ahead.
struct Ahead {
    /// Unless it is the bytes themselves.
    text: Option<TextBuffer>,
    /// The batches of the text, each with what has been made of it.
    batches: VecDeque<(Range<usize>, Option<Piece>)>,
}

impl Ahead {
    fn new(text: Text, layout: Option<&Layout>) -> Self {
        let bytes = text.as_bytes();
        let read = |batch: Range<usize>| (batch.clone(), layout.and_then(|layout| layout.read_ahead(&bytes[batch])));
        let batches = batches_of(bytes).into_iter().map(read).collect();
        Self { text: if let Text::Owned(text) = text { Some(text) } else { None }, batches }
    }
}

/// A character beyond Latin-1 makes all the text of its batch four times as large. So if the lines
/// that have one stand close together, they are a batch of their own.
fn batches_of(text: &[u8]) -> Vec<Range<usize>> {
    let near = wide_span(text).filter(|span| span.len() < text.len() / 8);
    let cuts = near.map_or([0; 2], |Range { start, end }| {
        let after = memchr::memchr(b'\n', &text[end - 1..]).map_or(text.len(), |more| end + more);
        [memchr::memrchr(b'\n', &text[..start]).map_or(0, |before| before + 1), after]
    });
    let all = [0..cuts[0], cuts[0]..cuts[1], cuts[1]..text.len()];
    all.into_iter().filter(|batch| !batch.is_empty()).chain(text.is_empty().then_some(0..0)).collect()
}

struct Part {
    bytes: Buffer<u8>,
    sequel: Sequel,
    decoder: Decoder,
    layout: Option<Arc<Layout>>,
    is_claimed: AtomicBool,
    /// Present once the thread that claimed it is done. After any fault, that has nothing to show.
    outcome: Mutex<Option<Option<Ahead>>>,
    is_done: Condvar,
}

impl Part {
    fn claim(&self) -> bool {
        !self.is_claimed.swap(true, Ordering::Relaxed)
    }

    fn outcome(&self) -> MutexGuard<'_, Option<Option<Ahead>>> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says whether that was still to do.
    fn read_ahead(&self) -> bool {
        let Some(layout) = self.layout.as_ref().filter(|_| self.claim()) else { return false };
        let work = || Some(Ahead::new(self.decoder.decode(&self.bytes).ok()?, Some(layout)));
        let ahead = catch_unwind(AssertUnwindSafe(work)).ok().flatten();
        *self.outcome() = Some(ahead);
        self.is_done.notify_one();
        true
    }
}

pub struct Feed {
    source: Source,
    encoding: Option<Decoding>,
    /// Present once the start has been seen.
    decoder: Option<Decoder>,
    reader: Reader,
    /// How many bytes a part should have.
    size: usize,
    /// The bytes after the last cut, and how many of them are known to hold no line end.
    uncut: Buffer<u8>,
    searched: usize,
    parts: VecDeque<Arc<Part>>,
    /// The part that is being used, while it has batches left.
    current: Option<(Arc<Part>, Ahead)>,
    has_ended: bool,
    /// What stopped the reading, for when the parts before it are used up.
    fault: Result<()>,
}

/// Where the last line ends, if that is past `from`. A carriage return at the very end may be half of a line end.
fn last_line_end(bytes: &[u8], from: usize, [feed, carriage_return]: [&[u8]; 2]) -> Option<usize> {
    let (width, units) = (feed.len(), bytes.len() / feed.len());
    let unit = |number: usize| &bytes[number * width..][..width];
    let before = units - usize::from(units > 0 && unit(units - 1) == carriage_return);
    let first = (from / width).saturating_sub(1).min(before);
    let last = match width {
        1 => memchr::memrchr2(b'\n', b'\r', &bytes[first..before]).map(|at| first + at),
        _ => (first..before).rfind(|&number| unit(number) == feed || unit(number) == carriage_return),
    };
    last.map(|number| (number + 1) * width)
}

/// How many bytes a batch must have to repay the search of so many.
pub fn heeded(searched_bytes: usize) -> usize {
    (REPAYMENT * searched_bytes).min(*LIMIT / 16)
}

impl Feed {
    pub fn new(source: Source, encoding: Option<Decoding>, reader: Reader) -> Self {
        Self {
            decoder: source.decoder.map(|decoder| decoder.or(encoding)),
            source,
            encoding,
            reader,
            size: *PART,
            uncut: Buffer::new(),
            searched: 0,
            parts: VecDeque::new(),
            current: None,
            has_ended: false,
            fault: Ok(()),
        }
    }

    /// How many of the file's stored bytes have been read.
    pub fn position(&self) -> u64 {
        self.source.position()
    }

    /// Reads on to the end of the next part. Gives none if that would mean waiting while there is other work.
    fn cut(&mut self) -> Result<Option<(Buffer<u8>, Sequel)>> {
        loop {
            let must_wait = self.source.would_wait();
            if self.uncut.len() >= self.size || (must_wait && self.parts.is_empty()) {
                let searched = std::mem::replace(&mut self.searched, self.uncut.len());
                let end = self.decoder.and_then(|decoder| last_line_end(&self.uncut, searched, decoder.line_ends()));
                if let Some(end) = end {
                    let mut rest = Buffer::with_capacity(self.size.max(self.uncut.len() - end));
                    rest.extend_from_slice(&self.uncut[end..]);
                    self.uncut.resize(end, 0);
                    self.searched = 0;
                    let sequel = if must_wait { Sequel::Awaited } else { Sequel::Ready };
                    return Ok(Some((std::mem::replace(&mut self.uncut, rest), sequel)));
                }
            }
            let is_too_long = self.uncut.len() > *LIMIT / 3;
            if (must_wait || is_too_long) && !self.parts.is_empty() {
                return Ok(None);
            }
            if is_too_long {
                let (line, name, len) = (self.reader.lines() + 1, &self.source.name, self.uncut.len());
                fail!(WsFull, "line {line} of {name} has no end within {len} bytes");
            }
            if must_wait {
                output::flush()?;
            }
            let wanted = self.size - self.uncut.len() % self.size;
            self.has_ended = !self.source.read(&mut self.uncut, wanted)?;
            if self.decoder.is_none() && (self.has_ended || !Decoder::needs_more(&self.uncut)) {
                let decoder = Decoder::new(&self.uncut).or(self.encoding);
                self.uncut.copy_within(decoder.mark.., 0);
                self.uncut.resize(self.uncut.len() - decoder.mark, 0);
                (self.decoder, self.searched) = (Some(decoder), 0);
            }
            if self.has_ended {
                return Ok(Some((std::mem::take(&mut self.uncut), Sequel::End)));
            }
        }
    }

    /// Hands the other threads their next parts. Leaves at least one part, unless there are no more.
    fn fill(&mut self) {
        let (layout, threads) =
            (self.reader.layout().cloned().filter(|_| threads::available() > 1), threads::available());
        let bytes = ((2 * threads + 2).min(MAX_AHEAD) * *PART).min(*LIMIT / SHARE_AHEAD);
        let ahead = if layout.is_some() { (bytes / self.size).max(2) } else { 1 };
        while self.parts.len() < ahead && !self.has_ended {
            let (bytes, sequel) = match self.cut() {
                Ok(Some(part)) => part,
                Ok(None) => return,
                Err(fault) => return (self.fault, self.has_ended) = (Err(fault), true),
            };
            let part = Arc::new(Part {
                bytes,
                sequel,
                decoder: self.decoder.expect("the start has been seen"),
                layout: layout.clone(),
                is_claimed: AtomicBool::new(false),
                outcome: Mutex::new(None),
                is_done: Condvar::new(),
            });
            self.parts.push_back(part.clone());
            if self.parts.len() > 1 {
                // A thread that is kept from running must not hold the parts that have been used since.
                let part = Arc::downgrade(&part);
                threads::in_the_background(move || _ = part.upgrade().map(|part| part.read_ahead()));
            }
        }
    }

    /// What another thread has made of a part, if one has started on it.
    fn await_part(&self, part: &Part) -> Option<Ahead> {
        if part.claim() {
            return None;
        }
        while part.outcome().is_none() && self.parts.iter().any(|later| later.read_ahead()) {}
        let outcome = part.is_done.wait_while(part.outcome(), |outcome| outcome.is_none());
        outcome.unwrap_or_else(PoisonError::into_inner).take().flatten()
    }

    fn next_part(&mut self) -> Result<Option<(Arc<Part>, Ahead)>> {
        self.fill();
        let Some(part) = self.parts.pop_front() else { return self.fault.clone().map(|()| None) };
        let ahead = match self.await_part(&part) {
            Some(ahead) => ahead,
            None => {
                let mut decoder = part.decoder;
                decoder.lines_before += self.reader.lines();
                Ahead::new(files::decode(&self.source, decoder, &part.bytes)?, None)
            }
        };
        Ok(Some((part, ahead)))
    }

    /// The columns of the next batch. Only the last may have no rows.
    pub fn next(&mut self) -> Result<Option<Vec<Column>>> {
        loop {
            let next = self.current.take().map_or_else(|| self.next_part(), |current| Ok(Some(current)))?;
            let Some((part, mut ahead)) = next else { return Ok(None) };
            let (batch, piece) = ahead.batches.pop_front().expect("a part has a batch");
            let sequel = if ahead.batches.is_empty() { part.sequel } else { Sequel::Ready };
            let text = ahead.text.as_ref().map_or(&*part.bytes, |text| text.as_bytes());
            let columns =
                self.reader.take(&text[batch], piece, sequel).map_err(|error| blame(error, &self.source.name))?;
            self.current = (!ahead.batches.is_empty()).then_some((part, ahead));
            if let Some(line) = self.reader.unfinished_beyond(*LIMIT / 3) {
                let name = &self.source.name;
                fail!(WsFull, "the record that starts on line {line} of {name} has no end; is a quote left open?");
            }
            if let Some(columns) = columns.filter(|columns| columns[0].rows() > 0 || sequel == Sequel::End) {
                return Ok(Some(columns));
            }
        }
    }
}

impl Batches for Feed {
    fn next_batch(&mut self) -> Result<Option<Batch>> {
        let mut batch = Batch::default();
        Ok(self.next()?.map(|columns| batch.add(columns)).map(|()| batch))
    }

    fn is_used_up(&self) -> bool {
        self.has_ended && self.parts.is_empty() && self.current.is_none() && self.fault.is_ok()
    }

    fn heed(&mut self, searched_bytes: usize) {
        self.size = self.size.max(heeded(searched_bytes));
    }

    fn is_regular(&self) -> bool {
        self.source.is_regular()
    }
}
