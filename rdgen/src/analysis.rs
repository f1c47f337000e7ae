//! Everything that is known about a grammar: the passes, in order.

use std::sync::{Arc, OnceLock};

use crate::characters::spell_out;
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::grammar::{ConditionId, Grammar, Greedy, Lexing, RuleId, Sets, TokenId, TokenKind};
use crate::lexer::Lexer;
use crate::list_rule::ListRule;
use crate::lookaheads::Lookaheads;
use crate::lr::LrParser;
use crate::mistakes::Tables;
use crate::plan::conflict::Conflicts;
use crate::plan::{Plan, TooLarge, Wording};
use crate::predict::Predictions;
use crate::tree::Tree;
use crate::words::Words;

/// It has the plain tree, unless it comes from [`Analysis::shaped`].
pub struct Analysis {
    pub grammar: Grammar,
    pub sets: Sets,
    pub lexer: Arc<Lexer>,
    pub context: Arc<Context>,
    pub tree: Tree,
    pub wording: Wording,
    pub plan: Plan,
    pub conflicts: Conflicts,
    pub lookaheads: Lookaheads,
    /// Whether its tree follows the grammar's settings, so that a node need not be an alternative.
    pub is_shaped: bool,
    /// Present if it comes from [`Analysis::for_streams`].
    pub list: Option<ListRule>,
    predictions: OnceLock<Predictions>,
    network: OnceLock<Vec<u32>>,
    words: OnceLock<Words>,
    mistakes: OnceLock<Tables>,
    shaped: Option<Box<Self>>,
}

impl Analysis {
    /// Gives `None` after an error. Conflicts are left as data, for `advice` to tell.
    pub fn of_grammar(grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let grammar = match grammar.lexical.lexing {
            Lexing::Characters => spell_out(grammar).map_err(|it| diagnostics.push(it)).ok()?,
            _ if grammar.bottom_up.is_some() && grammar.restrictions().is_none() => {
                LrParser::new(&grammar, diagnostics)?.restrict_fully(&grammar).grammar
            }
            _ => grammar,
        };
        Self::of_tokens(grammar, diagnostics)
    }

    /// What this would be without one line of `%greedy`.
    pub fn without_greedy(&self, line: usize) -> Option<Self> {
        let mut grammar = self.grammar.clone();
        grammar.greedy.remove(line);
        Self::of_tokens(grammar, &mut Vec::new())
    }

    /// What this would be if `%greedy` named these rules too.
    pub fn with_greedy(&self, rules: &[RuleId]) -> Option<Self> {
        let mut grammar = self.grammar.clone();
        let line =
            |&rule: &RuleId| Greedy { rule, tokens: Vec::new(), at: self.grammar.rules[rule].at };
        grammar.greedy.extend(rules.iter().map(line));
        Self::of_tokens(grammar, &mut Vec::new())
    }

    /// What this would be, with its shape, if it did not test the `unwanted` conditions.
    pub fn without_conditions(
        &self,
        unwanted: &dyn Fn(ConditionId) -> bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let (mut grammar, sets) = (self.grammar.clone(), self.sets.clone());
        grammar.waive_conditions(unwanted);
        let (tree, lexing) = (self.tree.clone(), (self.lexer.clone(), self.context.clone()));
        Self::of_tree(grammar, sets, lexing, tree, diagnostics)?.with_shape(diagnostics)
    }

    fn of_tokens(mut grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let lexer = Lexer::new(&grammar, diagnostics)?;
        let sets = Sets::new(&grammar);
        let context = Context::new(&mut grammar, &sets, &lexer, diagnostics)?;
        let tree = Tree::new(&grammar, &sets);
        Self::of_tree(grammar, sets, (Arc::new(lexer), Arc::new(context)), tree, diagnostics)
    }

    fn of_tree(
        grammar: Grammar,
        sets: Sets,
        (lexer, context): (Arc<Lexer>, Arc<Context>),
        tree: Tree,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let wording = Wording::new(&grammar, &lexer).with_stand_ins(context.tight_in_calls());
        let mut report = |too_large: TooLarge| diagnostics.push(too_large.diagnostic(&grammar));
        let (mut plan, conflicts) =
            Plan::new(&grammar, &sets, &tree, &wording).map_err(&mut report).ok()?;
        let lookaheads = match grammar.semantics.lookaheads().next() {
            Some(_) => Lookaheads::new(&grammar, Wording::new(&grammar, &lexer)),
            None => Ok(Lookaheads::default()),
        };
        let lookaheads = lookaheads.map_err(&mut report).ok()?;
        if context.needs_network(&grammar) && plan.network.is_empty() {
            plan.lexer_network =
                Plan::network_of(&grammar, &sets, &tree, &wording).map_err(report).ok()?;
        }
        Some(Self {
            grammar,
            sets,
            lexer,
            context,
            tree,
            wording,
            plan,
            conflicts,
            lookaheads,
            predictions: OnceLock::new(),
            network: OnceLock::new(),
            words: OnceLock::new(),
            mistakes: OnceLock::new(),
            is_shaped: false,
            list: None,
            shaped: None,
        })
    }

