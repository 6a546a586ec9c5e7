//! Running, checking, emitting, testing and respelling.

use crate::{CARRIER, Folder};
use std::fs;
use std::os::unix::fs::PermissionsExt;

#[test]
fn a_program_runs_in_each_way() {
    let folder = Folder::with("#!/usr/bin/env carrier\n⎕TOJSON ⎕ARG\n");
    fs::set_permissions(folder.0.path().join("p.apl"), fs::Permissions::from_mode(0o755))
        .expect("it becomes executable");
    for command in [
        "carrier run p.apl",
        "carrier run -O0 p.apl",
        "carrier p.apl",
        "carrier build p.apl -o p && ./p",
        "cp p.apl s && ./s",
    ] {
        folder.prints(&format!("{command} -O0 --help a"), "[\"-O0\",\"--help\",\"a\"]\n");
    }
    folder.prints("carrier run -e '-⍴⎕ARG' a bc", "¯1 ¯2\n");
    folder.prints("carrier -e 1+1", "2\n");
    folder.prints("echo text | carrier run -e \"⌽⎕LINES '-'\"", "txet\n");
}

#[test]
fn running_leaves_no_file_behind() {
    Folder::with("1").prints("mkdir t && TMPDIR=t carrier p.apl && ls t", "1\n");
}

#[test]
fn an_executable_needs_only_libc() {
    let (status, libraries, _) = Folder::with("*1").shell("carrier build p.apl -o p && ldd p");
    let is_libc = |line: &str| ["libc.", "ld-", "vdso", "libpthread.", "libdl."].iter().any(|name| line.contains(name));
    assert!(status == 0 && libraries.lines().all(is_libc), "{libraries}");
}

#[test]
fn check_runs_nothing() {
    Folder::with("'ran' ⋄ 1÷0").prints("carrier check p.apl", "");
    Folder::with("X←1\n1 2+2 2⍴X").fails(
        "carrier check p.apl",
        1,
        "RANK ERROR: the carrier has rank 1 on the left, 2 on the right",
    );
}

#[test]
fn every_stage_can_be_written_to_a_file() {
    let folder = Folder::with("+/⍳9");
    for stage in ["ast", "flow", "blocks", "blocks --json", "loops", "clif", "asm", "obj"] {
        folder.prints(
            &format!("carrier emit {stage} p.apl -o out && test -s out && carrier emit {stage} p.apl | cmp - out"),
            "",
        );
    }
}

#[test]
fn wrong_usage_has_status_two() {
    let folder = Folder::with("1");
    folder.fails("carrier run", 2, "required");
    folder.fails("carrier biuld p.apl", 2, "'build'");
    folder.fails("carrier missing.apl", 2, "cannot read missing.apl: no such file");
    folder.fails("carrier emit tree p.apl", 2, "blocks");
    folder.fails("carrier emit ast --json p.apl", 2, "--json");
    folder.fails("carrier build p.apl -o ./p.apl", 2, "the program itself");
    folder.prints("cat p.apl", "1");
}

#[test]
fn a_failed_build_keeps_the_old_executable() {
    let folder = Folder::with("1+");
    folder.fails("echo old > p && carrier build p.apl -o p", 1, "p.apl:1:2");
    folder.prints("cat p", "old\n");
}

#[test]
fn a_missing_linker_says_what_to_install() {
    Folder::with("1").fails(
        &format!("unset CC; PATH=/nowhere '{CARRIER}' run p.apl"),
        1,
        "apt install build-essential",
    );
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let folder = Folder::with("MORE:'line' ⋄ →MORE");
    folder.prints("carrier p.apl | head -1", "line\n");
    folder.fails("carrier p.apl > /dev/full", 1, "FILE ERROR: cannot write to standard output");
    folder.fails("carrier run -e 1 > /dev/full", 1, "FILE ERROR");
}

#[test]
fn source_may_be_saved_by_windows() {
    Folder::with("\u{feff}X←1\r\n\tX+\u{a0}1\r\n").prints("carrier p.apl", "2\n");
}

