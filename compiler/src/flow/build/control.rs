//! Lines, labels and branches.

use super::Builder;
use super::graph::{Graph, Place};
use crate::flow::targets::Target;
use crate::flow::{Exit, NodeId};
use crate::source::{Diagnostic, Result, Span};
use crate::syntax::ast::{Expression, Line, Statement};
use carrier_runtime::abi::Fault;
use carrier_runtime::language::primitive::Primitive;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// What an empty branch goes to, in place of a line.
const NO_LINE: i64 = u32::MAX as i64;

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
            for (at, statement) in line.statements.iter().enumerate() {
                let test = self.last_test.take();
                self.check_place_of(statement)?;
                if !self.is_in_a_loop() {
                    let later = lines[number as usize..].iter().flat_map(|line| &line.statements);
                    self.make_written_arrays(line.statements[at..].iter().chain(later))?;
                }
                match statement {
                    Statement::Branch { arrow, target } => self.branch(*arrow, target.as_ref(), &mut branches)?,
                    Statement::Control(span, keyword) => self.keyword(*span, keyword, test)?,
                    _ => self.plain_statement(statement)?,
                }
            }
        }
        self.check_all_closed()?;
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
}
