//! The entries of a lex file as the definitions of a listed lexer, with a name each.

use std::collections::HashSet;

use heck::ToSnakeCase;

use super::effect::Outcome;
use super::entry::Entry;
use super::file::LexFile;
use super::regexes::{is_blank, show};
use super::vocabulary::{Vocabulary, fresh};
use crate::diagnostic::{Diagnostic, Severity, Suggestion};
use crate::grammar::Switch;
use crate::grammar::regex::Regex;
use crate::notation::syntax::{
    Choice, Code, Command, Definition, Item, ItemKind, Listing, ModeName, Standing, Stated,
};
use crate::source::Location;

/// Longer code is not repeated in the advice.
const MAX_QUOTED: usize = 160;

struct Writer<'w> {
    file: &'w LexFile<'w>,
    vocabulary: &'w Vocabulary,
    taken: HashSet<String>,
    /// The tokens that a rule is named after.
    named: HashSet<usize>,
    /// Those that the grammar uses, and that nothing gives.
    missing: Vec<usize>,
}

/// One definition of a listed lexer. Any other definition of its name replaces what it matches.
pub fn listed(name: String, body: ItemKind, listing: Listing, at: Location) -> Definition {
    let (choices, unwritten) =
        (vec![Choice::of(Item::new(body, at))], Location { end: at.start, ..at });
    let plain = Definition::new(name, at, unwritten, choices);
    Definition {
        level: Stated::Token,
        standing: Standing::Default,
        listing: Some(listing),
        ..plain
    }
}

pub fn of(file: &LexFile<'_>, vocabulary: &Vocabulary, entries: &[Entry]) -> Vec<Definition> {
    let mut merged: Vec<(&Entry, Vec<usize>)> = Vec::new();
    for entry in entries {
        let mut same_rule = merged.iter_mut().rev().take_while(|it| it.0.rule == entry.rule);
        let is_same = |it: &Entry| {
            (&it.pattern, &it.closer, &it.verdict)
                == (&entry.pattern, &entry.closer, &entry.verdict)
        };
        match same_rule.find(|it| is_same(it.0) && !it.1.contains(&entry.mode)) {
            Some((_, modes)) => modes.push(entry.mode),
            None => merged.push((entry, vec![entry.mode])),
        }
    }
    let terminals = &vocabulary.terminals;
    let is_free = |&it: &usize| {
        terminals[it].literal.is_none() && entries.iter().all(|entry| entry.token() != Some(it))
    };
    let (added, mut missing): (Vec<_>, Vec<_>) =
        (0..terminals.len()).filter(is_free).partition(|&it| terminals[it].is_defined.is_some());
    missing.retain(|&it| terminals[it].is_used);
    let (taken, named) = (vocabulary.taken.clone(), added.iter().copied().collect());
    let mut writer = Writer { file, vocabulary, taken, named, missing };

    // What an including file adds stands before the first rule that is not understood. Without one,
    // its literals come first, and its patterns after the keywords.
    let unclear = merged
        .iter()
        .position(|it| it.0.verdict.doubt.is_some() && it.0.outcome() != Outcome::Skip);
    let is_keyword = |it: &Entry| it.token().is_some() && it.pattern.regex.length() > Some(1);
    let after_keywords = merged.iter().rposition(|it| is_keyword(it.0)).map_or(0, |last| last + 1);
    let inclusive =
        Vec::from_iter((0..file.conditions.len()).filter(|&it| !file.conditions[it].is_exclusive));
    let mut definitions = Vec::new();
    for (index, (entry, modes)) in merged.iter().enumerate() {
        for terminal in added.iter().map(|&it| &terminals[it]) {
            let usual = if terminal.is_defined == Some(true) {
                0
            } else {
                after_keywords.min(merged.len() - 1)
            };
            if index == unclear.map_or(usual, |unclear| unclear.min(usual)) {
                let listing = writer.listing(&inclusive);
                definitions.push(listed(terminal.name.clone(), ItemKind::End, listing, file.at));
            }
        }
        let hooked = writer.hooked_tokens(entry, entries);
        for (offset, &token) in hooked.iter().enumerate() {
            let mut other = (*entry).clone();
            other.verdict.effect.outcome = Outcome::Token(token);
            let mut definition = writer.definition(&other, modes);
            let (text, end) = (format!("return {}", terminals[token].name), definition.at.end);
            // Each hook needs a place of its own, after the pattern.
            let at = Location { start: end + offset, end: end + offset, ..definition.at };
            definition.choices[0].code.push(Code { text, is_predicate: true, at });
            definitions.push(definition);
        }
        let mut definition = writer.definition(entry, modes);
        let code =
            writer.code(entry).filter(|code| vocabulary.hooks.contains(&Code::bare(&code.text)));
        let is_settled = code.is_some()
            || (!hooked.is_empty() && entry.verdict.others.iter().all(|it| hooked.contains(it)));
        definition.choices[0].code.extend(code);
        if let Some(doubt) = entry.verdict.doubt.filter(|_| !is_settled) {
            let mut warning = writer.warning(entry, doubt, &definition);
            if entry.outcome() == Outcome::Error && !added.is_empty() {
                warning.severity = Severity::Note;
            }
            definition.diagnostics.push(warning);
        }
        definitions.push(definition);
    }
    definitions
}

