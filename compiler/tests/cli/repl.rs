//! The REPL, with piped input.

use crate::Folder;
use carrier_tests::{cases, check_all, files, random};

/// Gives standard error. Each session runs in both tiers, and with the heap under audit.
fn session(entries: &str, expected: &str) -> String {
    let folder = Folder::with(entries);
    folder.prints("printf \"⍝ a file\\nX←5\\n∇R←HALF N\\nR←N÷2\\n∇\\n'loaded'\\n\" > lib.apl", "");
    let outcomes =
        ["carrier", "CARRIER_GC_STRESS=1 carrier repl -O0"].map(|repl| folder.shell(&format!("{repl} < p.apl")));
    let (status, stdout, stderr) = &outcomes[0];
    assert_eq!((stdout.as_str(), *status), (expected, i32::from(!stderr.is_empty())), "{stderr}");
    assert_eq!(outcomes[0], outcomes[1]);
    stderr.clone()
}

#[test]
fn values_persist_whatever_their_ranks_become() {
    assert_eq!(
        session(
            "A←1\nA+1\nA←'ab' '' 'c'\n⍴A\nA[2]←'xyz'\nA,←'!'\nA\nA←1 'a'\n⌽A\n\n⍝ nothing",
            "2\n2 0 1\nab!\nxyz!\nc!\na 1\n"
        ),
        ""
    );
    session("⎕IO←0 ⋄ ⎕PP←3\n(⍳2),÷3\n⎕IO←1\n⍳2\n⎕RL←1\nA←?9⍴99\nA≡?9⍴99\n⎕RL←1\nA≡?9⍴99", "0 1 0.333\n1 2\n0\n1\n");
    session("\u{feff}N`gets 3\r\n`iota N\r\n", "1 2 3\n");
    Folder::with("F←{\n⌽⍵}\nF 'ਊ' 'a'").prints("iconv -f utf-8 -t utf-16 p.apl | carrier", "aਊ\n");
}

#[test]
fn a_definition_takes_as_many_lines_as_it_needs() {
    let entries =
        "∇R:0:0←MEAN V:1:0\nR←(+/V)÷⍴V\n\n∇\nF←{\n⍵=0:1 ⍝ }\n⍵×∇⍵-1\n}\n:For I :In 3 4\nF MEAN I I\n:EndFor\nI";
    assert_eq!(session(entries, "6\n24\n4\n"), "");
    session("∇F\n'open\n'never run'\n∇\nG←{\n§\n'nor this'\n}\n1", "1\n");
    assert!(session("1\n∇R←OPEN\nR←1", "1\n").contains("needs a line with only ∇"));
}

#[test]
fn a_function_may_be_redefined_under_its_callers() {
    session("F←{G ⍵}\nG←{⍵+1}\nF 1\n∇R←G X\nR←X×10\n∇\nF 1\nG←⌽\nF 1 2", "2\n10\n2 1\n");
    session("∇R←G X\nR←X\n∇\nF←{G ⍵}\n∇R←A G X\nR←A+X\n∇\nF←{1 G ⍵}\nF 1", "2\n");
    assert_eq!(session("A←3\nA←{-⍵}\nA 1\nA←4\nA", "¯1\n4\n"), "");
    assert_eq!(session("A←1 ⋄ F←(A+1)∘× ⋄ G←A∘+\nA←0\nF G 5\n)vars\n)fns", "12\nA: 0\nF←(A+1)∘×\nG←A∘+\n"), "");
}

