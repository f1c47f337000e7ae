//! The open documents, and the grammars that they are part of.
//!
//! A file that another includes is judged as a part of that one, since on its own it may lack rules.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Instant;

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentPositionParams, Uri};

use super::positions::{Positions, Unit};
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
    pub unit: Unit,
    pub documents: Documents,
    pub roots: Vec<Root>,
    /// Grammar files on disk, and those of them that may include an open one.
    on_disk: BTreeSet<PathBuf>,
    includers: Option<Vec<PathBuf>>,
    is_stale: bool,
    next_id: usize,
}

impl Workspace {
    pub fn new(settings: Settings) -> Self {
        let (unit, documents, roots, on_disk) = Default::default();
        let (includers, is_stale, next_id) = (None, false, 0);
        Self { settings, unit, documents, roots, on_disk, includers, is_stale, next_id }
    }

    pub fn add_folders(&mut self, folders: &[PathBuf]) {
        self.on_disk.append(&mut includers::grammar_files(folders, usize::MAX));
    }

    pub fn identity(&self, uri: &Uri) -> PathBuf {
        let open = self.documents.0.iter().find(|(_, document)| document.uri == *uri);
        open.map_or_else(|| uri::identity(&uri::to_path(uri)), |(identity, _)| identity.clone())
    }

    pub fn open(&mut self, uri: Uri, version: i32, text: String) {
        let (identity, path) = (self.identity(&uri), uri::to_path(&uri));
        self.touch(&uri);
        self.documents.0.insert(identity, Document { uri, path, version, text });
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        let identity = self.identity(uri);
        let Some(document) = self.documents.0.get_mut(&identity) else { return };
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let span = range.map_or(0..document.text.len(), |range| {
                let positions = Positions::new(&document.text, self.unit, false);
                let offset = |position| positions.offset(&document.text, position);
                offset(range.start.min(range.end))..offset(range.end.max(range.start))
            });
            document.text.replace_range(span, &text);
        }
        (document.version, self.is_stale) = (version, true);
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.0.remove(&self.identity(uri));
        self.touch(uri);
    }

    /// The disk may have changed at this file, or beside it.
    pub fn touch(&mut self, uri: &Uri) {
        let folder = uri::to_path(uri).parent().map(Path::to_owned);
        self.on_disk.append(&mut includers::grammar_files(folder.as_slice(), 1));
        (self.includers, self.is_stale) = (None, true);
    }

    /// Reads again what has changed, which ends its worker.
    pub fn refresh(&mut self) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let old = self.roots.iter().filter(|root| root.snapshot.files[0].is_open);
        let old: Vec<PathBuf> = old.map(|root| root.snapshot.files[0].identity.clone()).collect();
        self.roots.retain(|root| root.snapshot.is_current(&self.documents));
        let mut open: Vec<_> = self.documents.0.iter().collect();
        // What was a root most likely still is, and then what it includes is not read on its own.
        open.sort_by_key(|(identity, _)| !old.contains(identity));
        let open: Vec<PathBuf> = open.into_iter().map(|(_, it)| it.path.clone()).collect();
        let includers =
            self.includers.take().unwrap_or_else(|| includers::of(&open, &self.on_disk));
        let mut useful = Vec::new();
        for path in includers.iter().chain(&open) {
            let identity = uri::identity(path);
            if !self.roots.iter().any(|root| root.snapshot.file(&identity).is_some()) {
                let snapshot = self.read(&self.documents, path);
                let Some(snapshot) = snapshot.filter(|it| it.files.iter().any(|file| file.is_open))
                else {
                    continue;
                };
                self.roots.retain(|root| snapshot.file(&root.snapshot.files[0].identity).is_none());
                self.add_root(snapshot);
            }
            useful.push(path.clone());
        }
        self.includers = Some(includers.into_iter().filter(|path| useful.contains(path)).collect());
    }

    /// None after a panic, which must not keep the other grammars from being read.
    pub fn read(&self, documents: &Documents, path: &Path) -> Option<Snapshot> {
        let read = || Snapshot::read(documents, path, &self.settings.options, self.unit);
        catch_unwind(AssertUnwindSafe(read)).ok()
    }

    fn add_root(&mut self, snapshot: Snapshot) {
        let json = snapshot.findings.to_json();
        let problems = problems::from_json(&snapshot, &json, self.settings.shows_notes);
        let stage = Stage::Read;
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
        for path in includers::of(&files, &self.on_disk).iter().chain(&files) {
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
