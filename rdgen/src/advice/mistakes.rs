//! Warns of an `%error` that no input can reach.
//!
//! Each form of its alternative, with groups written out and rules left as they are, is parsed by
//! the alternatives beside it. For that, each rule gets a token that stands for it. What this
//! cannot prove, it leaves alone.

use rdgen_runtime::Span;

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Alternative, Fixity, Grammar, Repetition, Rule, RuleId, Term, TermKind, TokenId, TokenSet,
};
use crate::graph;
use crate::interpret::earley::{Earley, Outcome};
use crate::lexer::{Lexer, Tokens};
use crate::mistakes::merge;

const MAX_FORMS: usize = 256;
const STEPS_PER_FORM: usize = 1 << 16;
/// The rounds of a loop that are tried. The last is more than a grammar would write out.
const ROUNDS: [usize; 5] = [0, 1, 2, 3, 17];
/// How many times the rules in a form give way to their alternatives.
const DEPTH: usize = 3;

type Form = Vec<TokenId>;

pub fn warnings(analysis: &Analysis) -> Vec<Diagnostic> {
    let (valid, lexer, tables) = (&analysis.grammar, &analysis.lexer, analysis.mistakes());
    let Some(mistakes) = &valid.mistakes else { return Vec::new() };
    let (grammar, first_marker) = merge(valid, mistakes);
    let judge = Judge { valid, lexer, grammar: &grammar, first_marker };
    let calls = Vec::from_iter(grammar.rules.iter().map(Rule::calls));
    let is_reached = graph::reachable(&calls, &grammar.starts);
    let mut warnings = Vec::new();
    for (number, &(at, _)) in mistakes.written.iter().enumerate() {
        let marker = TokenId::new(first_marker.index() + number);
        let mut uses = Vec::new();
        for rule in grammar.rule_ids().filter(|&rule| is_reached[rule]) {
            add_uses(&grammar.rules[rule].alternatives, marker, &mut uses);
        }
        let never = |earlier: usize| uses.iter().all(|&it| judge.is_taken(it, earlier));
        let warning = Diagnostic::warning("this `%error` can never be reached");
        warnings.extend(match () {
            _ if uses.is_empty() => Some(
                warning
                    .with_label(at, "it is in a token, or in a rule that no start rule leads to"),
            ),
            _ if tables.network.is_empty() => {
                Some(warning.with_label(at, "the grammar is too large with its mistakes"))
            }
            _ if never(0) && !valid.semantics.conditions.is_empty() => Some(
                warning
                    .with_label(at, "all that it matches is valid here, apart from conditions")
                    .with_help("`%describe` gives the message for a hook that does not hold"),
            ),
            _ if never(0) => Some(warning.with_label(at, "all that it matches is valid here")),
            _ if number > 0 && never(number) => (1..=number).find(|&it| never(it)).map(|count| {
                let warning = warning.with_label(at, "an earlier `%error` always takes it");
                warning.with_label(mistakes.written[count - 1].0, "this one")
            }),
            _ => None,
        });
    }
    warnings
}

/// An alternative that ends in a marker, and all those of its rule or group.
type Use<'g> = (&'g Alternative, &'g [Alternative]);

fn add_uses<'g>(among: &'g [Alternative], marker: TokenId, uses: &mut Vec<Use<'g>>) {
    for (alternative, term) in
        among.iter().flat_map(|it| it.terms.iter().map(move |term| (it, term)))
    {
        match &term.kind {
            TermKind::Token(token) if *token == marker => uses.push((alternative, among)),
            TermKind::Group(_, inner) => add_uses(inner, marker, uses),
            TermKind::Token(_) | TermKind::Rule(_) | TermKind::Semantic(_) => {}
        }
    }
}

struct Judge<'j> {
    valid: &'j Grammar,
    lexer: &'j Lexer,
    /// With the mistakes.
    grammar: &'j Grammar,
    first_marker: TokenId,
}

