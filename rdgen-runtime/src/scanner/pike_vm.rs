//! A Pike VM with a call stack, for the token rules that no state machine can read: recursive ones,
//! and those with predicates or actions on some of their paths.
//!
//! It follows all threads in step, in the order of preference. Once one has matched, the later ones
//! that have met a non-greedy loop are dropped.

use alloc::vec;
use alloc::vec::Vec;

use super::Scanner;
use super::class::in_ranges;

/// Threads beyond this many are dropped, the least preferred first. Each opener that may or may not
/// nest adds some.
const MAX_THREADS: usize = 1024;

/// An instruction of a token rule. Numbers are indices of other instructions; the rule begins at 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instruction<'n> {
    /// Reads a character of these ranges, which are inclusive and in order.
    Read(&'n [(char, char)], u32),
    /// Reads the end of the input.
    End(u32),
    /// Goes on at both instructions, and prefers the first.
    Fork(u32, u32),
    /// The fork of a non-greedy loop or option.
    LazyFork(u32, u32),
    /// Goes to the first instruction, and from its `Return` to the second.
    Call(u32, u32),
    /// The end of a rule.
    Return,
    /// Goes on at the instruction, which comes second, if the predicate with this number holds.
    Holds(u32, u32),
    /// The same if the predicate does not hold.
    Fails(u32, u32),
    /// Notes the action with this number, to be run if this path gives the match, and goes on.
    Act(u32, u32),
}

impl Scanner<'_> {
    /// Reads the longest text that `program` matches. Like [`eat_end`](Self::eat_end), it counts
    /// the end of the input as a character.
    pub fn run_network(&mut self, program: &[Instruction<'_>]) -> bool {
        let from = self.end;
        let mut accepted = from;
        let mut vm = PikeVm::new(program);
        while !vm.threads.is_empty() {
            let next = self.eat_char();
            vm.read(next);
            if vm.accepts {
                accepted = self.end + usize::from(next.is_none());
            }
            if next.is_none() {
                break;
            }
        }
        self.fall_back(accepted);
        accepted != from
    }
}

/// One way through a rule. No part of the interface.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Thread {
    /// The index of its instruction.
    pub place: u32,
    frame: u32,
    /// The number of the last action that it has passed, from 1.
    passed: u32,
    is_lazy: bool,
}

/// An action that a thread has passed.
#[derive(Debug, Clone, Copy)]
struct Passed {
    action: u32,
    offset: usize,
    /// As in [`Thread::passed`].
    before: u32,
}

/// A stack of calls. Equal stacks are one frame.
#[derive(Debug, Default)]
struct Frame {
    caller: u32,
    returns_to: u32,
    callees: Vec<u32>,
    /// The threads with this stack that the step `seen_in` has come across.
    seen: Vec<(u32, bool)>,
    seen_in: usize,
}

/// The running threads of a rule. rdgen also makes automata with it. No part of the interface.
#[doc(hidden)]
#[derive(Debug)]
pub struct PikeVm<'n> {
    /// The threads that wait for a character, the preferred first.
    pub threads: Vec<Thread>,
    /// Whether the text so far is a match.
    pub accepts: bool,
    program: &'n [Instruction<'n>],
    frames: Vec<Frame>,
    pending: Vec<Thread>,
    step: usize,
    passed: Vec<Passed>,
    /// The last action on the path of the latest match.
    matched: u32,
}

