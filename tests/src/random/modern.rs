//! Trains, operators, direct functions, strands and control structures. Each is spelled here in place
//! of plain applications, whose value it must have.

use super::term::{Expr, Form, Term, is_affordable};
use super::{Generator, TRIES};
use carrier_runtime::language::primitive::{Primitive, Valence};
use std::fmt::Write;

impl Generator {
    /// A function that applies to the arguments, as it is written, and its result.
    fn applied(&mut self, left: Option<&Term>, right: &Term) -> Option<(String, Term)> {
        let (valence, scalar) = (if left.is_some() { Valence::Dyadic } else { Valence::Monadic }, self.random.bool());
        let (primitive, datum) = self.function(valence, scalar, right.value.rank().axes);
        // A slash after a function would be an operator.
        let is_slash = matches!(primitive, Primitive::Replicate | Primitive::Expand);
        if is_slash || !is_affordable(&Form::Plain, primitive, left, right, self.size) {
            return None;
        }
        let term = Term::apply(Form::Plain, (primitive, datum), left.cloned(), right.clone()).ok()?;
        let text = format!("({}{{{datum}}})", primitive.row().glyph).replace("{0}", "");
        (term.is_reusable() && term.is_comparable() && term.size() <= 20 * self.size.max(100)).then_some((text, term))
    }

    fn compound(&mut self) -> Option<Term> {
        let b = self.name();
        let a = self.partner(&b);
        let ((g, of_b), x, y) = (self.applied(None, &b)?, format!("({})", a.expr), &b.expr);
        let (text, term) = match self.random.u8(..14) {
            0 => {
                let (h, other) = self.applied(None, &b)?;
                self.applied(Some(&of_b), &other).map(|(f, term)| (format!("({g}{f}{h}){y}"), term))?
            }
            1 => self.applied(Some(&of_b), &b).map(|(f, term)| (format!("({g}{f}⊢){y}"), term))?,
            2 => self.applied(None, &of_b).map(|(f, term)| (format!("({f}⍤{g}){y}"), term))?,
            3 => self.applied(Some(&a), &of_b).map(|(f, term)| (format!("{x}{f}∘{g} {y}"), term))?,
            4 => self.applied(Some(&of_b), &a).map(|(f, term)| (format!("{x}{f}⍨{g}{y}"), term))?,
            5 => self.applied(Some(&a), &of_b).map(|(f, term)| (format!("({x}∘{f}⍣1){g}{y}"), term))?,
            6 => self.applied(Some(&a), &of_b).map(|(f, term)| (format!("{x}{{0=1:⍵ ⋄ ⍺{f}{g}⍵}}{y}"), term))?,
            7 => self.applied(Some(&of_b), &a).map(|(f, term)| (format!("{y}({g}⍛{f}){x}"), term))?,
            8 => self.applied(Some(&a), &of_b).map(|(f, term)| (format!("{x}({f}{{⍺ ⍺⍺ ⍵⍵ ⍵}}{g}){y}"), term))?,
            9 => self.applied(Some(&a), &of_b).map(|(f, term)| (format!("({f}{{⍵⍵ ⍺⍺ ⍵}}{x}){g}{y}"), term))?,
            10 => self.applied(None, &of_b).map(|(f, term)| (format!("{{⍺←{f} ⋄ ⍺ {g}⍵}}{y}"), term))?,
            11 => self.applied(Some(&a), &of_b).map(|(f, term)| (format!("{x}{{0::⍺{f}{g}⍵ ⋄ ÷0}}{y}"), term))?,
            12 => self.applied(None, &of_b).map(|(f, term)| (format!("1({f}{{⍺:0(⍺⍺∇∇)⍵ ⋄ ⍺⍺ ⍵}}){g}{y}"), term))?,
            _ => self.applied(Some(&a), &of_b).map(|(f, term)| (format!("{{⍺←{x} ⋄ ⍺{f}⍵}}{g}{y}"), term))?,
        };
        Some(Term { expr: Expr::Name(format!("({text})")), value: term.value })
    }

    pub(super) fn modern(&mut self) -> Option<Term> {
        (0..TRIES).find_map(|_| self.compound())
    }