impl Judge<'_> {
    /// Whether all that a mistake matches is valid, or is one of the `earlier` first mistakes.
    fn is_taken(&self, (mistake, siblings): Use<'_>, earlier: usize) -> bool {
        let parsers = [0, earlier].map(|earlier| self.parser(siblings, earlier));
        let parse = |parser: &Earley, form: &[TokenId]| {
            let tokens = Vec::from_iter(form.iter().map(|&token| (token, Span::default())));
            parser.parse(RuleId::new(self.grammar.rules.len()), &tokens, STEPS_PER_FORM)
        };
        let is_matched =
            |form: &[TokenId]| matches!(parse(&parsers[1], form), Outcome::Accepted { .. });
        let is_taken = |form: &Form| {
            // A shorter mistake takes it if that has the first token which cannot come.
            let error = match parse(&parsers[0], form) {
                Outcome::Rejected { at, expected } if !expected.contains(TokenId::END) => at,
                _ => form.len(),
            };
            is_matched(form) || (error + 1..form.len()).any(|end| is_matched(&form[..end]))
        };
        let is_taken = |form: &Form| {
            is_taken(form) || is_taken(&form.iter().flat_map(|&it| self.as_lexed(it)).collect())
        };
        let terms = &mistake.terms[..mistake.terms.len() - 1];
        let mut forms = (0..DEPTH).map_while(|depth| self.forms(terms, depth));
        !self.may_chain(mistake) && forms.any(|forms| forms.iter().all(is_taken))
    }

    /// A chain of `%nonassoc` operators is an error, although the rules derive it.
    fn may_chain(&self, mistake: &Alternative) -> bool {
        let levels =
            self.grammar.precedence.iter().filter(|it| it.fixity == Fixity::NonAssociative);
        let operators: TokenSet = levels.flat_map(|it| &it.operators).map(|it| it.0).collect();
        let is_operator =
            |term: &Term| matches!(term.kind, TermKind::Token(it) if operators.contains(it));
        let mut found = false;
        mistake.walk(&mut |term| {
            found |= is_operator(term)
                || matches!(term.kind, TermKind::Rule(rule) if self.grammar.rules[rule].alternatives.iter().any(|it| it.terms.first().is_some_and(is_operator)));
        });
        found
    }

    /// A parser whose last rule has these `alternatives`. Of the mistakes, it has the `earlier` first.
    fn parser(&self, alternatives: &[Alternative], earlier: usize) -> Earley {
        let mut grammar = self.grammar.clone();
        for rule in self.grammar.rule_ids() {
            let at = grammar.rules[rule].at;
            let terms = vec![Term::plain(TermKind::Token(self.symbol(rule)), at)];
            grammar.rules[rule].alternatives.push(Alternative {
                label: None,
                terms,
                precedence: None,
                at,
            });
            grammar.tokens.push(grammar.tokens[TokenId::INVALID].clone());
        }
        grammar.rules.push(Rule { alternatives: alternatives.into(), ..grammar.rules[0].clone() });
        let markers = self.first_marker.index()..self.first_marker.index() + earlier;
        let mut pending =
            Vec::from_iter(grammar.rules.iter_mut().flat_map(|it| &mut it.alternatives));
        while let Some(Alternative { terms, .. }) = pending.pop() {
            match terms.last().map(|last| &last.kind) {
                Some(TermKind::Token(last)) if markers.contains(&last.index()) => _ = terms.pop(),
                Some(&TermKind::Token(last))
                    if (self.first_marker..self.symbol(RuleId::new(0))).contains(&last) =>
                {
                    terms.drain(..terms.len() - 1);
                }
                _ => {}
            }
            for term in terms {
                if let TermKind::Group(_, inner) = &mut term.kind {
                    pending.extend(inner);
                }
            }
        }
        Earley::new(&grammar, self.lexer.identifiers())
    }

    fn symbol(&self, rule: RuleId) -> TokenId {
        TokenId::new(self.grammar.tokens.len() + rule.index())
    }

    /// Gives `None` if there are too many.
    fn forms(&self, terms: &[Term], depth: usize) -> Option<Vec<Form>> {
        let any_of = |among: &[Alternative], depth: usize| {
            let each = among.iter().map(|one| self.forms(&one.terms, depth));
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        };
        let mut forms = vec![Form::new()];
        for term in terms {
            let endings = match &term.kind {
                TermKind::Token(token) => vec![vec![*token]],
                TermKind::Semantic(_) => continue,
                TermKind::Rule(rule) if depth == 0 => vec![vec![self.symbol(*rule)]],
                TermKind::Rule(rule) => any_of(&self.grammar.rules[*rule].alternatives, depth - 1)?,
                TermKind::Group(repetition, inner) => {
                    let (once, rounds) = (
                        any_of(inner, depth)?,
                        match repetition {
                            Repetition::Once => &ROUNDS[1..2],
                            Repetition::Optional => &ROUNDS[..2],
                            Repetition::ZeroOrMore => &ROUNDS[..],
                            Repetition::OneOrMore => &ROUNDS[1..],
                        },
                    );
                    let mut all =
                        if rounds.len() > 2 { product(&once, &once)? } else { Vec::new() };
                    all.extend(once.iter().flat_map(|one| rounds.iter().map(|&it| one.repeat(it))));
                    all
                }
            };
            forms = product(&forms, &endings)?;
        }
        Some(forms)
    }

    /// The lexer may read a literal that only mistakes use as other tokens: `++` as `+` and `+`.
    fn as_lexed(&self, token: TokenId) -> Form {
        let is_new = token.index() >= self.valid.tokens.len();
        let literal =
            self.grammar.tokens.get(token.index()).and_then(|it| it.literal()).filter(|_| is_new);
        let Some(literal) = literal else { return vec![token] };
        let (mut tokens, mut form, mut offset) =
            (Tokens::new(self.lexer, &literal.text), Form::new(), 0);
        while let Some((token, span)) = tokens.next_from(offset).filter(|it| it.1.end() > offset) {
            form.push(token);
            offset = span.end();
        }
        if form.is_empty() { vec![token] } else { form }
    }
}

fn product(heads: &[Form], tails: &[Form]) -> Option<Vec<Form>> {
    let longest = |forms: &[Form]| forms.iter().map(Vec::len).max().unwrap_or(0);
    let is_small =
        heads.len() * tails.len() <= MAX_FORMS && longest(heads) + longest(tails) <= MAX_FORMS;
    let joined =
        heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
    is_small.then(|| joined.collect())
}
