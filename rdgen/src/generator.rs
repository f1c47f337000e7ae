//! The library's entry point.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::advice::{self, Shown};
use crate::analysis::Analysis;
use crate::diagnostic::{Colors, Diagnostic, Findings, Severity, visible};
use crate::notation::{self, Notation, TreeShape};
use crate::{emit, stack};

/// Turns grammars into parsers. It has the options of the `rdgen` command, all off at first.
///
/// ```
/// let grammar = r#"
///     sum    = sum "+" NUMBER | NUMBER ;
///     NUMBER = /[0-9]+/ ;
/// "#;
/// let generated = rdgen::Generator::new().deny_warnings(true).generate_str("sum.ebnf", grammar)?;
/// assert!(generated.code().contains("pub fn parse_sum"));
/// # Ok::<(), rdgen::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Generator {
    notation: Option<Notation>,
    tree: Option<TreeShape>,
    lexer: Option<PathBuf>,
    emit: emit::Options,
    streams: bool,
    hooks: bool,
    deny_warnings: bool,
    shown: Shown,
}

impl Generator {
    /// A generator with every option off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the grammar in this notation instead of detecting one.
    pub fn notation(mut self, notation: Notation) -> Self {
        self.notation = Some(notation);
        self
    }

    /// Takes the tokens of a yacc grammar from this lex file. A build script watches it too.
    pub fn lexer(mut self, path: impl AsRef<Path>) -> Self {
        self.lexer = Some(path.as_ref().to_owned());
        self
    }

    /// Gives the tree this shape, whatever `%tree` says in the grammar.
    pub fn tree(mut self, shape: TreeShape) -> Self {
        self.tree = Some(shape);
        self
    }

    /// Adds a `Visitor` trait and a `walk_x` function for each node.
    pub fn visitor(mut self, enabled: bool) -> Self {
        self.emit.visitor = enabled;
        self
    }

    /// Adds a `Fold` trait, which replaces nodes, and a `rebuild_x` function for each node.
    pub fn fold(mut self, enabled: bool) -> Self {
        self.emit.fold = enabled;
        self
    }

    /// Lets `rdgen_runtime::IgnoreSpans` compare and hash nodes.
    pub fn compare(mut self, enabled: bool) -> Self {
        self.emit.compare = enabled;
        self
    }

    /// Adds a `Document`, which owns a source and its tree.
    pub fn document(mut self, enabled: bool) -> Self {
        self.emit.document = enabled;
        self
    }

    /// Makes the tree `Serialize`. That needs the `serde` feature of `rdgen-runtime`.
    pub fn serde(mut self, enabled: bool) -> Self {
        self.emit.serde = enabled;
        self
    }

    /// Makes the comments that the lexer skips available, with their spans.
    pub fn comments(mut self, enabled: bool) -> Self {
        self.emit.comments = enabled;
        self
    }

    /// Adds `parse_keeping_tokens`, which also gives all tokens, white space and comments.
    pub fn tokens(mut self, enabled: bool) -> Self {
        self.emit.tokens = enabled;
        self
    }

    /// Adds `Nodes`, in which any node has one type and knows its parent.
    pub fn nodes(mut self, enabled: bool) -> Self {
        self.emit.nodes = enabled;
        self
    }

    /// Adds `parse_recovering`, which gives all errors and a tree for any text, as `%recover` does.
    pub fn recover(mut self, enabled: bool) -> Self {
        self.emit.recover = enabled;
        self
    }

    /// Adds `complete`, which gives the tokens that can be written at a cursor.
    pub fn complete(mut self, enabled: bool) -> Self {
        self.emit.complete = enabled;
        self
    }

    /// Adds `is_incomplete` and `parse_prefix`, for input that comes line by line.
    pub fn prompt(mut self, enabled: bool) -> Self {
        self.emit.prompt = enabled;
        self
    }

    /// Adds `stream`, which gives the items of the start rule's list one by one from a reader.
    pub fn stream(mut self, enabled: bool) -> Self {
        self.streams = enabled;
        self
    }

    /// Leaves the lexer out: the parser takes its tokens from yours.
    pub fn external_lexer(mut self, enabled: bool) -> Self {
        self.emit.external_lexer = enabled;
        self
    }

    /// Makes each predicate and action of an ANTLR grammar that is one call a method of `Hooks`.
    pub fn hooks(mut self, enabled: bool) -> Self {
        self.hooks = enabled;
        self
    }

    /// Makes a grammar with warnings an error.
    pub fn deny_warnings(mut self, enabled: bool) -> Self {
        self.deny_warnings = enabled;
        self
    }

