//! A program as a short listing shows it, which is for reading and would not run. The entry point is [`brief`].
//!
//! It has only the usual paths. Outside their loops, fused functions lack the stores that keep their sinks and
//! pass values to chunks. What is then unused goes too, such as the test for a rare branch.

use super::focus::{Statements, reached};
use super::ir::{Address, Function, Program, Stmt, Val};
use super::prune::prune;

pub fn brief(program: &Program) -> Program {
    let reached = reached(program, false);
    let shorten = |function: &Function| {
        let mut function = Function { body: kept(function, &function.body, &reached, false), ..function.clone() };
        prune(&mut function);
        function
    };
    let functions = program.functions.iter().map(shorten).collect();
    Program { functions, constants: Vec::new(), variables: Vec::new(), ..*program }
}

fn is_bookkeeping(function: &Function, stmt: &Stmt) -> bool {
    let Stmt::Store(Address { base, .. }, _) = stmt else { return false };
    function.is_chunk || (function.give_up.is_some() && matches!(base, Val::Frame(..)))
}

fn kept(function: &Function, body: &[Stmt], reached: &Statements, is_in_a_loop: bool) -> Vec<Stmt> {
    let is_kept = |stmt: &&Stmt| {
        reached.contains(&std::ptr::from_ref(*stmt)) && (is_in_a_loop || !is_bookkeeping(function, stmt))
    };
    let copy = |stmt: &Stmt| {
        let (mut copy, is_in_a_loop) = (stmt.clone(), is_in_a_loop || matches!(stmt, Stmt::For { .. }));
        for (own, inner) in copy.bodies_mut().into_iter().zip(stmt.bodies()) {
            *own = kept(function, inner, reached, is_in_a_loop);
        }
        copy
    };
    body.iter().filter(is_kept).map(copy).collect()
}
