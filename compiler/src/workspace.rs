//! [`Workspace`]: the values and functions of the REPL, and the running of one entry.
//!
//! An entry is compiled as a whole program, with the text of each function that it can reach and
//! with the ranks and kinds that the variables have now. So it runs as fast as it would in a file,
//! and a function that is redefined takes effect in all its callers.

use crate::fact::{Fact, Kinds, Ranks};
use crate::goal::{Goal, Known};
use crate::options::Options;
use crate::pipeline::{self, Failure};
use crate::records::stored;
use crate::source::Source;
use crate::syntax::ast::{Program, Statement};
use crate::syntax::outline::{Naming, outline};
use crate::syntax::{self, is_kept_operand, kept_operand};
use carrier_runtime::abi::{Floor, Image};
use carrier_runtime::array::Value;
use carrier_runtime::language::error::Error;
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::Setting;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;

/// An entry, or a file that one has included.
struct Origin {
    path: String,
    text: String,
}

impl Origin {
    fn of(source: &Source, file: &crate::source::File) -> Self {
        Self { path: file.path.clone(), text: source.text[file.bytes.clone()].into() }
    }
}

struct Definition {
    origin: Rc<Origin>,
    bytes: Range<usize>,
    /// One, unless a function's body names others.
    names: Vec<String>,
    mentions: BTreeSet<String>,
}

#[derive(Default)]
pub struct Workspace {
    variables: BTreeMap<String, Value>,
    settings: [Value; Setting::ALL.len()],
    functions: BTreeMap<String, Rc<Definition>>,
    /// The files of the modules that have been imported, after what their names start with.
    modules: Vec<(String, Origin)>,
    aliases: HashMap<String, String>,
}

/// An error in the run, and its message.
pub type Outcome = Result<(), (Error, String)>;

impl Workspace {
    /// Records are listed by their fields, as `T.name`.
    pub fn variables(&self) -> impl Iterator<Item = (&str, &Value)> {
        let is_a_modules = |name: &str| self.modules.iter().any(|(module, _)| name.starts_with(module));
        let is_shown = move |name: &str| !is_kept_operand(name) && !is_a_modules(name) && self.records(name).is_none();
        self.variables.iter().filter(move |(name, _)| is_shown(name)).map(|(name, value)| (name.as_str(), value))
    }

    /// The fact about a variable, if it holds records.
    pub fn records(&self, name: &str) -> Option<Fact> {
        let column = |field: &str| self.variables.get(&stored::field_name(name, field)).map(Fact::of_value);
        let Value::Array(array) = self.variables.get(name)? else { return None };
        let character = |at| if let Scalar::Char(code) = array.leaf(at) { char::from_u32(code) } else { None };
        (array.rank() == 1 && array.kind().is_text()).then_some(())?;
        stored::read((0..array.leaf_count()).map_while(character), column)
    }

    /// The variables that hold the fields of another's records.
    fn fields(&self, name: &str) -> Vec<String> {
        let fields = self.records(name).and_then(|fact| fact.record).map(|schema| schema.fields()).unwrap_or_default();
        fields.iter().map(|field| stored::field_name(name, &field.name)).collect()
    }

