//! Where the lexer may have to ask a hook for an `%external` token.

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, HookKind, Neighbours, TokenId, TokenSet};
use crate::lexer::Lexer;

#[derive(Debug, Default)]
pub struct Externals {
    /// In the order in which their hooks are asked.
    pub tokens: Vec<TokenId>,
    /// The written tokens that one can follow. `END` stands for the start.
    pub before: TokenSet,
}

impl Externals {
    pub fn new(grammar: &Grammar, lexer: &Lexer, neighbours: &Neighbours) -> Self {
        let (tokens, lines) =
            (Vec::from_iter(grammar.semantics.externals()), &grammar.lexical.lines);
        let implied = lines.line_end.iter().chain(&lines.omit).map(|it| it.token);
        let implied = TokenSet::from_iter(implied.chain(lines.layout().into_iter().flatten()));
        let mut sought = TokenSet::from_iter(tokens.iter().copied());
        let mut before = TokenSet::default();
        // The tokens that a gap stands for are found on the way to the next written one.
        while !sought.is_empty() {
            let all = (0..neighbours.after_gap.len()).map(TokenId::new);
            let found: TokenSet =
                all.filter(|&it| neighbours.after(it).intersects(&sought)).collect();
            sought = found.without(&before).intersection(&implied);
            before.add(&found);
        }
        let is_soft =
            |&it: &TokenId| grammar.tokens[it].literal().is_some_and(|it| it.soft.is_some());
        let words = lexer.identifiers().iter().filter(|word| before.contains(word.token));
        let soft: TokenSet =
            words.flat_map(|it| it.keywords.iter().copied()).filter(is_soft).collect();
        before.add(&soft);
        Self { tokens, before }
    }
}

/// The tokenizer asks between two skips, and goes back after an action. It could do neither with
/// the modes that those have changed.
pub fn with_modes(grammar: &Grammar, lexer: &Lexer) -> Option<Diagnostic> {
    let mut hooks = grammar.semantics.hooks.iter().filter(|_| lexer.has_modes());
    let first = hooks.find(|hook| matches!(hook.kind, HookKind::Scanner(_)))?;
    let error = Diagnostic::error("`%external` cannot be used with a lexer that has modes")
        .with_label(first.at, "")
        .with_note("`more` and `type(EOF)` count as modes too");
    let switching = lexer.lexemes.iter().find(|it| !it.switches.is_empty() || it.is_more);
    let places = switching.and_then(|lexeme| lexeme.at).into_iter();
    Some(places.fold(error, |error, at| error.with_label(at, "this rule needs them")))
}
