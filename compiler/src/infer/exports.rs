//! The instances through which a host calls a library, and the types of their results. The entry
//! point is [`exports`].

use super::pairing::{item_pairing, paired_fields};
use super::{Boundary, InstanceId, Solver};
use crate::fact::{Fact, Field, Kinds, Ranks};
use crate::flow::{Export, Op, Program, Records, Variable};
use carrier_runtime::abi::{Element, Elements, Parallels, ResultField, Variant};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::ranks::{Datum, Declared};
use carrier_runtime::language::scalar::Kind;
use std::collections::HashMap;

/// The counterpart of the runtime's `Export`.
#[derive(Clone)]
pub struct Exported {
    /// The function itself, and then each of its versions for records.
    pub versions: Vec<Version>,
    pub results: Elements,
    /// Those of its result, until the records are split.
    pub fields: Vec<ResultField>,
    pub pairing: Parallels,
}

#[derive(Clone)]
pub struct Version {
    pub general: InstanceId,
    /// In the order of [`Variant::all`].
    pub variants: Vec<Option<InstanceId>>,
}

impl Exported {
    pub fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.versions.iter().flat_map(|version| version.variants.iter().flatten().copied().chain([version.general]))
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

/// The facts at the start of a call.
struct Entries<'a> {
    program: &'a Program,
    variables: &'a HashMap<Variable, Fact>,
    /// As the function declares them.
    sides: [Option<Declared>; 2],
}

impl Entries<'_> {
    fn boundary(&self, routine: usize, argument: impl Fn(usize, Declared) -> Fact) -> Boundary {
        let fact = |variable| self.variables.get(variable).copied().unwrap_or(Fact::UNKNOWN | Fact::UNSET);
        Boundary {
            values: [0, 1].map(|side| self.sides[side].map(|declared| argument(side, declared)).unwrap_or_default()),
            free: self.program.routines[routine].effects.free.iter().map(fact).collect(),
        }
    }

    /// The same for a version whose records come as numbers of this rank, with each field as `field` says.
    fn with_records(
        &self,
        (records, routine): (&Records, usize),
        axes: usize,
        field: impl Fn(usize, Declared) -> Fact,
        argument: impl Fn(usize, Declared) -> Fact,
    ) -> Boundary {
        let mut variables = self.variables.clone();
        for (side, (fields, declared)) in records.fields.iter().zip(self.sides).enumerate() {
            variables.extend(fields.iter().filter_map(|&(_, variable)| Some((variable, field(side, declared?)))));
        }
        Entries { variables: &variables, ..*self }.boundary(routine, |side, declared| {
            if records.sides()[side] { Fact::simple(axes, Kinds::INT) } else { argument(side, declared) }
        })
    }
}

fn in_variant(Variant { datum, has_carrier, is_other }: Variant) -> impl Fn(usize, Declared) -> Fact {
    move |side, declared| {
        let axes = usize::from(declared.base) + usize::from(has_carrier[side]);
        let axes = axes + if declared.datum == Datum::Any { datum } else { 0 };
        Fact::simple(axes, if is_other[side] { Kinds::TEXT } else { Kinds::NUMBER })
    }
}

fn base(_: usize, declared: Declared) -> Fact {
    Fact::simple(declared.base.into(), Kinds::ANY)
}

fn anything(_: usize, declared: Declared) -> Fact {
    match declared.datum {
        Datum::Any => Fact::new(Ranks::UNKNOWN, Kinds::ANY),
        Datum::Simple => Fact::simple(declared.base.into(), Kinds::ANY),
    }
}

fn solve_alone(solver: &mut Solver, routine: usize, entry: Boundary) -> InstanceId {
    solver.start_afresh();
    solver.solve(routine, entry)
}

/// Whether the function that a variant applies does arithmetic on text. Loops for that would only
/// take time to compile.
fn adds_text(solver: &Solver, variant: InstanceId) -> bool {
    solver.instances[variant].body.callees.values().map(|&callee| &solver.instances[callee]).any(|function| {
        let is_text = |id: usize| function.body.facts[id].is_some_and(|fact| fact.kinds.is_text());
        solver.program.routines[function.routine].nodes.iter().any(|node| {
            let Op::Apply { form, .. } = &node.op else { return false };
            let primitive = form.operands().last().and_then(|operand| operand.primitive());
            primitive.is_some_and(|it| it.class() == Class::Arithmetic) && node.op.arguments().into_iter().any(is_text)
        })
    })
}

