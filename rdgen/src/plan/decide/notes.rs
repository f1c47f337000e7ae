//! The comments that say why a program departs from its rule.

use super::choose::Fork;
use super::{Planner, State, Thread};
use crate::grammar::Labels;
use crate::grammar::print::listing;
use crate::plan::item::{Item, ItemId};
use crate::plan::lookahead::RestId;
use crate::plan::program::{Side, Step};
use crate::tree::Constructor;

/// A note names no more alternatives than this.
const MAX_NAMES: usize = 4;
/// About how many bytes of a reading a comment shows.
const MAX_SYNTAX: usize = 52;

impl Planner<'_, '_> {
    /// The nodes that `thread` has just built or will build in this block, innermost first.
    pub(super) fn builds(&self, thread: &Thread) -> Vec<Constructor> {
        [&thread.made[..], &self.look.rules.items.builds(&self.look.unroll(thread.rest).0)].concat()
    }

    pub(super) fn explain_sharing(&self, state: &mut State, head: ItemId, steps: &mut Vec<Step>) {
        if state.threads.len() < 2 || state.explained == Some(state.opened.len()) {
            return;
        }
        let alternatives =
            self.look.rules.alternatives_of(&[head], self.grammar.rules[self.rule].at);
        let shared = match self.item(head) {
            Item::Token { .. } | Item::Call(_) => {
                self.grammar.show_alternatives(&alternatives, Labels::Hidden)
            }
            Item::Tokens(_) => "the same token".to_owned(),
            _ => "the same group".to_owned(),
        };
        let verb = if self.look.unroll(state.read).0.is_empty() { "begin" } else { "go on" };
        let (who, inside) = (self.subject(&state.threads), self.inside_of(state));
        steps.push(Step::Note(format!(
            "{who} {verb} with {shared}{inside}: read it once, then decide."
        )));
        state.explained = Some(state.opened.len());
    }

    pub(super) fn explain_loop(&self, state: &State, steps: &mut Vec<Step>) {
        let text = match state.threads.len() {
            1 => "What follows this loop can begin like another round: read on until they differ."
                .to_owned(),
            _ => format!(
                "{} repeat the same input: gather for each until they differ.",
                self.subject(&state.threads)
            ),
        };
        steps.push(Step::Note(text));
    }

    pub(super) fn explain_greed(&self, fork: &Fork, steps: &mut Vec<Step>) {
        let shared = fork.guard.first().intersection(&self.looks_of_all(&fork.others));
        let tokens = self.grammar.show_choice_of(&shared);
        steps
            .push(Step::Note(format!("{tokens} could also belong to what follows: take it here.")));
    }

    /// What a question calls the reading of `taken`, and those of its `rivals`.
    pub(super) fn names_of_sides(
        &self,
        taken: &[Thread],
        rivals: &[Thread],
    ) -> (Option<Side>, Vec<Option<Side>>) {
        let threads = || taken.iter().take(1).chain(rivals);
        let builds: Vec<Vec<Constructor>> = threads().map(|thread| self.builds(thread)).collect();
        let name = |(thread, node): (&Thread, Option<Constructor>)| {
            let (head, _) = self.head(thread)?;
            let variant = node.filter(|node| self.look.rules.tree.types[node.of].is_enum());
            let name = match variant {
                Some(variant) => self.look.rules.tree.variant(variant).name.clone(),
                None => self.name_of(thread.rest, head),
            };
            Some(Side { name, is_variant: variant.is_some(), syntax: self.syntax_of(thread.rest) })
        };
        let mut names = threads().zip(Constructor::outermost_differing(&builds)).map(name);
        (names.next().flatten(), names.collect())
    }

    /// The first symbols of `rest`, as far as they fit in a comment.
    fn syntax_of(&self, rest: RestId) -> String {
        let (rules, at) = (&self.look.rules, self.grammar.rules[self.rule].at);
        let mut text = String::new();
        for item in rules.items.reading(&self.look.unroll(rest).0) {
            let alternatives = rules.alternatives_of(&[item], at);
            let symbol = match self.grammar.show_alternatives(&alternatives, Labels::Hidden) {
                choice if alternatives.len() > 1 => format!("( {choice} )"),
                symbol => symbol,
            };
            if text.len() + symbol.len() > MAX_SYNTAX {
                let words = symbol.split(' ').take(if text.is_empty() { 2 } else { 0 });
                words.for_each(|word| text.extend([word, " "]));
                text.push('…');
                break;
            }
            text.extend([&symbol, " "]);
        }
        text.trim_end().to_owned()
    }

    /// The first rule that `rest` must call, or may call, or else its first token.
    fn name_of(&self, rest: RestId, head: ItemId) -> String {
        let items = &self.look.rules.items;
        let mut seq = self.look.unroll(rest).0;
        seq.sort_by_key(|&item| items.facts(item).nullable());
        match items.callees(&seq).first() {
            Some(&rule) => self.grammar.symbol(rule),
            None if items.facts(head).first.len() > MAX_NAMES => "one of a set".to_owned(),
            None => self.grammar.show_choice_of(&items.facts(head).first),
        }
    }

    /// "Variable and Call both", by the outermost nodes in which the threads differ.
    fn subject(&self, threads: &[Thread]) -> String {
        let builds: Vec<Vec<Constructor>> =
            threads.iter().map(|thread| self.builds(thread)).collect();
        let tree = self.look.rules.tree;
        let mut names: Vec<String> = Vec::new();
        for constructor in Constructor::outermost_differing(&builds).into_iter().flatten() {
            let node_type = &tree.types[constructor.of];
            let name =
                if node_type.is_enum() { &tree.variant(constructor).name } else { &node_type.name };
            names.extend((!names.contains(name)).then(|| name.clone()));
        }
        match names.len() {
            2 => format!("{} both", listing(&names, "and")),
            3..=MAX_NAMES => format!("{} all", listing(&names, "and")),
            _ if threads.len() == 2 => "Two readings".to_owned(),
            _ => "Several readings".to_owned(),
        }
    }

    /// Names the rules that have been written out since the last note.
    fn inside_of(&self, state: &State) -> String {
        let mut names: Vec<String> = Vec::new();
        for &item in &state.opened[state.explained.unwrap_or(0)..] {
            if let Item::Call(call) = self.item(item) {
                let name = self.grammar.symbol(call.rule);
                names.extend((!names.contains(&name)).then_some(name));
            }
        }
        if names.is_empty() {
            String::new()
        } else {
            format!(
                ", once {} written out",
                listing(&names, "and") + if names.len() == 1 { " is" } else { " are" }
            )
        }
    }
}
