//! The instances through which a host calls a library, and the types of their results. The entry
//! point is [`exports`].

use super::{Boundary, InstanceId, Solver};
use crate::fact::{Fact, Kinds, Ranks};
use crate::flow::{Export, Variable};
use carrier_runtime::abi::{Element, Variant};
use carrier_runtime::language::ranks::{Datum, Declared};
use carrier_runtime::language::scalar::Kind;
use std::collections::HashMap;

/// The counterpart of the runtime's `Export`.
pub struct Exported {
    pub general: InstanceId,
    /// In the order of [`Variant::all`].
    pub variants: Vec<Option<InstanceId>>,
    pub results: [[Element; Element::KNOWN.len()]; Element::KNOWN.len()],
}

impl Exported {
    pub fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.variants.iter().flatten().copied().chain([self.general])
    }
}

fn kinds_of(element: Element) -> Kinds {
    [Kinds::BOOL, Kinds::INT, Kinds::FLOAT, Kinds::TEXT, Kinds::ANY][element as usize]
}

fn element_of(kinds: Kinds) -> Element {
    match () {
        () if kinds.is_text() => Element::Text,
        () if !kinds.is_numeric() => Element::Unknown,
        () if kinds.has(Kind::Float) => Element::Float,
        () if kinds.has(Kind::Bool) => Element::Bool,
        () => Element::Int,
    }
}

pub(super) fn exports(solver: &mut Solver, top: InstanceId) -> Vec<Exported> {
    let program = solver.program;
    // A call finds a variable as the top level left it, unless some call can assign it.
    let left_by_top = solver.instances[top].exit.iter().flat_map(|exit| exit.free.iter().copied());
    let mut variables: HashMap<Variable, Fact> =
        program.routines[program.top].effects.free.iter().copied().zip(left_by_top).collect();
    for export in &program.exports {
        variables.retain(|variable, _| !program.routines[export.routine].effects.assigned.contains(variable));
    }
    program.exports.iter().map(|export| exported(solver, export, &variables)).collect()
}

fn exported(solver: &mut Solver, export: &Export, variables: &HashMap<Variable, Fact>) -> Exported {
    let function = &solver.program.routines[export.routine];
    let fact = |variable| variables.get(variable).copied().unwrap_or(Fact::UNKNOWN | Fact::UNSET);
    let free: Vec<Fact> = function.effects.free.iter().map(fact).collect();
    let sides = [function.left.map(|_| function.signature.left), Some(function.signature.right)];
    let boundary = |argument: &dyn Fn(usize, Declared) -> Fact| Boundary {
        values: [0, 1].map(|side| sides[side].map(|declared| argument(side, declared)).unwrap_or_default()),
        free: free.clone(),
    };

    let takes_items = sides.iter().flatten().any(|declared| declared.datum == Datum::Any);
    let is_possible = |variant: &Variant| {
        (takes_items || variant.datum == 0) && (sides[0].is_some() || !(variant.has_carrier[0] || variant.is_text[0]))
    };
    let mut wanted: Vec<(usize, Variant)> =
        Variant::all().enumerate().filter(|(_, variant)| is_possible(variant)).collect();
    let cells = |&(_, variant): &(usize, Variant)| (variant.datum, variant.is_text);
    wanted.sort_by_key(cells);
    let mut variants = vec![None; Variant::COUNT];
    for alike in wanted.chunk_by(|a, b| cells(a) == cells(b)) {
        solver.start_afresh();
        for &(number, Variant { datum, has_carrier, is_text }) in alike {
            let entry = boundary(&|side, declared| {
                let axes = usize::from(declared.base) + usize::from(has_carrier[side]);
                let axes = axes + if declared.datum == Datum::Any { datum } else { 0 };
                Fact::simple(axes, if is_text[side] { Kinds::TEXT } else { Kinds::NUMBER })
            });
            variants[number] = Some(solver.solve(export.applied[datum], entry));
        }
    }

    let mut solve_alone = |entry| {
        solver.start_afresh();
        let id = solver.solve(export.routine, entry);
        (id, solver.instances[id].exit.as_ref().map(|exit| exit.values[1].kinds).unwrap_or_default())
    };
    let (general, _) = solve_alone(boundary(&|_, declared| match declared.datum {
        Datum::Any => Fact::new(Ranks::UNKNOWN, Kinds::ANY),
        Datum::Simple => Fact::simple(declared.base.into(), Kinds::ANY),
    }));
    let results = Element::KNOWN.map(|left| {
        Element::KNOWN.map(|right| {
            let entry = boundary(&|side, declared| Fact::simple(declared.base.into(), kinds_of([left, right][side])));
            element_of(solve_alone(entry).1)
        })
    });
    Exported { general, variants, results }
}
