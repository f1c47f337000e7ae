//! Proposes lines of precedence, in the order that most languages give their operators.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Analysis;
use crate::diagnostic::{Edit, Suggestion};
use crate::grammar::print::listing;
use crate::grammar::{
    Alternative, Fixity, Grammar, PrecedenceLevel, RuleId, Term, TermKind, TokenId, TokenSet,
};
use crate::source::Location;

/// From the loosest to the tightest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// A form such as a lambda, which reaches as far as it can.
    Open,
    Sequence,
    Assignment,
    Condition,
    Or,
    And,
    Not,
    Comparison,
    BitOr,
    BitAnd,
    Shift,
    Unknown,
    Sum,
    Product,
    Sign,
    Power,
    Application,
    Suffix,
}

const CUSTOM: [(Rank, &str); 14] = [
    (Rank::Sequence, "; ,"),
    (Rank::Assignment, ":= += -= *= /= %= <- ←"),
    (Rank::Condition, "? -> => → if"),
    (Rank::Or, "|| or xor ∨"),
    (Rank::And, "&& and ∧"),
    (Rank::Not, "not ¬"),
    (Rank::Comparison, "= == != ~= <> < > <= >= ≠ ≤ ≥ in is like between"),
    (Rank::BitOr, "|"),
    (Rank::BitAnd, "&"),
    (Rank::Shift, "<< >>"),
    (Rank::Sum, "+ - −"),
    (Rank::Product, "* / % // × ÷ · div mod"),
    (Rank::Power, "^ ** ↑"),
    (Rank::Suffix, ". :: ( ["),
];

/// How many rules deep a prefix form may be hidden.
const MAX_DEPTH: usize = 2;
/// Past this many operators, the proposal would be a guess at a whole language.
const MAX_OPERATORS: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Operator {
    pub rank: Rank,
    pub fixity: Fixity,
    pub token: TokenId,
}

impl Operator {
    /// `is_sign` if nothing stands between the token and its operand.
    pub fn prefix(grammar: &Grammar, token: TokenId, is_sign: bool) -> Self {
        let is_cast = grammar.tokens[token].literal().is_some_and(|literal| literal.text == "(");
        let rank = match rank(grammar, token) {
            Rank::Not => Rank::Not,
            _ if is_sign || is_cast => Rank::Sign,
            _ => Rank::Open,
        };
        Self { rank, fixity: Fixity::Prefix, token }
    }

    fn infix(rank: Rank, token: TokenId) -> Self {
        let leans_right = matches!(rank, Rank::Assignment | Rank::Condition | Rank::Power);
        Self { rank, fixity: if leans_right { Fixity::Right } else { Fixity::Left }, token }
    }

    /// How many of the grammar's lines belong above it.
    pub fn place(self, grammar: &Grammar) -> usize {
        let is_tighter = |line: &PrecedenceLevel| match self.rank {
            Rank::Open => true,
            Rank::Unknown => false,
            own => rank_of_line(grammar, line).is_some_and(|rank| rank > own),
        };
        // A line of brackets or dots may stand anywhere.
        let lines = &grammar.precedence;
        let is_looser = |line: &PrecedenceLevel| {
            rank_of_line(grammar, line).is_some_and(|rank| rank <= self.rank)
        };
        let last_looser = lines.iter().rposition(is_looser).unwrap_or(0);
        let ends = |&(at, line): &(usize, &PrecedenceLevel)| {
            is_tighter(line)
                && (at >= last_looser || rank_of_line(grammar, line) != Some(Rank::Suffix))
        };
        lines.iter().enumerate().find(ends).map_or(lines.len(), |(at, _)| at)
    }
}

fn rank(grammar: &Grammar, token: TokenId) -> Rank {
    let Some(literal) = grammar.tokens[token].literal() else { return Rank::Unknown };
    let text = literal.text.to_lowercase();
    let mut literals = grammar.tokens.iter().filter_map(|token| token.literal());
    if text == "=" && literals.any(|other| other.text == "==") {
        return Rank::Assignment;
    }
    let known = CUSTOM.iter().find(|(_, signs)| signs.split(' ').any(|sign| sign == text));
    known.map_or(Rank::Unknown, |&(rank, _)| rank)
}

