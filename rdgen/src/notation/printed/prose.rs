//! Words that stand in for symbols: a phrase, or a comment that is all of an alternative.

use super::outline::{Outline, RuleText};
use super::scan::quoted::{bare_escape, code_points, is_plainly_a_class};
use super::scan::{Gap, Kind, Lexeme, begins_prose, says_empty, words};
use super::style::Style;
use crate::diagnostic::Diagnostic;
use crate::notation::guess;
use crate::notation::input::Notation;
use crate::notation::syntax::{Piece, PieceKind, between};
use crate::source::Location;

fn is_subject(word: &str) -> bool {
    const SUBJECTS: [&str; 6] = ["character", "char", "digit", "letter", "sequence", "unicode"];
    SUBJECTS.contains(&word.to_lowercase().trim_end_matches('s'))
}

/// `any character but …` or `See Table 3`.
fn is_phrase(words: &[&str], style: &Style) -> bool {
    const PLACES: [&str; 7] =
        ["rules", "table", "section", "chapter", "appendix", "above", "below"];
    let [first, rest @ ..] = words else { return false };
    // `ANY CHARACTER` are keywords.
    if style.defines(first) || !first.contains(char::is_lowercase) {
        return false;
    }
    match &*first.to_lowercase() {
        "see" => rest.iter().any(|word| PLACES.contains(&&*word.to_lowercase())),
        "any" | "every" | "unicode" => rest.iter().any(|word| is_subject(word)),
        word => {
            (word == "a" || begins_prose(word, style))
                && rest.len() > 2
                && rest.iter().any(|it| is_subject(it))
        }
    }
}

/// Where `body` describes characters in words, with no bracket to mark them as prose.
pub fn description(body: &[Lexeme], style: &Style) -> Option<Location> {
    let extent = |part: &[Lexeme]| between(part[0].at, part[part.len() - 1].at);
    let unknown = || body.iter().filter_map(Lexeme::word).filter(|word| !style.defines(word));
    let is_symbol = |one: &Lexeme| one.is_any("|{[") || matches!(one.kind, Kind::Angled(_));
    let is_all = body.first().and_then(Lexeme::word).is_some_and(|it| begins_prose(it, style))
        && unknown().count() > 3
        && unknown().any(is_subject)
        && !body.iter().any(is_symbol);
    let is_part = |part: &&[Lexeme]| match part {
        // `unicode: XID_START` has the form of a label.
        [first, colon, name] if colon.is(':') => {
            first.word() == Some("unicode") && name.word().is_some_and(|it| !style.defines(it))
        }
        _ => is_phrase(&Vec::from_iter(part.iter().map_while(Lexeme::word)), style),
    };
    is_all.then_some(body).or_else(|| body.split(|it| it.is_any("|([{")).find(is_part)).map(extent)
}

/// Undefined words in a row that read as English. Only a file that quotes its keywords can tell.
pub fn sentence(body: &[Lexeme], style: &Style) -> Option<Location> {
    const LINKS: [&str; 10] = ["a", "an", "the", "as", "by", "in", "of", "or", "that", "except"];
    let is_unknown = |one: &Lexeme| one.word().is_some_and(|word| !style.defines(word));
    let links = |run: &[Lexeme]| run.iter().filter_map(Lexeme::word).any(|it| LINKS.contains(&it));
    let run = body.split(|one| !is_unknown(one)).find(|run| run.len() > 3 && links(run))?;
    Some(between(run[0].at, run[run.len() - 1].at))
}

/// Whether a literal rather describes its text than spells it: `"U+0020"`, `"a-z"`, `"[0-9]+"`.
pub fn is_descriptive(literal: &str, style: &Style) -> bool {
    let ends = literal.split_once("..").or_else(|| literal.split_once('-'));
    matches!(ends, Some(("a", "z" | "f") | ("A", "Z" | "F") | ("0" | "1", "9")))
        || code_points(literal).is_some()
        || (literal.starts_with("\\u") && bare_escape(literal).is_some())
        || (literal.starts_with('[') && literal.contains('-') && is_plainly_a_class(literal))
        || is_phrase(&Vec::from_iter(words(literal)), style)
}

pub struct Comments<'a> {
    text: &'a str,
    style: &'a Style,
    /// In the order of the text.
    places: Vec<Location>,
    /// Some rule opens its lines of alternatives with a bar, and has no comment before it.
    has_leading_bars: bool,
    /// Some rule has lines of alternatives, and no bar before the first.
    omits_leading_bars: bool,
    /// Some rule does not begin with a bar, or there is no other to show a habit.
    may_lack_bars: bool,
    /// Rules are written `name : … ;`, and in yacc no bar is layout.
    is_like_yacc: bool,
    is_terminated: bool,
    may_list_by_line: bool,
}

fn is_leading_bar(lexeme: &Lexeme) -> bool {
    lexeme.is('|') && lexeme.begins_line()
}

