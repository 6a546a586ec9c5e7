//! Each rewrite rule applies where it should, and agrees with `-O0` at every rank, datum rank and axis.

use carrier::passes::PASSES;
use carrier::{Options, Source, Tier};
use carrier_tests::{build, check_all};

/// Of ranks 0 to 3, with empty rows first, last and everywhere. Only the run knows Z, which is 0.
const ARRAYS: [&str; 12] = [
    "Z+2",
    "Z⍴7",
    "Z+3 1 3 0 1",
    "Z+0.5 2 0.5",
    "Z<1 0 0 1",
    "Z⌽'abca'",
    "Z⌽1 'a' 1",
    "(Z+0 2 3 2 0)⍴1 1 2",
    "(Z+2 2 2)⍴'abab '",
    "(Z+0 0)⍴1",
    "((Z+2 0 2)⍴2 0 2)⍴3 1",
    "Z⍴{1}⍪1 2",
];

/// `A` and `B` stand for any array, and `#` for any datum rank.
struct Rule {
    /// What the graph of the first spelling has on vectors of integers, and what it no longer has.
    gains_and_loses: [&'static str; 2],
    spellings: &'static [&'static str],
}

const RULES: [Rule; 9] = [
    Rule {
        gains_and_loses: ["= 42", "×"], spellings: &["A×⍨6×7", "A+-1÷0", "A+9223372036854775807+1", "A,'a'+1"]
    },
    Rule { gains_and_loses: ["= 1", "≡ %"], spellings: &["≡#A", "≡¨A", "{≡⍵}#A"] },
    Rule { gains_and_loses: ["= ⍴", "≢ %"], spellings: &["≢#A", "≢¨A"] },
    Rule {
        gains_and_loses: ["⌈\\", "{"],
        spellings: &["{⍺⌈⍵}#\\A", "{⍺∨⍵}⍀A", "2{⍺⌊⍵}#/A", "0{⍺⌊⍵}/A", "¯2{⍺<⍵}/A", "A∘.{⍺<⍵}#B", "A∘.{⍵=⍺}B"],
    },
    Rule {
        gains_and_loses: ["= ≠", "⍳"],
        spellings: &["(A⍳#A)=⍳⍴#A", "(⍳≢A)≤A⍳#A", "(A⍳A)≤⍳⍴A", "(A⍳B)=⍳⍴A", "(A⍳#A)=⍳⍴A", "{(⍵⍳⍵)=⍳⍴⍵}#A"],
    },
    Rule {
        gains_and_loses: ["= ∪", "≠"], spellings: &["(≠#A)/#A", "(≠#A)⌿A", "(≠A)/B", "((A⍳A)=⍳⍴A)/A"]
    },
    Rule {
        gains_and_loses: ["↑", "no value"], spellings: &["(⍋#A)[⍳2]", "(⍒A)[⍳B]", "(⍒#A)[3]", "(⍋A)[0]"]
    },
    Rule {
        gains_and_loses: ["∘.>", "no value"], spellings: &["+⌿A∘.<#B", "∨⌿A∘.=B", "+⌿#A∘.≥B", "+⌿A∘.1 1≠B"]
    },
    Rule {
        gains_and_loses: [" , %", " ⌈ %"], spellings: &["1⌈⌈/A∘.+B", "(⌊/#A)⌊B", "B⌈#⌈/A", "1⌈⌈⌿A", "0⌊⌈/A"]
    },
];

#[test]
fn each_rule_applies() {
    for Rule { gains_and_loses: [gains, loses], spellings } in RULES {
        let program = format!("A←?3 3 3 ⋄ B←?3 3\n{}", spellings[0].replace('#', "").replace("A×⍨", "A+"));
        let graph = carrier::list_arrays(&Source::new("test.apl", &program), PASSES.len(), &Options::default());
        let graph = graph.expect("it compiles");
        assert!(graph.contains(gains) && !graph.contains(loses), "{program}\n{graph}");
    }
}

