//! [`Walk`]: goes through a block once, and gives each node its [`Part`].
//!
//! A value that comes from the file's rows is never in a variable: the walk knows which names stand
//! for it, and where something needs it whole, its batches are kept. A function that is applied to
//! each group is walked too, and made anew.
//!
//! Within a part the nodes keep their order. A node goes before the loop unless it depends on a later
//! part: by an argument, by a variable, or by coming after an effect. The loop may fail, so an effect
//! that follows the reader waits for it too.

use super::Site;
use super::assemble::Rewrite;
use super::rows::Axis;
use super::totals::{Groups, Table};
use crate::fact::{Fact, Kinds};
use crate::flow::conduct::{self, Conduct};
use crate::flow::{Callee, Constant, Form, Held, NodeId, Op, Operand, Routine, Variable};
use crate::infer::Instance;
use crate::source::Span;
use carrier_runtime::language::order::{Action, Order};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::Setting;
use std::collections::{HashMap, HashSet};

/// Past this many steps, no more functions are walked in place.
const MAX_STEPS: usize = 20_000;

pub type StepId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Before,
    Batch,
    After,
    /// Of a function that is applied to each group, and is made anew.
    Operand,
}

/// Where a node stands in the source, and what it gives.
#[derive(Clone, Copy)]
pub struct At {
    pub span: Span,
    pub mark: Span,
    pub call: Option<usize>,
    pub is_named: bool,
    pub fact: Fact,
}

impl At {
    pub fn giving(self, axes: usize, kinds: Kinds) -> Self {
        Self { fact: Fact::simple(axes, kinds), ..self }
    }
}

/// A node of the new graph, whose arguments are steps.
pub struct Step {
    pub op: Op,
    pub part: Part,
    pub at: At,
}

/// An array that is its batches, end to end along the first axis. Those of one `axis` are cut alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rows {
    pub step: StepId,
    pub axis: usize,
}

#[derive(Clone, Copy)]
pub enum Value {
    Whole(StepId),
    /// That of a function without a result.
    Nothing,
    /// What the reader gives, until a use shows how to cut it.
    File,
    Rows(Rows),
    /// How many they are, and where that is asked. They are counted only if it is used.
    Count(Rows, At),
    /// The index of each, and where their number is asked.
    Places(Rows, At),
    /// `⍸` of these counts, and where that is asked. To index other rows by it is to replicate them.
    Repeats(Rows, At),
    /// A strand of them, which only a transpose uses.
    Columns(Rows),
    Groups(Groups),
    /// The first index of each group.
    Firsts(Groups),
    /// Rows that are indexed by groups.
    Grouped(Groups, Rows),
    /// The ravel of one group of rows of numbers.
    Ravelled(Groups, Rows),
}

pub enum Refusal {
    Reader(Held),
    /// The groups that are made here are needed as they are.
    Groups(Span),
    /// Something would be printed before the file's rows could fail, and no rows follow it.
    Caption,
}

pub type Res<T> = Result<T, Refusal>;

/// What may still join the loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Room {
    Nothing,
    Totals,
    Anything,
}

pub struct File {
    pub at: At,
    /// What makes rows of it, and is blamed for a fault in them.
    pub cutter: At,
    pub is_lines: bool,
    /// Whether the format has been chosen.
    pub is_cut: bool,
    /// The lines or the records, which are all of the file.
    pub rows: Option<Rows>,
    /// The step that takes each column of a batch.
    pub columns: Vec<StepId>,
    pub has_given_lines: bool,
    /// Whether the last `⎕TABLE` was the one that reads it.
    pub is_last_table: bool,
}

/// One call, or the block itself.
pub struct Scope<'a> {
    pub routine: &'a Routine,
    pub instance: &'a Instance,
    renamed: HashMap<Variable, Variable>,
    pub values: HashMap<NodeId, Value>,
}

impl Scope<'_> {
    pub fn variable(&self, variable: Variable) -> Variable {
        self.renamed.get(&variable).copied().unwrap_or(variable)
    }

    fn at(&self, id: NodeId) -> At {
        let node = &self.routine.nodes[id];
        At {
            span: node.span,
            mark: node.mark,
            call: node.call,
            is_named: node.is_named,
            fact: self.instance.body.value(id),
        }
    }
}

