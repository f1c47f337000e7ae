//! Which alternatives some input has used, those inside brackets included.
//!
//! Brackets make no node, so the children of each node are matched with its alternative again. In
//! a grammar over characters, so are the characters of each text, with its rules written out.

use std::collections::{BTreeMap, HashMap, HashSet};

use rdgen_runtime::Span;

use crate::diagnostic::visible;
use crate::generator::shown;
use crate::grammar::{
    Alternative, Grammar, Labels, Repetition, Rule, RuleId, Term, TermKind, Text, TokenId,
    TokenKind,
};
use crate::graph;
use crate::interpret::derivation::{Derivation, Event};
use crate::report::counted;
use crate::source::{Location, Sources};

/// A text is written out inside itself this often, and not at all past so many states. What is
/// left of it then matches any characters.
const MAX_RECURSION: usize = 2;
const MAX_STATES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Child {
    Token(TokenId),
    Rule(RuleId),
}

/// A state of the automaton for the right side of a rule. Each number is a next state.
enum State {
    Done,
    Read(Child, usize),
    ReadAny(usize),
    /// An alternative begins: an index into [`Coverage::alternatives`].
    Enter(usize, usize),
    /// In the order of preference.
    Fork(Vec<usize>),
}

const DONE: usize = 0;

pub struct Coverage<'g> {
    grammar: &'g Grammar,
    states: Vec<State>,
    /// The first state of each alternative of each rule. A text has one for all.
    entries: Vec<Vec<usize>>,
    /// Each with its rule, and whether it was used.
    alternatives: Vec<(RuleId, &'g Alternative, bool)>,
    /// The rule whose states are being made, and those that are being written out in it.
    open: Vec<RuleId>,
    /// The nodes that have been matched, by their first state and their children.
    seen: HashSet<(usize, Vec<Child>)>,
}

