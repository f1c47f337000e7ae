//! The loop: messages and the reports of workers in, answers and diagnostics out.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{DiagnosticSeverity, PublishDiagnosticsParams, Uri};

use super::requests::{self, Refused};
use super::transport::{self, Damaged};
use super::worker::{Report, Worker};
use super::workspace::{Settings, Stage, Workspace};

const MAX_WORKERS: usize = 4;
/// How long old warnings stay after an edit, so that unchanged ones do not flicker.
const WARNING_PATIENCE: Duration = Duration::from_millis(400);
/// How long a request, or an empty list of diagnostics, waits for a worker.
const PATIENCE: Duration = Duration::from_secs(3);

pub enum Ending {
    Orderly,
    /// The client left without asking for a shutdown.
    Abrupt,
}

enum Event {
    Client(Result<Message, Damaged>),
    ClientLeft,
    /// From the worker of this root.
    Worker(usize, Report),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

struct Server<'o> {
    output: &'o mut dyn Write,
    events: Sender<Event>,
    program: PathBuf,
    phase: Phase,
    workspace: Workspace,
    /// Requests that wait for a worker, each with the time at which it is answered anyway.
    waiting: Vec<(Request, Instant)>,
    published: BTreeMap<Uri, PublishDiagnosticsParams>,
}

/// Serves the client on standard input until it leaves.
pub fn serve(settings: Settings, output: &mut dyn Write) -> io::Result<Ending> {
    let (events, inbox) = mpsc::channel();
    let from_client = events.clone();
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = transport::read(&mut input) {
            _ = from_client.send(Event::Client(message));
        }
        _ = from_client.send(Event::ClientLeft);
    })?;
    let (program, workspace) =
        (std::env::current_exe().unwrap_or_default(), Workspace::new(settings));
    let (phase, waiting, published) = (Phase::New, Vec::new(), BTreeMap::new());
    let mut server = Server { output, events, program, phase, workspace, waiting, published };
    loop {
        let first = match server.settle()? {
            Some(due) => inbox.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
            None => inbox.recv().ok(),
        };
        // Of several edits that have piled up, only the last is read.
        for event in first.into_iter().chain(inbox.try_iter()) {
            if let Some(ending) = server.handle(event)? {
                return Ok(ending);
            }
        }
    }
}

