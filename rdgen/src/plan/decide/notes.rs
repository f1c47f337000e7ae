//! The comments that say why a program departs from its rule.

use super::Task;
use super::forks::Fork;
use super::state::{State, Thread, predict_set};
use crate::grammar::print::listing;
use crate::grammar::{Alternative, Grammar, Labels};
use crate::plan::item::{Item, ItemId};
use crate::plan::lookahead::{Lookahead, RestId};
use crate::plan::program::{Side, Step};
use crate::source::Location;
use crate::tree::Constructor;

/// A note names no more alternatives than this.
const MAX_NAMES: usize = 4;
/// About how many bytes of an alternative a comment shows.
const MAX_SYNTAX: usize = 52;

/// Puts decisions into words. It changes nothing.
pub struct Describer<'d, 'g> {
    grammar: &'d Grammar,
    look: &'d Lookahead<'g>,
    at: Location,
}

impl<'d, 'g> Describer<'d, 'g> {
    pub fn new(Task { grammar, rule, .. }: Task<'d>, look: &'d Lookahead<'g>) -> Self {
        Self { grammar, look, at: grammar.rules[rule].at }
    }

    /// The note before `head` is read once for all threads.
    pub fn shared_item(&self, state: &State, head: ItemId) -> Step {
        let shared = match self.look.item(head) {
            Item::Token { .. } | Item::Call(_) => self.show(&self.alternatives(head)),
            Item::Tokens(_) => "the same token".to_owned(),
            _ => "the same group".to_owned(),
        };
        let verb = if self.look.split(state.read).is_none() { "begin" } else { "go on" };
        let (who, inlined) = (self.subject(&state.threads), self.newly_inlined(state));
        Step::Note(format!("{who} {verb} with {shared}{inlined}: read it once, then decide."))
    }

    pub fn shared_loop(&self, state: &State) -> Step {
        Step::Note(match state.threads.len() {
            1 => "What follows this loop can begin like another round: read on until they differ."
                .to_owned(),
            _ => format!(
                "{} repeat the same input: gather for each until they differ.",
                self.subject(&state.threads)
            ),
        })
    }

    pub fn greedy_fork(&self, fork: &Fork) -> Step {
        let shared = fork.guard.first().intersection(&predict_set(self.look, &fork.others));
        let tokens = self.grammar.show_choice_of(&shared);
        Step::Note(format!("{tokens} could also belong to what follows: take it here."))
    }

    /// What the comment on a hard decision calls `taken`, and each of its `rivals`.
    pub fn sides(&self, taken: &[Thread], rivals: &[Thread]) -> (Option<Side>, Vec<Option<Side>>) {
        let tree = self.look.rules.tree;
        let threads = || taken.iter().take(1).chain(rivals);
        let builds: Vec<Vec<Constructor>> = threads().map(|it| it.builds(self.look)).collect();
        let side = |(thread, node): (&Thread, Option<Constructor>)| {
            let head = thread.head(self.look)?;
            let variant = node.filter(|node| tree.types[node.of].is_enum());
            let name = match variant {
                Some(variant) => tree.variant(variant).name.clone(),
                None => self.name_of(thread.rest, head),
            };
            Some(Side { name, is_variant: variant.is_some(), syntax: self.syntax_of(thread.rest) })
        };
        let mut sides = threads().zip(Constructor::outermost_differing(&builds)).map(side);
        (sides.next().flatten(), sides.collect())
    }

    fn alternatives(&self, item: ItemId) -> Vec<Alternative> {
        self.look.rules.alternatives_of(&[item], self.at)
    }

    fn show(&self, alternatives: &[Alternative]) -> String {
        self.grammar.show_alternatives(alternatives, Labels::Hidden)
    }

    /// The first symbols of `rest`, as far as they fit in a comment.
    fn syntax_of(&self, rest: RestId) -> String {
        let mut text = String::new();
        for item in self.look.rules.items.reading(&self.look.unroll(rest).0) {
            if matches!(self.look.item(item), Item::Corner { .. }) {
                return text + "…";
            }
            let alternatives = self.alternatives(item);
            let symbol = match self.show(&alternatives) {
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
        seq.sort_by_key(|&item| items.is_nullable(item));
        match items.callees(&seq).first() {
            Some(&rule) => self.grammar.symbol(rule),
            None if items.first_of(head).len() > MAX_NAMES => "one of a set".to_owned(),
            None => self.grammar.show_choice_of(items.first_of(head)),
        }
    }

    /// "Variable and Call both", by the outermost nodes in which the threads differ.
    fn subject(&self, threads: &[Thread]) -> String {
        let builds: Vec<Vec<Constructor>> = threads.iter().map(|it| it.builds(self.look)).collect();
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

    /// Names the rules that have been inlined since the last note.
    fn newly_inlined(&self, state: &State) -> String {
        let items = state.inlined[state.explained.unwrap_or(0)..].iter();
        let mut names: Vec<String> = Vec::new();
        for rule in items.filter_map(|&item| self.look.item(item).callee()) {
            let name = self.grammar.symbol(rule);
            names.extend((!names.contains(&name)).then_some(name));
        }
        match &names[..] {
            [] => String::new(),
            [only] => format!(", once {only} is written out"),
            _ => format!(", once {} are written out", listing(&names, "and")),
        }
    }
}
