//! Plan → a lookahead function, or *helper*, for each decision that the next tokens do not settle.
//!
//! A decision has two *sides*: the preferred alternative, and the rest. Its helper is a DFA, made
//! from a regular over-approximation of both, that scans ahead until only one fits (LL(\*), Parr
//! and Fisher, 2011). Where it cannot tell, the answer is *open* and the runtime's recogniser
//! decides. It need only be right for valid input: the recogniser locates errors after a failure.
//!
//! | Modules | Do |
//! |---|---|
//! | `decision`, `min_cut` | Divide the budget, and choose the callers that a helper tells apart |
//! | `split` | Give a token with conditions a kind for each answer |
//! | `network`, `summaries`, `stacks`, `moves`, `callers` | Move a configuration over one token |
//! | `brackets`, `skips`, `rule_skips`, `paths` | Move it over brackets, calls and small rules |
//! | `cover` | Drop the readings that a preferred one subsumes |
//! | `subsets`, `dfa`, `scan` | Make automata, and estimate how likely their paths are |
//! | `table`, `merger`, `candidates` | Merge their states, and choose the best automaton |
//! | `structure`, `names`, `examples`, `followers`, `wording` | Lay it out as code, with a name and a comment |

pub mod automaton;
mod brackets;
mod callers;
mod candidates;
mod cover;
mod decision;
mod dfa;
mod examples;
mod followers;
mod interner;
mod merger;
mod min_cut;
mod moves;
mod names;
pub mod network;
mod paths;
mod rule_skips;
mod scan;
mod skips;
pub mod split;
mod stacks;
pub mod structure;
mod subsets;
mod summaries;
mod table;
pub mod wording;

use rdgen_runtime::network::StateId;
use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Sets};
use crate::plan::program::Question;
use crate::plan::{Plan, Wording};
use crate::tree::Tree;
use automaton::{Automaton, Helper, Means, Pair, Skip, Skips, Target};
use brackets::Brackets;
use decision::{Decision, Predictor};
use followers::Follower;
use names::Names;
use network::{CallSite, Network};
use split::SplitTokens;

/// How one hard decision is made.
#[derive(Debug, Clone)]
pub struct Prediction {
    pub helper: Helper,
    pub means: Means,
    /// The helper's name, or None for an inline test. Equal decisions share a helper.
    pub name: Option<String>,
    /// Whether no earlier decision has that function.
    pub is_first: bool,
    /// What can come next, if one alternative is to read nothing more.
    followers: Vec<Follower>,
}

impl Prediction {
    /// Whether the preferred reading needs no test.
    pub fn is_settled(&self) -> bool {
        self.name.is_none() && self.helper.elsewhere.nodes.is_empty()
    }
}

/// How the hard decisions of a plan are made.
#[derive(Debug, Clone, Default)]
pub struct Predictions {
    /// By the state of the question.
    decisions: FxHashMap<StateId, Prediction>,
    pub skips: Skips,
    /// The calls that helpers tell apart, with their names. A call's index is its mark.
    pub marked: Vec<(CallSite, String)>,
    /// The brackets that the grammar always balances.
    pub brackets: Vec<Pair>,
    /// The kinds in the automata that are no tokens of the grammar.
    pub split: SplitTokens,
}

/// The skips that the `helpers` use, directly or through other skips.
fn used_skips(helpers: &[Helper], mut all: Skips) -> Skips {
    let mut used = Skips::new();
    let mut pending =
        Vec::from_iter(helpers.iter().flat_map(Helper::automata).flat_map(Automaton::targets));
    while let Some(target) = pending.pop() {
        if let Target::Node(Skip::Rule(rule), _) = target
            && let Some(automaton) = all.remove(&rule)
        {
            pending.extend(automaton.targets());
            used.insert(rule, automaton);
        }
    }
    used
}

impl Predictions {
    pub fn new(grammar: &Grammar, sets: (&Sets, &Wording), tree: &Tree, plan: &Plan) -> Self {
        let Some(parts) = &plan.network_parts else { return Self::default() };
        let network = Network::new(parts);
        let brackets = Brackets::new(grammar, &network);
        let split = SplitTokens::new(grammar, sets.1);
        let decisions = Decision::all(grammar, plan, &split);
        let with_kinds =
            (!split.is_empty()).then(|| (split.grammar(grammar), split.network(parts)));
        let own = with_kinds
            .as_ref()
            .map_or((grammar, &network), |(grammar, network)| (grammar, network));
        let (mut helpers, skips) = Predictor::new(own.0, own.1, &brackets).helpers(&decisions);
        if !brackets.nesting.is_empty() {
            let none = Brackets::none(&network);
            Predictor::new(own.0, own.1, &none).retry_open(&decisions, &mut helpers);
        }
        let mut skips = used_skips(&helpers, skips);
        helpers.iter_mut().for_each(|helper| split.complete_helper(helper));
        skips.values_mut().for_each(|automaton| split.complete(automaton));
        let mut marked = Vec::from_iter(helpers.iter().flat_map(Helper::callers));
        marked.sort_unstable();
        marked.dedup();
        let mut names = Names::new(tree, &split);
        let marked = marked.into_iter().map(|site| (site, names.of_call(&network, site))).collect();
        let predict = |(decision, helper): (&Decision<'_>, Helper)| {
            let is_constant = helper.elsewhere.nodes.is_empty();
            // A constant test would make a later arm unreachable, and only a `Look` asks conditions.
            let needs_function =
                (is_constant && decision.precedes_rival) || split.is_asked_by(&helper.elsewhere);
            let means =
                helper.means().max(if needs_function { Means::Helper } else { Means::Tokens });
            let is_shared = means == Means::Helper;
            let followers = followers::of(grammar, sets, &network, decision.question);
            let named = (means > Means::Tokens)
                .then(|| names.of_helper(decision, (&helper, &followers), is_shared));
            let (name, is_first) = named.unzip();
            let is_first = is_first.unwrap_or(false);
            (decision.question.state, Prediction { helper, means, name, is_first, followers })
        };
        let decisions = decisions.iter().zip(helpers).map(predict).collect();
        Self { decisions, skips, marked, brackets: brackets.nesting.clone(), split }
    }

    pub fn of(&self, question: &Question) -> &Prediction {
        &self.decisions[&question.state]
    }

    /// Whether some helper leaves an answer to the recogniser.
    pub fn are_open(&self) -> bool {
        self.all().any(|prediction| prediction.means == Means::Recogniser)
    }

    pub fn all(&self) -> impl Iterator<Item = &Prediction> {
        self.decisions.values()
    }

    /// One copy per helper that `fault` changes, for testing that the tests notice a wrong helper.
    #[cfg(test)]
    pub fn with_faults(&self, fault: fn(Target) -> Option<Target>) -> Vec<Self> {
        let faulty = |state: &StateId| {
            let mut copy = self.clone();
            let helper = &mut copy.decisions.get_mut(state)?.helper;
            let automata =
                helper.by_caller.iter_mut().map(|it| &mut it.1).chain([&mut helper.elsewhere]);
            let edges = automata.flat_map(|it| &mut it.nodes).flat_map(|node| &mut node.edges);
            let changes =
                edges.filter_map(|(_, target)| fault(*target).map(|wrong| *target = wrong));
            (changes.count() > 0).then_some(copy)
        };
        self.decisions.keys().filter_map(faulty).collect()
    }

    pub fn mark(&self, site: CallSite) -> Option<usize> {
        self.marked.binary_search_by_key(&site, |(own, _)| *own).ok()
    }
}
