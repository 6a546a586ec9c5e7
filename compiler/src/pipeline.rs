//! The passes in their order. The entry points are [`compile`], [`list_arrays`], [`list_regions`] and [`load`].

use crate::codegen::Product;
use crate::codegen::jit::Loaded;
use crate::goal::Goal;
use crate::options::{Options, Tier};
use crate::source::{Diagnostic, Source};
use crate::{arrays, blocks, codegen, flow, habits, infer, library, loops, lower, passes, records, regions, syntax};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The passes recurse on the program's structure, whose depth the parser limits.
const STACK: usize = 1 << 30;
const SMALLEST_STACK: usize = 16 << 20;

/// Where the pipeline stops, and what it gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Ast,
    Flow,
    Blocks,
    BlocksJson,
    /// The warnings, if the program has no error that can be found without running it.
    Check,
    CheckJson,
    /// Of a library.
    Header,
    PythonModule,
    Loops,
    Clif,
    Asm,
    Obj,
}

#[derive(Debug)]
pub enum Failure {
    Program(Diagnostic),
    /// A bug in the compiler.
    Bug(String),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Program(diagnostic)
    }
}

fn bug(what: impl ToString) -> Failure {
    Failure::Bug(what.to_string())
}

pub fn compile(source: &Source, stage: Stage, options: &Options) -> Result<Vec<u8>, Failure> {
    compile_and_warn(source, stage, options, &|_| ())
}

/// Gets the text of each warning, on the way to a stage after [`Stage::Check`].
type Warn<'a> = &'a (dyn Fn(&str) + Sync);

pub fn compile_and_warn(source: &Source, stage: Stage, options: &Options, warn: Warn) -> Result<Vec<u8>, Failure> {
    on_a_large_stack(|| match stages(source, Stop::At(stage), options, warn)? {
        Reached::Text(text) => Ok(text.into()),
        Reached::Loops(loops) => {
            let product = match stage {
                Stage::Clif => Product::Clif,
                Stage::Asm => Product::Assembly,
                _ => Product::Object,
            };
            codegen::generate(&loops, source, product, options).map_err(bug)
        }
    })
}

/// The array graph after the first `passes` of [`passes::PASSES`], with the facts about its values.
pub fn list_arrays(source: &Source, passes: usize, options: &Options) -> Result<String, Failure> {
    list(source, Stop::Arrays(passes), options)
}

/// What is fused into which loop, what is left to the general tier, and why.
pub fn list_regions(source: &Source, options: &Options) -> Result<String, Failure> {
    list(source, Stop::Regions, options)
}

/// Each function that has a name, with the bytes of its text.
#[doc(hidden)]
pub fn named_functions(source: &Source) -> Result<Vec<(String, Range<usize>)>, Failure> {
    on_a_large_stack(|| Ok(syntax::print::named_functions(&syntax::parse(source)?, source)))
}

fn list(source: &Source, stop: Stop, options: &Options) -> Result<String, Failure> {
    on_a_large_stack(|| match stages(source, stop, options, &|_| ())? {
        Reached::Text(text) => Ok(text),
        Reached::Loops(_) => unreachable!("the listing is text"),
    })
}

fn on_a_large_stack<T: Send>(all: impl Fn() -> Result<T, Failure> + Send + Copy) -> Result<T, Failure> {
    std::thread::scope(|scope| {
        let mut stacks = std::iter::successors(Some(STACK), |&size| (size > SMALLEST_STACK).then_some(size / 4));
        match stacks.find_map(|size| std::thread::Builder::new().stack_size(size).spawn_scoped(scope, all).ok()) {
            Some(thread) => thread.join().unwrap_or_else(|_| Err(bug("a pass panicked"))),
            None => all(),
        }
    })
}

