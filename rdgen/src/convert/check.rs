//! Compares two grammars on samples of each, and on mutations of those.

use std::collections::{HashMap, HashSet};

use rdgen_runtime::Span;

use super::draft::Original;
use super::symbols::word;
use crate::analysis::Analysis;
use crate::grammar::{ENDLESS, Lexing, Neighbours, RuleId, TokenId, TokenSet};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Event;
use crate::report::sample::{Sampler, below};
use crate::source::Location;

/// Sentences of each grammar: for its first start rule, and for all the others together. A large
/// grammar gets one more for each rule, up to the last of these.
const SENTENCES: [usize; 3] = [60, 60, 400];
/// The tokens that a sentence may have beyond those of the shortest.
const SPARE_TOKENS: usize = 30;
/// Sentences that lead into a conflict of an LR parser.
const DISPUTES: usize = 6_000;
/// Texts of each pattern of a lexer.
const WORDS: usize = 10;

pub struct Disagreement {
    pub input: String,
    pub start: Location,
    pub problem: &'static str,
    /// The lexers differ, whatever the rules do.
    pub is_lexical: bool,
}

type Tokens = Vec<(TokenId, Span)>;
/// The rule and the tokens of each node that has any.
type Nodes<'a> = Vec<(&'a str, usize, usize)>;

struct Side<'a> {
    analysis: &'a Analysis,
    interpreter: Interpreter<'a>,
    /// The names of the rules, as the result spells them.
    rules: Vec<String>,
    tokens: HashMap<String, TokenId>,
    neighbours: Neighbours,
}

impl<'a> Side<'a> {
    fn new(analysis: &'a Analysis) -> Self {
        let Analysis { grammar, sets, .. } = analysis;
        Self {
            analysis,
            interpreter: Interpreter::without_helpers(analysis),
            rules: grammar
                .rule_ids()
                .map(|it| word(&grammar.rules[grammar.original(it)].name))
                .collect(),
            tokens: (0..grammar.tokens.len())
                .map(TokenId::new)
                .map(|it| (token_name(analysis, it), it))
                .collect(),
            neighbours: Neighbours::new(grammar, sets),
        }
    }

    /// The rules that make a node, each with whether it uses itself.
    fn node_rules(&self) -> HashSet<(&str, bool)> {
        let grammar = &self.analysis.grammar;
        let rules = grammar.rule_ids().filter(|&rule| grammar.text(rule).is_none());
        rules
            .filter(|&it| grammar.original(it) == it)
            .map(|it| (&*self.rules[it], grammar.rules[it].calls().contains(&it)))
            .collect()
    }

    /// None if the input is rejected.
    fn nodes(
        &self,
        start: RuleId,
        text: &str,
        tokens: Tokens,
        compared: &HashSet<String>,
    ) -> Option<Nodes<'_>> {
        let parse = |it: &Interpreter<'_>| it.parse_tokens(start, text, tokens.clone()).ok();
        let tree = self.interpreter.with_some_answers(parse)?;
        let (mut nodes, mut open, mut offsets) = (Vec::new(), Vec::new(), Vec::new());
        for event in tree.events {
            match event {
                Event::Enter { rule, .. } => open.push((&self.rules[rule], offsets.len())),
                Event::Token(index) => {
                    offsets.extend(Some(tree.tokens[index as usize].1).filter(|it| !it.is_empty()));
                }
                Event::Exit => nodes.extend(open.pop().and_then(|(name, first)| {
                    let (first, last) = (offsets.get(first)?, offsets.last()?);
                    compared.contains(name).then(|| (&**name, first.start(), last.end()))
                })),
            }
        }
        Some(nodes)
    }

    /// Whether each token is one that some rule has after the one before.
    fn may_be_in_sentence(&self, tokens: &Tokens) -> bool {
        let all = &self.neighbours;
        let used: TokenSet = all.after_gap.iter().chain(&all.tightly_after).sum();
        tokens.iter().all(|it| used.contains(it.0))
            && tokens.windows(2).all(|pair| all.after(pair[0].0).contains(pair[1].0))
    }
}

fn token_name(Analysis { grammar, .. }: &Analysis, token: TokenId) -> String {
    let token = &grammar.tokens[token];
    if token.name.starts_with('"') { token.name.clone() } else { word(&token.name) }
}

struct Comparison<'a> {
    /// The original, and the result.
    sides: [Side<'a>; 2],
    /// The rules whose nodes must be the same. A list that has become a loop has fewer.
    compared: HashSet<String>,
    random: fastrand::Rng,
    seen: HashSet<(usize, String)>,
}

