//! Tells a helper which call it is in, where its answer depends on that.

use crate::parser::{Failed, Parser};
use crate::{Dispatch, Lexicon};

/// # Methods that mark calls
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Calls `rule`, and lets the helpers inside it know that this `site` has.
    ///
    /// # Errors
    ///
    /// If `rule` fails.
    #[inline(always)]
    pub fn call_from<T>(
        &mut self,
        site: u32,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        let position = self.token_position();
        self.lookahead.callers.push((site, position));
        let result = rule(self);
        self.lookahead.callers.pop();
        result
    }

    /// The innermost of `sites` whose call is open, unless a bracket has been opened since.
    #[inline]
    pub fn caller(&mut self, sites: &[u32]) -> Option<u32> {
        let index = self.lookahead.callers.iter().rposition(|(site, _)| sites.contains(site))?;
        (!self.is_bracket_open_since(index)).then(|| self.lookahead.callers[index].0)
    }

    /// Notes that a helper which asks for its [`caller`](Self::caller) is about to decide this
    /// `reading`. Nested calls may decide it several times at one token, and leave only a later
    /// time to [`fits`](Self::fits).
    #[inline]
    pub fn count(&mut self, reading: u32) {
        let (here, (position, counted)) = (self.token_position(), &mut self.lookahead.counted);
        if core::mem::replace(position, here) != here {
            counted.clear();
        }
        counted.push(reading);
    }

    /// How often `reading` has been counted at the current token, since this was last asked.
    pub(in crate::parser) fn take_count(&mut self, reading: u32) -> usize {
        let (here, (position, counted)) = (self.token_position(), &mut self.lookahead.counted);
        counted.extract_if(.., |it| *it == reading && *position == here).count()
    }

    fn is_bracket_open_since(&mut self, caller: usize) -> bool {
        let (here, mut position) = (self.token_position(), self.lookahead.callers[caller].1);
        while position < here {
            let next = self.after_item(position);
            if next > here {
                break;
            }
            position = next;
        }
        self.lookahead.callers[caller].1 = position;
        position < here
    }
}
