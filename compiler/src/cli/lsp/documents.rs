//! [`Documents`]: the open files, and the surveys of them.
//!
//! Each open file is surveyed as a program. What is said of a file comes from the largest program
//! that holds it, since an included file has its ranks, and some of its names, from the main one.

use super::Event;
use super::outline::Outline;
use super::survey::{Findings, Hint, MAX_SECONDS, Order, Part, Survey};
use super::text::{Text, Uri, identity, path_of, uri_of};
use carrier_runtime::system::paths;
use lsp_types::{Diagnostic, DiagnosticSeverity};
use serde::Serialize;
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Sender;

/// The process that surveys one version of a program.
struct Surveyor {
    child: Child,
    ticket: u64,
}

impl Drop for Surveyor {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub struct Document {
    pub identity: String,
    pub text: Text,
    pub uri: Uri,
    version: i32,
    outline: OnceCell<Outline>,
    /// The last that came, which may be of an older version.
    survey: Survey,
    unfused: BTreeMap<String, Vec<Hint>>,
    progress: Progress,
    surveyor: Option<Surveyor>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Progress {
    /// A survey is still to be started.
    Stale,
    Started,
    /// The diagnostics have come, and the rest is of an older version.
    Checked,
    Inferred,
    Finished,
}

/// A file, with what is known of it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub document: &'a Document,
    pub survey: &'a Survey,
    pub findings: Option<&'a Findings>,
    pub unfused: &'a [Hint],
    pub progress: Progress,
}

impl Document {
    pub fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::new(&self.text))
    }

    fn holds(&self, identity: &str) -> bool {
        self.identity == identity || self.survey.files.contains_key(identity)
    }

    /// Says that there is no survey, and why.
    fn give_up(&mut self, why: String) {
        let severity = Some(DiagnosticSeverity::INFORMATION);
        let message = format!("this program has not been checked: {why}");
        self.survey = Survey::default();
        self.survey.file(&self.identity).diagnostics =
            vec![Diagnostic { severity, source: Some("carrier".to_string()), message, ..Default::default() }];
        self.progress = Progress::Finished;
    }
}

/// All the diagnostics of a file, as the protocol sends them.
#[derive(Serialize)]
pub struct Publication {
    uri: Uri,
    diagnostics: Vec<Diagnostic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<i32>,
}

impl Publication {
    fn clearing(uri: Uri) -> Self {
        Self { uri, diagnostics: Vec::new(), version: None }
    }
}

pub struct Documents {
    /// By identity.
    open: BTreeMap<String, Document>,
    /// The files whose diagnostics the editor may not have as they are now.
    unpublished: BTreeSet<String>,
    /// The URI under which the editor shows each file's diagnostics, if it shows any. Through links, a file has several.
    shown: BTreeMap<String, Uri>,
    events: Sender<Event>,
    tickets: u64,
}

fn identity_of(uri: &Uri) -> String {
    identity(&paths::from_text(&path_of(uri)))
}

impl Documents {
    pub fn new(events: Sender<Event>) -> Self {
        Self { open: BTreeMap::new(), unpublished: BTreeSet::new(), shown: BTreeMap::new(), events, tickets: 0 }
    }

    fn find(&self, uri: &Uri) -> Option<&Document> {
        self.open.values().find(|document| document.uri == *uri).or_else(|| self.open.get(&identity_of(uri)))
    }

    pub fn set(&mut self, uri: Uri, version: i32, text: &str) {
        let identity = identity_of(&uri);
        let old = self.find(&uri).map(|old| old.identity.clone()).and_then(|old| self.open.remove(&old));
        let document = Document {
            identity: identity.clone(),
            text: Text::new(text),
            uri,
            version,
            outline: OnceCell::new(),
            survey: old.map(|old| old.survey).unwrap_or_default(),
            unfused: BTreeMap::new(),
            progress: Progress::Stale,
            surveyor: None,
        };
        self.open.insert(identity.clone(), document);
        self.outdate(|document| document.may_hold(&identity));
    }

