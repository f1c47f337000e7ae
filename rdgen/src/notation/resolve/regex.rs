//! The text of regular expressions: checking it, and joining it to more.

use std::fmt::Display;

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use crate::diagnostic::Diagnostic;
use crate::grammar::Closer;
use crate::grammar::regex::Regex;
use crate::notation::syntax::{escaped, fault};
use crate::source::Location;

type Checked<T> = Result<T, Box<Diagnostic>>;

/// The characters that a regular expression matches, if it matches exactly one.
pub fn class_of(regex: &str) -> Option<ClassUnicode> {
    let regex = Regex::from_hir(&regex_syntax::parse(regex).ok()?);
    let mut is_class = true;
    regex.walk(&mut |part| is_class &= matches!(part, Regex::Char(_) | Regex::Choice(_)));
    is_class.then(|| regex.first())
}

pub fn show_class(class: &ClassUnicode) -> String {
    let ranges = class.iter().map(|range| match range.start() == range.end() {
        true => escaped(range.start()),
        false => format!("{}-{}", escaped(range.start()), escaped(range.end())),
    });
    format!("[{}]", ranges.collect::<String>())
}

/// A regular expression, and how tightly it holds together.
#[derive(Clone)]
pub struct RegexText(pub String, pub Binding);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Choice,
    Sequence,
    Atom,
}

impl RegexText {
    fn at_least(self, binding: Binding) -> String {
        if self.1 < binding { format!("(?:{})", self.0) } else { self.0 }
    }

    pub fn repeated(self, operator: impl Display) -> Self {
        Self(format!("{}{operator}", self.at_least(Binding::Atom)), Binding::Sequence)
    }

    pub fn join(parts: Vec<Self>, binding: Binding) -> Self {
        match <[Self; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => {
                let texts: Vec<String> =
                    parts.into_iter().map(|part| part.at_least(binding)).collect();
                Self(texts.join(if binding == Binding::Choice { "|" } else { "" }), binding)
            }
        }
    }
}

/// `/\n\1;/` as the parts between its back-references, if it has any.
pub fn regex_template(regex: &str, at: Location) -> Checked<Option<Closer>> {
    // An empty named group marks each reference, so that regex-syntax says where it stands.
    const MARK: &str = "back_reference_";
    let (mut marked, mut groups) = (String::new(), Vec::new());
    let mut chars = regex.chars();
    while let Some(c) = chars.next() {
        match (c == '\\').then(|| chars.next()).flatten() {
            Some(digit @ '1'..='9') => {
                marked += &format!("(?<{MARK}{}>)", groups.len());
                groups.extend(digit.to_digit(10));
            }
            escaped => marked.extend([c].into_iter().chain(escaped)),
        }
    }
    if groups.is_empty() {
        return Ok(None);
    }
    check_regex(&marked, at, false)?;
    let hir = compile(&marked, at)?;
    let items = match hir.kind() {
        HirKind::Concat(items) => items,
        _ => std::slice::from_ref(&hir),
    };
    let is_mark = |item: &Hir| match item.kind() {
        HirKind::Capture(group) => group.name.as_ref().is_some_and(|name| name.starts_with(MARK)),
        _ => false,
    };
    let part = |items: &[Hir]| Regex::sequence(items.iter().map(Regex::from_hir));
    let parts: Vec<Regex> = items.split(is_mark).map(part).collect();
    if parts.len() != groups.len() + 1 {
        let message = "a back-reference cannot stand in a group, a class, a choice or a repetition";
        return Err(fault(at, message, ""));
    }
    Ok(Some(Closer { parts, groups }))
}

/// `"]\1]"` as texts and the groups between them, if it names any.
pub fn template(closer: &str) -> Option<Closer> {
    let (mut texts, mut groups) = (vec![String::new()], Vec::new());
    let mut chars = closer.chars().peekable();
    while let Some(c) = chars.next() {
        match chars.next_if(|next| c == '\\' && ('1'..='9').contains(next)) {
            Some(digit) => {
                groups.extend(digit.to_digit(10));
                texts.push(String::new());
            }
            None => texts.last_mut()?.push(c),
        }
    }
    let parts = texts.iter().map(|text| Regex::text(text)).collect();
    (!groups.is_empty()).then_some(Closer { parts, groups })
}

pub fn compile(regex: &str, at: Location) -> Checked<Hir> {
    regex_syntax::parse(regex).map_err(|error| invalid(&error, at, false))
}

/// `is_verbatim` says that places in the pattern are places in the file.
fn invalid(error: &regex_syntax::Error, at: Location, is_verbatim: bool) -> Box<Diagnostic> {
    let (why, span) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
        other => (other.to_string(), None),
    };
    let inside = |span: &ast::Span| Location {
        start: at.start + 1 + span.start.offset,
        end: at.start + 1 + span.end.offset,
        ..at
    };
    fault(span.filter(|_| is_verbatim).map_or(at, inside), "invalid regular expression", &why)
}

/// Refuses what a longest-match lexer cannot honour.
pub fn check_regex(regex: &str, at: Location, is_verbatim: bool) -> Checked<Binding> {
    struct FindLazy;
    impl ast::Visitor for FindLazy {
        type Output = ();
        type Err = ();

        fn finish(self) -> Result<(), ()> {
            Ok(())
        }

        fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
            let swaps_greed =
                |flags: &ast::Flags| flags.flag_state(ast::Flag::SwapGreed) == Some(true);
            let is_lazy = match ast {
                Ast::Repetition(repetition) => !repetition.greedy,
                Ast::Flags(set) => swaps_greed(&set.flags),
                Ast::Group(group) => group.flags().is_some_and(swaps_greed),
                _ => false,
            };
            if is_lazy { Err(()) } else { Ok(()) }
        }
    }
    let hir = regex_syntax::parse(regex).map_err(|error| invalid(&error, at, is_verbatim))?;
    let ast = ast::parse::Parser::new()
        .parse(regex)
        .map_err(|error| invalid(&error.into(), at, is_verbatim))?;
    if !hir.properties().look_set().is_empty() {
        let error = fault(at, "a token cannot use `^`, `$` or `\\b`", "");
        return Err(Box::new(error.with_help(
            "remove it: a token begins where the last one ended, and is as long as it can be",
        )));
    }
    if ast::visit(&ast, FindLazy).is_err() {
        let error =
            fault(at, "a token cannot use lazy repetition", "the longest match always wins");
        return Err(Box::new(
            error.with_help("to stop at the first closer, write `\"/*\" until \"*/\"`"),
        ));
    }
    Ok(match &ast {
        Ast::Literal(_)
        | Ast::Dot(_)
        | Ast::ClassBracketed(_)
        | Ast::ClassPerl(_)
        | Ast::ClassUnicode(_)
        | Ast::Group(_) => Binding::Atom,
        // Flags such as `(?i)` must not leak into what follows.
        Ast::Concat(concat) if !concat.asts.iter().any(|part| matches!(part, Ast::Flags(_))) => {
            Binding::Sequence
        }
        Ast::Repetition(_) => Binding::Sequence,
        _ => Binding::Choice,
    })
}
