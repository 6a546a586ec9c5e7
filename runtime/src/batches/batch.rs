//! [`Batch`]: the columns of some rows, and [`Batches`], which is whatever gives them in turn.

use crate::array::Array;
use crate::formats::records::{Column, append};
use crate::heap::Buffer;
use crate::language::error::Result;

#[derive(Default)]
pub struct Batch {
    /// Each is in pieces, of which there are several if short files have been joined.
    columns: Vec<Vec<Column>>,
    /// The [`Column::codes`] of the columns that have been taken.
    codes: Vec<(usize, Buffer<u32>)>,
}

fn joined(mut pieces: Vec<Column>) -> Array {
    if pieces.len() == 1 {
        return pieces.remove(0).into_array();
    }
    let mut whole = Vec::new();
    pieces.into_iter().for_each(|piece| append(&mut whole, [piece.into_array()]));
    whole.pop().expect("a column is taken once").finish_as_it_is()
}

impl Batch {
    /// Appends a piece to each column.
    pub fn add(&mut self, pieces: Vec<Column>) {
        self.columns.resize_with(pieces.len(), Vec::new);
        self.columns.iter_mut().zip(pieces).for_each(|(column, piece)| column.push(piece));
    }

    /// A copy of the first column.
    pub fn peek(&self) -> Array {
        joined(self.columns[0].iter().map(Column::copy).collect())
    }

    pub fn take(&mut self, column: usize) -> Array {
        if let [piece] = &mut self.columns[column][..] {
            self.codes.extend(piece.codes.take().map(|codes| (column, codes)));
        }
        joined(std::mem::take(&mut self.columns[column]))
    }

    pub fn codes(&self, column: usize) -> Option<&[u32]> {
        self.codes.iter().find(|(own, _)| *own == column).map(|(_, codes)| &**codes)
    }

    pub fn into_arrays(self) -> impl Iterator<Item = Array> {
        self.columns.into_iter().map(joined)
    }
}

pub trait Batches {
    /// There is always a first, and only the last may have no rows.
    fn next_batch(&mut self) -> Result<Option<Batch>>;

    /// Whether it has given its last batch.
    fn is_used_up(&self) -> bool;

    /// Each batch will search an array of so many bytes, and must be long enough to repay that.
    fn heed(&mut self, searched_bytes: usize);

    /// Whether it reads only regular files, which have an end.
    fn is_regular(&self) -> bool;
}
