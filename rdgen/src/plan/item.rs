//! Rules as programs for a stack machine, the form in which they are rewritten.
//!
//! Every symbol leaves one entry on the stack, and an [`Action`] turns entries into a node. Actions
//! read no input, so a rewrite can carry them along and the tree stays as written.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::program::{Call, Gather, Mode, Operators};
use crate::grammar::{ENDLESS, RuleId, Semantic, Sets, TokenId, TokenSet};
use crate::index::index_type;
use crate::tree::{Constructor, Makes, ProductionId, Tree};

index_type! {
    /// Equal items have equal ids, which is how common prefixes are found.
    ItemId
}

pub type Seq = Vec<ItemId>;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Item {
    Token {
        token: TokenId,
        kept: bool,
    },
    /// Any one of several tokens, which is kept.
    Tokens(TokenSet),
    Call(Call),
    Choice(Vec<Seq>, Effect),
    Repeat(Loop),
    /// Matches the sequence, but only where that begins with one of these tokens.
    Starting(TokenSet, Seq),
    /// The rest of a `goal` that begins with the top entry, which is a node of `corner`. Nothing
    /// follows it in its rule.
    Corner {
        goal: RuleId,
        corner: RuleId,
    },
    /// If the top entry is this variant, replaces it with the node inside. Otherwise fails.
    Narrow(Constructor),
    Action(Action),
    /// A condition or an action of the grammar. It leaves no entry.
    Semantic(Semantic),
}

/// What each alternative of a choice does to the stack.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Effect {
    Pushes,
    /// It continues the top entry, as the tail of a left-recursive alternative does.
    Extends,
    /// The same, but inside an alternative, which goes on afterwards.
    Wraps,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Loop {
    pub rounds: Vec<Seq>,
    pub gather: Gather,
    pub operators: Option<Operators>,
    /// Whether a round, as written, could match nothing. Rewriting has removed that match.
    pub had_empty_round: bool,
    /// Whether ending is preferred to another round.
    pub is_lazy: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Action {
    /// Turns the top `count` entries into one.
    Make {
        count: usize,
        makes: Makes,
    },
    /// Makes the top entry a `Some`, or `true` if it holds nothing.
    Present,
    Absent,
    /// Pushes `false`, for an optional token that is not there.
    False,
    NewList,
    /// Moves the top entry into the list beneath it.
    Append,
    /// Turns the list on top into a slice.
    Finish,
    /// Does nothing. It says that `%prec` gives this level to the alternative that it ends.
    Binds(u8),
    All(Seq),
    /// Runs actions beneath the top entry, as if they had come before it was read.
    Under(Seq),
}

/// What is known of an item, from its parts and from the [`Sets`] of the rules that it calls.
#[derive(Clone)]
struct Summary {
    first: TokenSet,
    /// The length in tokens of the shortest match.
    shortest: usize,
    /// How many items it holds, counting those in its groups.
    size: usize,
    /// Whether it is a condition or an action of the grammar, or has one in its groups.
    is_semantic: bool,
}

/// Interns items.
#[derive(Clone)]
pub struct Items<'g> {
    pub sets: Cow<'g, Sets>,
    items: Vec<(Item, Summary)>,
    ids: FxHashMap<Item, ItemId>,
    /// The body of each [`Item::Corner`]. They lead to each other, so they are not inside it.
    pub corners: FxHashMap<ItemId, Seq>,
}

impl std::ops::Index<ItemId> for Items<'_> {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id].0
    }
}

