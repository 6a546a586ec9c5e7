//! `carrier emit flow` and `carrier emit arrays`.

use super::{Callee, Exit, Form, NodeId, Op, Operand, Program, RecordOp, Routine, Variable};
use carrier_runtime::language::ranks::Reach;
use std::collections::BTreeSet;
use std::fmt::Write;

pub fn program(program: &Program) -> String {
    annotated(program, 0..program.routines.len(), |_, _| None)
}

/// Some routines, with what `note` says of each node of each.
pub fn annotated(
    program: &Program,
    routines: impl Iterator<Item = usize>,
    note: impl Fn(usize, NodeId) -> Option<String>,
) -> String {
    let mut out = String::new();
    routines.for_each(|number| write_routine(&mut out, program, &program.routines[number], &|id| note(number, id)));
    out
}

fn write_routine(out: &mut String, program: &Program, routine: &Routine, note: &dyn Fn(NodeId) -> Option<String>) {
    let _ = writeln!(out, "{}{}", if out.is_empty() { "" } else { "\n" }, routine.name);
    let effects = &routine.effects;
    let lists: [(&str, &BTreeSet<Variable>); 3] =
        [("uses", &effects.free), ("assigns", &effects.assigned), ("exposes", &effects.exposed)];
    for (verb, variables) in lists.into_iter().filter(|(_, variables)| !variables.is_empty()) {
        let names: Vec<&str> = variables.iter().map(|variable| program.names[variable.0].as_str()).collect();
        let _ = writeln!(out, "  {verb} {}", names.join(" "));
    }
    for (at, block) in routine.blocks.iter().enumerate() {
        let _ = writeln!(
            out,
            "  b{at}:{}",
            block.handler.map(|handler| format!(" on an error b{handler}")).unwrap_or_default()
        );
        for id in block.nodes.clone() {
            let op = &routine.nodes[id].op;
            let _ = writeln!(
                out,
                "    {}{}{}",
                if op.has_value() { format!("%{id} = ") } else { String::new() },
                spell(program, op),
                note(id).map(|note| format!("  ⍝ {note}")).unwrap_or_default()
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
            Exit::Raise(fault, _) => writeln!(out, "    raise {fault:?}"),
        };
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
                RecordOp::Set(name) | RecordOp::Put(name) => format!("%{} with {name}:%{}", arguments[0], arguments[1]),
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
