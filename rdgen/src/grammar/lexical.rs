//! The description of the lexer, which every notation is read into.

use std::collections::BTreeMap;

use super::regex::Regex;
use super::{Grammar, Lines, Pattern, PatternKind, RuleId, TokenDef, TokenId, TokenKind, TokenSet};
use crate::index::index_type;
use crate::source::Location;

index_type! {
    /// The lexer begins in the first.
    ModeId
}

#[derive(Debug, Clone)]
pub struct LexicalGrammar {
    /// Never empty. The lexer begins in the first.
    pub modes: Vec<Mode>,
    /// From `%mode`: the start rules for which it begins in another.
    pub start_modes: BTreeMap<RuleId, ModeId>,
    pub lexing: Lexing,
    /// False after `%skip none`.
    pub skips_white_space: bool,
    /// Line ends and indentation.
    pub lines: Lines,
    /// From `%tight`: nothing is skipped between the symbols of these rules.
    pub tight: Vec<(RuleId, Location)>,
    /// The rules of `%external` tokens, by token. Only the tools use them, in place of the hooks.
    pub stand_ins: Vec<TokenRule>,
}

impl LexicalGrammar {
    pub fn mode_of(&self, start: RuleId) -> ModeId {
        self.start_modes.get(&start).copied().unwrap_or(ModeId::new(0))
    }
}

/// How text is cut into tokens.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Lexing {
    /// The longest of the tokens that can come.
    #[default]
    InContext,
    /// The longest of all tokens, from `%lexer longest`.
    Longest,
    /// There is no longest match: the grammar is exact over characters.
    Characters,
}

/// A set of token rules, which lex calls a start condition.
#[derive(Debug, Clone)]
pub struct Mode {
    pub name: String,
    /// The longest match wins, and on a tie the first of these.
    pub rules: Vec<TokenRule>,
}

impl Mode {
    /// The name of the mode that every lexer has.
    pub const FIRST: &str = "DEFAULT_MODE";

    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), rules: Vec::new() }
    }
}

#[derive(Debug, Clone)]
pub struct TokenRule {
    pub name: String,
    /// A literal or a pattern.
    pub matches: TokenKind,
    /// Present if it has predicates or actions, which `matches` leaves out.
    pub hooked: Option<HookedPattern>,
    pub anchors: Anchors,
    /// [`TokenId::INVALID`] makes the text an error, and [`TokenId::END`] ends the input.
    pub action: Action,
    pub switches: Vec<Switch>,
    /// A rule that stands in several modes has the same name and place in each.
    pub at: Location,
}

/// What must stand around a match.
#[derive(Debug, Clone, Default)]
pub struct Anchors {
    pub begins_line: bool,
    /// An extended pattern that must follow. It counts for the longest match, and is then read again.
    pub trailing: Option<Pattern>,
}

/// As in [`PatternKind::Extended`]. Only `root` has actions.
#[derive(Debug, Clone)]
pub struct HookedPattern {
    pub root: Regex,
    pub called: Vec<Regex>,
}

/// What becomes of the text that a rule has matched.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Token(TokenId),
    /// It is skipped, or goes to a channel that the parser does not read.
    Skip,
    /// It is the beginning of the next match.
    More,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    Set(ModeId),
    Push(ModeId),
    Pop,
    /// Whether the token that this match is a part of is skipped.
    Hide(bool),
}

impl TokenRule {
    /// The token that it gives to the parser.
    pub fn token(&self) -> Option<TokenId> {
        match self.action {
            Action::Token(token) => Some(token),
            Action::Skip | Action::More => None,
        }
    }

    /// What it matches, as text.
    pub fn definition(&self) -> String {
        match &self.matches {
            TokenKind::Literal(literal) => format!("{:?}", literal.text),
            TokenKind::Pattern(pattern) => pattern.text.clone(),
            TokenKind::Tight(_) | TokenKind::Undefined => String::new(),
        }
    }
}

impl Grammar {
    /// The token rules of all modes.
    pub fn token_rules(&self) -> impl Iterator<Item = &TokenRule> {
        self.lexical.modes.iter().flat_map(|mode| &mode.rules)
    }

    /// Whether text is cut by tokens that were written for rdgen's lexer. Extended patterns come
    /// from a grammar that another tool has been running as it is.
    pub fn has_own_lexer(&self) -> bool {
        let is_extended = |rule: &TokenRule| {
            matches!(
                rule.matches,
                TokenKind::Pattern(Pattern { kind: PatternKind::Extended { .. }, .. })
            )
        };
        self.lexical.lexing != Lexing::Characters && !self.token_rules().any(is_extended)
    }

    /// The rules for comments and the like.
    pub fn skips(&self) -> impl Iterator<Item = &TokenRule> {
        self.token_rules().filter(|rule| rule.action == Action::Skip)
    }

    /// Adds `skips` to the first mode, and a rule for each token that is defined and that no rule
    /// gives. Literals win a tie, and then the pattern that is written first. The new rules go
    /// after the mode's leading literals, and before the rules that they may be meant to correct.
    pub fn complete_token_rules(&mut self, skips: Vec<Pattern>) {
        let given: TokenSet = self.token_rules().filter_map(TokenRule::token).collect();
        let rule = |name: String, matches: TokenKind, action: Action, at: Location| TokenRule {
            name,
            matches,
            hooked: None,
            anchors: Anchors::default(),
            action,
            switches: Vec::new(),
            at,
        };
        let tokens = self.token_ids().filter(|&token| !given.contains(token)).map(|token| {
            let TokenDef { name, kind, at, .. } = self.tokens[token].clone();
            rule(name, kind, Action::Token(token), at)
        });
        let skips = skips.into_iter().map(|skip| {
            let (name, at) = (format!("%skip {}", skip.text), skip.at);
            rule(name, TokenKind::Pattern(skip), Action::Skip, at)
        });
        let mut added: Vec<TokenRule> = tokens.chain(skips).collect();
        added.retain(|rule| !matches!(rule.matches, TokenKind::Undefined));
        added.sort_by_key(|rule| match &rule.matches {
            TokenKind::Literal(literal) => (None, literal.ignore_case),
            _ => (Some(rule.at), false),
        });
        let rules = &mut self.lexical.modes[0].rules;
        let is_literal = |rule: &&TokenRule| matches!(rule.matches, TokenKind::Literal(_));
        let literals = rules.iter().take_while(is_literal).count();
        rules.splice(literals..literals, added);
    }
}
