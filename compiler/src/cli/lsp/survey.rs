//! [`Survey`]: all that the compiler can tell an editor of one program, and the process that makes it.
//!
//! Each version of a text gets a process of its own, which is killed when a newer one comes, and
//! has limits on its time and its memory. So no text can stop the server, or hold it up. The
//! process sends each [`Part`] as soon as it has it.

use super::facts::{self, Fact};
use super::fields::{self, Field};
use super::outline::{GLOBAL, Outline, Role};
use super::repair::{Drafts, MAX_REPAIRS};
use crate::arguments::Tuning;
use carrier::arrays::Graph;
use carrier::flow::{Op, Program};
use carrier::habits::{self, Blame};
use carrier::infer::Inference;
use carrier::passes;
use carrier::regions::Analysed;
use carrier::source::{STANDARD, Span};
use carrier::{Diagnostic, Goal, Source, explain, infer, lower, records, syntax};
use carrier_runtime::language::error::ErrorKind;
use lsp_types::{DiagnosticSeverity, NumberOrString, Position, Range};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

pub const MAX_SECONDS: u64 = 10;
const MAX_MEMORY: u64 = 4 << 30;
const STACK: usize = 1 << 30;

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub path: String,
    /// The texts that the editor holds, by identity.
    pub open: HashMap<String, String>,
}

/// A name that all the files of its module can see.
#[derive(Serialize, Deserialize)]
pub struct Global {
    pub name: String,
    pub role: Role,
    pub range: Range,
    pub description: String,
}

/// A position, and what is shown there.
pub type Hint = (Position, String);

/// Of one file.
#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    pub diagnostics: Vec<lsp_types::Diagnostic>,
    pub facts: Vec<Fact>,
    pub ranks: Vec<Hint>,
    pub globals: Vec<Global>,
    /// The byte of each name that `←` gives to a function, ascending.
    pub functions: Vec<u32>,
    /// Of each record, by the byte at which it ends.
    pub fields: BTreeMap<u32, Vec<Field>>,
    /// What the names of its module start with.
    pub module: String,
    /// The module for each name that `:Import` gives.
    pub imports: BTreeMap<String, String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Survey {
    /// By identity.
    pub files: BTreeMap<String, Findings>,
    /// Of the standard module, which is in no file.
    pub standard: Findings,
    /// What the facts say. Most are said many times.
    pub sayings: Vec<String>,
}

/// In the order in which they come.
#[derive(Serialize, Deserialize)]
pub enum Part {
    /// For each file of the program, by identity.
    Diagnostics(BTreeMap<String, Vec<lsp_types::Diagnostic>>),
    Survey(Box<Survey>),
    /// By identity.
    Unfused(BTreeMap<String, Vec<Hint>>),
}

impl Survey {
    pub fn file(&mut self, identity: &str) -> &mut Findings {
        if !self.files.contains_key(identity) {
            self.files.insert(identity.to_string(), Findings::default());
        }
        self.files.get_mut(identity).expect("it is there")
    }

