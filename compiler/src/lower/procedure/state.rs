//! How a procedure gives back the scalars of its state. Each goes through a global slot of its own, which the caller
//! reads at once. The variable itself stays as it is, in case the region gives up.

use crate::flow::Variable;
use crate::loops::ir::{Address, Val};
use crate::lower::Global;
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::{Atom, Cx};
use crate::lower::region::tag_of;
use carrier_runtime::language::scalar::{Kind, Slot};

pub fn leave(cx: &mut Cx, variable: Variable, value: Atom) {
    let (slot, value) = (cx.unit.global(Global::State(variable)), cx.finite(value));
    cx.store(Address::word(slot, 0), Val::Int(tag_of(value.kind) as i64));
    cx.store(Address::field(cell(value.kind.max(Kind::Int)), slot, Slot::PAYLOAD), value.val);
}

/// Gives up if it is of another kind.
pub fn fetch(cx: &mut Cx, variable: Variable, kind: Kind) -> Atom {
    let slot = cx.unit.global(Global::State(variable));
    let tag = cx.load(Address::word(slot, 0));
    cx.give_up_unless_equal(tag, Val::Int(tag_of(kind) as i64));
    Atom::new(kind, cx.load(Address::field(cell(kind), slot, Slot::PAYLOAD)))
}
