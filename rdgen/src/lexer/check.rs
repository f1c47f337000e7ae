//! Warns of definitions that have no effect.

use super::Lexer;
use super::lexeme::{Form, Lexeme};
use super::spell::Speller;
use super::tokenize::Tokens;
use crate::diagnostic::Diagnostic;

pub fn check(lexer: &Lexer, diagnostics: &mut Vec<Diagnostic>) {
    for (lexeme, wins) in lexer.lexemes.iter().zip(lexer.winners()) {
        if !wins {
            diagnostics.extend(never_wins(lexer, lexeme));
        }
        diagnostics.extend(idle_soft(lexer, lexeme));
    }
}

fn never_wins(lexer: &Lexer, loser: &Lexeme) -> Option<Diagnostic> {
    let warning = Diagnostic::warning(format!("`{}` can never match", loser.name));
    let example = match &loser.form {
        Form::Literal(literal, _) => Some(literal.text.clone()),
        Form::Pattern(matcher) | Form::Until(matcher, _) => Speller::shortest(&matcher.dfa),
    };
    let Some(example) = example else {
        return Some(warning.with_label(loser.at?, "no text fits this pattern"));
    };
    let winner = &lexer.lexemes[Tokens::new(lexer, &example).longest(&lexer.dfa, 0)?.0];
    let warning = warning
        .with_label(loser.at?, "all that this matches is read as something else")
        .with_label(winner.at?, format!("`{}` takes {example:?}", winner.name));
    Some(match (&winner.form, &loser.form) {
        (Form::Pattern(_), _) | (Form::Until(..), Form::Until(..)) => warning
            .with_note("of two patterns that match the same text, the earlier wins")
            .with_help(format!("define `{}` first, or use one token for both", loser.name)),
        (Form::Until(..), _) => warning.with_note("`until` wins wherever its opener matches"),
        (Form::Literal(..), Form::Literal(..)) => warning.with_help("use one spelling for both"),
        (Form::Literal(..), _) => warning.with_note("a literal wins over a pattern"),
    })
}

fn idle_soft(lexer: &Lexer, lexeme: &Lexeme) -> Option<Diagnostic> {
    let (at, token) = (lexeme.literal()?.soft?, lexeme.token?);
    let is_keyword = lexer.identifiers.iter().any(|it| it.keywords.contains(&token));
    (!is_keyword).then(|| {
        Diagnostic::warning(format!("`%soft {}` has no effect", lexeme.name))
            .with_label(at, "no pattern token matches this text")
            .with_note("a soft keyword is one that may also be read as an identifier")
    })
}
