//! Reading and writing open descriptors, whatever state another process has left them in.
//!
//! One that does not block is waited for, and a closed one is an error. A failed write raises no
//! signal, so it cannot end a library's host.

use super::halt;
use std::io::{self, ErrorKind};
use std::os::fd::RawFd;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub const STDIN: RawFd = libc::STDIN_FILENO;
pub const STDOUT: RawFd = libc::STDOUT_FILENO;
pub const STDERR: RawFd = libc::STDERR_FILENO;

/// Those by which a terminal or another process asks this one to end.
pub const ENDING_SIGNALS: [i32; 4] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT];
/// Those that a failed write raises.
const WRITE_SIGNALS: [i32; 2] = [libc::SIGPIPE, libc::SIGXFSZ];

static IS_OWN_PROCESS: AtomicBool = AtomicBool::new(false);

/// For an executable and the REPL, which need not leave the signals as a host has set them.
pub fn own_the_process() {
    // SAFETY: no handler is installed.
    WRITE_SIGNALS.into_iter().for_each(|signal| _ = unsafe { libc::signal(signal, libc::SIG_IGN) });
    IS_OWN_PROCESS.store(true, Relaxed);
}

pub fn is_own_process() -> bool {
    IS_OWN_PROCESS.load(Relaxed)
}

/// Ends the process as a write to a closed pipe ends other commands.
pub fn end_by_broken_pipe() -> ! {
    // SAFETY: the set is valid, and no handler is installed.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set_of(&[libc::SIGPIPE]), ptr::null_mut());
        libc::raise(libc::SIGPIPE);
        // The first process of a container survives the signal. This is the status that a shell would report.
        libc::_exit(128 + libc::SIGPIPE)
    }
}

fn set_of(signals: &[i32]) -> libc::sigset_t {
    // SAFETY: zeros are a valid set, and the calls write only to it.
    unsafe {
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        signals.iter().for_each(|&signal| _ = libc::sigaddset(&mut set, signal));
        set
    }
}

/// Keeps some signals from this thread until it is dropped.
pub struct Held(libc::sigset_t);

impl Held {
    pub fn new(signals: &[i32]) -> Self {
        let mut before = set_of(&[]);
        // SAFETY: both sets are valid.
        unsafe { libc::pthread_sigmask(libc::SIG_BLOCK, &set_of(signals), &mut before) };
        Self(before)
    }

    /// Discards a signal that is waiting, unless the thread was holding it back already.
    fn discard(&self, signal: i32) {
        // SAFETY: the sets and the time are valid, and the details are not asked for.
        unsafe {
            if libc::sigismember(&self.0, signal) == 0 {
                libc::sigtimedwait(&set_of(&[signal]), ptr::null_mut(), &libc::timespec { tv_sec: 0, tv_nsec: 0 });
            }
        }
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // SAFETY: the set is valid.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, ptr::null_mut()) };
    }
}

/// Repeats a system call until it moves some bytes or fails for good. Ctrl-C at the REPL cuts it short.
fn patiently(fd: RawFd, events: i16, mut transfer: impl FnMut() -> isize) -> io::Result<usize> {
    loop {
        if let Ok(count) = usize::try_from(transfer()) {
            return Ok(count);
        }
        let error = io::Error::last_os_error();
        match error.kind() {
            // SAFETY: the call gets one valid record.
            ErrorKind::WouldBlock => _ = unsafe { libc::poll(&mut libc::pollfd { fd, events, revents: 0 }, 1, -1) },
            ErrorKind::Interrupted => {}
            _ => return Err(error),
        }
        if halt::check().is_err() {
            return Err(ErrorKind::Interrupted.into());
        }
    }
}

/// Gives 0 only at the end of the input.
pub fn read(fd: RawFd, into: &mut [u8]) -> io::Result<usize> {
    // SAFETY: the call writes within the slice.
    patiently(fd, libc::POLLIN, || unsafe { libc::read(fd, into.as_mut_ptr().cast(), into.len()) })
}

pub fn write_all(fd: RawFd, mut bytes: &[u8]) -> io::Result<()> {
    if bytes.is_empty() {
        return Ok(());
    }
    let held = (!is_own_process()).then(|| Held::new(&WRITE_SIGNALS));
    while !bytes.is_empty() {
        // SAFETY: the call reads within the slice.
        match patiently(fd, libc::POLLOUT, || unsafe { libc::write(fd, bytes.as_ptr().cast(), bytes.len()) }) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(count) => bytes = &bytes[count..],
            Err(error) => {
                match (error.kind(), &held) {
                    (ErrorKind::BrokenPipe, Some(held)) => held.discard(libc::SIGPIPE),
                    (ErrorKind::FileTooLarge, Some(held)) => held.discard(libc::SIGXFSZ),
                    _ => {}
                }
                return Err(error);
            }
        }
    }
    Ok(())
}
