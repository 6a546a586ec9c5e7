//! The general tier is the oracle for the streamed one: random programs print the same in both.
//! `CARRIER_SEEDS=1000..9000` tries other programs.

use carrier::{Options, Source, Stage, Tier};
use carrier_tests::{Outcome, build, check_all, emit, random};
use std::ops::Range;

/// Sends every loop that can go there to the threads.
pub const THREADS: &[(&str, &str)] = &[("CARRIER_THREADS", "3"), ("CARRIER_THREAD_STRESS", "1")];
/// Collects at every safepoint, and fills the padding with what no leaf may be.
pub const POISON: &[(&str, &str)] = &[("CARRIER_GC_STRESS", "1")];
pub const DENSE: &[(&str, &str)] = &[("CARRIER_DENSE_STRESS", "1"), ("CARRIER_GC_STRESS", "1")];
pub const PORTABLE: &[(&str, &str)] = &[("CARRIER_PORTABLE", "1")];
pub const NO_AVX512: &[(&str, &str)] = &[("CARRIER_NO_AVX512", "1")];

pub fn seeds(default: Range<u64>) -> Vec<u64> {
    let chosen = std::env::var("CARRIER_SEEDS").ok().map(|range| {
        let (start, end) = range.split_once("..").expect("CARRIER_SEEDS is START..END");
        start.parse().expect("a number")..end.parse().expect("a number")
    });
    chosen.unwrap_or(default).collect()
}

/// `name` is that of the file which a failing program is saved in.
pub fn agree(program: &str, name: &str, environments: &[&[(&str, &str)]]) -> Result<(), String> {
    let (expected, streamed) = (build(program, Tier::General).run(), build(program, Tier::Streamed));
    let fault = |what: String| {
        let path = std::env::temp_dir().join(format!("carrier-random-{name}.apl"));
        std::fs::write(&path, program).expect("the program is saved");
        Err(format!("{}: {what}", path.display()))
    };
    if expected.status != i32::from(program.contains("UNUSED"))
        || !(expected.stderr.is_empty() || expected.stderr.contains(&format!("test.apl:{}:", program.lines().count())))
    {
        return fault(format!("the general tier ends with {}\n{}", expected.status, expected.stderr));
    }
    // A region that gives up agrees whatever its loops would have computed.
    let listing = carrier::list_regions(&Source::new("test.apl", program), &Options::default()).unwrap_or_default();
    let is_region = |line: &&str| ["fused: ", "scalar: "].iter().any(|word| line.trim_start().starts_with(word));
    let regions = listing.lines().filter(is_region).count() as u64;
    for environment in environments {
        let got = streamed.run_with(environment, &[], b"");
        if 3 * got.regions_that_gave_up >= 2 * regions {
            return fault(format!("with {environment:?}, {} of {regions} regions gave up", got.regions_that_gave_up));
        }
        if got.visible() != expected.visible() {
            let lines = expected.stdout.lines().zip(got.stdout.lines()).enumerate().find(|(_, (a, b))| a != b);
            return fault(format!(
                "with {environment:?}, exit {}, output {lines:?}\n{}{}",
                got.status, expected.stderr, got.stderr
            ));
        }
    }
    Ok(())
}

/// Runs a program that must succeed in both tiers, with one output in each instruction set and under each stress.
pub fn agreed(program: &str) -> Result<Outcome, String> {
    let (expected, streamed) = (build(program, Tier::General).run(), build(program, Tier::Streamed));
    assert!(expected.status == 0 && !expected.stdout.is_empty(), "{}\n{program}", expected.stderr);
    let differs =
        |environment: &&[(&str, &str)]| streamed.run_with(environment, &[], b"").visible() != expected.visible();
    match [&[], PORTABLE, NO_AVX512, THREADS, POISON, DENSE].into_iter().find(differs) {
        Some(environment) => Err(format!("with {environment:?}:\n{program}")),
        None => Ok(streamed.run()),
    }
}

#[test]
fn small_random_programs_agree() {
    check_all(&seeds(0..120), |&seed| {
        agree(&random::program(seed, 16), &format!("small-{seed}"), &[&[], POISON, THREADS, DENSE])
    });
}

