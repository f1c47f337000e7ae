//! The grammar as plain productions. Groups and markers become nonterminals, after the rules.

use std::collections::BTreeSet;

use crate::grammar::{
    Alternative, BottomUp, ENDLESS, Fixity, Grammar, Repetition, RuleId, Symbol, Term, TermKind,
    TokenId, TokenSet,
};
use crate::graph;
use crate::index::index_type;
use crate::source::Location;

index_type! {
    /// Of two reductions, the lower number wins.
    ProductionId
}

pub struct Production {
    pub head: RuleId,
    pub body: Vec<Symbol>,
    /// Its number among the alternatives of `head`, if that is a rule of the grammar.
    pub alternative: Option<usize>,
    pub level: Option<u8>,
    /// Whether its conflicts stay open: yacc has no groups and no conditions.
    pub is_open: bool,
    pub at: Location,
}

pub struct Bnf {
    pub productions: Vec<Production>,
    /// Those of each nonterminal that derive something.
    pub of: Vec<Vec<ProductionId>>,
    /// `accept = start END`, for each start rule.
    pub starts: Vec<ProductionId>,
    pub is_marker: Vec<bool>,
    pub first: Vec<TokenSet>,
    /// The length of each nonterminal's shortest sentence, and the production that begins it.
    pub shortest: Vec<(usize, Option<ProductionId>)>,
    /// Nonterminals that begin with each other have the same number.
    pub cycle: Vec<usize>,
    /// For each token.
    pub levels: Vec<Option<(u8, Fixity)>>,
    /// The level of operators without a declaration.
    pub tightest: u8,
}

impl Bnf {
    pub fn new(grammar: &Grammar, settings: &BottomUp) -> Self {
        let mut levels = vec![None; grammar.tokens.len()];
        for (line, level) in grammar.precedence.iter().zip(1..) {
            line.operators
                .iter()
                .for_each(|&(token, _)| levels[token] = Some((level, line.fixity)));
        }
        let (productions, of, starts, first, shortest, cycle) = Default::default();
        let (is_marker, tightest) =
            (vec![false; grammar.rules.len()], grammar.precedence.len() as u8 + 1);
        let mut bnf =
            Self { productions, of, starts, is_marker, first, shortest, cycle, levels, tightest };
        for (rule, own) in grammar.rule_ids().zip(&grammar.rules) {
            // The way out of a rule that derives nothing stands at its name.
            let written = own.alternatives.iter().enumerate().filter(|(_, one)| one.at != own.at);
            written.for_each(|(index, one)| bnf.add_written(rule, (index, one), settings));
            // Restrictions find their alternatives by place, which uses of one parameter rule share.
            let places = BTreeSet::from_iter(own.alternatives.iter().map(|one| one.at));
            if let Some(last) =
                bnf.productions.last_mut().filter(|_| places.len() < own.alternatives.len())
            {
                last.is_open = true;
            }
        }
        bnf.productions.sort_by_key(|it| (it.at, it.alternative.is_some()));
        for &start in &grammar.starts {
            let (head, body) =
                (bnf.nonterminal(false), vec![Symbol::Rule(start), Symbol::Token(TokenId::END)]);
            bnf.starts.push(ProductionId::new(bnf.productions.len()));
            bnf.add(head, body, false, grammar.rules[start].at);
        }
        bnf.find_sets();
        bnf.open_cycles();
        bnf
    }