    pub fn close(&mut self, uri: &Uri) -> Vec<Publication> {
        let identity = self.find(uri).map(|document| document.identity.clone());
        let Some((identity, closed)) = identity.and_then(|identity| self.open.remove_entry(&identity)) else {
            return Vec::new();
        };
        self.unpublished.extend(closed.survey.files.into_keys().filter(|file| *file != identity));
        self.outdate(|document| document.may_hold(&identity));
        self.show(identity, Publication::clearing(closed.uri))
    }

    /// Something has changed on the disk, where any program may have, or miss, a file.
    pub fn refresh(&mut self) {
        self.outdate(Document::may_include);
    }

    fn outdate(&mut self, is_touched: impl Fn(&Document) -> bool) {
        for document in self.open.values_mut().filter(|document| is_touched(document)) {
            (document.progress, document.surveyor) = (Progress::Stale, None);
            document.unfused.clear();
        }
    }

    pub fn start_surveys(&mut self) {
        let stale = self.open.values().filter(|document| document.progress == Progress::Stale);
        for identity in stale.map(|document| document.identity.clone()).collect::<Vec<_>>() {
            self.tickets += 1;
            let main = &self.open[&identity];
            let needed = self.open.values().filter(|other| other.identity == identity || main.may_include());
            let open = needed.map(|document| (document.identity.clone(), document.text.all.clone())).collect();
            let started = start(Order { path: path_of(&main.uri), open }, self.tickets, self.events.clone());
            let document = self.open.get_mut(&identity).expect("it is open");
            match started {
                Ok(surveyor) => (document.progress, document.surveyor) = (Progress::Started, Some(surveyor)),
                Err(error) => {
                    self.unpublished.extend(document.survey.files.keys().cloned().chain([identity]));
                    document.give_up(format!("no process could be started: {error}"));
                }
            }
        }
    }

    /// Takes a part of a survey, or with `None`, the end of its process.
    pub fn receive(&mut self, ticket: u64, part: Option<Part>) {
        let is_its = |document: &&mut Document| document.surveyor.as_ref().is_some_and(|own| own.ticket == ticket);
        let Some(document) = self.open.values_mut().find(is_its) else { return };
        if document.progress == Progress::Started || (document.progress == Progress::Checked && part.is_none()) {
            self.unpublished.extend(document.survey.files.keys().cloned().chain([document.identity.clone()]));
        }
        match part {
            Some(Part::Diagnostics(files)) => {
                self.unpublished.extend(files.keys().cloned());
                document.survey.files.retain(|identity, _| files.contains_key(identity));
                for (identity, diagnostics) in files {
                    document.survey.file(&identity).diagnostics = diagnostics;
                }
                document.progress = Progress::Checked;
            }
            Some(Part::Survey(survey)) => (document.survey, document.progress) = (*survey, Progress::Inferred),
            Some(Part::Unfused(unfused)) => (document.unfused, document.progress) = (unfused, Progress::Finished),
            None => {
                let status = document.surveyor.take().and_then(|mut surveyor| surveyor.child.wait().ok());
                match status.and_then(|status| status.signal()) {
                    _ if document.progress >= Progress::Inferred => document.progress = Progress::Finished,
                    Some(libc::SIGKILL | libc::SIGXCPU | libc::SIGABRT) => {
                        document.give_up(format!("it takes over {MAX_SECONDS} seconds, or too much memory"));
                    }
                    _ => document.give_up("it has met a bug in Carrier".to_string()),
                }
            }
        }
    }

    /// The largest program that holds a file.
    fn program_of(&self, identity: &str) -> Option<&Document> {
        let holders = self.open.values().filter(|document| document.holds(identity));
        holders.max_by_key(|document| (document.survey.files.len(), document.identity == identity))
    }

