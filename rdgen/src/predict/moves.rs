//! The transition function: where a configuration can be after one more token, with caching.

use std::rc::Rc;

use rdgen_runtime::network::State;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::brackets::Brackets;
use super::interner::{TokenSets, Tokens};
use super::network::Network;
use super::stacks::{Base, Callers, Config, ConfigId, Context, Stack, StackId, Stacks};
use super::summaries::{Point, Settled, Summaries, Summary};
use crate::grammar::{TokenId, TokenSet};

/// A configuration after one of `tokens`.
pub struct Move {
    pub tokens: Tokens,
    pub to: ConfigId,
    /// False if the move may exist only in the over-approximation.
    pub is_sure: bool,
}

/// One frame of a stack, with the next tokens at which it may run, and at which it surely does.
struct Part {
    summary: Rc<Summary>,
    stack: StackId,
    among: Tokens,
    sure: Tokens,
}

/// What a configuration can do without returning from the base of its stack.
#[derive(Default)]
pub struct Moves {
    /// The top frame and those that it can return to. Few reads are ever needed, so they become
    /// moves only on demand.
    parts: SmallVec<[Part; 1]>,
    /// The tokens that they read.
    pub first: Tokens,
    /// The tokens at which it can come to the end of its base, and those at which it surely can.
    pub exits: Tokens,
    pub sure_exits: Tokens,
}

/// The configurations that a rule can return to, each with the next tokens that lead there.
pub struct Returns {
    pub points: Vec<(Tokens, ConfigId)>,
    pub follow: Tokens,
}

/// Works out moves, and keeps them.
pub struct Stepper<'n> {
    pub network: &'n Network<'n>,
    pub brackets: &'n Brackets,
    pub sets: TokenSets,
    pub stacks: Stacks<'n>,
    pub contexts: Vec<Context>,
    pub returns: FxHashMap<Callers, Rc<Returns>>,
    summaries: Summaries<'n>,
    moves: Vec<Option<Rc<Moves>>>,
    next: Vec<Option<[Tokens; 2]>>,
    pub steps: usize,
}

impl<'n> Stepper<'n> {
    pub fn new(
        network: &'n Network<'n>,
        brackets: &'n Brackets,
        mut sets: TokenSets,
        settled: Settled,
    ) -> Self {
        Self {
            network,
            brackets,
            summaries: Summaries::new(network, &mut sets, settled),
            sets,
            stacks: Stacks::new(network, brackets),
            contexts: vec![Context::default()],
            returns: FxHashMap::default(),
            moves: Vec::new(),
            next: Vec::new(),
            steps: 0,
        }
    }

    pub fn work(&self) -> usize {
        self.steps + self.summaries.work
    }

    /// The tokens that need classes of their own: each bracket, and the end of the input.
    pub fn bracket_tokens(&mut self) -> Vec<Tokens> {
        let brackets = self.brackets.pairs().flat_map(|(opener, closer)| [opener, closer]);
        brackets.chain([TokenId::END]).map(|token| self.sets.add(TokenSet::of(token))).collect()
    }

    pub fn moves(&mut self, config: ConfigId) -> Rc<Moves> {
        if let Some(Some(known)) = self.moves.get(config.index()) {
            return known.clone();
        }
        let moves = Rc::new(self.find_moves(self.stacks.configs[config]));
        self.moves.resize(self.stacks.configs.len(), None);
        self.moves[config] = Some(moves.clone());
        moves
    }

    /// All tokens that `config` can go on with, in any caller.
    pub fn next_tokens(&mut self, config: ConfigId) -> Tokens {
        self.next(config)[0]
    }

    /// The next tokens that are read only after the deciding function returns.
    pub fn tokens_beyond(&mut self, config: ConfigId) -> Tokens {
        self.next(config)[1]
    }

    fn next(&mut self, config: ConfigId) -> [Tokens; 2] {
        if let Some(&Some(known)) = self.next.get(config.index()) {
            return known;
        }
        let (moves, base) = (self.moves(config), self.stacks.base(config));
        let after = match base {
            _ if moves.exits == Tokens::NONE => [Tokens::NONE; 2],
            Base::Choice(callers, join) => {
                let after = self.stacks.on_base(join, Base::Own(callers));
                self.next(after)
            }
            Base::Own(callers) | Base::Outer(callers) => [self.returns_of(callers).follow; 2],
            // The automaton that skips a rule must also see where the rule can end.
            Base::Alone => [Tokens::ALL; 2],
        };
        let [after, beyond] = after.map(|tokens| self.sets.intersection(moves.exits, tokens));
        let all = self.sets.union(moves.first, after);
        let next = [all, if matches!(base, Base::Outer(_)) { all } else { beyond }];
        self.next.resize(self.stacks.configs.len(), None);
        self.next[config] = Some(next);
        next
    }

