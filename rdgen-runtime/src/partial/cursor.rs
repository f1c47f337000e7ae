//! What the text at a cursor is: a comment or a string, half a token, or the space between tokens.

use alloc::vec::Vec;

use super::Partial;
use super::format::{LITERAL, UNTIL};
use super::lexemes::Lexeme;
use crate::Span;
use crate::lexicon::{END, INVALID, UNCLOSED};

/// How many tokens a half-typed one may have been cut into, and how long an opener may be.
const MAX_PIECES: usize = 64;
const MAX_OPENER: usize = 4;

pub struct Cursor<'g> {
    /// Those that begin before the cursor.
    pub tokens: Vec<(usize, Span)>,
    /// The tokens that may have been begun, the earliest first.
    pub begun: Vec<Begun<'g>>,
    /// Where the text begins that is still being typed, and so is no error.
    pub unsettled: usize,
    /// Whether the cursor is inside no token.
    pub is_between: bool,
}

/// Text before the cursor, and the tokens that it is the beginning of.
pub struct Begun<'g> {
    /// It goes on to the end of the word that the cursor is in.
    pub span: Span,
    /// Each kind, with its text if it is a literal.
    pub tokens: Vec<(usize, Option<&'g str>)>,
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_bad(kind: usize) -> bool {
    kind == INVALID || kind == UNCLOSED
}

impl<'g> Partial<'_, 'g> {
    /// Gives `None` inside a string, and inside a comment that is not closed.
    pub(super) fn cursor(&self, source: &str, offset: usize) -> Option<Cursor<'g>> {
        let tokens = self.tokens_before(source, offset);
        let mut cursor = Cursor { tokens, begun: Vec::new(), unsettled: offset, is_between: true };
        let written = || cursor.tokens.iter().copied().filter(|(_, span)| !span.is_empty());
        let (before, last) = (&source[..offset], written().next_back());
        let Some((kind, last)) = last.filter(|_| !self.is_over_characters()) else {
            return Some(cursor);
        };
        cursor.is_between = last.end() <= offset;
        let typed = &before[last.start()..];
        let is_text = last.end() >= offset
            && !typed.chars().all(is_word_character)
            && self.is_text(kind, typed);
        if (is_text && !cursor.is_between) || self.is_unclosed(before, written()) {
            return None;
        } else if is_text {
            return Some(cursor);
        }
        let rest = &source[offset..];
        let word = rest.len() - rest.trim_start_matches(is_word_character).len();
        let is_in_bad_word = is_bad(kind) && before.ends_with(is_word_character);
        let end = last.end().max(if is_in_bad_word { offset + word } else { offset });

        let (mut pieces, mut next) = (written().rev().take(MAX_PIECES).peekable(), offset);
        let (mut touches, mut has_bad) = (true, false);
        while let Some((kind, span)) = pieces.next() {
            (touches, has_bad) = (touches && span.end() >= next, has_bad || is_bad(kind));
            next = span.start();
            let typed = &before[span.start()..];
            let is_word = touches && typed.ends_with(is_word_character);
            let follows_bad = pieces.peek().is_some_and(|it| is_bad(it.0) && it.1.end() == next);
            if follows_bad && splits_word(source, next) {
                continue;
            }
            // A whole operator or string is finished, but a word may always go on.
            let is_open = is_word || (touches && has_bad) || span.end() > offset;
            let mut tokens = self.literals_after(typed, is_word);
            if is_open {
                tokens.extend(self.patterns_after(typed).map(|kind| (kind, None)));
                let is_unknown = self.lexemes.all.iter().all(|it| it.kind != Some(kind));
                tokens.extend((is_unknown && span == last && !has_bad).then_some((kind, None)));
            }
            if !tokens.is_empty() || (is_word && span == last) || (touches && is_bad(kind)) {
                cursor.unsettled = next;
            }
            if !tokens.is_empty() {
                cursor.begun.insert(0, Begun { span: Span::new(next, end), tokens });
            }
        }
        Some(cursor)
    }

    /// Whether `next` would be read as more of the word before it, which has this `kind`.
    pub(super) fn runs_on(&self, (kind, word): (usize, &str), next: &str) -> bool {
        let (lexemes, both) = (&self.lexemes, [word, next].concat());
        let Some(lexer) = self.language.lexer else { return splits_word(&both, word.len()) };
        if !splits_word(&both, word.len()) {
            return false;
        } else if lexemes.starts.len() == 1 || lexer(word, 0).0 == kind {
            return lexer(&both, 0).1.end() != word.len();
        }
        // That lexer knows only the first mode.
        let longer = &both[..word.len() + next.chars().next().map_or(0, char::len_utf8)];
        let states = lexemes.starts.iter().filter_map(|&start| lexemes.after(start, longer));
        states.flat_map(|state| lexemes.matched(state)).any(|it| it.kind == Some(kind))
    }

    /// The literals that begin with `typed`. Any white space may stand between the words of one.
    fn literals_after(&self, typed: &str, may_be_whole: bool) -> Vec<(usize, Option<&'g str>)> {
        let spaced = typed.contains(char::is_whitespace).then(|| {
            let words = typed.split_whitespace().chain(typed.ends_with(' ').then_some(""));
            Vec::from_iter(words.take(MAX_PIECES)).join(" ")
        });
        let begins = |it: &&Lexeme<'g>| {
            let phrase = spaced.as_ref().filter(|_| it.text.contains(' '));
            let rest = it.rest_after(typed).or_else(|| it.rest_after(phrase?));
            rest.is_some_and(|rest| may_be_whole || !rest.is_empty())
        };
        let literals = self.lexemes.all.iter().filter(begins);
        literals.filter_map(|literal| Some((literal.kind?, Some(literal.text)))).collect()
    }

    /// The kinds of the patterns that match some text that begins with `typed`.
    fn patterns_after(&self, typed: &str) -> impl Iterator<Item = usize> {
        let states = self.lexemes.starts.iter().filter_map(|&it| self.lexemes.after(it, typed));
        let lexemes = states.flat_map(|state| self.lexemes.reachable(state));
        lexemes.filter(|it| !it.is(LITERAL)).filter_map(|it| it.kind)
    }

    /// Whether a token of this `kind` that begins with `typed` is a string or other free text. That
    /// is one in which a space could have stood.
    fn is_text(&self, kind: usize, typed: &str) -> bool {
        let (lexemes, is_own) = (&self.lexemes, |it: &Lexeme<'_>| it.kind == Some(kind));
        let is_pattern = |it: &Lexeme<'_>| is_own(it) && !it.is(LITERAL);
        lexemes.starts.iter().any(|&start| {
            let (mut state, mut checked) = (start, Vec::new());
            for next in typed.chars() {
                let Some(after) = lexemes.after(state, next.encode_utf8(&mut [0; 4])) else {
                    break;
                };
                state = after;
                if checked.contains(&state) {
                    continue;
                }
                checked.push(state);
                let spaced = lexemes.after(state, " ").map(|state| lexemes.reachable(state));
                if lexemes.matched(state).any(|it| is_own(&it) && it.is(UNTIL))
                    || spaced.is_some_and(|all| all.iter().any(is_pattern))
                {
                    return true;
                }
            }
            false
        })
    }

    /// Whether `text` ends inside a string or a comment that the lexer has found no end of.
    fn is_unclosed(&self, text: &str, tokens: impl Iterator<Item = (usize, Span)>) -> bool {
        let (lexemes, mut places) = (&self.lexemes, Vec::new());
        let after = |span: Span| {
            let typed = text.get(span.range()).unwrap_or(&text[span.start()..]);
            lexemes.starts.iter().filter_map(|&start| lexemes.after(start, typed))
        };
        let takes_space = |state: u32| lexemes.after(state, " ").is_some();
        let mut bad = Vec::new();
        for (kind, span) in tokens {
            let is_until = |state| lexemes.matched(state).any(|it| it.is(UNTIL));
            if kind == UNCLOSED && after(span).any(is_until) {
                return true;
            }
            // Half an opener may be a token, as the `/` of `/*` is.
            let is_half = lexemes.starts.len() == 1
                && span.len() < MAX_OPENER
                && after(span).any(|it| !takes_space(it) && lexemes.matched(it).next().is_none());
            places.extend((is_bad(kind) || is_half).then_some(span.start()));
            bad.extend(is_bad(kind).then_some(span.start()));
        }
        lexemes.alive(text, places.into_iter()).iter().any(|thread| {
            let is_string = bad.binary_search(&thread.place).is_ok()
                && lexemes.matched(thread.state).next().is_none();
            let is_comment = || lexemes.reachable(thread.state).iter().all(|it| it.is_skip());
            takes_space(thread.state) && (is_string || is_comment())
        })
    }

    /// The tokens without text that would stand before a token at `place`, where the one before
    /// ends at the start of the `gap`. Gives `None` if `place` is in a comment.
    pub(super) fn implied_in(&self, source: &str, gap: Span) -> Option<Vec<usize>> {
        let skipped = source[gap.range()].trim_start_matches('\u{feff}');
        let is_blank = skipped.trim().is_empty();
        if skipped.is_empty() || (is_blank && !self.language.has_layout) {
            return Some(Vec::new());
        }
        // Only the tokenizer knows, so it gets something to read there that it does not skip.
        let tokens = self.lexemes.all.iter().filter(|it| it.kind.is_some()).map(|it| it.text);
        let is_read = |text: &&str| self.language.lexer.is_none_or(|lexer| lexer(text, 0).0 != END);
        let probe = ["a"].into_iter().chain(tokens).find(is_read).unwrap_or_default();
        let (text, mut implied) = ([&source[..gap.end()], probe].concat(), Vec::new());
        let mut next = None;
        (self.tokenize)(&text, &mut |kind, span| {
            if span.start() >= gap.start() && span.is_empty() {
                implied.push(kind);
            } else if span.end() > gap.start() {
                next = Some(span.start());
            }
            next.is_none()
        });
        (next == Some(gap.end()) || is_blank).then_some(implied)
    }
}

/// Whether `offset` lies between two characters of a word.
fn splits_word(source: &str, offset: usize) -> bool {
    source[..offset].ends_with(is_word_character) && source[offset..].starts_with(is_word_character)
}
