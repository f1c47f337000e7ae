//! The alternatives of a rule.

use super::levels::few_marks;
use super::regex::class_of;
use super::undefined::Meaning;
use super::{Builder, code};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Alternative, Repetition, Role, Rule, Term, TermKind, TokenDef, TokenId, TokenKind, TokenSet,
    endless_rules, has_sentences,
};
use crate::notation::guess;
use crate::notation::syntax::{
    Choice, Definition, IfUndefined, Item, ItemKind, Name, between, fault,
};
use crate::source::Location;

impl Builder<'_> {
    pub(super) fn rule(&mut self, at: usize) -> Rule {
        let definition = &self.table.definitions[at];
        let mut alternatives = if self.levels.is_token(at) {
            // Parsing starts at a rule, so a start that describes characters wraps its token.
            let token = self.defined_token(at);
            self.grammar.tokens[token].name = self.fresh_name(&definition.name);
            vec![alone(self.token_use(at, definition.at), definition.at)]
        } else {
            self.alternatives(&definition.choices, definition)
        };
        self.drop_final_ends(at, &mut alternatives);
        Rule {
            name: definition.name.clone(),
            doc: definition.doc.clone(),
            alternatives,
            at: definition.at,
        }
    }

    fn alternatives(&mut self, choices: &[Choice], owner: &Definition) -> Vec<Alternative> {
        let alternatives = choices.iter().map(|choice| Alternative {
            label: choice.label.clone(),
            terms: [self.terms(&code::items(self.table, choice), owner), self.marker(choice)]
                .concat(),
            precedence: self.level_line(choice),
            at: choice.at,
        });
        alternatives.collect()
    }

    fn marker(&mut self, choice: &Choice) -> Vec<Term> {
        let Some(&(at, ref message)) = choice.mistake.as_deref() else { return Vec::new() };
        let token = self.grammar.marker_at(at).unwrap_or_else(|| {
            let (name, kind) = (format!("%error {message:?}"), TokenKind::Undefined);
            self.add_token(TokenDef { name, doc: Vec::new(), kind, at })
        });
        vec![Term::plain(TermKind::Token(token), at)]
    }

    fn terms(&mut self, mut items: &[Item], owner: &Definition) -> Vec<Term> {
        let (mut terms, labels) = (Vec::new(), self.remembered.len());
        while let Some(first) = items.first() {
            if let ItemKind::Semantic(semantic) = &first.kind {
                self.add_semantic(semantic, first.at, &mut terms);
                items = &items[1..];
                continue;
            }
            let is_optional = matches!(
                first.kind,
                ItemKind::Group(Repetition::Optional | Repetition::ZeroOrMore, _)
            );
            let (length, term) = if is_pattern(first) && !is_optional && self.has_lexer() {
                let continues = |item: &&Item| {
                    is_pattern(item) && item.label.is_none() && !is_whole(item) && !is_whole(first)
                };
                let length = 1 + items[1..].iter().take_while(continues).count();
                let kind = TermKind::Token(self.inline_token(&items[..length], owner));
                (length, Some(Term::plain(kind, between(first.at, items[length - 1].at))))
            } else if let ItemKind::Separated(repetition, pair) = &first.kind {
                let [one, separator] = pair.each_ref().map(|item| self.operand(item, owner));
                (1, Some(Term::list(one, separator, *repetition, first.at)))
            } else if let ItemKind::Lazy(group) = &first.kind {
                (1, Some(Term { role: Role::Lazy, ..self.operand(group, owner) }))
            } else if let ItemKind::Ahead { item, is_negated } = &first.kind {
                let outer = std::mem::take(&mut self.remembered);
                let inner = match &item.kind {
                    ItemKind::Group(Repetition::Once, choices) => self.alternatives(choices, owner),
                    ItemKind::Literal(text) if text.is_empty() => {
                        self.alternatives(&[Choice::new(Vec::new(), item.at)], owner)
                    }
                    _ => self.alternatives(&[Choice::of((**item).clone())], owner),
                };
                self.remembered = outer;
                (1, Some(self.lookahead(inner, *is_negated, first.at)))
            } else if let ItemKind::AnyBut(members) = &first.kind {
                (1, Some(self.any_but(members, first.at, owner)))
            } else {
                (1, self.term(first, owner).map(|kind| Term::plain(kind, first.at)))
            };
            let term = term.map(|term| labelled(term, first.label.as_deref()));
            items = &items[length..];
            let kept = term.as_ref().and_then(|term| self.remember(term, items));
            terms.extend(term.into_iter().chain(kept));
        }
        self.remembered.truncate(labels);
        terms
    }

    fn operand(&mut self, item: &Item, owner: &Definition) -> Term {
        let nothing = Alternative { label: None, terms: Vec::new(), precedence: None, at: item.at };
        let term = self.terms(std::slice::from_ref(item), owner).pop();
        term.unwrap_or(Term::plain(TermKind::Group(Repetition::Once, vec![nothing]), item.at))
    }

    fn any_but(&mut self, members: &[Item], at: Location, owner: &Definition) -> Term {
        let mut excluded = TokenSet::default();
        for member in self.terms(members, owner) {
            match member.kind {
                TermKind::Token(token) => excluded.insert(token),
                _ => self.diagnostics.push(*fault(member.at, "`~` takes tokens", "this is a rule")),
            }
        }
        let tokens = TokenSet::from_iter(self.grammar.token_ids()).without(&excluded);
        let tokens = if tokens.is_empty() { TokenSet::of(self.never(at)) } else { tokens };
        let tokens = tokens.iter().map(|token| alone(TermKind::Token(token), at));
        let set = Term::plain(TermKind::Group(Repetition::Once, tokens.collect()), at);
        Term { role: Role::OneToken, ..set }
    }

    /// A token that matches nothing.
    fn never(&mut self, at: Location) -> TokenId {
        self.named("no text", &[], at, |_| TokenKind::Undefined)
    }

    /// ANTLR lets a rule that derives nothing pass. The planner needs a way out of each rule, so
    /// such a one gets an alternative that no text takes. It stays an error if no input is left.
    pub(super) fn end_endless_rules(&mut self) {
        if !has_sentences(&self.grammar) {
            return;
        }
        for rule in endless_rules(&self.grammar) {
            let at = self.grammar.rules[rule].at;
            let never = alone(TermKind::Token(self.never(at)), at);
            let Rule { name, alternatives, .. } = &mut self.grammar.rules[rule];
            alternatives.push(never);
            self.diagnostics.push(
                Diagnostic::warning(format!("rule `{name}` derives nothing"))
                    .with_label(at, "every alternative needs a rule that never ends"),
            );
        }
    }

    /// Every entry point checks that the input ends, so a rule that nothing uses need not.
    fn drop_final_ends(&self, at: usize, alternatives: &mut [Alternative]) {
        let is_end = |term: &mut Term| matches!(term.kind, TermKind::Token(TokenId::END));
        let is_used = || self.levels.uses.iter().flatten().any(|used| used.index() == at);
        for alternative in alternatives {
            alternative.terms.pop_if(|last| is_end(last) && !is_used());
        }
    }

    fn term(&mut self, item: &Item, owner: &Definition) -> Option<TermKind> {
        let token = match &item.kind {
            ItemKind::Group(repetition, choices) => {
                return Some(TermKind::Group(*repetition, self.alternatives(choices, owner)));
            }
            ItemKind::Class(class) if self.has_lexer() => {
                let marks = few_marks(&class_of(class)?)?.into_iter();
                let marks = marks.map(|c| {
                    alone(TermKind::Token(self.literal(&c.to_string(), item.at)), item.at)
                });
                return Some(TermKind::Group(Repetition::Once, marks.collect()));
            }
            ItemKind::End => TokenId::END,
            ItemKind::Literal(text) => {
                self.declared_line_end(text, item.at).unwrap_or_else(|| self.literal(text, item.at))
            }
            ItemKind::AnyCase(text) => self.any_case_literal(text, item.at),
            ItemKind::Name(Name { text, .. }) => match self.table.meaning(item) {
                Some(used) if self.levels.is_token(used) => {
                    return Some(self.token_use(used, item.at));
                }
                Some(used) if self.is_own_keyword(item, used) => self.literal(text, item.at),
                Some(used) => return self.rules[used].map(TermKind::Rule),
                None if self.undefined.dropped.contains(&item.at) => return None,
                None => match self.undefined.meanings.get(&(item.at.file, text.as_str()))? {
                    Meaning::Empty => return None,
                    Meaning::End => TokenId::END,
                    Meaning::Keyword => self.literal(text, item.at),
                    Meaning::External => self.named(text, &[], item.at, |_| TokenKind::Undefined),
                },
            },
            _ => self.inline_token(std::slice::from_ref(item), owner),
        };
        Some(TermKind::Token(token))
    }

    fn token_use(&mut self, definition: usize, at: Location) -> TermKind {
        let token = TermKind::Token(self.defined_token(definition));
        match self.optional_tokens.contains(&definition) {
            true => TermKind::Group(Repetition::Optional, vec![alone(token, at)]),
            false => token,
        }
    }

    /// In a bare `program → program id ; block`, the second `program` can only be a keyword.
    fn is_own_keyword(&mut self, item: &Item, used: usize) -> bool {
        let definition = &self.table.definitions[used];
        let is_keyword = matches!(&definition.choices[..], [only] if only.items.len() > 3 && only.items[0].at == item.at)
            && item.as_name().is_some_and(|name| name.if_undefined == IfUndefined::Literal)
            && !definition.angled
            && definition.name.len() > 2;
        if is_keyword {
            self.diagnostics.push(guess::OWN_KEYWORD.at(item.at));
        }
        is_keyword
    }
}

fn alone(kind: TermKind, at: Location) -> Alternative {
    Alternative { label: None, terms: vec![Term::plain(kind, at)], precedence: None, at }
}

fn labelled(term: Term, label: Option<&str>) -> Term {
    match label {
        Some("_") => term.dropped(),
        label => Term { label: label.map(str::to_owned), ..term },
    }
}

/// Whether the item is made only of sets of characters and regular expressions.
fn is_pattern(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Class(class) => class_of(class).is_none_or(|class| few_marks(&class).is_none()),
        ItemKind::Regex(_)
        | ItemKind::Except(_)
        | ItemKind::Until { .. }
        | ItemKind::NotBefore(_)
        | ItemKind::Prose => true,
        ItemKind::Group(..) => {
            !item.children().is_empty()
                && item.children().into_iter().all(|child| is_pattern(child) && !is_whole(child))
        }
        ItemKind::Counted { .. } => true,
        _ => false,
    }
}

/// Whether the item is a token as it stands, and joins no neighbour.
fn is_whole(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Regex(_) | ItemKind::Until { .. } | ItemKind::NotBefore(_))
}
