//! Lowers the whole program to the IR of loops. The entry point is [`lower`].
//!
//! - `routine` writes each instance of a function: its frame, its control flow, and one call of the
//!   general tier for each application.
//! - `region` picks runs of applications to fuse, and compiles each for a few signatures. The
//!   general code stays behind them, for when they give up.
//! - `lazy` holds the rules of fusion.
//! - `vector` puts the innermost loops in lanes.

mod constants;
mod emit;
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
use carrier_runtime::abi::{self, Entry, FIRST_FREE_SLOT, Record};
use carrier_runtime::value::Value;
use constants::Constants;
use emit::Emit;
use ir::{Function, Stmt, Val};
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
    tier: Tier,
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
}

impl Unit<'_> {
    fn global(&self, global: Global) -> Val {
        let mut globals = self.globals.borrow_mut();
        let next = FIRST_FREE_SLOT + globals.len();
        Val::Global((*globals.entry(global).or_insert(next) * size_of::<Value>()) as u32)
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

    fn main(&self, global_slots: usize) -> Function {
        let Analysed { source, program, .. } = self.analysed;
        let names: String = program.routines.iter().map(|routine| format!("\n{}", routine.name)).collect();
        let files: String = source.files.iter().map(|file| format!("{} {}\0", file.bytes.start, file.path)).collect();
        let texts = [files.as_str(), &source.text, &names];
        let record = abi::Program { lengths: texts.map(|text| text.len() as u32), global_slots: global_slots as u32 };
        let mut emit = Emit::new("main".to_string(), "the executable's entry".to_string(), 2, &self.constants);
        let program = self.constants.bytes(&[record.bytes(), texts.concat().as_bytes()].concat());
        let status =
            emit.call(Entry::Start, &[emit.parameter(0), emit.parameter(1), Val::Function(0), Val::Global(0), program]);
        emit.push(Stmt::Return(status));
        emit.finish()
    }
}

pub fn lower(analysed: Analysed, tier: Tier) -> ir::Program {
    let (program, reachable) = (analysed.program, &analysed.inference.reachable);
    let unit = Unit {
        analysed,
        tier,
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
    let global_slots = FIRST_FREE_SLOT + unit.globals.borrow().len();
    unit.add(unit.main(global_slots));
    let mut functions = unit.functions.into_inner();
    for function in &mut functions {
        prune::prune(function);
        vector::vectorise(function);
    }
    ir::Program { functions, constants: unit.constants.finish(), global_bytes: global_slots * size_of::<Value>() }
}
