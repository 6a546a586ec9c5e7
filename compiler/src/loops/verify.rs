//! The invariants of the loop IR:
//! - a register is assigned once, before its uses, in a statement list that encloses them;
//! - operands have the types that their operation takes, and calls match their callees;
//! - each label that is jumped to is placed once.

use super::ir::{Expr, Function, Program, Stmt, Target, Type, Val, walk};
use carrier_runtime::abi::Word;

pub fn verify(program: &Program) -> Result<(), String> {
    for function in &program.functions {
        let mut checker = Checker { program, function, state: vec![State::Unassigned; function.registers.len()] };
        function.parameters.iter().for_each(|reg| checker.state[reg.0 as usize] = State::Visible);
        checker
            .body(&function.body)
            .and_then(|()| labels(function))
            .map_err(|fault| format!("{}: {fault}", function.name))?;
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unassigned,
    Visible,
    Gone,
}

struct Checker<'a> {
    program: &'a Program,
    function: &'a Function,
    state: Vec<State>,
}

impl Checker<'_> {
    fn body(&mut self, body: &[Stmt]) -> Result<(), String> {
        let mut assigned = Vec::new();
        for stmt in body {
            let hidden = |val: &Val| matches!(val, Val::Reg(reg) if self.state[reg.0 as usize] != State::Visible);
            if stmt.operands().iter().any(hidden) || !self.is_well_typed(stmt) {
                return Err(format!("a hidden or ill-typed operand in {stmt:?}"));
            }
            for reg in stmt.results() {
                if std::mem::replace(&mut self.state[reg.0 as usize], State::Visible) != State::Unassigned {
                    return Err(format!("r{} is assigned twice", reg.0));
                }
                assigned.push(reg);
            }
            stmt.bodies().into_iter().try_for_each(|inner| self.body(inner))?;
            if let Stmt::For { index, .. } = stmt {
                self.state[index.0 as usize] = State::Gone;
            }
        }
        assigned.iter().for_each(|reg| self.state[reg.0 as usize] = State::Gone);
        Ok(())
    }

    fn is_well_typed(&self, stmt: &Stmt) -> bool {
        let types: Vec<Type> = stmt.operands().into_iter().map(|val| self.function.type_of(val)).collect();
        match stmt {
            Stmt::Let(_, Expr::Unary(..)) => true,
            Stmt::Let(_, Expr::Binary(..) | Expr::Compare(..)) => types[0] == types[1],
            Stmt::Let(_, Expr::Select(..)) => types[0] == Type::Int && types[1] == types[2],
            Stmt::Set(var, _) => types[0] == self.function.variables[var.0 as usize],
            Stmt::Store(address, _) => types == [Type::Int, Type::Int, address.cell.holds()],
            Stmt::Call { target: Target::Runtime(entry), .. } => types.into_iter().eq(entry
                .words()
                .0
                .into_iter()
                .map(|word| if word == Word::Float { Type::Float } else { Type::Int })),
            Stmt::Call { target: Target::Function(callee), .. } => {
                types == vec![Type::Int; self.program.functions[*callee].parameters.len()]
            }
            _ => types.iter().all(|&held| held == Type::Int),
        }
    }
}

fn labels(function: &Function) -> Result<(), String> {
    let (mut placed, mut wanted) = (vec![0; function.labels as usize], Vec::new());
    walk(&function.body, &mut |stmt| match stmt {
        Stmt::Label { label, .. } => placed[label.0 as usize] += 1,
        Stmt::Goto(label) | Stmt::GotoIf(_, label) => wanted.push(*label),
        Stmt::Switch { cases, otherwise, .. } => {
            wanted.extend(cases.iter().map(|&(_, label)| label).chain([*otherwise]))
        }
        _ => {}
    });
    wanted
        .iter()
        .find(|label| placed[label.0 as usize] != 1)
        .map_or(Ok(()), |label| Err(format!("L{} is not placed once", label.0)))
}
