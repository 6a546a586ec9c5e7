//! [`Loaded`]: a program compiled into this process, for the REPL.

use super::{Listing, Options, Result, Symbols, target};
use crate::loops::ir::{self, Val};
use carrier_runtime::abi::{Code, Entry, Image, kernel, kernel_symbol};
use carrier_runtime::language::primitive::TABLE;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::default_libcall_names;

/// Address space for code and data, which must be near each other.
const ARENA: usize = 128 << 20;

pub struct Loaded {
    module: Option<JITModule>,
    pub image: Image,
    /// The global slot of each variable that the program shares with the workspace.
    pub variables: Vec<(String, usize)>,
}

pub fn load(program: ir::Program, options: &Options) -> Result<Loaded> {
    let mut builder = JITBuilder::with_isa(target(options, false)?, default_libcall_names());
    builder.symbols(Entry::ALL.iter().map(|entry| (entry.symbol(), entry.address())));
    builder.symbols(TABLE.iter().map(|row| (kernel_symbol(row.primitive), kernel(row.primitive) as *const u8)));
    builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(ARENA + 2 * program.constants.len())?));
    let mut module = JITModule::new(builder);
    let mut symbols = Symbols::declare(&program, &mut module, true, options.tier)?;
    symbols.define(&program, Listing::None)?;
    let Symbols { functions, constants, globals, .. } = symbols;
    module.finalize_definitions()?;
    let Val::Constant(record) = program.record else { unreachable!("the record is constant") };
    // SAFETY: the first function is the top level. The image goes with the module.
    let image = unsafe {
        let top = std::mem::transmute::<*const u8, Code>(module.get_finalized_function(functions[&0]));
        let record = module.get_finalized_data(constants).0.add(record as usize);
        Image::new(top, module.get_finalized_data(globals).0.cast_mut().cast(), record.cast())
    };
    Ok(Loaded { module: Some(module), image, variables: program.variables })
}

impl Drop for Loaded {
    fn drop(&mut self) {
        // SAFETY: the code is not running, and no value points into the module.
        unsafe {
            self.image.release();
            self.module.take().into_iter().for_each(|module| module.free_memory());
        }
    }
}
