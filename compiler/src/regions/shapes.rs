//! [`Shapes`]: the lengths and the integers that are the same whenever a program runs, as those of
//! `POS←100 100`, of the rows of `(N⍴3)⍴V`, and of `P←1000000007`.
//!
//! A loop over a length that it knows is unrolled, and one over a few leaves keeps them in registers.
//! The analysis ignores the order of statements: it joins all that a variable is ever given. A loop
//! still tests what it relies on, so a mistake here would cost only a give-up.

use super::Analysed;
use crate::flow::{Constant, Form, NodeId, Op, Routine, Variable};
use crate::infer::{Body, InstanceId, Plan};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{Axis, Partition, Split};
use carrier_runtime::language::scalar::Scalar;
use std::collections::HashMap;

/// After this many passes over the program without an end, nothing is known.
const MAX_ROUNDS: usize = 40;
/// The most leaves that a small array has.
const SMALL: i64 = 64;

type Length = Option<i64>;

#[derive(Clone, Default, PartialEq)]
pub struct Known {
    /// Of all the nodes along each axis. It has no axes for a scalar, and for an unknown rank.
    pub lengths: Vec<Length>,
    /// All its leaves are this integer.
    pub value: Option<i64>,
}

impl Known {
    fn shaped(lengths: impl IntoIterator<Item = Length>) -> Self {
        Self { lengths: lengths.into_iter().collect(), value: None }
    }

    fn scalar(value: Option<i64>) -> Self {
        Self { lengths: Vec::new(), value }
    }

    fn join(&self, other: &Self) -> Self {
        if self.lengths.len() != other.lengths.len() {
            return Self::default();
        }
        let common = |a: Length, b: Length| a.filter(|_| a == b);
        let lengths = self.lengths.iter().zip(&other.lengths).map(|(&a, &b)| common(a, b)).collect();
        Self { lengths, value: common(self.value, other.value) }
    }

    /// As an array of some rank.
    fn with_axes(&self, axes: usize) -> Self {
        if self.lengths.len() == axes { self.clone() } else { Self::shaped(vec![None; axes]) }
    }

    /// Its carrier's lengths and one of its base arguments, once it has the leading axes that it lacks.
    fn split(&self, split: Split) -> (Vec<Length>, Self) {
        let mut carrier =
            [vec![Some(1); split.axes().saturating_sub(self.lengths.len())], self.lengths.clone()].concat();
        let lengths = carrier.split_off(split.carrier);
        (carrier, Self { lengths, value: self.value })
    }

    pub fn leaves(&self) -> Length {
        self.lengths.iter().try_fold(1_i64, |all, &length| all.checked_mul(length?))
    }

    /// It is a rectangle, with some leaves but few.
    pub fn is_small(&self) -> bool {
        !self.lengths.is_empty() && self.leaves().is_some_and(|leaves| (1..=SMALL).contains(&leaves))
    }
}

/// A variable that only one instance's calls can see, or with `None` any other.
pub(super) type Key = (Option<InstanceId>, Variable);

#[derive(Default)]
pub struct Shapes {
    /// One that is missing has been given nothing so far.
    variables: HashMap<Key, Known>,
    nodes: HashMap<(InstanceId, NodeId), Known>,
    has_changed: bool,
}

pub(super) fn key(Analysed { program, inference, .. }: Analysed, instance: InstanceId, variable: Variable) -> Key {
    let routine = &program.routines[inference.instances[instance].routine];
    let is_private = routine.locals.contains(&variable) && !routine.effects.exposed.contains(&variable);
    (is_private.then_some(instance), variable)
}

