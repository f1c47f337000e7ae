//! Enumerates the derivations of an input, with nothing of rdgen in it.

use std::collections::BTreeSet;

use super::random::{Choice, Item, NameTest, Sample, name_holds, place_holds};

/// Beyond this many, the derivations of one span are not told apart.
const MAX_RUNS: usize = 6;

/// The actions of one derivation, each with the index of the token after it. None stands for any.
pub type Run = Option<Vec<(usize, usize)>>;

/// Each with the index at which it ends.
type Matches = BTreeSet<(usize, Run)>;

struct Table<'t> {
    tokens: &'t [&'t str],
    /// By the first token and the rule.
    found: Vec<Vec<Matches>>,
    /// What lookaheads see at the token that is being worked on: its last complete result.
    settled: (usize, Vec<Matches>),
}

/// One for each way in which the tokens are a sentence.
pub fn runs(sample: &Sample, tokens: &[&str]) -> Vec<Run> {
    let none = vec![Matches::new(); sample.rules.len()];
    let mut table =
        Table { tokens, found: vec![none.clone(); tokens.len() + 1], settled: (0, none.clone()) };
    for start in (0..=tokens.len()).rev() {
        table.settled = (start, none.clone());
        // No rule looks ahead for itself, so each round settles one more level of lookaheads.
        loop {
            table.found[start] = none.clone();
            while (0..sample.rules.len()).fold(false, |has_grown, rule| {
                let known = &table.found[start][rule];
                let more = table.choice(&sample.rules[rule], start, &[], false);
                let all = capped(known.iter().cloned().chain(more).collect());
                (std::mem::replace(&mut table.found[start][rule], all.clone()) != all) | has_grown
            }) {}
            if std::mem::replace(&mut table.settled.1, table.found[start].clone())
                == table.found[start]
            {
                break;
            }
        }
    }
    let whole = table.found[0][0].iter().filter(|(end, _)| *end == tokens.len());
    whole.map(|(_, run)| run.clone()).collect()
}

fn capped(matches: Matches) -> Matches {
    let is_many = |end: usize| {
        let own = || matches.iter().filter(move |it| it.0 == end);
        own().count() > MAX_RUNS || own().any(|it| it.1.is_none())
    };
    matches.iter().map(|(end, run)| (*end, run.clone().filter(|_| !is_many(*end)))).collect()
}

fn joined(first: &Run, second: &Run) -> Run {
    Some([&first.as_ref()?[..], second.as_ref()?].concat())
}

impl Table<'_> {
    fn choice(&self, choice: &Choice, start: usize, labels: &[&str], is_ahead: bool) -> Matches {
        choice.iter().flat_map(|items| self.sequence(items, start, labels, is_ahead)).collect()
    }

    fn sequence(&self, items: &[Item], start: usize, labels: &[&str], is_ahead: bool) -> Matches {
        let Some((first, rest)) = items.split_first() else {
            return [(start, Some(Vec::new()))].into();
        };
        let mut inner = labels.to_vec();
        if let Item::Name { label: Some(_), .. } = first {
            inner.extend(self.tokens.get(start));
        }
        let mut all = Matches::new();
        for (middle, run) in self.item(first, start, labels, is_ahead) {
            let later = self.sequence(rest, middle, &inner, is_ahead);
            all.extend(later.iter().map(|(end, more)| (*end, joined(&run, more))));
        }
        capped(all)
    }

    fn item(&self, item: &Item, start: usize, labels: &[&str], is_ahead: bool) -> Matches {
        let next = self.tokens.get(start).copied().unwrap_or_default();
        let only = |length: usize, fits: bool| {
            Matches::from_iter(fits.then(|| (start + length, Some(Vec::new()))))
        };
        match *item {
            Item::Literal(letter) => only(1, next.starts_with(letter)),
            Item::Name { test, .. } => only(
                1,
                matches!(next, "x" | "y")
                    && test.is_none_or(|(test, holds)| match test {
                        NameTest::Hook => name_holds(next) == holds,
                        NameTest::Same(label) => (labels[label] == next) == holds,
                    }),
            ),
            Item::Rule(rule) if is_ahead && start == self.settled.0 => self.settled.1[rule].clone(),
            Item::Rule(rule) => self.found[start][rule].clone(),
            Item::If(hook, holds) => only(0, place_holds(hook, start, next) == holds),
            Item::Do(hook) => [(start, Some(vec![(hook, start)]))].into(),
            Item::Ahead(ref inner, holds) => {
                only(0, self.choice(inner, start, &[], true).is_empty() != holds)
            }
            Item::Group(is_optional, repeats, ref inner) => {
                let mut all = self.choice(inner, start, labels, is_ahead);
                let mut goes_on = repeats;
                while goes_on {
                    let again = all.iter().flat_map(|(middle, run)| {
                        let round = self.choice(inner, *middle, labels, is_ahead).into_iter();
                        round.map(move |(end, more)| (end, joined(run, &more)))
                    });
                    let more = capped(all.iter().cloned().chain(again).collect());
                    goes_on = std::mem::replace(&mut all, more.clone()) != more;
                }
                all.extend(only(0, is_optional));
                all
            }
        }
    }
}
