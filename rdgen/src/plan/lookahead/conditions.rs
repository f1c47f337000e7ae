//! Guards that ask conditions, where tokens alone do not tell continuations apart.
//!
//! With `stmt = declaration | expr ";"`, both may begin with `NAME`. If a declaration does so only
//! `%if is_type`, and an expression only `%if !is_type`, the guard is `NAME` and `is_type`.

use rustc_hash::FxHashSet;

use super::{Lookahead, Rest, RestId};
use crate::grammar::{ConditionId, Requirement, Semantic, TokenId, TokenSet};
use crate::plan::item::{Item, ItemId};
use crate::plan::program::{Call, Guard, Mode};
use crate::plan::rewrite::ConditionForm;

/// The most conditions that a guard asks at one token.
const MAX_ASKED: usize = 3;

/// A continuation, with what it has passed since the decision.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Way {
    rest: RestId,
    /// After an action, a hook's answer at the decision may be out of date.
    has_acted: bool,
    /// Whether a `%same` would mean a token that the deciding function does not hold.
    is_elsewhere: bool,
}

/// What reading one token does to some ways.
struct Passed {
    left: Vec<Way>,
    /// The conditions that they have met and that are not known, the first one first.
    open: Vec<ConditionId>,
}

fn ways(rests: &[RestId]) -> Vec<Way> {
    rests.iter().map(|&rest| Way { rest, has_acted: false, is_elsewhere: false }).collect()
}

