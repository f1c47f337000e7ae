//! The front end for grammars as books and specifications print them: `ebnf`, `w3c`, `textbook`.
//!
//! A file is scanned ([`scan`]) in the style that [`detect`] finds, cut into rules ([`outline`])
//! and parsed ([`body`], after [`textbook`] has quoted what is bare).

mod body;
mod detect;
mod directive;
mod ellipsis;
mod faults;
mod outline;
mod scan;
mod style;
mod textbook;

pub use directive::DIRECTIVES;

use super::input::{Input, Notation};
use super::syntax::{
    Definition, Piece, PieceKind, Spacing, Stated, Statement, SyntaxFile, between,
};
use super::{guess, limits};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use body::{Parser, lone_mark};
use detect::{Detected, detect};
use outline::{Outline, Part, RuleText};
use scan::{Gap, Kind, Lexeme, scan};
use style::Style;
use textbook::Conventions;

pub fn parse(input: Input) -> SyntaxFile {
    let Input { file, text, .. } = input;
    let Detected { style, scanned, guess } = detect(input);
    let (lexemes, mut pieces) = (&scanned.lexemes, scanned.pieces());
    if let Some(error) = limits::excess(lexemes.iter().map(|one| (one.at, one.word().is_some()))) {
        return SyntaxFile::new(file, text, pieces, Vec::new(), vec![error]);
    }
    let outline = Outline::new(text, lexemes, &style);
    let mut diagnostics = Vec::from_iter(backslash_note(lexemes, text, &style));
    if let Some(error) = faults::unknown_definer(&outline, text) {
        let all = Statement::Unreadable(between(lexemes[0].at, lexemes[lexemes.len() - 1].at));
        return SyntaxFile::new(file, text, pieces, vec![all], vec![error]);
    }
    diagnostics.extend(scanned.guesses.iter().map(|&(guess, at)| guess.at(at)));
    if let Some(first) = outline.rules().next() {
        diagnostics.push(guess::notation_note(guess, style.notation.name(), first.head[0].at));
    }
    let conventions =
        (style.notation == Notation::Textbook).then(|| Conventions::new(&outline, text, &style));
    let has_spaced_names = outline.rules().any(|rule| rule.head.len() > 1);
    let writes_ellipsis = ellipsis::is_habit(&outline);
    let lacks_bars = outline.is_terminated() && !lexemes.iter().any(|one| one.is('|'));
    let reader =
        Reader { style: &style, conventions, has_spaced_names, writes_ellipsis, lacks_bars };
    let mut level =
        if style.notation == Notation::W3c { Stated::TokenIfCapitals } else { Stated::Nothing };
    let mut statements = Vec::new();
    let extent = |lexemes: &[Lexeme]| between(lexemes[0].at, lexemes[lexemes.len() - 1].at);
    for (place, part) in outline.parts.iter().enumerate() {
        match *part {
            Part::Rule(rule) => {
                statements.push(Statement::Definition(Definition { level, ..reader.rule(rule) }));
            }
            Part::Directive(name, line) => match directive::parse(name, line, &style) {
                Ok(directive) => statements.push(Statement::Directive(directive)),
                Err(error) => {
                    diagnostics.push(*error);
                    statements.push(Statement::Unreadable(extent(line)));
                }
            },
            Part::Terminals => level = Stated::Token,
            Part::Stray(lexemes) => {
                let line =
                    lexemes.chunk_by(|_, next| !next.begins_line()).next().unwrap_or(lexemes);
                let may_be_title = place == 0 && outline.parts.len() > 1;
                if may_be_title && !is_broken_rule(lexemes, text, outline.definer) {
                    diagnostics.push(guess::TITLE.at(extent(line)));
                    pieces.push(Piece { kind: PieceKind::Ignored, at: extent(lexemes) });
                } else {
                    diagnostics.push(faults::no_rule(extent(line)));
                    statements.push(Statement::Unreadable(extent(lexemes)));
                }
            }
        }
    }
    let is_bare = style.notation == Notation::Textbook;
    let spacing = if is_bare { Spacing::Significant } else { Spacing::Free };
    SyntaxFile { spacing, ..SyntaxFile::new(file, text, pieces, statements, diagnostics) }
}

/// The directive that stands at `at` in a file of another notation.
pub fn directive_at(
    text: &str,
    at: Location,
    pieces: &mut Vec<Piece>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Statement {
    let style = Style::blank();
    let mut scanned = scan(at.file, &text[at.start..at.end], &style);
    let places = scanned.lexemes.iter_mut().map(|one| &mut one.at);
    for place in places.chain(scanned.trivia.iter_mut().map(|one| &mut one.at)) {
        (place.start, place.end) = (at.start + place.start, at.start + place.end);
    }
    pieces.extend(scanned.pieces());
    let parsed = match scanned.lexemes.first().map(|first| &first.kind) {
        Some(Kind::Directive(name)) => directive::parse(name, &scanned.lexemes, &style),
        _ => Err(Box::new(faults::no_rule(at))),
    };
    parsed.map(Statement::Directive).unwrap_or_else(|error| {
        diagnostics.push(*error);
        Statement::Unreadable(at)
    })
}

struct Reader<'a> {
    style: &'a Style,
    conventions: Option<Conventions<'a>>,
    /// As in ISO 14977, where only a comma separates symbols.
    has_spaced_names: bool,
    writes_ellipsis: bool,
    /// Its rules are terminated and it has no `|`, so ISO's `/` and `!` may stand for one.
    lacks_bars: bool,
}

