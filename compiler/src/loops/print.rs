//! `carrier emit loops`.

use super::ir::{Address, Expr, Program, Stmt, Target, Val};
use crate::source::{Source, Span};
use std::fmt::{self, Display, Write};

impl Display for Val {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Reg(reg) => write!(f, "r{}", reg.0),
            Self::Int(n) if n.unsigned_abs() >> 16 > 0 => write!(f, "{n:#x}"),
            Self::Int(n) => write!(f, "{n}"),
            Self::Float(bits) => write!(f, "{:?}", f64::from_bits(bits)),
            Self::Frame(area, offset) => write!(f, "&frame{}[{offset}]", area.0),
            Self::Constant(offset) => write!(f, "constants+{offset}"),
            Self::Global(offset) => write!(f, "globals+{offset}"),
            Self::Symbol(name) => f.write_str(name),
            Self::Function(number) => write!(f, "function{number}"),
        }
    }
}

impl Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", lower_case(self.cell), self.base)?;
        if self.offset != 0 {
            write!(f, "{:+}", self.offset)?;
        }
        write!(f, "[{}]", self.index)
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unary(op, a) => write!(f, "{} {a}", lower_case(op)),
            Self::Binary(op, a, b) => write!(f, "{} {a}, {b}", lower_case(op)),
            Self::Compare(cond, a, b) => write!(f, "{} {a}, {b}", lower_case(cond)),
            Self::Select(cond, a, b) => write!(f, "select {cond}, {a}, {b}"),
            Self::Load(address) => write!(f, "{address}"),
            Self::Halted => f.write_str("halted"),
            Self::Get(var) => write!(f, "v{}", var.0),
        }
    }
}

fn lower_case(name: impl fmt::Debug) -> String {
    format!("{name:?}").to_lowercase()
}

/// Names a piece of the source in a comment.
pub fn cite(source: &Source, span: Span) -> String {
    format!("line {}: {}", source.line(span), source.excerpt(span))
}

pub fn program(program: &Program, source: &Source) -> String {
    let mut printer = Printer { program, source, out: String::new() };
    for (_, function) in program.used_functions() {
        let parameters: Vec<String> = function.parameters.iter().map(|reg| format!("r{}", reg.0)).collect();
        printer.line(0, format!("⍝ {}\nfunction {}({})", function.title, function.name, parameters.join(", ")));
        printer.body(1, &function.body);
        printer.out.push('\n');
    }
    printer.out
}

struct Printer<'a> {
    program: &'a Program,
    source: &'a Source,
    out: String,
}

impl Printer<'_> {
    fn line(&mut self, depth: usize, text: String) {
        let _ = writeln!(self.out, "{:1$}{text}", "", 2 * depth);
    }

    fn body(&mut self, depth: usize, body: &[Stmt]) {
        for stmt in body {
            self.line(depth - usize::from(matches!(stmt, Stmt::Label { .. })), self.head(stmt));
            for (number, inner) in stmt.bodies().into_iter().enumerate().filter(|(_, inner)| !inner.is_empty()) {
                if number > 0 {
                    self.line(depth, "else".to_string());
                }
                self.body(depth + 1, inner);
            }
        }
    }

    fn head(&self, stmt: &Stmt) -> String {
        let rarely = |rare: &bool| if *rare { " (rare)" } else { "" };
        match stmt {
            Stmt::Let(reg, expr) => format!("r{} = {expr}", reg.0),
            Stmt::Checked { result, overflow, op, left, right } => {
                format!("r{}, r{} = checked {} {left}, {right}", result.0, overflow.0, lower_case(op))
            }
            Stmt::Set(var, value) => format!("v{} ← {value}", var.0),
            Stmt::Store(address, value) => format!("{address} ← {value}"),
            Stmt::Copy { to, from, bytes } => format!("copy {bytes} bytes from {from} to {to}"),
            Stmt::Call { result, target, arguments } => {
                let name = |val: &Val| {
                    if let Val::Function(number) = val {
                        self.program.functions[*number].name.clone()
                    } else {
                        val.to_string()
                    }
                };
                let callee = match *target {
                    Target::Runtime(entry) => entry.symbol().to_string(),
                    Target::Function(number) => name(&Val::Function(number)),
                };
                let result = result.map_or(String::new(), |reg| format!("r{} = ", reg.0));
                format!("{result}{callee}({})", arguments.iter().map(name).collect::<Vec<_>>().join(", "))
            }
            Stmt::For { index, count, source, vector, .. } => {
                let lanes = vector
                    .as_ref()
                    .map(|plan| format!(", {} at a time in {}-bit lanes", plan.window(), 8 * plan.lane_bytes));
                format!("loop r{} < {count}{}  ⍝ {}", index.0, lanes.unwrap_or_default(), cite(self.source, *source))
            }
            Stmt::If { cond, rare, .. } => format!("if {cond}{}", rarely(rare)),
            Stmt::Label { label, rare } => format!("L{}:{}", label.0, rarely(rare)),
            Stmt::Goto(label) => format!("goto L{}", label.0),
            Stmt::GotoIf(cond, label) => format!("if {cond} goto L{}", label.0),
            Stmt::Switch { value, cases, otherwise } => {
                let cases: String = cases.iter().map(|(case, label)| format!("{case}: L{}, ", label.0)).collect();
                format!("switch {value}, {cases}else L{}", otherwise.0)
            }
            Stmt::Return(value) => format!("return {value}"),
            Stmt::Unpadded => "unpadded".to_string(),
            Stmt::Source(span) => format!("⍝ {}", cite(self.source, *span)),
        }
    }
}
