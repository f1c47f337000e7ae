//! Which rules only spell text, and so are one `Token` in the tree.
//!
//! A *letter* matches one character, and a *class* is a letter with a choice. A rule is text if it
//! has no labels and is made of nothing but these:
//!
//! - literals, patterns and letters: `scheme = ALPHA < ALPHA | DIGIT | "+" >`;
//! - a loop over a class of words and its escapes: `query = < pchar | "/" >`, where `pchar` may be
//!   a `pct-encoded`;
//! - a run of a class, next to one more letter: `number = positive-digit digits`;
//! - itself, once, among classes: `digits = digit | digit digits`.
//!
//! So is a rule that only such rules use. In the other rules, each run of classes is one token,
//! and so is each loop with escapes.

use super::sequence;
use crate::grammar::{
    Alternative, Grammar, Labels, Repetition, Role, Rule, RuleId, Term, TermKind, Text, TokenSet,
};
use crate::graph;

pub fn find(grammar: &mut Grammar) {
    let calls: Vec<Vec<RuleId>> = grammar.rules.iter().map(Rule::calls).collect();
    let mut facts = vec![Facts::default(); calls.len()];
    for component in graph::components(&calls) {
        if let [rule] = component[..] {
            facts[rule] = Finder { grammar, facts: &facts }.examine(rule, &calls[rule]);
        }
    }
    mark_texts(grammar, &facts);
    for rule in grammar.rule_ids() {
        if grammar.text(rule).is_none() {
            let mut alternatives = grammar.rules[rule].alternatives.clone();
            let mut gatherer = Gatherer { grammar, facts: &facts, rule };
            alternatives.iter_mut().for_each(|one| gatherer.gather(&mut one.terms));
            grammar.rules[rule].alternatives = alternatives;
        }
    }
    mark_texts(grammar, &facts);
}

/// Marks the rules that spell text, and those that only text uses.
fn mark_texts(grammar: &mut Grammar, facts: &[Facts]) {
    let calls: Vec<Vec<RuleId>> = grammar.rules.iter().map(Rule::calls).collect();
    let mut callers = vec![Vec::new(); calls.len()];
    for rule in grammar.rule_ids() {
        calls[rule].iter().for_each(|&callee| callers[callee].push(rule));
    }
    for rule in graph::components(&calls).into_iter().rev().flatten() {
        let is_inside_text = !callers[rule].is_empty()
            && !grammar.starts.contains(&rule)
            && callers[rule].iter().all(|&caller| grammar.text(caller).is_some());
        if facts.get(rule.index()).is_some_and(|it| it.is_text || (is_inside_text && it.is_flat)) {
            grammar.texts[rule].get_or_insert(Text::Named);
        }
    }
}

#[derive(Clone, Default)]
struct Facts {
    /// The single characters that it matches.
    singles: TokenSet,
    is_letter: bool,
    /// Whether it is a letter with a choice, or a pattern.
    is_class: bool,
    /// Whether it is nothing but classes.
    is_run: bool,
    is_text: bool,
    /// Whether it has no labels, and leads to no recursion outside text.
    is_flat: bool,
}

struct Finder<'f> {
    grammar: &'f Grammar,
    facts: &'f [Facts],
}

