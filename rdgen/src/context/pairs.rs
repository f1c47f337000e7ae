//! The shortest texts in which two tokens stand side by side.

use crate::grammar::{Alternative, Grammar, Repetition, RuleId, Term, TermKind, TokenId};

const MAX_SENTENCE: usize = 200;

/// The shortest texts that lead from one stage to another, in a search for two adjacent tokens. The
/// stages are before, between and after them.
type Ways = [[Option<Vec<TokenId>>; 3]; 3];

pub struct Pair<'g> {
    grammar: &'g Grammar,
    tokens: [TokenId; 2],
    of_rule: Vec<Ways>,
}

impl<'g> Pair<'g> {
    pub fn new(grammar: &'g Grammar, tokens: [TokenId; 2]) -> Self {
        let mut of_rule = vec![Ways::default(); grammar.rules.len()];
        grammar.until_stable(|rule| {
            let found = ways(&grammar.rules[rule].alternatives, tokens, &of_rule);
            improve(&mut of_rule[rule], &found)
        });
        Self { grammar, tokens, of_rule }
    }

    /// A sentence, with its start rule.
    pub fn shortest(&self) -> Option<(RuleId, Vec<TokenId>)> {
        self.grammar.starts.iter().find_map(|&it| Some((it, self.of_rule[it][0][2].clone()?)))
    }

    /// For each symbol of `rule`, a text of the rule in which the pair begins in that symbol.
    pub fn in_rule(&self, rule: RuleId) -> impl Iterator<Item = Vec<TokenId>> {
        let all = self.beginning_in_each(&self.grammar.rules[rule].alternatives);
        all.into_iter().filter_map(|mut ways| ways[0][2].take())
    }

    fn beginning_in_each(&self, alternatives: &[Alternative]) -> Vec<Ways> {
        let (mut all, of) = (Vec::new(), |terms| of_terms(terms, self.tokens, &self.of_rule));
        let short = alternatives.iter().map(|it| &it.terms).filter(|it| it.len() <= MAX_SENTENCE);
        for (terms, index) in short.flat_map(|it| (0..it.len()).map(move |index| (it, index))) {
            let mut own = match &terms[index].kind {
                TermKind::Group(_, inner) => self.beginning_in_each(inner),
                _ => vec![of(&terms[index..=index])],
            };
            own.retain(|ways| ways[0][1..].iter().any(Option::is_some));
            for mut own in own {
                let mut before = of(&terms[..index]);
                (before[0][1], before[0][2], own[0][0]) = (None, None, None);
                all.push(then(&then(&before, &own), &of(&terms[index + 1..])));
            }
        }
        all
    }
}

fn ways(alternatives: &[Alternative], pair: [TokenId; 2], known: &[Ways]) -> Ways {
    let mut best = Ways::default();
    alternatives.iter().for_each(|it| _ = improve(&mut best, &of_terms(&it.terms, pair, known)));
    best
}

fn of_terms(terms: &[Term], pair: [TokenId; 2], known: &[Ways]) -> Ways {
    let where_true = |holds: &dyn Fn(usize, usize) -> bool, sentence: &[TokenId]| -> Ways {
        std::array::from_fn(|from| {
            std::array::from_fn(|to| holds(from, to).then(|| sentence.into()))
        })
    };
    let empty = where_true(&|from, to| from == to, &[]);
    let each = terms.iter().map(|term| match &term.kind {
        &TermKind::Token(token) => where_true(
            &|from, to| (from == to && from != 1) || (to == from + 1 && pair[from] == token),
            &[token],
        ),
        TermKind::Rule(rule) => known[rule.index()].clone(),
        TermKind::Semantic(_) => empty.clone(),
        TermKind::Group(repetition, inner) => {
            let mut found = ways(inner, pair, known);
            if matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore) {
                let twice = then(&found, &found);
                improve(&mut found, &twice);
            }
            if matches!(repetition, Repetition::ZeroOrMore | Repetition::Optional) {
                improve(&mut found, &empty);
            }
            found
        }
    });
    each.fold(empty.clone(), |before, next| then(&before, &next))
}

fn then(first: &Ways, second: &Ways) -> Ways {
    let shortest = |from: usize, to: usize| {
        let both = |by: usize| Some([first[from][by].as_deref()?, second[by][to].as_deref()?]);
        let joined = (0..3).filter_map(both).map(|halves| halves.concat());
        joined.min_by_key(Vec::len).filter(|sentence| sentence.len() <= MAX_SENTENCE)
    };
    std::array::from_fn(|from| std::array::from_fn(|to| shortest(from, to)))
}

/// Takes over what is shorter in `found`, and says whether anything was.
fn improve(best: &mut Ways, found: &Ways) -> bool {
    let length = |way: &Option<Vec<TokenId>>| way.as_ref().map_or(usize::MAX, Vec::len);
    let pairs = best.iter_mut().flatten().zip(found.iter().flatten());
    let shorter = pairs.filter(|(best, found)| length(found) < length(best));
    shorter.map(|(best, found)| best.clone_from(found)).count() > 0
}
