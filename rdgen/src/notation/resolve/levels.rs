//! Which rules describe characters, and so are tokens, and which describe sequences of tokens.

use regex_syntax::hir::ClassUnicode;

use super::regex::class_of;
use crate::grammar::{Lexing, Repetition, RuleId};
use crate::graph::reachable;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{
    Choice, Definition, DirectiveKind, Item, ItemKind, Standing, Stated, is_one_letter,
    is_word_char, only_char,
};

/// A set of this many letters or digits is an alphabet. Fewer are taken for keywords.
const ALPHABET: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Syntax,
    Token,
    /// A token by inference, which deserves a note.
    InferredToken,
}

pub struct Levels {
    pub level: Vec<Level>,
    /// The definitions that each one names.
    pub uses: Vec<Vec<RuleId>>,
    /// Those that it names outside any pattern, unless it is a token.
    pub calls: Vec<Vec<RuleId>>,
    /// Whether it is a token, or part of a token or of another pattern.
    pub is_lexical: Vec<bool>,
}

/// What stands at one end of an item, from the least to the most telling.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Edge {
    #[default]
    Other,
    /// `"x"`, or the rule itself.
    Letter,
    /// A rule that is spelled out in characters.
    Word,
    /// A quote, a backslash or `"0x"`.
    Sigil,
    /// `letter`, `[0-9]`.
    Alphabet,
}

/// Whether nobody would put a space between the two.
fn touch(left: Edge, right: Edge) -> bool {
    matches!(
        (left.max(right), left.min(right)),
        (Edge::Alphabet, Edge::Letter | Edge::Word | Edge::Sigil | Edge::Alphabet)
            | (Edge::Sigil, Edge::Word)
    )
}

#[derive(Clone, Copy, Default)]
struct Shape {
    first: Edge,
    last: Edge,
    /// Two things inside it touch.
    spelled: bool,
    optional: bool,
}

#[derive(Clone, Copy, Default)]
struct Facts {
    /// It matches exactly one character.
    single: bool,
    edge: Edge,
    /// It is, or uses, an alphabet.
    lexical: bool,
}

impl Levels {
    pub fn new(table: &SymbolTable, lexing: Lexing) -> Self {
        let uses = table.definitions.iter().map(|definition| {
            definition.items().filter_map(|item| table.meaning(item)).map(RuleId::new).collect()
        });
        let uses: Vec<Vec<RuleId>> = uses.collect();
        let mut level = vec![Level::Syntax; uses.len()];
        let declaring = [DirectiveKind::Token, DirectiveKind::External].into_iter();
        let declared =
            declaring.flat_map(|kind| table.directives(kind)).flat_map(|one| &one.arguments);
        let skipped = table.directives(DirectiveKind::Skip).flat_map(|one| &one.arguments);
        let named = declared
            .chain(skipped.flat_map(Item::descendants))
            .filter_map(|item| table.meaning(item));
        let marked = (0..uses.len()).filter(|&at| table.definitions[at].level == Stated::Token);
        named.chain(marked).for_each(|at| level[at] = Level::Token);

        let infers = !table.directives(DirectiveKind::Token).any(|one| one.says_none());
        let mut classifier =
            Classifier { table, facts: vec![Facts::default(); uses.len()], current: 0 };
        for at in regular_definitions(table, &uses) {
            let definition = &table.definitions[at];
            if definition.level == Stated::Rule || definition.listing.is_some() {
                continue;
            }
            // A core rule stays text, whatever its parts have become.
            if definition.standing == Standing::Core && definition.level != Stated::Nothing {
                level[at] = Level::Token;
                continue;
            }
            if lexing == Lexing::Characters {
                level[at] =
                    if is_one_pattern(&table.definitions[at]) || is_table(&table.definitions[at]) {
                        Level::Token
                    } else {
                        level[at]
                    };
                continue;
            }
            let found = classifier.definition(at, level[at]);
            if infers || found == Level::Token {
                level[at] = found;
            }
        }
        let (mut calls, mut spelled) = (vec![Vec::new(); uses.len()], Vec::new());
        for (at, definition) in table.definitions.iter().enumerate() {
            if level[at] != Level::Syntax {
                spelled.push(RuleId::new(at));
                continue;
            }
            let used = |item: &Item| table.meaning(item).map(RuleId::new);
            let mut pending = Vec::from_iter(definition.choices.iter().flat_map(|it| &it.items));
            while let Some(item) = pending.pop() {
                calls[at].extend(used(item));
                match item.kind {
                    ItemKind::Group(..)
                    | ItemKind::Separated(..)
                    | ItemKind::Lazy(_)
                    | ItemKind::Ahead { .. }
                    | ItemKind::AnyBut(_) => pending.extend(item.children()),
                    ItemKind::Name(_) => {}
                    _ => spelled.extend(item.descendants().into_iter().filter_map(used)),
                }
            }
        }
        Self { level, calls, is_lexical: reachable(&uses, &spelled), uses }
    }

    pub fn is_inferred(&self, definition: usize) -> bool {
        self.level[definition] == Level::InferredToken
    }

