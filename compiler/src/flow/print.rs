//! `carrier emit flow` and `carrier emit arrays`.

use super::{Callee, Exit, Form, Node, NodeId, Op, Operand, Program, RecordOp, Routine, Variable};
use crate::source::{Focus, Outline};
use carrier_runtime::language::ranks::Reach;
use std::collections::BTreeSet;

pub fn program(program: &Program, focus: &Focus) -> String {
    annotated(program, 0..program.routines.len(), focus, |_, _| None)
}

/// Some routines, with what `note` says of each node of each.
pub fn annotated(
    program: &Program,
    routines: impl Iterator<Item = usize>,
    focus: &Focus,
    note: impl Fn(usize, NodeId) -> Option<String>,
) -> String {
    let mut out = Outline::spaced();
    for number in routines {
        write_routine(&mut out, program, &program.routines[number], focus, &|id| note(number, id));
    }
    out.text
}

fn write_routine(
    out: &mut Outline,
    program: &Program,
    routine: &Routine,
    focus: &Focus,
    note: &dyn Fn(NodeId) -> Option<String>,
) {
    let (effects, mut heading) = (&routine.effects, routine.name.clone());
    let lists: [(&str, &BTreeSet<Variable>); 3] =
        [("uses", &effects.free), ("assigns", &effects.assigned), ("exposes", &effects.exposed)];
    for (verb, variables) in lists.into_iter().filter(|(_, variables)| !variables.is_empty()) {
        let names: Vec<&str> = variables.iter().map(|variable| program.names[variable.0].as_str()).collect();
        heading += &format!("\n  {verb} {}", names.join(" "));
    }
    out.put(0, heading, focus.has(routine.span));
    for (at, block) in routine.blocks.iter().enumerate() {
        let handler = block.handler.map(|handler| format!(" on an error b{handler}")).unwrap_or_default();
        out.put(1, format!("b{at}:{handler}"), focus.is_whole());
        for id in block.nodes.clone() {
            let Node { op, mark, .. } = &routine.nodes[id];
            let name = if op.has_value() { format!("%{id} = ") } else { String::new() };
            let note = note(id).map(|note| format!("  ⍝ {note}")).unwrap_or_default();
            out.put(2, format!("{name}{}{note}", spell(program, op)), focus.has(*mark));
        }
        // An exit with no place of its own goes with the last node, or else with the whole routine.
        let place = match block.exit {
            Exit::If { mark, .. } | Exit::Branch { mark, .. } | Exit::Raise(_, mark) => mark,
            _ => routine.nodes[block.nodes.clone()].last().map_or(routine.span, |node| node.mark),
        };
        out.put(2, spell_exit(&block.exit), focus.has(place));
    }
}

fn spell_exit(exit: &Exit) -> String {
    match exit {
        Exit::Goto(next) => format!("goto b{next}"),
        Exit::If { condition, taken, next, .. } => format!("if %{condition} goto b{taken}, else b{next}"),
        Exit::Branch { value, dispatch, next, .. } => format!("branch %{value} by b{dispatch}, if empty b{next}"),
        Exit::Dispatch { lines, otherwise } => {
            let lines: String = lines.iter().map(|(line, block)| format!("[{line}] b{block}, ")).collect();
            format!("dispatch {lines}else b{otherwise}")
        }
        Exit::Return => "return".to_string(),
        Exit::Raise(fault, _) => format!("raise {fault:?}"),
    }
}

fn spell(program: &Program, op: &Op) -> String {
    let name = |callee: Callee| match callee {
        Callee::Primitive(primitive) if primitive.row().glyph.is_empty() => format!("({})", primitive.row().name),
        Callee::Primitive(primitive) => primitive.row().glyph.to_string(),
        Callee::Defined(number) => program.routines[number].name.clone(),
    };
    let operand = |f: &Operand| match (f.reach, f.datum) {
        (Reach::Cells(left, right), 0) => format!("({}⍤{left} {right})", name(f.callee)),
        (Reach::Cells(left, right), datum) => format!("({}⍤{left} {right}){{{datum}}}", name(f.callee)),
        (Reach::Major, _) => format!("{}{{major cells}}", name(f.callee)),
        (_, 0) => name(f.callee),
        (_, datum) => format!("{}{{{datum}}}", name(f.callee)),
    };
    let form = |form: &Form| match form {
        Form::Plain(f) => operand(f),
        Form::Outer(f, vector) => {
            format!("∘.{}{}", vector.iter().map(|axis| format!("{axis} ")).collect::<String>(), operand(f))
        }
        Form::Reduce(f) => format!("{}/", operand(f)),
        Form::Scan(f) => format!("{}\\", operand(f)),
        Form::Inner(f, g) => format!("{}.{}", operand(f), operand(g)),
        Form::Major(f, scan) => format!("{}{}", operand(f), if *scan { '⍀' } else { '⌿' }),
    };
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
        Op::Niladic(function) => format!("call {}", name(*function)),
        Op::Apply { form: applied, left: Some(left), right } => format!("%{left} {} %{right}", form(applied)),
        Op::Apply { form: applied, left: None, right } => format!("{} %{right}", form(applied)),
        Op::Index { array, subscripts } => format!("%{array}[{}]", brackets(subscripts)),
        Op::Strand(items) => format!("strand{}", items.iter().map(|item| format!(" %{item}")).collect::<String>()),
        Op::Record(step, arguments) => {
            let each = |labels: &[super::Label]| -> Vec<String> {
                labels.iter().zip(arguments).map(|(label, id)| format!("{}:%{id}", label.name)).collect()
            };
            match step {
                RecordOp::Make(labels) => format!("({})", each(labels).join(" ⋄ ")),
                RecordOp::Table(labels) => format!("⍉({})", each(labels).join(" ⋄ ")),
                RecordOp::Get(name) => format!("%{}.{name}", arguments[0]),
                RecordOp::Set(name) | RecordOp::Put(name, _) => {
                    format!("%{} with {name}:%{}", arguments[0], arguments[1])
                }
            }
        }
        Op::Amend { variable, subscripts, with, value, .. } => {
            format!(
                "{}[{}] {}← %{value}",
                program.names[variable.0],
                brackets(subscripts),
                with.as_ref().map(operand).unwrap_or_default()
            )
        }
        Op::Scatter { variable, places, value } => {
            format!("leaves %{places} of {} ← %{value}", program.names[variable.0])
        }
        Op::Print { value, to_stderr } => format!("{} ← %{value}", if *to_stderr { '⍞' } else { '⎕' }),
        Op::Show { value, unless } => {
            format!("show %{value}{}", unless.map(|flag| format!(" unless %{flag}")).unwrap_or_default())
        }
    }
}
