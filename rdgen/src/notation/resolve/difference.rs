//! `A - B` between regular languages, as a regular expression.
//!
//! Both sides become one deterministic automaton, which is minimised and then written out by
//! eliminating its states. regex-automata has no difference, and no way back to an expression.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::regex::{Binding, RegexText, show_class};
use crate::notation::limits;

pub enum Failure {
    /// `B` holds all of `A`.
    Empty,
    TooLarge,
}

pub fn difference(kept: &Hir, removed: &Hir) -> Result<RegexText, Failure> {
    let mut nfa = Nfa::default();
    let start = nfa.state()?;
    let ends = [nfa.add(kept, start)?, nfa.add(removed, start)?];
    let letters = alphabet(&nfa.classes);
    let states = minimise(nfa.determinise(start, ends, &letters)?);
    write_out(&states, &letters)
}

#[derive(Default)]
struct Nfa {
    /// For each state, its edges: a place in `classes` or none for ε, and the target.
    edges: Vec<Vec<(Option<usize>, usize)>>,
    classes: Vec<ClassUnicode>,
}

struct State {
    accepts: bool,
    /// For each letter.
    next: Vec<usize>,
}

impl Nfa {
    fn state(&mut self) -> Result<usize, Failure> {
        self.edges.push(Vec::new());
        (self.edges.len() <= limits::PATTERN_BYTES)
            .then(|| self.edges.len() - 1)
            .ok_or(Failure::TooLarge)
    }

    fn step(&mut self, from: usize, class: Option<ClassUnicode>) -> Result<usize, Failure> {
        let class = class.map(|class| {
            self.classes.iter().position(|known| *known == class).unwrap_or_else(|| {
                self.classes.push(class);
                self.classes.len() - 1
            })
        });
        let to = self.state()?;
        self.edges[from].push((class, to));
        Ok(to)
    }

    /// Gives the state after `hir`. No edge leads back to `from`, and none leaves the result.
    fn add(&mut self, hir: &Hir, from: usize) -> Result<usize, Failure> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.step(from, None),
            HirKind::Literal(bytes) => {
                String::from_utf8_lossy(&bytes.0).chars().try_fold(from, |at, c| {
                    self.step(at, Some(ClassUnicode::new([ClassUnicodeRange::new(c, c)])))
                })
            }
            HirKind::Class(Class::Unicode(class)) => self.step(from, Some(class.clone())),
            HirKind::Class(Class::Bytes(class)) => {
                self.step(from, Some(class.to_unicode_class().unwrap_or_else(ClassUnicode::empty)))
            }
            HirKind::Capture(group) => self.add(&group.sub, from),
            HirKind::Concat(parts) => parts.iter().try_fold(from, |at, part| self.add(part, at)),
            HirKind::Alternation(parts) => {
                let end = self.state()?;
                for part in parts {
                    let last = self.add(part, from)?;
                    self.edges[last].push((None, end));
                }
                Ok(end)
            }
            HirKind::Repetition(many) => {
                let at = (0..many.min).try_fold(from, |at, _| self.add(&many.sub, at))?;
                let mut at = self.step(at, None)?;
                let end = self.step(at, None)?;
                for _ in many.min..many.max.unwrap_or(many.min.saturating_add(1)) {
                    let last = self.add(&many.sub, at)?;
                    self.edges[last].push((None, if many.max.is_some() { end } else { at }));
                    at = last;
                }
                Ok(end)
            }
        }
    }

    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if reached.insert(state) {
                let free = self.edges[state].iter().filter(|(class, _)| class.is_none());
                pending.extend(free.map(|&(_, to)| to));
            }
        }
        reached
    }

    fn determinise(
        &self,
        start: usize,
        [kept, removed]: [usize; 2],
        letters: &[Letter],
    ) -> Result<Vec<State>, Failure> {
        let mut sets = vec![self.closure(vec![start])];
        let (mut places, mut states) = (HashMap::from([(sets[0].clone(), 0)]), Vec::new());
        let mut work = 0;
        while let Some(set) = sets.get(states.len()).cloned() {
            let mut next = Vec::new();
            for letter in letters {
                let edges = set.iter().flat_map(|&state| &self.edges[state]);
                let edges = edges.filter(|(class, _)| class.is_some_and(|it| letter.is_in[it]));
                let target = self.closure(edges.map(|&(_, to)| to).collect());
                work += set.len() + target.len();
                if sets.len() > limits::EXCEPTION_STATES || work > limits::EXCEPTION_STEPS {
                    return Err(Failure::TooLarge);
                }
                next.push(*places.entry(target).or_insert_with_key(|target| {
                    sets.push(target.clone());
                    sets.len() - 1
                }));
            }
            states.push(State { accepts: set.contains(&kept) && !set.contains(&removed), next });
        }
        Ok(states)
    }
}

