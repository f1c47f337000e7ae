//! Actions that read a comment or a string themselves, with `input()`.
//!
//! The shortest input on which the action ends is its closer. The action is then run on all short
//! inputs of the characters that matter, and must end just where one of the usual forms does.

use super::c::syntax::Statement;
use super::effect::{Effect, Outcome, Verdict};
use super::regexes::any_character;
use super::run::{Known, Path, Setting, Stop};
use crate::grammar::regex::{Regex, chars_of};

const CLOSERS: [&str; 11] = ["*/", "*)", "-}", "#}", "|#", "-->", "\"", "'", "}", "`", "\n"];
const MAX_LENGTH: usize = 6;
const MAX_INPUTS: usize = 1500;

#[derive(Debug, Clone, PartialEq)]
pub struct Closer {
    pub text: String,
    pub is_nested: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plain,
    /// The closer is given back.
    Before,
    /// A backslash hides the next character.
    Escaped,
    Nested,
}

impl Form {
    /// How much of `input` it takes, if it ends there.
    fn end(self, opener: &str, closer: &str, input: &str) -> Option<usize> {
        let (mut at, mut depth) = (0, 1);
        while let Some(rest) = input.get(at..).filter(|rest| !rest.is_empty()) {
            if rest.starts_with(closer) {
                (at, depth) = (at + closer.len(), depth - 1);
            } else if self == Self::Nested && rest.starts_with(opener) {
                (at, depth) = (at + opener.len(), depth + 1);
            } else {
                at += 1 + usize::from(self == Self::Escaped && rest.starts_with('\\'));
            }
            if depth == 0 {
                return Some(if self == Self::Before { at - closer.len() } else { at });
            }
        }
        None
    }
}

/// `*)` for `(*`.
fn mirrored(opener: &str) -> String {
    let turned = |it: char| "([{<".find(it).map_or(it, |place| char::from(b")]}>"[place]));
    opener.chars().rev().map(turned).collect()
}

/// What the rule matches, what that reaches to, and its effect.
pub fn read(
    setting: &Setting<'_>,
    regex: &Regex,
    action: &Statement,
    known: &Known<'_>,
) -> (Regex, Option<Closer>, Verdict) {
    const DOUBT: Option<&str> = Some("it reads on with `input()`");
    let run = |input: &str| {
        setting.paths(action, &Known { input: &Vec::from_iter(input.chars()), ..known.clone() })
    };
    let has_ended = |path: &Path| path.stop != Some(Stop::Starved);
    let is_sound =
        |path: &Path| has_ended(path) && setting.effect(path, false).0.outcome != Outcome::Error;
    let closes =
        |closer: &&str| run(&format!("xx{closer}x")).iter().any(|it| is_sound(it) && it.read >= 2);
    let mirrored = mirrored(known.text);
    let usual =
        Some(&*mirrored).filter(|it| !it.is_empty() && it.is_ascii()).into_iter().chain(CLOSERS);
    // `-}` ends an action that waits for `}`.
    let mut ends = usual.filter(closes).flat_map(|it| (0..it.len()).rev().map(|from| &it[from..]));
    let Some(closer) = ends.find(closes).filter(|_| !run("xxxxxx").iter().any(is_sound)) else {
        return (
            regex.clone(),
            None,
            Verdict { doubt: DOUBT, ..Verdict::certain(Effect::plain(Outcome::Unknown)) },
        );
    };
    let ended = Vec::from_iter(run(&format!("xx{closer}x")).into_iter().filter(is_sound));
    let mut verdict = setting.verdict(&ended, known.mode, false);
    let opener =
        known.text.is_ascii().then_some(known.text).filter(|it| !it.is_empty() && *it != closer);
    let mut forms = vec![(Form::Plain, 0)];
    forms.extend(
        [Form::Before, Form::Escaped].map(|it| (it, 0)).into_iter().filter(|_| closer.len() == 1),
    );
    forms.extend(opener.map(|_| (Form::Nested, 0)));
    let mut letters =
        Vec::from_iter([opener.unwrap_or_default(), closer, "x\n\\"].concat().chars());
    letters.sort_unstable();
    letters.dedup();
    let (mut inputs, mut done, mut is_certain) = (vec![String::new()], 0, true);
    while let Some(input) = inputs.get(done).filter(|_| done < MAX_INPUTS).cloned() {
        let mut paths = run(&input);
        verdict.has_check |= paths.iter().any(|it| has_ended(it) && !is_sound(it));
        paths.retain(|it| !has_ended(it) || is_sound(it));
        let ends = Vec::from_iter(paths.iter().map(|it| has_ended(it).then_some(it.read)));
        is_certain &= ends.windows(2).all(|pair| pair[0] == pair[1]);
        is_certain &= paths
            .iter()
            .filter(|it| has_ended(it))
            .all(|it| setting.effect(it, false).0 == verdict.effect);
        for (form, misses) in &mut forms {
            let end = form.end(opener.unwrap_or_default(), closer, &input);
            *misses += usize::from(!ends.is_empty() && !ends.contains(&end));
        }
        if ends.contains(&None) && input.len() < MAX_LENGTH {
            inputs.extend(letters.iter().map(|letter| format!("{input}{letter}")));
        }
        done += 1;
    }
    // Only code that minds the opener leaves it open whether comments nest.
    let (form, misses) = forms.into_iter().rev().min_by_key(|it| it.1).unwrap_or((Form::Plain, 1));
    verdict.doubt = DOUBT.filter(|_| misses > 0 || !is_certain).or(verdict.doubt);
    if closer.len() > 1 || form == Form::Nested {
        return (
            regex.clone(),
            Some(Closer { text: closer.to_owned(), is_nested: form == Form::Nested }),
            verdict,
        );
    }
    let (mut inside, end) = (any_character(), Regex::text(closer));
    inside.difference(&chars_of(closer.chars().chain((form == Form::Escaped).then_some('\\'))));
    let escape = Regex::sequence([Regex::text("\\"), Regex::Char(any_character())]);
    let inside = Regex::choice(
        [Regex::Char(inside)].into_iter().chain((form == Form::Escaped).then_some(escape)),
    );
    let end =
        (form != Form::Before).then(|| if closer == "\n" { end.repeat(0, Some(1)) } else { end });
    (Regex::sequence([regex.clone(), inside.repeat(0, None)].into_iter().chain(end)), None, verdict)
}
