//! `carrier test`: programs against the files that hold what they should print. The entry point is [`test`].

use super::arguments::Testing;
use super::files::{self, cannot, print, replace, write};
use super::lost_fusion::losses;
use super::{Result, Stop};
use carrier::Tier;
use carrier_runtime::formats::decode::decode;
use carrier_runtime::language::error::{BUG_STATUS, ErrorKind};
use carrier_runtime::process::console::{GREEN, PLAIN, RED, has_colour};
use carrier_runtime::system::replace::Contents;
use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// A program that prints more has surely gone astray, and would fill the disk.
const MAX_OUTPUT: u64 = 256 << 20;
const MAX_DIFF_LINES: usize = 200;

struct Verdict {
    program: PathBuf,
    seconds: f64,
    fault: Option<String>,
}

fn has_expectation(program: &Path) -> bool {
    ["out", "err"].iter().any(|extension| program.with_extension(extension).exists())
}

/// Hidden entries, and links to folders, are passed over.
fn find(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let (path, kind) = entry.and_then(|entry| Ok((entry.path(), entry.file_type()?)))?;
        if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            continue;
        } else if kind.is_dir() {
            find(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension == "apl") && has_expectation(&path) {
            found.push(path);
        }
    }
    Ok(())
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

/// The status, standard output and standard error. It runs in its own folder, so that paths do not depend on ours.
fn run(program: &Path, options: &Testing) -> io::Result<(ExitStatus, String, String)> {
    let arguments = shlex::split(&text(&program.with_extension("args"))?.unwrap_or_default());
    let arguments = arguments.ok_or_else(|| io::Error::other("its .args file leaves a quote open"))?;
    let (input, outputs) =
        (program.with_extension("in"), [tempfile::NamedTempFile::new()?, tempfile::NamedTempFile::new()?]);
    let mut child = Command::new(std::env::current_exe()?)
        .args(["run", "--no-warnings"])
        .args(options.tuning.flags())
        .arg("--")
        .args(program.file_name())
        .args(arguments)
        .current_dir(Path::new(".").join(program).with_file_name(""))
        .stdin(if input.exists() { File::open(input)?.into() } else { Stdio::null() })
        .stdout(outputs[0].reopen()?)
        .stderr(outputs[1].reopen()?)
        .spawn()?;
    let start = Instant::now();
    loop {
        if let Some(status) = child.try_wait()? {
            let [stdout, stderr] = outputs.each_ref().map(|output| text(output.path()));
            return Ok((status, stdout?.unwrap_or_default(), stderr?.unwrap_or_default()));
        }
        let is_endless =
            outputs.iter().any(|output| output.as_file().metadata().is_ok_and(|file| file.len() > MAX_OUTPUT));
        if is_endless || start.elapsed().as_secs_f64() > options.timeout {
            child.kill().and_then(|()| child.wait())?;
            let limit = if is_endless {
                format!("{} MB of output", MAX_OUTPUT >> 20)
            } else {
                format!("{} s", options.timeout)
            };
            return Err(io::Error::other(format!("it was stopped at the limit of {limit}")));
        }
        std::thread::sleep(Duration::from_millis(3));
    }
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

/// What is wrong, which is empty if nothing is.
fn judge(program: &Path, options: &Testing) -> io::Result<String> {
    if options.bless {
        ["out", "err", "args", "regions"]
            .iter()
            .try_for_each(|extension| migrate(&program.with_extension(extension)))?;
    }
    Ok(judge_output(program, options)? + &judge_regions(program, options)?)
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

fn judge_output(program: &Path, options: &Testing) -> io::Result<String> {
    let (status, stdout, stderr) = run(program, options)?;
    let (out, err) = (program.with_extension("out"), program.with_extension("err"));
    if status.code().is_none_or(|code| code == i32::from(BUG_STATUS)) {
        return Ok(format!("it ended with {status}\n{stderr}"));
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
    if options.bless && !(fault.is_empty() && has_expectation(program)) {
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
    let case = |Verdict { program, seconds, fault }: &Verdict| {
        let failure = fault.as_ref().map(|fault| format!("<failure>{}</failure>", escape(fault))).unwrap_or_default();
        let name = escape(&program.to_string_lossy());
        format!("  <testcase classname=\"carrier\" name=\"{name}\" time=\"{seconds:.3}\">{failure}</testcase>\n")
    };
    let (count, cases) = (verdicts.len(), verdicts.iter().map(case).collect::<String>());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"carrier\" tests=\"{count}\" failures=\"{failures}\" errors=\"0\">\n{cases}</testsuite>\n"
    )
}

fn judge_all(programs: &[PathBuf], options: &Testing) -> Vec<Verdict> {
    let (pending, verdicts) = (Mutex::new(programs.iter()), Mutex::new(Vec::new()));
    let work = || {
        for program in std::iter::from_fn(|| pending.lock().expect("no worker panics").next().cloned()) {
            let start = Instant::now();
            let fault = Some(judge(&program, options).unwrap_or_else(|error| format!("{error}\n")))
                .filter(|fault| !fault.is_empty());
            let mut verdicts = verdicts.lock().expect("no worker panics");
            verdicts.push(Verdict { program, seconds: start.elapsed().as_secs_f64(), fault });
            if io::stderr().is_terminal() {
                let progress = format!("{} of {}", verdicts.len(), programs.len());
                let _ =
                    write!(io::stderr(), "\r\x1b[K{}", if verdicts.len() < programs.len() { &progress } else { "" });
            }
        }
    };
    let workers = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..workers).for_each(|_| drop(scope.spawn(work))));
    let mut verdicts = verdicts.into_inner().expect("no worker panics");
    verdicts.sort_by(|a, b| a.program.cmp(&b.program));
    verdicts
}

pub fn test(options: &Testing) -> Result<()> {
    let mut programs = Vec::new();
    for path in &options.paths {
        match fs::metadata(path).map_err(|error| cannot("read", path, &error))?.is_dir() {
            true => find(path, &mut programs).map_err(|error| cannot("read", path, &error))?,
            false if path.extension().is_none_or(|extension| extension != "apl") => {}
            false => programs.extend((options.bless || has_expectation(path)).then(|| path.clone())),
        }
    }
    programs.retain(|program| program.to_string_lossy().contains(options.filter.as_deref().unwrap_or_default()));
    programs.sort();
    programs.dedup();
    if programs.is_empty() {
        return Err(Stop::Error("error: no test was found; x.apl is one if x.out or x.err is beside it\n".to_string()));
    }
    let verdicts = judge_all(&programs, options);
    let failure =
        |verdict: &Verdict| Some(format!("FAIL {}\n{}\n", verdict.program.display(), verdict.fault.as_ref()?));
    let failures: Vec<String> = verdicts.iter().filter_map(failure).collect();
    let shown = if has_colour(&io::stdout()) { paint(&failures.concat()) } else { failures.concat() };
    let printed =
        print(format!("{shown}{} passed, {} failed\n", verdicts.len() - failures.len(), failures.len()).as_bytes());
    if let Some(path) = &options.junit {
        replace(path, junit(&verdicts, failures.len()).as_bytes(), Contents::Text)?;
    }
    if failures.is_empty() { printed } else { Err(Stop::Status(1)) }
}
