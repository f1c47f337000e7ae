//! Finds tests of the next few tokens that single out some of the threads.

use super::classes::Decision;
use super::state::{State, Thread, any_can_end, predict_set, rests};
use super::{Effort, Task};
use crate::grammar::{Greedy, Preference, Requirement, TokenId, TokenSet};
use crate::plan::lookahead::{Lookahead, Ties};
use crate::plan::program::{Arm, Block, Guard};

/// With the least lookahead effort, more alternatives than this are halved. Testing for one after
/// another takes cubic time to plan.
const MANY_BUNDLES: usize = 8;

/// A guard, the threads that go on if it holds, and those that go on if not.
pub struct Fork {
    pub guard: Guard,
    /// The condition that all of `taken` have next, which is tested with the guard.
    pub requires: Option<Requirement>,
    pub taken: Vec<Thread>,
    pub others: Vec<Thread>,
    /// Whether the guard also holds where only the others would succeed.
    pub commits: bool,
}

/// Looks for a fork of one state.
pub struct ForkFinder<'f, 'g> {
    pub task: Task<'f>,
    pub look: &'f mut Lookahead<'g>,
    pub state: &'f State,
}

impl Fork {
    fn new(state: &State, guard: Guard, taken: Vec<Thread>) -> Self {
        Self { guard, requires: None, others: state.threads_except(&taken), taken, commits: false }
    }

    /// The state in which its test holds.
    pub fn taken_side(&self, state: &State) -> State {
        let possible =
            if self.guard.is_empty() { state.possible.clone() } else { self.guard.first() };
        let mut side = state.with(self.taken.clone(), possible);
        side.known.extend(self.guard.implied().into_iter().chain(self.requires));
        side
    }

    /// That, and the state in which the test does not hold.
    pub fn sides(&self, look: &Lookahead<'_>, state: &State) -> [State; 2] {
        let sufficient = self.guard.sufficient();
        let Some(requirement) = self.requires else {
            let others = state.with(self.others.clone(), state.possible.without(&sufficient));
            return [self.taken_side(state), others];
        };
        let mut others = state.with_threads(self.others.clone());
        if self.guard.is_empty() || state.tokens_for(look, &self.others).is_subset(&sufficient) {
            others.known.push(requirement.negated());
        }
        [self.taken_side(state), others]
    }

    pub fn into_arm(self, body: Block) -> Arm {
        let requires = Vec::from_iter(self.requires);
        Arm { requires, commits: self.commits, ..Arm::new(self.guard, body) }
    }
}

impl ForkFinder<'_, '_> {
    /// The smallest exact test of up to `max_depth` tokens. One token does only with a condition.
    pub fn exact(&mut self, decision: &Decision, max_depth: usize) -> Option<Fork> {
        if let Some(fork) = decision.bundles.iter().find_map(|it| self.by_condition(it)) {
            return Some(fork);
        }
        let reading = decision.bundles.iter().filter(|bundle| !any_can_end(self.look, bundle));
        let mut candidates: Vec<Vec<Thread>> = reading.cloned().collect();
        if self.task.effort == Effort::Lookahead && candidates.len() > MANY_BUNDLES {
            let half = self.state.in_order(candidates[..candidates.len() / 2].iter().flatten());
            if let Some(fork) = self.separating(&half, max_depth, Ties::Fail) {
                return Some(fork);
            }
        }
        if (2..decision.bundles.len()).contains(&candidates.len()) {
            candidates.push(self.reading_on(decision));
        }
        let least = if self.look.has_conditions() { 1 } else { 2 };
        (least..=max_depth).find_map(|depth| {
            let forks = candidates.iter().filter_map(|it| self.separating(it, depth, Ties::Fail));
            forks.min_by_key(|fork| fork.guard.size())
        })
    }

    /// A test of up to `depth` tokens that separates `taken` from the other threads.
    pub fn separating(&mut self, taken: &[Thread], depth: usize, ties: Ties) -> Option<Fork> {
        if depth > 1 && self.look.work > self.look.limit {
            return None;
        }
        let (own, others) = (rests(taken), self.state.threads_except(taken));
        let (sides, State { possible, known, .. }) = ([&own[..], &rests(&others)], self.state);
        let guard =
            self.look.separate(&own, sides[1], Some(possible), depth, ties).or_else(|| {
                let may_ask = ties == Ties::Fail && self.look.has_conditions();
                may_ask
                    .then(|| self.look.separate_by_conditions(sides, (possible, known), depth))?
            })?;
        // An error must not depend on what may follow the rule in some other place.
        let is_usable = ties == Ties::Hold || !self.look.depends_on_caller(&own, &guard);
        let fork = is_usable.then(|| Fork::new(self.state, guard, taken.to_vec()))?;
        Some(if ties == Ties::Hold { self.with_conditions(fork) } else { fork })
    }

