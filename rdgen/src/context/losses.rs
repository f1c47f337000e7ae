//! Warns where the longest-match rule makes the lexer reject a valid input, however it is spaced.

use rdgen_runtime::Span;

use super::Context;
use super::pairs::Pair;
use super::spell::words;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::lexer::Lexer;

/// How many pairs of tokens are tested with a sample sentence.
const MAX_PAIRS: usize = 48;
const GAPS: [&str; 3] = ["", " ", "\n"];

pub trait FinishedParser {
    fn tokenize(&self, start: RuleId, source: &str) -> Vec<(TokenId, Span)>;
    fn accepts(&self, start: RuleId, source: &str) -> bool;
}

impl Context {
    pub fn warn_of_losses(
        &self,
        (grammar, lexer): (&Grammar, &Lexer),
        parser: &impl FinishedParser,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let mut blamed = TokenSet::default();
        for pair in self.suspects(grammar, lexer).into_iter().take(MAX_PAIRS) {
            let Some((text, taker, taken)) = self.loss(grammar, lexer, parser, pair) else {
                continue;
            };
            if blamed.add(&TokenSet::of(taker)) {
                diagnostics.push(warning(grammar, pair, &text, taker, &taken));
            }
        }
    }

    /// The pairs of adjacent tokens that a longer match can run across, even with a space between.
    fn suspects(&self, grammar: &Grammar, lexer: &Lexer) -> Vec<[TokenId; 2]> {
        let tokens = || (0..self.neighbours.after_gap.len()).map(TokenId::new);
        let texts: Vec<Option<String>> =
            tokens().map(|token| lexer.spell_token(token, &mut |_| 0)).collect();
        let beside = self.neighbours.beside();
        let has_gaps = grammar.lexical.skips_white_space || grammar.skips().next().is_some();
        let mut suspects = Vec::new();
        for (left, text) in tokens().zip(&texts).filter_map(|(it, text)| Some((it, text.as_ref()?)))
        {
            // Few tokens go on past a space, which spares a look at all pairs of keywords.
            let rights = match has_gaps && !lexer.can_begin_with(&format!("{text} ")) {
                true => self.neighbours.tightly_after[left].clone(),
                false => self.neighbours.after(left),
            };
            for right in rights.iter() {
                let Some(next) = &texts[right] else { continue };
                let runs_on = |gap: &str| {
                    let rivals = lexer.longer_than(text, &format!("{gap}{next}"));
                    rivals.intersects(&beside[left])
                };
                let is_tight = !has_gaps || self.neighbours.tightly_after[left].contains(right);
                if (is_tight || runs_on(" ")) && runs_on("") {
                    suspects.push([left, right]);
                }
            }
        }
        suspects
    }

    /// A sentence with `pair` in it that is rejected, the token that is at fault, and its text.
    fn loss(
        &self,
        grammar: &Grammar,
        lexer: &Lexer,
        parser: &impl FinishedParser,
        pair: [TokenId; 2],
    ) -> Option<(String, TokenId, String)> {
        let (start, sentence) = Pair::new(grammar, pair).shortest()?;
        let index = sentence.windows(2).position(|two| two == pair)?;
        let mut texts = self.join(grammar, lexer, &words(grammar, lexer, &sentence, &mut |_| 0)?);
        let (own, gap) = (2 * index + 1, 2 * index + 2);
        let from = texts[..own].concat().len();
        let (text, end) = (texts.concat(), from + texts[own].len());
        let tokens = parser.tokenize(start, &text);
        let &(taker, span) = tokens.get(index).filter(|(token, span)| {
            token.index() >= TokenId::BUILT_IN && span.start() <= from && span.end() > end
        })?;
        let is_rescued = |space: &&str| {
            texts[gap] = (*space).to_owned();
            parser.accepts(start, &texts.concat())
        };
        let is_lost = !parser.accepts(start, &text) && !GAPS.iter().any(is_rescued);
        is_lost.then(|| (text.clone(), grammar.plain_kind(taker), text[span.range()].to_owned()))
    }
}

fn warning(
    grammar: &Grammar,
    pair: [TokenId; 2],
    text: &str,
    taker: TokenId,
    taken: &str,
) -> Diagnostic {
    let ([left, right], own) =
        (pair.map(|token| &grammar.tokens[token].name), &grammar.tokens[taker]);
    Diagnostic::warning(format!("`{}` takes text that belongs to `{right}`", own.name))
        .with_label(own.at, format!("this matches all of {taken:?}"))
        .with_note(format!("{text:?} is rejected, and no space after `{left}` would help"))
        .with_help(format!("let `{}` stop before the text of `{right}`", own.name))
}
