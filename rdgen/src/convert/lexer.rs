//! A listed lexer, as plainly as it can be written.

use std::collections::{HashMap, HashSet};

use super::draft::{Draft, Original, change_items, commands, literal, name};
use super::patterns::{any_case, ignores_all_case, ignores_case};
use super::symbols::word;
use crate::grammar::print::listing;
use crate::grammar::regex::{Regex, chars_of};
use crate::grammar::{Action, Pattern, PatternKind, Repetition, TokenKind, TokenRule, TokenSet};
use crate::notation::syntax::{
    Choice, Command, Definition, Directive, DirectiveKind, Item, ItemKind, Listing,
};
use crate::source::Location;

/// Leaves out the commands that change nothing, and adds rules for literals that have lost theirs.
pub fn tidy(draft: &mut Draft, original: &Original) {
    let hides_more =
        |it: &Listing| it.hides() == Some(true) && matches!(it.outcome(), Some(Command::More));
    let hides_more = draft.definitions.iter().flat_map(|it| &it.listing).any(hides_more);
    let all_ignore_case = ignores_all_case(draft);
    for listing in draft.definitions.iter_mut().flat_map(|it| &mut it.listing) {
        listing.ignores_case.take_if(|own| *own == all_ignore_case);
        if listing.hides() == Some(true) && listing.outcome().is_none() {
            listing.commands.retain(|it| !matches!(it, Command::Hide(_)));
            listing.commands.insert(0, Command::Skip);
        } else if listing.hides() == Some(false) && !hides_more {
            listing.commands.retain(|it| !matches!(it, Command::Hide(_)));
        }
    }
    restore_literals(draft, original);
    // A rule that was left out still reserved its words.
    let used = HashSet::<&str>::from_iter(draft.definitions.iter().flat_map(|rule| {
        rule.items().filter(|_| rule.listing.is_none()).filter_map(|it| original.table.spelling(it))
    }));
    let is_implicit =
        |rule: &&TokenRule| !original.table.definitions.iter().any(|it| it.at == rule.at);
    let lost =
        original.grammar.token_rules().filter(is_implicit).filter_map(|rule| match &rule.matches {
            TokenKind::Literal(it) if !used.contains(&*it.text) => Some((it.text.clone(), rule.at)),
            _ => None,
        });
    for (number, (text, at)) in (1..).zip(Vec::from_iter(lost)) {
        let (body, nowhere) = (vec![Choice::of(literal(&text, at))], original.nowhere());
        let plain = Definition::new(format!("RESERVED_{number}"), nowhere, nowhere, body);
        draft.spelling.insert(plain.name.clone());
        draft.definitions.push(Definition { listing: Some(Listing::default()), ..plain });
    }
}

/// The reader of a lex file names the tokens that the rules wrote as literals.
fn restore_literals(draft: &mut Draft, original: &Original) {
    let listed = || draft.definitions.iter().filter(|it| it.listing.is_some());
    let is_quoted = |item: &&Item| original.text(item.at).starts_with(['\'', '"']);
    let items =
        draft.definitions.iter().filter(|it| it.listing.is_none()).flat_map(Definition::items);
    let quoted: HashSet<&str> = items.filter(is_quoted).filter_map(Item::name).collect();
    let literals = listed().filter(|it| quoted.contains(&*it.name)).filter_map(|rule| {
        let text = rule.only_literal()?;
        let is_alone = listed().filter(|it| it.only_literal() == Some(text)).count() == 1;
        is_alone.then(|| (rule.name.clone(), text.to_owned()))
    });
    draft.write_out(&literals.collect());
}

/// Makes each rule with `%type` an alternative of its token. Text that no rule matches is an error
/// anyway, and the input ends without a rule.
fn without_commands(draft: &mut Draft) -> Option<()> {
    let mut kept: Vec<Definition> = Vec::new();
    for rule in std::mem::take(&mut draft.definitions) {
        match commands(&rule) {
            [Command::Reject] => {}
            [Command::End] if rule.items().all(|it| matches!(it.kind, ItemKind::End)) => {}
            [Command::Type(token)] => {
                let owner = kept.iter_mut().find(|it| Some(&*it.name) == token.name())?;
                owner.choices.extend(rule.choices);
            }
            [] | [Command::Skip] => kept.push(rule),
            _ => return None,
        }
    }
    draft.definitions = kept;
    Some(())
}

