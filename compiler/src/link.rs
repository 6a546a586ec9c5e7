//! Links an object against the embedded runtime, with the system's C compiler. The entry point is [`link`].

use carrier_runtime::language::error::reason;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

/// An object or an archive; the linker tells which by its contents.
static RUNTIME: &[u8] = include_bytes!(env!("CARRIER_RUNTIME"));
/// The same in a few sections, and without its private symbols.
static MERGED_RUNTIME: &[u8] = include_bytes!(env!("CARRIER_MERGED_RUNTIME"));

#[derive(Clone, Copy, Default)]
pub enum Form<'a> {
    #[default]
    Dynamic,
    Static,
    /// A shared library with this name.
    Library(&'a str),
}

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    pub form: Form<'a>,
    pub keeps_symbols: bool,
}

#[derive(PartialEq)]
enum Aim {
    Small,
    Soon,
}

/// `folder` takes the linker's inputs. A failure comes as a message for the user.
pub fn link(object: &[u8], folder: &Path, output: &Path, options: Options) -> Result<(), String> {
    link_with(Aim::Small, object, folder, output, options)
}

/// Likewise for a program that is run once: sooner, but with all of the runtime.
#[doc(hidden)]
pub fn link_quickly(object: &[u8], folder: &Path, output: &Path, options: Options) -> Result<(), String> {
    link_with(Aim::Soon, object, folder, output, options)
}

/// Flags that shorten a link, which not every `cc` takes. Gold halves its time, but keeps more that is unused.
fn hasty_flags(aim: Aim) -> Vec<&'static str> {
    let has_gold = || env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|it| it.join("ld.gold").is_file());
    let mut flags = vec!["-fno-use-linker-plugin"];
    if aim == Aim::Soon {
        flags.push("-Wl,--build-id=none");
        flags.extend((cfg!(target_arch = "x86_64") && has_gold()).then_some("-fuse-ld=gold"));
    }
    flags
}

fn link_with(aim: Aim, object: &[u8], folder: &Path, output: &Path, options: Options) -> Result<(), String> {
    let write = |name: &str, bytes: &[u8]| {
        let path = folder.join(name);
        fs::write(&path, bytes).map_err(|error| format!("cannot write to {}: {}", folder.display(), reason(&error)))?;
        Ok::<_, String>(path)
    };
    let chosen = env::var_os("CC").filter(|name| !name.is_empty());
    let name = chosen.as_ref().map_or("cc".into(), |name| name.to_string_lossy());
    let is_hasty = aim == Aim::Soon;
    let runtime = if is_hasty { MERGED_RUNTIME } else { RUNTIME };
    let mut words = name.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or("cc"));
    command.args(words).args([write("program.o", object)?, write("runtime.o", runtime)?]).arg("-o").arg(output);
    command.args(["-static-libgcc", "-pthread", "-Wl,--as-needed,-z,noexecstack", "-ldl"]);
    command.args((!is_hasty).then_some("-Wl,--gc-sections"));
    command.args((!options.keeps_symbols).then_some("-s"));
    match options.form {
        Form::Dynamic => &mut command,
        Form::Static => command.arg("-static"),
        // The runtime is hidden, so that each library in a process has its own. Its threads and
        // the arrays that it has handed out outlive a `dlclose`, so it is never unloaded.
        Form::Library(library) => command
            .args(["-shared", &format!("-Wl,-z,nodelete,-z,defs,-soname,lib{library}.so")])
            .args(["-Xlinker", "--version-script", "-Xlinker"])
            .arg(write("exports", format!("{{ global: {library}_*; local: *; }};").as_bytes())?),
    };
    if chosen.is_none() {
        let hasty = Command::new("cc").args(hasty_flags(aim)).args(command.get_args()).output();
        // A signal is no reason to try again.
        match hasty.map(|output| output.status.code()) {
            Ok(Some(0)) => return Ok(()),
            Ok(None) => return Err("cc was stopped by a signal".into()),
            _ => {}
        }
    }
    match command.output() {
        Ok(output) if output.status.success() => Ok(()),
        Ok(output) => {
            Err(format!("{name} could not link the program:\n{}", String::from_utf8_lossy(&output.stderr).trim_end()))
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(format!(
            "cannot find `{name}`, the C compiler that links executables.\n\
             Install one (Debian and Ubuntu: apt install build-essential; Fedora: dnf install gcc), or name yours in CC."
        )),
        Err(error) => Err(format!("cannot run {name}: {}", reason(&error))),
    }
}
