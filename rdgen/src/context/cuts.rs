//! Notes where the longest match rejects an input that a space would rescue, as `?.` does in
//! `a?.5:1` and `>>` in `f<A<B>>(x)`.

use std::collections::{BTreeMap, VecDeque};

use regex_syntax::hir::{Class, Hir};
use rustc_hash::FxHashSet;

use super::Context;
use super::collisions::matches_ahead;
use super::losses::FinishedParser;
use super::mends::{new_name, redefine, replace_literal};
use super::pairs::Pair;
use super::spell::words;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::grammar::regex::{Chars, chars_of, is_word_character, members, only, overlap};
use crate::grammar::{Grammar, Lexing, Neighbours, RuleId, Sets, TokenId, TokenKind, TokenSet};
use crate::lexer::Lexer;
use crate::lexer::dfa::State;

/// How many characters of the second token a longer match may take.
const MAX_TAKEN: usize = 4;
const MAX_CUTS: usize = 24;
const CUTS_PER_TAKER: usize = 3;
const SENTENCES_PER_CUT: usize = 24;

/// A start rule, and the shortest texts before and after a rule in its sentences.
pub type Surroundings<'s> = &'s dyn Fn(RuleId) -> Option<(RuleId, &'s [TokenId], &'s [TokenId])>;

pub struct Loss {
    pub note: Diagnostic,
    /// What a suggestion must make valid, with its start rule.
    pub input: (RuleId, String),
}

/// Two tokens that `taker` runs across when they touch.
struct Cut {
    pair: [TokenId; 2],
    texts: [String; 2],
    taker: TokenId,
    /// The characters after the taker's text that show it to be wrong. Without any, the taker is a
    /// literal that is exactly the two texts.
    rest: Option<Chars>,
    /// A token that may follow the taker, and begins with one of those characters.
    follower: Option<TokenId>,
}

struct Finder<'f> {
    grammar: &'f Grammar,
    lexer: &'f Lexer,
    context: &'f Context,
    neighbours: Neighbours,
}

impl Context {
    pub fn losses_to_longest_match(
        &self,
        (grammar, sets, lexer): (&Grammar, &Sets, &Lexer),
        parser: &impl FinishedParser,
        surroundings: Surroundings<'_>,
    ) -> Vec<Loss> {
        if !grammar.has_own_lexer() {
            return Vec::new();
        }
        let neighbours = Neighbours::new(grammar, sets);
        let finder = Finder { grammar, lexer, context: self, neighbours };
        let mut budget = 0..MAX_CUTS;
        let loss = |cuts: Vec<Cut>| {
            let mut cuts = cuts.iter().zip(&mut budget);
            cuts.find_map(|(cut, _)| finder.loss(cut, parser, surroundings))
        };
        finder.cuts().into_values().filter_map(loss).collect()
    }
}

