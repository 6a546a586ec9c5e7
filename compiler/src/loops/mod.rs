//! Lowers the whole program to the IR of loops. The entry point is [`lower`].
//!
//! - `routine` writes each instance of a function: its frame, its control flow, and one call of the
//!   general tier for each application.
//! - `region` picks runs of applications to fuse, and compiles each for a few signatures. The
//!   general code stays behind them, for when they give up.
//! - `lazy` holds the rules of fusion.
//! - `vector` puts the innermost loops in lanes.
//! - `entries` writes the functions that the outside calls.

mod constants;
mod emit;
mod entries;
pub mod ir;
mod lazy;
pub mod print;
mod prune;
mod region;
mod routine;
pub mod vector;
pub mod verify;

use crate::blocks::Blocks;
use crate::flow::{self, Constant, Liveness, Variable};
use crate::infer::{Inference, InstanceId};
use crate::source::Source;
use crate::{Goal, Options};
use carrier_runtime::abi::FIRST_FREE_SLOT;
use carrier_runtime::language::scalar::Slot;
use constants::Constants;
use ir::{Function, Val};
use std::cell::RefCell;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tier {
    /// One call into the runtime for each application.
    General,
    #[default]
    Streamed,
}

/// What the earlier stages found.
#[derive(Clone, Copy)]
pub struct Analysed<'a> {
    pub source: &'a Source,
    pub program: &'a flow::Program,
    pub inference: &'a Inference,
    pub blocks: &'a Blocks,
}

/// What all the functions under construction share.
struct Unit<'a> {
    analysed: Analysed<'a>,
    goal: &'a Goal,
    tier: Tier,
    /// The table of the profile, if there is one.
    profile: Option<RefCell<String>>,
    constants: Constants,
    /// By routine.
    liveness: Vec<Liveness>,
    /// The instances' functions come first.
    numbers: HashMap<InstanceId, usize>,
    functions: RefCell<Vec<Function>>,
    globals: RefCell<HashMap<Global, usize>>,
    inlinable: RefCell<HashMap<InstanceId, region::Inlinable>>,
}

/// What a global slot holds.
#[derive(PartialEq, Eq, Hash)]
enum Global {
    Variable(Variable),
    /// A vector, made when it is first needed, by its spelling.
    Literal(String),
    /// A mark of the profile, by its place in the table.
    Mark(usize),
}

impl Unit<'_> {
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

pub fn lower(analysed: Analysed, options: &Options) -> ir::Program {
    let (program, reachable) = (analysed.program, &analysed.inference.reachable);
    let unit = Unit {
        analysed,
        goal: &options.goal,
        tier: options.tier,
        profile: options.profile.then(RefCell::default),
        constants: Constants::default(),
        liveness: program.routines.iter().map(|routine| Liveness::of(program, routine)).collect(),
        numbers: reachable.iter().copied().zip(0..).collect(),
        functions: RefCell::new(vec![Function::default(); reachable.len()]),
        globals: RefCell::default(),
        inlinable: RefCell::default(),
    };
    for (number, &instance) in reachable.iter().enumerate() {
        let function = routine::lower(&unit, instance);
        unit.functions.borrow_mut()[number] = function;
    }
    let shared =
        |&variable: &Variable| (program.names[variable.0].clone(), unit.slot_number(Global::Variable(variable)));
    let variables = program.routines[program.top].effects.free.iter().map(shared).collect();
    let global_slots = FIRST_FREE_SLOT + unit.globals.borrow().len();
    let record = unit.record(global_slots, options.names_no_folder);
    match unit.goal {
        Goal::Executable => unit.add_main(record),
        Goal::Library(name) => unit.add_library(name, record),
        Goal::Entry(_) => {}
    }
    let mut functions = unit.functions.into_inner();
    for function in &mut functions {
        prune::prune(function);
        vector::vectorise(function);
    }
    ir::Program {
        functions,
        constants: unit.constants.finish(),
        global_bytes: global_slots * Slot::SIZE,
        record,
        variables,
    }
}
