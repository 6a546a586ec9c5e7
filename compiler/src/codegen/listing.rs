//! `carrier emit clif` and `carrier emit asm`: Cranelift's text, with the names and the source added.

use super::Symbols;
use super::translate::Notes;
use super::wide::Leaf;
use crate::loops::ir;
use crate::loops::print::cite;
use crate::source::Source;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, UserExternalName, Value};
use cranelift_codegen::write::{FuncWriter, PlainWriter, decorate_function};
use cranelift_module::{DataId, FuncId};
use std::fmt::{self, Write};

fn symbol_name<'a>(symbols: &'a Symbols, name: &UserExternalName) -> &'a str {
    let declarations = symbols.module.declarations();
    let known = match name.namespace {
        0 => &declarations.get_function_decl(FuncId::from_u32(name.index)).name,
        _ => &declarations.get_data_decl(DataId::from_u32(name.index)).name,
    };
    known.as_deref().unwrap_or_default()
}

pub fn clif(
    out: &mut String,
    function: &ir::Function,
    clif: &Function,
    notes: &Notes,
    symbols: &Symbols,
    source: &Source,
) -> fmt::Result {
    writeln!(out, "; {}: {}", function.name, function.title)?;
    for name in clif.params.user_named_funcs().values().filter(|name| name.namespace == 0) {
        writeln!(out, "; {name} is {}", symbol_name(symbols, name))?;
    }
    decorate_function(&mut Annotator { notes, source }, out, clif)?;
    writeln!(out)
}

pub fn assembly(
    out: &mut String,
    function: &ir::Function,
    text: &str,
    clif: &Function,
    symbols: &Symbols,
) -> fmt::Result {
    let names = clif.params.user_named_funcs().iter().rev();
    let named = names.fold(text.to_string(), |text, (number, name)| {
        text.replace(&format!("User({number})"), symbol_name(symbols, name))
    });
    writeln!(out, "# {}\n{}:\n{named}", function.title, function.name)
}

pub fn leaf(out: &mut String, id: FuncId, leaf: &Leaf, symbols: &Symbols) -> fmt::Result {
    let name = symbols.module.declarations().get_function_decl(id).linkage_name(id);
    writeln!(out, "# a long loop in AVX2, and then in AVX-512\n{name}:\n{}", leaf.listing)
}

struct Annotator<'a> {
    notes: &'a Notes,
    source: &'a Source,
}

impl FuncWriter for Annotator<'_> {
    fn write_block_header(
        &mut self,
        out: &mut dyn Write,
        function: &Function,
        block: Block,
        indent: usize,
    ) -> fmt::Result {
        if let Some(&span) = self.notes.loops.get(&block) {
            writeln!(out, "; loop from {}", cite(self.source, span))?;
        }
        PlainWriter.write_block_header(out, function, block, indent)
    }

    fn write_instruction(
        &mut self,
        out: &mut dyn Write,
        function: &Function,
        aliases: &SecondaryMap<Value, Vec<Value>>,
        instruction: Inst,
        indent: usize,
    ) -> fmt::Result {
        if let Some(&span) = self.notes.instructions.get(&instruction) {
            writeln!(out, "{:indent$}; {}", "", cite(self.source, span))?;
        }
        PlainWriter.write_instruction(out, function, aliases, instruction, indent)
    }
}
