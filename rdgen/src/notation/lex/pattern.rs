//! The regular expressions of lex.

use std::collections::HashMap;
use std::ops::Range;

use super::bytes;
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::{Chars, Regex, chars_of, members};
use crate::notation::limits;
use crate::notation::syntax::fault;
use crate::notation::yacc::scan::escape;
use crate::source::Location;

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Where the pattern of each name stands.
pub type Definitions<'t> = HashMap<&'t str, Range<usize>>;

#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    pub regex: Regex,
    pub begins_line: bool,
    pub trailing: Option<Regex>,
}

impl Pattern {
    pub fn plain(regex: Regex) -> Self {
        Self { regex, begins_line: false, trailing: None }
    }

    pub fn is_anchored(&self) -> bool {
        self.begins_line || self.trailing.is_some()
    }
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    dot_is_any: bool,
    ignores_space: bool,
}

struct Parser<'p> {
    text: &'p str,
    /// What is left of the rule, or of the definition that is being written out.
    left: Location,
    definitions: &'p Definitions<'p>,
    begins_line: bool,
    ends_line: bool,
    /// The brackets and definitions around this place.
    depth: usize,
    /// Whether the rule ends with what is left.
    is_tail: bool,
    is_empty: bool,
    atoms: usize,
}

pub fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '-')
}

/// Reads the pattern with which that place in the text begins, and gives its end.
pub fn read(
    (text, left): (&str, Location),
    definitions: &Definitions<'_>,
    ignores_case: bool,
) -> Parsed<(Pattern, usize)> {
    let ((begins_line, ends_line, depth, atoms), is_tail, is_empty) =
        (Default::default(), true, true);
    let mut parser =
        Parser { text, left, definitions, begins_line, ends_line, depth, is_tail, is_empty, atoms };
    let flags = Flags { ignores_case, ..Flags::default() };
    let regex = parser.choice(flags)?;
    let mut trailing = parser.eat("/").then(|| parser.choice(flags)).transpose()?;
    if parser.ends_line {
        trailing = Some(Regex::sequence(trailing.into_iter().chain([Regex::text("\n")])));
    }
    parser.finish()?;
    let (regex, trailing) = (bytes::decoded(regex), trailing.map(bytes::decoded));
    Ok((Pattern { regex, begins_line: parser.begins_line, trailing }, parser.left.start))
}