impl Finder<'_> {
    fn examine(&self, rule: RuleId, calls: &[RuleId]) -> Facts {
        let alternatives = &self.grammar.rules[rule].alternatives;
        let mut has_labels = alternatives.iter().any(|one| one.label.is_some());
        let mut is_run = true;
        for alternative in alternatives {
            let mut own_calls = 0;
            alternative.walk(&mut |term| {
                has_labels |= term.label.is_some() || term.role == Role::List;
                match term.kind {
                    TermKind::Rule(callee) if callee == rule => own_calls += 1,
                    TermKind::Rule(callee) => is_run &= self.facts[callee.index()].is_run,
                    TermKind::Token(_) | TermKind::Group(..) | TermKind::Semantic(_) => {}
                }
            });
            is_run &= own_calls <= 1;
        }
        if has_labels {
            return Facts::default();
        }
        let is_letter = alternatives.iter().all(|one| self.is_letter(&one.terms));
        let written = self.grammar.text(rule);
        let is_literal = matches!(written, Some(Text::Literal(_)));
        let has_choice = |one: &Alternative| match one.terms[..] {
            [Term { kind: TermKind::Rule(inner), .. }] => self.facts[inner.index()].is_class,
            [Term { kind: TermKind::Token(atom), .. }] => {
                self.grammar.tokens[atom].literal().is_none()
            }
            _ => true,
        };
        let is_class = !is_literal
            && (is_letter || written.is_some())
            && (alternatives.len() > 1 || alternatives.iter().any(has_choice));
        let is_spelled = |one: &Alternative| self.is_spelled(&one.terms, self.may_absorb(rule));
        let is_text = written.is_some()
            || if calls.contains(&rule) { is_run } else { alternatives.iter().all(is_spelled) };
        Facts {
            singles: self.singles(alternatives),
            is_letter,
            is_class,
            is_run: is_class || (is_run && is_text && !is_literal && !is_letter),
            is_text,
            is_flat: is_text || calls.iter().all(|&callee| self.facts[callee.index()].is_flat),
        }
    }

    /// A start rule such as `template = < CHAR | hole >` must keep its `hole` nodes.
    fn may_absorb(&self, rule: RuleId) -> bool {
        !self.grammar.starts.contains(&rule)
    }

    fn is_letter(&self, terms: &[Term]) -> bool {
        match terms {
            [Term { kind: TermKind::Token(_), .. }] => true,
            &[Term { kind: TermKind::Rule(rule), .. }] => self.facts[rule.index()].is_letter,
            [Term { kind: TermKind::Group(Repetition::Once, inner), .. }] => {
                inner.iter().all(|one| self.is_letter(&one.terms))
            }
            _ => false,
        }
    }

    fn singles(&self, alternatives: &[Alternative]) -> TokenSet {
        let of_one = |one: &Alternative| match &one.terms[..] {
            &[Term { kind: TermKind::Token(atom), .. }] => TokenSet::of(atom),
            &[Term { kind: TermKind::Rule(rule), .. }] => self.facts[rule.index()].singles.clone(),
            [Term { kind: TermKind::Group(Repetition::Once, inner), .. }] => self.singles(inner),
            _ => TokenSet::default(),
        };
        alternatives.iter().map(of_one).sum()
    }

    fn is_spelled(&self, terms: &[Term], may_absorb: bool) -> bool {
        let is_class_of_words = |index: usize| match terms.get(index).map(|term| &term.kind) {
            Some(&TermKind::Rule(rule)) => {
                self.facts[rule.index()].is_class
                    && has_words(self.grammar, &self.facts[rule.index()].singles)
            }
            _ => false,
        };
        terms.iter().enumerate().all(|(index, term)| match &term.kind {
            TermKind::Token(_) | TermKind::Semantic(_) => true,
            &TermKind::Rule(rule) => {
                let is_beside_letter = || [index.wrapping_sub(1), index + 1].map(is_class_of_words);
                let facts = &self.facts[rule.index()];
                facts.is_letter
                    || self.grammar.is_nameless(rule)
                    || (facts.is_run && is_beside_letter().contains(&true))
            }
            TermKind::Group(repetition, inner) => {
                inner.iter().all(|one| self.is_spelled(&one.terms, may_absorb))
                    || (may_absorb && self.is_loop_with_escapes(*repetition, inner))
            }
        })
    }

    fn is_loop_with_escapes(&self, repetition: Repetition, inner: &[Alternative]) -> bool {
        let mut is_flat = inner.iter().all(|one| one.label.is_none());
        for alternative in inner {
            alternative.walk(&mut |term| {
                is_flat &= term.label.is_none()
                    && !matches!(term.kind, TermKind::Rule(rule) if !self.facts[rule.index()].is_flat);
            });
        }
        matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore)
            && is_flat
            && has_words(self.grammar, &self.singles(inner))
    }
}

/// Whether there are many letters or digits among `atoms`.
fn has_words(grammar: &Grammar, atoms: &TokenSet) -> bool {
    const MANY: usize = 8;
    let ranges = atoms.iter().flat_map(|atom| grammar.tokens[atom].characters());
    let ascii = ranges.flat_map(|(first, last)| first..=last.min('z'));
    ascii.filter(char::is_ascii_alphanumeric).count() >= MANY
}

/// Makes a rule of each run of classes in a node's rule.
struct Gatherer<'g> {
    grammar: &'g mut Grammar,
    facts: &'g [Facts],
    rule: RuleId,
}

