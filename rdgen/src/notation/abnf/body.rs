//! The right side of an ABNF rule. The parser notes its first error and reads on.

use std::collections::HashSet;

use super::scan::{Kind, Lexeme, is_name};
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::notation::limits;
use crate::notation::syntax::{Choice, Item, ItemKind, Name, between};
use crate::source::Location;

pub struct Parser<'a> {
    text: &'a str,
    /// The rules that the file can name, in small letters.
    known: &'a HashSet<String>,
    rest: &'a [Lexeme],
    /// The last lexeme taken.
    last: Location,
    depth: usize,
    error: Option<Diagnostic>,
}

impl<'a> Parser<'a> {
    pub fn new(
        text: &'a str,
        known: &'a HashSet<String>,
        lexemes: &'a [Lexeme],
        after: Location,
    ) -> Self {
        Self { text, known, rest: lexemes, last: after, depth: 0, error: None }
    }

    pub fn rule(mut self) -> (Vec<Choice>, Option<Diagnostic>) {
        let mut choices = self.alternation();
        while let Some(closer) = self.next() {
            self.complain(closer.at, "this closes no bracket", "");
            choices.push(Choice::of(Item::new(ItemKind::Error, closer.at)));
            choices.extend(self.alternation());
        }
        (choices, self.error)
    }

    fn complain(&mut self, at: Location, message: &str, help: &str) {
        let error = Diagnostic::error(message).with_label(at, "");
        self.error.get_or_insert(if help.is_empty() { error } else { error.with_help(help) });
    }

    fn next(&mut self) -> Option<&'a Lexeme> {
        let next = self.rest.split_off_first()?;
        self.last = next.at;
        Some(next)
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest.first().is_some_and(|next| next.is_any(mark)) && self.next().is_some()
    }

    fn next_in_sequence(&mut self) -> Option<&'a Lexeme> {
        self.rest.first().filter(|next| !separates(next) && !next.is_any(")]"))?;
        self.next()
    }

    fn alternation(&mut self) -> Vec<Choice> {
        let mut choices = vec![self.concatenation()];
        while self.rest.first().is_some_and(separates) {
            self.next();
            choices.push(self.concatenation());
        }
        choices
    }

    fn concatenation(&mut self) -> Choice {
        let mut items = Vec::new();
        while let Some(first) = self.next_in_sequence() {
            items.extend(self.repetition(first));
        }
        let Some(first) = items.first() else {
            let help = "for the empty string, write `\"\"`";
            self.complain(self.last, "expected a name, a string or a value after this", help);
            return Choice::new(items, self.last);
        };
        let at = between(first.at, self.last);
        items.retain(|item| !is_empty(item));
        Choice::new(items, at)
    }

    fn repetition(&mut self, first: &Lexeme) -> Vec<Item> {
        let (Kind::Repeat { min, max } | Kind::List { min, max }) = first.kind else {
            return vec![self.element(first)];
        };
        let Some(next) = self.next_in_sequence() else {
            let help = "in ABNF a count stands before what it repeats: `*DIGIT`, `1*DIGIT`";
            self.complain(first.at, "this count has nothing to repeat", help);
            return vec![Item::new(ItemKind::Error, first.at)];
        };
        let item = self.element(next);
        let at = between(first.at, self.last);
        if matches!(first.kind, Kind::Repeat { .. }) {
            return vec![counted(item, min, max, at)];
        }
        if first.at.end < next.at.start {
            let help = "a list is written `1#x`, without a space, and a comment begins with `;`";
            self.complain(first.at, "this `#` stands apart from its element", help);
        } else if item.descendants().len() > limits::COPIED_SYMBOLS {
            let help = "move it to a rule of its own";
            self.complain(item.at, "this element of a list is too large", help);
            return vec![Item::new(ItemKind::Error, at)];
        }
        self.list(item, min, max, at)
    }

    /// A list as RFC 9110 has recipients read it: empty elements may stand anywhere, and do not count.
    fn list(&self, element: Item, min: usize, max: Option<usize>, at: Location) -> Vec<Item> {
        let nowhere = Location { end: at.start, ..at };
        let item = |kind: ItemKind| Item::new(kind, nowhere);
        let commas = match self.known.contains("ows") {
            true => {
                let space = item(ItemKind::Name(Name::strict("OWS")));
                let round = vec![item(ItemKind::Literal(",".to_owned())), space.clone()];
                let rounds = Item::group(Repetition::OneOrMore, round, nowhere);
                Item::group(Repetition::Once, vec![space, rounds], nowhere)
            }
            false => item(ItemKind::Regex(r"[ \t]*,[ \t,]*".to_owned())),
        };
        let dropped = |item: Item| Item { label: Some("_".to_owned()), ..item };
        let spare = dropped(counted(commas.clone(), 0, Some(1), nowhere));
        let elements = match (min, max) {
            (_, Some(0)) => return vec![spare],
            (0 | 1, None) => {
                let repetition = [Repetition::ZeroOrMore, Repetition::OneOrMore][min];
                Item::new(ItemKind::Separated(repetition, Box::new([element, dropped(commas)])), at)
            }
            _ => {
                let round =
                    Item::group(Repetition::Once, vec![dropped(commas), element.clone()], at);
                let rest = counted(round, min.saturating_sub(1), max.map(|max| max - 1), at);
                let repetition = if min == 0 { Repetition::Optional } else { Repetition::Once };
                Item::group(repetition, vec![element, rest], at)
            }
        };
        vec![spare.clone(), elements, spare]
    }

    fn element(&mut self, first: &Lexeme) -> Item {
        let text = &self.text[first.at.start..first.at.end];
        let kind = match &first.kind {
            Kind::Name => ItemKind::Name(Name::strict(text)),
            Kind::Quoted(kind) | Kind::Numeric(kind) => kind.clone(),
            // RFC 5234 allows angle brackets around the name of a rule.
            Kind::Prose => match &text[1..text.len() - 1] {
                name if is_name(name) && self.known.contains(&name.to_ascii_lowercase()) => {
                    ItemKind::Name(Name::strict(name))
                }
                _ => ItemKind::Prose,
            },
            Kind::Mark('(') => self.group(Repetition::Once, ")"),
            Kind::Mark('[') => self.group(Repetition::Optional, "]"),
            Kind::Mistake(message) => {
                self.complain(first.at, message, "");
                ItemKind::Error
            }
            _ => {
                let message =
                    format!("unexpected `{}` in ABNF", text.replace(char::is_control, "\u{fffd}"));
                self.complain(first.at, &message, help_for(text));
                ItemKind::Error
            }
        };
        Item::new(kind, between(first.at, self.last))
    }

    fn group(&mut self, repetition: Repetition, closer: &str) -> ItemKind {
        let opener = self.last;
        // A count doubles the height of what it repeats.
        if self.depth == limits::NESTING / 2 {
            let message = format!("brackets nest more than {} deep", self.depth);
            self.complain(opener, &message, "move the inner part to a rule of its own");
            return ItemKind::Error;
        }
        self.depth += 1;
        let choices = self.alternation();
        self.depth -= 1;
        if !self.eat(closer) {
            self.complain(opener, "this bracket is never closed", "");
        }
        ItemKind::Group(repetition, choices)
    }
}

