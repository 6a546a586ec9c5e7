//! The array of an inner `:For`, if it is written out, is made once before the outermost loop. Then
//! that loop may have only scalar work left.

use super::Builder;
use crate::flow::Op;
use crate::source::Result;
use crate::syntax::ast::{Expression, ExpressionKind, Keyword, Statement};

/// A constant or a strand of those, which cannot fail.
fn is_written_out(array: &Expression) -> bool {
    let is_constant = |item: &Expression| matches!(item.kind, ExpressionKind::Constant(_));
    is_constant(array) || matches!(&array.kind, ExpressionKind::Strand(items) if items.iter().all(is_constant))
}

impl<'b> Builder<'_, 'b> {
    /// Takes the statements from the next one on, and does nothing unless that opens a loop.
    pub(super) fn make_written_arrays(&mut self, statements: impl Iterator<Item = &'b Statement>) -> Result<()> {
        // For each structure that is open: whether it is a loop.
        let mut open = Vec::new();
        for statement in statements {
            match statement {
                Statement::Control(_, Keyword::For(_, array)) if !open.is_empty() && is_written_out(array) => {
                    let (variable, value) = (self.hidden("written"), self.expression(array)?);
                    self.graph.push(Op::Store(variable, value), array);
                    self.written_arrays.insert(array.span, variable);
                    open.push(true);
                }
                Statement::Control(_, Keyword::For(..) | Keyword::While(_) | Keyword::Repeat) => open.push(true),
                Statement::Control(_, Keyword::If(_) | Keyword::Select(_) | Keyword::Trap(_)) => open.push(false),
                Statement::Control(_, Keyword::End(_) | Keyword::Until(_)) => _ = open.pop(),
                _ => {}
            }
            if open.first() != Some(&true) {
                break;
            }
        }
        Ok(())
    }
}
