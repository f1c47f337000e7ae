//! The predicates and actions of lexer rules.

use super::{Instruction, PikeVm, Scanner};
use crate::Span;

/// A scan that may ask predicates.
type HookedScan = fn(&mut Scanner<'_>, &LexerHooks<'_>) -> bool;

/// Calls a hook by its number, for the token that has been read as far as `span` says.
pub(crate) trait LexerCalls {
    fn holds(&self, predicate: u32, span: Span) -> bool;

    fn act(&mut self, action: u32, span: Span);
}

/// The way from a generated lexer to the user's hooks.
///
/// The default leads to none, and serves whatever lexes a text again: each predicate then lets its
/// rule match, whether or not it is negated, and no action runs.
#[derive(Default)]
pub struct LexerHooks<'h>(pub(crate) Option<&'h mut dyn LexerCalls>);

impl LexerHooks<'_> {
    /// Whether `{predicate}?` lets the match go on.
    #[inline]
    #[must_use]
    pub fn holds(&self, s: &Scanner<'_>, predicate: u32) -> bool {
        self.allows(predicate, true, s.token_up_to(s.end))
    }

    /// Whether `{!predicate}?` lets the match go on.
    #[inline]
    #[must_use]
    pub fn fails(&self, s: &Scanner<'_>, predicate: u32) -> bool {
        self.allows(predicate, false, s.token_up_to(s.end))
    }

    /// Runs the `action` at the end of the rule that has just matched.
    #[inline]
    pub fn act(&mut self, s: &Scanner<'_>, action: u32) {
        if let Some(calls) = &mut self.0 {
            calls.act(action, s.token_up_to(s.end));
        }
    }

    /// Runs the actions on the path by which `program` has just matched.
    pub fn act_along(&mut self, s: &Scanner<'_>, program: &[Instruction<'_>]) {
        let Some((vm, _)) = self.0.as_ref().and_then(|_| self.run(s, s.start, program)) else {
            return;
        };
        if let Some(calls) = &mut self.0 {
            vm.actions().for_each(|(action, offset)| calls.act(action, s.token_up_to(offset)));
        }
    }

    /// Like [`Scanner::run_network`], but asks the predicates, and may match nothing.
    pub fn run_network(&self, s: &mut Scanner<'_>, program: &[Instruction<'_>]) -> bool {
        self.run(s, s.end, program).map(|(_, end)| s.end = end).is_some()
    }

    /// Like [`Scanner::wins`], for scans that may ask predicates. An empty match never wins.
    #[inline]
    pub fn wins(
        &self,
        s: &mut Scanner<'_>,
        scan: HookedScan,
        earlier: &[HookedScan],
        later: &[HookedScan],
    ) -> bool {
        let from = s.end;
        s.attempt(|s| scan(s, self))
            && s.end > from
            && s.beats(from, (earlier, later), |s, rival| rival(s, self))
    }

    #[inline]
    fn allows(&self, predicate: u32, wanted: bool, span: Span) -> bool {
        self.0.as_ref().is_none_or(|calls| calls.holds(predicate, span) == wanted)
    }

    /// The machine, and the end of its longest match at `from`. That counts the end of the input as
    /// a character.
    fn run<'n>(
        &self,
        s: &Scanner<'_>,
        from: usize,
        program: &'n [Instruction<'n>],
    ) -> Option<(PikeVm<'n>, usize)> {
        let allows =
            |predicate, wanted, offset| self.allows(predicate, wanted, s.token_up_to(offset));
        let mut vm = PikeVm::asking(program, from, allows);
        let mut accepted = vm.accepts.then_some(from);
        let (mut rest, mut offset) = (s.source.get(from..)?.chars(), from);
        while !vm.threads.is_empty() && offset <= s.source.len() {
            let next = rest.next();
            offset += next.map_or(1, char::len_utf8);
            vm.read_asking(next, offset, allows);
            accepted = vm.accepts.then_some(offset).or(accepted);
        }
        Some((vm, accepted?))
    }
}

impl core::fmt::Debug for LexerHooks<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("LexerHooks").finish_non_exhaustive()
    }
}