impl<'n> PikeVm<'n> {
    /// It passes every predicate, as [`read`](Self::read) does.
    #[must_use]
    pub fn new(program: &'n [Instruction<'n>]) -> Self {
        Self::asking(program, 0, |_, _, _| true)
    }

    /// `allows` says of a predicate, the answer that it needs and an offset whether a thread goes on.
    pub(super) fn asking(
        program: &'n [Instruction<'n>],
        offset: usize,
        allows: impl Fn(u32, bool, usize) -> bool,
    ) -> Self {
        let (frames, (threads, pending, passed)) = (vec![Frame::default()], Default::default());
        let mut vm =
            Self { threads, accepts: false, program, frames, pending, step: 0, passed, matched: 0 };
        vm.pending.push(Thread { place: 0, frame: 0, passed: 0, is_lazy: false });
        vm.follow_forks(false, offset, allows);
        vm
    }

    /// Reads a character, or the end of the input.
    pub fn read(&mut self, next: Option<char>) {
        self.read_asking(next, 0, |_, _, _| true);
    }

    /// The actions on the path of the latest match, in order, each with its offset.
    pub(super) fn actions(&self) -> impl Iterator<Item = (u32, usize)> {
        let numbered = |number: u32| self.passed.get((number as usize).checked_sub(1)?);
        let path = core::iter::successors(numbered(self.matched), |it| numbered(it.before));
        Vec::from_iter(path).into_iter().rev().map(|it| (it.action, it.offset))
    }

    /// `offset` is the one after `next`.
    pub(super) fn read_asking(
        &mut self,
        next: Option<char>,
        offset: usize,
        allows: impl Fn(u32, bool, usize) -> bool,
    ) {
        for thread in self.threads.drain(..).rev() {
            let place = match (self.program.get(thread.place as usize), next) {
                (Some(&Instruction::Read(ranges, to)), Some(next)) if in_ranges(ranges, next) => to,
                (Some(&Instruction::End(to)), None) => to,
                _ => continue,
            };
            self.pending.push(Thread { place, ..thread });
        }
        self.follow_forks(next.is_none(), offset, allows);
    }

    /// Runs the pending threads up to their next read. If the input `has_ended`, every `End` holds.
    fn follow_forks(
        &mut self,
        has_ended: bool,
        offset: usize,
        allows: impl Fn(u32, bool, usize) -> bool,
    ) {
        (self.accepts, self.step) = (false, self.step + 1);
        while let Some(thread) = self.pending.pop() {
            if (self.accepts && thread.is_lazy) || !self.is_new(thread) {
                continue;
            }
            let to = |place| Thread { place, ..thread };
            match self.program.get(thread.place as usize) {
                Some(&Instruction::End(next)) if has_ended => self.pending.push(to(next)),
                Some(Instruction::Read(..) | Instruction::End(_))
                    if self.threads.len() < MAX_THREADS =>
                {
                    self.threads.push(thread);
                }
                Some(&Instruction::Fork(first, second)) => {
                    self.pending.extend([to(second), to(first)])
                }
                Some(&Instruction::LazyFork(first, second)) => {
                    let lazy = |place| Thread { is_lazy: true, ..to(place) };
                    self.pending.extend([lazy(second), lazy(first)]);
                }
                Some(&Instruction::Call(rule, then)) => {
                    let frame = self.push(thread.frame, then);
                    self.pending.push(Thread { frame, ..to(rule) });
                }
                Some(Instruction::Return) if thread.frame == 0 => {
                    if !core::mem::replace(&mut self.accepts, true) {
                        self.matched = thread.passed;
                    }
                }
                Some(Instruction::Return) => {
                    let Frame { caller, returns_to, .. } = self.frames[thread.frame as usize];
                    self.pending.push(Thread { frame: caller, ..to(returns_to) });
                }
                Some(&Instruction::Holds(predicate, next)) => {
                    self.pending.extend(allows(predicate, true, offset).then(|| to(next)));
                }
                Some(&Instruction::Fails(predicate, next)) => {
                    self.pending.extend(allows(predicate, false, offset).then(|| to(next)));
                }
                Some(&Instruction::Act(action, next)) => {
                    self.passed.push(Passed { action, offset, before: thread.passed });
                    self.pending.push(Thread { passed: self.passed.len() as u32, ..to(next) });
                }
                Some(Instruction::Read(..) | Instruction::End(_)) | None => {}
            }
        }
    }

    fn is_new(&mut self, thread: Thread) -> bool {
        let frame = &mut self.frames[thread.frame as usize];
        if core::mem::replace(&mut frame.seen_in, self.step) != self.step {
            frame.seen.clear();
        }
        let key = (thread.place, thread.is_lazy);
        frame.seen.binary_search(&key).map_err(|index| frame.seen.insert(index, key)).is_err()
    }

    fn push(&mut self, caller: u32, returns_to: u32) -> u32 {
        let mut callees = self.frames[caller as usize].callees.iter().copied();
        let known = callees.find(|&callee| self.frames[callee as usize].returns_to == returns_to);
        known.unwrap_or_else(|| {
            let frame = self.frames.len() as u32;
            self.frames.push(Frame { caller, returns_to, ..Frame::default() });
            self.frames[caller as usize].callees.push(frame);
            frame
        })
    }
}
