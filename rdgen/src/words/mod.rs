//! What a parser's error messages call its tokens and rules.

mod english;
mod operators;
mod phrases;

use regex_syntax::hir::ClassUnicodeRange;

use crate::characters;
use crate::grammar::regex::{Chars, Regex, members};
use crate::grammar::{
    Grammar, PatternKind, RuleId, Sets, Symbol, Text, TokenDef, TokenId, TokenKind, TokenSet,
};
use crate::lexer::Lexer;
use english::{is_plural, last_word, with_article, without_article};
use operators::{Operators, Units};
pub use phrases::Phrase;
use phrases::{Chooser, Uses};

/// A message names no more things than this.
const SHORT_LIST: usize = 5;

#[derive(Debug)]
pub struct Words {
    /// The tokens that do not go by their names, in order.
    pub tokens: Vec<(TokenId, String)>,
    /// For each rule, without an article. Empty if its name says nothing.
    pub rules: Vec<String>,
    /// The rules that always stand for the tokens that begin them, in the order to try them in.
    pub groups: Vec<Phrase>,
    /// Those that do so only in a list that is too long.
    pub phrases: Vec<Phrase>,
    pub operators: TokenSet,
}

impl Words {
    pub fn new(grammar: &Grammar, sets: &Sets, lexer: &Lexer) -> Self {
        let description = |rule: RuleId| grammar.description(Symbol::Rule(rule));
        let rules = grammar.rule_ids().map(|rule| match (description(rule), grammar.text(rule)) {
            (Some(words), _) => without_article(words).to_owned(),
            (None, Some(Text::Literal(_) | Text::Run(_) | Text::Rest)) => String::new(),
            (None, _) => english::words(&grammar.rules[rule].name),
        });
        let (rules, units) = (Vec::from_iter(rules), Units::new(grammar, sets));
        let operators = Operators::new(grammar, sets, &units);
        let chooser = Chooser {
            grammar,
            sets,
            lexer,
            units: &units,
            operators: &operators,
            uses: Uses::new(grammar),
            rules: &rules,
        };
        let all = chooser.phrases();
        let is_long = grammar.token_ids().count() >= SHORT_LIST;
        let has_operators = is_long && grammar.texts.is_empty() && operators.tokens.len() > 2;
        let operators = if has_operators { operators.tokens } else { TokenSet::default() };
        // `"public", "private" or "protected"` says more than "a visibility".
        let is_choice = |Phrase { rule, tokens, .. }: &Phrase| {
            let is_literal = |it: TokenId| grammar.tokens[it].literal().is_some();
            let is_short = tokens.len() <= SHORT_LIST && tokens.iter().all(is_literal);
            let is_class = grammar.is_letter(*rule)
                || *tokens != sets.first[*rule]
                || grammar.is_nameless(*rule);
            description(*rule).is_none()
                && (tokens.is_subset(&operators) || (is_short && !is_class))
        };
        let (mut phrases, groups): (Vec<_>, Vec<_>) = all.into_iter().partition(is_choice);
        phrases.retain(|_| is_long);
        let layout = TokenSet::from_iter(grammar.lexical.lines.layout().into_iter().flatten());
        // The runtime has its own words for those.
        let is_layout =
            |it| layout.contains(it) && grammar.description(Symbol::Token(it)).is_none();
        let tokens = grammar.token_ids().filter(|&token| !is_layout(token));
        let tokens = tokens.map(|token| (token, token_words(grammar, token)));
        let tokens =
            tokens.filter(|(token, words)| *words != grammar.tokens[*token].name).collect();
        // A note speaks of one thing: "the list of arguments that begins at 3:1".
        let singular =
            |words: String| if is_plural(&words) { format!("list of {words}") } else { words };
        let rules = rules.into_iter().map(singular).collect();
        Self { tokens, rules, groups, phrases, operators }
    }
}

