//! Random programs of branches, loops and recursion. The entry point is [`program`].
//!
//! They are grown from templates, and most of their steps have a value. Each run of a loop or a
//! function is under a trap, so that what it leaves behind after an error is compared too.
//!
//! In a template, `s` stands for any scalar expression, `v` for a vector one, `c` for a condition
//! and `k` for a small count. `x` and `y` are two scalar variables, `u` and `w` two vector ones, and
//! `i` is an index into `u`. The compiler can know the value of `G`, and the shapes of `P` and `Q`.

use fastrand::Rng;

const SCALARS: [&str; 3] = ["A", "B", "C"];
const VECTORS: [&str; 2] = ["U", "V"];
const LOCALS: &str = "A;B;C;U;V;M;G;P;Q;T;I1;I2;I3;N1;N2;N3";
const FIXED: &str = "G←5 ⋄ P←A,B,C ⋄ Q←(1 2)(3,A)";
const FUNCTIONS: usize = 3;

const SMALL: &[&str] = &["0", "1", "2", "3", "¯1", "7", "10", "¯4"];
/// They overflow within a round or two, or are no integers.
const RARE: &[&str] = &["4611686018427387905", "¯9223372036854775807", "3037000501", "0.5", "¯2.25"];

#[rustfmt::skip]
const SCALAR: &[&str] = &[
    "(s+s)", "(s-s)", "(s×s)", "(s⌈s)", "(s⌊s)", "(7|s)", "(1000003|s×s)", "(⌊s÷2)", "(|s)", "(-s)", "c", "u[i]", "u[i]",
    "(≢v)", "(⊃v)", "(+/9|⌊v)", "(⌈/0,v)", "(s s)[⎕IO+c]", "M[⎕IO+3|⌊s;⎕IO+2|⌊s]", "(+/s=v)", "(⊃v⍳s)", "(⊃⌽v)",
    "({⍵>2:⍵-1 ⋄ ⍵×3}s)", "(+/{2|⌊⍵:1 ⋄ 0}¨v)", "P[⎕IO+3|⌊s]", "(⌈/P)", "(G|s)", "(2|s÷4)", "(3|s÷2)", "(≢⍕s)",
    "(⊃⍸v>s)", "(⊃(v≤s)⍳1)",
];
const CONDITION: &[&str] = &["(s<s)", "(s=s)", "(s≥s)", "(2|⌊s)", "(c∧c)", "(c∨c)", "(~c)", "(∨/s=v)", "(0=≢v)"];
#[rustfmt::skip]
const VECTOR: &[&str] = &[
    "(s+v)", "(v×s)", "(⌽v)", "(1↓v)", "(¯1↓v)", "(v,s)", "(s,v)", "(⍳k)", "(k⍴s)", "((u>s)/u)", "(s s s)", "(v,2↑v)",
    "(k⌽v)", "(k↑v)", "(+\\7|⌊v)", "(u⌈⌽u)", "M[⎕IO+3|⌊s;]", "(v~s)", "u[⌽⍳≢u]", "({⍵<0:0 ⋄ ⍵+1}¨v)",
];
#[rustfmt::skip]
const ON_SCALARS: &[&str] = &[
    "x←s", "x←s", "x+←s", "x×←s", "(x y)←s s", "(x y)←y x", "u[i]←s", "u[i]+←s", "u[i]⌈←s", "M[⎕IO+3|⌊s;⎕IO]←s",
    "P←G|P+s", "P←(⌽P)×s", "P←(1↓P),s", "P+←s s s", "(A B C)←P", "P[⎕IO+0 1]←P[⎕IO+1 0]", "u[i,i]←s s",
    "T←P×s ⋄ u[i]←+/T ⋄ P←T-s", "T←s s s ⋄ :If c ⋄ x←T[⎕IO+3|⌊s] ⋄ :EndIf",
];
#[rustfmt::skip]
const ON_VECTORS: &[&str] = &[
    "u←v", "u←v", "u←w", "u←u,s", "u,←2↑v", "u←s,u", "u←1↓u,s", "u←¯1↓s,u", "(u w)←w u", "u[i,i]←s s", "u[i,i]←u[i,i]",
    "u[⍳k⌊≢u]←s", "u[⌽⍳≢u]←u+s", "u[1↓⍳≢u]←¯1↓u", "u[i,i,i]+←s", "M[⎕IO+3|⌊s;]←2↑v", "M[;⎕IO]←3↑v",
    "M[⎕IO+0 1;]←M[⎕IO+1 0;]", "(x y)←2↑v", "u←1↓u",
    "Q←(G|⌊Q)+.×⍉G|⌊Q", "P←3↑(G|⌊Q)+.×G|⌊2↑P", "Q[⎕IO+c;]←s s", "u←P", "u←+⌿Q", "u←⌈⌿Q×s", "P←3↑v", "Q+←(2↑P)∘.⌈1↓P",
];

