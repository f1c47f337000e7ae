//! Counts the tokens that predictions read, for `e = "(" e ")" "!" | "(" e ")" | "x"`.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::limits::allowed_steps;
use super::network::{Parts, State, StateId};
use super::predictor::Tables;
use super::{Cache, CachedNetwork, Exhausted, Input, Recogniser};

const KINDS: &str = "$()!x";
const QUESTION: StateId = 5;

fn network() -> Vec<u32> {
    let set = |kind: char| 3 * KINDS.find(kind).unwrap() as u32;
    let read = |kind, then| State::Read { set: set(kind), then };
    let call = |then| State::Call { rule: 0, then, floor: 0, nests: true };
    let mut states = State::COMMON.to_vec();
    states.push(State::Test { set: set('('), then: QUESTION, otherwise: 13 });
    states.push(State::Ask { join: State::FAIL, then: 6, otherwise: 10 });
    states.extend([read('(', 7), call(8), read(')', 9), read('!', State::RETURN)]);
    states.extend([read('(', 11), call(12), read(')', State::RETURN), read('x', State::RETURN)]);
    let sets = (0..KINDS.len() as u32).flat_map(|kind| [1, kind, kind]).collect();
    Parts { kinds: KINDS.len(), rules: vec![(4, None)], states, sets, ..Parts::default() }.encode()
}

struct Counted<'t>(&'t [u8], usize);

impl Input for Counted<'_> {
    fn kind(&mut self, position: usize) -> usize {
        self.1 += 1;
        self.0.get(position).and_then(|&byte| KINDS.find(char::from(byte))).unwrap_or(0)
    }
}

/// Whether each opening bracket has a `!`, and how many tokens were looked at.
fn answers(text: &str, spent: u64) -> Result<(Vec<bool>, usize), Exhausted> {
    let (numbers, cache) = (network(), Cache::new());
    let mut recogniser = Recogniser::new(CachedNetwork { numbers: &numbers, cache: Some(&cache) });
    let mut input = Counted(text.as_bytes(), 0);
    recogniser.take_tables();
    recogniser.predictor.budget.spent = spent;
    recogniser.enter(0, 0);
    let answers =
        text.match_indices('(').map(|(at, _)| recogniser.answer(QUESTION, at, &mut input));
    Ok((answers.collect::<Result<_, _>>()?, input.1))
}

fn nest(marks: &[bool]) -> alloc::string::String {
    let closers = marks.iter().rev().map(|&is_marked| if is_marked { ")!" } else { ")" });
    "(".repeat(marks.len()) + "x" + &alloc::string::String::from_iter(closers)
}

#[test]
fn a_nest_is_looked_through_in_linear_time_whether_or_not_it_closes() {
    let looks = |depth: u32| {
        let marks = Vec::from_iter((0..depth).map(|level| level.count_ones() % 2 == 1));
        let text = nest(&marks);
        let (found, closed) = answers(&text, 0).ok().unwrap();
        assert_eq!(found, marks);
        [closed, answers(&text[..depth as usize], 0).ok().unwrap().1]
    };
    for (few, many) in looks(500).into_iter().zip(looks(5000)) {
        assert!(many < 11 * few, "{few} {many}");
    }
}

#[test]
fn a_cache_saves_work_but_never_changes_what_fits_the_budget() {
    let (numbers, text) = (network(), nest(&[true, false, true, false]));
    // What has been spent after one parse that begins with so much `spent`.
    let parse = |cache: &Cache, spent: u64| {
        let mut recogniser =
            Recogniser::new(CachedNetwork { numbers: &numbers, cache: Some(cache) });
        recogniser.take_tables();
        recogniser.predictor.budget.spent += spent;
        recogniser.enter(0, 0);
        let fits = recogniser.answer(QUESTION, 0, &mut Counted(text.as_bytes(), 0)).ok();
        let all = recogniser.predictor.budget.spent;
        recogniser.finish();
        fits.map(|_| all)
    };
    let cache = Cache::new();
    let cold = parse(&cache, 0).unwrap();
    assert!(cold > 0 && cache.bytes() > 0 && cache.tokens_looked_at() > 0);
    assert!(parse(&cache, 0).unwrap() >= cold, "the work of the first parse counts again");
    cache.clear();
    assert_eq!(cache.bytes(), 0);
    assert_eq!(parse(&cache, 0), Some(cold));
}

#[test]
fn a_parse_whose_cache_has_spent_the_budget_begins_again_without_it() {
    let (numbers, cache, marks) = (network(), Cache::new(), [true, false, false, true]);
    let text = nest(&marks);
    let source = CachedNetwork { numbers: &numbers, cache: Some(&cache) };
    let costly = Box::new(Tables { work: 2 * allowed_steps(0), ..Tables::default() });
    source.put_back(costly, 1);
    let (mut recogniser, mut input) = (Recogniser::new(source), Counted(text.as_bytes(), 0));
    recogniser.enter(0, 0);
    let answers = [0, 1, 2, 3].map(|at| recogniser.answer(QUESTION, at, &mut input).ok());
    assert_eq!(answers, marks.map(Some));
}

#[test]
fn looking_ahead_ends_when_the_budget_is_spent() {
    let text = nest(&[false; 100]);
    assert!(answers(&text, allowed_steps(0) / 2).is_ok());
    assert!(matches!(answers(&text, allowed_steps(0) + 1), Err(Exhausted::Budget)));
}