    pub fn is_token(&self, definition: usize) -> bool {
        self.level[definition] != Level::Syntax
    }
}

/// Many ranges and characters, such as XML's letters. As one class, they need not be told apart.
fn is_table(definition: &Definition) -> bool {
    let is_class = |item: &Item| matches!(item.kind, ItemKind::Class(_));
    let is_entry = |choice: &Choice| match &choice.items[..] {
        [only] if only.label.is_none() && choice.label.is_none() => {
            is_class(only) || matches!(&only.kind, ItemKind::Literal(it) if only_char(it).is_some())
        }
        _ => false,
    };
    let choices = &definition.choices;
    choices.len() >= ALPHABET && choices.iter().all(is_entry) && definition.items().any(is_class)
}

fn is_one_pattern(definition: &Definition) -> bool {
    let mut choices = &definition.choices[..];
    while let [Choice { label: None, items, .. }] = choices
        && let [Item { label: None, kind, .. }] = &items[..]
    {
        match kind {
            ItemKind::Group(Repetition::Once, inner) => choices = inner,
            _ => return matches!(kind, ItemKind::Regex(_) | ItemKind::Except(_)),
        }
    }
    false
}

/// The definitions that a regular expression can express, each after those that it uses.
fn regular_definitions(table: &SymbolTable, uses: &[Vec<RuleId>]) -> Vec<usize> {
    let mut users = vec![Vec::new(); uses.len()];
    let mut waiting = vec![0; uses.len()];
    for (user, used) in uses.iter().enumerate() {
        waiting[user] = usize::from(table.definitions[user].items().any(Item::is_semantic));
        let may_use_itself = super::pattern::unroll(table, user).is_some();
        for &used in used.iter().filter(|used| used.index() != user || !may_use_itself) {
            users[used].push(user);
            waiting[user] += 1;
        }
    }
    let mut order: Vec<usize> = (0..uses.len()).filter(|&at| waiting[at] == 0).collect();
    let mut done = 0;
    while let Some(&next) = order.get(done) {
        for &user in &users[next] {
            waiting[user] -= 1;
            order.extend((waiting[user] == 0).then_some(user));
        }
        done += 1;
    }
    order
}

struct Classifier<'b> {
    table: &'b SymbolTable,
    facts: Vec<Facts>,
    current: usize,
}

