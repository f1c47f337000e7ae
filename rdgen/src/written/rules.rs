//! Each rule as an automaton, whose edges read tokens and call rules.

use rdgen_runtime::written_format::{FIRST_RULE, NAMED, NAMELESS, SPELLS_LITERAL};

use super::Table;
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Repetition, Sets, Term, TermKind, Text, TokenId};

const _: () = assert!(TokenId::LIMIT <= FIRST_RULE as usize);

pub fn rules(analysis: &Analysis) -> Table {
    let Analysis { grammar, sets, wording, .. } = analysis;
    let names = grammar.rule_ids().map(|rule| match grammar.text(rule) {
        Some(Text::Literal(text)) => text.clone(),
        _ => grammar.rules[rule].name.clone(),
    });
    let mut builder =
        Builder { sets, states: Vec::new(), names: names.collect(), labels: Vec::new() };
    let mut heads = Vec::new();
    for rule in grammar.rule_ids() {
        let (start, end) = (builder.state(), builder.state());
        builder.choice(&grammar.rules[rule].alternatives, 0, start, end);
        let form = match grammar.text(rule) {
            Some(Text::Literal(_)) => SPELLS_LITERAL,
            Some(Text::Run(_) | Text::Rest) => NAMELESS,
            Some(Text::Named | Text::Pattern(_)) | None => NAMED,
        };
        if form == SPELLS_LITERAL {
            for (count, edges) in (1..).zip(&mut builder.states[end + 1..]) {
                edges.iter_mut().for_each(|[_, label, _]| *label = count);
            }
        }
        heads.extend([form, start as u32]);
    }
    let soft = wording.soft.iter().flat_map(|(word, all)| all.iter().map(|it| (it, *word)));
    let mut stand_ins = Vec::from_iter(soft);
    for tight in grammar.token_ids().filter(|&token| grammar.plain_kind(token) != token) {
        let plain = grammar.plain_kind(tight);
        let words = Vec::from_iter(stand_ins.iter().filter(|it| it.0 == plain).map(|it| it.1));
        stand_ins.extend(words.into_iter().chain([plain]).map(|other| (tight, other)));
    }
    stand_ins.sort_unstable();
    stand_ins.dedup();

    let mut table = Table { numbers: Vec::new(), texts: builder.names };
    table.texts.extend(builder.labels.into_iter().map(str::to_owned));
    table.push_list(heads);
    table.push_list(stand_ins.iter().flat_map(|it| [it.0, it.1].map(|it| it.index() as u32)));
    builder.states.iter().for_each(|edges| table.push_list(edges.concat()));
    table
}

struct Builder<'g> {
    sets: &'g Sets,
    states: Vec<Vec<[u32; 3]>>,
    names: Vec<String>,
    /// Their numbers follow those of the names.
    labels: Vec<&'g str>,
}

/// No method adds an edge to `from` or one that leaves `to`, so alternatives can share those states.
impl<'g> Builder<'g> {
    fn state(&mut self) -> usize {
        self.states.push(Vec::new());
        self.states.len() - 1
    }

    fn skip(&mut self, from: usize, to: usize) {
        self.states[from].push([0, 0, to as u32]);
    }

    fn choice(&mut self, alternatives: &'g [Alternative], label: u32, from: usize, to: usize) {
        for alternative in alternatives {
            let Some((last, others)) = alternative.terms.split_last() else {
                self.skip(from, to);
                continue;
            };
            let before_last = others.iter().fold(from, |from, term| {
                let next = self.state();
                self.term(term, label, from, next);
                next
            });
            self.term(last, label, before_last, to);
        }
    }

    /// A term without a label has the `outer` one, of the group around it.
    fn term(&mut self, term: &'g Term, outer: u32, from: usize, to: usize) {
        let label = term.label.as_deref().map_or(outer, |label| self.label(label));
        let can_be_empty = match term.kind {
            TermKind::Token(token) => {
                // Nothing can come after the end of the input.
                let edge = [token.index() as u32, label, to as u32];
                self.states[from].extend((token != TokenId::END).then_some(edge));
                false
            }
            TermKind::Rule(rule) => {
                self.states[from].push([FIRST_RULE + rule.index() as u32, label, to as u32]);
                self.sets.nullable(rule)
            }
            TermKind::Semantic(_) => true,
            TermKind::Group(repetition @ (Repetition::Once | Repetition::Optional), ref inner) => {
                self.choice(inner, label, from, to);
                repetition == Repetition::Optional
            }
            TermKind::Group(repetition, ref inner) => {
                let (head, tail) = (self.state(), self.state());
                self.choice(inner, label, head, tail);
                self.skip(from, head);
                self.skip(tail, head);
                self.skip(tail, to);
                repetition == Repetition::ZeroOrMore
            }
        };
        if can_be_empty {
            self.skip(from, to);
        }
    }

    fn label(&mut self, label: &'g str) -> u32 {
        let index = self.labels.iter().position(|&known| known == label).unwrap_or_else(|| {
            self.labels.push(label);
            self.labels.len() - 1
        });
        (self.names.len() + index) as u32
    }
}
