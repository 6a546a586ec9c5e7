//! Lowers one instance of a function: its frame, its bindings and its control flow. The entry
//! point is [`lower`].
//!
//! The function follows the convention of the runtime's `Code`. Scope is dynamic by shallow
//! binding: a variable that a callee can see lives in a global slot, whose old value waits in the
//! frame. Any other lives in the frame. Loops on scalars get a second copy, in `hot`, which keeps
//! them in registers.

mod amend;
mod bridged;
mod dense;
mod fused;
mod general;
mod hot;
mod inlined;
mod marks;
mod places;

use super::Unit;
use super::application::kernel;
use super::lazy::Cx;
use super::region::Input;
use crate::flow::{Block, BlockId, Exit, NodeId, Routine, Variable};
use crate::infer::{Body, InstanceId};
use crate::loops::emit::{Emit, Nest};
use crate::loops::ir::{Address, Area, Cond, Function, Label, Stmt, Type, Val, Var};
use crate::regions::{Piece, Planner};
use crate::source::Span;
use carrier_runtime::abi::{Entry, FAILED, FALL_THROUGH, Fault, Record, STACK_LIMIT_SLOT, TAIL_CALL, TAKEN};
use carrier_runtime::language::error::Site;
use carrier_runtime::language::scalar::{Scalar, Slot, tag};
use places::Slots;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::{Deref, DerefMut};

struct Lowering<'a> {
    emit: Emit,
    unit: &'a Unit<'a>,
    planner: &'a Planner<'a>,
    instance: InstanceId,
    routine: &'a Routine,
    body: &'a Body,
    name: String,
    site_number: u32,
    /// The slot of each.
    variables: HashMap<Variable, Val>,
    /// The slots of the nodes whose values are waiting for a use.
    temporaries: HashMap<NodeId, Val>,
    slots: Slots,
    /// Values that a call borrows, and the pointers to them.
    staging: Area,
    pointers: Area,
    labels: Vec<Label>,
    /// Where to go with an error pending.
    failure: Label,
    /// The same from within an inlined call, with where that leads in the end.
    unwindings: BTreeMap<(usize, Label), Label>,
    /// Where to go with a tail call pending, once there is one.
    tail: Option<Label>,
    /// The line that the last branch named.
    line: Var,
    /// The code being written is that behind a fused loop.
    has_given_up: bool,
    hot: hot::Copies,
}

impl Deref for Lowering<'_> {
    type Target = Emit;

    fn deref(&self) -> &Emit {
        &self.emit
    }
}

impl DerefMut for Lowering<'_> {
    fn deref_mut(&mut self) -> &mut Emit {
        &mut self.emit
    }
}

pub fn lower(unit: &Unit, id: InstanceId) -> Function {
    let (program, instance) = (unit.analysed.program, &unit.analysed.inference.instances[id]);
    let planner = Planner::new(&unit.fusion, id, false);
    let (routine, is_top) = (planner.routine, instance.routine == program.top);
    let name = unit.name_of(id).to_string();
    let mut emit = Emit::new(format!("{name}.{}", unit.numbers[&id]), unit.title_of(id), 3, &unit.constants)
        .with_source(routine.span);
    let mut lowering = Lowering {
        unit,
        planner: &planner,
        instance: id,
        routine,
        body: &instance.body,
        name,
        site_number: unit.site_number(instance.routine),
        variables: HashMap::new(),
        temporaries: HashMap::new(),
        slots: Slots::new(emit.area()),
        staging: emit.area(),
        pointers: emit.area(),
        labels: routine.blocks.iter().map(|_| emit.label()).collect(),
        failure: emit.label(),
        unwindings: BTreeMap::new(),
        tail: None,
        line: emit.variable(Type::Int),
        has_given_up: false,
        hot: hot::Copies::default(),
        emit,
    };
    lowering.function(is_top);
    lowering.emit.finish()
}

