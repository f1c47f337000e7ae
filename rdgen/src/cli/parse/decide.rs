//! Deciding one input, as the generated parser would or exactly.

use std::cell::OnceCell;

use rdgen_runtime::{ErrorKind, ParseError, Recovered, Span};

use crate::analysis::Analysis;
use crate::cli::args::{Parse, TreeFormat};
use crate::grammar::RuleId;
use crate::interpret::Interpreter;
use crate::interpret::assumptions::Assumptions;
use crate::interpret::derivation::Derivation;
use crate::interpret::earley::{Earley, Outcome};
use crate::interpret::trace::Trace;

/// Steps of the exact parser under `--exact`.
pub const EXACT_BUDGET: usize = 50_000_000;
/// Its steps when it only double-checks a result, which must be quick.
const SECOND_OPINION_BUDGET: usize = 2_000_000;
const MAX_TRACED_STEPS: usize = 100_000;

#[derive(Default)]
pub struct Verdict {
    /// Two if the input is ambiguous. After recovery there are both a tree and errors.
    pub trees: Vec<Derivation>,
    pub errors: Vec<ParseError>,
    /// What a recovered tree leaves out.
    pub skipped: Vec<Span>,
    pub remark: Option<Remark>,
    pub trace: Option<Trace>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remark {
    Ambiguous,
    OutOfBudget,
    /// The parser rejects the input, though it is a sentence.
    Derivable,
}

impl Verdict {
    pub fn is_accepted(&self) -> bool {
        self.errors.is_empty() && self.remark != Some(Remark::OutOfBudget)
    }
}

pub struct Decider<'a> {
    interpreter: Interpreter<'a>,
    start: RuleId,
    analysis: &'a Analysis,
    hooks: &'a Assumptions,
    args: &'a Parse,
    /// Whether a `%greedy` may have given a sentence up.
    may_lose_sentences: bool,
    earley: OnceCell<Earley>,
}

impl<'a> Decider<'a> {
    pub fn new(
        (analysis, hooks): (&'a Analysis, &'a Assumptions),
        start: RuleId,
        args: &'a Parse,
    ) -> Self {
        let interpreter = Interpreter::new(analysis).with_hooks(hooks).with_repairs();
        Self {
            interpreter: args.max_depth.into_iter().fold(interpreter, Interpreter::with_max_depth),
            start,
            analysis,
            hooks,
            args,
            may_lose_sentences: analysis.conflicts.all.iter().any(|it| !it.committed.is_empty()),
            earley: OnceCell::new(),
        }
    }

    pub fn decide(&self, source: &str) -> Verdict {
        if self.args.exact {
            let mut verdict = self.exactly(source, EXACT_BUDGET);
            // Only the parser can search for repairs. They hold if it fails in the same way.
            if let [exact] = &mut verdict.errors[..]
                && let Err(error) = self.interpreter.accepts(self.start, source)
                && ((error.span(), error.expected()) == (exact.span(), exact.expected())
                    || self.is_of_condition(exact, &error))
            {
                *exact = error;
            }
            return verdict;
        }
        let verdict = self.interpret(source);
        let is_doubtful = self.may_lose_sentences
            && verdict.errors.first().is_some_and(|error| {
                !matches!(error.kind(), ErrorKind::TooDeep | ErrorKind::TooMuchBacktracking)
            });
        let is_lost = is_doubtful && self.exactly(source, SECOND_OPINION_BUDGET).is_accepted();
        let trace = || self.interpreter.trace(self.start, source, MAX_TRACED_STEPS).0;
        Verdict {
            remark: is_lost.then_some(Remark::Derivable),
            trace: self.args.trace.then(trace),
            ..verdict
        }
    }

    /// Only the parser can name a condition as the cause. Where one has ended every reading, the
    /// `exact` error expects nothing.
    fn is_of_condition(&self, exact: &ParseError, own: &ParseError) -> bool {
        !self.analysis.grammar.semantics.conditions.is_empty()
            && (exact.expected().is_empty()
                || (own.kind() == ErrorKind::Rejected && own.span() == exact.span()))
    }

    fn interpret(&self, source: &str) -> Verdict {
        if self.args.recover || !self.analysis.grammar.recover.is_empty() {
            let Recovered { tree, errors, skipped, .. } =
                self.interpreter.recover(self.start, source);
            return Verdict { trees: Vec::from_iter(tree), errors, skipped, ..Verdict::default() };
        }
        let result = match self.args.format {
            TreeFormat::None => self.interpreter.accepts(self.start, source).map(|()| None),
            _ => self.interpreter.parse(self.start, source).map(Some),
        };
        match result {
            Ok(tree) => Verdict { trees: Vec::from_iter(tree), ..Verdict::default() },
            Err(error) => Verdict { errors: vec![error], ..Verdict::default() },
        }
    }

    fn exactly(&self, source: &str, budget: usize) -> Verdict {
        let Analysis { grammar, lexer, .. } = self.analysis;
        let earley = self.earley.get_or_init(|| Earley::new(grammar, lexer.identifiers()));
        let tokens = self.interpreter.tokenize(self.start, source);
        match earley.parse_with(self.start, (source, &tokens), self.hooks, budget).0 {
            Outcome::Accepted { tree, other } => {
                let trees = [tree].into_iter().chain(other).map(|it| it.with_texts(grammar));
                let mut trees: Vec<_> = trees.collect();
                trees.dedup();
                let remark = (trees.len() > 1).then_some(Remark::Ambiguous);
                Verdict { remark, trees, ..Verdict::default() }
            }
            Outcome::Rejected { at, expected } => {
                let error = self.interpreter.error_at(source, &tokens[at..], &expected);
                Verdict { errors: vec![error], ..Verdict::default() }
            }
            Outcome::OutOfBudget => {
                Verdict { remark: Some(Remark::OutOfBudget), ..Verdict::default() }
            }
        }
    }
}
