//! A start rule as a list: what its items are, so that a stream can give them one by one.
//!
//! The runtime parses a stream in windows. Each has the text before the first item, and then the
//! text from some later one on. That is sound only if the same can follow every item.

mod outline;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Rule, RuleId, Sets, Symbol, TermKind, Text, TokenId, TokenSet};
use crate::graph;
use crate::lexer::Lexer;
use crate::plan::Plan;
use crate::plan::program::{Block, Step, Value, Var};
use crate::tree::{FieldType, Form, Tree};
use outline::{Letter, Outline};

pub struct ListRule {
    /// The start rule, and those through which it comes to the list. The last has the list.
    pub rules: Vec<RuleId>,
    pub item: Item,
    /// The names of what a stream checks but does not give, apart from separators.
    pub others: Vec<String>,
    /// Whether something must stand before the first item.
    pub needs_lead: bool,
    /// The tokens at the edge of an item that no more text can make longer.
    pub maximal: TokenSet,
}

pub enum Item {
    /// What each call of this rule gives.
    Call(RuleId),
    /// What is appended to a list in the program of the last rule. That is known once it is planned.
    Element(FieldType, Option<Var>),
}

struct Finder<'f> {
    grammar: &'f Grammar,
    lexer: &'f Lexer,
    tree: &'f Tree,
    calls: Vec<Vec<RuleId>>,
}

impl ListRule {
    pub fn new(
        (grammar, sets, lexer, tree): (&Grammar, &Sets, &Lexer, &Tree),
        start: RuleId,
    ) -> Result<Self, Diagnostic> {
        let calls = grammar.rules.iter().map(Rule::calls).collect();
        let finder = Finder { grammar, lexer, tree, calls };
        let (rules, item, outline, letter) =
            finder.list(start).map_err(|why| refusal(grammar, start, why))?;
        let others =
            outline.letters().into_iter().filter(|&it| it != letter && !finder.is_separator(it));
        let others = others.filter_map(|other| match other {
            Letter::Symbol(Symbol::Rule(rule)) => Some(grammar.symbol(rule)),
            Letter::Symbol(Symbol::Token(token)) => Some(grammar.tokens[token].name.clone()),
            Letter::Round => None,
        });
        let others = others.collect();
        let is_whole_round = |kind: &FieldType| match *kind {
            FieldType::Helper(of) => {
                tree.types[of].variants.iter().all(|it| matches!(it.form, Form::Fields(_)))
            }
            _ => false,
        };
        let needs_lead = !outline.can_begin_with(letter)
            || matches!(&item, Item::Element(kind, _) if letter == Letter::Round && !is_whole_round(kind));
        let maximal = finder.edge_tokens(&rules, sets);
        Ok(Self { rules, item, others, needs_lead, maximal })
    }

    /// The rule that has the list.
    pub fn owner(&self) -> RuleId {
        self.rules[self.rules.len() - 1]
    }

    pub fn item_type<'t>(&'t self, tree: &'t Tree) -> &'t FieldType {
        match &self.item {
            Item::Call(rule) => &tree.results[*rule],
            Item::Element(kind, _) => kind,
        }
    }

    /// Whether the call of `callee` in the program of `caller` gives an item.
    pub fn is_item_call(&self, caller: RuleId, callee: RuleId) -> bool {
        matches!(self.item, Item::Call(item) if item == callee) && self.rules.contains(&caller)
    }

    /// Whether the items are what the program of `rule` appends to `list`.
    pub fn is_item_list(&self, rule: RuleId, list: Var) -> bool {
        matches!(self.item, Item::Element(_, own) if own == Some(list)) && rule == self.owner()
    }

    /// The rules whose calls must stay calls, or else items would be missed or made up.
    pub fn opaque_rules(&self, grammar: &Grammar) -> Vec<RuleId> {
        let Item::Call(item) = self.item else {
            return [vec![self.owner()], grammar.rules[self.owner()].calls()].concat();
        };
        let mut callers: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.rules.len()];
        for caller in grammar.rule_ids().filter(|rule| !self.rules.contains(rule)) {
            grammar.rules[caller].calls().iter().for_each(|&callee| callers[callee].push(caller));
        }
        let reaches_item = graph::reachable(&callers, &[item]);
        let called = self.rules.iter().flat_map(|&rule| grammar.rules[rule].calls());
        called.filter(|&rule| reaches_item[rule]).collect()
    }

    /// Finds the items in the programs.
    pub fn in_plan(mut self, grammar: &Grammar, plan: &Plan) -> Result<Self, Diagnostic> {
        let programs = || self.rules.iter().map(|&rule| &plan.rules[rule]);
        let is_regular = programs().all(|program| {
            program.operators().is_none() && program.cycle.iter().all(|it| self.rules.contains(it))
        });
        let calls = Vec::from_iter(programs().flat_map(|program| program.body.calls()));
        let lists = outermost_lists(&plan.rules[self.owner()].body);
        let is_found = match &mut self.item {
            Item::Call(item) => calls.iter().any(|call| call.rule == *item),
            Item::Element(_, list) => {
                *list = lists.first().copied();
                lists.len() == 1
            }
        };
        match is_regular && is_found {
            true => Ok(self),
            false => Err(refusal(grammar, self.rules[0], Refusal::Entangled)),
        }
    }
}

/// Why a rule cannot be streamed.
enum Refusal {
    NoList,
    Nested,
    SeveralKinds,
    UnlikeItems,
    Entangled,
}

