//! The case files under `tests/cases`.

use carrier_runtime::primitive::TABLE;
use carrier_tests::cases::{Case, parse};
use carrier_tests::{check_all, files};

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
