//! [`Workspace`]: the values and functions of the REPL, and the running of one entry.
//!
//! An entry is compiled as a whole program, with the text of each function that it can reach and
//! with the ranks and kinds that the variables have now. So it runs as fast as it would in a file,
//! and a function that is redefined takes effect in all its callers.

use crate::fact::{Fact, Kinds, Ranks};
use crate::goal::{Goal, Known};
use crate::options::Options;
use crate::pipeline::{self, Failure};
use crate::source::Source;
use crate::syntax::ast::{Program, Statement};
use crate::syntax::outline::{Naming, outline};
use crate::syntax::{self, is_kept_operand, kept_operand};
use carrier_runtime::abi::{Floor, Image};
use carrier_runtime::array::Value;
use carrier_runtime::language::error::Error;
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::Setting;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

/// An entry, or a file that one has included.
struct Origin {
    path: String,
    text: String,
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
}

/// An error in the run, and its message.
pub type Outcome = Result<(), (Error, String)>;

impl Workspace {
    pub fn variables(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.variables.iter().filter(|(name, _)| !is_kept_operand(name)).map(|(name, value)| (name.as_str(), value))
    }

    /// With the text of each.
    pub fn functions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.functions
            .iter()
            .map(|(name, definition)| (name.as_str(), &definition.origin.text[definition.bytes.clone()]))
    }

    /// Says whether the name had a meaning.
    pub fn erase(&mut self, name: &str) -> bool {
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
        for (number, file) in source.files.iter().enumerate() {
            let outline = outline(&source.text[..file.bytes.end], file.bytes.start);
            namings.extend(outline.namings.into_iter().map(|naming| (number, naming)));
            mentions.extend(outline.mentions);
        }
        let replaced = namings.iter().filter(|(_, naming)| !naming.uses_itself).map(|(_, naming)| naming.name.as_str());
        self.add_reachable(source, mentions, &replaced.collect());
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
        self.keep(definitions, image, &loaded.variables, outcome.is_ok());
        Ok(outcome.map_err(|error| (error.clone(), image.describe(&error))))
    }

    fn known(&self) -> Known {
        let is_changed =
            |setting: &Setting| self.settings[*setting as usize].scalar().is_some_and(|now| now != setting.default());
        Known {
            variables: self.variables.iter().map(|(name, value)| (name.clone(), Fact::of_value(value))).collect(),
            settings: Setting::ALL.into_iter().filter(is_changed).collect(),
        }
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
    let origin = |file: &crate::source::File| {
        Rc::new(Origin { path: file.path.clone(), text: source.text[file.bytes.clone()].into() })
    };
    let origins: Vec<Rc<Origin>> = source.files.iter().map(origin).collect();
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