    fn report(&mut self, drafts: &Drafts, (file, span): (&str, Span), kind: Option<String>, message: &str) {
        let diagnostic = lsp_types::Diagnostic {
            range: drafts.files[file].text.range(span),
            severity: Some(if kind.is_some() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
            code: kind.map(NumberOrString::String),
            source: Some("carrier".to_string()),
            message: message.to_string(),
            ..Default::default()
        };
        let diagnostics = &mut self.file(file).diagnostics;
        diagnostics.insert(diagnostics.partition_point(|old| old.range.start <= diagnostic.range.start), diagnostic);
    }

    fn error(&mut self, drafts: &Drafts, source: &Source, error: &Diagnostic) {
        self.report(drafts, drafts.locate(source, error.span), Some(error.kind.to_string()), &error.facts);
    }

    fn send_diagnostics(&mut self, drafts: &Drafts) -> io::Result<()> {
        let on_disk = drafts.files.keys().filter(|identity| *identity != STANDARD);
        let files = on_disk.map(|identity| (identity.clone(), self.file(identity).diagnostics.clone()));
        send(&Part::Diagnostics(files.collect()))
    }

    fn add_names(&mut self, drafts: &Drafts, source: &Source) {
        for file in &source.files {
            let findings = self.file(drafts.identity(file));
            findings.module.clone_from(&file.module);
            findings.imports = source.imports(file).map(|(name, module)| (name.into(), module.into())).collect();
        }
        for (identity, draft) in &drafts.files {
            let findings = self.file(identity);
            findings.functions.sort_unstable();
            for definition in Outline::new(&draft.text).definitions.into_iter().filter(|own| own.scope == GLOBAL) {
                let (role, range) = (definition.role_in(Some(findings)), draft.text.range(definition.span));
                let help = (identity == STANDARD).then(|| explain::explain(&format!("std.{}", definition.name)));
                let description = help.flatten().unwrap_or_else(|| definition.description(&draft.text));
                findings.globals.push(Global { name: definition.name, role, range, description });
            }
        }
    }

    /// Finds the records before the dots that no field follows yet, whose lines have been left out.
    fn add_awaited_fields(&mut self, Order { path, open }: Order) {
        let mended: HashMap<_, _> =
            open.iter().map(|(identity, text)| (identity.clone(), fields::without_loose_dots(text))).collect();
        if mended != open {
            let mut trial = Survey::default();
            trial.repair(&mut Drafts::new(path, mended));
            for (identity, found) in trial.files {
                let Some(findings) = self.files.get_mut(&identity) else { continue };
                found.fields.into_iter().for_each(|(end, fields)| _ = findings.fields.entry(end).or_insert(fields));
            }
        }
    }

    fn send(mut self, drafts: &Drafts, source: &Source, order: Order) -> io::Result<()> {
        self.add_names(drafts, source);
        if drafts.is_repaired() {
            self.add_awaited_fields(order);
        }
        self.standard = self.files.remove(STANDARD).unwrap_or_default();
        send(&Part::Survey(Box::new(self)))
    }

    /// Reports errors and leaves their lines out, until the rest compiles or nothing more can be done.
    fn repair(&mut self, drafts: &mut Drafts) -> (Source, Option<Compiled>) {
        let mut source = drafts.source();
        for round in 0..=MAX_REPAIRS {
            let error = match self.compile(drafts, &source) {
                // Half of the repairs are kept for true errors.
                Ok(compiled) => match compiled.dead_end(drafts, &source).filter(|_| round < MAX_REPAIRS / 2) {
                    Some(error) => error,
                    None => return (source, Some(compiled)),
                },
                Err(error) => error,
            };
            let outcome = drafts.repair(&source, &error);
            if outcome != Some(false) {
                self.error(drafts, &source, &error);
            }
            if outcome.is_none() {
                break;
            }
            source = drafts.source();
        }
        (source, None)
    }

    /// The fields are noted even if one is misspelled, as it is while it is being typed.
    fn compile(&mut self, drafts: &Drafts, source: &Source) -> Result<Compiled, Diagnostic> {
        let (tree, goal) = (syntax::parse(source)?, &Goal::Executable);
        let (program, inference) = infer::settle(&tree, source, goal)?;
        if !program.has_records {
            return Ok(Compiled { tree, graph: Graph::new(program, inference, goal), unsplit: None });
        }
        fields::add(self, drafts, Analysed { source, program: &program, inference: &inference });
        let (split, facts) = records::settle(&tree, source, goal)?;
        Ok(Compiled { tree, graph: Graph::new(split, facts, goal), unsplit: Some((program, inference)) })
    }
}

struct Compiled {
    tree: syntax::ast::Program,
    graph: Graph<'static>,
    /// A program that has records, as it was before they were split into their fields.
    unsplit: Option<(Program, Inference)>,
}

impl Compiled {
    /// Where there are records, inference ends at a name with no value. That use is left out, so that what follows
    /// gets its facts, if it is sure to fail or a line that is left out would have given the value.
    fn dead_end(&self, drafts: &Drafts, source: &Source) -> Option<Diagnostic> {
        let (program, inference) = self.unsplit.as_ref()?;
        let certain = inference.certain_error(program).map(|error| error.span);
        let stop = inference.reachable.iter().map(|&id| &inference.instances[id]).find_map(|instance| {
            let (routine, body) = (&program.routines[instance.routine], &instance.body);
            let cut_short = routine.blocks.iter().zip(&body.reached).filter(|(_, reached)| **reached == (true, false));
            let lasts = cut_short.filter_map(|(block, _)| block.nodes.clone().rfind(|&id| body.facts[id].is_some()));
            let mut loads = lasts.map(|id| &routine.nodes[id]).filter(|node| matches!(node.op, Op::Load(_)));
            loads.find(|load| Some(load.span) == certain || drafts.is_in_doubt(source, load.span))
        })?;
        Some(Diagnostic::new(ErrorKind::Value, stop.span, format!("{} has no value", source.quote(stop.span))))
    }
}

/// The body of the process: an [`Order`] in, and each [`Part`] out on a line.
pub fn serve() -> io::Result<()> {
    for (resource, most) in [(libc::RLIMIT_CPU, MAX_SECONDS), (libc::RLIMIT_DATA, MAX_MEMORY), (libc::RLIMIT_CORE, 0)] {
        // SAFETY: the call only reads the record. It fails only where a limit is lower already.
        unsafe { libc::setrlimit(resource, &libc::rlimit { rlim_cur: most, rlim_max: most }) };
    }
    // A second arena would grow a page at a time, with a call of the system for each.
    #[cfg(target_env = "gnu")]
    // SAFETY: no other thread has started.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
    let order: Order = serde_json::from_str(&io::read_to_string(io::stdin())?)?;
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(|| survey(order))?;
    thread.join().map_err(|_| io::Error::other("a pass panicked"))?
}

fn send(part: &Part) -> io::Result<()> {
    io::stdout().write_all(&[serde_json::to_vec(part)?, vec![b'\n']].concat())
}

fn survey(order: Order) -> io::Result<()> {
    let (mut survey, mut drafts) = (Survey::default(), Drafts::new(order.path.clone(), order.open.clone()));
    let (source, compiled) = survey.repair(&mut drafts);
    let (drafts, source) = (&drafts, &source);
    let Some(Compiled { tree, mut graph, unsplit }) = compiled else {
        survey.send_diagnostics(drafts)?;
        return survey.send(drafts, source, order);
    };
    let (program, inference) = (graph.program(), graph.inference());
    let habits = habits::find(&tree, program, inference, source);
    for habit in habits.iter().filter(|habit| !habit.is_silenced(source) && !drafts.is_in_doubt(source, habit.span)) {
        survey.report(drafts, drafts.locate(source, habit.span), None, &habit.advice);
    }
    if let Some(error) = inference.certain_error(program).filter(|error| !drafts.is_in_doubt(source, error.span)) {
        survey.error(drafts, source, &Blame::new(program, inference, source, &habits).explain(error));
    }
    survey.send_diagnostics(drafts)?;

    for binding in &tree.bindings {
        let (file, span) = drafts.locate(source, binding.name.span);
        survey.file(file).functions.push(span.start);
    }
    let (program, inference) = unsplit.as_ref().map_or((program, inference), |(program, facts)| (program, facts));
    facts::add(&mut survey, drafts, &tree, Analysed { source, program, inference });
    survey.send(drafts, source, order)?;

    passes::run(&mut graph, &passes::PASSES, false).map_err(io::Error::other)?;
    let analysed = Analysed { source, program: graph.program(), inference: graph.inference() };
    let (_, report) = lower::lower(analysed, &Blame::default(), &Tuning::default().options());
    send(&Part::Unfused(facts::unfused(drafts, source, report.unfused(analysed))))
}
