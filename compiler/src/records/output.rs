//! Printing records, and writing them as CSV, JSON and Parquet. The runtime spells each field's piece of a line, and the
//! graph catenates the pieces, so that a table goes out in batches as any other rows do.

use super::draft::{Records, Value, Writer, plain};
use super::structure::{Sides, for_field};
use crate::fact::Kinds;
use crate::flow::{Callee, Constant, Form, NodeId, Op, Operand};
use carrier_runtime::language::column::{Column, Format, Leaves};
use carrier_runtime::language::error::{Result, fail};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::{Kind, Scalar, to_char};

/// As in a library's result.
fn leaves(kinds: Kinds) -> Leaves {
    match () {
        () if kinds.is_text() => Leaves::Text,
        () if !kinds.is_numeric() => Leaves::Unknown,
        () if kinds.has(Kind::Float) => Leaves::Floats,
        () if kinds.has(Kind::Bool) && !kinds.has(Kind::Int) => Leaves::Booleans,
        () => Leaves::Integers,
    }
}

/// Whether a path could be that of a Parquet file. Only then does the program link the writer.
fn may_be_parquet(path: &Op) -> bool {
    let Op::Constant(path) = path else { return true };
    let character = |leaf: &Scalar| if let Scalar::Char(code) = *leaf { Some(to_char(code)) } else { None };
    path.leaves().iter().filter_map(character).collect::<String>().to_ascii_lowercase().ends_with(".parquet")
}

impl Writer<'_, '_> {
    /// A lone record is written as a table of one.
    fn as_table(&mut self, records: &Records) -> Result<Records> {
        if records.axes()? == 0 { self.enclose(records) } else { Ok(records.clone()) }
    }

    /// The line of titles, and a line for each record.
    fn lines(&mut self, records: &Records, style: NodeId) -> Result<[NodeId; 2]> {
        let (last, mut lines) = (records.columns.len() - 1, [Vec::new(), Vec::new()]);
        for (place, (field, values)) in records.each().enumerate().collect::<Vec<_>>().into_iter().rev() {
            for (line, is_title) in lines.iter_mut().zip([true, false]) {
                let (name, is_date, optional) = (field.name.clone(), field.is_date, field.optional);
                let (rank, leaves) = (field.ranks.single().map(|rank| rank.axes), leaves(field.kinds));
                let column = Column {
                    name,
                    is_first: place == 0,
                    is_last: place == last,
                    is_date,
                    is_title,
                    optional,
                    rank,
                    leaves,
                };
                let column =
                    self.push(Op::Constant(Constant::vector(false, column.encode().into_iter().map(Scalar::Int))));
                let (left, spell) =
                    (Some(self.dyadic(Catenate, 0, style, column)), Operand::new(Callee::Primitive(Spell)));
                let (operand, right) =
                    if is_title { (spell, style) } else { (for_field(spell, records.axes()?, field)?, values) };
                line.push(self.push(Op::Apply { form: Form::Plain(operand), left, right }));
            }
        }
        Ok(lines.map(|pieces| self.catenate_backwards(pieces)))
    }

    /// The matrix that prints as the records do.
    pub fn lay_out(&mut self, records: &Records, format: Format) -> Result<NodeId> {
        let (table, style) = (self.as_table(records)?, self.integer(format.style(0)));
        let [titles, lines] = self.lines(&table, style)?;
        Ok(self.dyadic(Layout, 0, titles, lines))
    }

    /// Joins the rows of each matrix, each after a character.
    fn join(&mut self, before: &str, rows: NodeId) -> NodeId {
        let before = self.text(before);
        let right = self.dyadic(Catenate, 0, before, rows);
        self.push(Op::Apply { form: Form::Reduce(Operand::new(Callee::Primitive(Catenate))), left: None, right })
    }

    fn json(&mut self, records: &Records) -> Result<NodeId> {
        let (table, style) = (self.as_table(records)?, self.integer(Format::Json.style(0)));
        let [_, mut text] = self.lines(&table, style)?;
        for _ in 0..table.axes()? {
            let (one, joined) = (self.integer(1), self.join(",", text));
            text = self.dyadic(Drop, 0, one, joined);
            if records.axes()? > 0 {
                let [open, close] = ["[", "]"].map(|bracket| self.text(bracket));
                text = self.dyadic(Catenate, 0, text, close);
                text = self.dyadic(Catenate, 0, open, text);
            }
        }
        Ok(text)
    }

    fn one_table(&mut self, records: &Records) -> Result<Records> {
        if let axes @ 2.. = records.axes()? {
            fail!(Rank, "a table is a vector of records, but these have rank {axes}; make one table of them with ,");
        }
        self.as_table(records)
    }

    fn write_table(&mut self, primitive: Primitive, records: &Records, style: NodeId, path: NodeId) -> Result<NodeId> {
        let table = self.one_table(records)?;
        let [titles, lines] = self.lines(&table, style)?;
        let all = self.dyadic(Catenate, 1, titles, lines);
        Ok(self.keep(plain(primitive, 0, Some(all), path)))
    }

    /// Prints what `⎕TOJSON` gives for a table, whose closing bracket would keep the text from going out in batches.
    pub fn print_as_json(&mut self, table: &Records) -> Result<()> {
        let (style, path) = (self.integer(Format::Json.style(0)), self.text("-"));
        self.write_table(WriteTable, table, style, path).map(drop)
    }

    pub fn write(&mut self, primitive: Primitive, (left, right): Sides) -> Result<NodeId> {
        let Value::Records(records) = right else {
            let (records, text) = (left.and_then(Value::records).expect("records are written"), Format::Text.style(0));
            let text = self.integer(text);
            let style = if may_be_parquet(&self.draft.routine.nodes[right.node()].op) { AnyStyle } else { Style };
            let style = self.dyadic(style, 0, text, right.node());
            return self.write_table(
                if primitive == Write { WriteTable } else { AppendTable },
                records,
                style,
                right.node(),
            );
        };
        if primitive == ToJson {
            return self.json(records);
        }
        let format = if matches!(primitive, ToCsv | ToCsvWith) { Format::Csv } else { Format::RawCsv };
        let (table, comma) = (self.one_table(records)?, self.integer(format.style(b',')));
        let style = left.map_or(comma, |separator| self.dyadic(Style, 0, comma, separator.node()));
        let ([titles, lines], one) = (self.lines(&table, style)?, self.integer(1));
        let (titles, lines) = (self.dyadic(Drop, 0, one, titles), self.join("\n", lines));
        Ok(self.keep(plain(Catenate, 0, Some(titles), lines)))
    }
}
