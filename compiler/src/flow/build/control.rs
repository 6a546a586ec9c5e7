//! Lines, branches and control structures.

use super::Builder;
use super::graph::{Graph, Place};
use crate::flow::targets::Target;
use crate::flow::{Callee, Exit, NodeId, Op};
use crate::source::{Diagnostic, Result, Span};
use crate::syntax::ast::{Expression, Keyword, Line, Name, Statement};
use carrier_runtime::abi::Fault;
use carrier_runtime::language::error::ErrorKind;
use carrier_runtime::language::primitive::Primitive;
use std::collections::{BTreeMap, BTreeSet, HashMap};

const MAX_NESTING: usize = 1000;
/// What an empty branch goes to, in place of a line.
const NO_LINE: i64 = u32::MAX as i64;

/// An open control structure.
pub struct Structure {
    word: &'static str,
    span: Span,
    /// Names the current arm: the byte at which its keyword stands.
    arm: u32,
    end: Place,
    /// Where the next arm starts, until there has been an `:Else`.
    otherwise: Option<Place>,
    /// Where a loop goes on.
    again: Option<Place>,
    outer_handler: Option<Place>,
}

/// The arms that a statement stands in, from the outermost.
type Nest = Vec<u32>;

/// From where a branch may go, with its handler, and to what: one line, or any.
type Wanted = (Place, Nest, Option<Place>, Span, Option<i64>);

/// The branches of a routine, until all its lines are known.
#[derive(Default)]
struct Branches {
    lines: BTreeMap<i64, (Place, Nest)>,
    wanted: Vec<Wanted>,
    to_any_line: HashMap<Nest, Place>,
}

