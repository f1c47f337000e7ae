//! Finds the list in a start rule, and what its items are.

use std::collections::BTreeSet;

use super::outline::{Letter, Outline};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Alternative, Grammar, Repetition, Rule, RuleId, Sets, Symbol, Term, TermKind, Text, TokenId,
    TokenSet,
};
use crate::graph;
use crate::lexer::Lexer;
use crate::source::Location;
use crate::tree::{FieldType, Tree};

pub enum Item {
    /// What each call of this rule gives.
    Call(RuleId),
    /// What one of the `slices` of the list's rule holds: that with this `index`.
    Element { kind: FieldType, index: usize, slices: usize },
}

pub struct Found {
    pub rules: Vec<RuleId>,
    pub item: Item,
    pub outline: Outline,
    /// What stands for an item in the `outline`.
    pub letter: Letter,
    /// How many of the first items may be followed by something else than the later ones.
    pub irregular: usize,
}

/// Why a rule cannot be streamed.
pub enum Refusal {
    NoList,
    Nested,
    SeveralKinds,
    UnlikeItems,
    Entangled,
}

pub fn refusal(grammar: &Grammar, start: RuleId, why: Refusal) -> Diagnostic {
    let reason = match why {
        Refusal::NoList => "it is not a list",
        Refusal::Nested => "it can stand inside itself, other than in an item",
        Refusal::SeveralKinds => "it repeats no single kind of item",
        Refusal::UnlikeItems => "what can follow an item depends on which one that is",
        Refusal::Entangled => "its items have no function of their own",
    };
    let name = grammar.symbol(start);
    Diagnostic::error(format!("`{name}` cannot be read as a stream"))
        .with_label(grammar.rules[start].at, reason)
        .with_help("begin at a rule such as `file = < item > ;`, in which `item` is one rule")
}

pub struct Finder<'f> {
    grammar: &'f Grammar,
    lexer: &'f Lexer,
    tree: &'f Tree,
    calls: Vec<Vec<RuleId>>,
}

impl<'f> Finder<'f> {
    pub fn new(grammar: &'f Grammar, lexer: &'f Lexer, tree: &'f Tree) -> Self {
        Self { grammar, lexer, tree, calls: grammar.rules.iter().map(Rule::calls).collect() }
    }

    pub fn list(&self, start: RuleId) -> Result<Found, Refusal> {
        let mut rules = vec![start];
        let (mut outline, loops) = loop {
            let outline = Outline::new(self.grammar, &rules, None).ok_or(Refusal::Nested)?;
            let loops = outline.last_loops(|letter| !self.is_separator(letter));
            match self.way_to_list(&rules).filter(|_| loops.is_empty()) {
                Some(next) => rules.push(next),
                None => break (outline, loops),
            }
        };
        let loops =
            if loops.is_empty() { outline.last_loops(|it| !self.is_blank(it)) } else { loops };
        let owner = rules[rules.len() - 1];
        let (item, letter, rounds) = self.item(loops.into_iter().flatten().collect(), owner)?;
        if letter == Letter::Round {
            outline = Outline::new(self.grammar, &rules, rounds).ok_or(Refusal::Nested)?;
        }
        // The parser can tell that it is inside an item only if that is a call.
        let called = rules.iter().flat_map(|&rule| &self.calls[rule]).copied();
        let others = called.filter(|rule| match item {
            Item::Call(own) => own != *rule && !rules.contains(rule),
            Item::Element { .. } => !rules.contains(rule),
        });
        let reached = graph::reachable(&self.calls, &Vec::from_iter(others));
        let is_recursive = matches!(item, Item::Element { .. })
            && self.calls[owner].iter().any(|it| rules.contains(it));
        if is_recursive || rules.iter().any(|&rule| reached[rule]) {
            return Err(Refusal::Nested);
        }
        let irregular = outline.irregular_times(letter).ok_or(Refusal::UnlikeItems)?;
        Ok(Found { rules, item, outline, letter, irregular })
    }

