//! A file and all that it includes, as one list of rules.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::syntax::{Definition, Directive, DirectiveKind, Item, ItemKind, Statement, Style, key};
use super::{Notation, document, guess, limits};
use crate::decode::decode;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Location, Sources};

#[derive(Default)]
pub struct Book {
    /// In the order of the text. A rule that replaces another takes its place.
    pub definitions: Vec<Definition>,
    pub directives: Vec<Directive>,
    pub styles: HashMap<FileId, Style>,
    places: HashMap<String, usize>,
    /// For each file, those that include it, directly or not.
    includers: HashMap<FileId, Vec<FileId>>,
}

impl Book {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.places.get(&key(name)).copied()
    }

    /// The definition that a name in the text stands for. Where rules are written `<name>`, the
    /// bare word is something else.
    pub fn meaning(&self, item: &Item) -> Option<usize> {
        let ItemKind::Name { text, angled } = &item.kind else { return None };
        let is_bare_word = !angled && self.styles[&item.at.file].angled;
        self.find(text).filter(|&found| !(is_bare_word && self.definitions[found].angled))
    }

    /// The text of a literal, or of a word that a textbook grammar leaves undefined.
    pub fn spelling<'i>(&self, item: &'i Item) -> Option<&'i str> {
        let is_bare = self.styles[&item.at.file].notation == Notation::Textbook;
        match &item.kind {
            ItemKind::Literal(text) => Some(text),
            ItemKind::Name { text, angled: false } if is_bare && self.meaning(item).is_none() => {
                Some(text)
            }
            _ => None,
        }
    }

    pub fn directives(&self, kind: DirectiveKind) -> impl Iterator<Item = &Directive> {
        self.directives.iter().filter(move |directive| directive.kind == kind)
    }

    pub fn is_included(&self, file: FileId) -> bool {
        !self.includers[&file].is_empty()
    }

    fn define(&mut self, mut new: Definition, diagnostics: &mut Vec<Diagnostic>) {
        let Some(place) = self.find(&new.name) else {
            self.places.insert(key(&new.name), self.definitions.len());
            return self.definitions.push(new);
        };
        let old = &mut self.definitions[place];
        if old.at.file == new.at.file {
            old.choices.append(&mut new.choices);
            old.diagnostics.append(&mut new.diagnostics);
            return old.doc.append(&mut new.doc);
        }
        if self.includers[&old.at.file].contains(&new.at.file) {
            *old = Definition { angled: old.angled, terminal: old.terminal, ..new };
        } else if !self.includers[&new.at.file].contains(&old.at.file) {
            diagnostics.push(
                Diagnostic::error(format!("two included files define `{}`", new.name))
                    .with_label(new.at, "defined here")
                    .with_label(old.at, "and here")
                    .with_help("define it above the `%include` lines, to replace both"),
            );
        }
    }
}

pub struct Loader<'a> {
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    book: Book,
    /// The files being read, the outermost first.
    open: Vec<FileId>,
    seen: HashMap<PathBuf, FileId>,
}

pub fn load(
    path: &Path,
    bytes: &[u8],
    notation: Option<Notation>,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Book {
    let (book, open, seen) = Default::default();
    let mut loader = Loader { sources, diagnostics, book, open, seen };
    loader.file(path, bytes, notation);
    let mut book = loader.book;
    for definition in &mut book.definitions {
        diagnostics.append(&mut definition.diagnostics);
    }
    if let Some(extra) = book.definitions.get(limits::RULES) {
        let message = format!("a grammar may have at most {} rules", limits::RULES);
        diagnostics.push(Diagnostic::error(message).with_label(extra.at, "one too many"));
    }
    book
}

impl Loader<'_> {
    fn file(&mut self, path: &Path, bytes: &[u8], notation: Option<Notation>) {
        let decoded = match bytes.len() > limits::FILE_BYTES {
            true => Err(format!("a grammar file may be at most {} MiB", limits::FILE_BYTES >> 20)),
            false => decode(bytes).map_err(|error| error.to_string()),
        };
        let decoded = decoded.and_then(|decoded| match decoded.text.contains('\0') {
            true => Err("this is not a text file".to_owned()),
            false => Ok(decoded),
        });
        let text = decoded.as_ref().map_or("", |decoded| &decoded.text);
        let file = self.sources.add(path.to_owned(), text.to_owned());
        let top = Location { file, start: 0, end: 0 };
        match &decoded {
            Err(why) => return self.diagnostics.push(Diagnostic::error(why).with_label(top, "")),
            Ok(decoded) if decoded.guessed => {
                let message =
                    format!("this file is not UTF-8, and is read as {}", decoded.encoding);
                self.diagnostics.push(guess(top, &message, "", "to be sure, save it as UTF-8"));
            }
            Ok(_) => {}
        }
        self.seen.insert(identity(path), file);
        self.book.includers.insert(file, self.open.clone());
        self.open.push(file);
        let (style, statements) = document::parse(file, text, notation, self.diagnostics);
        self.book.styles.insert(file, style);
        for statement in statements {
            match statement {
                Statement::Definition(definition) => self.book.define(definition, self.diagnostics),
                Statement::Directive(directive) => match (directive.kind, &directive.arguments[..])
                {
                    (DirectiveKind::Include, [name]) => {
                        if let ItemKind::Literal(relative) = &name.kind
                            && let Err(message) = self.include(&path.with_file_name(relative))
                        {
                            self.diagnostics.push(
                                Diagnostic::error(message).with_label(name.at, "included here"),
                            );
                        }
                    }
                    _ => self.book.directives.push(directive),
                },
            }
        }
        self.open.pop();
    }

    fn include(&mut self, path: &Path) -> Result<(), String> {
        match self.seen.get(&identity(path)) {
            Some(file) if self.open.contains(file) => {
                return Err(format!("`{}` includes itself", path.display()));
            }
            Some(file) => self.book.includers.entry(*file).or_default().extend(&self.open),
            None if self.open.len() > limits::INCLUDE_DEPTH => {
                return Err(format!("includes nest more than {} deep", limits::INCLUDE_DEPTH));
            }
            None => {
                let bytes = read_file(path).map_err(|error| {
                    // A build script watches every source, and must notice when this one appears.
                    self.sources.add(path.to_owned(), String::new());
                    format!("cannot read `{}`: {error}", path.display())
                })?;
                self.file(path, &bytes, None);
            }
        }
        Ok(())
    }
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Opening a pipe or a device could block for ever.
fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
