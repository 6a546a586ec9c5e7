//! Each kernel and shortcut agrees with a plain spelling that cannot reach it: in both tiers, with
//! each instruction set, and at the lengths where one algorithm gives way to another.

use carrier::Tier;
use carrier_tests::{build, check_all};

/// `X` is a ragged matrix of the alphabet, `V` one of its rows, `R` a rectangle, `P` rows of each
/// short length, `C` ragged matrices of one shape, `W` a rectangle of many rows, `B` a mask for `V`,
/// and `N` a count.
/// `SAME` gives its argument, but hides where that came from.
const ON_ANY: &[(&str, &str)] = &[
    ("N↑⍋X", "N↑SAME ⍋X"),
    ("N↑⍒V", "N↑SAME ⍒V"),
    ("(⊃⍋X),⊃⌽⍒X", "(⊃SAME ⍋X),⊃⌽SAME ⍒X"),
    ("(⊃⍒P),(⊃⌽⍋P),(⊃⍋P),⊃⌽⍒P", "(⊃SAME ⍒P),(⊃⌽SAME ⍋P),(⊃SAME ⍋P),⊃⌽SAME ⍒P"),
    ("N↑⌽V[⍋V]", "N↑⌽V[SAME ⍋V]"),
    ("⊃(⍒X)⊇X", "⊃(SAME ⍒X)⊇X"),
    ("V[⍒V]", "V[SAME ⍒V]"),
    ("(⍋⍋V)[⍳50⌊≢V]", "{(+/V<V[⍵])++/V[⍵]=⍵↑V}¨⍳50⌊≢V"),
    ("(⍋⍋P),⍋⍒P", "(PLACES¨P),{PLACES -⍵[⍋⍵]⍳⍵}¨P"),
    ("(⍒P)⊇P", "⌽(SAME ⍋P)⊇P"),
    ("∪P", "(SAME(SAME P⍳P)=⍳⍴P)/P"),
    ("(⍸V=⊃A),⍸(⊃A)≠V", "(⍸SAME V=⊃A),⍸SAME V≠⊃A"),
    ("((X=⊃A)/X),(X≠⊃⌽A)/⌽X", "((SAME X=⊃A)/X),(SAME X≠⊃⌽A)/⌽X"),
    ("((X≠⊃A)⊆X),{1}(X=⊃A)⊂X", "((SAME X≠⊃A)⊆X),{1}(SAME X=⊃A)⊂X"),
    ("(⍪{2}P,⊃A),⍪{2}(⊃⌽A),N⌽{1}X", "(⍪{2}SAME P,⊃A),⍪{2}SAME(⊃⌽A),N⌽{1}X"),
    ("⍪{2}(N↓{1}P),⊃V", "⍪{2}SAME(N↓{1}P),⊃V"),
    ("∪V", "(SAME(SAME V⍳V)=⍳≢V)/V"),
    ("≠X", "(SAME X⍳X)=⍳⍴X"),
    ("V⍳A", "1++/∧\\SAME A∘.≠V"),
    ("(V⍳⊃⌽A),A⍳V", "(1++/∧\\SAME V≠⊃⌽A),1++/∧\\SAME V∘.≠A"),
    ("{(V⍳⍵),⍵∊A}¨9↑V", "{(V⍳SAME,⍵),(SAME,⍵)∊A}¨9↑V"),
    ("V∊(|N)↑A", "∨/SAME V∘.=(|N)↑A"),
    ("X∊1↓A", "∨/SAME X∘.=1↓A"),
    ("(X~2↑A),(X∩2↑A),A∪X", "((∧/X∘.≠2↑A)/X),((∨/X∘.=2↑A)/X),A,(∧/X∘.≠A)/X"),
    ("=V", "⍸(∪V)∘.=V"),
    ("{⍺ ⍺}⌸V", "⍉(∪V)(∪V)"),
    ("{(≢⍵),(⊃⍵),+/⍵*2}⌸V", "{(≢⍵),(⊃⍵),+/⍵*2}¨SAME =V"),
    ("V{(≢⍺),(∧/⍵),∨/⍵}⌸B", "{1,(∧/⍵),∨/⍵}¨B[SAME =V]"),
    ("X{MEAN ⍵}⌸⍴X", "MEAN¨(⍴X)[SAME ={1}X]"),
    ("(⍴=V),+/B[=V]", "(⍴SAME =V),+/B[SAME =V]"),
    ("(⌽V)[=V]", "(⌽V)[SAME =V]"),
    ("(V,A)[=B]", "(V,A)[SAME =B]"),
    ("B{⍺,⌽⍵}⌸V", "(∪B){⍺,⌽⍵}¨V[SAME =B]"),
    ("X{(≢⍺),N↑⍵}⌸⍴X", "(∪{1}X){(≢⍺),N↑⍵}¨(⍴X)[SAME ={1}X]"),
    ("{⍵{⍺,⍵}⌸⌽⍵}¨P", "{(∪⍵){⍺,⍵}¨(⌽⍵)[SAME =⍵]}¨P"),
    ("((|N)↑V)⍷X", "{((|N)↑V)FOUND ⍵}¨X"),
    ("(40⍴1↑A)⍷V", "(40⍴1↑A)FOUND V"),
    ("∨/(¯3↑V)⍷X", "{∨/(¯3↑V)FOUND ⍵}¨X"),
    ("A[⍋A]⍸V", "+/SAME V∘.≥A"),
    ("(+/A∘.=V),(+/A∘.<V),+/V∘.≥A", "(+/SAME A∘.=V),(+/SAME A∘.<V),+/SAME V∘.≥A"),
    ("(+/(A,A)∘.≠V),+/(⌽A,A)∘.>V", "(+/SAME(A,A)∘.≠V),+/SAME(⌽A,A)∘.>V"),
    ("(+/¨{⍵∘.=⍵}¨P),{+/⍵∘.<⌽⍵}¨P", "(+/¨{SAME ⍵∘.=⍵}¨P),{+/SAME ⍵∘.<⌽⍵}¨P"),
    ("(P~1↑A),{1}(2|⍴X)⌿X", "({⍵[⍸SAME ⍵≠⊃A]}¨P),{1}X[⍸2|⍴X]"),
    ("B\\B/V", "((1↑0↑V),V)[1+B×⍳≢V]"),
    ("(B+2×⌽B)/V", "V[SAME,(B+2×⌽B)⍴¨⍳≢V]"),
    ("B⊂V", "(+\\B)⊆V"),
    ("(B×1+3|⍳≢V)⊆V", "(1÷⍨B×1+3|⍳≢V)⊆V"),
    ("{⊃A[⍋A]⍸⍵}¨V", "+/SAME V∘.≥A"),
    ("⌽⍉⌽R", "⌽⊖{R[;⍵]}¨⍳≢⊃{1}R"),
    ("⍉R", "{R[;⍵]}¨⍳≢⊃{1}R"),
];

