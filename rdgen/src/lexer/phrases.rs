//! Literals of several words, such as `"order by"`.

use std::cmp::Reverse;

use super::WHITE_SPACE;
use super::comments::line_comment_opener;
use super::lexeme::{Form, Lexeme};
use crate::grammar::regex::{Regex, chars_of, contains, is_word_character};
use crate::grammar::{Grammar, Lexing};

/// Lets white space and comments stand between the words of each. An automaton knows only the
/// white space, because comments may nest.
pub fn allow_any_gap(grammar: &Grammar, lexemes: &mut [Lexeme]) {
    let is_word = |word: &str| !word.is_empty() && word.chars().all(is_word_character);
    let is_phrase = |lexeme: &Lexeme| {
        lexeme.literal().is_some_and(|it| it.text.contains(' ') && it.text.split(' ').all(is_word))
    };
    if grammar.lexical.lexing != Lexing::InContext || !lexemes.iter().any(is_phrase) {
        return;
    }
    let has_lines = has_lines(grammar, lexemes);
    let is_skipped = |blank: &char| {
        let skips = |it: &Lexeme| it.token.is_none() && it.matches(&blank.to_string());
        (grammar.lexical.skips_white_space || lexemes.iter().any(skips))
            && (!has_lines || matches!(blank, ' ' | '\t'))
    };
    let blanks = chars_of(WHITE_SPACE.iter().copied().map(char::from).filter(is_skipped));
    if !contains(&blanks, ' ') {
        return;
    }
    let (space, gap) = (Regex::text(" "), Regex::Char(blanks).repeat(1, None));
    let comments = comments(lexemes, has_lines);
    for lexeme in lexemes.iter_mut().filter(|lexeme| is_phrase(lexeme)) {
        if let Form::Literal(_, regex) = &mut lexeme.form {
            let items = regex.items().iter().map(|item| if *item == space { &gap } else { item });
            *regex = Regex::sequence(items.cloned());
        }
        lexeme.comments.clone_from(&comments);
    }
}

/// Whether the grammar gives line ends a meaning.
fn has_lines(grammar: &Grammar, lexemes: &[Lexeme]) -> bool {
    let ends_line = |lexeme: &Lexeme| {
        let first = lexeme.regex().first();
        lexeme.token.is_some() && contains(&first, '\n') && !contains(&first, 'x')
    };
    let lines = &grammar.lexical.lines;
    lines.line_end.is_some() || lines.indent.is_some() || lexemes.iter().any(ends_line)
}

/// The skips that may stand between words. One with a longer opener comes first.
fn comments(lexemes: &[Lexeme], has_lines: bool) -> Vec<usize> {
    let ends_line = |skip: &Lexeme| match &skip.form {
        Form::Until(_, ending) => ending.is_line(),
        _ => skip.matches("\n") || line_comment_opener(skip).is_some(),
    };
    let is_comment = |skip: &Lexeme| skip.token.is_none() && !skip.is_blank();
    let mut comments = Vec::from_iter(0..lexemes.len());
    comments.retain(|&it| is_comment(&lexemes[it]) && !(has_lines && ends_line(&lexemes[it])));
    comments.sort_by_cached_key(|&it| {
        Reverse((lexemes[it].is_until(), lexemes[it].shortest().map(|text| text.len())))
    });
    comments
}
