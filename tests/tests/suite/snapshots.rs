//! Snapshots of each IR and of the diagnostics. `INSTA_UPDATE=always cargo test` refreshes them.

use carrier::{Stage, Tier};
use carrier_tests::{build, emit};
use insta::assert_snapshot;

const PROGRAM: &str = "\
∇R:0:N←TOTAL V:1:N
R←+/V
∇
∇R←FLIP M
R←2 1⍉M
∇
M←2 0 3⍴SCALE←⍳5
AGAIN:M[1;1]←⌈/TOTAL M×2
→(99>M[1;1])/AGAIN
⎕←FLIP M
";

#[test]
fn each_stage_has_a_listing() {
    assert_snapshot!("ast", emit(PROGRAM, Stage::Ast));
    assert_snapshot!("flow", emit(PROGRAM, Stage::Flow));
    assert_snapshot!("blocks", emit(PROGRAM, Stage::Blocks));
    let loops = emit("M←2 0 3⍴3 4\n+/(M>3)/M", Stage::Loops);
    assert_snapshot!(
        "loops",
        loops.split("\n\n").find(|function| function.contains("streams line 2")).expect("a region")
    );
}

#[test]
fn machine_listings_name_their_source() {
    assert!(emit(PROGRAM, Stage::Clif).contains("; loop from line 2: +/V\nblock"));
    let assembly = emit(PROGRAM, Stage::Asm);
    assert!(assembly.contains("# streams line 8: ⌈/TOTAL M×2") && assembly.contains("carrier_apply"), "{assembly}");
}

fn blocks(program: &str) -> String {
    let blocks: Vec<serde_json::Value> = serde_json::from_str(&emit(program, Stage::BlocksJson)).expect("an array");
    let spell = |block: &serde_json::Value| {
        format!("{} {} {}", block["function"], block["line"], block["reason"]).replace('"', "")
    };
    blocks.iter().map(spell).collect::<Vec<_>>().join(", ")
}

#[test]
fn blocks_end_for_three_reasons() {
    let functions = "TOTAL 1 entry, FLIP 4 entry, FLIP 5 dyadic-transpose";
    assert_eq!(
        blocks(PROGRAM),
        format!("{functions}, (top level) 7 entry, (top level) 8 branch-target, (top level) 10 unbounded-call")
    );
    assert_eq!(blocks("V←⍋⍉2 2⍴⌹3\n⎕←,V\n→(V≠V)/0\nV"), "(top level) 1 entry");
}

#[test]
fn a_computed_branch_can_reach_every_line() {
    assert_eq!(blocks("X←1\n→3\nX"), "(top level) 1 entry, (top level) 3 branch-target");
    let targets = "(top level) 1 branch-target, (top level) 2 branch-target, (top level) 3 branch-target";
    assert_eq!(blocks("X←1\n→X+2\nX"), format!("(top level) 1 entry, {targets}"));
}

#[test]
fn a_bounded_function_that_changes_a_rank_counts_as_unbounded() {
    let program = |change: &str| blocks(&format!("∇F X:0:0\nG←{change}G\n∇\nG←1 2\nF 1"));
    assert_eq!(program("1+"), "F 1 entry, (top level) 4 entry");
    assert_eq!(program("⍪"), "F 1 entry, (top level) 4 entry, (top level) 5 unbounded-call");
}

#[test]
fn diagnostics_give_the_place_and_the_facts() {
    let programs = [
        "A←3 1 2⍴1\nA+3 2 2⍴1",
        "A←2 1⍴{1}1 1 2⍴1\nA+2 1⍴{1}1 3 2⍴1",
        "1 2+2 2⍴1",
        "'日本語',1 2÷1 0",
        "(2 2⍴1)/2 3⍴1",
        "(3 1⍴⍳4)[;2]",
        "1+NOWHERE",
        "⎕NUM 1 3⍴'13,5'",
        "⎕LINES 'missing.txt'",
        "∇R:0:0←INNER X:0:0\nR←⍟X\n∇\n∇R←OUTER X\nR←1+INNER X\n∇\nOUTER 1 0",
        "∇R:0:0←F V:1:0\nR←V\n∇\nF 1 2⍴3",
        "∇R←DOWN N\nR←÷N\nR←DOWN N-1\n∇\nDOWN 50",
        "∇R←F X\nR←(X+1\n∇",
        "∇R←F X\nR←X",
        "+/[1]2 2⍴1",
        "⍴{K}1",
        "X←‘a’",
        "1+",
        "'abc",
        "('ab' 'cd')='ab'",
        "(1∘⎕DT)5",
        "1J2+0.5j¯1",
        "J2←0 ⋄ ÷1J2",
    ];
    let report = |program: &&str| format!("{program}\n---\n{}", build(program, Tier::Streamed).run().stderr);
    assert_snapshot!("diagnostics", programs.iter().map(report).collect::<Vec<_>>().join("\n===\n"));
}

#[test]
fn endless_recursion_is_a_limit_error() {
    let outcome = build("∇R←A N\nR←1+B N\n∇\n∇R:0:0←B N:0:0\nR←+/A,N\n∇\nA 1 2", Tier::Streamed).run();
    assert!(
        outcome.status == 1 && outcome.stderr.starts_with("LIMIT ERROR") && outcome.stderr.lines().count() < 50,
        "{outcome:?}"
    );
}