    /// With the text of each.
    pub fn functions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.functions
            .iter()
            .map(|(name, definition)| (name.as_str(), &definition.origin.text[definition.bytes.clone()]))
    }

    /// Says whether the name had a meaning.
    pub fn erase(&mut self, name: &str) -> bool {
        self.fields(name).iter().for_each(|field| _ = self.variables.remove(field));
        self.forget_function(name) | self.variables.remove(name).is_some()
    }

    fn forget_function(&mut self, name: &str) -> bool {
        let Some(definition) = self.functions.get(name).cloned() else { return false };
        for name in &definition.names {
            self.functions.remove(name);
            self.variables.retain(|variable, _| !variable.starts_with(&kept_operand(name)));
        }
        true
    }

    /// Compiles and runs an entry. It adds to `source`, which a diagnostic then refers to.
    ///
    /// # Safety
    /// The run collects the heap that all arrays of this thread are in, and may store a variable in another
    /// way. So nothing borrows from an array meanwhile, not even from a clone of a variable, and no vector
    /// is held outside an array. Values themselves may be kept.
    pub unsafe fn run(&mut self, source: &mut Source, options: &Options, floor: Floor) -> Result<Outcome, Failure> {
        let (mut namings, mut mentions) = (Vec::new(), Vec::new());
        for (number, file) in source.files.iter().enumerate().filter(|(_, file)| file.module.is_empty()) {
            let outline = outline(&source.text[..file.bytes.end], file.bytes.start);
            namings.extend(outline.namings.into_iter().map(|naming| (number, naming)));
            mentions.extend(outline.mentions);
        }
        let replaced = namings.iter().filter(|(_, naming)| !naming.uses_itself).map(|(_, naming)| naming.name.as_str());
        self.add_reachable(source, mentions, &replaced.collect());
        self.add_modules(source);
        let definitions = definitions(source, &syntax::parse(source)?, namings);
        let loaded = pipeline::load(source, &Options { goal: Goal::Entry(self.known()), ..options.clone() })?;

        // The workspace holds on to each old value, which an error in mid-change then cannot take away.
        let image = &loaded.image;
        let slots = loaded.variables.iter().filter_map(|(name, slot)| Some((*slot, self.variables.get(name)?)));
        // SAFETY: the slots are the image's and hold nothing yet, and it runs on this thread alone.
        // The caller vouches for its safepoints.
        let outcome = unsafe {
            self.settings
                .iter()
                .enumerate()
                .chain(slots)
                .for_each(|(slot, value)| image.globals.add(slot).write(value.clone()));
            image.run_top(floor)
        };
        let fields: Vec<_> = loaded.variables.iter().map(|(name, _)| (name, self.fields(name))).collect();
        self.keep(definitions, image, &loaded.variables, outcome.is_ok());
        for (name, before) in fields {
            let now = self.fields(name);
            before.iter().filter(|field| !now.contains(field)).for_each(|field| _ = self.variables.remove(field));
        }
        if outcome.is_ok() {
            self.keep_modules(source);
        }
        Ok(outcome.map_err(|error| (error.clone(), image.describe(&error))))
    }

    fn known(&self) -> Known {
        let is_changed =
            |setting: &Setting| self.settings[*setting as usize].scalar().is_some_and(|now| now != setting.default());
        let fact = |name: &str, value| self.records(name).unwrap_or_else(|| Fact::of_value(value));
        Known {
            variables: self.variables.iter().map(|(name, value)| (name.clone(), fact(name, value))).collect(),
            settings: Setting::ALL.into_iter().filter(is_changed).collect(),
        }
    }

    /// Adds the modules of earlier entries, but for those that this one imports anew.
    fn add_modules(&self, source: &mut Source) {
        let imported: Vec<String> =
            source.files.iter().map(|file| file.module.clone()).filter(|it| !it.is_empty()).collect();
        let stays = |name: &String| !imported.iter().any(|module| name.starts_with(module));
        for (module, Origin { path, text }) in self.modules.iter().filter(|(module, _)| stays(module)) {
            source.add_definitions(path, text);
            let file = source.files.last_mut().expect("a file has been added");
            (file.module, file.has_run) = (module.clone(), true);
        }
        for (alias, module) in self.aliases.iter().filter(|(alias, _)| stays(alias)) {
            source.aliases.entry(alias.clone()).or_insert_with(|| module.clone());
        }
    }

    fn keep_modules(&mut self, source: &Source) {
        let files = source.files.iter().filter(|file| !file.module.is_empty());
        self.modules = files.map(|file| (file.module.clone(), Origin::of(source, file))).collect();
        self.aliases = source.aliases.clone();
    }

    /// Adds each function at the line and the column where it was written, so that errors point there.
    fn add_reachable(&self, source: &mut Source, mut pending: Vec<String>, replaced: &BTreeSet<&str>) {
        let (mut seen, mut reached) = (BTreeSet::new(), Vec::new());
        while let Some(name) = pending.pop() {
            let is_kept =
                |definition: &&Rc<Definition>| !definition.names.iter().any(|name| replaced.contains(name.as_str()));
            if let Some(definition) =
                self.functions.get(&name).filter(is_kept).filter(|kept| seen.insert(&kept.names[0]))
            {
                pending.extend(definition.mentions.iter().cloned());
                reached.push(definition);
            }
        }
        reached.sort_by_key(|definition| {
            (&definition.origin.path, Rc::as_ptr(&definition.origin), definition.bytes.start)
        });
        for together in reached.chunk_by(|a, b| Rc::ptr_eq(&a.origin, &b.origin)) {
            let (Origin { path, text }, mut kept, mut at) = (&*together[0].origin, String::new(), 0);
            for Range { start, end } in together.iter().map(|definition| definition.bytes.clone()) {
                let between = &text[at..start];
                kept.extend(between.chars().map(|c| if c == '\n' { c } else { ' ' }));
                if at > 0 && !between.contains('\n') {
                    kept.pop();
                    kept.push('⋄');
                }
                kept += &text[start..end];
                at = end;
            }
            source.add_definitions(path, &kept);
        }
    }

    /// Takes over what an entry has defined and assigned.
    fn keep(&mut self, definitions: Vec<Definition>, image: &Image, variables: &[(String, usize)], succeeded: bool) {
        // SAFETY: the slots are the image's, which has stopped.
        let take = |slot: usize| unsafe { image.globals.add(slot).replace(Value::Unset) };
        self.settings = std::array::from_fn(take);
        let mut values: BTreeMap<&str, Value> =
            variables.iter().map(|(name, slot)| (name.as_str(), take(*slot))).collect();
        for definition in definitions.into_iter().map(Rc::new) {
            // A function whose array operand may not have been evaluated does not replace the old one.
            let is_its_operand =
                |variable: &&str| definition.names.iter().any(|name| variable.starts_with(&kept_operand(name)));
            if !succeeded && values.keys().any(is_its_operand) {
                values.retain(|variable, _| !is_its_operand(variable));
                continue;
            }
            definition.names.iter().for_each(|name| _ = self.erase(name));
            self.functions.extend(definition.names.iter().map(|name| (name.clone(), definition.clone())));
        }
        for (name, value) in values.into_iter().filter(|(_, value)| !matches!(value, Value::Unset)) {
            self.forget_function(name);
            self.variables.insert(name.to_string(), value);
        }
    }
}

