//! The one form that patterns have once they are read: regular expressions over characters.

use std::sync::Arc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};

pub type Chars = ClassUnicode;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Regex {
    /// One character of a set.
    Char(Chars),
    /// Holds no other sequence. Without items, it is the empty string.
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat {
        body: Box<Regex>,
        min: u32,
        max: Option<u32>,
    },
    /// The end of the input, which a scan can read and an automaton cannot.
    End,
    Graph(Arc<Graph>),
    /// A non-greedy repetition: once a path through it has matched, those of lower priority end.
    Lazy(Box<Regex>),
    /// One of the recursive rules of an [`Extended`](super::PatternKind::Extended) pattern.
    Call(usize),
    /// It stands only in a [`HookedPattern`](super::HookedPattern).
    Hook(LexerHook),
}

/// A predicate or an action, by its place in [`lexer_calls`](super::Semantics::lexer_calls).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LexerHook {
    Require { call: usize, holds: bool },
    Act(usize),
}

/// An automaton that stands for an expression. It begins in its first state, which does not accept.
#[derive(Debug, PartialEq, Eq)]
pub struct Graph {
    pub states: Vec<GraphState>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct GraphState {
    pub accepts: bool,
    pub edges: Vec<(Chars, usize)>,
}

impl LexerHook {
    pub fn is_predicate(self) -> bool {
        matches!(self, Self::Require { .. })
    }
}

impl Regex {
    pub fn from_hir(hir: &Hir) -> Self {
        match hir.kind() {
            HirKind::Look(Look::End) => Self::End,
            HirKind::Empty | HirKind::Look(_) => Self::Sequence(Vec::new()),
            HirKind::Literal(literal) => Self::text(&String::from_utf8_lossy(&literal.0)),
            HirKind::Class(Class::Unicode(class)) => Self::Char(class.clone()),
            HirKind::Class(Class::Bytes(class)) => {
                Self::Char(class.to_unicode_class().unwrap_or_else(Chars::empty))
            }
            HirKind::Repetition(repetition) => {
                Self::from_hir(&repetition.sub).repeat(repetition.min, repetition.max)
            }
            HirKind::Capture(capture) => Self::from_hir(&capture.sub),
            HirKind::Concat(items) => Self::sequence(items.iter().map(Self::from_hir)),
            HirKind::Alternation(items) => Self::Choice(items.iter().map(Self::from_hir).collect()),
        }
    }

    pub fn text(text: &str) -> Self {
        Self::sequence(text.chars().map(|character| Self::Char(chars_of([character]))))
    }

    /// `text` with each letter in either case. Unlike Unicode's case folding, this keeps ASCII
    /// apart: the Kelvin sign is no `k`.
    pub fn text_in_any_case(text: &str) -> Self {
        Self::sequence(text.chars().map(|character| {
            let cases = [only(character.to_lowercase()), only(character.to_uppercase())];
            Self::Char(chars_of(cases.into_iter().flatten().chain([character])))
        }))
    }

    pub fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for item in items {
            match item {
                Self::Sequence(items) => flat.extend(items),
                item => flat.push(item),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Sequence(flat) }
    }

    /// Neighbours that are one character each become one set.
    pub fn choice(branches: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for branch in branches {
            match (kept.last_mut(), branch) {
                (Some(Self::Char(set)), Self::Char(more)) => set.union(&more),
                (_, branch) => kept.push(branch),
            }
        }
        if kept.len() == 1 { kept.remove(0) } else { Self::Choice(kept) }
    }

    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { body: Box::new(self), min, max }
    }