fn rank_of_line(grammar: &Grammar, line: &PrecedenceLevel) -> Option<Rank> {
    let ranks = line.operators.iter().map(|&(token, _)| rank(grammar, token));
    match line.fixity {
        Fixity::Prefix => None,
        Fixity::Postfix => Some(Rank::Suffix),
        _ => ranks.filter(|&rank| rank != Rank::Unknown).min(),
    }
}

/// How a directive names `token`, if it can.
pub fn name(grammar: &Grammar, token: TokenId) -> Option<&str> {
    let definition = &grammar.tokens[token];
    let is_word = definition.name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-');
    (token != TokenId::END && (is_word || definition.literal().is_some()))
        .then_some(&definition.name)
}

/// Levels for the operators of `rule` that have none, but of those that follow an operand
/// `only` for these.
pub fn for_undeclared(
    analysis: &Analysis,
    rule: RuleId,
    only: Option<&TokenSet>,
) -> Option<Suggestion> {
    let (grammar, cycle) = (&analysis.grammar, &analysis.plan.rules[rule].cycle);
    let mut forms = Forms { analysis, cycle, operators: BTreeSet::new(), is_open: false };
    cycle.iter().for_each(|&member| forms.add_all(&grammar.rules[member].alternatives, 0));
    let mut seen = BTreeSet::new();
    let is_wanted = |operator: &Operator| {
        let is_prefix = operator.fixity == Fixity::Prefix;
        let declares = |line: &PrecedenceLevel| {
            line.fixity != if is_prefix { Fixity::Postfix } else { Fixity::Prefix }
                && line.operators.iter().any(|&(token, _)| token == operator.token)
        };
        !grammar.precedence.iter().any(declares)
            && only.is_none_or(|tokens| is_prefix || tokens.contains(operator.token))
            && seen.insert((operator.token, is_prefix))
    };
    let operators = Vec::from_iter(forms.operators.into_iter().filter(is_wanted));
    if !forms.is_open || !(1..=MAX_OPERATORS).contains(&operators.len()) {
        return None;
    }
    let placed = operators.into_iter().map(|operator| (operator.place(grammar), operator));
    declare(grammar, "to say how tightly each operator binds", placed)
}

/// The lines for `operators`, each below so many of the grammar's own.
pub fn declare(
    grammar: &Grammar,
    purpose: &str,
    operators: impl IntoIterator<Item = (usize, Operator)>,
) -> Option<Suggestion> {
    let mut lines: BTreeMap<(usize, Rank, Fixity), Vec<&str>> = BTreeMap::new();
    for (place, Operator { rank, fixity, token }) in operators {
        lines.entry((place, rank, fixity)).or_default().push(name(grammar, token)?);
    }
    let (mut edits, mut steps) = (Vec::new(), Vec::new());
    let mut blocks: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for ((place, rank, fixity), names) in lines {
        let (names, above) = (names.join(" "), grammar.precedence[..place].last());
        match above
            .filter(|line| line.fixity == fixity && rank_of_line(grammar, line) == Some(rank))
        {
            Some(line) => {
                let (first, at) = (word(grammar, line)?, places(line).max()?);
                edits.push(Edit::Replace(Location { start: at.end, ..at }, format!(" {names}")));
                steps.push(format!("`{names}` to the line of {first}"));
            }
            None => blocks.entry(place).or_default().push(format!("{} {names}", keyword(fixity))),
        }
    }
    if grammar.precedence.is_empty() {
        let block = blocks.remove(&0)?;
        let message = match &block[..] {
            [only] => format!("{purpose}, add `{only}`"),
            _ => {
                format!("{purpose}, add these lines, the loosest first:\n  {}", block.join("\n  "))
            }
        };
        return Some(Suggestion::append(message, block.join("\n")));
    }
    for (place, block) in blocks {
        let (line, text) = (&grammar.precedence[place.saturating_sub(1)], block.join("\n"));
        let (side, edit) = match place {
            0 => ("above", Edit::Above(places(line).min()?, text)),
            _ => ("below", Edit::Below(places(line).max()?, text)),
        };
        let shown = Vec::from_iter(block.iter().map(|line| format!("`{line}`")));
        steps.push(format!("{} {side} the line of {}", shown.join(", "), word(grammar, line)?));
        edits.push(edit);
    }
    Some(Suggestion::new(format!("{purpose}, add {}", listing(&steps, "and")), edits))
}

