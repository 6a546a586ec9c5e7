//! Direct functions. Each has a routine for each valence that it is used with.
//!
//! Scope is lexical by renaming: a direct function's names are its own, so only the functions
//! inside it can see them. No function outlives the call that defines it, so the innermost binding
//! is always the right one.

use super::graph::{Graph, Place};
use super::traps::Numbers;
use super::{Builder, Made, Unit};
use crate::flow::{Exit, Form, Op, Operand, Origin, Routine, SHY_FLAG, Variable};
use crate::source::{Result, Span};
use crate::syntax::ast::{Expression, ExpressionKind, Function, FunctionKind, Statement, Target};
use carrier_runtime::language::primitive::Primitive;
use std::collections::BTreeSet;

/// Whether a function's result goes unprinted, as it does when it ends in an assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shyness {
    Never,
    Always,
    /// The function says which, in a flag.
    Sometimes,
}

fn own(name: &str, direct: usize) -> String {
    format!("{name}@{direct}")
}

/// The expressions that a direct function can return.
fn results(statements: &[Statement]) -> Vec<&Expression> {
    let mut results = Vec::new();
    for (at, statement) in statements.iter().enumerate() {
        match statement {
            Statement::Guard { value, .. } | Statement::ErrorGuard { value, .. } => results.push(value),
            Statement::Expression(value) if !value.is_silent() || at + 1 == statements.len() => {
                return [results, vec![value]].concat();
            }
            _ => {}
        }
    }
    results
}

/// The names that some statements assign as a whole.
fn assigned_names(statements: &[Statement]) -> BTreeSet<String> {
    let (mut pending, mut names) =
        (Vec::from_iter(statements.iter().flat_map(Statement::expressions)), BTreeSet::new());
    while let Some(expression) = pending.pop() {
        let assigned = match &expression.kind {
            ExpressionKind::Assign { target: Target::Name(name), modifier: None, .. } => std::slice::from_ref(name),
            ExpressionKind::Assign { target: Target::Names(all), modifier: None, .. } => all,
            _ => &[],
        };
        names.extend(assigned.iter().map(|name| name.text.clone()));
        pending.extend(expression.parts());
    }
    names
}

/// An error guard, and how things stood when it was set.
struct Handler<'b> {
    place: Place,
    numbers: Numbers,
    value: &'b Expression,
    outer: Option<Place>,
    direct: Option<(usize, BTreeSet<String>)>,
    /// Each variable that is assigned again later, with the copy of its value.
    saved: Vec<(Variable, Variable)>,
}

