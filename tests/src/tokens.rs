//! Changes one token of a program.

use std::ops::Range;

use fastrand::Rng;

/// Enough of a language for a rough cut into tokens, which owes nothing to a lexer under test.
pub struct Syntax {
    /// Each is an opener and a closer.
    comments: &'static [[&'static str; 2]],
    /// Strings without escapes.
    raw_strings: &'static [[&'static str; 2]],
    /// Those of several characters, the longest first.
    operators: &'static str,
}

/// A program with one token changed.
pub struct Mutant<'f> {
    pub original: &'f str,
    pub text: String,
    /// What is gone from the original.
    pub removed: Range<usize>,
}

impl Syntax {
    pub const GO: Self = Self {
        comments: &[["//", "\n"], ["/*", "*/"]],
        raw_strings: &[["`", "`"]],
        operators: "<<= >>= &^= ... << >> &^ && || <- ++ -- == != <= >= := += -= *= /= %= &= |= ^=",
    };
    /// Without `>>`, which more often closes two lists of types.
    pub const JAVA: Self = Self {
        comments: &[["//", "\n"], ["/*", "*/"]],
        raw_strings: &[],
        operators: ">>>= <<= >>= ... << && || -> :: ++ -- == != <= >= += -= *= /= %= &= |= ^=",
    };
    pub const LUA: Self = Self {
        comments: &[["--[[", "]]"], ["--[=[", "]=]"], ["--[==[", "]==]"], ["--", "\n"]],
        raw_strings: &[["[[", "]]"], ["[=[", "]=]"], ["[==[", "]==]"]],
        operators: "... .. << >> // :: == ~= <= >=",
    };
    pub const PYTHON: Self = Self {
        comments: &[["#", "\n"]],
        raw_strings: &[],
        operators: "<<= >>= **= //= ... << >> ** // -> == != <= >= := += -= *= /= %= &= |= ^= @= <>",
    };

    /// One of `files`, with a token deleted, or with one of its own tokens inserted or put in the
    /// place of another. So kinds of token are as common as in real code.
    pub fn with_token_changed<'f>(&self, files: &'f [String], seed: u64) -> Mutant<'f> {
        let mut random = Rng::with_seed(seed);
        let (text, tokens) = self.choose_file(files, &mut random);
        let [place, other] = [(); 2].map(|()| tokens[random.usize(..tokens.len())].clone());
        match random.u8(..3) {
            0 => Mutant::new(text, place, ""),
            1 => Mutant::new(text, place.start..place.start, &text[other]),
            _ => Mutant::new(text, place, &text[other]),
        }
    }

    /// One of `files`, without the last token of a line.
    pub fn with_line_cut_short<'f>(&self, files: &'f [String], seed: u64) -> Mutant<'f> {
        let mut random = Rng::with_seed(seed);
        let (text, tokens) = self.choose_file(files, &mut random);
        let is_last = |&index: &usize| {
            let next = tokens.get(index + 1);
            next.is_none_or(|next| text[tokens[index].end..next.start].contains('\n'))
        };
        let last = Vec::from_iter((0..tokens.len()).filter(is_last));
        Mutant::new(text, tokens[last[random.usize(..last.len())]].clone(), "")
    }

    fn choose_file<'f>(
        &self,
        files: &'f [String],
        random: &mut Rng,
    ) -> (&'f str, Vec<Range<usize>>) {
        loop {
            let text = &files[random.usize(..files.len())];
            let tokens = self.tokens(text);
            if !tokens.is_empty() {
                return (text, tokens);
            }
        }
    }

    fn tokens(&self, text: &str) -> Vec<Range<usize>> {
        let operators = Vec::from_iter(self.operators.split(' '));
        let mut tokens = Vec::new();
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let in_word =
                |it: char| it.is_alphanumeric() || it == '_' || (it == '.' && first.is_numeric());
            let start = text.len() - rest.len();
            let length = if in_word(first) {
                rest.find(|it| !in_word(it)).unwrap_or(rest.len())
            } else if let Some(length) = enclosed(rest, self.comments) {
                rest = rest[length..].trim_start();
                continue;
            } else {
                let operator = || operators.iter().find(|it| rest.starts_with(*it));
                let string = enclosed(rest, self.raw_strings).or_else(|| quoted(rest));
                string.or_else(|| operator().map(|it| it.len())).unwrap_or(first.len_utf8())
            };
            tokens.push(start..start + length);
            rest = rest[length..].trim_start();
        }
        tokens
    }
}

/// The length up to the closer, if `text` begins with one of the openers.
fn enclosed(text: &str, pairs: &[[&str; 2]]) -> Option<usize> {
    let [opener, closer] = pairs.iter().find(|[opener, _]| text.starts_with(opener))?;
    let inside = text[opener.len()..].find(closer);
    Some(inside.map_or(text.len(), |length| opener.len() + length + closer.len()))
}

fn quoted(text: &str) -> Option<usize> {
    let quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|it| text.starts_with(it))?;
    let mut characters = text.char_indices().skip(quote.len());
    while let Some((at, character)) = characters.next() {
        if text[at..].starts_with(quote) {
            return Some(at + quote.len());
        } else if character == '\\' {
            characters.next();
        }
    }
    Some(text.len())
}

/// Whether two characters could become one token.
fn could_join(left: char, right: char) -> bool {
    let is_apart = |it: char| it.is_whitespace() || "(){}],;".contains(it);
    let in_word = |it: char| it.is_alphanumeric() || "_\"'".contains(it);
    let is_number = (left == '.' && right.is_numeric()) || (left.is_numeric() && right == '.');
    is_number || (!is_apart(left) && !is_apart(right) && in_word(left) == in_word(right))
}

impl<'f> Mutant<'f> {
    /// The spacing is as a person would leave it, so that it does not give the place away.
    fn new(original: &'f str, removed: Range<usize>, token: &str) -> Self {
        let (before, mut after) = (&original[..removed.start], &original[removed.end..]);
        let is_spaced = before.is_empty() || before.ends_with(char::is_whitespace);
        if is_spaced && token.is_empty() {
            after = after.trim_start_matches(' ');
        }
        let space = if is_spaced && removed.is_empty() { " " } else { "" };
        let mut text = before.to_owned();
        for part in [token, space, after] {
            let neighbours = text.chars().next_back().zip(part.chars().next());
            text.extend(neighbours.filter(|&(left, right)| could_join(left, right)).map(|_| ' '));
            text += part;
        }
        Self { original, text, removed: removed.start..original.len() - after.len() }
    }

    /// Where an offset of the original that is not in `removed` has gone.
    pub fn moved(&self, offset: usize) -> usize {
        if offset < self.removed.end {
            offset
        } else {
            offset + self.text.len() - self.original.len()
        }
    }

    /// What stands in the place of `removed`.
    pub fn inserted(&self) -> &str {
        &self.text[self.removed.start..self.moved(self.removed.end)]
    }

    /// The line of the change, without its indentation.
    pub fn changed_line(&self) -> &str {
        let start = self.text[..self.removed.start].rfind('\n').map_or(0, |at| at + 1);
        self.text[start..].lines().next().unwrap_or_default().trim()
    }
}
