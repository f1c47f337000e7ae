//! Which notation a file is in. [`RULES`] is the whole decision: the first that holds wins.

use super::forms::{count, is_label};
use super::outline::{Outline, Part};
use super::scan::{Gap, Kind, Lexeme, Scanned, scan, sets};
use super::semantic;
use super::style::Style;
use super::textbook::is_glued_word;
use crate::notation::guess::{self, Guess};
use crate::notation::input::{Input, Notation};
use crate::notation::limits;
use crate::notation::syntax::key;

struct Rule {
    holds: fn(&Evidence) -> bool,
    notation: Notation,
    guess: &'static Guess,
}

const RULES: [Rule; 6] = [
    Rule {
        holds: |seen| seen.quoted == 0 && !seen.codes && seen.glued,
        notation: Notation::Textbook,
        guess: &guess::GLUED_FILE,
    },
    Rule {
        holds: |seen| seen.bare > 0 && seen.bare >= seen.quoted && !seen.is_formal(),
        notation: Notation::Textbook,
        guess: &guess::BARE_FILE,
    },
    Rule {
        holds: |seen| {
            seen.classes && !seen.options && (seen.quoted > 0 || seen.codes || !seen.arrows)
        },
        notation: Notation::W3c,
        guess: &guess::FILE_WITH_CLASSES,
    },
    Rule { holds: |seen| seen.quoted > 0, notation: Notation::Ebnf, guess: &guess::QUOTED_FILE },
    Rule {
        holds: |seen| {
            (!seen.arrows && (seen.terminated || seen.regexes)) || (seen.hooks && seen.regexes)
        },
        notation: Notation::Ebnf,
        guess: &guess::FORMAL_FILE,
    },
    Rule { holds: |_| true, notation: Notation::Textbook, guess: &guess::UNQUOTED_FILE },
];

/// What a file shows when it is scanned as `ebnf`.
#[derive(Default)]
struct Evidence {
    quoted: usize,
    /// Punctuation that means nothing in `ebnf`.
    bare: usize,
    glued: bool,
    classes: bool,
    /// `#x20`, alone or in a class.
    codes: bool,
    /// Brackets that cannot be character classes.
    options: bool,
    regexes: bool,
    /// `%if`, `%do` or `%same`, each with a name.
    hooks: bool,
    terminated: bool,
    /// Rules are defined by something other than `=` or `:`.
    arrows: bool,
}

impl Evidence {
    /// In a file that quotes terminals and ends its rules, bare punctuation is a slip.
    fn is_formal(&self) -> bool {
        self.quoted > 0 && self.terminated
    }

