//! What the server tells of records and modules.

use super::editor::{Editor, colours, items, place, text};
use serde_json::{Value, json};

const TABLE: &str = "T←⍉(city:'Oslo' 'Lima' ⋄ 'in stock':3 12)\n";
const MODULE: &str = "⍝ Twice.\nTWICE←{2×⍵}\nLIMIT←1 2\n_OWN←3\nHOME←(x:1 ⋄ y:2)\n";

fn complete(editor: &mut Editor, program: &str) -> Vec<String> {
    editor.write("p.apl", &program.replace('‸', ""));
    items(&editor.ask("completion", "p.apl", program)).map(|item| text(&item["textEdit"]["newText"]).into()).collect()
}

fn with_module(program: &str) -> Editor {
    let mut editor = Editor::with("");
    std::fs::write(editor.folder.0.path().join("lib.apl"), MODULE).expect("it is written");
    editor.write("p.apl", program);
    editor
}

#[test]
fn a_dot_completes_the_fields_of_the_record_before_it() {
    let mut editor = Editor::with("");
    for line in [
        "T.‸",
        "X←1+(+/T.‸",
        "T[1].‸",
        "(⌽T).‸",
        "+/T.‸×2",
        "{≢⍵.‸}¨T",
        "F←{\n  N←⍵.‸\n  N\n}\nF T",
        "(\n  a:T.‸\n  b:1\n)",
    ] {
        assert_eq!(complete(&mut editor, &format!("{TABLE}{line}")), ["city", "'in stock'"], "{line}");
    }
    for line in ["T.ci‸", "{⍵.c‸}¨T", "T.‸city"] {
        assert_eq!(complete(&mut editor, &format!("{TABLE}{line}"))[0], "city", "{line}");
    }
    assert_eq!(complete(&mut editor, &format!("{TABLE}T.big←0 1\nT.b‸")), ["big"]);
    assert_eq!(complete(&mut editor, &format!("{TABLE}T←(other:1)\nT.‸")), ["other"]);
    for line in ["V←1 2\nV.‸", "1.‸", "1 2+.‸", "'T.‸", "ci‸"] {
        assert_eq!(complete(&mut editor, &format!("{TABLE}{line}")), [""; 0], "{line}");
    }
    assert_eq!(complete(&mut editor, "PLUS←+ ⋄ TIMES←×\n1 PLUS.TI‸"), ["TIMES"]);
}

#[test]
fn a_module_has_its_public_names_after_a_dot_and_nowhere_else() {
    let mut editor = with_module("");
    let mut after =
        |line: &str| complete(&mut editor, &format!(":Import 'lib.apl' :As M\n:Import 'std' :As S\n{line}"));
    assert_eq!(after("M.‸"), ["TWICE", "LIMIT", "HOME"]);
    assert_eq!(after("1+S.ME‸"), ["MEAN", "MEDIAN"]);
    assert_eq!(after("M.HOME.‸"), ["x", "y"]);
    assert_eq!(after("1+‸"), ["M", "S"]);
}

#[test]
fn hover_shows_a_records_fields_and_a_field() {
    let mut editor = Editor::with(&format!("{TABLE}T.big←0 1\nR←T[1]\nR.city\n+/T.'in stock'\nQ←(n?:,2.5)"));
    let fields = "\n  .city      rank 2, text\n  .in stock  rank 1, int";
    assert_eq!(editor.hover("‸T←"), format!("rank 1, records of city, in stock{fields}"));
    assert_eq!(
        editor.hover("‸T.big"),
        format!("rank 1, records of city, in stock, big{fields}\n  .big       rank 1, bool")
    );
    for (piece, expected) in [
        ("R.ci‸ty", "field city: rank 1, text"),
        ("R‸.city", "field city: rank 1, text"),
        ("T.'in‸", "field in stock: rank 1, int"),
        ("T.‸big", "field big: rank 1, bool"),
        ("(‸city", "field city: rank 2, text"),
        ("n‸?:", "field n: rank 1, float, may be missing"),
    ] {
        assert_eq!(editor.hover(piece), expected, "{piece}");
    }
    assert!(editor.hover("‸⍉").contains("result  rank 1, records of city, in stock"));
    let ranks: Vec<String> = editor.hints("p.apl").into_iter().filter(|hint| hint.contains(" : ")).collect();
    assert_eq!(ranks, ["0:1 : rank 1", "1:1 : rank 1", "2:1 : rank 0", "5:1 : rank 0"]);

    editor.write("p.apl", "F←{⍵.a}\nF (a:2 ⋄ b:3)\nF (a:'xy')");
    let hover = editor.hover("‸⍵");
    assert!(hover.contains("records of a, b\n") && hover.contains("records of a\n  .a  rank 1, text"), "{hover}");
}

