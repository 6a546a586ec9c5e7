//! The errors of programs from other APLs, and what each says to write.

use carrier::Tier;
use carrier_tests::{build, check_all};

const VALUES: &str = "V←3 1 ⋄ M←(2⍴2)⍴2 0 0 1 ⋄ W←'SFO' 'JFK' 'LAX'\n";

/// A mistake, words of its error, and the advised spelling with its result.
const CURES: &[(&str, &str, &str, &str)] = &[
    ("V⌹M", ",(⍪V)⌹M", ",(⍪V)⌹M", "[1.5,1]"),
    ("2⊃W", "I⊃{1}M", "2⊃{1}W", "\"JFK\""),
    ("W⍳'LAX' 'SFO'", "A⍳{1}B", "W⍳{1}'LAX' 'SFO'", "[3,1]"),
    ("(W∊'SFO' 'LAX')⌿W", "A∊{1}B", "(W∊{1}'SFO' 'LAX')⌿W", "[\"SFO\",\"LAX\"]"),
    ("{K←⍵∊'SFO' 'LAX' ⋄ K/V}2↑{1}W", "A∊{1}B", "{K←⍵∊{1}'SFO' 'LAX' ⋄ K/V}2↑{1}W", "[3]"),
    ("{⍵=1:0 ⋄ ⍳⍵}¨V", "write ,X", "{⍵=1:,0 ⋄ ⍳⍵}¨V", "[[1,2,3],[0]]"),
    ("⎕io", "write ⎕IO", "⎕IO", "1"),
    ("⎕ucs 'a'", "write ⎕UCS", "⎕UCS 'a'", "97"),
    ("⎕NGET '/dev/null'", "⎕READ PATH", "⎕READ '/dev/null'", "\"\""),
    ("('a+' ⎕R 'bc')'aad'", "(PATTERN NEW) ⎕REPLACE", "('a+' 'bc') ⎕REPLACE 'aad'", "\"bcd\""),
    ("('a+' ⎕S '&')'aad'", "PATTERN ⎕FIND", "'a+' ⎕FIND 'aad'", "[\"aa\"]"),
    ("⎕FMT V", "⍕X", "⍕V", "\"3 1\""),
    ("⎕VFI '1 2'", "⎕NUMS TEXT", "⎕NUMS '1 2'", "[1,2]"),
    ("⌈/[1]M", "F⌿M", "⌈⌿M", "[2,1]"),
    ("+\\[1]M", "F⍀M", "+⍀M", "[[2,0],[2,1]]"),
    ("⌽[1]M", "⊖M", "⊖M", "[[0,1],[2,0]]"),
    ("1 0/[1]M", "MASK⌿M", "1 0⌿M", "[[2,0]]"),
    ("M,[1]M", "M,{1}N", "≢M,{1}M", "4"),
    ("1↓[1]M", "N↓{1}M", "1↓{1}M", "[[0,1]]"),
    ("V×[1]M", "V×⍤0⊢M", "V×⍤0⊢M", "[[6,0],[0,1]]"),
    ("⍋[1]M", "⍋{1}", "⍋{1}M", "[2,1]"),
    ("{+/⍵}[2]M", "F⍤1", "{+/⍵}⍤1⊢M", "[2,1]"),
];

#[test]
fn each_error_says_what_to_write_and_that_is_right() {
    check_all(CURES, |(mistake, words, cure, result)| {
        let run = |code: &str, tier| build(&format!("{VALUES}⎕TOJSON {code}"), tier).run();
        let [general, streamed] = [Tier::General, Tier::Streamed].map(|tier| run(mistake, tier).stderr);
        let (printed, advises) =
            (run(cure, Tier::Streamed).stdout, |line: &str| line.starts_with("note: ") && line.contains(words));
        let is_right = general == streamed && general.lines().any(advises) && printed.trim_end() == *result;
        if is_right { Ok(()) } else { Err(format!("{mistake}\n{general}{cure}\n{printed}")) }
    });
}

#[test]
fn another_error_gets_no_cure() {
    check_all(&["V⍳M M+1 2 3", "1 2 3⊃M", "1 2 3{⍺+⍵}¨V", "(W∊{1}W)/V", "⎕NONE"], |mistake| {
        let error = build(&format!("{VALUES}{mistake}"), Tier::Streamed).run().stderr;
        if error.contains("ERROR") && !error.contains("note:") { Ok(()) } else { Err(format!("{mistake}\n{error}")) }
    });
}
