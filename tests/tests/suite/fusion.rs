//! How many loops remain, so that lost fusion fails without a stopwatch.

use carrier::{Stage, Tier};
use carrier_tests::{compile, emit, run};

/// `V` is a vector of integers, `F` of floats, `M` a matrix and `T` a text, all of one known kind.
/// Only the run knows their lengths, so no loop is unrolled.
const DATA: &str = "Z←≢⎕ARG ⋄ V←(Z+7)⍴3 1 2 ⋄ F←(Z+7)⍴0.5 2 ⋄ M←(Z+2 0 3)⍴5 3 9 ⋄ T←(Z+9)⍴'(a) b'\n";

/// An outermost reduction has two more loops, for threads: over its pieces, and over their totals.
const PIECES: usize = 2;

/// The functions of the first version of each region: the one that the top level calls, and its chunks.
fn first_versions(listing: &str) -> String {
    let functions: Vec<&str> = listing.split("\n\n").collect();
    let routines: String = functions.iter().filter(|function| !function.contains("streams line")).copied().collect();
    let is_first = |function: &&str| {
        let name = function.split("\nfunction ").nth(1).and_then(|rest| rest.split(['(']).next()).unwrap_or_default();
        function.contains("streams line")
            && name.starts_with("top.")
            && routines.contains(&format!("= {}(", name.split(".loop").next().unwrap_or_default()))
    };
    functions.into_iter().filter(is_first).collect::<Vec<_>>().join("\n")
}

fn usual_blocks(function: &str) -> impl Iterator<Item = &str> {
    function.split("\nL").filter(|block| !block.lines().next().is_some_and(|label| label.ends_with("(rare)")))
}

/// The loops that remain, and the calls of the general tier outside them.
fn work(code: &str) -> (usize, usize) {
    let count = |program: &str| {
        let listing = emit(program, Stage::Loops);
        let top = listing.split("\n\n").next().expect("the top level");
        let hot = usual_blocks(top);
        (
            first_versions(&listing).matches("  loop r").count(),
            hot.map(|block| block.matches("carrier_apply").count()).sum::<usize>(),
        )
    };
    assert_eq!(run(&format!("{DATA}{code}")).give_ups, 0, "{code}");
    let (all, before) = (count(&format!("{DATA}{code}")), count(DATA));
    (all.0 - before.0, all.1 - before.1)
}

#[test]
fn a_chain_of_scalar_functions_is_one_loop() {
    assert_eq!(work("(V×V)+1-F"), (1, 0));
    assert_eq!(work("+/(V×V)+1-F"), (1 + PIECES, 0));
}

#[test]
fn a_round_integer_for_infinity_is_a_float_among_floats() {
    let program = "INF←1E18+≢⎕ARG ⋄ D←(5⍴0.5),INF ⋄ D[2]←1E18 ⋄ (+/D<INF),(+/D=1E18),(⌈/D⌊INF)=INF";
    let outcome = run(program);
    assert_eq!((outcome.stdout.as_str(), outcome.give_ups), ("4 2 1\n", 0));
}

#[test]
fn scalar_functions_ignore_the_rows() {
    assert_eq!(work("1+M×M"), (1, 0));
    assert_eq!(work("+/,1+M×M"), (1 + PIECES, 0));
}

#[test]
fn filters_and_scans_push_into_their_consumer() {
    assert_eq!(work("+/2×(V>1)/V"), (1 + PIECES, 0));
    assert_eq!(work("⌈/+\\-/T∘.='()'"), (1, 0));
    assert_eq!(work("+/(M>4)/M"), (2, 0));
}

#[test]
fn stacked_selections_copy_once() {
    assert_eq!(work("1↓⌽¯1↓V[⌽⍳Z+7]"), (1, 0));
}

#[test]
fn an_outer_product_under_a_reduction_is_never_built() {
    assert_eq!(work("+/+/V∘.⌊V"), (2 + PIECES, 0));
    assert_eq!(work("+/2=+/0=(⍳⍳9)∘.1 2 1|⍳9"), (2, 0));
}

#[test]
fn the_statements_of_a_block_fuse() {
    assert_eq!(work("A←V+1\nB←A×A\n+/B-A"), (1 + PIECES, 0));
}

#[test]
fn a_named_value_is_walked_only_if_it_can_fail() {
    assert_eq!(work("D←1+3×V-Z ⋄ 2↑D"), work("2↑1+3×V-Z"));
    assert_eq!(work("D←1+3÷V-Z ⋄ 2↑D").0, work("2↑1+3÷V-Z").0 + 1);
}

