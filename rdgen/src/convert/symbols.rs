//! The first draft, in which each symbol is written as what the original's reader took it for.

use std::collections::{HashMap, HashSet};

use super::draft::{
    Draft, Original, change_choices, change_item, change_items, extent, literal, name, rule_of,
};
use super::patterns;
use crate::grammar::print::one_word;
use crate::grammar::{Repetition, Symbol, Term, TermKind, TokenDef, TokenId, TokenKind};
use crate::notation::END_WORDS;
use crate::notation::resolve::code;
use crate::notation::syntax::{
    Choice, Command, Definition, Directive, DirectiveKind, EMPTY_WORDS, IfUndefined, Item,
    ItemKind, between, is_word_char,
};
use crate::source::Location;

pub fn draft(original: &Original) -> Draft {
    let Original { table, grammar, .. } = original;
    let (is_listed, shifts) = (table.lists_tokens(), grammar.bottom_up.is_some());
    let mut draft = Draft { is_listed, shifts, ..Draft::default() };
    let mut writer = Writer::new(original);
    for (index, old) in table.definitions.iter().enumerate() {
        let mut new =
            Definition { name: writer.names[index].clone(), whole: extent(old), ..old.clone() };
        new.parameters.iter_mut().for_each(|(name, _)| *name = word(name));
        writer.definition(old, &mut new);
        if !writer.wrap_optional_start(&mut new) {
            draft.tokens.extend(original.is_token(old).then(|| new.name.clone()));
            draft.spelling.extend(original.spells(old).then(|| new.name.clone()));
        }
        draft.definitions.push(new);
        for token in writer.hoisted.drain(..) {
            draft.tokens.insert(token.name.clone());
            draft.spelling.insert(token.name.clone());
            draft.definitions.push(token);
        }
    }
    let directives = table.directives.iter().filter(|it| counts(original, it));
    draft.directives = directives.map(|it| writer.directive(it)).collect();
    writer.add_implied(&mut draft);
    draft.write_out(&writer.literals);
    let starts =
        HashSet::<Location>::from_iter(grammar.starts.iter().map(|&it| grammar.rules[it].at));
    draft.prune(|it| {
        let is_own = it.is_written() && !table.is_included(it.at.file);
        let is_written_out = writer.literals.contains_key(&it.name);
        (is_own && !is_written_out) || it.listing.is_some() || starts.contains(&it.at)
    });
    // Elsewhere, an `EOF` that ends no start rule would be one of the user's own tokens.
    let is_end = |item: &&Item| matches!(item.kind, ItemKind::End);
    draft.is_listed |= original.external_lexer
        && draft.definitions.iter().any(|rule| {
            let last = rule.choices.iter().filter_map(|choice| choice.items.last());
            let harmless = last.filter(|it| is_end(it) && starts.contains(&rule.at));
            rule.items().filter(is_end).count() > harmless.count()
        });
    draft
}

/// `name` as one word of the notation.
pub fn word(name: &str) -> String {
    let name = one_word(name);
    let stem = Vec::from_iter(name.trim_end_matches('\'').chars());
    let is_kept = |at: usize| {
        is_word_char(stem[at])
            || (stem[at] == '-' && at > 0 && stem.get(at + 1).is_some_and(|&it| is_word_char(it)))
    };
    let plain = (0..stem.len()).map(|at| if is_kept(at) { stem[at] } else { '_' });
    String::from_iter(plain.chain(name.chars().skip(stem.len())))
}

fn regex_of(token: &TokenDef) -> Option<String> {
    let TokenKind::Pattern(pattern) = &token.kind else { return None };
    Some(pattern.text.strip_prefix('/')?.strip_suffix('/')?.to_owned())
}

