//! Finds the system variables that have one value wherever they matter, as `⎕IO` has in a program
//! that starts with `⎕IO←0`, and makes constants of them. The entry point is [`fix`].

use super::{Constant, Op, Program, Variable};
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::{MAX_TOLERANCE, Setting};

pub fn fix(program: &mut Program) {
    for setting in [Setting::Origin, Setting::Tolerance] {
        let Some(value) = only_value(program, setting) else { continue };
        program.fixed_settings.push((setting, value));
        for node in program.routines.iter_mut().flat_map(|routine| &mut routine.nodes) {
            if matches!(node.op, Op::Load(variable) if variable.setting() == Some(setting)) {
                node.op = Op::Constant(Constant::Scalar(value));
            }
        }
    }
}

/// The default if nothing assigns it. Else the top level must assign it before it does anything
/// that could depend on it, and every assignment must be of that same constant.
fn only_value(program: &Program, setting: Setting) -> Option<Scalar> {
    if !program.assigned_settings.contains(&setting) {
        return Some(setting.default());
    }
    let (variable, top) = (Variable(setting as usize), &program.routines[program.top]);
    let opening = top.nodes[top.blocks[0].nodes.clone()].iter().map(|node| &node.op);
    let mut preamble = opening.take_while(|op| matches!(op, Op::Constant(_) | Op::Store(..)));
    preamble.find(|op| op.assigns() == Some(variable))?;

    let mut only = None;
    for routine in &program.routines {
        for node in routine.nodes.iter().filter(|node| node.op.assigns() == Some(variable)) {
            let Op::Store(_, value) = node.op else { return None };
            let Op::Constant(Constant::Scalar(value)) = routine.nodes[value].op else { return None };
            (*only.get_or_insert(value) == value).then_some(())?;
        }
    }
    match (setting, only?) {
        (Setting::Origin, origin @ Scalar::Int(0 | 1)) => Some(origin),
        (Setting::Tolerance, tolerance) => {
            tolerance.float().ok().filter(|x| (0.0..=MAX_TOLERANCE).contains(x)).map(Scalar::Float)
        }
        _ => None,
    }
}