fn counted(item: Item, min: usize, max: Option<usize>, at: Location) -> Item {
    let repetition = match (min, max) {
        _ if is_empty(&item) => return item,
        (0, Some(1)) => Repetition::Optional,
        (0, None) => Repetition::ZeroOrMore,
        (1, None) => Repetition::OneOrMore,
        _ => return Item::new(ItemKind::Counted { item: Box::new(item), min, max }, at),
    };
    let choices = match item.kind {
        ItemKind::Group(Repetition::Once, choices) => choices,
        _ => vec![Choice::of(item)],
    };
    Item::new(ItemKind::Group(repetition, choices), at)
}

/// RFC 2812 begins a further line of a rule with `=/`, and does not repeat the name.
fn separates(lexeme: &Lexeme) -> bool {
    lexeme.is_any("/") || (matches!(lexeme.kind, Kind::Extends) && lexeme.indent.is_some())
}

fn is_empty(item: &Item) -> bool {
    matches!(&item.kind, ItemKind::Literal(text) if text.is_empty())
}

fn help_for(unexpected: &str) -> &'static str {
    match unexpected {
        "|" => "alternatives are separated by `/`",
        "'" => "a string stands in double quotes, and `%s\"…\"` keeps its case",
        "+" => "one or more is written `1*x`",
        "?" => "an option is written `[ x ]`",
        "{" | "}" => "zero or more is written `*( x )`",
        "=" | "=/" => "a rule begins on a line of its own",
        _ => "a terminal stands in double quotes, and a comment begins with `;`",
    }
}
