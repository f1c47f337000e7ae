//! What the page shows of a grammar without errors, and of one input.

use maud::Markup;
use rdgen_runtime::Recovered;
use serde_json::{Value, json};

use super::problems::{self, MAX_SHOWN};
use super::tree;
use crate::analysis::Analysis;
use crate::diagnostic::{Findings, Severity};
use crate::emit;
use crate::grammar::RuleId;
use crate::interpret::Interpreter;
use crate::interpret::assumptions::Assumptions;
use crate::interpret::derivation::Derivation;
use crate::interpret::earley::{Earley, Outcome};
use crate::interpret::partial::PartialInterpreter;
use crate::report::completions::{self, Group};
use crate::report::explain::Explanation;
use crate::report::page::{Links, Recording, Units, rule, sheet, stepper};
use crate::report::sample::Sampler;
use crate::report::trees::Printer;

pub const FILE_NAME: &str = "grammar.ebnf";
/// WebAssembly runs on the browser's stack, which cannot grow.
const MAX_DEPTH: usize = 256;
/// Steps of the exact parser, for a second opinion at each keystroke.
const EXACT_BUDGET: usize = 300_000;
/// How many tokens a sample may have beyond those of the shortest sentence.
const SAMPLE_TOKENS: usize = 24;

pub struct Views<'v> {
    written: &'v Analysis,
    /// What inputs are parsed with. It asks no hook.
    analysis: &'v Analysis,
    findings: &'v Findings,
    start: RuleId,
    input: &'v str,
}