impl<'a> Comments<'a> {
    pub fn new(outline: &Outline, trivia: &[Piece], text: &'a str, style: &'a Style) -> Self {
        let places = trivia.iter().filter(|it| it.kind == PieceKind::Comment).map(|it| it.at);
        let leads = |rule: &RuleText| rule.body.first().is_some_and(is_leading_bar);
        let mut comments = Self {
            text,
            style,
            places: places.collect(),
            has_leading_bars: false,
            omits_leading_bars: outline
                .rules()
                .any(|rule| !leads(&rule) && rule.body.iter().any(is_leading_bar)),
            may_lack_bars: outline.rules().any(|rule| !leads(&rule))
                || outline.rules().count() == 1,
            is_like_yacc: outline.definer == ":" && outline.is_terminated(),
            is_terminated: outline.is_terminated(),
            may_list_by_line: outline.definer == ":" && style.notation == Notation::Textbook,
        };
        comments.has_leading_bars =
            outline.rules().any(|rule| leads(&rule) && comments.before(rule, 0).is_none());
        comments
    }

    /// The first comment before the symbol `at` of `rule`, or after its last.
    fn before(&self, rule: RuleText, at: usize) -> Option<Location> {
        let last = rule.body[..at].last().or(rule.head.last())?.at;
        let comment = *self.places.get(self.places.partition_point(|it| it.start < last.end))?;
        let is_inside = match rule.body.get(at) {
            Some(next) => comment.start < next.at.start,
            // One on a later line belongs to the next rule, unless it is indented.
            None => {
                let mut lines = self.text[last.end..comment.start].split('\n').skip(1);
                lines
                    .next()
                    .is_none_or(|line| line.len() > rule.head[0].indent && line.trim().is_empty())
                    && lines.next().is_none()
            }
        };
        is_inside.then_some(comment)
    }

    /// Finds a comment that describes an alternative in words, and notes those that leave one empty.
    pub fn description(&self, rule: RuleText, notes: &mut Vec<Diagnostic>) -> Option<Location> {
        let body = rule.body;
        let may_end = self.is_terminated || self.style.notation != Notation::Textbook;
        let is_blank = |&at: &usize| match &body[at..] {
            _ if at > 0 && !body[at - 1].is('|') => false,
            [] => true,
            [end] if end.is_any(";.") => may_end,
            [next, ..] => next.is('|') && !(at == 0 && next.begins_line()),
        };
        for at in (0..=body.len()).filter(is_blank).filter_map(|at| self.before(rule, at)) {
            let words = Vec::from_iter(words(&self.text[at.start..at.end]));
            match words[..] {
                [] => {}
                [first, ..] if says_empty(first) => {}
                _ if is_phrase(&words, self.style) => return Some(at),
                _ if body.is_empty() => notes.push(guess::COMMENT_AS_RULE.at(at)),
                _ => notes.push(guess::COMMENT_AS_EMPTY.at(at)),
            }
        }
        None
    }

    /// Where each line is an alternative, `/* empty */` on a line of its own is one.
    fn with_empty_lines(&self, rule: RuleText) -> Vec<Lexeme> {
        let mut body = rule.body.to_vec();
        if !self.may_list_by_line || body.is_empty() || body.iter().any(|one| one.is('|')) {
            return body;
        }
        let is_empty = |at: &Location| {
            let has_own_line = self.text[..at.start].trim_end_matches([' ', '\t']).ends_with('\n');
            matches!(Vec::from_iter(words(&self.text[at.start..at.end]))[..], [only] if says_empty(only))
                && has_own_line
        };
        if let Some((place, at)) =
            (0..=body.len()).find_map(|n| Some((n, self.before(rule, n).filter(is_empty)?)))
        {
            body.insert(
                place,
                Lexeme {
                    kind: Kind::Literal(String::new()),
                    at,
                    gap: Gap::Line,
                    ..body[0].clone()
                },
            );
        }
        body
    }

    /// The body of `rule`, in which a first bar begins a line only if it is layout.
    pub fn body(&self, rule: RuleText, notes: &mut Vec<Diagnostic>) -> Vec<Lexeme> {
        let mut body = self.with_empty_lines(rule);
        let [bar, _, ..] = &mut body[..] else { return body };
        if !is_leading_bar(bar) {
            return body;
        }
        let Some(at) = self.before(rule, 0) else {
            let is_only_bar = rule.body.iter().filter(|it| it.is('|')).count() == 1;
            let is_odd = self.omits_leading_bars || (is_only_bar && self.may_lack_bars);
            if self.is_like_yacc && is_odd {
                notes.push(guess::EMPTY_BEFORE_BAR.at(bar.at));
                bar.gap = Gap::Space;
            }
            return body;
        };
        let comment = &self.text[at.start..at.end];
        let is_empty = match Vec::from_iter(words(comment))[..] {
            [only] if says_empty(only) => true,
            _ if self.has_leading_bars && !self.omits_leading_bars => return body,
            [first, ..] if says_empty(first) || first == "no" => true,
            _ => self.is_like_yacc && comment.starts_with("/*"),
        };
        if is_empty {
            notes.push(guess::COMMENT_AS_EMPTY.at(at));
            bar.gap = Gap::Space;
        } else if self.omits_leading_bars {
            notes.push(guess::LEADING_BAR.at(bar.at));
        }
        body
    }
}
