//! `⎕TABLE`, whose fields are read when compiling. It gives the first, and a node for each other
//! field takes what the same pass has made of that. `⎕LOAD` is `⎕TABLE` of a request for its files.

use super::Builder;
use crate::flow::{Constant, Label, NodeId, Op, RecordOp};
use crate::source::{Diagnostic, Result};
use crate::syntax::ast::{Expression, ExpressionKind, Target};
use carrier_runtime::language::error::counted;
use carrier_runtime::language::fields::{BETWEEN, Field, Fields, Type};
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

/// The name that an item gives its field, as in `'pt←muons[].pt:number'`, and the rest of the item.
fn split_name(item: &str) -> (Option<&str>, &str) {
    match item.split_once('←') {
        Some((name, rest)) if !name.is_empty() && !name.contains([':', '=']) => (Some(name), rest),
        _ => (None, item),
    }
}

/// The items as one text, the label of each field, and the computed parts before a lone field of `⎕LOAD`.
fn fields(left: &Expression, reader: Primitive) -> Result<(Constant, Vec<Label>, Vec<&Expression>)> {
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
    let (names, texts): (Vec<_>, Vec<_>) = texts.iter().map(|item| split_name(item)).unzip();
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
    let names = names.into_iter().zip(texts).filter(|(_, item)| Fields::parse(item).is_ok());
    let label = |(field, (name, _)): (&Field, (Option<&str>, _))| Label {
        name: name.map_or_else(|| field.place.replace("[]", ""), String::from),
        optional: field.is_optional.then(|| field.lists()),
        is_date: matches!(field.holds, Type::Date(_)),
    };
    let labels = fields.list.iter().zip(names).map(label).collect();
    Ok((Constant::vector(true, text.chars().map(|c| Scalar::Char(c.into()))), labels, computed))
}

impl<'b> Builder<'_, 'b> {
    /// The value, if the expression is a `⎕TABLE` or a `⎕LOAD`: a table, or the column of a lone field.
    pub(super) fn table(&mut self, table: &'b Expression) -> Result<Option<NodeId>> {
        let Some((labels, columns)) = self.columns(table)? else { return Ok(None) };
        let is_repeated = |&at: &usize| labels[..at].iter().any(|earlier| earlier.name == labels[at].name);
        if let Some(name) = (0..labels.len()).find(is_repeated).map(|at| &labels[at].name) {
            let facts = format!("two fields are named {name}; give one another name, as in 'other←{name}:text'");
            return Diagnostic::syntax(table.mark, facts);
        }
        Ok(Some(match columns[..] {
            [column] => column,
            _ => self.graph.push(Op::Record(RecordOp::Table(labels.into()), columns), table),
        }))
    }

    fn columns(&mut self, table: &'b Expression) -> Result<Option<(Vec<Label>, Vec<NodeId>)>> {
        let Some((reader @ (Primitive::Table | Primitive::Load), Some(left), right)) = table.as_primitive() else {
            return Ok(None);
        };
        let (items, labels, computed) = fields(left, reader)?;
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
        let columns = (0..labels.len()).map(result).collect();
        Ok(Some((labels, columns)))
    }

    /// Says whether the statement is a multiple assignment of a `⎕TABLE`, which it has built.
    pub(super) fn assign_table(&mut self, statement: &'b Expression) -> Result<bool> {
        let ExpressionKind::Assign { target: Target::Names(names), modifier: None, value } = &statement.kind else {
            return Ok(false);
        };
        let Some((_, results)) = self.columns(value)? else { return Ok(false) };
        if results.len() != names.len() {
            let (glyph, fields) = (self.unit.source.quote(value.mark), counted(results.len(), "field"));
            let facts = format!("{glyph} has {fields}, but there are {} names to assign", names.len());
            return Diagnostic::syntax(value.mark, facts);
        }
        names.iter().zip(results).try_for_each(|(name, result)| self.assign(name, result)).map(|()| true)
    }
}
