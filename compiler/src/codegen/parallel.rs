//! Compiles an object's functions on all cores. The entry point is [`define`].
//!
//! Translation declares symbols, so it stays on one thread. The functions go into the object in
//! their own order, so its bytes do not depend on the threads.

use super::wide::{self, Leaf};
use super::{Result, Symbols};
use crate::loops::ir;
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir as clif;
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{FuncId, ModuleReloc};
use std::mem::{replace, take};
use std::rc::Rc;
use std::sync::Mutex;
use std::thread;

/// How many instructions wait to be compiled at most, and how many are worth a thread.
const BATCH: usize = 200_000;
const SHARE: usize = 2_000;
const STACK: usize = 64 << 20;

struct Job<'a> {
    id: FuncId,
    name: &'a str,
    function: clif::Function,
    outcome: Result<Compiled>,
}

#[derive(Default)]
struct Compiled {
    alignment: u64,
    code: Vec<u8>,
    relocations: Vec<ModuleReloc>,
}

pub fn define(symbols: &mut Symbols, program: &ir::Program) -> Result<()> {
    let (mut functions, mut scratch) = (program.used_functions().peekable(), FunctionBuilderContext::new());
    while functions.peek().is_some() {
        let (mut jobs, mut leaves, mut size) = (Vec::new(), Vec::<Vec<(FuncId, Rc<Leaf>)>>::new(), 0);
        while let Some((number, source)) = functions.next_if(|_| size < BATCH) {
            let mut function = clif::Function::new();
            let (id, _) = symbols.translate(number, source, &mut function, &mut scratch);
            size += function.dfg.num_insts();
            jobs.push(Job { id, name: &source.name, function, outcome: Ok(Compiled::default()) });
            leaves.push(take(&mut symbols.leaves));
        }
        compile_all(&mut jobs, symbols.module.isa(), size / SHARE);
        for (job, leaves) in jobs.into_iter().zip(leaves) {
            let Compiled { alignment, code, relocations } = job.outcome?;
            symbols.module.define_function_bytes(job.id, alignment, &code, &relocations)?;
            for (id, leaf) in leaves {
                symbols.module.define_function_bytes(id, wide::ALIGNMENT, &leaf.code, &[])?;
            }
        }
    }
    Ok(())
}

fn compile_all(jobs: &mut [Job], isa: &dyn TargetIsa, most_threads: usize) {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(most_threads).min(jobs.len());
    let waiting = Mutex::new(jobs.iter_mut());
    let work = || {
        let (mut context, next) = (Context::new(), || waiting.lock().ok()?.next());
        while let Some(job) = next() {
            job.outcome = job.compile(&mut context, isa);
        }
    };
    thread::scope(|scope| {
        // If a thread cannot be had, this one does its share.
        (1..threads).for_each(|_| drop(thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work)));
        work();
    });
}

impl Job<'_> {
    fn compile(&mut self, context: &mut Context, isa: &dyn TargetIsa) -> Result<Compiled> {
        context.clear();
        context.func = replace(&mut self.function, clif::Function::new());
        context.compile(isa, &mut ControlPlane::default()).map_err(|error| format!("{}: {error:?}", self.name))?;
        let buffer = &context.compiled_code().expect("it has been compiled").buffer;
        let relocation = |relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, self.id);
        Ok(Compiled {
            alignment: buffer.alignment.into(),
            code: buffer.data().to_vec(),
            relocations: buffer.relocs().iter().map(relocation).collect(),
        })
    }
}
