//! The grammar in the `ebnf` notation, for comments and messages.

use super::{
    Alternative, Argument, Condition, Grammar, HookCall, Lexing, List, Repetition, Requirement,
    Role, RuleId, Semantic, Term, TermKind, Text, TokenId, TokenSet,
};

/// A rule no longer than this, without labels on its alternatives, may stay on one line.
const SHORT_RULE: usize = 48;
const WIDTH: usize = 92;

/// Whether to print `name:` and `@Name`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Labels {
    Shown,
    Hidden,
}

impl Grammar {
    /// The rule's name as one word.
    pub fn symbol(&self, rule: RuleId) -> String {
        let name = &self.rules[rule].name;
        if self.is_nameless(rule) { name.clone() } else { one_word(name) }
    }

    pub fn show_rule(&self, rule: RuleId) -> String {
        if let Some(Text::Pattern(pattern)) = self.text(rule) {
            return format!("{} = {pattern} ;", self.symbol(rule));
        }
        let alternatives = &self.rules[rule].alternatives;
        let texts = alternatives.iter().map(|one| self.show_alternative(one, Labels::Shown));
        lay_out_rule(&self.symbol(rule), &texts.collect::<Vec<_>>())
    }

    pub fn show_alternatives(&self, alternatives: &[Alternative], labels: Labels) -> String {
        let texts = alternatives.iter().map(|one| self.show_alternative(one, labels));
        texts.collect::<Vec<_>>().join(" | ")
    }

    pub fn show_alternative(&self, alternative: &Alternative, labels: Labels) -> String {
        let mut text = sequence(self.show_terms(&alternative.terms, labels));
        if let Some(level) = alternative.precedence.filter(|_| labels == Labels::Shown) {
            text += &format!(" %prec {}", self.level_name(level));
        }
        match &alternative.label {
            Some(label) if labels == Labels::Shown => format!("{text} @{label}"),
            _ => text,
        }
    }

    pub fn show_terms(&self, terms: &[Term], labels: Labels) -> Vec<String> {
        self.show_terms_by(terms, &|term| self.show_term(term, labels))
    }

    /// A token that a `%same` names always gets its label.
    pub fn show_terms_by(&self, terms: &[Term], show: &dyn Fn(&Term) -> String) -> Vec<String> {
        let (mut shown, mut follows_symbol) = (Vec::new(), false);
        for (term, label) in self.as_written(terms) {
            let text = match label {
                Some(label) => format!("{label}:{}", show(&Term { label: None, ..term.clone() })),
                None => show(term),
            };
            let (is_of_token, is_condition) =
                (self.is_about_token(term), term.required().is_some());
            let needs_brackets =
                is_condition && !is_of_token && follows_symbol && !text.starts_with('&');
            follows_symbol = term.semantic().is_none() || is_of_token || needs_brackets;
            shown.push(if needs_brackets { format!("( {text} )") } else { text });
        }
        shown
    }

