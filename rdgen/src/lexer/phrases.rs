//! Literals of several words, such as `"order by"`.

use super::WHITE_SPACE;
use super::dfa::State;
use super::lexeme::{Form, Lexeme};
use super::matcher::Matcher;
use crate::grammar::regex::{Chars, Regex, chars_of, contains, is_word_character, word_characters};
use crate::grammar::{Grammar, Lexing};

/// Lets any white space stand between the words of each, and keeps it from ending inside a word.
pub fn allow_any_space(grammar: &Grammar, lexemes: &mut [Lexeme]) {
    if grammar.lexical.lexing != Lexing::InContext || !grammar.lexical.skips_white_space {
        return;
    }
    let is_word = |word: &str| !word.is_empty() && word.chars().all(is_word_character);
    for index in 0..lexemes.len() {
        let Form::Literal(literal, regex) = &lexemes[index].form else { continue };
        let Some((_, last)) = literal.text.rsplit_once(' ') else { continue };
        if !literal.text.split(' ').all(is_word) {
            continue;
        }
        let (space, gap) =
            (Regex::text(" "), Regex::Char(blanks(grammar, lexemes)).repeat(1, None));
        let items = regex.items().iter().map(|item| if *item == space { &gap } else { item });
        let form = Form::Literal(literal.clone(), Regex::sequence(items.cloned()));
        let more = Some(going_on(last, lexemes)).filter(|chars| !chars.ranges().is_empty());
        let guard = more.zip(lexemes[index].at).map(|(it, at)| Matcher::new(Regex::Char(it), at));
        (lexemes[index].form, lexemes[index].not_before) = (form, guard.and_then(Result::ok));
    }
}

/// White space, without line ends if the grammar gives those a meaning.
fn blanks(grammar: &Grammar, lexemes: &[Lexeme]) -> Chars {
    let ends_line = |lexeme: &Lexeme| {
        let first = lexeme.regex().first();
        lexeme.token.is_some() && contains(&first, '\n') && !contains(&first, 'x')
    };
    let lines = &grammar.lexical.lines;
    let has_lines =
        lines.line_end.is_some() || lines.indent.is_some() || lexemes.iter().any(ends_line);
    let blanks = WHITE_SPACE.iter().copied().map(char::from);
    chars_of(blanks.filter(|&blank| !has_lines || matches!(blank, ' ' | '\t')))
}

/// The word characters with which a pattern token can go on after `word`.
fn going_on(word: &str, lexemes: &[Lexeme]) -> Chars {
    let mut chars = Chars::empty();
    for lexeme in lexemes.iter().filter(|lexeme| lexeme.token.is_some()) {
        let Form::Pattern(Matcher { dfa, .. }) = &lexeme.form else { continue };
        for word in [word.to_owned(), word.to_lowercase()] {
            let edges = dfa.edges(dfa.read_all(State::START, &word));
            edges.for_each(|(symbol, _)| chars.union(dfa.alphabet.chars(symbol)));
        }
    }
    chars.intersect(&word_characters());
    chars
}