#[test]
fn a_value_that_is_needed_later_is_stored() {
    assert_eq!(work("A←V+1\n+/A×A\n⎕←A"), (2 + PIECES, 0));
}

#[test]
fn an_operator_costs_what_its_function_written_out_would() {
    let pairs = [
        ("+/2∘×{⍺⍺ ⍺⍺ ⍵}V", "+/2×2×V"),
        ("+/3{⍺←⊢ ⋄ ⍺-⍺⍺+⍵}V", "+/-3+V"),
        ("+/>∘1⍛/V", "+/(V>1)/V"),
        ("+/0@(>∘1)V", "+/V×V≤1"),
        ("+/2-⌿V", "+/(¯1↓V)-1↓V"),
        ("+/{+/⍵}⌺3⊢V", "+/3+/0,V,0"),
        ("⎕XOR/3 ⎕SHIFT V", "+/8×V"),
    ];
    for (short, long) in pairs {
        assert_eq!(work(short), (work(long).0, 0), "{short}");
    }
}

#[test]
fn a_branch_target_ends_fusion() {
    assert_eq!(work("A←V+1\nL:+/A"), (2 + PIECES, 0));
}

#[test]
fn bounded_functions_are_inlined() {
    let functions = "∇R:0:0←SQUARE X:0:0\nR←X×X\n∇\n∇R:0:0←ENERGY X:1:0\nR←+/SQUARE X\n∇\n";
    let listing = emit(&format!("{DATA}{functions}1+ENERGY M"), Stage::Loops);
    let fused: String =
        listing.split("\n\n").filter(|function| function.contains("streams line 8: 1+ENERGY M")).collect();
    assert_eq!((fused.matches("  loop r").count(), fused.matches("ENERGY.").count()), (2, 0), "{fused}");
}

#[test]
fn a_scalar_loop_touches_no_memory() {
    let listing = emit("∇R←COUNT N\nR←0\nMORE:R←R+N ⋄ N←N-1\n→(N>0)/MORE\n∇\nCOUNT 9", Stage::Loops);
    for function in listing.split("\n\n").filter(|function| function.contains("function COUNT")) {
        let hot = usual_blocks(function).filter(|block| block.contains("checked") || block.contains("= lt 0"));
        let hot: String = hot.collect();
        assert_eq!((hot.matches("checked").count(), hot.matches("= lt 0").count()), (2, 1), "{function}");
        assert!(!hot.contains("i64 ") && !hot.contains("carrier_") && !hot.contains("= ne "), "{function}");
    }
    assert!(listing.contains("function COUNT"));
}

#[test]
fn the_general_tier_has_no_loop() {
    let listing = compile(&format!("{DATA}+/(V×V)+1-F"), Stage::Loops, Tier::General).expect("it compiles");
    assert!(!String::from_utf8_lossy(&listing).contains("  loop r"));
}

#[test]
fn ordinary_data_needs_no_give_up() {
    for code in [
        "⌈/M",
        "1+⌊/(M>4)/M",
        "(⎕NUMS '1 2')×⎕NUMS '1.5 2'",
        "2*V-2",
        "⎕UCS 300+V",
        "÷(V≠1)/V-1",
        "×/30⍴V+9",
        "(0⍴F)+0⍴V",
        "∨/6×V",
        "(-⊃V)+/V",
        "1+!V×25",
        "1+(V×30)!300",
        "(-⊃V)-/F",
    ] {
        assert_eq!(run(&format!("{DATA}{code}")).give_ups, 0, "{code}");
    }
}

#[test]
fn an_overflow_gives_up_and_is_counted() {
    let outcome = run(&format!("{DATA}+/V×4E18"));
    assert_eq!((outcome.stdout.as_str(), outcome.give_ups), ("6E19\n", 1));
}

/// The instructions of the first fused version, without the names and numbers in them.
fn shape_of_loops(code: &str) -> Vec<String> {
    let listing = emit(&format!("{DATA}⎕←0\n{code}"), Stage::Loops);
    let last = first_versions(&listing);
    let instructions = last.lines().filter(|line| line.starts_with("  "));
    instructions
        .map(|line| line.split('⍝').next().unwrap_or_default().replace(|c: char| c.is_ascii_digit(), ""))
        .collect()
}

#[test]
fn every_spelling_of_a_row_function_is_the_same_loop() {
    let bounded = shape_of_loops("∇R:1:N←SORT X:1:N\nR←X[⍋X]\n∇\nSORT M");
    assert!(bounded.len() > shape_of_loops("").len());
    for code in ["{⍵[⍋⍵]}⍤1⊢M", "{⍵[⍋⍵]}¨M", "(⍋⊇⊢)M", "SORT←⍋⊇⊢ ⋄ SORT M"] {
        assert_eq!(shape_of_loops(code), bounded, "{code}");
    }
}

