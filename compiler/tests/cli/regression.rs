//! `carrier test` on programs with several inputs, and on folders with new programs.

use crate::Folder;

const INPUTS: &str = "mkdir p.inputs; echo 2 > p.inputs/two.in; echo 0 > p.inputs/v1.0.in; echo a > p.inputs/two.args";

#[test]
fn a_program_is_compiled_once_for_all_its_inputs() {
    let folder = Folder::with("⎕ARG ⋄ ÷⎕NUM ⍞");
    folder.prints(INPUTS, "");
    let (status, report, _) = folder.shell("carrier test");
    assert!(status == 1 && report.contains("FAIL ./p.apl [two]\nthis input has no .out"), "{report}");
    folder.prints(
        "carrier test --bless; ls . p.inputs | xargs; cat p.inputs/two.out",
        "2 passed, 0 failed\n.: p.apl p.inputs p.inputs: two.args two.in two.out v1.0.err v1.0.in v1.0.out\na\n0.5\n",
    );
    folder.prints("echo 0 | carrier p.apl 2>&1 > /dev/null | cmp - p.inputs/v1.0.err", "");
    folder.prints(r#"printf '#!/bin/sh\necho >> links; exec cc "$@"' > linker; chmod +x linker"#, "");
    folder.prints("echo 1 | tee p.in > p.out; CC=$PWD/linker carrier test; wc -l < links", "3 passed, 0 failed\n1\n");
    let (status, report, _) = folder.shell("echo 4 > p.inputs/two.in; carrier test --junit r; s=$?; cat r; exit $s");
    let shown = ["FAIL ./p.apl [two]", "+0.25", "2 passed, 1 failed", "name=\"./p.apl [v1.0]\""];
    assert!(status == 1 && shown.iter().all(|part| report.contains(part)), "{report}");
}

#[test]
fn each_input_fails_if_the_program_does_not_compile() {
    let command = format!("{INPUTS}; touch p.inputs/two.out p.inputs/v1.0.out; carrier test");
    let (status, report, _) = Folder::with("1+").shell(&command);
    assert_eq!((status, report.matches("SYNTAX ERROR").count()), (1, 2), "{report}");
}

#[test]
fn a_file_with_a_longer_name_is_no_input() {
    Folder::with("1").prints("echo 1 > p.out; echo 2 > p.old.out; carrier test", "1 passed, 0 failed\n");
}

#[test]
fn bless_takes_a_folders_new_programs_or_says_why_not() {
    let folder = Folder::with(":Include 'lib.apl'\nF 2");
    folder.prints("echo 'F←{⍵+1} ⋄ 0' > lib.apl; echo 'X←1' > quiet.apl; echo '⎕EXIT 3' > fails.apl", "");
    let cure = "if that is meant, name the program to bless it";
    let notes = format!(
        "not blessed ./fails.apl: it ended with exit status: 3; {cure}\nnot blessed ./lib.apl: ./p.apl includes it\n\
         not blessed ./quiet.apl: it prints nothing; {cure}\n"
    );
    folder.prints("carrier test --bless; cat *.out", &format!("{notes}1 passed, 0 failed\n0\n3\n"));
    folder.prints("carrier test --bless fails.apl quiet.apl; carrier test", "2 passed, 0 failed\n3 passed, 0 failed\n");
}
