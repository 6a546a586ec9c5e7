//! `carrier test`: programs against the files that hold what they should print. The entry point is [`test`].

mod cases;
mod running;

use super::arguments::Testing;
use super::files::{self, print, replace, write};
use super::lost_fusion::losses;
use super::{Result, Stop};
use carrier::Tier;
use carrier_runtime::formats::decode::decode;
use carrier_runtime::language::error::{BUG_STATUS, ErrorKind};
use carrier_runtime::process::console::{GREEN, PLAIN, RED, has_colour};
use carrier_runtime::system::replace::Contents;
use cases::{Case, Found};
use encoding_rs::WINDOWS_1252;
use running::Runner;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

const MAX_DIFF_LINES: usize = 200;

struct Verdict {
    name: String,
    seconds: f64,
    fault: Option<String>,
    /// It is a new program that has not been blessed, and so no test.
    is_passed_over: bool,
}

/// With LF for every line end. `None` if there is no such file.
fn text(path: &Path) -> io::Result<Option<String>> {
    match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        bytes => decode(&bytes?)
            .map(Some)
            .map_err(|reason| format!("cannot read {}: {reason}, as --bless does with Windows-1252", path.display()))
            .map_err(io::Error::other),
    }
}

/// Release 0.1 read each line of a test's files that was not UTF-8 as Windows-1252. This saves such a file as UTF-8.
fn migrate(path: &Path) -> io::Result<()> {
    let Some(bytes) = fs::read(path).ok().filter(|bytes| decode(bytes).is_err()) else { return Ok(()) };
    let line = |line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from);
    let text: String = bytes.split_inclusive(|&byte| byte == b'\n').map(line).collect();
    write(path, text.as_bytes(), Contents::Text)
}

fn diff(expected: &str, got: &str, extension: &str) -> String {
    let changes = similar::TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(expected, got);
    let all = changes.unified_diff().header(&format!("expected (.{extension})"), "got").to_string();
    let mut lines = all.split_inclusive('\n');
    lines.by_ref().take(MAX_DIFF_LINES).collect::<String>() + if lines.next().is_some() { "…\n" } else { "" }
}

fn paint(report: &str) -> String {
    let line = |line: &str| match line.as_bytes() {
        [b'+', ..] => format!("{GREEN}{line}{PLAIN}\n"),
        [b'-', ..] | [b'F', b'A', b'I', b'L', b' ', ..] => format!("{RED}{line}{PLAIN}\n"),
        _ => format!("{line}\n"),
    };
    report.lines().map(line).collect()
}

/// What is wrong, which is empty if nothing is. A program's first case answers for its regions.
fn judge(case: &Case, is_first: bool, runner: &Runner, options: &Testing) -> io::Result<String> {
    if options.bless {
        ["out", "err", "args", "regions"].iter().try_for_each(|extension| migrate(&case.file(extension)))?;
    }
    let fault = judge_output(case, runner, options)?;
    Ok(if is_first { fault + &judge_regions(&case.program, options)? } else { fault })
}

fn judge_regions(program: &Path, options: &Testing) -> io::Result<String> {
    let (path, tuning) = (program.with_extension("regions"), options.tuning.options());
    let Some(expected) = text(&path)?.filter(|_| tuning.tier == Tier::Streamed) else { return Ok(String::new()) };
    let source = files::read(program).ok();
    let listing = source.as_ref().and_then(|source| carrier::list_regions(source, &tuning).ok());
    let Some((source, listing)) = source.zip(listing) else {
        return Ok("it has a .regions file, but does not compile\n".to_string());
    };
    if options.bless && listing != expected {
        return write(&path, listing.as_bytes(), Contents::Text).map(|()| String::new());
    }
    let losses = match expected.trim() {
        "" => "its .regions file is empty; --bless writes it\n".to_string(),
        _ => losses(&expected, &listing, &source.text),
    };
    Ok(if losses.is_empty() { losses } else { losses + &diff(&expected, &listing, "regions") })
}

/// How much of standard error it takes to name the error that a failed run has ended in: all up to the
/// first word of its message. It is 0 if there is no error, as after `⎕EXIT`.
fn through_its_error(stderr: &str) -> usize {
    use ErrorKind::*;
    let headings =
        [Syntax, Value, Rank, Length, Domain, Index, File, Limit, WsFull, Signal, Bug].map(|kind| format!("{kind}: "));
    // An error has its place under it, unless it came before the program could print anything.
    let place = stderr.rfind("\n  at ").unwrap_or(0);
    let line_starts = stderr[..place].rmatch_indices('\n').map(|(end, _)| end + 1).chain([0]);
    let mut errors = line_starts.filter(|&start| headings.iter().any(|heading| stderr[start..].starts_with(heading)));
    errors.next().and_then(|start| Some(start + stderr[start..].find([' ', ':'])?)).unwrap_or(0)
}

