//! `&x` and `!x` → the network on which the runtime finds whether the input goes on with `x`.
//!
//! The parser's own network will not do. Its decisions rely on what can follow a rule, and anything
//! can follow here.

use crate::grammar::{
    Alternative, Condition, ConditionId, Grammar, Repetition, Role, Rule, RuleId, Sets, Term,
    TermKind, TreeSettings,
};
use crate::graph;
use crate::plan::{Plan, TooLarge, Wording};
use crate::source::Location;
use crate::tree::Tree;

#[derive(Default)]
pub struct Lookaheads {
    /// Empty if each looks for just one token.
    pub network: Vec<u32>,
    rules: Vec<(ConditionId, RuleId)>,
}

impl Lookaheads {
    pub fn new(grammar: &Grammar, wording: Wording) -> Result<Self, TooLarge> {
        let (semantics, at) = (&grammar.semantics, grammar.rules[grammar.starts[0]].at);
        let long = semantics.condition_ids().filter(|&id| grammar.one_token_ahead(id).is_none());
        let (mut added, mut rules) = (Vec::new(), Vec::new());
        for id in long {
            let Condition::Ahead(alternatives, at) = &semantics.conditions[id] else { continue };
            rules.push((id, RuleId::new(grammar.rules.len() + added.len())));
            added.push(rule(format!("ahead {}", added.len()), alternatives.clone(), *at));
        }
        if added.is_empty() {
            return Ok(Self::default());
        }
        let any = grammar
            .token_ids()
            .map(|token| sequence(vec![Term::plain(TermKind::Token(token), at)], at));
        let any = Term::plain(TermKind::Group(Repetition::Once, any.collect()), at);
        let any = Term { role: Role::OneToken, ..any }.dropped();
        let each = rules
            .iter()
            .flat_map(|&(_, rule)| [Term::plain(TermKind::Rule(rule), at), any.clone()]);
        added.push(rule("all ahead".to_owned(), vec![sequence(each.collect(), at)], at));

        let mut own = Grammar { tree: TreeSettings::default(), ..grammar.clone() };
        own.rules.extend(added);
        own.starts = vec![RuleId::new(own.rules.len() - 1)];
        let is_used =
            graph::reachable(&Vec::from_iter(own.rules.iter().map(Rule::calls)), &own.starts);
        for (rule, _) in own.rules.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used) {
            rule.alternatives = vec![sequence(Vec::new(), rule.at)];
        }
        (own.texts, own.recover, own.opaque, own.bottom_up) = Default::default();
        let tight = grammar.token_ids().map(|kind| (grammar.plain_kind(kind), kind));
        let wording = wording.with_stand_ins(tight.filter(|(plain, tight)| plain != tight));
        let sets = Sets::new(&own);
        let network = Plan::network_of(&own, &sets, &Tree::new(&own, &sets), &wording);
        let known = |rule: RuleId| {
            if rule.index() < grammar.rules.len() { rule } else { grammar.starts[0] }
        };
        Ok(Self { network: network.map_err(|it| it.with_rule(known))?, rules })
    }

    /// The rule of the network that `condition` looks for.
    pub fn rule_of(&self, condition: ConditionId) -> Option<RuleId> {
        self.rules.iter().find(|(own, _)| *own == condition).map(|&(_, rule)| rule)
    }
}

fn rule(name: String, alternatives: Vec<Alternative>, at: Location) -> Rule {
    Rule { name, doc: Vec::new(), alternatives, at }
}

fn sequence(terms: Vec<Term>, at: Location) -> Alternative {
    Alternative { label: None, terms, precedence: None, at }
}
