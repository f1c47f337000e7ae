//! Finds the tokens that are a special kind of comment, such as `## doc` beside `# remark`.
//!
//! A skip matches all their texts, so they must win over it wherever they can come.

use crate::grammar::regex::members;
use crate::grammar::{Grammar, Neighbours, TokenId, TokenSet};
use crate::graph::reachable;
use crate::lexer::Lexer;
use crate::lexer::dfa::State;
use crate::lexer::lexeme::{Form, Lexeme};

#[derive(Debug, Default)]
pub struct SpecialComments {
    pub tokens: TokenSet,
    /// Those that can begin a line, in a grammar with `%indent`.
    pub beginning_lines: TokenSet,
    /// Whether the longest of all matches can be a skip where one of them stands.
    pub are_hidden: bool,
}

impl SpecialComments {
    pub fn new(grammar: &Grammar, lexer: &Lexer, neighbours: &Neighbours) -> Self {
        let Lexer { dfa, lexemes, .. } = lexer;
        let is_empty = |it: &Lexeme| matches!(&it.form, Form::Until(_, ending) if ending.is_none());
        let is_comment = |it: &Lexeme| it.token.is_none() && !it.is_blank() && !is_empty(it);
        let is_comment = Vec::from_iter(lexemes.iter().map(is_comment));
        if !is_comment.contains(&true) {
            return Self::default();
        }
        let predecessors = dfa.predecessors();
        let leading_to = |is_goal: &dyn Fn(State) -> bool| {
            reachable(&predecessors, &Vec::from_iter(dfa.states().filter(|&it| is_goal(it))))
        };
        let has_comment = |state: State| dfa.matches(state).iter().any(|&it| is_comment[it]);
        let to_comment = leading_to(&has_comment);
        let to_winning_comment = leading_to(&|it| dfa.winner(it).is_some_and(|it| is_comment[it]));

        // No text outside a comment goes on past its opener. CR is left out, because a skip often
        // stops at one where a token does not.
        let is_return = |symbol| members(dfa.alphabet.chars(symbol)).all(|it| it == '\r');
        let onward = |state: State| -> Vec<State> {
            let is_opener =
                dfa.matches(state).iter().any(|&it| is_comment[it] && lexemes[it].is_until());
            dfa.edges(state)
                .filter(|&(it, _)| !is_opener && !is_return(it))
                .map(|it| it.1)
                .collect()
        };
        let is_reached = reachable(&Vec::from_iter(dfa.states().map(onward)), &[State::START]);

        let tokens_in =
            |state: State| dfa.matches(state).iter().filter_map(|&it| lexemes[it].token);
        let where_true = |test: &dyn Fn(State) -> bool| -> TokenSet {
            dfa.states().filter(|&state| test(state)).flat_map(tokens_in).collect()
        };
        let others = where_true(&|it| {
            is_reached[it.index()]
                && !has_comment(it)
                && !to_comment[dfa.read_all(it, " x").index()]
        });
        // A literal that is only the opener is an operator, and gives way to a longer comment.
        let openers = where_true(&|it| {
            has_comment(it) && predecessors[it].iter().all(|&it| !has_comment(it))
        });
        let is_opener = |token: &TokenId| {
            grammar.tokens[*token].literal().is_some() && openers.contains(*token)
        };
        let all = lexemes.iter().filter(|it| !it.is_blank()).filter_map(|it| it.token);
        let tokens = TokenSet::from_iter(all.filter(|it| !is_opener(it))).without(&others);

        let before_line =
            grammar.lexical.lines.layout().into_iter().flatten().chain([TokenId::END]);
        let first: TokenSet = before_line.map(|token| &neighbours.after_gap[token]).sum();
        let has_indent = grammar.lexical.lines.indent.is_some();
        let beginning_lines =
            if has_indent { tokens.intersection(&first) } else { TokenSet::default() };
        let hidden = where_true(&|it| to_winning_comment[it.index()]);
        let are_hidden = tokens.intersects(&hidden)
            || !tokens.without(&where_true(&|_| true)).is_empty()
            || !beginning_lines.is_empty();
        Self { tokens, beginning_lines, are_hidden }
    }
}
