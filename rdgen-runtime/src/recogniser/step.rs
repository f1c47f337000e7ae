//! Moves sets of threads over one token.
//!
//! Threads that call the same rule at the same token share that call, as in a GLL parser. So a
//! set stays polynomial in size, however many stacks it stands for.

use alloc::vec::Vec;

use super::network::{Action, Network, ProgramPoint, Query, State, StateId};
use super::stacks::{Below, Stacks, Thread};
use crate::hash::{Map, Set};

/// The most stacks under one program point that a stepper which [`widens`](Stepper::widens) keeps.
const MAX_ALIKE: usize = 16;

/// What a step may need to know besides its token.
pub trait Environment {
    /// The frame of the parser's stack that has `depth` others above it.
    fn frame(&mut self, depth: u32) -> ProgramPoint;

    /// The answer to any other query, if that is known.
    fn answer(&mut self, query: Query) -> Option<u32>;
}

/// An environment of which nothing is known.
pub struct Unknown;

impl Environment for Unknown {
    fn frame(&mut self, _: u32) -> ProgramPoint {
        ProgramPoint::at(State::FAIL)
    }

    fn answer(&mut self, _: Query) -> Option<u32> {
        None
    }
}

/// A rule that is entered at the current token.
#[derive(Default)]
struct Call {
    callers: Vec<Thread>,
    /// Whether it has returned without reading.
    has_returned: bool,
    below: Option<Below>,
}

#[derive(Default)]
pub struct Stepper {
    pub stacks: Stacks,
    /// Counts the threads that have been moved.
    pub work: u64,
    /// Whether a thread has returned to stacks that were set aside, at this token.
    pub has_met_cut: bool,
    /// Whether a thread has passed a condition, or kept a text, without an answer at this token.
    pub has_supposed_condition: bool,
    /// Which side the supposed callers are for. Threads of the two sides at one program point may
    /// need different callers, so they must not count as equal.
    pub supposed_for: u32,
    /// Whether too many stacks may give way to any caller. Where only conditions close a nested
    /// part, there is a stack for each part so far, and that would take cubic time.
    pub widens: bool,
    seen: Set<Thread>,
    /// The threads that have read the token, in this set or an earlier one.
    taken: Set<Thread>,
    pending: Vec<Thread>,
    readers: Vec<Thread>,
    /// Only the first `used_calls` are in use. The others keep their allocations.
    calls: Vec<Call>,
    used_calls: usize,
    has_asked: bool,
    /// The rules whose callers are yet to be supposed.
    guessed: Vec<u32>,
    entered: Map<ProgramPoint, u32>,
    /// For each rule, where its calls return to. Only a guess at the caller needs it.
    returns: Vec<Vec<StateId>>,
}

/// What became of a set of threads.
pub struct Moved {
    /// The threads that have read the token, unless none has.
    pub set: Option<u32>,
    /// Where a thread has come to the end of its choice instead.
    pub exit: Option<ProgramPoint>,
    /// Whether that has depended on the [`Environment`].
    pub has_asked: bool,
    /// Whether a caller was supposed, and has read the token.
    pub has_guessed: bool,
}

impl Stepper {
    /// Begins a token. Each set that is moved over it loses the threads that an earlier one has.
    pub fn begin(&mut self) {
        reuse(&mut self.seen);
        reuse(&mut self.taken);
        (self.used_calls, self.has_met_cut, self.has_supposed_condition) = (0, false, false);
    }