/// Compiles an entry of the REPL. The caller must have a large stack.
pub fn load(source: &Source, options: &Options) -> Result<Loaded, Failure> {
    let all = || match stages(source, Stop::At(Stage::Obj), options, &|_| ())? {
        Reached::Loops(loops) => codegen::jit::load(loops, options).map_err(bug),
        Reached::Text(_) => unreachable!("an object comes from loops"),
    };
    catch_unwind(AssertUnwindSafe(all)).unwrap_or_else(|_| Err(bug("a pass panicked")))
}

/// What the passes before code generation give.
enum Reached {
    Text(String),
    Loops(loops::ir::Program),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    At(Stage),
    /// After so many passes.
    Arrays(usize),
    Regions,
}

fn stages(source: &Source, stop: Stop, options: &Options, warn: Warn) -> Result<Reached, Failure> {
    let stage = if let Stop::At(stage) = stop { stage } else { Stage::Loops };
    let verify = |pass: &str, check: &dyn Fn() -> Result<(), String>| {
        if options.verify { check().map_err(|fault| bug(format!("after {pass}: {fault}"))) } else { Ok(()) }
    };
    let (goal, focus, text) = (&options.goal, &options.focus, |text| Ok(Reached::Text(text)));

    let tree = syntax::parse_for(source, goal)?;
    if let Goal::Library(name) = goal {
        library::check(&tree, name)?;
    }
    match (stage, goal) {
        (Stage::Ast, _) => return text(syntax::print::program(&tree, source, focus)),
        (Stage::Header, Goal::Library(name)) => return text(library::header(&tree, source, name)),
        (Stage::PythonModule, Goal::Library(name)) => return text(library::module(&tree, source, name)),
        _ => {}
    }

    let (program, inference) = records::settle(&tree, source, goal)?;
    verify("flow", &|| flow::verify::verify(&program))?;
    if stage == Stage::Flow {
        return text(flow::print::program(&program, focus));
    }

    verify("infer", &|| infer::verify::verify(&program, &inference))?;

    let blocks = blocks::divide(&program, &inference, source);
    verify("blocks", &|| blocks::verify(&program, &blocks))?;
    let habits = habits::find(&tree, &program, &inference, source);
    let blame = habits::Blame::new(&program, &inference, source, &habits);
    let warnings = habits.iter().filter(|habit| !habit.is_silenced(source));
    // At the REPL, what comes before an error still runs.
    match (stage, inference.certain_error(&program).filter(|_| !matches!(goal, Goal::Entry(_)))) {
        (Stage::Blocks, _) => return text(blocks::print::text(&program, &inference, &blocks, source, focus)),
        (Stage::BlocksJson, _) => return text(blocks::print::json(&program, &blocks, focus)),
        (_, Some(error)) => return Err(blame.explain(error).into()),
        (Stage::Check, _) => return text(warnings.map(|habit| source.warning(habit.span, &habit.advice)).collect()),
        (Stage::CheckJson, _) => {
            let records = warnings.map(|habit| source.warning_as_json(habit.span, &habit.advice));
            return text(serde_json::Value::from_iter(records).to_string() + "\n");
        }
        _ => warnings.for_each(|habit| warn(&source.warning(habit.span, &habit.advice))),
    }

    let mut graph = arrays::Graph::new(program, inference, goal);
    let chosen = match (options.tier, stop) {
        (Tier::General, _) => &[passes::EXTREMES],
        (_, Stop::Arrays(count)) => &passes::PASSES[..count.min(passes::PASSES.len())],
        _ => &passes::PASSES[..],
    };
    passes::run(&mut graph, chosen, options.verify).map_err(bug)?;
    if let Stop::Arrays(_) = stop {
        return text(graph.listing(focus));
    }

    let analysed = regions::Analysed { source, program: graph.program(), inference: graph.inference() };
    let (loops, report) = lower::lower(analysed, &blame, options);
    if stop == Stop::Regions {
        return text(report.text(analysed, focus) + &lower::costs::text(&loops, source, focus));
    }
    verify("loops", &|| loops::verify::verify(&loops))?;
    if stage == Stage::Loops { text(loops::print::program(&loops, source, focus)) } else { Ok(Reached::Loops(loops)) }
}