    /// The rule after the last of `rules` on the way to the list. In a sequence that is the last
    /// one with a list, since a file's heading comes before its body.
    fn way_to_list(&self, rules: &[RuleId]) -> Option<RuleId> {
        let last = rules[rules.len() - 1];
        let mut ways = self.calls[last].clone();
        ways.retain(|rule| {
            !rules.contains(rule) && !self.grammar.is_nameless(*rule) && self.repeats(*rule)
        });
        ways.dedup();
        let is_sequence = self.grammar.rules[last].alternatives.len() == 1;
        ways.last().copied().filter(|_| is_sequence || ways.len() == 1)
    }

    /// Whether `rule` has sentences of any length that are more than blank.
    fn repeats(&self, rule: RuleId) -> bool {
        let (reached, components) =
            (graph::reachable(&self.calls, &[rule]), graph::component_numbers(&self.calls));
        let is_recursive =
            |rule: RuleId| self.calls[rule].iter().any(|&it| components[it] == components[rule]);
        let has_loop = |rule: RuleId| {
            let outline = Outline::new(self.grammar, &[rule], None);
            outline.is_some_and(|it| !it.last_loops(|it| !self.is_blank(it)).is_empty())
        };
        self.grammar.rule_ids().any(|rule| reached[rule] && (is_recursive(rule) || has_loop(rule)))
    }

    /// The one rule that is `repeated`, unless the tree keeps more of each round. Then it is the
    /// elements of the last slice, which come with the place of their repetition.
    fn item(
        &self,
        repeated: BTreeSet<Letter>,
        owner: RuleId,
    ) -> Result<(Item, Letter, Option<Location>), Refusal> {
        let named = |it: Letter| match it {
            Letter::Symbol(Symbol::Rule(rule)) if !self.grammar.is_nameless(rule) => Some(rule),
            _ => None,
        };
        let mut kinds =
            Vec::from_iter(repeated.iter().copied().filter(|&it| !self.is_separator(it)));
        if kinds.is_empty() {
            kinds.extend(repeated.iter().copied().filter(|&it| named(it).is_some()));
        }
        let only = kinds.first().copied().filter(|_| kinds.len() == 1);
        let (fields, loops) =
            (self.fields(owner), outermost_loops(&self.grammar.rules[owner].alternatives));
        let slices = Vec::from_iter(fields.iter().filter_map(|kind| element_of(kind)));
        let index = loops.iter().rposition(|term| self.says_something(term)).unwrap_or(0);
        let element =
            slices.get(index).filter(|kind| slices.len() == loops.len() && self.has_span(kind));
        let is_whole_tree = |kind: &FieldType| match *kind {
            FieldType::Helper(of) if fields.len() == 1 => {
                let mut inner =
                    self.tree.types[of].variants.iter().flat_map(|it| it.form.field_types());
                inner.all(|kind| element_of(kind).is_none())
            }
            _ => false,
        };
        if let Some((letter, rule)) = only.zip(only.and_then(named))
            && !element.is_some_and(|kind| is_whole_tree(kind))
        {
            return Ok((Item::Call(rule), letter, None));
        }
        let Some(&kind) = element.filter(|_| !repeated.is_empty()) else {
            return Err(if repeated.is_empty() { Refusal::NoList } else { Refusal::SeveralKinds });
        };
        // The first token of `x ++ ","` stands outside the repetition.
        let letter = only.filter(|_| *kind == FieldType::Token && slices.len() == 1);
        let item = Item::Element { kind: kind.clone(), index, slices: slices.len() };
        Ok((item, letter.unwrap_or(Letter::Round), Some(loops[index].at)))
    }

