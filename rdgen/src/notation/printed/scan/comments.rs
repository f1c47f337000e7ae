//! Comments, and what else a page prints around a grammar: fences and constraints.

use super::{DEFINERS, Gap, Kind, Scanner, is_word_char, quoted};
use crate::notation::guess::{self, Guess};
use crate::notation::printed::style::Style;
use crate::notation::syntax::{Piece, PieceKind};
use crate::source::Location;

/// Whether a comment that begins with `word` stands for the empty string.
pub fn says_empty(word: &str) -> bool {
    ["empty", "nothing", "none", "epsilon", "eps", "ε", "null", "lambda", "λ"]
        .contains(&&*word.to_lowercase())
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word_char(c)).filter(|word| !word.is_empty())
}

/// Whether some `!!` is followed by a sentence or by code points, as in the SQL and GQL standards.
pub fn bangs_comment(text: &str, style: &Style) -> bool {
    let mut remarks = text.lines().filter_map(|line| Some(line.rsplit_once("!!")?.1));
    style.angled
        && remarks.any(|it| begins_sentence(it, style) || quoted::code_points(it).is_some())
}

/// Whether `text` begins with two words, of which the first is no rule.
fn begins_sentence(text: &str, style: &Style) -> bool {
    let mut words = text.split_whitespace();
    let is_word = |word: &&str| word.starts_with(char::is_alphanumeric);
    words.next().filter(is_word).is_some_and(|first| !style.defines(first))
        && words.next().filter(is_word).is_some()
}