impl Shapes {
    pub fn find(analysed: Analysed) -> Self {
        let Analysed { program, inference, .. } = analysed;
        let (mut shapes, mut plans) = (Self::default(), HashMap::new());
        for &id in &inference.reachable {
            let (instance, is_exported) = (&inference.instances[id], !program.exports.is_empty());
            let routine = &program.routines[instance.routine];
            let arguments = [routine.left, routine.right].into_iter().flatten().filter(|_| is_exported);
            let shared = routine.effects.free.iter().copied().filter(|_| instance.routine == program.top);
            for variable in arguments.chain(shared).chain(routine.labels.iter().map(|&(label, _)| label)) {
                shapes.variables.insert(key(analysed, id, variable), Known::default());
            }
            for node in (0..routine.nodes.len()).filter(|&node| instance.body.facts[node].is_some()) {
                if let Some(Ok([Ok(plan)])) = inference.plans(program, instance, node).map(<[_; 1]>::try_from) {
                    plans.insert((id, node), plan);
                }
            }
        }
        for _ in 0..MAX_ROUNDS {
            shapes.has_changed = false;
            for &id in &inference.reachable {
                let (instance, shapes) = (&inference.instances[id], &mut shapes);
                let (routine, body) = (&program.routines[instance.routine], &instance.body);
                Pass { analysed, instance: id, routine, body, shapes, plans: &plans }.run();
            }
            if !shapes.has_changed {
                return shapes;
            }
        }
        Self::default()
    }

    pub fn of_node(&self, instance: InstanceId, node: NodeId) -> Known {
        self.nodes.get(&(instance, node)).cloned().unwrap_or_default()
    }

    pub fn of_variable(&self, analysed: Analysed, instance: InstanceId, variable: Variable) -> Known {
        self.variables.get(&key(analysed, instance, variable)).cloned().unwrap_or_default()
    }
}

/// One pass over one instance. Its methods give `None` for a value that nothing has led to so far.
struct Pass<'a> {
    analysed: Analysed<'a>,
    instance: InstanceId,
    routine: &'a Routine,
    body: &'a Body,
    shapes: &'a mut Shapes,
    plans: &'a HashMap<(InstanceId, NodeId), Plan>,
}

