//! `carrier emit ast`, and the spelling of constants.

use super::ast::{
    Constant, Expression, ExpressionKind, Function, FunctionKind, Line, Program, Statement, Subscripts, Target,
};
use crate::source::{Focus, Outline, Source, Span};
use carrier_runtime::language::scalar::{Scalar, to_char};
use std::fmt;
use std::ops::Range;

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

/// What `--function` may name, with the bytes of each one's text.
pub fn named_functions(program: &Program, source: &Source) -> Vec<(String, Range<usize>)> {
    let defined = program.definitions.iter().map(|definition| {
        let (name, start) = (&definition.header.name, source.line_start(definition.header.name.span));
        let lines = source.text[start..].split_inclusive('\n').take(1 + definition.lines.len());
        (name.text.clone(), start..start + lines.map(str::len).sum::<usize>())
    });
    let bound = program.bindings.iter().map(|it| (it.name.text.clone(), it.name.span.to(it.function.span)));
    let direct = program.directs.iter().filter_map(|direct| Some((direct.name.clone()?, direct.span)));
    // An operator's operand is bound too, though it stands apart from the name.
    let spans = bound.filter(|(name, _)| !["⍺⍺", "⍵⍵"].contains(&name.as_str())).chain(direct);
    defined.chain(spans.map(|(name, span)| (name, span.start as usize..span.end as usize))).collect()
}

pub fn program(program: &Program, source: &Source, focus: &Focus) -> String {
    let mut printer = Printer { program, source, focus, out: Outline::default() };
    for (number, (lines, file)) in program.files.iter().zip(&source.files).enumerate() {
        printer.heading(0, if number == 0 { "top level" } else { &file.path });
        printer.lines(lines);
    }
    for definition in &program.definitions {
        let start = source.text[..definition.header.name.span.start as usize].rfind('∇').unwrap_or(0);
        printer.heading(0, source.text[start..].split(['⍝', '#', '\n']).next().unwrap_or_default().trim());
        printer.lines(&definition.lines);
    }
    for (number, direct) in program.directs.iter().enumerate() {
        printer.heading(0, &format!("direct function {number}"));
        direct.statements.iter().for_each(|statement| printer.statement(1, statement));
    }
    printer.out.text
}

struct Printer<'a> {
    program: &'a Program,
    source: &'a Source,
    focus: &'a Focus,
    out: Outline,
}

