//! `carrier emit ast`, and the spelling of forms and constants that later printers share.

use super::ast::{Callee, Constant, Expression, ExpressionKind, Form, Line, Operand, Program, Statement};
use crate::source::Source;
use carrier_runtime::io::text::to_char;
use carrier_runtime::value::Scalar;
use std::fmt::{self, Write};

/// Deeper levels of the tree are indented no further, so that the text stays linear in its size.
const MAX_INDENT: usize = 64;

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let character = |leaf: &Scalar| if let Scalar::Char(c) = leaf { Some(to_char(*c)) } else { None };
        match self {
            Self::Vector(kind, leaves) if kind.is_text() => {
                write!(f, "{:?}", leaves.iter().filter_map(character).collect::<String>())
            }
            Self::Vector(_, leaves) if leaves.is_empty() => f.write_str("⍬"),
            _ => f.write_str(&self.leaves().iter().map(Scalar::to_string).collect::<Vec<_>>().join(" ")),
        }
    }
}

/// `name` gives the name of a definition.
pub fn callee<'a>(callee: Callee, name: impl Fn(usize) -> &'a str) -> &'a str {
    match callee {
        Callee::Primitive(primitive) => primitive.row().glyph,
        Callee::Defined(number) => name(number),
    }
}

pub fn form<'a>(form: &Form, name: impl Fn(usize) -> &'a str) -> String {
    let datum = |f: &Operand| if f.datum == 0 { String::new() } else { format!("{{{}}}", f.datum) };
    let name = |f: &Operand| callee(f.callee, &name);
    match form {
        Form::Plain(f) => format!("{}{}", name(f), datum(f)),
        Form::Outer(f, vector) => {
            format!("∘.{}{}{}", vector.iter().map(|axis| format!("{axis} ")).collect::<String>(), name(f), datum(f))
        }
        Form::Reduce(f) => format!("{}/{}", name(f), datum(f)),
        Form::Scan(f) => format!("{}\\{}", name(f), datum(f)),
        Form::Inner(f, g) => format!("{}{}.{}{}", name(f), datum(f), name(g), datum(g)),
    }
}

pub fn program(program: &Program, source: &Source) -> String {
    let mut printer = Printer { program, out: String::from("top level\n") };
    printer.lines(&program.top);
    for definition in &program.definitions {
        let header = &definition.header;
        let line = source.text.lines().nth(source.line(header.name.span) - 1).unwrap_or_default();
        printer.put(0, format_args!("{}", line.split(['⍝', '#']).next().unwrap_or_default().trim()));
        printer.lines(&definition.lines);
    }
    printer.out
}

struct Printer<'a> {
    program: &'a Program,
    out: String,
}

impl Printer<'_> {
    fn put(&mut self, depth: usize, text: fmt::Arguments) {
        let _ = writeln!(self.out, "{:1$}{text}", "", 2 * depth.min(MAX_INDENT));
    }

    fn lines(&mut self, lines: &[Line]) {
        for (number, line) in (1..).zip(lines).filter(|(_, line)| line.label.is_some() || !line.statements.is_empty()) {
            self.put(
                1,
                format_args!(
                    "[{number}]{}",
                    line.label.iter().map(|label| format!(" {}:", label.text)).collect::<String>()
                ),
            );
            for statement in &line.statements {
                match statement {
                    Statement::Expression(expression) => self.expression(2, expression),
                    Statement::Branch { target, .. } => {
                        self.put(2, format_args!("branch"));
                        target.iter().for_each(|target| self.expression(3, target));
                    }
                }
            }
        }
    }

    fn subscripts(&mut self, depth: usize, subscripts: &[Option<Expression>]) {
        for subscript in subscripts {
            match subscript {
                Some(subscript) => self.expression(depth, subscript),
                None => self.put(depth, format_args!("all")),
            }
        }
    }

    fn expression(&mut self, depth: usize, expression: &Expression) {
        let name = |number: usize| self.program.definitions[number].header.name.text.as_str();
        match &expression.kind {
            ExpressionKind::Constant(constant) => self.put(depth, format_args!("{constant}")),
            ExpressionKind::Name(name) => self.put(depth, format_args!("{name}")),
            ExpressionKind::Niladic(function) => self.put(depth, format_args!("niladic {}", callee(*function, name))),
            ExpressionKind::Apply { form: applied, left, right } => {
                self.put(
                    depth,
                    format_args!("{} {}", if left.is_some() { "dyadic" } else { "monadic" }, form(applied, name)),
                );
                left.iter().chain([right]).for_each(|argument| self.expression(depth + 1, argument));
            }
            ExpressionKind::Index { array, subscripts } => {
                self.put(depth, format_args!("index"));
                self.expression(depth + 1, array);
                self.subscripts(depth + 1, subscripts);
            }
            ExpressionKind::Assign { name, subscripts, value } => {
                self.put(depth, format_args!("assign {}{}", name.text, if subscripts.is_some() { "[…]" } else { "" }));
                self.subscripts(depth + 1, subscripts.as_deref().unwrap_or_default());
                self.expression(depth + 1, value);
            }
            ExpressionKind::Print { to_stderr, value } => {
                self.put(depth, format_args!("assign {}", if *to_stderr { '⍞' } else { '⎕' }));
                self.expression(depth + 1, value);
            }
        }
    }
}
