//! One grammar, with all that it includes, as it was when it was read.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use lsp_types::{Position, Range, TextEdit, Uri};

use super::names::Names;
use super::positions::{Encoding, MARK, Positions};
use super::uri;
use crate::diagnostic::Findings;
use crate::notation::syntax::SyntaxFile;
use crate::notation::{self, Disk, Files, Notation, Options, Reading};
use crate::source::{FileId, Location};

#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    /// As the editor knows it.
    pub path: PathBuf,
    pub version: Option<i32>,
    pub text: String,
    /// The notation that the editor says it is in.
    pub language: Option<Notation>,
    /// A change did not arrive, so the editor may have another text.
    pub is_behind: bool,
}

/// The files that are open, by their identity, in front of those on the disk.
#[derive(Clone, Default)]
pub struct Documents(pub BTreeMap<PathBuf, Document>);

impl Documents {
    /// What the editor says of a file counts unless the user, or the file, names a notation.
    fn options(&self, path: &Path, given: &Options) -> Options {
        let is_silent =
            |it: &&Document| !it.text.lines().any(|it| it.trim_start().starts_with("%notation"));
        let language =
            self.0.get(&uri::identity(path)).filter(is_silent).and_then(|it| it.language);
        let notation = given.notation.or(language);
        // A yacc file does not say where its lexer is, and that is no mistake.
        let is_yacc = notation.map_or(notation::is_named_for_yacc(path), |it| it == Notation::Yacc);
        let lexer = given.lexer.clone().filter(|_| is_yacc);
        let external_lexer = given.external_lexer || (is_yacc && lexer.is_none());
        Options { notation, lexer, external_lexer, ..given.clone() }
    }
}

impl Files for Documents {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let open = self.0.get(&uri::identity(path));
        open.map_or_else(|| Disk.read(path), |document| Ok(document.text.clone().into_bytes()))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        uri::identity(path)
    }
}

/// Each file that was asked for, the root first, with what it held or why it could not be read.
pub type Inputs = Vec<(OsString, Result<Vec<u8>, String>)>;

/// The edits of each document.
pub type Changes = BTreeMap<Uri, Vec<TextEdit>>;

struct Recording<'d>(&'d Documents, RefCell<Inputs>);

impl Files for Recording<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = self.0.read(path);
        self.1
            .borrow_mut()
            .push((path.into(), bytes.as_ref().cloned().map_err(io::Error::to_string)));
        bytes
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.0.identity(path)
    }
}

pub struct File {
    pub identity: PathBuf,
    pub uri: Uri,
    pub is_open: bool,
    pub positions: Positions,
}

pub struct Snapshot {
    pub inputs: Inputs,
    pub options: Options,
    /// One for each of the sources. The first is the root.
    pub files: Vec<File>,
    pub findings: Findings,
    pub reading: Reading,
    pub names: Names,
}

/// A place that a request asks about.
#[derive(Clone, Copy)]
pub struct Cursor<'s> {
    pub snapshot: &'s Snapshot,
    pub file: FileId,
    pub offset: usize,
}

impl Snapshot {
    pub fn read(documents: &Documents, path: &Path, options: &Options, unit: Encoding) -> Self {
        let (recording, mut findings) =
            (Recording(documents, RefCell::default()), Findings::default());
        let bytes = recording.read(path).unwrap_or_default();
        let options = documents.options(path, options);
        let Findings { sources, diagnostics } = &mut findings;
        let reading = notation::read_from(&recording, path, &bytes, &options, sources, diagnostics);
        let files = sources.files.iter().map(|source| {
            let identity = uri::identity(&source.path);
            let open = documents.0.get(&identity);
            let uri = open.map_or_else(|| uri::from_path(&source.path), |it| it.uri.clone());
            let has_mark = open.is_some_and(|document| document.text.starts_with(MARK));
            let positions = Positions::new(&source.text, unit, has_mark);
            File { identity, uri, is_open: open.is_some(), positions }
        });
        let (files, names) = (files.collect(), Names::new(&reading, sources));
        Self { inputs: recording.1.into_inner(), options, files, findings, reading, names }
    }

    /// Whether reading again would give the same.
    pub fn is_current(&self, documents: &Documents, options: &Options) -> bool {
        let is_same = |file: &File| match documents.0.get(&file.identity) {
            Some(document) => file.is_open && document.uri == file.uri,
            None => !file.is_open,
        };
        self.files.iter().all(is_same)
            && documents.options(self.path(FileId::new(0)), options).notation
                == self.options.notation
            && self.inputs.iter().all(|(path, bytes)| {
                documents.read(path.as_ref()).ok().as_ref() == bytes.as_ref().ok()
            })
    }

    pub fn file(&self, identity: &Path) -> Option<FileId> {
        self.files.iter().position(|file| file.identity == identity).map(FileId::new)
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.findings.sources.files[file].path
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.findings.sources.files[file].text
    }

    pub fn slice(&self, at: Location) -> &str {
        self.text(at.file).get(at.start..at.end).unwrap_or_default()
    }

    pub fn tree(&self, file: FileId) -> Option<&SyntaxFile> {
        self.reading.project.trees.get(&file)
    }

    pub fn cursor(&self, identity: &Path, position: Position) -> Option<Cursor<'_>> {
        let file = self.file(identity)?;
        let offset = self.files[file].positions.offset(position);
        Some(Cursor { snapshot: self, file, offset })
    }

    pub fn range(&self, at: Location) -> Range {
        let positions = &self.files[at.file].positions;
        Range::new(positions.position(at.start), positions.position(at.end))
    }

    pub fn location(&self, at: Location) -> lsp_types::Location {
        lsp_types::Location::new(self.files[at.file].uri.clone(), self.range(at))
    }

    /// Lines in `new` end as the first of the file does.
    pub fn add_edit(&self, changes: &mut Changes, at: Location, new: &str) {
        let (text, mut new) = (self.text(at.file), new.to_owned());
        if let Some(end) = new.find('\n').and_then(|_| text.find(['\n', '\r'])) {
            let length = if text[end..].starts_with("\r\n") { 2 } else { 1 };
            new = new.replace("\r\n", "\n").replace('\n', &text[end..end + length]);
        }
        let edit = TextEdit::new(self.range(at), new);
        changes.entry(self.files[at.file].uri.clone()).or_default().push(edit);
    }
}
