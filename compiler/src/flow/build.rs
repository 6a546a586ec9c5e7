//! From the tree to the graph. The entry point is [`build`].

use super::targets::{Labels, Target};
use super::{
    Block, BlockId, Constant, Effects, Exit, Node, NodeId, Op, Program, Routine, UNBOUNDED, Variable, effects,
};
use crate::source::{Diagnostic, Result, Source, Span};
use crate::syntax::ast::{self, Expression, ExpressionKind, Line, Name, Statement};
use carrier_runtime::settings::Setting;
use carrier_runtime::value::Scalar;
use std::collections::{BTreeMap, BTreeSet, HashMap};

pub const TOP_LEVEL: &str = "(top level)";

pub fn build(tree: &ast::Program, source: &Source) -> Result<Program> {
    // `→L×⍳C` is a plain conditional only while ⎕IO is 1, which the first pass finds out.
    let program = build_assuming(tree, source, true)?;
    let mut program = if program.assigned_settings.contains(&Setting::Origin) {
        build_assuming(tree, source, false)?
    } else {
        program
    };
    effects::resolve(&mut program);
    Ok(program)
}

fn build_assuming(tree: &ast::Program, source: &Source, origin_is_one: bool) -> Result<Program> {
    let mut names = Names::default();
    for setting in Setting::ALL {
        names.variable(setting.name());
    }
    let mut routines = Vec::new();
    for ast::Definition { header, lines } in &tree.definitions {
        let routine = Builder::routine(&mut names, lines, source.line(header.name.span), origin_is_one);
        let mut routine = routine.map_err(|error| error.inside(&header.name.text))?;
        let mut variable = |name: &Name| names.variable(&name.text);
        routine.locals.extend(header.names().map(&mut variable));
        let [result, left, right] =
            [&header.result, &header.left, &header.right].map(|name| name.as_ref().map(&mut variable));
        let (name, span, signature) =
            (header.name.text.clone(), header.name.span, header.signature.unwrap_or(UNBOUNDED));
        routines.push(Routine { name, span, signature, result, left, right, ..routine });
    }
    let top = Builder::routine(&mut names, &tree.top, 0, origin_is_one)?;
    routines.push(Routine { locals: (Setting::ALL.len()..names.list.len()).map(Variable).collect(), ..top });
    let assigns = |setting| {
        routines
            .iter()
            .flat_map(|routine| &routine.nodes)
            .any(|node| matches!(node.op, Op::Store(variable, _) if variable.setting() == Some(setting)))
    };
    let assigned_settings = Setting::ALL.into_iter().filter(|&setting| assigns(setting)).collect();
    Ok(Program { names: names.list, routines, assigned_settings })
}

#[derive(Default)]
struct Names {
    list: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Names {
    fn variable(&mut self, name: &str) -> Variable {
        Variable(self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_string(), self.list.len());
            self.list.push(name.to_string());
            self.list.len() - 1
        }))
    }
}

struct Builder<'a> {
    names: &'a mut Names,
    labels: Labels<'a>,
    origin_is_one: bool,
    nodes: Vec<Node>,
    blocks: Vec<Block>,
    /// The block that takes the next node, whose exit is not yet known.
    open: Block,
}

/// Until the end, an exit names its targets by line. These two stand for other places.
const NEXT_BLOCK: BlockId = usize::MAX;
const ANY_LINE: BlockId = usize::MAX - 1;

fn empty_block(at: NodeId, exit: Exit) -> Block {
    Block { nodes: at..at, exit, target_lines: Vec::new(), repeats: false }
}

