//! [`Pending`]: the rows of a piece of `⊂` or `⊆` that may go on in the next batch. They wait for it,
//! so that the program's own application sees each piece whole.

use crate::array::{Array, Builder};
use crate::language::error::Result;

pub struct Pending {
    rows: Builder,
    /// How many of the batch's rows belong to pieces that have ended. If none has, what waits goes on waiting.
    pub ended: Option<usize>,
    /// The last mark of the batch before.
    last: usize,
}

impl Pending {
    pub fn new(like: &Array) -> Self {
        Self { rows: Builder::like(like.rank(), like), ended: None, last: 0 }
    }

    /// Finds the last of the marks that does not continue a piece.
    pub fn find_end(&mut self, marks: &Array, cuts: bool) -> Result<()> {
        let mark = |at| match marks.leaf(at) {
            leaf if cuts => leaf.boolean().map(usize::from),
            leaf => leaf.count("the left argument of ⊆"),
        };
        self.ended = None;
        for at in (0..marks.leaf_count()).rev() {
            let (own, before) = (mark(at)?, at.checked_sub(1).map_or(Ok(self.last), mark)?);
            self.ended = match own {
                0 if !cuts => Some(at + 1),
                _ => (own > if cuts { 0 } else { before }).then_some(at),
            };
            if self.ended.is_some() {
                break;
            }
        }
        self.last = marks.leaf_count().checked_sub(1).map_or(Ok(self.last), mark)?;
        Ok(())
    }

    /// Gives the rows of the pieces that have ended, and keeps the others.
    pub fn pass(&mut self, rows: &Array) -> Array {
        let (mut other, ended) = (Builder::like(rows.rank(), rows), self.ended.unwrap_or(0));
        if self.ended.is_some() {
            self.rows.copy(rows, 1, 0..ended);
            std::mem::swap(&mut self.rows, &mut other);
        }
        self.rows.copy(rows, 1, ended..rows.count(1));
        other.finish_as_it_is()
    }
}