#[test]
fn an_error_loses_nothing() {
    session("A←1 ⋄ B ⋄ A←2\nA\nN←0\n:While 1 ⋄ N+←1 ⋄ X←÷5-N ⋄ :EndWhile\nN,X", "1\n5 1\n");
    session("F←2∘×\nF←{⍵+}\nF←(÷0)∘+\nF 4", "8\n");
    session("∇F;A;⎕IO\nA←⎕IO←0 ⋄ G←A ⋄ ÷A\n∇\nA←7\nF\nA,G,⍳1", "7 0 1\n");
    assert!(session("A←1\nF←{1+∇⍵}\nF 1\n→\n)nonsense\nA", "1\n").starts_with("LIMIT ERROR"));
    let full =
        Folder::with("V←⍳9\n:While 1 ⋄ V←V,⍳1000 ⋄ :EndWhile\n9↑V").shell("CARRIER_HEAP_LIMIT=20M carrier < p.apl");
    assert!(full.1 == "1 2 3 4 5 6 7 8 9\n" && full.2.starts_with("WS FULL"), "{full:?}");
}

#[test]
fn load_runs_a_file_and_errors_point_into_it() {
    let errors = session(")load lib.apl\nHALF X\nHALF 'a'\n)erase HALF\n)fns\n)clear\nX", "loaded\n2.5\n");
    assert!(
        ["at lib.apl:4:4, in HALF", "called from <entry 2>:1:1", "X has no value"]
            .iter()
            .all(|part| errors.contains(part)),
        "{errors}"
    );
}

#[test]
fn a_session_shares_its_input_and_can_end_early() {
    session("⌽⍞\nabc\n)off\n1", "cba\n");
    assert_eq!(Folder::with("1\n⎕EXIT 7\n2").shell("carrier < p.apl"), (7, "1\n".to_string(), String::new()));
    Folder::with("").prints("yes 1 | carrier | head -1", "1\n");
}

#[test]
fn boxes_show_rank_and_empty_rows() {
    let expected = "\
┌rank 2┐\n│ ⍬    │\n│ 1 2  │\n│30    │\n│ ⍬    │\n└──────┘\n\
┌rank 3┐\n│┌────┐│\n││'a' ││\n││''  ││\n││'日'││\n│└────┘│\n│┌┐    │\n│└┘    │\n└──────┘\n5\n1 2\n";
    session(")box on\n⍬(1 2)30⍬\n(\"a\" '' \"日\")(⍬⍴'')\n5\n⎕←1 2", expected);
    let (_, large, _) = Folder::with(")box on\n⍳1000+⍳5000").shell("carrier < p.apl");
    assert!(
        large.lines().count() < 50 && large.contains("… 1001 in all") && large.contains("│… 5000 in all"),
        "{large}"
    );
}

/// Line by line, each statement is compiled for the kinds that its variables really have.
#[test]
fn random_programs_print_the_same_entry_by_entry() {
    check_all(&(0..40).collect::<Vec<u64>>(), |&seed| {
        let folder = Folder::with(&random::program(seed, if seed % 4 == 0 { 1500 } else { 16 }));
        let [expected, got] = ["carrier -O0 --no-warnings p.apl", "CARRIER_GC_STRESS=1 carrier < p.apl"]
            .map(|command| folder.shell(command));
        let is_same = (expected.0, &expected.1, expected.2.lines().next()) == (got.0, &got.1, got.2.lines().next());
        if is_same { Ok(()) } else { Err(format!("seed {seed}: {}{}", expected.2, got.2)) }
    });
}

#[test]
fn each_case_gives_its_result_when_it_is_loaded() {
    let read = |path| cases::parse(&std::fs::read_to_string(path).expect("a case file is text"));
    check_all(&files("tests/cases", "cases").iter().flat_map(read).collect::<Vec<_>>(), |case| {
        let (_, stdout, stderr) = Folder::with(&case.program).shell("echo ')load p.apl' | carrier");
        // What comes before a certain error runs here, and not in an executable.
        let is_right = if case.error.is_empty() {
            cases::trimmed(&stdout) == cases::trimmed(&case.output)
        } else {
            stderr.starts_with(&case.error)
        };
        if is_right { Ok(()) } else { Err(format!("{}\n{stdout}{stderr}", case.name)) }
    });
}