#[test]
fn source_in_another_encoding_is_refused_with_its_line() {
    let folder = Folder::with(":Include 'old.apl'");
    folder.prints(r"printf '1\r\n\2571\r\n' > old.apl", "");
    for command in ["carrier old.apl", "carrier check p.apl", "carrier run - < old.apl", "carrier < old.apl"] {
        folder.fails(command, 1, "line 2 is not valid UTF-8; save it as UTF-8");
    }
    folder.prints(r"printf '\377\376\257\0001\000' > old.apl; carrier p.apl", "¯1\n");
}

#[test]
fn an_included_file_is_read_once_and_named_in_errors() {
    let folder = Folder::with(":Include 'lib/a.apl'\n:Include 'lib/b.apl'\nHALF 8\nHALF 'x'");
    folder.prints(
        "mkdir lib; printf \":Include 'b.apl'\\n'a'\" > lib/a.apl; printf \"HALF←{⍵÷2}\\n'b'\" > lib/b.apl",
        "",
    );
    let (status, stdout, stderr) = folder.shell("carrier p.apl");
    assert_eq!((status, stdout.as_str()), (1, "b\na\n4\n"));
    assert!(stderr.contains("lib/b.apl:1:8") && stderr.contains("p.apl:4:1"), "{stderr}");
    folder.fails("rm lib/b.apl; carrier p.apl", 1, "FILE ERROR");
}

#[test]
fn check_warns_of_habits_from_other_apls() {
    let folder = Folder::with("M←3 4⍴⍳12\n⍴⍴M\n3 4⍴⍳7");
    let (status, _, stderr) = folder.shell("carrier check p.apl");
    assert_eq!((status, stderr.matches("warning").count()), (0, 2), "{stderr}");
    assert!(stderr.contains("(3⍴4)⍴") && stderr.contains("≡A"), "{stderr}");
}

#[test]
fn a_program_has_its_input_environment_and_exit_status() {
    let folder = Folder::with("⌽⍞ ⋄ ⎕ENV 'GREETING' 'UNSET=' ⋄ ⎕LINES '-' ⋄ 2020<⊃⎕TS ⋄ ⎕EXIT 7");
    folder.prints("printf 'ab\\r\\nrest' | GREETING=hi carrier p.apl; echo $?", "ba\nhi\n\nrest\n1\n7\n");
}

#[test]
fn the_heap_has_a_limit() {
    let folder = Folder::with("V←⍳9\n:While 1 ⋄ V←V,V ⋄ :EndWhile");
    folder.fails("CARRIER_HEAP_LIMIT=20M carrier p.apl", 1, "WS FULL");
    folder.fails("CARRIER_HEAP_LIMIT=lots carrier p.apl", 2, "such as 500M");
}