    /// What `rule` gives, or the fields of that. A rule with variants has none.
    fn fields(&self, rule: RuleId) -> Vec<&'f FieldType> {
        let FieldType::Node(of) = self.tree.results[rule] else {
            return vec![&self.tree.results[rule]];
        };
        let [variant] = &self.tree.types[of].variants[..] else { return Vec::new() };
        variant.form.field_types().into_iter().filter(|kind| **kind != FieldType::Bool).collect()
    }

    fn has_span(&self, kind: &FieldType) -> bool {
        match *kind {
            FieldType::Token | FieldType::Node(_) => true,
            FieldType::Helper(of) => !self.tree.types[of].is_plain(),
            FieldType::Bool | FieldType::Option(_) | FieldType::Slice(_) => false,
        }
    }

    fn says_something(&self, term: &Term) -> bool {
        let mut says = false;
        term.walk(&mut |term| {
            says |= match term.kind {
                TermKind::Token(token) => !self.is_separator(Letter::Symbol(Symbol::Token(token))),
                TermKind::Rule(rule) => !self.is_separator(Letter::Symbol(Symbol::Rule(rule))),
                TermKind::Group(..) | TermKind::Semantic(_) => false,
            };
        });
        says
    }

    /// Whether it is only line ends and punctuation, which a program does not miss.
    pub fn is_separator(&self, letter: Letter) -> bool {
        let is_token = matches!(letter, Letter::Symbol(Symbol::Token(_)));
        let is_text = matches!(letter, Letter::Symbol(Symbol::Rule(rule))
            if matches!(self.grammar.text(rule), Some(Text::Literal(_))));
        let tokens = self.tokens_in(letter);
        let mut written = tokens.iter().filter(|&token| !self.is_blank_token(token));
        // A rule that chooses among literals says something.
        is_text
            || letter != Letter::Round
                && written.next().is_none_or(|token| {
                    let text = self.grammar.tokens[token].literal().map(|it| &it.text);
                    let is_mark = |text: &String| is_token || !text.contains(char::is_alphanumeric);
                    text.is_some_and(is_mark) && written.next().is_none()
                })
    }

    fn is_blank(&self, letter: Letter) -> bool {
        self.tokens_in(letter).iter().all(|token| self.is_blank_token(token))
    }

    fn is_blank_token(&self, token: TokenId) -> bool {
        let layout = self.grammar.lexical.lines.layout();
        let mut lexemes = self.lexer.lexemes.iter().filter(|it| it.token == Some(token)).peekable();
        token == TokenId::END
            || layout.is_some_and(|layout| layout.contains(&token))
            || (lexemes.peek().is_some() && lexemes.all(|lexeme| lexeme.is_blank()))
    }

    /// All tokens that can stand in a symbol.
    fn tokens_in(&self, letter: Letter) -> TokenSet {
        let tokens = match letter {
            Letter::Round => TokenSet::default(),
            Letter::Symbol(Symbol::Token(token)) => TokenSet::of(token),
            Letter::Symbol(Symbol::Rule(rule)) => {
                let reached = graph::reachable(&self.calls, &[rule]);
                self.tokens_of(&Vec::from_iter(self.grammar.rule_ids().filter(|&it| reached[it])))
            }
        };
        tokens.iter().map(|token| self.grammar.plain_kind(token)).collect()
    }

    fn tokens_of(&self, rules: &[RuleId]) -> TokenSet {
        let mut tokens = Vec::new();
        for alternative in rules.iter().flat_map(|&rule| &self.grammar.rules[rule].alternatives) {
            alternative.walk(&mut |term| {
                if let TermKind::Token(token) = term.kind {
                    tokens.push(token);
                }
            });
        }
        tokens.into_iter().collect()
    }

    /// The tokens at the edge of an item that no more text can make longer.
    pub fn edge_tokens(&self, rules: &[RuleId], sets: &Sets) -> TokenSet {
        let last = sets.last(self.grammar);
        let of_calls = rules.iter().flat_map(|&rule| &self.calls[rule]).map(|&rule| &last[rule]);
        let tokens: TokenSet = of_calls.chain([&self.tokens_of(rules)]).sum();
        let maximal = self.lexer.maximal_tokens();
        tokens.iter().filter(|&token| maximal.contains(self.grammar.plain_kind(token))).collect()
    }
}

/// The repetitions that are in no other.
fn outermost_loops(alternatives: &[Alternative]) -> Vec<&Term> {
    let terms = alternatives.iter().flat_map(|alternative| &alternative.terms);
    let loops = terms.flat_map(|term| match &term.kind {
        TermKind::Group(Repetition::ZeroOrMore | Repetition::OneOrMore, _) => vec![term],
        TermKind::Group(_, inner) => outermost_loops(inner),
        TermKind::Token(_) | TermKind::Rule(_) | TermKind::Semantic(_) => Vec::new(),
    });
    loops.collect()
}

/// The type in a slice, which may be optional.
fn element_of(kind: &FieldType) -> Option<&FieldType> {
    match kind {
        FieldType::Option(inner) => element_of(inner),
        FieldType::Slice(element) => Some(element),
        _ => None,
    }
}