impl<'a> Builder<'a> {
    /// `header_line` is the line of the file that the routine counts from.
    fn routine(names: &'a mut Names, lines: &'a [Line], header_line: usize, origin_is_one: bool) -> Result<Routine> {
        let (mut labels, mut label_variables) = (Labels::new(), Vec::new());
        for (number, label) in (1..).zip(lines).filter_map(|(number, line)| Some((number, line.label.as_ref()?))) {
            if labels.insert(&label.text, number).is_some() {
                return Diagnostic::syntax(label.span, format!("the label {} is on two lines", label.text));
            }
            label_variables.push((names.variable(&label.text), number));
        }
        let mut builder = Self {
            names,
            labels,
            origin_is_one,
            nodes: Vec::new(),
            blocks: Vec::new(),
            open: empty_block(0, Exit::Return),
        };
        let targets = builder.target_lines(lines);
        let mut starts = BTreeMap::new();
        for (number, line) in (1..).zip(lines) {
            if targets.as_ref().is_none_or(|targets| targets.contains(&number)) {
                if builder.open.nodes.start < builder.nodes.len() || builder.blocks.is_empty() {
                    builder.close(Exit::Goto(NEXT_BLOCK));
                }
                starts.insert(number, builder.blocks.len());
                if line.label.is_some() || !line.statements.is_empty() || targets.is_some() {
                    builder.open.target_lines.push(header_line + number as usize);
                }
            }
            line.statements.iter().try_for_each(|statement| builder.statement(statement))?;
        }
        builder.close(Exit::Goto(NEXT_BLOCK));
        builder.link(&starts);
        let (Self { nodes, blocks, .. }, locals) =
            (builder, label_variables.iter().map(|&(variable, _)| variable).collect());
        let (name, span, effects) = (TOP_LEVEL.to_string(), Span::default(), Effects::default());
        Ok(Routine {
            name,
            span,
            signature: UNBOUNDED,
            result: None,
            left: None,
            right: None,
            locals,
            labels: label_variables,
            nodes,
            blocks,
            effects,
        })
    }

    /// `None` stands for all the lines.
    fn target_lines(&self, lines: &[Line]) -> Option<BTreeSet<i64>> {
        let mut targets: BTreeSet<i64> = self.labels.values().copied().collect();
        for statement in lines.iter().flat_map(|line| &line.statements) {
            let Statement::Branch { target: Some(value), .. } = statement else { continue };
            match Target::of(value, &self.labels, self.origin_is_one) {
                Target::Line(line) | Target::If { line, .. } => targets.extend([line]),
                Target::Among(lines) => targets.extend(lines),
                Target::Anywhere => return None,
            }
        }
        Some(targets)
    }

    fn close(&mut self, exit: Exit) {
        let end = self.nodes.len();
        if let Some(value) = exit.argument() {
            self.nodes[value].last_use = end;
        }
        let block = std::mem::replace(&mut self.open, empty_block(end, Exit::Return));
        self.blocks.push(Block { nodes: block.nodes.start..end, exit, ..block });
    }

