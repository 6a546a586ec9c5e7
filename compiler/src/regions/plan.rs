//! [`Planner`]: decides which nodes of an instance stream, and says why the others do not.

use super::exits::Exits;
use super::known::Known;
use super::streaming::{Argument, Streaming, Use};
use super::{Analysed, Fusion, Origin, Reason};
use crate::fact::{Fact, Kinds};
use crate::flow::{Callee, Form, Liveness, Node, NodeId, Op, Ownership, Routine, Variable};
use crate::infer::{Body, Instance, InstanceId, Plan};
use crate::options::Tier;
use carrier_runtime::language::number::truth_table;
use carrier_runtime::language::primitive::{Class, Primitive};
use carrier_runtime::language::ranks::{Partition, Rank};
use carrier_runtime::language::scalar::Kind;
use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};

/// Deeper arrays are left to the general tier.
const MAX_AXES: usize = 6;
const MAX_STRAND: usize = 8;

const HAS_EFFECT: Reason = "it has an effect";
const HAS_KERNEL: Reason = "it runs in a kernel of its own";
const UNKNOWN_RANK: Reason = "a rank is known only to the run";

pub struct Planner<'a> {
    pub fusion: &'a Fusion<'a>,
    pub(super) id: InstanceId,
    pub(super) instance: &'a Instance,
    pub routine: &'a Routine,
    pub body: &'a Body,
    pub liveness: &'a Liveness,
    /// The body is being inlined, so all of it streams or none.
    pub(super) inlining: bool,
    pub ownership: &'a Ownership,
    /// For each store: the last node that needs the variable to hold its value.
    pub(super) needed_until: Vec<NodeId>,
    /// The variables that some loop assigns.
    pub(super) looped: BTreeSet<Variable>,
    pub(super) exits: OnceCell<Exits>,
}

fn require(holds: bool, otherwise: Reason) -> Result<(), Reason> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// Whether a loop can hold a value.
fn is_streamable(fact: Fact) -> Result<(), Reason> {
    let ranks = fact.ranks.known().ok_or(UNKNOWN_RANK)?;
    require(ranks.iter().all(|rank| rank.axes <= MAX_AXES), "a rank is too high for a fused loop")?;
    require(!fact.kinds.has(Kind::Mixed), "a value may be numbers or text")
}

fn assigned_in_loops(routine: &Routine) -> BTreeSet<Variable> {
    let nodes = routine.blocks.iter().filter(|block| block.repeats).flat_map(|block| block.nodes.clone());
    nodes.filter_map(|id| routine.nodes[id].op.assigns()).collect()
}

impl<'a> Planner<'a> {
    pub fn new(fusion: &'a Fusion, id: InstanceId, inlining: bool) -> Self {
        let (program, instance) = (fusion.analysed.program, &fusion.analysed.inference.instances[id]);
        let routine = &program.routines[instance.routine];
        let ownership = &fusion.ownership[instance.routine];
        // A borrowed value keeps its variable's assignment alive for as long as it is used.
        let liveness = &fusion.liveness[instance.routine];
        let mut needed_until = liveness.needed_until.clone();
        for block in &routine.blocks {
            let mut stores = HashMap::new();
            for id in block.nodes.clone() {
                match routine.nodes[id].op {
                    Op::Store(variable, _) => _ = stores.insert(variable, id),
                    Op::Load(variable)
                        if let (true, Some(&store)) = (ownership.is_borrowed(id), stores.get(&variable)) =>
                    {
                        needed_until[store] = needed_until[store].max(routine.nodes[id].last_use);
                    }
                    _ => {}
                }
            }
        }
        let (body, looped) = (&instance.body, assigned_in_loops(routine));
        Self {
            fusion,
            id,
            instance,
            routine,
            body,
            liveness,
            inlining,
            ownership,
            needed_until,
            looped,
            exits: OnceCell::new(),
        }
    }

    /// Whether a node's value can be found where it already is: in its variable, or among the constants.
    pub fn needs_no_slot(&self, id: NodeId) -> bool {
        self.ownership.is_borrowed(id) || matches!(self.routine.nodes[id].op, Op::Constant(_))
    }

