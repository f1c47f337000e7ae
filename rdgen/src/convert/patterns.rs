//! Classes and literals without case, as regular expressions and `%ignore_case`.

use std::collections::HashSet;

use super::draft::{Draft, Original, change_choices, change_items, literal};
use crate::grammar::Repetition;
use crate::notation::resolve::{Binding, RegexText, class_in_any_case, class_of, show_class};
use crate::notation::syntax::{
    ANY_CHARACTER, Choice, Definition, DirectiveKind, Item, ItemKind, between, escaped, only_char,
};

/// Parts are joined into one regular expression up to this length.
const LONGEST: usize = 60;

/// Leaves no class, and no `~` over characters that a class can say.
pub fn write(draft: &mut Draft, original: &Original) {
    ignore_case(draft, original);
    let all_ignore_case = ignores_all_case(draft);
    for rule in &mut draft.definitions {
        let spells = draft.spelling.contains(&rule.name);
        if !spells && original.has_lexer() {
            change_items(&mut rule.choices, &mut class_as_regex);
            continue;
        }
        let ignores_case = ignores_case(rule, all_ignore_case);
        let is_listed = draft.is_listed;
        change_items(&mut rule.choices, &mut |item| {
            let is_wildcard = is_any_text(item);
            match &mut item.kind {
                ItemKind::Class(class) if ignores_case => *class = with_other_case(class),
                ItemKind::AnyBut(members) if !members.is_empty() => {
                    if let Some(inside) = union(members.iter(), ignores_case) {
                        item.kind = ItemKind::Class(format!("[^{inside}]"));
                    }
                }
                ItemKind::Except(pair) if is_any(&pair[0]) => {
                    if let Some(inside) = union([&pair[1]].into_iter(), ignores_case) {
                        item.kind = ItemKind::Class(format!("[^{inside}]"));
                    }
                }
                ItemKind::Group(repetition, choices) => {
                    join_alternatives(choices, ignores_case);
                    if let (Repetition::Once, [only]) = (*repetition, &choices[..])
                        && let [class @ Item { kind: ItemKind::Class(_), .. }] = &only.items[..]
                        && class.label.is_none()
                    {
                        item.kind = class.kind.clone();
                    }
                }
                // Only a listed lexer heeds it.
                ItemKind::Lazy(inner) if spells && rule.listing.is_none() => {
                    item.kind = inner.kind.clone();
                }
                ItemKind::Lazy(inner) if is_wildcard && !is_listed => {
                    let any = Item::new(ItemKind::AnyBut(Vec::new()), inner.at);
                    **inner = Item::group(Repetition::ZeroOrMore, vec![any], inner.at);
                }
                _ => {}
            }
        });
        join_alternatives(&mut rule.choices, ignores_case);
        // Over characters, a regular expression is a token, and so may not be empty.
        if original.has_lexer() {
            join_sequences(&mut rule.choices);
        }
        change_items(&mut rule.choices, &mut class_as_regex);
    }
}

pub fn ignores_all_case(draft: &Draft) -> bool {
    let mut directives = draft.directives.iter();
    directives.any(|it| it.kind == DirectiveKind::IgnoreCase && it.arguments.is_empty())
}

/// Whether the literals and classes of a rule of the lexer match in either case.
pub fn ignores_case(rule: &Definition, all_do: bool) -> bool {
    rule.listing.as_ref().is_some_and(|listing| listing.ignores_case.unwrap_or(all_do))
}

pub fn class_as_regex(item: &mut Item) {
    if let ItemKind::Class(class) = &item.kind {
        let regex = if class == ANY_CHARACTER { r"[\s\S]" } else { class };
        item.kind = ItemKind::Regex(without_needless_escapes(regex));
    }
}

/// Readers escape every sign in a class, where few need it.
fn without_needless_escapes(class: &str) -> String {
    let (mut text, mut rest) = (String::new(), class.chars().peekable());
    while let Some(c) = rest.next() {
        let Some(next) = rest.next_if(|_| c == '\\') else {
            text.push(c);
            continue;
        };
        let is_last = rest.peek() == Some(&']') && !text.ends_with('-');
        let is_plain = "+*?.(){}|$#/".contains(next)
            || ("&~".contains(next) && !text.ends_with(next))
            || (next == '-' && is_last)
            || (next == '^' && !text.ends_with('['));
        text.extend((!is_plain).then_some(c).into_iter().chain([next]));
    }
    if class.starts_with('[') && class_of(&text) == class_of(class) {
        text
    } else {
        class.to_owned()
    }
}

fn is_any(item: &Item) -> bool {
    matches!(&item.kind, ItemKind::Class(class) if class == ANY_CHARACTER)
}

fn is_any_text(item: &Item) -> bool {
    matches!(item.descendants()[..], [_, _, last] if is_any(last))
}

fn has_case(text: &str) -> bool {
    text.contains(|c: char| c.is_lowercase() || c.is_uppercase())
}

