//! The right side of a rule, from lexemes in which all punctuation is notation.
//!
//! The parser notes its first error and reads on, so that a broken rule keeps its names.

use super::faults::{
    after_the_end, backward_range, bad_range, labelled_condition, repeated_condition, too_deep,
    unclosed, unexpected,
};
use super::forms::{count, is_label, is_no_character, is_not, lone_mark, members, range};
use super::scan::quoted::is_range;
use super::scan::{Kind, Lexeme};
use super::semantic;
use super::style::Style;
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::notation::limits;
use crate::notation::syntax::{
    ANY_CHARACTER, Choice, Item, ItemKind, Name, NameForm, between, key, only_char,
};
use crate::source::Location;

pub const EPSILONS: [&str; 6] = ["ε", "ϵ", "ɛ", "𝜀", "𝜖", "∊"];

/// Whether `text` can stand in a message.
pub fn is_one_line(text: &str) -> bool {
    !text.trim().is_empty() && !text.contains(char::is_control)
}

pub struct Parser<'a> {
    rest: &'a [Lexeme],
    style: &'a Style,
    /// The last lexeme taken.
    last: Location,
    depth: usize,
    /// The depth at which a comma separates arguments, and not symbols.
    argument_depth: Option<usize>,
    error: Option<Diagnostic>,
}

impl<'a> Parser<'a> {
    pub fn new(lexemes: &'a [Lexeme], after: Location, style: &'a Style) -> Self {
        Self { rest: lexemes, style, last: after, depth: 0, argument_depth: None, error: None }
    }

    pub fn rule(mut self) -> (Vec<Choice>, Option<Diagnostic>) {
        let mut choices = self.choices();
        loop {
            match self.rest {
                [] => break,
                [end] if end.is_any(";.") => break,
                [end, next, ..] if end.is_any(";.") => self.complain(|| after_the_end(end, next)),
                [next, ..] => self.complain(|| unexpected(next)),
            }
            self.skip(1);
            choices.push(Choice::of(Item::new(ItemKind::Error, self.last)));
            choices.extend(self.choices());
        }
        (choices, self.error)
    }

    pub fn arguments(mut self) -> Result<Vec<Item>, Box<Diagnostic>> {
        let items = self.items();
        match self.rest {
            [] => {}
            [end] if end.is(';') => {}
            [next, ..] => self.complain(|| unexpected(next)),
        }
        self.error.map_or(Ok(items), |error| Err(Box::new(error)))
    }

    fn complain(&mut self, error: impl FnOnce() -> Diagnostic) {
        self.error.get_or_insert_with(error);
    }

    fn skip(&mut self, count: usize) {
        self.last = self.rest[count - 1].at;
        self.rest = &self.rest[count..];
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.rest.first().is_some_and(|next| next.is(mark));
        found.then(|| self.skip(1)).is_some()
    }

    /// `…`, `...`, `..` or `..=`.
    fn eat_ellipsis(&mut self) -> bool {
        let dots = self.rest.iter().take(3).enumerate();
        let dots = dots.take_while(|(at, dot)| dot.is('.') && (*at == 0 || dot.is_glued())).count();
        let is_inclusive = dots == 2 && self.rest.get(2).is_some_and(|next| next.is('='));
        (dots > 1).then(|| self.skip(dots + usize::from(is_inclusive))).is_some() || self.eat('…')
    }

    /// Whether an item could begin so many lexemes ahead.
    fn begins_item(&self, ahead: usize) -> bool {
        let ends = |next: &Lexeme| {
            next.is_any("|)]}>;.@") || matches!(next.kind, Kind::Prec | Kind::Mistake)
        };
        self.rest.get(ahead).is_some_and(|next| !ends(next))
    }

    fn begins_operand(&self, ahead: usize) -> bool {
        self.begins_item(ahead) && !self.rest[ahead].is_any(",*+?")
    }

