//! Any text gives a program or a diagnostic, and each limit has room below it and an error above.

use carrier::{Stage, Tier};
use carrier_runtime::language::primitive::TABLE;
use carrier_tests::{build, check_all, compile};

#[test]
fn any_text_gives_a_program_or_a_diagnostic() {
    let pieces = "( ) [ ] { } {1} ⍵} {⍺ ∇ ∇F: ← → ⋄ ; : . ∘. ∘ ⍤ ⍥ ⍣ ¨ ⍨ ⌸ ⌿ ⍀ ⊢ ⊖ ⍬ ⎕ ⍞ ⎕IO ' \" \n \n \n A B F 0 1 2 ¯1 1.5 1E99 'ab' \
                  :If :Else :EndIf :While :EndWhile :For :In :EndFor :Trap :EndTrap :Leave é";
    let (syntax, glyphs): (Vec<&str>, Vec<&str>) =
        (pieces.split(' ').collect(), TABLE.iter().map(|row| row.glyph).collect());
    check_all(&(0..6000).collect::<Vec<u64>>(), |&seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let piece = |_| {
            let choices = [&syntax[..], &syntax, &glyphs, &["A ", "B ", "1 "], &["A ", "2 3 "]][random.usize(..5)];
            choices[random.usize(..choices.len())]
        };
        let text = format!("A←⍳3 ⋄ B←'ab' 'c'\n{}", (0..2 + seed % 9).map(piece).collect::<String>());
        match compile(&text, Stage::Loops, Tier::Streamed) {
            Err(diagnostic) if !diagnostic.contains("at test.apl:") => Err(format!("{text}\n{diagnostic}")),
            _ => Ok(()),
        }
    });
}

#[test]
fn nesting_works_two_hundred_deep_and_is_refused_far_past_that() {
    let kinds = [("(", "1", ")"), ("{", "⍵", "}1"), ("(,1)[", "1", "]"), (":If 1\n", "1", "\n:EndIf"), ("⊃⍪", "1", "")];
    check_all(&kinds, |(open, middle, close)| {
        let outcome = |depth| {
            let (opens, closes) = (open.repeat(depth).replace('{', "{⍵⊣"), close.repeat(depth));
            build(&format!("{opens}{middle}{closes}"), Tier::Streamed).run()
        };
        let (within, past) = (outcome(200), outcome(200_000));
        let is_right = within.visible() == (0, "1\n", "") && past.stderr.starts_with("LIMIT ERROR");
        if is_right { Ok(()) } else { Err(format!("{open}: {within:?} {:.200}", past.stderr)) }
    });
}

#[test]
fn calls_nest_a_hundred_thousand_deep() {
    for tier in [Tier::General, Tier::Streamed] {
        assert_eq!(build("{⍵=0:0 ⋄ 1+∇⍵-1}1E5", tier).run().visible(), (0, "100000\n", ""));
    }
}
