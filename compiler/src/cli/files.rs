//! Reading programs, and writing what is made of them.

use super::{Result, Stop};
use carrier::Source;
use carrier_runtime::formats::decode::{Misfit, decode};
use carrier_runtime::heap::limit;
use carrier_runtime::language::error::reason;
use carrier_runtime::process::descriptor::{self, STDERR, STDIN, STDOUT};
use carrier_runtime::system::replace::{Contents, Destination};
use carrier_runtime::system::{input, paths};
use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Rust's start-up code makes a closed standard stream `/dev/null`, where output would be lost
/// unseen. This runs before it, and opens that the wrong way round, so that each use still fails.
extern "C" fn keep_closed_streams_useless() {
    for (stream, access) in [(STDIN, libc::O_WRONLY), (STDOUT, libc::O_RDONLY), (STDERR, libc::O_RDONLY)] {
        // SAFETY: the path is a C string. The lowest free descriptor is the closed one.
        unsafe {
            if libc::fcntl(stream, libc::F_GETFD) < 0 {
                libc::open(c"/dev/null".as_ptr(), access);
            }
        }
    }
}

// SAFETY: the section holds functions for the loader to call, and this one needs only libc.
#[unsafe(link_section = ".init_array")]
#[used]
static BEFORE_MAIN: extern "C" fn() = keep_closed_streams_useless;

pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> Stop {
    Stop::Error(format!("error: cannot {verb} {}: {}\n", path.display(), reason(error)))
}

/// A closed pipe is no error.
pub fn print(bytes: &[u8]) -> Result<()> {
    match descriptor::write_all(STDOUT, bytes) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot("write", Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}

pub fn refuse_to_overwrite(source: &Path, output: &Path) -> Result<()> {
    match [source, output]
        .map(|path| fs::metadata(path).ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino())))
    {
        [Some(a), Some(b)] if a == b => {
            Err(Stop::Usage(format!("{} is the program itself; name another output", output.display())))
        }
        _ => Ok(()),
    }
}

/// The next line of standard input, with a line feed. A program may read the one after it.
pub fn input_line() -> Result<Option<String>> {
    let line = input::line(Misfit::in_source)
        .map_err(|error| Stop::Error(format!("{}: {}\n", error.0.kind, error.0.facts)))?;
    Ok(line.map(|line| [&line, "\n"].concat()))
}

pub fn read(path: &Path) -> Result<Source> {
    if path == Path::new("-") {
        let text: String = std::iter::from_fn(|| input_line().transpose()).collect::<Result<_>>()?;
        return source_from(text.as_bytes(), "-");
    }
    let bytes =
        fs::read(path).map_err(|error| Stop::Usage(format!("cannot read {}: {}", path.display(), reason(&error))))?;
    source_from(&bytes, &paths::to_text(path.as_os_str()))
}

fn decoded(bytes: &[u8], name: &str) -> Result<String> {
    decode(bytes).map_err(|reason| Stop::Error(format!("FILE ERROR: cannot read {name}: {reason}\n")))
}

pub fn source_from(bytes: &[u8], name: &str) -> Result<Source> {
    let identity = |path: &Path| paths::to_text(fs::canonicalize(path).as_deref().unwrap_or(path).as_os_str());
    let mut read = |path: &Path| {
        let path = &paths::from_text(&path.to_string_lossy());
        let bytes = fs::read(path).map_err(|error| reason(&error))?;
        Ok((identity(path), decode(&bytes)?))
    };
    Ok(Source::with_includes(name, &identity(&paths::from_text(name)), &decoded(bytes, name)?, &mut read))
}

pub fn replace(path: &Path, bytes: &[u8], contents: Contents) -> Result<()> {
    write(path, bytes, contents).map_err(|error| cannot("write", path, &error))
}

pub fn write(path: &Path, bytes: &[u8], contents: Contents) -> io::Result<()> {
    let mut file = Destination::replacing(path, contents)?;
    limit::within(|| file.write(bytes)).ok_or(io::ErrorKind::OutOfMemory)??;
    file.finish()
}