    /// Plans again for the tree that the grammar asks for. Gives `None` after an error.
    pub fn with_shape(mut self, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        if !self.grammar.tree.is_empty() {
            let (mut grammar, sets) = (self.grammar.clone(), self.sets.clone());
            grammar.starts.retain(|&start| Some(start) != self.grammar.tree.tried_start);
            let tree = Tree::shaped(&grammar, &sets);
            let tree = tree.map_err(|errors| diagnostics.extend(errors)).ok()?;
            grammar.starts.clone_from(&self.grammar.starts);
            let lexing = (self.lexer.clone(), self.context.clone());
            let shaped = Self::of_tree(grammar, sets, lexing, tree, diagnostics)?;
            self.shaped = Some(Box::new(Self { is_shaped: true, ..shaped }));
        }
        Some(self)
    }

    /// Plans again, so that the items of the list in `start` can be given one by one. Gives `None`
    /// after an error.
    pub fn for_streams(&self, start: RuleId, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let Self { grammar, sets, lexer, context, tree, is_shaped, .. } = self;
        let list = ListRule::new((grammar, sets, lexer, tree), start);
        let list = list.map_err(|it| diagnostics.push(it)).ok()?;
        let grammar = Grammar { opaque: list.opaque_calls(grammar), ..grammar.clone() };
        let lexing = (lexer.clone(), context.clone());
        let planned = Self::of_tree(grammar, sets.clone(), lexing, tree.clone(), diagnostics)?;
        let list = list.in_plan(&planned.grammar, &planned.plan).map_err(|it| diagnostics.push(it));
        Some(Self { list: Some(list.ok()?), is_shaped: *is_shaped, ..planned })
    }

    /// What the generated parser follows. It is this one unless [`with_shape`](Self::with_shape)
    /// found settings.
    pub fn shaped(&self) -> &Self {
        self.shaped.as_deref().unwrap_or(self)
    }

    /// They are worked out when first needed: the trials of `advice` do without them.
    pub fn predictions(&self) -> &Predictions {
        let Self { grammar, sets, wording, tree, plan, .. } = self;
        self.predictions.get_or_init(|| Predictions::new(grammar, (sets, wording), tree, plan))
    }

    /// The network on which repairs are tried. It is empty if that would be too large.
    pub fn network(&self) -> &[u32] {
        let Self { grammar, sets, wording, tree, plan, .. } = self;
        let planned = || Plan::network_of(grammar, sets, tree, wording).unwrap_or_default();
        let own = || plan.own_network(grammar).unwrap_or_else(planned);
        if plan.any_network().is_empty() {
            self.network.get_or_init(own)
        } else {
            plan.any_network()
        }
    }

    /// A text of each token whose name does not give one, for repairs to insert.
    pub fn examples(&self) -> Vec<(TokenId, String)> {
        let needs_one = |&token: &TokenId| {
            let token = &self.grammar.tokens[token];
            !matches!(token.kind, TokenKind::Tight(_))
                && token
                    .literal()
                    .is_none_or(|literal| token.name != format!("\"{}\"", literal.text))
        };
        let example = |token: TokenId| Some((token, self.lexer.spell_token(token, &mut |_| 0)?));
        self.grammar.token_ids().filter(needs_one).filter_map(example).collect()
    }

    pub fn words(&self) -> &Words {
        self.words.get_or_init(|| Words::new(&self.grammar, &self.sets, &self.lexer))
    }

    pub fn mistakes(&self) -> &Tables {
        self.mistakes.get_or_init(|| Tables::new(&self.grammar, &self.wording))
    }

    /// Roughly what it took to make, in steps of the planner.
    pub fn work(&self) -> usize {
        const TOKEN: usize = 2_000;
        self.conflicts.steps + TOKEN * self.grammar.tokens.len()
    }
}