/// Characters that no class tells apart.
struct Letter {
    chars: ClassUnicode,
    /// For each class.
    is_in: Vec<bool>,
}

fn alphabet(classes: &[ClassUnicode]) -> Vec<Letter> {
    let chars = ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]);
    let mut letters = vec![Letter { chars, is_in: Vec::new() }];
    for class in classes {
        for letter in std::mem::take(&mut letters) {
            let (mut inside, mut outside) = (letter.chars.clone(), letter.chars);
            inside.intersect(class);
            outside.difference(class);
            for (chars, is_in) in [(inside, true), (outside, false)] {
                if !chars.ranges().is_empty() {
                    letters.push(Letter { chars, is_in: [&letter.is_in[..], &[is_in]].concat() });
                }
            }
        }
    }
    letters
}

/// Moore's algorithm. The first state stays the first.
fn minimise(states: Vec<State>) -> Vec<State> {
    let (mut blocks, mut count) = (vec![0; states.len()], 0);
    loop {
        let (mut places, mut merged) = (HashMap::new(), Vec::new());
        let refined = states.iter().map(|state| {
            let next: Vec<usize> = state.next.iter().map(|&to| blocks[to]).collect();
            *places.entry((state.accepts, next.clone())).or_insert_with(|| {
                merged.push(State { accepts: state.accepts, next });
                merged.len() - 1
            })
        });
        blocks = refined.collect();
        if std::mem::replace(&mut count, merged.len()) == count {
            return merged;
        }
    }
}

/// What leads from one state to another.
type Edges = BTreeMap<(usize, usize), RegexText>;

fn write_out(states: &[State], letters: &[Letter]) -> Result<RegexText, Failure> {
    let is_dead = |at: usize| !states[at].accepts && states[at].next.iter().all(|&to| to == at);
    let (start, end) = (states.len(), states.len() + 1);
    let empty = || RegexText(String::new(), Binding::Sequence);
    let mut edges = BTreeMap::from([((start, 0), empty())]);
    let mut inner: Vec<usize> = (0..states.len()).filter(|&at| !is_dead(at)).collect();
    for &from in &inner {
        let mut classes = BTreeMap::new();
        for (letter, &to) in letters.iter().zip(&states[from].next).filter(|it| !is_dead(*it.1)) {
            classes.entry(to).or_insert_with(ClassUnicode::empty).union(&letter.chars);
        }
        for (to, class) in classes {
            edges.insert((from, to), RegexText(show_briefly(&class), Binding::Atom));
        }
        edges.extend(states[from].accepts.then(|| ((from, end), empty())));
    }
    while !inner.is_empty() {
        let mut degrees = vec![[0, 0]; end + 1];
        for &(from, to) in edges.keys().filter(|(from, to)| from != to) {
            degrees[from][0] += 1;
            degrees[to][1] += 1;
        }
        // The state with the fewest paths through it copies the least text.
        let paths = |&place: &usize| degrees[inner[place]][0] * degrees[inner[place]][1];
        let state = inner.remove((0..inner.len()).rev().min_by_key(paths).unwrap_or(0));
        let cycle = edges.remove(&(state, state)).map(|cycle| cycle.repeated('*'));
        let (leaving, rest): (Edges, Edges) = edges.into_iter().partition(|it| it.0.0 == state);
        let entering: Edges;
        (entering, edges) = rest.into_iter().partition(|it| it.0.1 == state);
        let mut size: usize = edges.values().map(|regex| regex.0.len()).sum();
        for ((from, _), before) in &entering {
            for ((_, to), after) in &leaving {
                let parts = [Some(before), cycle.as_ref(), Some(after)].into_iter().flatten();
                let parts = parts.filter(|part| !part.0.is_empty()).cloned();
                let path = RegexText::join(parts.collect(), Binding::Sequence);
                size += path.0.len();
                if size > limits::PATTERN_BYTES {
                    return Err(Failure::TooLarge);
                }
                let either = match edges.remove(&(*from, *to)) {
                    None => path,
                    Some(known) if known.0.is_empty() => path.repeated('?'),
                    Some(known) if path.0.is_empty() => known.repeated('?'),
                    Some(known) => RegexText::join(vec![known, path], Binding::Choice),
                };
                edges.insert((*from, *to), either);
            }
        }
    }
    edges.remove(&(start, end)).ok_or(Failure::Empty)
}