impl Lowering<'_> {
    fn site(&self, span: Span) -> Site {
        Site { start: span.start, end: span.end, function: self.site_number }
    }

    fn site_address(&self, span: Span) -> Val {
        self.constants.bytes(self.site(span).bytes())
    }

    /// For scalar work that has no version for wider results.
    fn cx(&mut self, give_up: Label) -> Cx<'_> {
        Cx::new(&mut self.emit, self.unit, give_up, Some(give_up), 0)
    }

    /// Calls an entry point that can fail.
    fn attempt(&mut self, entry: Entry, arguments: &[Val]) {
        let (failed, failure) = (self.call(entry, arguments), self.failure);
        self.goto_if(failed, failure);
    }

    fn raise_if(&mut self, cond: Val, span: Span, fault: Fault) {
        self.when(cond, true, |this| {
            let (site, failure) = (this.site_address(span), this.failure);
            this.call(Entry::Raise, &[site, Val::Int(fault as i64)]);
            this.push(Stmt::Goto(failure));
        });
    }

    fn poll(&mut self, span: Span) {
        if self.unit.polls() {
            let halted = self.halted();
            self.raise_if(halted, span, Fault::Halt);
        }
    }

    fn function(&mut self, is_top: bool) {
        let (routine, leave, failure) = (self.routine, self.label(), self.failure);
        self.place_variables();
        let (variable_slots, mut landings) = (self.slots.count(), BTreeMap::new());
        // The callers' values of the variables that this call binds. The top level has no caller.
        let hides =
            routine.locals.iter().filter(|local| local.setting().is_some() || routine.effects.exposed.contains(local));
        let saved_area = self.area();
        let hidden: Vec<(Variable, Val)> = hides
            .filter(|_| !is_top)
            .zip(0..)
            .map(|(&local, n)| (local, self.slot(saved_area, n, Slot::SIZE)))
            .collect();

        let mut loop_heads = BTreeSet::new();
        for (at, block) in routine.blocks.iter().enumerate() {
            loop_heads.extend(block.exit.successors().into_iter().chain(block.handler).filter(|&next| next <= at));
        }

        self.write_hot_loops();
        let (body, ()) = self.capture(|this| {
            this.enter(&hidden, is_top);
            for (at, block) in routine.blocks.iter().enumerate() {
                if let (true, completes) = this.body.reached[at] {
                    this.start_source(at);
                    this.emit.place(this.labels[at], false);
                    this.failure = block
                        .handler
                        .map_or(failure, |handler| *landings.entry(handler).or_insert_with(|| this.emit.label()));
                    if loop_heads.contains(&at) {
                        this.poll(routine.nodes[block.nodes.clone()].last().map_or(routine.span, |node| node.span));
                    }
                    if !this.planner.only_returns(at) {
                        this.release_variables(this.planner.ownership.dead_before(at).iter().copied());
                    }
                    this.try_hot_copy(at);
                    this.block(at, completes, leave);
                    this.is_rare = false;
                }
            }
        });
        let slots = self.slots.all();
        slots.iter().for_each(|&slot| self.store(Address::word(slot, 0), Val::Int(tag::UNSET as i64)));
        self.extend(body);
        self.add_hot_loops();

        self.source = routine.span;
        self.place(leave, false);
        let result = self.parameter(0);
        match routine.result.map(|variable| self.variables[&variable]) {
            Some(slot) => {
                self.write(result, Input::Slot(slot));
                self.clear(slot);
            }
            None => self.clear(result),
        }
        self.leave(self.with_local_arrays(&slots), &hidden, 0);
        if let Some(tail) = self.tail {
            self.place(tail, false);
            self.leave(&slots, &hidden, TAIL_CALL);
        }
        self.add_unwindings();
        // A trap drops the values that its statement had in hand, and takes the error.
        for (handler, landing) in landings {
            self.place(landing, true);
            slots
                .get(variable_slots)
                .map(|&first| self.call(Entry::Release, &[first, Val::size(slots.len() - variable_slots)]));
            let is_final = self.call(Entry::Catch, &[]);
            self.goto_if(is_final, failure);
            self.emit.push(Stmt::Goto(self.labels[handler]));
        }
        self.place(failure, true);
        self.leave(&slots, &hidden, FAILED);
    }

    fn enter(&mut self, hidden: &[(Variable, Val)], is_top: bool) {
        let routine = self.routine;
        for &(variable, saved) in hidden {
            let slot = self.unit.variable_slot(variable);
            self.write(saved, Input::Slot(slot));
            // A localised system variable starts with its caller's value.
            if variable.setting().is_none() {
                self.clear(slot);
            }
        }
        for (number, variable) in [(1, routine.left), (2, routine.right)] {
            if let (argument, Some(variable)) = (self.parameter(number), variable) {
                self.write(self.variables[&variable], Input::Slot(argument));
                if self.body.variables[&variable].may_be_array() {
                    self.clear(argument);
                }
            }
        }
        for &(label, line) in &routine.labels {
            if let Some(&slot) = self.variables.get(&label) {
                let line = self.constants.value(Some(Scalar::Int(line)));
                self.write(slot, Input::Slot(line));
            }
        }
        self.poll(routine.span);
        if !is_top && routine.nodes.iter().any(|node| node.op.calls().next().is_some()) {
            let limit = self.load(Address::word(Val::Global((STACK_LIMIT_SLOT * Slot::SIZE) as u32), Slot::PAYLOAD));
            let frame = self.stage(0);
            let too_deep = self.compare(Cond::Lt, frame, limit);
            self.raise_if(too_deep, routine.span, Fault::TooDeep);
        }
    }

    fn leave(&mut self, slots: &[Val], hidden: &[(Variable, Val)], status: u64) {
        slots.first().map(|&first| self.call(Entry::Release, &[first, Val::size(slots.len())]));
        for &(variable, saved) in hidden {
            let slot = self.unit.variable_slot(variable);
            if self.may_hold_an_array(variable) {
                self.call(Entry::Move, &[slot, saved]);
            } else {
                self.write(slot, Input::Slot(saved));
            }
        }
        self.push(Stmt::Return(Val::Int(status as i64)));
    }

    /// What follows comes from the start of a block.
    fn start_source(&mut self, at: BlockId) {
        let nodes = &self.routine.nodes[self.routine.blocks[at].nodes.clone()];
        self.source = nodes.first().map_or(Span::default(), |node| node.span);
    }

    fn block(&mut self, at: BlockId, completes: bool, leave: Label) {
        let block = &self.routine.blocks[at];
        let mut pieces = self.planner.pieces(block);
        pieces.reverse();
        let mut bridge: Option<bridged::Pending> = None;
        while let Some(piece) = pieces.pop() {
            self.source = self.routine.nodes[piece.start()].span;
            self.resume_here(at, piece.start());
            match piece {
                _ if let Some(pending) = bridge.take_if(|it| it.starts_at(piece.start())) => self.end_bridge(pending),
                Piece::General(id) => self.unfused(id..id + 1),
                Piece::Fused(ref nodes)
                    if bridge.is_none()
                        && let Some(found) = self.planner.bridge(nodes, pieces.iter().rev(), block)
                        && let Some(pending) = self.start_bridge(found) =>
                {
                    bridge = Some(pending)
                }
                Piece::Fused(nodes) if !self.planner.is_worth_fusing(nodes.clone(), block) => self.unfused(nodes),
                Piece::Fused(nodes) if self.fused(nodes.clone(), block) => {}
                Piece::Fused(nodes) => pieces.extend(self.planner.halves(nodes).into_iter().rev()),
            }
        }
        if completes {
            self.resume_here(at, block.nodes.end);
            self.within(block.call, |this| this.exit(block, leave));
        } else {
            // The last node is a call that can only fail.
            let failure = self.failure;
            self.push(Stmt::Goto(failure));
            self.abandon_temporaries();
        }
    }

    fn exit(&mut self, block: &Block, leave: Label) {
        let labels: Vec<Label> = block.exit.successors().into_iter().map(|next| self.labels[next]).collect();
        let (failure, line) = (self.failure, self.line);
        match block.exit {
            Exit::Goto(_) => self.push(Stmt::Goto(labels[0])),
            Exit::Return => self.push(Stmt::Goto(leave)),
            Exit::Raise(fault, span) => {
                self.raise_if(Val::Int(1), span, fault);
                self.push(Stmt::Goto(failure));
            }
            Exit::If { condition, primitive, mark, .. } => {
                let other = self.label();
                let (tag, word) = self.scalar_parts(condition);
                self.goto_if_not_equal(tag, Val::Int(tag::INT as i64), other);
                self.branch_on_count(word, [labels[0], labels[1], other]);
                self.emit.place(other, !self.body.value(condition).may_be_array());
                let (site, value) = (self.site_address(mark), self.address(condition, 0));
                let outcome = self.call(Entry::BranchIf, &[site, value, Val::Int(primitive as i64), kernel(primitive)]);
                self.release(condition);
                self.push(Stmt::Switch {
                    value: outcome,
                    cases: vec![(0, labels[1]), (TAKEN as i64, labels[0])],
                    otherwise: failure,
                });
            }
            Exit::Branch { value, mark, .. } => {
                if self.body.value(value).is_scalar() {
                    let (other, (tag, word)) = (self.label(), self.scalar_parts(value));
                    self.goto_if_not_equal(tag, Val::Int(tag::INT as i64), other);
                    self.branch_to_line(word, labels[0]);
                    self.place(other, true);
                }
                let (site, lines, first) = (self.site_address(mark), self.address(value, 0), self.stage(1));
                self.attempt(Entry::Branch, &[site, lines, first]);
                self.release(value);
                let first = self.load(Address::word(first, 0));
                self.set(line, first);
                self.goto_if_not_equal(first, Val::Int(FALL_THROUGH), labels[0]);
                self.push(Stmt::Goto(labels[1]));
            }
            Exit::Dispatch { ref lines, .. } => {
                let (value, cases) =
                    (self.get(line), lines.iter().map(|&(line, _)| line).zip(labels.iter().copied()).collect());
                self.push(Stmt::Switch { value, cases, otherwise: labels[lines.len()] });
            }
        }
    }

    fn branch_to_line(&mut self, number: Val, dispatch: Label) {
        let (line, number) = (self.line, self.max(number, Val::Int(0)));
        self.set(line, number);
        self.push(Stmt::Goto(dispatch));
    }

    /// Goes to the first label on 1, to the second on 0, and else to the third.
    fn branch_on_count(&mut self, count: Val, [taken, next, other]: [Label; 3]) {
        let larger = self.compare(Cond::Outside, count, Val::Int(2));
        self.goto_if(larger, other);
        self.goto_if(count, taken);
        self.push(Stmt::Goto(next));
    }
}
