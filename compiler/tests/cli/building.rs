//! The options of `carrier build`, and other targets.

use crate::Folder;

#[test]
fn a_build_does_not_depend_on_where_or_when_it_is_made() {
    let folder = Folder::with(":Include 'part/q.apl'\n∇R:1:N←SORT V:1:N\nR←V[⍋V]\n∇\nSORT F ⍳9");
    folder.prints("mkdir -p part a/b; echo 'F←{⌽⍵÷2}' > part/q.apl; cp -r p.apl part a/b", "");
    for flags in ["", "-g", "--static", "--lib"] {
        let elsewhere = format!("TMPDIR=$PWD/a carrier build {flags} $PWD/a/b/p.apl -o two");
        folder.prints(
            &format!("carrier build {flags} p.apl -o one && {elsewhere} && diff -r one two && rm -r one two"),
            "",
        );
    }
}

#[test]
fn an_executable_links_only_what_it_uses() {
    let (status, size, _) = Folder::with("1+1").shell("carrier build p.apl -o p && wc -c < p");
    assert!(status == 0 && size.trim().parse::<u32>().expect("a size") <= 800_000, "{size}");
}

#[test]
fn a_static_executable_needs_no_library() {
    let folder = Folder::with("+/2|⍳3E6\n:Trap 0 ⋄ ⍋1E13⍴1 ⋄ :Else ⋄ 7↑⎕EM ⋄ :EndTrap");
    folder.prints("carrier build --static p.apl -o p && CARRIER_THREADS=2 ./p", "1500000\nWS FULL\n");
    folder.prints("readelf -lW p | grep -c INTERP; carrier build p.apl -o p; readelf -lW p | grep -c INTERP", "0\n1\n");
}

#[test]
fn cc_names_the_linker() {
    let folder = Folder::with("1");
    folder.prints("printf '#!/bin/sh\\necho $1 > used; shift; exec cc \"$@\"' > mine; chmod +x mine", "");
    folder.prints("CC='./mine word' carrier build p.apl -o p && ./p && cat used", "1\nword\n");
    folder.fails("CC=false carrier build p.apl -o p", 1, "false could not link");
}

#[test]
fn an_interrupted_link_leaves_no_folder() {
    let folder = Folder::with("1");
    folder.prints("mkdir tmp; printf '#!/bin/sh\nkill -TERM $PPID' > stop; chmod +x stop", "");
    folder.prints("{ TMPDIR=$PWD/tmp CC=./stop carrier build p.apl -o p; echo $?; } 2>/dev/null; ls tmp", "143\n");
}

#[test]
fn help_that_is_lost_is_an_error() {
    Folder::with("").fails("carrier --help >/dev/full", 1, "cannot write standard output");
}

#[test]
fn only_g_keeps_the_names() {
    let folder = Folder::with("∇R←COUNTDOWN N\nR←N\n:While R>0 ⋄ ⎕←R←R-1 ⋄ :EndWhile\n∇\nCOUNTDOWN 1");
    folder.prints("carrier build -g p.apl -o p && readelf -sW p | grep -c 'FUNC .* COUNTDOWN\\.'", "1\n");
    folder.prints("carrier build p.apl -o p && ! readelf -sW p | grep COUNTDOWN", "");
}

#[test]
fn code_is_emitted_for_either_target() {
    let folder = Folder::with("");
    for (target, machine, instruction) in
        [("x86-64", "X86-64", "pushq"), ("aarch64-unknown-linux-gnu", "AArch64", "stp")]
    {
        let emit = |stage: &str| format!("carrier emit {stage} --target {target} $R/samples/kwic.apl");
        folder.prints(&format!("{} -o o && readelf -h o | grep -c {machine}", emit("obj")), "1\n");
        folder.prints(&format!("{} | grep -q {instruction} && {} | grep -q block0", emit("asm"), emit("clif")), "");
    }
    folder.fails("carrier emit asm --target riscv64 p.apl", 2, "x86-64 and aarch64");
    folder.fails("carrier emit asm --target aarch64 --cpu native p.apl", 2, "--cpu native");
}
