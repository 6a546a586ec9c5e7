//! The steps of `F⌺S`: a border of fills, and then the windows on two axes. The left argument of
//! each is S, which the compiler has checked: one or two odd sizes.

use crate::array::{Array, Builder, PairedCells};
use crate::fail;
use crate::language::error::{Result, counted};

fn sizes(both: &PairedCells, cell: usize) -> Result<Vec<usize>> {
    both.left.items(cell).map(|at| both.left.array.leaf(at).count("a size of ⌺")).collect()
}

/// Adds fills in the shape of a node that is no leaf.
fn blank(out: &mut Builder, array: &Array, level: usize, node: usize) {
    let (here, children) = (out.rank() + level - array.rank(), array.children(level, node));
    if level + 1 == array.rank() {
        out.fill(here + 1, array.is_text(level, node), children.len());
    } else {
        children.for_each(|child| blank(out, array, level + 1, child));
    }
    out.close(here, array.is_text(level, node));
}

/// Adds a node with `margins[0]` more children at each end, whose children have the next margin.
/// Each new child has the shape of its neighbour. With `is_blank`, all the leaves are fills.
fn surround(out: &mut Builder, array: &Array, (level, node): (usize, usize), margins: &[usize], is_blank: bool) {
    let (children, here) = (array.children(level, node), out.rank() + level - array.rank());
    let (margin, inner, is_text) = (margins[0], &margins[1..], array.is_text(level, node));
    let fills = |out: &mut Builder, like: usize, count: usize| match inner {
        _ if children.is_empty() || level + 1 == array.rank() => out.fill(here + 1, is_text, count),
        [] => (0..count).for_each(|_| blank(out, array, level + 1, like)),
        _ => (0..count).for_each(|_| surround(out, array, (level + 1, like), inner, true)),
    };
    fills(out, children.start, margin);
    match inner {
        _ if is_blank && level + 1 == array.rank() => fills(out, children.start, children.len()),
        _ if is_blank => children.clone().for_each(|child| fills(out, child, 1)),
        [] => out.copy(array, level + 1, children.clone()),
        _ => children.clone().for_each(|child| surround(out, array, (level + 1, child), inner, false)),
    }
    fills(out, children.end.saturating_sub(1), margin);
    out.close(here, is_text);
}

/// Half a window of fills around the first axes.
pub fn border(both: &PairedCells) -> Result<Array> {
    let right = both.right;
    let mut out = Builder::like(right.rank() + 1, right.array);
    both.pairs.each(|i, j| {
        let margins: Vec<usize> = sizes(both, i)?.iter().map(|size| size / 2).collect();
        if margins.len() > right.rank() {
            fail!(Rank, "⌺ with two sizes takes an array of rank 2 or more");
        }
        if margins.len() == 2 {
            let mut widths = right.items(j).map(|row| right.below().items(row).len());
            if let Some(first) = widths.next()
                && let Some(other) = widths.find(|&other| other != first)
            {
                let first = counted(first, "item");
                fail!(Length, "⌺ with two sizes takes rows of one length, but one has {first} and another {other}");
            }
        }
        surround(&mut out, right.array, (right.level, j), &margins, false);
        Ok(())
    })?;
    Ok(out.finish(right.array.is_text(0, 0)))
}

/// The window at each place of the first two axes of what [`border`] gives.
pub fn tiles(both: &PairedCells) -> Result<Array> {
    let (right, rows) = (both.right, both.right.below());
    let mut out = Builder::like(right.rank() + 3, right.array);
    both.pairs.each(|i, j| {
        let (sizes, all, is_text) = (sizes(both, i)?, right.items(j), right.is_text(j));
        let (height, width) = (sizes[0], sizes[1]);
        for top in all.start..(all.end + 1).saturating_sub(height) {
            for offset in 0..(rows.items(top).len() + 1).saturating_sub(width) {
                for row in top..top + height {
                    let start = rows.items(row).start + offset;
                    out.copy(right.array, rows.level + 1, start..start + width);
                    out.close(4, is_text);
                }
                out.close(3, is_text);
            }
            out.close(2, is_text);
        }
        out.close(1, is_text);
        Ok(())
    })?;
    Ok(out.finish(right.array.is_text(0, 0)))
}