#[test]
fn trains_and_direct_functions_stream() {
    assert_eq!(work("(+/⊢×1∘+)M"), work("+/M×1+M"));
    assert_eq!(work("{+/(⍵>4)/⍵}¨M"), work("+/(M>4)/M"));
    assert_eq!(work("{A←⍵+1 ⋄ +/A×A}V"), work("A←V+1 ⋄ +/A×A"));
    assert_eq!(work("1↓⌽¨M"), work("1↓⌽M"));
    assert_eq!(work("M-⍤0⊢+/M").1, 0);
}

#[test]
fn a_structured_loop_costs_what_a_branch_does() {
    let hot = |body: &str| {
        let listing = emit(&format!("∇R←COUNT N\nR←0\n{body}\n∇\nCOUNT 9"), Stage::Loops);
        let function =
            listing.split("\n\n").find(|function| function.contains("function COUNT")).expect("the function");
        let blocks = function.split("\nL").filter(|block| block.contains("checked") || block.contains("= lt 0"));
        blocks.map(|block| (block.matches("checked").count(), block.contains("carrier_"))).collect::<Vec<_>>()
    };
    assert_eq!(hot(":While N>0\nR+←N ⋄ N-←1\n:EndWhile"), hot("MORE:→(~N>0)/0\nR←R+N ⋄ N←N-1\n→MORE"));
}

#[test]
fn functions_on_words_and_on_letters_are_inlined() {
    let words = "W←2 0 3⍴{1}1 0 2 1 1⍴T ⋄ STOP←,{1}W ⋄ ⎕←W ⋄ ⎕←STOP\n";
    let calls = |code: &str| work(&format!("{words}{code}")).1 - work(words).1;
    for body in ["((V⍳V)=⍳⍴V)/V", "∪V", "V[⍒V]", "(≠V)/V", "V~1↑V"] {
        assert_eq!(calls(&format!("∇R:1:N←F1 V:1:N\nR←{body}\n∇\nF1{{1}}W")), 0, "{body}");
    }
    for body in ["+/⎕ISLETTER V", "+/(⎕C V)=1 ⎕C V", "+/((V≠' ')⊆V)∊{1}STOP"] {
        assert_eq!(calls(&format!("∇R:0:0←F1 V:1:0\nR←{body}\n∇\nF1 STOP")), 0, "{body}");
    }
}

#[test]
fn a_multiple_assignment_is_inlined() {
    assert_eq!(work("{(A B C)←⍵ ⋄ A+B×C}¨M[3 3]").1, 0);
}

#[test]
fn arithmetic_on_json_is_fused_once_its_rank_is_known() {
    let listing = emit("∇R:0:0←F X:1:0\nR←+/X×X\n∇\nF ⎕JSON '[[1.5],[]]'", Stage::Loops);
    assert!(listing.contains("streams line 2: R←+/X×X; X: rank 1, float"), "{listing}");
}

#[test]
fn costly_leaves_are_computed_once_for_all_the_loops_that_read_them() {
    for uses in ["(⌈/+/W)+⌊/⌈/W", "(⌈/+/W)+(⌊/⌈/W)++/,W", "(+/+⌿W)+⌈/+/W"] {
        let listing = emit(&format!("{DATA}W←V∘.{{+/⍺<⍵×V}}V\n{uses}"), Stage::Loops);
        let is_a_leaf = |line: &&str| line.contains("  loop r") && line.ends_with("+/⍺<⍵×V");
        assert_eq!(first_versions(&listing).lines().filter(is_a_leaf).count(), 1, "{uses}");
    }
}

#[test]
fn an_array_that_serves_every_cell_is_not_walked_for_each() {
    let has_an_inner_loop = |code: &str| {
        let listing = first_versions(&emit(&format!("{DATA}{code}"), Stage::Loops));
        listing.lines().any(|line| line.starts_with("    ") && line.trim_start().starts_with("loop r"))
    };
    assert!(has_an_inner_loop("{+/F÷⍵}¨V"));
    assert!(!has_an_inner_loop("X←V[V] ⋄ {X[⍵]}¨V"));
    assert!(!has_an_inner_loop("V[V]{⍺[⍵]}⍤1 0⊢V"));
    for code in ["X←V[V+5] ⋄ {X[⍵]}¨2 3", "V[V+5]{⍺[⍵]}⍤1 0⊢2 3"] {
        let outcome = carrier_tests::build(&format!("{DATA}{code}"), Tier::Streamed).run();
        assert!(outcome.stderr.starts_with("INDEX ERROR"), "{code}");
    }
}

