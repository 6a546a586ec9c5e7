//! The command line.

use carrier::passes::PASSES;
use carrier::{Options, Stage, Tier};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use std::ffi::OsString;
use std::path::PathBuf;
use target_lexicon::Triple;

const EXAMPLES: &str = "\
Examples:
  carrier                              the REPL
  carrier run -e '+/⍳100'
  carrier words.apl book.txt           the same as `carrier run`, so that #! works
  carrier build words.apl -o words
  carrier test samples
  carrier emit blocks words.apl
  carrier explain rho

Exit status: 0; 1 for an error in the program; 2 for wrong usage.";

macro_rules! examples {
    ($($line:literal),*) => { concat!("Examples:", $("\n  carrier ", $line),*) };
}

/// Compiles carrier APL to native executables
#[derive(Parser)]
#[command(name = "carrier", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it
    #[command(override_usage = "carrier run [OPTIONS] FILE [ARG]...\n       carrier run [OPTIONS] -e CODE [ARG]...")]
    #[command(after_help = examples!("run words.apl book.txt", "run --profile words.apl book.txt", "run -e '+/⍳100'"))]
    Run(Running),
    /// Compile a program to an executable or a library
    #[command(after_help = examples!("build words.apl -o words", "build --static words.apl -o words", "build --lib rows.apl -o out"))]
    Build(Building),
    /// Try things out, one entry at a time; this is what `carrier` alone does
    #[command(after_help = "At the prompt, )help lists the commands. With piped input, only results are printed.")]
    Repl {
        #[command(flatten)]
        tuning: Tuning,
    },
    /// Report the errors that can be found without running a program
    #[command(after_help = examples!("check words.apl", "check --deny-warnings *.apl", "check --json - < words.apl"))]
    Check(Checking),
    /// Show the fields of files of data, and a ⎕LOAD line that reads them
    #[command(after_help = examples!("describe orders.csv.gz", "describe sales/ events.parquet"))]
    Describe {
        /// CSV, JSON, JSON Lines or Parquet, or a folder of them; - is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = "An editor starts this itself. It shows errors, warnings and ranks as you type.")]
    Lsp {
        /// What some editors add; there is no other channel
        #[arg(long, hide = true)]
        stdio: bool,
        /// Be the process that analyses one text for the server
        #[arg(long, hide = true)]
        survey: bool,
    },
    /// Run each x.apl that has an x.out, an x.err or a folder x.inputs, and compare what it prints
    #[command(after_help = examples!("test --bless new.apl", "test tests --junit report.xml"))]
    Test(Testing),
    /// Rewrite the ASCII spelling of programs to glyphs, in place
    #[command(after_help = examples!("fmt words.apl", "fmt --check *.apl"))]
    Fmt {
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// Rewrite glyphs to the ASCII spelling
        #[arg(long)]
        ascii: bool,
        /// Change nothing, and fail if a file would change
        #[arg(long)]
        check: bool,
    },
    /// Print a program as one stage of the compiler sees it
    #[command(after_help = examples!("emit blocks words.apl", "emit loops --line 3 words.apl", "emit asm --target aarch64 words.apl"))]
    Emit(Emitting),
    /// Show the ranks of a glyph and an example, a topic, or what an error means
    #[command(after_help = examples!("explain ⍴", "explain rho", "explain datum rank", "explain LENGTH ERROR"))]
    Explain {
        /// A glyph, one of its names, or an error; with none, a list of all
        #[arg(allow_hyphen_values = true)]
        topic: Vec<String>,
    },
    /// Print the completions for a shell
    #[command(after_help = examples!("completions bash > ~/.local/share/bash-completion/completions/carrier"))]
    Completions { shell: Shell },
}

#[derive(Args)]
pub struct Running {
    #[command(flatten)]
    pub tuning: Tuning,
    /// Run this code, not a file
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
    pub code: Option<String>,
    /// At the end, print the time and the allocation of each line to standard error, the costliest first
    #[arg(long)]
    pub profile: bool,
    /// Keep the functions' names and add line tables, for gdb
    #[arg(short = 'g')]
    pub symbols: bool,
    /// For `carrier test`, which compares standard error
    #[arg(long, hide = true)]
    pub no_warnings: bool,
    /// For `carrier test`, which runs it on several inputs
    #[arg(long, hide = true)]
    pub print_executable: bool,
    /// The program, and then the arguments for its ⎕ARG
    #[arg(value_name = "FILE [ARG]", value_hint = clap::ValueHint::FilePath)]
    #[arg(trailing_var_arg = true, required_unless_present = "code")]
    pub words: Vec<OsString>,
}

#[derive(Args)]
pub struct Building {
    #[command(flatten)]
    pub tuning: Tuning,
    pub file: PathBuf,
    /// Where the executable goes; with --lib, the folder for the three files
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Link libc in too
    #[arg(long = "static", conflicts_with = "lib")]
    pub is_static: bool,
    /// Write a shared library, a C header and a Python module for the bounded functions
    #[arg(long)]
    pub lib: bool,
    /// With --lib: what its files and its symbols are called; by default, as the program's file is
    #[arg(long, requires = "lib")]
    pub name: Option<String>,
    /// Keep the functions' names and add line tables, for perf and gdb
    #[arg(short = 'g')]
    pub symbols: bool,
}

