//! The patterns that stand in for the hooks of `%external` tokens, in the tools.

use std::collections::BTreeSet;

use super::Lexer;
use super::lexeme::Lexeme;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Mode, TokenId, TokenRule};

impl Lexer {
    /// A lexer for each token that has such a pattern, so that none takes text from another.
    pub(super) fn of_stand_ins(
        grammar: &Grammar,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Vec<(TokenId, Self)>> {
        let lexer = |rules: &[TokenRule]| {
            let plain = |rule: &TokenRule| TokenRule { switches: Vec::new(), ..rule.clone() };
            let mode =
                Mode { rules: rules.iter().map(plain).collect(), ..Mode::named(Mode::FIRST) };
            let lexemes = Lexeme::of_modes(std::slice::from_ref(&mode), diagnostics)?;
            let lexer = Self::combine(lexemes, &[], vec![mode.name], BTreeSet::from([0]));
            let lexer = lexer.map_err(|_| diagnostics.push(super::too_large(grammar))).ok()?;
            Some((rules[0].token()?, lexer))
        };
        let rules = &grammar.lexical.stand_ins;
        rules.chunk_by(|one, other| one.token() == other.token()).map(lexer).collect()
    }

    pub fn stand_in(&self, token: TokenId) -> Option<&Self> {
        self.stand_ins.iter().find(|(own, _)| *own == token).map(|(_, lexer)| lexer)
    }
}
