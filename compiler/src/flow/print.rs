//! `carrier emit flow`.

use super::{Exit, NodeId, Op, Program, Routine, Variable};
use crate::syntax::print::{callee, form};
use std::collections::BTreeSet;
use std::fmt::Write;

pub fn program(program: &Program) -> String {
    let mut out = String::new();
    for routine in &program.routines {
        write_routine(&mut out, program, routine);
    }
    out
}

fn write_routine(out: &mut String, program: &Program, routine: &Routine) {
    let _ = writeln!(out, "{}{}", if out.is_empty() { "" } else { "\n" }, routine.name);
    let effects = &routine.effects;
    let lists: [(&str, &BTreeSet<Variable>); 3] =
        [("uses", &effects.free), ("assigns", &effects.assigned), ("exposes", &effects.exposed)];
    for (verb, variables) in lists.into_iter().filter(|(_, variables)| !variables.is_empty()) {
        let names: Vec<&str> = variables.iter().map(|variable| program.names[variable.0].as_str()).collect();
        let _ = writeln!(out, "  {verb} {}", names.join(" "));
    }
    for (at, block) in routine.blocks.iter().enumerate() {
        let _ = writeln!(out, "  b{at}:");
        for id in block.nodes.clone() {
            let op = &routine.nodes[id].op;
            let _ = writeln!(
                out,
                "    {}{}",
                if op.has_value() { format!("%{id} = ") } else { String::new() },
                spell(program, op)
            );
        }
        let _ = match &block.exit {
            Exit::Goto(next) => writeln!(out, "    goto b{next}"),
            Exit::If { condition, taken, next, .. } => writeln!(out, "    if %{condition} goto b{taken}, else b{next}"),
            Exit::Branch { value, dispatch, next, .. } => {
                writeln!(out, "    branch %{value} by b{dispatch}, if empty b{next}")
            }
            Exit::Dispatch { lines, otherwise } => {
                let lines: String = lines.iter().map(|(line, block)| format!("[{line}] b{block}, ")).collect();
                writeln!(out, "    dispatch {lines}else b{otherwise}")
            }
            Exit::Return => writeln!(out, "    return"),
            Exit::Stop(_) => writeln!(out, "    stop"),
        };
    }
}

fn spell(program: &Program, op: &Op) -> String {
    let name = |number: usize| program.routines[number].name.as_str();
    let brackets = |subscripts: &[Option<NodeId>]| {
        subscripts
            .iter()
            .map(|subscript| subscript.map_or(String::new(), |id| format!("%{id}")))
            .collect::<Vec<_>>()
            .join(";")
    };
    match op {
        Op::Constant(constant) => constant.to_string(),
        Op::Load(variable) => program.names[variable.0].clone(),
        Op::Store(variable, value) => format!("{} ← %{value}", program.names[variable.0]),
        Op::Niladic(function) => format!("call {}", callee(*function, name)),
        Op::Apply { form: applied, left: Some(left), right } => format!("%{left} {} %{right}", form(applied, name)),
        Op::Apply { form: applied, left: None, right } => format!("{} %{right}", form(applied, name)),
        Op::Index { array, subscripts } => format!("%{array}[{}]", brackets(subscripts)),
        Op::Amend { variable, subscripts, value } => {
            format!("{}[{}] ← %{value}", program.names[variable.0], brackets(subscripts))
        }
        Op::Print { value, to_stderr } => format!("{} ← %{value}", if *to_stderr { '⍞' } else { '⎕' }),
        Op::Show(value) => format!("show %{value}"),
    }
}