#[test]
fn each_rule_agrees_with_the_general_tier() {
    agree(RULES.iter().flat_map(|rule| rule.spellings), "R←$ ⋄ ⎕TOJSON R");
}

#[test]
fn each_loop_agrees_with_the_general_tier() {
    let arrays =
        ["⍳A", "⌽#⍳A", "A↓#⍳4", "⌽(-A)↓⌽1↓⍳5", "A-⌽2×⍳3", "(⍳A)-0.5", "(⍳2)↓A", "A+⍳B", "A[1]", "A[B]", "A[⊃⍴B;]"];
    agree(arrays.iter(), ":For X :In $ ⋄ ⎕TOJSON X ⋄ :EndFor");
}

#[test]
fn each_condition_agrees_with_the_general_tier() {
    let branches = [":If A ⋄ 1 ⋄ :EndIf", ":If 1↑A ⋄ 1 ⋄ :EndIf", "{⍵∊1 2:1 ⋄ 0}A", "→(0×A)/0", "→(0⍴A)⍴0"];
    agree(branches.iter(), "$");
}

#[test]
fn each_mask_agrees_with_the_general_tier() {
    let spellings = ["(⌽@{⍵=1})A", "(-@{⍵≠3})A", "({B⊣⍵}@{⍵=⍵})A", "2(×@{B⊣⍵})A", "(⌽@{⍵≠⍵})#A"];
    agree(spellings.iter(), "R←$ ⋄ ⎕TOJSON R");
}

/// These are rewritten at `-O0` too. A result that might be a matrix has the general form.
#[test]
fn each_specialised_form_agrees_with_the_general_one() {
    for spelling in ["(Z+2)+⌿$", "(Z-2)-⌿$", "(Z+0)⌈⌿$", "(Z+1 2)=⌿$", "9∨⌿$", "(7@{⍵=1})$", "('x'@{⍵≠'a'})$"]
    {
        let [special, general] = ["A", "{Z:⍪⍪⍵ ⋄ ⍵}A"].map(|argument| {
            let line =
                |a| format!(":Trap 0 ⋄ A←{a} ⋄ ⎕TOJSON {spelling} ⋄ :Else ⋄ ⎕EN ⋄ :EndTrap\n").replace('$', argument);
            build(&format!("Z←≢⎕ARG\n{}", ARRAYS.map(line).concat()), Tier::Streamed).run()
        });
        assert_eq!((special.status, special.stdout), (0, general.stdout), "{spelling}");
    }
}

/// `$` in the statement stands for each spelling.
fn agree<'a>(spellings: impl Iterator<Item = &'a &'a str>, statement: &str) {
    let at_each_datum_rank = |spelling: &&str| {
        let ranks = if spelling.contains('#') { &["", "{1}", "{2}"][..] } else { &[""] };
        ranks.iter().map(|datum| spelling.replace('#', datum)).collect::<Vec<_>>()
    };
    check_all(&spellings.flat_map(at_each_datum_rank).enumerate().collect::<Vec<_>>(), |(number, spelling)| {
        let statement = statement.replace('$', spelling);
        let mut program = format!("Z←≢⎕ARG ⋄ ⎕IO←{}\n", number % 2);
        for (at, a) in ARRAYS.iter().enumerate() {
            let others = if spelling.contains('B') { vec![1, 2, (at + number) % ARRAYS.len()] } else { vec![0] };
            for b in others.into_iter().map(|other| ARRAYS[other]) {
                program += &format!(":Trap 0 ⋄ A←{a} ⋄ B←{b} ⋄ {statement} ⋄ :Else ⋄ ⎕EM ⋄ :EndTrap\n");
            }
        }
        let [expected, got] = [Tier::General, Tier::Streamed].map(|tier| build(&program, tier).run());
        let agrees = expected.status == 0 && got.visible() == expected.visible();
        agrees.then_some(()).ok_or_else(|| format!("{program}\n{expected:?}\n{got:?}"))
    });
}