/// `draft` with ordinary tokens and `%skip`, if it has nothing that only a list can say. Whether
/// they give the same tokens is for the check to find.
pub fn without_list(draft: &Draft, original: &Original) -> Option<Draft> {
    let (grammar, nowhere) = (&original.grammar, original.nowhere());
    let is_list_only = grammar.lexical.modes.len() > 1
        || original.external_lexer
        || grammar.token_rules().any(|it| it.anchors.begins_line || it.anchors.trailing.is_some())
        || !grammar.semantics.lexer_calls.is_empty()
        || draft.directives.iter().any(|it| it.kind == DirectiveKind::Indent);
    if is_list_only {
        return None;
    }
    let (mut new, all_ignore_case) = (draft.clone(), ignores_all_case(draft));
    let (mut literals, mut unused) = (HashMap::new(), Vec::new());
    let used: TokenSet = original.tokens_at.values().flatten().copied().collect();
    new.directives.retain(|it| it.kind != DirectiveKind::IgnoreCase);
    without_commands(&mut new)?;
    let mut skips = Vec::new();
    for rule in new.definitions.iter_mut().filter(|it| it.listing.is_some()) {
        if ignores_case(rule, all_ignore_case) {
            change_items(&mut rule.choices, &mut |item| {
                if let ItemKind::Literal(text) = &item.kind {
                    item.kind = any_case(text);
                }
            });
        }
        as_until(&mut rule.choices);
        let own = grammar.token_rules().find(|it| it.at == rule.at && word(&it.name) == rule.name);
        match own.map(|it| (it.action, &it.matches)) {
            Some((Action::Token(token), _)) if !used.contains(token) => {
                unused.push(rule.name.clone())
            }
            Some((Action::Token(token), _)) if grammar.tokens[token].literal().is_some() => {
                let it = grammar.tokens[token].literal()?;
                literals.insert(rule.name.clone(), it.text.clone());
            }
            Some((Action::Skip, matches)) if is_white_space(matches) => {
                new.skips_white_space = true
            }
            Some((Action::Skip, _)) => skips.push(skip(rule)),
            _ => {}
        }
    }
    new.write_out(&literals);
    new.directives.append(&mut skips);
    new.prune(|it| !draft.spelling.contains(&it.name));
    let has = |test: fn(&ItemKind) -> bool| {
        new.definitions.iter().flat_map(Definition::items).any(|it| test(&it.kind))
    };
    if has(|it| matches!(it, ItemKind::Lazy(_))) {
        return None;
    }
    for rule in &mut new.definitions {
        let (spells, mut is_written) = (draft.spelling.contains(&rule.name), true);
        change_items(&mut rule.choices, &mut |item| match &item.kind {
            ItemKind::AnyBut(members) if spells => {
                let any = Item::new(ItemKind::Regex(r"[\s\S]".to_owned()), item.at);
                let except = |kept, it: &Item| {
                    Item::new(ItemKind::Except(Box::new([kept, it.clone()])), it.at)
                };
                item.kind = members.iter().fold(any, except).kind;
            }
            ItemKind::AnyBut(_) => is_written = false,
            _ => {}
        });
        is_written.then_some(())?;
    }
    let cased = used.iter().filter_map(|it| grammar.tokens[it].literal());
    let cased = cased.filter(|it| it.text.contains(char::is_alphabetic));
    let (mut any, exact): (Vec<_>, Vec<_>) = cased.partition(|it| it.ignore_case);
    if !any.is_empty() {
        any.retain(|_| !exact.is_empty());
        new.direct(
            DirectiveKind::IgnoreCase,
            any.iter().map(|it| literal(&it.text, nowhere)).collect(),
            nowhere,
        );
    }
    unused.retain(|name| new.definitions.iter().all(|it| it.name != *name));
    if !unused.is_empty() {
        let names = Vec::from_iter(unused.iter().map(|it| format!("`{it}`")));
        new.notes
            .push(format!("tokens that no rule uses are left out: {}", listing(&names, "and")));
    }
    new.is_listed = false;
    Some(new)
}

/// It takes the place of its rule or follows that, since the earlier pattern wins a tie.
fn skip(rule: &Definition) -> Directive {
    let (argument, at) = match &rule.choices[..] {
        [Choice { items, .. }] if items.len() == 1 && rule.doc.is_empty() => {
            (items[0].clone(), rule.whole)
        }
        _ => (name(&rule.name, rule.at), Location { start: rule.whole.end, ..rule.whole }),
    };
    Directive::new(DirectiveKind::Skip, vec![argument], at)
}

/// Whether it matches what rdgen skips unless it is told otherwise.
fn is_white_space(matches: &TokenKind) -> bool {
    let TokenKind::Pattern(Pattern { kind: PatternKind::Extended { root, .. }, .. }) = matches
    else {
        return false;
    };
    let blank = Regex::Char(chars_of([' ', '\t', '\r', '\n']));
    let many = Regex::sequence([blank.clone(), blank.clone().repeat(0, None)]);
    [blank.clone().repeat(1, None), many, blank].contains(root)
}

/// `"/*" .*? "*/"` as `"/*" until "*/"`.
fn as_until(choices: &mut [Choice]) {
    let [Choice { items, .. }] = choices else { return };
    let [open, between, close] = &items[..] else { return };
    let is_end = |it: &Item| matches!(it.kind, ItemKind::Literal(_));
    let kinds = Vec::from_iter(between.descendants().into_iter().map(|it| &it.kind));
    if let [ItemKind::Lazy(_), ItemKind::Group(Repetition::ZeroOrMore, _), ItemKind::AnyBut(_)] =
        kinds[..]
        && is_end(open)
        && is_end(close)
    {
        let ends = Box::new([open.clone(), close.clone()]);
        *items = vec![Item::new(ItemKind::Until { ends, nested: false }, open.at)];
    }
}
