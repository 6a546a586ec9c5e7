//! A short vector of known length in a hot loop. A new value goes over the old one, leaf by leaf,
//! so the loop needs no memory.

use super::pieces::{as_atom, widest};
use super::{Copier, Held};
use crate::flow::{BlockId, Variable};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cond, Label, Stmt, Val};
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::{Atom, Cx, Lazy, Res};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::scalar::tag;

/// A scalar, or the leaves of a vector of `len`.
pub(super) fn leaves(cx: &mut Cx, value: Lazy, len: Option<usize>) -> Res<Vec<Atom>> {
    match (&value, len) {
        (Lazy::List(list), Some(len)) => list.exactly(cx, len),
        _ => Ok(vec![value.atom()?]),
    }
}

impl Copier<'_, '_> {
    /// Gives each vector that is assigned before it is read, from a block on, leaves to write over.
    pub(super) fn make_scratch_vectors(&mut self, at: BlockId, refused: Label) {
        let planner = self.lowering.planner;
        for (&variable, view) in &self.views {
            let is_scratch = self.plan.arrays[&variable].is_changed && !planner.is_live_into(at, variable);
            let (Some(len), Some(widest), true) = (planner.few_leaves(variable), view.choices.last(), is_scratch)
            else {
                continue;
            };
            let (slot, cx) = (self.lowering.variables[&variable], &mut self.lowering.cx(refused));
            let held = cx.load(Address::word(slot, 0));
            let has_none = cx.compare(Cond::Ne, held, Val::Int(tag::ARRAY as i64));
            cx.when(has_none, false, |cx| cx.attempt(Entry::Scratch, &[slot, widest.stamp(), Val::size(len)]));
        }
    }

    /// Goes to `leave` unless the variable can hold these leaves as it is, and gives the stores.
    pub(super) fn overwriting(&mut self, variable: Variable, leaves: &[Held], leave: Label) -> Option<Vec<Stmt>> {
        let (view, cx) = (self.views.get(&variable)?, &mut self.lowering.cx(leave));
        let kind = view.choices.last()?.kind;
        let (held, count, data) = (cx.get(view.kind), cx.get(view.count), cx.get(view.levels[0]));
        cx.give_up_unless_equal(held, Val::Int(kind as i64));
        cx.give_up_unless_equal(count, Val::size(leaves.len()));
        let mut fitted = |held: &Held| {
            let atom =
                Some(as_atom(cx, *held, widest(kind), leave)).filter(|atom| widest(atom.kind) == widest(kind))?;
            cx.fitted(atom, kind).ok()
        };
        let atoms: Vec<Atom> = leaves.iter().map(&mut fitted).collect::<Option<_>>()?;
        let place = |number: usize| Address::element(cell(kind), data, Val::size(number));
        Some(cx.capture(|cx| atoms.iter().enumerate().for_each(|(number, atom)| cx.store(place(number), atom.val))).0)
    }
}
