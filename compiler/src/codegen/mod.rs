//! The IR of loops to Cranelift's, and on to an object file. It knows nothing of APL. The entry
//! points are [`generate`] and [`jit::load`].

mod dwarf;
pub mod jit;
mod listing;
mod overflow;
mod parallel;
mod simplify;
mod translate;
mod vector;
mod wide;

use crate::loops::focus::Shown;
use crate::loops::ir::{self, Target};
use crate::options::{Options, Tier};
use crate::source::Source;
use carrier_runtime::abi::Word;
use cranelift_codegen::ir::{AbiParam, Signature, UserFuncName, types};
use cranelift_codegen::isa::{self, CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use std::collections::HashMap;
use std::error::Error;
use std::rc::Rc;
use target_lexicon::{Architecture, Triple};
use translate::Place;

/// A failure here is a bug in the compiler.
pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Clif,
    Assembly,
    Object,
}

fn target(options: &Options, is_pic: bool) -> Result<OwnedTargetIsa> {
    let mut flags = settings::builder();
    let (verify, is_pic) = (options.verify.to_string(), is_pic.to_string());
    for (name, value) in [
        ("opt_level", "speed"),
        ("is_pic", &is_pic),
        ("enable_verifier", &verify),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        // Its relocations are absolute, which a position-independent link refuses.
        ("unwind_info", "false"),
    ] {
        flags.set(name, value)?;
    }
    let triple = options.target.clone().unwrap_or_else(Triple::host);
    let mut isa = isa::lookup(triple.clone())?;
    if options.native {
        cranelift_native::infer_native_flags(&mut isa)?;
    }
    if triple.architecture == Architecture::X86_64 {
        isa.enable("x86-64-v2")?;
    }
    Ok(isa.finish(settings::Flags::new(flags))?)
}

/// The module, and what has been declared in it.
struct Symbols<'m> {
    module: &'m mut dyn Module,
    /// The code goes into this process: it is far from the runtime, and can be interrupted.
    is_jit: bool,
    /// Long loops get a wide form. At the REPL they do not, as it could not be interrupted.
    has_leaves: bool,
    tier: Tier,
    /// Those of the function that is being written.
    leaves: Vec<(FuncId, Rc<wide::Leaf>, Place)>,
    /// If each instruction is to have its place: what a listing shows.
    places: Option<&'m Shown>,
    functions: HashMap<usize, FuncId>,
    constants: DataId,
    globals: DataId,
    /// Ones and then zeros: a load from the right place masks the last window of a loop.
    masks: DataId,
}

