//! Control structures, as branches.

use super::Builder;
use super::graph::{Graph, Place};
use super::traps::Numbers;
use crate::flow::{Callee, Constant, Exit, Form, NodeId, Op, Operand, SUBJECT, Variable};
use crate::source::{Diagnostic, Result, Span};
use crate::syntax::ast::{Expression, ExpressionKind, Keyword, Name, Statement};
use carrier_runtime::language::error::ErrorKind;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::Scalar;

const MAX_NESTING: usize = 1000;
/// A `:CaseList` of at most this many written scalars tests them one by one.
const FEW_CASES: usize = 16;

/// An open control structure.
pub struct Structure {
    word: &'static str,
    span: Span,
    /// Names the current arm: the byte at which its keyword stands.
    pub(super) arm: u32,
    end: Place,
    /// Where the next arm starts, until there has been an `:Else`.
    otherwise: Option<Place>,
    /// Where a loop starts, and where `:Continue` goes.
    rounds: Option<(Place, Place)>,
    is_continued: bool,
    /// What a `:Select` compares.
    subject: Option<Variable>,
    outer_handler: Option<Place>,
    /// Those of a `:Trap`, until its handler starts.
    numbers: Numbers,
}

/// The condition of the statement before, which `:AndIf` or `:OrIf` may go on with.
pub struct Test {
    /// Where it leads if it fails. That is the same place as `otherwise`, unless an `:OrIf` follows.
    fails: Place,
    otherwise: Place,
    /// The end of the loop, if this is its `:Until`.
    end: Option<Place>,
    /// Whether its parts are joined by `:OrIf`, once it has two.
    is_either: Option<bool>,
}

