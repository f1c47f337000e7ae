//! Text to lexemes. Scanning never fails, so that detection can try a file in several styles.

mod characters;
mod comments;
mod margin;
pub mod quoted;
pub mod sets;

pub use comments::{says_empty, words};
pub use margin::defining_sign;

use super::style::Style;
use crate::notation::guess::Guess;
use crate::notation::input::Notation;
use crate::notation::limits;
use crate::notation::syntax::{Piece, PieceKind, is_word_char};
use crate::source::{FileId, Location};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Kind {
    Word(String),
    /// `<name>`.
    Angled(String),
    Literal(String),
    /// `#x20`, `U+0020`, `0x20` or `\x20`.
    Code(char),
    Class(String),
    Regex(String),
    Prose,
    /// One character of punctuation.
    Mark(char),
    /// `%name`, first on its line.
    Directive(String),
    /// `%prec`.
    Prec,
    /// `%error`.
    Mistake,
    Semantic(SemanticWord),
    /// `%skip`, `%push` and their like, at the end of a rule of a listed lexer.
    Command(String),
    /// `.` and `EOF`, in a file with such a lexer.
    Any,
    End,
    /// `@terminals`, alone on its line.
    Terminals,
    /// Something that opens and does not close: what it is.
    Unclosed(&'static str),
}

/// `%if`, `%do` or `%same`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SemanticWord {
    If,
    Do,
    Same,
}

#[derive(Debug, Clone)]
pub struct Lexeme {
    pub kind: Kind,
    pub at: Location,
    pub gap: Gap,
    /// How many characters precede it, if it begins a line.
    pub indent: usize,
    /// The `///` lines before it.
    pub doc: Vec<String>,
}

/// What lies between a lexeme and the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    Line,
    BlankLine,
}

impl Lexeme {
    pub fn is(&self, mark: char) -> bool {
        self.kind == Kind::Mark(mark)
    }

    pub fn is_any(&self, marks: &str) -> bool {
        matches!(self.kind, Kind::Mark(mark) if marks.contains(mark))
    }

    pub fn word(&self) -> Option<&str> {
        match &self.kind {
            Kind::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Word(name) | Kind::Angled(name) => Some(name),
            _ => None,
        }
    }

    pub fn begins_line(&self) -> bool {
        self.gap >= Gap::Line
    }

    pub fn is_glued(&self) -> bool {
        self.gap == Gap::None
    }
}

/// The signs that define a rule, each before any that it begins with.
pub const DEFINERS: [&str; 14] =
    ["::=", "⩴", "→", "⟶", "➔", "-->", "->", "–>", "⇒", "=>", ":==", ":=", "=", ":"];

/// A sign that could be nothing else at the start of a line.
pub fn is_unmistakable(definer: &str) -> bool {
    !["=", ":", ":=", "=>"].contains(&definer)
}

/// What may end a rule of a listed lexer, each after a `%`.
const COMMANDS: [&str; 14] = [
    "line_start",
    "before",
    "reject",
    "fragment",
    "ignore_case",
    "exact_case",
    "skip",
    "more",
    "type",
    "hide",
    "show",
    "begin",
    "push",
    "pop",
];

const PRIMES: [char; 5] = ['\'', '’', '′', '´', 'ʹ'];

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn is_line_end(c: char) -> bool {
    c == '\n' || c == '\r'
}

/// As much of `text` as a guess may look at.
fn nearby(text: &str) -> &str {
    let end = (0..=text.len().min(limits::LOOKAHEAD_BYTES)).rfind(|&n| text.is_char_boundary(n));
    &text[..end.unwrap_or(0)]
}