/// Those of an entry's namings that the parser has found to be functions.
fn definitions(source: &Source, tree: &Program, namings: Vec<(usize, Naming)>) -> Vec<Definition> {
    let lines = tree.files.iter().chain(tree.definitions.iter().map(|definition| &definition.lines)).flatten();
    let bound = |statement: &Statement| {
        if let Statement::Bind(number) = statement { Some(&tree.bindings[*number].name) } else { None }
    };
    let bound: BTreeMap<usize, &String> = lines
        .flat_map(|line| &line.statements)
        .filter_map(bound)
        .map(|name| (name.span.start as usize, &name.text))
        .collect();
    let origins: Vec<Rc<Origin>> = source.files.iter().map(|file| Rc::new(Origin::of(source, file))).collect();
    let define = |(file, Naming { name, has_header, bytes, mentions, .. }): (usize, Naming)| {
        let inside = bound.range(bytes.clone()).map(|(_, &name)| name.clone());
        let (names, start) =
            (has_header.then_some(name).into_iter().chain(inside).collect(), source.files[file].bytes.start);
        Definition { origin: origins[file].clone(), bytes: bytes.start - start..bytes.end - start, names, mentions }
    };
    namings.into_iter().map(define).filter(|definition| !definition.names.is_empty()).collect()
}

impl Fact {
    pub fn of_value(value: &Value) -> Self {
        let kind = if let Value::Array(array) = value { Some(array.kind()) } else { value.scalar().map(Scalar::kind) };
        kind.map_or(Self::UNSET, |kind| Self::new(Ranks::one(value.rank()), Kinds::one(kind).selected()))
    }
}
