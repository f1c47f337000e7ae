//! A text of each lexeme, and one automaton for those that are no literals.

use std::sync::Arc;

use rdgen_runtime::written_format::{
    ANY_CASE, CHARACTER, FORBIDDEN, GUARDED, LITERAL, MORE, SWITCHES, UNTIL,
};

use super::Table;
use crate::analysis::Analysis;
use crate::grammar::regex::{Chars, Regex, members};
use crate::grammar::{Lexing, Switch};
use crate::lexer::dfa::{Dfa, State};
use crate::lexer::lexeme::{Form, Lexeme};

/// No automaton can follow a recursive pattern to every depth. It gets so many states.
const RECURSIVE_STATES: usize = 200;

pub fn lexemes(Analysis { grammar, lexer, .. }: &Analysis) -> Table {
    let (mut table, mut heads, mut patterns) = (Table::default(), Vec::new(), Vec::new());
    // In a mode that `more` leads to, a literal is only the end of a token.
    let joining = lexer.lexemes.iter().filter(|it| it.is_more).flat_map(|it| &it.switches);
    let joining = Vec::from_iter(joining.filter_map(|switch| match switch {
        Switch::Set(mode) | Switch::Push(mode) => Some(mode.index()).filter(|&mode| mode > 0),
        Switch::Pop | Switch::Hide(_) => None,
    }));
    for (index, lexeme) in lexer.lexemes.iter().enumerate() {
        let literal = only_text(lexeme).filter(|_| !joining.contains(&lexeme.mode));
        let regex = regex_of(lexeme);
        let flags = [
            (LITERAL, literal.is_some()),
            (ANY_CASE, literal.as_ref().is_some_and(|&(_, any_case)| any_case)),
            (UNTIL, lexeme.is_until()),
            (GUARDED, lexeme.is_guarded() || lexeme.cut.is_some()),
            (SWITCHES, lexeme.is_more || !lexeme.switches.is_empty()),
            (MORE, lexeme.is_more),
            (CHARACTER, grammar.lexical.lexing == Lexing::Characters),
        ];
        let flags = flags.iter().filter(|(_, has)| *has).map(|(flag, _)| flag).sum();
        if literal.is_none() || lexeme.is_phrase() || lexeme.is_guarded() {
            patterns.push((heads.len(), lexeme.mode, regex.clone()));
        }
        heads.push([lexeme.token.map_or(0, |token| token.index() as u32), flags]);
        let example = || lexer.spell_lexeme(index, &mut |_| 0).or_else(|| lexeme.shortest());
        table.texts.push(literal.map(|(text, _)| text).or_else(example).unwrap_or_default());
        if let Some(guard) = lexeme.guard().filter(|it| !it.regex.first().ranges().is_empty()) {
            patterns.push((
                heads.len(),
                lexeme.mode,
                Regex::sequence([regex, guard.regex.clone()]),
            ));
            heads.push([0, FORBIDDEN]);
            table.texts.push(String::new());
        }
    }
    table.push_list(heads.concat());

    // The lexer's own automaton is smaller for dropping all else once an `until` has opened.
    let untils = patterns.iter().filter(|it| heads[it.0][1] & UNTIL != 0).count();
    let by_mode = Vec::from_iter(patterns.iter().map(|(_, mode, regex)| (*mode, regex)));
    let make = |dominant| Dfa::of_modes(&by_mode, lexer.modes.len(), dominant).ok();
    let Some(dfa) = make(0).or_else(|| make(untils)) else { return table };
    let number = |state: State| state.index() as u32;
    table.push_list((0..lexer.modes.len()).map(|mode| number(State::start_of(mode))));
    let runs = dfa.alphabet.runs().iter();
    table.push_list(runs.flat_map(|&(first, symbol)| [first.into(), symbol.index() as u32]));
    table.push_list(dfa.alphabet.symbols().map(|it| letter(dfa.alphabet.chars(it)).into()));
    for state in dfa.states() {
        table.push_list(dfa.matches(state).iter().map(|&pattern| patterns[pattern].0 as u32));
        let (mut edges, mut last) = (Vec::new(), State::DEAD);
        for symbol in dfa.alphabet.symbols() {
            let target = dfa.next(state, symbol);
            if std::mem::replace(&mut last, target) != target {
                edges.extend([symbol.index() as u32, number(target)]);
            }
        }
        table.push_list(edges);
    }
    table
}

fn regex_of(lexeme: &Lexeme) -> Regex {
    match (lexeme.regex(), &lexeme.network) {
        (Regex::Graph(known), Some(network)) if known.states.len() < RECURSIVE_STATES => {
            Regex::Graph(Arc::new(network.automaton(RECURSIVE_STATES).0))
        }
        (regex, _) => regex.clone(),
    }
}

/// The text of a literal, or of a pattern such as `S E L E C T`, and whether its case is free.
fn only_text(lexeme: &Lexeme) -> Option<(String, bool)> {
    let dfa = match &lexeme.form {
        Form::Literal(literal, _) => return Some((literal.text.clone(), literal.ignore_case)),
        Form::Pattern(matcher) if lexeme.network.is_none() && lexeme.cut.is_none() => &matcher.dfa,
        Form::Pattern(_) | Form::Until(..) => return None,
    };
    let (mut state, mut text, mut any_case) = (State::START, String::new(), false);
    for _ in dfa.states() {
        let edges = Vec::from_iter(dfa.edges(state));
        let letters = edges.iter().flat_map(|&(symbol, _)| members(dfa.alphabet.chars(symbol)));
        let letters = Vec::from_iter(letters.take(3));
        match letters[..] {
            [] if dfa.accepts(state) => return Some((text, any_case)),
            _ if dfa.accepts(state) || edges.iter().any(|it| it.1 != edges[0].1) => return None,
            [only] => text.push(only),
            [one, other] if one.to_lowercase().eq(other.to_lowercase()) => {
                any_case = true;
                text.push(one.min(other));
            }
            _ => return None,
        }
        state = edges[0].1;
    }
    None
}

/// The character of a class that is least likely to mean something else.
fn letter(chars: &Chars) -> char {
    let rank = |it: &char| (!it.is_ascii_alphanumeric(), it.is_control() || it.is_whitespace());
    members(chars).take(256).min_by_key(rank).unwrap_or_default()
}