fn token_words(grammar: &Grammar, token: TokenId) -> String {
    if let Some(words) = grammar.description(Symbol::Token(grammar.plain_kind(token))) {
        return words.to_owned();
    }
    let id = grammar.plain_kind(token);
    let token = &grammar.tokens[id];
    // Other rules of a listed lexer may give it too, as with `type(SEMI)`. Text that `more` has
    // held back makes it more than its own rule says.
    let is_whole = matches!(&token.kind, TokenKind::Pattern(it) if !it.text.contains('…'));
    let mut rules = grammar.token_rules().filter(|it| is_whole && it.token() == Some(id));
    let own = rules.find(|it| it.name == token.name).and_then(|rule| match &rule.matches {
        TokenKind::Literal(literal) => Some(literal.text.clone()),
        _ => None,
    });
    match own.or_else(|| fixed_text(token)) {
        Some(text) => format!("{text:?}"),
        None if !grammar.texts.is_empty() => class_words(&token.name),
        None => match english::words(&token.name) {
            words if words.is_empty() || token.name.contains(' ') => token.name.clone(),
            words => with_article(&words),
        },
    }
}

/// The text of a token that is a literal in all but form: `SELECT = /select/i`, `NE = "!=" | "<>"`.
fn fixed_text(token: &TokenDef) -> Option<String> {
    let root = match &token.kind {
        TokenKind::Literal(literal) => return Some(literal.text.clone()),
        TokenKind::Pattern(pattern) => match &pattern.kind {
            PatternKind::Regular(root) | PatternKind::Extended { root, .. } => root,
            PatternKind::Until { .. } => return None,
        },
        TokenKind::Tight(_) | TokenKind::Undefined => return None,
    };
    let letters = |text: &str| text.replace(|it: char| !it.is_alphanumeric(), "").to_lowercase();
    if let Some(text) =
        plainest(root).filter(|it| it.len() > 1 && letters(it) == letters(&token.name))
    {
        return Some(text);
    }
    let letter = |item: &Regex| if let Regex::Char(chars) = item { letter(chars) } else { None };
    let text = |branch: &Regex| branch.items().iter().map(letter).collect::<Option<String>>();
    let texts: Vec<String> = root.branches().iter().map(text).collect::<Option<_>>()?;
    let is_named = |text: &&String| token.name.split('_').any(|it| it.eq_ignore_ascii_case(text));
    let is_sign = |text: &String| text.chars().all(|it| it.is_ascii_punctuation());
    let is_one = texts.len() == 1 || (texts.len() == 2 && texts.iter().all(is_sign));
    let is_choice = english::last_word(&english::words(&token.name)) == "operator";
    texts.iter().find(is_named).or(texts.first().filter(|_| is_one && !is_choice)).cloned()
}

/// What `regex` matches without its options, and by the first choice that has only single letters.
fn plainest(regex: &Regex) -> Option<String> {
    match regex {
        Regex::Char(chars) => letter(chars).map(String::from),
        Regex::Sequence(items) => items.iter().map(plainest).collect(),
        Regex::Choice(branches) => branches.iter().find_map(plainest),
        Regex::Repeat { min: 0, .. } => Some(String::new()),
        _ => None,
    }
}

/// Over characters, the readers of a standard know `ALPHA` and `DIGIT` by those names.
fn class_words(name: &str) -> String {
    let words = english::words(name);
    let words = words.trim_end_matches(" text");
    let is_name = name.starts_with(char::is_alphabetic) && name.contains(char::is_lowercase);
    let is_noun = ["char", "character", "digit", "letter", "space", "sign", "s"]
        .iter()
        .any(|noun| last_word(words).ends_with(noun));
    match is_name && !words.is_empty() {
        true if is_noun => with_article(words),
        true => with_article(&format!("{words} character")),
        false => name.trim_matches('/').to_owned(),
    }
}

/// `[a-z]`, or `"e"` for that letter in either case.
fn show_class(grammar: &Grammar, pieces: &TokenSet) -> String {
    let ranges = pieces.iter().flat_map(|piece| grammar.tokens[piece].characters());
    let chars = Chars::new(ranges.map(|(first, last)| ClassUnicodeRange::new(first, last)));
    letter(&chars).map_or_else(|| characters::show(&chars), |it| format!("{:?}", it.to_string()))
}

/// The one character of a class, apart from its case.
fn letter(chars: &Chars) -> Option<char> {
    let last = members(chars).take_while(char::is_ascii).take(3).last()?;
    // Unicode's folding adds the Kelvin sign to "k", and the long s to "s".
    let is_same = |it: char| it.eq_ignore_ascii_case(&last) || "\u{212a}\u{17f}".contains(it);
    members(chars).all(is_same).then_some(last)
}

/// Whether it is a part of some class of characters, and has no name of its own.
fn is_piece(token: &TokenDef) -> bool {
    token.name.starts_with('[') && fixed_text(token).is_none()
}
