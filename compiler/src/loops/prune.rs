//! Removes what a function computes and never uses. The entry points are [`prune`] and
//! [`drop_unused_functions`].

use super::ir::{Expr, Function, Stmt, Val, walk};

/// Empties those that the entries cannot reach.
pub fn drop_unused_functions(functions: &mut [Function], entries: impl Iterator<Item = usize>) {
    let mut pending: Vec<usize> = entries.collect();
    let mut is_used = vec![false; functions.len()];
    while let Some(number) = pending.pop() {
        if !std::mem::replace(&mut is_used[number], true) {
            walk(&functions[number].body, &mut |stmt| pending.extend(stmt.functions()));
        }
    }
    functions
        .iter_mut()
        .zip(is_used)
        .filter(|(_, is_used)| !is_used)
        .for_each(|(unused, _)| *unused = Function::default());
}

pub fn prune(function: &mut Function) {
    loop {
        let mut read = vec![false; function.variables.len()];
        walk(&function.body, &mut |stmt| {
            if let Stmt::Let(_, Expr::Get(var)) = stmt {
                read[var.0 as usize] = true;
            }
        });
        if !sweep(&mut function.body, &mut vec![false; function.registers.len()], &read) {
            return;
        }
    }
}

/// Works backwards, so that a register's uses are seen before it. Says if a variable lost a read.
fn sweep(body: &mut Vec<Stmt>, used: &mut [bool], read: &[bool]) -> bool {
    let (mut kept, mut again) = (Vec::with_capacity(body.len()), false);
    while let Some(mut stmt) = body.pop() {
        for inner in stmt.bodies_mut() {
            again |= sweep(inner, used, read);
        }
        let needed = match &stmt {
            Stmt::Let(reg, _) => used[reg.0 as usize],
            Stmt::Checked { result, overflow, .. } => used[result.0 as usize] || used[overflow.0 as usize],
            Stmt::Set(var, _) => read[var.0 as usize],
            Stmt::For { .. } | Stmt::If { .. } => stmt.bodies().iter().any(|inner| !inner.is_empty()),
            _ => true,
        };
        again |= !needed && matches!(stmt, Stmt::Let(_, Expr::Get(_)));
        if needed {
            for operand in stmt.operands() {
                if let Val::Reg(reg) = operand {
                    used[reg.0 as usize] = true;
                }
            }
            kept.push(stmt);
        }
    }
    body.extend(kept.into_iter().rev());
    again
}
