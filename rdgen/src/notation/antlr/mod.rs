//! The front end for ANTLR 4.
//!
//! What a file means without saying it becomes implied directives. Code in the language of ANTLR's
//! target is only noted; `code/` decides what becomes of it.

mod chars;
mod cursor;
pub mod names;
mod rule;
mod scan;
mod unicode;
pub mod vocabulary;

use std::collections::HashMap;

use super::input::Input;
use super::limits;
use super::printed::directive_at;
use super::syntax::{
    Definition, Directive, DirectiveKind, Item, ItemKind, LISTED, PieceKind, Statement, SyntaxFile,
    fault,
};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use cursor::{Cursor, Parsed, Setting};
use scan::{Brackets, Kind, scan_past_comments};

/// Which rules a file holds, as its head says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FileKind {
    Lexer,
    Parser,
    Both,
}

/// Whether `text` begins with `grammar X;`.
pub fn has_head(text: &str) -> bool {
    let mut end = 0;
    let mut next = || {
        let lexeme = scan_past_comments(text, end, Brackets::List);
        end = lexeme.end();
        lexeme
    };
    let first = Some(next()).filter(|it| !it.is("lexer") && !it.is("parser"));
    first.unwrap_or_else(&mut next).is("grammar") && next().kind == Kind::Word && next().is(";")
}

pub fn parse(Input { file, text, .. }: Input) -> SyntaxFile {
    let top = Location { file, start: 0, end: 0 };
    let implied = [
        Directive::implied(DirectiveKind::Prefer, "first", top),
        Directive::implied(DirectiveKind::Lexer, LISTED, top),
        Directive::new(DirectiveKind::Start, Vec::new(), top),
    ];
    let mut reader = Reader {
        cursor: Cursor::new(file, text),
        holds: FileKind::Both,
        mode: None,
        defined: HashMap::new(),
        options: Vec::new(),
        statements: implied.map(Statement::Directive).into(),
        diagnostics: Vec::new(),
    };
    while reader.cursor.next.kind != Kind::End {
        let start = reader.cursor.next.start;
        if let Err(error) = reader.statement() {
            reader.diagnostics.push(*error);
            reader.recover(start);
        }
    }
    let Reader { cursor, options, mut statements, mut diagnostics, .. } = reader;
    let symbols = cursor.pieces.iter().map(|it| (it.at, it.kind == PieceKind::Word));
    if let Some(error) = limits::excess(symbols) {
        (statements, diagnostics) = (Vec::new(), vec![error]);
    }
    let tree = SyntaxFile::new(file, text, cursor.pieces, statements, diagnostics);
    SyntaxFile { actions: cursor.actions, options, ..tree }
}