    fn choices(&mut self) -> Vec<Choice> {
        // A bar that begins the first line of a list of alternatives is only layout.
        if self.depth == 0 && self.rest.first().is_some_and(|bar| bar.is('|') && bar.begins_line())
        {
            self.skip(1);
        }
        let mut choices = vec![self.choice()];
        while self.eat('|') {
            if !self.eat_ellipsis() {
                choices.push(self.choice());
                continue;
            }
            let dots = self.last;
            self.eat('|');
            let (last, place) = (self.choice(), choices.len() - 1);
            let found = match (&choices[place].items[..], &last.items[..]) {
                ([first], [last]) => range(first, last),
                _ => None,
            };
            match found {
                Some(range) => choices[place] = Choice::of(range),
                None => {
                    self.complain(|| bad_range(dots));
                    choices.push(last);
                }
            }
        }
        choices
    }

    fn choice(&mut self) -> Choice {
        let (before, first) = (self.last, self.rest.first());
        let items = self.items();
        let at = first.filter(|_| self.last != before).map_or(before, |f| between(f.at, self.last));
        let (mistake, precedence) = (self.mistake(), self.precedence());
        let mut label = None;
        if let [sign, name, ..] = self.rest
            && sign.is('@')
            && is_label(Some(name), self.style)
        {
            label = name.word().map(str::to_owned);
            self.skip(2);
        }
        let precedence = precedence.or_else(|| self.precedence());
        let mistake = mistake.or_else(|| self.mistake());
        Choice { label, precedence, mistake, ..Choice::new(items, at) }
    }

    fn mistake(&mut self) -> Option<Box<(Location, String)>> {
        let at = self.rest.first().filter(|next| next.kind == Kind::Mistake)?.at;
        self.skip(1);
        let Some(Kind::Literal(message)) = self.rest.first().map(|next| &next.kind) else {
            let error = Diagnostic::error("`%error` takes a message in quotes");
            self.complain(|| error.with_label(at, ""));
            return None;
        };
        self.skip(1);
        if !is_one_line(message) {
            let (error, last) =
                (Diagnostic::error("a message must be one line of text"), self.last);
            self.complain(|| error.with_label(last, ""));
        } else if let Some(next) = self.rest.first().filter(|_| self.begins_item(0))
            && !(next.is(',') && self.argument_depth == Some(self.depth))
        {
            let error = Diagnostic::error("`%error` must end its alternative");
            self.complain(|| error.with_label(next.at, "this comes after it"));
        }
        Some(Box::new((between(at, self.last), message.clone())))
    }

    fn precedence(&mut self) -> Option<Box<Item>> {
        self.rest.first().filter(|next| next.kind == Kind::Prec)?;
        self.skip(1);
        let next = self.rest.first().map(|next| &next.kind);
        if matches!(next, Some(Kind::Word(_) | Kind::Angled(_) | Kind::Literal(_))) {
            return Some(Box::new(self.primary()));
        }
        let (message, at) = ("`%prec` takes a name or a token from a level line", self.last);
        self.complain(|| Diagnostic::error(message).with_label(at, ""));
        None
    }

    fn items(&mut self) -> Vec<Item> {
        let mut items = Vec::new();
        let is_argument = self.argument_depth == Some(self.depth);
        while self.begins_item(0) && !(is_argument && self.rest[0].is(',')) {
            let item = self.semantic(&items).unwrap_or_else(|| self.counted());
            if !matches!(&item.kind, ItemKind::Literal(text) if text.is_empty()) {
                items.push(item);
            }
            if !is_argument {
                self.eat(',');
            }
        }
        items
    }

    /// A condition or an action. After a symbol, `!` is part of a token and never comes here.
    fn semantic(&mut self, before: &[Item]) -> Option<Item> {
        let first = self.rest.first()?;
        if first.is_any("&!") && self.begins_operand(1) {
            self.skip(1);
            let (item, is_negated) = (Box::new(self.repeated(false)), first.is('!'));
            return Some(self.enclose(first.at, ItemKind::Ahead { item, is_negated }));
        }
        let Kind::Semantic(word) = first.kind else { return None };
        let follows_symbol = before.last().is_some_and(|last| match &last.kind {
            ItemKind::Semantic(semantic) => semantic.is_of_token(),
            _ => !last.is_semantic(),
        });
        let mut rest = &self.rest[1..];
        let read = semantic::read((word, first.at), follows_symbol, &mut rest);
        self.skip(self.rest.len() - rest.len());
        let kind = read.map(|it| ItemKind::Semantic(Box::new(it))).unwrap_or_else(|error| {
            self.complain(|| *error);
            ItemKind::Error
        });
        let at = between(first.at, self.last);
        if let Some(operator) = self.rest.first().filter(|next| next.is_any("*+?")) {
            self.complain(|| repeated_condition(at, operator));
        }
        Some(Item::new(kind, at))
    }

