//! Links an object against the embedded runtime, with the system's C compiler. The entry point is [`link`].

use carrier_runtime::io::files::reason;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

/// An object or an archive; the linker tells which by its contents.
static RUNTIME: &[u8] = include_bytes!(env!("CARRIER_RUNTIME"));

/// `folder` takes the linker's inputs. A failure comes as a message for the user.
pub fn link(object: &[u8], folder: &Path, executable: &Path) -> Result<(), String> {
    let (program, runtime) = (folder.join("program.o"), folder.join("runtime.o"));
    let written = fs::write(&program, object).and_then(|()| fs::write(&runtime, RUNTIME));
    written.map_err(|error| format!("cannot write to {}: {}", folder.display(), reason(&error)))?;
    let compiler = env::var_os("CC").filter(|name| !name.is_empty()).unwrap_or_else(|| OsString::from("cc"));
    let name = compiler.to_string_lossy();
    let mut words = name.split_whitespace();
    let outcome = Command::new(words.next().unwrap_or("cc"))
        .args(words)
        .args([&program, &runtime])
        .arg("-o")
        .arg(executable)
        .args(["-static-libgcc", "-pthread", "-Wl,--as-needed,-z,noexecstack", "-ldl"])
        .args(env::var_os("CARRIER_SYMBOLS").is_none().then_some("-s"))
        .output();
    match outcome {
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
