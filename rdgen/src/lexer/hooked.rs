//! Finds the plainest exact way to call the hooks of a token rule.
//!
//! The automaton knows such a rule without its hooks, and the interpreter reads it so. In generated
//! code, a rule with predicates has its turn before all others, and faces each possible rival.

use super::dfa::State;
use super::extended::is_regular;
use super::matcher::Matcher;
use super::network::Network;
use crate::grammar::HookedPattern;
use crate::grammar::regex::{LexerHook, Regex, overlap};
use crate::source::Location;

#[derive(Debug)]
pub struct Hooked {
    /// None if it has no predicate.
    pub test: Option<Test>,
    pub actions: Actions,
}

/// How a rule with predicates is matched.
#[derive(Debug)]
pub enum Test {
    /// One after the other. The text leaves each predicate just one place.
    Steps(Vec<Step>),
    Network(Box<Network>),
}

#[derive(Debug)]
pub enum Step {
    /// The longest match of this.
    Read(Box<Matcher>),
    Require {
        call: usize,
        holds: bool,
    },
}

/// What runs once a rule has won.
#[derive(Debug)]
pub enum Actions {
    /// Every match ends with these.
    AtEnd(Vec<usize>),
    /// Those on the path by which this matches.
    OnPath(Network),
}

impl Hooked {
    pub fn new(HookedPattern { root, called }: &HookedPattern, at: Location) -> Self {
        let hooks = Vec::from_iter(called.iter().chain([root]).flat_map(Regex::hooks));
        let test = hooks.iter().any(|hook| hook.is_predicate()).then(|| {
            let root = root.clone().with_hooks(LexerHook::is_predicate);
            steps(&root, at)
                .map_or_else(|| Test::Network(Box::new(Network::new(&root, called))), Test::Steps)
        });
        let last = root.items().iter().rev().map_while(|item| match item {
            Regex::Hook(hook) => Some(hook),
            _ => None,
        });
        let mut last = Vec::from_iter(last.filter_map(|hook| match *hook {
            LexerHook::Act(call) => Some(call),
            LexerHook::Require { .. } => None,
        }));
        last.reverse();
        let actions = match last.len() == hooks.iter().filter(|it| !it.is_predicate()).count() {
            true => Actions::AtEnd(last),
            false => Actions::OnPath(Network::new(root, called)),
        };
        Self { test, actions }
    }
}

fn steps(root: &Regex, at: Location) -> Option<Vec<Step>> {
    let (mut steps, mut rest) = (Vec::new(), root.items());
    while let Some(first) = rest.first() {
        if let &Regex::Hook(LexerHook::Require { call, holds }) = first {
            steps.push(Step::Require { call, holds });
            rest = &rest[1..];
            continue;
        }
        let part;
        (part, rest) =
            rest.split_at(rest.iter().take_while(|it| !matches!(it, Regex::Hook(_))).count());
        let (part, mut has_end) = (Regex::sequence(part.iter().cloned()), false);
        part.walk(&mut |it| has_end |= *it == Regex::End);
        (is_regular(&part) && !has_end).then_some(())?;
        let part = Matcher::new(part, at).ok()?;
        (rest.is_empty() || ends_once(&part, &Regex::sequence(rest.iter().cloned())))
            .then_some(())?;
        steps.push(Step::Read(Box::new(part)));
    }
    Some(steps)
}

/// Whether only the longest match of `part` can be followed by `rest`.
fn ends_once(Matcher { dfa, .. }: &Matcher, rest: &Regex) -> bool {
    let (may_end, next) = (rest.is_nullable(), rest.first());
    let goes_on = |state: State| {
        dfa.edges(state).any(|(symbol, _)| may_end || overlap(dfa.alphabet.chars(symbol), &next))
    };
    !dfa.states().any(|state| dfa.accepts(state) && goes_on(state))
}