pub struct Walk<'a> {
    pub site: Site<'a>,
    /// The readers and the groups that have been refused.
    pub passed_readers: HashSet<Span>,
    pub whole_groups: HashSet<Span>,
    pub file: Option<File>,
    pub steps: Vec<Step>,
    /// No step from here on is needed before the loop.
    pub needed: StepId,
    /// The variables and the routines that follow the program's own.
    pub names: Vec<String>,
    pub routines: Vec<Routine>,
    /// What variables stand for, and whether they have been assigned it too.
    pub standing: HashMap<Variable, (Value, bool)>,
    /// The variables to which the loop assigns a batch, for a function that looks its rows up.
    pub lent: HashMap<Variable, Rows>,
    /// The variables that the loop, or what follows it, reads and assigns.
    pub read: HashSet<Variable>,
    pub written: HashSet<Variable>,
    /// Whether an effect is in the loop or after it, so that every later one must be after it.
    pub has_late_effect: bool,
    /// Whether something may be printed before the loop although the program reads the file first, and whether
    /// anything is. That is right only as the caption of rows that go out as they are made.
    may_print_captions: bool,
    has_caption: bool,
    pub pours: bool,
    /// Whether a step in the loop or after it depends on the system variables.
    pub has_applied: bool,
    pub room: Room,
    /// How often `⎕IO` may have changed since the loop.
    pub origins: usize,
    pub is_in_operand: bool,
    slots: usize,
    pub axes: Vec<Axis>,
    pub tables: Vec<Table>,
    /// The steps that have a major cell for each of all the groups that were made at a place.
    pub for_each: HashSet<(StepId, Span)>,
    /// The steps that take what has been kept: by the action, the rows and the order's number.
    taken: HashMap<(Action, StepId, i64), StepId>,
}

impl<'a> Walk<'a> {
    pub fn new(
        site: Site<'a>,
        passed_readers: HashSet<Span>,
        whole_groups: HashSet<Span>,
        may_print_captions: bool,
    ) -> Self {
        Self {
            site,
            passed_readers,
            whole_groups,
            file: None,
            steps: Vec::new(),
            needed: 0,
            names: Vec::new(),
            routines: Vec::new(),
            standing: HashMap::new(),
            lent: HashMap::new(),
            read: HashSet::new(),
            written: HashSet::new(),
            has_late_effect: false,
            may_print_captions,
            has_caption: false,
            pours: false,
            has_applied: false,
            room: Room::Anything,
            origins: 0,
            is_in_operand: false,
            slots: 0,
            axes: Vec::new(),
            tables: Vec::new(),
            for_each: HashSet::new(),
            taken: HashMap::new(),
        }
    }

    /// Gives nothing if the block has no reader left.
    pub fn block(mut self) -> Res<Option<Rewrite>> {
        let Site { program, instance, liveness, at, .. } = self.site;
        let routine = &program.routines[instance.routine];
        let (block, mut scope) =
            (&routine.blocks[at], Scope { routine, instance, renamed: HashMap::new(), values: HashMap::new() });
        for id in block.nodes.clone() {
            if self.enters_loop(&mut scope, id..block.nodes.end) {
                return Ok(Some(self.assemble(None, Vec::new(), true)));
            }
            self.node(&mut scope, id)?;
        }
        let Some(file) = self.file.as_ref().map(|file| file.at) else { return Ok(None) };
        let condition = block.exit.argument().map(|id| self.whole(scope.values[&id], scope.at(id))).transpose()?;
        for &variable in &liveness.live_out[at] {
            let later = routine.nodes[block.nodes.end..].iter().chain(&routine.nodes);
            let user = later.into_iter().find(|node| matches!(node.op, Op::Load(own) if own == variable));
            self.settle(
                variable,
                user.map_or(file, |node| At { span: node.span, mark: node.mark, call: node.call, ..file }),
            )?;
        }
        if self.file.as_ref().is_some_and(|file| !file.is_cut) {
            return Err(self.hold(None, "nothing takes it as rows"));
        }
        if self.has_caption && !self.pours {
            return Err(Refusal::Caption);
        }
        let step = |id: &NodeId| if let Value::Whole(step) = *scope.values.get(id)? { Some(step) } else { None };
        let is_call = |&step: &StepId| self.steps[step].op.calls().next().is_some();
        let tail_calls = routine.tail_calls.iter().filter_map(step).filter(is_call).collect();
        Ok(Some(self.assemble(condition, tail_calls, false)))
    }