    /// `terms` with each condition on a token after that. A token comes with the label by which a
    /// `%same` names it.
    pub fn as_written<'t>(&'t self, terms: &'t [Term]) -> Vec<(&'t Term, Option<&'t str>)> {
        let (mut written, mut of_token, mut token) = (Vec::new(), Vec::new(), None);
        for term in terms {
            match term.semantic() {
                Some(Semantic::Remember(condition)) => {
                    if let (Some(at), Condition::Same(label)) =
                        (token, &self.semantics.conditions[condition])
                    {
                        let (_, own): &mut (_, _) = &mut written[at];
                        *own = Some(label.as_str());
                    }
                }
                _ if self.is_about_token(term) => of_token.push((term, None)),
                Some(_) => written.push((term, None)),
                None => {
                    token = Some(written.len());
                    written.push((term, None));
                    written.append(&mut of_token);
                }
            }
        }
        [written, of_token].concat()
    }

    /// Whether `term` is a condition on the token that comes next.
    pub fn is_about_token(&self, term: &Term) -> bool {
        term.required().is_some_and(|own| self.semantics.is_of_token(own.condition))
    }

    pub fn show_semantic(&self, semantic: Semantic) -> String {
        let Requirement { condition, holds } = match semantic {
            Semantic::Require(requirement) => requirement,
            Semantic::Act(action) => {
                return format!("%do {}", self.show_call(&self.semantics.actions[action]));
            }
            Semantic::Remember(_) => return "ε".to_owned(),
        };
        let not = if holds { "" } else { "!" };
        match &self.semantics.conditions[condition] {
            Condition::Hook(call) => format!("%if {not}{}", self.show_call(call)),
            Condition::Same(label) => format!("%same {not}{label}"),
            Condition::Ahead(inner, _) => {
                format!("{}{}", if holds { "&" } else { "!" }, self.show_operand(inner))
            }
        }
    }

    /// `alternatives` as one item.
    pub fn show_operand(&self, alternatives: &[Alternative]) -> String {
        let text = self.show_alternatives(alternatives, Labels::Shown);
        let is_operand = |term: &Term| {
            term.semantic().is_none()
                && term.label.is_none()
                && !matches!(term.role, Role::List | Role::Dropped)
        };
        match alternatives {
            [Alternative { label: None, precedence: None, terms, .. }] if matches!(&terms[..], [it] if is_operand(it)) => {
                text
            }
            _ => format!("( {text} )"),
        }
    }

    pub fn show_call(&self, HookCall { hook, arguments }: &HookCall) -> String {
        let show = |argument: &Argument| match argument {
            Argument::Text(text) => format!("{text:?}"),
            Argument::Number(number) => number.to_string(),
            Argument::Bool(flag) => flag.to_string(),
        };
        let (name, shown) = (&self.semantics.hooks[*hook].name, arguments.iter().map(show));
        match arguments[..] {
            [] => name.clone(),
            _ => format!("{name}({})", Vec::from_iter(shown).join(", ")),
        }
    }

    /// What `%prec` calls a level.
    fn level_name(&self, level: usize) -> &str {
        let level = &self.precedence[level];
        let operator = level.operators.first().map(|&(token, _)| &self.tokens[token].name);
        level.names.first().map(|(name, _)| name).or(operator).map_or("", String::as_str)
    }

    pub fn show_term(&self, term: &Term, labels: Labels) -> String {
        let text = match term.as_list() {
            Some(list) => self.show_list(list, labels),
            None if term.role == Role::Lazy => format!("{}?", self.show_kind(&term.kind, labels)),
            None => self.show_rest(term).unwrap_or_else(|| self.show_kind(&term.kind, labels)),
        };
        match &term.label {
            _ if labels == Labels::Hidden => text,
            Some(label) => format!("{label}:{text}"),
            None if term.role == Role::Dropped => format!("_:{text}"),
            None => text,
        }
    }

    /// `.` or `~( a | b )`, for a set that has most of the tokens.
    fn show_rest(&self, term: &Term) -> Option<String> {
        if term.role != Role::OneToken || self.lexical.lexing == Lexing::Characters {
            return None;
        }
        let mut own = TokenSet::default();
        term.walk(&mut |inner| {
            if let TermKind::Token(token) = inner.kind {
                own.insert(token);
            }
        });
        let rest = self.token_ids().filter(|&token| !own.contains(token));
        match &Vec::from_iter(rest.map(|token| self.tokens[token].name.as_str()))[..] {
            [] => Some(".".to_owned()),
            [only] => Some(format!("~{only}")),
            rest => (rest.len() < own.len()).then(|| format!("~( {} )", rest.join(" | "))),
        }
    }

    fn show_list(&self, list: List<'_>, labels: Labels) -> String {
        let [item, separator] = [list.item, list.separator].map(|term| {
            let text = self.show_term(term, labels);
            if term.role == Role::List { format!("( {text} )") } else { text }
        });
        format!("{item} {} {separator}", if list.may_be_empty { "**" } else { "++" })
    }

    fn show_kind(&self, kind: &TermKind, labels: Labels) -> String {
        match kind {
            TermKind::Token(TokenId::END) => "EOF".to_owned(),
            TermKind::Token(token) => self.tokens[*token].name.clone(),
            TermKind::Rule(rule) => self.symbol(*rule),
            TermKind::Semantic(semantic) => self.show_semantic(*semantic),
            TermKind::Group(repetition, alternatives) => {
                let inner = self.show_alternatives(alternatives, labels);
                match repetition {
                    Repetition::Once => format!("( {inner} )"),
                    Repetition::Optional => format!("[ {inner} ]"),
                    Repetition::ZeroOrMore => format!("< {inner} >"),
                    Repetition::OneOrMore
                        if inner.contains([' ', ':'])
                            || inner.starts_with(['&', '!'])
                            || inner.ends_with(['+', 'ε']) =>
                    {
                        format!("( {inner} )+")
                    }
                    Repetition::OneOrMore => format!("{inner}+"),
                }
            }
        }
    }

    /// `"a", "b" or "c"`, cut short after a few.
    pub fn show_choice_of(&self, tokens: &TokenSet) -> String {
        const SHOWN: usize = 6;
        let names = tokens.iter().take(SHOWN).map(|token| self.tokens[token].name.clone());
        let more = (tokens.len() > SHOWN).then(|| format!("{} more", tokens.len() - SHOWN));
        listing(&names.chain(more).collect::<Vec<_>>(), "or")
    }
}

/// `if stat` as `if_stat`, and `delete: searched` as `delete_searched`.
pub fn one_word(name: &str) -> String {
    match name.contains([':', ',']) {
        true => one_word(&name.replace(": ", " ").replace(", ", " ").replace([':', ','], " ")),
        false => name.replace(char::is_whitespace, "_"),
    }
}

/// Symbols side by side, or `ε`.
pub fn sequence(symbols: Vec<String>) -> String {
    if symbols.is_empty() { "ε".to_owned() } else { symbols.join(" ") }
}

/// `a, b and c`.
pub fn listing(words: &[String], conjunction: &str) -> String {
    match words {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} {conjunction} {last}", most.join(", ")),
    }
}

/// `name = a | b ;`, with one alternative a line unless they are few and short, or many and tiny.
pub fn lay_out_rule(name: &str, alternatives: &[String]) -> String {
    let one_line = format!("{name} = {} ;", alternatives.join(" | "));
    if one_line.chars().count() <= SHORT_RULE && !one_line.contains(" @") {
        return one_line;
    }
    let packed = alternatives.iter().all(|alternative| !alternative.contains(' '));
    let indent = " ".repeat(name.chars().count());
    let mut lines: Vec<String> = Vec::new();
    for alternative in alternatives {
        match lines.last_mut() {
            None => lines.push(format!("{name} = {alternative}")),
            Some(line) if packed && line.len() + alternative.len() < WIDTH - 4 => {
                *line += &format!(" | {alternative}");
            }
            Some(_) => lines.push(format!("{indent} | {alternative}")),
        }
    }
    lines.join("\n") + " ;"
}