const ON_NUMBERS: &[(&str, &str)] = &[
    ("N+/X", "+/{N WINDOWS ⍵}¨X"),
    ("(N⌈/V),N⌊/V", "(⌈/N WINDOWS V),⌊/N WINDOWS V"),
    ("+/(9⍴A×1+1E¯14×3-7|⍳≢A)∘.≤V", "+/SAME(9⍴A×1+1E¯14×3-7|⍳≢A)∘.≤V"),
    ("+/((1E18×¯1 1),9⍴A)∘.>V", "+/SAME((1E18×¯1 1),9⍴A)∘.>V"),
    ("(N⌈⌈/X),((⌊/X×2)⌊N),0.5⌈⌈/X", "(N⌈SAME⌈/X),((SAME⌊/X×2)⌊N),0.5⌈SAME⌈/X"),
    ("N-/V", "-/N WINDOWS V"),
    ("B{(⌈/⍵),(⌊/⍵),⍺++/⍵}⌸V", "(∪B){(⌈/⍵),(⌊/⍵),⍺++/⍵}¨V[SAME =B]"),
    ("B{S←+\\⍵ ⋄ (⌊/S),+/S<⍺}⌸V-N", "(∪B){S←+\\⍵ ⋄ (⌊/S),+/S<⍺}¨(V-N)[SAME =B]"),
    ("(7|R)+.×⊖R", "{+/⍵×⍤1⊢SAME⊖R}¨7|R"),
    ("{+/+/1>|⍵∘.-⍵}¨P", "+/+/1>|SAME{⍵∘.-⍵}¨P"),
    ("(+⌿R),(⌈⌿R),(⌊⌿R),-⌿R", "({⍺+⍵}⌿R),({⍺⌈⍵}⌿R),({⍺⌊⍵}⌿R),{⍺-⍵}⌿R"),
    ("(+⌿R×2),(⌈⌿⌽R),⌊⌿1↓R", "(2×{⍺+⍵}⌿R),(⌽{⍺⌈⍵}⌿R),1↓{⍺⌊⍵}⌿R"),
    ("-\\S", "{⍺-⍵}\\S"),
    ("(10 6 7⊤⌊V),(5⍴2)⊤⌊V", "(10 6 7⊤1÷⍨⌊V),(5⍴2)⊤1÷⍨⌊V"),
    ("((11⍴7)⊤⌊V),(20⍴10)⊤⌊V", "(((SAME 10⍴7),7)⊤⌊V),((SAME 19⍴10),10)⊤⌊V"),
    ("(+⌿C),(⌈⌿C),-⌿C", "({⍺+⍵}⌿C),({⍺⌈⍵}⌿C),{⍺-⍵}⌿C"),
    ("(+⍀C),⌊⍀C", "({⍺+⍵}⍀C),{⍺⌊⍵}⍀C"),
    ("(7|W)+.×⊖W", "{+/⍵×⍤1⊢SAME⊖W}¨7|W"),
    ("(!15|⌊V),2!50|⌊V", "(×/⍳15|⌊V),+/¯1+⍳50|⌊V"),
    ("(+⍀R),⌈⍀R", "⍉(+\\⍉R),{1}⌈\\⍉R"),
    ("(+/V),(-/V),⌈/0,V", "({⍺+⍵}/V,0),({⍺-⍵}/V,0),{⍺⌈⍵}/0,V"),
    ("(+\\S),⌊\\S", "({⍺+⍵}\\S),{⍺⌊⍵}\\S"),
];