impl Item {
    /// The sequences inside it that may read input.
    pub fn inner(&self) -> &[Seq] {
        match self {
            Self::Choice(inner, _) | Self::Repeat(Loop { rounds: inner, .. }) => inner,
            Self::Starting(_, inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// The same item around other sequences.
    pub fn with_inner(&self, mut inner: Vec<Seq>) -> Self {
        match self {
            Self::Choice(_, effect) => Self::Choice(inner, *effect),
            Self::Repeat(repeat) => Self::Repeat(Loop { rounds: inner, ..*repeat }),
            Self::Starting(tokens, _) => Self::Starting(tokens.clone(), inner.remove(0)),
            _ => self.clone(),
        }
    }

    pub fn callee(&self) -> Option<RuleId> {
        if let Self::Call(call) = self { Some(call.rule) } else { None }
    }

    pub fn is_token(&self) -> bool {
        matches!(self, Self::Token { .. } | Self::Tokens(_))
    }

    /// Whether it has to do with the input, and not only with the tree.
    pub fn reads(&self) -> bool {
        !matches!(self, Self::Narrow(_) | Self::Action(_))
    }

    /// Whether it works on the entry that is on top before it.
    pub fn extends(&self) -> bool {
        matches!(
            self,
            Self::Repeat(_)
                | Self::Choice(_, Effect::Extends | Effect::Wraps)
                | Self::Corner { .. }
        )
    }
}

impl Gather {
    fn effect(self) -> Effect {
        match self {
            Self::Append | Self::Nothing => Effect::Pushes,
            Self::Wrap => Effect::Extends,
        }
    }
}

impl<'g> Items<'g> {
    pub fn new(sets: &'g Sets) -> Self {
        let (items, ids, corners) = Default::default();
        Self { sets: Cow::Borrowed(sets), items, ids, corners }
    }

    pub fn into_owned(self) -> Items<'static> {
        let Self { sets, items, ids, corners } = self;
        Items { sets: Cow::Owned(sets.into_owned()), items, ids, corners }
    }

    pub fn add(&mut self, item: Item) -> ItemId {
        if let Some(&id) = self.ids.get(&item) {
            return id;
        }
        let summary = self.summarise(&item);
        self.push(item, summary)
    }

    pub fn id(&self, item: &Item) -> Option<ItemId> {
        self.ids.get(item).copied()
    }

    /// Adds a new [`Item::Corner`], whose body is still to come.
    pub fn declare(&mut self, item: Item, first: TokenSet, shortest: usize) -> ItemId {
        self.push(item, Summary { first, shortest, size: 1, is_semantic: false })
    }

    fn push(&mut self, item: Item, summary: Summary) -> ItemId {
        let id = ItemId::new(self.items.len());
        self.items.push((item.clone(), summary));
        self.ids.insert(item, id);
        id
    }

    /// The ways through `item`, unless it is a call.
    pub fn ways(&self, item: ItemId) -> &[Seq] {
        match &self[item] {
            Item::Corner { .. } => std::slice::from_ref(&self.corners[&item]),
            other => other.inner(),
        }
    }

    pub fn action(&mut self, action: Action) -> ItemId {
        self.add(Item::Action(action))
    }

    pub fn call(&mut self, rule: RuleId, mode: Mode) -> ItemId {
        self.add(Item::Call(Call { rule, mode }))
    }

    /// Reads one of `tokens`, and keeps it.
    pub fn one_of(&mut self, tokens: TokenSet) -> ItemId {
        self.add(
            tokens.only().map_or(Item::Tokens(tokens), |token| Item::Token { token, kept: true }),
        )
    }

    /// A choice among `alternatives`, or the only one.
    pub fn choice(&mut self, mut alternatives: Vec<Seq>, effect: Effect) -> Seq {
        if alternatives.len() == 1 {
            return alternatives.remove(0);
        }
        vec![self.add(Item::Choice(alternatives, effect))]
    }

    /// One round of `repeat`, then the loop again.
    pub fn unrolled(&mut self, repeat: &Loop) -> Seq {
        let round = self.choice(repeat.rounds.clone(), repeat.gather.effect());
        [round, self.after_round(repeat)].concat()
    }

    /// What follows a round of `repeat`.
    pub fn after_round(&mut self, repeat: &Loop) -> Seq {
        let append = (repeat.gather == Gather::Append).then(|| self.action(Action::Append));
        append.into_iter().chain([self.add(Item::Repeat(repeat.clone()))]).collect()
    }

    pub fn first_of(&self, item: ItemId) -> &TokenSet {
        &self.summary(item).first
    }

    pub fn is_nullable(&self, item: ItemId) -> bool {
        self.summary(item).shortest == 0
    }

    pub fn is_semantic(&self, item: ItemId) -> bool {
        self.summary(item).is_semantic
    }

    pub fn nullable(&self, seq: &[ItemId]) -> bool {
        seq.iter().all(|&item| self.is_nullable(item))
    }

    /// The items of `seq` that can read its first token.
    pub fn left_edge<'s>(&self, seq: &'s [ItemId]) -> &'s [ItemId] {
        let required = seq.iter().position(|&item| !self.is_nullable(item));
        &seq[..required.map_or(seq.len(), |index| index + 1)]
    }

