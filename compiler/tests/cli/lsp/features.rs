//! What the server tells of a program.

use super::editor::{Editor, colours, items, place, text};
use serde_json::{Value, json};
use std::fs;

const NOTHING: [&str; 0] = [];

fn starts(found: &[String], expected: &[&str]) {
    let fits = found.len() == expected.len() && found.iter().zip(expected).all(|(it, start)| it.starts_with(start));
    assert!(fits, "{found:#?} are not {expected:#?}");
}

#[test]
fn errors_and_warnings_follow_the_text_at_the_right_columns() {
    let mut editor = Editor::with("T←'日本😀' ⋄ (1+2");
    assert_eq!(editor.diagnostics("p.apl"), ["0:11-12 SYNTAX ERROR: this has no closing )"]);
    editor.write("p.apl", "\u{feff}T←'😀😀' ⋄ M←T T\r\nT←'😀' ⋄ R←M⍪M\r\nR+T T");
    let found = editor.diagnostics("p.apl");
    starts(&found, &["1:11-14 warning: M⍪N pairs", "2:1-2 RANK ERROR: the carrier"]);
    assert!(found[1].contains("note: a value here comes from M⍪M, on line 2"));
    editor.write("p.apl", "M←'ab' 'cd'\nR←M⍪M ⍝ allow pairs");
    assert_eq!(editor.diagnostics("p.apl"), NOTHING);
}

#[test]
fn a_half_written_file_gets_its_own_errors_and_the_rest_of_its_ranks() {
    for (broken, expected) in [
        ("A←(1+\nB←A+1\nC←'open", &["1:2-3 SYNTAX", "3:2-7 SYNTAX"][..]),
        ("F←{⍵+\nB←F¨M", &["1:2-3 SYNTAX ERROR: this has no closing }"]),
        ("F←{\n  A←⍵+\n  ⍵×A\n}\nB←F M", &["2:5-6 SYNTAX"]),
        ("F←{\n  A←⍵+1\n  ⍵×A", &["1:2-3 SYNTAX"]),
        (":If 1>\n  A←1\n:Else\n  A←2\n:EndIf", &["1:5-6 SYNTAX"]),
        (":For I :In\n  A←I\n:EndFor", &["1:"]),
        (":While 1\n  A←1", &["1:0-6 SYNTAX"]),
        ("∇R←F X\nR←X\n\nB←F M", &["1:3-4 SYNTAX ERROR: the definition of F needs"]),
        ("∇R←F X\nR←X\n∇R←G X\nR←X\n∇", &["1:3-4 SYNTAX ERROR: the definition of F needs"]),
        ("∇R:1←F X\nR←X\n∇\nB←F¨M", &["1:"]),
        (":Include 'missing.apl'", &["1:0-22 FILE ERROR"]),
    ] {
        let mut editor = Editor::with(&format!("M←'ab' 'c'\n{broken}\nLAST←⍴M"));
        starts(&editor.diagnostics("p.apl"), expected);
        assert_eq!(editor.hover("‸LAST"), "rank 1, int", "{broken}");
    }
    let mut editor = Editor::with("∇R:0:0←TOTAL V:1:0;W\nW←V×2\nR←(W");
    starts(&editor.diagnostics("p.apl"), &["0:7-12 SYNTAX", "2:2-3 SYNTAX"]);
    assert!(editor.hover("‸W←").starts_with("rank 1"));
}

#[test]
fn an_included_file_is_seen_as_its_program_sees_it() {
    let (mut editor, library) = (Editor::with(""), "für alle.apl");
    editor.diagnostics("p.apl");
    fs::write(editor.folder.0.path().join(library), "\n⍝ Twice.\nTWICE←{⍵⍪⍵}\nB←'😀',(").expect("it is written");
    editor.write("p.apl", "M←'ab' 'c'\n:Include 'für alle.apl'\nR←TWICE M");
    starts(&editor.diagnostics(library), &["2:7-10 warning", "3:7-8 SYNTAX ERROR"]);
    assert_eq!(editor.diagnostics("p.apl"), NOTHING);
    assert!(editor.hover("‸TWICE").ends_with("⍝ Twice.\nTWICE←{⍵⍪⍵}"));
    let found = editor.ask("definition", "p.apl", "TW‸ICE");
    assert_eq!((text(&found["uri"]), &*place(&found["range"])), (&*editor.uri(library), "2:0-5"));
    assert_eq!(editor.ask("definition", "p.apl", "für‸")["uri"], editor.uri(library));

    // What the editor holds counts, and M has a value, as the main file gives it one.
    editor.write(library, "TWICE←{⍵,⍵}\nB←⍴M");
    assert_eq!(editor.diagnostics(library), NOTHING);
    assert_eq!(editor.hints(library)[0], "1:1 : rank 1");
    assert_eq!(editor.hover("‸R←"), "rank 2, text");
    editor.write("p.apl", "1");
    // The library's own survey may end late, and publish once more what the main file's had found.
    let found = std::iter::repeat_with(|| editor.diagnostics(library)).take(2).find(|found| !found.is_empty());
    starts(&found.unwrap_or_default(), &["1:3-4 VALUE ERROR"]);
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri(library)}}));
    assert_eq!(editor.diagnostics(library), NOTHING);
}

