//! Output: streams in any state, and what a file keeps when it is replaced.

use crate::Folder;
use rustix::fs::{XattrFlags, getxattr, setxattr};
use std::io::Read;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

impl Folder {
    /// With the program built as `p`.
    fn built(program: &str) -> Self {
        let folder = Self::with(program);
        folder.prints("carrier build p.apl -o p", "");
        folder
    }
}

/// Writes the numbers up to its second argument to the path in its first.
const WRITER: &str = "(⍳⎕NUM ⎕ARG[2]) ⎕WRITE ⎕ARG[1]";

#[test]
fn a_path_to_a_stream_is_that_stream() {
    let folder =
        Folder::built("'a' ⎕WRITE '/dev/stdout' ⋄ 'b' ⋄ 'c' ⎕WRITE '/dev/stderr' ⋄ ⍞←'d' ⋄ 'e' ⎕APPEND '/dev/fd/1'");
    folder.prints("./p > out 2> err; cat out err; ./p > out 2>&1; xargs < out", "a\nb\ne\nc\nd\na b c d e\n");

    let (mut ours, theirs) = UnixStream::pair().expect("a pair of sockets");
    let end = || OwnedFd::from(theirs.try_clone().expect("another descriptor"));
    let status = Command::new(folder.0.path().join("p")).stdout(end()).stderr(end()).status().expect("it runs");
    drop(theirs);
    let mut printed = String::new();
    ours.read_to_string(&mut printed).expect("it is text");
    assert_eq!((status.code(), printed.as_str()), (Some(0), "a\nb\nc\nd\ne\n"));

    folder.prints("ln -s /dev/stdout link; carrier build p.apl -o link > q; cmp p q; readlink link", "/dev/stdout\n");
}

#[test]
fn lost_output_is_an_error() {
    let folder = Folder::built(WRITER);
    folder.fails("mkfifo pipe; head -c1 pipe & ./p pipe 1000000", 1, "FILE ERROR: cannot write 'pipe': broken pipe");
    folder.prints("./p /dev/stdout 1000000 | head -c1", "1");
    folder.prints("{ carrier -e '⍞←⍳1E6' 2>&1; echo $? > status; } | head -c2; cat status", "1 1\n");
    for command in ["./p - 3", "./p /dev/stdout 3", "carrier p.apl - 3", "carrier emit ast p.apl", "echo 1 | carrier"] {
        folder.fails(&format!("{command} >&-"), 1, "standard output: bad file descriptor");
    }
    folder.prints("./p f 3 >&- 2>&-; cat f; carrier -e '⍞←1' 2>&-; echo $?", "1 2 3\n1\n");
}

#[test]
fn a_program_whose_reader_has_gone_ends_by_sigpipe() {
    let endless = ":Trap 0 ⋄ :While 1 ⋄ 'y' ⋄ :EndWhile ⋄ :EndTrap";
    for program in ["1", "1 ⋄ ⎕EXIT 0", "1 ⎕WRITE '-'", "⎕LINES 'p.apl'", endless] {
        let folder = Folder::built(program);
        for executable in [folder.0.path().join("p"), crate::CARRIER.into()] {
            let (_, writer) = std::io::pipe().expect("a pipe");
            let entries = std::fs::File::open(folder.0.path().join("p.apl")).expect("the program is there");
            let mut command = Command::new(executable);
            let ended = command.current_dir(&folder.0).stdin(entries).stdout(writer).output().expect("it runs");
            assert_eq!((ended.status.signal(), &*ended.stderr), (Some(libc::SIGPIPE), &[][..]), "{program}");
        }
    }
}

#[test]
fn a_stream_that_does_not_block_is_waited_for() {
    let folder = Folder::built("⍞←'ready' ⋄ N←⎕NUM ⍞ ⋄ N⍴'a' ⋄ ⍞←N⍴'b'");
    let (mut ours, theirs) = UnixStream::pair().expect("a pair of sockets");
    theirs.set_nonblocking(true).expect("it need not block");
    let end = || OwnedFd::from(theirs.try_clone().expect("another descriptor"));
    let mut child =
        Command::new(folder.0.path().join("p")).stdin(end()).stdout(end()).stderr(end()).spawn().expect("it starts");
    drop(theirs);
    let pause = || std::thread::sleep(std::time::Duration::from_millis(50));
    ours.read_exact(&mut [0; 6]).expect("it is ready");
    pause();
    std::io::Write::write_all(&mut ours, b"3000000\n").expect("it listens");
    pause();
    let printed = ours.read_to_end(&mut Vec::new()).expect("it prints");
    assert_eq!((child.wait().expect("it ends").code(), printed), (Some(0), 6_000_002));
}

