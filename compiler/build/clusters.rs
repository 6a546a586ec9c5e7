//! Finds the sections of the runtime that every program keeps or drops together. The entry point is [`name_alike`].
//!
//! A linker takes its time over each section, and the runtime has one for each function and each
//! constant. Those that the same entry points reach get one name, so that a partial link joins them.
//! That decides only how much a program drops: any sections may be joined.

use object::elf::{FileHeader64, SHF_GROUP, SHF_MERGE, SectionHeader64};
use object::read::elf::{ElfFile64, FileHeader};
use object::{LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationTarget, SectionFlags};
use std::collections::HashMap;

/// How the names start of the sections that may be joined. The first that fits counts.
pub const KINDS: [&str; 6] = [".text", ".rodata", ".data.rel.ro", ".gcc_except_table", ".data", ".bss"];

type Elf<'a> = ElfFile64<'a, LittleEndian>;

fn kind(name: &str) -> Option<&str> {
    KINDS.into_iter().find(|kind| name.starts_with(kind))
}

/// For each section, those that the linker keeps with it.
fn references(elf: &Elf) -> Option<Vec<Vec<usize>>> {
    let mut all = vec![Vec::new(); elf.elf_section_table().len()];
    for section in elf.sections() {
        let (is_unwinding, mut function) = (section.name() == Ok(".eh_frame"), 0);
        for (_, relocation) in section.relocations() {
            let RelocationTarget::Symbol(symbol) = relocation.target() else { continue };
            let Some(to) = elf.symbol_by_index(symbol).ok()?.section_index() else { continue };
            // A record of unwinding names a function and then its table, and keeps neither for itself.
            match elf.section_by_index(to).ok()?.name().ok()? {
                name if is_unwinding && name.starts_with(".text") => function = to.0,
                name if is_unwinding && name.starts_with(".gcc_except_table") => all[function].push(to.0),
                _ => all[section.index().0].push(to.0),
            }
        }
    }
    Some(all)
}

/// For each section, the numbers of the entry points that reach it. What every link keeps counts as one more.
fn users(elf: &Elf, is_entry: impl Fn(&str) -> bool) -> Option<Vec<Vec<usize>>> {
    let references = references(elf)?;
    let mut users = vec![Vec::new(); references.len()];
    let entries = elf.symbols().filter(|symbol| symbol.is_global() && symbol.name().is_ok_and(&is_entry));
    let always_kept = elf.sections().filter(|section| section.name().is_ok_and(|name| kind(name).is_none()));
    let roots = entries.filter_map(|symbol| Some(vec![symbol.section_index()?.0]));
    for (number, mut pending) in roots.chain([always_kept.map(|section| section.index().0).collect()]).enumerate() {
        while let Some(section) = pending.pop() {
            if users[section].last() != Some(&number) {
                users[section].push(number);
                pending.extend(&references[section]);
            }
        }
    }
    Some(users)
}

/// The same object with its sections renamed, if it is little-endian ELF.
pub fn name_alike(object: &[u8], is_entry: impl Fn(&str) -> bool) -> Option<Vec<u8>> {
    let elf = Elf::parse(object).ok()?;
    let (users, table) = (users(&elf, is_entry)?, FileHeader64::e_shoff(elf.elf_header(), LittleEndian) as usize);
    let (mut renamed, mut names) = (object.to_vec(), HashMap::new());
    for section in elf.sections() {
        let (name, number) = (section.name().ok()?, section.index().0);
        let SectionFlags::Elf { sh_flags } = section.flags() else { return None };
        let kind = kind(name);
        if kind.is_some() && sh_flags & u64::from(SHF_MERGE | SHF_GROUP) == 0 {
            // A header starts with the place of its name.
            let own = table + number * size_of::<SectionHeader64<LittleEndian>>();
            let first = *names.entry((kind, sh_flags, &users[number])).or_insert(own);
            renamed[own..own + 4].copy_from_slice(&object[first..first + 4]);
        }
    }
    Some(renamed)
}
