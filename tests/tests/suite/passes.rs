//! Harmless edits cost nothing: counts of applications, of what is fused, and of bytes.

use carrier::passes::PASSES;
use carrier::{Options, Source, Stage, Tier};
use carrier_tests::{build, emit, run};

/// Only the run knows Z, which is 0.
const DATA: &str = "Z←≢⎕ARG ⋄ V←(Z+7)⍴3 1 2 ⋄ M←(Z+2 0 3)⍴5 3 9\n";

fn graph(code: &str) -> String {
    let source = Source::new("test.apl", &format!("{DATA}{code}"));
    carrier::list_arrays(&source, PASSES.len(), &Options { verify: true, ..Options::default() }).expect("it compiles")
}

/// Whether the last line is all in fused or scalar code, which never gives up.
fn is_fused(code: &str) -> bool {
    let program = format!("{DATA}{code}");
    let listing = carrier::list_regions(&Source::new("test.apl", &program), &Options::default()).expect("it compiles");
    let top = listing.split("\n\n").next().expect("the top level");
    let last = top.rsplit("  line ").next().expect("a line");
    !last.contains("general tier") && !last.contains("call:") && run(&program).give_ups == 0
}

#[test]
fn a_function_on_whole_arguments_leaves_no_call() {
    for code in ["TIMES←{⍺×⍵} ⋄ +/V TIMES V", "∇R←SQUARE X\nR←X×X\n∇\n+/SQUARE V", "F←{A←⍵ ⋄ {A×⍵}A} ⋄ +/F V"]
    {
        assert!(!graph(code).contains("\n\n"), "{}", graph(code));
    }
}

#[test]
fn the_same_work_is_done_once() {
    assert_eq!(graph("(+/(⍋V)×⍋V)-+/⍋V").matches('⍋').count(), 1);
    assert_eq!(graph("A←⍋V+1 ⋄ ⎕←A ⋄ W←V ⋄ ⍋W+1").matches('⍋').count(), 1);
    for change in ["V[1]←9", "⎕IO←Z", "T←⎕CLOCK", "{V[⍵]←9}¨1 2"] {
        assert_eq!(graph(&format!("⍋V ⋄ {change} ⋄ ⍋V")).matches('⍋').count(), 2, "{change}");
    }
}

#[test]
fn a_loop_computes_an_invariant_in_its_first_round() {
    let is_hoisted = |body: &str| graph(&format!("S←0 ⋄ :For I :In ⍳9 ⋄ {body} ⋄ :EndFor ⋄ S")).contains("hoisted");
    assert!(is_hoisted("S+←I÷⌈/V") && is_hoisted("T←V×V ⋄ S+←(⍋T)[1+3|I]"));
    assert!(!is_hoisted("S+←⌈/V ⋄ V[1]←I") && !is_hoisted("S+←⎕CLOCK+⌈/V") && !is_hoisted("S+←+/?V"));
    assert!(!is_hoisted(":If I=5 ⋄ S+←⌈/V ⋄ :EndIf"));
}

#[test]
fn a_loop_holds_no_progression_and_no_row() {
    let holds = |start: &str, body: &str| graph(&format!("{start} ⋄ {body} ⋄ :EndFor")).contains("cells");
    let progressions = [":For X :In ⌽1↓Z+2×⍳Z", "R←⍳Z ⋄ :For X :In R", "TO←{⍺+⍳⍵-⍺} ⋄ :For X :In 2 TO Z"];
    for start in progressions.into_iter().chain([":For X :In M[Z]", "R←M[Z] ⋄ :For X :In R"]) {
        assert!(!holds(start, "X"), "{start}");
    }
    assert!(holds(":For X :In ⍳V", "X") && holds(":For X :In M[V]", "X") && holds(":For X :In M[Z]", "M[1;1]←X"));
    assert_eq!(run(":For X :In 0.5×(?1)×⍳1E10+≢⎕ARG ⋄ X ⋄ :Leave ⋄ :EndFor").stdout, "0.5\n");
}

