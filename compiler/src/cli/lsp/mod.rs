//! `carrier lsp`: a language server on standard input and output. The entry point is [`serve`].
//!
//! One thread answers. It never runs the compiler, and never waits for it: a request that needs a
//! survey which has not come is put aside, and the next is read.
//!
//! - `transport` reads messages, and `text` counts columns as the protocol does.
//! - `outline` is what the words of any text tell.
//! - `survey` is what the compiler tells, after `repair`, in the words of `facts`.
//! - `documents` keeps the open files and their surveys, and `watching` asks to hear of the others.
//! - `answers` and `completion` make the replies, and `members` tells them what a dot selects.

mod answers;
mod completion;
mod documents;
mod facts;
mod fields;
mod members;
mod outline;
mod repair;
pub mod survey;
mod text;
mod transport;
mod watching;

pub use repair::{Drafts, MAX_REPAIRS};

use crate::{Result, Stop};
use carrier_runtime::process::console::complain;
use documents::{Documents, Progress, Publication, View};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notices, Notification as _};
use lsp_types::request::{self as requests, Request as _};
use lsp_types::{
    CompletionOptions, MarkupKind, OneOf, SemanticTokens, SemanticTokensFullOptions, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde::Deserialize;
use serde_json::{Value, json};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use text::Uri;
use watching::Watching;

enum Event {
    Message(Message),
    /// A part of the survey with this ticket, or its end.
    Surveyed(u64, Option<survey::Part>),
    InputEnded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

/// What the editor has said of itself.
#[derive(Default)]
struct Client {
    reads_markdown: bool,
    nests_symbols: bool,
    /// Present if it watches files on request.
    watching: Option<Watching>,
    /// Before it says so, it may be sent no request.
    is_initialized: bool,
    refreshes_hints: bool,
    spells_in_ascii: bool,
}

struct Server {
    phase: Phase,
    client: Client,
    documents: Documents,
    /// The requests that wait for a survey, with the file of each.
    waiting: Vec<(Uri, Request)>,
    /// The files whose hints were given before it was known what fuses.
    half_hinted: Vec<Uri>,
    requests_sent: i32,
}

type Answer = std::result::Result<Value, (ErrorCode, String)>;

pub fn serve() -> Result<()> {
    let (sender, events) = mpsc::channel();
    let mut server = Server {
        phase: Phase::New,
        client: Client::default(),
        documents: Documents::new(sender.clone()),
        waiting: Vec::new(),
        half_hinted: Vec::new(),
        requests_sent: 0,
    };
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = transport::read(&mut input) {
            match message {
                Ok(message) => _ = sender.send(Event::Message(message)),
                Err(error) => {
                    complain(&format!("warning: passed over a message that is not the protocol's: {error}\n"))
                }
            }
        }
        let _ = sender.send(Event::InputEnded);
    });
    // Edits that have queued up get one survey.
    while let Ok(first) = events.recv() {
        for event in [first].into_iter().chain(events.try_iter()) {
            match event {
                Event::Message(Message::Notification(notice)) if notice.method != notices::Exit::METHOD => {
                    server.notice(notice);
                }
                Event::Message(Message::Request(request)) => server.request(request),
                Event::Message(Message::Response(_)) => {}
                Event::Surveyed(ticket, part) => server.documents.receive(ticket, part),
                _ if server.phase == Phase::ShutDown => return Ok(()),
                _ => return Err(Stop::Status(1)),
            }
        }
        server.catch_up();
    }
    Ok(())
}

/// If the editor has gone, the input ends too.
fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::BufWriter::new(io::stdout().lock()));
}

fn reply(id: RequestId, answer: Answer) {
    send(match answer {
        Ok(value) => Response { id, response_result: Ok(value) },
        Err((code, message)) => Response::new_err(id, code as i32, message),
    });
}

fn publish(diagnostics: Publication) {
    send(Notification::new(notices::PublishDiagnostics::METHOD.to_string(), diagnostics));
}