#[test]
fn hover_gives_ranks_types_and_the_split_of_an_application() {
    let mut editor = Editor::with(
        "⍝ Sorted.\n∇R:1:N←SORT V:1:N\nR←V[⍋V]\n∇\nW←'😀b' 'a' ⋄ N←`rho W\nSORT{1}W\nHALF←{⍵÷2}\n(HALF N),HALF+/N\nSORT¨W",
    );
    assert_eq!(editor.hover("‸N←`"), "rank 1, int");
    assert_eq!(editor.hover("‸⍵"), "rank 0|1, int");
    assert_eq!(editor.hover("HALF+/‸N"), "rank 1, int");
    assert!(editor.hover("SORT ‸V").starts_with("rank 1|2 (implicit 1)"));
    for (piece, parts, absent) in [
        (
            "`r‸ho",
            &["right   rank 2", "result  rank 1, int", "carrier 1 → 1; base 1 → 0; datum 0 → 0", "⍴B   length"][..],
            "reshape",
        ),
        ("‸SORT{1}", &["carrier 0 → 0; base 1 → 1; datum 1 → 1", "⍝ Sorted.\n∇R:1:N←SORT V:1:N"], "left"),
        ("‸SORT¨", &["result  rank 1", "⍝ Sorted."], "left"),
        ("SORT‸¨", &["result  rank 2", "carrier 1 → 1", "each"], "left"),
        ("‸÷", &["left    rank 0, int", "left    rank 1, int", "A÷B   divide"], "reciprocal"),
        ("+‸/", &["result  rank 0", "reduce"], "replicate"),
    ] {
        let hover = editor.hover(piece);
        assert!(parts.iter().all(|part| hover.contains(part)) && !hover.contains(absent), "{piece}: {hover}");
    }
    assert_eq!(editor.ask("hover", "p.apl", "Sor‸ted"), Value::Null);
}

#[test]
fn hints_give_each_rank_and_what_is_not_fused() {
    let program = "M←3 2⍴⍳5\n(A B)←M ⋄ S←+/M×2\nX←⌹2 2⍴S,A ⍝ 😀\n:For R :In M ⋄ :EndFor";
    let hints = Editor::with(program).hints("p.apl");
    let ranks: Vec<&String> = hints.iter().filter(|hint| hint.contains(" : ")).collect();
    assert_eq!(
        ranks,
        ["0:1 : rank 2", "1:2 : rank 1", "1:4 : rank 1", "1:11 : rank 1", "2:1 : rank 2", "3:6 : rank 1"]
    );
    let is_marked = |hint: &String| hint.starts_with("2:15 not fused: ") && hint.contains("⌹: it runs in a kernel");
    assert!(hints.iter().any(is_marked), "{hints:?}");
    assert_eq!(Editor::with("S←+/2×⍳9").hints("p.apl"), ["0:1 : rank 0"]);

    // An editor that can be told to ask again gets the ranks at once.
    let mut editor =
        Editor::initialized(json!({"capabilities": {"workspace": {"inlayHint": {"refreshSupport": true}}}}));
    editor.write("p.apl", program);
    if editor.hints("p.apl") != hints {
        editor.wait_for(|message| message["method"] == "workspace/inlayHint/refresh");
    }
    assert_eq!(editor.hints("p.apl"), hints);
}

#[test]
fn completion_knows_glyphs_system_names_keywords_and_names() {
    let mut editor = Editor::with("");
    let mut complete = |program: &str| {
        editor.write("p.apl", &program.replace('‸', ""));
        let edit =
            |item: &Value| format!("{} {}", place(&item["textEdit"]["range"]), text(&item["textEdit"]["newText"]));
        items(&editor.ask("completion", "p.apl", program)).map(edit).collect::<Vec<_>>()
    };
    assert_eq!(complete("'😀',`rh‸"), ["0:5-8 ⍴"]);
    assert_eq!(complete("`grade‸ V"), ["0:0-6 ⍋", "0:0-6 ⍒"]);
    assert_eq!(complete("⎕lin‸"), ["0:0-4 ⎕LINES"]);
    assert_eq!(complete("`LIN‸"), ["0:0-4 ⎕LINES"]);
    assert_eq!(complete("  :endw‸"), ["0:2-7 :EndWhile"]);
    assert!(complete(":For X :‸").contains(&"0:7-8 :In".to_string()));
    let names = "TOTAL←1\n∇R←TOP TALL;TEN\nR←T\n∇\nTWO←{TINY←⍵ ⋄ ⍵:T}\n(T";
    assert_eq!(
        complete(&names.replace("R←T\n", "R←T‸\n")),
        ["2:2-3 TOTAL", "2:2-3 TALL", "2:2-3 TEN", "2:2-3 TOP", "2:2-3 TWO"]
    );
    assert_eq!(
        complete(&names.replace(":T}", ":T‸}")),
        ["4:16-17 TOTAL", "4:16-17 TOP", "4:16-17 TWO", "4:16-17 TINY"]
    );
    assert_eq!((complete("'a `r‸"), complete("⍝ ⎕‸")), (vec![], vec![]));

    let all = [complete("`‸"), complete(":‸")].concat();
    let system =
        carrier_runtime::language::primitive::TABLE.iter().map(|row| row.glyph).filter(|it| it.starts_with('⎕'));
    let glyphs = carrier::syntax::spelling::names().map(|(glyph, _)| glyph.to_string());
    let keywords = carrier::syntax::KEYWORDS.split(' ').map(|word| format!(":{word}"));
    for word in glyphs.chain(system.map(String::from)).chain(keywords) {
        assert!(all.contains(&format!("0:0-1 {word}")), "{word}");
    }
}

