//! A proof that a function does not pair the items of its two arguments: shuffling one argument
//! alone can at most shuffle the result. The entry points are [`ignores_order`], and
//! [`ignores_order_of_field`] for the fields of records.
//!
//! It is a forward data flow that finds the [`Change`] which the shuffle makes to each value. The
//! rules list what is safe. Any other use of a value that changes ends the proof, with `None`.

use crate::flow::{Callee, Exit, Form, NodeId, Op, Operand, Program, Variable};
use crate::infer::{Body, Instance, InstanceId};
use Change::{Along, Grade, Leaves, Nothing};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Declared, Reach};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// What the shuffle does to a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Change {
    Nothing,
    /// This axis is shuffled just as the argument is.
    Along(usize),
    /// It keeps its leaves, in some other order.
    Leaves,
    /// It holds the indices that sort the argument.
    Grade,
}

impl Change {
    /// For a variable that may hold either value.
    fn join(self, other: Self) -> Option<Self> {
        if self == other { Some(self) } else { (self != Grade && other != Grade).then_some(Leaves) }
    }
}

/// An argument of an application.
#[derive(Clone, Copy)]
struct Traced {
    change: Change,
    axes: Option<usize>,
}

impl Traced {
    /// What a monadic function has on its left.
    const ABSENT: Self = Self { change: Nothing, axes: Some(0) };

    fn is_fixed_scalar(self) -> bool {
        self.change == Nothing && self.axes == Some(0)
    }

    /// Whether it is a scalar or a vector that keeps its items.
    fn is_bag(self) -> bool {
        self.change != Grade && matches!(self.axes, Some(0 | 1))
    }
}

type Variables = BTreeMap<Variable, Change>;

/// `function` is an instance for base arguments.
pub(super) fn ignores_order(program: &Program, instances: &[Instance], function: InstanceId) -> bool {
    let signature = program.routines[instances[function].routine].signature;
    let mut proof = Proof { program, instances, results: HashMap::new() };
    let mut ignores = |arguments| proof.call(function, arguments, &Variables::new()).is_some_and(|it| it != Grade);
    (0..signature.left.base.into()).all(|axis| ignores([Along(axis), Nothing]))
        || (0..signature.right.base.into()).all(|axis| ignores([Nothing, Along(axis)]))
}

/// A name that a function starts by unpacking an argument to.
pub(super) struct Field {
    /// 0 for the left argument.
    pub side: usize,
    pub variable: Variable,
    /// The node that assigns it.
    pub store: NodeId,
}

/// The same between one field and all else: the other fields, and an argument that is no record.
pub(super) fn ignores_order_of_field(
    program: &Program,
    instances: &[Instance],
    function: InstanceId,
    fields: &[Field],
    is_own: impl Fn(&Field) -> bool,
) -> bool {
    let routine = &program.routines[instances[function].routine];
    let (arguments, signature) = ([routine.left, routine.right], routine.signature);
    let is_record = [0, 1].map(|side| fields.iter().any(|field| field.side == side));
    let bases = [signature.left.base, signature.right.base].map(usize::from);
    let axes = [0, 1].map(|side| arguments[side].map_or(0, |_| bases[side] - usize::from(is_record[side])));
    let mut proof = Proof { program, instances, results: HashMap::new() };
    let mut ignores = |shuffles_own: bool, axis: usize| {
        let shuffled = |side: usize, own: bool| own == shuffles_own && axis < axes[side];
        let mut entry: Variables = routine.effects.free.iter().map(|&it| (it, Nothing)).collect();
        for (side, argument) in arguments.into_iter().enumerate() {
            let change = if !is_record[side] && shuffled(side, false) { Along(axis) } else { Nothing };
            entry.extend(argument.map(|it| (it, change)));
        }
        // The function may also use the record whole, once it has unpacked it.
        let changed = fields.iter().filter(|field| shuffled(field.side, is_own(field))).map(|field| {
            let whole = arguments[field.side].map(|it| (it, Leaves));
            (field.store, whole.into_iter().chain([(field.variable, Along(axis))]).collect())
        });
        proof.run(function, entry, &changed.collect()).is_some_and(|it| it != Grade)
    };
    [true, false].into_iter().any(|shuffles_own| (0..axes[0].max(axes[1])).all(|axis| ignores(shuffles_own, axis)))
}