fn item_kind(regex: &Regex) -> ItemKind {
    if *regex == Regex::End { ItemKind::End } else { ItemKind::Regex(show(regex)) }
}

impl Writer<'_> {
    fn mode(&self, mode: usize) -> Option<String> {
        (mode > 0).then(|| self.file.conditions[mode].name.to_owned())
    }

    fn listing(&self, modes: &[usize]) -> Listing {
        let other_modes = modes[1..].iter().map(|&mode| self.mode(mode)).collect();
        Listing {
            mode: self.mode(modes[0]),
            other_modes,
            ignores_case: Some(false).filter(|_| !self.vocabulary.ignores_case),
            ..Listing::default()
        }
    }

    fn definition(&mut self, entry: &Entry, modes: &[usize]) -> Definition {
        let at = self.file.rules.get(entry.rule).map_or(self.file.at, |rule| rule.at);
        let (regex, mut listing) = (&entry.pattern.regex, self.listing(modes));
        listing.begins_line = entry.pattern.begins_line;
        listing.trailing = entry.pattern.trailing.as_ref().map(|it| Item::new(item_kind(it), at));
        let mode = |mode: usize| ModeName { name: self.mode(mode), at };
        listing.commands.extend(entry.verdict.effect.switches.iter().map(|switch| match switch {
            Switch::Set(to) => Command::SetMode(mode(to.index())),
            Switch::Push(to) => Command::PushMode(mode(to.index())),
            Switch::Pop | Switch::Hide(_) => Command::PopMode,
        }));
        let is_first = entry.token().is_some_and(|token| self.named.insert(token));
        let stem = self.stem(entry);
        let name = if is_first { stem } else { fresh(&stem, &mut self.taken) };
        listing.commands.extend(match entry.outcome() {
            Outcome::Token(_) if is_first => None,
            Outcome::Token(token) => {
                Some(Command::Type(Item::new(self.vocabulary.item_kind(token), at)))
            }
            Outcome::Skip => Some(Command::Skip),
            Outcome::More => Some(Command::More),
            Outcome::End => Some(Command::End),
            Outcome::Error | Outcome::NextRule | Outcome::Unknown => Some(Command::Reject),
        });
        let text = regex.as_text().filter(|text| !text.is_empty());
        let body = match (&entry.closer, text) {
            (Some(closer), text) => {
                let ends = [
                    text.map_or_else(|| item_kind(regex), ItemKind::Literal),
                    ItemKind::Literal(closer.text.clone()),
                ];
                ItemKind::Until {
                    ends: Box::new(ends.map(|it| Item::new(it, at))),
                    nested: closer.is_nested,
                }
            }
            // An including file's literal stands for the rule that is named after its token.
            (None, Some(text)) if is_first => ItemKind::Literal(text),
            (None, _) => item_kind(regex),
        };
        listed(name, body, listing, at)
    }

    fn stem(&self, entry: &Entry) -> String {
        let condition = |mode: usize| self.file.conditions[mode].name.to_snake_case();
        match (entry.outcome(), entry.verdict.effect.target(entry.mode)) {
            (Outcome::Token(token), _) => self.vocabulary.terminals[token].name.clone(),
            (Outcome::End, _) => "end_of_input".to_owned(),
            (Outcome::Error, _) => "invalid_text".to_owned(),
            _ if entry.rule == self.file.rules.len() => "unmatched_text".to_owned(),
            (Outcome::More, Some(to)) if to == entry.mode => format!("{}_part", condition(to)),
            (Outcome::More, Some(to)) => format!("{}_start", condition(to)),
            (_, to) if to != Some(entry.mode) && entry.mode > 0 => condition(entry.mode),
            _ if is_blank(&entry.pattern.regex) && entry.closer.is_none() => {
                "white_space".to_owned()
            }
            _ => "comment".to_owned(),
        }
    }

    /// The action, for a `%hook` to name.
    fn code(&self, entry: &Entry) -> Option<Code> {
        let at = self.file.rules.get(entry.rule).filter(|_| entry.closer.is_none())?.action;
        let text = &self.file.text[at.start..at.end];
        let text = text.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or(text);
        Some(Code { text: text.to_owned(), is_predicate: false, at })
    }

    fn can_ask_hooks(entry: &Entry) -> bool {
        entry.verdict.doubt.is_some() && !entry.pattern.is_anchored() && entry.closer.is_none()
    }

    /// The tokens that the entry gives where a hook says so: those of its other paths, and those
    /// that no path of any rule is known to give.
    fn hooked_tokens(&self, entry: &Entry, all: &[Entry]) -> Vec<usize> {
        let named = self
            .vocabulary
            .hooks
            .iter()
            .filter_map(|it| self.vocabulary.named(it.strip_prefix("return")?));
        let is_own = |token: &usize| {
            let is_unclaimed = self.missing.contains(token)
                && all.iter().all(|it| !it.verdict.others.contains(token));
            Self::can_ask_hooks(entry)
                && (entry.verdict.others.contains(token)
                    || (is_unclaimed && entry.token().is_some()))
        };
        named.filter(is_own).collect()
    }

    fn warning(&self, entry: &Entry, doubt: &str, definition: &Definition) -> Diagnostic {
        let name = |token: usize| &self.vocabulary.terminals[token].name;
        let taken = match entry.outcome() {
            Outcome::Token(token) => format!(
                "taken to give `{}`",
                self.vocabulary.terminals[token].literal.as_ref().unwrap_or(name(token))
            ),
            Outcome::Skip if entry.closer.is_some() => "taken to skip a comment".to_owned(),
            Outcome::Skip | Outcome::More => "taken to skip its text".to_owned(),
            Outcome::End => "taken to end the input".to_owned(),
            _ => "its text is taken for a syntax error".to_owned(),
        };
        let warning = Diagnostic::warning(format!("this rule's action is not understood: {doubt}"));
        let mut warning = warning.with_label(definition.at, taken);
        let body = match &entry.closer {
            Some(closer) => format!(
                "/{}/ until {:?}{}",
                show(&entry.pattern.regex),
                closer.text,
                if closer.is_nested { " nested" } else { "" }
            ),
            None => format!("/{}/", show(&entry.pattern.regex)),
        };
        let own = if entry.outcome() == Outcome::Error {
            self.missing.first().map(|&it| name(it))
        } else {
            None
        };
        let mut advice = vec![(
            "to say what it matches, adapt",
            format!("{} = {body} ;", own.unwrap_or(&definition.name)),
        )];
        let others = entry
            .verdict
            .others
            .iter()
            .filter(|&&it| self.vocabulary.terminals[it].literal.is_none());
        let hooks = others
            .map(|&it| format!("%hook is_{} \"return {}\"", name(it).to_snake_case(), name(it)));
        let hooks = Vec::from_iter(hooks.filter(|_| Self::can_ask_hooks(entry))).join("\n");
        let code =
            self.code(entry).map(|code| Vec::from_iter(code.text.split_whitespace()).join(" "));
        if !hooks.is_empty() {
            advice.push(("to let hooks choose the token, write", hooks));
        } else if let Some(code) =
            code.filter(|it| entry.verdict.has_check && it.len() <= MAX_QUOTED)
        {
            let line = format!("%hook check_{} {code:?}", definition.name.to_snake_case());
            advice.push(("to let a hook check the text, write", line));
        }
        for (purpose, lines) in advice {
            match &self.vocabulary.yacc_root {
                Some(root) => warning.help.push(format!(
                    "{purpose} this in a file of its own, and name that as the grammar beside `--lexer`:\n\
                     %include {root:?}\n{lines}"
                )),
                None => warning
                    .suggestions
                    .push(Suggestion::append(format!("{purpose} this:\n{lines}"), lines)),
            }
        }
        warning
    }
}
