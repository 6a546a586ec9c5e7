//! Finds the system variables that have one value wherever they matter, as `⎕IO` has in a program
//! that starts with `⎕IO←0`, and makes constants of them. The entry point is [`fix`].

use super::{Block, Callee, Constant, Op, Program, Variable};
use carrier_runtime::language::primitive::Primitive;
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

/// Whether a node surely does the same whatever `⎕IO` or `⎕CT` is.
fn ignores(op: &Op, setting: Setting) -> bool {
    use Primitive::*;
    let is_blind = |callee: Callee| match callee {
        Callee::Primitive(Arguments | Environment | Number | Numbers | First | Length | Tally | Catenate) => true,
        Callee::Primitive(primitive) => setting == Setting::Origin && primitive.is_scalar(),
        Callee::Defined(_) => false,
    };
    match op {
        Op::Constant(_) | Op::Store(..) | Op::Strand(_) | Op::Print { .. } | Op::Show { .. } => true,
        Op::Load(variable) => variable.setting() != Some(setting),
        Op::Niladic(callee) => is_blind(*callee),
        Op::Apply { form, .. } => form.operands().all(|operand| is_blind(operand.callee)),
        Op::Record(..) | Op::Index { .. } | Op::Amend { .. } | Op::Scatter { .. } => false,
    }
}

/// The default if nothing assigns it. Else the top level must assign it before it does anything
/// that could depend on it, and every assignment must be of that same constant.
fn only_value(program: &Program, setting: Setting) -> Option<Scalar> {
    if !program.assigned_settings.contains(&setting) {
        return Some(setting.default());
    }
    let (variable, top) = (Variable(setting as usize), &program.routines[program.top]);
    let first = top.nodes.iter().position(|node| node.op.assigns() == Some(variable))?;
    let (before, own) = top.blocks.split_at(top.blocks.partition_point(|block| block.nodes.end <= first));
    let is_unavoidable =
        own[0].handler.is_none() && before.iter().flat_map(Block::targets).all(|at| at <= before.len());
    let has_no_test = setting == Setting::Origin || before.iter().all(|block| block.exit.argument().is_none());
    (is_unavoidable && has_no_test && top.nodes[..first].iter().all(|node| ignores(&node.op, setting))).then_some(())?;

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