impl Unit<'_> {
    pub(super) fn direct(&mut self, number: usize, dyadic: bool) -> Result<usize> {
        let own_name = &self.tree.directs[number].name;
        let number = self.tree.directs[number].dyadic.clone().filter(|_| dyadic).unwrap_or(Ok(number))?;
        if let Some(&routine) = self.made.get(&Made::Direct(number, dyadic)) {
            return Ok(routine);
        }
        let (direct, routine) = (&self.tree.directs[number], self.routines.len());
        let name = own_name.clone().unwrap_or_else(|| self.source.excerpt(direct.span));
        let [result, alpha, omega] = ["result", "⍺", "⍵"].map(|name| self.variable(&own(name, number)));
        let (left, locals) = (dyadic.then_some(alpha), BTreeSet::from([result, alpha, omega]));
        self.made.insert(Made::Direct(number, dyadic), routine);
        self.routines.push(Routine {
            result: Some(result),
            left,
            right: Some(omega),
            locals,
            ..Routine::blank(&name, direct.span, Origin::Direct)
        });
        let mut builder = Builder::new(self, routine);
        builder.direct = Some((number, BTreeSet::new()));
        builder.direct_body(number, alpha).map_err(|error| error.inside(&name))?;
        builder.finish();
        Ok(routine)
    }

    pub(super) fn shy_flag(&mut self) -> Variable {
        self.variable(SHY_FLAG)
    }

    pub(super) fn shyness_of(&self, expression: &Expression) -> Shyness {
        self.shyness(vec![expression])
    }

    /// Follows the calls that these expressions end in.
    fn shyness(&self, expressions: Vec<&Expression>) -> Shyness {
        let (mut pending, mut seen, mut shy, mut loud) = (expressions, BTreeSet::new(), false, false);
        while let Some(expression) = pending.pop() {
            let callee = if let ExpressionKind::Apply { function, .. } = &expression.kind {
                self.called_direct(function)
            } else {
                None
            };
            match callee {
                Some(direct) if seen.insert(direct) => pending.extend(results(&self.tree.directs[direct].statements)),
                Some(_) => {}
                None if matches!(expression.as_primitive(), Some((Primitive::SignalNumber, ..))) => {}
                None => (shy, loud) = (shy | expression.is_silent(), loud | !expression.is_silent()),
            }
        }
        [[Shyness::Never, Shyness::Never], [Shyness::Always, Shyness::Sometimes]][usize::from(shy)][usize::from(loud)]
    }

    /// The direct function whose results a function passes on.
    fn called_direct<'f>(&'f self, mut function: &'f Function) -> Option<usize> {
        let mut names = 0..=self.tree.bindings.len();
        loop {
            function = match &*function.kind {
                FunctionKind::Direct(number) => return Some(*number),
                FunctionKind::Named(number) => names.next().map(|_| &self.tree.bindings[*number].function)?,
                FunctionKind::Datum(inner, _)
                | FunctionKind::Operated(inner, _)
                | FunctionKind::Rebound(inner, _)
                | FunctionKind::Rank(inner, _)
                | FunctionKind::Derived(inner, '¨' | '⍨')
                | FunctionKind::Combined(inner, '⍣', _) => inner,
                _ => return None,
            };
        }
    }
}