#[test]
fn a_vector_gets_its_own_forms() {
    assert!(graph(":If 1∊V ⋄ 1 ⋄ :EndIf").contains("(condition)"));
    for code in ["(-@{⍵>1})V", "(0@{⍵>1})V"] {
        assert!(!graph(code).contains("chosen") && !graph(code).contains("leaves"), "{}", graph(code));
    }
    assert!(graph("(-@{⍵>1})M").contains("chosen") && !graph("(0@{⍵>1})M").contains("(mask)"));
    assert!(graph("Z+⌿V").contains("= +/") && !graph("Z+⌿M").contains("= +/"));
}

#[test]
fn an_operand_leaves_its_invariants_to_its_caller() {
    let loops_beside_the_division = |code: &str| {
        let listing = emit(&format!("{DATA}{code}"), Stage::Loops);
        listing.split("\n\n").filter(|function| function.contains("= div")).map(|it| it.matches("loop r").count()).max()
    };
    assert_eq!(loops_beside_the_division("{⍵÷⌈/V}¨V"), Some(1));
    assert_eq!(loops_beside_the_division("{⍵÷⌈/V-⍵}¨V"), Some(2));
}

#[test]
fn a_name_may_have_held_something_else() {
    let rounds = ":For I :In ⍳Z+1E5 ⋄ P←1009|(⌽P)+I ⋄ :EndFor ⋄ +/P";
    let [reused, fresh] = ["P", "Q"].map(|name| format!("Z←≢⎕ARG ⋄ {name}←⍳5 ⋄ ⎕←{name} ⋄ P←1 2 3\n{rounds}"));
    let size = |program: &str| emit(program, Stage::Loops).lines().count();
    assert_eq!(size(&reused), size(&fresh));
}

#[test]
fn a_long_function_on_short_vectors_is_not_cut() {
    let steps = "A←1009|A+⌽A×3 ⋄ ".repeat(30);
    let program = format!("F←{{A←⍵ ⋄ {steps}A}} ⋄ S←1 2 3\n:For I :In ⍳9+≢⎕ARG ⋄ S←F S ⋄ :EndFor ⋄ S");
    let listing = carrier::list_regions(&Source::new("test.apl", &program), &Options::default()).expect("it compiles");
    let own_line = listing.split("  line ").nth(1).expect("the function's line");
    assert_eq!(own_line.matches("fused").count(), 1, "{listing}");
}

#[test]
fn the_origin_is_a_constant_though_it_is_not_set_first() {
    let program = "N←⊃⎕NUM ⎕ARG ⋄ :If N<0 ⋄ ⎕←'?' ⋄ :EndIf\n⎕IO←0 ⋄ ⎕IO+N";
    assert_eq!(emit(program, Stage::Flow).matches("⎕IO").count(), 1);
}

#[test]
fn a_rare_path_does_not_unfuse_a_function() {
    assert!(is_fused("F←{99=≢⍵:⎕←0 ⋄ +/⍵×⍵}\n+/F¨M"));
    assert!(is_fused("F←{0::0 ⋄ +/⍵×⍵}\n+/F¨M"));
    assert!(is_fused("F←{⍵<0:⎕←⍵ ⋄ ⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}\nF Z+9"));
    assert!(is_fused("C←0 ⋄ F←{C+←1 ⋄ ⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}\nC,F Z+9"));
    assert!(is_fused("C←9\n∇R←F\nC-←1 ⋄ R←0\n:If C>0 ⋄ R←1+F ⋄ :EndIf\n∇\n1+F"));
    assert!(!is_fused("F←{⎕←⍵ ⋄ ⍵+1}\n+/F¨V"));
}

#[test]
fn a_step_without_a_rule_does_not_unfuse_a_function() {
    let lines = "L←(Z+3)⍴{1}'1 22' '' '3.5'\n";
    for function in ["{×/⎕NUM(⍵≠' ')⊆⍵}", "{≢'2' ⎕SPLIT ⍵}", "{+/,⌈⍀(⍳≢⍵)∘.×1 2}", "{≢⍕⎕NUMS ⍵~'.'}"]
    {
        assert!(is_fused(&format!("{lines}+/{function}¨L")), "{function}");
    }
}

