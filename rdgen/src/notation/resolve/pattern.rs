//! Character-level rules as regular expressions, with the rules that they use written out.

use std::collections::BTreeMap;

use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::at_end::{at_end, before_end};
use super::difference::{Failure, difference};
use super::regex::{
    Binding, RegexText, check_regex, class_of, compile, regex_template, show_class, template,
};
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::{Chars, Regex};
use crate::grammar::{Closer, Opener, Pattern, PatternKind, Repetition};
use crate::notation::limits;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Choice, Item, ItemKind, Name, between, escaped, fault};
use crate::source::Location;

/// `EOF` in a regular expression.
const END: &str = r"\z";

type Built<T> = Result<T, Box<Diagnostic>>;

/// The alternatives of a rule that uses itself only at their ends: `leads* bases tails*`.
#[derive(Default)]
pub struct Unrolled<'b> {
    leads: Vec<&'b [Item]>,
    bases: Vec<&'b [Item]>,
    tails: Vec<&'b [Item]>,
}

pub fn unroll(table: &SymbolTable, definition: usize) -> Option<Unrolled<'_>> {
    let is_own = |item: &Item| table.meaning(item) == Some(definition);
    let mut unrolled = Unrolled::default();
    for choice in &table.definitions[definition].choices {
        let (list, rest) = match &choice.items[..] {
            [first, rest @ ..] if is_own(first) => (&mut unrolled.tails, rest),
            [rest @ .., last] if is_own(last) => (&mut unrolled.leads, rest),
            all => (&mut unrolled.bases, all),
        };
        if rest.iter().flat_map(Item::descendants).any(is_own) {
            return None;
        }
        list.push(rest);
    }
    (!unrolled.bases.is_empty()).then_some(unrolled)
}

pub struct Patterns<'b> {
    table: &'b SymbolTable,
    written: Vec<Option<RegexText>>,
    /// The definitions being written out, the outermost first.
    open: Vec<usize>,
    depth: usize,
}

impl<'b> Patterns<'b> {
    pub fn new(table: &'b SymbolTable) -> Self {
        Self { table, written: vec![None; table.definitions.len()], open: Vec::new(), depth: 0 }
    }

    /// What a definition matches.
    pub fn of_definition(&mut self, at: usize) -> Built<Pattern> {
        let definition = &self.table.definitions[at];
        let pattern = match &definition.choices[..] {
            all @ [Choice { items, .. }] if guard(all).is_some() => {
                if self.open.contains(&at) {
                    return Err(fault(definition.at, "a token cannot be defined by itself", ""));
                }
                self.open.push(at);
                let pattern = self.of_items(items);
                self.open.pop();
                pattern
            }
            [Choice { items, .. }]
                if matches!(items[..], [Item { kind: ItemKind::Until { .. }, .. }]) =>
            {
                self.of_items(items)
            }
            choices => {
                let pattern = finish(self.definition(at, definition.at)?, definition.at)?;
                match choices {
                    [only] => self.as_written(pattern, &only.items),
                    _ => Ok(pattern),
                }
            }
        }?;
        let places = definition.choices.iter().flat_map(|it| &it.items).map(|it| it.at);
        Ok(Pattern { written: places.reduce(between).unwrap_or(definition.at), ..pattern })
    }

    /// Whether `item` always matches exactly one character.
    pub fn is_character(&mut self, item: &Item) -> bool {
        self.item(item).is_ok_and(|regex| class_of(&regex.0).is_some())
    }

    /// `items` is not empty.
    pub fn of_items(&mut self, items: &[Item]) -> Built<Pattern> {
        if let [only] = items
            && let Some(definition) = self.table.meaning(only)
        {
            return self.of_definition(definition);
        }
        let written = between(items[0].at, items[items.len() - 1].at);
        Ok(Pattern { written, ..self.of_sequence(items)? })
    }

    fn of_sequence(&mut self, items: &[Item]) -> Built<Pattern> {
        if let [lead @ .., Item { kind: ItemKind::NotBefore(pair), .. }] = items {
            let pattern = self.of_items(&[lead, &pair[..1]].concat())?;
            if pattern.not_before.is_some() {
                return Err(misplaced_guard(pair[1].at));
            }
            let (guard, text) = match self.table.is_end(&pair[1]) {
                true => (Hir::empty(), "EOF".into()),
                false => self.non_empty(&pair[1], "what follows `!` may not be empty")?,
            };
            let text = format!("{} !{text}", pattern.text);
            return Ok(Pattern { not_before: Some(Regex::from_hir(&guard)), text, ..pattern });
        }
        if let [Item { kind: ItemKind::Until { ends, nested }, .. }] = items {
            return self.until(ends, *nested);
        }
        let pattern = finish(self.sequence(items)?, items[0].at)?;
        self.as_written(pattern, items)
    }

