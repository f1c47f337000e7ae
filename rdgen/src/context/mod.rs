//! Finds where the lexer must ask the parser which tokens can come next, and what it needs for
//! that.
//!
//! The runtime's `tokens/` does the reading, for generated parsers and the interpreter alike.

mod check;
mod collisions;
mod comments;
mod crlf;
mod cuts;
mod externals;
mod letters;
pub mod losses;
mod mends;
mod openers;
mod pairs;
mod roles;
mod spell;

pub use collisions::Contested;
pub use roles::{Role, Roles};
pub use spell::respelled;

use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Grammar, Lexing, Neighbours, Sets, Siblings, TokenDef, TokenId, TokenKind, TokenSet,
};
use crate::lexer::{self, Lexer};
use comments::SpecialComments;
use externals::Externals;

#[derive(Debug, Default)]
pub struct Context {
    pub contested: Contested,
    pub roles: Roles,
    /// Each token that can stand at a tight place, with the kind that it has there. That is the
    /// token itself if it stands at no other place.
    pub tight: Vec<(TokenId, TokenId)>,
    /// The tokens that open a nested part of the input.
    pub openers: TokenSet,
    pub externals: Externals,
    neighbours: Neighbours,
}

impl Context {
    /// Adds the kinds for tight places to the tokens of `grammar`. Gives `None` after an error.
    pub fn new(
        grammar: &mut Grammar,
        sets: &Sets,
        lexer: &Lexer,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        if let Some(error) =
            check::misplaced(grammar).or_else(|| externals::with_modes(grammar, lexer))
        {
            diagnostics.push(error);
            return None;
        }
        diagnostics.extend(check::idle(grammar));
        let openers = openers::find(grammar);
        if grammar.lexical.lexing != Lexing::InContext {
            let roles = Roles::new(grammar, lexer, &TokenSet::default());
            diagnostics.extend(crlf::warnings(grammar, lexer, &roles));
            let externals =
                grammar.semantics.externals().next().map_or_else(Default::default, |_| {
                    Externals::new(grammar, lexer, &Neighbours::new(grammar, sets))
                });
            return Some(Self { roles, openers, externals, ..Self::default() });
        }
        let (neighbours, siblings) = (Neighbours::new(grammar, sets), Siblings::new(grammar, sets));
        let tight = add_tight_kinds(grammar, lexer, &neighbours);
        if grammar.tokens.len() > TokenId::LIMIT {
            diagnostics.push(too_many_kinds(grammar));
            return None;
        }
        let only_tight = tight.iter().filter(|(plain, tight)| plain == tight).map(|pair| pair.0);
        let roles = Roles {
            splitting_words: letters::splitting_words(lexer, &neighbours),
            comments: SpecialComments::new(grammar, lexer, &neighbours),
            ..Roles::new(grammar, lexer, &only_tight.collect())
        };
        let externals = Externals::new(grammar, lexer, &neighbours);
        let contested =
            collisions::find(lexer, &roles, (&neighbours, &siblings), &externals.before);
        let has_own_place = |loser: usize, winner: usize| match (
            lexer.lexemes[loser].token,
            lexer.lexemes[winner].token,
        ) {
            (Some(lost), Some(won)) => {
                !roles.gives_way(lexer, loser, winner) && !siblings.can_replace(lost, won)
            }
            (Some(lost), None) => {
                !lexer.lexemes[winner].is_until()
                    || roles.comments.tokens.contains(lost)
                    || tight.iter().any(|&(plain, _)| plain == lost)
            }
            (None, won) => won.is_some(),
        };
        diagnostics.extend(lexer::check::losers(lexer, grammar, &has_own_place));
        diagnostics.extend(crlf::warnings(grammar, lexer, &roles));
        diagnostics.extend(letters::comment_in_text(grammar, sets, lexer, &neighbours));
        let tight_openers = tight.iter().filter(|(plain, _)| openers.contains(*plain));
        let openers = tight_openers.map(|&(_, tight)| tight).chain(openers.iter()).collect();
        Some(Self { contested, roles, tight, openers, externals, neighbours })
    }