#[test]
fn long_random_programs_agree() {
    let environments = [&[], PORTABLE, NO_AVX512, THREADS, POISON, DENSE];
    check_all(&seeds(0..40), |&seed| agree(&random::program(seed, 1500), &format!("long-{seed}"), &environments));
}

#[test]
fn random_loops_and_recursions_agree() {
    let environments = [&[], POISON, THREADS];
    check_all(&seeds(0..100), |&seed| {
        agree(&random::control::program(seed), &format!("control-{seed}"), &environments)
    });
}

/// Each operation in lanes of each width, at lengths around the steps, with a doubt early, late or nowhere.
#[test]
fn long_loops_agree_in_each_instruction_set() {
    let families = [
        "I+J;I-⌽J;I×J;I⌈J;I⌊⌽J;|I;×I;7|I;⌊I÷8;⌊I÷7;16×I;I<J;I≤J;I=J;I≠⌽J;(I>J)×I;I+⍳⍴I;I-3×⌽⍳⍴I;K|I;I+K",
        "+/I;+/I×J;⌈/I-J;⌊/I+K;+/I<J;∧/I≥J;∨/I=K;+/(I>0)/J;⌈/(I>0)/J;+/(⍳⍴I)×I>J",
        "X+Y;X-⌽Y;X×Y;X÷Y;X⌈Y;X⌊Y;|X;-X;Y*0.5;⌊X;X<Y;X=Y;X≠⌽Y;X×X≥Y;X+I;*X÷99;⍟Y;1○X;2○X;X*3",
        "5○X;6○X;7○X;5○Y×35.5;6○Y×¯35.5;7○Y×20;(○2)|X;0.1|X;0.3|Y÷5;360|X×33.3;Y|X;(Y÷7)|X×1E7;Y|¯1E¯20×X;(1E20×Y)|X;7|X×1E14;X|Y",
        "+/X×Y;⌈/X-Y;⌊/X+Y;+/X>Y;+/(X>0)/Y;X+.×⌽Y;×/1⌈2⌊Y=K",
        "B∧C;B∨~C;B≠C;B<C;B+C;B-C;B×K;+/B;+/B≠C;∧/B∨C;∨/B∧C;+/B-C;⌈/B+C;+/3×B-C;2=B+C+⌽B",
        "T='a';T≠⌽T;T<'n';+/T='e';⎕UCS T;+/⎕UCS T;⌈/⎕UCS T;+/9×⎕UCS T;⎕UCS 1+⎕UCS T;T∊'aeé'",
        "W='Ж';W<⌽W;+/W='a';+/⎕UCS W;⌊/⎕UCS W;⎕UCS 1+⎕UCS W;+/0=3|⍳⍴W;0=K|⍳⍴W;+/0=(⍳⍴W)|9999",
        "I ⎕AND J;I ⎕OR J;I ⎕MUL J ⎕XOR 1E15;⎕POPCOUNT I;13 ⎕SHIFT I;¯60 ⎕SHIFT I;(K-5)⎕SHIFT I;⎕XOR/I;⎕AND/I ⎕OR 6;⎕ADD/I",
        "+/¯4 ⎕SHIFT ⎕UCS T;+/2 ⎕SHIFT B-C;+/6 ⎕SHIFT ⎕UCS T;⎕XOR/¯1 ⎕SHIFT ⎕UCS T;⎕AND/⎕UCS W;⎕XOR/B;{+/⍵}⌺5⊢B;0@(<∘K)X",
        "3+/I;2≠/T;3⌈/X;{⍵+.×3↑Y}⌺3⊢X;{+/⍵×3↑J}⌺3⊢B;{2⊥⍵}⌺3⊢B;{⍵×J[K]}¨I;{⍵+⍬[K]}¨0↑I;{+/,⍵×(3⍴3)⍴J}⌺3 3⊢(2⍴N)⍴I",
        "((I+J)×(I-J)+(I⌈J)×I⌊J)+((K|I)+(3|J)×(5|I)+(7|J)×(9|I)+⌊J÷3)+(*X÷99)×(⍟Y)+(1○X)×2○Y",
    ];
    check_all(&families, |family| {
        let shown = family.split(';').map(|phrase| format!("⎕TOJSON {phrase}\n")).collect::<String>();
        let program = format!(
            "⎕RL←3 ⋄ K←?9
:For N :In 63 64 65 129 256 257 385 1000 1024 1025 2049 2600
:For ODD :In 0 1 70 N
(I J)←¯50+?(2⍴N)⍴⍳99 ⋄ X←0.25×I ⋄ Y←0.5×?N⍴40 ⋄ B←I>0 ⋄ C←J>0
T←'aenzé'[?N⍴5] ⋄ W←'aЖ€'[?N⍴3]
I[(ODD∊⍳N)/ODD]←9007199254740000 ⋄ J[(ODD∊⍳N)/ODD]←¯3
{shown}:EndFor\n:EndFor\n"
        );
        agree(&program, "lanes", &[&[], PORTABLE, NO_AVX512, POISON])
    });
}