impl Printer<'_> {
    fn put(&mut self, depth: usize, text: &str) {
        self.out.put(depth.min(MAX_INDENT), text, true);
    }

    fn heading(&mut self, depth: usize, text: &str) {
        self.out.put(depth, text, self.focus.is_whole());
    }

    fn start_of(&self, statement: &Statement) -> Span {
        match statement {
            Statement::Branch { arrow: span, .. } | Statement::Control(span, _) => *span,
            Statement::Bind(number) => self.program.bindings[*number].name.span,
            _ => statement.expressions().first().map_or(Span::default(), |first| first.span),
        }
    }

    fn lines(&mut self, lines: &[Line]) {
        for (number, line) in (1..).zip(lines).filter(|(_, line)| line.label.is_some() || !line.statements.is_empty()) {
            self.heading(
                1,
                &format!(
                    "[{number}]{}",
                    line.label.iter().map(|label| format!(" {}:", label.text)).collect::<String>()
                ),
            );
            line.statements.iter().for_each(|statement| self.statement(2, statement));
        }
    }

    fn statement(&mut self, depth: usize, statement: &Statement) {
        if !self.focus.has(self.start_of(statement)) {
            return;
        }
        let head = match statement {
            Statement::Expression(expression) => return self.expression(depth, expression),
            Statement::Branch { .. } => "branch".to_string(),
            Statement::Bind(number) => {
                let binding = &self.program.bindings[*number];
                format!("bind {} to {}", binding.name.text, self.function(&binding.function))
            }
            Statement::Control(span, _) => self.source.excerpt(*span),
            Statement::Guard { .. } => "guard".to_string(),
            Statement::ErrorGuard { .. } => "error guard".to_string(),
            Statement::Default(_) => "default ⍺".to_string(),
        };
        self.put(depth, &head);
        statement.expressions().into_iter().for_each(|expression| self.expression(depth + 1, expression));
    }

    /// With parentheses around each derived operand, to show how it binds.
    fn function(&self, function: &Function) -> String {
        let operand =
            |f: &Function| if f.operands().is_empty() { self.function(f) } else { format!("({})", self.function(f)) };
        let numbers =
            |numbers: &[i32]| numbers.iter().map(|n| format!("{} ", Scalar::Int((*n).into()))).collect::<String>();
        match &*function.kind {
            FunctionKind::Primitive(glyph) => glyph.clone(),
            FunctionKind::Direct(number) => format!("{{direct function {number}}}"),
            FunctionKind::Datum(f, datum) => format!("{}{{{datum}}}", operand(f)),
            FunctionKind::Derived(f, operator) => format!("{}{operator}", operand(f)),
            FunctionKind::Combined(f, operator, g) => format!("{}{operator}{}", operand(f), operand(g)),
            FunctionKind::Outer(f, vector) => format!("∘.{}{}", numbers(vector), operand(f)),
            FunctionKind::Rank(f, ranks) => format!("{}⍤{}", operand(f), numbers(ranks).trim_end()),
            FunctionKind::Stencil(f, sizes) => format!("{}⌺{sizes}", operand(f)),
            FunctionKind::Fork(tines) => tines.each_ref().map(operand).join(" "),
            FunctionKind::Operated(f, operands) => {
                format!("{} of {}", self.function(f), operands.iter().map(operand).collect::<Vec<_>>().join(" and "))
            }
            _ => self.source.excerpt(function.span),
        }
    }

    fn expression(&mut self, depth: usize, expression: &Expression) {
        let brackets = |subscripts: &Subscripts| {
            subscripts.iter().map(|subscript| if subscript.is_some() { "…" } else { "" }).collect::<Vec<_>>().join(";")
        };
        let head = match &expression.kind {
            ExpressionKind::Constant(constant) => constant.to_string(),
            ExpressionKind::Name(name) => name.clone(),
            ExpressionKind::Niladic(_) | ExpressionKind::System(_) => {
                format!("niladic {}", self.source.quote(expression.mark))
            }
            ExpressionKind::Strand(_) => "strand".to_string(),
            ExpressionKind::Record(fields) => {
                format!("record {}", fields.iter().map(|(label, _)| label.name.as_str()).collect::<Vec<_>>().join(", "))
            }
            ExpressionKind::Field { name, .. } => format!("field {name}"),
            ExpressionKind::Apply { function, left, .. } => {
                format!("{} {}", if left.is_some() { "dyadic" } else { "monadic" }, self.function(function))
            }
            ExpressionKind::Index { subscripts, .. } => format!("index [{}]", brackets(subscripts)),
            ExpressionKind::Assign { target, modifier, .. } => {
                let target = match target {
                    Target::Name(name) => name.text.clone(),
                    Target::Indexed(name, subscripts) => format!("{}[{}]", name.text, brackets(subscripts)),
                    Target::Names(names) => names.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(" "),
                    Target::Field(record, field, None, _) => format!("{}.{}", record.text, field.text),
                    Target::Field(record, field, Some(subscripts), _) => {
                        format!("{}.{}[{}]", record.text, field.text, brackets(subscripts))
                    }
                    Target::Selection(_) => "a selection".to_string(),
                };
                format!(
                    "assign {target}{}",
                    modifier.iter().map(|function| format!(" with {}", self.function(function))).collect::<String>()
                )
            }
            ExpressionKind::Print { to_stderr, .. } => format!("assign {}", if *to_stderr { '⍞' } else { '⎕' }),
        };
        self.put(depth, &head);
        expression.parts().into_iter().for_each(|part| self.expression(depth + 1, part));
    }
}
