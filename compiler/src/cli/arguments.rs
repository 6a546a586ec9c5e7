//! The command line.

use carrier::{Options, Stage, Tier};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  carrier run -e '+/⍳100'
  carrier words.apl book.txt           the same as `carrier run`, so that #! works
  carrier build words.apl -o words
  carrier test samples
  carrier emit blocks words.apl

Exit status: 0; 1 for an error in the program; 2 for wrong usage.";

/// Compiles carrier APL to native executables
#[derive(Parser)]
#[command(name = "carrier", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it
    #[command(override_usage = "carrier run [OPTIONS] FILE [ARG]...\n       carrier run [OPTIONS] -e CODE [ARG]...")]
    Run {
        #[command(flatten)]
        tuning: Tuning,
        /// Run this code, not a file
        #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
        code: Option<String>,
        /// The program, and then the arguments for its ⎕ARG
        #[arg(value_name = "FILE [ARG]", trailing_var_arg = true, required_unless_present = "code")]
        words: Vec<OsString>,
    },
    /// Compile a program to an executable
    Build {
        #[command(flatten)]
        tuning: Tuning,
        file: PathBuf,
        /// Where the executable goes
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// Report the errors that can be found without running a program
    Check { file: PathBuf },
    /// Run each x.apl that has an x.out or an x.err, and compare what it prints
    Test(Testing),
    /// Rewrite the ASCII spelling of programs to glyphs, in place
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
    Emit {
        stage: Emitted,
        #[command(flatten)]
        tuning: Tuning,
        file: PathBuf,
        /// Write to this file, not to standard output
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// For `blocks`: an array with the function, line and reason of each
        #[arg(long)]
        json: bool,
    },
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
    /// Write what the programs print to their x.out and x.err
    #[arg(long)]
    pub bless: bool,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// The time limit of each program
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
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emitted {
    /// The syntax tree
    Ast,
    /// The control-flow graph
    Flow,
    /// Miller blocks, with each application's carrier, base and datum ranks
    Blocks,
    /// The fused loops
    Loops,
    /// Cranelift IR
    Clif,
    /// Assembly
    Asm,
    /// The object file
    Obj,
}

impl From<Emitted> for Stage {
    fn from(emitted: Emitted) -> Self {
        [Self::Ast, Self::Flow, Self::Blocks, Self::Loops, Self::Clif, Self::Asm, Self::Obj][emitted as usize]
    }
}

/// Reads the process's arguments. A first word that names a file, and no command, stands for `run`.
pub fn parse() -> Arguments {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if let Some(first) = words.get(1).map(|first| first.to_string_lossy()) {
        let is_command = first == "help" || Arguments::command().find_subcommand(&*first).is_some();
        let is_program = first.contains(['.', '/']) || std::path::Path::new(&*first).is_file();
        if first.starts_with("-O") || (!is_command && !first.starts_with('-') && is_program) {
            words.insert(1, "run".into());
        }
    }
    Arguments::parse_from(words)
}
