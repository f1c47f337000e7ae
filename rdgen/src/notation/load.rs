//! A file and all that it includes, each as a syntax tree.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem::take;
use std::path::{Path, PathBuf};

use super::files::Files;
use super::input::{Input, Notation, Options};
use super::syntax::{Directive, DirectiveKind, Item, ItemKind, Statement, SyntaxFile, key};
use super::{antlr, front_end, guess, lex, limits};
use crate::decode::decode;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Location, Sources};

/// It holds what could be read, whatever errors there are.
pub struct Project {
    /// The file that the user named.
    pub root: FileId,
    /// Its name, without its folder.
    pub root_name: String,
    /// Without those that are no text.
    pub trees: BTreeMap<FileId, SyntaxFile>,
    /// The file that each `%include` names, by the place of that name. There is no cycle.
    pub includes: HashMap<Location, FileId>,
}

pub fn load(
    files: &dyn Files,
    path: &Path,
    bytes: &[u8],
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Project {
    let root = FileId::new(sources.files.len());
    let root_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let project = Project { root, root_name, trees: BTreeMap::new(), includes: HashMap::new() };
    let (open, seen, origins) = Default::default();
    let mut loader = Loader { files, options, sources, diagnostics, project, open, seen, origins };
    loader.file(path, bytes, Origin::Named);
    loader.share_rules_with_parameters();
    loader.add_lexer();
    loader.report_imported_options();
    let project = loader.project;
    diagnostics.extend(project.trees.values().flat_map(|tree| &tree.diagnostics).cloned());
    project
}

/// Why a file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// By the user, or by a file that includes it.
    Named,
    /// Its options do not count.
    Imported,
    /// It is a `.tokens` file.
    Vocabulary,
    /// It is a lex file, which is read after all others.
    Lexer,
}

struct Loader<'a> {
    files: &'a dyn Files,
    options: &'a Options,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    project: Project,
    /// The files being read, the outermost first.
    open: Vec<FileId>,
    seen: HashMap<PathBuf, FileId>,
    origins: HashMap<FileId, Origin>,
}

