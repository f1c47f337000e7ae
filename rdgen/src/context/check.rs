//! Directives about tokens that cannot work, or do nothing.

use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Grammar, Lexing, Repetition, TermKind};

pub fn misplaced(grammar: &Grammar) -> Option<Diagnostic> {
    match grammar.lexical.lexing {
        Lexing::InContext => None,
        Lexing::Longest => Some(
            Diagnostic::error("`%tight` needs a lexer that asks what can come")
                .with_label(grammar.lexical.tight.first()?.1, "")
                .with_help("remove `%lexer longest`, or make this rule a `%token`"),
        ),
        Lexing::Characters => Some(
            Diagnostic::error("a grammar over characters has no lexer to read line ends")
                .with_label(grammar.lexical.lines.first_directive()?, "")
                .with_help("write the line ends into the rules"),
        ),
    }
}

pub fn idle(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let lines = &grammar.lexical.lines;
    if let (Some(&(opener, _)), None, None) =
        (lines.brackets.first(), &lines.line_end, &lines.indent)
    {
        warnings.push(
            Diagnostic::warning("`%brackets` has no effect")
                .with_label(grammar.tokens[opener].at, "line ends after this would be ignored")
                .with_note("only `%indent` and `%line_end` make tokens of line ends"),
        );
    }
    if let (Some(at), None, None) = (lines.lone_return, &lines.line_end, &lines.indent) {
        warnings.push(
            Diagnostic::warning("this has no effect")
                .with_label(at, "")
                .with_note("only `%indent` and `%line_end … after` make tokens of line ends"),
        );
    }
    for &(rule, at) in &grammar.lexical.tight {
        let rule = &grammar.rules[rule];
        if !has_joint(&rule.alternatives) {
            warnings.push(
                Diagnostic::warning(format!("`%tight {}` has no effect", rule.name))
                    .with_label(at, "no two of this rule's own symbols stand side by side")
                    .with_note("the rules that it calls skip as usual"),
            );
        }
    }
    warnings
}

fn has_joint(alternatives: &[Alternative]) -> bool {
    alternatives.iter().any(|alternative| match &alternative.terms[..] {
        [] => false,
        [only] => match &only.kind {
            TermKind::Group(Repetition::Once | Repetition::Optional, inner) => has_joint(inner),
            TermKind::Group(..) => true,
            TermKind::Token(_) | TermKind::Rule(_) | TermKind::Semantic(_) => false,
        },
        _ => true,
    })
}