/// Whether a directive is copied. The others are overruled, or `directives` works them out anew.
fn counts(Original { table, .. }: &Original, directive: &Directive) -> bool {
    use DirectiveKind::{Describe, In, Lexer, Notation, Prefer, Rename, Skip, Start, Token, Tree};
    let subject = |it: &Directive| {
        let parts = it.rename.iter().flat_map(|it| [&it.variant, &it.field]);
        let parts = Vec::from_iter(parts.map(|part| Some(part.as_ref()?.text.clone())));
        let first = &it.arguments[0];
        (first.name().or(table.spelling(first)).map(one_word), parts)
    };
    match directive.kind {
        In | Lexer | Notation | Prefer | Start | Token | Tree => false,
        Skip => !directive.says_none(),
        Describe | Rename => !table.directives(directive.kind).any(|other| {
            table.includers(directive.at.file).contains(&other.at.file)
                && subject(other) == subject(directive)
        }),
        _ => true,
    }
}

struct Writer<'o> {
    original: &'o Original,
    /// For each definition.
    names: Vec<String>,
    /// The texts of the names that stand for a literal.
    literals: HashMap<String, String>,
    /// The tokens that may be left out wherever they are used, with patterns that are not empty.
    optional: HashMap<usize, String>,
    /// Patterns that stood in the middle of the current rule, and all that have so far.
    hoisted: Vec<Definition>,
    named: HashSet<TokenId>,
}

