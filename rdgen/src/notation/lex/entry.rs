//! A rule of a lex file, for one start condition and for texts on which its action does the same.

use super::by_hand::{self, Closer};
use super::c::syntax::Statement;
use super::effect::{Effect, Kept, Outcome, Verdict};
use super::pattern::Pattern;
use super::regexes::{self, any_character, beginning_with, is_blank};
use super::run::{Known, Setting, Stop};
use crate::grammar::regex::{Chars, Regex, chars_of, contains, overlap};

#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    /// The index of its rule. One that no rule gives has the number of rules.
    pub rule: usize,
    pub mode: usize,
    pub pattern: Pattern,
    /// What its action reads on to.
    pub closer: Option<Closer>,
    pub verdict: Verdict,
}

impl Entry {
    pub fn new(rule: usize, mode: usize, regex: Regex, outcome: Outcome) -> Self {
        let verdict = Verdict::certain(Effect::plain(outcome));
        Self { rule, mode, pattern: Pattern::plain(regex), closer: None, verdict }
    }

    pub fn outcome(&self) -> Outcome {
        self.verdict.effect.outcome
    }

    pub fn token(&self) -> Option<usize> {
        if let Outcome::Token(token) = self.outcome() { Some(token) } else { None }
    }
}

/// The entries of the rule with this index.
pub fn of_rule(
    setting: &Setting<'_>,
    (rule, mode): (usize, usize),
    pattern: &Pattern,
    action: &Statement,
) -> Vec<Entry> {
    let entry = |(regex, verdict)| Entry {
        rule,
        mode,
        pattern: Pattern { regex, ..pattern.clone() },
        closer: None,
        verdict,
    };
    let (regex, text) = (&pattern.regex, pattern.regex.as_text());
    let known = Known {
        mode,
        text: text.as_deref().unwrap_or(""),
        is_whole: text.is_some(),
        ..Known::default()
    };
    let paths = setting.paths(action, &known);
    if paths.iter().any(|path| path.stop == Some(Stop::Starved)) {
        let (regex, closer, verdict) = by_hand::read(setting, regex, action, &known);
        return vec![Entry { closer, ..entry((regex, verdict)) }];
    }
    let is_catch_all = mode == 0
        && regex.length() == Some(1)
        && "@`~\u{1}".chars().all(|it| contains(&regex.first(), it));
    let verdict = setting.verdict(&paths, mode, is_catch_all);
    // White space is never at fault, whatever the functions that count lines are called. And on
    // Windows, no lexer sees the CR of a line end.
    let goes_on =
        verdict.effect == Effect::plain(Outcome::Error) && paths.iter().all(|it| it.stop.is_none());
    if goes_on && mode == 0 && is_blank(regex) && !paths.iter().any(|it| it.has_spoken) {
        return vec![entry((regex.clone(), Verdict::certain(Effect::plain(Outcome::Skip))))];
    } else if goes_on && is_catch_all && contains(&regex.first(), '\r') && !pattern.is_anchored() {
        return vec![
            Entry::new(rule, mode, Regex::text("\r"), Outcome::Skip),
            entry((regex.clone(), verdict)),
        ];
    }
    let is_open = verdict.doubt.is_some() || verdict.has_check;
    let parts = match is_open && text.is_none() && paths.iter().any(|path| path.asks_text) {
        true => by_text(setting, regex, action, mode, is_catch_all),
        false => Vec::new(),
    };
    // Parts that are all in doubt only multiply the warning.
    let is_better = parts.iter().any(|(_, own)| own.doubt.is_none() && *own != verdict);
    let parts = if is_better { parts } else { vec![(regex.clone(), verdict)] };
    parts.into_iter().map(entry).flat_map(with_trailing_context).collect()
}

