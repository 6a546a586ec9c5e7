//! Makes one function of `⌊A÷B`, and one of `⌈A÷B`, as the language defines them: no float comes
//! between the division and the rounding. The entry point is [`join`].
//!
//! The division may be an outer product, or the last step of a train or of another derived function.

use super::{Callee, Form, NodeId, Op, Origin, Program, Routine};
use carrier_runtime::language::primitive::Primitive::{self, *};

/// How many derived functions deep a division is looked for. A name may be defined by itself.
const MAX_DEPTH: usize = 8;

pub fn join(program: &mut Program) {
    let is_derived = |number: &usize| program.routines[*number].origin == Origin::Derived;
    // A derived function is finished before any copy of it is made.
    let (derived, others): (Vec<usize>, Vec<usize>) = (0..program.routines.len()).partition(is_derived);
    for number in derived.into_iter().rev().chain(others) {
        for id in 0..program.routines[number].nodes.len() {
            let Some((quotient, division)) = rounding(&program.routines[number].nodes[id].op) else { continue };
            let op = program.routines[number].nodes[division].op.clone();
            let Some(op) = as_quotient(program, op, quotient, MAX_DEPTH) else { continue };
            let routine = &mut program.routines[number];
            if has_one_use(routine, division) {
                // The rounding stays, and is given whole numbers.
                routine.nodes[division].op = op;
            } else if op.calls().next().is_none() {
                for argument in op.arguments() {
                    routine.nodes[argument].last_use = id.max(routine.nodes[argument].last_use);
                }
                routine.nodes[id].op = op;
                mend_last_use(routine, division);
            }
        }
    }
}

/// The quotient that a floor or a ceiling would make of a division, and its argument.
fn rounding(op: &Op) -> Option<(Primitive, NodeId)> {
    let Op::Apply { form: Form::Plain(f), left: None, right } = op else { return None };
    match f.primitive()? {
        Floor => Some((FloorQuotient, *right)),
        Ceiling => Some((CeilingQuotient, *right)),
        _ => None,
    }
}

fn users(routine: &Routine, id: NodeId) -> impl Iterator<Item = NodeId> {
    let last = routine.nodes[id].last_use.min(routine.nodes.len() - 1);
    (id + 1..=last).filter(move |&user| routine.nodes[user].op.arguments().contains(&id))
}

fn is_condition(routine: &Routine, id: NodeId) -> bool {
    routine.blocks.iter().any(|block| block.exit.argument() == Some(id))
}

fn has_one_use(routine: &Routine, id: NodeId) -> bool {
    users(routine, id).count() == 1 && !is_condition(routine, id)
}

fn mend_last_use(routine: &mut Routine, id: NodeId) {
    if !is_condition(routine, id) {
        routine.nodes[id].last_use = users(routine, id).last().unwrap_or(id);
    }
}

/// The same application with the quotient in the place of its division, if it ends in one.
fn as_quotient(program: &mut Program, mut op: Op, quotient: Primitive, depth: usize) -> Option<Op> {
    let Op::Apply { form: Form::Plain(f) | Form::Outer(f, _), .. } = &mut op else { return None };
    f.callee = match f.callee {
        Callee::Primitive(Divide) => Callee::Primitive(quotient),
        Callee::Defined(number) if program.routines[number].origin == Origin::Derived => {
            let routine = &program.routines[number];
            routine.straight_path()?;
            let Op::Store(_, result) = routine.nodes.last()?.op else { return None };
            let last = has_one_use(routine, result).then(|| routine.nodes[result].op.clone())?;
            let last = as_quotient(program, last, quotient, depth.checked_sub(1)?)?;
            let mut copy = program.routines[number].clone();
            copy.nodes[result].op = last;
            program.routines.push(copy);
            Callee::Defined(program.routines.len() - 1)
        }
        _ => return None,
    };
    Some(op)
}
