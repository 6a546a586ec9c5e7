//! The direct functions that end before their last statement. The entry point is [`early_results`].
//!
//! The statements that never run are in no graph, so this reads the tree.

use super::Habit;
use crate::syntax::ast::{Program, Statement};

pub fn early_results(tree: &Program) -> impl Iterator<Item = Habit> {
    let advice = "this is the function's result, so the statements after it never run; to go on, assign it, as in _←X, or print it with ⎕←";
    tree.directs.iter().filter_map(move |direct| {
        direct.statements.split_last()?.1.iter().find_map(|statement| match statement {
            Statement::Expression(value) if !value.is_silent() => Some(Habit::at(value.span, advice)),
            _ => None,
        })
    })
}