#[test]
fn fields_of_floats_beside_fields_of_integers_have_a_version() {
    let table =
        r#"T←'a[]:number' 'b[]:number' 'c[]:number' 'q[]:number' ⎕TABLE '{"a":[0.5],"b":[1.5],"c":[2.5],"q":[1]}'"#;
    let outcome = run(&format!("{table}\n{{+/(⍵.q=1)/⍵.a×⍵.b÷⍵.c}}¨T"));
    assert_eq!((outcome.stdout.as_str(), outcome.give_ups), ("0.3\n", 0));
}

#[test]
fn a_table_that_a_function_makes_of_each_row_calls_no_kernel() {
    let listing = emit(&format!("{DATA}{{T←⍉(a:⍵ ⋄ b:2×⍵) ⋄ +/T.a×T.b}}¨M"), Stage::Loops);
    assert!(
        first_versions(&listing).contains("  loop r") && !first_versions(&listing).contains("carrier_apply_to_cells")
    );
}

#[test]
fn the_listing_says_what_fused_code_pays_for() {
    let paid = |code: &str| {
        let source = carrier::Source::new("test.apl", &format!("{DATA}{code}"));
        let listing = carrier::list_regions(&source, &carrier::Options::default()).expect("it compiles");
        let costs = listing.split_once("what fused code pays for").map_or("", |(_, costs)| costs);
        costs.split_once("line 2").map_or(String::new(), |(_, own)| own.to_string())
    };
    assert_eq!(paid("+/(V×V)+1-F"), "");
    for (code, cost) in [
        ("1+⌈\\F", "not in lanes: 1+⌈\\F: each item needs the one before"),
        ("X←F*F ⋄ (+/X)÷⌈/X", "stored: F*F: it is costly, and has several uses"),
        ("{+/⍋⍵}¨M", "kernel call: ⍋⍵: it has an algorithm of its own"),
        ("{×/⎕NUM(⍵≠' ')⊆⍵}¨⍕M", "it has no fused form"),
    ] {
        assert!(paid(code).contains(cost), "{code}\n{}", paid(code));
    }
}

#[test]
fn bounds_leave_out_the_checks_that_cannot_fail() {
    let checks = |code: &str| {
        // The print stands between the regions, so only the analysis knows of X.
        let listing = first_versions(&emit(&format!("{DATA}{code} ⋄ ⎕←X ⋄ (X×X)-X"), Stage::Loops));
        listing.matches("checked mul").count()
    };
    assert_eq!(checks("X←1000|+\\V"), 0);
    assert_eq!(checks("X←⍋F ⋄ X←9⌊X"), 0);
    assert!(checks("X←V ⋄ :For I :In ⍳9 ⋄ X+←X ⋄ :EndFor") > 0);
}

#[test]
fn the_uses_of_a_costly_array_compute_its_rows_once() {
    let roots = |uses: &str| {
        let program = format!("{DATA}D←⍟(F∘.+F)*0.5\n{uses}");
        assert_eq!(run(&program).give_ups, 0, "{uses}");
        first_versions(&emit(&program, Stage::Loops)).matches("sqrt").count()
    };
    for uses in ["(+/⌈/D),+/⌊/D", "(⌈/,D),⌊/,D", "(+/⌊/D),+/⌈⌿D", "S←⌈/D ⋄ (+/S),+/+/D=⍤1 0⊢S"]
    {
        assert_eq!(roots(uses), roots("+/⌈/D"), "{uses}");
    }
    assert!(roots("(+/⌈⌿D),+/⌊⌿D") > roots("+/⌈/D"));
}

#[test]
fn a_short_vector_needs_no_buffer_to_pass_through_a_recursion() {
    let program = "G←{(A B)←⍵ ⋄ A>9+≢V:A B ⋄ (∇(A+1)B)+∇(A+2)(B+1)} ⋄ G 1 2";
    let listing = emit(&format!("{DATA}{program}"), Stage::Loops);
    let fused: String = listing.split("\n\n").filter(|function| function.starts_with("⍝ fuses G")).collect();
    assert!(fused.contains("function G.fused") && !fused.contains("carrier_grow"), "{fused}");
}

#[test]
fn a_recursion_that_changes_its_callers_array_is_fused() {
    let program = "SEEN←9⍴0 ⋄ F←{⍵>9:1 ⋄ SEEN[⍵]+←1 ⋄ (∇⍵+1)+∇⍵+2} ⋄ F 1 ⋄ SEEN";
    let outcome = run(program);
    assert_eq!((outcome.stdout.as_str(), outcome.give_ups), ("89\n1 1 2 3 5 8 13 21 34\n", 0));
    assert!(emit(program, Stage::Loops).contains("function F.fused"));
}

