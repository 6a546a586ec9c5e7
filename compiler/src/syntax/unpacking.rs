//! The statements with which a function starts by unpacking its arguments, as in `(PT ETA)←MUONS`.
//! A library's caller may give such an argument as a record.

use super::ast::{Definition, Expression, ExpressionKind, Name, Statement, Target};

#[derive(Clone, Copy)]
pub struct Unpacking<'a> {
    pub statement: &'a Expression,
    pub names: &'a [Name],
}

impl Definition {
    /// Of the left argument, and of the right.
    pub fn unpackings(&self) -> [Option<Unpacking<'_>>; 2] {
        let mut found = [None; 2];
        let Some(signature) = self.header.signature else { return found };
        let sides = [(&self.header.left, signature.left), (&self.header.right, signature.right)];
        for statement in self.lines.iter().flat_map(|line| &line.statements) {
            let Statement::Expression(statement) = statement else { break };
            let ExpressionKind::Assign { target: Target::Names(names), modifier: None, value } = &statement.kind else {
                break;
            };
            let ExpressionKind::Name(unpacked) = &value.kind else { break };
            let side = sides.iter().position(|(name, _)| name.as_ref().is_some_and(|name| name.text == *unpacked));
            match side.filter(|&side| sides[side].1.base > 0 && found[side].is_none() && statement.is_silent()) {
                Some(side) => found[side] = Some(Unpacking { statement, names }),
                None => break,
            }
        }
        found
    }
}
