//! The right side of a rule as text, with the original's comments and line breaks.

use std::collections::VecDeque;

use super::comments::Comment;
use crate::grammar::{Argument, Repetition};
use crate::notation::syntax::{Choice, Item, ItemKind, NamedCall, SemanticItem, is_word_char};
use crate::source::{Location, Sources};

/// How tightly an item holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Whole,
    Exception,
    Repetition,
    Atom,
}

/// How an option or a loop is written.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Brackets,
    Sign,
    /// `x*` for one symbol, and otherwise brackets.
    Shorter,
}

/// Whether a group is written as this notation writes it.
pub fn is_in_own_brackets(text: &str) -> bool {
    (text.starts_with("< ") && text.ends_with(" >"))
        || (text.starts_with("[ ") && text.ends_with(" ]"))
}

#[derive(Default)]
pub struct Printer<'p> {
    pub text: String,
    /// Without them, all is on one line.
    pub sources: Option<&'p Sources>,
    /// Those that are still to come.
    pub comments: VecDeque<Comment>,
    /// The rule describes characters, so it is written as a regular expression would be.
    pub spells: bool,
    /// The next word must begin a line.
    pub must_break: bool,
}

/// `item` on one line.
pub fn plain(item: &Item) -> String {
    let mut printer = Printer { spells: true, ..Printer::default() };
    printer.item(item, Binding::Whole);
    printer.text
}

