//! The declarations of a yacc file.

use super::cursor::{Cursor, Parsed};
use super::scan::{Kind, Lexeme, unescaped};
use crate::diagnostic::Diagnostic;
use crate::grammar::Fixity;
use crate::near::near_miss;
use crate::notation::syntax::{DeclaredToken, fault};
use crate::source::Location;

/// They concern only the code that yacc writes, or the values of actions. The last are those of
/// Berkeley yacc, BtYacc and grmtools.
const WITHOUT_EFFECT: &[&str] = &[
    "code",
    "debug",
    "defines",
    "destructor",
    "error-verbose",
    "file-prefix",
    "fixed-output-files",
    "header",
    "initial-action",
    "language",
    "lex-param",
    "locations",
    "name-prefix",
    "no-lines",
    "nterm",
    "output",
    "param",
    "parse-param",
    "printer",
    "pure-parser",
    "require",
    "skeleton",
    "token-table",
    "type",
    "union",
    "verbose",
    "yacc",
    "ident",
    "location",
    "position",
    "actiontype",
    "avoid-insert",
    "epp",
    "expect-unused",
    "grmtools",
    "parse-generics",
];

const WITH_EFFECT: &[&str] = &[
    "token",
    "left",
    "right",
    "nonassoc",
    "precedence",
    "start",
    "define",
    "expect",
    "expect-rr",
    "glr-parser",
    "default-prec",
    "no-default-prec",
];

pub struct Level<'t> {
    pub fixity: Fixity,
    pub symbols: Vec<Lexeme<'t>>,
    pub at: Location,
}

#[derive(Default)]
pub struct Declarations<'t> {
    pub tokens: Vec<DeclaredToken>,
    pub levels: Vec<Level<'t>>,
    pub starts: Vec<Lexeme<'t>>,
    /// From `%glr-parser`.
    pub is_general: bool,
    /// From `%define lr.type`. IELR decides as canonical LR does.
    pub is_canonical: bool,
    /// From `%no-default-prec`.
    pub needs_prec: bool,
    /// Those that are passed over.
    pub idle: Vec<Lexeme<'t>>,
    pub expectations: Vec<Lexeme<'t>>,
}

impl<'t> Declarations<'t> {
    /// Reads the declaration that is next.
    pub fn read(&mut self, cursor: &mut Cursor<'t>) -> Parsed<()> {
        let head = cursor.bump();
        let fixity = match &*head.text[1..].replace('_', "-") {
            "token" | "term" | "0" => None,
            "left" | "<" => Some(Fixity::Left),
            "right" | ">" => Some(Fixity::Right),
            "nonassoc" | "binary" | "2" => Some(Fixity::NonAssociative),
            "precedence" => Some(Fixity::Prefix),
            name => return self.setting(name, head, cursor),
        };
        let symbols = self.symbols(cursor, fixity.is_none())?;
        let at = cursor.since(head.at);
        self.levels.extend(fixity.map(|fixity| Level { fixity, symbols, at }));
        Ok(())
    }

    fn setting(&mut self, name: &str, head: Lexeme<'t>, cursor: &mut Cursor<'t>) -> Parsed<()> {
        let arguments = arguments(cursor, name)?;
        let says =
            |word: &str| arguments.iter().any(|it| it.text.trim_matches(['"', '{', '}']) == word);
        match name {
            "start" if arguments.iter().any(Lexeme::is_symbol) => {
                self.starts.extend(arguments.iter().filter(|it| it.is_symbol()));
            }
            "start" => return Err(fault(head.at, "`%start` takes the name of a rule", "")),
            "glr-parser" | "nondeterministic-parser" => self.is_general = true,
            "skeleton" if arguments.iter().any(|it| it.text.contains("glr")) => {
                self.is_general = true
            }
            "define" if says("lr.type") => self.is_canonical = !says("lalr"),
            "default-prec" | "no-default-prec" => self.needs_prec = name.starts_with("no"),
            "expect" | "expect-rr" => self.expectations.push(head),
            _ if name == "define" || WITHOUT_EFFECT.contains(&name) => self.idle.push(head),
            _ => return Err(Box::new(unknown(name, head.at))),
        }
        Ok(())
    }