impl Pass<'_> {
    fn run(&mut self) {
        for id in (0..self.routine.nodes.len()).filter(|&id| self.body.facts[id].is_some()) {
            let Some(known) = self.node(id) else { continue };
            let rank = self.body.value(id).ranks.single();
            self.shapes
                .nodes
                .insert((self.instance, id), rank.map_or_else(Known::default, |it| known.with_axes(it.axes)));
        }
    }

    fn value(&self, id: NodeId) -> Option<Known> {
        self.shapes.nodes.get(&(self.instance, id)).cloned()
    }

    fn read(&self, instance: InstanceId, variable: Variable) -> Option<Known> {
        let known = self.shapes.variables.get(&key(self.analysed, instance, variable)).cloned();
        if variable.setting().is_some() { Some(Known::default()) } else { known }
    }

    fn give(&mut self, instance: InstanceId, variable: Variable, known: Known) {
        let key = key(self.analysed, instance, variable);
        let joined = self.shapes.variables.get(&key).map_or(known.clone(), |old| old.join(&known));
        self.shapes.has_changed |= self.shapes.variables.insert(key, joined.clone()) != Some(joined);
    }

    fn node(&mut self, id: NodeId) -> Option<Known> {
        let op = &self.routine.nodes[id].op;
        let plan = self.plans.get(&(self.instance, id));
        // Only the function of a product is followed into.
        let followed = match op {
            Op::Apply { form, .. } if plan.is_some_and(|plan| plan.product.is_some()) => form.operands().count() - 1,
            _ => usize::MAX,
        };
        for number in (0..2).filter(|&number| number != followed) {
            self.call(id, number, Known::default(), Known::default());
        }
        Some(match *op {
            Op::Constant(Constant::Scalar(Scalar::Int(n))) => Known::scalar(Some(n)),
            Op::Constant(Constant::Vector(_, ref leaves)) => Known::shaped([Some(leaves.len() as i64)]),
            Op::Load(variable) => self.read(self.instance, variable)?,
            Op::Apply { ref form, left, right } if let Some(plan) = plan => {
                let left = left.map_or(Some(Known::default()), |left| self.value(left))?;
                self.application(id, form, plan, left, self.value(right)?)?
            }
            Op::Index { array, ref subscripts } => self.index(array, subscripts)?,
            Op::Strand(ref items) => {
                let all: Vec<Known> = items.iter().map(|&item| self.value(item)).collect::<Option<_>>()?;
                let item = all[1..].iter().fold(all[0].clone(), |common, item| common.join(item));
                let axes = self.body.value(id).ranks.single().map_or(0, |rank| rank.axes.saturating_sub(1));
                Known::shaped([Some(items.len() as i64)].into_iter().chain(item.with_axes(axes).lengths))
            }
            ref op if let Some(variable) = op.assigns() => {
                let known = self.assigned(op, variable)?;
                self.give(self.instance, variable, known);
                Known::default()
            }
            _ => Known::default(),
        })
    }

    fn assigned(&self, op: &Op, variable: Variable) -> Option<Known> {
        let (subscripts, value) = match *op {
            Op::Store(_, value) => return self.value(value),
            Op::Amend { ref subscripts, value, .. } => (subscripts, value),
            Op::Scatter { .. } => return Some(Known::shaped(self.read(self.instance, variable)?.lengths)),
            _ => return Some(Known::default()),
        };
        let (old, new) = (self.read(self.instance, variable)?.lengths, self.value(value)?.lengths);
        let gives_leaves = subscripts.iter().all(Option::is_some) || self.body.value(value).is_scalar();
        Some(match (&old[..], &subscripts[..]) {
            _ if gives_leaves && subscripts.len() == old.len() => Known::shaped(old),
            ([rows, _], [Some(row), ..]) if self.body.value(*row).is_scalar() && new.len() == 1 => {
                Known::shaped([*rows, new[0]])
            }
            _ => Known::shaped((0..old.len()).map(|axis| old[axis].filter(|_| axis == 0))),
        })
    }

    fn index(&self, array: NodeId, subscripts: &[Option<NodeId>]) -> Option<Known> {
        let (own, mut lengths) = (self.value(array)?.lengths, Vec::new());
        for axis in 0..own.len().max(subscripts.len()) {
            match subscripts.get(axis) {
                Some(&Some(subscript)) => lengths.extend(self.value(subscript)?.lengths),
                _ => lengths.extend(own.get(axis)),
            }
        }
        let has_rank = |id: NodeId| self.body.value(id).ranks.single().is_some();
        let is_plain = own.len() >= subscripts.len() && subscripts.iter().flatten().all(|&id| has_rank(id));
        Some(if is_plain { Known::shaped(lengths) } else { Known::default() })
    }

    /// Of the defined function that is one of a node's operands, if there is one.
    fn call(&mut self, id: NodeId, operand: usize, left: Known, right: Known) -> Option<Known> {
        let callee = *self.body.callees.get(&(id, operand))?;
        let routine = &self.analysed.program.routines[self.analysed.inference.instances[callee].routine];
        for (variable, known) in [(routine.left, left), (routine.right, right)] {
            variable.into_iter().for_each(|variable| self.give(callee, variable, known.clone()));
        }
        routine.result.and_then(|result| self.read(callee, result))
    }

    fn application(&mut self, id: NodeId, form: &Form, plan: &Plan, left: Known, right: Known) -> Option<Known> {
        let mut result = right;
        if let (Some((partition, axes)), Some((number, f))) = (&plan.product, form.operands().enumerate().last()) {
            let ((on_left, a), (on_right, b)) = (left.split(partition.left), result.split(partition.right));
            let base = match f.primitive() {
                Some(primitive) => with_items(primitive, partition, a, b),
                None => self.call(id, number, a, b)?,
            };
            let is_in_order = !matches!(form, Form::Outer(_, transposition) if !transposition.is_empty());
            let carrier = if axes.is_empty() { on_right } else { paired(axes, on_left, on_right) };
            let base = base.with_axes(partition.result.cell());
            result = Known { lengths: [carrier, base.lengths].concat(), value: base.value };
            result = Some(result).filter(|_| is_in_order).unwrap_or_default().with_axes(partition.result.axes());
        }
        let Some(partition) = &plan.fold else { return Some(result) };
        let (mut lengths, item) = result.split(partition.right);
        if !matches!(form, Form::Scan(_)) {
            lengths.pop();
        }
        let is_arithmetic = form.operands().next()?.primitive().is_some_and(|f| f.class() == Class::Arithmetic);
        let item = if is_arithmetic { item } else { Known::default() }.with_axes(partition.result.cell());
        Some(Known::shaped(lengths.into_iter().chain(item.lengths)))
    }
}

