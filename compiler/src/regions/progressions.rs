//! Finds the variables that only ever hold arithmetic progressions, as `I` does after `I←1+⍳N`. A
//! loop that takes one as a subscript needs only its first item and its length.

use super::Analysed;
use crate::flow::{Constant, Form, NodeId, Op, Routine, Variable};
use crate::infer::Body;
use carrier_runtime::language::primitive::Primitive::*;
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::Scalar;
use std::collections::HashMap;

/// A variable may be made from another, and that from a third.
const ROUNDS: usize = 3;

/// The step of each. It holds whenever the variable is a vector of integers.
pub fn steps(Analysed { program, inference, .. }: Analysed) -> HashMap<Variable, i64> {
    let arguments = program.routines.iter().flat_map(|routine| [routine.left, routine.right]).flatten();
    let from_outside: Vec<Variable> =
        arguments.chain(program.routines[program.top].effects.free.iter().copied()).collect();
    let mut known = HashMap::new();
    for _ in 0..ROUNDS {
        let mut found: HashMap<Variable, Option<i64>> = from_outside.iter().map(|&variable| (variable, None)).collect();
        for instance in inference.reachable.iter().map(|&id| &inference.instances[id]) {
            let routine = &program.routines[instance.routine];
            for (id, node) in routine.nodes.iter().enumerate() {
                let (Some(variable), Some(_)) = (node.op.assigns(), instance.body.facts[id]) else { continue };
                let step =
                    if let Op::Store(_, value) = node.op { step(routine, &instance.body, &known, value) } else { None };
                found.entry(variable).and_modify(|so_far| *so_far = so_far.filter(|_| *so_far == step)).or_insert(step);
            }
        }
        known = found.into_iter().filter_map(|(variable, step)| Some((variable, step?))).collect();
    }
    known
}

fn step(routine: &Routine, body: &Body, known: &HashMap<Variable, i64>, id: NodeId) -> Option<i64> {
    let (primitive, left, right) = match routine.nodes[id].op {
        Op::Load(variable) => return known.get(&variable).copied(),
        Op::Apply { form: Form::Plain(f), left, right } if f.datum == 0 && f.reach == Reach::Declared => {
            (f.primitive()?, left, right)
        }
        _ => return None,
    };
    let (of, is_scalar) = (|id| step(routine, body, known, id), |id| body.value(id).is_scalar());
    let factor = |id: NodeId| match routine.nodes[id].op {
        Op::Constant(Constant::Scalar(Scalar::Int(n))) => Some(n),
        _ => None,
    };
    match (primitive, left) {
        (Indices, _) => is_scalar(right).then_some(1),
        (Reverse, _) => of(right)?.checked_neg(),
        (Add | Drop, Some(left)) if is_scalar(left) => of(right),
        (Add | Subtract, Some(left)) if is_scalar(right) => of(left),
        (Subtract, Some(left)) if is_scalar(left) => of(right)?.checked_neg(),
        (Multiply, Some(left)) if is_scalar(left) => of(right)?.checked_mul(factor(left)?),
        (Multiply, Some(left)) => of(left)?.checked_mul(factor(right)?),
        _ => None,
    }
}