    /// If these last nodes start a `:For` over rows, puts them in the loop, so that it runs for each batch.
    fn enters_loop(&mut self, scope: &mut Scope<'a>, nodes: std::ops::Range<NodeId>) -> bool {
        let Site { program, liveness, at, .. } = self.site;
        let Op::Store(variable, array) = scope.routine.nodes[nodes.start].op else { return false };
        let settings_change = program.assigned_settings.iter().any(|&setting| program.fixed(setting).is_none());
        let stands_alone = self.steps.iter().all(|step| step.part != Part::After)
            && self.read.is_empty()
            && self.written.is_empty()
            && !(self.has_applied && settings_change)
            && !liveness.live_out[at].iter().any(|live| self.standing.contains_key(live));
        if !program.is_array_of_a_loop(variable) || !stands_alone {
            return false;
        }
        // A table has one array for each field.
        let used = nodes.clone().flat_map(|id| scope.routine.nodes[id].op.arguments());
        let (mut steps, mut axis) = (HashMap::new(), None);
        for earlier in used.filter(|&argument| argument < nodes.start).chain([array]) {
            match self.as_rows(scope.values[&earlier]) {
                Value::Rows(rows) if *axis.get_or_insert(rows.axis) == rows.axis => steps.insert(earlier, rows.step),
                _ => return false,
            };
        }
        for id in nodes {
            let mut op = scope.routine.nodes[id].op.clone();
            op.arguments_mut().into_iter().for_each(|argument| *argument = steps[&*argument]);
            steps.insert(id, self.push_in_loop(op, scope.at(id)));
        }
        true
    }

    pub fn push(&mut self, op: Op, part: Part, at: At) -> StepId {
        self.steps.push(Step { op, part, at });
        self.steps.len() - 1
    }

    /// A step that may use any that has gone before the loop so far.
    pub fn push_in_loop(&mut self, op: Op, at: At) -> StepId {
        self.needed = self.steps.len();
        self.push(op, Part::Batch, at)
    }

    /// A step on what the loop has left.
    pub fn push_late(&mut self, op: Op, at: At) -> StepId {
        self.has_applied = true;
        self.push(op, if self.is_in_operand { Part::Operand } else { Part::After }, at)
    }

    pub fn constant(&mut self, constant: Constant, at: At) -> StepId {
        let fact = Fact::of(&constant);
        self.push(Op::Constant(constant), Part::Before, At { fact, ..at })
    }

    pub fn new_variable(&mut self, name: &str) -> Variable {
        let number = self.site.program.names.len() + self.names.len();
        self.names.push(format!("{name}@ {number}"));
        Variable(number)
    }

    pub fn new_slot(&mut self) -> usize {
        self.slots += 1;
        self.slots - 1
    }

    /// An order whose result is as `at` says.
    pub fn new_order(&self, action: Action, slot: usize, number: i64, at: At) -> Order {
        let rank = at.fact.ranks.single().expect("an order's result has one rank").axes;
        Order { action, stream: self.site.stream, slot, number, rank, kinds: at.fact.kinds.bits(), sites: Vec::new() }
    }

    pub fn send(&mut self, order: &Order, argument: Option<StepId>, part: Part, at: At) -> StepId {
        let right = argument.unwrap_or_else(|| self.constant(Constant::Scalar(Scalar::Int(0)), at));
        let left = self.constant(Constant::vector(false, order.encode().into_iter().map(Scalar::Int)), at);
        let step = self.push(plain(Primitive::Batch, Some(left), right), part, at);
        if part == Part::Before {
            self.needed = self.steps.len();
        }
        step
    }

    /// An order that gives nothing.
    pub fn tell(&mut self, (action, slot, number): (Action, usize, i64), argument: Option<StepId>, part: Part, at: At) {
        let at = at.giving(0, Kinds::INT);
        self.send(&self.new_order(action, slot, number, at), argument, part, at);
    }

    /// What an action has made of all the batches, which `at` describes.
    pub fn gather(&mut self, action: Action, number: i64, rows: Rows, at: At) -> StepId {
        if let Some(&step) = self.taken.get(&(action, rows.step, number)) {
            return step;
        }
        let slot = self.new_slot();
        self.tell((action, slot, number), Some(rows.step), Part::Batch, at);
        let step = self.send(&self.new_order(Action::Take, slot, 0, at), None, Part::After, at);
        self.taken.insert((action, rows.step, number), step);
        step
    }

    pub fn hold(&self, user: Option<Span>, reason: &'static str) -> Refusal {
        Refusal::Reader(Held { reader: self.file.as_ref().expect("there is a file").at.mark, user, reason })
    }