    pub fn first(&self, seq: &[ItemId]) -> TokenSet {
        self.left_edge(seq).iter().map(|&item| self.first_of(item)).sum()
    }

    pub fn shortest(&self, seq: &[ItemId]) -> usize {
        seq.iter().map(|&item| self.summary(item).shortest).sum::<usize>().min(ENDLESS)
    }

    pub fn size(&self, seq: &[ItemId]) -> usize {
        seq.iter().fold(0, |size, &item| size.saturating_add(self.summary(item).size))
    }

    /// The items of `seq` that read input.
    pub fn reading(&self, seq: &[ItemId]) -> Seq {
        seq.iter().copied().filter(|&item| self[item].reads()).collect()
    }

    /// Whether some item of `seq` passes `test`, those inside groups included.
    pub fn any(&self, seq: &[ItemId], test: &impl Fn(&Item) -> bool) -> bool {
        let mut items = seq.iter().map(|&item| &self[item]);
        items.any(|item| test(item) || item.inner().iter().any(|inner| self.any(inner, test)))
    }

    /// The productions that `seq` applies outside its groups, in order.
    pub fn productions(&self, seq: &[ItemId]) -> Vec<ProductionId> {
        let applied = |&item: &ItemId| match self[item] {
            Item::Action(Action::Make { makes: Makes::Value(production), .. }) => Some(production),
            _ => None,
        };
        seq.iter().filter_map(applied).collect()
    }

    /// The nodes that those build.
    pub fn builds(&self, seq: &[ItemId], tree: &Tree) -> Vec<Constructor> {
        self.productions(seq).into_iter().filter_map(|it| tree.constructor(it)).collect()
    }

    /// The rules that `seq` calls, once for each call.
    pub fn callees(&self, seq: &[ItemId]) -> Vec<RuleId> {
        let mut callees = Vec::new();
        for &item in seq {
            callees.extend(self[item].callee());
            callees.extend(self[item].inner().iter().flat_map(|inner| self.callees(inner)));
        }
        callees
    }

    /// The rules that `seq` can call before it has read anything.
    pub fn left_corners(&self, seq: &[ItemId]) -> Vec<RuleId> {
        let corners = |&item: &ItemId| match &self[item] {
            Item::Call(call) => vec![call.rule],
            other => other.inner().iter().flat_map(|inner| self.left_corners(inner)).collect(),
        };
        self.left_edge(seq).iter().flat_map(corners).collect()
    }

    fn summary(&self, item: ItemId) -> &Summary {
        &self.items[item].1
    }

    fn summarise(&self, item: &Item) -> Summary {
        let inner = item.inner();
        let size = inner.iter().fold(1, |size: usize, seq| size.saturating_add(self.size(seq)));
        let first = || inner.iter().map(|seq| self.first(seq)).sum();
        let shortest = inner.iter().map(|seq| self.shortest(seq)).min().unwrap_or(ENDLESS);
        let (first, shortest) = match item {
            Item::Token { token, .. } => (TokenSet::of(*token), 1),
            Item::Tokens(tokens) => (tokens.clone(), 1),
            Item::Call(Call { rule, mode }) => {
                let least = usize::from(*mode == Mode::NonEmpty);
                (self.sets.first[*rule].clone(), self.sets.shortest[*rule].max(least))
            }
            Item::Choice(..) => (first(), shortest),
            Item::Repeat(_) => (first(), 0),
            Item::Starting(tokens, _) => (tokens.clone(), shortest),
            Item::Narrow(_) | Item::Action(_) | Item::Semantic(_) => (TokenSet::default(), 0),
            Item::Corner { .. } => unreachable!("it is declared"),
        };
        let is_semantic = matches!(item, Item::Semantic(_))
            || inner.iter().flatten().any(|&item| self.is_semantic(item));
        Summary { first, shortest, size, is_semantic }
    }
}