impl Scanner<'_> {
    /// The next lexeme and its length, or none after skipping a comment.
    pub(super) fn comment_or_lexeme(&mut self, first: char) -> Option<(Kind, usize)> {
        if let Some(terminal) = self.spelled_terminal() {
            return Some(terminal);
        }
        let words = self.syntax_rules();
        if let Some(length) = words.filter(|_| self.awaits_alternative()) {
            let spelled = quoted::code_points(&self.line()[2..]);
            return Some((spelled.map_or(Kind::Prose, Kind::Literal), length));
        }
        let comment = match self.block_comment() {
            Some(Ok(length)) if self.is_prose(length) => return Some((Kind::Prose, length)),
            Some(Ok(length)) => Some(length),
            Some(Err(())) if !self.is_bare() => return Some((Kind::Unclosed("comment"), 2)),
            _ => words.or_else(|| self.line_comment()).or_else(|| self.remark()),
        };
        let kind = if comment.is_some() { PieceKind::Comment } else { PieceKind::Ignored };
        let length = comment.or_else(|| self.ruler()).or_else(|| self.margin());
        let Some(length) = length.or_else(|| self.constraint()) else {
            return Some(self.lexeme(first));
        };
        let at = Location { file: self.file, start: self.position, end: self.position + length };
        self.trivia.push(Piece { kind, at });
        let skipped = &self.text[self.position..self.position + length];
        self.gap = self.gap.max(Gap::Space);
        if let Some(last_break) = skipped.rfind('\n') {
            (self.gap, self.quoted_line) = (self.gap.max(Gap::Line), false);
            self.line_start = self.position + last_break + 1;
        }
        self.position += length;
        None
    }

    fn block_comment(&mut self) -> Option<Result<usize, ()>> {
        let rest = &self.text[self.position..];
        let (_, close) =
            [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| rest.starts_with(open))?;
        // Where punctuation is bare, `(*E)` and `(*|/)` are symbols.
        let is_spaced = rest[2..].starts_with(char::is_whitespace);
        if self.is_bare() && self.gap < Gap::Line && !is_spaced && !self.nearby().contains(close) {
            return None;
        }
        let Some(first_closer) = self.find_closer(close) else { return Some(Err(())) };
        let nests = close == "*)" && self.comments_nest && rest[2..2 + first_closer].contains("(*");
        let nested = nests.then(|| nested_length(rest)).flatten();
        self.comments_nest &= !nests || nested.is_some();
        Some(Ok(nested.unwrap_or(first_closer + 4)))
    }

    /// Marks that are a whole alternative, whatever else they could mean: those that a comment
    /// spells out, as in `/* !! <U+002F, U+002A>`, and a `#` or `//` that is all below its head.
    fn spelled_terminal(&self) -> Option<(Kind, usize)> {
        let line = (self.style.angled && self.awaits_alternative()).then(|| self.nearby())?;
        let (marks, after) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let is_terminal = match after.trim() {
            "" => ["#", "//"].contains(&marks) && self.is_bare() && self.follows_head(),
            after => after.strip_prefix("!!").and_then(quoted::code_points)? == marks,
        };
        is_terminal.then(|| (Kind::Literal(marks.to_owned()), marks.len()))
    }

    /// The SQL standard's `!! See the Syntax Rules.` A `!!` before a symbol is an operator.
    fn syntax_rules(&self) -> Option<usize> {
        let words = self.nearby().strip_prefix("!!").filter(|_| self.bangs_comment)?.trim_start();
        let is_symbol =
            words.is_empty() || words.starts_with(['<', '|']) && !words.starts_with("<U+");
        (!is_symbol).then(|| self.line().trim_end().len())
    }

    /// A comment after a mark that could also be a terminal: `#`, `--` or `;`.
    fn remark(&mut self) -> Option<usize> {
        let line = self.nearby();
        let mark = ["#", "--", ";"].into_iter().find(|mark| line.starts_with(mark))?;
        let words = line.trim_start_matches(mark);
        let is_at_margin = self.position == self.line_start || self.lexemes.is_empty();
        let follows_quoted = self.gap == Gap::Space
            && self.lexemes.last().is_some_and(|last| {
                matches!(
                    last.kind,
                    Kind::Literal(_) | Kind::Class(_) | Kind::Code(_) | Kind::Regex(_)
                )
            });
        let is_remark = match is_at_margin {
            true if self.lexemes.is_empty() && mark == ";" => true,
            true => begins_sentence(words, self.style) && !self.is_head(words.trim_start()),
            false if mark == ";" || self.is_bare() || self.gap == Gap::None => false,
            false if follows_quoted => {
                words.trim_start().starts_with(|c: char| !"\"'|;".contains(c))
            }
            false => begins_sentence(words, self.style),
        };
        if !is_remark || !(is_at_margin || words.starts_with(' ')) {
            return None;
        }
        self.note(&guess::REMARK, mark.len());
        Some(self.line().len())
    }

    pub(super) fn note(&mut self, guess: &'static Guess, length: usize) {
        let at = Location { file: self.file, start: self.position, end: self.position + length };
        self.guesses.push((guess, at));
    }

    /// Whether the comment stands in for a definition: `letter = /* any letter */ .`
    fn is_prose(&self, length: usize) -> bool {
        let (comment, after) = self.text[self.position..].split_at(length);
        if !self.follows_head() || self.gap >= Gap::Line {
            return false;
        }
        let says_empty = words(comment).next().is_none_or(says_empty);
        let after = after.trim_start();
        let mut next = after.splitn(3, char::is_whitespace).skip(1);
        let before_head = next.next().is_some_and(|word| DEFINERS.contains(&word));
        !says_empty && (after.is_empty() || after.starts_with(['.', ';']) || before_head)
    }

    fn line_comment(&mut self) -> Option<usize> {
        let line = self.line();
        let begins_line = self.gap >= Gap::Line;
        if let Some(doc) = line.strip_prefix("///").filter(|doc| !doc.starts_with('/')) {
            if begins_line {
                self.doc.push(doc.strip_prefix(' ').unwrap_or(doc).trim_end().to_owned());
            }
            return Some(line.len());
        }
        let is_comment = match line.as_bytes() {
            [b'/', b'/', ..] => begins_line || !self.is_bare() || self.slashes_begin_comment(),
            [b'#', ..] => begins_line && quoted::code(line).is_none(),
            _ => false,
        };
        is_comment.then_some(line.len())
    }

    /// A fence, or a line drawn between the parts of a grammar.
    fn ruler(&self) -> Option<usize> {
        let line = (self.gap >= Gap::Line).then(|| self.line())?;
        let is_fence = line.starts_with("```") || line.starts_with("%%");
        (is_fence || is_ruler(line.trim_end())).then_some(line.len())
    }

    /// A bare `//` is an operator if only rules follow it in its alternative, or the word before it.
    fn slashes_begin_comment(&mut self) -> bool {
        let rest = self.nearby()[2..].split('|').next().unwrap_or_default();
        let is_rule = |word: &str| self.style.defines(word.trim_matches(['<', '>']));
        if rest.split_whitespace().all(is_rule) {
            return false;
        }
        let operand = self.lexemes.last().and_then(|last| last.word());
        let is_operator = operand == Some(rest.trim());
        let guess =
            if is_operator { &guess::SLASHES_AS_OPERATOR } else { &guess::SLASHES_AS_COMMENT };
        self.note(guess, 2);
        !is_operator
    }

    /// XML's `[WFC: Element Type Match]`.
    fn constraint(&self) -> Option<usize> {
        let inside = self.nearby().strip_prefix('[')?.trim_start();
        let is_constraint =
            ["WFC: ", "VC: ", "NSC: ", "wfc: ", "vc: "].iter().any(|kind| inside.starts_with(kind));
        Some(self.nearby().find(']').filter(|_| is_constraint)? + 1)
    }
}

/// The length of the `(*` comment that begins `text`, with the comments inside it.
fn nested_length(text: &str) -> Option<usize> {
    let (mut depth, mut at, bytes) = (0, 0, text.as_bytes());
    while at < bytes.len() {
        at += match &bytes[at..] {
            // The grammar of EBNF quotes these marks.
            [quote @ (b'"' | b'\''), b'(' | b'*', b'*' | b')', end, ..] if quote == end => 4,
            [b'(', b'*', ..] => {
                depth += 1;
                2
            }
            [b'*', b')', ..] if depth == 1 => return Some(at + 2),
            [b'*', b')', ..] => {
                depth -= 1;
                2
            }
            _ => 1,
        };
    }
    None
}

/// `===` may be an operator.
fn is_ruler(line: &str) -> bool {
    ["---", "====", "____", "****", "───"]
        .iter()
        .any(|ruler| line.starts_with(ruler) && line.chars().all(|c| ruler.starts_with(c)))
}