impl<'b> Builder<'_, 'b> {
    /// The variable that a name means here.
    pub(super) fn visible(&mut self, name: &str) -> Variable {
        let directs = &self.unit.tree.directs;
        let owner = self.direct.as_ref().filter(|_| !name.starts_with('⎕')).and_then(|(number, assigned)| {
            let mut outer = std::iter::successors(directs[*number].parent, |&inner| directs[inner].parent);
            if assigned.contains(name) || name.starts_with(['⍺', '⍵']) {
                Some(*number)
            } else {
                outer.find(|&outer| directs[outer].assigned.contains(name))
            }
        });
        self.unit.variable(&owner.map_or_else(|| name.to_string(), |owner| own(name, owner)))
    }

    /// In a direct function, a name is its own from where it is assigned.
    pub(super) fn localise(&mut self, name: &str) {
        if let Some((_, assigned)) = &mut self.direct {
            assigned.insert(name.to_string());
            let variable = self.visible(name);
            self.routine().locals.insert(variable);
        }
    }

    pub(super) fn set_shy(&mut self, shy: bool, span: Span) {
        let (flag, value) = (self.unit.shy_flag(), self.integer(shy.into(), span));
        self.graph.push(Op::Store(flag, value), span);
    }

    fn direct_body(&mut self, number: usize, alpha: Variable) -> Result<()> {
        let direct = &self.unit.tree.directs[number];
        let shyness = self.unit.shyness(results(&direct.statements));
        // A name that an inner function reads is bound even where this valence never assigns it.
        direct
            .assigned
            .iter()
            .filter(|name| !name.starts_with('⎕'))
            .for_each(|name| _ = self.local(&own(name, number)));
        let calls_itself = |result: &&Expression| matches!(&result.kind, ExpressionKind::Apply { function, .. } if self.unit.called_direct(function) == direct.monadic.or(Some(number)));
        if results(&direct.statements).iter().any(calls_itself) {
            // The target of the branches that `self_calls` makes.
            let start = self.graph.new_place();
            self.graph.arrive_on(start, self.unit.source.line(direct.span));
        }
        let (mut has_alpha, mut handlers) = (self.routine().left.is_some(), Vec::new());
        for (at, statement) in direct.statements.iter().enumerate() {
            match statement {
                Statement::Default(value) if !std::mem::replace(&mut has_alpha, true) => {
                    let node = self.expression(value)?;
                    self.graph.push(Op::Store(alpha, node), value);
                }
                Statement::Default(_) => {}
                Statement::ErrorGuard { numbers, value } => {
                    let numbers = self.trap_numbers(numbers)?;
                    handlers.push(self.guard_errors(numbers, value, &direct.statements[at + 1..]));
                }
                Statement::Guard { condition, value } => {
                    let (truth, next) = (self.expression(condition)?, self.graph.new_place());
                    self.graph.unless(truth, condition.span, next);
                    let before = self.direct.clone();
                    self.give(value, shyness)?;
                    self.direct = before;
                    let following =
                        direct.statements.get(at + 1).and_then(|next| next.expressions().first().map(|next| next.span));
                    self.graph.arrive_on(next, self.unit.source.line(following.unwrap_or(value.span)));
                }
                Statement::Expression(value) if !value.is_silent() || at + 1 == direct.statements.len() => {
                    self.give(value, shyness)?;
                    break;
                }
                _ => self.plain_statement(statement)?,
            }
        }
        if !handlers.is_empty() {
            self.graph.close(Exit::Goto(Graph::LEAVE));
        }
        for Handler { place, numbers, value, outer, direct, saved } in handlers.into_iter().rev() {
            (self.graph.handler, self.direct) = (outer, direct);
            self.graph.arrive_on(place, self.unit.source.line(value.span));
            self.pass_others_on(numbers, value.span);
            saved.into_iter().for_each(|(variable, copy)| self.copy(copy, variable, value.span));
            self.give(value, shyness)?;
        }
        Ok(())
    }

    fn copy(&mut self, from: Variable, to: Variable, span: Span) {
        let value = self.graph.push(Op::Load(from), span);
        self.graph.push(Op::Store(to, value), span);
    }

    /// `NUMBERS::VALUE`. The value is to see the function's names as they are here, whatever `later` assigns.
    fn guard_errors(&mut self, numbers: Numbers, value: &'b Expression, later: &[Statement]) -> Handler<'b> {
        let (place, outer, direct) = (self.graph.new_place(), self.graph.handler, self.direct.clone());
        let again = direct.as_ref().map(|(_, assigned)| assigned & &assigned_names(later)).unwrap_or_default();
        let saved: Vec<_> = again.iter().map(|name| (self.visible(name), self.hidden("saved"))).collect();
        saved.iter().for_each(|&(variable, copy)| self.copy(variable, copy, value.span));
        self.graph.set_handler(Some(place));
        Handler { place, numbers, value, outer, direct, saved }
    }

    /// Returns a value.
    fn give(&mut self, expression: &'b Expression, shyness: Shyness) -> Result<()> {
        let (value, result) = (self.result(expression)?, self.routine().result);
        // Under an error guard, a call must come back to it.
        let is_last = value + 1 == self.graph.nodes.len() && self.graph.handler.is_none();
        let names_it = matches!(&expression.kind, ExpressionKind::Apply { function, .. } if self.unit.called_direct(function).is_some());
        let is_plain =
            matches!(self.graph.nodes[value].op, Op::Apply { form: Form::Plain(f), .. } if f == Operand::new(f.callee));
        self.graph.push(Op::Store(result.expect("a direct function has a result"), value), expression);
        match (shyness, self.unit.shyness_of(expression)) {
            (Shyness::Sometimes, own @ (Shyness::Always | Shyness::Never)) => {
                self.set_shy(own == Shyness::Always, expression.span)
            }
            _ => self.routine().tail_calls.extend((is_last && names_it && is_plain).then_some(value)),
        }
        self.graph.close(Exit::Goto(Graph::LEAVE));
        Ok(())
    }
}
