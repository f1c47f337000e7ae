//! Chooses Rust names for helpers and marked calls. No name ends in a number.

use rdgen_runtime::network::State;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Helper, Target};
use super::decision::Decision;
use super::followers::Follower;
use super::network::{CallSite, Network};
use super::split::SplitTokens;
use crate::grammar::{RuleId, TokenId};
use crate::plan::program::Side;
use crate::tree::Tree;
use crate::tree::words::{snake, unnumbered};

/// The readings of a question, as its helper's comment names them.
type Readings = (Option<Side>, Vec<Option<Side>>, Vec<Follower>);

pub struct Names<'t> {
    tree: &'t Tree,
    split: &'t SplitTokens,
    taken: FxHashSet<String>,
    shared: FxHashMap<Readings, Vec<(Helper, String)>>,
}

impl<'t> Names<'t> {
    pub fn new(tree: &'t Tree, split: &'t SplitTokens) -> Self {
        Self { tree, split, taken: FxHashSet::default(), shared: FxHashMap::default() }
    }

    /// The name, and whether it is a new one.
    pub fn of_helper(
        &mut self,
        decision: &Decision<'_>,
        (helper, followers): (&Helper, &[Follower]),
        is_shared: bool,
    ) -> (String, bool) {
        let question = decision.question;
        let readings = (question.reading.clone(), question.rivals.clone(), followers.to_vec());
        let mut alike = self.shared.get(&readings).into_iter().flatten();
        if let Some((_, name)) = alike.find(|(own, _)| is_shared && own == helper) {
            return (name.clone(), false);
        }
        let rule = &self.tree.stems[decision.rule];
        let examples = || helper.automata().flat_map(|automaton| &automaton.examples);
        let path = examples().find(|it| it.end == Target::Answer(true)).map(|it| &it.path[..]);
        let [first, last] = [<[_]>::first, <[_]>::last]
            .map(|end| Some(self.token(self.split.meaning(end(path?)?.0).0)));
        let first = first.or(question.tokens.iter().next().map(|token| self.token(token)));
        let (reading, is_own) = match question.name() {
            None => (format!("end_of_{rule}"), true),
            Some(words) if words.starts_with(char::is_alphabetic) && !words.contains(' ') => {
                let words = snake(words.trim_end_matches(char::is_numeric));
                if words == *rule { (format!("more_{rule}"), true) } else { (words, false) }
            }
            Some(_) => (format!("{}_in_{rule}", first.as_deref().unwrap_or("more")), true),
        };
        let placed = if is_own { reading.clone() } else { format!("{reading}_in_{rule}") };
        let told = last.map(|last| format!("{placed}_by_{last}"));
        let choices = [reading, placed].into_iter().chain(told).map(|words| format!("at_{words}"));
        let name = self.first_free(choices.collect());
        self.shared.entry(readings).or_default().push((helper.clone(), name.clone()));
        (name, true)
    }

    /// `type_in_field`, or `type_before_dot_in_field`.
    pub fn of_call(&mut self, network: &Network<'_>, site: CallSite) -> String {
        const MAX_SYMBOLS: usize = 4;
        let [callee, caller] =
            [site.callee, site.caller].map(|rule: RuleId| &self.tree.stems[rule]);
        let (mut symbols, mut state, mut choices) = (Vec::new(), site.back, Vec::new());
        for _ in 0..8 * MAX_SYMBOLS {
            let token = network.read_by(state).and_then(|tokens| tokens.iter().next());
            let rule = network.called_by(state).map(|rule| self.tree.stems[rule].clone());
            if let Some(symbol) = token.map(|token| self.token(token)).or(rule) {
                symbols.push(symbol);
                choices.push(format!("{callee}_before_{}_in_{caller}", symbols.join("_")));
            }
            state = network.successors(state).last().unwrap_or(State::FAIL);
        }
        choices.truncate(MAX_SYMBOLS);
        let is_alone =
            network.sites[site.callee].iter().filter(|it| it.caller == site.caller).count() == 1;
        if is_alone || choices.is_empty() {
            choices.insert(0, format!("{callee}_in_{caller}"));
        }
        self.first_free(choices)
    }

    fn token(&self, token: TokenId) -> String {
        snake(&self.tree.token_variants[token.index()])
    }

    fn first_free(&mut self, choices: Vec<String>) -> String {
        let name = unnumbered(&choices, |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        name
    }
}
