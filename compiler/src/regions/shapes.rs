//! [`Shapes`]: the lengths and the integers that are the same whenever a program runs, as those of
//! `POS←100 100`, of the rows of `(N⍴3)⍴V`, and of `P←1000000007`; and the arrays that are rectangles.
//!
//! A loop over a length that it knows is unrolled, and one over a few leaves keeps them in registers.
//! The analysis ignores the order of statements: it joins all that a variable is ever given. A loop
//! still tests what it relies on, so a mistake here would cost only a give-up.

use super::Analysed;
use super::known::{Known, Size, applied, paired};
use crate::flow::{Constant, Form, NodeId, Op, Routine, Variable};
use crate::infer::{Body, InstanceId, Plan};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::scalar::Scalar;
use std::collections::HashMap;

/// After this many passes over the program without an end, nothing is known.
const MAX_ROUNDS: usize = 40;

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
                .insert((self.instance, id), rank.map_or_else(Known::default, |it| known.with_axes(it.axes).whole()));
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
        let joined = self.shapes.variables.get(&key).map_or(known.clone(), |old| old.or(&known));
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
            self.call(id, number, Known::default(), Known::default(), true);
        }
        Some(match *op {
            Op::Constant(Constant::Scalar(leaf)) => Known::scalar(size_of(leaf)),
            Op::Constant(Constant::Vector(_, ref leaves)) => {
                let value = leaves.iter().copied().map(size_of).reduce(Size::beside).unwrap_or_default();
                Known { value, ..Known::shaped([Size::Fixed(leaves.len() as i64)]) }
            }
            Op::Load(variable) if self.is_steady(variable) => self.read(self.instance, variable)?.map(steadied),
            Op::Load(variable) => self.read(self.instance, variable)?,
            Op::Apply { ref form, left, right } if let Some(plan) = plan => {
                let left = left.map_or(Some(Known::default()), |left| self.value(left))?;
                self.application(id, form, plan, left, self.value(right)?)?
            }
            Op::Index { array, ref subscripts } => self.index(array, subscripts)?,
            Op::Strand(ref items) => {
                let all: Vec<Known> = items.iter().map(|&item| self.value(item)).collect::<Option<_>>()?;
                let item = all[1..].iter().fold(all[0].clone(), |common, item| common.beside(item));
                let axes = self.body.value(id).ranks.single().map_or(0, |rank| rank.axes.saturating_sub(1));
                Known::shaped([Size::Fixed(items.len() as i64)].into_iter().chain(item.with_axes(axes).lengths))
            }
            ref op if let Some(variable) = op.assigns() => {
                let known = self.assigned(op, variable)?;
                self.give(self.instance, variable, known);
                Known::default()
            }
            _ => Known::default(),
        })
    }

    /// Whether a variable is the same for each cell that this function is applied to.
    fn is_steady(&self, variable: Variable) -> bool {
        !self.routine.locals.contains(&variable) && !self.routine.effects.assigned.contains(&variable)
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
            (&[rows, length], [Some(row), ..]) if self.body.value(*row).is_scalar() && new.len() == 1 => {
                Known::shaped([rows, length.beside(new[0])])
            }
            _ => Known::shaped((0..old.len()).map(|axis| if axis == 0 { old[0] } else { Size::Varied })),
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
    fn call(&mut self, id: NodeId, operand: usize, left: Known, right: Known, has_cells: bool) -> Option<Known> {
        let callee = *self.body.callees.get(&(id, operand))?;
        let routine = &self.analysed.program.routines[self.analysed.inference.instances[callee].routine];
        for (variable, known) in [(routine.left, left), (routine.right, right)] {
            variable.into_iter().for_each(|variable| self.give(callee, variable, known.clone().map(steadied)));
        }
        // Branches may go another way for each cell.
        let is_straight = routine.straight_path().is_some();
        let of_all_cells = |size| match size {
            Size::Steady if is_straight => Size::Even,
            Size::Steady | Size::Even => {
                if has_cells {
                    Size::Varied
                } else {
                    Size::Even
                }
            }
            _ => size,
        };
        Some(routine.result.and_then(|result| self.read(callee, result))?.map(of_all_cells))
    }

    fn application(&mut self, id: NodeId, form: &Form, plan: &Plan, left: Known, right: Known) -> Option<Known> {
        let mut result = right;
        if let (Some((partition, axes)), Some((number, f))) = (&plan.product, form.operands().enumerate().last()) {
            let ((on_left, a), (on_right, b)) = (left.split(partition.left), result.split(partition.right));
            let base = match f.primitive() {
                Some(primitive) => applied(primitive, partition, a, b),
                None => self.call(id, number, a, b, partition.result.carrier > 0)?,
            };
            let is_in_order = !matches!(form, Form::Outer(_, transposition) if !transposition.is_empty());
            let carrier = if axes.is_empty() { on_right } else { paired(axes, on_left, on_right) };
            let base = base.with_axes(partition.result.cell());
            result = Known { lengths: [&carrier[..], &base.lengths].concat(), ..base };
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

fn size_of(leaf: Scalar) -> Size {
    if let Scalar::Int(n) = leaf { Size::Fixed(n) } else { Size::Steady }
}

/// What is even throughout an array is the same for each of its cells.
fn steadied(size: Size) -> Size {
    if size == Size::Even { Size::Steady } else { size }
}
