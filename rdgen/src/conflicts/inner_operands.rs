//! Finds a sentence that levels rule out because they also hold for an inner operand, as for
//! `b or c` in `a like b or c escape d`.

use super::Finding;
use super::example::{Examples, quoted};
use super::search::Sentence;
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Repetition, RuleId, Term, TermKind, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::earley::Outcome;
use crate::interpret::guesses::Guesses;

/// How many rules deep an operand is looked for.
const MAX_DEPTH: usize = 2;
const FORMS_PER_ALTERNATIVE: usize = 16;
const MAX_FORM: usize = 24;
const MAX_SENTENCES: usize = 1_000;

/// One way through an alternative. `None` is an operand.
type Form = Vec<Option<TokenId>>;

pub fn note<'a>(examples: &Examples<'a>) -> Option<Finding<'a>> {
    let grammar = &examples.analysis.grammar;
    let (rule, lost) =
        examples.lost_to_levels(examples.analysis).filter(|_| grammar.greedy.is_empty())?;
    let rule = &grammar.rules[rule];
    let note =
        Diagnostic::note(format!("the levels of `{}` rule out {}", rule.name, quoted(&lost)))
            .with_label(
                rule.at,
                "an inner operand ends before a looser operator, unless it has brackets",
            );
    Some(note.into())
}

impl Examples<'_> {
    /// A sentence of this grammar that `other` rejects, with the rule of its operators. If that is
    /// another grammar, it has the same rules, and this one's parser accepts the sentence.
    pub fn lost_to_levels(&self, other: &Analysis) -> Option<(RuleId, String)> {
        let parser = Interpreter::without_helpers(other);
        let has_levels = |&rule: &RuleId| {
            other.plan.rules.get(rule.index()).is_some_and(|it| it.operators().is_some())
        };
        let rules = self.analysis.grammar.rule_ids().filter(has_levels);
        let all = rules.flat_map(|rule| self.nested(rule).into_iter().map(move |it| (rule, it)));
        all.take(MAX_SENTENCES).find_map(|(rule, own)| {
            let context = self.search().context(rule)?;
            let sample = self.spell(&[&context.before[..], &own, &context.after].concat());
            let (start, guesses) = (context.start, Guesses::default());
            let is_sentence = || match std::ptr::eq(other, self.analysis) {
                true => {
                    matches!(self.exactly(start, &sample, &guesses).0, Outcome::Accepted { .. })
                }
                false => sample.is_accepted(&self.interpreter, start, &guesses),
            };
            let is_lost = || !sample.is_accepted(&parser, start, &guesses) && is_sentence();
            guesses.find(|| is_lost().then(|| (rule, sample.text.clone())))
        })
    }

    /// Texts of `rule` with an operation as an inner operand.
    fn nested(&self, rule: RuleId) -> Vec<Sentence> {
        let Analysis { grammar, sets, .. } = self.analysis;
        if sets.shortest[rule] > MAX_FORM {
            return Vec::new();
        }
        let mut operand = Vec::new();
        sets.write_shortest(grammar, rule, &mut operand);
        let fill = |form: &[Option<TokenId>]| -> Sentence {
            form.iter().flat_map(|it| it.map_or(operand.clone(), |token| vec![token])).collect()
        };
        let forms = self.forms(&grammar.rules[rule].alternatives, rule, 0);
        let operations = || forms.iter().filter(|form| form.first() == Some(&None));
        let is_open = |form: &&Form| form.iter().filter(|it| it.is_none()).count() > 1;
        let mut texts = Vec::new();
        for form in forms.iter().filter(is_open) {
            for inner in (1..form.len() - 1).filter(|&it| form[it].is_none()) {
                let with = |own: &Form| fill(&[&form[..inner], own, &form[inner + 1..]].concat());
                texts.extend(operations().map(with).take(MAX_SENTENCES - texts.len()));
            }
        }
        texts.sort_by_key(Vec::len);
        texts
    }

    fn forms(&self, alternatives: &[Alternative], rule: RuleId, depth: usize) -> Vec<Form> {
        let of = |alternative: &Alternative| {
            let terms = alternative.terms.iter().map(|term| self.forms_of_term(term, rule, depth));
            terms.fold(vec![Form::new()], |before, own| joined(&before, &own))
        };
        alternatives.iter().flat_map(of).collect()
    }

    fn forms_of_term(&self, term: &Term, rule: RuleId, depth: usize) -> Vec<Form> {
        let Analysis { grammar, sets, .. } = self.analysis;
        match term.kind {
            TermKind::Token(token) => vec![vec![Some(token)]],
            TermKind::Rule(called) if called == rule => vec![vec![None]],
            TermKind::Rule(called) if depth < MAX_DEPTH => {
                self.forms(&grammar.rules[called].alternatives, rule, depth + 1)
            }
            TermKind::Rule(called) if sets.shortest[called] <= MAX_FORM => {
                let mut text = Vec::new();
                sets.write_shortest(grammar, called, &mut text);
                vec![text.into_iter().map(Some).collect()]
            }
            TermKind::Rule(_) => Vec::new(),
            TermKind::Semantic(_) => vec![Vec::new()],
            TermKind::Group(repetition, ref inner) => {
                let once = self.forms(inner, rule, depth);
                let repeats = matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore);
                let twice = if repeats { joined(&once, &once) } else { Vec::new() };
                let is_optional =
                    matches!(repetition, Repetition::ZeroOrMore | Repetition::Optional);
                is_optional.then(Form::new).into_iter().chain(once).chain(twice).collect()
            }
        }
    }
}

fn joined(heads: &[Form], tails: &[Form]) -> Vec<Form> {
    let all =
        heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
    all.filter(|form| form.len() <= MAX_FORM).take(FORMS_PER_ALTERNATIVE).collect()
}
