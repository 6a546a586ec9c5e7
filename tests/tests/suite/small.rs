//! What ordinary programs do on scalars and on short arrays, counted in allocations and in calls.

use carrier::{Source, Stage, Tier};
use carrier_tests::{build, emit, run};

/// The program prints the same in both tiers, with no give-up. Gives its count of collections.
fn collections(program: &str) -> u64 {
    let streamed = run(program);
    assert_eq!(streamed.stdout, build(program, Tier::General).run().stdout, "{program}");
    assert_eq!((streamed.status, streamed.give_ups), (0, 0), "{program}");
    streamed.collections
}

fn regions(program: &str) -> String {
    carrier::list_regions(&Source::new("test.apl", program), &Default::default()).expect("it compiles")
}

#[test]
fn a_loop_on_short_vectors_fills_no_heap() {
    for body in
        ["(A B)←B A", "V[I,J]←V[J,I]", "P←7|P+⌽P×I", "V←(I↓V),I↑V", "V←1↓V,I", "A←+/⎕D⍳⍕N", "A←I{⍺>⍵:⍺ ⋄ (⍺+1)∇⍵}J"]
    {
        let start = "A←1 ⋄ B←2 ⋄ V←⍳3+≢⎕ARG ⋄ P←1 2";
        let program = format!("{start}\n:For N :In ⍳50000\nI←1+3|N ⋄ J←1+2|N\n{body}\n:EndFor\nA,B,V,P");
        assert_eq!(collections(&program), 0, "{body}");
    }
}

#[test]
fn a_loop_over_a_row_is_one_of_scalars() {
    let program = "M←(0 3 0 2 0+≢⎕ARG)⍴⍳5 ⋄ S←0\n:For I :In ⍳5\n:For X :In M[I]\nS+←X×I\n:EndFor\n:EndFor\nS";
    assert!(regions(program).contains("scalar: [I]  :For"), "{}", regions(program));
    assert_eq!(run(program).stdout, "48\n");
}

#[test]
fn a_vector_of_known_length_needs_no_loop() {
    let step = "\n:For I :In ⍳9\nP←9|(⌽P)×I\n:EndFor\nP";
    let has_loop = |start: &str| emit(&format!("{start}{step}"), Stage::Loops).contains("  loop r");
    assert_eq!([has_loop("P←1 2 3"), has_loop("P←⍳3+≢⎕ARG")], [false, true]);
}

#[test]
fn a_vector_that_lasts_one_round_keeps_its_loop_hot() {
    let program =
        "∇STEP N;D;I\n:For I :In ⍳N\nD←M[1+2|I;]-M[3;]\nM[3;]+←D÷2\n:If 1<+/D×D ⋄ M[1;]-←D÷4 ⋄ :EndIf\n:EndFor\n∇
M←(0.5 1 2)(3 4 5)(6 7 8) ⋄ STEP 0 ⋄ STEP 9 ⋄ STEP 5E4 ⋄ M";
    assert!(emit(program, Stage::Loops).contains("carrier_scratch"));
    assert_eq!(collections(program), 0);
}

#[test]
fn the_lengths_of_items_are_known_too() {
    for step in ["(A B)←A(A+B) ⋄ V←+⌿B", "(A B)←⌽{2}A B ⋄ V←A[2]×B[1]", "V←+⌿A,{1}⊖B", "V←⊃{1}1↓{1}A+{1}B"]
    {
        let program = format!(
            "A←(1 2 3)(4 5 6) ⋄ B←A×2\n:For I :In ⍳3\n{step}\n:EndFor\nS←0\n:While S<999 ⋄ S+←+/V×V ⋄ :EndWhile\nS"
        );
        assert!(regions(&program).contains("scalar: <  ×  +/"), "{step}");
        collections(&program);
    }
}

#[test]
fn a_length_that_varies_is_not_taken_for_known() {
    for change in ["P,←I", "P←1↓P", "P←F P", "P←⊃M", "M[1]←⍳I ⋄ P←M[1;]", "G I", "(P Q)←(⍳I)(1 2)", "P←,F¨⍪P"]
    {
        let functions = "F←{⍵,1}\n∇G N\nP←⍳N\n∇\nP←Q←1 2 ⋄ M←(1 2 3)(4 5 6) ⋄ S←0";
        collections(&format!("{functions}\n:For I :In ⍳4\nS+←+/P×2\n{change}\n:EndFor\nS,+/M"));
    }
}

#[test]
fn small_matrices_fuse_and_large_ones_keep_their_kernels() {
    let is_fused = |start: &str| !regions(&format!("{start} ⋄ M+.×⍉M")).contains("+.×: it runs in a kernel");
    assert_eq!([is_fused("M←(1 2)(3 4)"), is_fused("M←(99⍴99)⍴1 2")], [true, false]);
}

