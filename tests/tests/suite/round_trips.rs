//! What is written as CSV or JSON reads back the same, whatever it holds.

use carrier::Tier;
use carrier_tests::{build, run};

#[test]
fn csv_and_json_give_back_random_data() {
    let program = r#"⎕RL←7 ⋄ BAD←0 ⋄ LETTERS←"ab,;\"\n\r\t =-1é語\\"
:For ROUND :In ⍳2000
  SHAPE←¯1+?(?(?6)⍴4)⍴5
  T←SHAPE⍴LETTERS[?99⍴≢LETTERS] ⋄ N←SHAPE⍴((?50⍴0)-0.5)×10*(?50⍴40)-25
  BAD+←(T≢⎕CSV ⎕RAWCSV T)+(T≢'|' ⎕CSV '|' ⎕RAWCSV T)+T≢⎕JSON ⎕TOJSON T
  BAD+←(∨/,N≠⎕JSON ⎕TOJSON N)+∨/,(⍪{2}N)≠(⎕NUM ⎕CSV ⎕TOCSV 0,⍪{2}N)⊇⍨1+⍳⍴⍪{2}N
:EndFor
BAD,ROUND"#;
    assert_eq!(run(&format!("⎕CT←0\n{program}")).stdout, "0 2000\n");
}

#[test]
fn a_long_csv_text_reads_the_same_on_any_number_of_threads() {
    // The second table has line ends in quotes wherever it is cut.
    let program = r#":For NOTE :In 'plain' (40⍴"\n,") '語'
  T←(1E5⍴3)⍴{1}NOTE '' (⍕⍳9) 'a;"b' ⋄ T≡⎕CSV ⎕RAWCSV T
:EndFor"#;
    let built = build(program, Tier::Streamed);
    for threads in ["1", "2", "5"] {
        assert_eq!(built.run_with(&[("CARRIER_THREADS", threads)], &[], b"").visible(), (0, "1\n1\n1\n", ""));
    }
}

#[test]
fn many_rows_of_text_are_read_alike_on_any_number_of_threads() {
    let program = "\
M←(0,(60000⍴3 0 1),0)⍴(⍳70000),0.5 ¯3 ⋄ T←⍕M ⋄ W←⍕⍪,M ⋄ J←⎕TOJSON¨M
(M≡⎕NUMS T),((,M)≡⎕NUM W),((7,,M)≡7 ⎕NUM 'x',{1}W),(M≡⎕JSON J),M≡'a' ⎕JSON '{\"a\":',J,'}'
⎕TOJSON 2↑{2}⎕JSON ((99999⍴2)⍴'[]'),{1}'[[1]]' '[\"é\"]'
⎕TOJSON 1↑{1}(⎕JSON '[]' '[[1]]' '[\"a\"]')[1]
:Trap 0 ⋄ ⎕JSON J,{1}'[[1]]',{1}J,{1}'?' ⋄ :Else ⋄ 30↑⎕EM ⋄ :EndTrap
⎕NUM W,{1}'x',{1}W,{1}'y'";
    let built = carrier_tests::build(program, carrier::Tier::Streamed);
    for threads in ["1", "3"] {
        let outcome = built.run_with(&[("CARRIER_THREADS", threads)], &[], b"");
        assert_eq!(
            outcome.stdout, "1 1 1 1 1\n[[],[]]\n[\" \"]\nDOMAIN ERROR: at line 60003, c\n",
            "{}",
            outcome.stderr
        );
        assert!(outcome.stderr.starts_with("DOMAIN ERROR: 'x' is not a number, in row 80001\n"), "{}", outcome.stderr);
    }
}
