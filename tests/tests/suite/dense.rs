//! The dense tier: it agrees with the general one, is used where it should be, and saves memory.

use crate::tiers::{agree, seeds};
use carrier::Tier;
use carrier_tests::{build, check_all, random, run};

const STRESS: (&str, &str) = ("CARRIER_DENSE_STRESS", "1");
const MEGABYTE: u64 = 1 << 20;

#[test]
fn short_arrays_agree_in_each_width_and_instruction_set() {
    let environments: [&[(&str, &str)]; 4] = [
        &[STRESS, ("CARRIER_GC_STRESS", "1"), ("CARRIER_THREADS", "1")],
        &[STRESS, ("CARRIER_THREADS", "3")],
        &[STRESS, ("CARRIER_NO_AVX512", "1")],
        &[STRESS, ("CARRIER_PORTABLE", "1")],
    ];
    check_all(&seeds(0..24), |&seed| {
        agree(&random::dense::program(seed, 700), &format!("dense-{seed}"), &environments)
    });
}

#[test]
fn long_arrays_agree() {
    let environments: [&[(&str, &str)]; 3] = [&[], &[("CARRIER_NO_AVX512", "1")], &[("CARRIER_GC_STRESS", "1")]];
    let name = |seed| format!("dense-long-{seed}");
    check_all(&seeds(100..108), |&seed| agree(&random::dense::program(seed, 40_000), &name(seed), &environments));
}

#[test]
fn an_empty_progression_looks_nothing_up() {
    let mut program = "Z←≢⎕ARG ⋄ V←7|⍳Z+9\n".to_string();
    for empty in ["⍳Z", "⌽⍳Z", "3↓⍳Z+3", "Z↑⌽⍳Z+5", "1+2×⍳Z"] {
        for function in ["2|", "⍸3|", "V[", "V⍳", "(⍳9)⍸", "V,!", "2*", "V∊⍨", "3 3⊤", "⌊3÷⍨", "+\\", "∪", "⍋"]
        {
            program += &format!("⎕TOJSON {function}{empty}{}\n", if function == "V[" { "]" } else { "" });
        }
    }
    assert_eq!(agree(&program, "dense-empty", &[&[STRESS]]), Ok(()));
    assert_eq!(build("Z←≢⎕ARG ⋄ ⎕TOJSON 2|⍳Z", Tier::Streamed).run_with(&[STRESS], &[], b"").stdout, "[]\n");
}

#[test]
fn the_random_programs_reach_it() {
    let outcome = build(&random::dense::program(0, 700), Tier::Streamed).run_with(&[STRESS], &[], b"");
    assert!(outcome.dense_regions > 30 && outcome.stdout.matches("ERROR").count() < 10, "{outcome:?}");
}

#[test]
fn sums_products_scans_and_assignments_widen() {
    let start = "V←(1E4+≢⎕ARG)⍴127 ¯128 127\n";
    let cases = [
        ("+/V", "420085"),
        ("⌈/V+V", "254"),
        ("⌈/V×V×V×V×V", "33038369407"),
        ("⌊/-V", "¯127"),
        ("⌈/|V", "128"),
        ("⌈/+\\V", "420085"),
        ("⌈/+⌿(100⍴100)⍴V", "4285"),
        ("V[2]←1E12 ⋄ ⌈/V", "1000000000000"),
        ("V[⍸V<0]←40000 ⋄ ⌈/V", "40000"),
        ("W←V ⋄ V[1]←0.5 ⋄ (⊃V),⊃W", "0.5 127"),
        ("⌈/V*10", "1.180591621E21"),
    ];
    check_all(&cases, |(code, result)| {
        let outcome = run(&format!("{start}⎕←≢V\n{code}"));
        let is_right = outcome.stdout == format!("10000\n{result}\n") && outcome.dense_regions > 0;
        if is_right { Ok(()) } else { Err(format!("{code}: {outcome:?}")) }
    });
}

