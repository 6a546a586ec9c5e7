//! `carrier check` on several files, and the warnings of the other commands.

use crate::Folder;

#[test]
fn check_takes_many_files_and_may_deny_warnings() {
    let folder = Folder::with("⍴⍴(3⍴4)⍴0");
    folder.prints("echo 1 > good.apl; echo '1+' > bad.apl; carrier check --deny-warnings good.apl good.apl", "");
    folder.fails("carrier check p.apl good.apl", 0, "warning");
    folder.fails("carrier check --deny-warnings p.apl good.apl", 1, "warning");
    for words in ["bad.apl:1:2", "p.apl:1:1"] {
        folder.fails("carrier check bad.apl p.apl", 1, words);
        folder.fails("carrier check missing.apl bad.apl p.apl", 2, words);
    }
    for (arguments, status, count) in [("p.apl", 0, 1), ("--deny-warnings p.apl", 1, 1), ("bad.apl p.apl", 1, 2)] {
        let (got, stdout, _) = folder.shell(&format!("carrier check --json {arguments} good.apl"));
        let records: Vec<serde_json::Value> = serde_json::from_str(&stdout).expect("it is one array");
        assert_eq!((got, records.len()), (status, count), "{arguments}");
    }
}

#[test]
fn check_reports_every_syntax_error_and_none_that_follows_from_one() {
    let folder = Folder::with("A←1+\nF←{⍵+(1}\nF 2\n∇R←G X\nR←'open\n∇\n:Include 'q.apl'\nG A\n2 3)");
    folder.prints("printf '1\\n⎕NONE\\n' > q.apl", "");
    let places = "2>&1 | grep -o '[^ ]*:[0-9]*:' | xargs";
    folder.prints(&format!("carrier check p.apl {places}"), "p.apl:1: p.apl:2: p.apl:5: p.apl:9: q.apl:2:\n");
    folder.prints(&format!("carrier check - < p.apl {places}"), "-:1: -:2: -:5: -:9: q.apl:2:\n");
}

#[test]
fn run_and_build_warn_and_test_does_not() {
    let folder = Folder::with("⍞←'note' ⋄ ⍴⍴(3⍴4)⍴0");
    let (_, _, warning) = folder.shell("carrier check p.apl");
    assert!(warning.starts_with("warning: "), "{warning}");
    for command in ["carrier p.apl", "carrier run -O0 p.apl", "carrier build p.apl -o p && ./p"] {
        assert_eq!(folder.shell(command), (0, "3\n".to_string(), format!("{warning}note\n")), "{command}");
    }
    folder.prints("echo 3 > p.out; echo note > p.err; carrier test", "1 passed, 0 failed\n");
    folder.prints("rm p.out p.err; carrier test --bless p.apl; cat p.err", "1 passed, 0 failed\nnote\n");
}
