//! How a procedure gives back its state. A scalar goes through a global slot of its own, which the caller reads at
//! once. An array is changed in a copy. The variable itself stays as it is, in case the region gives up.

use super::homes::store_of;
use crate::flow::Variable;
use crate::infer::InstanceId;
use crate::loops::ir::{Address, Val};
use crate::lower::Global;
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::{Atom, Cx, Declined, List, Res};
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

/// The input for an array that a function changes: a copy, unless its caller has one.
pub fn lend(cx: &mut Cx, callee: InstanceId, variable: Variable, array: List) -> Res<List> {
    let (fusion, own) = (&cx.unit.fusion, array.kind(cx)?);
    let kind = fusion.kind_of_state(callee, variable).ok_or(Declined)?;
    let is_lent = cx.procedures.last().is_some_and(|&caller| fusion.state(caller).contains(&variable));
    let array = match is_lent {
        true if own == kind && store_of(&array).is_some() => array,
        false if own == kind || (own, kind) == (Kind::Bool, Kind::Int) => array.copied(cx, kind)?,
        _ => return Err(Declined),
    };
    cx.changed_arrays.insert(variable, array.clone());
    Ok(array)
}