    /// ISO's `3 * x`.
    fn counted(&mut self) -> Item {
        let [count, star, _, ..] = self.rest else { return self.labelled() };
        let number = count.word().filter(|_| star.is('*')).and_then(|word| word.parse().ok());
        let Some(number) = number else { return self.labelled() };
        if number > limits::COPIES {
            let message = format!("a count may be at most {}", limits::COPIES);
            self.complain(|| Diagnostic::error(message).with_label(count.at, "too many"));
        }
        self.skip(2);
        match self.labelled() {
            empty if matches!(&empty.kind, ItemKind::Literal(text) if text.is_empty()) => empty,
            item => {
                let kind =
                    ItemKind::Counted { item: Box::new(item), min: number, max: Some(number) };
                Item::new(kind, between(count.at, self.last))
            }
        }
    }

    fn labelled(&mut self) -> Item {
        let mut label = None;
        if let [name, colon, next, ..] = self.rest
            && colon.is(':')
            && colon.is_glued()
            && !next.is_any(":=")
            && let Some(name) = name.word()
        {
            label = Some(name.to_owned());
            self.skip(2);
            if next.is_any("&!") || matches!(next.kind, Kind::Semantic(_)) {
                self.complain(|| labelled_condition(colon.at, next.at));
            }
        }
        let mut item = self.exception();
        item = self.until(item);
        if self.begins_operand(1) && self.eat('!') {
            let guard = self.repeated(false);
            item = self.enclose(item.at, ItemKind::NotBefore(Box::new([item, guard])));
        }
        if let Some(repetition) = self.list_operator() {
            self.skip(2);
            let separator = self.exception();
            item =
                self.enclose(item.at, ItemKind::Separated(repetition, Box::new([item, separator])));
        }
        Item { label, ..item }
    }

    /// `**` or `++`, spaced alike on both sides. `a++ b` has two postfix operators.
    fn list_operator(&self) -> Option<Repetition> {
        let [first, second, next, ..] = self.rest else { return None };
        let is_doubled = first.is_any("*+") && first.kind == second.kind && second.is_glued();
        (is_doubled && self.begins_operand(2) && (!first.is_glued() || next.is_glued()))
            .then(|| if first.is('*') { Repetition::ZeroOrMore } else { Repetition::OneOrMore })
    }

    fn exception(&mut self) -> Item {
        let mut item = self.repeated(false);
        while let Some(minus) = self.rest.first().filter(|next| next.is_any("-−–")) {
            self.skip(1);
            if self.rest.first().is_none_or(|next| next.is_any("|)]}>;.,")) {
                // ISO's `{ x }-` is the repetition without the empty string.
                match &mut item.kind {
                    ItemKind::Group(kind @ Repetition::ZeroOrMore, _) => {
                        *kind = Repetition::OneOrMore;
                    }
                    _ => self.complain(|| unexpected(minus)),
                }
                break;
            }
            // `a - "x" - "y"` removes two characters, and `a - "x"-"y"` a range.
            let is_tight = !minus.is_glued() && self.rest.get(1).is_some_and(Lexeme::is_glued);
            let right = self.repeated(!is_tight);
            item = self.enclose(item.at, ItemKind::Except(Box::new([item, right])));
        }
        item
    }