    /// The test of the condition that `taken` have next, if it rules out the other threads.
    fn by_condition(&mut self, taken: &[Thread]) -> Option<Fork> {
        let requirement = taken[0].requirement(self.look)?;
        let fork = self.inexact(taken.to_vec());
        let mut tokens = self.state.tokens_for(self.look, &fork.others);
        if !fork.guard.is_empty() {
            tokens = tokens.intersection(&fork.guard.first());
        }
        let facts = [&self.state.known[..], &[requirement]].concat();
        self.look.are_ruled_out(&rests(&fork.others), &tokens, &facts).then_some(fork)
    }

    /// A test of one token that holds wherever `taken` can go on, whether or not the others can.
    pub fn inexact(&mut self, taken: Vec<Thread>) -> Fork {
        let tokens = predict_set(self.look, &taken);
        let guard = match tokens.contains(TokenId::INVALID) {
            true => Guard::default(),
            false => Guard::of(tokens.intersection(&self.state.possible)),
        };
        self.with_conditions(Fork::new(self.state, guard, taken))
    }

    /// `fork`, which also tests the conditions that its threads need at the current token.
    fn with_conditions(&mut self, mut fork: Fork) -> Fork {
        if !self.look.has_conditions() {
            return fork;
        }
        let mut own = fork.taken.iter().map(|thread| thread.requirement(self.look));
        fork.requires = own.next().flatten().filter(|&first| own.all(|it| it == Some(first)));
        let known = [&self.state.known[..], fork.requires.as_slice()].concat();
        let disputed = self.state.disputed(self.look, &fork.guard.first(), &fork.others);
        let guard =
            self.look.with_needed_conditions(fork.guard, &rests(&fork.taken), (&disputed, &known));
        Fork { guard, ..fork }
    }

    /// The fork that reads on, if `%greedy` asks for that at every token in dispute.
    pub fn greedy(&mut self, decision: &Decision) -> Option<Fork> {
        let greedy = self.greedy_tokens();
        if greedy.is_empty() {
            return None;
        }
        let fork = self.preferring(&self.reading_on(decision))?;
        let disputed = self.state.disputed(self.look, &fork.guard.first(), &fork.others);
        disputed.is_subset(&greedy).then_some(Fork { commits: true, ..fork })
    }

    /// The fork that reads on, if that is preferred and loses no sentence.
    pub fn harmless(&mut self, decision: &Decision) -> Option<Fork> {
        let (last, reading) = self.state.threads.split_last()?;
        let (ends_last, prefer) = (last.head(self.look).is_none(), self.task.grammar.prefer);
        if (prefer == Preference::First && !ends_last)
            || self.task.effort == Effort::OneToken
            || (ends_last && any_can_end(self.look, reading))
        {
            return None;
        }
        let taken = self.reading_on(decision);
        let tokens = self.state.tokens_for(self.look, &taken);
        let fork = Fork::new(self.state, Guard::of(tokens.clone()), taken);
        let is_harmless = !fork.taken.is_empty()
            && !fork.others.is_empty()
            && self.look.subsumes(&rests(&fork.taken), &rests(&fork.others), &tokens, prefer);
        is_harmless.then_some(fork)
    }

    /// Prefers a soft keyword to the identifier that it could also be.
    pub fn soft_keyword(&mut self, decision: &Decision) -> Option<Fork> {
        let Decision { bundles, predict_sets: sets } = decision;
        let literals: Vec<TokenSet> = (bundles.iter())
            .map(|bundle| bundle.iter().map(|thread| self.look.literally_next(thread.rest)).sum())
            .collect();
        let (disputed, literally_disputed) =
            (TokenSet::overlap(sets), TokenSet::overlap(&literals));
        let wins = |&index: &usize| {
            let shared = sets[index].intersection(&disputed);
            !sets[index].contains(TokenId::INVALID)
                && shared.is_subset(&literals[index])
                && !literally_disputed.intersects(&shared)
        };
        self.preferring(&bundles[(0..bundles.len()).find(wins)?])
    }

    /// The tokens at which `%greedy` commits here.
    pub fn greedy_tokens(&self) -> TokenSet {
        let Task { grammar, all_tokens, rule, .. } = self.task;
        if grammar.greedy.is_empty() {
            return TokenSet::default();
        }
        let owners = self.state.owners(self.look, rule);
        let tokens = |greedy: &Greedy| match greedy.tokens[..] {
            [] => all_tokens.clone(),
            _ => self.look.widen(greedy.tokens.iter().copied().collect()),
        };
        grammar.greedy.iter().filter(|greedy| owners.contains(&greedy.rule)).map(tokens).sum()
    }

    /// The threads of the bundles that must read before the block can end.
    fn reading_on(&self, decision: &Decision) -> Vec<Thread> {
        let reading = decision.bundles.iter().filter(|bundle| !any_can_end(self.look, bundle));
        self.state.in_order(reading.flatten())
    }

    /// A test of up to two tokens that holds wherever `taken` can go on.
    fn preferring(&mut self, taken: &[Thread]) -> Option<Fork> {
        if taken.is_empty() || taken.len() == self.state.threads.len() {
            return None;
        }
        let depth = if self.task.effort == Effort::OneToken { 1 } else { 2 };
        self.separating(taken, depth, Ties::Hold).or_else(|| self.separating(taken, 1, Ties::Hold))
    }
}
