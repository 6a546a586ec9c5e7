//! What fused code still pays for on its usual paths. The entry point is [`costs`].

use super::focus::{Statements, reached};
use super::ir::{Binary, Expr, Function, Program, Reg, Stmt, Target, Type, Val, has_loop, walk};
use crate::source::Span;
use carrier_runtime::abi::Entry;
use std::collections::HashSet;

/// A loop of so few items gains nothing by lanes.
const FEW: i64 = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Stored,
    KernelCall,
    NotInLanes,
}

impl Cost {
    pub fn name(self) -> &'static str {
        ["stored", "kernel call", "not in lanes"][self as usize]
    }
}

/// With its place and its reason.
pub type Paid = (Span, Cost, &'static str);

pub fn costs(program: &Program) -> Vec<Paid> {
    let (reached, mut paid, mut in_lanes) = (reached(program, false), Vec::new(), HashSet::new());
    for (_, function) in program.used_functions().filter(|(_, it)| it.give_up.is_some() || it.is_chunk) {
        let mut assigned = Vec::new();
        walk(&function.body, &mut |stmt| {
            assigned.extend(stmt.results().into_iter().filter(|_| reached.contains(&std::ptr::from_ref(stmt))))
        });
        for (registers, source, reason) in &function.stores {
            paid.extend(assigned.iter().any(|reg| registers.contains(&reg.0)).then_some((
                *source,
                Cost::Stored,
                *reason,
            )));
        }
        Search { function, reached: &reached, paid: &mut paid, in_lanes: &mut in_lanes }.body(&function.body, None);
    }
    // A reduction in lanes has a short loop of its own over its pieces.
    paid.retain(|(source, cost, _)| {
        source.start < source.end && !(*cost == Cost::NotInLanes && in_lanes.contains(source))
    });
    paid
}

struct Search<'a> {
    function: &'a Function,
    reached: &'a Statements,
    paid: &'a mut Vec<Paid>,
    in_lanes: &'a mut HashSet<Span>,
}

/// Why a call does work that no loop shares, if it does more than keep the sinks.
fn kernel(entry: Entry) -> Option<&'static str> {
    use Entry::*;
    match entry {
        ApplyToCells | FoldCells | InnerOfCells => Some("it has no fused form, so it runs on copies of its arguments"),
        Transpose => Some("it copies its matrix"),
        Grade | Sort | Firsts | Distinct | Search | Position | Numeral | SearchItems | GradeItems | Letters
        | Recase | CountRelated | ReduceBooleans | ScanBooleans | Windows | GradeEnd | Find | Contains | Intervals
        | Expand | Classify | Group => Some("it has an algorithm of its own"),
        _ => None,
    }
}

impl Search<'_> {
    fn is_reached(&self, stmt: &Stmt) -> bool {
        self.reached.contains(&std::ptr::from_ref(stmt))
    }

    /// `around` is the source of the loop that the statements are in.
    fn body(&mut self, body: &[Stmt], around: Option<Span>) {
        let mut source = around.unwrap_or(self.function.source);
        for stmt in body {
            source = self.function.source_of(stmt).unwrap_or(source);
            match stmt {
                _ if !self.is_reached(stmt) => {}
                &Stmt::Call { target: Target::Runtime(entry), .. } => {
                    self.paid.extend(kernel(entry).map(|reason| (source, Cost::KernelCall, reason)));
                }
                Stmt::For { count, body, vector, .. } => {
                    if vector.is_none() && !has_loop(body, FEW) && count.as_int().is_none_or(|count| count > FEW) {
                        self.paid.extend(self.obstacle(body).map(|reason| (source, Cost::NotInLanes, reason)));
                    }
                    self.in_lanes.extend(vector.as_ref().map(|_| source));
                    self.body(body, Some(source));
                }
                _ => stmt.bodies().into_iter().for_each(|inner| self.body(inner, around)),
            }
        }
    }

    /// The likeliest reason why an innermost loop is not in lanes. One that goes through whole rows has none.
    fn obstacle(&self, body: &[Stmt]) -> Option<&'static str> {
        let mut usual = Vec::new();
        walk(body, &mut |stmt| usual.extend(self.is_reached(stmt).then(|| stmt.clone())));
        let (mut loaded, mut carried) = (HashSet::<Reg>::new(), HashSet::<Reg>::new());
        let (mut picks, mut is_serial) = (false, false);
        let is_set = |wanted| usual.iter().any(|stmt| matches!(stmt, Stmt::Set(var, _) if *var == wanted));
        for stmt in &usual {
            let is_in = |some: &HashSet<Reg>, val: &Val| matches!(val, Val::Reg(reg) if some.contains(reg));
            let [from_memory, from_before] =
                [&loaded, &carried].map(|some| stmt.operands().iter().any(|it| is_in(some, it)));
            let accesses = matches!(stmt, Stmt::Let(_, Expr::Load(_)) | Stmt::Store(..));
            let place = match stmt {
                Stmt::Let(_, Expr::Load(address)) | Stmt::Store(address, _) => vec![address.base, address.index],
                _ => Vec::new(),
            };
            picks |= place.iter().any(|it| is_in(&loaded, it));
            is_serial |= accesses && from_before;
            loaded.extend(stmt.results().into_iter().filter(|_| from_memory || accesses));
            let is_carried = from_before || matches!(*stmt, Stmt::Let(_, Expr::Get(var)) if is_set(var));
            carried.extend(stmt.results().into_iter().filter(|_| is_carried));
        }
        let has = |test: &dyn Fn(&Stmt) -> bool| usual.iter().any(test);
        let divides = |stmt: &Stmt| match *stmt {
            Stmt::Let(reg, Expr::Binary(op, ..)) if self.function.type_of(Val::Reg(reg)) == Type::Int => {
                matches!(op, Binary::Div | Binary::Rem | Binary::Quot | Binary::Mod | Binary::Residue)
            }
            _ => false,
        };
        Some(match () {
            () if has(&|stmt| matches!(stmt, Stmt::Copy { .. })) => return None,
            () if has(
                &|stmt| matches!(stmt, Stmt::Call { target: Target::Runtime(entry), .. } if kernel(*entry).is_some()),
            ) =>
            {
                return None;
            }
            () if has(&|stmt| matches!(stmt, Stmt::Call { .. })) => "it calls a function for each item",
            () if has(&|stmt| matches!(stmt, Stmt::If { .. } | Stmt::Label { .. })) => "it branches for each item",
            () if is_serial => "each item needs the one before",
            () if picks => "it picks its items from several places",
            () if has(&divides) => "it divides integers",
            () => "one of its steps has no form in lanes",
        })
    }
}
