//! The tokens of a listed lexer, as the rules of the parser see them.

use std::collections::{HashMap, HashSet};

use super::described;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Action, Literal, Switch, TokenId, TokenKind, TokenRule, TokenSet};
use crate::notation::limits;
use crate::notation::resolve::Builder;
use crate::notation::syntax::{
    Code, Definition, Directive, DirectiveKind, IfUndefined, Item, ItemKind, key,
};
use crate::source::Location;

/// The lexer rule that is exactly a literal, by its text.
type Aliases<'b> = HashMap<&'b str, &'b Definition>;

impl<'b> Builder<'b> {
    pub(in super::super) fn aliases(&self) -> Aliases<'b> {
        self.aliases_preferring(|rule| self.may_be_alias(rule))
    }

    fn aliases_preferring(&self, is_preferred: impl Fn(&Definition) -> bool) -> Aliases<'b> {
        let table = self.table;
        let mut aliases = HashMap::new();
        let rules = table.listed().filter(|(_, listing)| !listing.is_fragment);
        // `'x' -> type(X)` gives way to the rule `X : 'x'` of a later mode.
        let (own, renamed): (Vec<_>, Vec<_>) = rules.partition(|(_, it)| it.types().count() == 0);
        let all = own.iter().chain(&renamed).map(|&(at, _)| &table.definitions[at]);
        let (preferred, others): (Vec<_>, Vec<_>) = all.partition(|it| is_preferred(it));
        for definition in preferred.into_iter().chain(others) {
            definition
                .only_literal()
                .inspect(|text| _ = aliases.entry(*text).or_insert(definition));
        }
        aliases
    }

    /// In ANTLR, a literal stands for a rule with code only if that is one piece, after the literal.
    fn may_be_alias(&self, rule: &Definition) -> bool {
        let mut hooked = rule.code().filter(|code| self.table.hooked.contains_key(&code.at));
        let is_last = |code: &Code| rule.items().all(|item| item.at.start < code.at.start);
        hooked.next().is_none_or(is_last) && hooked.next().is_none()
    }

    /// Notes the literals that would stand for another token if no code had a hook.
    pub(super) fn note_plain_aliases(&mut self) {
        let pairs = self.aliases_preferring(|_| true).into_iter().filter_map(|(text, rule)| {
            Some((*self.literals.get(text)?, *self.named_tokens.get(&key(&rule.name))?))
        });
        let mut pairs = Vec::from_iter(pairs.filter(|(own, plain)| own != plain));
        pairs.sort_unstable();
        self.grammar.semantics.plain_aliases = pairs;
    }

    /// Those of the rules that nothing uses too, for they can reserve a word.
    fn parser_items(&self) -> impl Iterator<Item = &'b Item> + use<'b> {
        let (definitions, levels) = (self.table.definitions.iter().enumerate(), self.levels);
        definitions.filter(|&(at, _)| !levels.is_token(at)).flat_map(|(_, rule)| rule.items())
    }

    /// The literals that have no rule, each where it is first used.
    pub(super) fn implicit_literals(&self, aliases: &Aliases) -> Vec<(&'b str, Location)> {
        let mut seen = HashSet::new();
        let all = self.parser_items().filter_map(|it| Some((self.table.spelling(it)?, it.at)));
        all.filter(|&(text, _)| !aliases.contains_key(text) && seen.insert(text)).collect()
    }

    /// Adds the tokens that the parser names, and reports those that no lexer rule produces.
    pub(super) fn look_up_tokens(&mut self, aliases: &Aliases) {
        let (table, given) = (self.table, self.given_tokens());
        let named = |kind| -> HashSet<&str> {
            table.directives(kind).flat_map(|it| &it.arguments).filter_map(Item::name).collect()
        };
        let others = &named(DirectiveKind::Indent) | &named(DirectiveKind::External);
        let declarations = table.directives(DirectiveKind::Token);
        let declared: HashMap<&str, &Directive> = declarations
            .flat_map(|it| it.arguments.iter().filter_map(move |item| Some((item.name()?, it))))
            .collect();
        let mut told = TokenSet::default();
        if self.external_lexer {
            let items = table.directives(DirectiveKind::Token).flat_map(|it| &it.arguments);
            items.for_each(|it| _ = self.listed_token(it.name().unwrap_or_default(), it.at));
        }
        for item in self.parser_items() {
            let definition = table.meaning(item).map(|at| &table.definitions[at]);
            let name = match (&item.kind, definition) {
                (ItemKind::Literal(text), _) if aliases.contains_key(text.as_str()) => {
                    &aliases[text.as_str()].name
                }
                (ItemKind::Name(name), Some(found)) if found.listing.is_some() => &name.text,
                (ItemKind::Name(name), None) if name.if_undefined == IfUndefined::Token => {
                    &name.text
                }
                _ => continue,
            };
            let token = self.listed_token(name, item.at);
            if let ItemKind::Literal(text) = &item.kind {
                self.literals.insert(text.clone(), token);
            }
            let comes = given.contains(token) || others.contains(&**name) || self.external_lexer;
            if !comes && !told.contains(token) {
                let is_worth_a_search = told.len() < limits::SUGGESTIONS;
                told.insert(token);
                let never = self.never_given(
                    name,
                    declared.get(&**name).copied(),
                    item.at,
                    is_worth_a_search,
                );
                self.diagnostics.push(never);
            }
        }
    }

    fn never_given(
        &self,
        name: &str,
        declaration: Option<&Directive>,
        at: Location,
        suggests: bool,
    ) -> Diagnostic {
        let message = format!("the lexer never gives `{name}`");
        if let Some(token) =
            self.table.declared_tokens.get(name).filter(|_| self.table.find(name).is_none())
        {
            // A token that the grammar writes as a literal has no declaration of its own.
            return match token.alias.as_ref().filter(|_| declaration.is_none()) {
                Some(_) => Diagnostic::warning("the lexer never gives a literal of the grammar"),
                None => Diagnostic::note(message),
            }
            .with_label(at, "no rule returns this");
        }
        let definition = self.table.find(name).map(|at| &self.table.definitions[at]);
        match definition.and_then(|it| it.listing.as_ref()) {
            Some(listing) if listing.is_fragment => {
                Diagnostic::warning(message).with_label(at, "this is a fragment")
            }
            Some(_) => Diagnostic::note(message).with_label(at, "its rule's commands prevent it"),
            None if declaration.is_some_and(|it| it.at.start == it.at.end) => {
                Diagnostic::warning(message)
                    .with_label(at, "a `.tokens` file only names it")
                    .with_help(
                        "define it in a file that includes this one, or use `--external-lexer`",
                    )
            }
            None if declaration.is_some() => {
                Diagnostic::note(message).with_label(at, "it is only declared")
            }
            None => {
                let mut warning = Diagnostic::warning(message).with_label(at, "no rule defines it");
                let intended = suggests.then(|| self.typos.intended(name)).flatten();
                let suggest = |rule| self.typos.suggestions(at, name, rule);
                warning.suggestions.extend(intended.into_iter().flat_map(suggest));
                warning
            }
        }
    }

    /// The tokens that some rule gives to the parser.
    fn given_tokens(&self) -> TokenSet {
        self.grammar.token_rules().filter_map(TokenRule::token).collect()
    }

    /// Gives each token the kind that its rules agree on. One that is always the same text is a
    /// literal, and so takes no room in the tree.
    pub(super) fn describe_tokens(&mut self) {
        let holds_text = self.modes_with_held_text();
        let mut rules = vec![Vec::new(); self.grammar.tokens.len()];
        for (mode, &holds_text) in self.grammar.lexical.modes.iter().zip(&holds_text) {
            for (rule, token) in mode.rules.iter().filter_map(|it| Some((it, it.token()?))) {
                rules[token].push((rule, holds_text));
            }
        }
        let mut names = HashSet::new();
        let tokens = self.grammar.tokens.iter_mut().zip(rules).enumerate();
        for (index, (token, rules)) in tokens.skip(TokenId::BUILT_IN) {
            let Some(&(first, _)) = rules.first() else { continue };
            let is_like_first = |rule: &TokenRule| match (&rule.matches, &first.matches) {
                (TokenKind::Literal(one), TokenKind::Literal(other)) => {
                    (&one.text, one.ignore_case) == (&other.text, other.ignore_case)
                }
                _ => (&rule.name, rule.at) == (&first.name, first.at),
            };
            token.kind = match rules.iter().all(|&(rule, holds)| !holds && is_like_first(rule)) {
                true => first.matches.clone(),
                false => {
                    let text = |&(rule, holds_text): &(&TokenRule, bool)| {
                        format!("{}{}", if holds_text { "… " } else { "" }, rule.definition())
                    };
                    let mut seen = HashSet::new();
                    let once = rules.iter().filter(|(rule, _)| seen.insert(&rule.name));
                    described(Vec::from_iter(once.map(text)).join(" | "), token.at)
                }
            };
            // Another mode may have the same literal, which then goes by its rule's name.
            let is_passed_over = |literal: &&Literal| {
                first.hooked.is_some()
                    && self.literals.get(&literal.text).is_some_and(|it| it.index() != index)
            };
            let own = token.literal().filter(|literal| !is_passed_over(literal));
            let quoted = own.map(|literal| format!("{:?}", literal.text));
            if let Some(quoted) = quoted.filter(|quoted| names.insert(quoted.clone())) {
                token.name = quoted;
            }
        }
    }

    /// The modes in which a match can go on from one that said `more`.
    fn modes_with_held_text(&self) -> Vec<bool> {
        let mut holds_text = vec![false; self.grammar.lexical.modes.len()];
        for (own, mode) in self.grammar.lexical.modes.iter().enumerate() {
            for rule in mode.rules.iter().filter(|rule| rule.action == Action::More) {
                match rule.switches.last() {
                    None | Some(Switch::Hide(_)) => holds_text[own] = true,
                    Some(&(Switch::Set(to) | Switch::Push(to))) => holds_text[to] = true,
                    Some(Switch::Pop) => holds_text.fill(true),
                }
            }
        }
        holds_text
    }
}
