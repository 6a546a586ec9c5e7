//! What programs may allocate, by the runtime's own counts.

use carrier::Tier;
use carrier_tests::{build, run};

const MEGABYTE: u64 = 1 << 20;

fn peak(program: &str, output: &str) -> u64 {
    let outcome = run(program);
    assert_eq!(outcome.stdout, output);
    outcome.peak_heap
}

#[test]
fn a_reduced_outer_product_takes_no_memory() {
    assert!(peak("N←⎕NUM '12000' ⋄ +/+/7=(⍳N)∘.⌊⍳N", "23987\n") < MEGABYTE);
    assert!(peak("N←⎕NUM '12000' ⋄ ⌈/+⌿7=(⍳N)∘.⌊⍳N", "11994\n") < MEGABYTE);
    assert!(peak("N←⎕NUM '3000' ⋄ B←(N⍴3)⍴1 0 0 1 ⋄ M←B∧.=B ⋄ +/+/M", "2250000\n") < MEGABYTE);
}

#[test]
fn replacing_rows_runs_in_bounded_memory() {
    let program = "M←(100⍴100)⍴0.5 ⋄ I←0\nMORE:M[1+100|I]←⍳50+97|I ⋄ →(100000>I←I+1)/MORE\n⍴M[100]";
    assert!(peak(program, "139\n") < 2 * MEGABYTE);
}

#[test]
fn one_row_does_not_keep_its_array() {
    let program = "KEPT←⍬⍴0 ⋄ I←0\nMORE:BIG←(500⍴500)⍴I+⍳250000 ⋄ KEPT←KEPT,{1}BIG[7] ⋄ →(200>I←I+1)/MORE\n⍴,KEPT";
    assert!(peak(program, "100000\n") < 12 * MEGABYTE);
}

/// A copy on each step would need room for two arrays, and a million times as long.
#[test]
fn assignment_and_appending_work_in_place() {
    let measure = "∇R←SIZE X\nR←⍴X\n∇\n";
    let amend = format!("{measure}V←1E6⍴5 ⋄ I←0\nMORE:I←I+1 ⋄ V[I]←SIZE V ⋄ V[I,1]←I ⋄ →(I<1E6)/MORE\n+/V");
    let append = "V←⍬ ⋄ W←⍬⍴'a' ⋄ I←0\nMORE:V←V,I←I+1 ⋄ W←W,{1}'ab' ⋄ →(I<5E5)/MORE\n(+/V),⍴{1}W";
    for tier in [Tier::General, Tier::Streamed] {
        let (amended, appended) = (build(&amend, tier).run(), build(append, tier).run());
        assert_eq!((amended.stdout.as_str(), appended.stdout.as_str()), ("500001499999\n", "125000250000 500000\n"));
        assert!(amended.peak_heap < 12 * MEGABYTE && appended.peak_heap < 20 * MEGABYTE, "{amended:?} {appended:?}");
    }
}

#[test]
fn at_works_in_place_when_nothing_else_holds_the_array() {
    let statements = ["V←I@1 2⊢V", "V←{⍵+I-⊃⍵}@1⊢V", "V←I@2⊢V[2]@1⊢V", "W←I@1⊢V ⋄ V←W"];
    let in_both_tiers =
        statements.into_iter().flat_map(|statement| [(statement, Tier::General), (statement, Tier::Streamed)]);
    // A fused filter reserves room for every item, which would hide a copy.
    for (statement, tier) in in_both_tiers.chain([("V←{I⊣⍵}@(<∘0)¯1@1⊢V", Tier::General)]) {
        let outcome = build(&format!("V←1E6⍴5\n:For I :In ⍳9\n{statement}\n:EndFor\n(≢V),⌈/V"), tier).run();
        assert!(outcome.stdout == "1000000 9\n" && outcome.peak_heap < 12 * MEGABYTE, "{statement}: {outcome:?}");
    }
}

#[test]
fn short_lived_arrays_are_collected() {
    let outcome = run("I←0\nMORE:X←⌽⍳,1+9|I ⋄ →(100000>I←I+1)/MORE\nX");
    assert!(outcome.stdout == "1\n" && outcome.collections > 10 && outcome.peak_heap < MEGABYTE, "{outcome:?}");
}

#[test]
fn stress_collects_at_every_safepoint() {
    let program = build("A←⍳3 ⋄ B←A,A ⋄ B", Tier::General);
    assert_eq!(
        [program.run().collections, program.run_with(&[("CARRIER_GC_STRESS", "1")], &[], b"").collections],
        [0, 3]
    );
}

