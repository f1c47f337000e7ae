//! The grammar as written, with names resolved.

mod bottom_up;
mod check;
mod check_semantics;
mod conditional;
mod lexical;
mod lines;
mod list;
mod neighbours;
pub mod print;
pub mod regex;
mod semantics;
mod sets;
mod text;
mod token;
mod token_set;
mod tree_settings;

pub use bottom_up::{BottomUp, Gap, Restrictions};
pub use check::{check, endless_rules, has_sentences};
pub use check_semantics::before_left_recursion;
pub use lexical::{
    Action, Anchors, HookedPattern, LexicalGrammar, Lexing, Mode, ModeId, Switch, TokenRule,
};
pub use lines::{Implied, Indent, Lines};
pub use list::List;
pub use neighbours::{Neighbours, Siblings};
pub use print::Labels;
pub use semantics::{
    ActionId, Argument, Condition, ConditionId, Hook, HookCall, HookId, HookKind, Requirement,
    Semantic, Semantics,
};
pub use sets::{ENDLESS, Sets};
pub use text::Text;
pub use token::{Closer, Literal, Opener, Pattern, PatternKind, TokenDef, TokenId, TokenKind};
pub use token_set::TokenSet;
pub use tree_settings::{Rename, TreeSettings, Word};

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::index::index_type;
use crate::source::Location;

index_type! {
    /// A nonterminal.
    RuleId
}

#[derive(Debug, Clone)]
pub struct Grammar {
    /// Nonterminals only, in the order of the text. Character-level rules are inside `tokens`.
    pub rules: Vec<Rule>,
    /// [`TokenDef::built_in`], then every token that a rule uses or that the lexer must know, in
    /// the order in which rules first use them.
    pub tokens: Vec<TokenDef>,
    pub lexical: LexicalGrammar,
    /// Never empty. The first is the rule of `parse`.
    pub starts: Vec<RuleId>,
    /// From the loosest to the tightest.
    pub precedence: Vec<PrecedenceLevel>,
    pub prefer: Preference,
    /// From `%prefer shift`.
    pub bottom_up: Option<BottomUp>,
    /// For each rule of a grammar over characters, whether it only spells text. Otherwise empty.
    pub texts: Vec<Option<Text>>,
    pub greedy: Vec<Greedy>,
    pub backtrack: Vec<(RuleId, Location)>,
    pub recover: Vec<(RuleId, Location)>,
    /// The program of each first rule must call the second, and not inline it. A stream needs that
    /// for its items.
    pub opaque: Vec<(RuleId, RuleId)>,
    /// What `%describe` says that messages should call them.
    pub descriptions: BTreeMap<Symbol, String>,
    pub mistakes: Option<Arc<Mistakes>>,
    pub semantics: Semantics,
    /// Only `Tree::shaped` obeys them.
    pub tree: TreeSettings,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Rule(RuleId),
    Token(TokenId),
}

/// The alternatives that end in `%error`. They are no part of the grammar that has them.
#[derive(Debug)]
pub struct Mistakes {
    /// That grammar with them. Each ends in its [marker](Grammar::marker_at).
    pub grammar: Grammar,
    /// Each `%error` with its message, in the order of the text.
    pub written: Vec<(Location, String)>,
}

/// Which reading wins, of several that let the whole parse succeed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Preference {
    /// The longest match, and then the earlier alternative.
    #[default]
    Longest,
    /// The earlier alternative.
    First,
}

/// One rule of a `%greedy` line.
#[derive(Debug, Clone)]
pub struct Greedy {
    pub rule: RuleId,
    /// It commits in conflicts on these. Empty means all.
    pub tokens: Vec<TokenId>,
    pub at: Location,
}

#[derive(Debug, Clone)]
pub struct Rule {
    /// As written, without angle brackets: `E'`, `if stat`.
    pub name: String,
    /// The lines of its `///` comment, without the slashes and the space after them.
    pub doc: Vec<String>,
    pub alternatives: Vec<Alternative>,
    /// The name in its first head.
    pub at: Location,
}

#[derive(Debug, Clone)]
pub struct Alternative {
    /// From `@Label`.
    pub label: Option<String>,
    /// None for ε.
    pub terms: Vec<Term>,
    /// From `%prec`: a place in [`Grammar::precedence`].
    pub precedence: Option<usize>,
    pub at: Location,
}

#[derive(Debug, Clone)]
pub struct Term {
    /// From `label:`.
    pub label: Option<String>,
    pub role: Role,
    pub kind: TermKind,
    pub at: Location,
}

