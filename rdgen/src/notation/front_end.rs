//! Which front end reads a file. None of them fails, or opens another file.

use std::collections::HashSet;

use super::input::{Input, Notation};
use super::syntax::{Definition, Item, ItemKind, Piece, Spacing, SyntaxFile, is_word_char};
use super::{abnf, antlr, foreign, guess, markdown, printed, yacc};
use crate::source::Location;

/// What the user asks for comes before a `%notation` in the file, and that before detection.
pub fn parse(input: Input) -> SyntaxFile {
    let input =
        Input { requested: input.requested.or_else(|| stated_notation(input.text)), ..input };
    markdown::parse(input, rules).unwrap_or_else(|| rules(input))
}

fn rules(input: Input) -> SyntaxFile {
    let has_extension = |it| input.path.extension().is_some_and(|own| own.eq_ignore_ascii_case(it));
    match input.requested {
        Some(Notation::Abnf) => abnf::parse(input, None),
        Some(Notation::Antlr) => antlr::parse(input),
        Some(Notation::Yacc) => yacc::parse(input),
        None if yacc::is_named(input.path) => named_yacc(input),
        None if has_extension("g4") || antlr::has_head(input.text) => antlr::parse(input),
        None if has_extension("abnf") => abnf::parse(input, Some(&guess::ABNF_NAME)),
        None if abnf::is_evident(input) => abnf::parse(input, Some(&guess::ABNF_FILE)),
        None => headless_antlr(input)
            .or_else(|| foreign::refusal(input))
            .or_else(|| evident_yacc(input))
            .unwrap_or_else(|| {
                let tree = printed::parse(input);
                let is_bare = tree.spacing == Spacing::Significant;
                let other = is_bare.then(|| plain_abnf(input)).flatten();
                other.or_else(|| plain_yacc(input, &tree)).unwrap_or(tree)
            }),
        Some(_) => printed::parse(input),
    }
}

/// A `.y` file that has been completed in rdgen's own notation stays a printed grammar.
fn named_yacc(input: Input) -> SyntaxFile {
    let tree = yacc::parse(input);
    let may_be_printed = !tree.is_sound() && yacc::evidence(input).is_none();
    let printed = may_be_printed.then(|| printed::parse(input));
    printed.filter(|it| it.is_sound() && it.spacing == Spacing::Free).unwrap_or(tree)
}

fn evident_yacc(input: Input) -> Option<SyntaxFile> {
    let at = yacc::evidence(input)?;
    let mut tree = yacc::parse(input);
    tree.diagnostics.push(guess::YACC_FILE.about("yacc", at));
    (tree.is_sound() || input.text.lines().any(|line| line.starts_with("%%"))).then_some(tree)
}

/// Rules that only yacc can read, as those with actions in C mostly are.
fn plain_yacc(input: Input, printed: &SyntaxFile) -> Option<SyntaxFile> {
    let may_be = !printed.is_sound() && input.text.contains(':') && input.text.contains(['{', '%']);
    let mut tree = may_be.then(|| yacc::parse(input)).filter(SyntaxFile::is_sound)?;
    let is_code = |piece: &&Piece| {
        let text = &input.text[piece.at.start..piece.at.end];
        text == "%%"
            || (text.starts_with('{')
                && text.trim_end_matches('}').trim_end().ends_with([';', '{']))
    };
    let at = tree.pieces.iter().find(is_code)?.at;
    tree.diagnostics.push(guess::YACC_FILE.about("yacc", Location { end: at.start + 1, ..at }));
    Some(tree)
}

/// ANTLR's rules without `grammar X;`, if they have what no other notation has.
fn headless_antlr(input: Input) -> Option<SyntaxFile> {
    let may_be = input.text.contains(':') && input.text.contains(';');
    let mut tree = may_be.then(|| antlr::parse(input)).filter(SyntaxFile::is_sound)?;
    let is_evident = |rule: &&Definition| {
        let has = |test: fn(&ItemKind) -> bool| rule.items().any(|item| test(&item.kind));
        // Where nothing is quoted, `.` and `~` are terminals.
        let negates = has(|it| matches!(it, ItemKind::AnyBut(_)))
            && has(|it| matches!(it, ItemKind::Literal(_)));
        rule.listing.as_ref().is_some_and(|it| it.is_fragment || !it.commands.is_empty() || negates)
    };
    let at = tree.definitions().find(is_evident)?.at;
    tree.diagnostics.push(guess::ANTLR_FILE.about("antlr", at));
    Some(tree)
}

/// `pair = ALPHA SP DIGIT`, which as a textbook grammar would have three keywords.
fn plain_abnf(input: Input) -> Option<SyntaxFile> {
    let tree = Some(abnf::parse(input, Some(&guess::ABNF_CORE))).filter(SyntaxFile::is_sound)?;
    let defined: HashSet<&str> = tree.definitions().map(|one| &*one.name).collect();
    let used = tree.definitions().flat_map(|one| one.items()).filter_map(Item::name);
    let others: HashSet<&str> = used.filter(|name| !defined.contains(name)).collect();
    let is_core = |name: &&str| abnf::CORE_RULES.iter().any(|core| core.name == *name);
    (others.len() > 1 && others.iter().all(is_core)).then_some(tree)
}

fn stated_notation(text: &str) -> Option<Notation> {
    let lines = text.split(['\n', '\r']);
    let lines = lines.filter_map(|line| line.trim_start().strip_prefix("%notation"));
    let mut words =
        lines.filter_map(|rest| rest.split(|c| !is_word_char(c)).find(|it| !it.is_empty()));
    let stated = words.find_map(|word| word.parse().ok());
    stated.or_else(|| printed::listed::is_stated(text).then_some(Notation::Ebnf))
}
