//! How records stay in the REPL's workspace between entries. Each field is a variable, and the record's own variable
//! holds a text that describes them.

use crate::fact::{Fact, Field, Ranks, Schema};
use carrier_runtime::language::ranks::Rank;

const MARK: &str = "\0records";

pub fn field_name(record: &str, field: &str) -> String {
    format!("{record}.{field}")
}

pub fn describe(axes: usize, schema: Schema) -> String {
    let fields: Vec<_> = schema.fields().iter().map(|field| (&field.name, field.optional, field.is_date)).collect();
    format!("{MARK}{}", serde_json::json!([axes, fields]))
}

/// The fact about the records that a text describes, if it does. `column` gives that about each field's variable.
pub fn read(characters: impl Iterator<Item = char>, column: impl Fn(&str) -> Option<Fact>) -> Option<Fact> {
    let mut characters = characters.peekable();
    let text: String = characters.peek().is_some_and(|&first| MARK.starts_with(first)).then(|| characters.collect())?;
    let (axes, fields): (usize, Vec<(String, Option<usize>, bool)>) =
        serde_json::from_str(text.strip_prefix(MARK)?).ok()?;
    let field = |(name, optional, is_date): (String, _, _)| {
        let Fact { ranks, kinds, .. } = column(&name)?;
        let ranks = ranks.map(|rank| Rank { axes: rank.axes.saturating_sub(axes), ..rank });
        Some(Field { name, ranks, kinds, optional, is_date, may_move: false })
    };
    let schema = Schema::new(fields.into_iter().map(field).collect::<Option<_>>()?);
    Some(Fact::of_records(Ranks::one(Rank::simple(axes)), schema))
}
