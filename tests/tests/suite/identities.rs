//! The equations that define the functions hold on random ragged data, in both tiers: those of the
//! thesis, and those of Jenkins and Mullin's Mathematics of Arrays.

use carrier::Tier;
use carrier_tests::{build, check_all};
use fastrand::Rng;

/// `A` and `B` are vectors of items of rank K, `V` is a simple vector, `M` and `N` are ragged
/// matrices of one shape, `C` has rank 3 and `P` holds the paths of its leaves.
const AT_ANY_DATUM_RANK: &[(&str, &str)] = &[
    // Thesis §3.3.3.
    ("A∘.≠{K}B", "~A∘.={K}B"),
    ("A∊{K}B", "∨/A∘.={K}B"),
    ("A⍳{K}B", "1++/∧\\B∘.≠{K}A"),
    // §3.3.4.
    ("A∘.≤{K}B", "(A∘.<{K}B)∨A∘.={K}B"),
    ("A∘.>{K}B", "~A∘.≤{K}B"),
    ("A∘.≥{K}B", "~A∘.<{K}B"),
    ("⍋⍋{K}A", "(+/A∘.>{K}A)++/(A∘.={K}A)∧∘.≥⍨⍳≢A"),
    ("⍋⍒{K}A", "(+/A∘.<{K}A)++/(A∘.={K}A)∧∘.≥⍨⍳≢A"),
    // §3.3.8.
    (",{K}(2 0,≢A)⍴{K}A", "(2+≢A)⍴{K}A"),
    ("⍴{K}(≢¨M)⍴{K}A", "⍴M"),
    ("≡{K}A", "(≡A)-K"),
    // The newer functions, by the older ones.
    ("∪{K}A", "((A⍳{K}A)=⍳≢A)/{K}A"),
    ("A~{K}B", "(~A∊{K}B)/{K}A"),
    ("A∩{K}B", "(A∊{K}B)/{K}A"),
    ("A∪{K}B", "A,{K}B~{K}A"),
    ("={K}A", "⍸(∪{K}A)∘.={K}A"),
    ("A[⍋{K}A]⍸{K}B", "+/B∘.≥{K}A"),
    ("(⍒{K}A)⊇{K}A", "A[⍒{K}A]"),
];

/// `A` and `B` as single items: J is K+1.
const COMPARISONS: &[(&str, &str)] =
    &[("A={J}B", "((≢A)=≢B)∧∧/A∘.1 1={K}B"), ("A<{J}B", "(⊃(+/∧\\A∘.1 1={K}B)↓A∘.1 1<{K}B)∨(∧/A∘.1 1={K}B)∧(≢A)<≢B")];

const SIMPLE: &[(&str, &str)] = &[
    // Thesis §3.2.5 and §3.2.6.
    ("-\\V", "-/(⍳⍴V)↑V"),
    ("⌈\\V", "⌈/(⍳⍴V)↑V"),
    (",\\M", ",/(⍳⍴{1}M)↑{1}M"),
    ("V-.×V", "-/V∘.1 1×V"),
    ("(3↑M)+.⌊3↑N", "+/(3↑M)∘.1 3 2 3⌊3↑N"),
    // §3.3.8.3.
    ("2 1⍉M", "⍉M"),
    ("1 1⍉M", "⍂M"),
    // ψ: all the paths give the array; a path can be followed a step at a time; it commutes with
    // scalar functions, and turns the structural ones into arithmetic on indices.
    ("P⊃C", "C"),
    ("P⊃C", "{(1↓⍵)⊃(⊃⍵)⌷{2}C}⍤1⊢P"),
    ("(⍬⊃{3}C)", "C"),
    ("P⊃C+C×C", "(P⊃C)+(P⊃C)×P⊃C"),
    ("(⍪⍳≢M)⊃{1}⊖M", "(⍪1+(≢M)-⍳≢M)⊃{1}M"),
    ("(⍪⍳0⌈¯1+≢M)⊃{1}1↓{1}M", "(⍪1+⍳0⌈¯1+≢M)⊃{1}M"),
    ("((⍳≢V)∘.⍪⍳≢V)⊃V∘.-V", "V∘.-V"),
    ("((⍪⍋V)⊃{1}⍪⍒V)⊃V", "(⍪⍋V)⊃(⍪⍒V)⊃V"),
    ("(⍴M)⍴,M", "M"),
    ("≢,M", "+/⍴M"),
    // Ω: a function on cells is the function on what ψ picks.
    ("⊖⍤2⊢C", "⌽{1}C"),
    ("+/⍤1⊢C", "+/C"),
    ("M,⍤1⊢N", "{(⍵⌷{1}M),⍵⌷{1}N}¨⍳≢M"),
    ("M-⍤0⊢⍴N", "M∘.1 2 1-⍴N"),
    ("≢⍤1⍤2⊢C", "≢⍤1⊢C"),
];

/// Few different leaves, so that items are often equal.
fn array(random: &mut Rng, rank: usize) -> String {
    let mut numbers = |count, range: std::ops::Range<u8>| {
        (0..count).map(|_| format!("{} ", random.u8(range.clone()))).collect::<String>()
    };
    let shape = (1..rank).fold(numbers(1, 0..9), |shape, _| format!("({shape}⍴{})", numbers(7, 0..4)));
    format!("{shape}⍴{}", numbers(23, 0..3))
}

fn program(seed: u64) -> String {
    let (mut random, datum) = (Rng::with_seed(seed), seed as usize % 3);
    let ranks = [("A", datum + 1), ("B", datum + 1), ("V", 1), ("M", 2), ("C", 3)];
    let mut text: String = ranks.map(|(name, rank)| format!("{name}←{}\n", array(&mut random, rank))).concat();
    text += "N←⌽M×2 ⋄ P←(⍳≢C),⍤0 1⊢(⍳⍴{1}C)⍪⍤0⊢⍳⍴C\n";
    for (left, right) in [AT_ANY_DATUM_RANK, COMPARISONS, SIMPLE].concat() {
        let check = format!(":If ({left})≢{right} ⋄ '{left} is not {right}' ⋄ :EndIf\n");
        text += &check.replace('K', &datum.to_string()).replace('J', &(datum + 1).to_string());
    }
    text + "'done'\n"
}

#[test]
fn the_defining_equations_hold() {
    check_all(&(0..24).map(program).collect::<Vec<_>>(), |program| {
        [Tier::General, Tier::Streamed].into_iter().try_for_each(|tier| match build(program, tier).run().visible() {
            (0, "done\n", "") => Ok(()),
            (_, stdout, stderr) => {
                Err(format!("{tier:?}: {stdout}{stderr}{}", program.split(":If").next().unwrap_or_default()))
            }
        })
    });
}