    /// A phrase that has a shortcut, with an `@A` and an `@B` that may be any arrays.
    fn shortcut(&mut self) -> String {
        let count = self.pick(&["1", "¯2", "5", "¯7", "40", "(3-7|≢,@B)", "(1+≢,@B)"]);
        let phrase = self.pick(&[
            "@N↑⍒@A",
            "⊃⌽⍋@A",
            "{@N↑⍵[⍋⍵]},@A",
            "@N+/⍋@A",
            "@N-/⍋@A",
            "(1⌈|@N)⌈/(,@A)⍳@A",
            "(1⌈|@N)∨/(@A)=⊃,@B",
            "∨/(@N↑,@B)⍷@A",
            "(,@A){(⌊/⍵),(+/⍵×⍵)÷≢⍵}⌸⍋,@A",
            "{(⊃⍵),⌈/⍵}⌸1⌿@A",
            "⍴=,@A",
            "(,@A){⍺,@N↑⌽⍵}⌸⌽,@A",
            "((,@A),,@B)[=,@A]",
            "+⍀(3⍴1⌈|@N)⍴⍋,@A",
            "{(⍵=⊃⍵)⊂⍵}⍤1⊢1/@A",
            "{(≠⍵)\\∪⍵}⍤1⊢1/@A",
        ]);
        format!("W←{}", phrase.replace("@N", count))
    }

    /// A statement that holds for any array, and only prints.
    pub(super) fn modern_statement(&mut self) {
        let (a, b) = (self.name(), self.name());
        let shortcut = self.shortcut();
        let statement = match self.random.u8(..33) {
            22.. => &shortcut,
            0 => "W←(@A)(@B)(⌽@A)",
            1 => "(W Z)←(@A)(@B) ⋄ W←⌽W",
            2 => "W←⍬\n:For Z :In 1⌿@A\n:If 2|≢Z ⋄ :Continue ⋄ :EndIf\nW,←≢,Z\n:EndFor",
            3 => "W←{⍺,≢⍵}⌸,@A",
            4 => "W←⌽@A ⋄ ((2|⍳⍴W)/W)←⊃,@B",
            5 => "W←(⍴@A){⍺,⌽⍵}⍤0 1⊢@A",
            6 => "W←⌽@A\n:While 3<≢,W\nW←(⌊(⍴W)÷2)↑W\n:EndWhile",
            7 => "W←3⌈/⍋@A",
            8 => "W←,@A\n:For Z :In 3↑,@B\nW←2↓W ⋄ W←Z,W ⋄ W←¯1↓W ⋄ W,←Z\n:EndFor",
            9 => "W←1⌿@A\n:For Z :In 1 ¯2 0\nW←Z↓W ⋄ W←¯1↓W\n:EndFor",
            10 => "W←(⊃,@B)@{⍵>⊃,⍵}@A",
            11 => "W←⌽@{⍵≠⊃,⍵}@A",
            12 => "W←,@A ⋄ Z←⍸2|⍳≢W ⋄ W←⌽@Z⊢W",
            13 => "W←(⊖@(⍸1=3|⍳≢1⌿@A))1⌿@A",
            14 => "W←{⍺,⌽,⍵}⌺3⊢@A",
            15 => "W←{+/⍵=⍵[2]}⌺5⍤1⊢@A",
            16 => "W←{+/,⍵≠⍵[1;2]}⌺3 3⊢4↑((1+3|≢,@B)⍴4)⍴@A",
            17 => "W←{(+/⍺),⌈/,⍵}⌺3 5⊢((5|≢,@B)⍴7)⍴⍋,@A",
            18 => "W←(2≠⌿3↑(4⍴3)⍴@A),{1}(-1+3|≢,@B)⌈⌿(4⍴3)⍴⍋,@A",
            19 => "W←⎕XOR\\(⎕POPCOUNT Z)⎕ADD 40503 ⎕MUL(3-7|Z)⎕SHIFT 21 ⎕SHIFT Z←⍋@A",
            20 => {
                "W←0\n:For Z :In ⍋,@A\n:Select 5|Z\n:Case 0 ⋄ :If Z>2 ⋄ :AndIf 0<7÷Z ⋄ W ⎕XOR←Z ⎕OR 4 ⋄ :EndIf\n:CaseList 1 3\n\
                 :Repeat ⋄ W←1 ⎕ADD 7 ⎕MUL W ⋄ Z-←40 ⋄ :Until Z<0 ⋄ :OrIf 1 ⎕AND W\n:EndSelect\n:EndFor"
            }
            _ => "W←⍬\n:Trap 0\nW←(@A)=@B\n:Else\nW←⎕EM\n:EndTrap",
        };
        let statement = statement.replace("@A", &a.expr.to_string()).replace("@B", &b.expr.to_string());
        let _ = writeln!(self.text, "{statement}\nSHOWN←⎕UCS ⎕TOJSON W ⋄ (⍴SHOWN),+/SHOWN×1+97|⍳⍴SHOWN");
    }
}