    fn find_moves(&mut self, start: Config) -> Moves {
        let (mut moves, none) = (Moves::default(), Tokens::NONE);
        let mut folds: FxHashMap<StackId, Tokens> = FxHashMap::default();
        // Each with the tokens at which it is reached, and those at which it surely is.
        let mut pending = vec![(start, Tokens::ALL, Tokens::ALL)];
        while let Some((Config { point, stack }, tokens, sure)) = pending.pop() {
            let top = self.stacks.stacks[stack];
            let end =
                if let Stack::Base(Base::Choice(_, join)) = top { join } else { Point::RETURN };
            let summary = self.summaries.get(&mut self.sets, point, end.state);
            let first = self.sets.intersection(tokens, summary.first);
            moves.first = self.sets.union(moves.first, first);
            moves.parts.extend((first != none).then(|| Part {
                summary: summary.clone(),
                stack,
                among: first,
                sure,
            }));
            self.steps += 2;
            let tokens = self.sets.intersection(tokens, summary.exits);
            let sure = self.sets.intersection(sure, summary.sure_exits);
            match top {
                _ if tokens == none => {}
                Stack::Frame(point, stack) => pending.push((Config { point, stack }, tokens, sure)),
                Stack::Base(_) => {
                    moves.exits = self.sets.union(moves.exits, tokens);
                    moves.sure_exits = self.sets.union(moves.sure_exits, sure);
                }
                Stack::Fold { .. } => {
                    let earlier = folds.entry(stack).or_insert(none);
                    let tokens = self.sets.without(tokens, *earlier);
                    *earlier = self.sets.union(*earlier, tokens);
                    let callers = if tokens == none { Vec::new() } else { self.unfolded(top) };
                    pending.extend(callers.into_iter().map(|caller| (caller, tokens, none)));
                }
            }
        }
        moves
    }

    /// The sets of tokens that `config` tells apart.
    pub fn splits_of(&mut self, config: ConfigId, splits: &mut Vec<Tokens>) {
        for part in &self.moves(config).parts {
            splits.extend(part.summary.splits.iter().chain([&part.among, &part.sure]));
        }
    }

    /// The ways in which `config` can read one of `tokens` without leaving its base.
    pub fn reads(&mut self, config: ConfigId, tokens: Tokens) -> Vec<Move> {
        let mut reads = Vec::new();
        for part in &self.moves(config).parts {
            let among = self.sets.intersection(tokens, part.among);
            if among != Tokens::NONE {
                self.add_reads(part, among, &mut reads);
            }
        }
        reads
    }

    fn add_reads(&mut self, part: &Part, among: Tokens, reads: &mut Vec<Move>) {
        // The reads are sorted, so most of their frames are those of the read before.
        let mut pushed: SmallVec<[(Point, StackId); 16]> = SmallVec::new();
        self.steps += 1 + part.summary.reads.len() / 8;
        for read in &part.summary.reads {
            let tokens = self.sets.intersection(among, read.tokens);
            if tokens == Tokens::NONE {
                continue;
            }
            let same = pushed.iter().zip(&read.frames).take_while(|(old, new)| old.0 == **new);
            pushed.truncate(same.count());
            self.steps += 2 + read.frames.len() - pushed.len();
            for &frame in &read.frames[pushed.len()..] {
                let below = pushed.last().map_or(part.stack, |it| it.1);
                pushed.push((frame, self.stacks.push(frame, below)));
            }
            let to = self.stacks.config(read.next, pushed.last().map_or(part.stack, |it| it.1));
            let is_sure = read.is_sure
                && !self.stacks.is_folded(to)
                && self.sets[tokens].is_subset(&self.sets[part.sure]);
            reads.push(Move { tokens, to, is_sure });
        }
    }

    /// Where a function can return to from the top of `fold`.
    fn unfolded(&mut self, fold: Stack) -> Vec<Config> {
        let Stack::Fold { outer, inner, below } = fold else { return Vec::new() };
        let mut callers = Vec::from_iter(
            (inner == outer).then_some(Config { point: Point::RETURN, stack: below }),
        );
        for site in &self.network.sites[inner] {
            if self.stacks.in_same_cycle(site.caller, outer) && !self.brackets.encloses(site.back) {
                let stack = self.stacks.add(Stack::Fold { outer, inner: site.caller, below });
                let point = match site.back {
                    State::RETURN => Point::RETURN,
                    back => Point::in_open_call(self.network, back),
                };
                callers.push(Config { point, stack });
            }
        }
        callers
    }
}
