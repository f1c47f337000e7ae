//! Finds where the deciding function can return to: FOLLOW, kept apart for each call site.
//!
//! By default that is any call of its rule. To narrow it down, the parser *marks* some calls at run
//! time and tells the helper the innermost. Marks outside the innermost open bracket do not count.
//!
//! That is any call of its rule, unless the parser says more. It can *mark* some calls, and tell a
//! helper which of those is the innermost. A mark outside the innermost open bracket does not count.

use std::rc::Rc;

use rdgen_runtime::network::State;
use rustc_hash::{FxHashMap, FxHashSet};

use super::interner::Tokens;
use super::moves::{Returns, Stepper};
use super::network::CallSite;
use super::stacks::{Base, Callers, ConfigId, Context, ContextId};
use super::summaries::Point;
use crate::grammar::RuleId;

/// A call site that a return can reach without reading a token.
#[derive(Clone, Copy)]
pub struct Caller {
    pub site: CallSite,
    /// The tokens that the caller can read next, and those at which it returns too.
    pub first: Tokens,
    pub exits: Tokens,
    /// Its probability, taking all calls of a rule as equally likely.
    pub chance: f64,
}

impl Stepper<'_> {
    pub fn context(&mut self, marked: &[CallSite], innermost: &[CallSite]) -> ContextId {
        let inside = self.inside(marked, innermost);
        self.steps += 10 * inside.len();
        self.contexts.push(Context {
            marked: marked.to_vec(),
            innermost: innermost.to_vec(),
            inside,
        });
        ContextId::new(self.contexts.len() - 1)
    }

    /// The rules that the `innermost` calls can reach, with no other mark or bracket between.
    pub fn inside(&self, marked: &[CallSite], innermost: &[CallSite]) -> FxHashSet<RuleId> {
        let mut inside: FxHashSet<RuleId> = FxHashSet::default();
        let mut pending: Vec<RuleId> = innermost.iter().map(|site| site.callee).collect();
        while let Some(caller) = pending.pop() {
            let states = inside.insert(caller).then(|| self.network.entry(caller));
            for state in states.into_iter().flat_map(|entry| self.network.reachable(entry)) {
                if let State::Call { rule, then: back, .. } = self.network.state(state) {
                    let site = CallSite { caller, callee: RuleId::new(rule as usize), back };
                    let is_plain = !marked.contains(&site) && !self.brackets.encloses(back);
                    pending.extend(is_plain.then_some(site.callee));
                }
            }
        }
        inside
    }

    pub fn returns_of(&mut self, callers: Callers) -> Rc<Returns> {
        if let Some(known) = self.returns.get(&callers) {
            return known.clone();
        }
        let mut returns = Returns { points: Vec::new(), follow: Tokens::NONE };
        let mut can_finish = false;
        let passed = self.follow_returns(callers, |_, _, _| {});
        for (callers, tokens) in passed {
            can_finish |= self.contexts[callers.context].innermost.is_empty();
            for (_, config) in self.sites_of(callers) {
                let first = self.moves(config).first;
                let read = self.sets.intersection(tokens, first);
                returns.points.extend((read != Tokens::NONE).then_some((read, config)));
                returns.follow = self.sets.union(returns.follow, read);
            }
        }
        // Any rule can be the whole input.
        if can_finish {
            let anywhere = Callers { of: RuleId::new(0), context: ContextId::ANY };
            let finish = self.stacks.on_base(Point::at(State::FINISH), Base::Outer(anywhere));
            let end = self.moves(finish).first;
            returns.points.push((end, finish));
            returns.follow = self.sets.union(returns.follow, end);
        }
        let returns = Rc::new(returns);
        self.returns.insert(callers, returns.clone());
        returns
    }

    /// The call sites that a return from `rule` can reach without reading a token.
    pub fn callers_of(&mut self, rule: RuleId) -> Vec<Caller> {
        let mut callers = Vec::new();
        self.follow_returns(Callers { of: rule, context: ContextId::ANY }, |site, first, exits| {
            callers.push(Caller { site, first, exits, chance: 0.0 });
        });
        callers.sort_by_key(|caller| caller.site);
        callers.dedup_by_key(|caller| caller.site);
        callers
    }

    /// The rules that can return one after another without reading, each with the tokens at which
    /// it can. `visit` gets each of their call sites, with its first tokens and its exits.
    fn follow_returns(
        &mut self,
        from: Callers,
        mut visit: impl FnMut(CallSite, Tokens, Tokens),
    ) -> Vec<(Callers, Tokens)> {
        let (mut passed, mut indices) = (Vec::new(), FxHashMap::default());
        let mut pending = std::collections::VecDeque::from([(from, Tokens::ALL)]);
        while let Some((callers, tokens)) = pending.pop_front() {
            let index = *indices.entry(callers).or_insert(passed.len());
            passed.resize(passed.len().max(index + 1), (callers, Tokens::NONE));
            let all = self.sets.union(passed[index].1, tokens);
            if std::mem::replace(&mut passed[index].1, all) == all {
                continue;
            }
            for (site, config) in self.sites_of(callers) {
                let moves = self.moves(config);
                visit(site, moves.first, moves.exits);
                let tokens = self.sets.intersection(all, moves.exits);
                if let (Base::Outer(outer), true) =
                    (self.stacks.base(config), tokens != Tokens::NONE)
                {
                    pending.push_back((outer, tokens));
                }
            }
        }
        passed
    }

    /// The calls that the context allows, each with the configuration after it.
    fn sites_of(&mut self, Callers { of, context: id }: Callers) -> Vec<(CallSite, ConfigId)> {
        let mut found = Vec::new();
        for &site in &self.network.sites[of] {
            let Context { marked, innermost, inside } = &self.contexts[id];
            let context = match self.brackets.encloses(site.back) {
                _ if innermost.contains(&site) => ContextId::ANY,
                _ if marked.contains(&site) => continue,
                true if innermost.is_empty() => ContextId::ANY,
                false if innermost.is_empty() || inside.contains(&site.caller) => id,
                _ => continue,
            };
            let point = Point::in_open_call(self.network, site.back);
            let base = Base::Outer(Callers { of: site.caller, context });
            found.push((site, self.stacks.on_base(point, base)));
            self.steps += 1;
        }
        found
    }
}
