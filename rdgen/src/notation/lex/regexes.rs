//! Cuts regular expressions apart, and writes them.

use crate::grammar::regex::{Chars, Regex, contains, members, only};
use crate::notation::syntax::escaped;

/// More texts or parts than this are not gone through one by one.
const FEW: usize = 128;

pub fn any_character() -> Chars {
    let mut all = Chars::empty();
    all.negate();
    all
}

pub fn is_blank(regex: &Regex) -> bool {
    let mut is_blank = true;
    regex.walk(&mut |part| is_blank &= members(&part.first()).all(char::is_whitespace));
    is_blank
}

/// Each way to begin: a character, and what must follow that.
pub fn beginnings(regex: &Regex) -> Vec<(Chars, Regex)> {
    let before = |part: &Regex, rest: &[Regex]| {
        let joined = |own: Regex| Regex::sequence([own].into_iter().chain(rest.iter().cloned()));
        Vec::from_iter(beginnings(part).into_iter().map(|(first, own)| (first, joined(own))))
    };
    match regex {
        Regex::Char(chars) => vec![(chars.clone(), Regex::sequence([]))],
        Regex::Choice(branches) => branches.iter().flat_map(beginnings).collect(),
        Regex::Sequence(items) => {
            let count = items.iter().take_while(|item| item.is_nullable()).count() + 1;
            (0..count.min(items.len()))
                .flat_map(|at| before(&items[at], &items[at + 1..]))
                .collect()
        }
        Regex::Repeat { body, max: Some(1), .. } => beginnings(body),
        Regex::Repeat { body, min, max } if *max != Some(0) => {
            before(body, &[(**body).clone().repeat(min.saturating_sub(1), max.map(|it| it - 1))])
        }
        _ => Vec::new(),
    }
}

/// The matches that begin with one of `chars`.
pub fn beginning_with(regex: &Regex, chars: &Chars) -> Regex {
    Regex::choice(beginnings(regex).into_iter().filter_map(|(mut first, rest)| {
        first.intersect(chars);
        (!first.ranges().is_empty()).then(|| Regex::sequence([Regex::Char(first), rest]))
    }))
}

/// What can follow `text` in a match.
pub fn after(regex: &Regex, text: &str) -> Vec<Regex> {
    text.chars().fold(vec![regex.clone()], |states, next| {
        let mut rests = Vec::new();
        for (first, rest) in states.iter().flat_map(beginnings) {
            let is_new = rests.len() < FEW && !rests.contains(&rest);
            rests.extend((is_new && contains(&first, next)).then_some(rest));
        }
        rests
    })
}

pub fn matches(regex: &Regex, text: &str) -> bool {
    after(regex, text).iter().any(Regex::is_nullable)
}

/// The characters that are a match by themselves.
pub fn single_characters(regex: &Regex) -> Chars {
    let alone = beginnings(regex).into_iter().filter(|(_, rest)| rest.is_nullable());
    Chars::new(alone.flat_map(|(first, _)| first.ranges().to_vec()))
}

/// All its matches, if they are few.
pub fn texts(regex: &Regex) -> Option<Vec<String>> {
    let product = |heads: Vec<String>, tails: Vec<String>| {
        let all = heads.iter().flat_map(|head| tails.iter().map(move |it| format!("{head}{it}")));
        (heads.len() * tails.len() <= FEW).then(|| all.collect())
    };
    let all: Vec<String> = match regex {
        Regex::Char(chars) => members(chars).take(FEW + 1).map(String::from).collect(),
        Regex::Choice(branches) => branches.iter().map(texts).collect::<Option<Vec<_>>>()?.concat(),
        Regex::Sequence(items) => {
            items.iter().try_fold(vec![String::new()], |heads, it| product(heads, texts(it)?))?
        }
        Regex::Repeat { body, min: 0, max: Some(1) } => {
            [vec![String::new()], texts(body)?].concat()
        }
        _ => return None,
    };
    (all.len() <= FEW).then_some(all)
}

/// The ways to cut it after `count` characters, if they are few.
pub fn cut_after(regex: &Regex, count: usize) -> Option<Vec<(Regex, Regex)>> {
    (count <= FEW).then_some(())?;
    (0..count).try_fold(vec![(Regex::sequence([]), regex.clone())], |cuts, _| {
        let longer = cuts.iter().flat_map(|(head, tail)| {
            let with = |(next, rest)| (Regex::sequence([head.clone(), Regex::Char(next)]), rest);
            beginnings(tail).into_iter().map(with)
        });
        Some(Vec::from_iter(longer)).filter(|cuts| cuts.len() <= FEW)
    })
}

pub fn reversed(regex: &Regex) -> Regex {
    match regex {
        Regex::Sequence(items) => Regex::sequence(items.iter().rev().map(reversed)),
        Regex::Choice(branches) => Regex::choice(branches.iter().map(reversed)),
        Regex::Repeat { body, min, max } => reversed(body).repeat(*min, *max),
        other => other.clone(),
    }
}

/// As it stands between slashes in rdgen's own notation.
pub fn show(regex: &Regex) -> String {
    let inner = |part: &Regex, is_atom: bool| match part {
        Regex::Char(_) => show(part),
        Regex::Repeat { .. } if !is_atom => show(part),
        _ => format!("({})", show(part)),
    };
    match regex {
        Regex::Char(chars) => show_class(chars),
        Regex::Choice(branches) if branches.is_empty() => show_class(&Chars::empty()),
        Regex::Choice(branches) => Vec::from_iter(branches.iter().map(show)).join("|"),
        Regex::Sequence(items) if !items.is_empty() => {
            items.iter().map(|it| inner(it, false)).collect()
        }
        Regex::Repeat { body, min, max } => {
            inner(body, true)
                + &match (min, max) {
                    (0, None) => "*".to_owned(),
                    (1, None) => "+".to_owned(),
                    (0, Some(1)) => "?".to_owned(),
                    (min, None) => format!("{{{min},}}"),
                    (min, Some(max)) if min == max => format!("{{{min}}}"),
                    (min, Some(max)) => format!("{{{min},{max}}}"),
                }
        }
        _ => "()".to_owned(),
    }
}

fn show_class(chars: &Chars) -> String {
    let list = |chars: &Chars| {
        String::from_iter(chars.iter().map(|range| match range.len() {
            ..=2 => (range.start()..=range.end()).map(escaped).collect(),
            _ => format!("{}-{}", escaped(range.start()), escaped(range.end())),
        }))
    };
    let mut others = chars.clone();
    others.negate();
    match (only(members(chars)), list(&others).as_str()) {
        (Some(only), _) => escaped(only),
        (_, "") => "(?s:.)".to_owned(),
        (_, r"\n") => ".".to_owned(),
        (_, lacking) if others.is_ascii() || chars.ranges().is_empty() => format!("[^{lacking}]"),
        _ => format!("[{}]", list(chars)),
    }
}