    pub fn is_needed_after(&self, store: NodeId, end: NodeId) -> bool {
        self.needed_until[store] >= end
    }

    pub fn is_application(&self, id: NodeId) -> bool {
        matches!(self.routine.nodes[id].op, Op::Apply { .. } | Op::Index { .. } | Op::Strand(_))
            || self.ends_a_region(id)
    }

    /// Whether a node is an indexed assignment that is fused with what computes its arguments.
    pub(super) fn ends_a_region(&self, id: NodeId) -> bool {
        !self.inlining && self.assigns_leaves(id) && !self.stores_one_leaf(id)
    }

    /// Whether a node is an indexed assignment that selects leaves by scalars and vectors, and gives
    /// them a scalar or an array of the selection's rank.
    pub(super) fn assigns_leaves(&self, id: NodeId) -> bool {
        let Op::Amend { ref subscripts, with, value, .. } = self.routine.nodes[id].op else { return false };
        let axes = |id: NodeId| self.simple_axes(id);
        let made = |subscript: &Option<NodeId>| subscript.map_or(Some(1), axes).filter(|&axes| axes <= 1);
        let selected: Option<usize> = subscripts.iter().map(made).sum();
        let conforms = selected.is_some() && (axes(value) == Some(0) || axes(value) == selected);
        let has_rule = |f: Primitive| f.is_scalar() && self.streaming(f).is_some();
        let modifies_simply = with.is_none_or(|with| with.datum == 0 && with.primitive().is_some_and(has_rule));
        self.fusion.tier == Tier::Streamed && axes(id) == Some(subscripts.len()) && conforms && modifies_simply
    }

    /// The one rank of a value that a loop can hold, and whose items are leaves.
    pub(super) fn simple_axes(&self, id: NodeId) -> Option<usize> {
        let fact = self.body.facts[id].map(Fact::checked).filter(|&fact| is_streamable(fact).is_ok())?;
        fact.ranks.single().filter(|rank| rank.implicit == 0).map(|rank| rank.axes)
    }

    /// The variable that a node extends, if it is the catenation in `V←V,X`.
    pub fn appends_to(&self, id: NodeId) -> Option<Variable> {
        let nodes = &self.routine.nodes;
        let Op::Apply { form: Form::Plain(f), left: Some(left), right } = &nodes[id].op else { return None };
        let (&Op::Load(variable), &Op::Store(assigned, stored)) = (&nodes[*left].op, &nodes.get(id + 1)?.op) else {
            return None;
        };
        let only_goes_back = assigned == variable && stored == id && nodes[id].last_use == id + 1;
        let is_itself = matches!(nodes[*right].op, Op::Load(other) if other == variable);
        let is_one_row = |rank: &Rank| rank.axes == 1 + f.datum + rank.implicit;
        let may_be_one_row = self.body.value(*left).ranks.known().is_none_or(|ranks| ranks.iter().any(is_one_row));
        let is_append = f.callee == Callee::Primitive(Primitive::Catenate) && only_goes_back && may_be_one_row;
        (is_append && self.ownership.is_borrowed(*left) && !is_itself).then_some(variable)
    }