struct Proof<'a> {
    program: &'a Program,
    instances: &'a [Instance],
    /// By the instance and its variables at the start. A call that is under way has `None`.
    results: HashMap<(InstanceId, Variables), Option<Change>>,
}

impl Proof<'_> {
    fn call(&mut self, id: InstanceId, arguments: [Change; 2], outer: &Variables) -> Option<Change> {
        let routine = &self.program.routines[self.instances[id].routine];
        let free = routine.effects.free.iter().map(|&it| (it, outer.get(&it).copied().unwrap_or(Nothing)));
        let bound = [routine.left, routine.right].into_iter().zip(arguments).filter_map(|(it, new)| Some((it?, new)));
        let key = (id, free.chain(bound).collect::<Variables>());
        if let Some(&known) = self.results.get(&key) {
            return known;
        }
        self.results.insert(key.clone(), None);
        let result = self.run(id, key.1.clone(), &HashMap::new());
        self.results.insert(key, result);
        result
    }

    /// `unpacked` has the variables that the shuffle has changed once an assignment of a field is done.
    fn run(&mut self, id: InstanceId, entry: Variables, unpacked: &HashMap<NodeId, Variables>) -> Option<Change> {
        let Instance { routine, body, .. } = &self.instances[id];
        let routine = &self.program.routines[*routine];
        let (mut starts, mut pending) = (HashMap::from([(0, entry)]), BTreeSet::from([0]));
        let (mut changes, mut result) = (vec![Nothing; routine.nodes.len()], None);
        while let Some(at) = pending.pop_first() {
            let (block, mut variables) = (&routine.blocks[at], starts[&at].clone());
            for node in block.nodes.clone().filter(|&node| body.facts[node].is_some()) {
                changes[node] = match routine.nodes[node].op {
                    Op::Store(variable, value) => {
                        let is_local = routine.locals.contains(&variable) && variable.setting().is_none();
                        variables.insert(variable, changes[value]);
                        variables.extend(unpacked.get(&node).into_iter().flatten());
                        (is_local || variables[&variable] == Nothing).then_some(Nothing)?
                    }
                    ref op => self.node(body, node, op, &changes, &variables)?,
                };
                // What a callee may have assigned has not changed, or its own proof would have ended.
                for callee in routine.nodes[node].op.calls() {
                    for variable in &self.program.routines[callee].effects.assigned {
                        let held = variables.entry(*variable).or_insert(Nothing);
                        *held = held.join(Nothing)?;
                    }
                }
            }
            // The shuffle must not steer the function, and it may change which error comes first.
            if block.handler.is_some() || block.exit.argument().is_some_and(|node| changes[node] != Nothing) {
                return None;
            }
            if let (Exit::Return, Some(&change)) = (&block.exit, routine.result.and_then(|it| variables.get(&it))) {
                result = Some(change.join(result.unwrap_or(change))?);
            }
            for next in block.exit.successors() {
                let mut joined = starts.get(&next).cloned().unwrap_or_default();
                for (&variable, &change) in &variables {
                    let held = joined.entry(variable).or_insert(change);
                    *held = held.join(change)?;
                }
                if starts.insert(next, joined).as_ref() != starts.get(&next) {
                    pending.insert(next);
                }
            }
        }
        Some(result.unwrap_or(Nothing))
    }

    fn node(&mut self, body: &Body, id: NodeId, op: &Op, changes: &[Change], variables: &Variables) -> Option<Change> {
        let held = |variable: &Variable| variables.get(variable).copied().unwrap_or(Nothing);
        let traced = |node: NodeId| {
            let rank = body.value(node).ranks.single().filter(|rank| rank.implicit == 0);
            Traced { change: changes[node], axes: rank.map(|rank| rank.axes) }
        };
        let free = op.calls().flat_map(|callee| &self.program.routines[callee].effects.free);
        let sees_change = free.chain(&op.changes()).any(|variable| held(variable) != Nothing);
        let (form, left, right) = match op {
            Op::Load(variable) => return Some(held(variable)),
            _ if !sees_change && op.arguments().iter().all(|&node| changes[node] == Nothing) => return Some(Nothing),
            Op::Index { array, subscripts } if let [Some(indices)] = subscripts[..] => {
                return select(traced(*array), traced(indices));
            }
            Op::Apply { form, left, right } if form.operands().all(|operand| operand.datum == 0) => {
                (form, left.map(traced), traced(*right))
            }
            _ => return None,
        };
        let &Form::Plain(Operand { callee: Callee::Defined(callee), reach, .. }) = form else {
            return apply(form, left.unwrap_or(Traced::ABSENT), right);
        };
        let routine = &self.program.routines[callee];
        let sides = [left.map(|left| (left, routine.signature.left)), Some((right, routine.signature.right))];
        let all =
            |test: fn((Traced, Declared)) -> bool| reach == Reach::Declared && sides.into_iter().flatten().all(test);
        let left = left.unwrap_or(Traced::ABSENT);
        if all(|(argument, declared)| !declared.is_bounded() || argument.axes == Some(declared.base.into())) {
            return self.call(*body.callees.get(&(id, 0))?, [left.change, right.change], variables);
        }
        let takes_leaves = match reach {
            Reach::Cells(..=0, ..=0) => left.is_bag() && right.is_bag(),
            _ => all(|(_, declared)| declared.base == 0),
        };
        leafwise(left, right).filter(|_| takes_leaves && !sees_change && routine.effects.assigned.is_empty())
    }
}

