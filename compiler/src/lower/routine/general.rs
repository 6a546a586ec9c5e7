//! One node in the general tier: a call into the runtime, or straight to a compiled function.

use super::Lowering;
use crate::flow::{Callee, Form, Node, NodeId, Op, Operand, Variable};
use crate::infer::InstanceId;
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cond, Stmt, Val};
use crate::lower::application::{Call, kernel};
use crate::lower::region::Input;
use crate::regions::Analysed;
use carrier_runtime::abi::{Entry, Fault, Printing};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::tag;

const NULL: Val = Val::Int(0);

impl Lowering<'_> {
    pub(super) fn node(&mut self, id: NodeId) {
        self.within(self.routine.nodes[id].call, |this| this.node_in_its_call(id));
    }

    fn node_in_its_call(&mut self, id: NodeId) {
        let node = &self.routine.nodes[id];
        let line = |node: &Node| self.unit.analysed.source.line_start(node.span);
        let needs_no_heading = match node.op {
            Op::Constant(_) | Op::Load(_) => true,
            Op::Store(_, value) | Op::Show { value, .. } => {
                let value = &self.routine.nodes[value];
                !matches!(value.op, Op::Constant(_) | Op::Load(_)) && line(value) == line(node)
            }
            _ => false,
        };
        self.source = node.span;
        if !needs_no_heading {
            self.push(Stmt::Source(node.span));
        }
        self.mark_general(id);
        match &node.op {
            Op::Constant(_) => {}
            Op::Record(..) => unreachable!("records have been split into their fields"),
            Op::Load(variable) => self.load_variable(id, *variable),
            // An append has assigned the variable already.
            Op::Store(_, value) if value + 1 == id && self.planner.appends_to(*value).is_some() => {}
            Op::Store(_, value) if value + 1 == id && self.planner.changes_an_end_of(*value).is_some() => {}
            Op::Store(variable, value) => self.store_variable(id, *variable, *value),
            Op::Niladic(Callee::Primitive(primitive)) => {
                let (site, out) = (self.site_address(node.mark), self.define(id));
                self.attempt(Entry::Niladic, &[site, out, Val::Int(*primitive as i64), kernel(*primitive)]);
            }
            Op::Niladic(Callee::Defined(_)) => self.call_directly(id, [None, None]),
            Op::Apply { form, left, right } => self.apply(id, form, *left, *right),
            Op::Index { array, subscripts } => {
                let (site, array) = (self.site_address(node.mark), self.address(*array, 0));
                let (pointers, out) = (self.subscripts(subscripts), self.define(id));
                self.attempt(Entry::Index, &[site, out, array, pointers, Val::size(subscripts.len())]);
            }
            Op::Strand(items) => {
                let items: Vec<Option<NodeId>> = items.iter().copied().map(Some).collect();
                let (site, pointers, out) = (self.site_address(node.mark), self.subscripts(&items), self.define(id));
                self.attempt(Entry::Strand, &[site, out, pointers, Val::size(items.len())]);
            }
            Op::Amend { .. } => self.amend(id),
            Op::Scatter { variable, places, value } => {
                let slot = self.variables[variable];
                let (site, new, places) =
                    (self.site_address(node.mark), self.address(*value, 0), self.address(*places, 1));
                self.attempt(Entry::Scatter, &[site, slot, new, places]);
            }
            Op::Print { value, to_stderr } => {
                self.print(id, *value, if *to_stderr { Printing::ToStderr } else { Printing::ToStdout })
            }
            Op::Show { value, unless } => {
                let is_shy = unless.map_or(NULL, |flag| self.scalar_parts(flag).1);
                let is_quiet = if self.body.facts[*value].is_some_and(|fact| fact.maybe_unset) {
                    let (held, _) = self.scalar_parts(*value);
                    let is_missing = self.compare(Cond::Eq, held, Val::Int(tag::UNSET as i64));
                    self.or(is_shy, is_missing)
                } else {
                    is_shy
                };
                let is_loud = self.not(is_quiet);
                self.when(is_loud, false, |this| this.print(id, *value, Printing::Statement));
            }
        }
        for argument in node.op.arguments().into_iter().filter(|&argument| self.routine.nodes[argument].last_use == id)
        {
            self.release(argument);
        }
        let must_give = node.op.calls().next().is_some() && !self.routine.may_lack_a_value(id);
        if let (Some(&slot), true) = (self.temporaries.get(&id), must_give) {
            self.require_value(id, Input::Slot(slot), Fault::NoResult);
        }
        let (planner, arguments) = (self.planner, node.op.arguments());
        let is_taken_over = |&variable: &Variable| {
            let takes = matches!(node.op, Op::Store(..)) || planner.is_direct_call(id);
            takes && arguments.iter().any(|&argument| self.is_taken_over(argument, id) == Some(variable))
        };
        let changed_in_place = planner.appends_to(id).or_else(|| planner.changes_an_end_of(id));
        let dead = planner.ownership.dead_after(id).iter().copied();
        let dead: Vec<_> = dead.filter(|it| !is_taken_over(it) && Some(*it) != changed_in_place).collect();
        self.release_variables(dead);
        // A value that `⊣` or a constant function ignores is not kept.
        if node.last_use == id {
            self.release(id);
        }
    }

    fn print(&mut self, id: NodeId, value: NodeId, how: Printing) {
        let (site, value) = (self.site_address(self.routine.nodes[id].mark), self.address(value, 0));
        self.attempt(Entry::Print, &[site, value, Val::Int(how as i64)]);
    }

    /// Raises an error if a node that may have no value has none.
    pub(super) fn require_value(&mut self, id: NodeId, value: Input, fault: Fault) {
        if self.body.facts[id].is_some_and(|fact| fact.maybe_unset) {
            let tag = match value {
                Input::Slot(slot) => self.load(Address::word(slot, 0)),
                Input::Scalar { tag, .. } => tag,
            };
            let (unset, node) = (self.compare(Cond::Eq, tag, Val::Int(tag::UNSET as i64)), &self.routine.nodes[id]);
            let named = if let Op::Amend { name, .. } = node.op { name } else { node.mark };
            self.raise_if(unset, named, fault);
        }
    }

    fn load_variable(&mut self, id: NodeId, variable: Variable) {
        let value = Input::Slot(self.variables[&variable]);
        self.require_value(id, value, Fault::UnsetName);
        if !self.planner.needs_no_slot(id) {
            let slot = self.define(id);
            self.copy(slot, value, self.body.value(id).may_be_array());
        }
    }

    fn store_variable(&mut self, id: NodeId, variable: Variable, value: NodeId) {
        if let Some(setting) = variable.setting() {
            let (site, value) = (self.site_address(self.routine.nodes[id].mark), self.address(value, 0));
            return self.attempt(Entry::Set, &[site, Val::Int(setting as i64), value]);
        }
        let (from, moves) = (self.input(value), self.is_spent_by(value, id) || self.is_taken_over(value, id).is_some());
        self.assign(variable, from, self.body.value(value).may_be_array(), moves);
        if moves {
            self.forget(value);
        }
    }

    /// The array of pointers to some subscripts. They are staged after the first value.
    pub(super) fn subscripts(&mut self, subscripts: &[Option<NodeId>]) -> Val {
        let address = |(stage, subscript): (usize, &Option<NodeId>)| match subscript {
            Some(subscript) => self.address(*subscript, stage),
            None => self.constants.value(None),
        };
        let addresses: Vec<Val> = (1..).zip(subscripts).map(address).collect();
        self.pointers_to(&addresses)
    }

    pub(super) fn callee(&self, id: NodeId, operand: usize) -> Option<InstanceId> {
        self.body.callees.get(&(id, operand)).copied()
    }

    fn apply(&mut self, id: NodeId, form: &Form, left: Option<NodeId>, right: NodeId) {
        if self.planner.is_direct_call(id) {
            return self.call_directly(id, [left, Some(right)]);
        }
        if let Some(variable) = self.planner.appends_to(id) {
            let slot = self.variables[&variable];
            let (application, right) = (self.application(id, form, true, [false; 2]), self.address(right, 0));
            return self.attempt(Entry::Append, &[application, slot, right]);
        }
        if let (Some(variable), Some(left), Form::Plain(f)) = (self.planner.changes_an_end_of(id), left, form) {
            let slot = self.variables[&variable];
            let (application, left) = (self.application(id, form, true, [false; 2]), self.address(left, 0));
            return self.attempt(Entry::ChangeAnEnd, &[application, slot, left, self.operand_address(id, 0, f)]);
        }
        let spent = [left, Some(right)].map(|argument| argument.filter(|&argument| self.is_spent_by(argument, id)));
        let application = self.application(id, form, left.is_some(), spent.map(|argument| argument.is_some()));
        let (a, b, out) = (left.map_or(NULL, |left| self.address(left, 0)), self.address(right, 1), self.define(id));
        let entry = match form {
            Form::Plain(_) | Form::Outer(..) => Entry::Apply,
            Form::Inner(..) => Entry::ApplyInner,
            _ => Entry::ApplyFold,
        };
        let operands = form.operands().enumerate().map(|(number, operand)| self.operand_address(id, number, operand));
        let arguments: Vec<Val> = [application, out, a, b].into_iter().chain(operands).collect();
        self.attempt(entry, &arguments);
        spent.into_iter().flatten().for_each(|argument| self.forget(argument));
    }

    /// A primitive's kernel, or a defined function's code.
    pub(super) fn operand_address(&self, id: NodeId, number: usize, operand: &Operand) -> Val {
        let code = || Val::Function(self.unit.numbers[&self.callee(id, number).expect("a call names an instance")]);
        operand.primitive().map_or_else(code, kernel)
    }

    /// The record that describes an application to the runtime.
    pub(super) fn application(&self, id: NodeId, form: &Form, has_left: bool, last_use: [bool; 2]) -> Val {
        let (callees, site) = ([0, 1].map(|operand| self.callee(id, operand)), self.site(self.routine.nodes[id].mark));
        self.unit.application(Call { form, has_left, callees, site, last_use })
    }

    /// Whether a tail call can lead back here, and so must take no stack; and needs nothing of this call's.
    fn is_left_to_the_caller(&self, id: NodeId, callee: usize) -> bool {
        let Analysed { program, inference, .. } = self.unit.analysed;
        let needs_this_call =
            |local: &Variable| local.setting().is_some() || program.routines[callee].effects.free.contains(local);
        self.routine.tail_calls.contains(&id)
            && !self.routine.locals.iter().any(needs_this_call)
            && program.tail_calls_lead([callee], inference.instances[self.instance].routine)
    }

    fn call_directly(&mut self, id: NodeId, arguments: [Option<NodeId>; 2]) {
        let callee = self.callee(id, 0).expect("a call names an instance");
        let instance = &self.unit.analysed.inference.instances[callee];
        let (routine, site) =
            (&self.unit.analysed.program.routines[instance.routine], self.site_address(self.routine.nodes[id].mark));
        // A literal can fail to be made, so both are found before either is copied.
        let inputs = arguments.map(|argument| argument.map(|argument| (argument, self.input(argument))));
        let slots = inputs.map(|argument| {
            argument.map(|(argument, input)| match self.temporaries.get(&argument) {
                Some(_) if self.is_spent_by(argument, id) => self.temporaries.remove(&argument).expect("it has a slot"),
                _ => {
                    let slot = self.new_slot();
                    let giver = self.is_taken_over(argument, id);
                    self.copy(slot, input, self.body.value(argument).may_be_array() && giver.is_none());
                    giver.into_iter().for_each(|variable| self.clear(self.variables[&variable]));
                    slot
                }
            })
        });
        let (out, function, failure) = (self.define(id), self.unit.numbers[&callee], self.failure);
        let [left, right] = slots.map(|slot| slot.unwrap_or(NULL));
        if self.is_left_to_the_caller(id, instance.routine) {
            let tail = self.tail.unwrap_or_else(|| self.emit.label());
            self.tail = Some(tail);
            self.call(Entry::TailCall, &[Val::Function(function), left, right]);
            self.push(Stmt::Goto(tail));
        } else {
            let status = self.call_function(function, &[out, left, right]);
            self.when(status, true, |this| {
                let failed = this.call(Entry::Resume, &[site, status, out]);
                this.goto_if(failed, failure);
            });
        }
        slots.into_iter().flatten().for_each(|slot| self.free_slot(slot));
        let declared = Rank::simple(routine.signature.result.base.into());
        let is_proven = instance
            .exit
            .as_ref()
            .is_some_and(|exit| !exit.values[1].maybe_unset && exit.values[1].ranks.single() == Some(declared));
        if routine.signature.is_bounded() && routine.result.is_some() && !is_proven {
            self.attempt(Entry::CheckResult, &[site, out, Val::size(declared.axes)]);
        }
    }
}