    /// The expression as a sequence.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Sequence(items) => items,
            item => std::slice::from_ref(item),
        }
    }

    /// The expression as a choice.
    pub fn branches(&self) -> &[Self] {
        match self {
            Self::Choice(branches) => branches,
            only => std::slice::from_ref(only),
        }
    }

    /// Calls `visit` on it and on each part of it, without looking into calls.
    pub fn walk<'r>(&'r self, visit: &mut impl FnMut(&'r Self)) {
        visit(self);
        match self {
            Self::Sequence(items) | Self::Choice(items) => {
                items.iter().for_each(|item| item.walk(visit));
            }
            Self::Repeat { body, .. } | Self::Lazy(body) => body.walk(visit),
            Self::Char(_) | Self::End | Self::Graph(_) | Self::Call(_) | Self::Hook(_) => {}
        }
    }

    pub fn hooks(&self) -> Vec<LexerHook> {
        let mut hooks = Vec::new();
        self.walk(&mut |part| {
            hooks.extend(if let Self::Hook(it) = part { Some(*it) } else { None })
        });
        hooks
    }

    /// The same with only the hooks that are `kept`.
    pub fn with_hooks(self, kept: fn(LexerHook) -> bool) -> Self {
        let all = |parts: Vec<Self>| parts.into_iter().map(|part| part.with_hooks(kept));
        match self {
            _ if self.hooks().into_iter().all(kept) => self,
            Self::Sequence(items) => Self::sequence(all(items)),
            Self::Choice(branches) => Self::choice(all(branches)),
            Self::Repeat { body, min, max } => body.with_hooks(kept).repeat(min, max),
            Self::Lazy(repeat) => Self::Lazy(Box::new(repeat.with_hooks(kept))),
            _ => Self::Sequence(Vec::new()),
        }
    }

    pub fn without_hooks(self) -> Self {
        self.with_hooks(|_| false)
    }

    pub fn is_nullable(&self) -> bool {
        match self {
            Self::Char(_) | Self::End | Self::Graph(_) | Self::Call(_) => false,
            Self::Hook(_) => true,
            Self::Lazy(repeat) => repeat.is_nullable(),
            Self::Sequence(items) => items.iter().all(Self::is_nullable),
            Self::Choice(items) => items.iter().any(Self::is_nullable),
            Self::Repeat { body, min, .. } => *min == 0 || body.is_nullable(),
        }
    }

    /// How many characters it matches, if that is always the same.
    pub fn length(&self) -> Option<usize> {
        match self {
            Self::Char(_) => Some(1),
            Self::Sequence(items) => items.iter().map(Self::length).sum(),
            Self::Choice(branches) => {
                let first = branches.first()?.length();
                first.filter(|_| branches[1..].iter().all(|it| it.length() == first))
            }
            Self::Repeat { body, min, max } if *max == Some(*min) => {
                body.length()?.checked_mul(*min as usize)
            }
            _ => None,
        }
    }

    /// The characters that a match can begin with.
    pub fn first(&self) -> Chars {
        let items = match self {
            Self::Char(chars) => return chars.clone(),
            Self::End | Self::Call(_) | Self::Hook(_) => return Chars::empty(),
            Self::Graph(graph) => {
                let edges = graph.states[0].edges.iter();
                return Chars::new(edges.flat_map(|(chars, _)| chars.ranges().to_vec()));
            }
            Self::Repeat { body, .. } | Self::Lazy(body) => return body.first(),
            Self::Choice(items) => &items[..],
            Self::Sequence(items) => {
                let required = items.iter().position(|item| !item.is_nullable());
                &items[..required.map_or(items.len(), |index| index + 1)]
            }
        };
        Chars::new(items.iter().flat_map(|item| item.first().ranges().to_vec()))
    }

    /// The text that it spells, if it is a plain sequence of characters.
    pub fn as_text(&self) -> Option<String> {
        let character = |item: &Self| match item {
            Self::Char(chars) => only(members(chars)),
            _ => None,
        };
        self.items().iter().map(character).collect()
    }
}

pub fn chars_of(characters: impl IntoIterator<Item = char>) -> Chars {
    Chars::new(characters.into_iter().map(|character| ClassUnicodeRange::new(character, character)))
}

/// The first and the last character of each range.
pub fn ranges(chars: &Chars) -> Vec<(char, char)> {
    chars.iter().map(|range| (range.start(), range.end())).collect()
}

pub fn members(chars: &Chars) -> impl Iterator<Item = char> {
    chars.iter().flat_map(|range| range.start()..=range.end())
}

pub fn contains(chars: &Chars, character: char) -> bool {
    let index = chars.ranges().partition_point(|range| range.end() < character);
    chars.ranges().get(index).is_some_and(|range| range.start() <= character)
}

pub fn overlap(left: &Chars, right: &Chars) -> bool {
    let mut both = left.clone();
    both.intersect(right);
    !both.ranges().is_empty()
}

pub fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// As the runtime has it, where it keeps a match from cutting a word.
pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn word_characters() -> Chars {
    regex_syntax::parse(r"\w").map_or_else(|_| Chars::empty(), |hir| Regex::from_hir(&hir).first())
}
