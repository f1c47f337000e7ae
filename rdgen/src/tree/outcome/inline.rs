//! `%inline`: a rule makes no node, and what it holds goes into the node that uses it.

use super::rewrite::Recursion;
use super::{Outcome, Outcomes};
use crate::diagnostic::Diagnostic;
use crate::grammar::RuleId;
use crate::graph;
use crate::source::Location;
use crate::tree::terms::{self, only_rule};

impl Outcomes<'_> {
    pub(super) fn inline(&mut self, recursion: &Recursion) -> Result<(), Vec<Diagnostic>> {
        let grammar = self.symbols.grammar;
        let mut errors = Vec::new();
        let mut refuse = |rule: RuleId, at: Location, why: String| {
            let message = format!("`{}` cannot be inlined", grammar.rules[rule].name);
            errors.push(Diagnostic::error(message).with_label(at, why));
        };
        // A choice of tokens may name another, whatever the order of the lines.
        let calls = Vec::from_iter(grammar.rules.iter().map(|rule| rule.calls()));
        let (mut named, ranks) = (grammar.tree.inline.clone(), graph::component_numbers(&calls));
        named.sort_by_key(|&(rule, _)| (ranks[rule], rule));
        for &(rule, at) in &named {
            if let Err(why) = self.inline_value(rule, recursion) {
                refuse(rule, at, why);
            }
        }
        // Only now is it known which rules are still enums.
        let users = self.users();
        named.dedup_by_key(|&mut (rule, _)| rule);
        for &(rule, at) in named.iter().filter(|(rule, _)| !grammar.starts.contains(rule)) {
            if let Err(why) = self.inline_node(rule, &users[rule]) {
                refuse(rule, at, why);
            }
        }
        let contents = self.contents();
        let cycles = graph::component_numbers(&contents);
        for &(rule, at) in &named {
            if let Some(&inner) = contents[rule].iter().find(|&&it| cycles[it] == cycles[rule]) {
                let inner = grammar.symbol(inner);
                refuse(
                    rule,
                    at,
                    match contents[rule].contains(&rule) {
                        true => "it would hold itself, with no node between".to_owned(),
                        false => format!(
                            "it would hold itself through `{inner}`, which has no node either"
                        ),
                    },
                );
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    /// For each rule, the rules that name it, and whether that is a whole alternative of several.
    fn users(&self) -> Vec<Vec<(RuleId, bool)>> {
        let mut users = vec![Vec::new(); self.bodies.len()];
        for (user, body) in self.symbols.grammar.rule_ids().zip(&self.bodies) {
            for alternative in body.iter() {
                let is_whole = body.len() > 1 && only_rule(alternative).is_some();
                alternative.walk(&mut |term| {
                    terms::rule(term).into_iter().for_each(|it| users[it].push((user, is_whole)));
                });
            }
        }
        users
    }

    /// Makes `rule` a token, a list or an option, if it is one.
    fn inline_value(&mut self, rule: RuleId, recursion: &Recursion) -> Result<(), String> {
        let grammar = self.symbols.grammar;
        if std::mem::replace(&mut self.is_inlined[rule], true) {
            return Err("`%inline` has named it before".to_owned());
        } else if grammar.starts.contains(&rule) {
            return Err("it is a start rule, so no node stands above it".to_owned());
        }
        match self.kinds[rule] {
            Outcome::Node(owner) if owner == rule => {}
            Outcome::Node(owner) => {
                return Err(format!("it shares the type of `{}` already", grammar.symbol(owner)));
            }
            Outcome::Text | Outcome::Token => return Err("it gives a token already".to_owned()),
            Outcome::Contents => return Err("it gives only what it holds already".to_owned()),
        }
        if !self.is_ladder[rule] {
            if self.bodies[rule].len() > 1 {
                self.as_token(rule);
            }
            if let Some(rewritten) = self.as_list_or_option(rule, recursion) {
                (self.kinds[rule], self.bodies[rule]) = (Outcome::Contents, vec![rewritten].into());
            }
        }
        Ok(())
    }

    fn inline_node(&mut self, rule: RuleId, users: &[(RuleId, bool)]) -> Result<(), String> {
        let mut parents = Vec::new();
        for &(user, _) in users.iter().filter(|(_, is_whole)| *is_whole) {
            if let Outcome::Node(owner) = self.kinds[user]
                && owner != rule
                && !parents.contains(&owner)
            {
                parents.push(owner);
            }
        }
        let is_struct = self.bodies[rule].len() == 1 && !self.is_ladder[rule];
        match parents[..] {
            _ if self.kinds[rule] != Outcome::Node(rule) => {}
            [parent] if !is_struct || users.iter().all(|(_, is_whole)| *is_whole) => {
                self.merge(rule, parent, users);
            }
            _ if is_struct => self.kinds[rule] = Outcome::Contents,
            [] => return Err("it is a choice, and no enum has it as a whole alternative".into()),
            _ => return Err("it is a choice, and an alternative of several enums".into()),
        }
        Ok(())
    }

    /// Makes the alternatives of `rule` variants of the type of `parent`.
    fn merge(&mut self, rule: RuleId, parent: RuleId, users: &[(RuleId, bool)]) {
        let uses = users.iter().flat_map(|&(user, _)| self.bodies[user].iter());
        let label = uses.filter(|one| only_rule(one) == Some(rule)).find_map(|it| it.label.clone());
        if let [only] = &mut self.bodies[rule].to_mut()[..] {
            let name = &self.symbols.grammar.rules[rule].name;
            only.label.get_or_insert_with(|| label.unwrap_or_else(|| name.clone()));
        }
        for kind in self.kinds.iter_mut().filter(|kind| **kind == Outcome::Node(rule)) {
            *kind = Outcome::Node(parent);
        }
        self.is_ladder[parent] |= self.is_ladder[rule];
    }
}
