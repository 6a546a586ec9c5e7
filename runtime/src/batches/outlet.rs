//! [`Outlet`]: prints or writes an array a batch of rows at a time, just as it would print whole.
//!
//! Columns of numbers are aligned by their widest, so rows wait for as long as they are all numbers
//! and of one length.

use crate::array::{Array, Builder};
use crate::formats::print::{Printed, has_only_numbers, print_with};
use crate::language::error::Result;
use crate::system::write::Output;

pub struct Outlet {
    output: Output,
    printed: Printed,
    rank: usize,
    /// Present while the columns may yet be aligned.
    waiting: Option<Builder>,
    /// The length of the last axis in all the rows that wait.
    width: Option<usize>,
}

impl Outlet {
    pub fn new(output: Output, rank: usize) -> Self {
        let waiting = (rank > 1).then(|| Builder::new(rank, crate::language::scalar::Kind::Bool));
        Self { output, printed: Printed::default(), rank, waiting, width: None }
    }

    fn may_be_aligned(&mut self, rows: &Array) -> bool {
        let lengths = rows.edges(self.rank - 1).windows(2).map(|edge| edge[1] - edge[0]);
        let is_even = lengths.into_iter().all(|len| len > 0 && *self.width.get_or_insert(len) == len);
        is_even && has_only_numbers(rows)
    }

    pub fn pour(&mut self, rows: &Array) -> Result<()> {
        if let Some(mut waiting) = self.waiting.take() {
            if self.may_be_aligned(rows) {
                waiting.copy(rows, 1, 0..rows.count(1));
                self.waiting = Some(waiting);
                return Ok(());
            }
            self.pour(&waiting.finish_as_it_is())?;
        }
        self.printed.go_on(rows, self.output.digits, &mut |bytes| self.output.write(bytes))?;
        self.output.end_batch()
    }

    /// Gives the number of bytes.
    pub fn finish(mut self) -> Result<usize> {
        match self.waiting {
            Some(waiting) => print_with(self.output.digits, &waiting.finish_as_it_is().into(), &mut |bytes| {
                self.output.write(bytes)
            })?,
            None if self.rank == 1 => self.output.write(b"\n")?,
            None => {}
        }
        self.output.finish()
    }
}