    /// Adds the return and the dispatch to any line, and turns lines into blocks.
    fn link(&mut self, starts: &BTreeMap<i64, BlockId>) {
        let leave = self.blocks.len();
        self.close(Exit::Return);
        let mut any_line = false;
        for (at, block) in self.blocks.iter_mut().enumerate() {
            let resolve = |target: &mut BlockId| {
                *target = if *target == NEXT_BLOCK {
                    at + 1
                } else {
                    starts.get(&(*target as i64)).copied().unwrap_or(leave)
                };
            };
            match &mut block.exit {
                Exit::Goto(target) | Exit::If { taken: target, .. } => resolve(target),
                Exit::Branch { dispatch, .. } if *dispatch == ANY_LINE => (*dispatch, any_line) = (leave + 1, true),
                Exit::Dispatch { lines, otherwise } => {
                    lines.retain_mut(|(line, block)| starts.get(line).map(|start| *block = *start).is_some());
                    *otherwise = leave;
                }
                _ => {}
            }
        }
        if any_line {
            self.close(Exit::Dispatch {
                lines: starts.iter().map(|(&line, &block)| (line, block)).collect(),
                otherwise: leave,
            });
        }
        // A block can repeat only if it lies between a backward edge's ends.
        let mut earliest = usize::MAX;
        for (at, block) in self.blocks.iter_mut().enumerate().rev() {
            earliest = block.exit.successors().into_iter().fold(earliest, usize::min);
            block.repeats = earliest <= at;
        }
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        let (value, mark) = match statement {
            Statement::Branch { arrow, target: Some(value) } => (value, *arrow),
            Statement::Branch { arrow, target: None } => {
                self.close(Exit::Stop(*arrow));
                return Ok(());
            }
            Statement::Expression(expression) => {
                let value = self.expression(expression)?;
                let silent = match &expression.kind {
                    ExpressionKind::Assign { name, .. } => name.span.start == expression.span.start,
                    ExpressionKind::Print { .. } => expression.mark.start == expression.span.start,
                    _ => false,
                };
                if !silent {
                    self.push(Op::Show(value), expression);
                }
                return Ok(());
            }
        };
        let next = self.blocks.len() + 1;
        match Target::of(value, &self.labels, self.origin_is_one) {
            Target::Line(line) => self.close(Exit::Goto(line.max(0) as BlockId)),
            Target::If { condition, primitive, line } => {
                let condition = self.expression(condition)?;
                self.close(Exit::If { condition, primitive, mark: value.mark, taken: line.max(0) as BlockId, next });
            }
            Target::Among(lines) => {
                let value = self.expression(value)?;
                self.close(Exit::Branch { value, mark, dispatch: next, next: next + 1 });
                self.close(Exit::Dispatch { lines: lines.into_iter().map(|line| (line, 0)).collect(), otherwise: 0 });
            }
            Target::Anywhere => {
                let value = self.expression(value)?;
                self.close(Exit::Branch { value, mark, dispatch: ANY_LINE, next });
            }
        }
        Ok(())
    }

    fn push(&mut self, op: Op, from: &Expression) -> NodeId {
        let id = self.nodes.len();
        op.arguments().into_iter().for_each(|argument| self.nodes[argument].last_use = id);
        self.nodes.push(Node { op, span: from.span, mark: from.mark, last_use: id });
        id
    }

    fn subscripts(&mut self, subscripts: &[Option<Expression>]) -> Result<Vec<Option<NodeId>>> {
        let values =
            subscripts.iter().rev().map(|subscript| subscript.as_ref().map(|value| self.expression(value)).transpose());
        Ok(values.collect::<Result<Vec<_>>>()?.into_iter().rev().collect())
    }

    fn expression(&mut self, expression: &Expression) -> Result<NodeId> {
        let (op, passed_on) = match &expression.kind {
            ExpressionKind::Constant(constant) => (Op::Constant(constant.clone()), None),
            ExpressionKind::Name(name) => match self.labels.get(name.as_str()) {
                Some(&line) => (Op::Constant(Constant::Scalar(Scalar::Int(line))), None),
                None => (Op::Load(self.names.variable(name)), None),
            },
            ExpressionKind::Niladic(callee) => (Op::Niladic(*callee), None),
            ExpressionKind::Apply { form, left, right } => {
                let right = self.expression(right)?;
                let left = left.as_ref().map(|left| self.expression(left)).transpose()?;
                (Op::Apply { form: form.clone(), left, right }, None)
            }
            ExpressionKind::Index { array, subscripts } => {
                let subscripts = self.subscripts(subscripts)?;
                (Op::Index { array: self.expression(array)?, subscripts }, None)
            }
            ExpressionKind::Assign { name, subscripts, value } => {
                if self.labels.contains_key(name.text.as_str()) {
                    return Diagnostic::syntax(
                        name.span,
                        format!("{} is a label, so it cannot be assigned", name.text),
                    );
                }
                let (value, variable) = (self.expression(value)?, self.names.variable(&name.text));
                match subscripts {
                    Some(subscripts) => {
                        (Op::Amend { variable, subscripts: self.subscripts(subscripts)?, value }, Some(value))
                    }
                    None => (Op::Store(variable, value), Some(value)),
                }
            }
            ExpressionKind::Print { to_stderr, value } => {
                let value = self.expression(value)?;
                (Op::Print { value, to_stderr: *to_stderr }, Some(value))
            }
        };
        let id = self.push(op, expression);
        Ok(passed_on.unwrap_or(id))
    }
}