    /// The step that has all of a value, for a use at `at`.
    pub fn whole(&mut self, value: Value, at: At) -> Res<StepId> {
        let is_the_file = |rows| self.file.as_ref().is_some_and(|file| file.rows == Some(rows));
        match value {
            Value::Whole(step) => Ok(step),
            Value::Rows(rows) if !is_the_file(rows) => {
                Ok(self.gather(Action::Keep, -1, rows, At { fact: self.steps[rows.step].at.fact, ..at }))
            }
            Value::File | Value::Rows(_) => Err(self.hold(Some(at.mark), "needs all of it")),
            Value::Count(rows, asked) => Ok(self.count(rows, asked)),
            Value::Places(rows, asked) => {
                let count = self.count(rows, asked);
                Ok(self.push_late(plain(Primitive::Indices, None, count), asked))
            }
            Value::Repeats(counts, asked) => {
                let counts = self.whole(Value::Rows(counts), asked)?;
                Ok(self.push_late(plain(Primitive::Where, None, counts), asked))
            }
            Value::Groups(groups) | Value::Firsts(groups) | Value::Grouped(groups, _) | Value::Ravelled(groups, _) => {
                Err(self.refuse(groups))
            }
            Value::Nothing | Value::Columns(_) => unreachable!("its one use has been seen"),
        }
    }

    /// Assigns a variable what it stands for.
    fn settle(&mut self, variable: Variable, at: At) -> Res<()> {
        if let Some(&(value, false)) = self.standing.get(&variable) {
            let step = self.whole(value, at)?;
            self.push(Op::Store(variable, step), Part::After, at);
            self.standing.insert(variable, (value, true));
            self.written.insert(variable);
        }
        Ok(())
    }

    /// Whether the loop can read a variable as it is now.
    pub fn is_fixed(&self, variable: &Variable) -> bool {
        !self.standing.contains_key(variable) && !self.written.contains(variable)
    }

    /// A node that takes its arguments whole.
    fn ordinary(&mut self, op: Op, at: At, may_be_unset: bool) -> Res<StepId> {
        let conduct = Conduct::of(&op, self.site.conduct);
        let effects = || op.calls().map(|callee| &self.site.program.routines[callee].effects);
        let own = if let Op::Load(variable) = op { Some(variable) } else { op.changes() };
        let reads: Vec<Variable> = effects().flat_map(|effects| &effects.free).copied().chain(own).collect();
        let writes: Vec<Variable> =
            effects().flat_map(|effects| &effects.assigned).copied().chain(op.assigns()).collect();
        reads.iter().try_for_each(|&variable| self.settle(variable, at))?;
        writes.iter().for_each(|variable| _ = self.standing.remove(variable));
        if self.file.is_some() && conduct.is_barrier {
            self.room = Room::Nothing;
        }
        // What has no value is only shown, which must be in the same part.
        let is_effect = conduct.has_effect || conduct.signals || (may_be_unset && op.calls().next().is_some());
        let is_late = self.room < Room::Anything
            || (is_effect && self.has_late_effect)
            || (conduct.sets && self.has_applied)
            || (self.file.is_some() && (conduct.writes || (conduct.prints && !self.may_print_captions)))
            || op.arguments().iter().any(|&step| self.steps[step].part != Part::Before)
            || reads.iter().chain(&writes).any(|variable| self.written.contains(variable))
            || writes.iter().any(|variable| self.read.contains(variable));
        let is_of_the_operand = self.is_in_operand && !matches!(op, Op::Load(_));
        if !is_late && !is_of_the_operand {
            self.has_caption |= conduct.prints && self.file.is_some();
            return Ok(self.push(op, Part::Before, at));
        }
        if conduct.sets {
            self.room = self.room.min(Room::Totals);
            let spares_the_origin = op.assigns().is_some_and(|variable| variable.setting() != Some(Setting::Origin));
            self.origins += usize::from(!spares_the_origin || op.calls().next().is_some());
        }
        self.read.extend(reads);
        self.written.extend(writes);
        self.has_late_effect |= is_effect;
        self.has_applied = true;
        Ok(self.push(op, if is_of_the_operand { Part::Operand } else { Part::After }, at))
    }

    fn store(&mut self, variable: Variable, value: Value, at: At) -> Res<()> {
        if (self.is_in_operand || !matches!(value, Value::Whole(_))) && variable.setting().is_none() {
            self.standing.insert(variable, (value, false));
            self.require_all(value, at);
            return Ok(());
        }
        let step = self.whole(value, at)?;
        self.ordinary(Op::Store(variable, step), at, false).map(drop)
    }