#[derive(Clone, Copy)]
enum Listing<'a> {
    None,
    Clif(&'a Source),
    Assembly(&'a Source),
}

impl<'m> Symbols<'m> {
    fn declare(program: &ir::Program, module: &'m mut dyn Module, is_jit: bool, tier: Tier) -> Result<Self> {
        let mut data = |name: &str, writable: bool, define: &dyn Fn(&mut DataDescription)| -> Result<DataId> {
            let (id, mut description) =
                (module.declare_data(name, Linkage::Local, writable, false)?, DataDescription::new());
            define(&mut description);
            description.set_align(16);
            module.define_data(id, &description)?;
            Ok(id)
        };
        let constants = data("constants", false, &|data| data.define(program.constants.clone().into()))?;
        let globals = data("globals", true, &|data| data.define_zeroinit(program.global_bytes))?;
        let masks = data("masks", false, &|data| {
            data.define([[0xFF; vector::MASK_BYTES], [0; vector::MASK_BYTES]].concat().into())
        })?;
        let has_leaves = !is_jit && module.isa().triple().architecture == Architecture::X86_64;
        let mut symbols = Self {
            module,
            is_jit,
            has_leaves,
            tier,
            leaves: Vec::new(),
            places: None,
            functions: HashMap::new(),
            constants,
            globals,
            masks,
        };
        for (number, function) in program.used_functions() {
            let linkage = if function.is_exported { Linkage::Export } else { Linkage::Local };
            let signature = match function.parameters.len() {
                parameters if function.keeps_registers => symbols.keeping_registers(parameters),
                parameters => symbols.signature(&vec![Word::Int; parameters], Some(Word::Int)),
            };
            symbols.functions.insert(number, symbols.module.declare_function(&function.name, linkage, &signature)?);
        }
        Ok(symbols)
    }

    fn signature(&self, parameters: &[Word], result: Option<Word>) -> Signature {
        let passed = |word: &Word| AbiParam::new(if *word == Word::Float { types::F64 } else { types::I64 });
        let mut signature = self.module.make_signature();
        signature.params.extend(parameters.iter().map(passed));
        signature.returns.extend(result.iter().map(passed));
        signature
    }

    fn keeping_registers(&self, parameters: usize) -> Signature {
        Signature { call_conv: CallConv::PreserveAll, ..self.signature(&vec![Word::Int; parameters], None) }
    }

    fn function(&mut self, target: Target) -> FuncId {
        match target {
            Target::Function(number) => self.functions[&number],
            Target::Runtime(entry) => {
                let (parameters, result) = entry.words();
                let signature = self.signature(&parameters, result);
                self.module
                    .declare_function(entry.symbol(), Linkage::Import, &signature)
                    .expect("an entry point has one signature")
            }
        }
    }

    fn passed_on(&mut self, symbol: &str) -> FuncId {
        let signature = self.signature(&[], None);
        self.module.declare_function(symbol, Linkage::Import, &signature).expect("it is never called")
    }

    fn add_leaf(&mut self, owner: &str, leaf: Rc<wide::Leaf>, place: Place) -> FuncId {
        let signature = self.keeping_registers(3);
        let name = format!("{owner}.wide{}", self.leaves.len());
        let id = self.module.declare_function(&name, Linkage::Local, &signature).expect("its name is new");
        self.leaves.push((id, leaf, place));
        id
    }

    fn translate(
        &mut self,
        number: usize,
        function: &ir::Function,
        out: &mut cranelift_codegen::ir::Function,
        scratch: &mut FunctionBuilderContext,
    ) -> (FuncId, translate::Notes) {
        let id = self.functions[&number];
        out.signature = self.module.declarations().get_function_decl(id).signature.clone();
        out.name = UserFuncName::user(0, id.as_u32());
        (id, translate::translate(function, self, out, scratch))
    }

    /// Compiles the functions one by one, or with `Listing::Clif` only translates them. Gives the listing.
    fn define(&mut self, program: &ir::Program, listing: Listing) -> Result<String> {
        let (mut context, mut scratch, mut text) =
            (self.module.make_context(), FunctionBuilderContext::new(), String::new());
        let shown = self.places;
        let is_shown = |(_, function): &(usize, &ir::Function)| shown.is_none_or(|shown| shown.has_some_of(function));
        for (number, function) in program.used_functions().filter(is_shown) {
            let (id, notes) = self.translate(number, function, &mut context.func, &mut scratch);
            if let Listing::Clif(source) = listing {
                listing::clif(&mut text, function, &context.func, &notes, self, source)?;
            } else {
                simplify::simplify(&mut context, self.tier);
                let places =
                    shown.map(|_| listing::places_of_blocks(&context.func, &notes, self.module.isa())).transpose()?;
                context.set_disasm(matches!(listing, Listing::Assembly(_)));
                self.module
                    .define_function(id, &mut context)
                    .map_err(|error| format!("{}: {error:?}", function.name))?;
                if let (Listing::Assembly(source), Some(assembly)) =
                    (listing, context.compiled_code().and_then(|code| code.vcode.as_ref()))
                {
                    let part = places.map(|places| listing::shown_blocks(assembly, &places, source));
                    listing::assembly(&mut text, function, part.as_ref().unwrap_or(assembly), &context.func, self)?;
                }
            }
            for (id, leaf, place) in std::mem::take(&mut self.leaves) {
                self.module.define_function_bytes(id, wide::ALIGNMENT, &leaf.code, &[])?;
                if matches!(listing, Listing::Assembly(_)) && (shown.is_none() || place.is_shown) {
                    listing::leaf(&mut text, id, &leaf, self)?;
                }
            }
            self.module.clear_context(&mut context);
        }
        Ok(text)
    }
}

/// The object file's bytes, or the listing's text.
pub fn generate(program: &ir::Program, source: &Source, product: Product, options: &Options) -> Result<Vec<u8>> {
    let isa = target(options, true)?;
    let mut module = ObjectModule::new(ObjectBuilder::new(isa.clone(), "carrier", default_libcall_names())?);
    let mut symbols = Symbols::declare(program, &mut module, false, options.tier)?;
    let shown = Shown::new(program, &options.focus);
    let has_places = if product == Product::Object { options.line_tables } else { !shown.is_all() };
    symbols.places = has_places.then_some(&shown);
    Ok(match product {
        Product::Clif => symbols.define(program, Listing::Clif(source))?.into_bytes(),
        Product::Assembly => symbols.define(program, Listing::Assembly(source))?.into_bytes(),
        Product::Object => {
            let lines = parallel::define(&mut symbols, program, &*isa)?;
            let mut object = module.finish();
            if options.line_tables {
                dwarf::add(&mut object, &lines, source)?;
            }
            object.emit()?
        }
    })
}
