//! [`Editor`]: reading entries at a terminal, with history and completion.

use super::{HELP, is_unfinished};
use crate::{Result, Stop};
use carrier::explain;
use carrier::syntax::spelling::{self, respell};
use carrier::workspace::Workspace;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context};
use std::fs::DirBuilder;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

/// APL's own: results stand out to the left of it.
const PROMPT: &str = "      ";
const HISTORY: usize = 1000;

#[derive(Default)]
struct Helper {
    /// Those of the workspace.
    names: Vec<String>,
}

fn pair(display: String) -> Pair {
    Pair { replacement: display.clone(), display }
}

/// One glyph if the name is settled, and else the names that it may become.
fn glyphs(typed: &str) -> Vec<Pair> {
    let fitting: Vec<(char, &str)> = spelling::names().filter(|(_, name)| name.starts_with(typed)).collect();
    match fitting.iter().find(|(_, name)| *name == typed || fitting.len() == 1) {
        Some((glyph, _)) => vec![pair(glyph.to_string())],
        None => fitting
            .iter()
            .map(|(glyph, name)| Pair { display: format!("{glyph} {name}"), replacement: format!("`{name}") })
            .collect(),
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.trim_start().starts_with(")load ") {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let before = line[..at].trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_∆⍙".contains(c));
        let (word, mark) = (&line[before.len()..at], before.chars().next_back().unwrap_or(' '));
        let from_mark = before.len().saturating_sub(mark.len_utf8());
        let starting = |start: String, all: &mut dyn Iterator<Item = &str>| {
            let mut fitting: Vec<&str> = all.filter(|name| name.starts_with(&start)).collect();
            fitting.sort_unstable();
            fitting.dedup();
            fitting.into_iter().map(|name| pair(name.to_string())).collect()
        };
        let mut known = explain::entries().map(|entry| entry.glyph);
        Ok(match mark {
            '`' if !word.starts_with(|c: char| c.is_ascii_uppercase()) => (from_mark, glyphs(word)),
            '`' | '⎕' => (from_mark, starting(format!("⎕{word}"), &mut known)),
            ')' if before.trim_start() == ")" => {
                (from_mark, starting(format!("){word}"), &mut HELP.lines().filter_map(|line| line.split(' ').next())))
            }
            _ => (before.len(), starting(word.to_string(), &mut self.names.iter().map(String::as_str))),
        })
    }
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if is_unfinished(context.input()) { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Helper {}
impl rustyline::Helper for Helper {}

pub struct Editor {
    inner: rustyline::Editor<Helper, FileHistory>,
    /// Without one that can be written, the history lasts for the session.
    history: Option<PathBuf>,
}

fn history_file() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = variable("XDG_STATE_HOME").or_else(|| Some(variable("HOME")?.join(".local/state")))?.join("carrier");
    DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok().map(|()| folder.join("history"))
}

fn broken(error: ReadlineError) -> Stop {
    Stop::Error(format!("error: cannot use the terminal: {error}\n"))
}

impl Editor {
    pub fn new() -> Result<Self> {
        let config =
            Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY).map_err(broken)?;
        let (mut inner, history) = (rustyline::Editor::with_config(config.build()).map_err(broken)?, history_file());
        history.iter().for_each(|path| _ = inner.load_history(path));
        Ok(Self { inner, history })
    }

    /// `None` at the end of the input.
    pub fn read(&mut self, workspace: &Workspace) -> Result<Option<String>> {
        let names = workspace.variables().map(|(name, _)| name).chain(workspace.functions().map(|(name, _)| name));
        self.inner.set_helper(Some(Helper { names: names.map(String::from).collect() }));
        match self.inner.readline(PROMPT) {
            Ok(typed) => {
                let entry = if super::is_command(&typed) { typed } else { respell(&typed, false) };
                let _ = self.inner.add_history_entry(&entry);
                self.history.iter().for_each(|path| _ = self.inner.append_history(path));
                Ok(Some(entry))
            }
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                Stop::Usage("the terminal sent text that is not UTF-8".to_string()).report();
                Ok(Some(String::new()))
            }
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(broken(error)),
        }
    }
}