    pub fn is_contested(&self) -> bool {
        self.contested != Contested::default()
    }

    /// Whether the tokenizer asks the recogniser what can come.
    pub fn needs_network(&self, grammar: &Grammar) -> bool {
        self.is_contested() || grammar.lexical.lines.omit.is_some() || self.has_externals()
    }

    pub fn has_externals(&self) -> bool {
        !self.externals.tokens.is_empty()
    }

    /// Whether the longest match is not all there is to know about the tokens.
    pub fn has_rules(&self, grammar: &Grammar) -> bool {
        let lines = &grammar.lexical.lines;
        self.needs_network(grammar) || lines.line_end.is_some() || lines.indent.is_some()
    }

    /// The lexemes that the runtime has to try by themselves, in the order in which they win a
    /// tie. White space that no directive names is not among them.
    pub fn listed(&self, lexer: &Lexer) -> Vec<usize> {
        let needs_skips = self.has_externals() || self.roles.of_lexeme.contains(&Role::JoinsLines);
        let is_listed = |&index: &usize| {
            let lexeme = &lexer.lexemes[index];
            lexeme.at.is_some() && (self.is_contested() || (needs_skips && lexeme.token.is_none()))
        };
        (0..lexer.lexemes.len()).filter(is_listed).collect()
    }

    /// The tokens of a called rule that may have their tight kinds, each with that kind. The rule
    /// cannot know where it is called, so it takes both.
    pub fn tight_in_calls(&self) -> impl Iterator<Item = (TokenId, TokenId)> {
        let is_called = |token: TokenId| self.neighbours.tight_in_calls.contains(token);
        self.tight.iter().copied().filter(move |&(plain, tight)| plain != tight && is_called(plain))
    }
}

/// A kind of its own lets each decision of the parser see whether a token touches the one before.
fn add_tight_kinds(
    grammar: &mut Grammar,
    lexer: &Lexer,
    neighbours: &Neighbours,
) -> Vec<(TokenId, TokenId)> {
    let at_tight_places: TokenSet = neighbours.tightly_after.iter().sum();
    let mut loose: TokenSet = neighbours.after_gap.iter().sum();
    // A soft keyword stands for its word wherever that can come, which must not be a tight place.
    let is_soft = |&it: &TokenId| grammar.tokens[it].literal().is_some_and(|it| it.soft.is_some());
    for word in lexer.identifiers().iter().filter(|word| word.keywords.iter().any(is_soft)) {
        loose.insert(word.token);
    }
    let pair = |token: TokenId| {
        let TokenDef { name, at, kind, .. } = grammar.tokens[token].clone();
        if matches!(kind, TokenKind::Undefined)
            && grammar.semantics.externals().all(|it| it != token)
        {
            return None;
        } else if !loose.contains(token) {
            return Some((token, token));
        } else if let Some(known) = grammar.token_ids().rfind(|&it| grammar.plain_kind(it) == token)
            && known != token
        {
            return Some((token, known));
        }
        let tight = TokenId::new(grammar.tokens.len());
        grammar.tokens.push(TokenDef { name, doc: Vec::new(), kind: TokenKind::Tight(token), at });
        for level in &mut grammar.precedence {
            let place = level.operators.iter().find(|(operator, _)| *operator == token);
            level.operators.extend(place.map(|&(_, at)| (tight, at)));
        }
        for greedy in grammar.greedy.iter_mut().filter(|greedy| greedy.tokens.contains(&token)) {
            greedy.tokens.push(tight);
        }
        Some((token, tight))
    };
    at_tight_places.iter().filter_map(pair).collect()
}

fn too_many_kinds(grammar: &Grammar) -> Diagnostic {
    let error = Diagnostic::error(format!("a grammar may have {} kinds of token", TokenId::LIMIT))
        .with_note("a token that stands both at tight places and at others counts twice");
    grammar.lexical.tight.iter().take(1).fold(error, |error, &(_, at)| error.with_label(at, ""))
}
