//! Variables whose integers lie in narrow cells from one region to the next.

use super::tiers::agreed;
use carrier::Stage;
use carrier_tests::{check_all, emit, run};

const MEGABYTE: u64 = 1 << 20;

/// A loop stands between the assignment of X and its uses, so that they are in different regions.
fn program(value: &str, uses: &str) -> String {
    format!("Z←≢⎕ARG ⋄ X←{value} ⋄ :For J :In ⍳2 ⋄ :EndFor\n{uses}")
}

fn is_narrow(program: &str) -> bool {
    emit(program, Stage::Loops).contains("carrier_assemble_compact")
}

#[test]
fn the_edges_of_each_width_keep_their_values_in_each_shape() {
    let ranges = ["127-256|", "128-256|", "¯129+9|", "32767-65536|", "32768-9|", "¯2147483648+9|", "2147483647-9|"];
    let shapes = ["Z+300", "Z", "((Z+70)⍴3)", "(Z⍴3)", "((Z+2)⍴Z)", "(Z+0 90 0 0 5 0)", "(((Z+9)⍴4)⍴Z+5)"];
    let uses = "⎕TOJSON X+Z\n⎕TOJSON (⌽X)×3\n+/,X\n⌈/0,,X\n⎕TOJSON (X>¯125)/X\n⎕TOJSON 1↓X\n⍴X\n≢X";
    let value = |range: &str, shape: &str| match shape.starts_with('(') {
        true => format!("{shape}⍴{range}65535×⍳+/,{shape}"),
        false => format!("{range}65535×⍳{shape}"),
    };
    let values = Vec::from_iter(ranges.iter().flat_map(|range| shapes.map(|shape| value(range, shape))));
    check_all(&values, |value| {
        let program = program(value, uses);
        assert!(is_narrow(&program), "{value}");
        (agreed(&program)?.give_ups == 0).then_some(()).ok_or(format!("{value} gives up"))
    });
}

#[test]
fn a_narrow_variable_is_never_widened() {
    let vector = "¯50+100|7×⍳Z+2E6";
    let matrix = "((Z+5E5)⍴4)⍴1000|7×⍳Z+2E6";
    for (value, uses, output) in [
        (vector, "≢X\n+/X×X", "2000000\n1667000000\n"),
        (vector, "S←0 ⋄ :For I :In ⍳≢X ⋄ S+←|X[I] ⋄ :EndFor ⋄ S", "50000000\n"),
        (vector, "{+/X>⍵}¨0 40", "980000 180000\n"),
        (matrix, "X[2;3]\n+/⌈/X", "49\n260832000\n"),
        (matrix, "S←0 ⋄ :For I :In ⍳≢X ⋄ S⌈←X[I;2] ⋄ :EndFor ⋄ S", "998\n"),
    ] {
        let outcome = run(&program(value, uses));
        assert!(outcome.stdout == output && outcome.peak_heap < 8 * MEGABYTE, "{uses}: {outcome:?}");
    }
}

#[test]
fn a_variable_that_a_kernel_reads_or_that_changes_stays_wide() {
    for uses in ["+/X⍳⍳9", "+/⍋X", "X[1]←3 ⋄ +/X", "X,←3 ⋄ +/X", "F←{⍵=0:0 ⋄ X[⍵]+∇⍵-1} ⋄ F 5"]
    {
        assert!(!is_narrow(&program("100|7×⍳Z+5000", uses)), "{uses}");
    }
}

#[test]
fn the_general_tier_takes_over_from_a_region_on_narrow_cells() {
    let uses = ":For K :In 1 4E18 2 ⋄ +/X×K ⋄ :EndFor\n:Trap 0 ⋄ X[Z+9E5] ⋄ :Else ⋄ ⎕EN ⋄ :EndTrap\n+/X";
    let values = ["100|7×⍳Z+5000", "((Z+5000)⍴2)⍴¯300+999|⍳Z+10000", "100|⌊4E18×⍳Z+5000"];
    check_all(&values, |value| {
        let program = program(value, uses);
        assert!(is_narrow(&program) && agreed(&program)?.give_ups > 0, "{value}");
        Ok(())
    });
}