#[test]
fn a_write_replaces_a_file_whole_or_not_at_all() {
    let folder = Folder::with("(⍳⎕NUM ⊃{1}⎕ARG) ⎕WRITE 'link'");
    folder.prints("carrier build p.apl -o p; mkdir d; echo old > d/f; chmod 640 d/f; ln -s d/f link", "");
    folder.fails("ulimit -f 1; ./p 100000", 1, "FILE ERROR");
    folder.prints("cat d/f; ./p 3; cat d/f; stat -c %a d/f; readlink link; ls -A d", "old\n1 2 3\n640\nd/f\nf\n");
}

#[test]
fn an_append_starts_on_a_line_of_its_own() {
    let folder = Folder::built("'new' ⎕APPEND ⎕ARG[1] ⋄ (⎕LINES '/dev/null') ⎕APPEND ⎕ARG[1],'.none'");
    for (old, start) in [("", ""), ("a", "a\n"), ("a\n", "a\n"), ("a\r", "a\r\n"), ("\u{feff}", "\u{feff}")] {
        let expected = format!("{start}new\nnew\n");
        folder.prints(&format!("printf '{old}' > f; ./p f; ./p f; cat f"), &expected);
        folder.prints(&format!("printf '{old}' | gzip > f.gz; ./p f.gz; ./p f.gz; gzip -dc f.gz"), &expected);
    }
    folder.prints("printf a > g.none; ./p g; cat g.none", "a");
}

#[test]
fn an_append_does_not_make_a_file_unreadable() {
    let folder = Folder::built("'new' ⎕APPEND ⎕ARG[1]");
    for (make, name, fault) in [
        ("echo a", "f.gz", "no gzip data"),
        ("echo a | gzip", "f", "holds gzip data"),
        ("seq 999 | gzip | head -c 99", "f.gz", "cut short"),
        (r"printf '\377\376a\000'", "f", "utf-16"),
    ] {
        folder.fails(&format!("{make} > {name}; cp {name} old; ./p {name}"), 1, fault);
        folder.prints(&format!("cmp {name} old"), "");
    }
    folder.fails("./p no/f", 1, "cannot write 'no/f': no such file");
}

#[test]
fn an_append_that_fails_leaves_its_target_as_it_was() {
    let folder = Folder::built("(⎕TONUM ⎕NUM ⎕LINES ⎕ARG[1]) ⎕APPEND ⎕ARG[2]");
    folder.prints("seq 400000 > good; { cat good; echo x; } > bad; mkdir d; printf old > d/f; gzip -k d/f", "");
    for target in ["d/f", "d/f.gz", "d/new"] {
        folder.fails(&format!("./p bad {target}"), 1, "DOMAIN ERROR");
        folder.fails(&format!("./p - {target} < bad"), 1, "DOMAIN ERROR");
        folder.fails(&format!("seq 9000 > short; ulimit -f 1; ./p short {target}"), 1, "file too large");
        folder.prints("cat d/f; gzip -dc d/f.gz; ls -A d", "oldoldf\nf.gz\n");
    }
    folder.prints(
        "./p good d/f; ./p good d/f.gz; { echo old; cat good; } > all; cmp all d/f; gzip -dc d/f.gz | cmp all",
        "",
    );
}

#[test]
fn rows_from_a_pipe_are_appended_as_they_come() {
    let folder = Folder::built("(⌽⎕LINES '-') ⎕APPEND ⎕ARG[1]");
    for (target, show) in [("f", "cat"), ("f.gz", "gzip -dc")] {
        let wait = format!("timeout 300 sh -c 'until {show} {target} 2> err | grep -q ba; do sleep 0.01; done'");
        folder.prints(&format!("{{ echo ab; {wait} && echo cd; }} | ./p {target}; {show} {target}"), "ba\ndc\n");
    }
}

#[test]
fn a_path_that_ends_in_gz_gets_gzip() {
    let folder = Folder::with("(⎕LINES ⎕ARG[1]) ⎕WRITE ⎕ARG[2]");
    for tier in ["", "-O0"] {
        for count in [0, 300000] {
            let copy = format!("seq {count} > f; carrier run {tier} p.apl f f.gz; carrier run {tier} p.apl f.gz f.gz");
            folder.prints(&format!("{copy}; gzip -t f.gz && gzip -dc f.gz | cmp f"), "");
        }
    }
}

#[test]
fn a_long_text_is_written_in_place_in_little_memory() {
    let folder = Folder::built("(⎕LINES ⎕ARG[1]) ⎕WRITE 'f'");
    for count in [3000000, 400000] {
        let run = format!("seq {count} > in; echo old >> f; ln -f f other; CARRIER_HEAP_LIMIT=16M ./p in");
        folder.prints(&format!("{run}; cmp in other"), "");
    }
}

