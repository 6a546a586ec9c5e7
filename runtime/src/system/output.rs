//! Standard output, buffered, and standard error, which first flushes it so that the two keep
//! their order.

use crate::fail;
use crate::language::error::{Result, reason};
use crate::process::descriptor::{self, STDERR, STDOUT};
use crate::process::{halt, progress};
use std::cell::RefCell;
use std::io::{self, ErrorKind, IsTerminal};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const BUFFERED: usize = 64 << 10;

static READER_HAS_GONE: AtomicBool = AtomicBool::new(false);

thread_local! {
    static PENDING: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

pub fn to_stdout(bytes: &[u8]) -> Result<()> {
    static TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
    halt::check()?;
    if *TERMINAL {
        progress::make_way(bytes);
    }
    let pending = PENDING.with_borrow_mut(|pending| {
        pending.extend_from_slice(bytes);
        pending.len()
    });
    if pending >= BUFFERED || *TERMINAL { flush() } else { Ok(()) }
}

pub fn to_stderr(bytes: &[u8]) -> Result<()> {
    flush()?;
    progress::make_way(bytes);
    descriptor::write_all(STDERR, bytes).or_else(|error| failed(&error, "standard error"))
}

pub fn flush() -> Result<()> {
    let written = PENDING.with_borrow_mut(|pending| {
        let written = descriptor::write_all(STDOUT, pending);
        pending.clear();
        written
    });
    written.or_else(|error| match error.kind() {
        ErrorKind::BrokenPipe if descriptor::is_own_process() => {
            READER_HAS_GONE.store(true, Relaxed);
            fail!(Stop, "the reader has gone")
        }
        _ => failed(&error, "standard output"),
    })
}

/// Comes after a program has stopped without an error. If that was because standard output has lost
/// its reader, the process ends quietly by SIGPIPE.
pub fn end_if_unread() {
    if READER_HAS_GONE.load(Relaxed) {
        descriptor::end_by_broken_pipe();
    }
}

fn failed(error: &io::Error, stream: &str) -> Result<()> {
    halt::check()?;
    fail!(File, "cannot write to {stream}: {}", reason(error))
}
