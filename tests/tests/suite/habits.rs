//! The warnings of `carrier check`, and the notes by which errors point back to them.

use carrier::{Stage, Tier};
use carrier_tests::{build, check_all, compile, emit, run};

const VALUES: &str = "S←'key=value' ⋄ V←3 1 2 ⋄ M←(3⍴3)⍴⍳9 ⋄ W←'AA' \"F\" ⋄ X←1\n";

fn warnings(program: &str) -> Vec<String> {
    let text = emit(&format!("{VALUES}{program}"), Stage::Check);
    text.split("warning: ").skip(1).map(String::from).collect()
}

/// A habit, words of its warning, and the advised spelling with its result.
const HABITS: &[(&str, &str, &str, &str)] = &[
    ("(S⍳'=')↓S", "gains an axis; put ⊃", "(⊃S⍳'=')↓S", "\"value\""),
    ("(S ι '=')↓S", "gains an axis", "(⊃S ι '=')↓S", "\"value\""),
    ("(¯1+S`iota'=')↑S", "gains an axis", "(¯1+⊃S`iota'=')↑S", "\"key\""),
    ("V×X∊V", "does not pair it with each item", "V×⊃X∊V", "[3,1,2]"),
    ("(X∊V)⌽V", "gains an axis", "(⊃X∊V)⌽V", "[1,2,3]"),
    ("⍳V⍳2", "gains an axis", "⍳⊃V⍳2", "[1,2,3]"),
    ("(V⍳1)⍴0", "gains an axis", "(⊃V⍳1)⍴0", "[0,0]"),
    ("M[V⍳1]", "", "M[⊃V⍳1]", "[4,5,6]"),
    ("(W⍳{1}\"F\") 5", "gains an axis", "(⊃W⍳{1}\"F\") 5", "[2,5]"),
    ("('AA' 'F')∊{1}'F' 'O'", "one word", "('AA' 'F')∊{1}\"F\" \"O\"", "[0,1]"),
    ("1 0 ¯1⊖M", "⍉V⌽⍉M", "⍉1 0 ¯1⌽⍉M", "[[4,2,9],[7,5,3],[1,8,6]]"),
    ("1 ¯1↓M", "R↓{1}C↓M", "1↓{1}¯1↓M", "[[4,5],[7,8]]"),
    ("(X,2)↑M", "R↑{1}C↑M", "X↑{1}2↑M", "[[1,2]]"),
    ("2 1⌷M", "M[I;J]", "M[2;1]", "4"),
    ("X X⌷M", "M[I;J]", "M[X;X]", "1"),
    ("⍬⍴V", "⊃,V", "⊃,V", "3"),
    ("⊃,/M", "leave out the ⊃", ",/M", "[1,2,3,4,5,6,7,8,9]"),
    ("M⍪M", "M,{1}N", "≢M,{1}M", "6"),
    ("0⍪M", "((⊃⍴M)⍴X),{1}M", "⊃{1}((⊃⍴M)⍴0),{1}M", "[0,0,0]"),
    ("⍬⍴7 8", "⊃,V", "⊃,7 8", "7"),
    ("⍴⍴M", "≡A", "≡M", "2"),
    ("2 3⍴⍳6", "(2⍴3)⍴", "(2⍴3)⍴⍳6", "[[1,2,3],[4,5,6]]"),
    ("3 1⍴0", "(R⍴C)⍴X", "(3⍴1)⍴0", "[[0],[0],[0]]"),
    ("X X⍴⍳X×X", "(R⍴C)⍴X", "(X⍴X)⍴⍳X×X", "[[1]]"),
    ("{⍵ ⍵⍴1,⍵⍴0}2", "(R⍴C)⍴X", "{(⍵⍴⍵)⍴1,⍵⍴0}2", "[[1,0],[0,1]]"),
    ("(X,3)⍴V", "(R⍴C)⍴X", "(X⍴3)⍴V", "[[3,1,2]]"),
    ("1 2 1⍴V", "((P⍴R)⍴C)⍴X", "((1⍴2)⍴1)⍴V", "[[[3],[1]]]"),
    ("2⌷M", "M[I]", "M[2]", "[4,5,6]"),
    ("2,/V", "N,/⍪V", "2,/⍪V", "[[3,1],[1,2]]"),
    (",\\V", ",\\⍪V", ",\\⍪V", "[[3],[3,1],[3,1,2]]"),
    ("⊃⌽W", "⊃{1}⌽{1}W", "⊃{1}⌽{1}W", "\"F\""),
    ("⊃⌽S S", "⊃¯1↑W", "⊃¯1↑S S", "\"ee\""),
    ("'red' 'green'[2]", "parentheses", "('red' 'green')[2]", "\"green\""),
    ("W[2]≡'F'", "\"q\"", "W[2]≡\"F\"", "1"),
    ("'F'≢W[2]", "\"q\"", "\"F\"≢W[2]", "0"),
    ("(7 8)(9 10)[2]", "parentheses", "((7 8)(9 10))[2]", "[9,10]"),
    ("⍬⍴7", "⊃,V", "⊃,7", "7"),
    ("1 2 1 2⍴7", "(((…⍴P)⍴R)⍴C)⍴X", "(((1⍴2)⍴1)⍴2)⍴7", "[[[[7,7]],[[7,7]]]]"),
    ("(8+V)~M", "V~,M", "(8+V)~,M", "[11,10]"),
    ("'kA'∊W", "V∊,M", "'kA'∊,W", "[0,1]"),
    ("V∊M", "V∊⍤1⊢M", "V∊⍤1⊢M", "[[1,1,1],[0,0,0],[0,0,0]]"),
    ("⌽X", "leave out the ⌽", "X", "1"),
    ("⊖X", "leave out the ⊖", "X", "1"),
    ("2⌽X", "leave out the rotation", "X", "1"),
    ("⍉V", "⍪V", "⍪V", "[[3],[1],[2]]"),
    ("⌹X+3", "÷X", "÷X+3", "0.25"),
    ("+\\X", "leave out the scan", "X", "1"),
    ("⍳1↑V", "put ⊃", "⍳⊃1↑V", "[1,2,3]"),
    ("(¯1↑V)↓S", "put ⊃", "(⊃¯1↑V)↓S", "\"y=value\""),
    ("(,X)⌽V", "put ⊃", "(⊃,X)⌽V", "[1,2,3]"),
    ("⍳X 2", "(⍳R)∘.⍪⍳C", "(⍳X)∘.⍪⍳2", "[[[1,1],[1,2]]]"),
    ("⍳1 2", "⍳¨R C", "⍳¨1 2", "[[1],[1,2]]"),
    ("2 3↑X", "C↑R↑{1}X", "3↑2↑{1}X", "[[1,0,0],[0,0,0]]"),
    ("2⊤V", "R|V", "2|V", "[1,1,0]"),
    ("V,⍪-V", "V⍪W", "V⍪-V", "[[3,-3],[1,-1],[2,-2]]"),
    ("(⍪7 8),V", ",⍤1", "(⍪7 8),⍤1⊢V", "[[7,3,1,2],[8,3,1,2]]"),
    ("W[⍒W]", "M[⍒{1}M]", "W[⍒{1}W]", "[\"F\",\"AA\"]"),
    ("W[⍋W]", "(⍋M)⊇M", "(⍋W)⊇W", "[\"AA\",\"F\"]"),
    ("∪'to' 'be' 'to'", "∪{1}", "∪{1}'to' 'be' 'to'", "[\"to\",\"be\"]"),
    ("W~'AA' 'GG'", "A~{1}B", "W~{1}'AA' 'GG'", "[\"F\"]"),
    ("'FA' 'AF'∩W", "A∩¨B", "'FA' 'AF'∩¨W", "[\"A\",\"F\"]"),
    ("V[1;2]", "leave out the first ones", "V[2]", "1"),
    ("1 3 2⍉M", "places for rank 3", "2 1⍉M", "[[1,4,7],[2,5,8],[3,6,9]]"),
    ("{⍵+1 ⋄ ⍵×5}X", "never run", "{_←⍵+1 ⋄ ⍵×5}X", "5"),
    ("{A←⍵ ⋄ A[1;2]←0 ⋄ A}V", "leave out the first ones", "{A←⍵ ⋄ A[2]←0 ⋄ A}V", "[3,0,2]"),
    ("≠V V", "≠{1}", "≠{1}V V", "[1,0]"),
];

