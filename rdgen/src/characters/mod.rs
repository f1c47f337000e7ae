//! A grammar over characters → one whose tokens are classes of characters that never overlap.
//!
//! Then the lexer has nothing to choose, and the planner is exact over characters as it is over
//! tokens. Each literal and pattern becomes a rule that spells it. [`texts`] then says which rules
//! are one `Token` in the tree.

mod atoms;
mod texts;

use crate::diagnostic::Diagnostic;
use crate::grammar::regex::Regex;
use crate::grammar::{
    Alternative, Fixity, Grammar, PatternKind, Repetition, Role, Rule, RuleId, Symbol, Term,
    TermKind, Text, TokenDef, TokenId, TokenKind,
};
use crate::source::Location;
use atoms::Atoms;
pub use atoms::show;

/// How many classes all patterns may come to, once counted repetitions are written out.
const MAX_CLASSES: usize = 100_000;

/// Each optional copy of a count nests inside the one before, and the passes have only so much stack.
const NESTED_COPIES: u32 = 16;

pub fn spell_out(mut grammar: Grammar) -> Result<Grammar, Diagnostic> {
    let written: Vec<TokenId> = grammar.token_ids().collect();
    let patterns = written.iter().map(|&token| pattern_of(&grammar.tokens[token]));
    let patterns: Vec<Regex> = patterns.collect::<Result<_, _>>()?;
    let atoms = Atoms::new(&patterns);
    let at = grammar.rules[grammar.starts[0]].at;
    if TokenId::BUILT_IN + atoms.len() > TokenId::LIMIT {
        let message = format!("the grammar tells more than {} characters apart", TokenId::LIMIT);
        return Err(Diagnostic::error(message).with_label(at, ""));
    }
    move_levels_to_alternatives(&mut grammar);

    let first_spelling = grammar.rules.len();
    grammar.texts = vec![None; first_spelling];
    let own = grammar.rules.iter_mut().map(|rule| &mut rule.alternatives);
    for alternative in own.chain(grammar.semantics.lookaheads_mut()).flatten() {
        call_spellings(alternative, first_spelling);
    }
    let mut speller = Speller {
        atoms: &atoms,
        at,
        classes: 0,
        first_rest: first_spelling + written.len(),
        rests: Vec::new(),
    };
    for (&token, pattern) in written.iter().zip(&patterns) {
        let TokenDef { name, doc, kind, at } = grammar.tokens[token].clone();
        speller.at = at;
        let alternatives = speller.alternatives(pattern).ok_or_else(|| {
            Diagnostic::error("this pattern is too long to spell out")
                .with_label(at, "")
                .with_note(format!("all patterns together may have {MAX_CLASSES} characters"))
        })?;
        grammar.texts.push(Some(match kind {
            TokenKind::Literal(literal) => Text::Literal(literal.text),
            TokenKind::Pattern(pattern) if pattern.text != name => Text::Pattern(pattern.text),
            _ => Text::Run("chars".to_owned()),
        }));
        grammar.rules.push(Rule { name, doc, alternatives, at });
    }
    grammar.rules.append(&mut speller.rests);
    grammar.texts.resize(grammar.rules.len(), Some(Text::Rest));

    let first_atoms = |token: TokenId| match token.index().checked_sub(TokenId::BUILT_IN) {
        Some(index) => atoms.beginning(&patterns[index]),
        None => vec![token],
    };
    for greedy in &mut grammar.greedy {
        greedy.tokens = greedy.tokens.iter().copied().flat_map(first_atoms).collect();
    }
    for level in &mut grammar.precedence {
        let each = |&(token, at): &(TokenId, Location)| {
            first_atoms(token).into_iter().map(move |atom| (atom, at))
        };
        level.operators = level.operators.iter().flat_map(each).collect();
    }
    let spelling = |symbol: Symbol| match symbol {
        Symbol::Token(token) if token.index() >= TokenId::BUILT_IN => {
            Symbol::Rule(RuleId::new(first_spelling + token.index() - TokenId::BUILT_IN))
        }
        _ => symbol,
    };
    let descriptions = grammar.descriptions.into_iter();
    grammar.descriptions = descriptions.map(|(symbol, words)| (spelling(symbol), words)).collect();
    grammar.tokens.truncate(TokenId::BUILT_IN);
    grammar.tokens.extend(atoms.definitions(at));
    texts::find(&mut grammar);
    name_atoms(&mut grammar);
    grammar.lexical.modes[0].rules.clear();
    grammar.complete_token_rules(Vec::new());
    Ok(grammar)
}

/// A class that is all of a rule goes by that rule's name.
fn name_atoms(grammar: &mut Grammar) {
    for rule in grammar.rule_ids().rev() {
        let is_named = grammar.is_letter(rule) && !grammar.is_nameless(rule);
        let letters =
            is_named.then(|| grammar.letters(&grammar.rules[rule].alternatives)).flatten();
        let atom = letters.and_then(|letters| letters.only());
        if let Some(atom) = atom.filter(|&atom| grammar.tokens[atom].literal().is_none()) {
            grammar.tokens[atom].name = grammar.symbol(rule);
        }
    }
}