/// Literals that match in any case become plain ones that `%ignore_case` lists, where that can be.
fn ignore_case(draft: &mut Draft, original: &Original) {
    let is_spelled = |rule: &Definition| {
        let old = original.table.definitions.iter().find(|old| old.at == rule.at);
        old.is_none_or(|old| original.lexical_names[1].contains(&old.name))
    };
    let items = draft.definitions.iter().filter(|it| !draft.spelling.contains(&it.name));
    let items = items.flat_map(Definition::items);
    let exact = HashSet::<String>::from_iter(items.filter_map(|item| match &item.kind {
        ItemKind::Literal(text) if has_case(text) => Some(text.clone()),
        _ => None,
    }));
    let (mut listed, all_do) = (Vec::<String>::new(), ignores_all_case(draft));
    for rule in &mut draft.definitions {
        let has_any = rule.items().any(|it| matches!(it.kind, ItemKind::AnyCase(_)));
        let is_spelled = has_any && is_spelled(rule);
        change_items(&mut rule.choices, &mut |item| {
            let ItemKind::AnyCase(text) = &item.kind else { return };
            let known = listed.iter().find(|it| it.eq_ignore_ascii_case(text));
            let (is_new, spelling) = (known.is_none(), known.filter(|_| original.has_lexer()));
            let text = spelling.unwrap_or(text).clone();
            item.kind = match has_case(&text) {
                true if is_spelled || (exact.contains(&text) && !all_do) => any_case(&text),
                true if is_new || !listed.contains(&text) => {
                    listed.push(text.clone());
                    ItemKind::Literal(text)
                }
                _ => ItemKind::Literal(text),
            };
        });
    }
    if !listed.is_empty() && !all_do {
        let at = original.nowhere();
        listed.retain(|_| !exact.is_empty());
        draft.direct(
            DirectiveKind::IgnoreCase,
            listed.iter().map(|it| literal(it, at)).collect(),
            at,
        );
    }
}

/// A regular expression for `text` in any case.
pub fn any_case(text: &str) -> ItemKind {
    let plain = String::from_iter(text.chars().map(escaped));
    let either = |c: char| match has_case(&c.to_string()) {
        true => with_other_case(&format!("[{}]", escaped(c))),
        false => escaped(c),
    };
    // To `/…/i`, the Kelvin sign is a `k` and the long s an `s`.
    match text {
        _ if !has_case(text) => ItemKind::Literal(text.to_owned()),
        _ if text.is_ascii() && !text.contains(['k', 'K', 's', 'S']) => {
            ItemKind::Regex(format!("(?i:{plain})"))
        }
        _ => ItemKind::Regex(text.chars().map(either).collect()),
    }
}

/// What is written stays, since a class such as `\p{L}` would otherwise be spelled out.
fn with_other_case(class: &str) -> String {
    let mut more = class_in_any_case(class, true);
    class_of(class).inspect(|written| more.difference(written));
    match class.strip_suffix(']').filter(|_| !more.ranges().is_empty()) {
        Some(open) => format!("{open}{}", &show_class(&more)[1..]),
        None => class.to_owned(),
    }
}

/// What stands between the brackets of one class for all `members`.
fn union<'i>(members: impl Iterator<Item = &'i Item>, ignores_case: bool) -> Option<String> {
    let inside = |item: &Item| {
        let class = match &item.kind {
            _ if item.label.is_some() => return None,
            ItemKind::Class(class) => class.clone(),
            ItemKind::Literal(text) if ignores_case => {
                with_other_case(&format!("[{}]", escaped(only_char(text)?)))
            }
            ItemKind::Literal(text) => format!("[{}]", escaped(only_char(text)?)),
            _ => return None,
        };
        let inside = class.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        Some(inside.filter(|it| !it.starts_with('^')).unwrap_or(&class).to_owned())
    };
    members.map(inside).collect()
}

fn has_class(item: &Item) -> bool {
    item.descendants().into_iter().any(|it| matches!(it.kind, ItemKind::Class(_)))
}

fn is_bare(choice: &Choice) -> bool {
    choice.label.is_none() && choice.precedence.is_none() && choice.mistake.is_none()
}

/// `[a-z] | "_"` as `[a-z_]`.
fn join_alternatives(choices: &mut Vec<Choice>, ignores_case: bool) {
    let items = || choices.iter().flat_map(|choice| &choice.items);
    if choices.len() > 1
        && choices.iter().all(|it| it.items.len() == 1 && is_bare(it))
        && items().any(has_class)
        && let Some(inside) = union(items(), ignores_case).filter(|it| it.len() <= LONGEST)
    {
        let class = Item::new(ItemKind::Class(format!("[{inside}]")), choices[0].items[0].at);
        *choices = vec![Choice::of(class)];
    }
}

/// Classes that stand side by side become one regular expression.
fn join_sequences(choices: &mut [Choice]) {
    change_choices(choices, &mut |choice| {
        let mut joined: Vec<(Item, Option<RegexText>)> = Vec::new();
        for item in std::mem::take(&mut choice.items) {
            let regex = regex(&item);
            match (joined.last_mut(), regex) {
                (Some((last, Some(before))), Some(regex))
                    if before.0.len() + regex.0.len() <= LONGEST =>
                {
                    *before = RegexText::join(vec![before.clone(), regex], Binding::Sequence);
                    last.at = between(last.at, item.at);
                }
                (_, regex) => joined.push((item, regex)),
            }
        }
        choice.items = Vec::from_iter(joined.into_iter().map(|(item, regex)| match regex {
            Some(RegexText(class, Binding::Atom)) => Item::new(ItemKind::Class(class), item.at),
            Some(regex) => Item::new(ItemKind::Regex(regex.0), item.at),
            None => item,
        }));
    });
}

/// A class, alone or repeated.
fn regex(item: &Item) -> Option<RegexText> {
    match &item.kind {
        _ if item.label.is_some() || is_any(item) => None,
        ItemKind::Class(class) => Some(RegexText(without_needless_escapes(class), Binding::Atom)),
        ItemKind::Group(repetition, choices) => {
            let [Choice { items, .. }] = &choices[..] else { return None };
            let [only @ Item { kind: ItemKind::Class(_), .. }] = &items[..] else { return None };
            let (inner, sign) = (regex(only)?, ["", "?", "*", "+"][*repetition as usize]);
            Some(if sign.is_empty() { inner } else { inner.repeated(sign) })
        }
        _ => None,
    }
}