#[test]
fn each_habit_warns_and_its_cure_is_quiet_and_right() {
    for (habit, words, cure, _) in HABITS {
        let found = warnings(&format!("R←{habit}"));
        assert!(found.len() == 1 && found[0].contains(words), "{habit}: {found:?}");
        assert_eq!(warnings(&format!("R←{cure}")), [""; 0], "{cure}");
    }
    let cures: String = HABITS.iter().map(|(_, _, cure, _)| format!("⎕TOJSON {cure}\n")).collect();
    let results: String = HABITS.iter().map(|(.., result)| format!("{result}\n")).collect();
    assert_eq!(run(&format!("{VALUES}{cures}")).stdout, results);
}

#[test]
fn a_case_of_another_rank_warns() {
    let count = |subject: &str, case: &str| warnings(&format!(":Select {subject}\n{case}\n:EndSelect")).len();
    assert_eq!([count("W[2]", ":Case 'F'"), count("W[2]", ":CaseList 'F' 'G'"), count("X", ":Case 1 2")], [1; 3]);
    assert_eq!(
        [count("W[2]", ":Case \"F\""), count("W[2]", ":CaseList 'F' 'GG'"), count("X", ":CaseList 1 2")],
        [0; 3]
    );
}

#[test]
fn a_strand_of_unlike_ranks_warns_where_it_is_unpacked_and_not_mended() {
    for program in ["P←6 V ⋄ (A B)←P\n", "F←{(+/⍵) ⍵}\n(A B)←F V\n", "∇R←F Y\nR←(+/Y) Y\n∇\nP←F V ⋄ (A B)←P\n"]
    {
        let found = warnings(&format!("{program}⎕TOJSON A B"));
        assert!(found.len() == 1 && found[0].contains("A←⊃A"), "{program}: {found:?}");
        assert_eq!(warnings(&format!("{program}A←⊃A ⋄ ⎕TOJSON A")), [""; 0], "{program}");
        assert_eq!(run(&format!("{VALUES}{program}A←⊃A ⋄ ⎕TOJSON A")).stdout, "6\n");
    }
    for program in ["(A B)←6 V ⋄ A", "(A B)←{⍵ ⍵}V ⋄ A", "(A B)←{'a' ⍵}S ⋄ A", "(A B)←{X ⍵}V ⋄ B"]
    {
        assert_eq!(warnings(program), [""; 0], "{program}");
    }
}