    /// `pattern` without the empty string, if it matches that and more.
    pub fn without_empty(&mut self, pattern: &Pattern, at: usize) -> Option<Pattern> {
        let regex = self.definition(at, pattern.at).ok()?;
        let kept = compile(&regex.0, pattern.at).ok();
        let kept = kept.filter(|it| it.properties().minimum_len() == Some(0))?;
        let Pattern { kind, text, .. } =
            finish(difference(&kept, &Hir::empty()).ok()?, pattern.at).ok()?;
        Some(Pattern { kind, text, ..pattern.clone() })
    }

    /// An exception between strings reads better as its two sides than as the result.
    fn as_written(&mut self, pattern: Pattern, items: &[Item]) -> Built<Pattern> {
        let [only] = items else { return Ok(pattern) };
        match &only.kind {
            ItemKind::Group(Repetition::Once, choices) if choices.len() == 1 => {
                self.as_written(pattern, &choices[0].items)
            }
            ItemKind::Except(pair) => {
                let (kept, removed) = (self.item(&pair[0])?.0, self.item(&pair[1])?.0);
                let is_plain = class_of(&kept).is_some() || kept.is_empty() || removed.is_empty();
                let text = if is_plain { pattern.text } else { format!("/{kept}/ - /{removed}/") };
                Ok(Pattern { text, ..pattern })
            }
            _ => Ok(pattern),
        }
    }

    /// What `item` matches, and its text.
    fn non_empty(&mut self, item: &Item, complaint: &str) -> Built<(Hir, String)> {
        let regex = self.item(item)?.0;
        let hir = compile(&regex, item.at)?;
        if hir.properties().minimum_len() == Some(0) {
            return Err(fault(item.at, complaint, "this matches the empty string"));
        }
        let text =
            self.table.spelling(item).map_or(format!("/{regex}/"), |text| format!("{text:?}"));
        Ok((hir, text))
    }

    fn closer(&mut self, close: &Item) -> Built<(Closer, String)> {
        if let ItemKind::Regex(regex) = &close.kind
            && let Some(closer) = regex_template(regex, close.at)?
        {
            return Ok((closer, format!("/{regex}/")));
        }
        let (hir, text) = self.non_empty(close, "neither end of `until` may be empty")?;
        let plain = || Closer { parts: vec![Regex::from_hir(&hir)], groups: Vec::new() };
        Ok((self.table.spelling(close).and_then(template).unwrap_or_else(plain), text))
    }

    fn until(&mut self, [open, close]: &[Item; 2], nested: bool) -> Built<Pattern> {
        let (opener, open_text) = self.non_empty(open, "neither end of `until` may be empty")?;
        let (closer, close_text) = self.closer(close)?;
        let count = opener.properties().explicit_captures_len();
        if closer.groups.iter().any(|&group| group as usize > count) {
            let error = fault(close.at, "the closer repeats a group that the opener lacks", "");
            return Err(Box::new(error.with_label(open.at, format!("groups here: {count}"))));
        }
        let text = format!("{open_text} until {close_text}{}", if nested { " nested" } else { "" });
        let mut flat = Opener { items: Vec::new(), groups: BTreeMap::new() };
        flatten(&opener, &mut flat);
        let kind = PatternKind::Until { open: flat, close: closer, nested };
        Ok(Pattern {
            kind,
            not_before: None,
            at_end: None,
            text,
            at: open.at,
            written: open.at,
            skipped_rule: None,
        })
    }

    fn definition(&mut self, at: usize, used_at: Location) -> Built<RegexText> {
        if let Some(regex) = &self.written[at] {
            return Ok(regex.clone());
        }
        let definition = &self.table.definitions[at];
        let Some(Unrolled { leads, bases, tails }) =
            unroll(self.table, at).filter(|_| !self.open.contains(&at))
        else {
            let message =
                format!("`{}` is recursive, so it cannot be part of a token", definition.name);
            let help = "write the repetition with `{ }`, or use `\"(*\" until \"*)\" nested`";
            return Err(Box::new(fault(used_at, message, "").with_help(help)));
        };

        self.open.push(at);
        let parts = [(leads, true), (bases, false), (tails, true)]
            .into_iter()
            .filter(|(list, _)| !list.is_empty());
        let parts: Built<Vec<RegexText>> = parts
            .map(|(list, repeats)| {
                self.choice(list).map(|regex| if repeats { regex.repeated('*') } else { regex })
            })
            .collect();
        self.open.pop();
        let regex = RegexText::join(parts?, Binding::Sequence);
        self.written[at] = Some(regex.clone());
        Ok(regex)
    }

