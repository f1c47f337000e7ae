//! Warns of definitions that have no effect.

use super::Lexer;
use super::comments;
use super::dfa::State;
use super::lexeme::{Form, Lexeme};
use super::matching::Matching;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Lexing, Pattern, PatternKind, TermKind, TokenKind, TokenSet};

pub fn check(lexer: &Lexer, grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.extend(lexer.lexemes.iter().filter_map(|lexeme| idle_soft(lexer, lexeme)));
    // The author of an extended pattern had lazy repetition to hand.
    let is_regular = |lexeme: &&Lexeme| {
        grammar.token_rules().any(|rule| {
            matches!(
                &rule.matches,
                TokenKind::Pattern(Pattern { kind: PatternKind::Regular(_), .. })
            ) && Some(rule.at) == lexeme.at
        })
    };
    diagnostics.extend(lexer.lexemes.iter().filter(is_regular).filter_map(comments::runaway));
    diagnostics.extend((0..lexer.modes.len()).filter_map(|mode| hooks_at_end(lexer, mode)));
    if grammar.lexical.lexing != Lexing::InContext {
        diagnostics.extend(losers(lexer, grammar, &|_, _| false));
    }
}

/// Where nothing is left, the lexer runs no rule.
fn hooks_at_end(lexer: &Lexer, mode: usize) -> Option<Diagnostic> {
    let last = lexer.match_at_end(mode).filter(|last| last.hooked.is_some())?;
    let warning = Diagnostic::warning("no hook is called for a match at the very end of the input")
        .with_label(last.at?, format!("`{}` can match where nothing is left", last.name));
    Some(warning.with_note("there its predicates count as true, and its actions do not run"))
}

/// Warns of the lexemes that no text is read as. `has_own_place` says of a loser and a winner
/// whether the loser can come where the winner cannot.
pub fn losers(
    lexer: &Lexer,
    grammar: &Grammar,
    has_own_place: &dyn Fn(usize, usize) -> bool,
) -> Vec<Diagnostic> {
    let mut wins = lexer.winners();
    for matches in lexer.dfa.states().map(|state| lexer.dfa.matches(state)) {
        for (rank, &loser) in matches.iter().enumerate() {
            wins[loser] = wins[loser] || matches[..rank].iter().all(|&it| has_own_place(loser, it));
        }
    }
    // A named rule may be there only for other rules to use, or may give a token that another gives.
    let winners = lexer.lexemes.iter().zip(&wins).filter(|(_, wins)| **wins);
    let missed = used_tokens(grammar).without(&winners.filter_map(|(it, _)| it.token).collect());
    let matters = |it: &Lexeme| it.token.map_or(!it.is_named(), |token| missed.contains(token));
    let losers = (0..wins.len()).filter(|&it| !wins[it] && matters(&lexer.lexemes[it]));
    losers.filter_map(|loser| never_wins(lexer, loser, has_own_place)).collect()
}

fn used_tokens(grammar: &Grammar) -> TokenSet {
    let mut used = TokenSet::default();
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        alternative.walk(&mut |term| {
            if let TermKind::Token(token) = term.kind {
                used.insert(token);
            }
        });
    }
    used
}

fn never_wins(
    lexer: &Lexer,
    index: usize,
    has_own_place: &dyn Fn(usize, usize) -> bool,
) -> Option<Diagnostic> {
    let loser = &lexer.lexemes[index];
    let warning = Diagnostic::warning(format!("`{}` can never match", loser.name));
    let Some(example) = loser.shortest() else {
        let warning = warning.with_label(loser.at?, "no text fits this pattern");
        return (!loser.matches_nothing).then_some(warning);
    };
    let start = State::start_of(loser.mode);
    let ties = lexer.dfa.matches(lexer.dfa.read_all(start, &example)).iter().copied();
    let first = Matching::new(lexer, &example).longest_from(&lexer.dfa, start, 0)?.0;
    let mut winners = ties.chain([first]).filter(|&winner| winner != index);
    let winner = &lexer.lexemes[winners.find(|&winner| !has_own_place(index, winner))?];
    let warning = warning
        .with_label(loser.at?, "all that this matches is read as something else")
        .with_label(winner.at?, format!("`{}` takes {example:?}", winner.name));
    Some(match (&winner.form, &loser.form) {
        (Form::Pattern(_), Form::Literal(..)) => warning
            .with_note("of two rules that match the same text, the earlier wins")
            .with_help(format!("put it before `{}`", winner.name)),
        (Form::Pattern(_), _) | (Form::Until(..), Form::Until(..)) => warning
            .with_note("of two patterns that match the same text, the earlier wins")
            .with_help("use one token for both, or let their patterns differ"),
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