/// Parts `regex` by what the action asks of the text: all of it, or its first character.
fn by_text(
    setting: &Setting<'_>,
    regex: &Regex,
    action: &Statement,
    mode: usize,
    is_catch_all: bool,
) -> Vec<(Regex, Verdict)> {
    let paths = |text: &str, is_whole: bool| {
        setting.paths(action, &Known { mode, text, is_whole, is_other: true, ..Known::default() })
    };
    let verdict =
        |text: &str, is_whole| setting.verdict(&paths(text, is_whole), mode, is_catch_all);
    if let Some(texts) = regexes::texts(regex) {
        let groups = grouped(texts.iter().map(|text| (Regex::text(text), verdict(text, true))));
        return groups.map(|(texts, verdict)| (Regex::choice(texts), verdict)).collect();
    }
    let (mut parts, mut seen) = (Vec::new(), Vec::new());
    for compared in paths("", false).into_iter().flat_map(|path| path.compared) {
        let (text, any_case) = &compared;
        if !seen.contains(&compared) && regexes::matches(regex, text) {
            let cases = [text.to_uppercase(), text.to_lowercase()];
            let is_free = *any_case && cases.iter().all(|it| regexes::matches(regex, it));
            let keyword = if is_free { Regex::text_in_any_case(text) } else { Regex::text(text) };
            parts.push((keyword, verdict(text, true)));
            seen.push(compared);
        }
    }
    // No lexer means to end the input by returning a NUL. It goes with what is beyond ASCII.
    let (ascii, first, is_whole) =
        (chars_of('\u{1}'..='\u{7f}'), regex.first(), regex.length() == Some(1));
    let mut beyond = any_character();
    beyond.difference(&ascii);
    let classes = ('\u{1}'..='\u{7f}').map(|it| (chars_of([it]), it)).chain([(beyond, 'é')]);
    let classes = classes.filter(|(chars, _)| overlap(chars, &first));
    let groups = Vec::from_iter(grouped(
        classes.map(|(all, one)| (all, verdict(&one.to_string(), is_whole))),
    ));
    let is_parted = groups.len() > 1;
    parts.extend(groups.into_iter().map(|(classes, verdict)| {
        let chars = Chars::new(classes.iter().flat_map(|it| it.ranges().to_vec()));
        (if is_parted { beginning_with(regex, &chars) } else { regex.clone() }, verdict)
    }));
    parts
}

fn grouped<T>(all: impl Iterator<Item = (T, Verdict)>) -> impl Iterator<Item = (Vec<T>, Verdict)> {
    let mut groups: Vec<(Vec<T>, Verdict)> = Vec::new();
    for (member, verdict) in all {
        match groups.iter_mut().find(|group| group.1 == verdict) {
            Some(group) => group.0.push(member),
            None => groups.push((vec![member], verdict)),
        }
    }
    groups.into_iter()
}

/// Makes trailing context of what the action gives back.
fn with_trailing_context(mut entry: Entry) -> Vec<Entry> {
    let (effect, regex) = (&mut entry.verdict.effect, &entry.pattern.regex);
    let cuts = match std::mem::replace(&mut effect.kept, Kept::AllBut(0)) {
        Kept::AllBut(0) => return vec![entry],
        Kept::First(count) => regexes::cut_after(regex, count),
        Kept::AllBut(count) => regexes::cut_after(&regexes::reversed(regex), count).map(|cuts| {
            cuts.iter()
                .map(|(tail, head)| (regexes::reversed(head), regexes::reversed(tail)))
                .collect()
        }),
    };
    let goes_on =
        |(head, _): &(Regex, Regex)| head.length() != Some(0) || !effect.switches.is_empty();
    let Some(cuts) = cuts.filter(|cuts| !cuts.is_empty() && cuts.iter().all(goes_on)) else {
        entry.verdict.doubt = Some("it reads its text again");
        return vec![entry];
    };
    let with = |(regex, tail): (Regex, Regex)| {
        let tail = Regex::sequence([tail].into_iter().chain(entry.pattern.trailing.clone()));
        let trailing = (tail.length() != Some(0)).then_some(tail);
        Entry { pattern: Pattern { regex, trailing, ..entry.pattern }, ..entry.clone() }
    };
    cuts.into_iter().map(with).collect()
}
