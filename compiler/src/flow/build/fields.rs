//! Assignments to a field: `R.a←X`, `R.a F←X` and `R.a[I]←X`. Each assigns R a record with that field replaced.

use super::Builder;
use super::graph::At;
use crate::flow::{CHANGED_FIELD, NodeId, Op, RecordOp};
use crate::source::Result;
use crate::syntax::ast::{Function, Name, Subscripts};

impl<'b> Builder<'_, 'b> {
    pub(super) fn assign_field(
        &mut self,
        [record, field]: [&Name; 2],
        (subscripts, selects_records): (Option<&'b Subscripts>, bool),
        modifier: Option<&'b Function>,
        value: NodeId,
        at: At,
    ) -> Result<()> {
        let (variable, name) = (self.changed(record)?, || field.text.as_str().into());
        let old = |this: &mut Self| {
            let whole = this.graph.push(Op::Load(variable), record.span);
            this.graph.push(Op::Record(RecordOp::Get(name()), vec![whole]), At { mark: field.span, ..at })
        };
        let (change, new) = match (subscripts, modifier) {
            (None, None) => (RecordOp::Set(name()), value),
            (None, Some(function)) => {
                let old = old(self);
                (RecordOp::Set(name()), self.apply(function, 0, Some(old), value, At { mark: function.span, ..at })?)
            }
            (Some(subscripts), _) => {
                let (before, subscripts) =
                    (if selects_records { subscripts.len() } else { 0 }, self.subscripts(subscripts)?);
                let with = modifier.map(|function| self.whole_operand(function, 0, true)).transpose()?;
                let (old, changed) = (old(self), self.hidden(CHANGED_FIELD));
                self.graph.push(Op::Store(changed, old), at);
                self.graph.push(Op::Amend { variable: changed, name: record.span, subscripts, with, value }, at);
                (RecordOp::Put(name(), before), self.graph.push(Op::Load(changed), at))
            }
        };
        let whole = self.graph.push(Op::Load(variable), record.span);
        let changed = self.graph.push(Op::Record(change, vec![whole, new]), at);
        self.graph.push(Op::Store(variable, changed), record.span);
        Ok(())
    }
}
