//! [`Bounds`]: the least and the greatest number that each variable and each node can ever hold, as those of
//! `V←1000|X`, or of a grade.
//!
//! Fused code has no check for an overflow that they rule out, and stores in bytes what they show to fit. Nothing
//! tests them at the run, so they must be sound. The analysis ignores the order of statements: it joins all that a
//! variable is ever given.

mod range;

use super::Analysed;
use super::shapes::{Key, key};
use crate::flow::{Callee, Form, NodeId, Op, Operand, Variable};
use crate::infer::InstanceId;
use carrier_runtime::language::primitive::Primitive;
use range::Range;
use std::collections::HashMap;

/// A variable that still grows after so many passes over the program loses its limit on that side.
const PATIENCE: usize = 4;
/// After this many without an end, nothing is known.
const MAX_ROUNDS: usize = 60;

#[derive(Default)]
pub struct Bounds {
    /// One that is missing has been given nothing so far.
    variables: HashMap<Key, Range>,
    nodes: HashMap<(InstanceId, NodeId), Range>,
}

impl Bounds {
    /// A library's host may put anything in its arguments and their fields, so it has none.
    pub fn find(analysed: Analysed) -> Self {
        let Analysed { program, inference, .. } = analysed;
        let mut solver =
            Solver { analysed, bounds: Self::default(), round: 0, growths: HashMap::new(), has_grown: false };
        for &id in &inference.reachable {
            let number = inference.instances[id].routine;
            let shared = program.routines[number].effects.free.iter().filter(|_| number == program.top);
            for &variable in shared.chain(program.routines[number].labels.iter().map(|(label, _)| label)) {
                solver.give(id, variable, Range::ANY);
            }
        }
        while program.exports.is_empty() && solver.round < MAX_ROUNDS {
            (solver.round, solver.has_grown) = (solver.round + 1, false);
            inference.reachable.iter().for_each(|&id| solver.pass(id));
            if !solver.has_grown {
                inference.reachable.iter().for_each(|&id| solver.distrust_the_unassigned(id));
            }
            if !solver.has_grown {
                return solver.bounds;
            }
        }
        Self::default()
    }

    pub fn of_node(&self, instance: InstanceId, node: NodeId) -> (i64, i64) {
        self.nodes.get(&(instance, node)).unwrap_or(&Range::ANY).integers()
    }

    pub fn of_variable(&self, analysed: Analysed, instance: InstanceId, variable: Variable) -> (i64, i64) {
        self.variables.get(&key(analysed, instance, variable)).unwrap_or(&Range::ANY).integers()
    }
}

/// Its methods give `None` for a value that nothing has led to so far.
struct Solver<'a> {
    analysed: Analysed<'a>,
    bounds: Bounds,
    round: usize,
    /// For each variable: in how many rounds it has grown, and the last of them.
    growths: HashMap<Key, (usize, usize)>,
    has_grown: bool,
}