impl<'v> Views<'v> {
    /// Without a rule named `start`, the input is parsed as the grammar's own start rule.
    pub fn new(
        [written, analysis]: [&'v Analysis; 2],
        findings: &'v Findings,
        start: &str,
        input: &'v str,
    ) -> Self {
        let grammar = &analysis.grammar;
        let start = grammar.rule_ids().find(|&rule| grammar.symbol(rule) == start);
        Self { written, analysis, findings, start: start.unwrap_or(grammar.starts[0]), input }
    }

    /// Their names, with the start rule first.
    pub fn rules(&self) -> Vec<String> {
        let grammar = &self.analysis.grammar;
        let others = grammar.rule_ids().filter(|&rule| rule != grammar.starts[0]);
        [grammar.starts[0]].into_iter().chain(others).map(|rule| grammar.symbol(rule)).collect()
    }

    pub fn verdict(&self) -> Value {
        let units = Units::new(self.input);
        let Recovered { errors, skipped, .. } = self.parse(self.analysis.shaped());
        let shown = errors.iter().take(MAX_SHOWN).map(|error| problems::of_input(error, &units));
        let skipped = skipped.iter().map(|it| units.range(it.range()));
        let (shown, skipped) = (Vec::from_iter(shown), Vec::from_iter(skipped));
        json!({ "errors": shown, "count": errors.len(), "skipped": skipped, "assumes": self.note() })
    }

    /// The parser's tree and errors, and what the grammar allows besides.
    pub fn trees(&self) -> Value {
        let Recovered { tree, errors, .. } = self.parse(self.analysis);
        let shaped = Some(self.analysis.shaped()).filter(|it| it.is_shaped);
        let shaped = shaped.and_then(|it| self.parse(it).tree);
        let mut trees = Vec::from_iter(tree.as_ref().map(|tree| {
            let title =
                if errors.is_empty() { "The parser’s tree" } else { "What the parser recovers" };
            self.tree(title, tree, shaped.as_ref())
        }));
        let sexp = |tree: &Derivation| tree.sexp(&self.analysis.grammar, self.input);
        let own = tree.as_ref().filter(|_| errors.is_empty()).map(sexp);
        if let Some(other) = self.exact_trees().iter().find(|&other| Some(sexp(other)) != own) {
            let title = match own {
                Some(_) => "The input is ambiguous: the grammar also gives this tree",
                None => "The parser rejects the input, though the grammar gives this tree",
            };
            trees.push(self.tree(title, other, None));
        }
        let units = Units::new(self.input);
        let shown = errors.iter().take(MAX_SHOWN).map(|error| {
            let fixes = problems::of_input(error, &units)["fixes"].take();
            json!({ "text": error.render(self.input), "fixes": fixes })
        });
        json!({ "errors": shown.collect::<Value>(), "count": errors.len(), "trees": trees })
    }

    pub fn steps(&self) -> Result<Value, String> {
        let analysis = self.analysis.shaped();
        let functions = emit::functions(analysis).map_err(invalid)?;
        let recording =
            Recording::new(&interpreter(analysis), self.start, self.input).with_note(self.note());
        Ok(html(stepper::section(analysis, &functions, &Links::new(analysis), &recording)))
    }

    /// What can be written after so many units of UTF-16, or else at the end.
    pub fn completion(&self, cursor: Option<u64>) -> Value {
        let (analysis, units) = (self.analysis.shaped(), Units::new(self.input));
        let is_at_cursor = |&offset: &usize| Some(units.range(offset..offset)[0] as u64) == cursor;
        let offset = self.input.char_indices().map(|(offset, _)| offset).find(is_at_cursor);
        let (interpreter, offset) =
            (Interpreter::without_helpers(analysis), offset.unwrap_or(self.input.len()));
        let groups = PartialInterpreter::new(&interpreter, self.start).complete(
            self.input,
            offset,
            |found| completions::groups(analysis, &found),
        );
        let groups = groups.into_iter().map(|Group { tokens, span, begun, open }| {
            json!({ "tokens": tokens, "range": units.range(span.range()), "begun": begun, "open": open })
        });
        json!({ "groups": groups.collect::<Value>() })
    }

    pub fn tables(&self) -> Value {
        html(sheet::sets_and_tables(&Explanation::new(self.written)))
    }

    pub fn rewriting(&self) -> Value {
        html(sheet::rewriting(&Explanation::new(self.written), &Links::new(self.written)))
    }

    pub fn diagrams(&self) -> Value {
        html(rule::pictures(&self.written.grammar, &Links::new(self.written)))
    }

    pub fn rust(&self) -> Result<Value, String> {
        let code = emit::emit(self.written.shaped(), FILE_NAME, &emit::Options::default());
        Ok(json!({ "code": code.map_err(invalid)? }))
    }

    /// A sentence other than the input, if there is one.
    pub fn sample(&self, seed: u64) -> Value {
        let length = self.analysis.sets.shortest[self.start].saturating_add(SAMPLE_TOKENS);
        // The first that a sampler gives are the same for most seeds.
        let sentences = Sampler::new(self.analysis, self.start, length, seed).take(8);
        json!({ "text": sentences.filter(|text| text != self.input).last() })
    }

    fn note(&self) -> Option<String> {
        Assumptions::default().note(&self.written.grammar)
    }

    fn parse(&self, analysis: &Analysis) -> Recovered<Derivation> {
        interpreter(analysis).recover(self.start, self.input)
    }

    /// Only a grammar with warnings can have trees that its author has not chosen between.
    fn exact_trees(&self) -> Vec<Derivation> {
        if self.findings.count(Severity::Warning) == 0 {
            return Vec::new();
        }
        let Analysis { grammar, lexer, .. } = self.analysis;
        let earley = Earley::new(grammar, lexer.identifiers());
        let tokens = interpreter(self.analysis).tokenize(self.start, self.input);
        match earley
            .parse_with(self.start, (self.input, &tokens), &Assumptions::default(), EXACT_BUDGET)
            .0
        {
            Outcome::Accepted { tree, other } => {
                [tree].into_iter().chain(other).map(|it| it.with_texts(grammar)).collect()
            }
            Outcome::Rejected { .. } | Outcome::OutOfBudget => Vec::new(),
        }
    }

    fn tree(&self, title: &str, plain: &Derivation, shaped: Option<&Derivation>) -> Value {
        let plain = Printer { analysis: self.analysis, source: self.input, tree: plain };
        let shaped = shaped.map(|tree| Printer { analysis: self.analysis.shaped(), tree, ..plain });
        let mut forms = tree::to_json(shaped.unwrap_or(plain), plain);
        forms["title"] = json!(title);
        forms
    }
}

fn interpreter(analysis: &Analysis) -> Interpreter<'_> {
    Interpreter::new(analysis).with_repairs().with_max_depth(MAX_DEPTH)
}

fn html(markup: Markup) -> Value {
    json!({ "html": markup.into_string() })
}

fn invalid(error: syn::Error) -> String {
    format!("the generated code is invalid: {error}")
}
