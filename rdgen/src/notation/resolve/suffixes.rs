//! Letters that belong to numbers, as `E` does in `<mantissa> E <exponent>`, are no reserved words.

use super::Builder;
use super::undefined::Meaning;
use crate::grammar::regex::{contains, only};
use crate::grammar::{
    Lexing, Neighbours, Pattern, PatternKind, Sets, TokenDef, TokenId, TokenKind,
};
use crate::notation::guess;

impl Builder<'_> {
    /// Makes an unquoted letter soft if it only ever follows a number that rules spell.
    pub(super) fn soften_letters_of_numbers(&mut self) {
        let tokens = &self.grammar.tokens;
        let is_bare_letter = |&token: &TokenId| {
            let TokenDef { at, .. } = &tokens[token];
            tokens[token].literal().is_some_and(|it| {
                only(it.text.chars()).is_some_and(|letter| {
                    letter.is_alphabetic() && tokens.iter().any(|it| begins_with(it, letter))
                }) && self.undefined.meanings.get(&(at.file, &it.text)) == Some(&Meaning::Keyword)
            })
        };
        let mut letters = Vec::from_iter(self.grammar.token_ids().filter(is_bare_letter));
        if letters.is_empty() || self.grammar.lexical.lexing != Lexing::InContext {
            return;
        }
        let neighbours = Neighbours::new(&self.grammar, &Sets::new(&self.grammar));
        for (index, token) in tokens.iter().enumerate() {
            let is_spelled =
                self.table.find(&token.name).is_some_and(|it| self.levels.is_inferred(it));
            if !(is_spelled && begins_with(token, '0') && !begins_with(token, 'a')) {
                let after = neighbours.after(TokenId::new(index));
                letters.retain(|&letter| !after.contains(letter));
            }
        }
        for letter in letters {
            if let TokenDef { kind: TokenKind::Literal(literal), at, .. } =
                &mut self.grammar.tokens[letter]
            {
                literal.soft = Some(*at);
                self.diagnostics.push(guess::LETTER_OF_NUMBER.about(&literal.text, *at));
            }
        }
    }
}

fn begins_with(token: &TokenDef, character: char) -> bool {
    matches!(&token.kind, TokenKind::Pattern(Pattern { kind: PatternKind::Regular(regex), .. })
        if contains(&regex.first(), character))
}
