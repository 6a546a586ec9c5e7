//! What a library and the REPL add to a program: variables that outlive the top level, and
//! routines through which a host calls a function.

use super::{Builder, Unit};
use crate::flow::{Callee, Export, Form, Op, Operand, Origin, Program, Routine, Variable, effects};
use crate::goal::Goal;
use crate::source::Result;
use crate::syntax::ast::Definition;
use crate::syntax::is_kept_operand;
use std::collections::BTreeSet;

impl Unit<'_> {
    pub(super) fn exports(&mut self) -> Result<Vec<Export>> {
        let tree = self.tree;
        let exported = tree.definitions.iter().enumerate().filter(|(_, definition)| definition.header.is_exported());
        let export = |(routine, Definition { header, .. }): (usize, &Definition)| {
            let applied = [0, 1].map(|datum| self.applying(routine, datum));
            let (signature, are_dotted) = (self.routines[routine].signature, header.are_dotted);
            Ok(Export {
                routine,
                signature,
                are_dotted,
                result: Vec::new(),
                applied,
                records: self.record_versions(routine)?,
            })
        };
        exported.map(export).collect()
    }

    /// A routine that is `A F{datum} B`.
    pub(super) fn applying(&mut self, function: usize, datum: usize) -> usize {
        let (number, own) = (self.routines.len(), &self.routines[function]);
        let (span, is_dyadic) = (own.span, own.left.is_some());
        self.routines.push(Routine::blank(&own.name, span, Origin::Derived));
        let mut builder = Builder::new(self, number);
        let [result, left, right] = ["result", "left", "right"].map(|purpose| builder.hidden(purpose));
        let routine = builder.routine();
        (routine.result, routine.left, routine.right) = (Some(result), is_dyadic.then_some(left), Some(right));
        let right = builder.graph.push(Op::Load(right), span);
        let left = is_dyadic.then(|| builder.graph.push(Op::Load(left), span));
        let form = Form::Plain(Operand { datum, ..Operand::new(Callee::Defined(function)) });
        let value = builder.graph.push(Op::Apply { form, left, right }, span);
        builder.graph.push(Op::Store(result, value), span);
        builder.finish();
        number
    }
}

/// Makes the variables that must outlive the top level its free ones, as if the host were its caller.
pub(super) fn share_variables(program: &mut Program, goal: &Goal) {
    let shared: BTreeSet<Variable> = match goal {
        Goal::Executable => return,
        Goal::Library(_) => {
            program.exports.iter().flat_map(|export| &program.routines[export.routine].effects.free).copied().collect()
        }
        Goal::Entry(_) => {
            let is_named = |name: &str| !name.contains([' ', '@']) || is_kept_operand(name);
            let top = &program.routines[program.top];
            let is_label = |variable: &Variable| top.labels.iter().any(|(label, _)| label == variable);
            top.locals
                .iter()
                .filter(|variable| is_named(&program.names[variable.0]) && !is_label(variable))
                .copied()
                .collect()
        }
    };
    program.routines[program.top].locals.retain(|variable| !shared.contains(variable));
    effects::resolve(program);
    // The host goes on after an error.
    program.has_traps = true;
}