/// A frame for each call would pass the limit of the stack.
#[test]
fn tail_calls_run_ten_million_deep() {
    assert!(peak("0{⍵=0:⍺ ⋄ (⍺+⍵)∇⍵-1}1E7", "50000005000000\n") < MEGABYTE);
    assert!(peak("F←{⍵=0:⍺ ⋄ (⌽⍺)G ⍵-1} ⋄ G←{⍺ F ⍵} ⋄ 1 2 F 1E7", "1 2\n") < MEGABYTE);
}

#[test]
fn an_array_that_cannot_fit_is_refused_before_it_is_computed() {
    for program in ["⍋?1E12⍴9", "X←⍳1E12 ⋄ ⎕←0 ⋄ X"] {
        let outcome = build(program, Tier::Streamed).run_with(&[("CARRIER_HEAP_LIMIT", "200M")], &[], b"");
        assert!(outcome.stderr.starts_with("WS FULL") && outcome.peak_heap < MEGABYTE, "{outcome:?}");
    }
}

#[test]
fn lines_take_their_text_and_a_word_each() {
    let (lines, text) = (200_000, "an ordinary line of some forty letters.\n".repeat(200_000));
    let file = tempfile::NamedTempFile::new().expect("a file");
    std::fs::write(&file, &text).expect("it is written");
    let outcome = build("≢⎕LINES ⊃{1}⎕ARG", Tier::Streamed).run_with(&[], &[&file.path().to_string_lossy()], b"");
    assert!(outcome.stdout == "200000\n" && outcome.peak_heap < text.len() as u64 * 3 / 2 + 8 * lines, "{outcome:?}");
}

/// A copy on each step would need room for two arrays.
#[test]
fn a_stack_and_a_queue_work_in_place() {
    let program = "V←⍳1E6 ⋄ S←0\n:While 1<≢V\nS+←⊃V ⋄ V←1↓V ⋄ V←¯1↓V ⋄ V←1↓V ⋄ V←0,V ⋄ V←1↓V\n:EndWhile\nS";
    for tier in [Tier::General, Tier::Streamed] {
        let outcome = build(program, tier).run();
        assert!(outcome.stdout == "111110888889\n" && outcome.peak_heap < 12 * MEGABYTE, "{outcome:?}");
    }
}

/// The rows take 16 MB, and a copy on each step would need as much again.
#[test]
fn a_queue_of_rows_works_in_place() {
    for first in ["Q[1]", "⊃{1}Q", "1⌷{1}Q", ",1↑{1}Q"] {
        let program = format!("Q←(2E4⍴100)⍴0.5 ⋄ S←0\n:For I :In ⍳1000 ⋄ S+←+/{first} ⋄ Q←1↓{{1}}Q ⋄ :EndFor\nS,≢Q");
        assert!(peak(&program, "50000 19000\n") < 24 * MEGABYTE, "{first}");
    }
}

/// The argument takes 8 MB, and so would the groups or the grade.
#[test]
fn shortcuts_build_no_groups_and_no_grade() {
    let data = "⎕←≢V←1000|7×⍳1E6\n";
    for (code, output) in
        [("⌈/{≢⍵}⌸V", "1000"), ("⊃V{(+/⍵)÷≢⍵}⌸V", "7"), ("⊃⍋V", "1000"), ("+/V[10↑⍒V]", "9990"), ("+/¯5↑V[⍋V]", "4995")]
    {
        assert!(peak(&format!("{data}{code}"), &format!("1000000\n{output}\n")) < 15 * MEGABYTE, "{code}");
    }
}

/// The argument takes 8 MB, its groups 8, and the number of each item's group 4. Indices would take 8 more.
#[test]
fn items_reach_their_groups_without_indices() {
    let program = "⎕←≢V←1000|7×⍳1E6\n⎕←≢G←V[=V]\n+/,G";
    assert!(peak(program, "1000000\n1000\n499500000\n") < 24 * MEGABYTE);
}

