//! From the tree to the graph. The entry point is [`build`].
//!
//! Every construct is lowered to the same few nodes and exits. An operator whose operand is not a
//! primitive or a defined function gets a routine made for it, which later stages treat, and
//! inline, as any other.

mod at;
mod control;
mod direct;
mod expression;
mod fields;
mod graph;
mod hosted;
mod inverse;
mod operators;
mod records;
mod strands;
mod structures;
mod table;
mod traps;
mod windows;
mod written;

use super::targets::Labels;
use super::{Callee, NodeId, Op, Origin, Program, Routine, UNBOUNDED, Variable, effects};
use crate::goal::Goal;
use crate::source::{Result, Source, Span};
use crate::syntax::ast::{self, Name};
use carrier_runtime::language::settings::Setting;
use graph::Graph;
use std::collections::{BTreeSet, HashMap};

pub const TOP_LEVEL: &str = "(top level)";

pub fn build(tree: &ast::Program, source: &Source, goal: &Goal) -> Result<Program> {
    // `→L×⍳C` is a plain conditional only while ⎕IO is 1, which the first pass finds out.
    let program = build_assuming(tree, source, goal, true)?;
    let mut program = if program.assigned_settings.contains(&Setting::Origin) {
        build_assuming(tree, source, goal, false)?
    } else {
        program
    };
    super::quotients::join(&mut program);
    super::settings::fix(&mut program);
    effects::resolve(&mut program);
    super::self_calls::make_branches(&mut program);
    hosted::share_variables(&mut program, goal);
    Ok(program)
}

/// What a made routine stands for. With the flag, it is dyadic.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Made {
    Direct(usize, bool),
    /// By the address of its function in the tree.
    Derived(usize, bool),
}

/// What all the routines under construction share.
struct Unit<'a> {
    tree: &'a ast::Program,
    source: &'a Source,
    origin_is_one: bool,
    names: Vec<String>,
    numbers: HashMap<String, usize>,
    /// The definitions, the top level, the included files, and then the made ones.
    routines: Vec<Routine>,
    made: HashMap<Made, usize>,
}

impl Unit<'_> {
    fn variable(&mut self, name: &str) -> Variable {
        Variable(self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_string(), self.names.len());
            self.names.push(name.to_string());
            self.names.len() - 1
        }))
    }

    fn file_routine(&self, file: usize) -> usize {
        self.tree.definitions.len() + file
    }
}

fn build_assuming(tree: &ast::Program, source: &Source, goal: &Goal, origin_is_one: bool) -> Result<Program> {
    let mut unit = Unit {
        tree,
        source,
        origin_is_one,
        names: Vec::new(),
        numbers: HashMap::new(),
        routines: Vec::new(),
        made: HashMap::new(),
    };
    Setting::ALL.iter().for_each(|setting| _ = unit.variable(setting.name()));
    for ast::Definition { header, .. } in &tree.definitions {
        let mut variable = |name: &Name| unit.variable(&name.text);
        let locals = header.names().map(&mut variable).collect();
        let [result, left, right] =
            [&header.result, &header.left, &header.right].map(|name| name.as_ref().map(&mut variable));
        let signature = header.signature.unwrap_or(UNBOUNDED);
        unit.routines.push(Routine {
            signature,
            result,
            left,
            right,
            locals,
            ..Routine::blank(&header.name.text, header.name.span, Origin::Definition)
        });
    }
    let top = unit.routines.len();
    for file in &source.files {
        let start = Span { start: file.bytes.start as u32, end: file.bytes.start as u32 };
        unit.routines.push(Routine::blank(
            if file.bytes.start == 0 { TOP_LEVEL } else { file.name() },
            start,
            Origin::File,
        ));
    }
    for (number, lines) in tree.definitions.iter().map(|definition| &definition.lines).chain(&tree.files).enumerate() {
        let (routine, mut builder) = (unit.routines[number].span, Builder::new(&mut unit, number));
        let outcome =
            builder.lines(lines, if number < top { source.line(routine) } else { 0 }).map(|()| builder.finish());
        outcome.map_err(|error| if number < top { error.inside(&unit.routines[number].name) } else { error })?;
    }
    // A direct function that nothing applies is still checked, and shown.
    for number in 0..tree.directs.len() {
        // One reading of a text may be meant for operands or a valence that it never gets.
        let is_copy =
            std::iter::successors(Some(number), |&inner| tree.directs[inner].parent).any(|at| tree.directs[at].is_copy);
        if !is_copy && [false, true].iter().all(|&dyadic| !unit.made.contains_key(&Made::Direct(number, dyadic))) {
            unit.direct(number, tree.directs[number].uses_alpha)?;
        }
    }
    let exports = if let Goal::Library(_) = goal { unit.exports()? } else { Vec::new() };
    unit.routines[top].locals = (Setting::ALL.len()..unit.names.len()).map(Variable).collect();
    let nodes = || unit.routines.iter().flat_map(|routine| &routine.nodes);
    let assigns = |setting: &Setting| {
        matches!(goal, Goal::Entry(known) if known.settings.contains(setting))
            || nodes().any(|node| matches!(node.op, Op::Store(variable, _) if variable.setting() == Some(*setting)))
    };
    let assigned_settings = Setting::ALL.into_iter().filter(assigns).collect();
    let is_known_record = |name: &String| matches!(goal, Goal::Entry(known) if known.variables.get(name).is_some_and(|fact| fact.record.is_some()));
    let has_records = nodes().any(|node| matches!(node.op, Op::Record(..))) || unit.names.iter().any(is_known_record);
    let has_traps = unit.routines.iter().flat_map(|routine| &routine.blocks).any(|block| block.handler.is_some());
    Ok(Program {
        names: unit.names,
        routines: unit.routines,
        top,
        assigned_settings,
        fixed_settings: Vec::new(),
        has_traps,
        has_records,
        exports,
        held: Vec::new(),
        inlined_calls: Vec::new(),
    })
}

