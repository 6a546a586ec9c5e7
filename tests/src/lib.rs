//! What the end-to-end tests share: building a program, running it, and reading case files.

pub mod cases;
pub mod random;

use carrier::{Failure, Options, Source, Stage, Tier};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use tempfile::TempDir;

/// The path that diagnostics name.
const PATH: &str = "test.apl";

/// A path within the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The files of a folder that have an extension, in order. There are some.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir(repository(folder)).expect("the folder exists").map(|entry| entry.expect("an entry").path());
    let mut paths: Vec<PathBuf> = entries.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths.sort();
    paths
}

/// What a stage gives, with every verifier on, or the diagnostic.
pub fn compile(program: &str, stage: Stage, tier: Tier) -> Result<Vec<u8>, String> {
    let source = Source::new(PATH, program);
    carrier::compile(&source, stage, &Options { tier, verify: true, ..Options::default() }).map_err(|failure| {
        match failure {
            Failure::Program(diagnostic) => diagnostic.render(&source),
            Failure::Bug(what) => panic!("{what}\nin this program:\n{program}"),
        }
    })
}

pub fn emit(program: &str, stage: Stage) -> String {
    String::from_utf8(compile(program, stage, Tier::Streamed).expect("the program compiles"))
        .expect("a listing is text")
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    /// Without the statistics.
    pub stderr: String,
    pub collections: u64,
    /// Past any bound, if the program did not compile.
    pub peak_heap: u64,
    pub give_ups: u64,
    pub regions_that_gave_up: u64,
    pub threaded_jobs: u64,
    pub dense_regions: u64,
}

impl Outcome {
    /// All that a user sees.
    pub fn visible(&self) -> (i32, &str, &str) {
        (self.status, &self.stdout, &self.stderr)
    }
}

/// An executable, or the diagnostic that stands in its place.
pub struct Built {
    folder: Result<TempDir, String>,
    program: String,
}

pub fn build(program: &str, tier: Tier) -> Built {
    let folder = compile(program, Stage::Obj, tier).map(|object| {
        let folder = TempDir::new().expect("a temporary folder");
        carrier::link::link_quickly(&object, folder.path(), &folder.path().join("program"), Default::default())
            .expect("the program links");
        folder
    });
    Built { folder, program: program.into() }
}

impl Built {
    pub fn run(&self) -> Outcome {
        self.run_with(&[], &[], b"")
    }

    /// For a program that has compiled.
    pub fn command(&self) -> Command {
        let folder = self.folder.as_ref().expect("the program compiles").path();
        let mut command = Command::new(folder.join("program"));
        command.current_dir(folder);
        command
    }

    /// Panics if the run gives no statistics, as after a crash: a missing figure must not pass for a small one.
    pub fn run_with(&self, environment: &[(&str, &str)], arguments: &[&str], input: &[u8]) -> Outcome {
        if let Err(diagnostic) = &self.folder {
            return Outcome { status: 1, stderr: diagnostic.clone(), peak_heap: u64::MAX, ..Outcome::default() };
        }
        let mut command = self.command();
        command.args(arguments).env("CARRIER_STATS", "1").envs(environment.iter().copied());
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .expect("the program starts");
        let mut stdin = child.stdin.take().expect("a pipe");
        let output = std::thread::scope(|scope| {
            // A program need not read its input.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().expect("the program ends")
        });
        let stderr = String::from_utf8(output.stderr).expect("standard error is UTF-8");
        let (before, statistics) = stderr.split_at(stderr.rfind("collections: ").unwrap_or(stderr.len()));
        let figure = |name: &str| {
            statistics
                .lines()
                .find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
                .unwrap_or_else(|| {
                    panic!("no {name:?} after {}\n{stderr}\nin this program:\n{}", output.status, self.program)
                })
        };
        Outcome {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8(output.stdout).expect("standard output is UTF-8"),
            stderr: before.to_string(),
            collections: figure("collections:"),
            peak_heap: figure("peak heap:"),
            threaded_jobs: figure("threaded jobs: "),
            dense_regions: figure("dense regions:"),
            give_ups: figure("give-ups:"),
            regions_that_gave_up: figure("regions that gave up:"),
        }
    }
}

/// Runs a program that must succeed, in the default tier.
pub fn run(program: &str) -> Outcome {
    let outcome = build(program, Tier::Streamed).run();
    assert_eq!(outcome.status, 0, "{}\nin this program:\n{program}", outcome.stderr);
    outcome
}

/// Checks the items on all cores, and fails with every fault that is found.
pub fn check_all<T: Sync>(items: &[T], check: impl Fn(&T) -> Result<(), String> + Sync) {
    assert!(!items.is_empty());
    let next = AtomicUsize::new(0);
    let work = || {
        std::iter::from_fn(|| items.get(next.fetch_add(1, Ordering::Relaxed)))
            .filter_map(|item| check(item).err())
            .collect::<Vec<_>>()
    };
    let faults: Vec<String> = std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..std::thread::available_parallelism().map_or(1, usize::from)).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("a check does not panic")).collect()
    });
    assert!(faults.is_empty(), "{}\n\n{} of {} failed", faults.join("\n\n"), faults.len(), items.len());
}

/// One member of a gzip file.
pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).and_then(|()| packer.finish()).expect("memory takes it")
}
