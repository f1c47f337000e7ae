//! A token rule, compiled: a literal, a pattern or a skip.

use std::borrow::Cow;

use super::dfa::{MAX_STATES, State};
use super::extended::{self, Reading};
use super::hooked::{Hooked, Test};
use super::matcher::Matcher;
use super::network::Network;
use super::trailing::{self, Cut};
use super::until::Ending;
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::{Chars, Regex, chars_of, contains, members};
use crate::grammar::{
    Action, Literal, Mode, Pattern, PatternKind, Switch, TokenId, TokenKind, TokenRule,
};
use crate::source::Location;

#[derive(Debug)]
pub struct Lexeme {
    /// None if it is skipped.
    pub token: Option<TokenId>,
    /// What messages call it.
    pub name: String,
    /// The name of its rule, if `%skip` lists that.
    pub skipped_rule: Option<String>,
    /// As the grammar defines it.
    pub definition: String,
    /// None for the white space that is skipped where no token matches.
    pub at: Option<Location>,
    pub form: Form,
    /// There is no match where this matches next. For an `until`, that is said of its closer.
    pub not_before: Option<Matcher>,
    /// There is no match elsewhere.
    pub begins_line: bool,
    /// Present if `form` includes trailing context.
    pub cut: Option<Cut>,
    /// The indices of the skips that may stand between the words of a phrase. They are tried in
    /// this order.
    pub comments: Vec<usize>,
    /// The index of its mode.
    pub mode: usize,
    pub switches: Vec<Switch>,
    /// Its text is the beginning of the next match.
    pub is_more: bool,
    pub reading: Reading,
    /// Present if the automaton knows only some of its matches.
    pub network: Option<Network>,
    /// The rule also matches the empty text, which its `form` leaves out.
    pub matches_nothing: bool,
    /// Its predicates and actions, which all else here leaves out.
    pub hooked: Option<Hooked>,
}

#[derive(Debug)]
pub enum Form {
    Literal(Literal, Regex),
    Pattern(Matcher),
    Until(Matcher, Ending),
}

impl Lexeme {
    /// One that is skipped, in the first mode.
    pub fn new(name: &str, definition: &str, form: Form) -> Self {
        Self {
            token: None,
            name: name.to_owned(),
            skipped_rule: None,
            definition: definition.to_owned(),
            at: None,
            form,
            not_before: None,
            begins_line: false,
            cut: None,
            comments: Vec::new(),
            mode: 0,
            switches: Vec::new(),
            is_more: false,
            reading: Reading::Regular,
            network: None,
            matches_nothing: false,
            hooked: None,
        }
    }

    /// The lexemes of all modes: those with `until` first, then in the order in which they win a tie.
    pub fn of_modes(modes: &[Mode], diagnostics: &mut Vec<Diagnostic>) -> Option<Vec<Self>> {
        let reported = diagnostics.len();
        let mut lexemes = Vec::new();
        for (mode, rules) in modes.iter().map(|mode| &mode.rules).enumerate() {
            let rules = rules.iter().flat_map(cases);
            for made in rules.filter_map(|rule| Self::of_rule(&rule, mode)) {
                lexemes.extend(made.map_err(|error| diagnostics.push(error)));
            }
        }
        lexemes.sort_by_key(|lexeme| !lexeme.is_until());
        (diagnostics.len() == reported).then_some(lexemes)
    }

    fn of_rule(rule: &TokenRule, mode: usize) -> Option<Result<Self, Diagnostic>> {
        let name = &rule.name;
        let made = match (&rule.matches, trailing::whole(rule)) {
            (_, Some(whole)) => whole.and_then(|(pattern, cut)| {
                Ok(Self { cut: Some(cut), ..Self::of_pattern(name, &pattern)? })
            }),
            (TokenKind::Tight(_) | TokenKind::Undefined, _) => return None,
            (TokenKind::Literal(literal), _) => {
                let spell = if literal.ignore_case { Regex::text_in_any_case } else { Regex::text };
                Ok(Self::new(name, name, Form::Literal(literal.clone(), spell(&literal.text))))
            }
            (TokenKind::Pattern(pattern), _) => Self::of_pattern(name, pattern),
        };
        let (token, at, switches) = (rule.token(), Some(rule.at), rule.switches.clone());
        let (is_more, begins_line) = (rule.action == Action::More, rule.anchors.begins_line);
        let hooked = rule.hooked.as_ref().map(|pattern| Hooked::new(pattern, rule.at));
        Some(made.map(|lexeme| Self {
            token,
            at,
            mode,
            switches,
            is_more,
            begins_line,
            hooked,
            ..lexeme
        }))
    }

    fn of_pattern(name: &str, pattern: &Pattern) -> Result<Self, Diagnostic> {
        let (at, new) = (pattern.at, |form: Form| Self::new(name, &pattern.text, form));
        let lexeme = match &pattern.kind {
            PatternKind::Regular(regex) => {
                new(Form::Pattern(Matcher::non_empty(regex.clone(), &format!("`{name}`"), at)?))
            }
            PatternKind::Until { open, close, nested } => {
                let opener =
                    Matcher::non_empty(Regex::sequence(open.items.clone()), "the opener", at)?;
                new(Form::Until(opener, Ending::new(open, close, *nested, at)?))
            }
            PatternKind::Extended { root, called } => {
                let extended::Compiled { regex, reading, network, matches_nothing } =
                    extended::compile(root, called);
                let form = Form::Pattern(Matcher::with_limit(regex, MAX_STATES, at)?);
                Self { reading, network, matches_nothing, ..new(form) }
            }
        };
        let guard = pattern.not_before.clone().map(|regex| Matcher::new(regex, at));
        let skipped_rule = pattern.skipped_rule.clone();
        Ok(Self { not_before: guard.transpose()?, skipped_rule, ..lexeme })
    }

