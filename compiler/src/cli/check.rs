//! `carrier check`: the errors and the warnings of programs, without a run. The entry point is [`check`].

use super::arguments::{Checking, Tuning};
use super::files::{print, read};
use super::lsp::{Drafts, MAX_REPAIRS};
use super::{Result, Stop};
use carrier::{Diagnostic, Failure, Source, Stage};
use carrier_runtime::language::error::ErrorKind;
use carrier_runtime::process::console::complain;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

/// An error, in both of its forms.
struct Finding {
    text: String,
    record: Value,
}

/// The status is the worst of any file's.
pub fn check(options: &Checking) -> Result<()> {
    let (mut records, mut status) = (None, 0);
    for file in &options.files {
        status = check_file(file, options, &mut records).map_or_else(Stop::report, |()| 0).max(status);
    }
    records.map_or(Ok(()), |records| print(format!("{}\n", Value::Array(records)).as_bytes()))?;
    if status == 0 { Ok(()) } else { Err(Stop::Status(status)) }
}

/// With `--json`, what it finds goes to `records`.
fn check_file(file: &Path, options: &Checking, records: &mut Option<Vec<Value>>) -> Result<()> {
    let (source, stage) = (read(file)?, if options.json { Stage::CheckJson } else { Stage::Check });
    let has_warnings = match carrier::compile(&source, stage, &Tuning::default().options()) {
        Ok(warnings) if options.json => {
            let warnings: Vec<Value> = serde_json::from_slice(&warnings).expect("the stage gives an array");
            records.get_or_insert_default().extend_from_slice(&warnings);
            !warnings.is_empty()
        }
        Ok(warnings) => {
            complain(&String::from_utf8_lossy(&warnings));
            !warnings.is_empty()
        }
        Err(Failure::Program(first)) => {
            for Finding { text, record } in errors(&source, &first) {
                if options.json { records.get_or_insert_default().push(record) } else { complain(&text) }
            }
            return Err(Stop::Status(1));
        }
        Err(failure) => return Err(Stop::of(failure, &source)),
    };
    if has_warnings && options.deny_warnings { Err(Stop::Status(1)) } else { Ok(()) }
}

/// The compiler's first error, and the syntax errors that remain as each one's line is left out. They
/// are by file and by line.
fn errors(source: &Source, first: &Diagnostic) -> impl Iterator<Item = Finding> {
    let mut found = BTreeMap::new();
    let mut note = |source: &Source, error: &Diagnostic| {
        let place = (source.file(error.span).path.clone(), source.line(error.span));
        found.entry(place).or_insert_with(|| Finding { text: error.render(source), record: error.as_json(source) });
    };
    note(source, first);
    let mut drafts = Drafts::of(source);
    for _ in 0..if first.kind == ErrorKind::Syntax { MAX_REPAIRS } else { 0 } {
        let rest = drafts.source();
        let Err(Failure::Program(error)) = carrier::compile(&rest, Stage::Flow, &Tuning::default().options()) else {
            break;
        };
        let is_reported = drafts.repair(&rest, &error);
        if is_reported != Some(false) {
            note(&rest, &error);
        }
        if is_reported.is_none() {
            break;
        }
    }
    found.into_values()
}
