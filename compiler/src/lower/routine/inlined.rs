//! An error in an inlined function gets the same stack as if the function had been called.

use super::Lowering;
use crate::loops::ir::{Label, Stmt, Val};
use carrier_runtime::abi::{Entry, FAILED};

impl Lowering<'_> {
    /// Writes code whose errors come from an inlined call, if there is one.
    pub(super) fn within(&mut self, call: Option<usize>, write: impl FnOnce(&mut Self)) {
        let outer = (self.site_number, self.failure);
        if let Some(call) = call {
            (self.site_number, self.failure) = (self.site_number_within(Some(call)), self.unwinding(call, outer.1));
        }
        write(self);
        (self.site_number, self.failure) = outer;
    }

    /// How sites name the function of an inlined call, or without one this routine.
    fn site_number_within(&self, call: Option<usize>) -> u32 {
        let analysed = self.unit.analysed;
        let own = analysed.inference.instances[self.instance].routine;
        self.unit.site_number(call.map_or(own, |call| analysed.program.inlined_calls[call].callee))
    }

    /// Where to go with an error from within an inlined call, on the way to `failure`.
    fn unwinding(&mut self, call: usize, failure: Label) -> Label {
        *self.unwindings.entry((call, failure)).or_insert_with(|| self.emit.label())
    }

    /// A call has a higher number than the one that it is within, so each is written once.
    pub(super) fn add_unwindings(&mut self) {
        while let Some(((call, failure), label)) = self.unwindings.pop_last() {
            let call = self.unit.analysed.program.inlined_calls[call];
            self.site_number = self.site_number_within(call.within);
            let (site, next) =
                (self.site_address(call.mark), call.within.map_or(failure, |outer| self.unwinding(outer, failure)));
            self.place(label, true);
            self.call(Entry::Resume, &[site, Val::Int(FAILED as i64), Val::Int(0)]);
            self.push(Stmt::Goto(next));
        }
    }
}