fn pattern_of(token: &TokenDef) -> Result<Regex, Diagnostic> {
    match &token.kind {
        TokenKind::Literal(literal) => {
            let letter = |letter: char| atoms::letter(letter, literal.ignore_case);
            return Ok(Regex::sequence(literal.text.chars().map(letter)));
        }
        TokenKind::Pattern(pattern) => {
            if let (PatternKind::Regular(regex), None) = (&pattern.kind, &pattern.not_before) {
                return Ok(regex.clone());
            }
        }
        TokenKind::Tight(_) | TokenKind::Undefined => {}
    }
    Err(Diagnostic::error(format!("`{}` needs a lexer, and this grammar has none", token.name))
        .with_label(token.at, "")
        .with_note(
            "a grammar over characters is made of literals, classes and regular expressions",
        ))
}

/// Two operators may begin with the same character, so each alternative takes its level along.
fn move_levels_to_alternatives(grammar: &mut Grammar) {
    let Grammar { rules, precedence, .. } = grammar;
    for alternative in rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        let level_of = |(place, term): (usize, &Term)| {
            let TermKind::Token(token) = term.kind else { return None };
            let has_token =
                |&level: &usize| precedence[level].operators.iter().any(|it| it.0 == token);
            let fits =
                |&level: &usize| (precedence[level].fixity == Fixity::Prefix) == (place == 0);
            let mut levels = (0..precedence.len()).filter(has_token);
            levels.clone().find(fits).or_else(|| levels.next())
        };
        let own = alternative.terms.iter().enumerate().find_map(level_of);
        alternative.precedence = alternative.precedence.or(own);
    }
}

/// The spelling of the grammar's first own token is the rule at `first`, and so on.
fn call_spellings(alternative: &mut Alternative, first: usize) {
    for term in &mut alternative.terms {
        match &mut term.kind {
            TermKind::Token(token) if token.index() >= TokenId::BUILT_IN => {
                term.kind = TermKind::Rule(RuleId::new(first + token.index() - TokenId::BUILT_IN));
            }
            TermKind::Group(_, inner) => inner.iter_mut().for_each(|it| call_spellings(it, first)),
            TermKind::Token(_) | TermKind::Rule(_) | TermKind::Semantic(_) => {}
        }
    }
}

/// Writes regular expressions as terms.
struct Speller<'s> {
    atoms: &'s Atoms,
    at: Location,
    classes: usize,
    /// Rules for what is left of a wide count, and the place that the first will have.
    rests: Vec<Rule>,
    first_rest: usize,
}

impl Speller<'_> {
    fn alternatives(&mut self, regex: &Regex) -> Option<Vec<Alternative>> {
        let branches = regex.branches().iter();
        branches.map(|it| self.terms(it).map(|terms| sequence(terms, self.at))).collect()
    }

    fn terms(&mut self, regex: &Regex) -> Option<Vec<Term>> {
        self.classes += 1;
        if self.classes > MAX_CLASSES {
            return None;
        }
        let at = self.at;
        let group = |repetition, inner| Term::plain(TermKind::Group(repetition, inner), at);
        Some(match regex {
            Regex::End | Regex::Graph(_) | Regex::Lazy(_) | Regex::Call(_) | Regex::Hook(_) => {
                return None;
            }
            Regex::Char(chars) => vec![self.one_of(&self.atoms.of(chars))],
            Regex::Sequence(parts) => {
                parts.iter().map(|part| self.terms(part)).collect::<Option<Vec<_>>>()?.concat()
            }
            Regex::Choice(_) => vec![group(Repetition::Once, self.alternatives(regex)?)],
            &Regex::Repeat { ref body, min, max } => {
                let is_plus = max.is_none() && min > 0;
                let mut terms = Vec::new();
                for _ in u32::from(is_plus)..min {
                    terms.extend(self.terms(body)?);
                }
                let Some(max) = max else {
                    let repetition =
                        if is_plus { Repetition::OneOrMore } else { Repetition::ZeroOrMore };
                    terms.push(group(repetition, self.alternatives(body)?));
                    return Some(terms);
                };
                let mut more = Vec::new();
                for copies in 0..max - min {
                    if copies > 0 && copies % NESTED_COPIES == 0 {
                        more = vec![self.rest(copies, more)];
                    }
                    let inner = sequence([self.terms(body)?, more].concat(), at);
                    more = vec![group(Repetition::Optional, vec![inner])];
                }
                [terms, more].concat()
            }
        })
    }

    /// Moves the last `copies` of a count to a rule of their own.
    fn rest(&mut self, copies: u32, terms: Vec<Term>) -> Term {
        let (name, at) = (format!("at most {copies} more"), self.at);
        self.rests.push(Rule {
            name,
            doc: Vec::new(),
            alternatives: vec![sequence(terms, at)],
            at,
        });
        Term::plain(TermKind::Rule(RuleId::new(self.first_rest + self.rests.len() - 1)), at)
    }

    fn one_of(&self, atoms: &[TokenId]) -> Term {
        let term = |&atom: &TokenId| Term::plain(TermKind::Token(atom), self.at);
        if let [only] = atoms {
            return term(only);
        }
        let each = atoms.iter().map(|atom| sequence(vec![term(atom)], self.at)).collect();
        Term {
            role: Role::OneToken,
            ..Term::plain(TermKind::Group(Repetition::Once, each), self.at)
        }
    }
}

fn sequence(terms: Vec<Term>, at: Location) -> Alternative {
    Alternative { label: None, terms, precedence: None, at }
}