fn keyword(fixity: Fixity) -> &'static str {
    match fixity {
        Fixity::Left => "%left",
        Fixity::Right => "%right",
        Fixity::NonAssociative => "%nonassoc",
        Fixity::Prefix => "%prefix",
        Fixity::Postfix => "%postfix",
    }
}

fn places(line: &PrecedenceLevel) -> impl Iterator<Item = Location> {
    line.operators.iter().map(|&(_, at)| at).chain(line.names.iter().map(|&(_, at)| at))
}

/// `` `%left "+"` ``, by which a reader finds the line.
fn word(grammar: &Grammar, line: &PrecedenceLevel) -> Option<String> {
    let token = line.operators.first().map(|&(token, _)| &grammar.tokens[token].name);
    let first = token.or(line.names.first().map(|(name, _)| name))?;
    Some(format!("`{} {first}`", keyword(line.fixity)))
}

/// Collects the operators of a left-recursive cycle.
struct Forms<'f> {
    analysis: &'f Analysis,
    cycle: &'f [RuleId],
    operators: BTreeSet<Operator>,
    /// Whether some form ends in an operand. If none does, precedence has nothing to order.
    is_open: bool,
}

impl Forms<'_> {
    fn add_all(&mut self, alternatives: &[Alternative], depth: usize) {
        for alternative in alternatives.iter().filter(|one| one.precedence.is_none()) {
            self.add(&alternative.terms, depth);
        }
    }

    fn add(&mut self, terms: &[Term], depth: usize) {
        let Analysis { grammar, sets, .. } = self.analysis;
        let is_open = terms.last().is_some_and(|last| self.ends_in_operand(last));
        self.is_open |= is_open && terms.len() > 1;
        match terms {
            [Term { kind: TermKind::Group(_, inner), .. }] => self.add_all(inner, depth),
            [only] if self.is_operand(only) => {}
            [Term { kind: TermKind::Rule(_), .. }] if depth >= MAX_DEPTH => {}
            [Term { kind: TermKind::Rule(rule), .. }] => {
                self.add_all(&grammar.rules[*rule].alternatives, depth + 1);
            }
            [first, tail @ ..] if self.is_operand(first) => {
                let is_juxtaposed = matches!(tail, [only] if self.is_operand(only));
                let tokens = sets.first_of(tail);
                self.operators.extend(tokens.iter().map(|token| match is_open {
                    true if is_juxtaposed => Operator::infix(Rank::Application, token),
                    true => Operator::infix(rank(grammar, token), token),
                    false => Operator { rank: Rank::Suffix, fixity: Fixity::Postfix, token },
                }));
            }
            _ if is_open => {
                let tokens = sets.first_of(terms);
                let prefix = |token| Operator::prefix(grammar, token, terms.len() == 2);
                self.operators.extend(tokens.iter().map(prefix));
            }
            _ => {}
        }
    }

    fn is_operand(&self, term: &Term) -> bool {
        matches!(term.kind, TermKind::Rule(rule) if self.cycle.contains(&rule))
    }

    fn ends_in_operand(&self, term: &Term) -> bool {
        let TermKind::Group(_, inner) = &term.kind else { return self.is_operand(term) };
        inner.iter().filter_map(|one| one.terms.last()).any(|last| self.ends_in_operand(last))
    }
}
