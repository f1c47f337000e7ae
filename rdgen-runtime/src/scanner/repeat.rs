//! Repetition in patterns.

use core::any::TypeId;

use super::rescan::Loop;
use super::{Class, Scan, Scanner};

impl Scanner<'_> {
    /// Runs `round` as often as it matches.
    #[inline(always)]
    pub fn repeat<F: Fn(&mut Self) -> bool + 'static>(&mut self, round: F) {
        if self.is_rescanning() {
            return self.rescan(Loop::Rounds(TypeId::of::<F>()), round);
        }
        while self.attempt(&round) {}
    }

    /// Runs `round` as often as it matches, and says whether that was at least once.
    #[inline(always)]
    pub fn repeat_some(&mut self, round: impl Fn(&mut Self) -> bool + 'static) -> bool {
        let from = self.end;
        self.repeat(round);
        self.end != from
    }

    /// Reads any mix of characters of `class` and matches of `other`, such as a string's escapes.
    #[inline(always)]
    pub fn eat_mix(&mut self, class: &'static Class, other: Scan) {
        // A pointer is called directly. A generic function would get a shim that is not inlined.
        loop {
            self.eat_while(class);
            let from = self.end;
            if !other(self) {
                return self.fall_back(from);
            } else if self.is_rescanning() {
                return self.rescan_mix(class, other);
            }
        }
    }

    /// Runs `round` exactly `count` times, and says whether it matched each time.
    #[inline(always)]
    pub fn times(&mut self, count: u32, round: impl Fn(&mut Self) -> bool) -> bool {
        (0..count).all(|_| round(self))
    }

    /// Runs `round` while it matches, up to `count` times.
    #[inline(always)]
    pub fn at_most(&mut self, count: u32, round: impl Fn(&mut Self) -> bool) {
        self.times(count, |s| s.attempt(&round));
    }

    #[cold]
    fn rescan_mix(&mut self, class: &'static Class, other: Scan) {
        let this = Loop::Mix((&raw const *class).addr(), other as usize);
        self.rescan(this, |s| s.eat_some(class) || other(s));
    }
}