#[test]
fn work_between_transposes_copies_no_matrix() {
    let transposes = |code: &str| {
        let program = format!("{DATA}R←((Z+30)⍴20)⍴V ⋄ ⎕←Z\n{code}");
        let (outcome, oracle) = (run(&program), carrier_tests::build(&program, Tier::General).run());
        assert_eq!((outcome.give_ups, outcome.stdout), (0, oracle.stdout), "{code}");
        first_versions(&emit(&program, Stage::Loops)).matches("carrier_transpose").count()
    };
    for code in ["⍉⌈\\⍉R", "1++/⍉R", "+/,2×⍉R", "⍉{⍵>¯1,¯1↓⌈\\⍵}⍉⊖R", "⍉1⌽⌽⍉R", "⌊/(⍉R)-⍉1⌽R", "1++/⍉M", "⍉1+99↓⍉R"]
    {
        assert_eq!(transposes(code), 0, "{code}");
    }
    for code in ["1+⍉R", "⍋⍉R", ",2×⍉R"] {
        assert_eq!(transposes(code), 1, "{code}");
    }
}

#[test]
fn a_primitive_in_braces_is_regrouped_where_no_order_shows() {
    for code in ["{⍺⌈⍵}/F×F", "{⍺+⍵}/V>2", "{⍺+⍵}/7|V"] {
        assert_eq!(work(code), (1 + PIECES, 0), "{code}");
    }
    assert_eq!(work("{⍺+⍵}/F×F"), (1, 0));
}

#[test]
fn integers_that_every_cell_sweeps_are_read_as_bytes() {
    let reads_bytes = |code: &str| {
        let program = format!("{DATA}{code}");
        assert_eq!(run(&program).stdout, carrier_tests::build(&program, Tier::General).run().stdout, "{code}");
        let listing = first_versions(&emit(&program, Stage::Loops));
        listing.contains("= u8 ") || listing.contains("= i8 ")
    };
    assert!(reads_bytes("X←¯99+200|V∘.×V ⋄ ⎕←X ⋄ {+/,X<⍵}¨V"));
    assert!(!reads_bytes("X←200|V∘.×V ⋄ ⎕←X ⋄ :For I :In V ⋄ {+/,X<⍵}¨I↑V ⋄ :EndFor"));
    assert!(!reads_bytes("X←300|V∘.×V ⋄ ⎕←X ⋄ {+/,X<⍵}¨V"));
    assert!(!reads_bytes("X←200|V×V ⋄ ⎕←X ⋄ {X[⍵]}¨V"));
}

#[test]
fn a_float_from_a_callees_loop_needs_no_second_try() {
    let program = format!("{DATA}HALVE←{{⍺←0 ⋄ 0=≢⍵:⍺ ⋄ (⍺+0.5×⊃⍵)∇1↓⍵}} ⋄ 1++/HALVE¨1↑{{1}}M");
    let listing = emit(&program, Stage::Loops);
    let first = listing.split("\n\n").find(|function| function.starts_with("⍝ fuses HALVE (⍵")).expect("it is fused");
    let after_the_call = usual_blocks(first).find_map(|block| block.split_once("= HALVE.fused")).expect("it calls").1;
    assert!(!after_the_call.contains("if 1 goto"), "{first}");
    assert_eq!(run(&program).stdout, "5\n");
}

#[test]
fn a_function_that_replaces_rows_is_fused() {
    assert_eq!(work("{P←⍳⍵,1 ⋄ P[1 1]←⍳2 3 ⋄ +/,P}¨M").1, 0);
    // The general tier shares an array that it is given, and changes it in place after one copy.
    for code in ["{P←M ⋄ ⍵>1:⍵ ⋄ P[1]←⍵,1 ⋄ P[1;1]}¨V", "{P←⍳⍵,1 ⋄ P[1]←⍳2 ⋄ P[2]←⍳3 ⋄ +/,P}¨V"]
    {
        assert_eq!(work(code).1, 1, "{code}");
    }
}

#[test]
fn a_costly_matrix_whose_rows_are_picked_is_stored() {
    let source = carrier::Source::new("test.apl", &format!("{DATA}C←((Z+9)⍴99)⍴⍟⍳891+Z ⋄ +/C[V;1]"));
    let listing = carrier::list_regions(&source, &carrier::Options::default()).expect("it compiles");
    assert!(listing.contains("its rows may be picked many times"), "{listing}");
}