impl<'g> Coverage<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (entries, alternatives, open, seen) = Default::default();
        let states = vec![State::Done];
        let mut coverage = Self { grammar, states, entries, alternatives, open, seen };
        for rule in grammar.rule_ids() {
            let mut entries = coverage.rule(rule, DONE);
            if grammar.text(rule).is_some() {
                entries = vec![coverage.state(State::Fork(entries))];
            }
            coverage.entries.push(entries);
        }
        coverage
    }

    fn state(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }

    fn rule(&mut self, rule: RuleId, next: usize) -> Vec<usize> {
        self.open.push(rule);
        let entries = self.choice(rule, &self.grammar.rules[rule].alternatives, next);
        self.open.pop();
        entries
    }

    fn choice(&mut self, rule: RuleId, alternatives: &'g [Alternative], next: usize) -> Vec<usize> {
        let is_written = matches!(self.grammar.text(rule), None | Some(Text::Named));
        let entry = |alternative: &'g Alternative| {
            let terms = alternative.terms.iter().rev();
            let first = terms.fold(next, |next, term| self.term(rule, term, next));
            if !is_written {
                return first;
            }
            self.alternatives.push((rule, alternative, false));
            self.state(State::Enter(self.alternatives.len() - 1, first))
        };
        alternatives.iter().map(entry).collect()
    }

    fn term(&mut self, rule: RuleId, term: &'g Term, next: usize) -> usize {
        let (repetition, alternatives) = match &term.kind {
            TermKind::Token(TokenId::END) | TermKind::Semantic(_) => return next,
            TermKind::Token(token) => return self.state(State::Read(self.token(*token), next)),
            TermKind::Rule(used) => return self.call(rule, *used, next),
            TermKind::Group(repetition, alternatives) => (*repetition, alternatives),
        };
        let optional = self.state(State::Done);
        let repeats = matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore);
        let entries = self.choice(rule, alternatives, if repeats { optional } else { next });
        let required = self.state(State::Fork(entries));
        self.states[optional] = State::Fork(vec![required, next]);
        let may_be_skipped = matches!(repetition, Repetition::ZeroOrMore | Repetition::Optional);
        if may_be_skipped { optional } else { required }
    }

    fn call(&mut self, caller: RuleId, used: RuleId, next: usize) -> usize {
        if self.grammar.text(caller).is_none() && !self.grammar.is_nameless(used) {
            return self.state(State::Read(Child::Rule(used), next));
        }
        let depth = self.open.iter().filter(|&&open| open == used).count();
        if depth < MAX_RECURSION && self.states.len() < MAX_STATES {
            let entries = self.rule(used, next);
            return self.state(State::Fork(entries));
        }
        let more = self.state(State::ReadAny(self.states.len() + 1));
        self.state(State::Fork(vec![next, more]))
    }

    fn token(&self, token: TokenId) -> Child {
        match self.grammar.tokens[token].kind {
            TokenKind::Tight(plain) => Child::Token(plain),
            _ => Child::Token(token),
        }
    }

    /// `characters` are all of the input in a grammar over characters, and otherwise none.
    pub fn add(&mut self, tree: &Derivation, mut characters: &[(TokenId, Span)]) {
        let mut open: Vec<(usize, Vec<Child>)> = Vec::new();
        for &event in &tree.events {
            let children = open.last_mut().map(|(_, children)| children);
            match (event, children) {
                (Event::Enter { rule, alternative }, parent) => {
                    parent.into_iter().for_each(|children| children.push(Child::Rule(rule)));
                    open.push((self.entries[rule][alternative as usize], Vec::new()));
                }
                (Event::Token(index), Some(children)) => {
                    let token = &tree.tokens[index as usize];
                    let length = characters.partition_point(|it| it.1.start() < token.1.end());
                    let own;
                    (own, characters) = characters.split_at(length);
                    let tokens = if own.is_empty() { std::slice::from_ref(token) } else { own };
                    let kinds = tokens.iter().map(|it| it.0).filter(|&it| it != TokenId::END);
                    children.extend(kinds.map(|kind| self.token(kind)));
                }
                (Event::Token(_), None) => {}
                (Event::Exit, _) => open.pop().into_iter().for_each(|node| self.add_node(node)),
            }
        }
    }

    fn add_node(&mut self, node: (usize, Vec<Child>)) {
        if self.seen.contains(&node) {
            return;
        }
        // The parser may have taken a token for another kind, as it does a soft keyword.
        let is_loosely_same = |wanted: Child, found: Child| match (wanted, found) {
            (Child::Token(kind), Child::Token(_)) => {
                wanted == found || self.grammar.tokens[kind].literal().is_none()
            }
            _ => wanted == found,
        };
        let path = self.path(node.0, &node.1, &|wanted, found| wanted == found);
        let path = path.or_else(|| self.path(node.0, &node.1, &is_loosely_same));
        for state in path.unwrap_or_else(|| vec![node.0]) {
            if let State::Enter(alternative, _) = self.states[state] {
                self.alternatives[alternative].2 = true;
            }
        }
        self.seen.insert(node);
    }

    /// The states of the preferred way through `children`, found depth first.
    fn path(
        &self,
        first: usize,
        children: &[Child],
        is_same: &dyn Fn(Child, Child) -> bool,
    ) -> Option<Vec<usize>> {
        let (mut pending, mut parents) = (vec![((first, 0), None)], HashMap::new());
        while let Some((here @ (state, read), parent)) = pending.pop() {
            if parents.contains_key(&here) {
                continue;
            }
            parents.insert(here, parent);
            let mut go = |state: usize, read: usize| pending.push(((state, read), Some(here)));
            match &self.states[state] {
                State::Done if read == children.len() => {
                    let way_back = std::iter::successors(Some(here), |step| parents[step]);
                    return Some(way_back.map(|(state, _)| state).collect());
                }
                State::Read(wanted, next)
                    if children.get(read).is_some_and(|&found| is_same(*wanted, found)) =>
                {
                    go(*next, read + 1);
                }
                State::ReadAny(next) if read < children.len() => go(*next, read + 1),
                State::Done | State::Read(..) | State::ReadAny(_) => {}
                State::Enter(_, next) => go(*next, read),
                State::Fork(nexts) => nexts.iter().rev().for_each(|&next| go(next, read)),
            }
        }
        None
    }

    /// A line for each unused alternative that is not inside another, and the total.
    pub fn report(&self, sources: &Sources) -> String {
        // Rules with parameters and lists copy alternatives. One copy that was used is enough.
        let mut written: BTreeMap<(Location, bool, String), (RuleId, bool)> = BTreeMap::new();
        // A rule that only a lookahead leads to is in no tree.
        let calls = Vec::from_iter(self.grammar.rules.iter().map(Rule::calls));
        let is_called = graph::reachable(&calls, &self.grammar.starts);
        let is_looked_for = self.grammar.rules_looked_for();
        let counted_here =
            self.alternatives.iter().filter(|it| is_called[it.0] || !is_looked_for[it.0]);
        for &(rule, alternative, is_used) in counted_here {
            let text = self.grammar.show_alternative(alternative, Labels::Hidden);
            let key = (alternative.at, alternative.terms.is_empty(), text);
            written.entry(key).or_insert((rule, false)).1 |= is_used;
        }
        let mut unused: Vec<_> = written.iter().filter(|(_, (_, is_used))| !is_used).collect();
        let (total, used) = (written.len(), written.len() - unused.len());
        unused.sort_by_key(|((at, ..), _)| (at.file, at.start, usize::MAX - at.end));
        let (mut report, mut outer) = (String::new(), None::<Location>);
        for ((at, is_empty, text), (rule, _)) in unused {
            if outer.is_some_and(|outer| outer.file == at.file && at.end <= outer.end) {
                continue;
            }
            outer = Some(*at).filter(|_| !is_empty);
            let source = &sources.files[at.file];
            let (name, (line, column)) = (shown(&source.path), place(&source.text[..at.start]));
            let text = visible(&format!("{}: {text}", self.grammar.symbol(*rule)));
            report += &format!("unused: {name}:{line}:{column}  in {text}\n");
        }
        report + &format!("the accepted inputs use {used} of {}\n", counted(total, "alternative"))
    }
}

/// The line and column after `text`, both from 1.
fn place(text: &str) -> (usize, usize) {
    let ends = text.matches(['\n', '\r']).count() - text.matches("\r\n").count();
    (ends + 1, text.chars().rev().take_while(|it| !matches!(it, '\n' | '\r')).count() + 1)
}
