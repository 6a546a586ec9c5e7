//! Lowers the whole program to the IR of loops. The entry point is [`lower`].
//!
//! - `routine` writes each instance of a function: its frame, its control flow, and one call of the
//!   general tier for each application.
//! - `region` compiles each run of applications that is fused. The general code stays behind it,
//!   for when it gives up.
//! - `procedure` writes the functions with branches that regions call.
//! - `rules` says how each primitive streams, on the delayed arrays of `lazy`.
//! - `application` writes the record that describes an application to the runtime.
//! - `profile` adds the stores that tell a profile which line is running.
//! - `entries` writes the functions that the outside calls.

mod application;
pub mod costs;
mod entries;
mod lazy;
mod procedure;
mod profile;
mod region;
mod routine;
mod rules;

use crate::blocks::print::title;
use crate::flow::{self, Constant, Variable};
use crate::goal::Goal;
use crate::habits::Blame;
use crate::infer::InstanceId;
use crate::loops::constants::Constants;
use crate::loops::ir::{Function, Val};
use crate::loops::{finite, ir, prune, rare, strides, vector};
use crate::options::Options;
use crate::regions::report::Report;
use crate::regions::{Analysed, Fusion};
use carrier_runtime::abi::FIRST_FREE_SLOT;
use carrier_runtime::language::scalar::Slot;
use std::cell::RefCell;
use std::collections::HashMap;

/// What all the functions under construction share.
pub struct Unit<'a> {
    analysed: Analysed<'a>,
    fusion: Fusion<'a>,
    report: RefCell<Report>,
    goal: &'a Goal,
    /// The table of the profile, if there is one.
    profile: Option<RefCell<String>>,
    constants: Constants,
    /// The instances' functions come first.
    numbers: HashMap<InstanceId, usize>,
    functions: RefCell<Vec<Function>>,
    procedures: RefCell<procedure::Compiled>,
    globals: RefCell<HashMap<Global, usize>>,
}

/// What a global slot holds.
#[derive(PartialEq, Eq, Hash)]
enum Global {
    Variable(Variable),
    /// What a procedure leaves in a variable, until its region has succeeded.
    State(Variable),
    /// A vector, made when it is first needed, by its spelling.
    Literal(String),
    /// A mark of the profile, by its place in the table.
    Mark(usize),
    /// For the profile: an address in the top level's frame.
    StackTop,
    /// For the profile: the mark of the last sample in a loop that threads share.
    LastSample,
}

impl<'a> Unit<'a> {
    fn routine_of(&self, instance: InstanceId) -> &'a flow::Routine {
        &self.analysed.program.routines[self.analysed.inference.instances[instance].routine]
    }

    /// What the symbols of an instance's functions start with.
    fn name_of(&self, instance: InstanceId) -> &'a str {
        let name = &self.routine_of(instance).name;
        match () {
            () if self.analysed.inference.instances[instance].routine == self.analysed.program.top => "top",
            () if name.chars().all(|c| c.is_alphanumeric() || "_∆⍙".contains(c)) => name,
            () => "anonymous",
        }
    }

    fn title_of(&self, instance: InstanceId) -> String {
        title(self.analysed.program, &self.analysed.inference.instances[instance])
    }

    /// At the REPL, no loop and no recursion outlasts Ctrl-C.
    fn polls(&self) -> bool {
        matches!(self.goal, Goal::Entry(_))
    }

    fn slot_number(&self, global: Global) -> usize {
        let mut globals = self.globals.borrow_mut();
        let next = FIRST_FREE_SLOT + globals.len();
        *globals.entry(global).or_insert(next)
    }

    fn global(&self, global: Global) -> Val {
        Val::Global((self.slot_number(global) * Slot::SIZE) as u32)
    }

    fn variable_slot(&self, variable: Variable) -> Val {
        variable.setting().map_or_else(|| self.global(Global::Variable(variable)), lazy::setting_slot)
    }

    fn literal_slot(&self, constant: &Constant) -> Val {
        self.global(Global::Literal(format!("{constant:?}")))
    }

    fn add(&self, function: Function) -> usize {
        let mut functions = self.functions.borrow_mut();
        functions.push(function);
        functions.len() - 1
    }

    /// How sites name a routine: a file's own statements are 0.
    fn site_number(&self, routine: usize) -> u32 {
        if self.analysed.program.routines[routine].origin == flow::Origin::File { 0 } else { routine as u32 + 1 }
    }
}

/// Also says what became of each application.
pub fn lower(analysed: Analysed, blame: &Blame, options: &Options) -> (ir::Program, Report) {
    let (program, reachable) = (analysed.program, &analysed.inference.reachable);
    let unit = Unit {
        analysed,
        goal: &options.goal,
        profile: options.profile.then(RefCell::default),
        constants: Constants::default(),
        fusion: Fusion::new(analysed, options.tier, rules::RULES),
        report: RefCell::default(),
        numbers: reachable.iter().copied().zip(0..).collect(),
        functions: RefCell::new(vec![Function::default(); reachable.len()]),
        procedures: RefCell::default(),
        globals: RefCell::default(),
    };
    for (number, &instance) in reachable.iter().enumerate() {
        let function = routine::lower(&unit, instance);
        unit.functions.borrow_mut()[number] = function;
    }
    let shared =
        |&variable: &Variable| (program.names[variable.0].clone(), unit.slot_number(Global::Variable(variable)));
    let variables = program.routines[program.top].effects.free.iter().map(shared).collect();
    let mut functions = unit.functions.take();
    let exported = analysed.inference.exports.iter().flat_map(|export| export.instances());
    prune::drop_unused_functions(&mut functions, exported.map(|instance| unit.numbers[&instance]).chain([0]));
    for function in &mut functions {
        finite::thin_out(function);
        prune::prune(function);
        vector::vectorise(function);
        strides::fold_offsets(function);
        prune::prune(function);
    }
    if options.profile {
        profile::mark_lines(&unit, &mut functions);
    }
    rare::shelter_calls(&mut functions);
    unit.functions.replace(functions);
    let global_slots = FIRST_FREE_SLOT + unit.globals.borrow().len();
    let record = unit.record(global_slots, blame, options.names_no_folder);
    match unit.goal {
        Goal::Executable => unit.add_main(record),
        Goal::Library(name) => unit.add_library(name, record),
        Goal::Entry(_) => {}
    }
    let program = ir::Program {
        functions: unit.functions.into_inner(),
        constants: unit.constants.finish(),
        global_bytes: global_slots * Slot::SIZE,
        record,
        variables,
    };
    (program, unit.report.into_inner())
}
