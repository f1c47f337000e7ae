//! The front end for ABNF, as RFC 5234 and RFC 7405 define it and as RFCs print it.

mod body;
mod core_rules;
mod scan;

use std::collections::HashSet;

use super::guess::{self, Guess};
use super::input::Input;
use super::syntax::{
    Definition, Directive, DirectiveKind, Piece, PieceKind, Spacing, Standing, Statement,
    SyntaxFile, between,
};
use super::{limits, printed};
use crate::diagnostic::{Diagnostic, has_errors};
use crate::source::Location;
use body::Parser;
pub use core_rules::{CORE_RULES, CoreRule};
use scan::{Kind, Lexeme, scan};

/// `guess` says why the file is taken for ABNF, unless the user asked.
pub fn parse(input: Input, guess: Option<&Guess>) -> SyntaxFile {
    let Input { file, text, .. } = input;
    let (lexemes, mut pieces) = scan(file, text);
    let scanned = lexemes.iter().filter(|one| !matches!(one.kind, Kind::Directive));
    pieces.extend(scanned.map(Lexeme::piece));
    let is_name = |one: &Lexeme| matches!(one.kind, Kind::Name);
    if let Some(error) = limits::excess(lexemes.iter().map(|one| (one.at, is_name(one)))) {
        return SyntaxFile::new(file, text, pieces, Vec::new(), vec![error]);
    }
    let parts = cut(&lexemes);
    let heads = parts.iter().filter(|part| is_head(part)).map(|part| spelling(text, &part[0]));
    let known =
        heads.chain(CORE_RULES.iter().map(|core| core.name)).map(str::to_ascii_lowercase).collect();
    let (mut statements, mut diagnostics) = (Vec::new(), Vec::new());
    let first_rule = parts.iter().position(|part| is_head(part));
    for (place, &part) in parts.iter().enumerate() {
        let at = between(part[0].at, part[part.len() - 1].at);
        let has_sign = || part.iter().any(|one| matches!(one.kind, Kind::Defines | Kind::Extends));
        if is_head(part) {
            statements.push(Statement::Definition(rule(text, &known, part)));
        } else if matches!(part[0].kind, Kind::Directive) {
            statements.push(printed::directive_at(text, at, &mut pieces, &mut diagnostics));
        } else if first_rule.is_some_and(|first| place < first) && !has_sign() {
            diagnostics.push(guess::TITLE.at(part[0].at));
            pieces.push(Piece { kind: PieceKind::Ignored, at });
        } else {
            if !matches!(statements.last(), Some(Statement::Unreadable(_))) {
                diagnostics.push(no_rule(part[0].at));
            }
            statements.push(Statement::Unreadable(at));
        }
    }
    if let Some(at) = first_rule.map(|first| parts[first][0].at) {
        diagnostics.push(guess::notation_note(guess, "abnf", at));
        let implied = [(DirectiveKind::Lexer, "characters"), (DirectiveKind::Prefer, "first")];
        let implied = implied.map(|(kind, word)| Directive::implied(kind, word, at));
        statements.extend(implied.map(Statement::Directive));
    }
    SyntaxFile {
        spacing: Spacing::Free,
        ..SyntaxFile::new(file, text, pieces, statements, diagnostics)
    }
}

/// Whether a file that does not say so is ABNF: it reads as ABNF, and has what no other notation has.
pub fn is_evident(Input { file, text, .. }: Input) -> bool {
    let (lexemes, trivia) = scan(file, text);
    let parts = cut(&lexemes);
    let rules: Vec<&[Lexeme]> = parts.iter().copied().filter(|part| is_head(part)).collect();
    // ISO's `a = 3*"x" ;` is ABNF too, with an empty comment.
    let terminators = trivia.iter().filter(|one| &text[one.at.start..one.at.end] == ";").count();
    let is_terminated = |rule: &&[Lexeme]| {
        let after = text[rule[rule.len() - 1].at.end..].trim_start().strip_prefix(';');
        let comment = after.map(|after| after.split(['\n', '\r']).next().unwrap_or(after).trim());
        comment
            .is_some_and(|it| it.is_empty() || ["(*", "/*", "//"].iter().any(|c| it.starts_with(c)))
    };
    let none = HashSet::new();
    // Elsewhere, `#x20` is a character, and `#words` after a symbol is a comment.
    let is_no_list = |three: &[Lexeme]| {
        let code = spelling(text, &three[2]).strip_prefix('x');
        let is_code = code.is_some_and(|code| code.starts_with(|c: char| c.is_ascii_hexdigit()));
        let begins = three[0].is_any("([") || matches!(three[0].kind, Kind::Defines);
        spelling(text, &three[1]) == "#" && (is_code || !begins)
    };
    let is_broken = |part: &&&[Lexeme]| {
        has_errors(&rule(text, &none, part).diagnostics) || part.windows(3).any(is_no_list)
    };
    let broken = rules.iter().filter(is_broken).count();
    let has = |test: &dyn Fn(&Lexeme) -> bool| rules.iter().copied().flatten().any(test);
    if has(&|one| matches!(one.kind, Kind::Numeric(_))) {
        return 2 * broken <= rules.len();
    }
    // In `a* b` and `T * F`, the star does not touch what follows; in `T*F`, it touches what precedes.
    let counts = rules.iter().flat_map(|rule| rule.windows(3));
    let mut counts = counts
        .filter(|three| matches!(three[1].kind, Kind::Repeat { .. } | Kind::List { .. }))
        .peekable();
    let has_counts = counts.peek().is_some();
    let are_prefixes = counts.all(|three| {
        let is_apart = three[0].at.end < three[1].at.start || three[0].is_any("([/");
        (is_apart || matches!(three[0].kind, Kind::Defines)) && three[1].at.end == three[2].at.start
    });
    let has_terminals = has(&|one| match one.kind {
        Kind::Name => CORE_RULES.iter().any(|core| core.name == spelling(text, one)),
        _ => matches!(one.kind, Kind::Quoted(_)),
    });
    let has_marks = has(&|one| {
        one.is_any("/") || matches!(one.kind, Kind::Extends) || spelling(text, one).starts_with('%')
    });
    let is_ended = terminators >= rules.len() || rules.iter().all(is_terminated);
    broken == 0 && !is_ended && has_terminals && are_prefixes && (has_counts || has_marks)
}

