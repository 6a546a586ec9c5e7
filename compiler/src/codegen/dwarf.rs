//! DWARF for `-g`: a table of lines, and an entry for each function. The entry point is [`add`].
//!
//! Files are named as seen from the main one's folder, so the object's bytes do not depend on where they lie.

use super::Result;
use crate::source::{Source, Span};
use cranelift_codegen::gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, Range, RangeList, RelocateWriter,
    Relocation, RelocationTarget, Sections,
};
use cranelift_codegen::gimli::{self, Encoding, Format, LineEncoding, LittleEndian};
use cranelift_module::FuncId;
use cranelift_object::ObjectProduct;
use cranelift_object::object::{self, RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use std::collections::HashMap;

/// Where a function's machine code comes from.
pub struct Lines {
    pub id: FuncId,
    pub size: usize,
    /// The offset at which each run of code starts, from 0 up. An empty span is no place in the source.
    pub runs: Vec<(u32, Span)>,
}

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

pub fn add(product: &mut ObjectProduct, functions: &[Lines], source: &Source) -> Result<()> {
    let mut sections = Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    describe(product, functions, source).write(&mut sections)?;
    let mut written = Vec::new();
    sections.for_each(|id, section| -> Result<()> {
        if !section.bytes.slice().is_empty() {
            let own = product.object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
            product.object.set_section_data(own, section.bytes.slice().to_vec(), 1);
            written.push((id, own, section));
        }
        Ok(())
    })?;
    let numbers: HashMap<_, _> = written.iter().map(|&(id, own, _)| (id, own)).collect();
    for (_, own, section) in written {
        for &Relocation { offset, size, target, addend, .. } in &section.relocations {
            let symbol = match target {
                RelocationTarget::Symbol(number) => product.function_symbol(functions[number].id),
                RelocationTarget::Section(id) => product.object.section_symbol(numbers[&id]),
            };
            let (kind, encoding) = (RelocationKind::Absolute, RelocationEncoding::Generic);
            let flags = RelocationFlags::Generic { kind, encoding, size: 8 * size };
            product
                .object
                .add_relocation(own, object::write::Relocation { offset: offset as u64, symbol, addend, flags })?;
        }
    }
    Ok(())
}

/// An address names a function by its place in `functions`.
fn describe(product: &ObjectProduct, functions: &[Lines], source: &Source) -> DwarfUnit {
    let encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };
    let (mut dwarf, text) = (DwarfUnit::new(encoding), |text: &str| LineString::String(text.into()));
    // DWARF has no empty name.
    let name = |file| Some(source.path_from_main(file)).filter(|path| !path.is_empty()).unwrap_or("-");
    let main = name(&source.files[0]);
    let mut lines = LineProgram::new(encoding, LineEncoding::default(), text("."), None, text(main), None);
    let folder = lines.default_directory();
    let files: HashMap<usize, _> =
        source.files.iter().map(|file| (file.bytes.start, lines.add_file(text(name(file)), folder, None))).collect();
    let (root, mut ranges) = (dwarf.unit.root(), Vec::new());
    for (symbol, Lines { id, size, runs }) in functions.iter().enumerate() {
        let (begin, length, mut last) = (Address::Symbol { symbol, addend: 0 }, *size as u64, None);
        lines.begin_sequence(Some(begin));
        for &(offset, span) in runs {
            let line = if span.start < span.end { source.line(span) as u64 } else { 0 };
            let file = files[&source.file(span).bytes.start];
            if last.replace((file, line)) != Some((file, line)) {
                let row = lines.row();
                (row.address_offset, row.file, row.line) = (offset.into(), file, line);
                lines.generate_row();
            }
        }
        lines.end_sequence(length);
        ranges.push(Range::StartLength { begin, length });

        let entry = dwarf.unit.add(root, gimli::DW_TAG_subprogram);
        let (entry, name) = (dwarf.unit.get_mut(entry), &product.object.symbol(product.function_symbol(*id)).name);
        entry.set(gimli::DW_AT_name, AttributeValue::String(name.clone()));
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(begin));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(length));
    }
    dwarf.unit.line_program = lines;
    let ranges = dwarf.unit.ranges.add(RangeList(ranges));
    let (root, producer) = (dwarf.unit.get_mut(root), concat!("carrier ", env!("CARGO_PKG_VERSION")));
    for (attribute, text) in
        [(gimli::DW_AT_producer, producer), (gimli::DW_AT_name, main), (gimli::DW_AT_comp_dir, ".")]
    {
        root.set(attribute, AttributeValue::String(text.into()));
    }
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    root.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
    dwarf
}