const ON_BOOLEANS: &[(&str, &str)] = &[
    ("(∧/V),(∨/V),(≠/V),=/V", "(0=+/~V),(0<+/V),(2|+/V),~2|+/~V"),
    ("≠\\X", "2|+\\X"),
    ("(N∧/V),N∨/V", "(∧/N WINDOWS V),∨/N WINDOWS V"),
    ("(∧⌿R),(∨⌿R),(≠⌿R),<⌿R", "({⍺∧⍵}⌿R),({⍺∨⍵}⌿R),({⍺≠⍵}⌿R),{⍺<⍵}⌿R"),
    ("(∧⌿~R),∨⌿R=1", "(~{⍺∨⍵}⌿R),{⍺∨⍵}⌿R"),
    ("(∨⌿C),(≠⌿C),<⌿C", "({⍺∨⍵}⌿C),({⍺≠⍵}⌿C),{⍺<⍵}⌿C"),
    ("((R=1)∨.∧⊖R=1),((R=1)∧.=R=0),(R=1)≠.>⌽R=1", "{(∨/⍵∧⍤1⊢SAME⊖R),(∧/⍵=⍤1⊢~R),≠/⍵>⍤1⌽R}¨R"),
    ("((R=1)+.≤⊖R=1),R+.×⌽R", "{(+/⍵≤⍤1⊢SAME⊖R),+/⍵×⍤1⌽R}¨R"),
    ("(∨⍀R),=⍀R", "⍉(∨\\⍉R),{1}=\\⍉R"),
    ("(∧\\S),(∨\\S),(=\\S),(<\\S),≤\\S", "({⍺∧⍵}\\S),({⍺∨⍵}\\S),({⍺=⍵}\\S),({⍺<⍵}\\S),{⍺≤⍵}\\S"),
    ("(>\\S),(≥\\S),(⍲\\S),⍱\\S", "({⍺>⍵}\\S),({⍺≥⍵}\\S),({⍺⍲⍵}\\S),{⍺⍱⍵}\\S"),
];

