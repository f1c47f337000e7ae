//! Cuts a bare rule into symbols. What comes out as a mark may still turn out to be a terminal.

use super::{Conventions, words};
use crate::diagnostic::Diagnostic;
use crate::notation::guess;
use crate::notation::printed::scan::quoted::is_range;
use crate::notation::printed::scan::{Gap, Kind, Lexeme};
use crate::notation::printed::style::Style;
use crate::notation::syntax::{between, only_char};
use crate::source::Location;

/// Marks that never join their neighbours in an operator.
const SOLITARY: &str = "()[]{},;|\"'`$";

pub fn symbols(
    body: &[Lexeme],
    text: &str,
    conventions: &Conventions,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Lexeme> {
    let mut symbols = Vec::new();
    let mut at = 0;
    while let Some(lexeme) = body.get(at) {
        if let Some(token) = angled_token(&body[..at], &body[at..], conventions.style) {
            notes.push(guess::ANGLED_TOKEN.at(token.at));
            symbols.push(token);
            at += 3;
            continue;
        }
        let length = operator_length(&body[..at], &body[at..]);
        match &lexeme.kind {
            Kind::Word(word) if !conventions.style.angled => {
                split_word(lexeme, word, text, conventions, &mut symbols, notes)
            }
            Kind::Mark(_) if length > 1 => {
                let at = between(lexeme.at, body[at + length - 1].at);
                let kind = Kind::Literal(text[at.start..at.end].to_owned());
                symbols.push(Lexeme { kind, at, ..lexeme.clone() });
            }
            _ => symbols.push(lexeme.clone()),
        }
        at += length;
    }
    symbols
}

/// `<EOF>` and `<INTEGER_LITERAL>`, as JavaCC's grammars write tokens, but not `List<INT>`.
fn angled_token(before: &[Lexeme], rest: &[Lexeme], style: &Style) -> Option<Lexeme> {
    let [open, word, close, ..] = rest else { return None };
    let is_capitals =
        |name: &&str| name.len() > 2 && name.chars().all(|c| c.is_uppercase() || c == '_');
    let name = word.word().filter(is_capitals).filter(|name| !style.defines(name))?;
    let follows_word = open.is_glued() && before.last().is_some_and(|last| last.word().is_some());
    let is_angled = open.is('<') && close.is('>') && word.is_glued() && close.is_glued();
    let (kind, at) = (Kind::Angled(name.to_owned()), between(open.at, close.at));
    (is_angled && !follows_word).then(|| Lexeme { kind, at, ..open.clone() })
}

/// How many glued marks make one terminal, such as `:=` or `||`.
fn operator_length(before: &[Lexeme], rest: &[Lexeme]) -> usize {
    let joins = |one: &Lexeme| matches!(one.kind, Kind::Mark(mark) if !SOLITARY.contains(mark));
    match rest {
        [bar, next, after @ ..] if bar.is('|') && next.is_glued() => {
            let is_or_assign = next.is('=')
                && !bar.is_glued()
                && before.last().is_some_and(|last| last.is('|'))
                && after.first().is_none_or(|after| !after.is_glued());
            1 + usize::from(
                is_or_assign
                    || (next.is('|')
                        && !after.first().is_some_and(|one| one.is('|') && one.is_glued())),
            )
        }
        // In `T<+T>` the angle is a bracket, and in `{x}*;` or `<x>+` the operator stands alone.
        [angle, next, ..] if angle.is('<') && !next.is_any("<=>-") => 1,
        [angle, minus, _, close, ..] if angle.is('<') && minus.is('-') && close.is('>') => 1,
        [first, others @ ..] if joins(first) => {
            1 + others.iter().take_while(|next| next.is_glued() && joins(next)).count()
        }
        _ => 1,
    }
}

fn split_word(
    lexeme: &Lexeme,
    word: &str,
    text: &str,
    conventions: &Conventions,
    symbols: &mut Vec<Lexeme>,
    notes: &mut Vec<Diagnostic>,
) {
    if let Some(rule) = words::subscripted(word, conventions.style) {
        notes.push(guess::SUBSCRIPT.labelled("", lexeme.at, rule));
        return symbols.push(Lexeme { kind: Kind::Word(rule.to_owned()), ..lexeme.clone() });
    }
    let pieces = pieces(word, conventions);
    if pieces.len() > 1 {
        notes.push(guess::GLUED_SYMBOLS.labelled("", lexeme.at, &pieces.join(" ")));
    }
    let mut start = lexeme.at.start;
    for piece in pieces {
        // A prime may be longer in the file than in the name.
        let length: usize =
            text[start..].chars().take(piece.chars().count()).map(char::len_utf8).sum();
        let kind = if piece == "-" { Kind::Mark('-') } else { Kind::Word(piece.to_owned()) };
        let gap = if start == lexeme.at.start { lexeme.gap } else { Gap::None };
        let at = Location { start, end: start + length, ..lexeme.at };
        symbols.push(Lexeme { kind, at, gap, ..lexeme.clone() });
        start += length;
    }
}

fn pieces<'w>(word: &'w str, conventions: &Conventions) -> Vec<&'w str> {
    let style = conventions.style;
    let is_run = |letters| words::is_run_of_letters(word, letters);
    if style.defines(word) {
        vec![word]
    } else if let Some(variable) =
        word.strip_prefix('λ').filter(|it| !it.is_empty() && it.is_ascii())
    {
        vec!["λ", variable]
    } else if words::has_minus(word, style) {
        let parts = word.split('-').flat_map(|part| [vec!["-"], pieces(part, conventions)]);
        parts.flatten().skip(1).collect()
    } else if words::is_glued_word(word, style)
        || conventions.glued_letters.as_ref().is_some_and(is_run)
    {
        words::unglue(word, style)
    } else {
        vec![word]
    }
}

pub fn is_ellipsis(symbol: &Lexeme) -> bool {
    symbol.is('…') || matches!(&symbol.kind, Kind::Literal(dots) if dots == ".." || dots == "...")
}

/// Whether two symbols can be the ends of a range of characters.
pub fn are_range_ends(first: &Lexeme, last: &Lexeme, style: &Style) -> bool {
    let end = |symbol: &Lexeme| match &symbol.kind {
        Kind::Word(text) | Kind::Literal(text) => only_char(text),
        Kind::Code(c) => Some(*c),
        _ => None,
    };
    let is_rule = |symbol: &Lexeme| symbol.word().is_some_and(|word| style.defines(word));
    let ends = end(first).zip(end(last));
    let are_quoted = first.word().or(last.word()).is_none();
    ends.is_some_and(|(first, last)| is_range(first, last) || (are_quoted && first < last))
        && !is_rule(first)
        && !is_rule(last)
}