#[test]
fn a_write_that_is_killed_leaves_nothing_behind() {
    let folder = Folder::built("V←⍳3E6 ⋄ :While 1 ⋄ V ⎕WRITE 'd/f' ⋄ :EndWhile");
    let once_it_writes = "until ls -l /proc/$!/fd 2> err | grep -q /d/; do :; done";
    folder.prints(&format!("mkdir d; echo old > d/f; ./p & {once_it_writes}; kill $!; wait; ls -A d"), "f\n");
}

#[test]
fn every_writer_keeps_hard_links() {
    let folder = Folder::built(WRITER);
    folder.prints("echo 1 > t.apl; echo 1 > t.out; echo '`iota3' > f; ln f other", "");
    for (command, word) in [
        ("carrier fmt f", "⍳3"),
        ("./p f 99", "99"),
        ("carrier emit ast p.apl -o f", "ARG"),
        ("carrier test t.apl --junit f > out", "testsuite"),
        ("carrier build t.apl -o f && ./other > out", "ELF"),
    ] {
        folder.prints(&format!("{command} && test f -ef other && grep -q {word} other"), "");
    }
    folder.prints("./p f 3; cat other", "1 2 3\n");
    folder.fails("ulimit -f 1; ./p f 100000", 1, "file too large");
    folder.prints("cat other; ls -A | grep -c carrier-; true", "1 2 3\n0\n");
}

#[test]
fn a_build_replaces_a_program_that_is_running() {
    let folder = Folder::built("'ready' ⋄ ⍞");
    let start = "echo 2 > new.apl; mkfifo in out; ./p < in > out & exec 3> in 4< out; read line <&4";
    folder.prints(&format!("{start}; carrier build new.apl -o p; ./p; echo 1 >&3; cat <&4"), "2\n1\n");
}

#[test]
fn a_file_keeps_its_attributes_and_gains_none() {
    const ACL: &str = "system.posix_acl_access";
    // A version, and then a tag, permissions and a number for each entry. Group 7 is denied.
    let entries = [(1_u16, 6_u16, u32::MAX), (4, 4, u32::MAX), (8, 0, 7), (16, 4, u32::MAX), (32, 4, u32::MAX)];
    let entry = |(tag, allowed, id): (u16, u16, u32)| {
        [&tag.to_le_bytes()[..], &allowed.to_le_bytes(), &id.to_le_bytes()].concat()
    };
    let acl = [2_u32.to_le_bytes().to_vec(), entries.map(entry).concat()].concat();

    let folder = Folder::built(WRITER);
    folder.prints("echo old > marked; echo old > plain", "");
    let set = |path, name, value| setxattr(folder.0.path().join(path), name, value, XattrFlags::empty()).expect(name);
    let get = |path, name| {
        let mut value = [0; 64];
        getxattr(folder.0.path().join(path), name, &mut value).ok().map(|len| value[..len].to_vec())
    };
    set("marked", ACL, &acl);
    set("marked", "user.origin", b"here");
    set(".", "system.posix_acl_default", &acl);
    folder.prints("./p marked 2; ./p plain 3; cat marked plain", "1 2\n1 2 3\n");
    assert_eq!(
        [get("marked", ACL), get("marked", "user.origin"), get("plain", ACL)],
        [Some(acl), Some(b"here".into()), None]
    );
}

/// Only root can set up another user's files and mounts. Anyone else gets the first part.
#[test]
fn a_writable_file_is_written_wherever_it_lies() {
    let folder = Folder::built(WRITER);
    let is_root = folder.shell("setpriv --reuid 1001 true").0 == 0;
    let user = if is_root { "setpriv --reuid 1001 --regid 1001 --groups 1002" } else { "" };
    folder.prints("chmod 755 . p; mkdir d; echo longer text > d/f; echo old > d/g; chmod 666 d/f; chmod 555 d/g d", "");
    folder.prints(&format!("{user} ./p d/f 3; chmod 777 d; cat d/f"), "1 2 3\n");
    folder.fails(&format!("{user} ./p d/g 3"), 1, "permission denied");
    if is_root {
        for (mode, count, expected) in [("777", 1, "1"), ("1777", 2, "1 2")] {
            let prepare = format!("chmod {mode} d; chown 1003:1002 d/f; chmod 660 d/f");
            let check = "cat d/f; stat -c %u:%g:%a d/f; ls -A d";
            folder.prints(
                &format!("{prepare}; {user} ./p d/f {count}; {check}"),
                &format!("{expected}\n1003:1002:660\nf\ng\n"),
            );
        }
    }
    if folder.shell("unshare -m true").0 == 0 {
        folder.prints("unshare -m sh -c 'mount --bind d/f d/g && ./p d/g 4'; cat d/f; ls -A d", "1 2 3 4\nf\ng\n");
    }
}
