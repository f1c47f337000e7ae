//! Translates a rule with bare punctuation into the lexemes that `ebnf` would have.

mod brackets;
mod empty;
mod lines;
mod standards;
mod symbols;
mod words;

use std::collections::BTreeSet;

pub use words::is_glued_word;

use super::body::EPSILONS;
use super::ellipsis;
use super::outline::{Outline, RuleText, listed};
use super::scan::{Kind, Lexeme};
use super::style::Style;
use crate::diagnostic::Diagnostic;
use crate::notation::guess::Guess;
use crate::notation::syntax::{EMPTY_WORDS, between, key, only_char};
use crate::notation::{guess, limits};
use empty::alternatives;
use symbols::{are_range_ends, is_ellipsis};

/// What the file as a whole shows about how its author writes.
pub struct Conventions<'a> {
    style: &'a Style,
    text: &'a str,
    definer: &'static str,
    is_terminated: bool,
    spells_empty: bool,
    /// It writes `{ x }*`.
    marks_repetition: bool,
    /// Which of `*` and `?` it writes after `( x )`.
    group_operators: BTreeSet<char>,
    /// It writes `{ ( x )* }`.
    braces_hold_repetition: bool,
    /// It writes `{ x }...`.
    writes_ellipsis: bool,
    /// The openers of brackets that are plainly notation somewhere.
    notation_brackets: String,
    /// The rules that stand for a list, or that may be empty.
    lists: BTreeSet<String>,
    /// It writes `Name:` and then one alternative a line.
    lists_by_line: bool,
    /// It writes `/` for `|`.
    slashes_separate: bool,
    /// It writes `nameopt` for an option.
    writes_opt: bool,
    /// If it glues symbols together, the letters that it uses as terminals.
    glued_letters: Option<BTreeSet<char>>,
    /// Which of `#`, `$` and `@` are the empty string, and the guess that says so.
    empty_marks: Vec<(char, &'static Guess)>,
    repeated_heads: BTreeSet<String>,
}

impl<'a> Conventions<'a> {
    pub fn new(outline: &Outline, text: &'a str, style: &'a Style) -> Self {
        let rules = outline.rules().filter(|rule| !rule.is_regex());
        let symbols = || rules.clone().flat_map(|rule| rule.body);
        let mut seen = BTreeSet::new();
        let mut conventions = Self {
            style,
            text,
            definer: outline.definer,
            is_terminated: outline.is_terminated(),
            spells_empty: false,
            marks_repetition: rules.clone().any(|rule| {
                let is_marked = |at: usize| {
                    rule.body[at].is('}')
                        && brackets::begins_with_postfix(&rule.body[at + 1..])
                        && rule.body[at + 1].is('*')
                };
                (0..rule.body.len()).any(is_marked)
            }),
            lists_by_line: outline.definer == ":"
                && !outline.is_terminated()
                && rules.clone().all(|rule| {
                    rule.body.first().is_none_or(Lexeme::begins_line)
                        || listed(rule.body, style).is_some()
                }),
            group_operators: rules.clone().flat_map(brackets::group_operators).collect(),
            braces_hold_repetition: rules.clone().any(brackets::braces_hold_repetition),
            writes_ellipsis: ellipsis::is_habit(outline),
            notation_brackets: rules
                .clone()
                .flat_map(|rule| brackets::plain_notation(rule.body))
                .collect(),
            lists: BTreeSet::new(),
            slashes_separate: false,
            writes_opt: symbols().any(|one| standards::is_optional_rule(one, style)),
            glued_letters: glued_letters(rules.clone(), style),
            empty_marks: Vec::new(),
            repeated_heads: rules
                .clone()
                .map(|rule| rule.name())
                .filter(|name| !seen.insert(name.clone()))
                .collect(),
        };
        conventions.slashes_separate = conventions.repeated_heads.is_empty()
            && !conventions.lists_by_line
            && !symbols().any(|one| one.is('|') || conventions.repeats_definer(one))
            && rules.clone().any(|rule| conventions.needs_slashes(rule));
        let bodies: Vec<Vec<Lexeme>> = rules
            .clone()
            .map(|rule| conventions.with_bars(conventions.without_terminator(rule)))
            .collect();
        let names: Vec<String> = rules.map(|rule| key(&rule.name())).collect();
        conventions.empty_marks = empty::marks(&names, &bodies);
        conventions.spells_empty = bodies.iter().any(|body| {
            body.is_empty()
                || alternatives(body).any(|one| matches!(one, [only] if conventions.is_empty(only)))
        });
        // The second round finds `body → declarations statements`.
        for (name, body) in (0..2).flat_map(|_| names.iter().zip(&bodies)) {
            let is_list = |one: &[Lexeme]| match one {
                [] => true,
                [only] if conventions.is_empty(only) => true,
                [first, .., last]
                    if one.len() < 4
                        && [first, last]
                            .iter()
                            .any(|it| it.name().map(key).as_ref() == Some(name)) =>
                {
                    true
                }
                _ => one.iter().all(|symbol| conventions.is_list(symbol)),
            };
            if alternatives(body).any(is_list) {
                conventions.lists.insert(name.clone());
            }
        }
        conventions
    }

