//! The versions of an exported function that take records. The entry point is [`Unit::record_versions`].
//!
//! The host puts each field of all the base arguments in a variable, and passes the number of one
//! in the place of the argument. The statement that would unpack the argument indexes the fields
//! instead, which in a fused loop copies nothing.

use super::{Builder, Unit};
use crate::flow::{NodeId, Op, Origin, Records, Routine, Variable};
use crate::source::{Result, Span};
use crate::syntax::ast::Expression;
use crate::syntax::unpacking::Unpacking;
use carrier_runtime::language::ranks::{Datum, Declared};

/// An argument that comes as fields.
pub(super) struct Record<'a> {
    unpacking: Unpacking<'a>,
    number: Variable,
    fields: Vec<Variable>,
}

impl Unit<'_> {
    /// One for each choice among the arguments that the function unpacks.
    pub(super) fn record_versions(&mut self, function: usize) -> Result<Vec<Records>> {
        let tree = self.tree;
        let unpackings = tree.definitions[function].unpackings();
        let own = &self.routines[function];
        let is_needed_whole =
            [own.left, own.right].map(|side| side.is_some_and(|it| self.is_needed_whole(function, it)));
        let mut versions = Vec::new();
        for sides in [[false, true], [true, false], [true, true]] {
            if (0..2).all(|side| !sides[side] || unpackings[side].is_some()) {
                let chosen = [0, 1].map(|side| unpackings[side].filter(|_| sides[side]));
                versions.push(self.record_version(function, chosen, is_needed_whole)?);
            }
        }
        Ok(versions)
    }

    /// Whether anything but its unpacking may touch an argument.
    fn is_needed_whole(&self, function: usize, argument: Variable) -> bool {
        let sees_it =
            |&(number, routine): &(usize, &Routine)| number == function || !routine.locals.contains(&argument);
        let touches =
            |op: &Op| matches!(*op, Op::Load(variable) if variable == argument) || op.assigns() == Some(argument);
        let routines =
            self.routines.iter().enumerate().filter(sees_it).filter(|&(number, _)| number != self.file_routine(0));
        let uses = routines.flat_map(|(_, routine)| &routine.nodes).filter(|node| touches(&node.op));
        uses.count() > 1 || self.routines[function].result == Some(argument)
    }
}

impl<'b> Unit<'b> {
    fn record_version(
        &mut self,
        function: usize,
        unpackings: [Option<Unpacking<'b>>; 2],
        is_needed_whole: [bool; 2],
    ) -> Result<Records> {
        let (tree, routine, own) = (self.tree, self.routines.len(), &self.routines[function]);
        let Routine { span, signature, result, left, right, .. } = *own;
        let (locals, blank) = (own.locals.clone(), Routine::blank(&own.name, span, Origin::Definition));
        self.routines.push(Routine { signature, result, left, right, locals, ..blank });
        let (line, mut fields) = (self.source.line(span), [Vec::new(), Vec::new()]);
        let mut builder = Builder::new(self, routine);
        for (side, unpacking) in unpackings.into_iter().enumerate() {
            let Some(unpacking) = unpacking else { continue };
            for (place, name) in unpacking.names.iter().enumerate() {
                let variable = builder.unit.variable(&format!("field {}@{function} {side} {place}", name.text));
                fields[side].push((name.text.clone(), variable));
            }
            let number = builder.hidden("row");
            let Routine { left, right, signature, .. } = builder.routine();
            let (argument, declared) =
                if side == 0 { (left, &mut signature.left) } else { (right, &mut signature.right) };
            let whole = argument.replace(number).expect("it has that argument");
            *declared = Declared { base: 0, datum: Datum::Simple };
            let record = Record { unpacking, number, fields: fields[side].iter().map(|&(_, field)| field).collect() };
            if is_needed_whole[side] {
                let span = unpacking.statement.span;
                let cells = builder.cells(&record, span);
                let strand = builder.graph.push(Op::Strand(cells), span);
                builder.graph.push(Op::Store(whole, strand), span);
            } else {
                builder.records.push(record);
            }
        }
        builder.lines(&tree.definitions[function].lines, line)?;
        builder.finish();
        Ok(Records { routine, applied: self.applying(routine, 0), fields })
    }
}

impl Builder<'_, '_> {
    fn cells(&mut self, Record { number, fields, .. }: &Record, span: Span) -> Vec<NodeId> {
        let cell = |&field: &Variable| {
            let [field, number] = [field, *number].map(|variable| self.graph.push(Op::Load(variable), span));
            self.major_cell(field, number, span)
        };
        fields.iter().map(cell).collect()
    }

    /// Says whether the statement is the unpacking of a record, which it has then built.
    pub(super) fn assign_fields(&mut self, statement: &Expression) -> Result<bool> {
        let is_its = |record: &Record| record.unpacking.statement.span == statement.span;
        let Some(record) = self.records.iter().position(is_its).map(|at| self.records.remove(at)) else {
            return Ok(false);
        };
        let cells = self.cells(&record, statement.mark);
        record.unpacking.names.iter().zip(cells).try_for_each(|(name, cell)| self.assign(name, cell)).map(|()| true)
    }
}
