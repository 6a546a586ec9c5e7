//! What differs on a terminal: the REPL's editor, Ctrl-C, colour and progress.

use crate::{CARRIER, Folder};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::ptr::null_mut;

/// Only a hang takes this long.
const PATIENCE_MS: i32 = 120_000;
/// The editor turns bracketed paste on as it starts to read an entry.
const READY: &str = "\x1b[?2004h";

struct Terminal {
    screen: File,
    child: Child,
    unread: Vec<u8>,
}

impl Terminal {
    fn start(folder: &Folder, arguments: &[&str], no_color: &str) -> Self {
        let (mut ours, mut theirs) = (0, 0);
        // SAFETY: the call writes two new descriptors, which the files take over.
        let [screen, line] = unsafe {
            assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), null_mut()), 0);
            [ours, theirs].map(|descriptor| File::from_raw_fd(descriptor).try_clone().expect("a descriptor"))
        };
        let stream = || line.try_clone().expect("a descriptor");
        let mut command = Command::new(CARRIER);
        command.args(arguments).current_dir(&folder.0).stdin(stream()).stdout(stream()).stderr(stream());
        command.env("TERM", "xterm").env("NO_COLOR", no_color).env("XDG_STATE_HOME", folder.0.path().join("state"));
        // SAFETY: both calls may be made after a fork. They make the terminal the one that sends Ctrl-C.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY, 0);
                Ok(())
            })
        };
        Self { screen, child: command.spawn().expect("it starts"), unread: Vec::new() }
    }

    /// Waits for some text, and gives what came before it.
    fn sees(&mut self, text: &str) -> String {
        loop {
            if let Some(at) = self.unread.windows(text.len()).position(|window| window == text.as_bytes()) {
                return String::from_utf8_lossy(&self.unread.drain(..at + text.len()).collect::<Vec<u8>>()[..at])
                    .into();
            }
            assert!(self.gather(), "{text:?} did not come after {:?}", String::from_utf8_lossy(&self.unread));
        }
    }

    /// Says whether more output came.
    fn gather(&mut self) -> bool {
        let (mut wanted, mut more) =
            (libc::pollfd { fd: self.screen.as_raw_fd(), events: libc::POLLIN, revents: 0 }, [0; 4096]);
        // SAFETY: it is one valid record.
        let is_ready = unsafe { libc::poll(&mut wanted, 1, PATIENCE_MS) } > 0;
        let count = if is_ready { self.screen.read(&mut more).unwrap_or(0) } else { 0 };
        self.unread.extend(&more[..count]);
        count > 0
    }

    fn press(&mut self, keys: &str) {
        self.screen.write_all(keys.as_bytes()).expect("the terminal is open");
    }

    /// Types at the next prompt.
    fn enter(&mut self, keys: &str) -> &mut Self {
        self.sees(READY);
        self.press(keys);
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn the_repl_edits_completes_and_remembers() {
    let folder = Folder::with("");
    let mut terminal = Terminal::start(&folder, &[], "");
    terminal.enter("TOTAL`gets\t100+`io\t3\r");
    terminal.enter("TO\t\r").sees("│101 102 103│");
    terminal.enter("\x1b[A\x01+/\r").sees("306\r\n");
    terminal.enter("∇R←TWICE X\rR←2×X\r∇\r");
    terminal.enter("never\x03");
    terminal.enter("TW\t 3↑`UC\t 'AAA'\r").sees("│130 130 130│");
    terminal.enter(")help ⍴\r").sees("base ranks 1 → 0");
    terminal.enter("111×9\r").sees("999\r\n");
    terminal.enter("\x04");
    assert!(terminal.child.wait().expect("it ends").success());
    Terminal::start(&folder, &["repl"], "").enter("\x1b[A\r").sees("999\r\n");
}

#[test]
fn ctrl_c_stops_any_entry_and_loses_nothing() {
    let mut terminal = Terminal::start(&Folder::with(""), &[], "1");
    terminal.enter("N←0 ⋄ FIB←{⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2} ⋄ SPIN←{∇⍵}\r");
    let endless = [
        ":While 1 ⋄ :EndWhile",
        ":While 1 ⋄ :Trap 0 ⋄ :While 1 ⋄ X←⍳9 ⋄ :EndWhile ⋄ :EndTrap ⋄ :EndWhile",
        "+/2|⍳1E11",
        "+/+/(⍳1E7)∘.=⍳1E7",
        "FIB 99",
        "SPIN 1",
        "⍞",
    ];
    for (number, entry) in (1..).zip(endless) {
        terminal.enter(&format!("N+←1 ⋄ 111×7 ⋄ {entry}\r")).sees("777\r\n");
        // Ctrl-C must work at any moment. The pause only makes it likely to come in mid-loop.
        std::thread::sleep(std::time::Duration::from_millis(100));
        terminal.press("\x03");
        terminal.sees("INTERRUPT");
        terminal.enter("N×1001\r").sees(&format!("{}\r\n", number * 1001));
    }
}

#[test]
fn errors_have_colour_unless_it_is_refused() {
    let folder = Folder::with("");
    for program in ["1+", "÷⎕NUM '0'"] {
        Terminal::start(&folder, &["run", "-e", program], "").sees("ERROR\x1b[0m: ");
        assert!(!Terminal::start(&folder, &["run", "-e", program], "1").sees("^\r\n").contains('\x1b'));
    }
}

#[test]
fn test_shows_its_progress() {
    let folder = Folder::with("1");
    folder.prints("echo 1 > p.out; cp p.apl q.apl; echo 2 > q.out", "");
    let mut terminal = Terminal::start(&folder, &["test"], "");
    ["1 of 2", "\x1b[1;31m-2", "1 passed, 1 failed"].into_iter().for_each(|text| drop(terminal.sees(text)));
}

#[test]
fn a_slow_file_has_a_bar_that_makes_way_for_output() {
    for (rows, name) in [("⎕LINES 'f'", "'f'"), ("'1:text' ⎕LOAD 'f' './f'", "2 files")] {
        let wait = ":If T=0 ⋄ T←⎕CLOCK ⋄ :While ⎕CLOCK<T+2.1 ⋄ :EndWhile ⋄ :EndIf";
        let folder = Folder::with(&format!("T←0\n:For ROW :In {rows}\n{wait}\n:EndFor\n'done'"));
        folder.prints("seq 1500000 > f", "");
        let mut terminal = Terminal::start(&folder, &["p.apl"], "");
        terminal.sees(&format!(" MB, {name}"));
        assert!(terminal.sees("done").ends_with("\r\x1b[K"));
    }
}

#[test]
fn the_historys_folders_are_private() {
    let folder = Folder::with("");
    Terminal::start(&folder, &[], "1").sees(READY);
    folder.prints("stat -c %a state state/carrier", "700\n700\n");
}
