//! The case files under `tests/cases`.

use carrier::syntax::spelling::{NAMES, respell};
use carrier::{Stage, Tier};
use carrier_runtime::language::primitive::TABLE;
use carrier_tests::cases::{Case, parse};
use carrier_tests::{build, check_all, compile, files};
use std::fs::read_to_string;
use std::path::PathBuf;

fn in_case_files() -> Vec<Case> {
    files("tests/cases", "cases")
        .iter()
        .flat_map(|path| parse(&read_to_string(path).expect("a case file is text")))
        .collect()
}

/// With the programs that `carrier test` runs.
fn all() -> Vec<Case> {
    let case = |path: &PathBuf| {
        let [program, error, output] =
            ["apl", "err", "out"].map(|end| read_to_string(path.with_extension(end)).unwrap_or_default());
        Case {
            name: path.display().to_string(),
            program,
            error: error.split(':').next().unwrap_or_default().into(),
            output,
        }
    };
    files("tests/programs", "apl").iter().map(case).chain(in_case_files()).collect()
}

#[test]
fn every_case_gives_its_result() {
    check_all(&in_case_files(), Case::check);
}

#[test]
fn a_program_compiles_to_the_same_bytes_each_time() {
    check_all(&all(), |case| {
        let [first, second] = [(); 2].map(|()| compile(&case.program, Stage::Obj, Tier::Streamed));
        if first == second { Ok(()) } else { Err(case.name.clone()) }
    });
}

#[test]
fn every_glyph_is_in_a_case() {
    let programs: String = all().into_iter().map(|case| case.program).collect();
    let untested: Vec<&str> = TABLE
        .iter()
        .map(|row| row.glyph)
        .filter(|glyph| !glyph.starts_with('⎕') && !programs.contains(glyph))
        .collect();
    assert_eq!(untested, [""; 0]);
}

#[test]
fn the_ascii_spelling_means_the_same() {
    let unnamed = TABLE.iter().flat_map(|row| row.glyph.chars()).find(|&c| !c.is_ascii() && !NAMES.contains(c));
    assert_eq!(unnamed, None);
    check_all(&all(), |case| {
        let ascii = respell(&case.program, true);
        let [before, after] = [&case.program, &ascii].map(|text| build(text, Tier::General).run());
        let is_same =
            (before.status, before.stdout) == (after.status, after.stdout) && after.stderr.starts_with(&case.error);
        if is_same && respell(&respell(&ascii, false), true) == ascii { Ok(()) } else { Err(ascii + &after.stderr) }
    });
}
