//! [`Survey`]: all that the compiler can tell an editor of one program, and the process that makes it.
//!
//! Each version of a text gets a process of its own, which is killed when a newer one comes, and
//! has limits on its time and its memory. So no text can stop the server, or hold it up. The
//! process sends each [`Part`] as soon as it has it.

use super::facts::{self, Fact};
use super::outline::{GLOBAL, Outline, Role};
use super::repair::{Drafts, MAX_REPAIRS};
use crate::arguments::Tuning;
use carrier::arrays::Graph;
use carrier::habits::{self, Blame};
use carrier::passes;
use carrier::regions::Analysed;
use carrier::source::{STANDARD, Span};
use carrier::{Diagnostic, Goal, Source, lower, records, syntax};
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

/// A name that all the files can see.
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
}

#[derive(Default, Serialize, Deserialize)]
pub struct Survey {
    /// By identity.
    pub files: BTreeMap<String, Findings>,
    /// What the facts say. Most are said many times.
    pub sayings: Vec<String>,
}

/// In the order in which they come.
#[derive(Serialize, Deserialize)]
pub enum Part {
    /// For each file of the program, by identity.
    Diagnostics(BTreeMap<String, Vec<lsp_types::Diagnostic>>),
    Survey(Survey),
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

    fn add_globals(&mut self, drafts: &Drafts) {
        for (identity, draft) in drafts.files.iter().filter(|(identity, _)| *identity != STANDARD) {
            let findings = self.file(identity);
            findings.functions.sort_unstable();
            for definition in Outline::new(&draft.text).definitions.into_iter().filter(|own| own.scope == GLOBAL) {
                let (role, range) = (definition.role_in(Some(findings)), draft.text.range(definition.span));
                let description = definition.description(&draft.text);
                findings.globals.push(Global { name: definition.name, role, range, description });
            }
        }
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
    let Order { path, open } = serde_json::from_str(&io::read_to_string(io::stdin())?)?;
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(|| survey(Drafts::new(path, open)))?;
    thread.join().map_err(|_| io::Error::other("a pass panicked"))?
}

fn send(part: &Part) -> io::Result<()> {
    io::stdout().write_all(&[serde_json::to_vec(part)?, vec![b'\n']].concat())
}

fn survey(mut drafts: Drafts) -> io::Result<()> {
    let mut survey = Survey::default();
    for _ in 0..=MAX_REPAIRS {
        let source = drafts.source();
        let settled =
            syntax::parse(&source).and_then(|tree| Ok((records::settle(&tree, &source, &Goal::Executable)?, tree)));
        let error = match settled {
            Ok(((program, inference), tree)) => {
                return finish(survey, &drafts, &tree, &source, Graph::new(program, inference, &Goal::Executable));
            }
            Err(error) => error,
        };
        let outcome = drafts.repair(&source, &error);
        if outcome != Some(false) {
            survey.error(&drafts, &source, &error);
        }
        if outcome.is_none() {
            break;
        }
    }
    survey.send_diagnostics(&drafts)?;
    survey.add_globals(&drafts);
    send(&Part::Survey(survey))
}

fn finish(
    mut survey: Survey,
    drafts: &Drafts,
    tree: &syntax::ast::Program,
    source: &Source,
    mut graph: Graph,
) -> io::Result<()> {
    let (program, inference) = (graph.program(), graph.inference());
    let habits = habits::find(program, inference, source);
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
    facts::add(&mut survey, drafts, tree, Analysed { source, program, inference });
    survey.add_globals(drafts);
    survey.files.remove(STANDARD);
    send(&Part::Survey(survey))?;

    passes::run(&mut graph, &passes::PASSES, false).map_err(io::Error::other)?;
    let analysed = Analysed { source, program: graph.program(), inference: graph.inference() };
    let (_, report) = lower::lower(analysed, &Blame::default(), &Tuning::default().options());
    send(&Part::Unfused(facts::unfused(drafts, source, report.unfused(analysed))))
}
