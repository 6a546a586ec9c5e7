//! Where variables and the values of nodes live, and how values move between them.
//!
//! A slot of the frame owns the array in it, and holds none while it is free. A value that a name
//! or a literal still holds is not copied to a slot: its uses borrow it.

use super::Lowering;
use crate::flow::{Constant, NodeId, Op, Variable};
use crate::loops::constants::encode;
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Area, Cell, Cond, Type, Unary, Val};
use crate::lower::lazy::store::stamp;
use crate::lower::region::Input;
use carrier_runtime::abi::{Entry, Header, Layout};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::{Slot, tag};
use std::collections::BTreeSet;
use std::mem::offset_of;

pub struct Slots {
    area: Area,
    count: usize,
    free: Vec<Val>,
}

impl Slots {
    pub fn new(area: Area) -> Self {
        Self { area, count: 0, free: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn all(&self) -> Vec<Val> {
        (0..self.count).map(|number| Val::Frame(self.area, (number * Slot::SIZE) as u32)).collect()
    }
}

impl Lowering<'_> {
    pub(super) fn new_slot(&mut self) -> Val {
        self.slots.free.pop().unwrap_or_else(|| {
            self.slots.count += 1;
            self.emit.slot(self.slots.area, self.slots.count - 1, Slot::SIZE)
        })
    }

    pub(super) fn free_slot(&mut self, slot: Val) {
        self.slots.free.push(slot);
    }

    /// Room for a value that is only lent to a call.
    pub(super) fn stage(&mut self, number: usize) -> Val {
        self.emit.slot(self.staging, number, Slot::SIZE)
    }

    /// An array of pointers, for a call.
    pub(super) fn pointers_to(&mut self, addresses: &[Val]) -> Val {
        for (number, &address) in addresses.iter().enumerate() {
            let pointer = self.emit.slot(self.pointers, number, size_of::<usize>());
            self.store(Address::word(pointer, 0), address);
        }
        self.emit.slot(self.pointers, 0, size_of::<usize>())
    }

    /// A variable that only this call can see lives in the frame, and any other in its global slot.
    pub(super) fn place_variables(&mut self) {
        let routine = self.routine;
        let mention = |op: &Op| if let Op::Load(variable) = *op { Some(variable) } else { op.assigns() };
        let mut mentioned: BTreeSet<Variable> = routine.nodes.iter().filter_map(|node| mention(&node.op)).collect();
        mentioned.extend([routine.result, routine.left, routine.right].into_iter().flatten());
        mentioned.extend(routine.effects.exposed.iter().chain(&routine.effects.free));
        for variable in mentioned {
            let is_private = variable.setting().is_none() && !routine.effects.exposed.contains(&variable);
            let is_in_frame = is_private && routine.locals.contains(&variable);
            let slot = if is_in_frame { self.new_slot() } else { self.unit.variable_slot(variable) };
            self.variables.insert(variable, slot);
        }
    }

    pub(super) fn may_hold_an_array(&self, variable: Variable) -> bool {
        self.body.variables.get(&variable).is_some_and(|fact| fact.may_be_array())
    }

    /// The shortest run of the frame's slots that has each local array but the result.
    pub(super) fn with_local_arrays<'s>(&self, slots: &'s [Val]) -> &'s [Val] {
        let locals = self.routine.locals.iter().filter(|&&local| Some(local) != self.routine.result);
        let holders: Vec<Val> = locals
            .filter(|&&local| self.may_hold_an_array(local))
            .filter_map(|it| self.variables.get(it).copied())
            .collect();
        let holds = |slot: &Val| holders.contains(slot);
        slots
            .iter()
            .position(holds)
            .zip(slots.iter().rposition(holds))
            .map_or(&[], |(first, last)| &slots[first..=last])
    }

    /// Where the value of a node is now.
    pub(super) fn input(&mut self, id: NodeId) -> Input {
        let node = &self.routine.nodes[id];
        match &node.op {
            Op::Constant(Constant::Scalar(scalar)) => {
                let (tag, word) = encode(*scalar);
                Input::Scalar { tag: Val::Int(tag as i64), word: Val::Int(word as i64) }
            }
            Op::Constant(constant @ Constant::Vector(kind, leaves)) => {
                let (site, slot, data) = (
                    self.site_address(node.span),
                    self.unit.literal_slot(constant),
                    self.constants.leaves(*kind, leaves),
                );
                self.attempt(
                    Entry::Literal,
                    &[site, slot, stamp(*kind, Rank::simple(1), Layout::Packed), data, Val::size(leaves.len())],
                );
                Input::Slot(slot)
            }
            Op::Load(variable) if self.planner.needs_no_slot(id) => Input::Slot(self.variables[variable]),
            _ => Input::Slot(self.temporaries[&id]),
        }
    }

    /// The address of a value, after putting it in the staging area if it is in registers.
    pub(super) fn address_of(&mut self, input: Input, stage: usize) -> Val {
        match input {
            Input::Slot(slot) => slot,
            Input::Scalar { tag: Val::Int(tag), word: Val::Int(word) } => {
                self.constants.bytes(&[tag.to_le_bytes(), word.to_le_bytes()].concat())
            }
            Input::Scalar { .. } => {
                let slot = self.stage(stage);
                self.write(slot, input);
                slot
            }
        }
    }

    pub(super) fn address(&mut self, id: NodeId, stage: usize) -> Val {
        let input = self.input(id);
        self.address_of(input, stage)
    }

    /// A value's tag, and its word as the given type.
    pub(super) fn parts(&mut self, input: Input, wanted: Type) -> (Val, Val) {
        match input {
            Input::Slot(slot) => {
                let cell = if wanted == Type::Float { Cell::F64 } else { Cell::I64 };
                (self.load(Address::word(slot, 0)), self.load(Address::field(cell, slot, Slot::PAYLOAD)))
            }
            Input::Scalar { tag, word } if self.type_of(word) == wanted => (tag, word),
            Input::Scalar { tag, word } => (tag, self.unary(Unary::Reinterpret, word)),
        }
    }

    pub(super) fn scalar_parts(&mut self, id: NodeId) -> (Val, Val) {
        let input = self.input(id);
        self.parts(input, Type::Int)
    }

    /// Copies the two words of a value, and no more: no array gains or loses a holder.
    pub(super) fn write(&mut self, to: Val, from: Input) {
        let holds = if let Input::Scalar { word, .. } = from { self.type_of(word) } else { Type::Int };
        let (tag, word) = self.parts(from, holds);
        self.store(Address::word(to, 0), tag);
        self.store(Address::field(if holds == Type::Float { Cell::F64 } else { Cell::I64 }, to, Slot::PAYLOAD), word);
    }

    /// Forgets a slot's value, which has moved elsewhere.
    pub(super) fn clear(&mut self, slot: Val) {
        self.store(Address::word(slot, 0), Val::Int(tag::UNSET as i64));
    }

    /// Copies a value into a slot that holds no array.
    pub(super) fn copy(&mut self, to: Val, from: Input, may_be_array: bool) {
        let (tag, word) = self.parts(from, Type::Int);
        self.write(to, Input::Scalar { tag, word });
        let is_array =
            if may_be_array { self.compare(Cond::Eq, tag, Val::Int(tag::ARRAY as i64)) } else { Val::Int(0) };
        self.when(is_array, false, |this| {
            let holders = Address::word(word, offset_of!(Header, holders));
            let before = this.load(holders);
            let after = this.add(before, Val::Int(1));
            this.store(holders, after);
        });
    }

    /// Assigns a variable. With `moves`, an array passes from its slot, which is left empty.
    pub(super) fn assign(&mut self, variable: Variable, from: Input, may_be_array: bool, moves: bool) {
        let slot = self.variables[&variable];
        if !self.may_hold_an_array(variable) {
            return self.write(slot, from);
        }
        let source = match from {
            Input::Slot(source) if moves => source,
            _ => {
                let own = self.new_slot();
                self.copy(own, from, may_be_array);
                self.free_slot(own);
                own
            }
        };
        self.call(Entry::Move, &[slot, source]);
    }

    /// The slot for a node's value.
    pub(super) fn define(&mut self, id: NodeId) -> Val {
        let slot = self.temporaries.get(&id).copied().unwrap_or_else(|| self.new_slot());
        self.temporaries.insert(id, slot);
        slot
    }

    /// Whether a node's value has a slot of its own that `user` may empty.
    pub(super) fn is_spent_by(&self, id: NodeId, user: NodeId) -> bool {
        self.temporaries.contains_key(&id) && self.routine.nodes[id].last_use == user
    }

    /// The variable of a load, if `user` is the last to read that, reads it just once, and so may empty its slot.
    pub(super) fn is_taken_over(&self, id: NodeId, user: NodeId) -> Option<Variable> {
        let (nodes, ownership) = (&self.routine.nodes, self.planner.ownership);
        let lender = |id: NodeId| nodes[id].op.variable().filter(|_| ownership.is_borrowed(id));
        let (variable, op) = (lender(id).filter(|&it| self.is_worth_releasing(it))?, &nodes[user].op);
        let reads = op.arguments().into_iter().filter_map(lender).chain(self.unit.analysed.program.reads(op));
        let is_read_once = reads.filter(|&read| read == variable).count() == 1;
        (is_read_once && ownership.dead_after(user).contains(&variable)).then_some(variable)
    }

    /// A few leaves stay until they are replaced, as a hot loop writes over them.
    pub(super) fn is_worth_releasing(&self, variable: Variable) -> bool {
        self.may_hold_an_array(variable) && self.planner.few_leaves(variable).is_none()
    }

    /// Empties the slots of dead variables.
    pub(super) fn release_variables(&mut self, variables: impl IntoIterator<Item = Variable>) {
        for variable in variables {
            if self.is_worth_releasing(variable) {
                self.emit.call(Entry::Release, &[self.variables[&variable], Val::Int(1)]);
            }
        }
    }

    /// Gives up a node's slot, which holds no array any more.
    pub(super) fn forget(&mut self, id: NodeId) {
        self.slots.free.extend(self.temporaries.remove(&id));
    }

    /// Empties a node's slot, if it has one, and gives it up.
    pub(super) fn release(&mut self, id: NodeId) {
        if let (Some(&slot), true) =
            (self.temporaries.get(&id), self.body.facts[id].is_none_or(|fact| fact.may_be_array()))
        {
            self.call(Entry::Release, &[slot, Val::Int(1)]);
        }
        self.forget(id);
    }

    /// After code that never ends, no value is waiting.
    pub(super) fn abandon_temporaries(&mut self) {
        let waiting: BTreeSet<NodeId> = self.temporaries.keys().copied().collect();
        waiting.into_iter().for_each(|id| self.forget(id));
    }
}