    /// Moves `set` over `token`. The choice of [`Below::Choice`] ends at `join`.
    pub fn advance(
        &mut self,
        network: &Network<'_>,
        (set, join): (u32, StateId),
        token: usize,
        environment: &mut dyn Environment,
    ) -> Moved {
        let mut exit = None;
        self.entered.clear();
        self.pending.extend(self.stacks.get(set));
        // Supposed callers come last, so that it shows whether they add anything.
        let mut readers = None;
        loop {
            while let Some(thread) = self.pending.pop() {
                if self.seen.insert(thread) {
                    exit = exit.or(self.follow(network, thread, join, token, environment));
                }
            }
            let Some(rule) = self.guessed.pop() else { break };
            readers = readers.or(Some(self.readers.len()));
            self.guess_caller(network, rule);
        }
        let has_guessed = readers.is_some_and(|before| before < self.readers.len());
        let mut readers = core::mem::take(&mut self.readers);
        readers.retain_mut(|thread| {
            thread.below = self.settled(network, thread.below);
            self.taken.insert(*thread)
        });
        readers.sort_unstable();
        self.widen(network, &mut readers);
        let set = (!readers.is_empty()).then(|| self.stacks.add(&readers));
        readers.clear();
        self.readers = readers;
        Moved { set, exit, has_asked: core::mem::take(&mut self.has_asked), has_guessed }
    }

    /// Runs one thread until it reads, calls, returns or forks. Gives its point if that is `join`.
    fn follow(
        &mut self,
        network: &Network<'_>,
        Thread { mut point, below }: Thread,
        join: StateId,
        token: usize,
        environment: &mut dyn Environment,
    ) -> Option<ProgramPoint> {
        let at = |point: ProgramPoint| Thread { point, below };
        loop {
            self.work += 1;
            if below == Below::Choice && point.state == join {
                return Some(point);
            }
            match network.flat_action(point, token) {
                Action::Go(next) | Action::Act(next) => {
                    point = next;
                    continue;
                }
                Action::Fail => {}
                Action::Read(next) => self.readers.push(at(next)),
                Action::Call { entry, back } => self.call(network, entry, at(back)),
                Action::Return => self.leave(network, at(point), environment),
                Action::TestNext { set, then, otherwise } => {
                    let next = environment.answer(Query::NextToken);
                    self.fork(
                        next.map(|it| network.contains(set, it as usize)),
                        [then, otherwise].map(at),
                    );
                }
                Action::Check { query, then, otherwise } => {
                    let holds = environment.answer(query).map(|it| it == 1);
                    self.has_supposed_condition |= holds.is_none();
                    self.fork(holds, [then, otherwise].map(at));
                }
                Action::Keep(query, next) => {
                    (self.has_asked, self.has_supposed_condition) = (true, true);
                    point = next.with_kept(environment.answer(query).unwrap_or(0));
                    continue;
                }
                Action::Ask { then, otherwise, .. } => {
                    self.pending.extend([then, otherwise].map(at))
                }
                Action::AnyCaller(rule) => self.guessed.push(rule),
            }
            return None;
        }
    }

    /// Goes on in the side that the environment has chosen, or else in both.
    fn fork(&mut self, holds: Option<bool>, [then, otherwise]: [Thread; 2]) {
        self.has_asked = true;
        self.pending.extend((holds != Some(false)).then_some(then));
        self.pending.extend((holds != Some(true)).then_some(otherwise));
    }

    fn call(&mut self, network: &Network<'_>, entry: ProgramPoint, caller: Thread) {
        let number = *self.entered.entry(entry).or_insert(self.used_calls as u32);
        if number as usize == self.used_calls {
            self.used_calls += 1;
            self.calls.resize_with(self.calls.len().max(self.used_calls), Call::default);
            let call = &mut self.calls[number as usize];
            call.callers.clear();
            (call.has_returned, call.below) = (false, None);
            self.pending.push(Thread { point: entry, below: Below::Pending(number) });
        }
        let call = &mut self.calls[number as usize];
        call.callers.push(caller);
        if call.has_returned && !network.needs_progress(caller.point) {
            self.pending.push(caller);
        }
    }

    fn leave(&mut self, network: &Network<'_>, from: Thread, environment: &mut dyn Environment) {
        let resumed = |it: &Thread| Thread { point: it.point.with_ended(from.point.ended), ..*it };
        match from.below {
            Below::Set(set) => self.pending.extend(self.stacks.get(set).iter().map(resumed)),
            Below::Parser(depth) => {
                self.has_asked = true;
                let (point, below) = (environment.frame(depth), Below::Parser(depth + 1));
                self.pending.push(resumed(&Thread { point, below }));
            }
            Below::Pending(number) => {
                let call = &mut self.calls[number as usize];
                call.has_returned = true;
                let callers = call.callers.iter();
                self.pending.extend(callers.filter(|it| !network.needs_progress(it.point)));
            }
            Below::Cut(_) => self.has_met_cut = true,
            // A choice ends before its function does.
            Below::Choice => {}
        }
    }

