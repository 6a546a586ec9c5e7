//! How the server names files, and hears of their changes.

use super::editor::{Editor, items};
use serde_json::{Value, json};

#[test]
fn a_uri_comes_back_as_the_editor_has_spelled_it() {
    let mut editor = Editor::with("");
    editor.folder.prints("mkdir '[a|b]^'; echo 'F←{⍵}' > '[a|b]^/lib.apl'", "");
    let name = "[a|b]^/[id].apl";
    editor.write(name, ":Include 'lib.apl'\nX←F 1 2\nX+(");
    assert_eq!(editor.diagnostics(name), ["2:2-3 SYNTAX ERROR: this has no closing )"]);
    assert_eq!(editor.ask("hover", name, "‸X←")["contents"]["value"], "rank 1, int");
    assert_eq!(editor.ask("definition", name, "‸X+")["uri"], editor.uri(name));
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri(name)}}));
    assert!(editor.diagnostics(name).is_empty());
}

#[test]
fn no_error_stays_behind_in_a_linked_folder() {
    let mut editor = Editor::with("");
    editor.folder.prints("mkdir real; ln -s real link; echo '(' > real/lib.apl", "");
    editor.write("link/main.apl", ":Include 'lib.apl'");
    assert_eq!(editor.diagnostics("link/lib.apl").len(), 1);
    assert_eq!(editor.ask("definition", "link/main.apl", "li‸b")["uri"], editor.uri("link/lib.apl"));

    // The error moves to the spelling under which the file is opened, and is mended there.
    editor.write("real/lib.apl", "(");
    assert_eq!([editor.diagnostics("link/lib.apl").len(), editor.diagnostics("real/lib.apl").len()], [0, 1]);
    editor.hints("link/main.apl");
    editor.write("real/lib.apl", "1");
    assert!(editor.diagnostics("real/lib.apl").is_empty());
}

#[test]
fn the_server_asks_to_hear_of_changed_files() {
    fn asked(editor: &mut Editor) -> Vec<Value> {
        let request = editor.wait_for(|message| message["method"] == "client/registerCapability");
        let registration = &request["params"]["registrations"][0];
        assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
        items(&registration["registerOptions"]["watchers"]).map(|watcher| watcher["globPattern"].clone()).collect()
    }
    for takes_folders in [false, true] {
        let watching = json!({"dynamicRegistration": true, "relativePatternSupport": takes_folders});
        let mut editor =
            Editor::initialized(json!({"capabilities": {"workspace": {"didChangeWatchedFiles": watching}}}));
        assert_eq!(asked(&mut editor), ["**/*.apl"]);
        editor.folder.prints("echo 'A←1' > lib.txt", "");
        editor.write("p.apl", ":Include 'lib.txt'\nA");
        assert!(editor.diagnostics("p.apl").is_empty());
        let in_folder = json!({"baseUri": editor.uri("").trim_end_matches('/'), "pattern": "lib.txt"});
        assert_eq!(asked(&mut editor), [if takes_folders { in_folder } else { "**/lib.txt".into() }]);

        editor.folder.prints("echo 'B←1' > lib.txt", "");
        editor
            .notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": editor.uri("lib.txt"), "type": 2}]}));
        assert_eq!(editor.diagnostics("p.apl"), ["1:0-1 VALUE ERROR: A has no value"]);
    }
}
