//! The open documents, and the grammars that they are part of.
//!
//! A file that another includes is judged as a part of that one, since on its own it may lack rules.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Instant;

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentPositionParams, Uri};

use super::capabilities::Capabilities;
use super::positions::Positions;
use super::problems::{self, Problem};
use super::snapshot::{Cursor, Document, Documents, Snapshot};
use super::worker::{Report, Worker};
use super::{includers, uri};
use crate::notation::Options;

pub struct Settings {
    pub options: Options,
    pub shows_notes: bool,
}

/// How far the passes after reading have come.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Read,
    Checked,
    Done,
}

/// A grammar that no other includes.
pub struct Root {
    /// Never reused, so that a late report from an old worker can be recognised.
    pub id: usize,
    pub snapshot: Snapshot,
    pub read_at: Instant,
    pub stage: Stage,
    pub worker: Option<Worker>,
    pub problems: Vec<Problem>,
    /// The generated code of each rule, or none.
    pub functions: Vec<String>,
}

pub struct Workspace {
    pub settings: Settings,
    pub client: Capabilities,
    pub documents: Documents,
    /// Documents whose file is also open under another URI, which was used later.
    hidden: Vec<Document>,
    pub roots: Vec<Root>,
    folders: Vec<PathBuf>,
    /// Grammar files on disk, and those of them that include an open one.
    on_disk: BTreeSet<PathBuf>,
    includers: Option<Vec<PathBuf>>,
    next_id: usize,
}

impl Workspace {
    pub fn new(settings: Settings) -> Self {
        let (client, documents, hidden, roots, folders, on_disk, includers) = Default::default();
        Self { settings, client, documents, hidden, roots, folders, on_disk, includers, next_id: 0 }
    }

