//! What the rules of a lex file do: the entries of each start condition.

use std::cell::Cell;

use super::c::syntax::Statement;
use super::c::tokens::Token;
use super::c::{Program, last_part};
use super::effect::{COMPUTED, Outcome, Verdict};
use super::entry::{self, Entry};
use super::file::{LexFile, Rule};
use super::run::{Known, Setting};
use super::vocabulary::Vocabulary;
use super::{counters, modes, regexes};
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::{Chars, Regex, members};
use crate::near::near_miss;
use crate::source::Location;

/// The steps for all paths through all actions.
const BUDGET: usize = 5_000_000;

pub struct Meaning {
    /// In the order of their rules.
    pub entries: Vec<Entry>,
    /// The tokens that only `<<EOF>>` gives.
    pub ends: Vec<usize>,
    pub diagnostics: Vec<Diagnostic>,
}

struct Reader<'r> {
    file: &'r LexFile<'r>,
    setting: Setting<'r>,
    /// For each rule.
    tokens: Vec<Vec<Token>>,
    actions: Vec<Statement>,
    diagnostics: Vec<Diagnostic>,
}

pub fn of(file: &LexFile<'_>, vocabulary: &Vocabulary) -> Meaning {
    let conditions = Vec::from_iter(file.conditions.iter().map(|it| it.name));
    let is_fixed = |name: &str| vocabulary.named(name).is_some() || conditions.contains(&name);
    let mut program = Program::new(&file.code, &is_fixed);
    let mut expand = |at: Location| program.expand(&file.text[at.start..at.end]);
    let tokens = Vec::from_iter(file.rules.iter().map(|rule| expand(rule.action)));
    let mut common = Vec::from_iter(file.entry_code.iter().map(|&at| (expand(at), at)));
    common.extend(["YY_USER_ACTION", "YY_USER_INIT"].map(|name| (program.expand(name), file.at)));
    let steers = |it: &Token| it.is("BEGIN") || it.is("return") || it.is("yy_push_state");
    let diagnostics = common.iter().filter(|it| it.0.iter().any(steers)).map(|&(_, at)| {
        Diagnostic::warning("code outside the actions steers the lexer").with_label(
            at,
            "rdgen runs neither the code before the first rule nor `YY_USER_ACTION`",
        )
    });
    let diagnostics = diagnostics.collect();
    let actions = tokens.iter().map(|tokens| program.parse(tokens)).collect();
    let (callers, budget) = (callers(&tokens, &conditions), Cell::new(BUDGET));
    let setting = Setting { program, vocabulary, conditions, callers, budget };
    Reader { file, setting, tokens, actions, diagnostics }.read()
}

/// The variables that some action assigns a start condition, and that another gives to `BEGIN`.
fn callers(actions: &[Vec<Token>], conditions: &[&str]) -> Vec<String> {
    let all = actions.concat();
    let is_mode = |it: &str| conditions.contains(&it) || matches!(it, "YY_START" | "YYSTATE");
    let is_begun =
        |name: &Token| all.windows(3).any(|it| it[0].is("BEGIN") && it[1..].contains(name));
    let saved = all.windows(3).filter(|it| it[1].is("=") && it[2].word().is_some_and(is_mode));
    saved.filter(|it| is_begun(&it[0])).filter_map(|it| it[0].word()).map(str::to_owned).collect()
}

