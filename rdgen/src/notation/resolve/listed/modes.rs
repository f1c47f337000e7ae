//! The modes that commands and `%mode` name.

use crate::diagnostic::{Diagnostic, Severity, Suggestion};
use crate::grammar::{Mode, ModeId, RuleId, Sets, Switch, TokenRule, TokenSet};
use crate::near::near_miss;
use crate::notation::resolve::Builder;
use crate::notation::syntax::{Directive, ModeName};

impl Builder<'_> {
    pub(super) fn find_mode(&self, name: Option<&str>) -> Option<ModeId> {
        let (name, modes) = (name.unwrap_or(Mode::FIRST), &self.grammar.lexical.modes);
        let numbered = || name.parse().ok().filter(|&number| number < modes.len());
        modes.iter().position(|mode| mode.name == name).or_else(numbered).map(ModeId::new)
    }

    pub(super) fn named_mode(&mut self, ModeName { name, at }: &ModeName) -> Option<ModeId> {
        let found = self.find_mode(name.as_deref());
        if let (None, Some(name)) = (found, name) {
            let error = Diagnostic::error(format!("no rule is in a mode `{name}`"));
            let mut error = error.with_label(*at, "");
            let near =
                near_miss(name, self.grammar.lexical.modes.iter().map(|mode| mode.name.as_str()));
            error.help.extend(near.map(|near| format!("did you mean `{near}`?")));
            self.diagnostics.push(error);
        }
        found
    }

    /// `%mode CODE expression statement`.
    pub(in super::super) fn start_in_mode(&mut self, directive: &Directive) {
        let Some((mode, rules)) = directive.arguments.split_first() else { return };
        let mode = ModeName { name: mode.name().map(str::to_owned), at: mode.at };
        let Some(mode) = self.named_mode(&mode) else { return };
        for item in rules {
            if let Some((rule, _)) = self.named_rule(item) {
                self.grammar.lexical.start_modes.insert(rule, mode);
            }
        }
    }

    /// Reports each start rule that can only begin in another mode. The `chosen` get a warning.
    pub(in super::super) fn check_start_modes(&mut self, chosen: &[RuleId]) {
        let (grammar, modes) = (&self.grammar, &self.grammar.lexical.modes);
        if modes.len() == 1 || self.external_lexer {
            return;
        }
        let sets = Sets::new(grammar);
        for &start in &grammar.starts {
            let begins = |mode: &&Mode| {
                let given: TokenSet = mode.rules.iter().filter_map(TokenRule::token).collect();
                given.intersects(&sets.first[start])
            };
            let first = grammar.lexical.mode_of(start);
            let Some(better) = modes.iter().find(begins) else { continue };
            if modes_before_a_token(modes, first).iter().any(|&mode| begins(&&modes[mode])) {
                continue;
            }
            let rule = &grammar.rules[start];
            let message =
                format!("`{}` cannot begin in the mode `{}`", rule.name, modes[first].name);
            let line = format!("%mode {} {}", better.name, grammar.symbol(start));
            let advice = format!(
                "to begin in `{}`, add `{line}`, here or in an including file",
                better.name
            );
            let severity = if chosen.contains(&start) { Severity::Warning } else { Severity::Note };
            let told = Diagnostic::note(message)
                .with_label(rule.at, "only other modes give its first token");
            self.diagnostics.push(
                Diagnostic { severity, ..told }.with_suggestion(Suggestion::append(advice, line)),
            );
        }
    }
}

/// The modes that the lexer can reach from `first` without giving a token.
fn modes_before_a_token(modes: &[Mode], first: ModeId) -> Vec<ModeId> {
    let next = |mode: &Mode| {
        let silent = mode.rules.iter().filter(|rule| rule.token().is_none());
        let targets = silent.flat_map(|rule| &rule.switches).filter_map(|switch| match *switch {
            Switch::Set(to) | Switch::Push(to) => Some(to),
            Switch::Pop => Some(ModeId::new(0)),
            Switch::Hide(_) => None,
        });
        Vec::from_iter(targets)
    };
    let (mut reached, mut done) = (vec![first], 0);
    while let Some(&mode) = reached.get(done) {
        for to in next(&modes[mode.index()]) {
            reached.extend((!reached.contains(&to)).then_some(to));
        }
        done += 1;
    }
    reached
}