#[test]
fn test_compares_blesses_and_reports() {
    let folder = Folder::with("⎕ARG ⋄ ⎕LINES '-'");
    folder.fails("carrier test .", 1, "no test was found");
    folder.prints(r#"echo "a 'b c'" > p.args; echo d > p.in; printf 'a\r\nb c\r\nd\r\n' > p.out"#, "");
    folder.prints(
        "mkdir t; echo '÷0' > t/e.apl; echo 'DOMAIN ERROR' > t/e.err; carrier test -O0",
        "2 passed, 0 failed\n",
    );
    let (status, stdout, _) =
        folder.shell("echo '<' > p.in; echo 1 > t/e.apl; carrier test --junit r.xml; s=$?; cat r.xml; exit $s");
    let shown =
        ["FAIL ./p.apl", "-d\n+<\n", "-DOMAIN ERROR", "0 passed, 2 failed", "failures=\"2\" errors=\"0\"", "+&lt;"];
    assert!(status == 1 && shown.iter().all(|part| stdout.contains(part)), "{stdout}");
    folder.prints("carrier test --bless --filter t/; ls t; cat t/e.out", "1 passed, 0 failed\ne.apl\ne.out\n1\n");
    let stopped = folder.shell("echo 'L:→L' > t/e.apl; carrier test t --timeout 0.5 --bless");
    assert!(stopped.0 == 1 && stopped.1.contains("limit of 0.5 s"), "{stopped:?}");
}

#[test]
fn test_passes_an_error_only_if_it_is_named() {
    for (program, expected, passes) in [
        ("⍞←'note' ⋄ ÷0×⎕CLOCK", "note\n", false),
        ("⍞←'note' ⋄ ÷0×⎕CLOCK", "", false),
        ("⍞←'note' ⋄ ÷0×⎕CLOCK", "note\nDOMAIN ERROR\n", true),
        ("⍞←'DOMAIN ERROR: noted' ⋄ ÷0×⎕CLOCK", "DOMAIN ERROR", false),
        ("⍞←'note' ⋄ ⎕SIGNAL \"two\\nlines\"", "note", false),
        ("⍞←'note' ⋄ ⎕SIGNAL \"two\\nlines\"", "note\nERROR: two", true),
        ("1+", "\n", false),
        ("1+", "SYNTAX", true),
        ("⍞←'note' ⋄ ⍞←'more'", "note", true),
        ("⍞←'usage' ⋄ ⍞←'error: no file' ⋄ ⎕EXIT 1", "usage", true),
        ("⎕EXIT 3", "", true),
    ] {
        let folder = Folder::with(program);
        fs::write(folder.0.path().join("p.err"), expected).expect("it is written");
        let (status, report, _) = folder.shell("carrier test -O0");
        assert_eq!((status == 0, report.contains("does not name")), (passes, !passes), "{program}: {report}");
        folder.prints("carrier test -O0 --bless; carrier test -O0", &"1 passed, 0 failed\n".repeat(2));
    }
}

#[test]
fn bless_converts_a_test_that_was_saved_in_windows_1252() {
    let folder = Folder::with("⎕ARG");
    let (status, stdout, _) = folder.shell(r"printf 'caf\351\n' | tee p.args > p.out; carrier test");
    assert!(status == 1 && stdout.contains("p.args: line 1") && stdout.contains("--bless"), "{stdout}");
    folder
        .prints("carrier test --bless >/dev/null; carrier test; cat p.args p.out", "1 passed, 0 failed\ncafé\ncafé\n");
}

#[test]
fn test_catches_lost_fusion() {
    let folder = Folder::with("V←⍳9\nW←V×V\n+/W");
    folder.prints(
        "echo 285 > p.out; touch p.regions; carrier test --bless; carrier test",
        &"1 passed, 0 failed\n".repeat(2),
    );
    folder.prints("grep -A1 'line 2' p.regions", "  line 2: W←V×V\n    fused into line 3: ×\n");
    let (status, stdout, _) = folder.shell("sed -i 's/W←/W←1⍉/' p.apl; carrier test");
    assert!(status == 1 && stdout.contains("-    fused into line 3: ×\n"), "{stdout}");
    folder.prints("carrier test -O0", "1 passed, 0 failed\n");
}

#[test]
fn test_fails_for_a_loss_and_not_for_a_gain() {
    let folder = Folder::with("X←⎕NUM ⎕LINES '/dev/null'\n+/X×X");
    folder.prints(
        "echo 0 > p.out; touch p.regions; carrier test | head -2",
        "FAIL ./p.apl\nits .regions file is empty; --bless writes it\n",
    );
    folder.prints("carrier test --bless; cp p.regions today", "1 passed, 0 failed\n");
    let after =
        |edit: &str| folder.shell(&format!("sed '{edit}' today > p.regions; cmp -s today p.regions || carrier test"));
    for gain in ["s/fused: \\(.*\\)/general tier: \\1: it had no rule/", "/streams/d", "s/line 2/line 7/"] {
        assert_eq!(after(gain).1, "1 passed, 0 failed\n", "{gain}");
    }
    for (claim, loss) in
        [("fused: ⎕NUM", "⎕NUM is no longer fused"), ("streams: ⎕NUM: so it was", "⎕NUM no longer streams")]
    {
        let (status, stdout, _) = after(&format!("s/general tier: ⎕NUM.*/{claim}/"));
        assert!(status == 1 && stdout.contains(loss), "{stdout}");
    }
}

#[test]
fn a_file_streams_from_an_included_file_into_the_main_one() {
    let folder = Folder::with(":Include 'in.apl'\n+/⍴L");
    folder.prints("echo \"L←⎕LINES '-'\" > in.apl; carrier emit regions p.apl | grep -c 'batch by batch'", "1\n");
}

#[test]
fn the_array_graph_is_shown_before_and_after_a_pass() {
    let folder = Folder::with("F←{⍵×⍵} ⋄ F ≢⎕ARG");
    folder.prints("carrier emit arrays --before inline p.apl | grep -c '= F '", "1\n");
    folder.prints("carrier emit arrays --after inline p.apl | grep -c 'from F'", "1\n");
    folder.fails("carrier emit arrays --after nothing p.apl", 2, "inline");
    folder.fails("carrier emit loops --after inline p.apl", 2, "emit arrays");
}

#[test]
fn loops_and_powers_are_not_listed_as_general() {
    let folder = Folder::with("N←3\n:For I :In 4 5 ⋄ N+←I ⋄ :EndFor\n{2×⍵}⍣N⊢1");
    for command in ["carrier emit regions p.apl", "carrier run --profile p.apl 2>&1"] {
        let (status, stdout, _) = folder.shell(command);
        assert!(status == 0 && stdout.contains(":For") && !stdout.contains("general"), "{stdout}");
    }
}

#[test]
fn fmt_changes_the_spelling_and_nothing_else() {
    let glyphs = "⎕IO←0 ⋄ A∆B←¯1.5E¯1×⍳3 ⍝ ⍴ `rho\r\n⌽A∆B,'`⍴''',\"\\\"⍴\"";
    let ascii = "`IO`gets0 `diamond  A∆B`gets`1.5E`1`times`iota3 `lamp ⍴ `rho\r\n`reverse A∆B,'`⍴''',\"\\\"⍴\"";
    let folder = Folder::with(glyphs);
    folder.fails("carrier fmt --ascii --check p.apl", 1, "p.apl would be respelled");
    for (flag, text) in [("--ascii", ascii), ("", glyphs)] {
        folder.prints(&format!("carrier fmt {flag} p.apl; carrier fmt {flag} --check p.apl; cat p.apl"), text);
        folder.prints("carrier p.apl", "⍴\"'⍴` ¯0.3 ¯0.15 0\n");
    }
}

#[test]
fn check_gives_diagnostics_as_json() {
    let diagnostics = |program: &str| {
        let (status, stdout, stderr) = Folder::with(program).shell("carrier check --json p.apl");
        assert_eq!(stderr, "");
        (status, serde_json::from_str::<serde_json::Value>(&stdout).expect("it is JSON"))
    };
    assert_eq!(diagnostics("1+1"), (0, serde_json::json!([])));
    let error = serde_json::json!([{
        "severity": "error", "kind": "SYNTAX ERROR", "message": "this has no closing )", "file": "p.apl",
        "function": "F", "line": 2, "column": 4, "end_line": 2, "end_column": 5,
    }]);
    assert_eq!(diagnostics("∇R←F\nR←-(1\n∇"), (1, error));
    let (status, warnings) = diagnostics("M←3 4⍴⍳12\n⍴⍴M");
    assert_eq!((status, &warnings[1]["severity"], &warnings[1]["line"]), (0, &"warning".into(), &2.into()));
}

#[test]
fn explain_takes_a_glyph_a_name_or_an_error() {
    let folder = Folder::with("");
    for (topics, parts) in [
        (
            &["⍴", "ρ", "rho", "'`rho'"][..],
            &["⍴B   length, typed `rho", "base ranks 1 → 0, datum ranks N → 0", "A⍴B"][..],
        ),
        (&["grade up", "gradeup"], &["⍋30 10 20\n  2 3 1"]),
        (&["-"], &["negate", "minus"]),
        (&["⎕csv", "CSV"], &["A ⎕CSV B"]),
        (&["LENGTH ERROR", "length-error", "length"], &["LENGTH ERROR\n", "V-⊃V"]),
        (&["ws full"], &["CARRIER_HEAP_LIMIT"]),
        (&["datum", "datum rank", "Datum-Rank"], &["datum rank\n  F{K} takes", "⌽{1}'one' 'two'\n  two"]),
        (&["base", "base rank"], &["base rank\n"]),
        (&["carrier"], &["carrier\n"]),
        (&["record", "records"], &["(a:X ⋄ b:Y)"]),
        (&["table"], &["A vector of records", "⎕TABLE B"]),
        (&["field"], &["R.a←X"]),
        (&["module", ":Import", "import"], &["M.NAME"]),
        (&["median", "std.MEDIAN"], &["MEDIAN V"]),
        (&["grade"], &["grade up", "grade down"]),
        (&[""], &["⍉ transpose", "⎕JSON", "base rank", "std.JOIN", "INDEX ERROR"]),
    ] {
        for topic in topics {
            let (status, text, _) = folder.shell(&format!("carrier explain {topic}"));
            assert!(status == 0 && parts.iter().all(|part| text.contains(part)), "{topic}: {text}");
        }
    }
    folder.fails("carrier explain nonsense", 2, "`carrier explain` lists");
}

#[test]
fn there_is_help_a_version_and_completion() {
    let folder = Folder::with("");
    folder.prints("carrier --version", concat!("carrier ", env!("CARGO_PKG_VERSION"), "\n"));
    for command in ["", "run", "build", "check", "test", "fmt", "emit", "explain", "completions"] {
        assert!(folder.shell(&format!("carrier {command} --help")).1.contains("Examples:\n  carrier"), "{command}");
    }
    let complete = "COMP_WORDS=(carrier build --st); COMP_CWORD=2; _carrier carrier --st build; echo $COMPREPLY";
    folder.prints(&format!("carrier completions bash > c; bash -c '. ./c; {complete}'"), "--static\n");
}

#[test]
fn the_profile_has_each_line_that_ran() {
    let program = "V←?1000000⍴9\nW←V+1\n+/0×W×W\nJ←⎕JSON '[1]'\n+/J\n:If 0 ⋄ ⍳9\n⍳8 ⋄ :EndIf\n+/2⍴2*62";
    let (status, stdout, stderr) = Folder::with(program).shell("carrier run --profile p.apl");
    assert_eq!((status, stdout.as_str()), (0, "0\n1\n9.223372037E18\n"));
    let after = |source: &str| stderr.split_once(&format!("  {source}\n")).map(|(_, rest)| rest.trim_start());
    let line = stderr.lines().find(|line| line.ends_with("V←?1000000⍴9")).expect("the first line is there");
    assert!(line.trim_start().starts_with("1 ") && line.contains(" ms ") && line.contains(" MB"), "{stderr}");
    for (source, note) in [
        ("V←?1000000⍴9", "general tier: ?: it has an effect"),
        ("W←V+1", "fused into line 3"),
        ("+/J", "general tier: +/: a rank is known only to the run"),
    ] {
        assert!(after(source).is_some_and(|rest| rest.starts_with(note)), "{source}: {stderr}");
    }
    assert!(
        after("+/0×W×W").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()) || rest.is_empty()),
        "{stderr}"
    );
    assert!(after("⍳8 ⋄ :EndIf").is_none() && stderr.contains("+/: its fused loop gave up"), "{stderr}");
    Folder::with("1+⍳3\n÷0").fails("carrier run -O0 --profile p.apl", 1, "-O0 fuses nothing");
}

