//! Brackets become rules: `E = T < "+" T >` is `E → T E'` with `E' → + T E' | ε`.

use std::collections::HashSet;

use super::{Step, StepKind, same_alternatives, with_terms};
use crate::grammar::{
    Alternative, Condition, Grammar, Repetition, Requirement, Rule, RuleId, Semantic, Term,
    TermKind,
};

/// More primes than this cannot be counted at a glance, and give way to a number.
const MAX_PRIMES: usize = 3;

/// A grammar on its way to plain BNF, with the steps so far.
pub struct Primed {
    pub grammar: Grammar,
    pub origins: Vec<RuleId>,
    pub steps: Vec<Step>,
    taken: HashSet<String>,
    /// For each rule, how many names have been tried for the rules that come from it.
    tried: Vec<usize>,
}

impl Primed {
    pub fn new(grammar: &Grammar) -> Self {
        let rules = grammar.rule_ids().map(|rule| grammar.symbol(rule));
        let tokens = grammar.tokens.iter().map(|token| token.name.clone());
        Self {
            grammar: grammar.clone(),
            origins: grammar.rule_ids().collect(),
            steps: Vec::new(),
            taken: rules.chain(tokens).collect(),
            tried: vec![0; grammar.rules.len()],
        }
    }

    /// Gives `rule` what `rewrite` returns, as one step together with the rules that it adds.
    pub fn rewrite(
        &mut self,
        kind: StepKind,
        rule: RuleId,
        rewrite: impl FnOnce(&mut Self) -> Vec<Alternative>,
    ) {
        let known = self.grammar.rules.len();
        let after = rewrite(self);
        let before = std::mem::replace(&mut self.grammar.rules[rule].alternatives, after);
        if !same_alternatives(&before, &self.grammar.rules[rule].alternatives) {
            let changed = [rule].into_iter().chain(self.grammar.rule_ids().skip(known));
            let after =
                changed.map(|id| (id, self.grammar.rules[id].alternatives.clone())).collect();
            self.steps.push(Step { kind, before: (rule, before), after });
        }
    }

    /// Gives `rule` these `alternatives`, with a new rule for each of their groups.
    pub fn rewrite_plain(&mut self, kind: StepKind, rule: RuleId, alternatives: &[Alternative]) {
        self.rewrite(kind, rule, |primed| primed.plain(rule, alternatives));
    }

    pub fn remove_brackets(&mut self) {
        for rule in self.grammar.rule_ids() {
            let alternatives = self.grammar.rules[rule].alternatives.clone();
            self.rewrite_plain(StepKind::Brackets, rule, &alternatives);
        }
    }

    /// A new rule without alternatives, named after the one that `parent` came from.
    pub fn add_rule(&mut self, parent: RuleId) -> RuleId {
        let origin = self.origins[parent];
        let stem = self.grammar.symbol(origin);
        let name = loop {
            self.tried[origin] += 1;
            let name = match self.tried[origin] {
                primes @ ..=MAX_PRIMES => stem.clone() + &"'".repeat(primes),
                number => format!("{}_{number}", stem.trim_end_matches('\'')),
            };
            if self.taken.insert(name.clone()) {
                break name;
            }
        };
        let at = self.grammar.rules[origin].at;
        self.grammar.rules.push(Rule { name, doc: Vec::new(), alternatives: Vec::new(), at });
        self.origins.push(origin);
        RuleId::new(self.origins.len() - 1)
    }

    /// Each of `alternatives`, followed by `rule`.
    pub fn followed_by(&self, alternatives: &[Alternative], rule: RuleId) -> Vec<Alternative> {
        alternatives.iter().map(|one| with_terms(one, &[&one.terms, &[self.call(rule)]])).collect()
    }

    /// Makes `rule` one of `alternatives`, or nothing.
    pub fn define_optional(&mut self, rule: RuleId, mut alternatives: Vec<Alternative>) {
        let rule = &mut self.grammar.rules[rule];
        if alternatives.iter().all(|alternative| !alternative.terms.is_empty()) {
            alternatives.push(Alternative {
                label: None,
                terms: Vec::new(),
                precedence: None,
                at: rule.at,
            });
        }
        rule.alternatives = alternatives;
    }

    fn call(&self, rule: RuleId) -> Term {
        Term::plain(TermKind::Rule(rule), self.grammar.rules[rule].at)
    }

    fn plain(&mut self, rule: RuleId, alternatives: &[Alternative]) -> Vec<Alternative> {
        let mut plain = Vec::new();
        for alternative in alternatives {
            if let [Term { kind: TermKind::Group(Repetition::Once, inner), .. }] =
                &alternative.terms[..]
            {
                plain.extend(self.plain(rule, inner));
                continue;
            }
            let terms = alternative.terms.iter().flat_map(|term| self.symbols(rule, term));
            plain.push(with_terms(alternative, &[&terms.collect::<Vec<_>>()]));
        }
        plain
    }

    fn symbols(&mut self, rule: RuleId, term: &Term) -> Vec<Term> {
        let TermKind::Group(repetition, inner) = &term.kind else {
            return vec![Term { label: None, ..term.clone() }];
        };
        if let (Repetition::Once, [only]) = (repetition, &inner[..]) {
            return only.terms.iter().flat_map(|term| self.symbols(rule, term)).collect();
        }
        if names_outer_label(&self.grammar, term) {
            return vec![Term { label: None, ..term.clone() }];
        }
        let helper = self.add_rule(rule);
        let body = self.plain(rule, inner);
        match repetition {
            Repetition::Once => self.grammar.rules[helper].alternatives = body,
            Repetition::Optional => self.define_optional(helper, body),
            Repetition::ZeroOrMore => self.define_optional(helper, self.followed_by(&body, helper)),
            Repetition::OneOrMore => {
                let more = self.add_rule(rule);
                self.grammar.rules[helper].alternatives = self.followed_by(&body, more);
                self.define_optional(more, self.followed_by(&body, more));
            }
        }
        vec![self.call(helper)]
    }
}

/// Whether `group` has a `%same` whose label is outside it. No rule of its own could say that.
fn names_outer_label(grammar: &Grammar, group: &Term) -> bool {
    let (mut own, mut found) = (Vec::new(), false);
    group.walk(&mut |term| match term.semantic() {
        Some(Semantic::Remember(condition)) => own.push(condition),
        Some(Semantic::Require(Requirement { condition, .. })) => {
            let is_same = matches!(grammar.semantics.conditions[condition], Condition::Same(_));
            found |= is_same && !own.contains(&condition);
        }
        _ => {}
    });
    found
}