impl Reader<'_> {
    fn rule(&self, rule: RuleText) -> Definition {
        let at = between(rule.head[0].at, rule.head[rule.head.len() - 1].at);
        let mut diagnostics = Vec::new();
        let body = match &self.conventions {
            _ if is_description(rule.body, self.style) => {
                let at = between(rule.body[0].at, rule.body[rule.body.len() - 1].at);
                diagnostics.push(guess::DESCRIPTION.at(at));
                vec![Lexeme { kind: Kind::Prose, at, ..rule.body[0].clone() }]
            }
            Some(conventions) if !rule.is_regex() => conventions.translate(rule, &mut diagnostics),
            _ => {
                diagnostics.extend(doubtful_readings(rule.body, self.style));
                let mut body = self.with_bars(self.join_words(rule.body), &mut diagnostics);
                if self.writes_ellipsis {
                    body = ellipsis::with_pluses(&body, &mut diagnostics);
                    ellipsis::regroup(&mut body);
                }
                body
            }
        };
        let (choices, error) = Parser::new(&body, at, self.style).rule();
        diagnostics.extend(error);
        let parameters =
            rule.parameters.iter().filter_map(|it| Some((it.name()?.to_owned(), it.at)));
        Definition {
            angled: rule.is_angled(),
            doc: rule.head[0].doc.clone(),
            parameters: parameters.collect(),
            diagnostics,
            ..Definition::new(rule.name(), at, rule.whole, choices)
        }
    }

    fn with_bars(&self, mut body: Vec<Lexeme>, notes: &mut Vec<Diagnostic>) -> Vec<Lexeme> {
        // In a token, `a ! b` may be a guard.
        let is_token = body.iter().any(|one| matches!(one.kind, Kind::Regex(_) | Kind::Class(_)));
        for at in (1..body.len().saturating_sub(2)).filter(|_| self.lacks_bars) {
            let is_bar = body[at].is('/') || (body[at].is('!') && !is_token);
            if is_bar && !body[at].is_glued() && !body[at + 1].is_glued() {
                let sign = if body[at].is('/') { "/" } else { "!" };
                notes.push(guess::SLASH_SEPARATES.about(sign, body[at].at));
                body[at].kind = Kind::Mark('|');
            }
        }
        body
    }

    /// Makes one name of words that stand side by side, if names may have spaces.
    fn join_words(&self, body: &[Lexeme]) -> Vec<Lexeme> {
        let mut joined = Vec::new();
        for run in body.chunk_by(|a, b| a.word().and(b.word()).is_some()) {
            let name = run.iter().filter_map(Lexeme::word).collect::<Vec<_>>().join(" ");
            if run.len() > 1 && self.has_spaced_names {
                let at = between(run[0].at, run[run.len() - 1].at);
                joined.push(Lexeme { kind: Kind::Word(name), at, ..run[0].clone() });
            } else {
                joined.extend_from_slice(run);
            }
        }
        joined
    }
}

/// `any one of the ten digits 0 through 9`, with no bracket to mark it as prose.
fn is_description(body: &[Lexeme], style: &Style) -> bool {
    const SUBJECTS: [&str; 4] = ["character", "digit", "letter", "sequence"];
    let words = || body.iter().filter_map(Lexeme::word).filter(|word| !style.defines(word));
    let is_subject = |word: &str| SUBJECTS.contains(&word.trim_end_matches('s'));
    let is_symbol = |one: &Lexeme| one.is_any("|{[") || matches!(one.kind, Kind::Angled(_));
    body.first().and_then(Lexeme::word).is_some_and(|first| scan::begins_prose(first, style))
        && words().count() > 3
        && words().any(is_subject)
        && !body.iter().any(is_symbol)
}

fn backslash_note(lexemes: &[Lexeme], text: &str, style: &Style) -> Option<Diagnostic> {
    let is_quoted = |one: &&Lexeme| matches!(one.kind, Kind::Literal(_) | Kind::Class(_));
    let mut quoted = lexemes.iter().filter(is_quoted).filter(|_| style.raw);
    let first = quoted.find(|one| text[one.at.start..one.at.end].contains('\\'))?;
    Some(guess::RAW_BACKSLASHES.at(first.at))
}

/// Places in a quoted rule where its author may have meant something else.
fn doubtful_readings(body: &[Lexeme], style: &Style) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    for (at, lexeme) in body.iter().enumerate() {
        let is_between_names = at > 0
            && body[at - 1].name().is_some()
            && body.get(at + 1).is_some_and(|next| next.name().is_some() && next.gap == Gap::Space);
        if lexeme.is_any("*+") && lexeme.gap == Gap::Space && is_between_names {
            if !body[at - 1].word().is_some_and(|word| word.starts_with(char::is_numeric)) {
                notes.push(guess::SPACED_REPETITION.at(lexeme.at));
            }
        } else if lone_mark(&body[at..]).is_some() {
            notes.push(guess::LONE_MARK.at(body[at + 1].at));
        } else if let [open, name, close, ..] = &body[at..]
            && open.is('<')
            && close.is('>')
            && name.is_glued()
            && name.word().is_some_and(|word| !style.defines(word))
        {
            notes.push(guess::REPEATING_ANGLES.at(between(open.at, close.at)));
        } else if matches!(lexeme.kind, Kind::Class(_)) && style.notation == Notation::Ebnf {
            notes.push(guess::CLASS_AMONG_OPTIONS.at(lexeme.at));
        }
    }
    notes
}

fn is_broken_rule(lexemes: &[Lexeme], text: &str, definer: &str) -> bool {
    let all = &text[lexemes[0].at.start..lexemes[lexemes.len() - 1].at.end];
    lexemes.iter().any(|one| one.is_any("|;") || one.kind == Kind::Unclosed("comment"))
        || (definer != ":" && all.contains(definer))
}
