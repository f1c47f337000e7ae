//! One rule of a yacc file, before it is known which of its names are tokens.

use super::cursor::{Cursor, Parsed};
use super::scan::{Kind, Lexeme};
use crate::diagnostic::Diagnostic;
use crate::notation::syntax::between;
use crate::source::Location;

pub struct Rule<'t> {
    pub head: Lexeme<'t>,
    pub alternatives: Vec<Alternative<'t>>,
    pub whole: Location,
    /// An error, or warnings.
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Alternative<'t> {
    /// Each with its named reference.
    pub symbols: Vec<(Lexeme<'t>, Option<&'t str>)>,
    /// What `%prec` names.
    pub level: Option<Lexeme<'t>>,
    /// From `%dprec`.
    pub rank: u32,
    /// Its actions and predicates.
    pub code: Vec<Lexeme<'t>>,
    /// From its first symbol to its last, or else the colon or bar before it.
    pub at: Location,
}

impl Alternative<'_> {
    /// The actions that something follows. Each is an empty rule to yacc.
    pub fn inner_code(&self) -> impl Iterator<Item = Location> {
        let last =
            self.symbols.last().map(|(symbol, _)| symbol.at).max(self.code.last().map(|it| it.at));
        self.code.iter().map(|code| code.at).filter(move |&at| Some(at) < last)
    }

    /// Where it has the token that yacc's recovery shifts.
    pub fn error_place(&self) -> Option<usize> {
        self.symbols.iter().position(|(symbol, _)| matches!(symbol.text, "error" | "YYerror"))
    }
}

/// Reads the rule whose head is next.
pub fn read<'t>(cursor: &mut Cursor<'t>) -> Rule<'t> {
    let head = cursor.bump();
    while !cursor.next().is(":") {
        cursor.bump();
    }
    let mut rule = Rule { head, alternatives: Vec::new(), whole: head.at, diagnostics: Vec::new() };
    loop {
        let mut alternative = Alternative {
            at: cursor.bump().at,
            symbols: Vec::new(),
            level: None,
            rank: 0,
            code: Vec::new(),
        };
        let read = fill(&mut alternative, cursor, &mut rule.diagnostics);
        if let (Some(first), Some(last)) = (alternative.symbols.first(), alternative.symbols.last())
        {
            alternative.at = between(first.0.at, last.0.at);
        }
        rule.alternatives.push(alternative);
        if let Err(error) = read {
            rule.diagnostics.push(*error);
            while !cursor.at_head() && cursor.next().kind != Kind::End {
                cursor.bump();
            }
        }
        // POSIX lets a rule go on after its semicolon.
        while cursor.eat(";") {}
        if !cursor.next().is("|") {
            return Rule { whole: cursor.since(head.at), ..rule };
        }
    }
}

fn fill<'t>(
    alternative: &mut Alternative<'t>,
    cursor: &mut Cursor<'t>,
    warnings: &mut Vec<Diagnostic>,
) -> Parsed<()> {
    loop {
        if let Some(symbol) = cursor.symbol() {
            let label = cursor.take(Kind::Label).map(|it| it.text[1..it.text.len() - 1].trim());
            alternative.symbols.push((symbol, label));
            continue;
        }
        let next = cursor.next();
        let is_before_code = cursor.ahead(1).kind == Kind::Code;
        match (next.kind, next.text) {
            (Kind::Code | Kind::Predicate, _) => {
                alternative.code.push(cursor.bump());
                cursor.take(Kind::Label);
                warnings.extend((next.kind == Kind::Predicate).then(|| predicate(next.at)));
            }
            (Kind::Tag, _) | (Kind::Mark, "=") if is_before_code => _ = cursor.bump(),
            (Kind::Directive, "%empty") => _ = cursor.bump(),
            (Kind::Directive, "%prec" | "%=") => {
                cursor.bump();
                alternative.level =
                    Some(cursor.symbol().ok_or_else(|| cursor.unexpected("a token"))?);
            }
            (Kind::Directive, "%dprec" | "%expect" | "%expect-rr" | "%expect_rr") => {
                cursor.bump();
                let number =
                    cursor.take(Kind::Number).ok_or_else(|| cursor.unexpected("a number"))?;
                if next.text == "%dprec" {
                    alternative.rank = number.text.parse().unwrap_or(u32::MAX);
                }
            }
            (Kind::Directive, "%merge") => {
                cursor.bump();
                cursor.take(Kind::Tag).ok_or_else(|| cursor.unexpected("a function in `< >`"))?;
                warnings.push(merge(cursor.since(next.at)));
            }
            _ if next.is("|") || next.is(";") || cursor.at_statement() => return Ok(()),
            _ => return Err(cursor.unexpected("a symbol, an action, `|` or `;`")),
        }
    }
}

fn predicate(at: Location) -> Diagnostic {
    Diagnostic::warning("predicates are assumed to hold")
        .with_label(Location { end: at.start + "%?".len(), ..at }, "rdgen does not run this code")
        .with_help("define the rule again with `%if`, in a file that includes this one")
}

fn merge(at: Location) -> Diagnostic {
    Diagnostic::warning("readings are not merged")
        .with_label(at, "rdgen does not run this function")
        .with_note("an input with several trees gets that of the earlier alternative")
}
