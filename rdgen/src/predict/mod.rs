//! Plan → a helper for each hard decision.
//!
//! A helper looks ahead without building. It is made from a regular over-approximation of the two
//! sides of its decision: where the tokens leave only one, that is the answer (LL(\*), Parr and
//! Fisher, 2011). It need only be right for sentences, since the recogniser finds the exact error
//! once a parse has failed.
//!
//! | Modules | Do |
//! |---|---|
//! | `decision`, `split` | Share out the work, and choose the callers that a helper asks about |
//! | `network`, `points`, `stacks`, `moves`, `callers` | Move a configuration over one token |
//! | `brackets`, `skips`, `rules`, `paths` | Move it over brackets, shared calls and small rules |
//! | `cover` | Drops the readings that a preferred one makes needless |
//! | `subsets`, `dfa`, `scan` | Make automata, and guess how likely their paths are |
//! | `table`, `merger`, `merge` | Make them small, and choose one |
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

/// How one hard decision is made.
#[derive(Debug, Clone)]
pub struct Prediction {
    pub helper: Helper,
    pub means: Means,
    /// The name of its function, unless it needs none. Decisions that are alike share one.
    pub name: Option<String>,
    /// Whether no earlier decision has that function.
    pub is_first: bool,
    /// Empty unless one of its readings is to read no further.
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
    /// The calls that some helper asks about, each with its name. The index of each is its mark.
    pub marked: Vec<(CallSite, String)>,
    /// The brackets that the grammar always balances.
    pub brackets: Vec<Pair>,
}

/// Those of `all` that the `helpers` use, or the skips that those use.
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
        let decisions = Decision::all(grammar, plan);
        let (mut helpers, skips) = Predictor::new(grammar, &network, &brackets).helpers(&decisions);
        if !brackets.nesting.is_empty() {
            let none = Brackets::none(&network);
            Predictor::new(grammar, &network, &none).retry_open(&decisions, &mut helpers);
        }
        let skips = used_skips(&helpers, skips);
        let mut marked = Vec::from_iter(helpers.iter().flat_map(Helper::callers));
        marked.sort_unstable();
        marked.dedup();
        let mut names = Names::new(tree);
        let marked = marked.into_iter().map(|site| (site, names.of_call(&network, site))).collect();
        let predict = |(decision, helper): (&Decision<'_>, Helper)| {
            let is_constant = helper.elsewhere.nodes.is_empty();
            // While it recovers from errors, a parser asks the recogniser. And a test that always
            // holds would leave a later arm unreachable.
            let needs_function =
                !grammar.recover.is_empty() || (is_constant && decision.precedes_rival);
            let means =
                helper.means().max(if needs_function { Means::Helper } else { Means::Tokens });
            let is_shared = means == Means::Helper && grammar.recover.is_empty();
            let followers = followers::of(grammar, sets, &network, decision.question);
            let named = (means > Means::Tokens)
                .then(|| names.of_helper(decision, (&helper, &followers), is_shared));
            let (name, is_first) = named.unzip();
            let is_first = is_first.unwrap_or(false);
            (decision.question.state, Prediction { helper, means, name, is_first, followers })
        };
        let decisions = decisions.iter().zip(helpers).map(predict).collect();
        Self { decisions, skips, marked, brackets: brackets.nesting.clone() }
    }

    pub fn of(&self, question: &Question) -> &Prediction {
        &self.decisions[&question.state]
    }

    pub fn all(&self) -> impl Iterator<Item = &Prediction> {
        self.decisions.values()
    }

    /// A copy for each helper that has a target which `fault` changes, with all those changed.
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