/// A costly loop does short rows in wide vectors too, whose lanes past the end hold the next rows.
#[test]
fn costly_loops_on_short_rows_agree_in_each_instruction_set() {
    let program = "⎕RL←5
∇R:1:0←F X:1:0\nR←(1○X)×⍟X\n∇
∇R:1:0←TOTALS X:1:0\nR←(⌈/1○X),(⌊/6○X÷1E4),(+/0<2○X),(∧/0.9>1○X),⌊0.5+1E6×+/2○X\n∇
∇R:1:0←ROOTS X:1:0;Y\n:If 0>⌊/X ⋄ R←⍬ ⋄ :Return ⋄ :EndIf\nY←(X*0.5)×2○X ⋄ R←Y[⍳2⌊⍴X],+/0<Y\n∇
N←0,(¯1+?300⍴20),0 ⋄ X←0.25×?N⍴99
:For ODD :In 1 4.5E5
Y←X×1+(ODD-1)×X=1 ⋄ ⎕TOJSON F Y ⋄ ⎕TOJSON TOTALS Y ⋄ ⎕TOJSON ROOTS Y-1
:EndFor\n";
    assert!(emit(program, Stage::Asm).contains(".wide1") || !cfg!(target_arch = "x86_64"));
    agree(program, "short", &[&[], PORTABLE, NO_AVX512, POISON]).unwrap();
}

/// Sums on either side of an overflow, and residues at the limits of what floats divide exactly.
#[test]
fn large_integers_in_lanes_agree_in_each_instruction_set() {
    let phrases =
        ["+/V+Z", "+/Z-V", "{+/V+⍵}¨0 1", "7|V-9", "7|9-V", "D|V", "D|-V", "(V+Z)|V×D>3", "(D-2)|1-V", "(1⌈V)|¯3"];
    check_all(&phrases, |phrase| {
        let program = format!(
            "⎕RL←3 ⋄ Z←≢⎕ARG
:For N :In 1 7 64 255 256 1025
:For BITS :In 3 35 36 37 49 50 51 52 53 54 55 56
V←(BITS ⎕SHIFT 1)-¯1+?N⍴3 ⋄ D←?N⍴99
⎕TOJSON {phrase}
:EndFor\n:EndFor\n"
        );
        let (expected, streamed) = (build(&program, Tier::General).run(), build(&program, Tier::Streamed));
        assert_eq!(expected.stdout.lines().count(), 72, "{}", expected.stderr);
        let agrees =
            |environment: &&[(&str, &str)]| streamed.run_with(environment, &[], b"").visible() == expected.visible();
        [&[], PORTABLE, NO_AVX512].iter().all(agrees).then_some(()).ok_or(phrase.to_string())
    });
}