    fn new(outline: &Outline, text: &str, style: &Style) -> Self {
        let mut seen = Self {
            terminated: outline.is_terminated(),
            arrows: !["=", ":"].contains(&outline.definer),
            ..Self::default()
        };
        let mut lookaheads = Vec::new();
        for rule in outline.rules() {
            seen.regexes |= rule.is_regex();
            if rule.is_regex() {
                continue;
            }
            let mut call_end = 0;
            for (at, lexeme) in rule.body.iter().enumerate() {
                let (before, after) = (&rule.body[..at], &rule.body[at + 1..]);
                let written = &text[lexeme.at.start..lexeme.at.end];
                match &lexeme.kind {
                    _ if at < call_end => {}
                    &Kind::Semantic(word) => {
                        let mut rest = after;
                        if semantic::read((word, lexeme.at), false, &mut rest).is_ok() {
                            (call_end, seen.hooks) = (rule.body.len() - rest.len(), true);
                        }
                    }
                    &Kind::Mark(mark @ ('&' | '!')) if may_look_ahead(before, lexeme, after) => {
                        let is_guard = !is_bare(mark, before, lexeme, after);
                        lookaheads.extend((!is_guard).then(|| is_plain_lookahead(before, after)));
                    }
                    // What needs no quotes is no evidence for them.
                    Kind::Literal(text) if text == written => seen.bare += 1,
                    Kind::Literal(_) if written.starts_with(['!', '<']) => {}
                    Kind::Code(_) if !written.starts_with('#') => {
                        seen.bare +=
                            usize::from(written.starts_with('\\') && !written.starts_with("\\u"))
                    }
                    Kind::Class(class)
                        if !class.starts_with("[^") && sets::set(written, style.raw).is_some() =>
                    {
                        seen.quoted += usize::from(written.contains(['"', '\'']))
                    }
                    Kind::Mark('@') => seen.bare += usize::from(!is_label(after.first(), style)),
                    Kind::Literal(text) if text.len() < 3 || text.trim() == text => {
                        seen.quoted += 1
                    }
                    Kind::Class(_) | Kind::Code(_) => {
                        seen.classes = true;
                        seen.codes |= written.contains("#x");
                    }
                    Kind::Word(word) => seen.glued |= is_glued_word(word, style),
                    Kind::Mark('{') => seen.options |= count(&rule.body[at..], style).is_none(),
                    Kind::Mark('[') => seen.options |= begins_option(after, style),
                    Kind::Mark(mark) => {
                        seen.bare += usize::from(is_bare(*mark, before, lexeme, after))
                    }
                    Kind::Unclosed("regular expression") => seen.bare += 1,
                    _ => {}
                }
            }
        }
        // The marks are terminals where other punctuation is bare, or where nothing else is formal.
        let is_own = seen.quoted > 0 || (!seen.arrows && seen.regexes);
        if seen.bare > 0 || !is_own || !(seen.hooks || lookaheads.contains(&true)) {
            seen.bare += lookaheads.len();
        }
        seen
    }
}

/// Whether the mark touches what follows, and no symbol before it.
fn may_look_ahead(before: &[Lexeme], mark: &Lexeme, after: &[Lexeme]) -> bool {
    let is_operand = |next: &Lexeme| next.is_any("([{<") || !matches!(next.kind, Kind::Mark(_));
    after.first().is_some_and(|next| next.is_glued() && is_operand(next))
        && (!mark.is_glued() || before.last().is_none_or(|last| last.is_any("|([{<")))
}

/// Whether its alternative has more than the mark and the operand. `!e` alone is a negation.
fn is_plain_lookahead(before: &[Lexeme], after: &[Lexeme]) -> bool {
    let mut depth = 0;
    let ends_operand = |lexeme: &Lexeme| {
        depth += i32::from(lexeme.is_any("([{<")) - i32::from(lexeme.is_any(")]}>"));
        depth <= 0
    };
    let length = after.iter().take(limits::LOOKAHEAD_BYTES).position(ends_operand);
    let next = length.and_then(|length| after.get(length + 1));
    matches!(after[0].kind, Kind::Literal(_))
        || before.last().is_some_and(|last| !last.is('|'))
        || next.is_some_and(|next| !next.is_any("|;."))
}

fn begins_option(inside: &[Lexeme], style: &Style) -> bool {
    inside.first().is_some_and(|first| match &first.kind {
        Kind::Word(name) | Kind::Angled(name) => style.defines(name) || first.gap == Gap::Space,
        Kind::Literal(text) => !text.contains(']') || text == "]",
        _ => false,
    })
}

fn is_bare(mark: char, before: &[Lexeme], lexeme: &Lexeme, after: &[Lexeme]) -> bool {
    let (previous, next) = (before.last(), after.first());
    let has_no_operand = previous.is_none_or(|previous| previous.is_any("|([{<"));
    let is_between_names = previous.and_then(Lexeme::name).is_some()
        && next.is_some_and(|next| next.name().is_some() && next.gap == lexeme.gap);
    let is_beside_literal =
        [previous, next].into_iter().flatten().any(|one| matches!(one.kind, Kind::Literal(_)));
    match mark {
        '|' | '(' | ')' | ']' | '}' | '<' | '>' | '…' => false,
        '*' | '+' | '?' | '-' => has_no_operand || is_between_names,
        '!' if next.is_some_and(|next| {
            matches!(next.kind, Kind::Literal(_) | Kind::Regex(_) | Kind::Class(_))
                && next.is_glued()
        }) =>
        {
            has_no_operand
        }
        ',' => has_no_operand,
        ':' => !lexeme.is_glued(),
        ';' => next.is_some(),
        '.' => next.is_some_and(|next| !next.is('.')) && !is_beside_literal && !lexeme.is_glued(),
        _ => true,
    }
}