impl Reader<'_> {
    fn read(mut self) -> Meaning {
        let (file, mut entries) = (self.file, Vec::new());
        for (index, rule) in file.rules.iter().enumerate() {
            let Some(pattern) = &rule.pattern else { continue };
            for mode in (0..file.conditions.len()).filter(|&mode| self.applies(rule, mode)) {
                entries.extend(entry::of_rule(
                    &self.setting,
                    (index, mode),
                    pattern,
                    &self.actions[index],
                ));
            }
        }
        counters::replace(&self.setting, &self.actions, &mut entries);
        let mut entries = self.with_guesses(entries);
        entries.retain(|entry| !self.only_rejects(entry));
        self.add_notes(&entries);
        let mut modes = vec![Vec::new(); file.conditions.len()];
        entries.into_iter().for_each(|entry| modes[entry.mode].push(entry));
        let gathers = modes::gathering(&modes, self.setting.vocabulary);
        let (is_reached, mut ends) = (modes::reached(&modes), Vec::new());
        let given = Vec::from_iter(modes.iter().flatten().filter_map(Entry::token));
        for (mode, entries) in modes.iter_mut().enumerate() {
            let gives_tokens = entries
                .iter()
                .any(|it| it.token().is_some() && !file.rules[it.rule].modes.is_empty());
            let is_named = self.tokens.iter().flatten().any(|it| it.is(file.conditions[mode].name));
            if gives_tokens && !is_reached[mode] && !is_named {
                self.diagnostics.push(self.never_entered(mode));
            }
            let unmatched = modes::trim(entries);
            if file.skips_unmatched && !unmatched.ranges().is_empty() {
                self.diagnostics.extend(
                    (is_reached[mode] && !gathers[mode]).then(|| self.unmatched(&unmatched)),
                );
                entries.push(Entry::new(
                    file.rules.len(),
                    mode,
                    Regex::Char(unmatched),
                    Outcome::Skip,
                ));
            } else if entries.is_empty() {
                let any = Regex::Char(regexes::any_character());
                entries.push(Entry::new(file.rules.len(), mode, any, Outcome::Error));
            }
            match self.at_end(mode) {
                Some((rule, Outcome::Error)) if gathers[mode] => {
                    entries.push(Entry::new(rule, mode, Regex::End, Outcome::Error));
                }
                Some((rule, Outcome::Token(token))) if given.contains(&token) => {
                    self.diagnostics.push(
                        Diagnostic::warning("the end of the input gives no token")
                            .with_label(file.rules[rule].at, "other rules give this one too")
                            .with_help(
                                "let the grammar take `EOF` there, in a file that includes it",
                            ),
                    )
                }
                Some((_, Outcome::Token(token))) => ends.push(token),
                _ => {}
            }
        }
        if modes.iter().flatten().all(|entry| entry.verdict.doubt.is_none()) {
            let given = [given, ends.clone()].concat();
            self.diagnostics.extend(self.without_tokens(&given));
            self.diagnostics.extend(self.given_elsewhere(&given));
            self.diagnostics.extend(self.misspelt_tokens(&given));
        }
        modes::gather(&mut modes, &gathers);
        let mut entries = modes.concat();
        entries.sort_by_key(|entry| entry.rule);
        Meaning { entries, ends, diagnostics: self.diagnostics }
    }

    fn applies(&self, rule: &Rule, mode: usize) -> bool {
        rule.modes.contains(&mode)
            || (rule.modes.is_empty() && !self.file.conditions[mode].is_exclusive)
    }

    /// The `<<EOF>>` of `mode`, and what it does. A token that the parser never reads is no error.
    fn at_end(&self, mode: usize) -> Option<(usize, Outcome)> {
        let all = || self.file.rules.iter().enumerate().filter(|(_, rule)| rule.pattern.is_none());
        let own = all().find(|(_, rule)| rule.modes.contains(&mode));
        let (rule, _) = own.or_else(|| all().find(|(_, rule)| rule.modes.is_empty()))?;
        let paths = self.setting.paths(&self.actions[rule], &Known { mode, ..Known::default() });
        Some(match self.setting.verdict(&paths, mode, false).effect.outcome {
            Outcome::Token(token) if self.setting.vocabulary.terminals[token].is_used => {
                (rule, Outcome::Token(token))
            }
            Outcome::Token(_) | Outcome::Error if own.is_some() => (rule, Outcome::Error),
            Outcome::Error if paths.iter().all(|path| path.has_complained) => {
                (rule, Outcome::Error)
            }
            _ => (rule, Outcome::End),
        })
    }

    /// Whether all that the entry does is `REJECT`. Such a rule is only there to see the text.
    fn only_rejects(&mut self, entry: &Entry) -> bool {
        let Verdict { effect, doubt, .. } = &entry.verdict;
        if effect.outcome == Outcome::NextRule && (doubt.is_some() || !effect.switches.is_empty()) {
            let warning = Diagnostic::warning("this rule is left out, because it has a `REJECT`");
            self.diagnostics.push(warning.with_label(self.file.rules[entry.rule].at, ""));
        }
        effect.outcome == Outcome::NextRule
    }

    /// Gives a token to the entries whose token is not known, and adds the keywords of a table.
    fn with_guesses(&self, entries: Vec<Entry>) -> Vec<Entry> {
        let vocabulary = self.setting.vocabulary;
        let token = |it: &Token| vocabulary.named(last_part(it.word()?));
        let mut missing = Vec::from_iter(
            (0..vocabulary.terminals.len()).filter(|&it| vocabulary.terminals[it].is_used),
        );
        missing.retain(|&it| entries.iter().all(|entry| entry.token() != Some(it)));
        let mut guessed = Vec::new();
        for mut entry in entries {
            let named = Vec::from_iter(self.tokens[entry.rule].iter().filter_map(token));
            // A macro from a header may return what it is given.
            if entry.outcome() == Outcome::Skip && named.iter().any(|it| missing.contains(it)) {
                let calls_macro = self.tokens[entry.rule].windows(3).any(|it| {
                    it[0].word().is_some_and(|it| !it.contains(char::is_lowercase))
                        && token(&it[2]).is_some()
                });
                if calls_macro && entry.verdict.effect.switches.is_empty() {
                    (entry.verdict.effect.outcome, entry.verdict.doubt) =
                        (Outcome::Unknown, Some(COMPUTED));
                }
            }
            if entry.verdict.doubt.is_some()
                && !matches!(entry.outcome(), Outcome::Skip | Outcome::More)
            {
                let known = &self.setting.program.tokens;
                for (at, pair) in known.windows(2).enumerate() {
                    let given = known[at + 1..]
                        .iter()
                        .take(3)
                        .find_map(token)
                        .filter(|it| missing.contains(it));
                    if let ([Token::Text(text), _], Some(given)) = (pair, given)
                        && regexes::matches(&entry.pattern.regex, text)
                    {
                        let mut keyword = Entry::new(
                            entry.rule,
                            entry.mode,
                            Regex::text(text),
                            Outcome::Token(given),
                        );
                        keyword.verdict.effect.switches.clone_from(&entry.verdict.effect.switches);
                        guessed.push(keyword);
                    }
                }
            }
            if entry.outcome() == Outcome::Unknown {
                let is_word = regexes::matches(&entry.pattern.regex, "xy")
                    || regexes::matches(&entry.pattern.regex, "XY");
                let identifier =
                    vocabulary.identifier(if named.is_empty() { &missing } else { &named });
                let returns = self.tokens[entry.rule].iter().any(|it| it.is("return"));
                let guess = identifier.filter(|_| is_word && returns).or(named.last().copied());
                let otherwise = if returns { Outcome::Error } else { Outcome::Skip };
                entry.verdict.effect.outcome = guess.map_or(otherwise, Outcome::Token);
            }
            guessed.push(entry);
        }
        guessed
    }

    fn add_notes(&mut self, entries: &[Entry]) {
        for Entry { rule, verdict, .. } in entries.iter().filter(|it| it.verdict.doubt.is_none()) {
            let at = self.file.rules[*rule].at;
            if verdict.has_check {
                let note = Diagnostic::note("an action no longer checks its text");
                self.diagnostics.push(note.with_label(at, "this can fail there, and not here"));
            } else if verdict.effect.outcome == Outcome::Error {
                let note = Diagnostic::note(
                    "text is a syntax error if its action reports it, or returns no token of the grammar",
                );
                self.diagnostics.push(note.with_label(at, ""));
            }
        }
        if entries.iter().all(|entry| entry.token().is_none()) {
            let warning = Diagnostic::warning("no rule of this file gives a token of the grammar");
            self.diagnostics.push(warning.with_label(self.file.at, ""));
        }
    }

    /// For the tokens that a function returns which no action calls, such as one around `yylex`.
    fn given_elsewhere(&self, given: &[usize]) -> Option<Diagnostic> {
        let (vocabulary, code) = (self.setting.vocabulary, &self.setting.program.tokens);
        let returned = code.split(|it| it.is("return")).skip(1).flat_map(|it| it.iter().take(2));
        let tokens = returned.filter_map(|it| vocabulary.named(last_part(it.word()?)));
        let mut missing =
            tokens.filter(|it| !given.contains(it)).map(|it| &vocabulary.terminals[it]);
        let token = missing.find(|it| it.is_used && it.is_defined.is_none())?;
        let warning = Diagnostic::warning(format!(
            "`{}` is returned only by code that rdgen does not run",
            token.name
        ));
        Some(warning.with_label(token.at, "no action gives this").with_help(
            "define it in an including file, or declare it there with `%indent` or `%external`",
        ))
    }

    fn without_tokens(&self, given: &[usize]) -> Option<Diagnostic> {
        let terminals = &self.setting.vocabulary.terminals;
        let is_useless = given.is_empty()
            && terminals.iter().any(|it| it.is_used)
            && terminals.iter().all(|it| it.is_defined.is_none());
        let error = Diagnostic::error("no action of this file returns a token of the grammar");
        let help = "if the parser gets its tokens in another way, define them without this file";
        is_useless.then(|| error.with_label(self.file.at, "").with_help(help))
    }

    /// For an action that returns an unknown name, which is close to that of a missing token.
    fn misspelt_tokens(&self, given: &[usize]) -> Vec<Diagnostic> {
        let vocabulary = self.setting.vocabulary;
        let missing = vocabulary
            .terminals
            .iter()
            .enumerate()
            .filter(|(at, it)| it.is_used && !given.contains(at));
        let missing = Vec::from_iter(missing.map(|(_, it)| it.name.as_str()));
        let warning = |(rule, code): (&Rule, &Vec<Token>)| {
            let returned =
                code.split(|it| it.is("return")).skip(1).flat_map(|it| it.iter().take(2));
            let mut unknown =
                returned.filter_map(Token::word).filter(|it| vocabulary.named(it).is_none());
            let (name, near) =
                unknown.find_map(|it| Some((it, near_miss(it, missing.iter().copied())?)))?;
            let warning = Diagnostic::warning(format!("the grammar has no token `{name}`"));
            Some(warning.with_label(rule.action, "").with_help(format!("did you mean `{near}`?")))
        };
        self.file.rules.iter().zip(&self.tokens).filter_map(warning).collect()
    }

    fn never_entered(&self, mode: usize) -> Diagnostic {
        let condition = &self.file.conditions[mode];
        Diagnostic::warning(format!("no action enters the start condition `{}`", condition.name))
            .with_label(condition.at, "its rules never match")
            .with_note("a `BEGIN` that the parser or other code runs has no effect")
            .with_help(format!(
                "to begin in it, write `%mode {}` and the start rule in an including file",
                condition.name
            ))
    }

    fn unmatched(&self, chars: &Chars) -> Diagnostic {
        let example =
            members(chars).take(128).min_by_key(|it| (!it.is_ascii_graphic(), *it != '\n'));
        Diagnostic::note("text that no rule matches is skipped, as flex skips it")
            .with_label(
                self.file.at,
                format!("{:?} is such text", example.unwrap_or_default().to_string()),
            )
            .with_help("`%option nodefault` makes it a syntax error")
    }
}