pub struct Scanned {
    pub lexemes: Vec<Lexeme>,
    /// Comments, and what else is no part of the grammar.
    pub trivia: Vec<Piece>,
    pub guesses: Vec<(&'static Guess, Location)>,
}

impl Scanned {
    pub fn pieces(&self) -> Vec<Piece> {
        let piece = |lexeme: &Lexeme| {
            let kind = match lexeme.kind {
                Kind::Word(_) | Kind::Angled(_) | Kind::End => PieceKind::Word,
                Kind::Literal(_) | Kind::Code(_) => PieceKind::Literal,
                Kind::Class(_) | Kind::Regex(_) => PieceKind::Pattern,
                Kind::Prose => PieceKind::Prose,
                Kind::Mark(_) | Kind::Any => PieceKind::Mark,
                Kind::Directive(_)
                | Kind::Prec
                | Kind::Mistake
                | Kind::Semantic(_)
                | Kind::Command(_)
                | Kind::Terminals => PieceKind::Directive,
                Kind::Unclosed(_) => PieceKind::Error,
            };
            Piece { kind, at: lexeme.at }
        };
        self.lexemes.iter().map(piece).chain(self.trivia.iter().copied()).collect()
    }
}

/// Stops after one lexeme more than a file may have.
pub fn scan(file: FileId, text: &str, style: &Style) -> Scanned {
    let mut scanner = Scanner {
        file,
        trivia: Vec::new(),
        text,
        style,
        position: 0,
        line_start: 0,
        line_end: 0,
        gap: Gap::Line,
        doc: Vec::new(),
        quoted_line: false,
        margin: None,
        unclosed: Vec::new(),
        comments_nest: true,
        bangs_comment: comments::bangs_comment(text, style),
        iso_closers: Vec::new(),
        guesses: Vec::new(),
        lexemes: Vec::new(),
    };
    while let Some(first) = scanner.skip_space()
        && scanner.lexemes.len() <= limits::LEXEMES
    {
        let start = scanner.position;
        let Some((kind, length)) = scanner.comment_or_lexeme(first) else { continue };
        scanner.position += length;
        let gap = std::mem::replace(&mut scanner.gap, Gap::None);
        let before = if gap >= Gap::Line { &text[scanner.line_start..start] } else { "" };
        scanner.lexemes.push(Lexeme {
            kind,
            at: Location { file, start, end: scanner.position },
            gap,
            indent: before.chars().count(),
            doc: std::mem::take(&mut scanner.doc),
        });
    }
    Scanned { lexemes: scanner.lexemes, trivia: scanner.trivia, guesses: scanner.guesses }
}

struct Scanner<'t> {
    file: FileId,
    text: &'t str,
    style: &'t Style,
    position: usize,
    line_start: usize,
    line_end: usize,
    gap: Gap,
    doc: Vec<String>,
    /// Directives and token definitions are in the `ebnf` notation in every file.
    quoted_line: bool,
    /// What stood before the last head that had a margin.
    margin: Option<margin::Margin>,
    /// Closers that the rest of the text lacks.
    unclosed: Vec<&'static str>,
    /// No `(*` has yet failed to pair up.
    comments_nest: bool,
    /// `!!` begins a comment.
    bangs_comment: bool,
    /// What closes the open `(/` and `(:`.
    iso_closers: Vec<&'static str>,
    lexemes: Vec<Lexeme>,
    trivia: Vec<Piece>,
    guesses: Vec<(&'static Guess, Location)>,
}

impl<'t> Scanner<'t> {
    fn skip_space(&mut self) -> Option<char> {
        let mut line_ends = 0;
        loop {
            let rest = &self.text[self.position..];
            let c = rest.chars().next()?;
            if !is_space(c) {
                if self.line_end <= self.position {
                    self.line_end = self.position + rest.find(is_line_end).unwrap_or(rest.len());
                }
                return Some(c);
            }
            self.position += c.len_utf8();
            if is_line_end(c) && !rest.starts_with("\r\n") {
                line_ends += 1;
                (self.line_start, self.quoted_line) = (self.position, false);
            }
            self.gap = self.gap.max([Gap::Space, Gap::Line, Gap::BlankLine][line_ends.min(2)]);
        }
    }

    /// The rest of the line.
    fn line(&self) -> &'t str {
        &self.text[self.position..self.line_end]
    }