pub struct Detected {
    pub style: Style,
    /// The file, scanned in that style.
    pub scanned: Scanned,
    /// Why this notation, unless it was asked for.
    pub guess: Option<&'static Guess>,
}

pub fn detect(input: Input) -> Detected {
    let is_listed = super::listed::is_stated(input.text);
    let (style, scanned) = survey(input, Style { is_listed, ..Style::blank() });
    let outline = Outline::new(input.text, &scanned.lexemes, &style);
    let seen = Evidence::new(&outline, input.text, &style);
    let rule = RULES.iter().find(|rule| (rule.holds)(&seen)).unwrap_or(&RULES[RULES.len() - 1]);
    let stated = input.requested;
    let (style, scanned) = match stated.unwrap_or(rule.notation) {
        Notation::Ebnf => (style, scanned),
        notation => survey(input, Style { notation, ..style }),
    };
    Detected { style, scanned, guess: stated.is_none().then_some(rule.guess) }
}

/// Learns what the scanner must know of the whole file, and scans again only if that is news.
fn survey(input: Input, mut style: Style) -> (Style, Scanned) {
    let Input { file, text, .. } = input;
    style.raw = false;
    let mut scanned = scan(file, text, &style);
    if text.contains('\\') {
        let raw = scan(file, text, &Style { raw: true, ..style.clone() });
        if has_raw_backslashes(text, &scanned.lexemes, &raw.lexemes) {
            (style.raw, scanned) = (true, raw);
        }
    }
    let outline = Outline::new(text, &scanned.lexemes, &style);
    let mut takes_arguments = input.takes_arguments.clone();
    for rule in outline.rules() {
        match rule.parameters {
            [] => _ = takes_arguments.remove(&key(&rule.name())),
            _ => _ = takes_arguments.insert(key(&rule.name())),
        }
    }
    let declared = outline.parts.iter().flat_map(|part| match *part {
        Part::Directive("token", line) if style.is_listed => line,
        _ => &[],
    });
    let learnt = Style {
        declared: declared.filter_map(Lexeme::word).map(str::to_owned).collect(),
        has_sets: style.has_sets
            || sets::are_meant(outline.rules().map(|rule| rule.body), text, style.raw),
        angled: outline.rules().any(|rule| rule.is_angled()),
        heads: outline.rules().map(|rule| key(&rule.name())).collect(),
        takes_arguments,
        ..style
    };
    if learnt != style {
        scanned = scan(file, text, &learnt);
    }
    (learnt, scanned)
}

/// Backslashes stand for themselves in a file that writes `#x5C` for what it cannot print, and in
/// one whose quotes pair up better that way, as with `'\'`.
fn has_raw_backslashes(text: &str, escaped: &[Lexeme], raw: &[Lexeme]) -> bool {
    let faults = |lexemes: &[Lexeme]| {
        let is_broken = |one: &&Lexeme| {
            matches!(one.kind, Kind::Unclosed(_)) || text[one.at.start..].starts_with('\\')
        };
        // Quotes that pair up wrongly leave the inside of the next literal outside.
        let is_inside_out = |pair: &&[Lexeme]| {
            matches!(pair[0].kind, Kind::Literal(_))
                && pair[1].word().is_some()
                && pair[1].is_glued()
        };
        lexemes.iter().filter(is_broken).count() + lexemes.windows(2).filter(is_inside_out).count()
    };
    let has_codes = raw.iter().any(|one| match one.kind {
        Kind::Code(_) | Kind::Class(_) => text[one.at.start..one.at.end].contains("#x"),
        _ => false,
    });
    faults(raw) < faults(escaped) || (has_codes && faults(raw) == faults(escaped))
}
