//! What is written as CSV or JSON reads back the same, whatever it holds.

use carrier_tests::run;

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