fn refusal(grammar: &Grammar, start: RuleId, why: Refusal) -> Diagnostic {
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

/// The lists that are begun outside of all repetitions.
fn outermost_lists(block: &Block) -> Vec<Var> {
    let of_step = |step: &Step| match step {
        Step::Let { var, value: Value::NewList | Value::CopyOfList(_) } => vec![*var],
        Step::Join { body, .. } => outermost_lists(body),
        _ => Vec::new(),
    };
    let of_branches = block.end.branches().into_iter().flat_map(outermost_lists);
    block.steps.iter().flat_map(of_step).chain(of_branches).collect()
}

impl Finder<'_> {
    fn list(&self, start: RuleId) -> Result<(Vec<RuleId>, Item, Outline, Letter), Refusal> {
        let mut rules = vec![start];
        let mut outline = loop {
            let outline = Outline::new(self.grammar, &rules, None).ok_or(Refusal::Nested)?;
            let has_list = outline.repeated().into_iter().any(|it| !self.is_separator(it));
            match self.way_to_list(&rules).filter(|_| !has_list) {
                Some(next) => rules.push(next),
                None => break outline,
            }
        };
        let owner = rules[rules.len() - 1];
        let (item, letter) = self.item(&outline, owner)?;
        if letter == Letter::Round {
            outline = Outline::new(self.grammar, &rules, Some(owner)).ok_or(Refusal::Nested)?;
        }
        // The parser can tell that it is inside an item only if that is a call.
        let called = rules.iter().flat_map(|&rule| &self.calls[rule]).copied();
        let others = called.filter(|rule| {
            !rules.contains(rule) && !matches!(item, Item::Call(own) if own == *rule)
        });
        let reached = graph::reachable(&self.calls, &Vec::from_iter(others));
        let is_recursive = matches!(item, Item::Element(..))
            && self.calls[owner].iter().any(|it| rules.contains(it));
        if is_recursive || rules.iter().any(|&rule| reached[rule]) {
            Err(Refusal::Nested)
        } else if outline.count(Letter::Round) > 1 {
            Err(Refusal::SeveralKinds)
        } else if !outline.goes_on_alike_after(letter) {
            Err(Refusal::UnlikeItems)
        } else {
            Ok((rules, item, outline, letter))
        }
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
            outline.is_some_and(|it| it.repeated().into_iter().any(|it| !self.is_blank(it)))
        };
        self.grammar.rule_ids().any(|rule| reached[rule] && (is_recursive(rule) || has_loop(rule)))
    }

    /// The elements of the rule's slice, if it has one. Otherwise, the one rule that is repeated.
    fn item(&self, outline: &Outline, owner: RuleId) -> Result<(Item, Letter), Refusal> {
        let repeated = Vec::from_iter(outline.repeated());
        let is_named = |it: &Letter| matches!(*it, Letter::Symbol(Symbol::Rule(rule)) if !self.grammar.is_nameless(rule));
        let mut kinds =
            Vec::from_iter(repeated.iter().copied().filter(|&it| !self.is_separator(it)));
        if kinds.is_empty() {
            kinds.extend(repeated.iter().copied().filter(is_named));
        }
        let (only, element) =
            (kinds.first().copied().filter(|_| kinds.len() == 1), self.element(owner));
        match (only, element) {
            (Some(letter @ Letter::Symbol(Symbol::Rule(rule))), element)
                if is_named(&letter) && element.is_none_or(|it| *it == self.tree.results[rule]) =>
            {
                Ok((Item::Call(rule), letter))
            }
            (Some(letter), Some(FieldType::Token)) => {
                Ok((Item::Element(FieldType::Token, None), letter))
            }
            (_, Some(kind)) if !repeated.is_empty() => {
                Ok((Item::Element(kind.clone(), None), Letter::Round))
            }
            _ if repeated.is_empty() => Err(Refusal::NoList),
            _ => Err(Refusal::SeveralKinds),
        }
    }

    /// The type in the slice that is all that `rule` gives, if that type has spans.
    fn element(&self, rule: RuleId) -> Option<&FieldType> {
        let mut kind = &self.tree.results[rule];
        if let FieldType::Node(of) = *kind {
            let [variant] = &self.tree.types[of].variants[..] else { return None };
            let mut fields = variant.form.field_types();
            fields.retain(|kind| **kind != FieldType::Bool);
            kind = fields.first().filter(|_| fields.len() == 1)?;
        }
        while let FieldType::Option(inner) = kind {
            kind = inner;
        }
        let FieldType::Slice(element) = kind else { return None };
        let has_span = match **element {
            FieldType::Token | FieldType::Node(_) => true,
            FieldType::Helper(of) => !self.tree.types[of].is_plain(),
            FieldType::Bool | FieldType::Option(_) | FieldType::Slice(_) => false,
        };
        has_span.then_some(element)
    }

    /// Whether it is only line ends and punctuation, which a program does not miss.
    fn is_separator(&self, letter: Letter) -> bool {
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

    fn edge_tokens(&self, rules: &[RuleId], sets: &Sets) -> TokenSet {
        let last = sets.last(self.grammar);
        let of_calls = rules.iter().flat_map(|&rule| &self.calls[rule]).map(|&rule| &last[rule]);
        let tokens: TokenSet = of_calls.chain([&self.tokens_of(rules)]).sum();
        let maximal = self.lexer.maximal_tokens();
        tokens.iter().filter(|&token| maximal.contains(self.grammar.plain_kind(token))).collect()
    }
}
