//! The front end for grammars as books and specifications print them: `ebnf`, `w3c`, `textbook`.
//!
//! A file is scanned ([`scan`]) in the style that [`detect`] finds, cut into rules ([`outline`])
//! and parsed ([`body`], after [`textbook`] has quoted what is bare).

mod body;
mod detect;
mod directive;
mod ellipsis;
mod faults;
mod forms;
pub mod listed;
mod outline;
mod prose;
mod quoted;
mod scan;
mod semantic;
mod style;
mod textbook;

pub use directive::DIRECTIVES;
pub use scan::defining_sign;

use super::input::{Input, Notation};
use super::syntax::{
    Definition, Listing, Piece, PieceKind, Spacing, Standing, Stated, Statement, SyntaxFile,
    between,
};
use super::{guess, limits};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use body::Parser;
use detect::{Detected, detect};
use outline::{Outline, Part, RuleText};
use prose::Comments;
use scan::{Kind, Lexeme, scan};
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
    let is_keyword = |one: &Lexeme| matches!(&one.kind, Kind::Literal(it) if it.len() > 1 && it.chars().all(char::is_alphabetic));
    let quotes_keywords = conventions.is_none() && !style.angled && lexemes.iter().any(is_keyword);
    let comments = Comments::new(&outline, &scanned.trivia, text, &style);
    let reader = Reader {
        style: &style,
        comments,
        quotes_keywords,
        conventions,
        has_spaced_names,
        writes_ellipsis,
        lacks_bars,
    };
    let mut level =
        if style.notation == Notation::W3c { Stated::TokenIfCapitals } else { Stated::Nothing };
    let (mut statements, mut section) = (Vec::new(), None);
    let extent = |lexemes: &[Lexeme]| between(lexemes[0].at, lexemes[lexemes.len() - 1].at);
    for (place, part) in outline.parts.iter().enumerate() {
        match *part {
            Part::Rule(rule) => {
                let level = if section.is_some() { Stated::Token } else { level };
                let rule = reader.rule(rule, section.clone());
                statements.push(Statement::Definition(Definition { level, ..rule }));
            }
            Part::Directive(name, line) => match directive::parse(name, line, &style) {
                Ok(directive) => {
                    section = listed::section(&directive).or(section);
                    statements.push(Statement::Directive(directive));
                }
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
    comments: Comments<'a>,
    conventions: Option<Conventions<'a>>,
    /// As in ISO 14977, where only a comma separates symbols.
    has_spaced_names: bool,
    quotes_keywords: bool,
    writes_ellipsis: bool,
    /// Its rules are terminated and it has no `|`, so ISO's `/` and `!` may stand for one.
    lacks_bars: bool,
}

impl Reader<'_> {
    fn rule(&self, rule: RuleText, mut listing: Option<Listing>) -> Definition {
        let at = between(rule.head[0].at, rule.head[rule.head.len() - 1].at);
        let mut diagnostics = Vec::new();
        let description = prose::description(rule.body, self.style)
            .or_else(|| prose::sentence(rule.body, self.style).filter(|_| self.quotes_keywords))
            .or_else(|| self.comments.description(rule, &mut diagnostics));
        let rule = RuleText { body: &self.comments.body(rule, &mut diagnostics), ..rule };
        let body = match (description, &self.conventions) {
            (Some(at), _) => {
                diagnostics.push(guess::DESCRIPTION.at(at));
                vec![Lexeme { kind: Kind::Prose, at, ..rule.head[0].clone() }]
            }
            _ if self.style.is_listed => {
                listed::body(rule.body, listing.as_mut(), self.style, &mut diagnostics)
            }
            (_, Some(conventions)) if !rule.is_regex() => {
                conventions.translate(rule, &mut diagnostics)
            }
            _ => {
                diagnostics.extend(quoted::doubtful_readings(rule.body, self.style));
                let body = quoted::with_borrowed_marks(rule.body, &mut diagnostics);
                let mut body = self.with_bars(self.join_words(&body), &mut diagnostics);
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
        // So an including file can add mistakes to a rule without writing it out again.
        let adds = choices.iter().all(|choice| choice.mistake.is_some());
        Definition {
            standing: if adds { Standing::Extension } else { Standing::Ordinary },
            angled: rule.is_angled(),
            doc: rule.head[0].doc.clone(),
            parameters: parameters.collect(),
            listing,
            diagnostics,
            ..Definition::new(rule.name(), at, rule.whole, choices)
        }
    }

    fn with_bars(&self, mut body: Vec<Lexeme>, notes: &mut Vec<Diagnostic>) -> Vec<Lexeme> {
        // In a token, `a ! b` may be a guard.
        let is_token = body.iter().any(|one| matches!(one.kind, Kind::Regex(_) | Kind::Class(_)));
        for at in (1..body.len().saturating_sub(2)).filter(|_| self.lacks_bars) {
            let is_bar = body[at].is('/')
                || (body[at].is('!')
                    && !is_token
                    && !matches!(body[at - 1].kind, Kind::Semantic(_)));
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

fn backslash_note(lexemes: &[Lexeme], text: &str, style: &Style) -> Option<Diagnostic> {
    let is_quoted = |one: &&Lexeme| matches!(one.kind, Kind::Literal(_) | Kind::Class(_));
    let mut quoted = lexemes.iter().filter(is_quoted).filter(|_| style.raw);
    let first = quoted.find(|one| text[one.at.start..one.at.end].contains('\\'))?;
    Some(guess::RAW_BACKSLASHES.at(first.at))
}

fn is_broken_rule(lexemes: &[Lexeme], text: &str, definer: &str) -> bool {
    let all = &text[lexemes[0].at.start..lexemes[lexemes.len() - 1].at.end];
    lexemes.iter().any(|one| {
        one.is_any("|;") || matches!(one.kind, Kind::Unclosed("comment") | Kind::Semantic(_))
    }) || (definer != ":" && all.contains(definer))
}
