//! Keeps a rare call from costing the loop around it its registers. The entry point is [`shelter_calls`].
//!
//! Cranelift spills each value that lives across a call where that value is computed, however cold the call is. So a
//! rare branch that rejoins its loop calls the runtime through a **shelter**: a function that keeps every register. It
//! takes a record with the arguments, and leaves the result in the first word.

use super::ir::{Address, Area, Cell, Expr, Function, Reg, Stmt, Target, Type, Val};
use carrier_runtime::abi::{Entry, Word};

pub fn shelter_calls(functions: &mut Vec<Function>) {
    let (first, mut entries) = (functions.len(), Vec::new());
    for function in functions.iter_mut() {
        let mut pass = Pass { first, entries: &mut entries, area: Area(function.areas.len() as u32), bytes: 0 };
        let jumps_back = has_a_jump_back(&function.body);
        pass.visit(&mut function.body, jumps_back);
        function.areas.extend((pass.bytes > 0).then_some(pass.bytes));
    }
    functions.extend(entries.into_iter().map(shelter));
}

/// Whether some labels make a loop.
fn has_a_jump_back(body: &[Stmt]) -> bool {
    let (mut placed, mut found) = (std::collections::HashSet::new(), false);
    super::ir::walk(body, &mut |stmt| match stmt {
        Stmt::Label { label, .. } => _ = placed.insert(*label),
        _ => found |= stmt.targets().iter().any(|label| placed.contains(label)),
    });
    found
}

struct Pass<'a> {
    /// The number of the first shelter, and what each one calls.
    first: usize,
    entries: &'a mut Vec<Entry>,
    /// The record, and its size.
    area: Area,
    bytes: u32,
}

impl Pass<'_> {
    fn visit(&mut self, body: &mut [Stmt], is_in_a_loop: bool) {
        for stmt in body {
            let is_a_loop = matches!(stmt, Stmt::For { .. });
            match stmt {
                Stmt::If { rare: true, then, otherwise, .. } if is_in_a_loop && otherwise.is_empty() => {
                    self.reroute(then)
                }
                _ => stmt.bodies_mut().into_iter().for_each(|inner| self.visit(inner, is_in_a_loop || is_a_loop)),
            }
        }
    }

    fn reroute(&mut self, branch: &mut Vec<Stmt>) {
        let may_call = |at: &usize| matches!(branch[*at], Stmt::Call { .. }) || !branch[*at].bodies().is_empty();
        let [at] = Vec::from_iter((0..branch.len()).filter(may_call))[..] else { return };
        let Stmt::Call { result, target: Target::Runtime(entry), ref arguments } = branch[at] else { return };
        if matches!(branch.last(), Some(Stmt::Goto(_) | Stmt::Return(_))) {
            return;
        }
        let number = self.entries.iter().position(|&known| known == entry).unwrap_or_else(|| {
            self.entries.push(entry);
            self.entries.len() - 1
        });
        self.bytes = self.bytes.max(8 * arguments.len().max(1) as u32);
        let (record, target) = (Val::Frame(self.area, 0), Target::Function(self.first + number));
        let (fields, returned) = layout(entry, record);
        let stores = fields.into_iter().zip(arguments).map(|(field, &argument)| Stmt::Store(field, argument));
        let load = result.zip(returned).map(|(reg, field)| Stmt::Let(reg, Expr::Load(field)));
        let call =
            Vec::from_iter(stores.chain([Stmt::Call { result: None, target, arguments: vec![record] }]).chain(load));
        branch.splice(at..=at, call);
    }
}

/// Where a record has each argument, and the result.
fn layout(entry: Entry, record: Val) -> (Vec<Address>, Option<Address>) {
    let field =
        |(number, word)| Address::field(if word == Word::Float { Cell::F64 } else { Cell::I64 }, record, 8 * number);
    let (parameters, result) = entry.words();
    (parameters.into_iter().enumerate().map(field).collect(), result.map(|word| field((0, word))))
}

fn shelter(entry: Entry) -> Function {
    let (fields, returned) = layout(entry, Val::Reg(Reg(0)));
    let (arguments, result) = ((1..=fields.len() as u32).map(Reg), Reg(1 + fields.len() as u32));
    let mut body: Vec<Stmt> = arguments.clone().zip(&fields).map(|(reg, &it)| Stmt::Let(reg, Expr::Load(it))).collect();
    let (target, arguments) = (Target::Runtime(entry), arguments.map(Val::Reg).collect());
    body.push(Stmt::Call { result: returned.map(|_| result), target, arguments });
    body.extend(returned.map(|field| Stmt::Store(field, Val::Reg(result))));
    body.push(Stmt::Return(Val::Int(0)));
    Function {
        name: format!("{}.shelter", entry.symbol()),
        title: "a rare call, which keeps every register".to_string(),
        parameters: vec![Reg(0)],
        registers: [Type::Int].into_iter().chain(fields.iter().chain(&returned).map(|it| it.cell.holds())).collect(),
        keeps_registers: true,
        body,
        ..Function::default()
    }
}