#[derive(Args)]
pub struct Checking {
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Print one array of diagnostics to standard output
    #[arg(long)]
    pub json: bool,
    /// Fail if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Args)]
pub struct Emitting {
    pub stage: Emitted,
    #[command(flatten)]
    pub tuning: Tuning,
    pub file: PathBuf,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub focusing: Focusing,
    /// For `blocks`: an array with the function, line and reason of each
    #[arg(long)]
    pub json: bool,
    /// For `arrays`: the graph as this pass gets it
    #[arg(long, value_name = "PASS", value_parser = PASSES.map(|pass| pass.name), conflicts_with = "after")]
    pub before: Option<String>,
    /// For `arrays`: the graph as this pass leaves it
    #[arg(long, value_name = "PASS", value_parser = PASSES.map(|pass| pass.name))]
    pub after: Option<String>,
    /// Compile as `build --lib` does
    #[arg(long)]
    pub lib: bool,
    /// For `clif`, `asm` and `obj`: x86-64 or aarch64, or a Linux triple of either
    #[arg(long, value_parser = target)]
    pub target: Option<Triple>,
}

#[derive(Args)]
pub struct Focusing {
    /// Only what comes from this line of the main file, or with FILE:N of an included one
    #[arg(long, value_name = "N")]
    pub line: Option<String>,
    /// Only what comes from this function, wherever it is inlined or fused; `top` is the top level
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// With --line or --function: also the rare paths, and the versions for other types
    #[arg(long)]
    pub all: bool,
}

fn target(name: &str) -> Result<Triple, String> {
    let name = name.replace("x86-64", "x86_64");
    let architecture = match name.split_once('-').unwrap_or((&name, "linux")) {
        ("x86_64" | "amd64", system) if system.contains("linux") => "x86_64",
        ("aarch64" | "arm64", system) if system.contains("linux") => "aarch64",
        _ => return Err("the targets are x86-64 and aarch64, on Linux".to_string()),
    };
    format!("{architecture}-unknown-linux-gnu").parse().map_err(|error| format!("{error}"))
}

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "carrier", &mut script);
    script
}

#[derive(Args)]
pub struct Testing {
    #[command(flatten)]
    pub tuning: Tuning,
    /// Programs, and folders to search
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Only the programs whose path has this text
    #[arg(long, value_name = "TEXT")]
    pub filter: Option<String>,
    /// Write what the programs print to their x.out and x.err, new programs too
    #[arg(long)]
    pub bless: bool,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// The time limit of each run
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    pub timeout: f64,
}

#[derive(Args, Default)]
pub struct Tuning {
    /// With -O0, call the runtime once for each application, and fuse nothing
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=3))]
    level: Option<u8>,
    /// The processors that the code must run on
    #[arg(long, value_enum, default_value_t)]
    cpu: Cpu,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Cpu {
    /// Any x86-64-v2
    #[default]
    Baseline,
    /// Only those with all that this one has
    Native,
}

impl Tuning {
    /// As they are written on a command line.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        let cpu = (self.cpu == Cpu::Native).then(|| "--cpu=native".to_string());
        self.level.map(|level| format!("-O{level}")).into_iter().chain(cpu)
    }

    pub fn options(&self) -> Options {
        let verify = cfg!(debug_assertions) || std::env::var_os("CARRIER_VERIFY").is_some();
        Options {
            tier: if self.level == Some(0) { Tier::General } else { Tier::Streamed },
            native: self.cpu == Cpu::Native,
            verify,
            ..Options::default()
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emitted {
    /// The paths of the main file and of those that it includes
    Files,
    /// The syntax tree
    Ast,
    /// The control-flow graph
    Flow,
    /// Miller blocks, with each application's carrier, base and datum ranks
    Blocks,
    /// The graph of array values that the optimiser rewrites
    Arrays,
    /// What is fused into which loop, and why the rest is not
    Regions,
    /// The fused loops
    Loops,
    /// Cranelift IR
    Clif,
    /// Assembly
    Asm,
    /// The object file
    Obj,
}

impl Emitted {
    /// The files, the arrays and the regions come by other ways.
    pub fn stage(self) -> Option<Stage> {
        Some(match self {
            Self::Ast => Stage::Ast,
            Self::Flow => Stage::Flow,
            Self::Blocks => Stage::Blocks,
            Self::Files | Self::Arrays | Self::Regions => return None,
            Self::Loops => Stage::Loops,
            Self::Clif => Stage::Clif,
            Self::Asm => Stage::Asm,
            Self::Obj => Stage::Obj,
        })
    }
}

/// Reads the process's arguments. A first word that names a file, and no command, stands for `run`.
/// An error is also how the help and the version come.
pub fn parse() -> Result<Arguments, clap::Error> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if let Some(first) = words.get(1).map(|first| first.to_string_lossy()) {
        let is_command = first == "help" || Arguments::command().find_subcommand(&*first).is_some();
        let is_program = first.contains(['.', '/']) || std::path::Path::new(&*first).is_file();
        if first.starts_with("-O")
            || ["-e", "--profile"].contains(&&*first)
            || (!is_command && !first.starts_with('-') && is_program)
        {
            words.insert(1, "run".into());
        }
    }
    Arguments::try_parse_from(words)
}