    fn guess_caller(&mut self, network: &Network<'_>, rule: u32) {
        if self.returns.is_empty() {
            self.returns.resize(network.rules().len(), Vec::new());
            for (site, state) in network.states() {
                if let State::Call { rule, then, .. } = state {
                    self.returns[rule as usize].extend([site, then]);
                }
            }
        }
        let bottom = |point: ProgramPoint| Thread {
            point,
            below: Below::Parser(u32::MAX - self.supposed_for),
        };
        self.pending.push(bottom(ProgramPoint::at(State::FINISH)));
        for &[site, then] in self.returns[rule as usize].as_chunks().0 {
            let bottom = bottom(network.any_caller(network.rule_of(site)));
            let below = Below::Set(self.stacks.add(&[bottom]));
            self.pending.push(Thread { point: ProgramPoint::at(then), below });
        }
    }

    /// `below`, with a set in place of a pending call. No function is left-recursive, so the
    /// calls at one token form no cycle.
    fn settled(&mut self, network: &Network<'_>, below: Below) -> Below {
        let Below::Pending(number) = below else { return below };
        let mut open = Vec::new();
        let mut number = number as usize;
        loop {
            let is_open = |caller: &Thread| match caller.below {
                Below::Pending(outer) if self.calls[outer as usize].below.is_none() => Some(outer),
                _ => None,
            };
            let outer = self.calls[number].callers.iter().find_map(is_open);
            match (self.calls[number].below, outer) {
                (Some(below), _) => match open.pop() {
                    Some(inner) => number = inner,
                    None => return below,
                },
                (None, Some(outer)) => open.push(core::mem::replace(&mut number, outer as usize)),
                (None, None) => self.calls[number].below = Some(self.callers_of(network, number)),
            }
        }
    }

    /// The stacks under a call. A caller that only returns gives its own callers, so that
    /// right recursion needs no room.
    fn callers_of(&mut self, network: &Network<'_>, number: usize) -> Below {
        let mut callers = core::mem::take(&mut self.pending);
        for &Thread { point, below } in &self.calls[number].callers {
            let below = match below {
                Below::Pending(outer) => self.calls[outer as usize].below.unwrap_or(below),
                below => below,
            };
            match (point.state, below) {
                (State::RETURN, Below::Set(set)) => callers.extend(self.stacks.get(set)),
                _ => callers.push(Thread { point, below }),
            }
        }
        self.work += callers.len() as u64;
        callers.sort_unstable();
        callers.dedup();
        self.widen(network, &mut callers);
        let below = match callers[..] {
            [Thread { point, below: below @ (Below::Parser(_) | Below::Cut(_)) }]
                if point.state == State::RETURN =>
            {
                below
            }
            _ => Below::Set(self.stacks.add(&callers)),
        };
        callers.clear();
        self.pending = callers;
        below
    }

    /// Keeps the sorted `threads` few, by adding readings.
    #[inline]
    fn widen(&mut self, network: &Network<'_>, threads: &mut Vec<Thread>) {
        if !self.widens || !self.has_supposed_condition || threads.len() <= MAX_ALIKE {
            return;
        }
        for alike in threads.chunk_by_mut(|one, other| one.point == other.point) {
            let state = alike[0].point.state;
            if alike.len() > MAX_ALIKE && state != State::RETURN {
                let bottom = Thread::bottom(network.any_caller(network.rule_of(state)));
                let below = Below::Set(self.stacks.add(&[bottom]));
                alike.iter_mut().for_each(|thread| thread.below = below);
            }
        }
        threads.dedup();
    }
}

/// Clearing a table takes as long as it is large, so one large step must not slow the next ones.
fn reuse(threads: &mut Set<Thread>) {
    const SMALL: usize = 1024;
    let needed = threads.len().max(SMALL);
    threads.clear();
    threads.shrink_to(4 * needed);
}
