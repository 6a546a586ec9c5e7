//! Work on rectangles and on short rows: its results, and what its loops do without.

use super::tiers::agreed;
use carrier::Stage;
use carrier_tests::{check_all, emit, run};

/// `A` and `B` have many rows of 6, `F` has floats, `C` is a cube, and `G` is ragged.
const DATA: &str = "Z←≢⎕ARG ⋄ A←((Z+21)⍴6)⍴¯9+19|7×⍳126 ⋄ B←((Z+37)⍴6)⍴50|⍳222 ⋄ F←B÷8
C←(((Z+11)⍴10)⍴9)⍴23|⍳990 ⋄ G←(Z+0 6 0 2 6 0)⍴⍳14 ⋄ :For J :In ⍳2 ⋄ :EndFor\n";

/// Each phrase must agree with `-O0`, never give up, and have no `absent` word in the listing of what it pays for.
fn check(phrases: &[&str], absent: &str) {
    check_all(phrases, |phrase| {
        let program = format!("{DATA}⎕TOJSON {phrase}");
        let source = carrier::Source::new("test.apl", &program);
        let listing = carrier::list_regions(&source, &carrier::Options::default()).expect("it compiles");
        let own = listing.split("  line ").filter(|part| part.starts_with("3:")).collect::<String>();
        let is_as_wanted = agreed(&program)?.give_ups == 0 && own.contains("fused") && !own.contains(absent);
        is_as_wanted.then_some(()).ok_or(format!("{phrase}\n{listing}"))
    });
}

#[test]
fn a_product_of_short_rows_goes_in_lanes_across_them() {
    check(&["A⌈.+B", "A+.{(⍺-⍵)*2}B", "A⌊.-F", "+/(A∘.-{1}B)*2", "(A>0)≠.∧B>9"], "several places");
}

#[test]
fn a_few_rows_are_transposed_without_a_copy() {
    check(&["1++/⍉C", "1+⍉C", "⌈/⍉2×C", "(⍉C)[;;1]"], "copies its matrix");
}

#[test]
fn a_small_matrix_product_in_a_function_calls_no_kernel() {
    check(&["{⍵+.×⍵}⍤2⊢C", "{(⍵÷4)+.×⍵}⍤2⊢C"], "kernel call");
}

#[test]
fn a_row_of_small_integers_is_searched_as_a_word() {
    check(&["{+/(Z+¯64 ¯1 0 5 22 63 64 69)∊⍵}⍤1⊢C", "{(¯9+⍳80)~64|⍵}¨G"], "kernel call");
}

#[test]
fn a_few_cells_are_reduced_with_no_store() {
    check(&["+/,⌈⌿A (-A) (A×2)", "+/,+⌿F F (F÷2)", "+/,∧⌿(A>0)(A<5)", "1+⌊⌿G (G-9)"], "stored");
}

#[test]
fn rows_that_do_not_match_are_errors_in_both_tiers() {
    let trapped = |phrase: &str| format!(":Trap 0 ⋄ ⎕TOJSON {phrase} ⋄ :Else ⋄ ⎕EN ⋄ :EndTrap\n");
    let phrases = ["A⌈.+B,{1}G", "G⌈.+B", "A⌈.+(Z⍴6)⍴1", "((Z⍴6)⍴1)⌈.+B,{1}G", "1+⌈⌿A (1↓A)", "1++⌿{⍵∘.>⍵}¨G"];
    agreed(&format!("{DATA}{}", phrases.map(trapped).concat())).expect("the tiers agree");
}

#[test]
fn a_scalar_loop_reads_no_offsets_of_a_rectangle() {
    let loads = |rows: &str| {
        let program = format!("Z←≢⎕ARG ⋄ M←{rows}⍴0.5 ⋄ S←0 ⋄ :For I :In ⍳9 ⋄ S+←M[I;2]×M[I;1] ⋄ :EndFor ⋄ S");
        assert_eq!(run(&program).give_ups, 0);
        let is_an_offset = |line: &&str| line.contains("= i64 ") && line.contains("[r");
        emit(&program, Stage::Loops).split("\n\n").next().unwrap_or_default().lines().filter(is_an_offset).count()
    };
    assert!(loads("((Z+9)⍴3)") == 0 && loads("(Z+3+2|⍳9)") > 0);
}

#[test]
fn a_rare_call_in_a_loop_keeps_the_registers() {
    let program = format!("{DATA}+/,⌊A÷1+2×A");
    assert!(emit(&program, Stage::Loops).contains("carrier_exact.shelter("));
    agreed(&format!("{program}\n+/,(F+1)|1E17×F\n+/,A∨A+6")).expect("the tiers agree");
}