    fn is_list(&self, symbol: &Lexeme) -> bool {
        symbol.name().is_some_and(|name| self.lists.contains(&key(name)))
    }

    fn without_terminator<'l>(&self, rule: RuleText<'l>) -> &'l [Lexeme] {
        let [body @ .., last] = rule.body else { return rule.body };
        let rest_of_line = self.text[last.at.end..]
            .chars()
            .take(limits::LOOKAHEAD_BYTES)
            .take_while(|c| !matches!(c, '\n' | '\r'))
            .collect::<String>();
        let parts_two_rules = last.is_any(";.,")
            && rest_of_line.contains(self.definer)
            && !rest_of_line.contains("//");
        if self.is_terminated || parts_two_rules { body } else { rule.body }
    }

    fn is_empty(&self, symbol: &Lexeme) -> bool {
        let is_word = |name: &str| EPSILONS.contains(&name) || EMPTY_WORDS.contains(&name);
        self.empty_marks.iter().any(|&(mark, _)| symbol.is(mark))
            || symbol.name().is_some_and(|name| is_word(name) && !self.style.defines(name))
    }

    pub fn translate(&self, rule: RuleText, notes: &mut Vec<Diagnostic>) -> Vec<Lexeme> {
        let body = self.without_terminator(rule);
        if let Some(end) = rule.body.get(body.len()) {
            notes.push(guess::TERMINATOR.at(end.at));
        }
        if let Some(choice) = self.one_of(body, notes) {
            return choice;
        }
        if let Some(slash) = body.iter().find(|one| self.slashes_separate && one.is('/')) {
            notes.push(guess::SLASH_SEPARATES.about("/", slash.at));
        }
        let name = rule.name();
        let mut body = self.with_bars(body);
        match self.writes_ellipsis {
            true => body = ellipsis::with_pluses(&body, notes),
            false => notes.extend(ellipsis::doubt(&body)),
        }
        let mut symbols = symbols::symbols(&body, self.text, self, notes);
        self.check_lines(&mut symbols, rule, notes);
        let is_notation = brackets::find_notation(&symbols, &name, self, notes);
        let mut translated = Vec::new();
        for (at, symbol) in symbols.iter().enumerate() {
            let (before, after) = (&symbols[..at], &symbols[at + 1..]);
            let kind = match is_notation[at] {
                true => symbol.kind.clone(),
                false => self.meaning(before, symbol, after, notes),
            };
            translated.push(Lexeme { kind, ..symbol.clone() });
        }
        if self.writes_ellipsis {
            ellipsis::regroup(&mut translated);
        }
        notes.extend(bare_bar(&symbols, &name));
        self.with_options(translated, notes)
    }

    fn meaning(
        &self,
        before: &[Lexeme],
        symbol: &Lexeme,
        after: &[Lexeme],
        notes: &mut Vec<Diagnostic>,
    ) -> Kind {
        let is_edge = |one: Option<&Lexeme>| one.is_none_or(|one| one.is('|'));
        let is_alone = is_edge(before.last()) && is_edge(after.first());
        if is_alone && self.is_empty(symbol) {
            if !symbol.word().is_some_and(|word| EPSILONS.contains(&word)) {
                let sign = &self.text[symbol.at.start..symbol.at.end];
                let mark = self.empty_marks.iter().find(|&&(mark, _)| symbol.is(mark));
                // Among keywords, `empty` may be one more.
                let is_keyword = |one: &&[Lexeme]| matches!(one, [only] if only.word().is_some_and(|it| it.len() > 2 && !self.style.defines(it)));
                let keywords = alternatives(before).chain(alternatives(after)).filter(is_keyword);
                let usual = match ["empty", "lambda"].contains(&sign) && keywords.count() > 2 {
                    true => &guess::UNUSUAL_EMPTY_SIGN,
                    false => &guess::EMPTY_SIGN,
                };
                notes.push(mark.map_or(usual, |it| it.1).about(sign, symbol.at));
            }
            return Kind::Literal(String::new());
        }
        if is_alone
            && (symbol.is_any("^#$@") || symbol.word() == Some("e") && !self.style.defines("e"))
        {
            notes.push(guess::DOUBTFUL_EMPTY_SIGN.at(symbol.at));
        }
        let is_range = match (before, after) {
            ([.., first, _], [_, last, ..]) if is_alone => {
                is_ellipsis(symbol) && are_range_ends(first, last, self.style)
            }
            ([lead @ .., first], [last, rest @ ..])
                if is_edge(lead.last()) && is_edge(rest.first()) =>
            {
                let is_dash = match first.word().or(last.word()) {
                    Some(_) => symbol.is_glued() && self.glued_letters.is_none(),
                    None => true,
                };
                (is_ellipsis(symbol) || symbol.is_any("-–") && is_dash)
                    && are_range_ends(first, last, self.style)
            }
            // Inside brackets, only quotes tell a range from Pascal's `1..9`.
            ([.., first], [last, ..]) if first.word().or(last.word()).is_none() => {
                (is_ellipsis(symbol) || symbol.is('-') && symbol.is_glued())
                    && are_range_ends(first, last, self.style)
            }
            _ => false,
        };
        if is_range {
            notes.push(guess::BARE_RANGE.at(symbol.at));
            return Kind::Mark('…');
        }
        match &symbol.kind {
            // A bar that is all of its rule is the terminal, and so is the middle one of `| | |`.
            Kind::Mark('|') if before.is_empty() && after.is_empty() => Kind::Literal("|".into()),
            Kind::Mark('|') if !is_alone || before.is_empty() || after.is_empty() => {
                Kind::Mark('|')
            }
            Kind::Mark(mark) => Kind::Literal(mark.to_string()),
            other => other.clone(),
        }
    }
}

