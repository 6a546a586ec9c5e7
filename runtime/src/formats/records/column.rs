//! [`Column`]: one result of a reader while it is being written. Any thread may make one, as it is
//! no array yet.

use crate::array::{Array, Builder};
use crate::formats::blocks::{Pieces, scan};
use crate::formats::text::decode_utf8;
use crate::heap::{Buffer, Vector};
use crate::language::fields::{Field, Type};
use crate::language::number::{EXACT, is_small_whole};
use crate::language::scalar::{Kind, Scalar};
use crate::process::cpu::vectorised;
use std::ops::Range;

/// A row of up to so many bytes is copied in one step.
const STEP: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stored {
    /// As it is written: UTF-8, or floats.
    Open {
        is_text: bool,
    },
    Sealed(Kind),
}

pub struct Column {
    /// The offsets of the levels below the root.
    levels: Vec<Buffer<usize>>,
    stored: Stored,
    bytes: Buffer<u8>,
    numbers: Buffer<f64>,
    /// The integers that a float may round, by their places. Sealed integers leave none here.
    large: Vec<(usize, i64)>,
    has_huge_floats: bool,
    /// If the source had a dictionary, a small number for each row. Rows that have the same one are identical.
    pub codes: Option<Buffer<u32>>,
}

impl Column {
    pub fn new(rank: usize, is_text: bool) -> Self {
        Self {
            levels: (1..rank).map(|_| Buffer::from_slice(&[0])).collect(),
            stored: Stored::Open { is_text },
            bytes: Buffer::new(),
            numbers: Buffer::new(),
            large: Vec::new(),
            has_huge_floats: false,
            codes: None,
        }
    }

    /// The lines of a text, which has so many line feeds.
    pub fn of_lines(text: &[u8], feeds: usize) -> Self {
        let (mut ends, mut bytes) = (Buffer::filled(feeds + 2, 0), Buffer::filled(text.len() - feeds, 0));
        scan(
            #[inline(always)]
            |scanner| Pieces::new(&mut ends[1..], &mut bytes, 0).add(scanner, b'\n', text, 0..text.len()),
        );
        ends.resize(ends.len() - usize::from(matches!(text, [] | [.., b'\n'])), 0);
        Self::of_text(vec![ends], bytes)
    }

    /// The bytes are UTF-8.
    pub fn of_text(levels: Vec<Buffer<usize>>, bytes: Buffer<u8>) -> Self {
        Self { levels, bytes, ..Self::new(1, true) }
    }

    /// Each is exact, and less than 2*53.
    pub fn of_small(numbers: Buffer<f64>) -> Self {
        Self { numbers, ..Self::new(1, false) }
    }

    /// It is sealed.
    pub fn of_integers(integers: Buffer<i64>) -> Self {
        // SAFETY: any bits are bytes.
        Self { bytes: unsafe { integers.cast() }, stored: Stored::Sealed(Kind::Int), ..Self::new(1, false) }
    }

    /// With more levels above its rows, from the outermost.
    pub fn under(mut self, levels: Vec<Buffer<usize>>) -> Self {
        self.levels.splice(..0, levels);
        self
    }

    /// Joins each run of rows that an edge vector gives into one row.
    pub fn merge_rows(&mut self, mut runs: Buffer<usize>) {
        runs.iter_mut().for_each(|edge| *edge = self.levels[0][*edge]);
        self.levels[0] = runs;
    }

    /// So many copies of a sealed column, end to end. None of its levels has more than one node.
    pub fn repeated(&self, count: usize) -> Self {
        let mut copies = self.copy();
        for edges in copies.levels.iter_mut().filter(|edges| edges.len() > 1) {
            let each = edges[1];
            edges.clear();
            edges.extend((0..count + 1).map(|copy| copy * each));
        }
        copies.bytes.resize(if count == 0 { 0 } else { self.bytes.len() }, 0);
        if !copies.bytes.is_empty() {
            copies.bytes.cycle(count * self.bytes.len());
        }
        Self { codes: Some(Buffer::filled(count, 0)), ..copies }
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        let words = self.levels.iter().map(Buffer::capacity).sum::<usize>() + self.numbers.capacity();
        let codes = self.codes.as_deref().map_or(0, size_of_val);
        self.bytes.capacity() + codes + words * size_of::<usize>()
    }