impl Server<'_> {
    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }

    fn handle(&mut self, event: Event) -> io::Result<Option<Ending>> {
        match event {
            Event::Worker(root, report) => self.workspace.receive(root, report),
            Event::Client(Err(damaged)) => damaged.answer(self.output)?,
            Event::Client(Ok(Message::Response(_))) => {}
            Event::Client(Ok(Message::Request(request))) => self.request(request)?,
            Event::Client(Ok(Message::Notification(told))) if told.method != "exit" => {
                // A request is about the text as it was when it came.
                self.answer_waiting(|_, _, _| true)?;
                if self.phase == Phase::Running {
                    _ = catch_unwind(AssertUnwindSafe(|| {
                        requests::note(&mut self.workspace, told)
                    }));
                }
            }
            Event::Client(Ok(Message::Notification(_))) | Event::ClientLeft => {
                self.answer_waiting(|_, _, _| true)?;
                let is_orderly = self.phase == Phase::ShutDown;
                return Ok(Some(if is_orderly { Ending::Orderly } else { Ending::Abrupt }));
            }
        }
        Ok(None)
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        let refused = |code, why: &str| Err(Refused(code, why.to_owned()));
        let result = match (self.phase, request.method.as_str()) {
            (Phase::New, "initialize") => {
                self.phase = Phase::Running;
                Ok(requests::initialize(&mut self.workspace, &request.params))
            }
            (Phase::New, _) => refused(ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Phase::ShutDown, _) => refused(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => refused(ErrorCode::InvalidRequest, "the server is initialized"),
            (_, "shutdown") => {
                self.answer_waiting(|_, _, _| true)?;
                self.publish()?;
                self.phase = Phase::ShutDown;
                self.workspace.roots.clear();
                Ok(serde_json::Value::Null)
            }
            _ => {
                self.workspace.refresh();
                self.waiting.push((request, Instant::now() + PATIENCE));
                return self.answer_ready();
            }
        };
        self.send(response(request, result))
    }

    fn answer_ready(&mut self) -> io::Result<()> {
        let now = Instant::now();
        self.answer_waiting(|workspace, request, due| {
            due <= now || requests::is_ready(workspace, request)
        })
    }

    fn answer_waiting(
        &mut self,
        is_due: impl Fn(&Workspace, &Request, Instant) -> bool,
    ) -> io::Result<()> {
        let due =
            self.waiting.extract_if(.., |(request, due)| is_due(&self.workspace, request, *due));
        for (request, _) in due.collect::<Vec<_>>() {
            let answer = || requests::answer(&self.workspace, &request);
            let bug = || Refused(ErrorCode::InternalError, "this is a bug in rdgen".into());
            let result = catch_unwind(AssertUnwindSafe(answer)).unwrap_or_else(|_| Err(bug()));
            self.send(response(request, result))?;
        }
        Ok(())
    }

    /// Does all that can be done now, and tells when more can.
    fn settle(&mut self) -> io::Result<Option<Instant>> {
        if self.phase != Phase::Running {
            return Ok(None);
        }
        self.workspace.refresh();
        self.start_workers();
        let held_until = self.publish()?;
        self.answer_ready()?;
        Ok(self.waiting.iter().map(|&(_, due)| due).chain(held_until).min())
    }

    fn start_workers(&mut self) {
        let Workspace { roots, settings, .. } = &mut self.workspace;
        let running = roots.iter().filter(|root| root.worker.is_some()).count();
        let idle =
            roots.iter_mut().rev().filter(|it| it.stage == Stage::Read && it.worker.is_none());
        for root in idle.take(MAX_WORKERS.saturating_sub(running)) {
            let (id, events, sources) =
                (root.id, self.events.clone(), &root.snapshot.findings.sources);
            let deliver = move |report| _ = events.send(Event::Worker(id, report));
            match Worker::start(
                &self.program,
                sources,
                &settings.options,
                settings.shows_notes,
                deliver,
            ) {
                Ok(worker) => root.worker = Some(worker),
                Err(error) => {
                    root.finish(&format!("cannot run {}: {error}", self.program.display()))
                }
            }
        }
    }

    /// Sends the diagnostics that have changed, and tells until when some are held back.
    fn publish(&mut self) -> io::Result<Option<Instant>> {
        self.workspace.refresh();
        let empty = |uri: &Uri| PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None);
        let mut all: BTreeMap<_, _> =
            self.published.keys().map(|it| (it.clone(), empty(it))).collect();
        let (mut held, now) = (BTreeMap::new(), Instant::now());
        for root in &self.workspace.roots {
            for (index, file) in root.snapshot.files.iter().enumerate() {
                let new = all.entry(file.uri.clone()).or_insert_with(|| empty(&file.uri));
                new.version = self.workspace.documents.0.get(&file.identity).map(|it| it.version);
                for problem in root.problems.iter().filter(|problem| problem.file.index() == index)
                {
                    if !new.diagnostics.contains(&problem.diagnostic) {
                        new.diagnostics.push(problem.diagnostic.clone());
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
                self.send(Notification::new(PublishDiagnostics::METHOD.into(), &new))?;
                _ = if is_nothing {
                    self.published.remove(&uri)
                } else {
                    self.published.insert(uri, new)
                };
            }
        }
        Ok(held.into_values().min())
    }
}

fn has_errors(published: &PublishDiagnosticsParams) -> bool {
    published.diagnostics.iter().any(|it| it.severity == Some(DiagnosticSeverity::ERROR))
}

fn response(request: Request, result: Result<serde_json::Value, Refused>) -> Response {
    match result {
        Ok(value) => Response::new_ok(request.id, value),
        Err(Refused(code, why)) => Response::new_err(request.id, code as i32, why),
    }
}
