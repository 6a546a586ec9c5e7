//! `carrier emit clif` and `carrier emit asm`: Cranelift's text, with the names and the source added.

use super::Symbols;
use super::translate::{Notes, Place};
use super::wide::Leaf;
use crate::loops::ir;
use crate::loops::print::cite;
use crate::source::Source;
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{
    Block, DebugTag, ExternalName, Function, Inst, InstBuilder, InstructionData, SourceLoc, UserExternalName, Value,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::write::{FuncWriter, PlainWriter, decorate_function, write_block_header};
use cranelift_module::{DataId, FuncId};
use std::fmt::{self, Write};
use std::mem::replace;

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
    if symbols.places.is_some() {
        return shown_instructions(out, clif, notes, symbols, source);
    }
    for name in clif.params.user_named_funcs().values().filter(|name| name.namespace == 0) {
        writeln!(out, "; {name} is {}", symbol_name(symbols, name))?;
    }
    decorate_function(&mut Annotator { notes, source }, out, clif)?;
    writeln!(out)
}

/// With no declarations, so each use of a function has its name beside it.
fn shown_instructions(
    out: &mut String,
    clif: &Function,
    notes: &Notes,
    symbols: &Symbols,
    source: &Source,
) -> fmt::Result {
    let (mut line, mut is_in_a_gap) = (None, false);
    for block in clif.layout.blocks() {
        let mut has_header = false;
        for instruction in clif.layout.block_insts(block) {
            let Some(place) = notes.place(clif.srcloc(instruction)).filter(|place| place.is_shown) else {
                if !replace(&mut is_in_a_gap, true) {
                    writeln!(out, "    …")?;
                }
                continue;
            };
            is_in_a_gap = false;
            if !replace(&mut has_header, true) {
                if let Some(&span) = notes.loops.get(&block) {
                    writeln!(out, "; loop from {}", cite(source, span))?;
                }
                write_block_header(out, clif, block, 4)?;
            }
            if let Some(heading) = heading(&mut line, place, source) {
                writeln!(out, "    ; {heading}")?;
            }
            write!(out, "    {}", clif.dfg.display_inst(instruction))?;
            if let InstructionData::Call { func_ref, .. } | InstructionData::FuncAddr { func_ref, .. } =
                clif.dfg.insts[instruction]
                && let ExternalName::User(name) = clif.dfg.ext_funcs[func_ref].name
            {
                write!(out, "  ; {}", symbol_name(symbols, &clif.params.user_named_funcs()[name]))?;
            }
            writeln!(out)?;
        }
    }
    writeln!(out)
}

/// Names a place if it is on another line than the last.
fn heading(line: &mut Option<usize>, Place { source: span, .. }: Place, source: &Source) -> Option<String> {
    let own = (span.start < span.end).then(|| source.line_start(span))?;
    (line.replace(own) != Some(own)).then(|| cite(source, span))
}

/// For the prologue and each block of a function's assembly: its first place that is shown, if any.
///
/// Cranelift's text has no locations, but it has the tags of sequence points. Those sway the choice of registers,
/// so they go into a copy, which has the same blocks.
pub fn places_of_blocks(clif: &Function, notes: &Notes, isa: &dyn TargetIsa) -> super::Result<Vec<Option<Place>>> {
    let mut copy = Context::for_function(clif.clone());
    for block in clif.layout.blocks() {
        let mut locations = clif.layout.block_insts(block).map(|instruction| clif.srcloc(instruction));
        let shown = locations.find(|&it| notes.place(it).is_some_and(|place| place.is_shown));
        let point = FuncCursor::new(&mut copy.func).at_first_insertion_point(block).ins().sequence_point();
        copy.func.debug_tags.set(point, [DebugTag::User(shown.unwrap_or_default().bits())]);
    }
    copy.set_disasm(true);
    let code = copy.compile(isa, &mut ControlPlane::default()).map_err(|error| format!("{error:?}"))?;
    let tag = |line: &&str| line.split_once("[User(")?.1.split_once(')')?.0.parse().ok();
    // A block with no tag is an edge from the one before.
    let mut place = None;
    let place_of = |block: Vec<&str>| {
        place = block.iter().find_map(tag).map_or(place, |bits| notes.place(SourceLoc::new(bits)));
        place
    };
    Ok(blocks(code.vcode.as_deref().unwrap_or_default()).into_iter().map(place_of).collect())
}

fn blocks(assembly: &str) -> Vec<Vec<&str>> {
    let lines: Vec<&str> = assembly.lines().collect();
    lines.chunk_by(|_, next| !next.starts_with("block")).map(<[_]>::to_vec).collect()
}

/// The blocks that have a place; or all, if the places are not for these blocks.
pub fn shown_blocks(assembly: &str, places: &[Option<Place>], source: &Source) -> String {
    let (blocks, mut out, mut line) = (blocks(assembly), String::new(), None);
    if blocks.len() != places.len() {
        return assembly.to_string();
    }
    for (block, &place) in blocks.into_iter().zip(places) {
        let Some(place) = place else {
            out += if out.ends_with("…\n") { "" } else { "  …\n" };
            continue;
        };
        out.extend(heading(&mut line, place, source).map(|heading| format!("# {heading}\n")));
        out.extend(block.into_iter().flat_map(|line| [line, "\n"]));
    }
    out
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
