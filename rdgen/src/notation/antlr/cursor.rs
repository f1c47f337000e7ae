//! A place in an ANTLR file, which notes each piece that it passes.

use super::scan::{Brackets, Kind, Lexeme, scan, scan_past_comments};
use crate::diagnostic::Diagnostic;
use crate::notation::syntax::{Piece, PieceKind, fault};
use crate::source::{FileId, Location};

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The words whose braces hold a list, and no code.
const LIST_HEADS: [&str; 3] = ["options", "tokens", "channels"];

/// `name = value ;` in a list of options.
pub struct Setting<'t> {
    pub name: &'t str,
    /// Without quotes.
    pub value: &'t str,
    pub value_at: Location,
    pub at: Location,
}

pub struct Cursor<'t> {
    file: FileId,
    pub text: &'t str,
    pub next: Lexeme<'t>,
    /// The `/** */` comment right before `next`.
    pub doc: Option<&'t str>,
    /// Where the last symbol ended.
    end: usize,
    pub brackets: Brackets,
    pub pieces: Vec<Piece>,
    pub actions: Vec<Location>,
}

impl<'t> Cursor<'t> {
    pub fn new(file: FileId, text: &'t str) -> Self {
        let mut cursor = Self {
            file,
            text,
            next: Lexeme { kind: Kind::End, text: "", start: 0 },
            doc: None,
            end: 0,
            brackets: Brackets::ParserRule,
            pieces: Vec::new(),
            actions: Vec::new(),
        };
        cursor.advance(cursor.brackets);
        cursor
    }

    pub fn place(&self, lexeme: Lexeme) -> Location {
        Location { file: self.file, start: lexeme.start, end: lexeme.end() }
    }

    pub fn here(&self) -> Location {
        self.place(self.next)
    }

    /// From `start` to the last symbol passed. If there was none, the empty place after it.
    pub fn since(&self, start: usize) -> Location {
        Location { file: self.file, start: start.min(self.end), end: self.end }
    }