/// `x` for `[x]`, and `[^x]` for all the rest.
fn show_briefly(class: &ClassUnicode) -> String {
    let mut others = class.clone();
    others.negate();
    let (shown, negated) = (show_class(class), show_class(&others));
    match class.ranges() {
        [only] if only.start() == only.end() => shown[1..shown.len() - 1].to_owned(),
        _ if !others.ranges().is_empty() && negated.len() < shown.len() => {
            format!("[^{}", &negated[1..])
        }
        _ => shown,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where a match of `hir` that begins at `from` can end, by its definition.
    fn ends(hir: &Hir, text: &[u8], from: usize) -> BTreeSet<usize> {
        let step = |hir: &Hir, starts: BTreeSet<usize>| -> BTreeSet<usize> {
            starts.into_iter().flat_map(|at| ends(hir, text, at)).collect()
        };
        match hir.kind() {
            HirKind::Literal(it) => {
                text[from..].starts_with(&it.0).then_some(from + it.0.len()).into_iter().collect()
            }
            HirKind::Class(Class::Unicode(class)) => {
                let holds =
                    |&c: &u8| class.iter().any(|it| (it.start()..=it.end()).contains(&c.into()));
                text.get(from).is_some_and(holds).then_some(from + 1).into_iter().collect()
            }
            HirKind::Concat(parts) => parts.iter().fold([from].into(), |at, part| step(part, at)),
            HirKind::Alternation(parts) => {
                parts.iter().flat_map(|it| ends(it, text, from)).collect()
            }
            HirKind::Repetition(many) => {
                let (mut all, mut last) = (BTreeSet::new(), BTreeSet::from([from]));
                for count in 0..=many.max.unwrap_or(many.min + text.len() as u32) {
                    all.extend(last.iter().filter(|_| count >= many.min));
                    last = step(&many.sub, last);
                }
                all
            }
            _ => [from].into(),
        }
    }

    fn random_regex(random: &mut fastrand::Rng, depth: usize) -> String {
        let choice = random.usize(..if depth == 0 { 4 } else { 11 });
        let mut inner = || random_regex(random, depth - 1);
        match choice {
            0..4 => ["a", "b", "[ab]", "[^a]"][choice].to_owned(),
            4..6 => format!("{}{}", inner(), inner()),
            6 => format!("(?:{}|{})", inner(), inner()),
            _ => format!("(?:{}){}", inner(), ["*", "+", "?", "{1,2}"][choice - 7]),
        }
    }

    #[test]
    fn it_matches_what_the_first_does_and_the_second_does_not() {
        let mut random = fastrand::Rng::with_seed(1);
        let word = |length: u32, n: u32| {
            (0..length).map(move |at| b"abc"[(n / 3u32.pow(at) % 3) as usize])
        };
        let words =
            (0..5).flat_map(|length| (0..3u32.pow(length)).map(move |n| word(length, n).collect()));
        let words: Vec<Vec<u8>> = words.collect();
        let parse = |regex: &str| regex_syntax::parse(regex).unwrap();
        for _ in 0..150 {
            let texts = [(); 2].map(|()| random_regex(&mut random, 3));
            let [kept, removed] = texts.each_ref().map(|text| parse(text));
            let result = match difference(&kept, &removed) {
                Err(Failure::TooLarge) => panic!("{texts:?}"),
                result => result.ok().map(|regex| parse(&regex.0)),
            };
            for word in &words {
                let matches = |hir: &Hir| ends(hir, word, 0).contains(&word.len());
                let expected = matches(&kept) && !matches(&removed);
                assert_eq!(result.as_ref().is_some_and(matches), expected, "{texts:?} on {word:?}");
            }
        }
    }
}
