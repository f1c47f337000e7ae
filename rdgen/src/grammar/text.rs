//! The rules of a grammar over characters that are one token in the tree.

use super::regex::{Regex, ranges};
use super::{
    Alternative, Grammar, Pattern, PatternKind, Repetition, RuleId, Term, TermKind, TokenDef,
    TokenKind, TokenSet,
};

#[derive(Debug, Clone)]
pub enum Text {
    /// A rule of the author's.
    Named,
    /// A token of the author's, with this pattern.
    Pattern(String),
    /// It stands for this literal, and is named as that is written.
    Literal(String),
    /// It stands for a pattern or a run of classes, and is named as that is written. These words
    /// name its field.
    Run(String),
    /// The last rounds of a wide count, which would nest too deeply in one rule.
    Rest,
}

impl Text {
    /// Whether the author wrote no rule for it. Then it has no function either.
    pub fn is_nameless(&self) -> bool {
        matches!(self, Self::Literal(_) | Self::Run(_))
    }
}

impl Grammar {
    pub fn text(&self, rule: RuleId) -> Option<&Text> {
        self.texts.get(rule.index())?.as_ref()
    }

    pub fn is_nameless(&self, rule: RuleId) -> bool {
        self.text(rule).is_some_and(Text::is_nameless)
    }

    /// Whether `rule` is a text of exactly one character.
    pub fn is_letter(&self, rule: RuleId) -> bool {
        self.letters_of(rule).is_some()
    }

    /// The characters that `alternatives` match, if each matches exactly one.
    pub fn letters(&self, alternatives: &[Alternative]) -> Option<TokenSet> {
        let of_one = |one: &Alternative| match &one.terms[..] {
            &[Term { kind: TermKind::Token(token), .. }] => Some(TokenSet::of(token)),
            &[Term { kind: TermKind::Rule(rule), .. }] => self.letters_of(rule),
            [Term { kind: TermKind::Group(Repetition::Once, inner), .. }] => self.letters(inner),
            _ => None,
        };
        alternatives.iter().map(of_one).sum()
    }

    fn letters_of(&self, rule: RuleId) -> Option<TokenSet> {
        let definition = self.text(rule).map(|_| &self.rules[rule])?;
        // A text recurs only through itself.
        (!definition.calls().contains(&rule)).then(|| self.letters(&definition.alternatives))?
    }

    /// What fields and variants that hold `rule` are named after, unless it is a literal.
    pub fn rule_words(&self, rule: RuleId) -> &str {
        match self.text(rule) {
            Some(Text::Run(words)) => words,
            _ => &self.rules[rule].name,
        }
    }
}

impl TokenDef {
    /// For a token that is one character: the ranges in which that lies.
    pub fn characters(&self) -> Vec<(char, char)> {
        match &self.kind {
            TokenKind::Literal(literal) => literal.text.chars().map(|it| (it, it)).collect(),
            TokenKind::Pattern(Pattern {
                kind: PatternKind::Regular(Regex::Char(chars)), ..
            }) => ranges(chars),
            TokenKind::Pattern(_) | TokenKind::Tight(_) | TokenKind::Undefined => Vec::new(),
        }
    }
}
