//! `carrier build` and `carrier run`.

use super::arguments::{Building, Running};
use super::files::{cannot, read, refuse_to_overwrite, replace, source_from};
use super::signals::Deferred;
use super::{Result, Stop, compile};
use carrier::link::{self, Form};
use carrier::{Goal, Options, Source, Stage, library};
use carrier_runtime::process::console::complain;
use carrier_runtime::system::replace::Contents;
use rustix::fs::{MemfdFlags, memfd_create};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

pub fn goal(file: &Path, is_library: bool) -> Goal {
    if is_library {
        Goal::Library(library::name(&file.file_stem().unwrap_or_default().to_string_lossy()))
    } else {
        Goal::Executable
    }
}

fn object(source: &Source, options: &Options, warn: fn(&str)) -> Result<Vec<u8>> {
    carrier::compile_and_warn(source, Stage::Obj, options, &warn).map_err(|failure| Stop::of(failure, source))
}

/// The linked file, and the name that it had in a folder which is gone.
fn linked(object: &[u8], linking: link::Options, is_kept: bool) -> Result<(File, PathBuf)> {
    let _deferred = Deferred::new();
    let folder =
        TempDir::with_prefix("carrier-").map_err(|error| cannot("make a folder in", &std::env::temp_dir(), &error))?;
    let output = folder.path().join("program");
    let link = if is_kept || linking.keeps_symbols { link::link } else { link::link_quickly };
    link(object, folder.path(), &output, linking).map_err(|message| Stop::Error(format!("error: {message}\n")))?;
    Ok((File::open(&output).map_err(|error| cannot("open", &output, &error))?, output))
}

pub fn build(Building { tuning, file, output, is_static, lib, name, symbols }: &Building) -> Result<()> {
    let goal = name.as_ref().map_or_else(|| goal(file, *lib), |name| Goal::Library(library::name(name)));
    let options = Options { goal, names_no_folder: true, line_tables: *symbols, ..tuning.options() };
    let (form, binary, texts) = match &options.goal {
        Goal::Library(name) => {
            let texts = [(Stage::Header, "h"), (Stage::PythonModule, "py")];
            let texts = texts.map(|(stage, extension)| (stage, output.join(format!("{name}.{extension}"))));
            (Form::Library(name), output.join(format!("lib{name}.so")), texts.to_vec())
        }
        _ => (if *is_static { Form::Static } else { Form::Dynamic }, output.clone(), Vec::new()),
    };
    refuse_to_overwrite(file, &binary)?;
    for (_, path) in &texts {
        if fs::read(path).is_ok_and(|old| !library::is_generated(&old)) {
            return Err(Stop::Usage(format!(
                "{} is not of Carrier's making; move it, or name another folder",
                path.display()
            )));
        }
    }

    let source = read(file)?;
    let object = object(&source, &options, complain)?;
    let (mut open, linked) = linked(&object, link::Options { form, keeps_symbols: *symbols }, true)?;
    let contents = if *lib { Contents::Library } else { Contents::Executable };
    let mut bytes = Vec::new();
    open.read_to_end(&mut bytes).map_err(|error| cannot("read", &linked, &error))?;
    let mut files = vec![(binary, bytes, contents)];
    for (stage, path) in texts {
        files.push((path, compile(&source, stage, &options)?, Contents::Text));
    }
    if *lib {
        fs::create_dir_all(output).map_err(|error| cannot("make the folder", output, &error))?;
    }
    files.iter().try_for_each(|(path, bytes, contents)| replace(path, bytes, *contents))
}

/// Becomes the program, so that signals and the exit status are its own and no file is left behind.
pub fn run(Running { tuning, code, profile, symbols, no_warnings, print_executable, words }: &Running) -> Result<()> {
    let (source, arguments) = match code {
        Some(code) => (source_from(code.as_bytes(), "-e")?, &words[..]),
        None => (read(Path::new(&words[0]))?, &words[1..]),
    };
    let options = Options { profile: *profile, line_tables: *symbols, ..tuning.options() };
    let object = object(&source, &options, if *no_warnings { |_| () } else { complain })?;
    let (open, executable) = linked(&object, link::Options { keeps_symbols: *symbols, ..Default::default() }, false)?;
    if *print_executable {
        return io::copy(&mut &open, &mut io::stdout())
            .and_then(|_| io::stdout().flush())
            .map_err(|error| cannot("copy", &executable, &error));
    }
    let name = source.files[0].path.as_str();
    let become_it =
        |file: &File| Command::new(format!("/proc/self/fd/{}", file.as_raw_fd())).arg0(name).args(arguments).exec();
    let mut error = become_it(&open);
    // The temporary folder may forbid execution.
    if error.kind() == io::ErrorKind::PermissionDenied
        && let Ok(copy) = in_memory(&open)
    {
        error = become_it(&copy);
    }
    Err(cannot("run", &executable, &error))
}

pub fn in_memory(mut file: &File) -> io::Result<File> {
    let mut copy = File::from(memfd_create("carrier", MemfdFlags::CLOEXEC)?);
    io::copy(&mut file, &mut copy).map(|_| copy)
}
