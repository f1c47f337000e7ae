//! The items of a stream, from the windows that a generated parser would read.

use std::io::Read;

use rdgen_runtime::stream::StreamError;
use rdgen_runtime::stream::interpreted::{
    Findings, ItemPlace, LexerStates, OnError, Pass, Window, Windows, keep_settled,
};
use rdgen_runtime::{Landmarks, Span};

use super::derivation::{Derivation, Event};
use super::forest::Slot;
use super::machine::Machine;
use super::{Interpreter, Kind, kinds};
use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId};
use crate::lexer::Tokens;
use crate::list_rule::{Item, ListRule};

/// What comes next in a stream.
pub enum Step<'s> {
    /// Its spans are in `source`. It has a `tree` if trees are wanted.
    Item {
        source: &'s str,
        window: Window,
        span: Span,
        tree: Option<Derivation>,
    },
    Error(StreamError),
    /// The stream may now wait for its reader.
    Pause,
}

/// The tokens of a window, each with whether recovery has inserted it.
type WindowTokens = Vec<(TokenId, Span, bool)>;

impl Interpreter<'_> {
    /// Calls `take` with each step, until that fails.
    pub fn stream<E>(
        &self,
        list: &ListRule,
        reader: &mut dyn Read,
        (on_error, wants_trees): (OnError, bool),
        mut take: impl FnMut(Step<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut windows = Windows::new(list.lead);
        windows.on_error = on_error;
        loop {
            let mut last = None;
            let delivery = windows.next(reader, &mut |source, pass| {
                let (findings, tokens) = self.parse_window(list, &source, pass);
                last = Some((source, tokens, pass));
                findings
            });
            let Some((mut delivery, (source, tokens, pass))) = delivery.zip(last) else {
                return Ok(());
            };
            let needs_trees = wants_trees && !delivery.new.is_empty();
            let trees = needs_trees.then(|| self.parse_numbered_items(list, &tokens, pass));
            for index in delivery.new.start..=delivery.new.end {
                while delivery.errors.front().is_some_and(|(before, _)| *before <= index) {
                    let error = delivery.errors.pop_front().map(|(_, error)| Step::Error(error));
                    error.into_iter().try_for_each(&mut take)?;
                }
                if index < delivery.new.end {
                    let tree = trees.as_ref().and_then(|(machine, items)| {
                        Some(self.item_tree(list, machine, *items.get(index)?, &tokens))
                    });
                    let (window, span) = (delivery.window, delivery.items[index].span);
                    take(Step::Item { source: &source, window, span, tree })?;
                }
            }
            take(Step::Pause)?;
        }
    }

    fn parse_window(&self, list: &ListRule, source: &str, pass: Pass) -> (Findings, WindowTokens) {
        let start = list.rules[0];
        let (tokens, states) = match pass.is_open() {
            true => self.tokenize_settled(start, source, &kinds(&list.maximal)),
            false => (self.tokenize(start, source), Default::default()),
        };
        let mut machine = self.machine();
        let (_, findings) = self.run_window(list, &mut machine, (source, &tokens), pass);
        // Lookahead needs the tokens after those that have been read, unless they were repaired.
        let mut read = machine.read.take().unwrap_or_default();
        if findings.errors.is_empty() || !pass.recovers() {
            read = tokens.into_iter().map(|(token, span)| (token, span, false)).collect();
        }
        (Findings { states, ..findings }, read)
    }

    /// The tokens of a text's beginning that no more of it can change.
    fn tokenize_settled(
        &self,
        start: RuleId,
        source: &str,
        maximal: &[Kind],
    ) -> (Vec<(TokenId, Span)>, LexerStates) {
        let Analysis { grammar, lexer, context, .. } = self.analysis;
        let (tokens, states) = if context.has_rules(grammar) {
            self.with_rules(start, source, |rules, automata| {
                rules.tokenize_settled(
                    source,
                    automata,
                    &self.cache,
                    (start.index() as u32, maximal),
                )
            })
        } else {
            let mut reader =
                Tokens::new(lexer, source).in_mode(grammar.lexical.mode_of(start).index());
            let (tokens, changes) = reader.with_mode_changes();
            let mut tokens = Vec::from_iter(tokens.into_iter().map(|(it, span)| (Kind(it), span)));
            keep_settled(&mut tokens, (reader.unsettled, source.len()), maximal);
            (tokens, LexerStates::of_modes(changes))
        };
        (tokens.into_iter().map(|(kind, span)| (kind.0, span)).collect(), states)
    }

    fn run_window(
        &self,
        list: &ListRule,
        machine: &mut Machine<'_>,
        (source, tokens): (&str, &[(TokenId, Span)]),
        pass: Pass,
    ) -> (Vec<Slot>, Findings) {
        let (start, recover) = (list.rules[0], &self.analysis.grammar.recover);
        let statements = Vec::from_iter(recover.iter().map(|(rule, _)| rule.index() as u32));
        self.with_parser(source, tokens, self.repairs(start), |parser| {
            let rule = (start.index() as u32, &Landmarks::of_statements(&statements));
            parser.parse_window(pass, rule, &mut |p| {
                machine.read = pass.recovers().then(Vec::new);
                machine.start(p, start).map(drop)
            })
        })
    }

    /// Spans show which node has a token only if no token is empty, so numbers stand in for them.
    fn parse_numbered_items(
        &self,
        list: &ListRule,
        tokens: &WindowTokens,
        pass: Pass,
    ) -> (Machine<'_>, Vec<(Slot, ItemPlace)>) {
        let (mut machine, source) = (self.machine(), " ".repeat(tokens.len()));
        let window = (source.as_str(), &numbered(tokens, Span::new(0, tokens.len()))[..]);
        let (slots, findings) = self.run_window(list, &mut machine, window, pass.for_items_only());
        (machine, slots.into_iter().zip(findings.items).collect())
    }

    fn item_tree(
        &self,
        list: &ListRule,
        machine: &Machine<'_>,
        (root, ItemPlace { span: numbers, .. }): (Slot, ItemPlace),
        tokens: &WindowTokens,
    ) -> Derivation {
        let mut events = machine.forest.events((root, usize::MAX), &numbered(tokens, numbers));
        let is_node = machine.forest.rule_node(root).is_some()
            && matches!(events[..], [Event::Enter { .. }, .., Event::Exit]);
        if !is_node {
            let rule = if let Item::Call(rule) = list.item { rule } else { list.owner() };
            events.insert(0, Event::Enter { rule, alternative: Event::NO_NODE });
            events.push(Event::Exit);
        }
        let own = &tokens[numbers.range()];
        let missing = (0..own.len()).filter(|&index| own[index].2).collect();
        let tokens = own.iter().map(|&(token, span, _)| (token, span)).collect();
        Derivation { tokens, events, missing }.with_texts(&self.analysis.grammar)
    }
}

/// The tokens with these `numbers`, each with its number for a span.
fn numbered(tokens: &WindowTokens, numbers: Span) -> Vec<(TokenId, Span)> {
    numbers.range().map(|number| (tokens[number].0, Span::new(number, number + 1))).collect()
}