#[test]
fn a_name_that_is_assigned_nowhere_warns_once() {
    for program in ["F←{⍵+TOTL+TOTL}", "∇F;TOTL\nTOTL[1]←2\n∇", ":If X=2 ⋄ TOTL ⋄ :EndIf", "∇R←F\nR←TOTL\n∇"]
    {
        let found = warnings(program);
        assert!(found.len() == 1 && found[0].starts_with("TOTL is assigned nowhere"), "{program}: {found:?}");
    }
    for program in ["F←{⍵+T}\n∇G\nT←1\n∇", "∇F\n→L\n∇\n∇G T\nL:F\n∇\nH←{T+⍵+⎕IO}", "F←{⍺←1 ⋄ ⍺+⍵} ⋄ F 1"]
    {
        assert_eq!(warnings(program), [""; 0], "{program}");
    }
}

#[test]
fn a_value_is_followed_to_its_use() {
    for (program, origin, user) in [
        ("I←S⍳'='\nJ←I+1\nJ↓S", ":2:3", "J↓S on line 4"),
        ("AT←{⍵⍳'='}\nR←(AT S)↓S", ":2:5", "on line 3"),
        ("AFTER←{⍺↓⍵}\nR←(S⍳'=')AFTER S", ":3:3", "⍺↓⍵ on line 2"),
        ("∇CUT\nR←I↓S\n∇\nI←S⍳'=' ⋄ CUT", ":5:3", "I↓S on line 3"),
        ("N←0\n:For C :In S ⋄ N+←C∊'aeiou' ⋄ :EndFor\nN↑S", ":3:19", "N↑S on line 4"),
        ("∇R:1:0←AFTER T:1:0\nR←(T⍳'=')↓T\n∇", ":3:3", "(T⍳'=')↓T"),
        ("CODES←'F' 'O'\nW∊{1}CODES", ":2:7", "on line 3"),
    ] {
        let found = warnings(program);
        assert!(found.len() == 1 && found[0].contains(origin) && found[0].contains(user), "{program}: {found:?}");
    }
}