fn spelling<'t>(text: &'t str, lexeme: &Lexeme) -> &'t str {
    &text[lexeme.at.start..lexeme.at.end]
}

fn is_head(lexemes: &[Lexeme]) -> bool {
    matches!(lexemes, [name, sign, ..] if name.indent.is_some()
        && matches!((&name.kind, &sign.kind), (Kind::Name, Kind::Defines | Kind::Extends)))
}

/// Rules, directives and stray text. A line continues a rule if it is indented more than the head,
/// or if the rule could not end before it.
fn cut(mut lexemes: &[Lexeme]) -> Vec<&[Lexeme]> {
    let mut parts = Vec::new();
    while let Some(first) = lexemes.first() {
        let mut open = 0_usize;
        let end = (1..lexemes.len()).find(|&at| {
            let (last, next) = (&lexemes[at - 1], &lexemes[at]);
            open = (open + usize::from(last.is_any("(["))).saturating_sub(last.is_any(")]").into());
            let is_unfinished = open > 0
                || last.is_any("/")
                || next.is_any("/")
                || [last, next].iter().any(|it| matches!(it.kind, Kind::Defines | Kind::Extends));
            [first, next].iter().any(|one| matches!(one.kind, Kind::Directive))
                || is_head(&lexemes[at..])
                || (next.indent.is_some() && next.indent <= first.indent && !is_unfinished)
        });
        let (part, rest) = lexemes.split_at(end.unwrap_or(lexemes.len()));
        parts.push(part);
        lexemes = rest;
    }
    parts
}

fn rule(text: &str, known: &HashSet<String>, lexemes: &[Lexeme]) -> Definition {
    let (head, sign) = (&lexemes[0], &lexemes[1]);
    let (choices, error) = Parser::new(text, known, &lexemes[2..], sign.at).rule();
    let standing = match (&sign.kind, &lexemes[2..]) {
        (Kind::Extends, _) => Standing::Extension,
        // `host = <host, see [RFC3986]>` gives way to the rule that it points to.
        (_, [Lexeme { kind: Kind::Prose, .. }]) => Standing::Default,
        _ => Standing::Ordinary,
    };
    let whole = between(head.at, lexemes[lexemes.len() - 1].at);
    let plain = Definition::new(spelling(text, head).to_owned(), head.at, whole, choices);
    let leads_utf8 = |one: &&Lexeme| {
        ["%xC2-DF", "%xC0-DF"].iter().any(|it| it.eq_ignore_ascii_case(spelling(text, one)))
    };
    let bytes = lexemes.iter().find(leads_utf8).map(|one| guess::BYTES_AS_CHARACTERS.at(one.at));
    let lists = lexemes.iter().filter(|one| matches!(one.kind, Kind::List { .. }));
    let lists = lists.map(|one| guess::HTTP_LIST.at(one.at));
    let diagnostics = error.into_iter().chain(bytes).chain(lists).collect();
    let mut rule = Definition { any_case: true, standing, diagnostics, ..plain };
    if standing == Standing::Default {
        let told = core_rules::read_prose(&mut rule, spelling(text, &lexemes[2]));
        rule.diagnostics.extend(told);
    }
    rule
}

fn no_rule(at: Location) -> Diagnostic {
    Diagnostic::error("expected a rule, such as `name = 1*ALPHA`")
        .with_label(at, "this begins no rule")
        .with_help(
            "in ABNF, a line that continues a rule is indented, and a comment begins with `;`",
        )
}