/// How many inputs were tried, if all had the same verdict and the same tree.
pub fn compare(original: &Original, new: &Analysis) -> Result<usize, Disagreement> {
    let (old, on_tokens) = (&original.analysis, original.external_lexer);
    let sides = [old, new].map(Side::new);
    let rules = &sides[0].node_rules() & &sides[1].node_rules();
    let compared = rules.into_iter().map(|it| it.0.to_owned()).collect();
    let (random, seen) = (fastrand::Rng::with_seed(0), HashSet::new());
    let mut comparison = Comparison { sides, compared, random, seen };
    let has_lexer = !on_tokens && old.grammar.lexical.lexing != Lexing::Characters;
    let words = if has_lexer { comparison.lexers()? } else { Vec::new() };
    let starts = old.grammar.starts.len();
    if new.grammar.starts.len() != starts {
        return Err(comparison.failure(0, "", "the result has other start rules"));
    }
    for (start, side) in (0..starts).flat_map(|start| [(start, 0), (start, 1)]) {
        let count = match start {
            0 => (SENTENCES[0] + old.grammar.rules.len()).min(SENTENCES[2]),
            _ => (SENTENCES[1] / (starts - 1)).max(3),
        };
        let analysis = [old, new][side];
        let rule = analysis.grammar.starts[start];
        let Some(length) =
            Some(analysis.sets.shortest[rule]).filter(|&it| it < ENDLESS.min(10_000))
        else {
            continue;
        };
        let mut sampler = Sampler::new(analysis, rule, length + SPARE_TOKENS, side as u64);
        for _ in 0..count {
            match sampler.next_derived() {
                (_, Some(text)) if !on_tokens => {
                    comparison.around_text(start, side, &text, &words)?
                }
                (tokens, _) if on_tokens || (has_lexer && analysis.context.tight.is_empty()) => {
                    let names = Vec::from_iter(tokens.iter().map(|&it| token_name(analysis, it)));
                    comparison.around_tokens(start, names)?;
                }
                _ => {}
            }
        }
    }
    // Chance would seldom meet each pair of operators.
    if let Some(parser) = original.lr_parser.as_ref().filter(|_| old.context.tight.is_empty()) {
        let (disputes, mut sentences) = (parser.disputes(), parser.sentences());
        let all = (0..3).flat_map(|liberty| disputes.iter().map(move |&it| (it, 2 * liberty)));
        for ((state, token), liberty) in all.take(DISPUTES) {
            if let Some((start, tokens)) = sentences.through(state, &[token], liberty) {
                let names = Vec::from_iter(tokens.iter().map(|&it| token_name(old, it)));
                comparison.tokens(start, &names)?;
            }
        }
    }
    Ok(comparison.seen.len())
}

