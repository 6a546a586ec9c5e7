//! Removes the tests for a finite float that a later test makes needless. The entry point is [`thin_out`].
//!
//! A sum, a difference or a product is finite only if both its operands are. So the test of one stands
//! for theirs, if it leaves for the same label and nothing but computing comes between.

use super::ir::{Binary, Cond, Expr, Function, Label, Reg, Stmt, Unary, Val, walk};
use std::collections::{HashMap, HashSet};

pub fn thin_out(function: &mut Function) {
    // A test is `x-x`, compared with itself.
    let (mut loaded, mut differences, mut tests) = (HashSet::new(), HashMap::new(), HashMap::new());
    walk(&function.body, &mut |stmt| match *stmt {
        // The vector form takes a float from memory for finite unless it has a test of its own.
        Stmt::Let(reg, Expr::Load(_)) => _ = loaded.insert(Val::Reg(reg)),
        Stmt::Let(reg, Expr::Binary(Binary::Sub, a, b)) if a == b && !loaded.contains(&a) => {
            differences.insert(Val::Reg(reg), a);
        }
        Stmt::Let(reg, Expr::Compare(Cond::Unordered, a, b)) if a == b => {
            tests.extend(differences.get(&a).map(|&float| (reg, float)));
        }
        _ => {}
    });
    if tests.len() > 1 {
        sweep(&mut function.body, &tests);
    }
}

/// The operands that are finite if the result is.
fn implied(expr: Expr) -> Vec<Val> {
    match expr {
        Expr::Binary(Binary::Add | Binary::Sub | Binary::Mul, a, b) => vec![a, b],
        Expr::Binary(Binary::Div, a, _) | Expr::Unary(Unary::Negate | Unary::Abs | Unary::Sqrt, a) => vec![a],
        _ => Vec::new(),
    }
}

/// Works backwards. `tests` has the float that each condition is about.
fn sweep(body: &mut Vec<Stmt>, tests: &HashMap<Reg, Val>) {
    let (mut kept, mut tested, mut way_out) = (Vec::with_capacity(body.len()), HashSet::new(), None::<Label>);
    while let Some(mut stmt) = body.pop() {
        match stmt {
            Stmt::GotoIf(cond, label) => {
                if way_out.replace(label) != Some(label) {
                    tested.clear();
                }
                if let Val::Reg(cond) = cond
                    && tests.get(&cond).is_some_and(|&float| !tested.insert(float))
                {
                    continue;
                }
            }
            Stmt::Let(reg, expr) if tested.contains(&Val::Reg(reg)) => tested.extend(implied(expr)),
            Stmt::Let(..) | Stmt::Checked { .. } | Stmt::Source(_) => {}
            _ => {
                tested.clear();
                stmt.bodies_mut().into_iter().for_each(|inner| sweep(inner, tests));
            }
        }
        kept.push(stmt);
    }
    body.extend(kept.into_iter().rev());
}
