//! The `carrier` command: all of the compiler's I/O.

mod arguments;
mod build;
mod check;
mod describe;
mod files;
mod focus;
mod format;
mod lost_fusion;
mod lsp;
mod regression;
mod repl;
mod signals;

use arguments::{Command, Emitted, Emitting, Tuning};
use carrier::passes::PASSES;
use carrier::{Failure, Options, Source, Stage, explain};
use carrier_runtime::language::error::{BUG_STATUS, USAGE_STATUS};
use carrier_runtime::process::console::complain;
use carrier_runtime::system::paths;
use carrier_runtime::system::replace::Contents;
use files::{print, read};
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::process::ExitCode;

/// Why the command ends early, with the message for the user.
enum Stop {
    /// The program has an error, or the machine lacks something.
    Error(String),
    Usage(String),
    Bug(String),
    /// All has been said.
    Status(u8),
}

type Result<T> = std::result::Result<T, Stop>;

impl Stop {
    fn of(failure: Failure, source: &Source) -> Self {
        match failure {
            Failure::Program(diagnostic) => Self::Error(diagnostic.render(source)),
            Failure::Bug(what) => Self::Bug(what),
        }
    }

    /// Prints the message, and gives the exit status.
    fn report(self) -> u8 {
        const APOLOGY: &str = "This is a bug in Carrier, not in your program. Please report it, with the program.";
        let (status, message) = match self {
            Self::Error(message) => (1, message),
            Self::Usage(message) => (USAGE_STATUS, format!("error: {message}\n")),
            Self::Bug(what) => (BUG_STATUS, format!("error: {what}\n{APOLOGY}\n")),
            Self::Status(status) => (status, String::new()),
        };
        complain(&message);
        status
    }
}

fn main() -> ExitCode {
    let outcome = match arguments::parse() {
        Ok(arguments) => execute(arguments.command.unwrap_or_else(|| Command::Repl { tuning: Tuning::default() })),
        // Clap would not notice that the text is lost.
        Err(help) if !help.use_stderr() && !io::stdout().is_terminal() => print(help.to_string().as_bytes()),
        Err(other) => other.exit(),
    };
    ExitCode::from(outcome.map_or_else(Stop::report, |()| 0))
}

fn execute(command: Command) -> Result<()> {
    match command {
        Command::Run(options) => build::run(&options),
        Command::Build(options) => build::build(&options),
        Command::Repl { tuning } => repl::repl(&tuning.options()),
        Command::Test(options) => regression::test(&options),
        Command::Fmt { files, ascii, check } => format::format(&files, ascii, check),
        Command::Check(options) => check::check(&options),
        Command::Describe { files } => describe::describe(&files),
        Command::Lsp { survey: false, .. } => lsp::serve(),
        Command::Lsp { survey: true, .. } => lsp::survey::serve().map_err(|_| Stop::Status(BUG_STATUS)),
        Command::Emit(options) => emit(&options),
        Command::Explain { topic } => help(&topic.join(" ")),
        Command::Completions { shell } => print(&arguments::completions(shell)),
    }
}

fn compile(source: &Source, stage: Stage, options: &Options) -> Result<Vec<u8>> {
    carrier::compile(source, stage, options).map_err(|failure| Stop::of(failure, source))
}

fn emit(emitting: &Emitting) -> Result<()> {
    let Emitting { stage: emitted, tuning, file, output, focusing, json, before, after, lib, target } = emitting;
    let place = |name: &Option<String>| PASSES.iter().position(|pass| Some(pass.name) == name.as_deref());
    let passes = place(before).or(place(after).map(|place| place + 1));
    if passes.is_some() && !matches!(emitted, Emitted::Arrays) {
        return Err(Stop::Usage("--before and --after go with `emit arrays`".to_string()));
    }
    let stage = match (emitted.stage(), json) {
        (Some(Stage::Blocks), true) => Some(Stage::BlocksJson),
        (_, true) => return Err(Stop::Usage("--json goes with `emit blocks`".to_string())),
        (Some(Stage::Obj), _) if focusing.line.is_some() || focusing.function.is_some() => {
            return Err(Stop::Usage("an object file is always whole; `emit asm` shows a part of its code".to_string()));
        }
        (Some(Stage::Obj), _) if output.is_none() && io::stdout().is_terminal() => {
            return Err(Stop::Usage("an object file is not for a terminal; name a file with -o".to_string()));
        }
        (stage, _) => stage,
    };
    let options = Options { goal: build::goal(file, *lib), target: target.clone(), ..tuning.options() };
    if options.native && options.target.is_some() {
        return Err(Stop::Usage("--cpu native is for this machine, so it takes no --target".to_string()));
    }
    output.iter().try_for_each(|output| files::refuse_to_overwrite(file, output))?;
    let source = read(file)?;
    let options = Options { focus: focus::focus(focusing, &source)?, ..options };
    let bytes = match stage {
        Some(stage) => compile(&source, stage, &options)?,
        None if matches!(emitted, Emitted::Files) => {
            let line =
                |file: &carrier::source::File| [paths::from_text(&file.path).as_os_str().as_bytes(), b"\n"].concat();
            source.files.iter().filter(|file| options.focus.meets(&file.bytes)).flat_map(line).collect()
        }
        None if matches!(emitted, Emitted::Arrays) => {
            let listing = carrier::list_arrays(&source, passes.unwrap_or(PASSES.len()), &options);
            listing.map_err(|failure| Stop::of(failure, &source))?.into()
        }
        None => carrier::list_regions(&source, &options).map_err(|failure| Stop::of(failure, &source))?.into(),
    };
    if bytes.is_empty() && !options.focus.is_whole() {
        complain("note: at this stage, nothing comes from that part of the program\n");
    }
    match output {
        Some(output) => files::replace(output, &bytes, Contents::Text),
        None => print(&bytes),
    }
}

fn help(topic: &str) -> Result<()> {
    let text = if topic.is_empty() { Some(explain::topics()) } else { explain::explain(topic) };
    let unknown =
        || Stop::Usage(format!("{topic} is no glyph, name of one, topic or error; `carrier explain` lists them"));
    print(text.ok_or_else(unknown)?.as_bytes())
}