impl Printer<'_> {
    pub fn word(&mut self, word: &str) {
        if std::mem::take(&mut self.must_break) {
            self.text += "\n    ";
        } else if !self.text.is_empty() && !self.text.ends_with([':', '~', '&', '!']) {
            self.text.push(' ');
        }
        self.text += word;
    }

    /// Writes the comments for which `is_due` holds.
    fn flush(&mut self, is_due: impl Fn(&Comment) -> bool) {
        while let Some(at) = self.comments.iter().position(&is_due) {
            let Some(comment) = self.comments.remove(at) else { break };
            self.must_break |= comment.begins_line;
            self.word(&comment.text);
            self.must_break = comment.text.starts_with("//") || self.ends_line(comment.at);
        }
    }

    fn source(&self, at: Location) -> &str {
        self.sources.map_or("", |sources| &sources.files[at.file].text)
    }

    fn before(&self, at: Location) -> &str {
        self.source(at).get(..at.start).unwrap_or_default()
    }

    fn ends_line(&self, at: Location) -> bool {
        let rest = self.source(at).get(at.end..).unwrap_or_default();
        rest.trim_start_matches([' ', '\t']).starts_with(['\n', '\r'])
    }

    fn begins_line(&self, item: &Item) -> bool {
        let line = self.before(item.at).rsplit_once('\n').map_or("?", |it| it.1);
        let bare = line.trim_end_matches([':', '=', '+', ' ']);
        item.label.as_deref().and_then(|it| bare.strip_suffix(it)).unwrap_or(line).trim().is_empty()
    }

    pub fn choices(&mut self, choices: &[Choice]) {
        for (index, choice) in choices.iter().enumerate() {
            if let Some(last) = choices[..index].last().map(|it| it.at) {
                let source = self.sources.map_or("", |it| &*it.files[last.file].text);
                let gap =
                    source.get(last.end..choice.at.start).filter(|_| last.file == choice.at.file);
                self.flush(|it| {
                    let follows_bar =
                        source.get(..it.at.start).is_some_and(|it| it.trim_end().ends_with('|'));
                    it.at.file == last.file
                        && it.at < choice.at
                        && !(follows_bar && it.at.start >= last.end)
                });
                self.must_break |= gap.is_some_and(|it| it.contains('\n'));
                self.word("|");
            }
            self.choice(choice);
        }
    }

    fn choice(&mut self, choice: &Choice) {
        for (index, item) in choice.items.iter().enumerate() {
            let last = choice.items[..index].last();
            self.flush(|it| it.at.file == item.at.file && it.at.end <= item.at.start);
            self.must_break |=
                last.is_some_and(|it| it.at.end <= item.at.start) && self.begins_line(item);
            let follows_symbol = last.is_some_and(|last| match &last.kind {
                ItemKind::Semantic(semantic) => semantic.is_of_token(),
                ItemKind::Ahead { .. } => false,
                _ => true,
            });
            // Right after a symbol, these would be about that.
            let needs_brackets = follows_symbol
                && match &item.kind {
                    ItemKind::Ahead { is_negated, .. } => {
                        *is_negated
                            && !last.is_some_and(|it| matches!(it.kind, ItemKind::NotBefore(_)))
                    }
                    ItemKind::Semantic(it) => {
                        matches!(**it, SemanticItem::If { is_of_token: false, .. }) && !self.spells
                    }
                    _ => false,
                };
            self.item(item, if needs_brackets { Binding::Atom } else { Binding::Whole });
        }
        if choice.items.is_empty() {
            self.word("ε");
        }
        if let Some(level) = &choice.precedence {
            self.word(&format!("%prec {}", plain(level)));
        }
        if let Some(label) = &choice.label {
            self.word(&format!("@{label}"));
        }
        if let Some(mistake) = &choice.mistake {
            self.word(&format!("%error {}", quoted(&mistake.1)));
        }
    }

    fn item(&mut self, item: &Item, least: Binding) {
        let is_loose = binding(item) < least;
        is_loose.then(|| self.word("("));
        if let Some(label) = &item.label {
            self.word(&format!("{}:", label.replace(|c| !is_word_char(c) && c != '-', "_")));
        }
        self.unlabelled(item);
        is_loose.then(|| self.word(")"));
    }

    fn unlabelled(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Name(name) => self.word(&name.text),
            ItemKind::Literal(text) | ItemKind::AnyCase(text) => self.word(&quoted(text)),
            ItemKind::Class(regex) | ItemKind::Regex(regex) => self.word(&between_slashes(regex)),
            ItemKind::End => self.word("EOF"),
            ItemKind::Prose | ItemKind::Error => {
                let words =
                    self.source(item.at).get(item.at.start..item.at.end).unwrap_or_default();
                let words = words
                    .split(|c: char| c == '?' || c.is_whitespace())
                    .filter(|it| !it.is_empty());
                self.word(&format!("? {} ?", Vec::from_iter(words).join(" ")));
            }
            ItemKind::Group(repetition, choices) => {
                let written = self.source(item.at).get(item.at.start..item.at.end);
                let form = match written.is_some_and(is_in_own_brackets) {
                    true => Form::Brackets,
                    false if self.spells => Form::Sign,
                    false => Form::Shorter,
                };
                self.group(*repetition, choices, form);
            }
            ItemKind::Lazy(inner) => {
                match &inner.kind {
                    ItemKind::Group(repetition, choices) => {
                        self.group(*repetition, choices, Form::Sign)
                    }
                    _ => self.item(inner, Binding::Repetition),
                }
                self.text.push('?');
            }
            ItemKind::Counted { item, min, max } if item.label.is_some() && Some(*min) == *max => {
                self.word(&format!("{min} *"));
                self.item(item, Binding::Whole);
            }
            ItemKind::Counted { item, min, max } => {
                self.item(item, Binding::Atom);
                self.text += &match *max {
                    Some(max) if max == *min => format!("{{{min}}}"),
                    Some(max) => format!("{{{min},{max}}}"),
                    None => format!("{{{min},}}"),
                };
            }
            ItemKind::Separated(repetition, pair) => {
                let sign = if *repetition == Repetition::ZeroOrMore { "**" } else { "++" };
                self.pair(pair, sign, Binding::Exception);
            }
            ItemKind::Except(pair) => self.pair(pair, "-", Binding::Repetition),
            ItemKind::NotBefore(pair) => {
                let is_until = matches!(pair[0].kind, ItemKind::Until { .. });
                self.item(&pair[0], if is_until { Binding::Whole } else { Binding::Exception });
                self.word("!");
                self.item(&pair[1], Binding::Repetition);
            }
            ItemKind::Until { ends, nested } => {
                self.pair(ends, "until", Binding::Atom);
                nested.then(|| self.word("nested"));
            }
            ItemKind::Ahead { item, is_negated } => {
                self.word(if *is_negated { "!" } else { "&" });
                self.item(item, Binding::Repetition);
            }
            ItemKind::AnyBut(members) => match &members[..] {
                [] => self.word("."),
                [only] => {
                    self.word("~");
                    self.item(only, Binding::Atom);
                }
                _ => self.word(&format!(
                    "~( {} )",
                    Vec::from_iter(members.iter().map(plain)).join(" | ")
                )),
            },
            ItemKind::Call(name, arguments) => {
                self.word(&format!("{}(", plain(name)));
                for (index, argument) in arguments.iter().enumerate() {
                    self.text.extend((index > 0).then_some(','));
                    if let ItemKind::Group(_, choices) = &argument.kind {
                        self.choices(choices);
                    }
                }
                self.word(")");
            }
            ItemKind::Semantic(semantic) => self.word(&condition_or_action(semantic)),
        }
    }

    fn pair(&mut self, [left, right]: &[Item; 2], sign: &str, least: Binding) {
        let is_chain = sign == "-" && matches!(left.kind, ItemKind::Except(_));
        self.item(left, if is_chain { Binding::Exception } else { least });
        self.word(sign);
        self.item(right, least);
    }

    fn group(&mut self, repetition: Repetition, choices: &[Choice], form: Form) {
        let sign = ["", "?", "*", "+"][repetition as usize];
        let only = match choices {
            [Choice { label: None, precedence: None, mistake: None, items, .. }] => {
                items.first().filter(|it| {
                    items.len() == 1
                        && binding(it) == Binding::Atom
                        && !matches!(it.kind, ItemKind::Group(..))
                })
            }
            _ => None,
        };
        let has_sign =
            form == Form::Sign || (repetition == Repetition::Optional && is_like_class(choices));
        let [open, close] = match (repetition, only) {
            (Repetition::Optional, _) if !has_sign => ["[", "]"],
            (Repetition::ZeroOrMore, _) if form == Form::Brackets => ["<", ">"],
            (Repetition::ZeroOrMore, None) if !has_sign => ["<", ">"],
            (Repetition::Once, _) | (_, None) => ["(", ")"],
            (_, Some(only)) => {
                self.item(only, Binding::Atom);
                return self.text += sign;
            }
        };
        self.word(open);
        self.choices(choices);
        self.word(close);
        self.text += if open == "(" { sign } else { "" };
    }
}

