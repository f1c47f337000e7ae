//! Writes text for tokens whose reading depends on their place.
//!
//! Only a parse can tell whether the text is read as it was meant, so callers try it.

use std::collections::BTreeMap;

use rdgen_runtime::Span;

use super::Context;
use crate::grammar::regex::{contains, is_word_character};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::{Lexer, Random};

const INDENT: &str = "  ";

/// A token, and the text that has been chosen for it.
pub type Word = (TokenId, String);

impl Context {
    /// A short text for `tokens`, if one can be found.
    pub fn spell(&self, grammar: &Grammar, lexer: &Lexer, tokens: &[TokenId]) -> Option<String> {
        if !self.has_rules(grammar) {
            return lexer.spell(tokens);
        }
        self.spell_randomly(grammar, lexer, tokens, &mut |_| 0)
    }

    /// Like [`spell`](Self::spell), with the place of each token in the text.
    pub fn spell_with_spans(
        &self,
        grammar: &Grammar,
        lexer: &Lexer,
        tokens: &[TokenId],
    ) -> Option<(String, Vec<(TokenId, Span)>)> {
        if !self.has_rules(grammar) {
            return lexer
                .spell(tokens)
                .and_then(|text| Some((text.clone(), lexer.spans_of(tokens, &text)?)));
        }
        let texts = self.join(grammar, lexer, &words(grammar, lexer, tokens, &mut |_| 0)?);
        let mut end = 0;
        let spans = texts.as_chunks().0.iter().map(|[gap, text]| {
            end += gap.len() + text.len();
            Span::new(end - text.len(), end)
        });
        Some((texts.concat(), tokens.iter().copied().zip(spans).collect()))
    }

    /// Like [`spell`](Self::spell), with varied text for patterns. `random(n)` is in `0..n`.
    pub fn spell_randomly(
        &self,
        grammar: &Grammar,
        lexer: &Lexer,
        tokens: &[TokenId],
        random: Random<'_>,
    ) -> Option<String> {
        if !self.has_rules(grammar) {
            return lexer.spell_randomly(tokens, random);
        }
        Some(self.join(grammar, lexer, &words(grammar, lexer, tokens, random)?).concat())
    }

    /// Two texts for each word: what comes before it, and itself.
    pub(super) fn join(&self, grammar: &Grammar, lexer: &Lexer, words: &[Word]) -> Vec<String> {
        let (mut texts, mut depth) = (Vec::new(), 0_usize);
        // None at the start of a line.
        let mut previous: Option<&Word> = None;
        for word @ (token, text) in words {
            let gap = match (&grammar.lexical.lines.indent, previous) {
                (Some(lines), _) if *token == lines.newline => {
                    previous = None;
                    "\n".to_owned()
                }
                (Some(lines), _) if [lines.indent, lines.dedent].contains(token) => {
                    depth =
                        if *token == lines.indent { depth + 1 } else { depth.saturating_sub(1) };
                    String::new()
                }
                (_, Some(before)) => self.gap(grammar, lexer, before, word).to_owned(),
                (_, None) => INDENT.repeat(depth),
            };
            previous = Some(word).filter(|_| !text.is_empty()).or(previous);
            texts.extend([gap, text.clone()]);
        }
        texts
    }

    fn gap<'l>(&self, grammar: &Grammar, lexer: &'l Lexer, left: &Word, right: &Word) -> &'l str {
        let (before, next) = (grammar.plain_kind(left.0), grammar.plain_kind(right.0));
        let can_follow = |lists: &[TokenSet]| {
            lists.get(before.index()).is_some_and(|after| after.contains(next))
        };
        let may_touch = can_follow(&self.neighbours.tightly_after);
        if next != right.0 || (may_touch && !can_follow(&self.neighbours.after_gap)) {
            return "";
        }
        let first = lexer.lexeme_of(next).map(|lexeme| lexeme.regex().first());
        // The lexer cuts no word in two.
        let needs_gap = !(may_touch || self.roles.splitting_words.contains(before))
            && left.1.ends_with(is_word_character)
            && right.1.starts_with(is_word_character);
        let keeps_apart = |gap: &&str| {
            let is_taken = first.as_ref().is_some_and(|it| gap.starts_with(|c| contains(it, c)));
            let text = format!("{}{gap}{}", left.1, right.1);
            !is_taken && lexer.match_length(before, &text) == Some(left.1.len())
        };
        let others = lexer.separators().iter().map(String::as_str);
        let white_space = &self.roles.white_space;
        let is_skipped = |blank: &&str| !white_space.is_empty() && white_space.contains(blank);
        let blanks = [" ", "", "\n"].into_iter().filter(is_skipped);
        may_touch
            .then_some("")
            .into_iter()
            .chain(blanks)
            .chain(others)
            .filter(|gap| !(needs_gap && gap.is_empty()))
            .find(keeps_apart)
            .unwrap_or(if needs_gap && white_space.contains(' ') { " " } else { "" })
    }
}

/// `text` and its `tokens`, of which some have other texts. The `changes` are by their indices.
pub fn respelled(
    text: &str,
    tokens: &[(TokenId, Span)],
    changes: &BTreeMap<usize, String>,
) -> (String, Vec<(TokenId, Span)>) {
    let (mut new, mut end) = (String::new(), 0);
    let place = |(index, &(token, span)): (usize, &(TokenId, Span))| {
        let own = changes.get(&index).map_or(&text[span.range()], String::as_str);
        new.extend([text.get(end..span.start()).unwrap_or_default(), own]);
        end = end.max(span.end());
        (token, Span::new(new.len() - own.len(), new.len()))
    };
    let tokens = tokens.iter().enumerate().map(place).collect();
    (new + &text[end..], tokens)
}

/// Line ends and indentation get no text.
pub fn words(
    grammar: &Grammar,
    lexer: &Lexer,
    tokens: &[TokenId],
    random: Random<'_>,
) -> Option<Vec<Word>> {
    let layout = grammar.lexical.lines.layout();
    let word = |&token: &TokenId| {
        if layout.is_some_and(|layout| layout.contains(&token)) {
            return Some((token, String::new()));
        }
        Some((token, lexer.spell_token(grammar.plain_kind(token), random)?))
    };
    tokens.iter().map(word).collect()
}
