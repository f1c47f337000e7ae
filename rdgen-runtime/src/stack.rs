//! Finding room on the stack.
//!
//! stacker knows a thread's stack only on the common systems, and where it cannot switch stacks,
//! its `grow` merely calls the closure. So room is measured again after growing, never assumed.

/// A new piece of stack is this many times the reserve.
const SEGMENT: usize = 16;
/// With less room than this, each item of an outermost list would allocate a piece of its own.
const LEAST_ROOM: usize = 16 * 1024;
/// What a parse may use of a stack whose size is unknown.
const UNKNOWN_ROOM: usize = 64 * 1024;

trait Stack {
    fn remaining(&self) -> Option<usize>;
    fn grow(&self, size: usize, run: &mut dyn FnMut());
}

struct Stacker;

impl Stack for Stacker {
    fn remaining(&self) -> Option<usize> {
        stacker::remaining_stack()
    }

    fn grow(&self, size: usize, run: &mut dyn FnMut()) {
        stacker::grow(size, run);
    }
}

#[inline(always)]
pub fn pointer() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// Calls `run` with the address below which less than `reserve` is left, on a new segment if need
/// be. Where there is no room to be had, only a parse that `is_beginning` is run.
pub fn with_room(reserve: usize, is_beginning: bool, run: &mut dyn FnMut(usize)) {
    with_room_on(&Stacker, reserve, is_beginning, run);
}

fn with_room_on(
    stack: &impl Stack,
    reserve: usize,
    is_beginning: bool,
    run: &mut dyn FnMut(usize),
) {
    let floor = |room: usize| pointer().saturating_sub(room).max(1);
    let spare = || stack.remaining()?.checked_sub(reserve);
    if let Some(room) = spare().filter(|&room| is_beginning && room >= LEAST_ROOM) {
        return run(floor(room));
    }
    stack.grow(reserve.saturating_mul(SEGMENT), &mut || match spare() {
        Some(room) if room > reserve => run(floor(room)),
        _ if is_beginning => run(floor(stack.remaining().map_or(UNKNOWN_ROOM, |left| left / 2))),
        _ => {}
    });
}

#[cfg(test)]
mod tests {
    use core::cell::Cell;

    use super::*;

    const KIB: usize = 1024;

    struct Target {
        remaining: Cell<Option<usize>>,
        can_grow: bool,
    }

    impl Stack for Target {
        fn remaining(&self) -> Option<usize> {
            self.remaining.get()
        }

        fn grow(&self, size: usize, run: &mut dyn FnMut()) {
            if self.can_grow {
                self.remaining.set(Some(size));
            }
            run();
        }
    }

    /// The KiB that a rule may use before it must ask again, with a reserve of 100.
    fn room(remaining_kib: Option<usize>, can_grow: bool, is_beginning: bool) -> Option<usize> {
        let target = Target { remaining: Cell::new(remaining_kib.map(|it| it * KIB)), can_grow };
        let mut room = None;
        with_room_on(&target, 100 * KIB, is_beginning, &mut |floor| {
            room = Some((pointer() - floor + KIB / 2) / KIB);
        });
        room
    }

    #[test]
    fn a_stack_grows_only_when_it_is_short_or_unknown() {
        assert_eq!(room(Some(120), true, true), Some(20));
        assert_eq!(room(Some(90), true, true), Some(1500));
        assert_eq!(room(Some(100), true, false), Some(1500));
        assert_eq!(room(None, true, true), Some(1500));
    }

    #[test]
    fn a_stack_that_cannot_grow_is_given_out_once() {
        assert_eq!(room(Some(90), false, true), Some(45));
        assert_eq!(room(None, false, true), Some(64));
        assert_eq!(room(Some(100), false, false), None);
        assert_eq!(room(None, false, false), None);
    }
}
