//! `⎕SPLIT`. The entry point is [`split`].
//!
//! Narrow text with one narrow separator is closed up over it block by block, in parts whose
//! places a count has fixed. Anything else goes row by row.

use super::blocks::{Pieces, scan};
use super::parts::for_each_pair;
use super::text::{to_str, to_string};
use crate::array::{Array, Cells, PairedCells};
use crate::fail;
use crate::heap::{Buffer, Vector};
use crate::language::error::Result;
use crate::language::scalar::Kind;
use crate::process::threads;
use std::ops::Range;

/// Fewer characters are not worth a thread.
const SMALLEST_PART: usize = 1 << 20;

pub fn split(both: &PairedCells) -> Result<Array> {
    let are_narrow = [both.left, both.right].iter().all(|side| side.array.kind() == Kind::Narrow);
    let is_one_for_all = both.left.count() == 1 && both.pairs.count() == both.right.count();
    if are_narrow
        && is_one_for_all
        && let [separator] = *both.left.array.leaves::<u8>()
    {
        return Ok(at_byte(separator, both.right));
    }
    let prepare = |separators: Cells, row| match to_string(separators, row, "a separator")? {
        separator if separator.is_empty() => fail!(Domain, "the separator of ⎕SPLIT is empty"),
        separator => Ok(memchr::memmem::Finder::new(&separator).into_owned()),
    };
    for_each_pair(both, (3, Kind::Narrow), prepare, |finder, texts, row, out| {
        let (text, mut start) = (to_str(texts, row, "the argument of ⎕SPLIT")?, 0);
        for end in finder.find_iter(text.as_bytes()).chain([text.len()]) {
            out.push_str(&text[start..end]);
            out.close(2, true);
            start = end + finder.needle().len();
        }
        out.close(1, true);
        Ok(())
    })
}

/// Some rows, with the room for all that they give.
struct Part<'a> {
    /// The rows' offsets in the text.
    edges: &'a [usize],
    rows: &'a mut [usize],
    pieces: &'a mut [usize],
    leaves: &'a mut [u8],
    /// How many pieces and leaves come before its own.
    before: (usize, usize),
}

impl Part<'_> {
    fn fill(self, separator: u8, text: &[u8]) {
        scan(
            #[inline(always)]
            |scanner| {
                let mut pieces = Pieces::new(self.pieces, self.leaves, self.before.1);
                for (edge, row) in self.edges.windows(2).zip(self.rows) {
                    pieces.add(scanner, separator, text, edge[0]..edge[1]);
                    *row = self.before.0 + pieces.count;
                }
            },
        )
    }
}

fn at_byte(separator: u8, rows: Cells) -> Array {
    let (edges, text, row_count) = (rows.array.edges(rows.level), rows.array.leaves::<u8>(), rows.count());
    let count = (text.len() / SMALLEST_PART).clamp(1, threads::available());
    let measure = |number: usize| {
        let rows = number * row_count / count..(number + 1) * row_count / count;
        let own = &text[edges[rows.start]..edges[rows.end]];
        let separators = memchr::memchr_iter(separator, own).count();
        (rows.len() + separators, own.len() - separators, rows)
    };
    let sizes: Vec<(usize, usize, Range<usize>)> = (0..count).map(measure).collect();
    let mut row_ends = Buffer::filled(row_count + 1, 0);
    let mut piece_ends = Buffer::filled(1 + sizes.iter().map(|size| size.0).sum::<usize>(), 0);
    let mut all_leaves = Buffer::filled(sizes.iter().map(|size| size.1).sum(), 0);
    let (mut ends, mut pieces, mut leaves) = (&mut row_ends[1..], &mut piece_ends[1..], &mut all_leaves[..]);
    let mut so_far = (0, 0);
    let parts = sizes.iter().map(|(piece_count, leaf_count, rows)| {
        let before = so_far;
        so_far = (before.0 + piece_count, before.1 + leaf_count);
        Part {
            edges: &edges[rows.start..=rows.end],
            rows: ends.split_off_mut(..rows.len()).expect("there is room"),
            pieces: pieces.split_off_mut(..*piece_count).expect("there is room"),
            leaves: leaves.split_off_mut(..*leaf_count).expect("there is room"),
            before,
        }
    });
    threads::each(count > 1, parts, |part| part.fill(separator, text));
    let root = Vector::from_slice(&[0, row_count]);
    Array::assemble(Kind::Narrow, 3, [root, row_ends.into_vector(), piece_ends.into_vector(), all_leaves.into_vector()])
}