#[test]
fn a_modules_name_leads_to_its_file() {
    let mut editor =
        with_module(":Import 'lib.apl' :As M\n:Import 'std' :As S\nLIMIT←M.TWICE M.LIMIT\nS.MEAN M.HOME.x");
    for (piece, file, expected) in [
        ("M.TW‸ICE", "lib.apl", "1:0-5"),
        ("M.‸LIMIT", "lib.apl", "2:0-5"),
        ("‸M.LIMIT", "p.apl", "0:22-23"),
        ("li‸b", "lib.apl", "0:0-0"),
    ] {
        let found = editor.ask("definition", "p.apl", piece);
        assert_eq!((text(&found["uri"]), &*place(&found["range"])), (&*editor.uri(file), expected), "{piece}");
    }
    assert_eq!(editor.ask("definition", "p.apl", "S.‸MEAN"), Value::Null);
    assert!(editor.hover("M.‸TWICE").ends_with("⍝ Twice.\nTWICE←{2×⍵}"));
    assert!(editor.hover("S.‸MEAN").contains("the mean of each row"));
    assert_eq!(editor.hover("M.‸LIMIT"), "rank 1, int");

    // What the editor holds of a module counts, and its names have their ranks.
    editor.write("lib.apl", &MODULE.replace("1 2", "'ab' 'c'").replace("2×⍵", "⍵"));
    assert_eq!(editor.hover("M.‸LIMIT"), "rank 2, text");
    assert_eq!(editor.ask("hover", "lib.apl", "‸LIMIT")["contents"]["value"], "rank 2, text");
}

#[test]
fn a_field_is_no_variable_and_no_label() {
    let program = ":Import 'std' :As S\nF←+\nR←(\n  a:1 ⍝ c\n  F?:,2\n)\nR.c←S.MEAN R.F\nL:R.a F.F 1";
    assert_eq!(
        colours(program),
        ":Import keyword, 'std' string, :As keyword, S namespace, F function, + function, R variable, \
         a property, 1 number, ⍝ c comment, F property, , function, 2 number, \
         R variable, c property, S namespace, MEAN function, R variable, F property, \
         L enumMember, R variable, a property, F function, . operator, F function, 1 number"
    );
    let symbols = Editor::with(program).ask("documentSymbol", "p.apl", "");
    assert_eq!(items(&symbols).map(|it| text(&it["name"])).collect::<Vec<_>>(), ["S", "F", "R", "L"]);
}

#[test]
fn an_error_in_a_record_of_several_lines_is_reported_once() {
    for (broken, line) in [
        ("R←(a:1+\n  b:2\n  c:3)", 0),
        ("R←(a:1\n  b:2+\n  c:3)", 1),
        ("R←(a:1\n  b:2\n  c:3+)", 2),
        ("R←(\n  b:'open\n)", 1),
        ("R←(\n  b:2+\n)", 1),
        ("R←(a:1\n  b:NONE.x\n)", 1),
        ("R←(a:1\n  b:2", 0),
        ("R←{(a:⍵\n  b:2+)}1", 1),
    ] {
        let mut editor = Editor::with(&format!("{broken}\nR.b\nLAST←1 2"));
        let found = editor.diagnostics("p.apl");
        assert!(found.len() == 1 && found[0].starts_with(&format!("{line}:")), "{broken}: {found:?}");
        assert_eq!(editor.hover("‸LAST"), "rank 1, int", "{broken}");
    }
}

#[test]
fn formatting_keeps_the_layout_of_records_and_imports() {
    let program = ":Import 'std' :As S\nR←(\n  a:¯1 ⍝ one\n  'b ⍴'?:⍬ ⋄ c:⍳2\n)\nR.a←{⍵.a}R ⋄ ⎕TOJSON R ⋄ S.MEAN R.c\n";
    let mut editor = Editor::with(program);
    assert_eq!(editor.ask("formatting", "p.apl", ""), json!([]));
    let path = editor.folder.0.path().join("f.apl");
    std::fs::write(&path, program).expect("it is written");
    let script =
        "carrier fmt --ascii f.apl && carrier fmt --ascii --check f.apl && carrier run f.apl && carrier fmt f.apl";
    editor.folder.prints(script, "{\"a\":-1,\"b ⍴\":null,\"c\":[1,2]}\n1.5\n");
    assert_eq!(std::fs::read_to_string(path).expect("it is there"), program);
}
