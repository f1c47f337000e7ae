//! Writes text that lexes to given tokens.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::Lexer;
use super::dfa::State;
use super::lexeme::{Form, Lexeme};
use super::matching::Matching;
use super::speller::{MAX_FREE_CHARACTERS, Random, Speller};
use super::tokenize::Tokens;
use super::until::Ending;
use crate::grammar::{TokenId, TokenSet};

/// How often to draw new fillings when tokens run into each other.
const TRIES: usize = 20;

/// What spelling needs, worked out when it is first asked for.
#[derive(Debug)]
pub struct Spellings {
    predecessors: Vec<Vec<State>>,
    lexemes: HashMap<TokenId, usize>,
    spellers: Vec<OnceLock<Speller>>,
    separators: OnceLock<Vec<String>>,
}

impl Lexer {
    /// A short text that lexes to exactly `tokens`, if one can be found.
    pub fn spell(&self, tokens: &[TokenId]) -> Option<String> {
        let mut counter = 0;
        self.try_spelling(tokens, &mut |_| 0).or_else(|| {
            self.spell_randomly(tokens, &mut |bound| {
                counter += 1;
                counter % bound
            })
        })
    }

    /// Like [`spell`](Self::spell), with varied text for patterns. `random(n)` is in `0..n`.
    pub fn spell_randomly(&self, tokens: &[TokenId], random: Random<'_>) -> Option<String> {
        (0..TRIES).find_map(|_| self.try_spelling(tokens, random))
    }

    fn try_spelling(&self, tokens: &[TokenId], random: Random<'_>) -> Option<String> {
        if self.has_modes() || self.lexemes.iter().any(|it| it.begins_line) {
            return self.spell_with_modes(tokens, random);
        }
        let mut text = String::new();
        let mut previous: Option<(TokenId, String)> = None;
        for &token in tokens {
            let lexeme = *self.spellings().lexemes.get(&token)?;
            let (separator, word) = (0..TRIES).find_map(|_| {
                let word = self.spell_lexeme(lexeme, random)?;
                let Some((before, left)) = &previous else { return Some(("", word)) };
                let separator = self.separators().iter().find(|separator| {
                    let pair = self.tokenize(&format!("{left}{separator}{word}"));
                    let lengths = pair.iter().map(|(token, span)| (*token, span.len()));
                    lengths.eq([(*before, left.len()), (token, word.len())])
                })?;
                Some((separator, word))
            })?;
            text.extend([separator, &word]);
            previous = Some((token, word));
        }
        let lexed = Tokens::new(self, &text).map(|(token, _)| token);
        lexed.eq(tokens.iter().copied()).then_some(text)
    }

    pub fn lexeme_of(&self, token: TokenId) -> Option<&Lexeme> {
        let lexer = self.stand_in(token).unwrap_or(self);
        Some(&lexer.lexemes[*lexer.spellings().lexemes.get(&token)?])
    }

    /// A text of `token`: one that no other token takes from it, if there is any.
    pub fn spell_token(&self, token: TokenId, random: Random<'_>) -> Option<String> {
        if let Some(stand_in) = self.stand_in(token) {
            return stand_in.spell_token(token, random);
        }
        let index = *self.spellings().lexemes.get(&token)?;
        let lexeme = &self.lexemes[index];
        self.spell_lexeme(index, random).or_else(|| match &lexeme.form {
            Form::Literal(literal, _) => Some(literal.text.clone()),
            Form::Pattern(it) => it.spell_from(State::START, random),
            Form::Until(..) => None,
        })
    }

    /// A shortest text of `token` that begins with `prefix`.
    pub fn spell_token_from(&self, token: TokenId, prefix: &str) -> Option<String> {
        let usual = self.spell_token(token, &mut |_| 0).filter(|text| text.starts_with(prefix));
        usual.or_else(|| {
            let Form::Pattern(it) = &self.lexeme_of(token)?.form else { return None };
            let rest = it.spell_from(it.dfa.read_all(State::START, prefix), &mut |_| 0)?;
            Some(format!("{prefix}{rest}"))
        })
    }

    /// How much of `text` is matched by `token`.
    pub fn match_length(&self, token: TokenId, text: &str) -> Option<usize> {
        let lexer = self.stand_in(token).unwrap_or(self);
        let (index, mut matching) =
            (*lexer.spellings().lexemes.get(&token)?, Matching::new(lexer, text));
        let end = matching.match_of(index, 0)?;
        matching.finish(index, 0, end)
    }

    /// Whether some token begins with `text`.
    pub fn can_begin_with(&self, text: &str) -> bool {
        self.dfa.read_all(State::START, text) != State::DEAD
    }

    /// The tokens that match `text` and some of `rest`.
    pub fn longer_than(&self, text: &str, rest: &str) -> TokenSet {
        let states = rest.chars().scan(self.dfa.read_all(State::START, text), |state, next| {
            *state = self.dfa.read(*state, next);
            Some(*state)
        });
        states
            .flat_map(|it| self.dfa.matches(it))
            .filter_map(|&it| self.lexemes[it].token)
            .collect()
    }

    pub fn spell_lexeme(&self, lexeme: usize, random: Random<'_>) -> Option<String> {
        let form = &self.lexemes[lexeme].form;
        let start = State::start_of(self.lexemes[lexeme].mode);
        if let Form::Literal(literal, _) = form
            && self.dfa.winner(self.dfa.read_all(start, &literal.text)) == Some(lexeme)
        {
            return Some(literal.text.clone());
        }
        let Spellings { predecessors, spellers, .. } = self.spellings();
        let speller =
            spellers[lexeme].get_or_init(|| Speller::new(&self.dfa, predecessors, lexeme));
        let opener = speller.spell(&self.dfa, start, random)?;
        let closer = match form {
            Form::Literal(..) | Form::Pattern(_) => {
                let kept = self.lexemes[lexeme].cut.as_ref().map(|cut| cut.kept(&opener));
                return Some(opener[..kept.unwrap_or(opener.len())].to_owned());
            }
            Form::Until(_, Ending::Closer { closer, .. }) => Speller::shortest(&closer.dfa)?,
            Form::Until(_, Ending::Template { parts, pieces }) => {
                Matching::new(self, &opener).fill(0, parts, pieces)
            }
        };
        let letters = 0..=random(MAX_FREE_CHARACTERS);
        let body: String = letters.map(|_| char::from(b'a' + random(26) as u8)).collect();
        // An opener that ends in a word would take the body for more of it.
        let gap = if opener.ends_with(char::is_alphanumeric) { " " } else { "" };
        Some(format!("{opener}{gap}{body}{closer}"))
    }

    /// Texts that lex to nothing, the most natural first.
    pub fn separators(&self) -> &[String] {
        self.spellings().separators.get_or_init(|| {
            let skips = (0..self.lexemes.len()).filter(|&skip| self.lexemes[skip].token.is_none());
            let skips = skips.filter_map(|skip| self.spell_lexeme(skip, &mut |_| 0));
            let texts = [" ", "", "\t", "\n"].map(String::from).into_iter().chain(skips);
            texts.filter(|text| self.tokenize(text).is_empty()).collect()
        })
    }

    fn spellings(&self) -> &Spellings {
        self.spellings.get_or_init(|| {
            let tokens = self.lexemes.iter().enumerate();
            Spellings {
                predecessors: self.dfa.predecessors(),
                lexemes: tokens.filter_map(|(index, it)| Some((it.token?, index))).collect(),
                spellers: self.lexemes.iter().map(|_| OnceLock::new()).collect(),
                separators: OnceLock::new(),
            }
        })
    }
}
