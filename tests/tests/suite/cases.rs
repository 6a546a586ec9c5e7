//! The case files under `tests/cases`.

use carrier::Tier;
use carrier::syntax::spelling::{NAMES, respell};
use carrier_runtime::primitive::TABLE;
use carrier_tests::cases::{Case, parse};
use carrier_tests::{build, check_all, files};

fn all() -> Vec<Case> {
    files("tests/cases", "cases")
        .iter()
        .flat_map(|path| parse(&std::fs::read_to_string(path).expect("a case file is text")))
        .collect()
}

#[test]
fn every_case_gives_its_result() {
    check_all(&all(), Case::check);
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