    /// Generates the parser of the grammar file at `path`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or the grammar has errors.
    pub fn generate(&self, path: impl AsRef<Path>) -> Result<Generated, Error> {
        self.generate_file(path.as_ref(), &mut Findings::default())
    }

    /// Generates the parser of the grammar in `text`, as if that were the file `name`: messages
    /// use the name, and `%include` looks beside it.
    ///
    /// # Errors
    ///
    /// If the grammar has errors.
    pub fn generate_str(&self, name: impl AsRef<Path>, text: &str) -> Result<Generated, Error> {
        self.generate_bytes(name.as_ref(), text.as_bytes(), &mut Findings::default())
    }

    pub(crate) fn showing(self, shown: Shown) -> Self {
        Self { shown, ..self }
    }

    pub(crate) fn generate_file(
        &self,
        path: &Path,
        findings: &mut Findings,
    ) -> Result<Generated, Error> {
        let bytes = File::open(path).and_then(read_grammar);
        self.generate_bytes(
            path,
            &bytes.map_err(|error| Error::io("read", path, &error))?,
            findings,
        )
    }

    fn generate_bytes(
        &self,
        path: &Path,
        bytes: &[u8],
        findings: &mut Findings,
    ) -> Result<Generated, Error> {
        let code = stack::with_room(|| self.code(path, bytes, findings));
        let texts = findings.render(..=Severity::Warning, Colors::Off);
        match code {
            Some(code) => Ok(Generated { code, warnings: texts }),
            None => {
                let (name, texts) = (shown(path), texts.join("\n\n"));
                Err(Error(format!("cannot generate a parser from {name}\n\n{texts}")))
            }
        }
    }

    /// The whole pipeline. Like [`analyze`](Self::analyze), it needs [`stack::with_room`].
    pub(crate) fn code(
        &self,
        path: &Path,
        bytes: &[u8],
        findings: &mut Findings,
    ) -> Option<String> {
        let analysis = self.analyze(path, bytes, findings)?;
        if (self.emit.complete || self.emit.prompt) && analysis.shaped().network().is_empty() {
            let error =
                Diagnostic::error("the grammar is too large for `--complete` and `--prompt`");
            findings.diagnostics.push(error);
            return None;
        }
        let (shaped, start) = (analysis.shaped(), analysis.grammar.starts[0]);
        let streamed = match self.streams {
            true => Some(shaped.for_streams(start, &mut findings.diagnostics)?),
            false => None,
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let failed = |error| {
            let diagnostic = Diagnostic::error(format!("the generated code is invalid: {error}"));
            findings.diagnostics.push(diagnostic.with_note("this is a bug in rdgen"));
        };
        emit::emit(streamed.as_ref().unwrap_or(shaped), &name, &self.emit).map_err(failed).ok()
    }

    pub(crate) fn analyze(
        &self,
        path: &Path,
        bytes: &[u8],
        findings: &mut Findings,
    ) -> Option<Analysis> {
        let analysis =
            advice::analyze(path, bytes, &self.notation_options(), self.shown, findings)?;
        if self.deny_warnings && findings.count(Severity::Warning) > 0 {
            let denial = Diagnostic::error("the grammar has warnings, and warnings are denied");
            findings.diagnostics.push(denial);
            return None;
        }
        Some(analysis)
    }

    pub(crate) fn notation_options(&self) -> notation::Options {
        notation::Options {
            notation: self.notation,
            tree: self.tree,
            lexer: self.lexer.clone(),
            external_lexer: self.emit.external_lexer,
            hooks: self.hooks,
            start: None,
        }
    }
}

/// Reads one byte more than a grammar may have, which is enough to refuse an endless one.
pub(crate) fn read_grammar(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(notation::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A path, for a message.
pub(crate) fn shown(path: &Path) -> String {
    visible(&path.to_string_lossy())
}

/// A generated parser.
#[derive(Debug, Clone)]
pub struct Generated {
    code: String,
    warnings: Vec<String>,
}

impl Generated {
    /// The Rust source, for a module of its own or for `include!`.
    #[must_use]
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The grammar's warnings, each as the command prints it.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Why no parser was generated.
///
/// Both `Display` and `Debug` give the diagnostics as the command prints them, so `?` and `unwrap`
/// read well in a build script.
///
/// ```
/// let error = rdgen::Generator::new().generate_str("g.ebnf", r#"list = "[" lisst "]" ;"#);
/// assert!(format!("{error:?}").contains("--> g.ebnf:1:12"));
/// ```
#[derive(Clone)]
pub struct Error(pub(crate) String);

impl Error {
    pub(crate) fn io(verb: &str, path: &Path, error: &io::Error) -> Self {
        Self(format!("cannot {verb} {}: {error}", shown(path)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
