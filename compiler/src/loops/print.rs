//! `carrier emit loops`.

use super::brief::brief;
use super::focus::Shown;
use super::ir::{Address, Expr, Program, Reg, Stmt, Target, Val, walk};
use crate::source::{Focus, Source, Span};
use std::collections::HashMap;
use std::fmt::{self, Display, Write};

/// The bytes of an expression that may stand inside another.
const LONGEST_NESTED: usize = 56;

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

fn lower_case(name: impl fmt::Debug) -> String {
    format!("{name:?}").to_lowercase()
}

/// Names a piece of the source in a comment.
pub fn cite(source: &Source, span: Span) -> String {
    format!("line {}: {}", source.line(span), source.excerpt(span))
}

pub fn program(program: &Program, source: &Source, focus: &Focus) -> String {
    let short = (!focus.is_whole() && !focus.has_all_paths()).then(|| {
        let program = &brief(program);
        listing(program, source, &Shown::anywhere(program, focus), true)
    });
    let in_full = || listing(program, source, &Shown::new(program, focus), false);
    short.filter(|text| !text.is_empty()).unwrap_or_else(in_full)
}

/// With `nests`, a register that is used once is written as its expression, where it is used.
fn listing(program: &Program, source: &Source, shown: &Shown, nests: bool) -> String {
    let mut printer = Printer { program, source, shown, uses: HashMap::new(), waiting: Vec::new(), out: String::new() };
    for (_, function) in program.used_functions().filter(|(_, function)| shown.has_some_of(function)) {
        printer.uses.clear();
        if nests {
            walk(&function.body, &mut |stmt| {
                stmt.operands().into_iter().for_each(|val| *printer.uses.entry(val).or_default() += 1);
            });
        }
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
    shown: &'a Shown,
    /// How often the function uses each value, if expressions nest.
    uses: HashMap<Val, usize>,
    /// The registers that are still to be written, with their expressions. Nothing has changed since those were computed.
    waiting: Vec<(Reg, String)>,
    out: String,
}

impl Printer<'_> {
    fn line(&mut self, depth: usize, text: String) {
        let _ = writeln!(self.out, "{:1$}{text}", "", 2 * depth);
    }

    fn write_waiting(&mut self, depth: usize) {
        for (reg, text) in std::mem::take(&mut self.waiting) {
            self.line(depth, format!("r{} = {text}", reg.0));
        }
    }

    fn body(&mut self, depth: usize, body: &[Stmt]) {
        let mut is_in_a_gap = false;
        for (at, stmt) in body.iter().enumerate() {
            let was_in_a_gap = std::mem::replace(&mut is_in_a_gap, !self.shown.has(stmt));
            if !is_in_a_gap {
                self.statement(depth, stmt, body.get(at + 1));
            } else if !was_in_a_gap {
                self.write_waiting(depth);
                self.line(depth, "…".to_string());
            }
        }
        self.write_waiting(depth);
    }

    fn statement(&mut self, depth: usize, stmt: &Stmt, next: Option<&Stmt>) {
        let text = self.head(stmt);
        if !matches!(stmt, Stmt::Let(..)) {
            self.write_waiting(depth);
        }
        let may_wait = |reg: Reg| match stmt {
            _ if self.uses.get(&Val::Reg(reg)) != Some(&1) => false,
            Stmt::Let(..) => text.len() <= LONGEST_NESTED,
            _ => matches!(next, Some(&Stmt::GotoIf(cond, _)) if cond == Val::Reg(reg)),
        };
        match *stmt {
            Stmt::Let(reg, _) | Stmt::Call { result: Some(reg), .. } if may_wait(reg) => self.waiting.push((reg, text)),
            Stmt::Let(reg, _) | Stmt::Call { result: Some(reg), .. } => {
                self.line(depth, format!("r{} = {text}", reg.0))
            }
            Stmt::Label { .. } => self.line(depth - 1, text),
            _ => self.line(depth, text),
        }
        for (number, inner) in stmt.bodies().into_iter().enumerate().filter(|(_, inner)| !inner.is_empty()) {
            if number > 0 {
                self.line(depth, "else".to_string());
            }
            self.body(depth + 1, inner);
        }
    }

    /// A value where nothing else could be read as part of it.
    fn bare(&mut self, val: Val) -> String {
        let waiting = self.waiting.iter().position(|&(reg, _)| val == Val::Reg(reg));
        waiting.map_or_else(|| val.to_string(), |at| self.waiting.remove(at).1)
    }

    fn val(&mut self, val: Val) -> String {
        let text = self.bare(val);
        if text.contains(' ') { format!("({text})") } else { text }
    }

    fn list(&mut self, vals: &[Val]) -> String {
        vals.iter().map(|&val| self.val(val)).collect::<Vec<_>>().join(", ")
    }

    fn address(&mut self, Address { cell, base, index, offset }: Address) -> String {
        let offset = if offset == 0 { String::new() } else { format!("{offset:+}") };
        format!("{} {}{offset}[{}]", lower_case(cell), self.val(base), self.bare(index))
    }

    fn expression(&mut self, expr: Expr) -> String {
        let name = match expr {
            Expr::Unary(op, _) => lower_case(op),
            Expr::Binary(op, ..) => lower_case(op),
            Expr::Compare(cond, ..) => lower_case(cond),
            Expr::Select(..) => "select".to_string(),
            Expr::Within(val, low, high) => return format!("{} within {low}..{high}", self.val(val)),
            Expr::Load(address) => return self.address(address),
            Expr::Halted => return "halted".to_string(),
            Expr::Get(var) => return format!("v{}", var.0),
        };
        format!("{name} {}", self.list(&expr.operands()))
    }

    /// Without the register that a `Let` or a call assigns.
    fn head(&mut self, stmt: &Stmt) -> String {
        let rarely = |rare: bool| if rare { " (rare)" } else { "" };
        match *stmt {
            Stmt::Let(_, expr) => self.expression(expr),
            Stmt::Checked { result, overflow, op, left, right } => {
                format!("r{}, r{} = checked {} {}", result.0, overflow.0, lower_case(op), self.list(&[left, right]))
            }
            Stmt::Set(var, value) => format!("v{} ← {}", var.0, self.bare(value)),
            Stmt::Store(address, value) => format!("{} ← {}", self.address(address), self.bare(value)),
            Stmt::Copy { to, from, bytes } => {
                format!("copy {} bytes from {} to {}", self.val(bytes), self.val(from), self.val(to))
            }
            Stmt::Call { target, ref arguments, .. } => {
                let functions = &self.program.functions;
                let callee = match target {
                    Target::Runtime(entry) => entry.symbol(),
                    Target::Function(number) => &functions[number].name,
                };
                let name = |&val: &Val| {
                    if let Val::Function(number) = val { functions[number].name.clone() } else { self.val(val) }
                };
                format!("{callee}({})", arguments.iter().map(name).collect::<Vec<_>>().join(", "))
            }
            Stmt::For { index, count, source, ref vector, .. } => {
                let lanes = vector
                    .as_ref()
                    .map(|plan| format!(", {} at a time in {}-bit lanes", plan.window(), 8 * plan.lane_bytes));
                format!(
                    "loop r{} < {}{}  ⍝ {}",
                    index.0,
                    self.val(count),
                    lanes.unwrap_or_default(),
                    cite(self.source, source)
                )
            }
            Stmt::If { cond, rare, .. } => format!("if {}{}", self.bare(cond), rarely(rare)),
            Stmt::Label { label, rare } => format!("L{}:{}", label.0, rarely(rare)),
            Stmt::Goto(label) => format!("goto L{}", label.0),
            Stmt::GotoIf(cond, label) => format!("if {} goto L{}", self.bare(cond), label.0),
            Stmt::Switch { value, ref cases, otherwise } => {
                let cases: String = cases.iter().map(|(case, label)| format!("{case}: L{}, ", label.0)).collect();
                format!("switch {}, {cases}else L{}", self.val(value), otherwise.0)
            }
            Stmt::Return(value) => format!("return {}", self.bare(value)),
            Stmt::Unpadded => "unpadded".to_string(),
            Stmt::InOrder => "in order".to_string(),
            Stmt::Source(span) => format!("⍝ {}", cite(self.source, span)),
        }
    }
}
