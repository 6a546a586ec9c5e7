//! The `carrier` command: all of the compiler's I/O.

mod arguments;
mod format;
mod regression;

use arguments::{Command, Tuning};
use carrier::{Failure, Options, Source, Stage};
use carrier_runtime::io::decode::{decode, guess_warning};
use carrier_runtime::io::files::reason;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{self, ExitCode};
use tempfile::TempDir;

/// The exit status after a fault in Carrier itself.
const BUG: u8 = 70;

/// Why the command ends early, with the message for the user.
enum Stop {
    /// The program has an error, or the machine lacks something.
    Error(String),
    Usage(String),
    Bug(String),
}

type Result<T> = std::result::Result<T, Stop>;

fn main() -> ExitCode {
    let (status, message) = match execute(arguments::parse().command) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Stop::Error(message)) => (1, message),
        Err(Stop::Usage(message)) => (2, format!("error: {message}\n")),
        Err(Stop::Bug(what)) => (
            BUG,
            format!(
                "error: {what}\nThis is a bug in Carrier, not in your program. Please report it, with the program.\n"
            ),
        ),
    };
    // With standard error gone, the exit status is all that can be said.
    let _ = io::stderr().write_all(message.as_bytes());
    ExitCode::from(status)
}

fn execute(command: Command) -> Result<()> {
    match command {
        Command::Run { tuning, code: Some(code), words } => run(&source_from(code.as_bytes(), "-e")?, &tuning, &words),
        Command::Run { tuning, words, .. } => run(&read(Path::new(&words[0]))?, &tuning, &words[1..]),
        Command::Build { tuning, file, output } => {
            refuse_to_overwrite(&file, &output)?;
            let (_folder, executable) = build(&read(&file)?, &tuning)?;
            install(&executable, &output).map_err(|error| cannot("write", &output, &error))
        }
        Command::Test(options) => regression::test(&options),
        Command::Fmt { files, ascii, check } => format::format(&files, ascii, check),
        Command::Check { file } => {
            let warnings = compile(&read(&file)?, Stage::Check, Tuning::default().options())?;
            io::stderr().write_all(&warnings).map_err(|error| cannot("write", Path::new("standard error"), &error))
        }
        Command::Emit { stage, tuning, file, output, json } => {
            let stage = match (Stage::from(stage), json) {
                (Stage::Blocks, true) => Stage::BlocksJson,
                (_, true) => return Err(Stop::Usage("--json goes with `emit blocks`".to_string())),
                (Stage::Obj, _) if output.is_none() && io::stdout().is_terminal() => {
                    return Err(Stop::Usage("an object file is not for a terminal; name a file with -o".to_string()));
                }
                (stage, _) => stage,
            };
            output.iter().try_for_each(|output| refuse_to_overwrite(&file, output))?;
            let bytes = compile(&read(&file)?, stage, tuning.options())?;
            match output {
                Some(output) => fs::write(&output, bytes).map_err(|error| cannot("write", &output, &error)),
                None => match io::stdout().write_all(&bytes).and_then(|()| io::stdout().flush()) {
                    Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                        Err(cannot("write", Path::new("standard output"), &error))
                    }
                    _ => Ok(()),
                },
            }
        }
    }
}

fn cannot(verb: &str, path: &Path, error: &io::Error) -> Stop {
    Stop::Error(format!("error: cannot {verb} {}: {}\n", path.display(), reason(error)))
}

fn refuse_to_overwrite(source: &Path, output: &Path) -> Result<()> {
    match [source, output]
        .map(|path| fs::metadata(path).ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino())))
    {
        [Some(a), Some(b)] if a == b => {
            Err(Stop::Usage(format!("{} is the program itself; name another output", output.display())))
        }
        _ => Ok(()),
    }
}

fn read(path: &Path) -> Result<Source> {
    let bytes =
        if path == Path::new("-") { io::read_to_string(io::stdin()).map(String::into_bytes) } else { fs::read(path) };
    let bytes = bytes.map_err(|error| Stop::Usage(format!("cannot read {}: {}", path.display(), reason(&error))))?;
    source_from(&bytes, &path.to_string_lossy())
}

fn text_of(bytes: &[u8], name: &str) -> std::result::Result<String, String> {
    let decoded = decode(bytes)?;
    if decoded.guessed {
        let _ = io::stderr().write_all(guess_warning(name, "save it as UTF-8").as_bytes());
    }
    Ok(decoded.text.into_owned())
}

fn source_from(bytes: &[u8], name: &str) -> Result<Source> {
    let text =
        text_of(bytes, name).map_err(|reason| Stop::Error(format!("FILE ERROR: cannot read {name}: {reason}\n")))?;
    let identity = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| path.into()).display().to_string();
    let mut read = |path: &Path| {
        let bytes = fs::read(path).map_err(|error| reason(&error))?;
        Ok((identity(path), text_of(&bytes, &path.to_string_lossy())?))
    };
    Ok(Source::with_includes(name, &identity(Path::new(name)), &text, &mut read))
}

fn compile(source: &Source, stage: Stage, options: Options) -> Result<Vec<u8>> {
    carrier::compile(source, stage, options).map_err(|failure| match failure {
        Failure::Program(diagnostic) => Stop::Error(diagnostic.render(source)),
        Failure::Bug(what) => Stop::Bug(what),
    })
}

/// An executable, in a folder that goes when it is dropped.
fn build(source: &Source, tuning: &Tuning) -> Result<(TempDir, std::path::PathBuf)> {
    let object = compile(source, Stage::Obj, tuning.options())?;
    let folder =
        TempDir::with_prefix("carrier-").map_err(|error| cannot("make a folder in", &std::env::temp_dir(), &error))?;
    let executable = folder.path().join("program");
    carrier::link::link(&object, folder.path(), &executable)
        .map_err(|message| Stop::Error(format!("error: {message}\n")))?;
    Ok((folder, executable))
}

/// Replaces a regular file in one step, so that a failure keeps the old one, and a running one is no obstacle.
fn install(executable: &Path, output: &Path) -> io::Result<()> {
    if fs::metadata(output).is_ok_and(|existing| !existing.is_file()) {
        return fs::write(output, fs::read(executable)?);
    }
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::metadata(folder)?;
    let copy = tempfile::NamedTempFile::new_in(folder)?.into_temp_path();
    fs::copy(executable, &copy)?;
    copy.persist(output).map_err(|failure| failure.error)
}

/// Becomes the program, so that signals and the exit status are its own and no file is left behind.
fn run(source: &Source, tuning: &Tuning, arguments: &[OsString]) -> Result<()> {
    let (folder, executable) = build(source, tuning)?;
    let open = File::open(&executable).map_err(|error| cannot("open", &executable, &error))?;
    drop(folder);
    let error = process::Command::new(format!("/proc/self/fd/{}", open.as_raw_fd()))
        .arg0(&source.files[0].path)
        .args(arguments)
        .exec();
    Err(cannot("run", &executable, &error))
}