#[test]
fn narrow_transposes_and_extremes_of_sums_agree() {
    let program = "W←{+/(1+97|⍳≢⍵)×⍵}
:For N :In 33 4100 20011
:For TOP :In 1 2 7 15 99 3E4 1E9
V←(⌊TOP÷2)-(TOP+1)|1000003|7919×(⍳8×N)*2 ⋄ ⎕←+/V>0
⎕←⌈/+\\V ⋄ ⎕←⌊/+\\V ⋄ ⎕←⌈/+\\¯1-|V ⋄ ⎕←⌊/+\\3↓V>0 ⋄ ⎕←⌈/5↓+\\-V
:For C :In 2 4 8 ⋄ M←(N⍴C)⍴V ⋄ T←⍉M ⋄ ⎕←(≢T),W 1009|,T ⋄ :EndFor
:EndFor
:EndFor";
    let environments: [&[(&str, &str)]; 4] =
        [&[], &[STRESS], &[("CARRIER_NO_AVX512", "1")], &[("CARRIER_PORTABLE", "1")]];
    assert_eq!(agree(program, "dense-narrow", &environments), Ok(()));
    assert!(run(program).dense_regions > 80);
}

/// The clock keeps the count from being hoisted.
#[test]
fn a_count_of_booleans_is_by_bits_from_its_second_use() {
    let outcome = run("B←1=?(1E4+≢⎕ARG)⍴1\n:For I :In ⍳9 ⋄ ⎕←+/B ⋄ T←⎕CLOCK ⋄ :EndFor");
    assert!(outcome.stdout == "10000\n".repeat(9) && outcome.dense_regions >= 8, "{outcome:?}");
}

#[test]
fn a_change_in_place_is_seen_by_the_next_use() {
    let program = "V←9|⍳1E4 ⋄ V[1]←3 ⋄ S←0\n:For I :In ⍳99\nS+←+/V>4 ⋄ S+←+/V>5\nV[I]←8\n:EndFor\nS";
    let outcome = run(program);
    assert!(outcome.dense_regions > 2 && outcome.stdout == build(program, Tier::General).run().stdout, "{outcome:?}");
}

#[test]
fn a_boolean_takes_a_bit() {
    let outcome = run("A←8E7⍴0 1 1\n:For I :In ⍳3 ⋄ A←≠\\A>1⌽A ⋄ :EndFor\n(+/A),+/⍸A");
    assert!(outcome.peak_heap < 40 * MEGABYTE && outcome.dense_regions >= 5, "{outcome:?}");
}

#[test]
fn a_loop_that_reads_little_of_a_long_array_goes_back_to_the_fused_tier() {
    let outcome = run("V←1E5⍴1 2 3 ⋄ S←0\n:For I :In ⍳5E4 ⋄ S+←+/(20+2|I)↑I↓V ⋄ :EndFor\nS");
    assert!(outcome.dense_regions < 1000 && outcome.stdout == "2050000\n", "{outcome:?}");
}

#[test]
fn a_function_that_iterates_is_dense_only_on_a_long_argument() {
    let outcome = |len: &str| run(&format!("+/{{⍵≠1⌽⍵}}⍣64⊢({len}+≢⎕ARG)↑1"));
    let (short, long) = (outcome("99"), outcome("1E5"));
    assert!((short.stdout.as_str(), long.stdout.as_str(), short.give_ups + long.give_ups) == ("2\n", "2\n", 0));
    assert!(short.dense_regions == 0 && long.dense_regions >= 64, "{short:?} {long:?}");
}

#[test]
fn encode_has_no_tolerance() {
    let digits = run("B←2|⍳9000 ⋄ ⎕←≢B\nR←(14⍴10)⊤29999999999998+B ⋄ ⎕←R[1]");
    assert_eq!(digits.stdout, "9000\n2 9 9 9 9 9 9 9 9 9 9 9 9 9\n");
    let halves = run("⎕CT←1E¯9 ⋄ X←9000⍴1999999999 ⋄ ⎕←+/X>0 ⋄ ⎕←+/X>1\nR←2 1000000000⊤X ⋄ ⎕←R[1]");
    assert_eq!(halves.stdout, "9000\n9000\n1 999999999\n");
}

#[test]
fn the_length_of_an_ignored_argument_counts() {
    check_all(
        &["A{⍵=1}¨B", "B{⍺=1}¨A", "A{⍵=1}⍤0⊢B", "A{(⍺ ⍵)[2]=1}¨B", "{⍵[2]=1}¨A{⍺ ⍵}¨B"],
        |code| {
            let outcome = build(&format!("A←⍳3 ⋄ B←3|⍳9000 ⋄ ⎕←≢A\nR←{code}\n≢R"), Tier::Streamed).run();
            if outcome.stderr.starts_with("LENGTH ERROR") { Ok(()) } else { Err(format!("{code}: {outcome:?}")) }
        },
    );
}
