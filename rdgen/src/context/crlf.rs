//! Warns of tokens that read a file with CRLF otherwise than one with LF.

use super::mends::{new_name, redefine, replace_literal};
use super::roles::Roles;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::grammar::regex::{Regex, contains};
use crate::grammar::{Grammar, TokenKind};
use crate::lexer::Lexer;
use crate::lexer::dfa::{Dfa, State};
use crate::lexer::lexeme::{Form, Lexeme};
use crate::lexer::until::{Ending, Piece};

const TAKES: &str = "takes the CR of a CRLF";
const MISSES: &str = "does not match a line that ends in CRLF";

pub fn warnings(grammar: &Grammar, lexer: &Lexer, roles: &Roles) -> Vec<Diagnostic> {
    let is_passed =
        lexer.white_space.contains(&b'\r') || lexer.dfa.read(State::START, '\r') != State::DEAD;
    let check = |(index, lexeme): (usize, &Lexeme)| {
        let first = lexeme.not_before.as_ref().map(|guard| guard.regex.first());
        let is_before = |next: char| first.as_ref().is_some_and(|it| contains(it, next));
        let fault = match &lexeme.form {
            Form::Pattern(_) if is_before('\r') && is_before('\n') => None,
            Form::Literal(..) | Form::Pattern(_) if has_twin(lexer, lexeme) => None,
            Form::Literal(literal, _) if literal.text == "\n" => (!is_passed).then_some(MISSES),
            Form::Literal(literal, _) if !lexeme.is_phrase() => {
                has_bare_feed(&literal.text).then_some(MISSES)
            }
            Form::Literal(..) => None,
            Form::Pattern(it) if misses_return(&it.dfa, is_passed) => {
                (lexeme.token.is_some() || !lexeme.is_blank() || !is_passed).then_some(MISSES)
            }
            Form::Pattern(it) if lexeme.token.is_some() => takes_return(&it.dfa).then_some(TAKES),
            Form::Pattern(_) => outruns_token(lexer, roles, index).then_some(TAKES),
            Form::Until(opener, ending) => {
                (misses_return(&opener.dfa, true) || closer_misses_return(ending)).then_some(MISSES)
            }
        };
        // A guard that tells CR from LF decides otherwise at the end of a line.
        let tells = is_before('\r') != is_before('\n');
        warning(grammar, lexeme, fault.or(tells.then_some(MISSES))?)
    };
    let lexemes = lexer.lexemes.iter().enumerate().filter(|_| grammar.has_own_lexer());
    lexemes.filter_map(check).collect()
}

/// Whether another lexeme is there for its text with CRLF.
fn has_twin(lexer: &Lexer, lexeme: &Lexeme) -> bool {
    let mut has_feed = false;
    lexeme
        .regex()
        .walk(&mut |it| has_feed |= matches!(it, Regex::Char(set) if contains(set, '\n')));
    let text = has_feed.then(|| lexeme.shortest()).flatten().filter(|it| it.contains('\n'));
    text.is_some_and(|text| {
        let state = lexer.dfa.read_all(State::START, &text.replace('\n', "\r\n"));
        let mut twins = lexer.dfa.matches(state).iter().map(|&it| &lexer.lexemes[it]);
        twins.any(|it| it.at != lexeme.at && it.token.is_some() == lexeme.token.is_some())
    })
}

fn has_bare_feed(text: &str) -> bool {
    text.replace("\r\n", "").contains('\n')
}

/// Whether a run that stops at LF goes over CR.
fn takes_return(dfa: &Dfa) -> bool {
    dfa.states().any(|state| {
        let after = dfa.read(state, '\r');
        let is_run = state == State::START || dfa.read(after, '\r') != State::DEAD;
        is_run
            && dfa.accepts(after)
            && dfa.read(state, 'x') != State::DEAD
            && [state, after].iter().all(|&it| dfa.read(it, '\n') == State::DEAD)
    })
}

/// Whether it reads LF where it cannot read CRLF. A CR before the match may have been `passed`.
fn misses_return(dfa: &Dfa, is_passed: bool) -> bool {
    let after_return = Vec::from_iter(dfa.states().map(|state| dfa.read(state, '\r')));
    dfa.states().filter(|&state| state != State::START || !is_passed).any(|state| {
        let after = dfa.read(state, '\n');
        // Where any character may stand, LF means a line end only if it continues a line.
        let is_in_line =
            dfa.read(after, '\n') == State::DEAD && dfa.read(after, 'x') != State::DEAD;
        after != State::DEAD
            && (after != dfa.read(state, 'x') || is_in_line && state != State::START)
            && dfa.read_all(state, "\r\n") == State::DEAD
            && !after_return.contains(&state)
    })
}

fn closer_misses_return(ending: &Ending) -> bool {
    let misses = |(index, piece): (usize, &Piece)| match piece {
        Piece::Text(text) if index == 0 => has_bare_feed(text.strip_prefix('\n').unwrap_or(text)),
        Piece::Text(text) => has_bare_feed(text),
        Piece::Pattern(pattern) => misses_return(&pattern.dfa, index == 0),
        Piece::Part(_) => false,
    };
    match ending {
        Ending::Closer { closer, .. } => misses_return(&closer.dfa, true),
        Ending::Template { pieces, .. } => pieces.iter().enumerate().any(misses),
    }
}