impl Classifier<'_> {
    fn definition(&mut self, at: usize, declared: Level) -> Level {
        self.current = at;
        let definition = &self.table.definitions[at];
        let shape = self.choices(&definition.choices);
        let single = self.are_single(&definition.choices);
        let has = |test: fn(&ItemKind) -> bool| definition.items().any(|item| test(&item.kind));
        let has_pattern = has(|kind| {
            matches!(kind, ItemKind::Regex(_) | ItemKind::Until { .. } | ItemKind::Prose)
        }) || super::pattern::guard(&definition.choices).is_some();
        let has_set = has(|kind| {
            matches!(kind, ItemKind::Except(_))
                || matches!(kind, ItemKind::Class(class) if is_wide(class))
        });
        let is_alphabet = single && self.is_alphabet(definition, shape, has_pattern);
        let uses_lexical = definition
            .items()
            .filter_map(|item| self.table.meaning(item))
            .any(|used| self.facts[used].lexical);
        // No token is empty, so `/\r?\n/ | EOF` has to be a rule.
        let is_end = |choice: &Choice| matches!(&choice.items[..], [it] if self.table.is_end(it));
        let level = if declared != Level::Token && definition.choices.iter().any(is_end) {
            Level::Syntax
        } else if declared == Level::Token || has_pattern {
            Level::Token
        } else if shape.spelled
            || (single && has_set)
            || is_one_pattern(definition)
            || self.is_named_as_token(definition, has_set || uses_lexical)
        {
            Level::InferredToken
        } else {
            Level::Syntax
        };
        let is_list_of_words = definition.choices.iter().all(
            |choice| matches!(&choice.items[..], [only] if self.item(only).first >= Edge::Word),
        );
        let edge = match (is_alphabet, shape.spelled || (is_list_of_words && !single)) {
            (true, _) => Edge::Alphabet,
            (false, true) => Edge::Word,
            (false, false) if single && shape.first == Edge::Sigil => Edge::Sigil,
            (false, false) => Edge::Other,
        };
        self.facts[at] = Facts { single, edge, lexical: is_alphabet || uses_lexical || has_set };
        level
    }

    /// `ITEM = /[a-z]/` is a token that happens to be short, and `letter = /[a-z]/` an alphabet.
    fn is_alphabet(&self, definition: &Definition, shape: Shape, has_pattern: bool) -> bool {
        let name = definition.name.to_lowercase();
        let is_letter = |item: &&Item| {
            self.table.spelling(item).is_some_and(|text| text.starts_with(char::is_alphanumeric))
        };
        let letters = definition.items().filter(is_letter).count();
        let is_named_so =
            ["letter", "digit", "alpha", "char"].iter().any(|word| name.contains(word));
        letters >= ALPHABET
            || (is_named_so && (letters > 1 || has_pattern))
            || (shape.first == Edge::Alphabet && !(has_pattern && is_upper_case(&definition.name)))
    }

    /// Where rules are in small letters, a name in capitals marks a token.
    fn is_named_as_token(&self, definition: &Definition, is_lexical: bool) -> bool {
        let is_keyword = |item: &Item| {
            self.table
                .spelling(item)
                .is_some_and(|text| text.len() > 1 && text.chars().all(char::is_alphabetic))
        };
        let only_chooses = definition
            .choices
            .iter()
            .all(|choice| matches!(&choice.items[..], [only] if only.children().is_empty()));
        is_upper_case(&definition.name)
            && !is_one_letter(&definition.name)
            && !is_upper_case(&self.table.definitions[0].name)
            && (is_lexical || definition.level == Stated::TokenIfCapitals)
            && !only_chooses
            && !definition.items().any(is_keyword)
    }

    fn are_single(&self, choices: &[Choice]) -> bool {
        choices.iter().all(|choice| matches!(&choice.items[..], [only] if self.is_single(only)))
    }

    fn is_single(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Class(_) | ItemKind::Prose => true,
            ItemKind::Regex(pattern) => class_of(pattern).is_some(),
            ItemKind::Except(pair) => self.is_single(&pair[0]),
            ItemKind::Group(repetition, choices) => {
                *repetition == Repetition::Once && self.are_single(choices)
            }
            ItemKind::Name(_) | ItemKind::Literal(_) => match self.table.meaning(item) {
                Some(used) => self.facts[used].single,
                None => self.table.spelling(item).and_then(only_char).is_some(),
            },
            _ => false,
        }
    }

    fn choices(&self, choices: &[Choice]) -> Shape {
        let shapes = choices.iter().map(|choice| self.sequence(&choice.items));
        shapes.fold(Shape::default(), |a, b| Shape {
            first: a.first.max(b.first),
            last: a.last.max(b.last),
            spelled: a.spelled || b.spelled,
            optional: a.optional || b.optional,
        })
    }

    fn sequence(&self, items: &[Item]) -> Shape {
        let empty = Shape { optional: true, ..Shape::default() };
        items.iter().map(|item| self.item(item)).fold(empty, |a, b| Shape {
            first: if a.optional { a.first.max(b.first) } else { a.first },
            last: if b.optional { a.last.max(b.last) } else { b.last },
            spelled: a.spelled || b.spelled || touch(a.last, b.first),
            optional: a.optional && b.optional,
        })
    }

    fn item(&self, item: &Item) -> Shape {
        let edge = match &item.kind {
            ItemKind::Group(repetition, choices) => {
                let inner = self.choices(choices);
                let repeats = matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore);
                let optional = matches!(repetition, Repetition::ZeroOrMore | Repetition::Optional);
                let spelled = inner.spelled || (repeats && touch(inner.last, inner.first));
                return Shape { spelled, optional: optional || inner.optional, ..inner };
            }
            ItemKind::Separated(repetition, pair) => {
                let (one, separator) = (self.item(&pair[0]), self.item(&pair[1]));
                let touches = touch(one.last, separator.first) || touch(separator.last, one.first);
                let optional = one.optional || *repetition == Repetition::ZeroOrMore;
                return Shape {
                    spelled: one.spelled || separator.spelled || touches,
                    optional,
                    ..one
                };
            }
            ItemKind::Lazy(group) => return self.item(group),
            ItemKind::Class(class) | ItemKind::Regex(class) if is_wide(class) => Edge::Alphabet,
            ItemKind::Except(_) | ItemKind::Prose => Edge::Alphabet,
            _ => match self.table.meaning(item) {
                Some(used) if used == self.current => Edge::Letter,
                Some(used) => self.facts[used].edge,
                None => self.table.spelling(item).map_or(Edge::Other, literal_edge),
            },
        };
        Shape { first: edge, last: edge, ..Shape::default() }
    }
}

fn literal_edge(text: &str) -> Edge {
    match text.as_bytes() {
        [b'"' | b'\'' | b'`' | b'\\', ..] | [b'0', b'a'..=b'z' | b'A'..=b'Z'] => Edge::Sigil,
        _ if only_char(text).is_some_and(is_word_char) => Edge::Letter,
        _ => Edge::Other,
    }
}

pub fn is_upper_case(name: &str) -> bool {
    name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
}

/// The characters of a class as small as `[+-]`, which is a choice of literals.
pub fn few_marks(class: &ClassUnicode) -> Option<Vec<char>> {
    let chars = class.iter().flat_map(|range| range.start()..=range.end());
    let chars: Vec<char> = chars.take(ALPHABET + 1).collect();
    (chars.len() <= ALPHABET && !chars.iter().any(|c| c.is_alphanumeric())).then_some(chars)
}

fn is_wide(class: &str) -> bool {
    class_of(class).is_some_and(|class| few_marks(&class).is_none())
}