    fn until(&mut self, open: Item) -> Item {
        let is_keyword =
            |lexeme: &Lexeme, word| lexeme.word() == Some(word) && !self.style.defines(word);
        let [until, close, after @ ..] = self.rest else { return open };
        if !is_keyword(until, "until")
            || !matches!(open.kind, ItemKind::Literal(_) | ItemKind::Regex(_))
            || !matches!(close.kind, Kind::Literal(_) | Kind::Regex(_))
        {
            return open;
        }
        let nested = after.first().is_some_and(|next| is_keyword(next, "nested"));
        self.skip(1);
        let close = self.primary();
        nested.then(|| self.skip(1));
        self.enclose(open.at, ItemKind::Until { ends: Box::new([open, close]), nested })
    }

    fn postfix(&mut self) -> Option<Repetition> {
        let operators = [
            ('?', Repetition::Optional),
            ('*', Repetition::ZeroOrMore),
            ('+', Repetition::OneOrMore),
        ];
        if self.list_operator().is_some() {
            return None;
        }
        operators.into_iter().find(|&(mark, _)| self.eat(mark)).map(|(_, repetition)| repetition)
    }

    /// The `-` or `to` after `first`, if that and what follows are characters.
    fn eat_range_sign(&mut self, first: &Item, is_removed: bool) -> bool {
        let ([sign, last, ..], ItemKind::Literal(first)) = (self.rest, &first.kind) else {
            return false;
        };
        let is_word = |word: &str| ["to", "through"].contains(&word) && !self.style.defines(word);
        let is_sign = (sign.is_any("-−–") && !is_removed) || sign.word().is_some_and(is_word);
        let last = match &last.kind {
            Kind::Code(c) => Some(*c),
            Kind::Literal(text) => only_char(text),
            Kind::Word(text) if !self.style.defines(text) => only_char(text),
            _ => None,
        };
        let ends = only_char(first).zip(last).filter(|_| is_sign);
        if sign.word().is_none() && ends.is_some_and(|(first, last)| first >= last) {
            self.complain(|| backward_range(sign.at));
        }
        let found =
            ends.is_some_and(|(first, last)| sign.word().is_none() || is_range(first, last));
        found.then(|| self.skip(1)).is_some()
    }

    fn repeated(&mut self, is_removed: bool) -> Item {
        // In `{ x }+` and `[ x ]?` the operator says how often, and the brackets only group.
        let in_braces = self.rest.first().is_some_and(|next| next.is('{'));
        let mut is_bracket = true;
        let mut item = self.primary();
        // After anything else, `*?` is an optional repetition.
        let is_wildcard = matches!(&item.kind, ItemKind::Class(it) if it == ANY_CHARACTER);
        if self.eat_ellipsis() || self.eat_range_sign(&item, is_removed) {
            let dots = self.last;
            let last = self.begins_operand(0).then(|| self.primary());
            match last.and_then(|last| range(&item, &last)) {
                Some(range) => item = range,
                None => self.complain(|| bad_range(dots)),
            }
        }
        if let Some((min, max, length)) = count(self.rest, self.style) {
            self.skip(length);
            item = self.enclose(item.at, ItemKind::Counted { item: Box::new(item), min, max });
        }
        while let Some(repetition) = self.postfix() {
            let start = item.at;
            let choices = match item.kind {
                ItemKind::Group(Repetition::Once, choices) => choices,
                ItemKind::Group(kind, choices)
                    if is_bracket && (in_braces || kind == repetition) =>
                {
                    choices
                }
                _ => vec![Choice::of(item)],
            };
            item = self.enclose(start, ItemKind::Group(repetition, choices));
            is_bracket = false;
            let is_lazy = self.rest.first().is_some_and(|next| next.is('?') && next.is_glued());
            let is_any_text = repetition == Repetition::ZeroOrMore && is_wildcard;
            if is_lazy && (is_any_text || self.style.is_listed) {
                self.skip(1);
                item = self.enclose(start, ItemKind::Lazy(Box::new(item)));
            }
        }
        item
    }

    fn enclose(&mut self, start: Location, kind: ItemKind) -> Item {
        let (item, last) = (Item::new(kind, between(start, self.last)), self.last);
        if item.height() <= limits::NESTING {
            return item;
        }
        self.complain(|| too_deep(last));
        Item::new(ItemKind::Error, last)
    }