    /// The free variables of an instance, each with what it holds at the call.
    pub fn captures(&self, callee: InstanceId) -> impl Iterator<Item = (Variable, Fact)> + use<'a> {
        let Analysed { program, inference, .. } = self.fusion.analysed;
        let instance = &inference.instances[callee];
        let free = program.routines[instance.routine].effects.free.iter().copied();
        free.zip(instance.entry.free.iter().copied()).filter(|&(variable, _)| !program.is_shy_flag(variable))
    }

    /// What this function's fused form takes: its arguments, and then its free variables.
    pub(super) fn parameters(&self) -> impl Iterator<Item = Variable> {
        let free = self.captures(self.id).map(|(variable, _)| variable);
        self.routine.left.into_iter().chain(self.routine.right).chain(free)
    }

    pub fn known(&self, origin: Origin) -> Known {
        match origin {
            Origin::Variable(variable) => self.fusion.shapes.of_variable(self.fusion.analysed, self.id, variable),
            Origin::Node(id) => self.fusion.shapes.of_node(self.id, id),
        }
    }

    pub fn bounds(&self, origin: Origin) -> (i64, i64) {
        match origin {
            Origin::Variable(variable) => self.fusion.bounds.of_variable(self.fusion.analysed, self.id, variable),
            Origin::Node(id) => self.fusion.bounds.of_node(self.id, id),
        }
    }

    pub fn streaming(&self, primitive: Primitive) -> Option<Streaming> {
        (self.fusion.rules.of)(primitive)
    }

    /// Whether a node may be part of a region.
    pub fn streams(&self, id: NodeId) -> bool {
        self.check(id).is_ok()
    }

    /// Whether a node of a fused function has no rule, and runs in the general tier's kernel instead. That copies
    /// its arguments, so a function that may look at only a little of them does not.
    pub fn calls_a_kernel(&self, id: NodeId) -> bool {
        use Primitive::*;
        let (op @ Op::Apply { form, right, .. }, true) = (&self.routine.nodes[id].op, self.inlining) else {
            return false;
        };
        let reads_all = |f: Primitive| {
            let picks =
                matches!(f, First | Pick | Diagonal | Interval | Reshape | Match | NotMatch | Count | Condition);
            f.class() != Class::Effect && !picks
        };
        self.fusion.tier == Tier::Streamed
            && form.operands().all(|f| f.primitive().is_some_and(reads_all))
            && self.body.value(id).ranks.single().is_some()
            && op.arguments().into_iter().chain([id]).all(|value| is_streamable(self.body.value(value)).is_ok())
            && !self.streams(id)
            && !self.comes_of_an_outer_table(*right)
    }

    /// Whether a value is a table that is made from a free variable's, and so is likely far larger than a cell. Beside
    /// the work on it a call costs nothing, and only whole arrays reach the dense tier.
    fn comes_of_an_outer_table(&self, value: NodeId) -> bool {
        let is_table = |id: NodeId| {
            let rank = self.body.facts[id].and_then(|fact| fact.ranks.single());
            rank.is_some_and(|rank| rank.axes >= 2) && !self.known(Origin::Node(id)).is_small()
        };
        let (mut variables, mut values) = (self.routine.effects.free.clone(), BTreeSet::new());
        for (id, node) in self.routine.nodes[..=value].iter().enumerate() {
            let takes_one = node.op.arguments().iter().any(|argument| values.contains(argument));
            match node.op {
                Op::Store(variable, _) if takes_one => _ = variables.insert(variable),
                Op::Load(variable) if variables.contains(&variable) && is_table(id) => _ = values.insert(id),
                Op::Apply { .. } if takes_one && is_table(id) => _ = values.insert(id),
                _ => {}
            }
        }
        values.contains(&value)
    }

    /// Why a node can be part of no region.
    pub fn check(&self, id: NodeId) -> Result<(), Reason> {
        require(self.fusion.tier == Tier::Streamed, "-O0 fuses nothing")?;
        let (fact, op) = (self.body.facts[id].ok_or("it never runs")?, &self.routine.nodes[id].op);
        let arguments_stream =
            || op.arguments().into_iter().try_for_each(|argument| is_streamable(self.body.value(argument)));
        match op {
            Op::Constant(_) => Ok(()),
            Op::Load(_) if self.ownership.is_borrowed(id) && !fact.maybe_unset => Ok(()),
            Op::Load(_) => is_streamable(fact.checked()),
            Op::Store(variable, _) => require(variable.setting().is_none(), HAS_EFFECT).and(arguments_stream()),
            Op::Index { .. } => arguments_stream().and(is_streamable(fact)),
            Op::Strand(items) => {
                arguments_stream().and(is_streamable(fact))?;
                require(items.len() <= MAX_STRAND, "the strand is too long for a fused loop")
            }
            Op::Apply { form, .. } => {
                let has_effect = form.operands().filter_map(|f| f.primitive()).any(|f| f.class() == Class::Effect);
                require(!has_effect, HAS_EFFECT)?;
                arguments_stream().and(is_streamable(fact.checked()))?;
                self.check_application(id, form)
            }
            _ => Err(HAS_EFFECT),
        }
    }

    fn check_application(&self, id: NodeId, form: &Form) -> Result<(), Reason> {
        let Analysed { program, inference, .. } = self.fusion.analysed;
        require(self.inlining || self.appends_to(id).is_none(), "it appends in place")?;
        require(self.inlining || self.changes_an_end_of(id).is_none(), "it changes an end in place")?;
        require(!matches!(form, Form::Major(..)), "it goes from one major cell to the next")?;
        let plans = inference.plans(program, self.instance, id).ok_or(UNKNOWN_RANK)?;
        require(plans.iter().any(Result::is_ok), "its ranks never agree")?;
        let has_rule = |primitive: Primitive| self.streaming(primitive).is_some();
        require(form.operands().filter_map(|f| f.primitive()).all(has_rule), HAS_KERNEL)?;
        for plan in plans.iter().flatten() {
            require(!self.is_matrix_product(id, form, plan) || self.has_few_terms(id), HAS_KERNEL)?;
            plan.product.iter().try_for_each(|(partition, _)| self.check_product(id, form, partition))?;
            plan.fold.iter().try_for_each(|partition| self.check_fold(id, form, partition))?;
        }
        Ok(())
    }

    /// Whether an inner product is done sooner than a kernel is set up.
    fn has_few_terms(&self, id: NodeId) -> bool {
        const FEW_TERMS: i64 = 2048;
        let rows = self.routine.nodes[id].op.arguments().into_iter().map(|it| self.known(Origin::Node(it)));
        let (result, length) = (self.known(Origin::Node(id)), rows.filter_map(|it| it.lengths.last()?.fixed()).min());
        result.is_small()
            || result.leaves().zip(length).is_some_and(|(sums, each)| sums.saturating_mul(each) <= FEW_TERMS)
    }

    /// A product of booleans that is reduced stays fused, as it may be too large to store.
    fn is_matrix_product(&self, id: NodeId, form: &Form, plan: &Plan) -> bool {
        use Primitive::*;
        let Form::Inner(f, g) = form else { return false };
        let are_booleans = || {
            let (left, right) = self.arguments(id);
            left.into_iter().chain([right]).all(|argument| argument.fact.kinds == Kinds::BOOL)
        };
        let has_kernel = match (f.primitive(), g.primitive()) {
            (Some(Add), Some(Multiply)) => true,
            (Some(Add | And | Or | NotEqual), Some(function)) if f.datum + plan.first().right.datum == 0 => {
                truth_table(function).is_some() && are_booleans() && !self.leads_to_a_reduction(id)
            }
            _ => false,
        };
        has_kernel && plan.first().left.carrier.min(plan.first().right.carrier) > 1
    }

    /// Whether its block reduces a node's value, or something that comes of it.
    fn leads_to_a_reduction(&self, first: NodeId) -> bool {
        let (mut values, mut variables) = (BTreeSet::from([first]), BTreeSet::new());
        for id in first + 1..self.routine.block_of(first).nodes.end {
            match self.routine.nodes[id].op {
                Op::Apply { form: Form::Reduce(_), right, .. } if values.contains(&right) => return true,
                Op::Store(variable, value) if values.contains(&value) => _ = variables.insert(variable),
                Op::Load(variable) if variables.contains(&variable) => _ = values.insert(id),
                ref op if op.arguments().iter().any(|argument| values.contains(argument)) => _ = values.insert(id),
                _ => {}
            }
        }
        false
    }

    /// Whether a scalar function computes a value, maybe by way of a name, and no effect stands between that and a use.
    fn is_delayed(&self, value: NodeId, user: NodeId) -> bool {
        let (nodes, start) = (&self.routine.nodes, self.routine.block_of(user).nodes.start);
        let is_pure = |node: &Node| matches!(node.op, Op::Store(..)) || node.op.has_value();
        match nodes[value].op {
            Op::Load(variable) => (start..value)
                .rev()
                .find(|&id| nodes[id].op.assigns() == Some(variable))
                .is_some_and(|store| matches!(nodes[store].op, Op::Store(_, value) if self.is_delayed(value, user))),
            Op::Apply { form: Form::Plain(f) | Form::Outer(f, _), .. } => {
                f.primitive().and_then(|f| self.streaming(f).filter(|_| f != Primitive::Reshape)).is_some()
                    && nodes[value..user].iter().all(is_pure)
            }
            Op::Index { .. } => nodes[value..user].iter().all(is_pure),
            _ => false,
        }
    }

    fn arguments(&self, id: NodeId) -> (Option<Argument<'a>>, Argument<'a>) {
        let Op::Apply { left, right, .. } = self.routine.nodes[id].op else { unreachable!("it is an application") };
        let user = id;
        let describe = |id: NodeId| Argument {
            leaves: self.known(Origin::Node(id)).leaves(),
            is_delayed: self.is_delayed(id, user),
            fact: self.body.value(id),
            is_small: self.known(Origin::Node(id)).is_small(),
            constant: if let Op::Constant(constant) = &self.routine.nodes[id].op { Some(constant) } else { None },
        };
        (left.map(describe), describe(right))
    }

    fn check_product(&self, id: NodeId, form: &Form, partition: &Partition) -> Result<(), Reason> {
        let (number, operand) = form.operands().enumerate().last().expect("a form has an operand");
        let Some(primitive) = operand.primitive() else { return self.check_callee(id, number) };
        let ((left, right), gives_few) = (self.arguments(id), self.known(Origin::Node(id)).is_small());
        let runs_once = !self.runs_often(self.routine.block_of(id));
        let leaves = self.known(Origin::Node(id)).leaves();
        let application = Use { partition, left, right, is_inlined: self.inlining, runs_once, gives_few, leaves };
        require(self.streaming(primitive).is_some_and(|streaming| (streaming.when)(&application)), HAS_KERNEL)
    }

    fn check_fold(&self, id: NodeId, form: &Form, partition: &Partition) -> Result<(), Reason> {
        let (operand, is_scan) =
            (form.operands().next().expect("a form has an operand"), matches!(form, Form::Scan(_)));
        if operand.primitive() == Some(Primitive::Catenate) && !is_scan {
            return Ok(());
        }
        if partition.right.cell() > 0 && operand.primitive().is_some_and(reduces_columns) {
            let may_be_dense =
                || self.routine.nodes[id].op.arguments().iter().any(|&it| self.comes_of_an_outer_table(it));
            require(!(is_scan && self.inlining && may_be_dense()), HAS_KERNEL)?;
            let is_logic = matches!(operand.primitive(), Some(Primitive::And | Primitive::Or));
            return require(!is_logic || self.arguments(id).1.fact.kinds == Kinds::BOOL, HAS_KERNEL);
        }
        require(partition.right.cell() == 0, "its items are arrays")?;
        match operand.primitive() {
            Some(primitive) if is_scan => {
                let kinds = self.arguments(id).1.fact.kinds.list();
                let is_linear = kinds.into_iter().all(|kind| (self.fusion.rules.scans)(primitive, kind));
                require(is_linear, "this scan has no fused form")
            }
            Some(primitive) => require(primitive.is_scalar() && self.streaming(primitive).is_some(), HAS_KERNEL),
            None => require(!is_scan, "it reduces each prefix anew").and(self.check_callee(id, 0)),
        }
    }

    /// Why the defined function that is one of a node's operands is called for each cell.
    fn check_callee(&self, id: NodeId, operand: usize) -> Result<(), Reason> {
        let callee = self.body.callees[&(id, operand)];
        self.fusion.refusal(callee).map_or(Ok(()), Err)?;
        // This code runs after the fused form of the recursion has given up, as it would again at each level.
        require(self.inlining || !self.fusion.call_each_other(self.id, callee), "it is recursive")?;
        require(self.may_lend_arrays(id, callee), "the function changes an array, which each call would copy")?;
        let is_one_call = !self.inlining && self.is_direct_call(id);
        self.fusion.reason_to_call(callee).filter(|_| is_one_call).map_or(Ok(()), Err)?;
        self.captures(callee).try_for_each(|(_, fact)| is_streamable(fact))
    }
}

/// Whether a function can combine rows in their order, from a neutral one.
fn reduces_columns(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(primitive, Add | Minimum | Maximum | And | Or)
}
