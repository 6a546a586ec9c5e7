//! [`Progress`]: the bar that an executable shows on a terminal while it reads a long file.
//!
//! It is the last line of standard error, and has no line end. Whatever else writes to the terminal
//! calls [`make_way`] first.

use super::descriptor::{self, STDERR};
use std::io::{self, IsTerminal};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(2);
const INTERVAL: Duration = Duration::from_millis(100);
const CELLS: usize = 24;
const CLEAR_LINE: &str = "\r\x1b[K";
/// With these around it, a terminal that is too narrow cuts the line and does not wrap it.
const NO_WRAP: [&str; 2] = ["\x1b[?7l", "\x1b[?7h"];

static IS_SHOWN: AtomicBool = AtomicBool::new(false);
/// Whether the program has written a part of a line, which a bar would hide.
static IS_IN_A_LINE: AtomicBool = AtomicBool::new(false);

static IS_WANTED: LazyLock<bool> = LazyLock::new(|| {
    descriptor::is_own_process() && io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|it| it != "dumb")
});

/// Takes the bar away, as these bytes are about to go to the terminal.
pub fn make_way(bytes: &[u8]) {
    bytes.last().inspect(|&&last| IS_IN_A_LINE.store(last != b'\n', Relaxed));
    if IS_SHOWN.swap(false, Relaxed) {
        let _ = descriptor::write_all(STDERR, CLEAR_LINE.as_bytes());
    }
}

pub struct Progress {
    name: String,
    total: u64,
    /// When to draw it next.
    due: Instant,
    has_drawn: bool,
}

impl Progress {
    /// For so many bytes. There is none where it would not be seen.
    pub fn new(name: &str, total: u64) -> Option<Self> {
        let shown = || name.chars().filter(|character| !character.is_control()).collect();
        (total > 0 && *IS_WANTED).then(|| Self { name: shown(), total, due: Instant::now() + DELAY, has_drawn: false })
    }

    /// So many bytes have been read in all.
    pub fn reach(&mut self, done: u64) {
        let now = Instant::now();
        // SAFETY: both calls only ask.
        let is_in_the_foreground = || unsafe { libc::tcgetpgrp(STDERR) == libc::getpgrp() };
        if now < self.due || IS_IN_A_LINE.load(Relaxed) || !is_in_the_foreground() {
            return;
        }
        (self.due, self.has_drawn) = (now + INTERVAL, true);
        let share = |whole: usize| (u128::from(done.min(self.total)) * whole as u128 / u128::from(self.total)) as usize;
        let (bar, megabytes, [cut, wrap]) = ("#".repeat(share(CELLS)), self.total.div_ceil(1_000_000), NO_WRAP);
        let line = format!("{CLEAR_LINE}{cut}[{bar:CELLS$}] {:3}% of {megabytes} MB, {}{wrap}", share(100), self.name);
        IS_SHOWN.store(true, Relaxed);
        let _ = descriptor::write_all(STDERR, line.as_bytes());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.has_drawn {
            make_way(b"");
        }
    }
}
