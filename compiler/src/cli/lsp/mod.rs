//! `carrier lsp`: a language server on standard input and output. The entry point is [`serve`].
//!
//! One thread answers. It never runs the compiler, and never waits for it: a request that needs a
//! survey which has not come is put aside, and the next is read.
//!
//! - `transport` reads messages, and `text` counts columns as the protocol does.
//! - `outline` is what the words of any text tell.
//! - `survey` is what the compiler tells, after `repair`, in the words of `facts`.
//! - `documents` keeps the open files and their surveys.
//! - `answers` and `completion` make the replies.

mod answers;
mod completion;
mod documents;
mod facts;
mod outline;
mod repair;
pub mod survey;
mod text;
mod transport;

use crate::{Result, Stop};
use carrier_runtime::process::console::complain;
use documents::{Documents, Progress, View};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notices, Notification as _};
use lsp_types::request::{self as requests, Request as _};
use lsp_types::{
    CompletionOptions, CompletionResponse, DocumentSymbolResponse, GotoDefinitionResponse, MarkupKind, OneOf,
    SemanticTokens, SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions, Uri,
};
use serde_json::Value;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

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

fn publish(diagnostics: lsp_types::PublishDiagnosticsParams) {
    send(Notification::new(notices::PublishDiagnostics::METHOD.to_string(), diagnostics));
}

/// Gives a request's parameters to what answers it.
fn handle<R: requests::Request>(params: &Value, answer: impl FnOnce(R::Params) -> R::Result) -> Answer {
    let params =
        serde::Deserialize::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    serde_json::to_value(answer(params)).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}

fn read<N: notices::Notification>(notice: &Notification) -> Option<N::Params> {
    (notice.method == N::METHOD).then(|| serde::Deserialize::deserialize(&notice.params).ok())?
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
            refreshes_hints: params["capabilities"]["workspace"]["inlayHint"]["refreshSupport"] == true,
            spells_in_ascii: params["initializationOptions"]["ascii"] == true,
        };
        let info = ServerInfo { name: "carrier".to_string(), version: Some(env!("CARGO_PKG_VERSION").to_string()) };
        serde_json::json!({ "capabilities": capabilities(), "serverInfo": info })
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
            (_, method) => match (self.needs(method), request.params["textDocument"]["uri"].as_str().map(str::parse)) {
                (None, _) => refuse(ErrorCode::MethodNotFound, &format!("there is no method {method}")),
                (Some(_), Some(Ok(uri))) => return self.attend(uri, request),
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
        if Some(view.progress) < self.needs(&request.method) {
            return self.waiting.push((uri, request));
        }
        if request.method == requests::InlayHintRequest::METHOD && view.progress < Progress::Finished {
            self.half_hinted.push(uri);
        }
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(view, &request)));
        reply(request.id, answer.unwrap_or_else(|_| Err((ErrorCode::InternalError, "a bug in Carrier".to_string()))));
    }

    fn answer(&self, view: View, Request { method, params, .. }: &Request) -> Answer {
        match method.as_str() {
            requests::HoverRequest::METHOD => handle::<requests::HoverRequest>(params, |params| {
                let format = if self.client.reads_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
                view.hover(params.text_document_position_params.position, format)
            }),
            requests::InlayHintRequest::METHOD => {
                handle::<requests::InlayHintRequest>(params, |params| Some(view.hints(params.range)))
            }
            requests::Completion::METHOD => handle::<requests::Completion>(params, |params| {
                Some(CompletionResponse::Array(view.complete(params.text_document_position.position)))
            }),
            requests::GotoDefinition::METHOD => handle::<requests::GotoDefinition>(params, |params| {
                let position = params.text_document_position_params.position;
                view.definition(position, &self.documents).map(GotoDefinitionResponse::Scalar)
            }),
            requests::DocumentSymbolRequest::METHOD => handle::<requests::DocumentSymbolRequest>(params, |_| {
                Some(DocumentSymbolResponse::Nested(view.symbols()))
            }),
            requests::SemanticTokensFullRequest::METHOD => {
                handle::<requests::SemanticTokensFullRequest>(params, |_| {
                    Some(SemanticTokens { result_id: None, data: view.colours() }.into())
                })
            }
            _ => handle::<requests::Formatting>(params, |_| Some(view.format(self.client.spells_in_ascii))),
        }
    }

    fn drop_waiting(&mut self, is_dropped: impl Fn(&Uri, &Request) -> bool, code: ErrorCode) {
        for (_, request) in self.waiting.extract_if(.., |(uri, request)| is_dropped(uri, request)) {
            reply(request.id, Err((code, "the request no longer applies".to_string())));
        }
    }

    fn notice(&mut self, notice: Notification) {
        if self.phase != Phase::Running {
            return;
        }
        if let Some(opened) = read::<notices::DidOpenTextDocument>(&notice).map(|params| params.text_document) {
            self.documents.set(opened.uri, opened.version, &opened.text);
        } else if let Some(changed) = read::<notices::DidChangeTextDocument>(&notice) {
            let (document, whole) = (changed.text_document, changed.content_changes.last());
            self.drop_waiting(|uri, _| *uri == document.uri, ErrorCode::ContentModified);
            whole.into_iter().for_each(|whole| self.documents.set(document.uri.clone(), document.version, &whole.text));
        } else if let Some(closed) = read::<notices::DidCloseTextDocument>(&notice) {
            self.documents.close(&closed.text_document.uri).into_iter().for_each(publish);
        } else if notice.method == notices::Cancel::METHOD {
            let id: Option<RequestId> = serde_json::from_value(notice.params["id"].clone()).ok();
            self.drop_waiting(|_, request| Some(&request.id) == id.as_ref(), ErrorCode::RequestCanceled);
        } else if [notices::DidSaveTextDocument::METHOD, notices::DidChangeWatchedFiles::METHOD]
            .contains(&&*notice.method)
        {
            self.documents.refresh();
        }
    }

    /// Does all that the last events have made due.
    fn catch_up(&mut self) {
        self.documents.start_surveys();
        self.documents.diagnostics().into_iter().for_each(publish);
        for (uri, request) in std::mem::take(&mut self.waiting) {
            self.attend(uri, request);
        }
        let is_finished =
            |uri: &mut Uri| self.documents.view(uri).is_none_or(|view| view.progress == Progress::Finished);
        if self.half_hinted.extract_if(.., is_finished).count() > 0 {
            self.requests_sent += 1;
            send(Request::new(self.requests_sent.into(), requests::InlayHintRefreshRequest::METHOD.to_string(), ()));
        }
    }
}
