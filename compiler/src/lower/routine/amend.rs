//! Indexed assignment. One scalar into an array that has one holder is stored in line.

use super::Lowering;
use super::places::Place;
use crate::fact::Kinds;
use crate::flow::{self, NodeId, Op, Operand};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cond, Label, Stmt, Val};
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::store::{Owner, stamp};
use crate::lower::lazy::{Atom, Cx, Form, Res, select};
use crate::lower::region::{Expected, Input, guard};
use crate::options::Tier;
use carrier_runtime::abi::{Entry, Fault, Head, Header, Layout};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::{Kind, Slot, tag};
use std::mem::offset_of;

impl Lowering<'_> {
    /// Whether an indexed assignment changes one leaf, by a scalar function if by any.
    pub(super) fn stores_in_line(&self, id: NodeId) -> bool {
        let Op::Amend { ref subscripts, with, value, .. } = self.routine.nodes[id].op else { return false };
        let is_scalar = |id: &Option<NodeId>| id.is_some_and(|id| self.body.value(id).is_scalar());
        let array = self.body.value(id);
        let is_one_leaf = array.ranks.single() == Some(Rank::simple(subscripts.len())) && !array.kinds.has(Kind::Mixed);
        let modifies_simply =
            with.is_none_or(|with| with.datum == 0 && with.primitive().is_some_and(Primitive::is_scalar));
        let takes_scalars = subscripts.iter().chain([&Some(value)]).all(is_scalar);
        self.unit.fusion.tier == Tier::Streamed && is_one_leaf && takes_scalars && modifies_simply
    }

    pub(super) fn amend(&mut self, id: NodeId) {
        let Op::Amend { variable, ref subscripts, with, value, .. } = self.routine.nodes[id].op else {
            unreachable!("it is an indexed assignment")
        };
        let Place::Slot(slot) = self.variables[&variable] else { unreachable!("an amended variable is in a slot") };
        self.require_value(id, Input::Slot(slot), Fault::UnsetName);
        let (done, array, new) = (self.label(), self.body.value(id), self.body.value(value));
        let scalars: Option<Vec<NodeId>> =
            self.stores_in_line(id).then(|| subscripts.iter().flatten().copied().chain([value]).collect());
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
        let scalar = |kind| Expected { rank: Rank::default(), kind, hints: Kinds::ANY, maybe_sliced: false };
        let expected: Vec<Expected> = vec![Kind::Int; rank.axes].into_iter().chain([leaf]).map(scalar).collect();
        let mut cx = Cx::new(&mut self.emit, self.unit.analysed.program, otherwise, Some(otherwise), 0);
        let (tag, header) = (cx.load(Address::word(slot, 0)), cx.load(Address::word(slot, Slot::PAYLOAD)));
        cx.goto_if_not_equal(tag, Val::Int(tag::ARRAY as i64), otherwise);
        let have = cx.load(Address::word(header, offset_of!(Header, stamp)));
        cx.goto_if_not_equal(have, stamp(kind, rank, Layout::Packed), otherwise);
        let store = crate::lower::lazy::store::Store::input(&mut cx, header, kind, rank.axes, false);
        let Owner::Vector(leaves) = store.levels[rank.axes - 1].owner else { unreachable!("an input has vectors") };
        let holders = [
            cx.load(Address::word(header, offset_of!(Header, holders))),
            cx.load(Address::word(leaves, offset_of!(Head, holders))),
        ];
        let holders = cx.or(holders[0], holders[1]);
        let shared = cx.compare(Cond::Ne, holders, Val::Int(1));
        cx.give_up_if(shared);

        let mut values: Vec<_> =
            guard(&mut cx, &inputs, &expected, otherwise).into_iter().map(|staged| Some(staged.lazy)).collect();
        let [last, new] = [1, 0].map(|_| values.remove(rank.axes - 1).expect("a scalar"));
        let whole = store.list(&mut cx);
        let Form::Indexed { len, run: Some(row), .. } = select::index(&mut cx, whole.into(), &values)?.list()?.form
        else {
            unreachable!("a row of a stored array is a run")
        };
        let (place, first, mut new) = (cx.place_of(last.atom()?, len)?, row.address(&mut cx), new.atom()?);
        let address = Address::element(cell(kind), first, place);
        if let Some(primitive) = modifier {
            let old = Atom::new(kind, cx.load(address));
            new = cx.dyadic(primitive, old, new)?;
        }
        let new = cx.widen(new, kind)?;
        let new = cx.finite(new).val;
        cx.store(address, new);
        Ok(())
    }
}