const SETTINGS: [&[(&str, &str)]; 4] = [
    &[],
    &[("CARRIER_NO_AVX512", "1"), ("CARRIER_THREADS", "3"), ("CARRIER_THREAD_STRESS", "1")],
    &[("CARRIER_PORTABLE", "1")],
    &[("CARRIER_GC_STRESS", "1")],
];

fn program(alphabet: &str, pairs: &[(&str, &str)]) -> String {
    let check = |(number, (quick, plain))| format!(":If ({quick})≢{plain} ⋄ {number},ROW,N ⋄ :EndIf\n");
    let checks: String = pairs.iter().copied().enumerate().map(check).collect();
    // A small argument ends the run early, as the stress of the collector is slow.
    format!(
        "⎕RL←1 ⋄ CALLS←0 ⋄ A←{alphabet} ⋄ MEAN←+/÷≢
∇R←SAME Y\nCALLS+←1 ⋄ R←Y\n∇
WINDOWS←{{SAME ⍵[(⍳0⌈1+(≢⍵)-|⍺)∘.+(⌽⍣(⍺<0))¯1+⍳|⍺]}}
FOUND←{{(≢⍵)↑∧/((≢⍺)WINDOWS ⍵)=⍤1⊢⍺}}
PLACES←{{1+(+/⍵∘.>⍵)++/(⍵∘.=⍵)∧(⍳≢⍵)∘.>⍳≢⍵}}
LENGTHS←0 1 9 63 64 0 65 130 33 1300 0
:For ROW :In ⍳(≢LENGTHS)-⊃⎕NUM ⎕ARG
RARE←?(+/LENGTHS)⍴1 40[1+2|ROW] ⋄ X←LENGTHS⍴A[1+(≢A)|(ROW>6)+(RARE=1)×?(≢RARE)⍴≢A]
V←X[ROW] ⋄ S←(135⌊≢V)↑V ⋄ B←1=?(≢V)⍴3 ⋄ N←(1 ¯1 3 ¯7 9 2 ¯20 12 ¯33 ¯5 4)[ROW]
R←((1 2 17 16 40 3 9 33 5 700 20)[ROW]⍴(1 9 8 23 70 300 2 16 3 3 1)[ROW])⍴⌽,X ⋄ P←(34|¯1+⍳35)⍴⌽,X
C←{{0 3 0 (|N) 0⍴⍵⌽,X}}¨⍳ROW ⋄ W←((50+ROW)⍴ROW×3×|N)⍴⌽,X
{checks}:EndFor\n'done'"
    )
}

#[test]
fn kernels_agree_with_plain_spellings() {
    let numbers = ["0 1", "3-⍳70", "1000003|7919×⍳300", "¯1E12 5 7 1E12", "(40-⍳90)÷8"];
    let texts = ["'ab'", "⎕UCS 250-⍳150", "'aЖb語'"];
    let mut programs: Vec<String> = numbers.iter().chain(&texts).map(|alphabet| program(alphabet, ON_ANY)).collect();
    programs.extend(numbers.iter().map(|alphabet| program(alphabet, ON_NUMBERS)));
    programs.push(program("0 1", ON_BOOLEANS));
    check_all(&programs, |program| {
        for tier in [Tier::General, Tier::Streamed] {
            let built = build(program, tier);
            for (settings, skipped) in SETTINGS.into_iter().zip(["0", "0", "0", "4"]) {
                let outcome = built.run_with(settings, &[skipped], b"");
                if outcome.visible() != (0, "done\n", "") || outcome.give_ups > 0 {
                    return Err(format!(
                        "{tier:?} with {settings:?}: {outcome:?}\n{}",
                        program.lines().next().unwrap_or("")
                    ));
                }
            }
        }
        Ok(())
    });
}