/// A form whose operands are primitives.
fn apply(form: &Form, left: Traced, right: Traced) -> Option<Change> {
    let plain = |operand: &Operand| operand.primitive().filter(|_| operand.reach == Reach::Declared);
    match form {
        Form::Plain(f) => primitive(plain(f)?, left, right),
        Form::Reduce(f) => reduce(plain(f)?, right),
        Form::Inner(f, g) if plain(g)?.is_scalar() && left.is_bag() && right.is_bag() => {
            reduce(plain(f)?, Traced { change: leafwise(left, right)?, axes: Some(1) })
        }
        Form::Outer(f, transpose) if plain(f)?.is_scalar() && transpose.is_empty() => {
            match (left.change, right.change) {
                (Grade, _) | (_, Grade) => None,
                (change, Nothing) => Some(change),
                (Nothing, Along(axis)) => Some(Along(left.axes? + axis)),
                _ => Some(Leaves),
            }
        }
        _ => None,
    }
}

fn primitive(primitive: Primitive, left: Traced, right: Traced) -> Option<Change> {
    use Primitive::*;
    match (primitive, left.change, right.change) {
        _ if primitive.is_scalar() => leafwise(left, right),
        (Ravel, _, Along(_) | Leaves) if right.axes != Some(1) => Some(Leaves),
        (Select, ..) if right.axes == Some(1) => select(right, left),
        _ if !(left.is_bag() && right.is_bag()) => None,
        (Length | Tally | Count, ..) | (Without | Intersection, Nothing, _) => Some(Nothing),
        (Member, change, _) | (Ravel | IndexOf | Interval, Nothing, change) => Some(change),
        (Catenate | Union | Without | Intersection | Distinct, ..) | (Replicate, Along(_), Along(_)) => Some(Leaves),
        (GradeUp | GradeDown, _, Along(_)) => Some(Grade),
        _ => None,
    }
}

fn leafwise(left: Traced, right: Traced) -> Option<Change> {
    match (left.change, right.change) {
        (Grade, _) | (_, Grade) => None,
        (_, change) if left.is_fixed_scalar() => Some(change),
        (change, _) if right.is_fixed_scalar() => Some(change),
        (Along(a), Along(b)) if a == b && left.axes? == right.axes? => Some(Along(a)),
        _ => None,
    }
}

/// The associative primitives are all commutative too.
fn reduce(primitive: Primitive, items: Traced) -> Option<Change> {
    match (items.change, items.axes?) {
        (Along(axis), axes) if axis + 1 < axes && primitive.is_scalar() => Some(Along(axis)),
        (Along(_), _) | (Leaves, 1) if primitive.is_associative() => Some(Nothing),
        _ => None,
    }
}

fn select(array: Traced, indices: Traced) -> Option<Change> {
    match (array.change, indices.change) {
        (Along(0), Grade) => Some(Nothing),
        (Nothing, Along(_) | Leaves) => Some(indices.change),
        _ => None,
    }
}
