//! [`View`]: an array as any thread may read it.
//!
//! Holders are counted without atomics, so an [`Array`] stays on its thread. A view is only slices.
//! From them each reader gets an array of its own, over the same data.

use super::Array;
use crate::heap::{Aliases, Vector};
use crate::language::scalar::Kind;

pub struct View<'a> {
    kind: Kind,
    implicit: usize,
    levels: Vec<&'a [u8]>,
    marks: Vec<&'a [u8]>,
}

impl Array {
    /// Packs it first.
    pub fn view(&self) -> View<'_> {
        self.pack();
        let [levels, marks] = [self.levels(), &self.header().marks].map(|all| all.iter().map(Vector::slice).collect());
        View { kind: self.kind(), implicit: self.implicit(), levels, marks }
    }
}

impl View<'_> {
    /// The process ends if `work` stores the array, or a vector of it, where that outlives the call.
    pub fn read<T: Send>(&self, work: impl FnOnce(&Array) -> T) -> T {
        let mut aliases = Aliases::default();
        // SAFETY: the view borrows these vectors, and the aliases are dropped before it is.
        let mut alias = |data: &&[u8]| unsafe { aliases.of(data) };
        let mut array = Array::assemble(self.kind, self.levels.len() - 1, self.levels.iter().map(&mut alias));
        array.parts().0.marks = self.marks.iter().map(alias).collect();
        let array = array.with_implicit(self.implicit);
        work(&array)
    }
}