struct Reader<'t> {
    cursor: Cursor<'t>,
    holds: FileKind,
    mode: Option<&'t str>,
    defined: HashMap<String, Location>,
    options: Vec<(String, Location)>,
    statements: Vec<Statement>,
    diagnostics: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn statement(&mut self) -> Parsed<()> {
        let cursor = &mut self.cursor;
        cursor.brackets = Brackets::ParserRule;
        let (next, then) = (cursor.next, cursor.peek());
        match next.text {
            "%" => {
                let (text, line) = (cursor.text, cursor.rest_of_line());
                let mut pieces = Vec::new();
                self.statements.push(directive_at(text, line, &mut pieces, &mut self.diagnostics));
                cursor.pass(line, pieces);
                Ok(())
            }
            "@" => cursor.named_action(),
            "options" if then.is("{") => cursor.options()?.iter().try_for_each(|it| self.set(it)),
            "tokens" | "channels" if then.is("{") => self.names(),
            "lexer" | "parser" | "grammar" if then.kind == Kind::Word => self.head(),
            "import" if then.kind == Kind::Word => self.imports(),
            "mode" if then.kind == Kind::Word => {
                cursor.bump_keyword();
                self.mode = rule::mode_name(cursor.bump().text);
                cursor.expect(";")
            }
            _ if next.kind == Kind::Word => {
                let rule = rule::rule(cursor, self.mode);
                self.define(rule);
                Ok(())
            }
            _ => Err(cursor.unexpected("a rule")),
        }
    }

    /// Goes on at the next line that begins with a word.
    fn recover(&mut self, start: usize) {
        let cursor = &mut self.cursor;
        let resumes = |cursor: &Cursor| cursor.at_margin() && cursor.next.kind == Kind::Word;
        while cursor.next.kind != Kind::End && (cursor.next.start == start || !resumes(cursor)) {
            cursor.bump();
        }
        self.statements.push(Statement::Unreadable(cursor.since(start)));
    }

    fn head(&mut self) -> Parsed<()> {
        if self.cursor.eat_keyword("lexer") {
            self.holds = FileKind::Lexer;
        } else if self.cursor.eat_keyword("parser") {
            self.holds = FileKind::Parser;
        }
        if !self.cursor.eat_keyword("grammar") {
            return Err(self.cursor.unexpected("`grammar`"));
        }
        self.cursor.name()?;
        self.cursor.expect(";")
    }

    fn imports(&mut self) -> Parsed<()> {
        self.cursor.bump_keyword();
        loop {
            let mut name = self.cursor.name()?;
            if self.cursor.eat("=") {
                name = self.cursor.name()?;
            }
            self.open(DirectiveKind::Import, name.text, self.cursor.place(name));
            if !self.cursor.eat(",") {
                return self.cursor.expect(";");
            }
        }
    }

    fn open(&mut self, kind: DirectiveKind, grammar: &str, at: Location) {
        let file = Item::new(ItemKind::Literal(format!("{grammar}.g4")), at);
        self.direct(kind, vec![file], at);
    }

    fn direct(&mut self, kind: DirectiveKind, arguments: Vec<Item>, at: Location) {
        self.statements.push(Statement::Directive(Directive::new(kind, arguments, at)));
    }

    /// `tokens { A, B }` or `channels { A, B }`. All channels but the parser's are alike.
    fn names(&mut self) -> Parsed<()> {
        let (head, mut names) = (self.cursor.next, Vec::new());
        self.cursor.bump_keyword();
        self.cursor.bump();
        while !self.cursor.eat("}") {
            let name = self.cursor.name()?;
            names.push(rule::token_name(name.text, self.cursor.place(name)));
            if !self.cursor.next.is("}") {
                self.cursor.expect(",")?;
            }
        }
        if head.is("tokens") {
            self.direct(DirectiveKind::Token, names, self.cursor.since(head.start));
        }
        Ok(())
    }

    fn set(&mut self, setting: &Setting) -> Parsed<()> {
        match setting.name {
            // A file with a lexer of its own takes only numbers from the other.
            "tokenVocab" if self.holds == FileKind::Parser => {
                self.open(DirectiveKind::Include, setting.value, setting.value_at);
            }
            "caseInsensitive" if setting.truth()? && self.holds != FileKind::Parser => {
                self.direct(DirectiveKind::IgnoreCase, Vec::new(), setting.at);
            }
            "superClass" => self.diagnostics.push(
                Diagnostic::warning(format!("`{}` is assumed to change nothing", setting.value))
                    .with_label(setting.at, "rdgen does not run this class")
                    .with_note(
                        "tokens that it would add, drop or change stay as the rules give them",
                    )
                    .with_help("to mend a rule, define it again in a file that includes this one"),
            ),
            _ => return Ok(()),
        }
        self.options.push((format!("{} = {}", setting.name, setting.value), setting.at));
        Ok(())
    }

    fn define(&mut self, mut rule: Definition) {
        let first = *self.defined.entry(rule.name.clone()).or_insert(rule.at);
        if first != rule.at {
            let error = fault(rule.at, format!("`{}` is defined twice", rule.name), "again here");
            self.diagnostics.push(error.with_label(first, "first defined here"));
        }
        if rule.name == "EOF" {
            rule.diagnostics.push(*fault(
                rule.at,
                "`EOF` is reserved for the end of the input",
                "",
            ));
        }
        self.statements.push(Statement::Definition(rule));
    }
}