    fn choice(&mut self, alternatives: Vec<&[Item]>) -> Built<RegexText> {
        let mut size = 0;
        let parts = alternatives.into_iter().map(|items| {
            let regex = self.sequence(items)?;
            items.first().map_or(Ok(()), |first| grow(&mut size, &regex, first.at)).map(|()| regex)
        });
        let regex = RegexText::join(parts.collect::<Built<_>>()?, Binding::Choice);
        // `0|1|…|9` reads better as a class, and `\p{L}|_` does not.
        let class = (regex.1 == Binding::Choice)
            .then(|| class_of(&regex.0))
            .flatten()
            .map(|class| show_class(&class));
        Ok(class
            .filter(|class| class.len() <= regex.0.len() + 4)
            .map_or(regex, |class| RegexText(class, Binding::Atom)))
    }

    fn sequence(&mut self, items: &[Item]) -> Built<RegexText> {
        let mut size = 0;
        let parts = items.iter().map(|item| {
            let regex = self.item(item)?;
            grow(&mut size, &regex, item.at).map(|()| regex)
        });
        Ok(RegexText::join(parts.collect::<Built<_>>()?, Binding::Sequence))
    }

    fn item(&mut self, item: &Item) -> Built<RegexText> {
        if self.depth == limits::PATTERN_DEPTH {
            let message =
                format!("the parts of a token nest more than {} deep", limits::PATTERN_DEPTH);
            return Err(fault(item.at, message, "here"));
        }
        self.depth += 1;
        let regex = self.write_out(item);
        self.depth -= 1;
        regex
    }

    fn write_out(&mut self, item: &Item) -> Built<RegexText> {
        match &item.kind {
            _ if self.table.is_end(item) => Ok(RegexText(END.to_owned(), Binding::Atom)),
            ItemKind::Name(Name { text, .. }) | ItemKind::Literal(text) => {
                match self.table.meaning(item) {
                    Some(definition) => self.definition(definition, item.at),
                    None => {
                        let chars = text.chars().map(|c| RegexText(escaped(c), Binding::Atom));
                        Ok(RegexText::join(chars.collect(), Binding::Sequence))
                    }
                }
            }
            ItemKind::AnyCase(text) => {
                let either = |c: char| match c.is_ascii_alphabetic() {
                    true => format!("[{}{}]", c.to_ascii_uppercase(), c.to_ascii_lowercase()),
                    false => escaped(c),
                };
                let chars = text.chars().map(|c| RegexText(either(c), Binding::Atom));
                Ok(RegexText::join(chars.collect(), Binding::Sequence))
            }
            ItemKind::Class(regex) | ItemKind::Regex(regex) => {
                let is_verbatim = matches!(item.kind, ItemKind::Regex(_))
                    && regex.len() + 2 == item.at.end - item.at.start;
                check_regex(regex, item.at, is_verbatim)
                    .map(|binding| RegexText(regex.clone(), binding))
            }
            ItemKind::Group(repetition, choices) => {
                let inner =
                    self.choice(choices.iter().map(|choice| &choice.items[..]).collect())?;
                Ok(match repetition {
                    Repetition::Once => inner,
                    Repetition::Optional => inner.repeated('?'),
                    Repetition::ZeroOrMore => inner.repeated('*'),
                    Repetition::OneOrMore => inner.repeated('+'),
                })
            }
            ItemKind::Except(pair) => self.exception(pair, item.at),
            ItemKind::Until { .. } => Err(Box::new(
                fault(item.at, "`until` must be the whole of a token", "this is only a part")
                    .with_help("make it a token of its own, and choose between tokens in a rule"),
            )),
            ItemKind::NotBefore(pair) => Err(misplaced_guard(pair[1].at)),
            ItemKind::Counted { item, min, max } => {
                let max = max.map_or(String::new(), |max| max.to_string());
                Ok(self.item(item)?.repeated(format!("{{{min},{max}}}")))
            }
            ItemKind::Separated(repetition, pair) => {
                let (one, separator) = (self.item(&pair[0])?, self.item(&pair[1])?);
                let more = RegexText::join(vec![separator, one.clone()], Binding::Sequence);
                let list = RegexText::join(vec![one, more.repeated('*')], Binding::Sequence);
                Ok(if *repetition == Repetition::ZeroOrMore { list.repeated('?') } else { list })
            }
            ItemKind::AnyBut(members) => {
                let members = members.iter().map(|member| Ok(self.item(member)?.0));
                let union = members.collect::<Built<Vec<_>>>()?.join("|");
                let mut class = class_of(&union).unwrap_or_else(ClassUnicode::empty);
                class.negate();
                Ok(RegexText(show_class(&class), Binding::Atom))
            }
            ItemKind::Lazy(group) => self.item(group),
            ItemKind::Ahead { .. } => Err(Box::new(
                fault(item.at, "a token cannot hold a lookahead", "").with_help(
                    "for `y` other than `x`, write `y - x`; for text up to a closer, `\"/*\" until \"*/\"`",
                ),
            )),
            ItemKind::Semantic(_) => Err(Box::new(
                fault(item.at, "a token cannot hold a condition or an action", "")
                    .with_help("put it in the rules that use the token"),
            )),
            ItemKind::End => {
                Err(fault(item.at, "only a lexer rule in ANTLR's notation can use this", ""))
            }
            ItemKind::Prose | ItemKind::Call(..) | ItemKind::Error => {
                Err(fault(item.at, "a token cannot be described in words", ""))
            }
        }
    }

