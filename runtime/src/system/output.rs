//! Standard output, buffered, and standard error, which first flushes it so that the two keep
//! their order.

use crate::fail;
use crate::language::error::{Result, reason};
use std::cell::RefCell;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::LazyLock;

const BUFFERED: usize = 64 << 10;

thread_local! {
    static PENDING: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

pub fn to_stdout(bytes: &[u8]) -> Result<()> {
    static TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
    crate::process::halt::check()?;
    let pending = PENDING.with_borrow_mut(|pending| {
        pending.extend_from_slice(bytes);
        pending.len()
    });
    if pending >= BUFFERED || *TERMINAL { flush() } else { Ok(()) }
}

pub fn to_stderr(bytes: &[u8]) -> Result<()> {
    flush()?;
    check(io::stderr().write_all(bytes), "standard error")
}

pub fn flush() -> Result<()> {
    PENDING.with_borrow_mut(|pending| {
        if pending.is_empty() {
            return Ok(());
        }
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(pending).and_then(|()| stdout.flush());
        pending.clear();
        check(written, "standard output")
    })
}

fn check(written: io::Result<()>, stream: &str) -> Result<()> {
    match written {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => fail!(Stop, "the reader has gone"),
        Err(error) => fail!(File, "cannot write to {stream}: {}", reason(&error)),
    }
}