    pub fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(added);
        self.folders.dedup();
        (self.on_disk, self.includers) = (self.search_disk(), None);
    }

    /// The grammar files in the workspace, and beside each open file.
    fn search_disk(&self) -> BTreeSet<PathBuf> {
        let beside =
            self.documents.0.values().filter_map(|it| it.path.parent().map(Path::to_owned));
        let mut found = includers::grammar_files(&self.folders, usize::MAX);
        found.append(&mut includers::grammar_files(&Vec::from_iter(beside), 1));
        found
    }

    pub fn identity(&self, uri: &Uri) -> PathBuf {
        let open = self.documents.0.iter().find(|(_, document)| document.uri == *uri);
        open.map_or_else(|| uri::identity(&uri::to_path(uri)), |(identity, _)| identity.clone())
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.0.get(&self.identity(uri))
    }

    pub fn open(&mut self, document: Document) {
        let uri = document.uri.clone();
        self.hidden.retain(|other| other.uri != uri);
        let earlier = self.documents.0.insert(self.identity(&uri), document);
        self.hidden.extend(earlier.filter(|earlier| earlier.uri != uri));
        self.touch(&uri);
    }

    /// Makes this document the text of its file, if several are open for it.
    pub fn focus(&mut self, uri: &Uri) {
        if let Some(document) = self.hidden.iter().find(|document| document.uri == *uri) {
            self.open(document.clone());
        }
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: Option<i32>,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        self.focus(uri);
        let identity = self.identity(uri);
        let Some(document) = self.documents.0.get_mut(&identity) else { return };
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let span = range.map_or(0..document.text.len(), |range| {
                let positions = Positions::new(&document.text, self.client.unit, false);
                let offset = |position| positions.offset(position);
                offset(range.start.min(range.end))..offset(range.end.max(range.start))
            });
            document.text.replace_range(span, &text);
            document.is_behind &= range.is_some();
        }
        document.version = version;
    }

    /// A change to this document, or else to any, could not be read.
    pub fn miss_change(&mut self, uri: Option<&Uri>) {
        for document in self.documents.0.values_mut().chain(&mut self.hidden) {
            document.is_behind |= uri.is_none_or(|uri| *uri == document.uri);
        }
    }

    /// Fails unless the server has the editor's text for every file of a grammar.
    pub fn confirm_text(&self, snapshot: &Snapshot) -> Result<(), String> {
        let mut open = snapshot.files.iter().filter_map(|it| self.documents.0.get(&it.identity));
        open.find(|document| document.is_behind).map_or(Ok(()), |Document { path, .. }| {
            Err(format!("a change to {} could not be read; open the file again", path.display()))
        })
    }

    pub fn close(&mut self, uri: &Uri) {
        self.focus(uri);
        let identity = self.identity(uri);
        self.documents.0.remove(&identity);
        if let Some(other) = self.hidden.iter().rfind(|it| uri::identity(&it.path) == identity) {
            self.open(other.clone());
        }
        self.touch(uri);
    }

    /// The disk may have changed at this file, or beside it.
    pub fn touch(&mut self, uri: &Uri) {
        let folder = uri::to_path(uri).parent().map(Path::to_owned);
        self.on_disk.append(&mut includers::grammar_files(folder.as_slice(), 1));
        self.includers = None;
    }

    /// Reads again what has changed, in the editor or on disk, which ends its worker.
    pub fn refresh(&mut self) {
        let old = self.roots.iter().filter(|root| root.snapshot.files[0].is_open);
        let old: Vec<PathBuf> = old.map(|root| root.snapshot.files[0].identity.clone()).collect();
        self.roots.retain(|root| root.snapshot.files.iter().any(|file| file.is_open));
        self.roots.retain(|root| root.snapshot.is_current(&self.documents, &self.settings.options));
        let mut open: Vec<_> = self.documents.0.iter().collect();
        // What was a root most likely still is, and then what it includes is not read on its own.
        open.sort_by_key(|(identity, _)| !old.contains(identity));
        let open: Vec<PathBuf> = open.into_iter().map(|(_, it)| it.path.clone()).collect();
        let includers =
            self.includers.take().unwrap_or_else(|| includers::of(&open, &self.on_disk));
        for path in includers.iter().chain(&open) {
            let identity = uri::identity(path);
            if !self.roots.iter().any(|root| root.snapshot.file(&identity).is_some()) {
                let snapshot = self.read(&self.documents, path);
                let Some(snapshot) = snapshot.filter(|it| it.files.iter().any(|file| file.is_open))
                else {
                    continue;
                };
                self.roots.retain(|root| snapshot.file(&root.snapshot.files[0].identity).is_none());
                self.add_root(snapshot, Stage::Read);
            }
        }
        self.includers = Some(includers);
    }

    /// A request may be about a file that no open grammar has. It is a root until the next refresh.
    pub fn visit(&mut self, uri: &Uri) {
        let path = uri::to_path(uri);
        if self.roots_of(uri).next().is_none()
            && path.is_file()
            && let Some(snapshot) = self.read(&self.documents, &path)
        {
            self.add_root(snapshot, Stage::Done);
        }
    }

    /// None after a panic, which must not keep the other grammars from being read.
    pub fn read(&self, documents: &Documents, path: &Path) -> Option<Snapshot> {
        let read = || Snapshot::read(documents, path, &self.settings.options, self.client.unit);
        catch_unwind(AssertUnwindSafe(read)).ok()
    }

    fn add_root(&mut self, snapshot: Snapshot, stage: Stage) {
        let json = snapshot.findings.to_json();
        let mut problems = problems::from_json(&snapshot, &json, self.settings.shows_notes);
        // Only the worker tries them.
        problems.iter_mut().for_each(|problem| problem.fixes.clear());
        self.next_id += 1;
        let (id, read_at, worker, functions) = (self.next_id, Instant::now(), None, Vec::new());
        self.roots.push(Root { id, snapshot, read_at, stage, worker, problems, functions });
    }

    pub fn receive(&mut self, id: usize, report: Report) {
        let Some(root) = self.roots.iter_mut().find(|root| root.id == id) else { return };
        match report {
            Report::Diagnostics(json) => {
                root.problems =
                    problems::from_json(&root.snapshot, &json, self.settings.shows_notes);
                root.stage = Stage::Checked;
            }
            Report::Functions(functions) => root.functions = functions,
            Report::End => root.finish("the analysis ended early; `rdgen check` may tell why"),
        }
    }

    /// The roots that have the document.
    pub fn roots_of(&self, uri: &Uri) -> impl Iterator<Item = &Root> + use<'_> {
        let identity = self.identity(uri);
        self.roots.iter().filter(move |root| root.snapshot.file(&identity).is_some())
    }

    pub fn cursor(&self, place: &TextDocumentPositionParams) -> Option<(&Root, Cursor<'_>)> {
        let uri = &place.text_document.uri;
        let root = self.roots_of(uri).next()?;
        Some((root, root.snapshot.cursor(&self.identity(uri), place.position)?))
    }

    /// Every grammar that shares a file with an open one, as the disk is now.
    pub fn relatives(&self) -> Vec<Snapshot> {
        let sources = self.roots.iter().flat_map(|root| &root.snapshot.findings.sources.files);
        let files: Vec<PathBuf> = sources.map(|source| source.path.clone()).collect();
        let mut snapshots: Vec<Snapshot> = Vec::new();
        let mut on_disk = self.search_disk();
        on_disk.extend(self.on_disk.iter().cloned());
        for path in includers::of(&files, &on_disk).iter().chain(&files) {
            let identity = uri::identity(path);
            if snapshots.iter().all(|snapshot| snapshot.file(&identity).is_none()) {
                snapshots.extend(self.read(&self.documents, path));
            }
        }
        snapshots
    }
}

impl Root {
    /// `why` is shown if the worker has given no diagnostics.
    pub fn finish(&mut self, why: &str) {
        if self.stage == Stage::Read && !self.problems.iter().any(Problem::is_error) {
            self.problems.push(Problem::unfinished(&self.snapshot, why));
        }
        (self.stage, self.worker) = (Stage::Done, None);
    }
}
