//! A lexer that is written as a list of rules: its modes, and the tokens that they give.

pub mod chars;
mod modes;
mod patterns;
mod show;
mod tokens;

use std::collections::HashSet;

use super::Builder;
use crate::grammar::regex::Regex;
use crate::grammar::{
    Action, Anchors, HookedPattern, Mode, ModeId, Pattern, PatternKind, Switch, TokenId, TokenKind,
    TokenRule,
};
use crate::notation::syntax::{Command, DirectiveKind, Item, ItemKind, Listing};
use crate::source::Location;
use patterns::PatternWriter;

impl Builder<'_> {
    /// Makes the modes, and every token that the rules of the parser will look up.
    pub(super) fn list_tokens(&mut self) {
        let table = self.table;
        let ignores_case =
            table.directives(DirectiveKind::IgnoreCase).any(|it| it.arguments.is_empty());
        let mut writer = PatternWriter::new(table, ignores_case, self.lexer_hooks());
        let listed: Vec<(usize, &Listing)> = table.listed().collect();
        let names = listed.iter().flat_map(|(_, listing)| listing.modes().flatten());
        let mut seen = HashSet::from([Mode::FIRST]);
        self.grammar.lexical.modes.extend(names.filter(|&name| seen.insert(name)).map(Mode::named));
        let aliases = self.aliases();
        for (text, at) in self.implicit_literals(&aliases) {
            let token = self.literal(text, at);
            let name = self.grammar.tokens[token].name.clone();
            let matches =
                matcher((writer.of_literal(text), Vec::new()), Some(text), || name.clone(), at);
            let (action, switches) = (Action::Token(token), Vec::new());
            self.grammar.lexical.modes[0].rules.push(TokenRule {
                name,
                matches,
                hooked: None,
                anchors: Anchors::default(),
                action,
                switches,
                at,
            });
        }
        // A channel that is set with `more` holds until the token is complete.
        let hides_more = listed
            .iter()
            .any(|(_, it)| it.hides() == Some(true) && matches!(it.outcome(), Some(Command::More)));
        for (at, listing) in listed.into_iter().filter(|(_, listing)| !listing.is_fragment) {
            let Some((matches, hooked)) = self.matches(at, &mut writer) else { return };
            let Some(anchors) = self.anchors(listing, &mut writer) else { return };
            let definition = &table.definitions[at];
            let action = self.action(at, listing);
            let hides = if action == Action::Skip { Some(false) } else { listing.hides() };
            let channel = hides.filter(|_| hides_more).map(Switch::Hide);
            let modes = listing.commands.iter().filter_map(|it| self.switch(it));
            let rule = TokenRule {
                name: definition.name.clone(),
                matches,
                hooked,
                anchors,
                action,
                switches: channel.into_iter().chain(modes).collect(),
                at: definition.at,
            };
            for mode in listing.modes() {
                let mode = self.find_mode(mode).unwrap_or(ModeId::new(0));
                self.grammar.lexical.modes[mode].rules.push(rule.clone());
            }
        }
        self.look_up_tokens(&aliases);
        self.note_plain_aliases();
        self.describe_tokens();
    }

    /// None after an error.
    fn matches(
        &mut self,
        at: usize,
        writer: &mut PatternWriter,
    ) -> Option<(TokenKind, Option<HookedPattern>)> {
        let definition = &self.table.definitions[at];
        let is_whole =
            |it: &Item| matches!(it.kind, ItemKind::Until { .. } | ItemKind::NotBefore(_));
        if definition.items().any(is_whole) {
            let built = self.patterns.of_definition(at);
            return self.pattern(built, definition.at).map(|it| (TokenKind::Pattern(it), None));
        }
        let (root, called) =
            writer.of_definition(at).map_err(|error| self.diagnostics.push(*error)).ok()?;
        let text = || show::body(&definition.choices);
        let has_hooks = called.iter().chain([&root]).any(|regex| !regex.hooks().is_empty());
        let hooked =
            has_hooks.then(|| HookedPattern { root: root.clone(), called: called.clone() });
        let plain = (root.without_hooks(), called.into_iter().map(Regex::without_hooks).collect());
        Some((matcher(plain, definition.only_literal(), text, definition.at), hooked))
    }

    /// None after an error.
    fn anchors(&mut self, listing: &Listing, writer: &mut PatternWriter) -> Option<Anchors> {
        let trailing = listing.trailing.as_ref().map(|item| {
            writer.of_item(item).map(|root| pattern(root, Vec::new(), show::item(item), item.at))
        });
        let trailing = trailing.transpose().map_err(|error| self.diagnostics.push(*error)).ok()?;
        Some(Anchors { begins_line: listing.begins_line, trailing })
    }

    fn action(&mut self, at: usize, listing: &Listing) -> Action {
        let definition = &self.table.definitions[at];
        let (name, at) = match listing.outcome() {
            Some(Command::More) => return Action::More,
            Some(Command::Skip) => return Action::Skip,
            Some(Command::End) => return Action::Token(TokenId::END),
            Some(Command::Reject) => return Action::Token(TokenId::INVALID),
            _ if listing.hides() == Some(true) => return Action::Skip,
            Some(Command::Type(item)) => (item.name().unwrap_or_default(), item.at),
            _ => (definition.name.as_str(), definition.at),
        };
        // What `%indent` names comes from the layout, and no longer from a rule.
        let mut layout = self.table.directives(DirectiveKind::Indent).flat_map(|it| &it.arguments);
        match layout.any(|item| item.name() == Some(name)) {
            true => Action::Skip,
            false => Action::Token(self.listed_token(name, at)),
        }
    }

    /// The token of this name, which is undefined until a rule is found to give it.
    fn listed_token(&mut self, name: &str, at: Location) -> TokenId {
        let definition = self.table.find(name).map(|found| &self.table.definitions[found]);
        let (doc, at) = definition.map_or((&[][..], at), |it| (&it.doc, it.at));
        self.named(name, doc, at, |_| TokenKind::Undefined)
    }

    fn switch(&mut self, command: &Command) -> Option<Switch> {
        match command {
            Command::SetMode(mode) => self.named_mode(mode).map(Switch::Set),
            Command::PushMode(mode) => self.named_mode(mode).map(Switch::Push),
            Command::PopMode => Some(Switch::Pop),
            Command::Skip
            | Command::More
            | Command::Type(_)
            | Command::End
            | Command::Reject
            | Command::Hide(_) => None,
        }
    }
}

/// A literal keeps its `spelling`, if it was written as one.
fn matcher(
    (root, called): (Regex, Vec<Regex>),
    spelling: Option<&str>,
    text: impl FnOnce() -> String,
    at: Location,
) -> TokenKind {
    match chars::as_literal(&root) {
        Some(mut literal) => {
            literal.text = spelling.map_or(literal.text, str::to_owned);
            TokenKind::Literal(literal)
        }
        None => TokenKind::Pattern(pattern(root, called, text(), at)),
    }
}

fn pattern(root: Regex, called: Vec<Regex>, text: String, at: Location) -> Pattern {
    let kind = PatternKind::Extended { root, called };
    Pattern { kind, not_before: None, at_end: None, text, at, written: at, skipped_rule: None }
}

/// The kind of a token whose text no one rule tells. The lexer goes by the rules alone.
fn described(text: String, at: Location) -> TokenKind {
    TokenKind::Pattern(pattern(Regex::Choice(Vec::new()), Vec::new(), text, at))
}