    /// Whether the automaton tells all about it, and a match only gives a token or none.
    pub fn is_plain(&self) -> bool {
        let is_known = self.network.is_none() && self.hooked.is_none();
        self.switches.is_empty() && !self.is_more && is_known && !self.is_anchored()
    }

    pub fn is_anchored(&self) -> bool {
        self.begins_line || self.cut.is_some()
    }

    /// Whether the text around a match can rule it out.
    pub fn is_guarded(&self) -> bool {
        self.begins_line || self.guard().is_some()
    }

    /// How it is matched, if it has predicates.
    pub fn test(&self) -> Option<&Test> {
        self.hooked.as_ref()?.test.as_ref()
    }

    /// Whether it has a rule of its own, which is not so for what `%skip` lists.
    pub fn is_named(&self) -> bool {
        self.token.is_some() || (self.at.is_some() && !self.name.starts_with('%'))
    }

    /// What must not follow a match of its [`regex`](Self::regex).
    pub fn guard(&self) -> Option<&Matcher> {
        self.not_before.as_ref().filter(|_| !self.is_until())
    }

    /// What it matches, or what its opener does.
    pub fn regex(&self) -> &Regex {
        match &self.form {
            Form::Literal(_, regex) => regex,
            Form::Pattern(matcher) | Form::Until(matcher, _) => &matcher.regex,
        }
    }

    /// Whether it is a literal of words, between which any white space may stand.
    pub fn is_phrase(&self) -> bool {
        let is_run = |item: &Regex| matches!(item, Regex::Repeat { .. });
        matches!(&self.form, Form::Literal(_, regex) if regex.items().iter().any(is_run))
    }

    pub fn is_until(&self) -> bool {
        matches!(self.form, Form::Until(..))
    }

    /// Whether it matches nothing but white space.
    pub fn is_blank(&self) -> bool {
        match &self.form {
            Form::Literal(literal, _) => literal.text.trim().is_empty(),
            Form::Pattern(Matcher { dfa, .. }) => {
                let mut edges = dfa.states().flat_map(|state| dfa.edges(state));
                edges
                    .all(|(symbol, _)| members(dfa.alphabet.chars(symbol)).all(char::is_whitespace))
            }
            Form::Until(..) => false,
        }
    }

    /// Whether it is a pattern that matches all of `text`.
    pub fn matches(&self, text: &str) -> bool {
        let Form::Pattern(Matcher { dfa, .. }) = &self.form else { return false };
        dfa.accepts(dfa.read_all(State::START, text))
    }

    /// A shortest text that it matches, or that its opener does.
    pub fn shortest(&self) -> Option<String> {
        match &self.form {
            Form::Literal(literal, _) => Some(literal.text.clone()),
            Form::Pattern(matcher) | Form::Until(matcher, _) => matcher.shortest(),
        }
    }

    /// The one text of a literal token that matches wherever that stands.
    pub fn text(&self) -> Option<String> {
        let is_plain = self.token.and(self.literal()).is_some() && self.not_before.is_none();
        is_plain.then(|| self.regex().as_text()).flatten()
    }

    /// What the runtime's lexeme knows of its beginning: its [`text`](Self::text), or else the
    /// ASCII characters that it can begin with, as in `"A-Za-z_"`, unless those are most.
    pub fn beginning(&self) -> String {
        const MAX_LISTED: usize = 80;
        self.text().unwrap_or_else(|| {
            let first = self.regex().first();
            let others = ('\0'..='\x7f').filter(|&it| it != '-' && contains(&first, it));
            if others.clone().count() > MAX_LISTED {
                return String::new();
            }
            let others = chars_of(others);
            let ranges = others.iter().map(|range| match (range.start(), range.end()) {
                (first, last) if range.len() <= 2 => (first..=last).collect(),
                (first, last) => format!("{first}-{last}"),
            });
            // Only at the front does a hyphen stand for itself.
            contains(&first, '-').then(|| "-".to_owned()).into_iter().chain(ranges).collect()
        })
    }

    pub fn literal(&self) -> Option<&Literal> {
        match &self.form {
            Form::Literal(literal, _) => Some(literal),
            Form::Pattern(_) | Form::Until(..) => None,
        }
    }
}

/// `rule`, after a rule for what it matches only at the end of the input.
fn cases(rule: &TokenRule) -> Vec<Cow<'_, TokenRule>> {
    let TokenKind::Pattern(own @ Pattern { at_end: Some(last), .. }) = &rule.matches else {
        return vec![Cow::Borrowed(rule)];
    };
    let mut any = Chars::empty();
    any.negate();
    let (kind, not_before) = (PatternKind::Regular(last.clone()), Some(Regex::Char(any)));
    let matches = TokenKind::Pattern(Pattern { kind, not_before, ..own.clone() });
    let has_more = !matches!(&own.kind, PatternKind::Regular(it) if it.first().ranges().is_empty());
    let last = Cow::Owned(TokenRule { matches, ..rule.clone() });
    [last].into_iter().chain(has_more.then_some(Cow::Borrowed(rule))).collect()
}