impl<'b> Builder<'_, 'b> {
    /// `header_line` is the line of the file that the routine counts from.
    pub(super) fn lines(&mut self, lines: &'b [Line], header_line: usize) -> Result<()> {
        for (number, label) in (1..).zip(lines).filter_map(|(number, line)| Some((number, line.label.as_ref()?))) {
            if self.labels.insert(&label.text, number).is_some() {
                return Diagnostic::syntax(label.span, format!("the label {} is on two lines", label.text));
            }
            let variable = self.local(&label.text);
            self.routine().labels.push((variable, number));
        }
        let (targets, mut branches) = (self.target_lines(lines), Branches::default());
        for (number, line) in (1..).zip(lines) {
            if targets.as_ref().is_none_or(|targets| targets.contains(&number)) {
                let place = self.graph.new_place();
                if line.label.is_some() || !line.statements.is_empty() || targets.is_some() {
                    self.graph.arrive_on(place, header_line + number as usize);
                } else {
                    self.graph.arrive(place);
                }
                branches.lines.insert(number, (place, self.nest()));
            }
            for statement in &line.statements {
                match statement {
                    Statement::Branch { arrow, target } => self.branch(*arrow, target.as_ref(), &mut branches)?,
                    Statement::Control(span, _) if self.structures.len() > MAX_NESTING => {
                        let facts = format!("control structures nest past the limit of {MAX_NESTING}");
                        return Err(Diagnostic::new(ErrorKind::Limit, *span, facts));
                    }
                    Statement::Control(span, keyword) => self.keyword(*span, keyword)?,
                    _ => self.plain_statement(statement)?,
                }
            }
        }
        if let Some(Structure { word, span, .. }) = self.structures.last() {
            return Diagnostic::syntax(*span, format!("this has no :End{word}"));
        }
        self.link(branches);
        Ok(())
    }

    fn nest(&self) -> Nest {
        self.structures.iter().map(|structure| structure.arm).collect()
    }

    /// `None` stands for all the lines.
    fn target_lines(&self, lines: &[Line]) -> Option<BTreeSet<i64>> {
        let mut targets: BTreeSet<i64> = self.labels.values().copied().collect();
        for statement in lines.iter().flat_map(|line| &line.statements) {
            let Statement::Branch { target: Some(value), .. } = statement else { continue };
            match Target::of(value, &self.labels, self.unit.origin_is_one) {
                Target::Line(line) | Target::If { line, .. } => targets.extend([line]),
                Target::Among(lines) => targets.extend(lines),
                Target::Anywhere => return None,
            }
        }
        Some(targets)
    }

    fn branch(&mut self, mark: Span, value: Option<&'b Expression>, branches: &mut Branches) -> Result<()> {
        let Some(value) = value else {
            self.graph.close(Exit::Raise(Fault::Stop, mark));
            return Ok(());
        };
        let (nest, handler) = (self.nest(), self.graph.handler);
        let mut want = |graph: &mut Graph, line: Option<i64>| {
            let place = graph.new_place();
            branches.wanted.push((place, nest.clone(), handler, mark, line));
            place
        };
        match Target::of(value, &self.labels, self.unit.origin_is_one) {
            Target::Line(line) => {
                let place = want(&mut self.graph, Some(line));
                self.graph.close(Exit::Goto(place));
            }
            Target::If { condition, primitive, line } => {
                let (condition, taken) = (self.expression(condition)?, want(&mut self.graph, Some(line)));
                self.graph.fork(|next| Exit::If { condition, primitive, mark: value.mark, taken, next });
            }
            Target::Among(lines) => {
                let (value, next) = (self.first_line(value)?, self.graph.new_place());
                let lines = lines.into_iter().map(|line| (line, want(&mut self.graph, Some(line))));
                let lines = lines.chain([(NO_LINE, next)]).collect();
                self.graph.fork(|dispatch| Exit::Branch { value, mark, dispatch, next });
                self.graph.close(Exit::Dispatch { lines, otherwise: Graph::LEAVE });
                self.graph.arrive(next);
            }
            Target::Anywhere => {
                let value = self.expression(value)?;
                let dispatch = *branches.to_any_line.entry(nest.clone()).or_insert_with(|| want(&mut self.graph, None));
                self.graph.fork(|next| Exit::Branch { value, mark, dispatch, next });
            }
        }
        Ok(())
    }

    /// The first item of an array of lines as a scalar, so that the array need not be built.
    fn first_line(&mut self, lines: &'b Expression) -> Result<NodeId> {
        let (span, value) = (lines.span, self.expression(lines)?);
        let (none, all) = (self.integer(NO_LINE, span), self.primitive(Primitive::Ravel, None, value, span));
        let padded = self.primitive(Primitive::Catenate, Some(all), none, span);
        Ok(self.primitive(Primitive::First, None, padded, span))
    }

    /// Leads each branch to its line, to the return, or to an error if the line is in another structure.
    fn link(&mut self, Branches { lines, wanted, .. }: Branches) {
        self.graph.close(Exit::Goto(Graph::LEAVE));
        for (place, nest, handler, mark, line) in wanted {
            let (refusal, mut is_refused) = (self.graph.new_place(), false);
            let mut lead = |(target, inside): &(Place, Nest)| {
                is_refused |= !nest.starts_with(inside);
                if nest.starts_with(inside) { *target } else { refusal }
            };
            self.graph.handler = handler;
            match line {
                Some(line) => self.graph.same_place(place, lines.get(&line).map_or(Graph::LEAVE, lead)),
                None => {
                    self.graph.arrive(place);
                    self.graph.close(Exit::Dispatch {
                        lines: lines.iter().map(|(&line, start)| (line, lead(start))).collect(),
                        otherwise: Graph::LEAVE,
                    });
                }
            }
            if is_refused {
                self.graph.arrive(refusal);
                self.graph.close(Exit::Raise(Fault::IntoStructure, mark));
            }
        }
        self.graph.handler = None;
    }

    fn open(&mut self, word: &'static str, span: Span, again: Option<Place>) -> (Place, Place) {
        let (end, otherwise, outer_handler) = (self.graph.new_place(), self.graph.new_place(), self.graph.handler);
        self.structures.push(Structure {
            word,
            span,
            arm: span.start,
            end,
            otherwise: Some(otherwise).filter(|_| again.is_none()),
            again,
            outer_handler,
        });
        (end, otherwise)
    }

    fn test(&mut self, condition: &'b Expression, otherwise: Place) -> Result<()> {
        self.expression(condition).map(|value| self.graph.unless(value, condition.span, otherwise))
    }

    fn keyword(&mut self, span: Span, keyword: &'b Keyword) -> Result<()> {
        let line = self.unit.source.line(span);
        match keyword {
            Keyword::If(condition) => {
                let (_, otherwise) = self.open("If", span, None);
                self.test(condition, otherwise)?;
            }
            Keyword::Trap => {
                let (_, handler) = self.open("Trap", span, None);
                self.graph.set_handler(Some(handler));
            }
            Keyword::Else | Keyword::ElseIf(_) => {
                let fits = |structure: &&mut Structure| {
                    structure.otherwise.is_some() && (structure.word == "If" || matches!(keyword, Keyword::Else))
                };
                let Some(structure) = self.structures.last_mut().filter(fits) else {
                    return Diagnostic::syntax(span, "this follows no :If, or follows an :Else");
                };
                let next = matches!(keyword, Keyword::ElseIf(_)).then(|| self.graph.new_place());
                self.graph.close(Exit::Goto(structure.end));
                (self.graph.handler, structure.arm) = (structure.outer_handler, span.start);
                self.graph.arrive_on(std::mem::replace(&mut structure.otherwise, next).expect("it fits"), line);
                if let (Keyword::ElseIf(condition), Some(next)) = (keyword, next) {
                    self.test(condition, next)?;
                }
            }
            Keyword::While(condition) => {
                let again = self.graph.new_place();
                self.graph.arrive_on(again, line);
                let (end, _) = self.open("While", span, Some(again));
                self.test(condition, end)?;
            }
            Keyword::For(names, array) => self.for_loop(span, names, array)?,
            Keyword::End(word) => {
                let Some(structure) = self.structures.pop() else {
                    return Diagnostic::syntax(span, "this ends no structure");
                };
                if !word.is_empty() && *word != structure.word {
                    return Diagnostic::syntax(
                        span,
                        format!("the structure that is open needs :End{}", structure.word),
                    );
                }
                self.graph.close(Exit::Goto(structure.again.unwrap_or(structure.end)));
                self.graph.handler = structure.outer_handler;
                structure.otherwise.iter().for_each(|&otherwise| self.graph.arrive(otherwise));
                self.graph.arrive_on(structure.end, line);
            }
            Keyword::Leave | Keyword::Continue => {
                let Some((again, end)) =
                    self.structures.iter().rev().find_map(|structure| Some((structure.again?, structure.end)))
                else {
                    return Diagnostic::syntax(span, "this stands in no loop");
                };
                self.graph.close(Exit::Goto(if matches!(keyword, Keyword::Leave) { end } else { again }));
            }
            Keyword::Return => self.graph.close(Exit::Goto(Graph::LEAVE)),
            Keyword::Include(file) => {
                if let Some(routine) = file.map(|file| self.unit.file_routine(file)) {
                    let value = self.graph.push(Op::Niladic(Callee::Defined(routine)), span);
                    self.graph.push(Op::Show { value, unless: None }, span);
                }
            }
        }
        Ok(())
    }

    fn for_loop(&mut self, span: Span, names: &[Name], array: &'b Expression) -> Result<()> {
        let assign = |this: &mut Self, cell| match names {
            [name] => this.assign(name, cell),
            _ => this.unpack(names, None, cell, span),
        };
        if let Some(counter) = self.start_counting(array, span)? {
            self.open_for(span, |this| this.has_more(&counter, span));
            return self.count_one(&counter, span, assign);
        }
        let [cells, count, done] = ["cells", "count", "done"].map(|purpose| self.hidden(purpose));
        let value = self.expression(array)?;
        self.graph.push(Op::Store(cells, value), span);
        let (tally, zero) = (self.primitive(Primitive::Tally, None, value, span), self.integer(0, span));
        self.graph.push(Op::Store(count, tally), span);
        self.graph.push(Op::Store(done, zero), span);
        self.open_for(span, |this| {
            let [all, so_far] = [count, done].map(|variable| this.graph.push(Op::Load(variable), span));
            this.primitive(Primitive::Less, Some(so_far), all, span)
        });
        let [so_far, cells] = [done, cells].map(|variable| self.graph.push(Op::Load(variable), span));
        let cell = self.major_cell(cells, so_far, span);
        assign(self, cell)?;
        self.add_to(done, 1, span);
        Ok(())
    }

    fn open_for(&mut self, span: Span, has_more: impl FnOnce(&mut Self) -> NodeId) {
        let again = self.graph.new_place();
        self.graph.arrive_on(again, self.unit.source.line(span));
        let ((end, _), more) = (self.open("For", span, Some(again)), has_more(self));
        self.graph.unless(more, span, end);
    }
}
