//! Strings that are spelled with rules, whose tokens are characters and escapes.

use crate::diagnostic::{Diagnostic, Suggestion};
use crate::grammar::regex::{Regex, is_word_character, only, overlap, word_characters};
use crate::grammar::{Grammar, Neighbours, RuleId, Sets, TokenId, TokenSet};
use crate::lexer::Lexer;
use crate::lexer::dfa::State;
use crate::lexer::lexeme::{Form, Lexeme};
use crate::lexer::matcher::Matcher;

/// The tokens that may end inside a word.
pub fn splitting_words(lexer: &Lexer, neighbours: &Neighbours) -> TokenSet {
    let tokens = |test: &dyn Fn(&Lexeme) -> bool| -> TokenSet {
        lexer.lexemes.iter().filter(|it| test(it)).filter_map(|it| it.token).collect()
    };
    let in_word = word_characters();
    let words = tokens(&|it| overlap(&it.regex().first(), &in_word) && !is_letter(it));
    // A literal that a word can follow is a keyword, however short.
    let spells = |lexeme: &Lexeme, token: TokenId| {
        let after = neighbours.after(token);
        after.contains(token) && !(lexeme.literal().is_some() && after.intersects(&words))
    };
    let letters = tokens(&|it| it.token.is_some_and(|token| spells(it, token)) && is_letter(it));

    // An escape is a backslash and short pieces, as in `"\\" "u" HEX HEX HEX HEX`.
    let begins_escape = |text: &str| text.starts_with('\\') && text.chars().count() <= 2;
    let backslashes = tokens(&|it| it.literal().is_some_and(|it| begins_escape(&it.text)));
    let pieces = tokens(&|it| !backslashes.is_empty() && (is_letter(it) || is_bounded(it)));
    let (mut escapes, mut last) = (TokenSet::default(), backslashes);
    while !last.is_empty() {
        let next: Vec<TokenSet> = last.iter().map(|token| neighbours.after(token)).collect();
        last = next.iter().sum::<TokenSet>().intersection(&pieces).without(&escapes);
        escapes.add(&last);
    }
    [&letters, &escapes].into_iter().sum()
}

/// Warns where a comment can begin between the characters of a string.
pub fn comment_in_text(
    grammar: &Grammar,
    sets: &Sets,
    lexer: &Lexer,
    neighbours: &Neighbours,
) -> Option<Diagnostic> {
    let is_character = |it: &&Lexeme| it.matches(" ") && is_letter(it);
    let repeats = |&(token, _): &(TokenId, _)| neighbours.after_gap[token].contains(token);
    let characters =
        lexer.lexemes.iter().filter(is_character).filter_map(|it| Some((it.token?, it)));
    let (token, character, comment, text) =
        characters.filter(repeats).find_map(|(token, own)| {
            let comments = lexer.lexemes.iter().filter(|it| it.token.is_none() && !it.is_blank());
            let mut texts = comments.filter_map(|it| Some((it, it.shortest()?)));
            let (comment, text) =
                texts.find(|(_, text)| text.chars().all(|it| own.matches(&it.to_string())))?;
            Some((token, own, comment, text))
        })?;
    let name = &character.name;
    let warning =
        Diagnostic::warning(format!("a comment can begin between one `{name}` and the next"))
            .with_label(character.at?, format!("{text:?} is never read as this"))
            .with_label(comment.at?, "it begins this");
    let has_joint = |&rule: &RuleId| {
        let next = sets.next_after_terms(&grammar.rules[rule]);
        next.iter().any(|(_, next)| next.tokens.contains(token)) && !grammar.is_tight(rule)
    };
    let rules = Vec::from_iter(grammar.rule_ids().filter(has_joint).map(|it| grammar.symbol(it)));
    let line = format!("%tight {}", rules.join(" "));
    Some(
        warning.with_suggestion(Suggestion::append(
            format!("to skip nothing there, add `{line}`"),
            line,
        )),
    )
}

/// Whether it can take the first letter of a word, but never two.
fn is_letter(lexeme: &Lexeme) -> bool {
    let dfa = match &lexeme.form {
        Form::Literal(literal, _) => {
            return only(literal.text.chars()).is_some_and(is_word_character);
        }
        Form::Pattern(Matcher { dfa, .. }) => dfa,
        Form::Until(..) => return false,
    };
    let in_word = &word_characters();
    let after_letter = |state: State| {
        let edges = dfa.edges(state).filter(|&(it, _)| overlap(dfa.alphabet.chars(it), in_word));
        edges.map(|(_, next)| next)
    };
    after_letter(State::START).any(|state| dfa.accepts(state))
        && after_letter(State::START).flat_map(after_letter).next().is_none()
}

/// Whether it is a pattern with a longest text.
fn is_bounded(lexeme: &Lexeme) -> bool {
    let mut is_bounded = matches!(lexeme.form, Form::Pattern(_));
    lexeme.regex().walk(&mut |part| {
        is_bounded &= !matches!(part, Regex::Repeat { max: None, .. } | Regex::Graph(_));
    });
    is_bounded
}