    /// Declares the names of a list as tokens, and gives all of its symbols.
    fn symbols(&mut self, cursor: &mut Cursor<'t>, has_aliases: bool) -> Parsed<Vec<Lexeme<'t>>> {
        let mut symbols = Vec::new();
        while !cursor.at_statement() {
            if cursor.take(Kind::Tag).is_some() || cursor.eat(",") || cursor.eat(";") {
                continue;
            }
            let symbol = cursor.symbol().ok_or_else(|| cursor.unexpected("a token"))?;
            let number = cursor.take(Kind::Number).and_then(|it| number(it.text));
            let may_have_alias = has_aliases && symbol.kind != Kind::Text;
            let alias = may_have_alias.then(|| alias(cursor)).flatten();
            symbols.push(symbol);
            if symbol.kind == Kind::Word || alias.is_some() {
                self.declare(symbol, number, alias.and_then(|it| unescaped(it.text)));
            }
        }
        Ok(symbols)
    }

    fn declare(&mut self, symbol: Lexeme<'t>, number: Option<u32>, alias: Option<String>) {
        match self.tokens.iter_mut().find(|known| known.name == symbol.text) {
            Some(known) => {
                known.number = number.or(known.number);
                known.alias = alias.or(known.alias.take());
            }
            None => {
                let name = symbol.text.to_owned();
                self.tokens.push(DeclaredToken { name, alias, number, at: symbol.at });
            }
        }
    }
}

/// All up to the next statement. In grmtools, `%parse-param name: Type` has a colon.
fn arguments<'t>(cursor: &mut Cursor<'t>, name: &str) -> Parsed<Vec<Lexeme<'t>>> {
    let mut arguments = Vec::new();
    let has_type = matches!(name, "parse-param" | "actiontype" | "parse-generics");
    while !cursor.at_statement() || (has_type && cursor.at_head() && is_before_rules(cursor)) {
        if matches!(cursor.next().kind, Kind::Unclosed(what) if !has_type || what != "quote") {
            return Err(cursor.unexpected("a declaration"));
        }
        arguments.push(cursor.bump());
    }
    Ok(arguments)
}

/// Whether more declarations or a `%%` come before any action or bar.
fn is_before_rules(cursor: &Cursor<'_>) -> bool {
    let mut ahead = (0..crate::notation::limits::LOOKAHEAD_BYTES).map(|it| cursor.ahead(it));
    let decides = |it: &Lexeme<'_>| {
        matches!(it.kind, Kind::Directive | Kind::Separator | Kind::Code) || it.is("|")
    };
    ahead.find(decides).is_some_and(|it| matches!(it.kind, Kind::Directive | Kind::Separator))
}

/// `"text"`, or `_("text")` for translation.
fn alias<'t>(cursor: &mut Cursor<'t>) -> Option<Lexeme<'t>> {
    let is_translated = cursor.next().text == "_" && cursor.ahead(1).is("(");
    if is_translated && cursor.ahead(2).kind == Kind::Text && cursor.ahead(3).is(")") {
        return Some([(); 4].map(|()| cursor.bump())[2]);
    }
    cursor.take(Kind::Text)
}

fn number(text: &str) -> Option<u32> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn unknown(name: &str, at: Location) -> Diagnostic {
    let (name, all) = (format!("%{name}"), WITH_EFFECT.iter().chain(WITHOUT_EFFECT));
    let known = Vec::from_iter(all.map(|it| format!("%{it}")));
    let error = fault(at, format!("unknown declaration `{name}`"), "");
    error.with_help(match near_miss(&name, known.iter().map(String::as_str)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "put rdgen's own directives in a file that includes this one".to_owned(),
    })
}