    pub fn of(field: &Field) -> Self {
        Self::new(field.rank(), field.holds == Type::Text)
    }

    pub fn reserve(&mut self, rows: usize, bytes: usize) {
        self.levels.iter_mut().for_each(|edges| edges.reserve(rows));
        if self.stored == (Stored::Open { is_text: true }) {
            self.bytes.reserve(bytes)
        } else {
            self.numbers.reserve(rows)
        }
    }

    /// How many nodes are finished at a depth below the root, where 0 is that of the rows.
    #[inline(always)]
    fn count(&self, depth: usize) -> usize {
        self.levels.get(depth).map_or(self.bytes.len() + self.numbers.len(), |edges| edges.len() - 1)
    }

    /// Ends a node, which takes the children added since the last one.
    #[inline(always)]
    pub fn close(&mut self, depth: usize) {
        let below = self.count(depth + 1);
        self.levels[depth].push(below);
    }

    /// Ends some nodes, which take the children up to these counts.
    #[inline(always)]
    pub fn close_all(&mut self, depth: usize, ends: impl ExactSizeIterator<Item = usize>) {
        self.levels[depth].extend(ends);
    }

    /// Gives each of the last so many children a node of its own.
    #[inline(always)]
    pub fn close_each(&mut self, depth: usize, count: usize) {
        let end = self.count(depth + 1) + 1;
        self.close_all(depth, end - count..end);
    }

    /// Adds parts of a text as rows of characters, until one is `None` or there is no room for it. Gives how many.
    #[inline(always)]
    pub fn push_texts(&mut self, text: &[u8], parts: impl ExactSizeIterator<Item = Option<Range<usize>>>) -> usize {
        let (edges, most) = (self.levels.last_mut().expect("text has rows"), parts.len());
        edges.reserve(most);
        let (ends, bytes, room) = (edges.spare(), self.bytes.as_mut_ptr(), self.bytes.capacity());
        let (mut len, mut count) = (self.bytes.len(), 0);
        for part in parts.take(most) {
            let Some(Range { start, end }) = part else { break };
            if start > end || end + STEP > text.len() || len + (end - start) + STEP > room {
                break;
            }
            // SAFETY: a step past the part's end is in the text and in the room, and there is room for the edge.
            unsafe {
                let (from, to) = (text.as_ptr().add(start), bytes.add(len));
                to.copy_from_nonoverlapping(from, STEP);
                if end - start > STEP {
                    to.copy_from_nonoverlapping(from, end - start);
                }
                len += end - start;
                ends.add(count).write(len);
            }
            count += 1;
        }
        // SAFETY: so many have been written.
        unsafe {
            edges.set_len(edges.len() + count);
            self.bytes.set_len(len);
        }
        count
    }

    /// Adds a row of characters, which is a part of a text. The rest only lets it be copied in fixed steps.
    #[inline(always)]
    pub fn push_text(&mut self, text: &[u8], part: Range<usize>) {
        let end = self.bytes.len() + part.len();
        match text.get(part.start..part.start + STEP) {
            Some(step) if part.len() <= STEP => self.bytes.extend_from_slice(step),
            _ => self.bytes.extend_from_slice(&text[part]),
        }
        // SAFETY: at least so many have been written.
        unsafe { self.bytes.set_len(end) };
        self.levels.last_mut().expect("text has rows").push(end);
    }

    /// Adds a number that a float holds exactly, and that is less than 2*53.
    #[inline(always)]
    pub fn push_small(&mut self, number: f64) {
        self.numbers.push(number);
    }

    #[inline]
    pub fn push_all_small(&mut self, numbers: &[f64]) {
        self.numbers.extend_from_slice(numbers);
    }

