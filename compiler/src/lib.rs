//! Carrier compiles carrier APL to native code. [`compile`] is the whole pipeline, and does no I/O;
//! [`link::link`] makes an executable of its object.

pub mod blocks;
pub mod codegen;
pub mod flow;
pub mod infer;
pub mod link;
pub mod loops;
pub mod source;
pub mod syntax;

pub use loops::Tier;
pub use source::{Diagnostic, Source};

use codegen::Product;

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
    Loops,
    Clif,
    Asm,
    Obj,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub tier: Tier,
    /// Compile for this processor, not for any of its architecture.
    pub native: bool,
    /// Check the invariants of each IR.
    pub verify: bool,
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

pub fn compile(source: &Source, stage: Stage, options: Options) -> Result<Vec<u8>, Failure> {
    std::thread::scope(|scope| {
        let mut stacks = std::iter::successors(Some(STACK), |&size| (size > SMALLEST_STACK).then_some(size / 4));
        let thread = stacks.find_map(|size| {
            std::thread::Builder::new().stack_size(size).spawn_scoped(scope, || passes(source, stage, options)).ok()
        });
        match thread {
            Some(thread) => thread.join().unwrap_or_else(|_| Err(Failure::Bug("a pass panicked".to_string()))),
            None => passes(source, stage, options),
        }
    })
}

fn passes(source: &Source, stage: Stage, options: Options) -> Result<Vec<u8>, Failure> {
    let verify = |pass: &str, check: &dyn Fn() -> Result<(), String>| {
        if options.verify { check().map_err(|fault| Failure::Bug(format!("after {pass}: {fault}"))) } else { Ok(()) }
    };

    let tree = syntax::parse(source)?;
    if stage == Stage::Ast {
        return Ok(syntax::print::program(&tree, source).into());
    }

    let program = flow::build(&tree, source)?;
    verify("flow", &|| flow::verify::verify(&program))?;
    if stage == Stage::Flow {
        return Ok(flow::print::program(&program).into());
    }

    let inference = infer::infer(&program);
    verify("infer", &|| infer::verify::verify(&program, &inference))?;

    let blocks = blocks::divide(&program, &inference, source);
    verify("blocks", &|| blocks::verify(&program, &blocks))?;
    match (stage, inference.certain_error(&program)) {
        (Stage::Blocks, _) => return Ok(blocks::print::text(&program, &inference, &blocks, source).into()),
        (Stage::BlocksJson, _) => return Ok(blocks::print::json(&program, &blocks).into()),
        (_, Some(error)) => return Err(error.into()),
        (Stage::Check, _) => {
            let warnings = syntax::warnings::warnings(&tree);
            return Ok(warnings.iter().map(|(span, facts)| source.warning(*span, facts)).collect::<String>().into());
        }
        _ => {}
    }

    let loops = loops::lower(
        loops::Analysed { source, program: &program, inference: &inference, blocks: &blocks },
        options.tier,
    );
    verify("loops", &|| loops::verify::verify(&loops))?;
    let product = match stage {
        Stage::Loops => return Ok(loops::print::program(&loops, source).into()),
        Stage::Clif => Product::Clif,
        Stage::Asm => Product::Assembly,
        _ => Product::Object,
    };
    codegen::generate(&loops, source, product, &codegen::Options { verify: options.verify, native: options.native })
        .map_err(|error| Failure::Bug(error.to_string()))
}