const SCOPES: &str = "X←1 ⋄ (A B)←2 3
∇R←X ADD Y;Z
AGAIN:Z←X+Y+A ⋄ R←Z+SEEN
→(R<0)/AGAIN
∇
MEAN←+/÷≢
G←{X←⍵ ⋄ H←{X+⍵} ⋄ H B}
∇OUTER;SEEN
SEEN←MEAN X ADD 1
∇";

#[test]
fn a_name_leads_to_its_definition() {
    let mut editor = Editor::with(SCOPES);
    for (piece, expected) in [
        ("Z←‸X", "1:3-4"),
        ("Z←X‸+", "1:3-4"),
        ("Y+‸A", "0:7-8"),
        ("R←‸Z", "1:11-12"),
        ("/‸AGAIN", "2:0-5"),
        ("{‸X+⍵", "6:3-4"),
        ("‸H B", "6:9-10"),
        ("MEAN ‸X", "0:0-1"),
        ("‸ADD 1", "1:5-8"),
        ("Z+‸SEEN", "7:7-11"),
    ] {
        assert_eq!(place(&editor.ask("definition", "p.apl", piece)["range"]), expected, "{piece}");
    }
    assert_eq!(editor.ask("definition", "p.apl", "‸⍵"), Value::Null);
}

#[test]
fn symbols_nest_as_the_scopes_do() {
    fn outline(symbols: &Value) -> String {
        let describe = |it: &Value| match it["kind"].as_i64() {
            Some(12) => {
                let lines = ["start", "end"].map(|end| &it["range"][end]["line"]);
                format!("{}@{}-{}({})", text(&it["name"]), lines[0], lines[1], outline(&it["children"]))
            }
            _ => text(&it["name"]).to_string(),
        };
        items(symbols).map(describe).collect::<Vec<_>>().join(" ")
    }
    let nesting = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let mut editor = Editor::initialized(json!({"capabilities": nesting}));
    editor.write("p.apl", SCOPES);
    let symbols = editor.ask("documentSymbol", "p.apl", "");
    assert_eq!(outline(&symbols), "X A B ADD@1-4(R X Y Z AGAIN) MEAN@5-5() G@6-6(X H@6-6()) OUTER@7-9(SEEN)");
}

#[test]
fn symbols_are_a_list_for_an_editor_that_takes_no_tree() {
    let mut editor = Editor::with("A←1\nF←{G←{B←⍵ ⋄ B} ⋄ G ⍵}\nC←F A");
    let symbols = editor.ask("documentSymbol", "p.apl", "");
    let describe = |it: &Value| {
        assert!(it["location"]["uri"] == editor.uri("p.apl") && it["children"].is_null(), "{it}");
        format!("{}.{}@{}", text(&it["containerName"]), text(&it["name"]), it["location"]["range"]["start"]["line"])
    };
    assert_eq!(items(&symbols).map(describe).collect::<Vec<_>>(), [".A@0", ".F@1", "F.G@1", "G.B@1", ".C@2"]);
}

#[test]
fn colours_tell_functions_from_arrays() {
    let program = "F←+/ ⋄ V←'😀'\n$ ⍝ c\nG←{⍵:⎕IO}\n:If F `rho V ⋄ ⎕NUM 1";
    assert_eq!(
        colours(program),
        "F function, + function, / operator, V variable, '😀' string, ⍝ c comment, G function, ⍵ parameter, \
         ⎕IO variable, :If keyword, F function, `rho function, V variable, ⎕NUM function, 1 number"
    );
}

#[test]
fn formatting_respells_as_fmt_does() {
    let edits = |editor: &mut Editor| {
        let describe = |edit: &Value| format!("{} {}", place(&edit["range"]), text(&edit["newText"]));
        items(&editor.ask("formatting", "p.apl", "")).map(describe).collect::<Vec<_>>()
    };
    assert_eq!(edits(&mut Editor::with("A←1\r\nB`gets'😀`rho',(`iota")), ["1:0-21 B←'😀`rho',(⍳"]);
    let mut editor = Editor::initialized(json!({"initializationOptions": {"ascii": true}}));
    editor.write("p.apl", "⍳3");
    assert_eq!(edits(&mut editor), ["0:0-2 `iota3"]);
}
