//! Trailing context. It counts for the longest match, and is then given back.

use super::dfa::State;
use super::matcher::Matcher;
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::Regex;
use crate::grammar::{Pattern, PatternKind, TokenKind, TokenRule};

/// How the token is cut out of the match.
#[derive(Debug)]
pub enum Cut {
    /// The context always has this many characters.
    GiveBack(usize),
    /// As in flex, the token is the longest beginning that this matches.
    Keep(Box<Matcher>),
}

impl Cut {
    /// How many bytes of the `matched` text are the token's.
    pub fn kept(&self, matched: &str) -> usize {
        match self {
            Self::GiveBack(count) => {
                matched.char_indices().rev().take(*count).last().map_or(matched.len(), |it| it.0)
            }
            Self::Keep(head) => {
                let (mut state, mut kept) = (State::START, 0);
                for (at, character) in matched.char_indices() {
                    state = head.dfa.read(state, character);
                    kept = if head.dfa.accepts(state) { at + character.len_utf8() } else { kept };
                }
                kept
            }
        }
    }
}

/// All that a rule with trailing context matches, and how that is cut.
pub fn whole(rule: &TokenRule) -> Option<Result<(Pattern, Cut), Diagnostic>> {
    let trailing = rule.anchors.trailing.as_ref()?;
    let PatternKind::Extended { root: tail, .. } = &trailing.kind else { return None };
    let (head, called) = match &rule.matches {
        TokenKind::Literal(it) if it.ignore_case => (Regex::text_in_any_case(&it.text), Vec::new()),
        TokenKind::Literal(it) => (Regex::text(&it.text), Vec::new()),
        TokenKind::Pattern(Pattern { kind: PatternKind::Extended { root, called }, .. }) => {
            (root.clone(), called.clone())
        }
        _ => return None,
    };
    let kind =
        PatternKind::Extended { root: Regex::sequence([head.clone(), tail.clone()]), called };
    let text = format!("{} before {}", rule.definition(), trailing.text);
    let cut = match tail.length() {
        Some(length) => Ok(Cut::GiveBack(length)),
        None if super::extended::is_regular(&head) => {
            Matcher::new(head, rule.at).map(|head| Cut::Keep(Box::new(head)))
        }
        None => Err(Diagnostic::error("a rule with trailing context must be a regular expression")
            .with_label(rule.at, "")),
    };
    Some(cut.map(|cut| (Pattern { kind, text, ..trailing.clone() }, cut)))
}