/// Its kernel would work on a copy of the whole table for each cell.
#[test]
fn a_kernel_on_an_outer_table_stays_in_the_general_tier() {
    for function in ["{+/,⌈⍀T⌊⍵}", "{D←T⌊⍵ ⋄ +/,⌈⍀D}"] {
        assert!(!is_fused(&format!("T←V∘.×V\n+/{function}¨V")), "{function}");
    }
    assert!(is_fused("T←V∘.×V\n+/{+/,⌈⍀T[⍵]∘.×1 2}¨V"));
}

#[test]
fn a_kernel_in_a_fused_function_leaves_nothing_in_the_heap() {
    let outcome = run("+/{2|⍵:0 ⋄ ≢'1' ⎕SPLIT ⍕⍵}¨⍳2E5+≢⎕ARG");
    assert_eq!((outcome.give_ups, outcome.collections), (0, 0));
    assert!(outcome.peak_heap < 2 << 20, "{}", outcome.peak_heap);
}

/// All the cells' arguments and results together would take 200 MB.
#[test]
fn cells_share_a_kernel_call_in_blocks() {
    let program = "+/{≢⎕NUMS (2000⍴'1 '),⍕⍵}¨⍳2E4+≢⎕ARG";
    let outcome = build(program, Tier::Streamed).run_with(&[("CARRIER_THREADS", "1")], &[], b"");
    let listing = emit(program, Stage::Loops);
    assert_eq!((outcome.stdout.as_str(), outcome.give_ups), ("20020000\n", 0));
    assert!(outcome.peak_heap < 30 << 20, "{}", outcome.peak_heap);
    assert!(listing.lines().any(|line| line.contains("carrier_apply_to_cells") && line.contains("kernel_Ravel")));
}

#[test]
fn an_array_is_not_stored_for_the_sake_of_a_print() {
    let outcome = run("A←⍳3000+≢⎕ARG ⋄ D←A∘.⌊A ⋄ ⎕←1 ⋄ +/+/D");
    assert_eq!(outcome.stdout, "1\n9004500500\n");
    assert!(outcome.peak_heap < 2 << 20, "{}", outcome.peak_heap);
}

/// A copy would double the peak.
#[test]
fn an_array_passes_through_a_call_with_one_holder() {
    let changes = [
        "SET←{A←⍺ ⋄ A[⍵]←0.5 ⋄ A} ⋄ :For I :In ⍳9 ⋄ V←V SET I ⋄ :EndFor",
        "∇W←V SET I\n⎕←I ⋄ :If I>0 ⋄ V[I]←0.5 ⋄ :EndIf ⋄ W←V\n∇\n:For I :In ⍳9 ⋄ V←V SET I ⋄ :EndFor",
        "W←V ⋄ ⎕←≢W ⋄ V[1]←0.5",
    ];
    for change in changes {
        let peak = run(&format!("V←0.25+⍳1E6+≢⎕ARG\n{change}\n+/V")).peak_heap;
        assert!(peak < 12_000_000, "{change}: {peak}");
    }
}

#[test]
fn mutual_tail_calls_keep_no_arrays() {
    let program = "PING←{⍺=0:+/⍵ ⋄ (⍺-1)PONG 1009|⍵+⌽⍵}\nPONG←{⍺=0:+/⍵ ⋄ (⍺-1)PING 1+1⌽⍵}\n3000 PING ⍳1000+≢⎕ARG";
    assert!(run(program).peak_heap < 2 << 20);
}

#[test]
fn the_code_for_a_chain_of_functions_grows_with_its_length() {
    let size = |length: usize| {
        let link = |at: usize| format!("F{at}←{{2|⍵:1+F{0} ⍵+1 ⋄ 0=3|⍵:2+F{0} ⍵+3 ⋄ ⍵}}\n", at - 1);
        let chain: String = (1..=length).map(link).collect();
        emit(&format!("F0←{{⍵+1}}\n{chain}+/F{length}¨⍳9+≢⎕ARG"), Stage::Loops).lines().count()
    };
    assert!(size(32) < 3 * size(16));
}