fn judge_output(case: &Case, runner: &Runner, options: &Testing) -> io::Result<String> {
    let (status, stdout, stderr) = runner.run(case)?;
    let (out, err) = (case.file("out"), case.file("err"));
    if status.code().is_none_or(|code| code == i32::from(BUG_STATUS)) {
        return Ok(format!("it ended with {status}\n{stderr}"));
    }
    if case.is_tentative && !status.success() {
        return Ok(format!("it ended with {status}; if that is meant, name the program to bless it\n{stderr}"));
    } else if case.is_tentative && stdout.is_empty() && stderr.is_empty() {
        return Ok("it prints nothing; if that is meant, name the program to bless it\n".to_string());
    } else if !options.bless && !case.has_expectation() {
        return Ok("this input has no .out or .err file; --bless writes them\n".to_string());
    }
    let (mut fault, expected) = (String::new(), text(&out)?.unwrap_or_default());
    if stdout != expected {
        fault += &diff(&expected, &stdout, "out");
    }
    match text(&err)? {
        None if !status.success() => fault += &format!("it ended with {status}\n{stderr}"),
        Some(expected) if !stderr.starts_with(expected.trim_end()) => fault += &diff(&expected, &stderr, "err"),
        Some(expected) if !status.success() && expected.trim_end().len() < through_its_error(&stderr) => {
            fault +=
                &format!("it ended in an error that its .err file does not name\n{}", diff(&expected, &stderr, "err"));
        }
        _ => {}
    }
    if options.bless && !(fault.is_empty() && case.has_expectation()) {
        write(&out, stdout.as_bytes(), Contents::Text)?;
        match status.success() && stderr.is_empty() {
            true if err.exists() => fs::remove_file(err)?,
            true => {}
            false => write(&err, stderr.as_bytes(), Contents::Text)?,
        }
        fault.clear();
    }
    Ok(fault)
}

fn junit(verdicts: &[Verdict], failures: usize) -> String {
    let escape = |text: &str| {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
        text.replace(|c: char| (c < ' ' && c != '\n' && c != '\t') || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
    };
    let case = |Verdict { name, seconds, fault, .. }: &Verdict| {
        let failure = fault.as_ref().map(|fault| format!("<failure>{}</failure>", escape(fault))).unwrap_or_default();
        let name = escape(name);
        format!("  <testcase classname=\"carrier\" name=\"{name}\" time=\"{seconds:.3}\">{failure}</testcase>\n")
    };
    let (count, cases) = (verdicts.len(), verdicts.iter().map(case).collect::<String>());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"carrier\" tests=\"{count}\" failures=\"{failures}\" errors=\"0\">\n{cases}</testsuite>\n"
    )
}

fn judge_program(cases: &[Case], options: &Testing) -> Vec<Verdict> {
    let mut start = Instant::now();
    let runner = Runner::new(cases, options);
    let verdict = |(number, case): (usize, &Case)| {
        let fault = judge(case, number == 0, &runner, options).unwrap_or_else(|error| format!("{error}\n"));
        let seconds = std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
        let is_passed_over = case.is_tentative && !case.has_expectation();
        Verdict { name: case.name(), seconds, fault: Some(fault).filter(|fault| !fault.is_empty()), is_passed_over }
    };
    cases.iter().enumerate().map(verdict).collect()
}

fn judge_all(programs: &[Vec<Case>], options: &Testing) -> Vec<Verdict> {
    let (pending, verdicts) = (Mutex::new(programs.iter().enumerate()), Mutex::new(BTreeMap::new()));
    let work = || {
        for (number, cases) in std::iter::from_fn(|| pending.lock().expect("no worker panics").next()) {
            let own = judge_program(cases, options);
            let mut verdicts = verdicts.lock().expect("no worker panics");
            verdicts.insert(number, own);
            if io::stderr().is_terminal() {
                let progress = format!("{} of {}", verdicts.len(), programs.len());
                let _ =
                    write!(io::stderr(), "\r\x1b[K{}", if verdicts.len() < programs.len() { &progress } else { "" });
            }
        }
    };
    let workers = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..workers).for_each(|_| drop(scope.spawn(work))));
    verdicts.into_inner().expect("no worker panics").into_values().flatten().collect()
}

pub fn test(options: &Testing) -> Result<()> {
    let Found { programs, mut passed_over } = cases::find(options)?;
    let mut verdicts = judge_all(&programs, options);
    let unblessed = verdicts.extract_if(.., |verdict| verdict.is_passed_over);
    passed_over.extend(unblessed.map(|verdict| (verdict.name, verdict.fault.unwrap_or_default())));
    passed_over.sort();
    let notes: String = passed_over.iter().map(|(name, why)| format!("not blessed {name}: {why}")).collect();
    if verdicts.is_empty() {
        let error = "error: no test was found; x.apl is one if x.out, x.err or a folder x.inputs is beside it\n";
        return Err(Stop::Error(notes + error));
    }
    let failure = |verdict: &Verdict| Some(format!("FAIL {}\n{}\n", verdict.name, verdict.fault.as_ref()?));
    let failures: Vec<String> = verdicts.iter().filter_map(failure).collect();
    let shown = if has_colour(&io::stdout()) { paint(&failures.concat()) } else { failures.concat() };
    let printed = print(
        format!("{notes}{shown}{} passed, {} failed\n", verdicts.len() - failures.len(), failures.len()).as_bytes(),
    );
    if let Some(path) = &options.junit {
        replace(path, junit(&verdicts, failures.len()).as_bytes(), Contents::Text)?;
    }
    if failures.is_empty() { printed } else { Err(Stop::Status(1)) }
}
