//! How a value is stored never shows in a result.

use carrier::Tier;
use carrier_tests::{build, check_all};

const NUMBERS: &[&str] = &["X=1", "(X=1)×2-1", "X÷1", "1↓{1}\"a\",{1}X", "X ⋄ Y[2]←Y[2],0 ⋄ Y[2]←¯1↓Y[2]"];
const TEXTS: &[&str] = &["1↓'語',X", "1↓{1}(,0),{1}X", "X ⋄ Y[2]←Y[2],' ' ⋄ Y[2]←¯1↓Y[2]"];
const ON_ANY: &str =
    "⍵ ⌽⍵ ⍋⍵ ⍒{1}⍵ ∪⍵ ∪{1}⍵ ⍵⍳⌽⍵ ⍵∊{1}⌽⍵ =⍵ ={1}⍵ 3↑⍵ ¯9↑{1}⍵ ⍉⍵ ,⍵ ⊃⍵ ⍵,⍵ ⍵∘.<{1}⍵ ⍕⍵ (⍵=⌽⍵)⊆⍵ ⍵~1↑⍵ 2,/⍵ ⎕TOCSV⍪⍵";
const ON_NUMBERS: &str = "+/⍵ ⌈\\⍵ ≠\\⍵ -/⍵ ⍵/⍵ ⍸⍵ ~⍵ 2⊥⍵ ⍵÷2 ⍳⍵ ⍵⊂⍵ 2|⍵+⌽⍵";

#[test]
fn every_form_gives_the_same_results() {
    check_all(&(0..6).collect::<Vec<u64>>(), |&seed| {
        let (leaves, forms, functions) = match seed % 2 {
            0 => ("0 1", NUMBERS, format!("{ON_ANY} {ON_NUMBERS}")),
            _ => ("'a é'", TEXTS, ON_ANY.to_string()),
        };
        let mut program = format!("⎕RL←{seed} ⋄ X←(0,(¯1+?9⍴{}),0)⍴({leaves})[?99⍴2]\n", 3 << (seed / 2 * 2));
        for function in functions.split(' ') {
            program += &format!("F{}←{{⎕TOJSON {function}}}\n", program.len());
            let name = program.lines().last().and_then(|line| line.split('←').next()).unwrap_or_default().to_string();
            for form in forms {
                program += &format!("Y←{form}\n:If ({name} X)≢{name} Y ⋄ '{function} differs' ⋄ :EndIf\n");
            }
        }
        [Tier::General, Tier::Streamed].into_iter().try_for_each(|tier| {
            match build(&(program.clone() + "'done'"), tier).run().visible() {
                (0, "done\n", "") => Ok(()),
                other => Err(format!("seed {seed}, {tier:?}: {other:?}")),
            }
        })
    });
}