    pub fn view(&self, uri: &Uri) -> Option<View<'_>> {
        let document = self.find(uri)?;
        let Document { survey, unfused, progress, .. } = self.program_of(&document.identity)?;
        let unfused = unfused.get(&document.identity).map_or(&[][..], Vec::as_slice);
        Some(View { document, survey, findings: survey.files.get(&document.identity), unfused, progress: *progress })
    }

    /// The editor's URI for a file that is open. Any other is spelled as from the folder of its
    /// program, so that a project which is reached through a link keeps one spelling.
    pub fn uri(&self, identity: &str) -> Uri {
        if let Some(document) = self.open.get(identity) {
            return document.uri.clone();
        }
        let real = paths::from_text(identity);
        let beside = |main: &Document| {
            let main = paths::from_text(&path_of(&main.uri));
            let mut folders = main.ancestors().skip(1).filter(|folder| folder.is_absolute());
            folders.find_map(|folder| Some(folder.join(real.strip_prefix(folder.canonicalize().ok()?).ok()?)))
        };
        uri_of(&self.program_of(identity).and_then(beside).unwrap_or(real))
    }

    /// The files that open programs include.
    pub fn included(&self) -> impl Iterator<Item = PathBuf> {
        let files = self.open.values().flat_map(|main| main.survey.files.keys().filter(|file| **file != main.identity));
        files.map(|file| paths::from_text(file))
    }

    /// Gives a file's publication, after one that clears what it has shown under another URI.
    fn show(&mut self, identity: String, new: Publication) -> Vec<Publication> {
        let old = match new.diagnostics.is_empty() {
            true => self.shown.remove(&identity),
            false => self.shown.insert(identity, new.uri.clone()),
        };
        old.filter(|old| *old != new.uri).map(Publication::clearing).into_iter().chain([new]).collect()
    }

    /// Those that are due. A file whose program is being surveyed again waits for that.
    pub fn diagnostics(&mut self) -> Vec<Publication> {
        let is_due = |file: &String| self.program_of(file).is_none_or(|main| main.progress >= Progress::Checked);
        let (due, waiting): (BTreeSet<String>, _) = self.unpublished.iter().cloned().partition(is_due);
        self.unpublished = waiting;
        let publish = |file: String| {
            let findings = self.program_of(&file).and_then(|main| main.survey.files.get(&file));
            let diagnostics = findings.map(|findings| findings.diagnostics.clone()).unwrap_or_default();
            let (uri, version) = (self.uri(&file), self.open.get(&file).map(|open| open.version));
            self.show(file, Publication { uri, diagnostics, version })
        };
        due.into_iter().flat_map(publish).collect()
    }
}

impl Document {
    fn may_include(&self) -> bool {
        let has = |word: &[u8]| self.text.all.as_bytes().windows(word.len()).any(|it| it.eq_ignore_ascii_case(word));
        has(b"include") || has(b"import")
    }

    /// A survey that has not come yet may turn out to hold the file.
    fn may_hold(&self, identity: &str) -> bool {
        self.holds(identity) || (self.progress == Progress::Started && self.may_include())
    }
}

fn start(order: Order, ticket: u64, events: Sender<Event>) -> io::Result<Surveyor> {
    // This is the running `carrier`, even after a newer one has been installed.
    let mut command = Command::new("/proc/self/exe");
    let mut child = command.args(["lsp", "--survey"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are pipes");
    let surveyor = Surveyor { child, ticket };
    std::thread::Builder::new().spawn(move || {
        let _ = serde_json::to_vec(&order).map(|order| input.write_all(&order));
        drop(input);
        let lines = BufReader::with_capacity(1 << 16, output).lines();
        for part in lines.map_while(|line| serde_json::from_str(&line.ok()?).ok()).map(Some).chain([None]) {
            let _ = events.send(Event::Surveyed(ticket, part));
        }
    })?;
    Ok(surveyor)
}