/// The lengths of a result's carrier.
fn paired(axes: &[Axis], left: Vec<Length>, right: Vec<Length>) -> Vec<Length> {
    let (mut left, mut right) = (left.into_iter(), right.into_iter());
    let length = |axis: &Axis| match axis {
        Axis::Left => left.next()?,
        Axis::Right => right.next()?,
        Axis::Matched => left.next()?.or(right.next()?),
        Axis::Trimmed => left.next()?.min(right.next()?),
    };
    axes.iter().map(length).collect()
}

/// What a primitive gives for one base argument, or one pair, whose items may be arrays.
fn with_items(primitive: Primitive, partition: &Partition, mut a: Known, mut b: Known) -> Known {
    if partition.left.datum + partition.right.datum == 0 {
        return base_result(primitive, &a, &b);
    }
    let items = |side: &mut Known, split: Split| {
        let lengths = side.lengths.split_off(side.lengths.len().saturating_sub(split.datum));
        side.value = side.value.filter(|_| lengths.is_empty());
        Known::shaped(lengths)
    };
    let (left, right) = (items(&mut a, partition.left), items(&mut b, partition.right));
    let has_no_fill = |count: Option<i64>| count.zip(b.leaves()).is_some_and(|(count, len)| count.abs() <= len);
    let item = match primitive {
        Length | Tally => return base_result(primitive, &a, &b),
        _ if primitive.class() == Class::Arithmetic => {
            let own = |(axis, length): (usize, &Length)| length.or(left.lengths.get(axis).copied().flatten());
            Known::shaped(right.lengths.iter().enumerate().map(own))
        }
        Catenate | Laminate => left.join(&right),
        Reverse | Rotate | Drop | Select | Item | Unpack | Replicate | Distinct | Ravel => right,
        Take if has_no_fill(a.value.filter(|&count| count > i64::MIN)) => right,
        First if has_no_fill(Some(1)) => right,
        _ => Known::default(),
    };
    let base = base_result(primitive, &a, &b).with_axes(partition.result.base);
    Known::shaped(base.lengths.into_iter().chain(item.with_axes(partition.result.datum).lengths))
}

/// The same on simple items.
fn base_result(primitive: Primitive, a: &Known, b: &Known) -> Known {
    let [left, right] = [a, b].map(|side| side.lengths.first().copied().flatten());
    let both = |combine: fn(i64, i64) -> Option<i64>| combine(a.value?, b.value?);
    let vector = |length: Length| Known::shaped([length.filter(|&length| length >= 0)]);
    match primitive {
        Add => Known::scalar(both(i64::checked_add)),
        Subtract => Known::scalar(both(i64::checked_sub)),
        Multiply => Known::scalar(both(i64::checked_mul)),
        Negate => Known::scalar(b.value.and_then(i64::checked_neg)),
        Length | Tally => Known::scalar(right),
        Indices => vector(b.value),
        Reshape => Known {
            value: b.value.filter(|_| b.lengths.is_empty()),
            ..Known::shaped([&a.lengths[..], &[a.value]].concat())
        },
        Ravel => vector(b.leaves()),
        Catenate => vector(left.zip(right).and_then(|(left, right)| left.checked_add(right))),
        Laminate => vector(Some(2)),
        Take => vector(a.value.and_then(i64::checked_abs)),
        Drop => vector(right.zip(a.value).map(|(len, count)| (len - count.saturating_abs()).max(0))),
        Reverse | Rotate | GradeUp | GradeDown | Firsts | IndexOf | Interval | Find => vector(right),
        Member | Select | Encode => vector(left),
        Transpose if b.leaves().is_some_and(|leaves| leaves > 0) => Known::shaped(b.lengths.iter().rev().copied()),
        Unpack if !b.lengths.is_empty() => Known::shaped([&[a.value], &b.lengths[1..]].concat()),
        _ => Known::default(),
    }
}
