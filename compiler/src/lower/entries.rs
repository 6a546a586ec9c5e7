//! The functions through which a program is entered: an executable's `main`, and a library's C
//! functions. Each hands its arguments to the runtime.

use super::{Global, Unit};
use crate::flow::{Export, Records, Variable};
use crate::habits::Blame;
use crate::library::{last_error_symbol, load_symbol, symbol};
use crate::loops::emit::Emit;
use crate::loops::ir::{Address, Function, Stmt, Val};
use crate::regions::Analysed;
use crate::source::File;
use crate::syntax::unpacking::field_of;
use carrier_runtime::abi::{self, Entry, Record};
use std::collections::BTreeSet;

const NULL: Val = Val::Int(0);

impl Unit<'_> {
    /// The runtime's record of the program, with its texts.
    pub(super) fn record(&self, global_slots: usize, blame: &Blame, names_no_folder: bool) -> Val {
        let (Analysed { source, program, .. }, profile) =
            (self.analysed, self.profile.as_ref().map(|table| table.take()));
        let names: String = program.routines.iter().map(|routine| format!("\n{}", routine.name)).collect();
        let describe = |file: &File| {
            format!("{} {}\0", file.bytes.start, if names_no_folder { source.path_from_main(file) } else { &file.path })
        };
        let files: String = source.files.iter().map(describe).collect();
        let texts = [files.as_str(), &source.text, &names, profile.as_deref().unwrap_or_default(), &blame.0];
        let record = abi::Program { lengths: texts.map(|text| text.len() as u32), global_slots: global_slots as u32 };
        self.constants.bytes(&[record.bytes(), texts.concat().as_bytes()].concat())
    }

    fn export(&self, name: String, title: &str, parameters: usize, body: impl FnOnce(&mut Emit) -> Val) {
        let mut emit = Emit::new(name, title.to_string(), parameters, &self.constants);
        let result = body(&mut emit);
        emit.push(Stmt::Return(result));
        self.add(Function { is_exported: true, ..emit.finish() });
    }

    pub(super) fn add_main(&self, record: Val) {
        self.export("main".to_string(), "the executable's entry", 2, |emit| {
            emit.call(Entry::Start, &[emit.parameter(0), emit.parameter(1), Val::Function(0), Val::Global(0), record])
        });
    }

    /// The runtime's `Lookup`. Constant data holds no address, so the records name functions by number.
    fn add_lookup(&self) -> Val {
        let mut emit = Emit::new("lookup".to_string(), "a function by its number".to_string(), 1, &self.constants);
        let exported = self.analysed.inference.exports.iter().flat_map(|export| export.instances());
        let numbers: BTreeSet<usize> = exported.map(|instance| self.numbers[&instance]).chain([0]).collect();
        let cases: Vec<_> = numbers.into_iter().map(|number| (number as i64, emit.label())).collect();
        emit.push(Stmt::Switch { value: emit.parameter(0), cases: cases[1..].to_vec(), otherwise: cases[0].1 });
        for (number, label) in cases {
            emit.place(label, false);
            emit.push(Stmt::Return(Val::Function(number as usize)));
        }
        Val::Function(self.add(emit.finish()))
    }

    /// The text after the runtime's record of an export. Its last version has the most records.
    fn fields(&self, export: &Export) -> String {
        let slot = |variable: &Variable| self.slot_number(Global::Variable(*variable));
        let side = |side: usize| {
            let fields = export.records.last().into_iter().flat_map(|records| &records.fields[side]);
            fields.map(|(name, variable)| (field_of(name).to_string(), slot(variable))).collect()
        };
        let result = export.result.iter().map(|(field, variable)| (field.clone(), slot(variable))).collect();
        abi::Fields { arguments: [0, 1].map(side), are_dotted: export.are_dotted, result }.encode()
    }

    pub(super) fn add_library(&self, library: &str, record: Val) {
        let (Analysed { program, inference, .. }, lookup) = (self.analysed, self.add_lookup());
        let call =
            |emit: &mut Emit, export, call| emit.call(Entry::Call, &[lookup, Val::Global(0), record, export, call]);
        self.export(load_symbol(library), "runs the top level", 0, |emit| call(emit, NULL, NULL));
        self.export(last_error_symbol(library), "the text of an error", 0, |emit| emit.call(Entry::LastError, &[]));
        for (export, exported) in program.exports.iter().zip(&inference.exports) {
            let (routine, number) = (&program.routines[export.routine], |instance| self.numbers[&instance] as u32);
            let mut versions = [abi::Version::default(); abi::Version::COUNT];
            let sides = [[false; 2]].into_iter().chain(export.records.iter().map(Records::sides));
            for (sides, version) in sides.zip(&exported.versions) {
                let variants = std::array::from_fn(|variant| version.variants[variant].map_or(0, number));
                versions[abi::Version::number(sides)] = abi::Version { general: number(version.general), variants };
            }
            let (is_dyadic, fields) = (routine.left.is_some().into(), self.fields(export));
            let (signature, results, text_length) = (export.signature, exported.results, fields.len() as u32);
            let export =
                abi::Export { signature, is_dyadic, pairing: exported.pairing, versions, results, text_length };
            let export = self.constants.bytes(&[export.bytes(), fields.as_bytes()].concat());
            let missing = usize::from(routine.left.is_none());
            self.export(
                symbol(library, &routine.name),
                "a function of the header",
                abi::Call::WORDS - missing,
                |emit| {
                    let area = emit.area();
                    for word in 0..abi::Call::WORDS {
                        let field = emit.slot(area, word, size_of::<u64>());
                        emit.store(
                            Address::word(field, 0),
                            word.checked_sub(missing).map_or(NULL, |n| emit.parameter(n as u32)),
                        );
                    }
                    call(emit, export, Val::Frame(area, 0))
                },
            );
        }
    }
}
