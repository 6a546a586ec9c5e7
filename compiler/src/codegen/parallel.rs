//! Compiles an object's functions on all cores. The entry point is [`define`].
//!
//! Translation declares symbols, so it stays on one thread, while the others compile. The functions
//! go into the object in their own order, so its bytes do not depend on the threads.

use super::dwarf::Lines;
use super::simplify::simplify;
use super::wide;
use super::{Result, Symbols};
use crate::loops::ir;
use crate::options::Tier;
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir as clif;
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{FuncId, ModuleReloc};
use std::collections::HashMap;
use std::mem::take;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

/// How many instructions wait to be compiled at most, and how many are worth a thread.
const BATCH: usize = 200_000;
const SHARE: usize = 2_000;
const STACK: usize = 64 << 20;

struct Job<'a> {
    id: FuncId,
    name: &'a str,
    function: clif::Function,
    tier: Tier,
}

struct Compiled {
    alignment: u64,
    code: Vec<u8>,
    relocations: Vec<ModuleReloc>,
    /// The offset at which each run of code with one location starts.
    locations: Vec<(u32, clif::SourceLoc)>,
}

/// Gives the lines of each function, as far as the symbols ask for places.
pub fn define(symbols: &mut Symbols, program: &ir::Program, isa: &dyn TargetIsa) -> Result<Vec<Lines>> {
    let mut lines = Vec::new();
    let (mut functions, mut scratch) = (program.used_functions().peekable(), FunctionBuilderContext::new());
    let cores = thread::available_parallelism().map_or(1, usize::from);
    while functions.peek().is_some() {
        let (jobs, waiting) = mpsc::channel();
        let (waiting, (outcomes, done)) = (Mutex::new(waiting), mpsc::channel());
        let work = || compile_all(&waiting, &outcomes, isa);
        let mut order = Vec::new();
        thread::scope(|scope| {
            let (mut size, mut threads) = (0, 1);
            while let Some((number, source)) = functions.next_if(|_| size < BATCH) {
                let mut function = clif::Function::new();
                let (id, notes) = symbols.translate(number, source, &mut function, &mut scratch);
                size += function.dfg.num_insts();
                order.push((id, source.source, notes, take(&mut symbols.leaves)));
                jobs.send(Job { id, name: &source.name, function, tier: symbols.tier })
                    .expect("the receiver outlives it");
                if threads < cores.min(size / SHARE + 1) {
                    // If a thread cannot be had, this one does its share.
                    drop(thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work));
                    threads += 1;
                }
            }
            drop(jobs);
            work();
        });
        let mut done: HashMap<FuncId, Result<Compiled>> = done.try_iter().collect();
        for (id, source, notes, leaves) in order {
            let Compiled { alignment, code, relocations, locations } =
                done.remove(&id).expect("each job has an outcome")?;
            symbols.module.define_function_bytes(id, alignment, &code, &relocations)?;
            let mut runs: Vec<_> =
                locations.iter().filter_map(|&(at, it)| Some((at, notes.place(it)?.source))).collect();
            if runs.first().is_none_or(|&(at, _)| at > 0) {
                runs.insert(0, (0, source));
            }
            lines.push(Lines { id, size: code.len(), runs });
            for (id, leaf, place) in leaves {
                lines.push(Lines { id, size: leaf.code.len(), runs: vec![(0, place.source)] });
                symbols.module.define_function_bytes(id, wide::ALIGNMENT, &leaf.code, &[])?;
            }
        }
    }
    Ok(lines)
}

/// Takes jobs until no more can come.
fn compile_all(waiting: &Mutex<Receiver<Job>>, outcomes: &Sender<(FuncId, Result<Compiled>)>, isa: &dyn TargetIsa) {
    let (mut context, next) = (Context::new(), || waiting.lock().ok()?.recv().ok());
    while let Some(job) = next() {
        outcomes.send((job.id, job.compile(&mut context, isa))).expect("the receiver outlives it");
    }
}

impl Job<'_> {
    fn compile(self, context: &mut Context, isa: &dyn TargetIsa) -> Result<Compiled> {
        context.clear();
        context.func = self.function;
        simplify(context, self.tier);
        context.compile(isa, &mut ControlPlane::default()).map_err(|error| format!("{}: {error:?}", self.name))?;
        let buffer = &context.compiled_code().expect("it has been compiled").buffer;
        let relocation = |relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, self.id);
        Ok(Compiled {
            alignment: buffer.alignment.into(),
            code: buffer.data().to_vec(),
            relocations: buffer.relocs().iter().map(relocation).collect(),
            locations: buffer.get_srclocs_sorted().iter().map(|run| (run.start, run.loc)).collect(),
        })
    }
}