/// Subscripts and columns go in lanes too. A bad subscript, however far out, is only an error.
#[test]
fn gathers_in_lanes_agree_in_each_instruction_set() {
    let phrases = [
        "⍟X[P]",
        "(X[P]÷1+X)÷X[⌽P]+X*0.5",
        "(1○X[P[P]])÷X×2○K[P]",
        "⌈/(⍟X[1+N|K×K])×⍟X[⍋K]",
        "(⍟M[;1])+(M[;2]*0.5)÷⍟M[;3]",
        "(⍟X[0.5×P+P])×*X[N⌊P+1]÷9",
        "⍟X[(0,N,0,3,17,0)⍴P]",
    ];
    check_all(&phrases, |phrase| {
        let program = format!(
            "⎕RL←3
:For N :In 1 15 16 17 31 64 67 130 1001
X←1+0.25×?N⍴99 ⋄ K←?N⍴1000 ⋄ P←?N⍴N ⋄ M←(N⍴3)⍴X
⎕TOJSON {phrase}
:EndFor\n"
        );
        assert!(emit(&program, Stage::Asm).contains("vpgatherqq") || !cfg!(target_arch = "x86_64"), "{phrase}");
        agree(&program, "gathers", &[&[], PORTABLE, NO_AVX512, POISON])
    });
    let program = "X←0.5+⍳300
:For BAD :In 0 301 ¯1E15 1E15 4E18
:For AT :In 1 8 77 296 300
P←⍳300 ⋄ P[AT]←BAD
:Trap 0 ⋄ ⌈/⍟X[P] ⋄ :Else ⋄ ⎕EM ⋄ :EndTrap
:EndFor\n:EndFor\n";
    let (expected, streamed) = (build(program, Tier::General).run(), build(program, Tier::Streamed));
    assert_eq!(expected.stdout.matches("INDEX ERROR").count(), 25);
    assert!(emit(program, Stage::Asm).contains("vpgatherqq") || !cfg!(target_arch = "x86_64"));
    for environment in [&[], PORTABLE, NO_AVX512] {
        assert_eq!(streamed.run_with(environment, &[], b"").visible(), expected.visible());
    }
}

/// Rows start at odd multiples of eight bytes too.
#[test]
fn floats_are_compared_straight_from_any_row() {
    let mut program = "X←0 1 9 20 0 3 41 8 0⍴0.5×⍳7 ⋄ Y←1⌽X\n".to_string();
    for f in "<≤=≥>≠⌊⌈".chars() {
        program += &format!("+/2.5{f}X\n+/X{f}2.5\n+/X{f}Y\n+/(1↓,X){f}¯1↓,Y\n");
    }
    // Not every processor faults on it, so the listing is searched too.
    let reads_memory = |line: &str| line.trim_start().starts_with("cmp") && line.contains("pd ") && line.contains("(%");
    assert_eq!(emit(&program, Stage::Asm).lines().find(|line| reads_memory(line)), None);
    agree(&program, "comparisons", &[&[], PORTABLE, NO_AVX512]).unwrap();
}

/// The general tier's answers are checked too, against tables of comparisons.
#[test]
fn lists_of_words_and_fixed_haystacks_agree() {
    const FUNCTIONS: &str = "
∇R:1:0←H:1:N PLACES V:1:N\nR←H⍳V\n∇\n∇R:1:0←H:1:N PLAINLY V:1:N\nR←1++/∧\\V∘.≠H\n∇
∇R:1:0←GRADE V:1:N\nR←(⍋⍋V),⍋⍒V\n∇\n∇R:1:0←COUNTS V:1:N;TIES\nTIES←(V∘.=V)∧(⍳⍴V)∘.≥⍳⍴V\nR←(+/TIES∨V∘.>V),+/TIES∨V∘.<V\n∇
∇R:1:N←H:1:N SETS V:1:N\nR←(∪V),((≠V)/V),(V~H),(H∩V),(⌽V)∪V\n∇
∇R:1:0←CASES T:1:0\nR←(⎕C T),(1 ⎕C T),(⎕ISLETTER T)/T\n∇\n";
    let alphabets = ["0 1", "¯5 3 1E15", "0.5 2 ¯1.25", "'aB'", "'Zÿµé×'", "'aЖß'"];
    let pairs: Vec<[&str; 2]> =
        alphabets.chunks(3).flat_map(|alike| alike.iter().flat_map(|&a| alike.iter().map(move |&b| [a, b]))).collect();
    check_all(&pairs, |[left, right]| {
        let mut program = format!("⎕RL←1{FUNCTIONS}LENGTHS←0 1 2 3 0 31 32 33 150 0\n");
        for (name, alphabet) in [("H", left), ("V", right)] {
            program += &format!("N←(0 0 1 2 2 3 8 8 17 17)[?(+/LENGTHS)⍴10] ⋄ A←{alphabet}\n");
            program += &format!("{name}←LENGTHS⍴{{1}}N⍴A[1⌈(?(+/N)⍴6+⍴A)-6]\n");
        }
        for (datum, haystack, needles) in
            [(1, "H", "V"), (1, "H[6]", "V"), (1, "H[1]", "V"), (1, "V", "V"), (0, ",H", "V"), (0, ",H[1]", "V")]
        {
            program += &format!("X←{haystack} ⋄ P←X PLACES{{{datum}}}{needles} ⋄ P≡X PLAINLY{{{datum}}}{needles}\n");
        }
        program +=
            "(GRADE{1}V)≡COUNTS{1}V\nX←H[8] ⋄ ⎕TOJSON H SETS{1}V ⋄ ⎕TOJSON X SETS{1}V ⋄ ⎕TOJSON (∪{1}V)(H~{1}V)\n";
        program += if right.starts_with('\'') { "⎕TOJSON CASES V" } else { "" };
        let (expected, streamed) = (build(&program, Tier::General).run(), build(&program, Tier::Streamed));
        let is_same = |environment| streamed.run_with(environment, &[], b"").visible() == expected.visible();
        let is_right = expected.stdout.starts_with(&"1\n".repeat(7)) && expected.status == 0;
        if is_right && [&[], THREADS, POISON].into_iter().all(is_same) {
            Ok(())
        } else {
            Err(program + &expected.stderr)
        }
    });
}