/// Builds one routine.
struct Builder<'a, 'b> {
    unit: &'a mut Unit<'b>,
    number: usize,
    graph: Graph,
    labels: Labels<'b>,
    structures: Vec<structures::Structure>,
    last_test: Option<structures::Test>,
    /// The arrays of inner loops that have been made already.
    written_arrays: HashMap<Span, Variable>,
    /// The arguments that come as fields, and are still to be unpacked.
    records: Vec<records::Record<'b>>,
    /// The direct function that this is, and the names that it has assigned so far.
    direct: Option<(usize, BTreeSet<String>)>,
}

impl<'a, 'b> Builder<'a, 'b> {
    fn new(unit: &'a mut Unit<'b>, number: usize) -> Self {
        Self {
            unit,
            number,
            graph: Graph::new(),
            labels: Labels::new(),
            structures: Vec::new(),
            last_test: None,
            written_arrays: HashMap::new(),
            records: Vec::new(),
            direct: None,
        }
    }

    fn routine(&mut self) -> &mut Routine {
        &mut self.unit.routines[self.number]
    }

    /// A variable of this routine alone.
    fn local(&mut self, name: &str) -> Variable {
        let variable = self.unit.variable(name);
        self.routine().locals.insert(variable);
        variable
    }

    /// A new variable that no program can name.
    fn hidden(&mut self, purpose: &str) -> Variable {
        self.local(&format!("{purpose} {}", self.unit.names.len()))
    }

    /// A routine whose result `body` computes from its arguments.
    fn helper(
        &mut self,
        span: Span,
        dyadic: bool,
        body: impl FnOnce(&mut Builder<'_, 'b>, Option<NodeId>, NodeId) -> Result<NodeId>,
    ) -> Result<Callee> {
        let number = self.unit.routines.len();
        self.unit.routines.push(Routine::blank(&self.unit.source.excerpt(span), span, Origin::Derived));
        let mut builder = Builder::new(self.unit, number);
        let [result, left, right] = ["result", "left", "right"].map(|purpose| builder.hidden(purpose));
        let routine = builder.routine();
        (routine.result, routine.left, routine.right) = (Some(result), dyadic.then_some(left), Some(right));
        let right = builder.graph.push(Op::Load(right), span);
        let left = dyadic.then(|| builder.graph.push(Op::Load(left), span));
        let value = body(&mut builder, left, right)?;
        builder.graph.push(Op::Store(result, value), span);
        builder.finish();
        Ok(Callee::Defined(number))
    }

    fn finish(self) {
        let routine = &mut self.unit.routines[self.number];
        (routine.nodes, routine.blocks) = self.graph.finish();
    }
}