impl Solver<'_> {
    fn pass(&mut self, instance: InstanceId) {
        let own = &self.analysed.inference.instances[instance];
        let nodes = self.analysed.program.routines[own.routine].nodes.iter().enumerate();
        for (id, node) in nodes.filter(|&(id, _)| own.body.facts[id].is_some()) {
            if let Some(range) = self.node((instance, id), &node.op) {
                self.bounds.nodes.insert((instance, id), range);
            }
        }
    }

    /// What comes of a variable that nothing assigns has not been followed so far.
    fn distrust_the_unassigned(&mut self, instance: InstanceId) {
        let own = &self.analysed.inference.instances[instance];
        for (node, fact) in self.analysed.program.routines[own.routine].nodes.iter().zip(&own.body.facts) {
            if let (&Op::Load(variable), Some(_)) = (&node.op, fact)
                && self.read(instance, variable).is_none()
            {
                self.give(instance, variable, Range::ANY);
            }
        }
    }

    fn read(&self, instance: InstanceId, variable: Variable) -> Option<Range> {
        let known = self.bounds.variables.get(&key(self.analysed, instance, variable)).copied();
        if variable.setting().is_some() { Some(Range::ANY) } else { known }
    }

    fn give(&mut self, instance: InstanceId, variable: Variable, range: Range) {
        let key = key(self.analysed, instance, variable);
        let (old, (growths, last)) = (self.bounds.variables.get(&key).copied(), self.growths.entry(key).or_default());
        let new = match old {
            _ if variable.setting().is_some() => Range::ANY,
            Some(old) if *growths >= PATIENCE => old.widened(range),
            _ => old.map_or(range, |old| old.join(range)),
        };
        let new = if self.analysed.program.is_counter_of_a_loop(variable) { new.of_a_counter() } else { new };
        if old != Some(new) {
            *growths += usize::from(std::mem::replace(last, self.round) != self.round);
            self.has_grown = true;
            self.bounds.variables.insert(key, new);
        }
    }

    fn node(&mut self, at @ (instance, _): (InstanceId, NodeId), op: &Op) -> Option<Range> {
        let value = |id: NodeId| self.bounds.nodes.get(&(instance, id)).copied();
        match *op {
            Op::Constant(ref constant) => Some(Range::of(constant)),
            Op::Load(variable) => self.read(instance, variable),
            Op::Index { array, .. } => value(array),
            Op::Strand(ref items) => items.iter().filter_map(|&item| value(item)).reduce(Range::join),
            Op::Store(variable, new)
            | Op::Scatter { variable, value: new, .. }
            | Op::Amend { variable, with: None, value: new, .. } => {
                self.give(instance, variable, value(new)?);
                self.read(instance, variable)
            }
            Op::Amend { variable, with: Some(ref function), value: new, .. } => {
                let changed = self.call(at, 0, function, self.read(instance, variable)?, value(new)?)?;
                self.give(instance, variable, changed);
                self.read(instance, variable)
            }
            Op::Apply { ref form, left, right } => {
                let is_one_leaf = self.analysed.inference.instances[instance].body.value(right).is_scalar();
                let (left, right) = (left.map_or(Some(Range::ANY), value)?, value(right)?);
                match form {
                    // A scalar needs no fill.
                    Form::Plain(f) if f.primitive() == Some(Primitive::Reshape) && is_one_leaf => Some(right),
                    Form::Plain(f) | Form::Outer(f, _) => self.call(at, 0, f, left, right),
                    Form::Scan(f) | Form::Major(f, true) => self.fold(at, f, right),
                    Form::Reduce(f) | Form::Major(f, false) => self.fold(at, f, with_identity(f, right)),
                    Form::Inner(f, g) => {
                        let pairs = self.call(at, 1, g, left, right)?;
                        self.fold(at, f, with_identity(f, pairs))
                    }
                }
            }
            _ => Some(Range::ANY),
        }
    }

    /// A defined function that gives nothing still leaves an empty array, where it has no cell to work on.
    fn call(
        &mut self,
        (instance, id): (InstanceId, NodeId),
        number: usize,
        function: &Operand,
        left: Range,
        right: Range,
    ) -> Option<Range> {
        let Analysed { program, inference, .. } = self.analysed;
        if let Callee::Primitive(primitive) = function.callee {
            return Some(Range::applied(primitive, left, right));
        }
        let Some(&callee) = inference.instances[instance].body.callees.get(&(id, number)) else {
            return Some(Range::ANY);
        };
        let routine = &program.routines[inference.instances[callee].routine];
        for (variable, range) in [(routine.left, left), (routine.right, right)] {
            variable.into_iter().for_each(|variable| self.give(callee, variable, range));
        }
        Some(routine.result.and_then(|result| self.read(callee, result)).unwrap_or(Range::ZERO))
    }

    fn fold(&mut self, at: (InstanceId, NodeId), function: &Operand, items: Range) -> Option<Range> {
        if let Some(primitive) = function.primitive() {
            return Some(items.closed_under(primitive));
        }
        let totals = self.call(at, 0, function, items, items)?.join(items);
        self.call(at, 0, function, totals, totals).map(|more| more.join(totals))
    }
}

fn with_identity(function: &Operand, items: Range) -> Range {
    let identity = function.primitive().and_then(|primitive| primitive.row().identity);
    items.join(identity.map_or(Range::ZERO, Range::of_scalar))
}