/// What sets a term apart from a plain one that derives the same text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// `_:x`, which is in no type.
    Dropped,
    /// Made by [`Term::list`].
    List,
    /// An option or a loop that prefers to match less.
    Lazy,
    /// A group of single tokens, which is one token in the tree.
    OneToken,
}

#[derive(Debug, Clone)]
pub enum TermKind {
    Token(TokenId),
    Rule(RuleId),
    /// Brackets, or a postfix operator: `x?` is `[ x ]`, and `( a | b )*` is `< a | b >`.
    Group(Repetition, Vec<Alternative>),
    /// A condition or an action. It reads nothing, and is in no type.
    Semantic(Semantic),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Repetition {
    Once,
    Optional,
    ZeroOrMore,
    OneOrMore,
}

/// One `%left`, `%right`, `%nonassoc`, `%prefix` or `%postfix` line.
#[derive(Debug, Clone)]
pub struct PrecedenceLevel {
    pub fixity: Fixity,
    pub operators: Vec<(TokenId, Location)>,
    /// What it lists that is no token, and that some `%prec` names.
    pub names: Vec<(String, Location)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fixity {
    Left,
    Right,
    NonAssociative,
    Prefix,
    Postfix,
}

impl Grammar {
    pub fn rule_ids(&self) -> impl DoubleEndedIterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    pub fn is_tight(&self, rule: RuleId) -> bool {
        self.lexical.tight.iter().any(|&(own, _)| own == rule)
    }

    /// Whether `%recover` names `rule`.
    pub fn recovers(&self, rule: RuleId) -> bool {
        self.recover.iter().any(|&(own, _)| own == rule)
    }

    pub fn description(&self, symbol: Symbol) -> Option<&str> {
        self.descriptions.get(&symbol).map(String::as_str)
    }

    /// The token that stands for the `%error` at this place. It is named as that is written.
    pub fn marker_at(&self, at: Location) -> Option<TokenId> {
        self.token_ids().find(|&token| self.tokens[token].at == at)
    }

    /// The token that rules name, whether or not `token` is its kind for tight places.
    pub fn plain_kind(&self, token: TokenId) -> TokenId {
        if let TokenKind::Tight(plain) = self.tokens[token].kind { plain } else { token }
    }

    /// The grammar's own tokens, without the built-in ones.
    pub fn token_ids(&self) -> impl DoubleEndedIterator<Item = TokenId> + use<> {
        (TokenId::BUILT_IN..self.tokens.len()).map(TokenId::new)
    }
}

impl Rule {
    /// How many tokens, rules, conditions and actions it names.
    pub fn symbols(&self) -> usize {
        let mut count = 0;
        for alternative in &self.alternatives {
            alternative
                .walk(&mut |term| count += usize::from(!matches!(term.kind, TermKind::Group(..))));
        }
        count
    }

    /// The rules that it names, once for each use.
    pub fn calls(&self) -> Vec<RuleId> {
        let mut calls = Vec::new();
        for alternative in &self.alternatives {
            alternative.walk(&mut |term| {
                if let TermKind::Rule(called) = term.kind {
                    calls.push(called);
                }
            });
        }
        calls
    }
}

impl Alternative {
    /// Calls `visit` on each term, those inside groups included.
    pub fn walk<'g>(&'g self, visit: &mut impl FnMut(&'g Term)) {
        self.terms.iter().for_each(|term| term.walk(visit));
    }
}

impl Term {
    pub fn plain(kind: TermKind, at: Location) -> Self {
        Self { label: None, role: Role::Plain, kind, at }
    }

    /// `_:self`. A term has one role, so one that has another goes into brackets.
    pub fn dropped(self) -> Self {
        let at = self.at;
        let kind = match self.role {
            Role::Plain | Role::Dropped => self.kind,
            Role::List | Role::Lazy | Role::OneToken => {
                let only = Alternative { label: None, terms: vec![self], precedence: None, at };
                TermKind::Group(Repetition::Once, vec![only])
            }
        };
        Self { label: None, role: Role::Dropped, kind, at }
    }

    /// Calls `visit` on it, and on each term inside it.
    pub fn walk<'g>(&'g self, visit: &mut impl FnMut(&'g Self)) {
        visit(self);
        if let TermKind::Group(_, alternatives) = &self.kind {
            alternatives.iter().for_each(|alternative| alternative.walk(visit));
        }
    }
}