struct Generator {
    random: Rng,
    /// Nothing but scalars and single leaves.
    is_scalar: bool,
    /// The calls that may be made, as templates.
    calls: Vec<String>,
    labels: usize,
    text: String,
}

pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let text = ["", "⎕IO←0\n", "⎕IO←≢⎕ARG\n"][random.usize(..3)].to_string();
    let mut generator = Generator { random, is_scalar: false, calls: Vec::new(), labels: 0, text };
    generator.line("ROWS←0 3 1 0 5 2 0⍴3 ¯1 4 1 5 9 2 6");
    (0..FUNCTIONS).for_each(|number| generator.function(number));
    (0..2).for_each(|_| generator.loop_of_the_file());
    generator.text
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn line(&mut self, template: &str) {
        let line = self.fill(template, 2);
        self.text.extend([&line, "\n"]);
    }

    fn fill(&mut self, template: &str, depth: usize) -> String {
        let (x, u) = (self.random.usize(..SCALARS.len()), self.random.usize(..VECTORS.len()));
        let (mut filled, mut in_keyword) = (String::new(), false);
        for (c, next) in template.chars().zip(template.chars().skip(1).chain([' '])) {
            in_keyword = (c == ':' && next.is_ascii_uppercase()) || (in_keyword && c.is_ascii_alphabetic());
            filled += &match c {
                _ if in_keyword => c.to_string(),
                'x' | 'y' => SCALARS[(x + usize::from(c == 'y')) % SCALARS.len()].to_string(),
                'u' | 'w' => VECTORS[(u + usize::from(c == 'w')) % VECTORS.len()].to_string(),
                'i' => format!("(⎕IO+(≢{})|⌊{})", VECTORS[u], self.scalar(0)),
                'k' => format!("(5|⌊{})", self.scalar(0)),
                's' => self.scalar(depth),
                'v' => self.vector(depth),
                'c' => self.grown(if depth == 0 { &CONDITION[..4] } else { CONDITION }, depth),
                _ => c.to_string(),
            };
        }
        filled
    }

    fn grown(&mut self, templates: &[&'static str], depth: usize) -> String {
        let is_fit = |template: &&str| !self.is_scalar || !template.contains('v');
        let templates: Vec<&str> = templates.iter().copied().filter(is_fit).collect();
        let template = self.pick(&templates);
        self.fill(template, depth.saturating_sub(1))
    }

    fn scalar(&mut self, depth: usize) -> String {
        match self.random.u8(..if depth == 0 { 40 } else { 100 }) {
            0 => format!("({})", self.pick(RARE)),
            1..12 => format!("({})", self.pick(SMALL)),
            12..40 => format!("({})", self.pick(&SCALARS)),
            40..44 if !self.calls.is_empty() => {
                let call = self.calls[self.random.usize(..self.calls.len())].clone();
                self.fill(&call, 0)
            }
            _ => self.grown(SCALAR, depth),
        }
    }

    fn vector(&mut self, depth: usize) -> String {
        if depth == 0 || self.random.u8(..3) == 0 { self.pick(&VECTORS).to_string() } else { self.grown(VECTOR, depth) }
    }

    /// `level` numbers the loop counters, and limits the nesting.
    fn statements(&mut self, level: usize, in_loop: bool) {
        for _ in 0..self.random.usize(1..=3) {
            match self.random.u8(..if level > 2 { 10 } else { 16 }) {
                0 if in_loop => {
                    let keyword = self.pick(&[":Leave", ":Continue"]);
                    self.line(&format!(":If c ⋄ {keyword} ⋄ :EndIf"));
                }
                10..13 => self.choice(level, in_loop),
                13.. => self.repetition(level),
                choice => {
                    let template = self.pick(if self.is_scalar || choice < 5 { ON_SCALARS } else { ON_VECTORS });
                    self.line(template);
                }
            }
        }
    }

    fn choice(&mut self, level: usize, in_loop: bool) {
        let parts: &[&str] = match self.random.u8(..3) {
            0 => &[":If c"],
            1 => &[":If c", ":Else"],
            _ => &[":If c", ":ElseIf c", ":Else"],
        };
        for part in parts {
            self.line(part);
            self.statements(level + 1, in_loop);
        }
        self.line(":EndIf");
    }

    fn repetition(&mut self, level: usize) {
        let (head, end) = match self.random.u8(..5) {
            0 => (format!("N{level}←k\n:While N{level}>0\nN{level}-←1"), ":EndWhile"),
            1 if !self.is_scalar => (format!(":For I{level} :In k↑v\nx+←I{level}"), ":EndFor"),
            _ => {
                let range = self.pick(&["⍳k", "⍳4", "⌽⍳k", "2×⍳3", "k+⍳k"]);
                (format!(":For I{level} :In {range}\nx+←I{level}"), ":EndFor")
            }
        };
        self.line(&head);
        self.statements(level + 1, true);
        self.line(end);
    }

    /// A loop of labels, with a computed branch.
    fn branches(&mut self) {
        self.labels += 1;
        let [top, even, odd, end] = ["T", "E", "O", "Z"].map(|name| format!("{name}{}", self.labels));
        self.line(&format!("N1←k\n{top}:→(N1=0)/{end}\nN1-←1 ⋄ →({even} {odd})[⎕IO+c]"));
        for label in [even, odd] {
            self.line(&format!("{label}:x←s"));
            self.statements(2, false);
            self.line(&format!("→{top}"));
        }
        self.line(&format!("{end}:x←s"));
    }

    fn body(&mut self) {
        match self.random.u8(..5) {
            0 => self.branches(),
            1 => self.statements(1, false),
            _ => self.repetition(1),
        }
    }

    fn trapped(&mut self, template: &str) {
        self.line(&format!(":Trap 0\n{template}\n:Else\n⎕EM\n:EndTrap"));
    }

    /// Defines one, and applies it to one cell and to many.
    fn function(&mut self, number: usize) {
        self.is_scalar = self.random.bool();
        let (name, gives_vector) = (format!("F{number}"), !self.is_scalar && self.random.bool());
        self.line(&format!("∇R:{}:0←D:0:0 {name} X:1:0;{LOCALS}", u8::from(gives_vector)));
        self.line("A←D ⋄ B←≢X ⋄ C←⊃X ⋄ U←X,1 ⋄ V←3↑X ⋄ M←2 2 2⍴D,X");
        self.line(FIXED);
        if self.random.bool() {
            let again = format!("(⊃(D-1){name} {})", if self.is_scalar { "u" } else { "v" });
            let call = self.pick(&["x←again", "x←again+again", "u[i]←again"]).replace("again", &again);
            self.line(&format!(":If D>0 ⋄ {call} ⋄ :EndIf"));
        }
        self.body();
        self.line(if gives_vector {
            "R←v,U,V,P,(,Q),(,M),s\n∇"
        } else {
            "R←A+B-C+(⊃⌽U)+V[⎕IO]+M[⎕IO;⎕IO]+P[⎕IO+1]+Q[⎕IO;⎕IO+1]\n∇"
        });
        self.trapped(&format!("⎕TOJSON 2 {name} 4 0 ¯3"));
        self.trapped(&format!("⎕TOJSON 1 0 2 3 1 2 0 {name} ROWS"));
        self.calls.push(format!("(⊃(2|⌊s){name} 3↑u)"));
    }

    fn loop_of_the_file(&mut self) {
        self.is_scalar = self.random.u8(..3) > 0;
        let data = self.pick(&["3 1 4 1 5", "1 0 0 1", "0.5 2 8", "ROWS[5;]"]);
        self.line(&format!("A←2 ⋄ B←≢⎕ARG ⋄ C←⊃⎕NUM '5' ⋄ U←{data} ⋄ V←KEPT←⍳6 ⋄ M←2 2 2⍴U"));
        self.line(&format!("{FIXED} ⋄ SHARED←P\n:Trap 0"));
        self.body();
        self.line(":Else\n⎕EM\n:EndTrap\n⎕TOJSON (,A)(,B)(,C) U V KEPT (,M) P SHARED (,Q)");
    }
}
