//! [`Editor`]: the client's side of the protocol, on a running `carrier lsp`.

use crate::{CARRIER, Folder};
use serde_json::{Value, json};
use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Only so that a server which hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Editor {
    pub folder: Folder,
    pub server: Child,
    messages: Receiver<Value>,
    /// Those that came before they were wanted.
    early: VecDeque<Value>,
    texts: HashMap<String, String>,
    versions: HashMap<String, i64>,
    count: i64,
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn next_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").and_then(|number| number.parse().ok());
    Some(serde_json::from_reader(Read::take(output, length.expect("a header"))).expect("a message is JSON"))
}

/// As `line:start-end`, from 0 and in UTF-16 units.
pub fn place(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// Each coloured word of a program, with its colour.
pub fn colours(program: &str) -> String {
    let mut editor = Editor::start();
    let legend =
        editor.request("initialize", json!({}))["result"]["capabilities"]["semanticTokensProvider"]["legend"].take();
    editor.write("p.apl", program);
    let lines: Vec<Vec<u16>> = program.lines().map(|line| line.encode_utf16().collect()).collect();
    let data: Vec<usize> =
        serde_json::from_value(editor.ask("semanticTokens/full", "p.apl", "")["data"].take()).expect("numbers");
    let (mut line, mut column, mut words) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let word = String::from_utf16_lossy(&lines[line][column..column + token[2]]);
        words.push(format!("{word} {}", text(&legend["tokenTypes"][token[3]])));
    }
    words.join(", ")
}

impl Editor {
    pub fn start() -> Self {
        let mut command = Command::new(CARRIER);
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("it starts");
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().expect("a pipe")), channel());
        std::thread::spawn(move || std::iter::from_fn(|| next_message(&mut output)).try_for_each(|it| sender.send(it)));
        let (early, texts, versions) = Default::default();
        Self { folder: Folder::with(""), server, messages, early, texts, versions, count: 0 }
    }

    pub fn initialized(params: Value) -> Self {
        let mut editor = Self::start();
        assert_eq!(editor.request("initialize", params)["result"]["serverInfo"]["name"], "carrier");
        editor.notify("initialized", json!({}));
        editor
    }

    /// With the program open as `p.apl`.
    pub fn with(program: &str) -> Self {
        let mut editor = Self::initialized(json!({"capabilities": {}}));
        editor.write("p.apl", program);
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        let folder = self.folder.0.path().canonicalize().expect("the folder exists");
        format!("file://{}/{}", folder.display(), name.replace(' ', "%20").replace('ü', "%C3%BC"))
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        let message = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.server.stdin.as_mut().expect("a pipe").write_all(&message).expect("the server reads");
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_bytes(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes());
    }

    /// Gives the request's id.
    pub fn send(&mut self, method: &str, params: Value) -> i64 {
        self.count += 1;
        let request = json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params});
        self.send_bytes(request.to_string().as_bytes());
        self.count
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.early.iter().position(&is_wanted) {
                return self.early.remove(at).expect("it is there");
            }
            self.early.push_back(self.messages.recv_timeout(PATIENCE).expect("the server answers"));
        }
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        self.response(id)
    }

    /// Opens or changes a file.
    pub fn write(&mut self, name: &str, text: &str) {
        self.count += 1;
        let mut document = json!({"uri": self.uri(name), "version": self.count});
        self.early.clear();
        self.versions.insert(name.to_string(), self.count);
        if self.texts.insert(name.to_string(), text.to_string()).is_some() {
            self.notify(
                "textDocument/didChange",
                json!({"textDocument": document, "contentChanges": [{"text": text}]}),
            );
        } else {
            (document["languageId"], document["text"]) = ("apl".into(), text.into());
            self.notify("textDocument/didOpen", json!({"textDocument": document}));
        }
    }

    /// The next that are published for a file, each as its place, its kind and its message. Those of
    /// an older version may have been on their way, and an editor passes over them.
    pub fn diagnostics(&mut self, name: &str) -> Vec<String> {
        let (uri, latest) = (self.uri(name), self.versions.get(name).copied());
        let is_current = |params: &Value| params["version"].as_i64().is_none_or(|own| Some(own) == latest);
        let published = self.wait_for(|message| message["params"]["uri"] == uri && is_current(&message["params"]));
        let describe = |it: &Value| {
            format!("{} {}: {}", place(&it["range"]), it["code"].as_str().unwrap_or("warning"), text(&it["message"]))
        };
        items(&published["params"]["diagnostics"]).map(describe).collect()
    }

    /// Parameters that suit any request about a file, at the `‸` in a piece of its text.
    pub fn params(&self, name: &str, piece: &str) -> Value {
        let (all, (before, after)) = (&self.texts[name], piece.split_once('‸').unwrap_or(("", "")));
        let before = &all[..all.find(&format!("{before}{after}")).expect("the piece is there") + before.len()];
        let column = before.rsplit('\n').next().unwrap_or_default().encode_utf16().count();
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": {"line": before.matches('\n').count(), "character": column},
            "range": {"start": {"line": 0, "character": 0}, "end": {"line": 1 << 30, "character": 0}},
            "options": {"tabSize": 2, "insertSpaces": true},
        })
    }

    pub fn ask(&mut self, method: &str, name: &str, piece: &str) -> Value {
        let mut response = self.request(&format!("textDocument/{method}"), self.params(name, piece));
        assert!(response["error"].is_null(), "{method}: {response} on {:.200}", self.texts[name]);
        response["result"].take()
    }

    pub fn hover(&mut self, piece: &str) -> String {
        text(&self.ask("hover", "p.apl", piece)["contents"]["value"]).to_string()
    }

    pub fn hints(&mut self, name: &str) -> Vec<String> {
        let describe =
            |it: &Value| format!("{}:{} {}", it["position"]["line"], it["position"]["character"], text(&it["label"]));
        items(&self.ask("inlayHint", name, "")).map(describe).collect()
    }
}
