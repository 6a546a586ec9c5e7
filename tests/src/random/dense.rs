//! Random programs for the dense tier: vectors and matrices of booleans, text, and integers at the
//! edges of each width, under phrases that nest. Only the run knows their lengths.

use fastrand::Rng;

/// The lowest and the highest leaf of an array.
const BOUNDS: &[(i64, i64)] = &[
    (0, 1),
    (0, 3),
    (-1, 1),
    (5, 5),
    (0, 99),
    (-128, 127),
    (-129, 0),
    (0, 128),
    (0, 255),
    (1000, 1200),
    (-32768, 32767),
    (32000, 32768),
    (-(1 << 23), 1 << 23),
    (1, (1 << 23) + 9),
    (-(1 << 31), (1 << 31) - 1),
    ((1 << 31) - 9, 1 << 31),
    (-(1 << 40), 1 << 40),
];

// In a phrase, a lower-case letter stands for a phrase of its kind: `b` booleans, `v` integers and `t`
// text, each of length N; `m` integers and `x` booleans, each of R rows of C; `k` a small integer, and
// `s` one at the edge of a width. So slices start at any bit.
const BOOLEANS: &[&str] = &[
    "b∧b",
    "b∨b",
    "b⍲b",
    "b⍱b",
    "b≠b",
    "b<b",
    "b≥b",
    "~b",
    "b ⎕XOR b",
    "v<v",
    "v≤s",
    "v=v",
    "s≠v",
    "v>b",
    "v<2.5",
    "t=t",
    "t='a'",
    "t≥'m'",
    "≠\\b",
    "=\\b",
    "∧\\b",
    "∨\\b",
    "<\\b",
    "≤\\b",
    ">\\b",
    "≥\\b",
    "⍲\\b",
    "⍱\\b",
    "k⌽b",
    "⌽b",
    "N↑k↓b",
    "(-N)↑k↓b",
    "N⍴(1+|k)↑b",
    "N↑b/b",
    "b\\(+/b)↑b",
    "v∊v",
    "v∊3 5 s",
    "t∊'aé '",
    "≠v",
    "1,2≠/b",
    "0,2</v",
    "0 0,3∨/b",
    "0,2=/t",
    "1 0⍷b",
    "2|v",
    "b[N|v]",
    "b[⍋v]",
    "N⍴x",
    "∨/v∘.=1 2 3",
    "{(⍵>3)∧⍵<90}¨v",
    "1@(⍸b)⊢b",
];
const INTEGERS: &[&str] = &[
    "v+v",
    "v-v",
    "v×v",
    "v+s",
    "s-v",
    "k×v",
    "b×v",
    "b+b",
    "b-b",
    "v⌈v",
    "s⌊v",
    "-v",
    "|v",
    "×v",
    "7|v",
    "8|v",
    "s|v",
    "(1+|v)|v",
    "⌊v÷10",
    "⌈v÷1+|v",
    "⌊v÷k",
    "⌊0.3×v",
    "(100|v)*2",
    "2*9|v",
    "!5|v",
    "v ⎕AND s",
    "v ⎕OR v",
    "v ⎕XOR v",
    "k ⎕SHIFT 999|v",
    "⎕POPCOUNT v",
    "+\\v",
    "+\\b",
    "⌈\\v",
    "⌊\\v",
    "⌈\\b×⍳N",
    "k⌽v",
    "⌽v",
    "N↑k↓v",
    "(-N)↑v,v",
    "N↑s,b",
    "N⍴1 2 300",
    "N↑b/v",
    "N↑(3|v)/v",
    "N↑(40|v)/b",
    "N↑⍸b",
    "N↑⍸3|v",
    "b\\(+/b)↑v",
    "v[N|v]",
    "v[⌽⍳N]",
    "(N|v)⊇v",
    "(⍳300)[300|v]",
    "5 ¯7 9[3|v]",
    "⍋v",
    "⍒v",
    "⍋b",
    "⍒b",
    "v[⍋v]",
    "(⍒⊇⊢)v",
    "N↑∪v",
    "v⍳v",
    "'abc'⍳t",
    "¯5 0 0 90⍸v",
    "N↑v~v",
    "N↑v∩v",
    "0,¯2-/v",
    "N↑k+/v",
    "N↑20+/v",
    "N↑3⌈/v",
    "⎕UCS t",
    "s+k×⍳N",
    "N⍴m",
    "+/10 10 10⊤v",
    "-/v∘.<0 50",
    "{+/⍵}⌺3⊢v",
    "{⍵[0]-⍵[4]}⌺5⊢v",
    "s@(⍸b)⊢v",
    "s@{⍵>9}v",
    "{(⍵ 7)[2|⍵]}¨v",
    "v-⌊/v",
];
const TEXTS: &[&str] =
    &["k⌽t", "⌽t", "N↑k↓t", "N↑b/t", "N↑t~'ab'", "'xyé'[3|v]", "⎕UCS 256|v", "b\\(+/b)↑t", "N⍴'é',t"];