/// The argument takes 8 MB, and a copy of the selection at least 5.
#[test]
fn selections_and_partitions_of_long_rows_share_their_leaves() {
    let (rows, leaves) = ("⎕←≢M←(1000⍴1000)⍴1000×⍳1000", "⎕←≢V←1000003|⍳1E6");
    for (data, selection, output) in [
        (rows, "M[⍒1000|7×⍳1000]", "1000 1000"),
        (rows, "(0≠3|⍳1000)/{1}M", "667 1000"),
        (rows, "7↓{1}M", "993 1000"),
        (rows, "5⌽{1}M", "1000 1000"),
        (rows, "¯100↓M", "1000 900"),
        (leaves, "(5=800|V)⊂V", "1250 800"),
        (leaves, "(0≠800|V)⊆V", "1250 799"),
    ] {
        let outcome = run(&format!("{data}\n⎕←≢S←{selection}\n(≢S),≢S[2]"));
        let is_shared = outcome.peak_heap < 12 * MEGABYTE;
        assert!(is_shared && outcome.stdout.ends_with(&format!("\n{output}\n")), "{selection}: {outcome:?}");
    }
}

/// Each argument takes 8 MB, and twenty are made.
#[test]
fn a_small_selection_of_long_rows_does_not_keep_them() {
    let names = (1..=20).map(|n| format!("S{n}"));
    let select = |name| format!("⎕←≢M←(1000⍴1000)⍴1000×⍳1000\n⎕←≢{name}←990↓M\n");
    let uses: Vec<String> = names.clone().map(|name| format!("(≢{name}[2])")).collect();
    let outcome = run(&format!("{}{}", names.map(select).collect::<String>(), uses.join("+")));
    assert!(outcome.stdout.ends_with("\n200\n") && outcome.peak_heap < 24 * MEGABYTE, "{outcome:?}");
}

/// An argument and its result take under 16 MB together, and the text between them 12 MB more.
#[test]
fn text_that_is_being_written_or_decoded_counts_towards_the_limit() {
    let latin1 = b"\xe9".repeat(6_000_000);
    for (program, input, length) in [
        ("≢⎕TOJSON 6E6⍴'é'", &[][..], "6000002\n"),
        ("≢⎕TOCSV 6E6⍴'é'", &[], "6000000\n"),
        ("'b' ⎕MATCH 6E6⍴'é'", &[], "0\n"),
        ("≢'latin1' ⎕READ '-'", &latin1, "6000000\n"),
    ] {
        let built = build(program, Tier::General);
        let [within, past] = ["99M", "17M"].map(|limit| built.run_with(&[("CARRIER_HEAP_LIMIT", limit)], &[], input));
        assert!(within.stdout == length && past.stderr.starts_with("WS FULL"), "{program}: {within:?} {past:?}");
    }
}

#[test]
fn a_reshape_of_computed_leaves_stores_none() {
    assert!(peak("N←⎕NUM '2000' ⋄ ⌈/+/(N⍴N)⍴7|⍳N×N", "6005\n") < MEGABYTE);
    assert!(peak("N←⎕NUM '150' ⋄ ⌈/,+/((N⍴N)⍴N)⍴7|⍳N*3", "456\n") < MEGABYTE);
    assert!(peak("N←⎕NUM '3000' ⋄ +/⍴∪(⍳N)⍴7|⍳+/⍳N", "20979\n") < MEGABYTE);
}

#[test]
fn a_scan_down_the_columns_keeps_one_row() {
    assert!(peak("N←⎕NUM '3000' ⋄ +/,⌈⍀(⍳N)∘.|⍳N", "7689465700\n") < MEGABYTE);
}

#[test]
fn a_fold_of_planes_keeps_one_plane() {
    assert!(peak("X←⍳⎕NUM '120' ⋄ ⌈/,+⌿X∘.+X∘.×X", "1735260\n") < MEGABYTE);
    assert!(peak("X←⍳⎕NUM '120' ⋄ ⌈/,⌈⍀X∘.+⍳X", "240\n") < MEGABYTE);
}

#[test]
fn a_named_matrix_whose_rows_are_each_used_in_part_is_checked_row_by_row() {
    assert!(peak("N←⎕NUM '2000' ⋄ G←⍒(⍳N)∘.|⍳N ⋄ +/+/2↑G", "4497502\n") < MEGABYTE);
}

#[test]
fn a_costly_vector_whose_uses_meet_in_one_loop_is_not_stored() {
    assert!(peak("X←1○2○⍳⎕NUM '1E6' ⋄ Y←X×X ⋄ +/0<Y-X÷2", "824582\n") < MEGABYTE);
}

/// The subscripts would take 16 MB.
#[test]
fn a_histogram_of_each_row_stores_one_row_of_subscripts() {
    let program = "⌈/,{H←10⍴0 ⋄ H[⍵]+←1 ⋄ H}⍤1⊢1+10|(⍳100)∘.+⍳2E4+≢⎕ARG";
    assert!(peak(program, "2000\n") < 4 * MEGABYTE);
}
