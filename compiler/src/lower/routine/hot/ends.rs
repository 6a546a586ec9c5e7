//! A vector that is a stack or a list of results in a hot loop: `V,←X` and `V←¯1↓V`. Its end moves within its own
//! block. When that is full, the ordinary code gives it a larger one.

use super::pieces::Source;
use super::{Copier, State};
use crate::flow::{NodeId, Op, Variable};
use crate::loops::ir::{Address, Cond, Label, Val};
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::{Cx, Declined, Form};
use crate::lower::region::Staged;
use carrier_runtime::abi::{Head, Header, OVERHEAD};
use carrier_runtime::language::scalar::Slot;
use std::mem::offset_of;

impl Copier<'_, '_> {
    pub(super) fn move_an_end(&mut self, id: NodeId, variable: Variable, state: &State, leave: Label) -> Option<()> {
        let (planner, body) = (self.lowering.planner, self.lowering.body);
        let Op::Apply { left: Some(left), right, .. } = planner.routine.nodes[id].op else { return None };
        let appends = planner.appends_to(id).is_some();
        let (vector, scalar) = if appends { (left, right) } else { (right, left) };
        let inputs = [
            (Source::Array(variable), body.value(vector)),
            (Source::Scalar(self.scalar(scalar, state)?), body.value(scalar)),
        ];
        let (slot, count) = (self.lowering.variables[&variable], self.views.get(&variable)?.count);
        let change = |cx: &mut Cx, inputs: Vec<Staged>| {
            let (vector, scalar) = (inputs[0].lazy.clone().list()?, inputs[1].lazy.clone().atom()?);
            let (kind, Form::Indexed { len, run: Some(run), .. }) = (vector.kind(cx)?, vector.form) else {
                return Err(Declined);
            };
            let leaf = appends.then(|| cx.fitted(scalar, kind)).transpose()?;
            let more = if appends { Val::Int(1) } else { scalar.val };
            let new_len = cx.add(len, more);
            resize(cx, slot, new_len, cell(kind).width());
            let place = Address::element(cell(kind), run.address(cx), len);
            leaf.inspect(|leaf| cx.store(place, leaf.val));
            cx.set(count, new_len);
            Ok(Vec::new())
        };
        self.in_versions(&inputs, leave, &change).map(drop)
    }
}

/// Gives the vector in a slot another length. It gives up unless the vector has a block of its own, with room for that.
fn resize(cx: &mut Cx, slot: Val, len: Val, width: i64) {
    let header = cx.load(Address::word(slot, Slot::PAYLOAD));
    let [root, leaves] = [0, 1].map(|level| cx.load(Address::word(header, Header::level_offset(level))));
    let (holders, block) = (
        cx.load(Address::word(root, offset_of!(Head, holders))),
        cx.load(Address::word(leaves, offset_of!(Head, block))),
    );
    cx.give_up_unless_equal(holders, Val::Int(1));
    let (bytes, room) = (cx.mul(len, Val::Int(width)), cx.sub(block, Val::size(OVERHEAD)));
    for (less, more) in [(len, Val::Int(0)), (room, bytes)] {
        let is_unfit = cx.compare(Cond::Lt, less, more);
        cx.give_up_if(is_unfit);
    }
    cx.store(Address::word(leaves, offset_of!(Head, bytes)), bytes);
    cx.store(Address::word(root, size_of::<Head>() + size_of::<usize>()), len);
}