const MATRICES: &[&str] = &[
    "m+m",
    "x+x",
    "x×m",
    "m⌊s",
    "(R⍴C)⍴v",
    "k⌽m",
    "k⊖m",
    "⌽m",
    "⊖m",
    "(R↑v)⌽m",
    "C↑k↓m",
    "(-C)↑m,m",
    "C↑s,m",
    "⍉⍉m",
    "(R⍴C)⍴⍉m",
    "+\\m",
    "⌈\\m",
    "+\\x",
    "+⍀m",
    "⌊⍀m",
    "+⍀x",
    "m[R|R↑v]",
    "m[;C|C↑v]",
    "R↑{1}m[1],{1}m",
    "m+⍤1⊢C↑v",
    "(-R)↑{1}m,{1}C↑v",
    "C↑m[;0 1],v[0 1],m",
    "m-⍤0⊢R↑v",
    "m⌊(R↑v)∘.+C↑v",
    "C↑2-/m",
    "C↑3+/x",
    "{+/,⍵}⌺3 3⊢x",
    "{⍵[1;1]-⌈/⍵[0;0],⍵[2;1]}⌺3 3⊢m",
    "v[N|m]",
    "v⍳m",
];
const BOOLEAN_MATRICES: &[&str] = &[
    "x∧x",
    "x≠x",
    "m<m",
    "(R↑t)∘.=C↑t",
    "m∊v",
    "(R⍴C)⍴b",
    "k⌽x",
    "k⊖x",
    "⌽x",
    "⊖x",
    "(R↑v)⌽x",
    "C↑k↓x",
    "C↑1,x",
    "(R⍴C)⍴⍉x",
    "≠\\x",
    "=\\x",
    "∧\\x",
    "<\\x",
    "⍲\\x",
    "∨⍀x",
    "≠⍀x",
    "x[R|R↑v]",
    "C↑2≠/x",
    "{S←+/,⍵ ⋄ (S=3)∨⍵[1;1]∧S=4}⌺3 3⊢x",
];
const RESULTS: &[&str] = &[
    "b",
    "v",
    "t",
    "m",
    "x",
    "+/b",
    "+/v",
    "⌈/v",
    "⌊/b",
    "∧/b",
    "∨/b",
    "≠/b",
    "=/b",
    "+/b/v",
    "⌈/b/v",
    "+/⍸b",
    "≢b/v",
    "b+.∧b",
    "⊃v",
    "v[3]",
    "v≡v",
    "b≢b",
    "x≡x",
    "v⍳s",
    "s∊v",
    "b⍳1",
    "k↑v",
    "k↓b",
    "b/t",
    "(b/v),b/b",
    "∪v",
    "'n=',⍕+/b",
    "(+/v)÷≢v",
    "+/m",
    "⌈/m",
    "-/m",
    "+/x",
    "∧/x",
    "≠/x",
    "+⌿m",
    "⌈⌿m",
    "+⌿x",
    "∧⌿x",
    "⍉m",
    "⍉x",
    "⊃m",
    "m[1]",
    "m[;0]",
    "x[;1]",
    "k↑m",
    "k↓x",
    "(R↑b)⌿m",
    "(C↑b)/m",
    "1↓{1}x",
    "2⊥x",
    "m∧.=m[0]",
    "⍴m",
    "2 3 4⊤v",
    "v∘.≥1 2",
    "+/(0,(C|4↑v),0 1 0)⍴b",
    "1+(C,0,R,0)⍴v",
    "⌈/(C,R)⍴v",
];

