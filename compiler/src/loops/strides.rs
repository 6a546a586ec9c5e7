//! Gives each address that moves evenly through an innermost loop a base of its own, computed before
//! the loop. The entry point is [`fold_offsets`].
//!
//! Stacked selections add up a place from several values that do not change. Cranelift keeps each in
//! a register, or spills it, and adds them again for every item. A loop with a vector form has no need of this.

use super::ir::{Address, Binary, Expr, Function, Reg, Stmt, Type, Val, walk};
use std::collections::{HashMap, HashSet};

/// `first + step × index`. Like all the IR's arithmetic, it wraps.
#[derive(Clone, Copy)]
struct Linear {
    first: Val,
    step: i64,
}

struct Folder<'a> {
    registers: &'a mut Vec<Type>,
    index: Reg,
    /// The registers that the loop assigns, and those of them that are linear.
    assigned: HashSet<Reg>,
    linear: HashMap<Reg, Linear>,
    before: Vec<Stmt>,
}

pub fn fold_offsets(function: &mut Function) {
    visit(&mut function.body, &mut function.registers);
}

fn visit(body: &mut Vec<Stmt>, registers: &mut Vec<Type>) {
    for mut stmt in std::mem::take(body) {
        match &mut stmt {
            Stmt::For { vector: Some(_), .. } => {}
            Stmt::For { index, body: inner, .. } if let Some(assigned) = assigned_if_innermost(inner) => {
                let linear = HashMap::from([(*index, Linear { first: Val::Int(0), step: 1 })]);
                let mut folder = Folder { registers, index: *index, assigned, linear, before: Vec::new() };
                folder.rewrite(inner);
                body.append(&mut folder.before);
            }
            other => other.bodies_mut().into_iter().for_each(|inner| visit(inner, registers)),
        }
        body.push(stmt);
    }
}

fn assigned_if_innermost(body: &[Stmt]) -> Option<HashSet<Reg>> {
    let (mut assigned, mut has_a_loop) = (HashSet::new(), false);
    walk(body, &mut |stmt| {
        assigned.extend(stmt.results());
        has_a_loop |= matches!(stmt, Stmt::For { .. });
    });
    (!has_a_loop).then_some(assigned)
}

impl Folder<'_> {
    fn register(&mut self) -> Reg {
        self.registers.push(Type::Int);
        Reg(self.registers.len() as u32 - 1)
    }

    /// Computes something before the loop.
    fn hoist(&mut self, op: Binary, a: Val, b: Val) -> Val {
        match (op, a, b) {
            (Binary::Add | Binary::Sub, _, Val::Int(0)) | (Binary::Mul, Val::Int(0), _) => a,
            (Binary::Add, Val::Int(0), _) => b,
            _ => {
                let reg = self.register();
                self.before.push(Stmt::Let(reg, Expr::Binary(op, a, b)));
                Val::Reg(reg)
            }
        }
    }

    fn linear(&self, val: Val) -> Option<Linear> {
        match val {
            Val::Reg(reg) if reg == self.index || self.assigned.contains(&reg) => self.linear.get(&reg).copied(),
            _ => Some(Linear { first: val, step: 0 }),
        }
    }

    fn combined(&mut self, op: Binary, a: Val, b: Val) -> Option<Linear> {
        let (left, right) = (self.linear(a)?, self.linear(b)?);
        let step = match (op, b) {
            (Binary::Add, _) => left.step.wrapping_add(right.step),
            (Binary::Sub, _) => left.step.wrapping_sub(right.step),
            (Binary::Mul, Val::Int(factor)) => left.step.wrapping_mul(factor),
            (Binary::Mul, _) if (left.step, right.step) == (0, 0) => 0,
            _ => return None,
        };
        Some(Linear { first: self.hoist(op, left.first, right.first), step })
    }

    /// `out` takes what the new address needs in the loop.
    fn fold(&mut self, address: &mut Address, out: &mut Vec<Stmt>) {
        let (Some(Linear { first: base, step: 0 }), Some(Linear { first, step })) =
            (self.linear(address.base), self.linear(address.index))
        else {
            return;
        };
        if step == 0 || first == Val::Int(0) {
            return;
        }
        let bytes = self.hoist(Binary::Mul, first, Val::Int(address.cell.width()));
        (address.base, address.index) = (self.hoist(Binary::Add, base, bytes), Val::Reg(self.index));
        if step != 1 {
            let moved = self.register();
            out.push(Stmt::Let(moved, Expr::Binary(Binary::Mul, address.index, Val::Int(step))));
            address.index = Val::Reg(moved);
        }
    }

    fn rewrite(&mut self, body: &mut Vec<Stmt>) {
        for mut stmt in std::mem::take(body) {
            match &mut stmt {
                &mut Stmt::Let(reg, Expr::Binary(op, a, b)) if self.registers[reg.0 as usize] == Type::Int => {
                    let linear = self.combined(op, a, b);
                    self.linear.extend(linear.map(|linear| (reg, linear)));
                }
                Stmt::Let(_, Expr::Load(address)) | Stmt::Store(address, _) => self.fold(address, body),
                other => other.bodies_mut().into_iter().for_each(|inner| self.rewrite(inner)),
            }
            body.push(stmt);
        }
    }
}