    pub fn nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.shortest[rule].0 == 0)
    }

    pub fn length(&self, symbols: &[Symbol]) -> usize {
        let length =
            |symbol: &Symbol| if let Symbol::Rule(it) = *symbol { self.shortest[it].0 } else { 1 };
        symbols.iter().map(length).sum::<usize>().min(ENDLESS)
    }

    /// The symbols that can read the first token of `symbols`.
    pub fn left_edge<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        &symbols
            [..symbols.iter().position(|&it| !self.nullable(it)).map_or(symbols.len(), |it| it + 1)]
    }

    pub fn first_of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut first = TokenSet::default();
        for &symbol in self.left_edge(symbols) {
            match symbol {
                Symbol::Token(token) => first.insert(token),
                Symbol::Rule(rule) => _ = first.add(&self.first[rule]),
            }
        }
        first
    }

    /// Whether `symbol` begins with the head of `production`, so that to begin with it is recursion.
    pub fn is_in_cycle(&self, production: &Production, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.cycle[rule] == self.cycle[production.head])
    }

    /// Whether `production` goes on from a node of its own cycle.
    pub fn is_round(&self, production: &Production) -> bool {
        production.body.first().is_some_and(|&first| self.is_in_cycle(production, first))
    }

    /// Whether `production` is left-recursive behind something that can be empty.
    pub fn hides_recursion(&self, production: &Production) -> bool {
        self.left_edge(&production.body).iter().skip(1).any(|&it| self.is_in_cycle(production, it))
    }

    fn nonterminal(&mut self, is_marker: bool) -> RuleId {
        self.is_marker.push(is_marker);
        RuleId::new(self.is_marker.len() - 1)
    }

    fn add(&mut self, head: RuleId, body: Vec<Symbol>, is_open: bool, at: Location) {
        self.productions.push(Production {
            head,
            body,
            alternative: None,
            level: None,
            is_open,
            at,
        });
    }

    fn add_written(
        &mut self,
        head: RuleId,
        (index, one): (usize, &Alternative),
        settings: &BottomUp,
    ) {
        let mut markers = settings.markers.get(&one.at).into_iter().flatten().peekable();
        let mut body = Vec::new();
        for term in one.terms.iter().map(Some).chain([None]) {
            while markers.next_if(|&&at| term.is_none_or(|term| at < term.at)).is_some() {
                let marker = self.nonterminal(true);
                self.add(marker, Vec::new(), false, one.at);
                body.push(Symbol::Rule(marker));
            }
            body.extend(term.and_then(|term| self.symbol(term)));
        }
        let last = body
            .iter()
            .rev()
            .find_map(|&it| if let Symbol::Token(it) = it { Some(it) } else { None });
        let of_last = last.and_then(|token| self.levels[token]).map(|(level, _)| level);
        let level = one.precedence.map(|line| line as u8 + 1);
        let level = level.or(of_last.filter(|_| !settings.without_level.contains(&one.at)));
        let is_open = one
            .terms
            .iter()
            .any(|it| matches!(it.kind, TermKind::Group(..) | TermKind::Semantic(_)));
        self.productions.push(Production {
            head,
            body,
            alternative: Some(index),
            level,
            is_open,
            at: one.at,
        });
    }

    fn symbol(&mut self, term: &Term) -> Option<Symbol> {
        let (repetition, inner) = match &term.kind {
            &TermKind::Token(token) => return Some(Symbol::Token(token)),
            &TermKind::Rule(rule) => return Some(Symbol::Rule(rule)),
            TermKind::Semantic(_) => return None,
            TermKind::Group(repetition, inner) => (*repetition, inner),
        };
        let group = self.nonterminal(false);
        if matches!(repetition, Repetition::Optional | Repetition::ZeroOrMore) {
            self.add(group, Vec::new(), true, term.at);
        }
        for one in inner {
            let body = Vec::from_iter(one.terms.iter().filter_map(|term| self.symbol(term)));
            if matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore) {
                self.add(group, [&[Symbol::Rule(group)], &body[..]].concat(), true, one.at);
            }
            if repetition != Repetition::ZeroOrMore {
                self.add(group, body, true, one.at);
            }
        }
        Some(Symbol::Rule(group))
    }

    fn find_sets(&mut self) {
        let count = self.is_marker.len();
        (self.shortest, self.of) = (vec![(usize::MAX, None); count], vec![Vec::new(); count]);
        let is_known = |shortest: &[(usize, Option<ProductionId>)], symbol: &Symbol| !matches!(symbol, Symbol::Rule(rule) if shortest[rule.index()].1.is_none());
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            for (index, Production { head, body, .. }) in self.productions.iter().enumerate().rev()
            {
                if body.iter().all(|it| is_known(&self.shortest, it))
                    && self.length(body) < self.shortest[*head].0
                {
                    self.shortest[*head] = (self.length(body), Some(ProductionId::new(index)));
                    is_changed = true;
                }
            }
        }
        let (mut first, mut corners) = (vec![TokenSet::default(); count], vec![Vec::new(); count]);
        for (index, Production { head, body, .. }) in self.productions.iter().enumerate() {
            if body.iter().all(|it| is_known(&self.shortest, it)) {
                self.of[*head].push(ProductionId::new(index));
                for &symbol in self.left_edge(body) {
                    match symbol {
                        Symbol::Token(token) => first[*head].insert(token),
                        Symbol::Rule(rule) => corners[*head].push(rule),
                    }
                }
            }
        }
        (self.first, self.cycle) =
            (TokenSet::digraph(first, &corners), graph::component_numbers(&corners));
    }

    /// Rules that begin with each other are rewritten together, so one open production opens all.
    fn open_cycles(&mut self) {
        let mut is_open = vec![false; self.cycle.len()];
        self.productions.iter().for_each(|it| is_open[self.cycle[it.head]] |= it.is_open);
        self.productions.iter_mut().for_each(|it| it.is_open = is_open[self.cycle[it.head]]);
    }
}
