//! Comments that nest by a counter. The stack of modes takes its place.

use super::c::syntax::Statement;
use super::effect::{CONDITIONAL, Effect, Outcome, Verdict};
use super::entry::Entry;
use super::run::{Known, Setting, Value};
use crate::grammar::{ModeId, Switch};

/// How many depths are tried.
const DEPTHS: i64 = 3;

pub fn replace(setting: &Setting<'_>, actions: &[Statement], entries: &mut [Entry]) {
    for index in 0..entries.len() {
        let Entry { rule, mode, .. } = entries[index];
        if mode > 0 && entries[index].verdict.doubt == Some(CONDITIONAL) {
            let mut variables = actions[rule].changes.iter();
            let found = variables.find_map(|name| as_stack(setting, actions, entries, mode, name));
            for (changed, effect) in found.into_iter().flatten() {
                entries[changed].verdict = Verdict::certain(effect);
            }
        }
    }
}

/// The new effects of the entries that change `counter`, if that counts how often `inner` is open.
fn as_stack(
    setting: &Setting<'_>,
    actions: &[Statement],
    entries: &[Entry],
    inner: usize,
    counter: &str,
) -> Option<Vec<(usize, Effect)>> {
    // The effect of an entry at a count, and the count after it.
    let run = |entry: &Entry, count: i64| {
        let known =
            Known { mode: entry.mode, variable: Some((counter, count)), ..Known::default() };
        let paths = setting.paths(&actions[entry.rule], &known);
        let verdict =
            Some(setting.verdict(&paths, entry.mode, false)).filter(|it| it.doubt.is_none())?;
        let after = paths[0].variables.get(counter);
        let is_same = paths.iter().all(|path| path.variables.get(counter) == after);
        if let Some(&Value::Number(after)) = after {
            is_same.then_some((verdict.effect, after))
        } else {
            None
        }
    };
    let initial = setting.program.initial_value(counter);
    let enters = |it: &Entry| {
        let effect = || run(it, initial).map_or(it.verdict.effect.clone(), |(effect, _)| effect);
        it.mode != inner && !actions[it.rule].is_idle && effect().target(it.mode) == Some(inner)
    };
    let openers = Vec::from_iter(entries.iter().enumerate().filter(|(_, it)| enters(it)));
    let (_, first) = run(openers.first()?.1, initial)?;
    let (mut changed, mut exit, push) = (Vec::new(), None, Switch::Push(ModeId::new(inner)));
    for (index, entry) in entries.iter().enumerate().filter(|(_, it)| it.mode == inner) {
        // A function that the action calls may count too.
        let counts = actions[entry.rule].changes.iter().any(|it| it == counter)
            || run(entry, first).is_some_and(|(_, after)| after != first);
        if entry.outcome() == Outcome::Error || !counts {
            continue;
        }
        let runs = (first..first + DEPTHS)
            .map(|count| run(entry, count).map(|(it, after)| (it, after - count)));
        let runs = runs.collect::<Option<Vec<_>>>()?;
        let stays = |runs: &[(Effect, i64)], step: i64| {
            runs.iter().all(|(it, by)| {
                it.outcome == Outcome::Skip && it.target(inner) == Some(inner) && *by == step
            })
        };
        let (leaving, step) = &runs[0];
        let is_closer = stays(&runs[1..], -1)
            && leaving.outcome == Outcome::Skip
            && leaving.target(inner) != Some(inner);
        let is_first =
            exit.as_ref().is_none_or(|known| *known == (leaving.switches.clone(), first + step));
        (stays(&runs, 1) || (is_closer && is_first)).then_some(())?;
        exit = is_closer.then(|| (leaving.switches.clone(), first + step)).or(exit);
        let switches = vec![if is_closer { Switch::Pop } else { push }];
        changed.push((index, Effect { switches, ..Effect::plain(Outcome::Skip) }));
    }
    let (exit, left) = exit?;
    for (index, opener) in openers {
        let (effect, _) = run(opener, left).filter(|it| it.1 == first)?;
        let switches = match exit[..] {
            [Switch::Set(to)] if to.index() == opener.mode => vec![push],
            [Switch::Set(to)] => vec![Switch::Set(to), push],
            _ => effect.switches,
        };
        changed.push((index, Effect { switches, ..effect }));
    }
    Some(changed)
}
