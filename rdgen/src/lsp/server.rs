//! The loop: messages and the reports of workers in, answers and diagnostics out.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{DiagnosticSeverity, PublishDiagnosticsParams, Uri};
use serde_json::{Value, json};

use super::requests::{self, Refused};
use super::transport::{self, Damaged, Outbox};
use super::worker::{Report, Worker};
use super::workspace::{Settings, Stage, Workspace};
use super::{notifications, uri};

const MAX_WORKERS: usize = 4;
/// How long old warnings stay after an edit, so that unchanged ones do not flicker.
const WARNING_PATIENCE: Duration = Duration::from_millis(400);
/// How long a request, or an empty list of diagnostics, waits for a worker.
const PATIENCE: Duration = Duration::from_secs(3);
/// How often the files of open grammars are compared with the disk. Not every client watches
/// files, and none watches outside its workspace.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

pub enum Ending {
    Orderly,
    /// The client left without asking for a shutdown.
    Abrupt,
}

/// None once the client has left.
type Incoming = Option<Result<Message, Damaged>>;

enum Event {
    Client(Incoming),
    /// From the worker of this root.
    Worker(usize, Report),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

/// A request that waits for a worker.
struct Waiting {
    request: Request,
    /// The text in which its positions lie.
    text: Option<String>,
    /// When it is answered anyway.
    due: Instant,
}

struct Server {
    outbox: Outbox,
    events: Sender<Event>,
    program: PathBuf,
    phase: Phase,
    workspace: Workspace,
    waiting: Vec<Waiting>,
    published: BTreeMap<Uri, PublishDiagnosticsParams>,
    /// The newest root of several files whose colours the client has been told to ask for.
    coloured: Option<usize>,
}

/// Serves the client on standard input until it leaves.
pub fn serve(settings: Settings, mut output: &mut dyn Write) -> io::Result<Ending> {
    let (events, inbox) = mpsc::channel();
    let from_client = events.clone();
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = transport::read(&mut input) {
            _ = from_client.send(Event::Client(Some(message)));
        }
        _ = from_client.send(Event::Client(None));
    })?;
    let (program, workspace) =
        (std::env::current_exe().unwrap_or_default(), Workspace::new(settings));
    let (phase, (outbox, waiting, published, coloured)) = (Phase::New, Default::default());
    let mut server =
        Server { outbox, events, program, phase, workspace, waiting, published, coloured };
    let mut queue: VecDeque<Incoming> = VecDeque::new();
    loop {
        // Of several edits that have piled up, only the last is read.
        while let Some(incoming) = queue.pop_front() {
            match incoming {
                Some(Ok(Message::Request(it)))
                    if it.method == "shutdown" && !server.waiting.is_empty() =>
                {
                    queue.push_front(Some(Ok(it.into())));
                    break;
                }
                Some(Ok(Message::Request(request))) => server.request(request),
                Some(Ok(Message::Response(_))) => {}
                Some(Ok(Message::Notification(told))) if told.method != "exit" => {
                    server.notification(&told)
                }
                Some(Err(damaged)) => {
                    if damaged.may_be_change {
                        server.workspace.miss_change(None);
                    }
                    damaged.answer(output)?;
                }
                Some(Ok(Message::Notification(_))) | None => {
                    let is_orderly = server.phase == Phase::ShutDown;
                    return Ok(if is_orderly { Ending::Orderly } else { Ending::Abrupt });
                }
            }
            server.outbox.send(&mut output)?;
        }
        let due = server.settle();
        server.outbox.send(&mut output)?;
        // Unless a `shutdown` has waited for the last answer.
        if queue.is_empty() || !server.waiting.is_empty() {
            let first = inbox.recv_timeout(due.saturating_duration_since(Instant::now())).ok();
            for event in first.into_iter().chain(inbox.try_iter()) {
                match event {
                    Event::Worker(root, report) => server.workspace.receive(root, report),
                    Event::Client(incoming) => queue.push_back(incoming),
                }
            }
        }
    }
}

impl Server {
    fn respond(&mut self, Request { id, .. }: Request, result: Result<Value, Refused>) {
        self.outbox.messages.push(Message::Response(match result {
            Ok(value) => Response::new_ok(id, value),
            Err(Refused(code, why)) => Response::new_err(id, code as i32, why),
        }));
    }

    fn notification(&mut self, told: &Notification) {
        match told.method.as_str() {
            _ if self.phase != Phase::Running => {}
            "initialized" => {
                if let Some(watcher) = self.workspace.client.watcher() {
                    self.outbox.ask("client/registerCapability", watcher);
                }
            }
            "$/cancelRequest" => {
                let is_meant =
                    |_: &Workspace, it: &Waiting| json!(it.request.id) == told.params["id"];
                for request in self.take_waiting(is_meant) {
                    self.respond(request, refused(ErrorCode::RequestCanceled, "cancelled"));
                }
            }
            _ => {
                _ = catch_unwind(AssertUnwindSafe(|| {
                    notifications::receive(&mut self.workspace, told)
                }))
            }
        }
    }