    pub fn push_number(&mut self, number: Scalar) {
        let float = number.float().expect("it is a number");
        match number {
            _ if float.abs() < EXACT => {}
            Scalar::Int(exact) => self.large.push((self.numbers.len(), exact)),
            _ => self.has_huge_floats = true,
        }
        self.numbers.push(float);
    }

    /// Drops all but so many rows, and any that is half written.
    pub fn truncate(&mut self, mut count: usize) {
        for edges in &mut self.levels {
            edges.resize(count + 1, 0);
            count = edges[count];
        }
        self.bytes.resize(count.min(self.bytes.len()), 0);
        self.numbers.resize(count.min(self.numbers.len()), 0.0);
        self.large.retain(|&(place, _)| place < count);
    }

    /// Stores the leaves as an array will. Nothing can be added after it.
    pub fn seal(&mut self) {
        let Stored::Open { is_text } = self.stored else { return };
        let (kind, bytes) = if is_text {
            decode_utf8(std::mem::take(&mut self.bytes), self.levels.last_mut().expect("text has rows"))
        } else {
            let mut numbers = std::mem::take(&mut self.numbers);
            let are_whole =
                |some: &[f64]| vectorised!(some.iter().fold(0, |any, x| any | u64::from(x.trunc() != *x))) == 0;
            let is_whole = !self.has_huge_floats && numbers.chunks(256).all(are_whole);
            if is_whole {
                self.large.iter().for_each(|&(place, _)| numbers[place] = 0.0);
                // SAFETY: each is a whole number below 2*53.
                vectorised!(
                    numbers.iter_mut().for_each(|x| *x = f64::from_bits(unsafe { x.to_int_unchecked::<i64>() } as u64))
                );
                self.large.drain(..).for_each(|(place, exact)| numbers[place] = f64::from_bits(exact as u64));
            }
            // SAFETY: any bits are bytes.
            (if is_whole { Kind::Int } else { Kind::Float }, unsafe { numbers.cast() })
        };
        (self.stored, self.bytes) = (Stored::Sealed(kind), bytes);
    }

    pub fn rows(&self) -> usize {
        match self.stored {
            Stored::Sealed(kind) if self.levels.is_empty() => self.bytes.len() / kind.width(),
            _ => self.count(0),
        }
    }

    pub fn copy(&self) -> Self {
        Self {
            levels: self.levels.iter().map(|edges| Buffer::from_slice(edges)).collect(),
            bytes: Buffer::from_slice(&self.bytes),
            numbers: Buffer::from_slice(&self.numbers),
            large: self.large.clone(),
            codes: None,
            ..*self
        }
    }

    pub fn into_array(mut self) -> Array {
        self.seal();
        let (Stored::Sealed(kind), rank) = (self.stored, self.levels.len() + 1) else { unreachable!("it is sealed") };
        let root = Vector::from_slice(&[0, self.rows()]);
        let levels = self.levels.into_iter().map(Buffer::into_vector);
        let array = Array::assemble(kind, rank, [root].into_iter().chain(levels).chain([self.bytes.into_vector()]));
        if self.large.is_empty() { array } else { with_exact_integers(&array, &self.large) }
    }
}

/// An array of floats, with large integers in the places where it has them rounded.
#[cold]
fn with_exact_integers(floats: &Array, large: &[(usize, i64)]) -> Array {
    fn copy(floats: &Array, [level, node]: [usize; 2], large: &mut &[(usize, i64)], out: &mut Builder) {
        if level < floats.rank() {
            floats.children(level, node).for_each(|child| copy(floats, [level + 1, child], large, out));
            return out.close(level, false);
        }
        out.push(match (*large, floats.leaf(node)) {
            ([(place, exact), rest @ ..], _) if *place == node => {
                *large = rest;
                Scalar::Int(*exact)
            }
            (_, Scalar::Float(x)) if is_small_whole(x) => Scalar::Int(x as i64),
            (_, other) => other,
        });
    }
    let mut out = Builder::new(floats.rank(), Kind::Int);
    copy(floats, [0, 0], &mut &large[..], &mut out);
    out.into_array()
}