impl Gatherer<'_> {
    fn gather(&mut self, terms: &mut Vec<Term>) {
        let mut rest = std::mem::take(terms).into_iter().peekable();
        while let Some(mut term) = rest.next() {
            if let Some(class) = self.class_in(&term) {
                let is_wordy =
                    |class: RuleId| has_words(self.grammar, &self.facts[class.index()].singles);
                let is_alike =
                    |other: RuleId| other == class || (is_wordy(class) && is_wordy(other));
                let goes_on = |next: &Term| {
                    term.label.is_none()
                        && next.label.is_none()
                        && self.class_in(next).is_some_and(is_alike)
                };
                let mut run: Vec<Term> = std::iter::from_fn(|| rest.next_if(goes_on)).collect();
                if !run.is_empty() || matches!(term.kind, TermKind::Group(..)) {
                    let (label, at) = (term.label.take(), term.at);
                    run.insert(0, term);
                    let rule = run_rule(self.grammar, sequence(run, at), class);
                    term = Term { label, ..Term::plain(TermKind::Rule(rule), at) };
                }
            } else if let TermKind::Group(_, inner) = &mut term.kind {
                inner.iter_mut().for_each(|one| self.gather(&mut one.terms));
            }
            terms.push(term);
        }
    }

    /// The rule to name `term` after, if it may be part of a run.
    fn class_in(&self, term: &Term) -> Option<RuleId> {
        let finder = Finder { grammar: self.grammar, facts: self.facts };
        match &term.kind {
            TermKind::Group(repetition, inner)
                if finder.may_absorb(self.rule)
                    && finder.is_loop_with_escapes(*repetition, inner) =>
            {
                inner.iter().find_map(|one| match one.terms[..] {
                    [Term { kind: TermKind::Rule(rule), .. }] => Some(rule),
                    _ => None,
                })
            }
            _ => None,
        }
        .or_else(|| class_in(self.grammar, self.facts, term))
    }
}

/// The first class in `term`, if it has only letters, literals and patterns, and so may be part of
/// a run. A loop over single letters counts as a class.
fn class_in(grammar: &Grammar, facts: &[Facts], term: &Term) -> Option<RuleId> {
    let is_loop = |term: &Term| {
        matches!(term.kind, TermKind::Group(Repetition::ZeroOrMore | Repetition::OneOrMore, _))
    };
    let is_fixed =
        |term: &Term| matches!(term.kind, TermKind::Rule(rule) if !facts[rule.index()].is_class);
    let (mut rules, mut is_plain) = (Vec::new(), term.role != Role::Dropped);
    term.walk(&mut |inner| {
        is_plain &= std::ptr::eq(inner, term) || inner.label.is_none();
        match &inner.kind {
            &TermKind::Rule(rule) => {
                is_plain &= facts[rule.index()].is_letter || grammar.is_nameless(rule);
                rules.push(rule);
            }
            // The sign of `[ ":" DIGIT+ ]` is no part of the number. That of `< DIGIT | "_" DIGIT >` is.
            TermKind::Group(_, ways) => {
                let has_sign =
                    |way: &Alternative| way.terms.len() > 1 && way.terms.iter().any(is_fixed);
                is_plain &= !ways.iter().any(has_sign)
                    || (is_loop(inner) && ways.iter().any(|way| way.terms.len() == 1));
            }
            TermKind::Token(_) => {}
            TermKind::Semantic(_) => is_plain = false,
        }
    });
    let is_run = is_loop(term) && rules.iter().all(|&rule| facts[rule.index()].is_letter);
    rules.into_iter().find(|&rule| is_plain && (is_run || facts[rule.index()].is_class))
}

fn run_rule(grammar: &mut Grammar, run: Alternative, class: RuleId) -> RuleId {
    let name = grammar.show_alternative(&run, Labels::Hidden);
    let is_twin = |&rule: &RuleId| grammar.rules[rule].name == name && grammar.text(rule).is_some();
    if let Some(twin) = grammar.rule_ids().rev().find(is_twin) {
        return twin;
    }
    let at = run.at;
    grammar.rules.push(Rule { name, doc: Vec::new(), alternatives: vec![run], at });
    let words = match grammar.text(class) {
        None | Some(Text::Named | Text::Pattern(_)) => {
            grammar.rules[class].name.to_lowercase().trim_end_matches('s').to_owned() + "s"
        }
        _ => "chars".to_owned(),
    };
    grammar.texts.push(Some(Text::Run(words)));
    RuleId::new(grammar.rules.len() - 1)
}
