//! [`Cells`] and [`PairedCells`]: all the base arguments of an application, as a kernel takes them.

use super::pairs::Pairs;
use super::{Array, Builder};
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar};
use std::ops::Range;

/// The base arguments of one side: the nodes at one level of a packed array.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub array: &'a Array,
    pub level: usize,
}

impl<'a> Cells<'a> {
    pub fn count(self) -> usize {
        self.array.count(self.level)
    }

    pub fn rank(self) -> usize {
        self.array.rank() - self.level
    }

    /// The items of one base argument, as nodes of the next level.
    #[inline]
    pub fn items(self, cell: usize) -> Range<usize> {
        self.array.children(self.level, cell)
    }

    /// The items of each base argument.
    #[inline]
    pub fn rows(self) -> impl ExactSizeIterator<Item = Range<usize>> + 'a {
        self.array.edges(self.level).windows(2).map(|edge| edge[0]..edge[1])
    }

    /// The items of all the base arguments, as cells of their own.
    pub fn below(self) -> Self {
        Self { array: self.array, level: self.level + 1 }
    }

    #[inline]
    pub fn is_text(self, cell: usize) -> bool {
        self.array.is_text(self.level, cell)
    }

    /// Visits each cell, and blames an error on the cell that raised it.
    #[inline]
    pub fn each(self, mut visit: impl FnMut(usize) -> Result<()>) -> Result<()> {
        (0..self.count()).try_for_each(|cell| visit(cell).map_err(|error| error.in_cell(cell)))
    }

    /// One scalar for each cell. `kind` is a guess at the result's.
    pub fn map(self, kind: Kind, mut function: impl FnMut(usize) -> Result<Scalar>) -> Result<Array> {
        let mut out = Builder::new(1, kind);
        out.reserve(1, self.count());
        self.each(|cell| function(cell).map(|scalar| out.push(scalar)))?;
        Ok(out.finish(kind.is_text()))
    }
}

pub struct PairedCells<'a> {
    pub left: Cells<'a>,
    pub right: Cells<'a>,
    pub(crate) pairs: &'a Pairs,
}

impl PairedCells<'_> {
    /// One scalar for each pair. `kind` is a guess at the result's.
    pub fn map(&self, kind: Kind, mut function: impl FnMut(usize, usize) -> Result<Scalar>) -> Result<Array> {
        let mut out = Builder::new(1, kind);
        out.reserve(1, self.pairs.count());
        self.pairs.each(|i, j| function(i, j).map(|scalar| out.push(scalar)))?;
        Ok(out.finish(false))
    }

    /// One row of numbers for each pair.
    pub fn rows(&self, mut function: impl FnMut(usize, usize, &mut Builder) -> Result<()>) -> Result<Array> {
        let mut out = Builder::new(2, Kind::Int);
        self.pairs.each(|i, j| function(i, j, &mut out).map(|()| out.close(1, false)))?;
        Ok(out.finish(false))
    }
}