#[test]
fn sums_along_one_costly_matrix_compute_it_once() {
    let program = |sums: &str| format!("X←0.5×⍳99+≢⎕ARG ⋄ D←X∘.-X ⋄ W←(1+D×D)*0.5\n⌊0.371+{sums}");
    // A lone sum would show its root twice: in its loop for short rows, and in that for long ones.
    let (one, three) = (program("⌈/D×W"), program("(+/D×W)+(⌈/W)-W+.×X"));
    let roots = |program: &str| emit(program, Stage::Loops).matches("= sqrt").count();
    assert!(roots(&one) > 0 && roots(&three) == roots(&one));
    collections(&three);
}

#[test]
fn functions_with_branches_share_the_threads() {
    for function in ["{⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}", "{0=≢P←(0=2|⍳⍵)/⍳⍵:0 ⋄ +/P}", "{⍵<10:⍵ ⋄ ∇+/⎕D⍳⍕⍵}"]
    {
        let built = build(&format!("⎕IO←0 ⋄ +/{function}¨13|⍳99"), Tier::Streamed);
        let stress = [("CARRIER_THREADS", "2"), ("CARRIER_THREAD_STRESS", "1")];
        let (alone, shared) =
            (built.run_with(&[("CARRIER_THREADS", "1")], &[], b""), built.run_with(&stress, &[], b""));
        assert!(shared.stdout == alone.stdout && shared.give_ups == 0 && shared.threaded_jobs > 0, "{function}");
    }
}

#[test]
fn quotients_of_integers_stay_in_registers() {
    let numbers = "0 1 ¯1 2 ¯2 7 ¯7 1000003 25000000000000 ¯25000000000001 9007199254740993 ¯4611686018427387904";
    let each = "(⌊A÷B),(⌈A÷B),(B|A),(0|A),(⌈A÷2),⌈A÷7";
    collections(&format!("V←{numbers}\n:For A :In V\n:For B :In 1↓V\n{each}\n:EndFor\n:EndFor"));
    assert_eq!(run("A←≢⎕ARG\nA|7").stdout, "7\n");
    for quotient in ["⌊(A+1)÷A", "⌊A÷A", "⌈A÷A"] {
        let outcome = build(&format!("A←≢⎕ARG\n:For I :In ⍳2 ⋄ {quotient} ⋄ :EndFor"), Tier::Streamed).run();
        assert!(outcome.stderr.contains("DOMAIN ERROR"), "{quotient}");
    }
}

#[test]
fn a_float_is_an_index_within_tolerance_only() {
    let at =
        |index: &str| build(&format!("V←10×⍳3+≢⎕ARG\n:For X :In 0.5 1\nV[{index}]\n:EndFor"), Tier::Streamed).run();
    assert_eq!([at("X×2").stdout, at("(X×2)+1E¯15").stdout], ["10\n20\n"; 2]);
    for (index, error) in [("X+1", "DOMAIN"), ("X×1E19", "ERROR"), ("X×¯1E300", "ERROR"), ("X×8", "INDEX")] {
        assert!(at(index).stderr.contains(error), "{index}");
    }
}

#[test]
fn a_recursion_reserves_no_more_than_each_call_needs() {
    let outcome = run("F←{⍵=0:⍬ ⋄ (∇⍵-1),⍵,∇⍵-1}\n≢F 20+≢⎕ARG");
    assert!(outcome.stdout == "1048575\n" && outcome.peak_heap < 48 << 20, "{outcome:?}");
}

#[test]
fn a_few_leaves_are_modified_in_line() {
    for body in ["M[I;J+0 1 3]+←3 5 1×N", "M[I,I+1;J]⌈←N", "V[J×⍳3]+←N"] {
        let program = format!("M←(4⍴5+≢⎕ARG)⍴2 ⋄ V←,M\n:For N :In ⍳50000\nI←1+3|N ⋄ J←1+2|N\n{body}\n:EndFor\n(,M),V");
        assert!(collections(&program) == 0 && !regions(&program).contains("in place"), "{body}");
    }
}

#[test]
fn a_state_that_turns_to_floats_beside_integers_has_its_version() {
    let start = "N←⎕NUM '9' ⋄ LINKS←(N⍴2)⍴1+N|⍳N ⋄ A←⍳N ⋄ B←2×⍳N ⋄ C←N|⍳N";
    collections(&format!("{start}\n:For I :In ⍳3\nD←(+/A[LINKS])÷4 ⋄ A←B+D ⋄ B←C-D ⋄ C←C×D\n:EndFor\nA,B,C"));
}

#[test]
fn a_stack_keeps_its_loop_hot() {
    let program = "S←⍬\n:For I :In ⍳5E4\nS,←I\n:If 0=3|I ⋄ S←¯2↓S ⋄ :EndIf\n:EndFor\n+/S";
    let listing = emit(program, Stage::Loops);
    let is_usual = |block: &&str| !block.lines().next().is_some_and(|label| label.ends_with("(rare)"));
    let usual: String = listing.split("\nL").filter(is_usual).collect();
    assert!(!usual.contains("carrier_append") && !usual.contains("carrier_change_an_end"), "{listing}");
    assert!(listing.contains("carrier_append") && listing.contains("carrier_change_an_end"));
    assert_eq!(collections(program), 0);
}
