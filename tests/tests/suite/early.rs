//! Reductions and searches that stop at the first item which decides them.

use crate::tiers::agree;
use carrier::Tier;
use carrier_tests::{build, check_all, run};

#[test]
fn the_deciding_item_may_be_anywhere() {
    let phrases = [
        "∨/V=7",
        "∧/V≠7",
        "∨/T='x'",
        "(V=7)⍳1",
        "(F>3)⍳1",
        "(⌽V)⍳7",
        "7∊V⌈0",
        "⊃⍸V=7",
        "⊃(V=7)/⌽⍳N",
        "⊃(T='x')/T",
        "∨/7=V ⍬ (⌽V) (3↑V) ⍬",
        "{∧/⍵≠7}¨⍬ V ⍬",
        "{0=≢⍵:0 ⋄ ⊃⍸⍵>1}¨V ⍬ (⌽V)",
    ];
    check_all(&phrases, |phrase| {
        let program = format!(
            ":For N :In 0 1 31 32 33 96 97 700 4000 9000 2E4\n:For AT :In 0 1 32 33 96 97 224 225 8192 8193 N
V←2|⍳N ⋄ V[(AT∊⍳N)/AT]←7 ⋄ F←V÷2 ⋄ T←'abcdefgx'[1+V]\n⎕TOJSON {phrase}\n:EndFor\n:EndFor"
        );
        agree(&program, "early", &[&[], &[("CARRIER_GC_STRESS", "1")], &[("CARRIER_PORTABLE", "1")]])
    });
}

/// It would take hours to look at every item.
#[test]
fn the_rest_is_never_computed() {
    let program = "N←10000000000000+≢⎕ARG\n{∨/0=(1+⍳N)|⍵}¨91 15\n⊃⍸0=(1+⍳N)|91\n(1E6<⍳N)⍳1";
    assert_eq!(run(program).stdout, "1 1\n6\n1000001\n");
}

#[test]
fn an_error_after_the_deciding_item_is_found() {
    check_all(&["∨/0<÷V", "(0<÷V)⍳1", "∧/0=V[V]", "{∨/0<÷⍵}¨V V"], |phrase| {
        let program = format!("V←((99+≢⎕ARG)⍴1),0\n⎕←≢V\n{phrase}");
        let [general, streamed] = [Tier::General, Tier::Streamed].map(|tier| build(&program, tier).run());
        if general.status == 1 && streamed.visible() == general.visible() { Ok(()) } else { Err(program) }
    });
}
