//! What each lexeme is to a lexer that asks what can come.

use super::comments::SpecialComments;
use crate::grammar::{Grammar, TokenSet};
use crate::lexer::dfa::{Dfa, State};
use crate::lexer::lexeme::{Form, Lexeme};
use crate::lexer::{Lexer, WHITE_SPACE};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// A literal with a letter in it, whose text is no name.
    Keyword,
    /// A pattern token that holds no spaces. One that may is text, in which keywords mean nothing.
    Name,
    /// A skip that is complete without the line ends that it may take: `/\s+/`, `/#.*\n/`.
    EndsWithLine,
    /// A skip that is there to take a line end: `"\\\n"`.
    JoinsLines,
}

#[derive(Debug, Default)]
pub struct Roles {
    pub of_lexeme: Vec<Role>,
    /// What is skipped by default, less what the grammar has made a token of.
    pub white_space: String,
    /// The tokens that may end inside a word.
    pub splitting_words: TokenSet,
    pub comments: SpecialComments,
}

impl Roles {
    /// `only_tight` has the tokens that never follow a gap, and so leave white space as it is.
    pub fn new(grammar: &Grammar, lexer: &Lexer, only_tight: &TokenSet) -> Self {
        let is_loose = |lexeme: &Lexeme| lexeme.token.is_some_and(|it| !only_tight.contains(it));
        let is_token = |byte: u8| {
            let matches = lexer.dfa.matches(lexer.dfa.read(State::START, char::from(byte)));
            matches.iter().map(|&it| &lexer.lexemes[it]).any(|it| is_loose(it) && it.is_blank())
        };
        let skipped = WHITE_SPACE.iter().copied().filter(|_| grammar.lexical.skips_white_space);
        let mut of_lexeme: Vec<Role> = lexer.lexemes.iter().map(|it| role(grammar, it)).collect();
        let is_name = |token| {
            let mut lexemes = lexer.lexemes.iter().zip(&of_lexeme);
            lexemes.any(|(lexeme, &role)| role == Role::Name && lexeme.token == Some(token))
        };
        let names = lexer.identifiers().iter().filter(|word| is_name(word.token));
        let keywords: TokenSet = names.flat_map(|word| word.keywords.iter().copied()).collect();
        for (lexeme, role) in lexer.lexemes.iter().zip(&mut of_lexeme) {
            // With a guard it is no plain text to the runtime, but must still count as a word.
            let is_guarded = lexeme.guard().is_some() && lexeme.regex().as_text().is_some();
            let is_reserved = lexeme.token.is_some_and(|it| keywords.contains(it));
            if *role == Role::Keyword && !is_reserved && !is_guarded {
                *role = Role::Plain;
            }
        }
        Self {
            of_lexeme,
            white_space: skipped.filter(|&byte| !is_token(byte)).map(char::from).collect(),
            ..Self::default()
        }
    }

    /// Whether the runtime takes the lexeme for a token without spaces.
    pub fn is_word(&self, lexer: &Lexer, lexeme: usize) -> bool {
        let Lexeme { form, token, .. } = &lexer.lexemes[lexeme];
        let is_text = matches!(form, Form::Literal(_, regex) if regex.as_text().is_some());
        token.is_some() && (is_text || matches!(self.of_lexeme[lexeme], Role::Keyword | Role::Name))
    }

    /// Whether a text that both lexemes match is always the `winner`: a keyword, soft or not.
    pub fn gives_way(&self, lexer: &Lexer, loser: usize, winner: usize) -> bool {
        let is_soft = lexer.lexemes[winner].literal().is_some_and(|it| it.soft.is_some());
        (is_soft && matches!(lexer.lexemes[loser].form, Form::Pattern(_)))
            || (self.of_lexeme[winner], self.of_lexeme[loser]) == (Role::Keyword, Role::Name)
    }
}

fn role(grammar: &Grammar, lexeme: &Lexeme) -> Role {
    let is_letter = |character: char| character.is_alphabetic() || character == '_';
    match (&lexeme.form, lexeme.token) {
        (Form::Literal(it, _), _) if it.soft.is_none() && it.text.contains(is_letter) => {
            Role::Keyword
        }
        (Form::Pattern(matcher), Some(_)) if readers(&matcher.dfa, ' ').next().is_none() => {
            Role::Name
        }
        (Form::Pattern(matcher), None) if lexeme.at.is_some() => {
            let by_return =
                grammar.lexical.lines.lone_return.map(|_| role_of_skip(&matcher.dfa, '\r'));
            by_return
                .filter(|&it| it == Role::JoinsLines)
                .unwrap_or_else(|| role_of_skip(&matcher.dfa, '\n'))
        }
        (Form::Until(_, ending), None) if ending.is_line() => Role::EndsWithLine,
        _ => Role::Plain,
    }
}

fn role_of_skip(dfa: &Dfa, line_end: char) -> Role {
    let takes_text = |state: State| dfa.read_all(state, "xx") != State::DEAD;
    let is_complete = |state: State| state == State::START || dfa.accepts(state);
    let is_after_return = |state| readers(dfa, '\r').any(|it| dfa.read(it, '\r') == state);
    // After a carriage return, the state before it decides.
    let mut before_line_end: Vec<State> = readers(dfa, line_end)
        .filter(|&state| takes_text(state) || is_complete(state) || !is_after_return(state))
        .collect();
    if before_line_end.is_empty() {
        before_line_end.extend(readers(dfa, '\r'));
    }
    let closes = |state: State| {
        dfa.accepts(dfa.read(state, line_end)) || dfa.accepts(dfa.read_all(state, "\r\n"))
    };
    let all =
        |test: &dyn Fn(State) -> bool| before_line_end.iter().all(|&it| closes(it) && test(it));
    if readers(dfa, line_end).next().is_none() {
        Role::Plain
    } else if !before_line_end.is_empty() && all(&|it| !is_complete(it) && !takes_text(it)) {
        Role::JoinsLines
    } else if all(&|it| is_complete(it) || takes_text(it)) {
        Role::EndsWithLine
    } else {
        Role::Plain
    }
}

/// The states in which `character` can come next.
fn readers(dfa: &Dfa, character: char) -> impl Iterator<Item = State> {
    dfa.states().filter(move |&state| dfa.read(state, character) != State::DEAD)
}
