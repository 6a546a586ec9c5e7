//! `⎕TABLE`, whose fields are read when compiling. It gives the first, and a node for each other
//! field takes what the same pass has made of that. `⎕LOAD` is `⎕TABLE` of a request for its files.

use super::Builder;
use crate::flow::{Constant, NodeId, Op};
use crate::source::{Diagnostic, Result};
use crate::syntax::ast::{Expression, ExpressionKind, Target};
use carrier_runtime::language::error::counted;
use carrier_runtime::language::fields::{BETWEEN, Fields};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::{Scalar, to_char};

pub(super) fn needs_literals(glyph: &str) -> String {
    let cure = if glyph == Primitive::Load.row().glyph { "P; a lone field may be X,':number'" } else { "T" };
    format!(
        "{glyph} takes its fields as text literals directly on its left, as in 'city:text' 'units:number' {glyph} {cure}"
    )
}

fn literal(item: &Expression) -> Option<String> {
    let character = |leaf: &Scalar| if let Scalar::Char(code @ 1..) = *leaf { Some(to_char(code)) } else { None };
    let ExpressionKind::Constant(constant) = &item.kind else { return None };
    constant.leaves().iter().map(character).collect()
}

/// The items as one text, how many fields they are, and the computed parts before a lone field of `⎕LOAD`.
fn fields(left: &Expression, reader: Primitive) -> Result<(Constant, usize, Vec<&Expression>)> {
    let items = if let ExpressionKind::Strand(items) = &left.kind { items } else { std::slice::from_ref(left) };
    let (mut texts, mut computed, glyph) = (Vec::new(), Vec::new(), reader.row().glyph);
    for whole in items {
        let (mut item, before) = (whole, computed.len());
        while let (Primitive::Load, Some((Primitive::Catenate, Some(start), rest))) = (reader, item.as_primitive()) {
            computed.push(start);
            item = rest;
        }
        let Some(text) = literal(item).filter(|text| computed.len() == before || Fields::parse(text).is_ok()) else {
            return Diagnostic::syntax(whole.span, needs_literals(glyph));
        };
        texts.push(text);
    }
    let text = texts.join(&BETWEEN.to_string());
    let fields = Fields::parse(&text).or_else(|fault| Diagnostic::syntax(left.span, fault))?;
    if !computed.is_empty() && fields.list.len() > 1 {
        return Diagnostic::syntax(left.span, needs_literals(glyph));
    }
    if fields.encoding.is_some() && reader == Primitive::Table {
        return Diagnostic::syntax(
            left.span,
            "a text has no encoding; name that of its file, as in 'windows-1252' ⎕READ P",
        );
    }
    Ok((Constant::vector(true, text.chars().map(|c| Scalar::Char(c.into()))), fields.list.len(), computed))
}

impl<'b> Builder<'_, 'b> {
    /// The results, if the expression is a `⎕TABLE` or a `⎕LOAD`. There must be as many as are wanted.
    pub(super) fn table(&mut self, table: &'b Expression, wanted: usize) -> Result<Option<Vec<NodeId>>> {
        let Some((reader @ (Primitive::Table | Primitive::Load), Some(left), right)) = table.as_primitive() else {
            return Ok(None);
        };
        let ((items, count, computed), glyph) = (fields(left, reader)?, reader.row().glyph);
        if count != wanted {
            let facts = match wanted {
                1 => format!(
                    "with {count} fields, {glyph} must be the whole right side of a multiple assignment, as in (A B)←'a:text' 'b:number' {glyph} T"
                ),
                _ => format!("{glyph} has {}, but there are {wanted} names to assign", counted(count, "field")),
            };
            return Diagnostic::syntax(table.mark, facts);
        }
        let mut text = self.expression(right)?;
        if reader == Primitive::Load {
            let mut start = self.graph.push(Op::Constant(Constant::vector(true, std::iter::empty())), left);
            for part in computed.into_iter().rev() {
                let value = self.expression(part)?;
                start = self.primitive(Primitive::Catenate, Some(value), start, left);
            }
            text = self.primitive(Primitive::Load, Some(start), text, table);
        }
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
