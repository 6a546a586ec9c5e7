//! `⎕TABLE`, whose fields are read when compiling. It gives the first, and a node for each other
//! field takes what the same pass has made of that.

use super::Builder;
use crate::flow::{Constant, NodeId, Op};
use crate::source::{Diagnostic, Result};
use crate::syntax::ast::{Expression, ExpressionKind, Target};
use carrier_runtime::language::error::counted;
use carrier_runtime::language::fields::{BETWEEN, Fields};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::{Scalar, to_char};

pub(super) const NEEDS_LITERALS: &str =
    "⎕TABLE takes its fields as text literals directly on its left, as in 'city:text' 'units:number' ⎕TABLE T";

fn literal(item: &Expression) -> Result<String> {
    let character = |leaf: &Scalar| if let Scalar::Char(code @ 1..) = *leaf { Some(to_char(code)) } else { None };
    let text = if let ExpressionKind::Constant(constant) = &item.kind {
        constant.leaves().iter().map(character).collect()
    } else {
        None
    };
    text.map_or_else(|| Diagnostic::syntax(item.span, NEEDS_LITERALS), Ok)
}

/// The items as one text, and how many fields they are.
fn fields(left: &Expression) -> Result<(Constant, usize)> {
    let items = if let ExpressionKind::Strand(items) = &left.kind { items } else { std::slice::from_ref(left) };
    let text = items.iter().map(literal).collect::<Result<Vec<_>>>()?.join(&BETWEEN.to_string());
    let fields = Fields::parse(&text).or_else(|fault| Diagnostic::syntax(left.span, fault))?;
    Ok((Constant::vector(true, text.chars().map(|c| Scalar::Char(c.into()))), fields.list.len()))
}

impl<'b> Builder<'_, 'b> {
    /// The results, if the expression is a `⎕TABLE`. There must be as many as are wanted.
    pub(super) fn table(&mut self, table: &'b Expression, wanted: usize) -> Result<Option<Vec<NodeId>>> {
        let Some((Primitive::Table, Some(left), right)) = table.as_primitive() else { return Ok(None) };
        let (items, count) = fields(left)?;
        if count != wanted {
            let facts = match wanted {
                1 => format!(
                    "with {count} fields, ⎕TABLE must be the whole right side of a multiple assignment, as in (A B)←'a:text' 'b:number' ⎕TABLE T"
                ),
                _ => format!("⎕TABLE has {}, but there are {wanted} names to assign", counted(count, "field")),
            };
            return Diagnostic::syntax(table.mark, facts);
        }
        let text = self.expression(right)?;
        let result = |number: usize| {
            let (primitive, right) = match number {
                0 => (Primitive::Table, text),
                _ => (Primitive::Field, self.integer(number as i64, table.span)),
            };
            let items = self.graph.push(Op::Constant(items.clone()), left);
            self.primitive(primitive, Some(items), right, table)
        };
        Ok(Some((0..count).map(result).collect()))
    }

    /// Says whether the statement is a multiple assignment of a `⎕TABLE`, which it has built.
    pub(super) fn assign_table(&mut self, statement: &'b Expression) -> Result<bool> {
        let ExpressionKind::Assign { target: Target::Names(names), modifier: None, value } = &statement.kind else {
            return Ok(false);
        };
        let Some(results) = self.table(value, names.len())? else { return Ok(false) };
        names.iter().zip(results).try_for_each(|(name, result)| self.assign(name, result)).map(|()| true)
    }
}