impl<'p> Parser<'p> {
    fn rest(&self) -> &'p str {
        &self.text[self.left.start..self.left.end]
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_next = self.rest().starts_with(mark);
        self.left.start += if is_next { mark.len() } else { 0 };
        is_next
    }

    fn error<T>(&self, start: usize, message: impl Into<String>) -> Parsed<T> {
        let first = self.text[start..].chars().next().map_or(0, char::len_utf8);
        let end = self.left.start.max(start + first);
        Err(fault(Location { start, end, ..self.left }, message, ""))
    }

    fn at_end(&self) -> bool {
        self.rest().chars().next().is_none_or(|next| " \t\r\n".contains(next))
    }

    fn finish(&self) -> Parsed<()> {
        match self.rest().starts_with('/') {
            _ if self.at_end() => Ok(()),
            true => self.error(self.left.start, "trailing context cannot begin here"),
            false => self.error(self.left.start, "this bracket closes nothing"),
        }
    }

    fn choice(&mut self, flags: Flags) -> Parsed<Regex> {
        if self.depth == limits::NESTING {
            return self.error(self.left.start, "this nests too deep, or is defined by itself");
        }
        self.depth += 1;
        let mut branches = vec![self.sequence(flags)?];
        while self.eat("|") {
            branches.push(self.sequence(flags)?);
        }
        self.depth -= 1;
        Ok(Regex::choice(branches))
    }

    fn sequence(&mut self, flags: Flags) -> Parsed<Regex> {
        let (mut items, mut operators) = (Vec::<Regex>::new(), 0);
        loop {
            if flags.ignores_space {
                self.left.start = self.left.end - self.rest().trim_start().len();
            }
            let start = self.left.start;
            let comment =
                [("(?#", ")"), ("/*", "*/")].into_iter().take(1 + usize::from(flags.ignores_space));
            if let Some((_, closer)) = comment.into_iter().find(|(opener, _)| self.eat(opener)) {
                self.through(closer, start)?;
            } else if self.at_end() || self.rest().starts_with(['|', ')', '/']) {
                return Ok(Regex::sequence(items));
            } else if let Some((min, max)) = self.repetition()? {
                operators += 1;
                match items.pop().filter(|_| operators < limits::NESTING) {
                    Some(last) => items.push(bytes::repeated(last, min, max)),
                    None => return self.error(start, "nothing stands before this to be repeated"),
                }
            } else {
                operators = 0;
                items.push(self.atom(flags)?);
            }
        }
    }

    /// Passes `closer`, and gives the text before it.
    fn through(&mut self, closer: &str, opener: usize) -> Parsed<&'p str> {
        let Some((inside, _)) = self.rest().split_once(closer) else {
            return self.error(opener, "this is never closed");
        };
        self.left.start += inside.len() + closer.len();
        Ok(inside)
    }

    fn repetition(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        let start = self.left.start;
        let signs = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        if !matches!(self.rest().as_bytes(), [b'{', b'0'..=b'9', ..]) {
            return Ok(signs.into_iter().find(|(sign, _)| self.eat(sign)).map(|it| it.1));
        }
        let inside = &self.through("}", start)?[1..];
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        match (min.parse::<u16>(), max.trim().parse::<u16>()) {
            (Ok(min), _) if max.is_empty() => Ok(Some((min.into(), None))),
            (Ok(min), Ok(max)) if min <= max => Ok(Some((min.into(), Some(max.into())))),
            _ => self.error(start, "a count is written `{2}`, `{2,}` or `{2,5}`"),
        }
    }

    fn atom(&mut self, flags: Flags) -> Parsed<Regex> {
        let start = self.left.start;
        let one = |c: char| Regex::Char(with_cases(chars_of([c]), flags));
        self.atoms += 1;
        if self.atoms > limits::PATH_PARTS {
            return self.error(start, "written out, this pattern is too long");
        } else if self.eat("{") {
            return self.definition(start, flags);
        } else if std::mem::take(&mut self.is_empty) && self.eat("^") {
            self.begins_line = true;
        } else if self.is_tail && self.rest().starts_with('$') && self.is_last(start) {
            self.ends_line = self.eat("$");
        } else if self.eat("(") {
            let flags = if self.eat("?") { self.flags(flags, start)? } else { flags };
            let inner = self.choice(flags)?;
            return if self.eat(")") { Ok(inner) } else { self.unclosed(start) };
        } else if self.eat("\"") {
            let mut items = Vec::new();
            while !self.eat("\"") {
                items.push(one(self.character(start)?));
            }
            return Ok(Regex::sequence(items));
        } else if self.rest().starts_with('[') {
            return self.classes(flags).map(Regex::Char);
        } else if self.eat(".") {
            return Ok(Regex::Char(bytes::negated(chars_of((!flags.dot_is_any).then_some('\n')))));
        } else {
            return self.character(start).map(one);
        }
        Ok(Regex::sequence([]))
    }

    /// Whether the character at this place ends a rule or a definition.
    fn is_last(&self, at: usize) -> bool {
        self.text[at + 1..self.left.end].chars().next().is_none_or(char::is_whitespace)
    }

    fn unclosed<T>(&mut self, start: usize) -> Parsed<T> {
        let message = match self.rest().starts_with('/') {
            true => "trailing context cannot begin inside this; to match a slash, quote it",
            false => "this is never closed",
        };
        self.left.start = start;
        self.error(start, message)
    }

    /// `i-s:`.
    fn flags(&mut self, mut flags: Flags, start: usize) -> Parsed<Flags> {
        let mut is_on = true;
        for letter in self.through(":", start)?.chars() {
            match letter {
                'i' => flags.ignores_case = is_on,
                's' => flags.dot_is_any = is_on,
                'x' => flags.ignores_space = is_on,
                '-' => is_on = false,
                _ => return self.error(start, "the options of a group are `i`, `s` and `x`"),
            }
        }
        Ok(flags)
    }

    fn definition(&mut self, start: usize, flags: Flags) -> Parsed<Regex> {
        let name = &self.rest()[..self.rest().find(|c| !is_name_char(c)).unwrap_or_default()];
        self.left.start += name.len();
        if !self.eat("}") {
            return self.error(start, "expected a name in braces; to match a brace, quote it");
        }
        let Some(&Range { start, end }) = self.definitions.get(name) else {
            return self.error(start, format!("`{name}` is not defined"));
        };
        let outer = (self.left, self.is_tail);
        self.is_tail &= self.at_end();
        (self.left.start, self.left.end) = (start, end);
        let inner = self.choice(flags)?;
        self.finish()?;
        let after = self.rest().trim_start();
        if !after.is_empty() && !after.starts_with("/*") && !after.starts_with("//") {
            return self.error(self.left.start, "white space in a pattern must be quoted");
        }
        (self.left, self.is_tail) = outer;
        Ok(inner)
    }

    /// Reads one character or escape of what begins at `opener`.
    fn character(&mut self, opener: usize) -> Parsed<char> {
        self.atoms += 1;
        let is_escaped = self.eat("\\");
        let Some(next) = self.rest().chars().next().filter(|&next| next != '\n') else {
            return self.unclosed(opener);
        };
        let escaped = escape(self.rest()).filter(|_| is_escaped && !"uU".contains(next));
        let (character, length) = escaped.unwrap_or((next, next.len_utf8()));
        self.left.start += length;
        Ok(if next.is_ascii() { bytes::byte(character) } else { character })
    }

    /// `[a-z]{-}[aeiou]`.
    fn classes(&mut self, flags: Flags) -> Parsed<Chars> {
        let mut chars = self.class(flags)?;
        loop {
            if self.eat("{-}") {
                chars.difference(&self.class(flags)?);
            } else if self.eat("{+}") {
                chars.union(&self.class(flags)?);
            } else {
                return Ok(chars);
            }
        }
    }

    fn class(&mut self, flags: Flags) -> Parsed<Chars> {
        let start = self.left.start;
        if !self.eat("[") {
            return self.error(start, "expected a class in brackets");
        }
        let (is_negated, mut chars, first) = (self.eat("^"), Chars::empty(), self.left.start);
        while self.left.start == first || !self.eat("]") {
            let member = self.left.start;
            if let Some(named) = self.named_class(flags)? {
                chars.union(&named);
                continue;
            }
            let low = self.character(start)?;
            let is_range = !self.rest().starts_with("-]") && self.eat("-");
            let high = if is_range { self.character(start)? } else { low };
            let Some(range) = bytes::range(low, high) else {
                return self.error(member, "this range ends before it begins");
            };
            let has_cases = low.is_ascii_alphabetic() && high.is_ascii_alphabetic();
            chars.union(&if has_cases { with_cases(range, flags) } else { range });
        }
        Ok(if is_negated { bytes::negated(chars) } else { chars })
    }

    /// `[:alpha:]` or `[:^alpha:]`.
    fn named_class(&mut self, flags: Flags) -> Parsed<Option<Chars>> {
        let (start, Some(inside)) = (self.left.start, self.rest().strip_prefix("[:")) else {
            return Ok(None);
        };
        let length = inside.find(|c: char| !c.is_ascii_alphabetic() && c != '^').unwrap_or(0);
        if length == 0 || !inside[length..].starts_with(":]") {
            return Ok(None);
        }
        self.left.start += length + "[::]".len();
        let name = inside[..length].trim_start_matches('^').to_ascii_lowercase();
        let class = regex_syntax::ast::ClassAsciiKind::from_name(&name);
        match class.and_then(|_| regex_syntax::parse(&format!("[[:{name}:]]")).ok()) {
            None => self.error(start, format!("there is no class `{name}`")),
            Some(hir) => {
                let chars = with_cases(Regex::from_hir(&hir).first(), flags);
                Ok(Some(if name.len() < length { bytes::negated(chars) } else { chars }))
            }
        }
    }
}

fn with_cases(mut chars: Chars, flags: Flags) -> Chars {
    let letters = members(&chars).take_while(|c| flags.ignores_case && c.is_ascii());
    let others = letters.flat_map(|c| [c.to_ascii_lowercase(), c.to_ascii_uppercase()]);
    chars.union(&chars_of(others.collect::<Vec<_>>()));
    chars
}