fn binding(item: &Item) -> Binding {
    match &item.kind {
        _ if item.label.is_some() || item.is_semantic() => Binding::Whole,
        ItemKind::Separated(..) | ItemKind::NotBefore(_) | ItemKind::Until { .. } => Binding::Whole,
        ItemKind::Except(_) => Binding::Exception,
        ItemKind::Group(Repetition::Once, _) => Binding::Atom,
        ItemKind::Group(..) | ItemKind::Counted { .. } | ItemKind::Lazy(_) => Binding::Repetition,
        _ => Binding::Atom,
    }
}

/// Whether square brackets around `choices` could be read as a class, as `[ "a-z" ]` is.
fn is_like_class(choices: &[Choice]) -> bool {
    let items = choices.iter().flat_map(|choice| &choice.items).flat_map(Item::descendants);
    items.into_iter().any(|item| match &item.kind {
        ItemKind::Regex(_) => true,
        ItemKind::Literal(text) => text.trim_matches('-').contains('-'),
        _ => item.label.as_ref().is_some_and(|label| label.contains('-')),
    })
}

pub fn quoted(text: &str) -> String {
    let quote = if text.contains('"') && !text.contains('\'') { '\'' } else { '"' };
    let letters = text.chars().map(|c| match c {
        '"' | '\'' if c != quote => c.to_string(),
        '\x0C' => r"\f".to_owned(),
        _ => c.escape_debug().to_string(),
    });
    format!("{quote}{}{quote}", String::from_iter(letters))
}

fn between_slashes(regex: &str) -> String {
    let folded = regex.strip_prefix("(?i:").and_then(|it| it.strip_suffix(')'));
    let folded = folded.filter(|it| regex_syntax::ast::parse::Parser::new().parse(it).is_ok());
    let (mut text, mut is_escaped, mut is_in_class) = (String::new(), false, false);
    for (at, c) in folded.unwrap_or(regex).char_indices() {
        match c {
            '/' if !is_escaped && !is_in_class => text += r"\/",
            ' ' if at == 0 => text += "[ ]",
            _ => text.push(c),
        }
        is_in_class = if is_escaped || !"[]".contains(c) { is_in_class } else { c == '[' };
        is_escaped = c == '\\' && !is_escaped;
    }
    format!("/{text}/{}", if folded.is_some() { "i" } else { "" })
}

fn condition_or_action(semantic: &SemanticItem) -> String {
    let not = |is_negated: &bool| if *is_negated { "!" } else { "" };
    let show = |NamedCall { name, arguments }: &NamedCall| {
        let shown = arguments.iter().map(|argument| match argument {
            Argument::Text(text) => quoted(text),
            Argument::Number(number) => number.to_string(),
            Argument::Bool(flag) => flag.to_string(),
        });
        match arguments[..] {
            [] => name.clone(),
            _ => format!("{name}({})", Vec::from_iter(shown).join(", ")),
        }
    };
    match semantic {
        SemanticItem::If { call, is_negated, .. } => {
            format!("%if {}{}", not(is_negated), show(call))
        }
        SemanticItem::Do(call) => format!("%do {}", show(call)),
        SemanticItem::Same { label, is_negated } => format!("%same {}{label}", not(is_negated)),
    }
}