    fn request(&mut self, request: Request) {
        let result = match (self.phase, request.method.as_str()) {
            (Phase::New, "initialize") => {
                self.phase = Phase::Running;
                Ok(requests::initialize(&mut self.workspace, &request.params))
            }
            (Phase::New, _) => refused(ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Phase::ShutDown, _) => refused(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => refused(ErrorCode::InvalidRequest, "the server is initialized"),
            (_, "shutdown") => {
                self.workspace.refresh();
                self.publish();
                self.phase = Phase::ShutDown;
                self.workspace.roots.clear();
                Ok(Value::Null)
            }
            _ => {
                let uri = uri::of(&request.params["textDocument"]);
                uri.iter().for_each(|uri| self.workspace.focus(uri));
                self.workspace.refresh();
                uri.iter().for_each(|uri| self.workspace.visit(uri));
                let text = text_of(&self.workspace, &request).map(str::to_owned);
                self.waiting.push(Waiting { request, text, due: Instant::now() + PATIENCE });
                return self.answer_ready();
            }
        };
        self.respond(request, result);
    }

    fn take_waiting(&mut self, test: impl Fn(&Workspace, &Waiting) -> bool) -> Vec<Request> {
        self.waiting.extract_if(.., |it| test(&self.workspace, it)).map(|it| it.request).collect()
    }

    /// The workspace must have been refreshed.
    fn answer_ready(&mut self) {
        for request in
            self.take_waiting(|workspace, it| text_of(workspace, &it.request) != it.text.as_deref())
        {
            self.respond(request, refused(ErrorCode::ContentModified, "the text has changed"));
        }
        let now = Instant::now();
        for request in self.take_waiting(|workspace, it| {
            it.due <= now || requests::is_ready(workspace, &it.request)
        }) {
            let answer = || requests::answer(&self.workspace, &request, &mut self.outbox);
            let bug = |_| refused(ErrorCode::InternalError, "this is a bug in rdgen");
            let result = catch_unwind(AssertUnwindSafe(answer)).unwrap_or_else(bug);
            self.respond(request, result);
        }
    }

    /// Does all that can be done now, and tells when more can.
    fn settle(&mut self) -> Instant {
        let mut held_until = None;
        if self.phase == Phase::Running {
            self.workspace.refresh();
            self.start_workers();
            held_until = self.publish();
            self.answer_ready();
            self.refresh_colours();
        }
        let dues = self.waiting.iter().map(|it| it.due).chain(held_until);
        dues.fold(Instant::now() + DISK_INTERVAL, Instant::min)
    }

    /// A change in one file can turn a name in another from a rule into a token.
    fn refresh_colours(&mut self) {
        let shared = self.workspace.roots.iter().filter(|root| root.snapshot.files.len() > 1);
        let newest = shared.map(|root| root.id).max();
        if newest > self.coloured && self.workspace.client.refreshes_tokens {
            self.coloured = newest;
            self.outbox.ask("workspace/semanticTokens/refresh", Value::Null);
        }
    }

    fn start_workers(&mut self) {
        let Workspace { roots, settings, .. } = &mut self.workspace;
        let running = roots.iter().filter(|root| root.worker.is_some()).count();
        let idle =
            roots.iter_mut().rev().filter(|it| it.stage == Stage::Read && it.worker.is_none());
        for root in idle.take(MAX_WORKERS.saturating_sub(running)) {
            let (id, events) = (root.id, self.events.clone());
            let deliver = move |report| _ = events.send(Event::Worker(id, report));
            match Worker::start(&self.program, &root.snapshot, settings.shows_notes, deliver) {
                Ok(worker) => root.worker = Some(worker),
                Err(error) => {
                    root.finish(&format!("cannot run {}: {error}", self.program.display()))
                }
            }
        }
    }

    /// Sends the diagnostics that have changed, and tells until when some are held back.
    fn publish(&mut self) -> Option<Instant> {
        let empty = |uri: &Uri| PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None);
        let mut all: BTreeMap<_, _> =
            self.published.keys().map(|it| (it.clone(), empty(it))).collect();
        let (mut held, now) = (BTreeMap::new(), Instant::now());
        for root in &self.workspace.roots {
            for (index, file) in root.snapshot.files.iter().enumerate() {
                let new = all.entry(file.uri.clone()).or_insert_with(|| empty(&file.uri));
                new.version =
                    self.workspace.documents.0.get(&file.identity).and_then(|it| it.version);
                for problem in root.problems.iter().filter(|problem| problem.file.index() == index)
                {
                    let diagnostic = problem.shown_to(&self.workspace.client);
                    if !new.diagnostics.contains(&diagnostic) {
                        new.diagnostics.push(diagnostic);
                    }
                }
                let old = self.published.get(&file.uri);
                let is_marked = old.is_some_and(|old| !old.diagnostics.is_empty());
                let due = root.read_at + if is_marked { WARNING_PATIENCE } else { PATIENCE };
                if root.stage == Stage::Read && now < due {
                    held.insert(file.uri.clone(), due);
                }
            }
        }
        for (uri, new) in all {
            let old = self.published.get(&uri);
            let is_nothing = new.version.is_none() && new.diagnostics.is_empty();
            let is_urgent = has_errors(&new) || old.is_some_and(has_errors);
            let is_news = old.map_or(!is_nothing, |old| *old != new);
            if is_news && (is_urgent || !held.contains_key(&uri)) {
                self.outbox.tell(PublishDiagnostics::METHOD, json!(new));
                _ = if is_nothing {
                    self.published.remove(&uri)
                } else {
                    self.published.insert(uri, new)
                };
            }
        }
        held.into_values().min()
    }
}

fn has_errors(published: &PublishDiagnosticsParams) -> bool {
    published.diagnostics.iter().any(|it| it.severity == Some(DiagnosticSeverity::ERROR))
}

/// The text of the open document that a request is about.
fn text_of<'w>(workspace: &'w Workspace, request: &Request) -> Option<&'w str> {
    Some(&workspace.document(&uri::of(&request.params["textDocument"])?)?.text)
}

fn refused(code: ErrorCode, why: &str) -> Result<Value, Refused> {
    Err(Refused(code, why.to_owned()))
}