impl Loader<'_> {
    fn file(&mut self, path: &Path, bytes: &[u8], origin: Origin) -> FileId {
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
            Err(why) => {
                self.diagnostics.push(Diagnostic::error(why).with_label(top, ""));
                return file;
            }
            Ok(decoded) if decoded.guessed => {
                self.diagnostics.push(guess::ENCODING.about(decoded.encoding, top));
            }
            Ok(_) => {}
        }
        self.seen.insert(self.files.identity(path), file);
        let is_lex = origin == Origin::Named && lex::is_lex(path, text);
        self.origins.insert(file, if is_lex { Origin::Lexer } else { origin });
        let tree = self.parse(file, &BTreeSet::new());
        self.open.push(file);
        for statement in &tree.statements {
            if let Statement::Directive(directive) = statement
                && let Some((relative, at)) = directive.included()
            {
                let path = path.with_file_name(relative);
                let (path, origin) = match directive.kind {
                    DirectiveKind::Import => (path, Origin::Imported),
                    _ if tree.option_at(at).is_some() => self.vocabulary(path),
                    _ => (path, Origin::Named),
                };
                if origin == Origin::Imported && self.is_open(&path) {
                    continue;
                }
                match self.include(&path, origin) {
                    Ok(included) => _ = self.project.includes.insert(at, included),
                    Err(why) => {
                        let error = Diagnostic::error(why).with_label(at, "included here");
                        self.diagnostics.push(error);
                    }
                }
            }
        }
        self.open.pop();
        self.project.trees.insert(tree.file, tree);
        file
    }

    fn parse(&self, file: FileId, takes_arguments: &BTreeSet<String>) -> SyntaxFile {
        let source = &self.sources.files[file];
        let (path, text, is_root) = (&source.path, &source.text, file == self.project.root);
        let goes_with_lex = self.options.lexer.is_some() && lex::has_separator(text);
        let requested = self.options.notation.or(goes_with_lex.then_some(Notation::Yacc));
        let requested = requested.filter(|_| is_root);
        let input = Input { file, path, text, requested, takes_arguments };
        let mut tree = match self.origins[&file] {
            Origin::Vocabulary => antlr::vocabulary::parse(input),
            Origin::Lexer if is_root && self.options.notation.is_none() => lex::alone(file, text),
            Origin::Lexer if !is_root => {
                SyntaxFile::new(file, "", Vec::new(), Vec::new(), Vec::new())
            }
            Origin::Named | Origin::Imported | Origin::Lexer => front_end::parse(input),
        };
        if self.origins[&file] == Origin::Imported {
            let (mut statements, mut diagnostics) =
                (take(&mut tree.statements), take(&mut tree.diagnostics));
            let stays = |at: Location| tree.option_at(at).is_none();
            statements.retain(|one| !matches!(one, Statement::Directive(it) if !stays(it.at)));
            diagnostics.retain(|one| one.labels.iter().all(|&(at, _)| stays(at)));
            (tree.statements, tree.diagnostics) = (statements, diagnostics);
        }
        tree
    }

    /// Reads the lex file that the options or an `%include` name.
    fn add_lexer(&mut self) {
        let root = self.project.root;
        if let Some(path) = &self.options.lexer
            && self.project.trees.contains_key(&root)
        {
            let at = Location { file: root, start: 0, end: 0 };
            match self.include(path, Origin::Lexer) {
                Ok(file) if file == root => {
                    self.diagnostics
                        .push(Diagnostic::error("the grammar cannot be its own lex file"));
                }
                Ok(file) => {
                    self.project.includes.insert(at, file);
                    self.origins.entry(file).and_modify(|origin| *origin = Origin::Lexer);
                    let name = vec![Item::new(ItemKind::Literal(String::new()), at)];
                    let include =
                        Statement::Directive(Directive::new(DirectiveKind::Include, name, at));
                    self.project.trees.entry(root).and_modify(|tree| tree.statements.push(include));
                }
                Err(why) => self.diagnostics.push(Diagnostic::error(why)),
            }
        }
        let is_lexer = |file: &FileId| *file != root && self.origins[file] == Origin::Lexer;
        match Vec::from_iter(self.project.trees.keys().copied().filter(is_lexer))[..] {
            [] => {}
            [only] => {
                self.project.trees.remove(&only);
                lex::add(only, &mut self.project.trees, self.sources);
            }
            [first, second, ..] => self.diagnostics.push(
                Diagnostic::error("a grammar can have only one lex file")
                    .with_label(Location { file: second, start: 0, end: 0 }, "this is one")
                    .with_label(Location { file: first, start: 0, end: 0 }, "and this another"),
            ),
        }
    }

    fn report_imported_options(&mut self) {
        let options = self.project.trees.values().flat_map(|tree| &tree.options);
        let (ignored, obeyed): (Vec<_>, Vec<_>) =
            options.partition(|(_, at)| self.origins[&at.file] == Origin::Imported);
        let obeyed: BTreeSet<&String> = obeyed.into_iter().map(|(option, _)| option).collect();
        for (_, at) in ignored.into_iter().filter(|(option, _)| !obeyed.contains(option)) {
            self.diagnostics.push(
                Diagnostic::warning("the options of an imported grammar have no effect")
                    .with_label(*at, "")
                    .with_help("write it again in the grammar that imports this one"),
            );
        }
    }

    /// `tokenVocab = X` names the lexer `X.g4`, or else the list of tokens `X.tokens`.
    fn vocabulary(&self, lexer: PathBuf) -> (PathBuf, Origin) {
        let list = lexer.with_extension("tokens");
        let is_usable = |path: &Path| !self.is_open(path) && self.files.read(path).is_ok();
        match !is_usable(&lexer) && is_usable(&list) {
            true => (list, Origin::Vocabulary),
            false => (lexer, Origin::Named),
        }
    }

    fn is_open(&self, path: &Path) -> bool {
        self.seen.get(&self.files.identity(path)).is_some_and(|file| self.open.contains(file))
    }

    fn include(&mut self, path: &Path, origin: Origin) -> Result<FileId, String> {
        match self.seen.get(&self.files.identity(path)) {
            _ if self.is_open(path) => Err(format!("`{}` includes itself", path.display())),
            Some(&file) => Ok(file),
            None if self.open.len() > limits::INCLUDE_DEPTH => {
                Err(format!("includes nest more than {} deep", limits::INCLUDE_DEPTH))
            }
            None => match self.files.read(path) {
                Ok(bytes) => Ok(self.file(path, &bytes, origin)),
                Err(error) => {
                    // A build script watches every source, and must notice when this one appears.
                    self.sources.add(path.to_owned(), String::new());
                    Err(format!("cannot read `{}`: {error}", path.display()))
                }
            },
        }
    }

    /// Reads a file again if it may use a rule with parameters from another.
    fn share_rules_with_parameters(&mut self) {
        let definitions = self.project.trees.values().flat_map(SyntaxFile::definitions);
        let with_parameters = definitions.filter(|one| !one.parameters.is_empty());
        let homes: Vec<_> = with_parameters.map(|one| (key(&one.name), one.at.file)).collect();
        for file in Vec::from_iter(self.project.trees.keys().copied()) {
            let foreign = homes.iter().filter(|(_, home)| *home != file);
            let foreign: BTreeSet<String> = foreign.map(|(name, _)| name.clone()).collect();
            if !foreign.is_empty() {
                self.project.trees.insert(file, self.parse(file, &foreign));
            }
        }
    }
}