fn glued_letters<'l>(
    rules: impl Iterator<Item = RuleText<'l>>,
    style: &Style,
) -> Option<BTreeSet<char>> {
    let (mut glues, mut letters) = (false, BTreeSet::new());
    for word in rules.flat_map(|rule| rule.body).filter_map(Lexeme::word) {
        if is_glued_word(word, style) {
            glues = true;
            letters.extend(words::unglue(word, style).into_iter().filter_map(only_char));
        }
        letters.extend(only_char(word));
    }
    (glues && !style.angled).then_some(letters)
}

/// `or ::= xor | or | xor` and `R → R | R` mean the terminal `|`, but cannot say so.
fn bare_bar(symbols: &[Lexeme], rule: &str) -> Option<Diagnostic> {
    let is_alone = |part: &[Lexeme], name| matches!(part, [only] if only.name() == Some(name));
    let parts: Vec<&[Lexeme]> = alternatives(symbols).collect();
    let own = parts.iter().position(|part| is_alone(part, rule))?;
    let [next] = parts.get(own + 1)? else { return None };
    let is_repeated =
        parts.iter().filter(|part| next.name().is_some_and(|name| is_alone(part, name))).count()
            > 1;
    let bar =
        symbols.iter().rfind(|symbol| symbol.at.end <= next.at.start).filter(|_| is_repeated)?;
    Some(
        Diagnostic::error("this `|` separates alternatives, but it looks like a terminal")
            .with_label(bar.at, format!("`{rule}` alone is the alternative before it"))
            .with_help("write the terminal as \"|\", here or in a file that includes this one and replaces the rule"),
    )
}

/// The arguments of `%left + -`, as if they were quoted.
pub fn operators(line: &[Lexeme]) -> Vec<Lexeme> {
    let mark = |one: &Lexeme| if let Kind::Mark(mark) = one.kind { Some(mark) } else { None };
    let runs = line.chunk_by(|a, b| b.is_glued() && mark(a).and(mark(b)).is_some());
    runs.map(|run| match run.iter().map(mark).collect() {
        Some(text) => {
            let at = between(run[0].at, run[run.len() - 1].at);
            Lexeme { kind: Kind::Literal(text), at, ..run[0].clone() }
        }
        None => run[0].clone(),
    })
    .collect()
}