/// One of a request's parameters.
fn given<'a, T: Deserialize<'a>>(params: &'a Value, name: &str) -> std::result::Result<T, (ErrorCode, String)> {
    T::deserialize(&params[name]).map_err(|error| (ErrorCode::InvalidParams, format!("{name}: {error}")))
}

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    let colours = SemanticTokensOptions {
        legend: answers::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(completion::TRIGGERS.map(String::from).to_vec()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(colours.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

impl Server {
    /// Only what matters here is read, so that no editor is refused for the rest.
    fn initialize(&mut self, params: &Value) -> Value {
        let formats = params["capabilities"]["textDocument"]["hover"]["contentFormat"].as_array();
        self.phase = Phase::Running;
        self.client = Client {
            reads_markdown: formats.is_some_and(|formats| formats.iter().any(|format| format == "markdown")),
            nests_symbols: params["capabilities"]["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
            watching: Watching::new(&params["capabilities"]["workspace"]["didChangeWatchedFiles"]),
            is_initialized: false,
            refreshes_hints: params["capabilities"]["workspace"]["inlayHint"]["refreshSupport"] == true,
            spells_in_ascii: params["initializationOptions"]["ascii"] == true,
        };
        let info = ServerInfo { name: "carrier".to_string(), version: Some(env!("CARGO_PKG_VERSION").to_string()) };
        json!({ "capabilities": capabilities(), "serverInfo": info })
    }

    fn request(&mut self, request: Request) {
        let refuse = |code, why: &str| Err((code, why.to_string()));
        let answer = match (self.phase, request.method.as_str()) {
            (Phase::New, requests::Initialize::METHOD) => Ok(self.initialize(&request.params)),
            (Phase::New, _) => refuse(ErrorCode::ServerNotInitialized, "the first request is `initialize`"),
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has been shut down"),
            (_, requests::Initialize::METHOD) => refuse(ErrorCode::InvalidRequest, "the server is running already"),
            (_, requests::Shutdown::METHOD) => {
                self.drop_waiting(|_, _| true, ErrorCode::RequestCanceled);
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, method) => match (self.needs(method), request.params["textDocument"]["uri"].as_str().map(Uri::from)) {
                (None, _) => refuse(ErrorCode::MethodNotFound, &format!("there is no method {method}")),
                (Some(_), Some(uri)) => return self.attend(uri, request),
                _ => refuse(ErrorCode::InvalidParams, "the request names no document"),
            },
        };
        reply(request.id, answer);
    }

    /// How far a survey must have come for a request to be answered.
    fn needs(&self, method: &str) -> Option<Progress> {
        Some(match method {
            requests::Completion::METHOD | requests::Formatting::METHOD => Progress::Stale,
            requests::InlayHintRequest::METHOD if !self.client.refreshes_hints => Progress::Finished,
            requests::InlayHintRequest::METHOD
            | requests::HoverRequest::METHOD
            | requests::GotoDefinition::METHOD
            | requests::DocumentSymbolRequest::METHOD
            | requests::SemanticTokensFullRequest::METHOD => Progress::Inferred,
            _ => return None,
        })
    }

    /// Answers a request about a file, or puts it aside.
    fn attend(&mut self, uri: Uri, request: Request) {
        let Some(view) = self.documents.view(&uri) else { return reply(request.id, Ok(Value::Null)) };
        // What follows a dot depends on the value before it, which only this version's survey knows.
        let follows_a_dot = request.method == requests::Completion::METHOD
            && given(&request.params, "position").is_ok_and(|position| view.dot_before(position).is_some());
        if Some(view.progress) < self.needs(&request.method).max(follows_a_dot.then_some(Progress::Inferred)) {
            return self.waiting.push((uri, request));
        }
        if request.method == requests::InlayHintRequest::METHOD && view.progress < Progress::Finished {
            self.half_hinted.push(uri);
        }
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(view, &request)));
        reply(request.id, answer.unwrap_or_else(|_| Err((ErrorCode::InternalError, "a bug in Carrier".to_string()))));
    }

    fn answer(&self, view: View, Request { method, params, .. }: &Request) -> Answer {
        Ok(match method.as_str() {
            requests::HoverRequest::METHOD => {
                let format = if self.client.reads_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
                json!(view.hover(given(params, "position")?, format))
            }
            requests::InlayHintRequest::METHOD => json!(view.hints(given(params, "range")?)),
            requests::Completion::METHOD => json!(view.complete(given(params, "position")?)),
            requests::GotoDefinition::METHOD => json!(view.definition(given(params, "position")?, &self.documents)),
            requests::DocumentSymbolRequest::METHOD if self.client.nests_symbols => json!(view.symbols()),
            requests::DocumentSymbolRequest::METHOD => view.flat_symbols().into(),
            requests::SemanticTokensFullRequest::METHOD => {
                json!(SemanticTokens { result_id: None, data: view.colours() })
            }
            _ => json!(view.format(self.client.spells_in_ascii)),
        })
    }

    fn drop_waiting(&mut self, is_dropped: impl Fn(&Uri, &Request) -> bool, code: ErrorCode) {
        for (_, request) in self.waiting.extract_if(.., |(uri, request)| is_dropped(uri, request)) {
            reply(request.id, Err((code, "the request no longer applies".to_string())));
        }
    }

    fn notice(&mut self, Notification { method, params }: Notification) {
        if self.phase != Phase::Running {
            return;
        }
        let document = &params["textDocument"];
        let (uri, version) = (document["uri"].as_str().map(Uri::from), given(document, "version").unwrap_or(0));
        match (method.as_str(), uri) {
            (notices::Initialized::METHOD, _) => self.client.is_initialized = true,
            (notices::DidOpenTextDocument::METHOD, Some(uri)) => {
                self.documents.set(uri, version, document["text"].as_str().unwrap_or_default());
            }
            (notices::DidChangeTextDocument::METHOD, Some(uri)) => {
                self.drop_waiting(|waiting, _| *waiting == uri, ErrorCode::ContentModified);
                if let Some(whole) = params["contentChanges"].as_array().and_then(|all| all.last()?["text"].as_str()) {
                    self.documents.set(uri, version, whole);
                }
            }
            (notices::DidCloseTextDocument::METHOD, Some(uri)) => {
                self.documents.close(&uri).into_iter().for_each(publish)
            }
            (notices::Cancel::METHOD, _) => {
                let id: Option<RequestId> = given(&params, "id").ok();
                self.drop_waiting(|_, request| Some(&request.id) == id.as_ref(), ErrorCode::RequestCanceled);
            }
            (notices::DidSaveTextDocument::METHOD | notices::DidChangeWatchedFiles::METHOD, _) => {
                self.documents.refresh()
            }
            _ => {}
        }
    }

    /// Sends a request, whose answer is of no use.
    fn ask(&mut self, method: &str, params: Value) {
        self.requests_sent += 1;
        send(Request::new(self.requests_sent.into(), method.to_string(), params));
    }

    fn watch_files(&mut self) {
        let may_ask = self.client.is_initialized && self.phase == Phase::Running;
        let Some(watching) = self.client.watching.as_mut().filter(|_| may_ask) else { return };
        let watchers = watching.more(self.documents.included());
        if !watchers.is_empty() {
            let (id, method) = (format!("files-{}", self.requests_sent), notices::DidChangeWatchedFiles::METHOD);
            let registration = json!({"id": id, "method": method, "registerOptions": {"watchers": watchers}});
            self.ask(requests::RegisterCapability::METHOD, json!({"registrations": [registration]}));
        }
    }

    /// Does all that the last events have made due.
    fn catch_up(&mut self) {
        self.documents.start_surveys();
        self.watch_files();
        self.documents.diagnostics().into_iter().for_each(publish);
        for (uri, request) in std::mem::take(&mut self.waiting) {
            self.attend(uri, request);
        }
        let is_finished =
            |uri: &mut Uri| self.documents.view(uri).is_none_or(|view| view.progress == Progress::Finished);
        if self.half_hinted.extract_if(.., is_finished).count() > 0 {
            self.ask(requests::InlayHintRefreshRequest::METHOD, Value::Null);
        }
    }
}
