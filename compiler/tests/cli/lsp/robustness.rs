//! The server's life, and that nothing ends it early.

use super::editor::{Editor, items, text};
use crate::REPOSITORY;
use serde_json::json;

const METHODS: [&str; 7] =
    ["hover", "inlayHint", "completion", "definition", "documentSymbol", "semanticTokens/full", "formatting"];

/// Asks everything, and has the compiler's view of the text.
fn ask_all(editor: &mut Editor, program: &str) {
    editor.write("p.apl", program);
    let found = editor.diagnostics("p.apl");
    assert!(!found.iter().any(|it| it.contains("has not been checked")), "{found:?} on {program:.300}");
    let middle = program.floor_char_boundary(program.len() / 2);
    for method in METHODS {
        editor.ask(method, "p.apl", &format!("{}‸", &program[..middle]));
    }
}

#[test]
fn the_server_keeps_to_the_protocols_life_cycle() {
    let mut editor = Editor::start();
    assert_eq!(editor.request("shutdown", json!(null))["error"]["code"], -32002);
    assert!(editor.request("initialize", json!({}))["result"]["capabilities"]["hoverProvider"] == true);
    assert_eq!(editor.request("textDocument/rename", json!({}))["error"]["code"], -32601);
    editor.write("p.apl", "1");
    let no_position = json!({"textDocument": {"uri": editor.uri("p.apl")}});
    assert_eq!(editor.request("textDocument/hover", no_position)["error"]["code"], -32602);
    let mut params = editor.params("p.apl", "");
    params["position"] = json!({"line": 99, "character": 99});
    assert!(editor.request("textDocument/completion", params.clone())["error"].is_null());
    params["textDocument"]["uri"] = "untitled:none".into();
    assert_eq!(editor.request("textDocument/hover", params).get("result"), Some(&json!(null)));
    assert!(editor.request("shutdown", json!(null))["error"].is_null());
    editor.notify("exit", json!(null));
    assert_eq!(editor.server.wait().expect("it ends").code(), Some(0));

    let mut editor = Editor::with("1");
    assert_eq!(editor.server.wait().expect("it ends with its input").code(), Some(1));
}

#[test]
fn a_message_that_is_not_unicode_or_not_json_ends_nothing() {
    let mut editor = Editor::with("");
    editor.send_bytes(b"{ no JSON");
    let start = br#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:1","languageId":"apl","#;
    editor.send_bytes(&[&start[..], b"\"version\":1,\"text\":\"'\xff", br#"\ud800\\ud800\ud83d\ude00')"}}}"#].concat());
    let published = editor.wait_for(|message| message["params"]["uri"] == "untitled:1");
    let found: Vec<_> = items(&published["params"]["diagnostics"]).collect();
    assert_eq!(
        (text(&found[0]["message"]), &found[0]["range"]["start"]["character"]),
        ("this ) closes nothing", &json!(12))
    );
}

#[test]
fn every_start_of_a_sample_is_answered() {
    let mut editor = Editor::with("");
    editor.diagnostics("p.apl");
    for name in ["rationals", "sales"] {
        let sample = std::fs::read_to_string(format!("{REPOSITORY}/samples/{name}.apl")).expect("a sample");
        for (at, _) in sample.char_indices().step_by(23) {
            ask_all(&mut editor, &sample[..at]);
            ask_all(&mut editor, &sample[at..]);
        }
    }
}

#[test]
fn odd_texts_are_answered() {
    let mut editor = Editor::with("");
    editor.diagnostics("p.apl");
    editor.folder.prints("mkfifo pipe", "");
    for program in ["", "\n", "∇", "∇∇\n∇ ∇", "∇F\n∇F\n∇F", "}{", ":", "`", "'", "\0\r\u{feff}", "F←F ⋄ G←G¨ ⋄ G 1"]
    {
        ask_all(&mut editor, program);
    }
    for program in [":Include 'p.apl'", ":Include 'pipe'", ":Include '.'", ":Include ''"] {
        ask_all(&mut editor, program);
    }
    for piece in ["(", "{⍵", "A←{⍵ ⋄ ", "$", "∇F\n", ":If 1\n", "1+\n", "A ", "}\n"] {
        ask_all(&mut editor, &piece.repeat(1500));
    }
}

#[test]
fn a_long_analysis_holds_nothing_up() {
    let mut editor = Editor::with(&"V←⍳9 ⋄ V←(+/V×V)+⌽V\n".repeat(20_000));
    let [cancelled, outdated] = [0; 2].map(|_| editor.send("textDocument/inlayHint", editor.params("p.apl", "")));
    editor.notify("$/cancelRequest", json!({"id": cancelled}));
    editor.write("p.apl", "X←1 2");
    assert_eq!(editor.response(cancelled)["error"]["code"], -32800);
    assert_eq!(editor.response(outdated)["error"]["code"], -32801);
    assert_eq!(editor.hover("‸X"), "rank 1, int");
}

#[test]
fn every_start_of_a_program_with_records_is_answered() {
    let program = ":Import 'std' :As S\nT←{(\n  k:2|⍵ ⋄ 'n ü'?:,⍵\n)}¨⍳4\nT[1].k+←1\n\
        G←T.k{(k:⍺ ⋄ m:S.MEAN ⍵.k)}⌸T\n(A B)←⍉G\n:For R :In ∪G ⋄ R.m ⋄ :EndFor\n(T S.JOIN T).left";
    let mut editor = Editor::with("");
    for end in program.char_indices().map(|(at, c)| at + c.len_utf8()) {
        ask_all(&mut editor, &program[..end]);
        editor.ask("completion", "p.apl", &format!("{}‸", &program[..end]));
    }
    assert_eq!(editor.hover("‸m:"), "field m: rank 0, float");
}