    /// The symbol after the next.
    pub fn peek(&self) -> Lexeme<'t> {
        scan_past_comments(self.text, self.next.end(), self.brackets_after_next())
    }

    fn brackets_after_next(&self) -> Brackets {
        if LIST_HEADS.contains(&self.next.text) { Brackets::List } else { self.brackets }
    }

    /// Whether the next symbols are `head {`.
    pub fn at_list(&self, head: &str) -> bool {
        self.next.is(head) && self.peek().is("{")
    }

    /// Whether the next symbol is the first of its line, and is not indented.
    pub fn at_margin(&self) -> bool {
        self.text[..self.next.start].ends_with('\n')
    }

    pub fn bump(&mut self) -> Lexeme<'t> {
        let passed = self.next;
        let kind = match passed.kind {
            Kind::End => return passed,
            Kind::Word => PieceKind::Word,
            Kind::Literal => PieceKind::Literal,
            Kind::Set => PieceKind::Pattern,
            Kind::Arguments | Kind::Action => PieceKind::Prose,
            Kind::Comment => PieceKind::Comment,
            Kind::Mark => PieceKind::Mark,
            Kind::Unclosed(_) => PieceKind::Error,
        };
        self.pieces.push(Piece { kind, at: self.here() });
        self.end = passed.end();
        self.advance(self.brackets_after_next());
        passed
    }

    /// Passes a word that is no name here.
    pub fn bump_keyword(&mut self) {
        let index = self.pieces.len();
        self.bump();
        if let Some(piece) = self.pieces.get_mut(index) {
            piece.kind = PieceKind::Directive;
        }
    }

    pub fn rest_of_line(&self) -> Location {
        let line = self.text[self.next.start..].lines().next().unwrap_or_default();
        Location { end: self.next.start + line.len(), ..self.here() }
    }

    /// Passes text that another front end has cut into `pieces`.
    pub fn pass(&mut self, text: Location, pieces: Vec<Piece>) {
        self.pieces.extend(pieces);
        self.end = text.end;
        self.advance(self.brackets);
    }

    fn advance(&mut self, brackets: Brackets) {
        self.doc = None;
        self.next = scan(self.text, self.end, brackets);
        while self.next.kind == Kind::Comment {
            self.doc = self.next.text.strip_prefix("/**").and_then(|it| it.strip_suffix("*/"));
            self.pieces.push(Piece { kind: PieceKind::Comment, at: self.here() });
            self.next = scan(self.text, self.next.end(), brackets);
        }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.next.is(text) && self.bump().is(text)
    }

    pub fn eat_keyword(&mut self, word: &str) -> bool {
        self.next.is(word) && {
            self.bump_keyword();
            true
        }
    }

    pub fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    pub fn take(&mut self, kind: Kind, expected: &str) -> Parsed<Lexeme<'t>> {
        if self.next.kind == kind { Ok(self.bump()) } else { Err(self.unexpected(expected)) }
    }

    pub fn name(&mut self) -> Parsed<Lexeme<'t>> {
        self.take(Kind::Word, "a name")
    }

    /// `a.b.c`.
    pub fn qualified_name(&mut self) -> Parsed<()> {
        self.name()?;
        while self.eat(".") {
            self.name()?;
        }
        Ok(())
    }

    /// Passes code in the language of ANTLR's target.
    pub fn drop_code(&mut self, kind: Kind) -> Parsed<()> {
        let code = self.take(kind, if kind == Kind::Action { "`{`" } else { "`[`" })?;
        if !code.text[1..code.text.len() - 1].trim().is_empty() {
            self.actions.push(self.place(code));
        }
        Ok(())
    }

    /// `@header { … }` or `@lexer::members { … }`.
    pub fn named_action(&mut self) -> Parsed<()> {
        self.expect("@")?;
        self.name()?;
        if self.eat("::") {
            self.name()?;
        }
        self.drop_code(Kind::Action)
    }

    /// `options { a = b; }`.
    pub fn options(&mut self) -> Parsed<Vec<Setting<'t>>> {
        self.bump_keyword();
        self.expect("{")?;
        let mut settings = Vec::new();
        while !self.eat("}") {
            settings.push(self.setting()?);
            self.expect(";")?;
        }
        Ok(settings)
    }

    /// `<assoc=right>`, if it comes.
    pub fn element_options(&mut self) -> Parsed<Vec<Setting<'t>>> {
        let mut settings = Vec::new();
        if self.eat("<") && !self.eat(">") {
            while settings.is_empty() || self.eat(",") {
                settings.push(self.setting()?);
            }
            self.expect(">")?;
        }
        Ok(settings)
    }

    fn setting(&mut self) -> Parsed<Setting<'t>> {
        let name = self.next;
        self.qualified_name()?;
        let has_value = self.eat("=");
        let start = self.next.start;
        match self.next.kind {
            _ if !has_value => {}
            Kind::Literal | Kind::Action => _ = self.bump(),
            _ => self.qualified_name()?,
        }
        let value_at = self.since(start);
        let value = self.text[value_at.start..value_at.end].trim_matches('\'');
        Ok(Setting { name: name.text, value, value_at, at: self.since(name.start) })
    }

    pub fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let opener = Location { end: self.next.start + 1, ..self.here() };
        match self.next.kind {
            Kind::Unclosed(what) => fault(opener, format!("this {what} is never closed"), ""),
            Kind::End => {
                fault(self.since(self.end), format!("expected {expected}"), "the file ends here")
            }
            Kind::Action | Kind::Arguments => fault(opener, format!("expected {expected}"), ""),
            _ if self.next.is("\"") => {
                let error = fault(opener, format!("expected {expected}"), "");
                Box::new(error.with_help("ANTLR writes literals in single quotes"))
            }
            _ => fault(self.here(), format!("expected {expected}"), ""),
        }
    }
}

impl Setting<'_> {
    pub fn truth(&self) -> Parsed<bool> {
        let complaint = || format!("`{}` is either `true` or `false`", self.name);
        self.value.parse().map_err(|_| fault(self.at, complaint(), ""))
    }
}
