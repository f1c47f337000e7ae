//! The right side of a definition.

use super::{Code, SemanticItem};
use crate::grammar::Repetition;
use crate::source::Location;

#[derive(Debug, Clone)]
pub struct Choice {
    pub label: Option<String>,
    pub items: Vec<Item>,
    /// What `%prec` names.
    pub precedence: Option<Box<Item>>,
    /// Where it says `%error`, and the message.
    pub mistake: Option<Box<(Location, String)>>,
    /// It is an operator that groups to the right, in a rule that binds in order.
    pub leans_right: bool,
    /// What stands between its items in another language, in order.
    pub code: Vec<Code>,
    /// The places between its items at which an LR parser reduces an empty rule.
    pub markers: Vec<Location>,
    pub at: Location,
}

#[derive(Debug, Clone)]
pub struct Item {
    /// `_` leaves the item out of the tree.
    pub label: Option<String>,
    pub kind: ItemKind,
    pub at: Location,
}

#[derive(Debug, Clone)]
pub enum ItemKind {
    Name(Name),
    Literal(String),
    /// A literal whose ASCII letters match in either case.
    AnyCase(String),
    /// A class or a range, in the syntax of a regular expression.
    Class(String),
    Regex(String),
    /// A description in words.
    Prose,
    Group(Repetition, Vec<Choice>),
    /// `3 * a`, or from `min` to `max` times.
    Counted {
        item: Box<Item>,
        min: usize,
        max: Option<usize>,
    },
    /// `a ** b` or `a ++ b`.
    Separated(Repetition, Box<[Item; 2]>),
    /// `name(a, b)`: a name, and one group for each argument.
    Call(Box<Item>, Vec<Item>),
    /// `a - b`.
    Except(Box<[Item; 2]>),
    /// `a !b`.
    NotBefore(Box<[Item; 2]>),
    Until {
        ends: Box<[Item; 2]>,
        nested: bool,
    },
    /// `a*?`: an option or a loop that prefers to match less.
    Lazy(Box<Item>),
    /// `~( a | b )`, or `.`: any one token but these. Inside a token, any one character.
    AnyBut(Vec<Item>),
    /// `&a`, or `!a` with no symbol before it.
    Ahead {
        item: Box<Item>,
        is_negated: bool,
    },
    Semantic(Box<SemanticItem>),
    /// The end of the input.
    End,
    /// Text that could not be read.
    Error,
}

#[derive(Debug, Clone)]
pub struct Name {
    pub text: String,
    pub form: NameForm,
    pub if_undefined: IfUndefined,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum NameForm {
    Bare,
    /// `<name>`.
    Angled,
    /// Bare where rules are written `<name>`, and so none of those.
    BareAmongAngled,
}

/// What a name is if nothing defines it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum IfUndefined {
    Error,
    /// A keyword, if its file turns out to leave keywords bare.
    PerhapsKeyword,
    /// A keyword, unless it is close to the name of a rule.
    Keyword,
    /// The same as if it were quoted.
    Literal,
    /// A token that the lexer never gives.
    Token,
}

impl Name {
    /// A name that must be defined.
    pub fn strict(text: impl Into<String>) -> Self {
        Self { text: text.into(), form: NameForm::Bare, if_undefined: IfUndefined::Error }
    }
}

impl Item {
    pub fn new(kind: ItemKind, at: Location) -> Self {
        Self { label: None, kind, at }
    }

    pub fn children(&self) -> Vec<&Item> {
        match &self.kind {
            ItemKind::Group(_, choices) => choices.iter().flat_map(|one| &one.items).collect(),
            ItemKind::Counted { item, .. }
            | ItemKind::Lazy(item)
            | ItemKind::Ahead { item, .. } => vec![item],
            ItemKind::AnyBut(members) => members.iter().collect(),
            ItemKind::Call(name, arguments) => [&**name].into_iter().chain(arguments).collect(),
            ItemKind::Separated(_, pair)
            | ItemKind::Except(pair)
            | ItemKind::NotBefore(pair)
            | ItemKind::Until { ends: pair, .. } => pair.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// This item and all inside it, in the order of the text.
    pub fn descendants(&self) -> Vec<&Item> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(item) = pending.pop() {
            found.push(item);
            pending.extend(item.children().into_iter().rev());
        }
        found
    }

    pub fn height(&self) -> usize {
        self.children().into_iter().map(|child| child.height() + 1).max().unwrap_or(0)
    }

    /// Whether it is a condition or an action.
    pub fn is_semantic(&self) -> bool {
        matches!(self.kind, ItemKind::Ahead { .. } | ItemKind::Semantic(_))
    }

    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            ItemKind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn name(&self) -> Option<&str> {
        self.as_name().map(|name| name.text.as_str())
    }

    /// `items` in brackets.
    pub fn group(repetition: Repetition, items: Vec<Item>, at: Location) -> Self {
        Self::new(ItemKind::Group(repetition, vec![Choice::new(items, at)]), at)
    }
}

/// One item for `items`.
pub fn single(items: Vec<Item>, at: Location) -> Item {
    match <[Item; 1]>::try_from(items) {
        Ok([only]) => only,
        Err(items) => Item::group(Repetition::Once, items, at),
    }
}

impl Choice {
    pub fn new(items: Vec<Item>, at: Location) -> Self {
        let (label, precedence, mistake, code, markers) = Default::default();
        Self { label, items, precedence, mistake, leans_right: false, code, markers, at }
    }

    pub fn of(item: Item) -> Self {
        let at = item.at;
        Self::new(vec![item], at)
    }
}
