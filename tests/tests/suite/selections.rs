//! Selections of long rows share their leaves. No program may be able to tell.

use carrier::Tier;
use carrier_tests::{build, check_all, run};

/// Each has 40 rows, of which the first, the last and some others are empty.
const ARRAYS: [&str; 4] = ["L⍴⍳+/L", "L⍴0.5+⍳977", "(9×L)⍴'a text of some length'", "(⌊L÷9){(⍺⍴9)⍴⍵+⍳11}⍤0⊢⍳40"];

/// `{N}` stands for the datum rank that makes the rows items.
const SELECTIONS: [&str; 9] = [
    "M[⍒7|⍳40]",
    "M[1+40|⌊(⍳50)×0.8]",
    "M[⍳11]",
    "(0≠5|⍳40)/{N}M",
    "(40⍴0)/{N}M",
    "0↓{N}M",
    "¯3↓{N}M",
    "7⌽{N}M",
    "⌽{N}M",
];

/// Each prints a digest of `S`, most after a change to it or to `M`.
const USES: [&str; 7] = [
    "SHOW S",
    "M←0 ⋄ S[3;]←⌽S[3;] ⋄ S[4;1]←S[3;2] ⋄ SHOW S",
    "M[3;]←⌽M[3;] ⋄ M[5]←M[6] ⋄ SHOW S",
    "S[2]←M[9] ⋄ S[3]←M[1] ⋄ SHOW M ⋄ SHOW S",
    "M←0 ⋄ S←S,{N}S[3] ⋄ S←¯2↓{N}S ⋄ SHOW S",
    "⎕←≢S←S[⌽⍳≢S] ⋄ ⎕←≢S←S[1↓⍳≢S] ⋄ SHOW S",
    "⎕←≢¨S ⋄ SHOW S",
];

const SHOW: &str = "∇SHOW A;V\nV←(,A)⍳,A\n⎕←(≢A),(≢V),(+/V×⍳≢V),+/(,⍴A)×⍳≢,⍴A\n⎕←3↑,A\n∇\n";

#[test]
fn a_shared_selection_is_as_good_as_a_copy() {
    let programs = ARRAYS.iter().flat_map(|array| SELECTIONS.map(|selection| (array, selection)));
    check_all(&programs.collect::<Vec<_>>(), |(array, selection)| {
        let each = |code| format!(":Trap 0\n⎕←≢M←{array}\n⎕←≢S←{selection}\n{code}\n:Else\n⎕←⎕EM\n:EndTrap\n");
        let program = format!("{SHOW}L←0,(90×38⍴3 4 2 5 0 6 3),0\n{}", USES.map(each).concat());
        let program = program.replace("{N}", if array.contains('⍤') { "{2}" } else { "{1}" });
        let (expected, built) = (build(&program, Tier::General).run(), build(&program, Tier::Streamed));
        let outcomes = [built.run(), built.run_with(&[("CARRIER_GC_STRESS", "1")], &[], b"")];
        match outcomes.iter().find(|outcome| outcome.status != 0 || outcome.visible() != expected.visible()) {
            Some(outcome) => Err(format!("{program}\ngives {outcome:?}\nand not {expected:?}")),
            None => Ok(()),
        }
    });
}

#[test]
fn long_pieces_are_their_own() {
    let program = "⎕←≢V←⍳20000\n⎕←≢P←(0≠4000|V-1)⊆V\n⎕←≢C←(2=4000|V)⊂V\nV[2]←0 ⋄ P[2;1]←¯1 ⋄ C[5]←7 8\n\
                   (≢¨P),+/P\n(≢¨C),+/C\n+/V";
    let pieces = "3999 3999 3999 3999 3999 8001999 23993996 39993999 55989999 71985999";
    let cuts = "4000 4000 4000 4000 2 8006000 24006000 40006000 56006000 15";
    assert_eq!(run(program).stdout, format!("20000\n5\n5\n{pieces}\n{cuts}\n200009998\n"));
}