const SETUP: &str = "⎕IO←0 ⋄ Z←≢⎕ARG
∇SHOW Y
Y←⎕UCS ⎕TOJSON Y ⋄ (≢Y),+/Y×1+97|⍳≢Y
∇
";

fn spell(number: i64) -> String {
    number.to_string().replace('-', "¯")
}

fn expand(random: &mut Rng, phrase: &str, depth: usize) -> String {
    let (mut text, mut is_quoted) = (String::new(), false);
    for letter in phrase.chars() {
        is_quoted ^= letter == '\'';
        let (name, phrases) = match letter {
            _ if is_quoted => (letter, &[][..]),
            'b' => ('B', BOOLEANS),
            'v' => ('V', INTEGERS),
            't' => ('T', TEXTS),
            'm' => ('M', MATRICES),
            'x' => ('X', BOOLEAN_MATRICES),
            _ => (letter, &[][..]),
        };
        text += &match letter {
            'k' if !is_quoted => {
                format!("({})", spell(if random.bool() { random.i64(-3..4) } else { random.i64(-70..70) }))
            }
            's' if !is_quoted => {
                let (low, high) = BOUNDS[random.usize(..BOUNDS.len())];
                format!("({})", spell(if random.bool() { low } else { high }))
            }
            _ if phrases.is_empty() => letter.to_string(),
            _ if depth == 0 || random.u8(..3) == 0 => format!("{name}{}", random.usize(..3)),
            _ => {
                let inner = phrases[random.usize(..phrases.len())];
                format!("({})", expand(random, inner, depth - 1))
            }
        };
    }
    text
}

/// `count` leaves, among which are both bounds.
fn leaves(random: &mut Rng, (low, high): (i64, i64), count: &str) -> String {
    let noise = format!("1000003|{}×(I+{})×I←⍳{count}", random.u32(1..9999), random.u32(..999));
    let sparse = if random.u8(..4) == 0 { "(0=97|I)×" } else { "" };
    let span = high - low + 1;
    format!(
        "{}⌽{} {},2↓{}+{sparse}{span}|{}×{noise}",
        random.u8(..),
        spell(low),
        spell(high),
        spell(low),
        1 + span / 99991
    )
}

/// Its vectors have about `longest` leaves at most. Each statement prints a digest of its value, or its error.
pub fn program(seed: u64, longest: usize) -> String {
    let random = &mut Rng::with_seed(seed);
    let columns = random.choice([2, 3, 4, 7, 16, 17, 64, 65, 130]).expect("there are some");
    let (len, rows) =
        (random.usize(longest / 2..longest), random.usize(3..4 + longest / columns).max(random.usize(3..20)));
    let mut text = format!("{SETUP}N←Z+{len} ⋄ R←Z+{rows} ⋄ C←Z+{columns}\n");
    for number in 0..3 {
        let [own, other] = [(); 2].map(|()| BOUNDS[random.usize(..BOUNDS.len())]);
        text += &format!("B{number}←1={} ⋄ V{number}←{}\n", leaves(random, (0, 1), "N"), leaves(random, own, "N"));
        text += &format!("T{number}←'abc mzé'[{}]\n", leaves(random, (0, 4 + number), "N"));
        text += &format!("X{number}←(R⍴C)⍴1={}\n", leaves(random, (0, 1), "R×C"));
        text += &format!("M{number}←(R⍴C)⍴{}\n", leaves(random, other, "R×C"));
    }
    for _ in 0..40 {
        let (number, depth) = (random.usize(..3), random.usize(..3));
        let statement = match random.u8(..12) {
            0 => format!("B{number}←{}", expand(random, "b", 2)),
            1 => format!("V{number}←{}", expand(random, "1000000|v", 2)),
            2 => format!("X{number}←{}", expand(random, "x", 2)),
            3 => format!("W←V{number} ⋄ V{number}[3]+←{} ⋄ B{number}[1]←1 ⋄ SHOW W", expand(random, "s", 0)),
            _ => {
                let result = RESULTS[random.usize(..RESULTS.len())];
                format!("SHOW {}", expand(random, result, depth + 1))
            }
        };
        text += &format!(":Trap 0 ⋄ {statement} ⋄ :Else ⋄ ⎕EM ⋄ :EndTrap\n");
    }
    text
}
