//! Reading and writing many rows of text on all cores. The entry point is [`in_parts`].

use crate::array::{Array, Builder, Cells, PairedCells};
use crate::language::error::Result;
use crate::language::scalar::Kind;
use crate::process::threads;
use std::ops::Range;

/// Fewer leaves than this are not worth a thread.
const SMALLEST_PART: usize = 1 << 17;
/// Spelling one takes as long as reading so many characters.
const COST_OF_A_NUMBER: usize = 32;
/// Rows differ in their cost, so there are more parts than threads.
const PARTS_FOR_EACH: usize = 4;

/// What `make` gives for up to so many ranges of the cells, in their order.
pub fn each_part<T: Send>(cells: Cells, most: usize, make: impl Fn(Cells, Range<usize>) -> T + Sync) -> Vec<T> {
    let (rows, threads) = (cells.count(), threads::available());
    let count = most.min(PARTS_FOR_EACH * threads).min(rows);
    if threads == 1 || count <= 1 {
        return vec![make(cells, 0..rows)];
    }
    let (view, level, mut parts) = (cells.array.view(), cells.level, Vec::from_iter((0..count).map(|_| None)));
    threads::each(true, parts.iter_mut().enumerate(), |(number, part)| {
        let some = number * rows / count..(number + 1) * rows / count;
        *part = Some(view.read(|array| make(Cells { array, level }, some)));
    });
    parts.into_iter().map(|part| part.expect("each part is done")).collect()
}

/// An array whose major cells `fill` adds for ranges of the cells.
/// The error is that of the first range that has one.
pub fn in_parts(
    cells: Cells,
    (rank, kind): (usize, Kind),
    fill: impl Fn(Cells, Range<usize>, &mut Builder) -> Result<()> + Sync,
) -> Result<Array> {
    let cost = if cells.rank() == 0 { COST_OF_A_NUMBER } else { 1 };
    let mut parts = each_part(cells, cells.array.leaf_count() * cost / SMALLEST_PART, |cells, some| {
        let mut out = Builder::new(rank, kind);
        fill(cells, some, &mut out).map(|()| out)
    })
    .into_iter();
    let mut whole = parts.next().expect("there is a part")?;
    for part in parts {
        let part = part?.finish(kind.is_text());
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

/// The same for pairs, whose left cells `prepare` turns into what `add` works with. One left cell for
/// all is prepared once in each part.
pub fn for_each_pair<T>(
    both: &PairedCells,
    (rank, kind): (usize, Kind),
    prepare: impl Fn(Cells, usize) -> Result<T> + Sync,
    add: impl Fn(&mut T, Cells, usize, &mut Builder) -> Result<()> + Sync,
) -> Result<Array> {
    if both.left.count() == 1 && both.pairs.count() == both.right.count() {
        let (left, level) = (both.left.array.view(), both.left.level);
        // Its fault is no row's, and shows even without a row.
        prepare(both.left, 0)?;
        return in_parts(both.right, (rank, kind), |cells, mut range, out| {
            left.read(|array| {
                let mut tool = prepare(Cells { array, level }, 0)?;
                out.reserve(1, range.len());
                range.try_for_each(|cell| add(&mut tool, cells, cell, out).map_err(|error| error.in_cell(cell)))
            })
        });
    }
    let (mut out, mut last) = (Builder::new(rank, kind), None);
    both.pairs.each(|i, j| {
        let tool = match last.take() {
            Some((before, tool)) if before == i => tool,
            _ => prepare(both.left, i)?,
        };
        add(&mut last.insert((i, tool)).1, both.right, j, &mut out)
    })?;
    Ok(out.finish(kind.is_text()))
}