    fn nearby(&self) -> &'t str {
        nearby(self.line())
    }

    fn notation(&self) -> Notation {
        if self.quoted_line { Notation::Ebnf } else { self.style.notation }
    }

    fn is_bare(&self) -> bool {
        self.notation() == Notation::Textbook
    }

    /// Whether the last lexemes are a name that begins its line, and a defining sign.
    fn follows_head(&self) -> bool {
        let Some(last) = self.lexemes.last() else { return false };
        let name = self.lexemes.iter().rev().take(4).find(|one| one.name().is_some());
        name.is_some_and(|name| {
            name.begins_line() && DEFINERS.contains(&self.text[name.at.end..last.at.end].trim())
        })
    }

    fn awaits_alternative(&self) -> bool {
        self.follows_head() || self.lexemes.last().is_some_and(|it| it.is('|'))
    }

    fn lexeme(&mut self, first: char) -> (Kind, usize) {
        if let Some(bracket) = self.iso_bracket() {
            return (Kind::Mark(bracket), 2);
        }
        let code = self.code(first);
        let special = match first {
            '%' => self.directive(),
            '@' if self.gap >= Gap::Line && self.line().trim_end() == "@terminals" => {
                Some((Kind::Terminals, self.line().len()))
            }
            '@' if self.gap >= Gap::Line && self.line().starts_with("@pass ") => {
                Some((Kind::Directive("skip".into()), "@pass".len()))
            }
            '<' | '⟨' | '〈' => self.angled(first),
            '/' => self.regex(),
            '[' => self.set().or_else(|| self.class()),
            _ if code.is_some() => code,
            '?' => self.special_sequence(),
            // Typeset bars.
            '∣' | '｜' | '│' => Some((Kind::Mark('|'), first.len_utf8())),
            '⋯' | '‥' if !self.is_bare() => Some((Kind::Mark('…'), first.len_utf8())),
            _ if is_word_char(first) => Some(self.word()),
            _ => quoted::closers(first).and_then(|_| self.literal()),
        };
        special.unwrap_or((Kind::Mark(first), first.len_utf8()))
    }

    /// ISO 14977 also writes `[ ]` as `(/ /)`, and `{ }` as `(: :)`.
    fn iso_bracket(&mut self) -> Option<char> {
        let line = self.nearby();
        if let Some(closer) = self.iso_closers.pop_if(|closer| line.starts_with(*closer)) {
            return Some(if closer == "/)" { ']' } else { '}' });
        }
        let (bracket, closer) = match line.as_bytes() {
            // `(/a/)` holds a regular expression.
            [b'(', b'/', b' ' | b'\t', ..] | [b'(', b'/'] => ('[', "/)"),
            [b'(', b':', ..] => ('{', ":)"),
            _ => return None,
        };
        if self.is_bare() || self.quoted_line || self.find_closer(closer).is_none() {
            return None;
        }
        self.iso_closers.push(closer);
        Some(bracket)
    }

    /// How far `closer` is from the end of the two-byte opener that stands here.
    fn find_closer(&mut self, closer: &'static str) -> Option<usize> {
        if self.unclosed.contains(&closer) {
            return None;
        }
        let found = self.text[self.position + 2..].find(closer);
        self.unclosed.extend(found.is_none().then_some(closer));
        found
    }

    fn directive(&mut self) -> Option<(Kind, usize)> {
        let name = self.nearby()[1..].split(|c| !is_word_char(c) && c != '-').next()?;
        if name == "prec" {
            return Some((Kind::Prec, name.len() + 1));
        }
        // Where marks are bare, `%` and `error` may be two symbols.
        let has_message = || self.nearby()[1 + name.len()..].trim_start().starts_with(['"', '\'']);
        if name == "error" && (!self.is_bare() || has_message()) {
            return Some((Kind::Mistake, name.len() + 1));
        }
        let words =
            [("if", SemanticWord::If), ("do", SemanticWord::Do), ("same", SemanticWord::Same)];
        if let Some(&(_, word)) = words.iter().find(|it| it.0 == name && !self.is_bare()) {
            return Some((Kind::Semantic(word), name.len() + 1));
        }
        let may_be_directive = self.gap >= Gap::Line && ["skip", "ignore_case"].contains(&name);
        if self.style.is_listed && COMMANDS.contains(&name) && !may_be_directive {
            return Some((Kind::Command(name.to_owned()), name.len() + 1));
        }
        if name == "empty" {
            return Some((Kind::Word("ε".to_owned()), name.len() + 1));
        }
        (self.gap >= Gap::Line && !name.is_empty()).then(|| {
            self.quoted_line = true;
            (Kind::Directive(name.to_owned()), name.len() + 1)
        })
    }

    fn word(&self) -> (Kind, usize) {
        let line = self.line();
        let mut primed = false;
        let end = line.char_indices().find(|&(at, c)| {
            let after = &line[at + c.len_utf8()..];
            let continues = match c {
                '-' => !primed && after.starts_with(is_word_char),
                _ if PRIMES.contains(&c) => self.is_bare() || !opens_quoted_mark(after),
                _ => is_word_char(c) && (!primed || self.is_bare()),
            };
            primed = PRIMES.contains(&c);
            !continues
        });
        let length =
            end.map_or(line.len(), |(at, _)| at).max(line.chars().next().map_or(0, char::len_utf8));
        (Kind::Word(line[..length].replace(PRIMES, "'")), length)
    }

    fn angled(&self, open: char) -> Option<(Kind, usize)> {
        let line = self.nearby();
        let (inside, after) = line[open.len_utf8()..].split_once(['>', '⟩', '〉'])?;
        let length = line.len() - after.len();
        let name = inside.split_whitespace().collect::<Vec<_>>().join(" ").replace(PRIMES, "'");
        let after = self.text[self.position + length..].trim_start();
        let is_head = self.gap >= Gap::Line && DEFINERS.iter().any(|sign| after.starts_with(sign));
        if let Some(text) = quoted::code_points(inside).filter(|_| !is_head) {
            return Some((Kind::Literal(text), length));
        }
        let is_plain = name.chars().all(|c| is_word_char(c) || " -'./".contains(c));
        // Angles may compare, as in `a < b | a > b`, or belong to a type, as in `Map<k, v>`.
        let follows_word =
            self.gap == Gap::None && self.lexemes.last().is_some_and(|it| it.word().is_some());
        let stands_alone = !inside.contains(['<', '|', '"']) && !follows_word;
        let is_name = self.style.defines(&name)
            || (is_head && stands_alone && name.contains(char::is_alphanumeric))
            || (name.starts_with(is_word_char)
                && inside.trim() == inside
                && (is_plain || (stands_alone && self.style.angled)));
        if is_name && (self.style.angled || is_head || open != '<') {
            return Some((Kind::Angled(name), length));
        }
        let (article, _) = inside.split_once(' ')?;
        begins_prose(article, self.style).then_some((Kind::Prose, length))
    }

    fn regex(&mut self) -> Option<(Kind, usize)> {
        let last = self.lexemes.last();
        let ends_symbol = last.is_some_and(|last| last.name().is_some() || last.is_any(")+*"));
        let is_spaced = self.line()[1..].starts_with(is_space);
        if !self.quoted_line
            && ((ends_symbol && self.gap == Gap::None) || (is_spaced && !self.follows_head()))
        {
            return None;
        }
        if self.is_bare() {
            let (pattern, length) = self.follows_head().then(|| quoted::regex(self.line()))??;
            let after = self.line()[length..].trim_start();
            let ends = [";", ".", "//", "until", "!"].iter().any(|end| after.starts_with(end));
            self.quoted_line = !is_spaced && (after.is_empty() || ends);
            return self.quoted_line.then_some((Kind::Regex(pattern), length));
        }
        match quoted::regex(self.line()) {
            Some((pattern, length)) => Some((Kind::Regex(pattern), length)),
            None if is_spaced => None,
            None => Some((Kind::Unclosed("regular expression"), self.line().len())),
        }
    }

    /// ISO's `? words ?`, where a postfix `?` would have nothing to apply to.
    fn special_sequence(&self) -> Option<(Kind, usize)> {
        let awaits_item = self.lexemes.last().is_some_and(|last| last.is_any("=|,([{-"));
        let rest = &self.text[self.position + 1..];
        let (end, _) =
            rest.char_indices().take(limits::LOOKAHEAD_BYTES).find(|&(_, c)| c == '?')?;
        let inside = &rest[..end];
        // Over several lines, it must not run into the next rule.
        let is_whole =
            !inside.contains(is_line_end) || !DEFINERS.iter().any(|it| inside.contains(it));
        let is_prose = (awaits_item || self.follows_head())
            && is_whole
            && inside.contains(char::is_alphabetic);
        (is_prose && !self.is_bare()).then_some((Kind::Prose, inside.len() + 2))
    }

    fn literal(&self) -> Option<(Kind, usize)> {
        let raw = self.style.raw && !self.quoted_line;
        if self.is_bare() {
            // A quote may be a terminal itself, as in `" <text> "`.
            let (text, length) = quoted::literal(self.nearby(), raw)?;
            let holds_rule = self.style.defines(text.trim_matches(['<', '>']))
                && text.len() > 2
                && text.starts_with('<');
            let is_quoted = (text == " " || !text.contains(' ')) && !holds_rule;
            return is_quoted.then_some((Kind::Literal(text), length));
        }
        let literal = quoted::literal(self.line(), raw);
        let literal = literal.map(|(text, length)| (Kind::Literal(text), length));
        literal.or(Some((Kind::Unclosed("literal"), self.line().len())))
    }
}

/// Whether a quote after a word opens a literal, as in `term'+'term`.
fn opens_quoted_mark(after: &str) -> bool {
    let is_mark = |c: &char| c.is_ascii_punctuation() && *c != '\'';
    let marks = after.chars().take(3).take_while(is_mark).count();
    marks > 0 && after[marks..].starts_with(['\'', '’'])
}

pub fn begins_prose(word: &str, style: &Style) -> bool {
    ["any", "all", "every", "an", "the"].contains(&&*word.to_lowercase()) && !style.defines(word)
}