impl<'o> Writer<'o> {
    fn new(original: &'o Original) -> Self {
        let Original { table, grammar, .. } = original;
        let items = || table.definitions.iter().flat_map(Definition::items);
        let mut taken: HashSet<String> =
            table.definitions.iter().map(|it| it.name.clone()).collect();
        let skipped = table.directives(DirectiveKind::Skip).flat_map(|it| &it.arguments);
        let is_until = |it: &Item| matches!(it.kind, ItemKind::Until { .. } | ItemKind::Lazy(_));
        let has_until = items().chain(skipped).any(is_until);
        let names = table.definitions.iter().map(|it| {
            let mut name = word(&it.name);
            let is_free = name == it.name && !(has_until && ["until", "nested"].contains(&&*name));
            while !is_free && !taken.insert(name.clone()) {
                name = word(&format!("{name}_"));
            }
            name
        });
        let mut options = HashMap::new();
        for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
            alternative.walk(&mut |term| {
                if let TermKind::Group(Repetition::Optional, _) = term.kind {
                    options.extend(original.token_at(term.at).map(|token| (term.at, token)));
                }
            });
        }
        for group in items().filter(|it| it.name().is_none()) {
            options.remove(&group.at);
        }
        let optional = items().filter_map(|item| {
            Some((table.meaning(item)?, regex_of(&grammar.tokens[*options.get(&item.at)?])?))
        });
        let (literals, hoisted, named) = Default::default();
        Self {
            original,
            names: names.collect(),
            literals,
            optional: optional.collect(),
            hoisted,
            named,
        }
    }

    fn definition(&mut self, old: &Definition, new: &mut Definition) {
        let (original, table) = (self.original, &self.original.table);
        let spells = original.spells(old);
        let is_empty = |it: &Item| matches!(&it.kind, ItemKind::Literal(text) if text.is_empty());
        change_choices(&mut new.choices, &mut |choice| {
            choice.items = code::items(table, choice).into_owned();
        });
        if !spells && original.has_lexer() {
            self.hoist_patterns(&mut new.choices, old);
        }
        change_items(&mut new.choices, &mut |item| self.item(item, Some(old), spells));
        change_choices(&mut new.choices, &mut |choice| choice.items.retain(|it| !is_empty(it)));
        if let Some(regex) = table.find(&old.name).and_then(|it| self.optional.get(&it)) {
            new.choices = vec![Choice::of(Item::new(ItemKind::Regex(regex.clone()), old.at))];
        }
        for command in new.listing.iter_mut().flat_map(|it| &mut it.commands) {
            if let Command::Type(item) = command {
                self.item(item, None, false);
            }
        }
    }

    /// A start rule that is a token may match nothing, but the token may not.
    fn wrap_optional_start(&mut self, start: &mut Definition) -> bool {
        let (grammar, at) = (&self.original.grammar, start.at);
        let rule = rule_of(grammar, start).map(|it| &grammar.rules[it].alternatives[0].terms[..]);
        let Some([Term { kind: TermKind::Group(..), at: own, .. }]) = rule else { return false };
        let token = self.original.token_at(at).filter(|_| *own == at).map(|it| &grammar.tokens[it]);
        let Some((token, regex)) = token.and_then(|it| Some((word(&it.name), regex_of(it)?)))
        else {
            return false;
        };
        start.choices =
            vec![Choice::of(Item::group(Repetition::Optional, vec![name(&token, at)], at))];
        let body = vec![Choice::of(Item::new(ItemKind::Regex(regex), at))];
        let place = Location { start: at.end, ..at };
        self.hoisted.push(Definition::new(token, place, place, body));
        true
    }

    /// A regular expression would make a token of its whole rule, so it gets a rule of its own.
    fn hoist_patterns(&mut self, choices: &mut [Choice], owner: &Definition) {
        for Choice { items, .. } in choices {
            let mut first = 0;
            while first < items.len() {
                let run = (first..items.len()).find_map(|last| {
                    let at = between(items[first].at, items[last].at);
                    Some((last, at, self.inline_token(&items[first..=last], at)?))
                });
                if let Some((last, at, token)) = run {
                    let own = word(&self.original.grammar.tokens[token].name);
                    let used = Item { label: items[first].label.take(), ..name(&own, at) };
                    let mut body =
                        vec![Choice::new(items.splice(first..=last, [used]).collect(), at)];
                    change_items(&mut body, &mut |item| self.item(item, Some(owner), true));
                    let definition =
                        Definition::new(own, at, Location { end: at.start, ..at }, body);
                    self.hoisted.extend(self.named.insert(token).then_some(definition));
                } else if let ItemKind::Group(_, inner) = &mut items[first].kind {
                    self.hoist_patterns(inner, owner);
                }
                first += 1;
            }
        }
    }

    fn inline_token(&self, items: &[Item], at: Location) -> Option<TokenId> {
        let token = self.original.token_at(at)?;
        let is_class = |item: &Item| matches!(item.kind, ItemKind::Class(_));
        let has_class = items.iter().flat_map(Item::descendants).any(is_class);
        (has_class && self.original.grammar.tokens[token].literal().is_none()).then_some(token)
    }

    fn item(&mut self, item: &mut Item, owner: Option<&Definition>, spells: bool) {
        let (original @ Original { table, grammar, .. }, at) = (self.original, item.at);
        let text_of = |token: TokenId| grammar.tokens[token].literal().map(|it| it.text.clone());
        let tokens = original.tokens_at.get(&at).filter(|_| !spells).map_or(&[][..], |it| it);
        if matches!(item.kind, ItemKind::Class(_)) && original.has_lexer() && !tokens.is_empty() {
            let marks =
                tokens.iter().filter_map(|&it| Some(Choice::of(literal(&text_of(it)?, at))));
            return item.kind = ItemKind::Group(Repetition::Once, marks.collect());
        }
        if let ItemKind::Literal(text) = &item.kind
            && let [token] = *tokens
            && let Some((rule, _)) =
                table.listed().find(|it| table.definitions[it.0].at == grammar.tokens[token].at)
            && table.definitions[rule].only_literal() == Some(text)
            && table.definitions[rule].code().any(|code| table.hooked.contains_key(&code.at))
        {
            // With its hook written out, that rule is more than the literal.
            return item.kind = name(&self.names[rule], at).kind;
        }
        let Some(old) = item.as_name().cloned() else { return };
        let is_parameter = owner.is_some_and(|it| {
            it.parameters.iter().any(|it| one_word(&it.0) == one_word(&old.text))
        });
        let (meaning, token) = (table.meaning(item), original.token_at(at).filter(|_| !spells));
        let own = meaning.map_or_else(|| word(&old.text), |it| self.names[it].clone());
        let is_declared = old.if_undefined == IfUndefined::Token;
        let text = token.and_then(text_of).filter(|_| !table.lists_tokens() || meaning.is_none());
        item.kind = match (meaning, text) {
            _ if is_parameter => name(&word(&old.text), at).kind,
            (_, Some(text)) => {
                if table.find(&old.text).is_none_or(|it| original.is_token(&table.definitions[it]))
                {
                    self.literals.insert(own, text.clone());
                }
                ItemKind::Literal(text)
            }
            (Some(used), _) if self.optional.contains_key(&used) && owner.is_some() => {
                Item::group(Repetition::Optional, vec![name(&own, at)], at).kind
            }
            (Some(_), _) => name(&own, at).kind,
            _ if is_declared || token.is_some_and(|it| it != TokenId::END) => name(&own, at).kind,
            _ if END_WORDS.contains(&&*old.text) && !(spells && table.spelling(item).is_some()) => {
                ItemKind::End
            }
            _ if spells => ItemKind::Literal(old.text),
            _ if EMPTY_WORDS.contains(&&*old.text) && owner.is_some() => {
                ItemKind::Literal(String::new())
            }
            _ => name(&own, at).kind,
        };
    }

    fn directive(&mut self, old: &Directive) -> Directive {
        let (mut new, table) = (old.clone(), &self.original.table);
        if old.kind == DirectiveKind::Soft {
            // The rule may be one that nothing uses.
            let soft = self.original.grammar.tokens.iter().filter_map(|it| it.literal());
            let soft = Vec::from_iter(soft.filter_map(|it| Some((it.soft?, &it.text))));
            new.arguments = Vec::from_iter(old.arguments.iter().flat_map(|item| {
                let list = table.meaning(item).map(|it| &table.definitions[it]);
                match list.is_some_and(|it| rule_of(&self.original.grammar, it).is_none()) {
                    true => soft
                        .iter()
                        .filter(|it| it.0 == item.at)
                        .map(|it| literal(it.1, item.at))
                        .collect(),
                    false => vec![item.clone()],
                }
            }));
        }
        for item in new.arguments.iter_mut().filter(|_| old.kind != DirectiveKind::Rename) {
            change_item(item, &mut |it| self.item(it, None, old.kind == DirectiveKind::Skip));
        }
        if old.kind == DirectiveKind::Skip {
            let body = Choice::new(std::mem::take(&mut new.arguments), old.at);
            let mut body = [body];
            change_items(&mut body, &mut patterns::class_as_regex);
            [Choice { items: new.arguments, .. }] = body;
        }
        new
    }

    /// What the reader has decided where no directive said it.
    fn add_implied(&self, draft: &mut Draft) {
        let (Original { table, grammar, .. }, nowhere) = (self.original, self.original.nowhere());
        let soft = grammar.tokens.iter().filter_map(|token| {
            token
                .literal()
                .filter(|it| it.soft == Some(token.at))
                .map(|it| literal(&it.text, nowhere))
        });
        let soft = Vec::from_iter(soft);
        if !soft.is_empty() {
            draft.direct(DirectiveKind::Soft, soft, nowhere);
        }
        let described = || table.directives(DirectiveKind::Describe).map(|it| &it.arguments[1]);
        for (symbol, words) in &grammar.descriptions {
            if let Symbol::Token(token) = *symbol
                && !described().any(|it| table.spelling(it) == Some(words))
            {
                let subject = name(&word(&grammar.tokens[token].name), nowhere);
                draft.direct(
                    DirectiveKind::Describe,
                    vec![subject, literal(words, nowhere)],
                    nowhere,
                );
            }
        }
    }
}