    fn exception(&mut self, [left, right]: &[Item; 2], at: Location) -> Built<RegexText> {
        let (kept, removed) = (self.item(left)?.0, self.item(right)?.0);
        if let Some((mut class, removed)) = class_of(&kept).zip(class_of(&removed)) {
            class.difference(&removed);
            return match class.ranges() {
                [] => Err(fault(at, "this exception leaves no character", "")),
                _ => Ok(RegexText(show_class(&class), Binding::Atom)),
            };
        }
        let (kept, removed) = (compile(&kept, left.at)?, compile(&removed, right.at)?);
        difference(&kept, &removed).map_err(|failure| match failure {
            Failure::Empty => fault(at, "this exception leaves nothing", ""),
            Failure::TooLarge => {
                let error = fault(at, "this exception is too large to write out", "");
                Box::new(error.with_help("between tokens, keywords need none: they are reserved"))
            }
        })
    }
}

fn grow(size: &mut usize, part: &RegexText, at: Location) -> Built<()> {
    *size += part.0.len() + 1;
    if *size <= limits::PATTERN_BYTES {
        return Ok(());
    }
    let message =
        format!("written out, this token is longer than {} KiB", limits::PATTERN_BYTES >> 10);
    Err(Box::new(
        fault(at, message, "here").with_help("let some of its rules describe tokens instead"),
    ))
}

fn finish(regex: RegexText, at: Location) -> Built<Pattern> {
    let whole = Regex::from_hir(&compile(&regex.0, at)?);
    let at_end = at_end(&whole);
    if at_end.as_ref().is_some_and(Regex::is_nullable) {
        let error = fault(at, "a token cannot be only the end of the input", "");
        return Err(Box::new(error.with_help("write the `EOF` in the rules that use this token")));
    }
    let before = if regex.0.contains(END) { before_end(&whole) } else { Some(whole) };
    let kind = PatternKind::Regular(before.unwrap_or(Regex::Char(Chars::empty())));
    Ok(Pattern {
        kind,
        not_before: None,
        at_end,
        text: format!("/{}/", regex.0),
        at,
        written: at,
        skipped_rule: None,
    })
}

/// Adds `hir` to `opener` as a sequence, and notes which of its items each group covers.
fn flatten(hir: &Hir, opener: &mut Opener) {
    match hir.kind() {
        HirKind::Concat(parts) => parts.iter().for_each(|part| flatten(part, opener)),
        HirKind::Capture(capture) => {
            let start = opener.items.len();
            flatten(&capture.sub, opener);
            opener.groups.insert(capture.index, start..opener.items.len());
        }
        _ => opener.items.push(Regex::from_hir(hir)),
    }
}

/// What follows the `!` that ends a definition.
pub fn guard(choices: &[Choice]) -> Option<&Item> {
    let [only] = choices else { return None };
    match &only.items.last()?.kind {
        ItemKind::NotBefore(pair) => Some(&pair[1]),
        _ => None,
    }
}

fn misplaced_guard(at: Location) -> Box<Diagnostic> {
    let error = fault(at, "`!` must end the whole of a token", "this ends only a part");
    Box::new(error.with_help("put what comes before it in parentheses: `( a | b ) !c`"))
}