    /// An error in any element of an assigned value must be found. So the new graph assigns it too, to a
    /// variable that nothing reads.
    fn require_all(&mut self, value: Value, at: At) {
        let step = match value {
            Value::Whole(step) | Value::Rows(Rows { step, .. }) | Value::Grouped(_, Rows { step, .. }) => step,
            _ => return,
        };
        let Step { op: Op::Apply { .. } | Op::Index { .. } | Op::Strand(_), part, .. } = self.steps[step] else {
            return;
        };
        if conduct::sends_an_order(&self.steps[step].op) || part == Part::Before {
            return;
        }
        let variable = self.new_variable("assigned");
        self.push(Op::Store(variable, step), part, at);
    }

    fn load(&mut self, variable: Variable, at: At) -> Res<Value> {
        match self.standing.get(&variable) {
            Some(&(value, _)) => Ok(value),
            None => self.ordinary(Op::Load(variable), at, false).map(Value::Whole),
        }
    }

    fn node(&mut self, scope: &mut Scope<'a>, id: NodeId) -> Res<()> {
        let (op, at) = (&scope.routine.nodes[id].op, scope.at(id));
        let is_shy =
            |flag: NodeId| matches!(scope.routine.nodes[flag].op, Op::Constant(Constant::Scalar(Scalar::Int(1))));
        let value = match *op {
            Op::Constant(ref constant) => Value::Whole(self.constant(constant.clone(), at)),
            Op::Load(variable) => self.load(scope.variable(variable), at)?,
            Op::Store(variable, value) => return self.store(scope.variable(variable), scope.values[&value], at),
            Op::Show { value, .. } if matches!(scope.values[&value], Value::Nothing) => return Ok(()),
            Op::Show { value, unless: Some(flag) }
                if is_shy(flag) && !matches!(scope.values[&value], Value::Whole(_)) =>
            {
                return Ok(());
            }
            _ if let Some(value) = self.streamed(scope, id, at)? => value,
            _ => {
                let mut op = op.clone();
                op.variable_mut().into_iter().for_each(|variable| *variable = scope.variable(*variable));
                for argument in op.arguments_mut() {
                    *argument = self.whole(scope.values[&*argument], at)?;
                }
                Value::Whole(self.ordinary(
                    op,
                    at,
                    scope.instance.body.facts[id].is_some_and(|fact| fact.maybe_unset),
                )?)
            }
        };
        scope.values.insert(id, value);
        Ok(())
    }

    /// Whether a call can be walked in place: it is straight, and no other function sees its variables.
    pub fn is_open(&self, callee: &Instance) -> bool {
        let routine = &self.site.program.routines[callee.routine];
        let has_its_result =
            callee.exit.as_ref().is_some_and(|exit| routine.result.is_none() || !exit.values[1].maybe_unset);
        let is_certain = |id: NodeId| {
            callee.body.facts[id].is_some_and(|fact| !fact.maybe_unset) || !matches!(routine.nodes[id].op, Op::Load(_))
        };
        let changes_in_part = routine.nodes.iter().any(|node| node.op.changes().is_some());
        has_its_result
            && self.steps.len() < MAX_STEPS
            && routine.effects.exposed.is_empty()
            && routine.locals.iter().all(|local| local.setting().is_none())
            && !(self.is_in_operand && changes_in_part)
            && routine
                .straight_path()
                .is_some_and(|path| path.iter().flat_map(|&at| routine.blocks[at].nodes.clone()).all(is_certain))
            && !conduct::is_recursive(self.site.program, callee.routine)
    }

    /// Walks a function in place. The right argument comes first.
    pub fn call(&mut self, instance: &'a Instance, arguments: Vec<Value>, at: At) -> Res<Value> {
        let (program, routine) = (self.site.program, &self.site.program.routines[instance.routine]);
        let renamed = routine.locals.iter().map(|&local| (local, self.new_variable(program.name(local)))).collect();
        let mut scope = Scope { routine, instance, renamed, values: HashMap::new() };
        for (variable, value) in routine.right.into_iter().chain(routine.left).zip(arguments) {
            self.store(scope.variable(variable), value, at)?;
        }
        for block in routine.straight_path().expect("the function is open") {
            routine.blocks[block].nodes.clone().try_for_each(|id| self.node(&mut scope, id))?;
        }
        let result = routine.result.map_or(Ok(Value::Nothing), |result| self.load(scope.variable(result), at));
        scope.renamed.values().for_each(|local| _ = self.standing.remove(local));
        result
    }
}

pub fn plain(primitive: Primitive, left: Option<StepId>, right: StepId) -> Op {
    Op::Apply { form: Form::Plain(Operand::new(Callee::Primitive(primitive))), left, right }
}