/// Here sums round, so their last digits show any change in how the terms are grouped.
#[test]
fn a_rows_bits_do_not_depend_on_what_follows_it() {
    let bodies = [
        "+/2⌊÷V",
        "+/(V>0.5)/÷V",
        "+/0.1⌈V÷V+V×V",
        "+/(V<1.5)/(V×V)*0.5",
        "×/2⌊÷V",
        "+/9⌊V×1E300×1E¯300÷V×V",
        "+/V×⌊9×V",
        "+/(÷V)>V",
        "V+.×2⌊÷V",
        "+/2⌊÷1↓V",
        "+/2⌊÷⌽V",
        "0.1×⌈/0,+\\(V>1)-V<1",
    ];
    check_all(&bodies, |body| {
        let program = format!(
            "⎕RL←7 ⋄ ⎕PP←17 ⋄ ⎕CT←0\n∇R:0:0←F V:1:0\nR←{body}\n∇
LENGTHS←0,(¯1+?300⍴20),0 200 3 515 1024 ⋄ W←LENGTHS⍴0.3+1.5×?(+/LENGTHS)⍴0 ⋄ ⎕←ALL←F W
:For MOST :In 1 3 40 150
PIECES←⍬
:While 0<≢P←W[(⍴PIECES)+⍳(?MOST)⌊(≢W)-⍴PIECES] ⋄ PIECES←PIECES,F P ⋄ :EndWhile
+/ALL≠PIECES
:EndFor"
        );
        let built = build(&program, Tier::Streamed);
        let [plain, others @ ..] = [&[("CARRIER_THREADS", "1")], PORTABLE, NO_AVX512, THREADS, POISON]
            .map(|set| built.run_with(set, &[], b""));
        let is_right = plain.stdout.ends_with("\n0\n0\n0\n0\n") && others.iter().all(|got| got.stdout == plain.stdout);
        if is_right {
            Ok(())
        } else {
            Err(format!("{body}: {:?} {}", plain.stdout.split_once('\n').map(|(_, rest)| rest), plain.stderr))
        }
    });
}

/// Tolerance, signs and the edges of exactness, by a constant modulus and by one that only the run knows.
#[test]
fn residues_of_floats_agree() {
    let moduli = ["1", "2", "4", "3", "10", "1000000007", "0.5", "2.5", "¯2", "0", "4503599627370496"];
    let shown = moduli.map(|modulus| format!("⎕TOJSON {modulus}|X ⋄ ⎕TOJSON (⊃⎕NUM '{modulus}')|X\n")).concat();
    let program = format!(
        "X←0 0.25 1 2 3 7.5 30 1E¯300 1E¯17 1E15 1E300,(2*51 52 53)+.5 ⋄ X←X,,2 6 1000∘.+0 1E¯15 1E¯13 1E¯9
X←X,(1-1E¯15),(6-1E¯14),,(2*50 51 52)∘.+¯3 ¯1 1 ⋄ X←300⍴X,-X\n:For CT :In 1E¯13 0\n⎕CT←CT\n{shown}:EndFor\n"
    );
    assert_eq!(agree(&program, "residues", &[&[], PORTABLE]), Ok(()));
}
