//! Reading and writing many rows of text on all cores. The entry point is [`in_parts`].

use crate::array::{Array, Builder, Cells};
use crate::language::error::Result;
use crate::language::scalar::Kind;
use crate::process::threads;
use std::ops::Range;

/// Fewer leaves than this are not worth a thread.
const SMALLEST_PART: usize = 1 << 17;
/// Rows differ in their cost, so there are more parts than threads.
const PARTS_FOR_EACH: usize = 4;

struct Crossing<T>(T);

impl<T: Copy> Crossing<T> {
    fn get(&self) -> T {
        self.0
    }
}

// SAFETY: the threads only read the cells, and take no hold of a vector. A builder is made of
// buffers, which any thread may free.
unsafe impl<T> Send for Crossing<T> {}
// SAFETY: as above.
unsafe impl<T> Sync for Crossing<T> {}

/// An array whose major cells `fill` adds for ranges of the cells. It may clone no array or vector.
/// The error is that of the first range that has one.
pub fn in_parts(
    cells: Cells,
    (rank, kind): (usize, Kind),
    fill: impl Fn(Cells, Range<usize>, &mut Builder) -> Result<()> + Sync,
) -> Result<Array> {
    let (rows, threads, mut whole) = (cells.count(), threads::available(), Builder::new(rank, kind));
    let count = (cells.array.leaf_count() / SMALLEST_PART).min(PARTS_FOR_EACH * threads).min(rows);
    if threads == 1 || count <= 1 {
        return fill(cells, 0..rows, &mut whole).map(|()| whole.finish(kind.is_text()));
    }
    let (cells, mut parts) = (&Crossing(cells), Vec::from_iter((0..count).map(|_| Crossing(None))));
    threads::each(true, parts.iter_mut().enumerate(), |(number, part)| {
        let mut out = Builder::new(rank, kind);
        part.0 = Some(fill(cells.get(), number * rows / count..(number + 1) * rows / count, &mut out).map(|()| out));
    });
    for part in parts {
        let part = part.0.expect("each part is done")?.finish(kind.is_text());
        whole.copy(&part, 1, 0..part.count(1));
    }
    Ok(whole.finish(kind.is_text()))
}

/// The same, with an error blamed on its cell.
pub fn for_each_cell(
    cells: Cells,
    shape: (usize, Kind),
    add: impl Fn(Cells, usize, &mut Builder) -> Result<()> + Sync,
) -> Result<Array> {
    in_parts(cells, shape, |cells, mut range, out| {
        out.reserve(1, range.len());
        range.try_for_each(|cell| add(cells, cell, out).map_err(|error| error.in_cell(cell)))
    })
}