impl Finder<'_> {
    fn is_in_context(&self) -> bool {
        self.grammar.lexical.lexing == Lexing::InContext
    }

    /// By taker.
    fn cuts(&self) -> BTreeMap<TokenId, Vec<Cut>> {
        let (lexer, dfa) = (self.lexer, &self.lexer.dfa);
        let (ahead, beside) = (matches_ahead(lexer), self.neighbours.beside());
        let words = (0..lexer.lexemes.len()).filter(|&it| self.context.roles.is_word(lexer, it));
        let words: TokenSet = words.filter_map(|it| lexer.lexemes[it].token).collect();
        let mut cuts: BTreeMap<TokenId, Vec<Cut>> = BTreeMap::new();
        for left in self.grammar.token_ids() {
            let Some(text) = lexer.spell_token(left, &mut |_| 0) else { continue };
            let takers =
                if self.is_in_context() { &words.intersection(&beside[left]) } else { &words };
            let (takers, followers) =
                (takers.without(&TokenSet::of(left)), self.neighbours.after(left));
            // The states of the longer match and of the second token, and what both have read.
            let first = (dfa.read_all(State::START, &text), State::START, String::new());
            let (mut pending, mut seen) = (VecDeque::from([first]), FxHashSet::default());
            while let Some((longer, own, taken)) = pending.pop_front() {
                let matches = dfa.matches(longer).iter().filter_map(|&it| lexer.lexemes[it].token);
                if let Some(taker) =
                    matches.into_iter().find(|&it| takers.contains(it) && !taken.is_empty())
                {
                    let cut = |right| self.cut([left, right], (&text, &taken), taker, &ahead);
                    let (known, rights) =
                        (cuts.entry(taker).or_default(), ahead[own].intersection(&followers));
                    known.extend(rights.iter().filter_map(cut).take(CUTS_PER_TAKER - known.len()));
                    continue;
                }
                for (symbol, next) in dfa.edges(longer).filter(|_| taken.len() < MAX_TAKEN) {
                    let (own, chars) = (dfa.next(own, symbol), dfa.alphabet.chars(symbol));
                    let Some(character) = members(chars).find(char::is_ascii_graphic) else {
                        continue;
                    };
                    let is_in_word = taken.is_empty()
                        && text.ends_with(is_word_character)
                        && is_word_character(character);
                    if !is_in_word
                        && ahead[next].intersects(&takers)
                        && ahead[own].intersects(&followers)
                        && seen.insert((next, own))
                    {
                        pending.push_back((next, own, format!("{taken}{character}")));
                    }
                }
            }
        }
        cuts
    }

    /// `None` if no change of the taker would help.
    fn cut(
        &self,
        pair @ [_, right]: [TokenId; 2],
        (left, taken): (&str, &str),
        taker: TokenId,
        ahead: &[TokenSet],
    ) -> Option<Cut> {
        let (dfa, whole) = (&self.lexer.dfa, self.lexer.spell_token_from(right, taken)?);
        let edges = dfa.edges(dfa.read_all(State::START, taken));
        let edges = edges.filter(|&(_, next)| ahead[next.index()].contains(right));
        let rest = Chars::new(edges.flat_map(|(it, _)| dfa.alphabet.chars(it).ranges().to_vec()));
        let begins_rest = |&next: &TokenId| {
            self.lexer.lexeme_of(next).is_some_and(|it| overlap(&it.regex().first(), &rest))
        };
        let follower = self.neighbours.after(taker).iter().find(begins_rest);
        let texts = [left.to_owned(), whole];
        let literal = self.grammar.tokens[taker].literal();
        let can_split = self.is_in_context()
            && self.grammar.tokens[right].literal().is_some()
            && literal.is_some_and(|it| it.text == texts.concat());
        let rest = (texts[1] != taken).then_some(rest);
        (rest.is_some() || can_split).then_some(Cut { pair, texts, taker, rest, follower })
    }

    fn loss(
        &self,
        cut: &Cut,
        parser: &impl FinishedParser,
        surroundings: Surroundings<'_>,
    ) -> Option<Loss> {
        let pair = Pair::new(self.grammar, cut.pair);
        let mut sentences: Vec<(RuleId, Vec<TokenId>)> = Vec::new();
        for rule in self.grammar.rule_ids() {
            let Some((start, before, after)) = surroundings(rule) else { continue };
            sentences.extend(pair.in_rule(rule).map(|own| (start, [before, &own, after].concat())));
        }
        sentences.sort_by(|a, b| (a.1.len(), a).cmp(&(b.1.len(), b)));
        sentences.dedup();
        let mut sentences = sentences.iter().take(SENTENCES_PER_CUT);
        sentences.find_map(|(start, sentence)| self.try_sentence(cut, *start, sentence, parser))
    }

    fn try_sentence(
        &self,
        cut: &Cut,
        start: RuleId,
        sentence: &[TokenId],
        parser: &impl FinishedParser,
    ) -> Option<Loss> {
        let Self { grammar, lexer, .. } = self;
        let index = sentence.windows(2).position(|two| two == cut.pair)?;
        let mut words = words(grammar, lexer, sentence, &mut |_| 0)?;
        [words[index].1, words[index + 1].1] = cut.texts.clone();
        let mut texts = self.context.join(grammar, lexer, &words);
        let (from, gap) = (texts[..=2 * index].concat().len(), 2 * index + 2);
        let [spaced, text] = [" ", ""].map(|space| {
            space.clone_into(&mut texts[gap]);
            texts.concat()
        });
        let tokens = parser.tokenize(start, &text);
        let &(_, span) = tokens.iter().find(|(token, span)| {
            grammar.plain_kind(*token) == cut.taker && span.start() == from
        })?;
        // `a&&b` is meant as it is read, but nobody puts a space between two closing brackets.
        let closes = cut.texts.iter().all(|text| [">", ")", "]", "}"].contains(&text.as_str()));
        let outcome = if !parser.accepts(start, &text) {
            "is rejected"
        } else if closes {
            "gets another tree"
        } else {
            return None;
        };
        let ([left, right], taker) =
            (cut.pair.map(|it| &grammar.tokens[it].name), &grammar.tokens[cut.taker]);
        let note = Diagnostic::note(format!("`{}` hides `{left}` before `{right}`", taker.name))
            .with_label(taker.at, format!("the longest match takes {:?}", &text[span.range()]))
            .with_note(format!("{text:?} {outcome}; it must be written {spaced:?}"));
        let note = self.suggestion(cut).into_iter().fold(note, Diagnostic::with_suggestion);
        parser.accepts(start, &spaced).then_some(Loss { note, input: (start, text) })
    }

    fn suggestion(&self, cut: &Cut) -> Option<Suggestion> {
        let (grammar, taker) = (self.grammar, &self.grammar.tokens[cut.taker]);
        let replacing = |name: &str, pattern: &str, words: &str, uses: &str| {
            let line = format!("{name} = {pattern} ;");
            let mut help = format!("add `{line}`, and write `{words}` for `{}`", taker.name);
            let mut operators = grammar.precedence.iter().flat_map(|level| &level.operators);
            if words != name && operators.any(|&(it, _)| it == cut.taker) {
                help += &format!(", but `{name}` alone in its level");
            }
            Suggestion::new(help, replace_literal(grammar, cut.taker, (name, &line), uses))
        };
        let mut suggestion = match (&taker.kind, cut.rest.as_ref().map(show)) {
            (TokenKind::Pattern(pattern), Some(rest)) => {
                redefine(&taker.name, pattern, &format!("{} !{rest}", pattern.text))
            }
            (TokenKind::Literal(literal), Some(rest)) => {
                let name = new_name(grammar, &literal.text, "");
                replacing(&name, &format!("{} !{rest}", taker.name), &name, &name)
            }
            // Both readings then begin with a token of the same text, and what follows decides.
            (TokenKind::Literal(literal), None) => {
                let [left, right] = &cut.texts;
                let name = new_name(grammar, &literal.text, "_START");
                let mut others = chars_of(right.chars().take(1));
                others.negate();
                let pattern = format!("{left:?} !{}", show(&others));
                let uses = format!("{name} {}", grammar.tokens[cut.pair[1]].name);
                replacing(&name, &pattern, &uses, &format!("( {uses} )"))
            }
            _ => return None,
        };
        if let Some(next) = cut.rest.as_ref().and(cut.follower) {
            suggestion.message +=
                &format!("; it then needs a space before `{}`", grammar.tokens[next].name);
        }
        Some(suggestion)
    }
}

/// As a literal or a regular expression.
fn show(chars: &Chars) -> String {
    let mut others = chars.clone();
    others.negate();
    let class = match (only(members(chars)), only(members(&others))) {
        (Some(only), _) => return format!("{:?}", only.to_string()),
        (_, Some(other @ ('\\' | '[' | ']'))) => format!("[^\\{other}]"),
        (_, Some(other)) => format!("[^{other}]"),
        _ => Hir::class(Class::Unicode(chars.clone())).to_string(),
    };
    format!("/{}/", class.replace('/', "\\/"))
}
