//! Indexed assignment. One scalar into an array that has one holder is stored in line.

use super::Lowering;
use crate::fact::Kinds;
use crate::flow::{self, NodeId, Op, Operand};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Label, Stmt, Val};
use crate::lower::lazy::Res;
use crate::lower::lazy::amend::{is_shared, one_leaf};
use crate::lower::lazy::store::{Store, stamp};
use crate::lower::region::{Expected, Input, guard};
use carrier_runtime::abi::{Entry, Fault, Header, Layout};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::{Kind, Slot, tag};
use std::mem::offset_of;
use std::rc::Rc;

impl Lowering<'_> {
    pub(super) fn amend(&mut self, id: NodeId) {
        let Op::Amend { variable, ref subscripts, with, value, .. } = self.routine.nodes[id].op else {
            unreachable!("it is an indexed assignment")
        };
        let slot = self.variables[&variable];
        self.require_value(id, Input::Slot(slot), Fault::UnsetName);
        let (done, array, new) = (self.label(), self.body.value(id), self.body.value(value));
        let scalars: Option<Vec<NodeId>> =
            self.planner.stores_one_leaf(id).then(|| subscripts.iter().flatten().copied().chain([value]).collect());
        if let Some(scalars) = &scalars {
            let kinds = array.kinds.list();
            // An array of integers starts as booleans if it can.
            let kinds = kinds.iter().copied().chain(kinds.contains(&Kind::Int).then_some(Kind::Bool));
            let pairs = kinds.flat_map(|kind| {
                new.kinds
                    .list()
                    .into_iter()
                    .map(move |leaf| (kind, if kind == Kind::Bool && leaf == Kind::Int { kind } else { leaf }))
            });
            for (kind, leaf) in pairs.filter(|&(kind, leaf)| kind.join(leaf) == kind).take(4) {
                let next = self.label();
                let (code, stored) = self.capture(|this| {
                    this.store_leaf(slot, [kind, leaf], scalars, with.and_then(Operand::primitive), next)
                });
                if stored.is_ok() {
                    self.extend(code);
                    self.push(Stmt::Goto(done));
                    self.place(next, false);
                }
            }
        }
        let (site, new, pointers) =
            (self.site_address(self.routine.nodes[id].mark), self.address(value, 0), self.subscripts(subscripts));
        let count = Val::size(subscripts.len());
        match with {
            Some(function) => {
                let application = self.application(id, &flow::Form::Plain(function), true, [false; 2]);
                let code = self.operand_address(id, 0, &function);
                self.attempt(Entry::Modify, &[application, slot, new, pointers, count, code]);
            }
            None => self.attempt(Entry::Amend, &[site, slot, new, pointers, count]),
        }
        if scalars.is_some() {
            self.place(done, false);
        }
    }

    /// `scalars` are the subscripts, and then the new leaf.
    fn store_leaf(
        &mut self,
        slot: Val,
        [kind, leaf]: [Kind; 2],
        scalars: &[NodeId],
        modifier: Option<Primitive>,
        otherwise: Label,
    ) -> Res<()> {
        let rank = Rank::simple(scalars.len() - 1);
        let inputs: Vec<Input> = scalars.iter().map(|&id| self.input(id)).collect();
        let scalar = |kind| Expected::scalar(kind, Kinds::ANY);
        let expected: Vec<Expected> = vec![Kind::Int; rank.axes].into_iter().chain([leaf]).map(scalar).collect();
        let mut cx = self.cx(otherwise);
        let (tag, header) = (cx.load(Address::word(slot, 0)), cx.load(Address::word(slot, Slot::PAYLOAD)));
        cx.goto_if_not_equal(tag, Val::Int(tag::ARRAY as i64), otherwise);
        let have = cx.load(Address::word(header, offset_of!(Header, stamp)));
        cx.goto_if_not_equal(have, stamp(kind, rank, Layout::Packed), otherwise);
        let (whole, is_shared) =
            (Store::input(&mut cx, header, kind, rank.axes, false), is_shared(&mut cx, header, rank.axes));
        cx.give_up_if(is_shared);
        let values = guard(&mut cx, &inputs, &expected, otherwise).into_iter().map(|staged| staged.lazy).collect();
        let whole = Rc::new(whole).list(&mut cx);
        one_leaf(&mut cx, whole, values, modifier)
    }
}