#[test]
fn a_path_need_not_be_utf8() {
    let folder = Folder::with(":Include 'q.apl'\nT←⎕LINES ⊃{1}⎕ARG ⋄ T ⎕WRITE (⎕ENV 'NAME'),'.copy'");
    // The second is the UTF-8 of the character that stands for the first one's stray byte.
    for name in [r"caf\351", r"caf\364\217\277\251"] {
        let prepare =
            format!("export NAME=$(printf '{name}'); mkdir $NAME.d; cp p.apl $NAME.d; echo 1 > $NAME.d/q.apl");
        folder.prints(&format!("{prepare}; echo $$ > $NAME; carrier $NAME.d/p.apl $NAME; cmp $NAME $NAME.copy"), "1\n");
    }
}

#[test]
fn the_stack_does_not_count_as_data() {
    let folder = Folder::with("V←?2E7⍴0 ⋄ ⍴V ⋄ {⍵=0:0 ⋄ 1+∇⍵-1}1E5");
    let each = "for kb in 250000 300000 600000; do (ulimit -d $kb; CARRIER_THREADS=2 ./p); done";
    folder.prints(&format!("carrier build p.apl -o p; {each}"), &"20000000\n100000\n".repeat(3));
}

#[test]
fn a_program_runs_under_its_name_and_needs_no_folder_that_allows_execution() {
    let folder = Folder::with("⎕LINES '/proc/self/comm'");
    folder.prints(r#"printf '#!/bin/sh\ncc "$@" && chmod -x t/*/program' > linker; chmod +x linker; mkdir t"#, "");
    folder.prints("carrier ./p.apl; TMPDIR=$PWD/t CC=./linker carrier p.apl", "p.apl\np.apl\n");
}