    fn primary(&mut self) -> Item {
        let Some(next) = self.rest.first() else {
            let (error, last) = (Diagnostic::error("the rule ends too soon"), self.last);
            self.complain(|| error.with_label(last, "expected a symbol after this"));
            return Item::new(ItemKind::Error, Location { start: last.end, ..last });
        };
        if let Some(mark) = lone_mark(self.rest) {
            let literal = Item::new(ItemKind::Literal(mark.to_string()), self.rest[1].at);
            self.skip(3);
            let option = ItemKind::Group(Repetition::Optional, vec![Choice::of(literal)]);
            return Item::new(option, between(next.at, self.last));
        }
        self.skip(1);
        let kind = match &next.kind {
            Kind::Word(word) if EPSILONS.contains(&word.as_str()) => {
                ItemKind::Literal(String::new())
            }
            Kind::Word(text) => self.name_or_call(self.style.bare_name(text)),
            Kind::Angled(text) => {
                self.name_or_call(Name { form: NameForm::Angled, ..Name::strict(text) })
            }
            Kind::Literal(text) => ItemKind::Literal(text.clone()),
            Kind::Code(c) => ItemKind::Literal(c.to_string()),
            Kind::Class(pattern) => ItemKind::Class(pattern.clone()),
            Kind::Regex(pattern) => ItemKind::Regex(pattern.clone()),
            Kind::Prose => ItemKind::Prose,
            Kind::End => ItemKind::End,
            Kind::Any => ItemKind::AnyBut(Vec::new()),
            Kind::Mark('~') if self.style.is_listed && !self.rest.iter().take(1).any(is_not) => {
                ItemKind::AnyBut(members(self.primary()))
            }
            Kind::Mark('¬') if !self.rest.first().is_some_and(is_no_character) => {
                let any = Item::new(ItemKind::Class(ANY_CHARACTER.to_owned()), next.at);
                ItemKind::Except(Box::new([any, self.primary()]))
            }
            Kind::Mark('(') => self.group(Repetition::Once, ['(', ')']),
            Kind::Mark('[') => self.group(Repetition::Optional, ['[', ']']),
            Kind::Mark('{') => self.group(Repetition::ZeroOrMore, ['{', '}']),
            Kind::Mark('<') => self.group(Repetition::ZeroOrMore, ['<', '>']),
            _ => {
                self.complain(|| unexpected(next));
                ItemKind::Error
            }
        };
        Item::new(kind, between(next.at, self.last))
    }

    fn name_or_call(&mut self, name: Name) -> ItemKind {
        let at = self.last;
        if !(self.style.takes_arguments.contains(&key(&name.text)) && self.eat('(')) {
            return ItemKind::Name(name);
        }
        let outer = self.argument_depth.replace(self.depth + 1);
        let kind = self.bracketed(['(', ')'], |parser| {
            let mut arguments = Vec::new();
            while arguments.is_empty() || parser.eat(',') {
                let choices = parser.choices();
                let at = between(choices[0].at, parser.last);
                arguments.push(Item::new(ItemKind::Group(Repetition::Once, choices), at));
            }
            ItemKind::Call(Box::new(Item::new(ItemKind::Name(name), at)), arguments)
        });
        self.argument_depth = outer;
        kind
    }

    fn group(&mut self, repetition: Repetition, brackets: [char; 2]) -> ItemKind {
        self.bracketed(brackets, |parser| ItemKind::Group(repetition, parser.choices()))
    }

    /// After an opener.
    fn bracketed(
        &mut self,
        brackets: [char; 2],
        inside: impl FnOnce(&mut Self) -> ItemKind,
    ) -> ItemKind {
        let opener = self.last;
        if self.depth == limits::NESTING {
            self.complain(|| too_deep(opener));
            return ItemKind::Error;
        }
        self.depth += 1;
        let kind = inside(self);
        self.depth -= 1;
        if !self.eat(brackets[1]) {
            let (last, next) = (self.last, self.rest.first());
            self.complain(|| unclosed(opener, brackets, last, next));
        }
        kind
    }
}