#[test]
fn code_that_means_it_is_quiet() {
    for program in [
        ":If X∊V ⋄ 1 ⋄ :EndIf",
        "{⍵∊V:1 ⋄ 0}X",
        "→(X∊V)/0",
        "R←(X∊V)/V",
        "R←(S⍳'='),V",
        "R←V[V⍳X]",
        "V[V⍳X]←0",
        "W[W⍳{1}'AA']",
        "R←,(S⍳'=')↓S",
        "R←(S⍳'=y')↓S",
        "A←1↑V ⋄ R←A=V⍳X",
        "I←S⍳'=' ⋄ I←⊃I ⋄ R←I↓S",
        "I←V⍳X ⋄ :While 3>≢I ⋄ I,←1 ⋄ :EndWhile ⋄ R←M[I]",
        "ROWS←{M[V⍳⍵]} ⋄ A←ROWS 1 ⋄ B←ROWS 1 2",
        "R←S∊'k' 'v'",
        "(A B)←'x' 'y'",
        "R←1 0 ¯1∘.⊖M",
        "R←+⌿1 0 ¯1⊖M",
        "R←1 0 ¯1⊖V",
        "R←V↑M",
        "R←1 2 1↓M",
        "R←1 2↓V",
        "R←1 2↓'abc' 'def'",
        "R←⍬⍴''",
        "R←⍬⍴0",
        "R←⍬⍴'a'",
        "R←2 0 1 3⍴⍳6",
        "R←2 0 1 3⍴V",
        "R←M~V",
        "R←∨/V∊M",
        "R←⍳V",
        "R←W~⌽W",
        "M[1;2]←0",
        "R←V↑X",
        "R←⍋M",
        "R←∪W",
        "R←∪'noon' 'moon'",
        "R←'> ',⍪S",
        "R←2 2⊤V",
        "R←2 3⍴'abcde'",
        "R←2 2⍴V",
        "R←V⍴S",
        "R←((≢V),≢S)⍴V,S",
        "R←2⌷V",
        "R←2,/W",
        "R←,\\W",
        "R←⊃⌽M",
        "R←'e'=⊃⌽W",
        "R←2⌷M M",
        "R←⊃⌽S",
        "R←'red' ('green'[2])",
        "R←S[1]≡'k'",
        "R←⊃,/M M",
        "R←V⍪V",
        "R←,/M⍪M",
        "R←M⍪{1}M",
        "F←{⍵⍪⍵} ⋄ A←F V ⋄ B←F M",
        "F←{1 ¯1↓⍵}",
    ] {
        assert_eq!(warnings(program), [""; 0], "{program}");
    }
}

#[test]
fn only_a_comment_on_the_line_that_starts_with_allow_silences_a_warning() {
    for (program, count) in [
        ("R←M⍪M ⍝ allow: pairs", 0),
        ("R←M⍪M #allow", 0),
        ("R←M⍪M `lamp allow pairs", 0),
        ("R←M⍪M ⍝ pairs", 1),
        ("R←M⍪M ⍝ allowances", 1),
        ("R←M⍪M ⍝ we allow pairs", 1),
        ("I←S⍳'='\nR←I↓S ⍝ allow one row", 0),
        ("⍝ allow pairs\nR←M⍪M", 1),
        ("R←M⍪M ⋄ T←'⍝ allow #allow'", 1),
    ] {
        assert_eq!(warnings(program).len(), count, "{program}");
    }
}

#[test]
fn an_error_points_back_to_the_habit() {
    let programs = [
        ("I←S⍳'=' ⍝ where\nJ←I+1\nJ=⍳≢S", "LENGTH ERROR", Some("(S⍳'=', on line 2")),
        ("T←(S⍳'=')↓S\nT='value'", "RANK ERROR", Some("(S⍳'='), on line 2")),
        ("ADD←{⍵+(3⍴4)⍴1}\nR←3 4⍴⍳12\nADD R", "LENGTH ERROR", Some("3 4⍴⍳12, on line 3")),
        ("∇R:1:0←AFTER T:1:0\nR←(T⍳'=')↓T\n∇\nAFTER S S", "RANK ERROR", Some("on line 3")),
        ("R←1 ¯1↓M", "LENGTH ERROR", Some("1 ¯1↓M, on line 2")),
        ("X←⊃,/M\n(,X)+⍳9", "LENGTH ERROR", Some("⊃,/M, on line 2")),
        ("R←M⍪M\nV+1 2", "LENGTH ERROR", None),
        ("R←M⍪M\nR←V\nR+1 2", "LENGTH ERROR", None),
        ("R←M⍪M\n(⍳≢R)+1 2", "LENGTH ERROR", None),
        ("R←M⍪M\nR÷0", "DOMAIN ERROR", None),
        ("TWICE←{2×⍵}\nA←TWICE 3 4⍴⍳12\n(TWICE M)+M[1 2]", "LENGTH ERROR", None),
    ];
    check_all(&programs, |(program, kind, origin)| {
        let [general, streamed] =
            [Tier::General, Tier::Streamed].map(|tier| build(&format!("{VALUES}{program}"), tier).run().stderr);
        let note = general.lines().last().and_then(|line| line.strip_prefix("note: a value here comes from "));
        let is_right = match (note, origin) {
            (Some(note), Some(origin)) => format!("({note}").contains(origin),
            (note, origin) => note.is_none() && origin.is_none(),
        };
        if general == streamed && general.starts_with(kind) && is_right {
            Ok(())
        } else {
            Err(format!("{program}\n{general}"))
        }
    });
}

#[test]
fn a_long_chain_of_values_is_followed() {
    let chain: String = (0..2000).map(|n| format!(":If X>0 ⋄ A{}←A{n}+1 ⋄ :EndIf\n", n + 1)).collect();
    let warnings = compile(&format!("{VALUES}A0←V⍳X\n{chain}R←A2000↓V"), Stage::Check, Tier::Streamed);
    assert!(warnings.is_ok_and(|text| text.starts_with(b"warning: a search for one item")));
}