impl Comparison<'_> {
    fn failure(&self, start: usize, input: &str, problem: &'static str) -> Disagreement {
        let grammar = &self.sides[0].analysis.grammar;
        let start = grammar.rules[grammar.starts[start]].at;
        Disagreement { input: input.to_owned(), start, problem, is_lexical: false }
    }

    /// `parts` as they are, and with one deleted, one doubled, two swapped and one of `more` added.
    fn mutations<T: Clone>(&mut self, parts: Vec<T>, more: &[T]) -> Vec<Vec<T>> {
        let mut all = vec![parts; 5];
        let length = all[0].len();
        let [deleted, doubled, swapped, added, new] =
            [length, length, length.saturating_sub(1), length + 1, more.len()]
                .map(|it| below(&mut self.random, it));
        if length > 0 {
            all[1].remove(deleted);
            let copy = all[2][doubled].clone();
            all[2].insert(doubled, copy);
            all[3].swap(swapped, (swapped + 1) % length);
        }
        all[4].splice(added..added, more.get(new).cloned());
        all
    }

    fn with_other_characters(&mut self, text: &str) -> Vec<String> {
        let mut others = Vec::from_iter(" \n\t_0aZ\"'\\.é".chars());
        others.extend(text.chars());
        let all = self.mutations(text.chars().collect(), &others);
        let cases = [text.to_uppercase(), text.to_lowercase()];
        all.into_iter()
            .map(String::from_iter)
            .chain([cases[below(&mut self.random, 2)].clone()])
            .collect()
    }

    fn around_text(
        &mut self,
        start: usize,
        side: usize,
        text: &str,
        words: &[String],
    ) -> Result<(), Disagreement> {
        let Side { analysis, interpreter, .. } = &self.sides[side];
        let mut cuts = Vec::from_iter(
            interpreter
                .tokenize(analysis.grammar.starts[start], text)
                .iter()
                .map(|it| it.1.start()),
        );
        cuts.extend([0, text.len()]);
        cuts.sort_unstable();
        cuts.dedup();
        let parts = Vec::from_iter(cuts.windows(2).map(|pair| text[pair[0]..pair[1]].to_owned()));
        let mut texts =
            Vec::from_iter(self.mutations(parts, words).into_iter().map(|it| it.concat()));
        texts.extend(self.with_other_characters(text));
        for text in texts {
            if self.seen.insert((start, text.clone())) {
                let tokens = self.sides.each_ref().map(|it| {
                    Some(it.interpreter.tokenize(it.analysis.grammar.starts[start], &text))
                });
                self.input(start, &text, tokens)?;
            }
        }
        Ok(())
    }

    fn around_tokens(&mut self, start: usize, names: Vec<String>) -> Result<(), Disagreement> {
        self.mutations(names.clone(), &names).iter().try_for_each(|names| self.tokens(start, names))
    }

    /// The text of such an input is the names of its tokens.
    fn tokens(&mut self, start: usize, names: &[String]) -> Result<(), Disagreement> {
        let text = names.join(" ");
        let tokens = self.sides.each_ref().map(|side| {
            let spans = names.iter().scan(0, |end, name| {
                *end += name.len() + 1;
                Some((name, Span::new(*end - name.len() - 1, *end - 1)))
            });
            spans.map(|(name, span)| Some((*side.tokens.get(name)?, span))).collect()
        });
        if self.seen.insert((start, text.clone())) {
            self.input(start, &text, tokens)
        } else {
            Ok(())
        }
    }

    fn input(
        &self,
        start: usize,
        text: &str,
        [old, new]: [Option<Tokens>; 2],
    ) -> Result<(), Disagreement> {
        let nodes = |side: usize, tokens: Option<Tokens>| {
            let side = &self.sides[side];
            side.nodes(side.analysis.grammar.starts[start], text, tokens?, &self.compared)
        };
        let spans = |it: &Option<Tokens>| Vec::from_iter(it.iter().flatten().map(|it| it.1));
        let is_lexical = spans(&old) != spans(&new);
        let problem = match (nodes(0, old), nodes(1, new)) {
            (Some(_), None) => "only the original accepts this input",
            (None, Some(_)) => "only the result accepts this input",
            (old, new) if old != new => "the result groups this input otherwise",
            _ => return Ok(()),
        };
        Err(Disagreement { is_lexical, ..self.failure(start, text, problem) })
    }

    /// Tries the lexers on texts of each rule of theirs, skipped ones too, and gives those texts.
    fn lexers(&mut self) -> Result<Vec<String>, Disagreement> {
        let mut words = Vec::new();
        for Side { analysis: Analysis { lexer, .. }, .. } in &self.sides {
            for (index, lexeme) in lexer.lexemes.iter().enumerate() {
                let count = if lexeme.literal().is_some() { 1 } else { WORDS };
                let spelled = (0..count).filter_map(|_| {
                    lexer.spell_lexeme(index, &mut |it| below(&mut self.random, it))
                });
                words.extend(spelled.map(|word| (lexeme.mode, word)));
            }
        }
        words.sort();
        words.dedup();
        for (mode, word) in &words {
            let other = &words[below(&mut self.random, words.len())].1;
            let mut texts = self.with_other_characters(word);
            texts.extend([
                format!("{word}{other}"),
                format!("{word}{word}"),
                format!("{word} {other}"),
            ]);
            if let Some(text) = texts.iter().find(|text| !self.lexes_alike(*mode, text)) {
                let failure = self.failure(0, text, "the result cuts this text into other tokens");
                return Err(Disagreement { is_lexical: true, ..failure });
            }
        }
        Ok(words.into_iter().map(|it| it.1).collect())
    }

    /// A difference does no harm if no sentence can have the tokens of either lexer.
    fn lexes_alike(&self, mode: usize, text: &str) -> bool {
        let [old, new] = &self.sides;
        if mode >= old.analysis.lexer.modes.len().min(new.analysis.lexer.modes.len()).max(1) {
            return false;
        }
        let [before, after] = [old, new].map(|it| it.analysis.lexer.tokenize_in(mode, text));
        let is_same = |(one, other): (&(TokenId, Span), &(TokenId, Span))| {
            let (name, back) = (token_name(old.analysis, one.0), token_name(new.analysis, other.0));
            one.1 == other.1
                && (name == back
                    || !(new.tokens.contains_key(&name) || old.tokens.contains_key(&back)))
        };
        (before.len() == after.len() && before.iter().zip(&after).all(is_same))
            || !(old.may_be_in_sentence(&before) || new.may_be_in_sentence(&after))
    }
}
