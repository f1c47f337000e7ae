//! Which tokens are operators, and which rules are expressions, judged by the form of the rules.

use std::cell::OnceCell;

use crate::grammar::{
    Alternative, Grammar, Repetition, RuleId, Sets, Term, TermKind, TokenId, TokenSet,
};
use crate::graph;

/// They may stand between two operands, but a message should name them.
const SEPARATORS: [&str; 6] = [",", ";", ":", ")", "]", "}"];
/// They may begin an operation, but do not make a rule an expression.
const SELECTORS: [&str; 5] = [".", "::", "(", "[", "{"];

/// What each rule can match with nothing beside it.
pub struct Units {
    rules: Vec<Vec<RuleId>>,
    pub tokens: Vec<TokenSet>,
    reached: Vec<OnceCell<Vec<bool>>>,
}

impl Units {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let (mut rules, mut tokens) = (Vec::new(), Vec::new());
        for rule in &grammar.rules {
            let mut own = Default::default();
            add_units(&rule.alternatives, sets, &mut own);
            rules.push(own.0);
            tokens.push(own.1);
        }
        let (tokens, reached) =
            (TokenSet::digraph(tokens, &rules), vec![OnceCell::new(); rules.len()]);
        Self { rules, tokens, reached }
    }

    /// Whether `outer` is `inner`, or can match just that.
    pub fn includes(&self, outer: RuleId, inner: RuleId) -> bool {
        self.reached[outer].get_or_init(|| graph::reachable(&self.rules, &[outer]))[inner]
    }

    fn are_related(&self, one: RuleId, other: RuleId) -> bool {
        self.includes(one, other) || self.includes(other, one)
    }
}

fn add_units(among: &[Alternative], sets: &Sets, found: &mut (Vec<RuleId>, TokenSet)) {
    for Alternative { terms, .. } in among {
        let whole = sets.length_of(terms);
        for term in terms.iter().filter(|&it| sets.length_of(std::slice::from_ref(it)) == whole) {
            match &term.kind {
                TermKind::Token(token) => found.1.insert(*token),
                TermKind::Rule(rule) => found.0.push(*rule),
                TermKind::Group(_, inner) => add_units(inner, sets, found),
                TermKind::Semantic(_) => {}
            }
        }
    }
}

/// An alternative of `rule` that has something after the rule with which it begins.
struct Operation {
    rule: RuleId,
    operand: RuleId,
    next: TokenSet,
    is_infix: bool,
}

pub struct Operators {
    /// Those that follow an operand.
    pub tokens: TokenSet,
    /// For each rule, whether it can be an operation.
    pub is_expression: Vec<bool>,
    /// The rules with infix operators, each with its left operand.
    pub operands: Vec<(RuleId, RuleId)>,
}

impl Operators {
    pub fn new(grammar: &Grammar, sets: &Sets, units: &Units) -> Self {
        let literals = |test: &dyn Fn(&str) -> bool| -> TokenSet {
            let passes =
                |&it: &TokenId| grammar.tokens[it].literal().is_some_and(|it| test(&it.text));
            grammar.token_ids().filter(passes).collect()
        };
        let (all, separators) = (literals(&|_| true), literals(&|it| SEPARATORS.contains(&it)));
        let signs = literals(&|it| !it.contains(char::is_alphanumeric) && !SELECTORS.contains(&it));
        let (signs, mut operations) = (signs.without(&separators), Vec::new());
        for rule in grammar.rule_ids() {
            let mut pending = Vec::from_iter(&grammar.rules[rule].alternatives);
            while let Some(alternative) = pending.pop() {
                let is_prefix = |it: &&Term| sets.length_of(std::slice::from_ref(it)) == 0;
                let prefixes = alternative.terms.iter().take_while(is_prefix).count();
                match &alternative.terms[prefixes..] {
                    [Term { kind: TermKind::Group(Repetition::Once, inner), .. }] => {
                        pending.extend(inner)
                    }
                    [head, tail @ ..] => {
                        let Some(operand) = only_rule(head) else { continue };
                        let next = sets.first_of(tail).without(&separators);
                        let is_level = units.are_related(rule, operand);
                        let is_infix = !sets.first[operand].is_subset(&next)
                            && (is_level || next.intersection(&signs).len() > 1)
                            && operands(grammar, sets, tail)
                                .any(|it| units.are_related(it, operand));
                        if is_infix || (is_level && next.is_subset(&all)) {
                            operations.push(Operation { rule, operand, next, is_infix });
                        }
                    }
                    [] => {}
                }
            }
        }
        // `a AND b` is an operation and `a JOIN b` is not, because only the first leads to signs.
        let mut outer = vec![Vec::new(); grammar.rules.len()];
        for rule in grammar.rule_ids() {
            units.rules[rule].iter().for_each(|&inner| outer[inner].push(rule));
        }
        let with_signs = operations.iter().filter(|it| it.is_infix && it.next.intersects(&signs));
        let is_expression = graph::reachable(&outer, &Vec::from_iter(with_signs.map(|it| it.rule)));
        let infix = operations.iter().filter(|it| it.is_infix && is_expression[it.rule]);
        let infix = infix.filter(|it| !it.next.is_empty());
        let operands = Vec::from_iter(infix.map(|it| (it.rule, it.operand)));
        let levels = Vec::from_iter(operands.iter().map(|it| it.0));
        let is_level = graph::reachable(&units.rules, &levels);
        let tokens = operations.iter().filter(|it| is_level[it.rule]).map(|it| &it.next).sum();
        Self { tokens, is_expression, operands }
    }
}

/// The rule that `term` is, or the first of those among which it chooses.
fn only_rule(term: &Term) -> Option<RuleId> {
    match &term.kind {
        TermKind::Rule(rule) => Some(*rule),
        TermKind::Group(Repetition::Once, inner) => inner
            .iter()
            .find_map(|one| only_rule(one.terms.first().filter(|_| one.terms.len() == 1)?)),
        TermKind::Token(_) | TermKind::Group(..) | TermKind::Semantic(_) => None,
    }
}

/// The rules in `tail`, and in a textbook's `E'` if it has one.
fn operands(grammar: &Grammar, sets: &Sets, tail: &[Term]) -> impl Iterator<Item = RuleId> {
    let mut found = Vec::new();
    for term in tail {
        term.walk(&mut |term| {
            if let TermKind::Rule(rule) = term.kind {
                found.push(rule);
                if sets.nullable(rule) {
                    found.extend(grammar.rules[rule].calls());
                }
            }
        });
    }
    found.into_iter()
}