/// `entry` gives the routine and its facts for each variant that is wanted. Unless `all` are needed, those that
/// would gain nothing are left out.
fn variants(
    solver: &mut Solver,
    all: bool,
    entry: impl Fn(Variant) -> Option<(usize, Boundary)>,
) -> Vec<Option<InstanceId>> {
    let mut wanted: Vec<(usize, Variant)> = Variant::all().enumerate().collect();
    let cells = |&(_, variant): &(usize, Variant)| (variant.datum, variant.is_other);
    wanted.sort_by_key(cells);
    let mut variants = vec![None; Variant::COUNT];
    for alike in wanted.chunk_by(|a, b| cells(a) == cells(b)) {
        solver.start_afresh();
        for &(number, variant) in alike {
            let solved = entry(variant).map(|(routine, entry)| solver.solve(routine, entry));
            variants[number] = solved.filter(|&id| all || !adds_text(solver, id));
        }
    }
    variants
}

fn exported(solver: &mut Solver, export: &Export, variables: &HashMap<Variable, Fact>) -> Exported {
    let (program, function) = (solver.program, &solver.program.routines[export.routine]);
    let sides = [function.left.map(|_| export.signature.left), Some(export.signature.right)];
    let entries = Entries { program, variables, sides };
    let on_bases = solve_alone(solver, export.routine, entries.boundary(export.routine, base));
    let record = solver.instances[on_bases].exit.as_ref().and_then(|exit| exit.values[1].record);
    // Records have no datum rank, and only the variants assemble them.
    let gives_records = record.is_some() || !export.result.is_empty();
    let anything = if gives_records { base } else { anything };
    let takes_items = !gives_records && sides.iter().flatten().any(|declared| declared.datum == Datum::Any);
    let fits_valence = |variant: Variant| sides[0].is_some() || !(variant.has_carrier[0] || variant.is_other[0]);

    let whole = variants(solver, gives_records, |variant| {
        let routine = export.applied[variant.datum];
        let is_possible = (takes_items || variant.datum == 0) && fits_valence(variant);
        is_possible.then(|| (routine, entries.boundary(routine, in_variant(variant))))
    });
    let general = solve_alone(solver, export.routine, entries.boundary(export.routine, anything));
    let mut versions = vec![Version { general, variants: whole }];

    for records in &export.records {
        let variants = variants(solver, gives_records, |variant| {
            let has_numbers = (0..2).all(|side| variant.has_carrier[side] || !records.sides()[side]);
            // A loop takes a field of integers for one of floats, where that changes no value.
            let kinds = |side: usize| if variant.is_other[side] { Kinds::FLOAT } else { Kinds::INT };
            let field = |side, declared: Declared| Fact::simple(declared.base.into(), kinds(side));
            let entry = || entries.with_records((records, records.applied), 1, field, in_variant(variant));
            (variant.datum == 0 && has_numbers && fits_valence(variant)).then(|| (records.applied, entry()))
        });
        let entry = entries.with_records((records, records.routine), 0, anything, anything);
        versions.push(Version { general: solve_alone(solver, records.routine, entry), variants });
    }

    let can_be = |side: usize, element: Element| match element {
        _ if sides[side].is_none() => element == Element::ALL[0],
        Element::Unknown => export.records.iter().any(|records| records.sides()[side]),
        _ => true,
    };
    let mut result = |elements: [Element; 2]| {
        let argument = |side: usize, declared: Declared| Fact::simple(declared.base.into(), kinds_of(elements[side]));
        let id = solve_alone(solver, export.routine, entries.boundary(export.routine, argument));
        solver.instances[id].exit.as_ref().map(|exit| exit.values[1])
    };
    let facts = Element::ALL
        .map(|left| Element::ALL.map(|right| (can_be(0, left) && can_be(1, right)).then(|| result([left, right]))));
    let elements = |kinds: &dyn Fn(Fact) -> Option<Kinds>| {
        let element = |fact: Option<Fact>| element_of(fact.and_then(kinds).unwrap_or_default());
        facts.map(|row| row.map(|fact| fact.map_or(Element::Unknown, element)))
    };
    let field = |Field { name, ranks, optional, .. }: &Field| ResultField {
        name: name.clone(),
        rank: ranks.single().map_or(0, |rank| rank.axes),
        optional: *optional,
        elements: elements(&|fact| Some(fact.record?.field(name)?.kinds)),
    };
    let (results, fields) =
        (elements(&|fact| Some(fact.kinds)), record.iter().flat_map(|schema| schema.fields()).map(field).collect());
    let arguments = item_pairing(program, &solver.instances, on_bases);
    let pairing = Parallels { arguments, fields: paired_fields(program, &solver.instances, on_bases, export) };
    Exported { versions, results, fields, pairing }
}