impl<'b> Builder<'_, 'b> {
    /// Nothing stands between `:Select` and its first part.
    pub(super) fn check_place_of(&self, statement: &Statement) -> Result<()> {
        use Keyword::*;
        let is_part = matches!(statement, Statement::Control(_, Case(_) | CaseList(_) | Else | End(_)));
        match self.structures.last() {
            Some(open) if open.subject.is_some() && open.arm == open.span.start && !is_part => {
                Diagnostic::syntax(open.span, "a :Case or a :CaseList must come next")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn is_in_a_loop(&self) -> bool {
        self.structures.iter().any(|structure| structure.rounds.is_some())
    }

    pub(super) fn check_all_closed(&self) -> Result<()> {
        let Some(Structure { word, span, .. }) = self.structures.last() else { return Ok(()) };
        let other = if *word == "Repeat" { ":Until or " } else { "" };
        Diagnostic::syntax(*span, format!("this has no {other}:End{word}"))
    }

    /// Gives the place of its next arm.
    fn open(&mut self, word: &'static str, span: Span, subject: Option<Variable>) -> Place {
        let (end, next, outer_handler) = (self.graph.new_place(), self.graph.new_place(), self.graph.handler);
        let (arm, otherwise) = (span.start, Some(next));
        self.structures.push(Structure {
            word,
            span,
            arm,
            end,
            otherwise,
            rounds: None,
            is_continued: false,
            subject,
            outer_handler,
            numbers: None,
        });
        next
    }

    /// Gives the place of its end.
    fn open_loop(&mut self, word: &'static str, span: Span) -> Place {
        let [top, again, end] = [(); 3].map(|()| self.graph.new_place());
        self.graph.arrive_on(top, self.unit.source.line(span));
        self.graph.same_place(again, top);
        let (arm, rounds, outer_handler) = (span.start, Some((top, again)), self.graph.handler);
        self.structures.push(Structure {
            word,
            span,
            arm,
            end,
            otherwise: None,
            rounds,
            is_continued: false,
            subject: None,
            outer_handler,
            numbers: None,
        });
        end
    }

    /// Ends an arm of one of these structures, and starts the next. Gives the place of the one after
    /// that, or `None` if no such structure can take another arm here.
    fn next_arm(&mut self, words: &[&str], span: Span, is_last: bool) -> Option<Place> {
        let structure = self.structures.last_mut().filter(|structure| words.contains(&structure.word))?;
        let (start, next) = (structure.otherwise?, self.graph.new_place());
        let is_first = structure.subject.is_some() && structure.arm == structure.span.start;
        if !is_first {
            self.graph.close(Exit::Goto(structure.end));
        }
        (self.graph.handler, structure.arm) = (structure.outer_handler, span.start);
        structure.otherwise = (!is_last).then_some(next);
        let numbers = structure.numbers.take();
        self.graph.arrive_on(start, self.unit.source.line(span));
        self.pass_others_on(numbers, span);
        Some(next)
    }

    /// Goes on if the condition holds.
    fn test(&mut self, condition: &'b Expression, otherwise: Place) -> Result<Test> {
        let (value, fails) = (self.expression(condition)?, self.graph.new_place());
        self.graph.same_place(fails, otherwise);
        self.graph.unless(value, condition.span, fails);
        Ok(Test { fails, otherwise, end: None, is_either: None })
    }

    /// `:AndIf`, or with `is_either`, `:OrIf`.
    fn test_more(
        &mut self,
        span: Span,
        before: Option<Test>,
        condition: &'b Expression,
        is_either: bool,
    ) -> Result<Test> {
        let Some(before) = before else {
            return Diagnostic::syntax(span, "this must come right after an :If, an :ElseIf, a :While or an :Until");
        };
        if before.is_either == Some(!is_either) {
            return Diagnostic::syntax(span, ":AndIf and :OrIf do not mix; nest a second :If, or use ∧ and ∨");
        }
        let (holds, line) = (before.end.unwrap_or_else(|| self.graph.new_place()), self.unit.source.line(span));
        if is_either {
            self.graph.close(Exit::Goto(holds));
            self.graph.arrive_on(before.fails, line);
        }
        let test = self.test(condition, before.otherwise)?;
        if is_either || before.end.is_some() {
            self.graph.arrive_on(holds, line);
        }
        Ok(Test { end: before.end, is_either: Some(is_either), ..test })
    }

    /// `before` is the condition of the statement before, if that has one.
    pub(super) fn keyword(&mut self, span: Span, keyword: &'b Keyword, before: Option<Test>) -> Result<()> {
        if self.structures.len() > MAX_NESTING {
            let facts = format!("control structures nest past the limit of {MAX_NESTING}");
            return Err(Diagnostic::new(ErrorKind::Limit, span, facts));
        }
        match keyword {
            Keyword::If(condition) => {
                let otherwise = self.open("If", span, None);
                self.last_test = Some(self.test(condition, otherwise)?);
            }
            Keyword::ElseIf(condition) if let Some(next) = self.next_arm(&["If"], span, false) => {
                self.last_test = Some(self.test(condition, next)?);
            }
            Keyword::Else if self.next_arm(&["If", "Select", "Trap"], span, true).is_some() => {}
            Keyword::Else | Keyword::ElseIf(_) => {
                return Diagnostic::syntax(span, "this follows no :If, or follows an :Else");
            }
            Keyword::AndIf(condition) => self.last_test = Some(self.test_more(span, before, condition, false)?),
            Keyword::OrIf(condition) => self.last_test = Some(self.test_more(span, before, condition, true)?),
            Keyword::Select(subject) => {
                let (value, variable) = (self.expression(subject)?, self.hidden(SUBJECT));
                self.graph.push(Op::Store(variable, value), span);
                self.open("Select", span, Some(variable));
            }
            Keyword::Case(value) => self.case(span, value, false)?,
            Keyword::CaseList(values) => self.case(span, values, true)?,
            Keyword::Trap(numbers) => {
                let (numbers, handler) = (self.trap_numbers(numbers)?, self.open("Trap", span, None));
                self.structures.last_mut().expect("it is open").numbers = numbers;
                self.graph.set_handler(Some(handler));
            }
            Keyword::While(condition) => {
                let end = self.open_loop("While", span);
                self.last_test = Some(self.test(condition, end)?);
            }
            Keyword::Repeat => _ = self.open_loop("Repeat", span),
            Keyword::Until(condition) => self.until(span, condition)?,
            Keyword::For(names, array) => self.for_loop(span, names, array)?,
            Keyword::End(word) => self.end(span, word)?,
            Keyword::Leave | Keyword::Continue => {
                let Some(Structure { rounds: Some((_, again)), end, is_continued, .. }) =
                    self.structures.iter_mut().rfind(|structure| structure.rounds.is_some())
                else {
                    return Diagnostic::syntax(span, "this stands in no loop");
                };
                let continues = matches!(keyword, Keyword::Continue);
                *is_continued |= continues;
                self.graph.close(Exit::Goto(if continues { *again } else { *end }));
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

    fn end(&mut self, span: Span, word: &str) -> Result<()> {
        let Some(structure) = self.structures.pop() else { return Diagnostic::syntax(span, "this ends no structure") };
        if !word.is_empty() && word != structure.word {
            return Diagnostic::syntax(span, format!("the structure that is open needs :End{}", structure.word));
        }
        self.graph.close(Exit::Goto(structure.rounds.map_or(structure.end, |(top, _)| top)));
        self.graph.handler = structure.outer_handler;
        structure.otherwise.iter().for_each(|&otherwise| self.graph.arrive(otherwise));
        self.pass_others_on(structure.numbers, span);
        self.graph.arrive_on(structure.end, self.unit.source.line(span));
        Ok(())
    }

    fn until(&mut self, span: Span, condition: &'b Expression) -> Result<()> {
        let Some(Structure { word: "Repeat" | "While", rounds: Some((top, again)), end, is_continued, .. }) =
            self.structures.pop()
        else {
            return Diagnostic::syntax(
                span,
                "this ends a :Repeat or a :While, and the structure that is open is neither",
            );
        };
        let line = self.unit.source.line(span);
        // Without a `:Continue`, the test stays in the block of the loop's last statements.
        if is_continued {
            self.graph.arrive_on(again, line);
        }
        self.last_test = Some(Test { end: Some(end), ..self.test(condition, top)? });
        self.graph.arrive_on(end, line);
        Ok(())
    }

    fn case(&mut self, span: Span, value: &'b Expression, is_list: bool) -> Result<()> {
        let subject = self.structures.last().and_then(|structure| structure.subject);
        let Some(next) = self.next_arm(&["Select", "Trap"], span, false) else {
            return Diagnostic::syntax(span, "this follows no :Select or :Trap, or follows an :Else");
        };
        let subject = subject.map_or(Op::Niladic(Callee::Primitive(Primitive::ErrorNumber)), Op::Load);
        let matches = |this: &mut Self, case: NodeId| {
            let subject = this.graph.push(subject.clone(), span);
            this.primitive(Primitive::Match, Some(subject), case, value)
        };
        let found = match written_scalars(value) {
            _ if !is_list => self.expression(value).map(|case| matches(self, case))?,
            Some(cases) if (1..=FEW_CASES).contains(&cases.len()) => {
                let mut found = None;
                for case in cases {
                    let case = self.graph.push(Op::Constant(Constant::Scalar(case)), value);
                    let same = matches(self, case);
                    found = Some(found.map_or(same, |so_far| self.primitive(Primitive::Or, Some(so_far), same, span)));
                }
                found.expect("there is a case")
            }
            _ => {
                let (right, left) = (self.expression(value)?, Some(self.graph.push(subject.clone(), span)));
                let callee = self.helper(value.span, true, |this, subject, case| {
                    Ok(this.primitive(Primitive::Match, subject, case, value))
                })?;
                let form = Form::Plain(Operand { callee, datum: 0, reach: Reach::Cells(i32::MAX, -1) });
                let right = self.graph.push(Op::Apply { form, left, right }, value);
                let form = Form::Reduce(Operand::new(Callee::Primitive(Primitive::Or)));
                self.graph.push(Op::Apply { form, left: None, right }, value)
            }
        };
        self.graph.unless(found, value.span, next);
        Ok(())
    }

    fn for_loop(&mut self, span: Span, names: &[Name], array: &'b Expression) -> Result<()> {
        let (cells, value) = match self.written_arrays.get(&array.span) {
            Some(&cells) => (cells, self.graph.push(Op::Load(cells), array)),
            None => {
                let (value, cells) = (self.expression(array)?, self.hidden("cells"));
                self.graph.push(Op::Store(cells, value), span);
                (cells, value)
            }
        };
        let [count, done] = ["count", "done"].map(|purpose| self.hidden(purpose));
        let (tally, zero) = (self.primitive(Primitive::Tally, None, value, span), self.integer(0, span));
        self.graph.push(Op::Store(count, tally), span);
        self.graph.push(Op::Store(done, zero), span);

        let end = self.open_loop("For", span);
        let [all, so_far] = [count, done].map(|variable| self.graph.push(Op::Load(variable), span));
        let has_more = self.primitive(Primitive::Less, Some(so_far), all, span);
        self.graph.unless(has_more, span, end);

        let [so_far, cells] = [done, cells].map(|variable| self.graph.push(Op::Load(variable), span));
        let cell = self.major_cell(cells, so_far, span);
        match names {
            [name] => self.assign(name, cell)?,
            _ => self.unpack(names, None, cell, span)?,
        }
        self.add_to(done, 1, span);
        Ok(())
    }
}

/// The items of `1 2`, `'FG'` or `'F' 'G'`.
fn written_scalars(list: &Expression) -> Option<Vec<Scalar>> {
    let scalar = |item: &Expression| match item.kind {
        ExpressionKind::Constant(Constant::Scalar(scalar)) => Some(scalar),
        _ => None,
    };
    match &list.kind {
        ExpressionKind::Constant(constant) => Some(constant.leaves().to_vec()),
        ExpressionKind::Strand(items) => items.iter().map(scalar).collect(),
        _ => None,
    }
}