impl Lookahead<'_> {
    pub fn semantic(&self, item: ItemId) -> Option<Semantic> {
        if let Item::Semantic(semantic) = self.rules.items[item] { Some(semantic) } else { None }
    }

    pub fn has_conditions(&self) -> bool {
        !self.rules.conditions.is_empty()
    }

    /// Like [`separate`](Self::separate) without ties. The `known` facts hold at the first token.
    pub fn separate_by_conditions(
        &mut self,
        [taken, others]: [&[RestId]; 2],
        (among, known): (&TokenSet, &[Requirement]),
        depth: usize,
    ) -> Option<Guard> {
        let guard = self.guard_for([&ways(taken), &ways(others)], (Some(among), known), depth)?;
        (!guard.cases.is_empty()).then_some(guard)
    }

    /// It has no cases if the first side cannot go on at all.
    fn guard_for(
        &mut self,
        sides: [&[Way]; 2],
        (among, known): (Option<&TokenSet>, &[Requirement]),
        depth: usize,
    ) -> Option<Guard> {
        let [own, theirs]: [TokenSet; 2] =
            sides.map(|side| side.iter().map(|way| self.next(way.rest)).sum());
        let own = among.map_or(own.clone(), |among| among.intersection(&own));
        let mut guard = Guard::default();
        guard.add_case(own.without(&theirs), Guard::default());
        for token in own.intersection(&theirs).iter() {
            let mut cases = |depth| self.cases_at(token, sides, (known, &mut Vec::new()), depth);
            for then in cases(1).or_else(|| (depth > 1).then(|| cases(depth))?)? {
                guard.add_case(TokenSet::of(token), then);
            }
        }
        Some(guard)
    }

    /// What must hold at `token` besides what has been `asked`, for the first side to be taken.
    fn cases_at(
        &mut self,
        token: TokenId,
        sides: [&[Way]; 2],
        (known, asked): (&[Requirement], &mut Vec<Requirement>),
        depth: usize,
    ) -> Option<Vec<Guard>> {
        let facts = [known, asked].concat();
        let own = self.pass(sides[0], token, &facts)?;
        let theirs = self.pass(sides[1], token, &facts)?;
        let case = |cases| vec![Guard { requires: asked.clone(), cases }];
        if own.left.is_empty() {
            return Some(Vec::new());
        } else if theirs.left.is_empty() {
            return Some(case(Vec::new()));
        }
        let meet = own.left.iter().any(|way| theirs.left.binary_search(way).is_ok());
        if depth > 1
            && token != TokenId::END
            && !meet
            && let Some(then) = self.guard_for([&own.left, &theirs.left], (None, &[]), depth - 1)
        {
            return Some(if then.cases.is_empty() { Vec::new() } else { case(then.cases) });
        }
        let condition = *own.open.first().or(theirs.open.first())?;
        let mut cases = Vec::new();
        for holds in [true, false] {
            (asked.len() < MAX_ASKED).then(|| asked.push(Requirement { condition, holds }))?;
            let more = self.cases_at(token, sides, (known, asked), depth);
            asked.pop();
            cases.extend(more?);
        }
        Some(cases)
    }

    /// `guard`, which at the `disputed` tokens also asks the conditions that `rests` need there.
    pub fn with_needed_conditions(
        &mut self,
        guard: Guard,
        rests: &[RestId],
        (disputed, known): (&TokenSet, &[Requirement]),
    ) -> Guard {
        let (mut narrower, ways) = (Guard::default(), ways(rests));
        for (tokens, then) in &guard.cases {
            narrower.add_case(tokens.without(disputed), then.clone());
            for token in tokens.intersection(disputed).iter() {
                let Some(requires) = self.needed_at(&ways, token, known) else { continue };
                narrower.add_case(TokenSet::of(token), Guard { requires, ..then.clone() });
            }
        }
        if narrower.cases.is_empty() { guard } else { narrower }
    }

    /// What holds wherever `ways` read `token`. Gives `None` if they never do.
    fn needed_at(
        &mut self,
        ways: &[Way],
        token: TokenId,
        known: &[Requirement],
    ) -> Option<Vec<Requirement>> {
        let Some(Passed { left, open }) = self.pass(ways, token, known) else {
            return Some(Vec::new());
        };
        let both = |condition| [true, false].map(|holds| Requirement { condition, holds });
        let is_needed = |own: &Requirement| {
            let passed = self.pass(ways, token, &[known, &[own.negated()]].concat());
            passed.is_some_and(|passed| passed.left.is_empty())
        };
        (!left.is_empty()).then(|| open.into_iter().flat_map(both).filter(is_needed).collect())
    }

    /// Whether the `facts` keep `rests` from reading any of `tokens`.
    pub fn are_ruled_out(
        &mut self,
        rests: &[RestId],
        tokens: &TokenSet,
        facts: &[Requirement],
    ) -> bool {
        let ways = ways(rests);
        tokens
            .iter()
            .all(|token| self.pass(&ways, token, facts).is_some_and(|it| it.left.is_empty()))
    }

    /// Whether `rest` can meet a condition before it reads a token, or before its block ends.
    pub(super) fn begins_with_condition(&mut self, rest: RestId) -> bool {
        let seq = self.unroll_all(rest);
        self.rules.items.left_edge(&seq).iter().any(|&item| self.edge_has(item).0)
    }

    /// Moves `ways` over `token`. A condition stops one only if the `facts` or the token say so.
    fn pass(&mut self, ways: &[Way], token: TokenId, facts: &[Requirement]) -> Option<Passed> {
        let (mut pending, mut seen) =
            (Vec::from_iter(ways.iter().rev().copied()), FxHashSet::default());
        let mut passed = Passed { left: Vec::new(), open: Vec::new() };
        while let Some(way) = pending.pop() {
            self.work += 1;
            (self.work <= self.limit).then_some(())?;
            let at = |rest: RestId| Way { rest, ..way };
            match self[way.rest].clone() {
                _ if !seen.insert(way) => {}
                Rest::Boundary(boundary) => pending.extend(boundary.then.into_iter().map(at)),
                Rest::Return(rule) => {
                    let is_whole = self.starts.contains(&rule) || !self.live[rule];
                    passed.left.extend((token == TokenId::END && is_whole).then_some(way));
                    let callers = self.sites[rule].iter().map(|site| site.after);
                    pending.extend(callers.map(|rest| Way { is_elsewhere: true, ..at(rest) }));
                }
                Rest::Item(item, next) => match self.semantic(item) {
                    Some(semantic) if self.next(next).contains(token) => {
                        let own =
                            self.past_semantic(semantic, at(next), (token, facts), &mut passed);
                        pending.extend(own);
                    }
                    Some(_) => {}
                    None if self.edge_has(item) != (false, false) => {
                        let may_pass = self.rules.items.is_nullable(item);
                        if may_pass || self.can_begin(item, token) {
                            pending.extend(self.inlined(way.rest).into_iter().rev().map(at));
                        }
                    }
                    None => {
                        if self.can_begin(item, token) {
                            passed
                                .left
                                .extend(self.advance(way.rest, token)?.iter().map(|&it| at(it)));
                        }
                        pending.extend(self.rules.items.is_nullable(item).then(|| at(next)));
                    }
                },
            }
        }
        passed.left.sort_unstable();
        passed.left.dedup();
        Some(passed)
    }

    fn past_semantic(
        &self,
        semantic: Semantic,
        way: Way,
        (token, facts): (TokenId, &[Requirement]),
        passed: &mut Passed,
    ) -> Option<Way> {
        let own @ Requirement { condition, holds } = match semantic {
            Semantic::Require(requirement) => requirement,
            Semantic::Act(_) => return Some(Way { has_acted: !self.looks_past_actions, ..way }),
            Semantic::Remember(_) => return Some(Way { is_elsewhere: true, ..way }),
        };
        match &self.rules.conditions[condition] {
            ConditionForm::Next(tokens) => {
                return (self.widen(tokens.clone()).contains(token) == holds).then_some(way);
            }
            ConditionForm::Same if way.is_elsewhere => {}
            ConditionForm::Other if way.has_acted => {}
            _ if facts.contains(&own.negated()) => return None,
            _ if facts.contains(&own) || passed.open.contains(&condition) => {}
            _ => passed.open.push(condition),
        }
        Some(way)
    }

    /// `rest` with each way through its first item in place of that.
    fn inlined(&mut self, rest: RestId) -> Vec<RestId> {
        let Some((item, next)) = self.split(rest) else { return Vec::new() };
        let is_loop = matches!(self.rules.items[item], Item::Repeat(_));
        let mut inside = self.rules.inside(item).to_vec();
        if let Item::Call(Call { mode: Mode::NonEmpty, .. }) = self.rules.items[item] {
            inside = self.rules.non_empty(&inside[0]);
        }
        let after = if is_loop { rest } else { next };
        let inlined = inside.iter().map(|seq| self.prepend(seq, after));
        inlined.chain(is_loop.then_some(next)).collect()
    }

    /// Whether `item` can pass a condition before it reads, and whether anything else semantic.
    pub(super) fn edge_has(&mut self, item: ItemId) -> (bool, bool) {
        if let Some(semantic) = self.semantic(item) {
            let is_condition = matches!(semantic, Semantic::Require(_));
            return (is_condition, !is_condition);
        } else if let Some(&known) = self.semantic_edges.get(&item) {
            return known;
        }
        let edges = self.rules.inside(item).iter().flat_map(|seq| self.rules.items.left_edge(seq));
        let found = Vec::from_iter(edges.copied()).into_iter().map(|inner| self.edge_has(inner));
        let found = found.fold((false, false), |all, one| (all.0 || one.0, all.1 || one.1));
        self.semantic_edges.insert(item, found);
        found
    }
}