/// Whether a CR makes a `skip` longer than a token that wins without it.
fn outruns_token(lexer: &Lexer, roles: &Roles, skip: usize) -> bool {
    let dfa = &lexer.dfa;
    dfa.states().filter(|&state| dfa.matches(state).contains(&skip)).any(|state| {
        let winner = dfa.winner(state).map(|it| &lexer.lexemes[it]).filter(|it| !it.is_blank());
        let is_hidden = |token| !roles.comments.tokens.contains(token);
        winner.filter(|it| it.literal().is_none()).and_then(|it| it.token).is_some_and(is_hidden)
            && dfa.winner(dfa.read(state, '\r')) == Some(skip)
    })
}

fn warning(grammar: &Grammar, lexeme: &Lexeme, fault: &str) -> Option<Diagnostic> {
    let (name, at) = (&lexeme.name, lexeme.at?);
    let rule = grammar.token_rules().find(|rule| rule.at == at && rule.name == *name)?;
    let (pattern, suggestion) = match &rule.matches {
        TokenKind::Pattern(pattern) => {
            let mended = mended(&pattern.text);
            (mended.clone(), redefine(name, pattern, &mended))
        }
        TokenKind::Literal(literal) if literal.text == "\n" => {
            (r"/\r?\n/".to_owned(), Suggestion::append(r#"add `%skip "\r"`"#, r#"%skip "\r""#))
        }
        TokenKind::Literal(literal) => {
            let (new, mended) = (new_name(grammar, &literal.text, ""), mended(name));
            let line = format!("{new} = {mended} ;");
            let edits = replace_literal(grammar, lexeme.token?, (&new, &line), &new);
            (
                mended,
                Suggestion::new(format!("add `{line}`, and write `{new}` for `{name}`"), edits),
            )
        }
        TokenKind::Tight(_) | TokenKind::Undefined => return None,
    };
    let label = match pattern == lexeme.definition {
        true => String::new(),
        false => format!("`{pattern}` treats both line ends alike"),
    };
    Some(
        Diagnostic::warning(format!("`{name}` {fault}"))
            .with_label(at, label)
            .with_suggestion(suggestion),
    )
}

/// A pattern as the grammar writes it, changed so that CR goes with LF.
fn mended(mut pattern: &str) -> String {
    let mut result = String::new();
    while let Some(start) = pattern.find(['/', '"']) {
        let (quote, inside) = (&pattern[start..=start], &pattern[start + 1..]);
        let mut length = 0;
        while length < inside.len() && !inside[length..].starts_with(quote) {
            length += atom(&inside[length..], quote == "/").len();
        }
        let (body, text) = (&inside[..length], format!("{quote}{}{quote}", &inside[..length]));
        result += &pattern[..start];
        result += &match syn::parse_str::<syn::LitStr>(&text).map(|it| it.value()) {
            Ok(text) if has_bare_feed(&text) => {
                let regex = regex_syntax::escape(&text)
                    .replace('/', r"\/")
                    .replace('\t', r"\t")
                    .replace(r"\-", "-");
                format!("/{}/", mended_regex(&regex.replace('\r', r"\r").replace('\n', r"\n")))
            }
            _ if quote == "/" => format!("/{}/", mended_regex(body)),
            _ => text,
        };
        pattern = inside.get(length + 1..).unwrap_or_default();
    }
    result + pattern
}

fn mended_regex(mut regex: &str) -> String {
    let mut result = String::new();
    while !regex.is_empty() {
        let own = atom(regex, true);
        regex = &regex[own.len()..];
        let chars = regex_syntax::parse(own).map(|hir| Regex::from_hir(&hir).first());
        let has = |character: char| chars.as_ref().is_ok_and(|it| contains(it, character));
        let is_after_return = result.trim_end_matches('?').ends_with(r"\r");
        result += &match (has('\r'), has('\n')) {
            (true, false) if own == "." => r"[^\r\n]".to_owned(),
            (true, false) if own.starts_with("[^") => match own.find(r"\n") {
                Some(at) => format!(r"{}\r{}", &own[..at], &own[at..]),
                None => format!(r"[{own}--\r]"),
            },
            (true, true) if result.ends_with(r"\\") => format!(r"(?:\r\n|{own})"),
            (false, true) if is_after_return || has('x') => own.to_owned(),
            (false, true) if regex.starts_with(['*', '+', '?', '{']) => format!(r"(?:\r?{own})"),
            (false, true) => format!(r"\r?{own}"),
            _ => own.to_owned(),
        };
    }
    result
}

/// The character, escape or class that `text` begins with.
fn atom(text: &str, has_classes: bool) -> &str {
    let ends = text.char_indices().map(|(at, it)| at + it.len_utf8());
    let mut beginnings = ends.map(|end| &text[..end]);
    let first = beginnings.next().unwrap_or_default();
    let is_whole = |it: &&str| regex_syntax::parse(it).is_ok();
    match first {
        "[" if has_classes => beginnings.filter(|it| it.ends_with(']')).find(is_whole),
        "\\" if has_classes && text[1..].starts_with(['x', 'u', 'U', 'p', 'P']) => {
            beginnings.take(64).find(is_whole)
        }
        "\\" => beginnings.next(),
        _ => None,
    }
    .unwrap_or(first)
}
