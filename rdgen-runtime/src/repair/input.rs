//! The tokens that the text has, each with its place in its line. Those that line ends stand for
//! are left out: an edit changes them, so `progress` works them out again.

use alloc::vec::Vec;

use super::language::Language;
use super::strings::BadToken;
use crate::Span;
use crate::lexicon::{END, INVALID, UNCLOSED};

const BATCH: usize = 64;
const TAB_WIDTH: u16 = 8;

/// Fills a batch with the kinds and spans of the tokens from this index on. Batches come in order,
/// from 0.
pub type Tokens<'t> = &'t mut dyn FnMut(usize, &mut [(usize, Span)]);

#[derive(Debug, Clone, Copy, Default)]
pub struct Item {
    pub span: Span,
    pub kind: u16,
    /// The indentation of its line.
    pub indent: u16,
    pub starts_line: bool,
    pub margin: Margin,
    /// Whether the lexer has supplied the token of `%omit` before it.
    pub follows_omitted: bool,
    pub presence: Presence,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Presence {
    #[default]
    Written,
    /// A repair has inserted it at the end of the token before.
    Missing,
    /// The same at the start of the next token, because it may begin a node.
    MissingAhead,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Margin {
    #[default]
    Plain,
    /// Its meaning depends on the width of a tab.
    Mixed,
    /// It is wrong, and has been reported.
    Excused,
}

impl Item {
    #[inline(always)]
    pub fn kind(self) -> usize {
        self.kind.into()
    }
}

pub struct Input<'a> {
    language: &'a Language<'a>,
    source: &'a str,
    tokens: Tokens<'a>,
    batch: [(usize, Span); BATCH],
    taken: usize,
    /// The input seems to end at this offset.
    cut: usize,
    /// Those that have been read, with the repairs so far. The last may be the end of the input.
    pub items: Vec<Item>,
    /// What is wrong with each item of the kind `UNCLOSED`, in order.
    bad_tokens: Vec<BadToken>,
    /// The first token of each item that joins several of the kind `INVALID`.
    runs: Vec<Span>,
    /// The last item that was read.
    last: Option<Item>,
    /// How many brackets are open in which line ends count for nothing.
    open_brackets: usize,
    /// After a bad string the lexer took text for tokens and tokens for text, so the source is read
    /// again until the two agree. This is the lexer's next token.
    overtaken: Option<(usize, Span)>,
    /// Whether the last token was read so, without those that the line end before it stands for.
    is_reread: bool,
}

impl<'a> Input<'a> {
    pub fn new(
        language: &'a Language<'a>,
        source: &'a str,
        tokens: Tokens<'a>,
        cut: usize,
    ) -> Self {
        let items = Vec::with_capacity((source.len() / 6).min(1 << 12) + 2 * BATCH);
        let (taken, bad_tokens, last, open_brackets, overtaken, is_reread) = Default::default();
        Self {
            language,
            source,
            tokens,
            batch: [(END, Span::default()); BATCH],
            taken,
            cut,
            items,
            bad_tokens,
            runs: Vec::new(),
            last,
            open_brackets,
            overtaken,
            is_reread,
        }
    }

    /// Past the last item, this is the end of the input.
    #[inline(always)]
    pub fn get(&mut self, index: usize) -> Item {
        if index >= self.items.len() {
            self.read_up_to(index);
        }
        self.items[index.min(self.items.len() - 1)]
    }

    /// What is wrong with the item that has this `span`.
    pub fn bad_token(&self, span: Span) -> Option<&BadToken> {
        let index = self.bad_tokens.binary_search_by_key(&span.start, |bad| bad.span.start);
        self.bad_tokens.get(index.ok()?)
    }

    /// What the lexer has read at the start of an item: of a bad string only the opener, and of text
    /// that is no token only the first part.
    pub fn first_token(&self, (kind, span): (usize, Span)) -> (usize, Span) {
        let first = match kind {
            _ if span.is_empty() => None,
            UNCLOSED => return self.bad_token(span).map_or((kind, span), |bad| bad.opener),
            INVALID => self
                .runs
                .binary_search_by_key(&span.start, |it| it.start)
                .ok()
                .map(|it| self.runs[it]),
            _ => None,
        };
        (kind, first.unwrap_or(span))
    }

    /// The text that has been cut off, once all the rest is read.
    pub fn cut_off(&self) -> Option<Span> {
        let start = self.last.filter(|last| last.kind() == END)?.span.start();
        Some(Span::new(start, self.source.trim_end().len())).filter(|rest| !rest.is_empty())
    }

    /// How many tokens the lexer has given.
    pub fn taken(&self) -> usize {
        self.taken
    }

    #[inline(never)]
    fn read_up_to(&mut self, index: usize) {
        while self.items.len() <= index && self.last.is_none_or(|it| it.kind() != END) {
            let item = self.read();
            match self.items.last_mut() {
                // A run of characters that are no token is one mistake.
                Some(last)
                    if item.kind() == INVALID
                        && last.kind() == INVALID
                        && last.span.end == item.span.start =>
                {
                    let is_new =
                        self.runs.last().is_none_or(|first| first.start != last.span.start);
                    self.runs.extend(is_new.then_some(last.span));
                    last.span.end = item.span.end;
                }
                _ => self.items.push(item),
            }
            self.last = Some(item);
            if self.overtaken.is_none() && item.kind() != END {
                self.read_ordinary(item);
            }
        }
    }

    /// Does what [`read`](Self::read) does, only faster, until the batch ends or a token needs more.
    #[inline(always)]
    fn read_ordinary(&mut self, mut last: Item) {
        let (bytes, language, known) = (self.source.as_bytes(), self.language, self.items.len());
        for &(kind, span) in &self.batch[(self.taken - 1) % BATCH + 1..] {
            let line_start = line_start(bytes, last.span, span);
            let is_layout =
                || line_start.is_some() || span.is_empty() || language.tokens[kind].nesting != 0;
            if kind <= UNCLOSED || span.start() >= self.cut || (language.has_layout && is_layout())
            {
                break;
            }
            let indent = line_start.map_or(last.indent, |start| width(&bytes[start..]));
            last = Item {
                span,
                kind: kind as u16,
                indent,
                starts_line: line_start.is_some(),
                ..Item::default()
            };
            self.items.push(last);
        }
        (self.last, self.taken) = (Some(last), self.taken + self.items.len() - known);
    }

    #[inline(always)]
    fn read(&mut self) -> Item {
        let (mut item, mut implied) = (Item::default(), 0);
        let (mut kind, mut span) = self.next_token();
        while self.language.has_layout && span.is_empty() && kind != END {
            item.margin = if kind == UNCLOSED { Margin::Mixed } else { item.margin };
            implied += 1;
            (kind, span) = self.next_token();
        }
        if span.start() >= self.cut && kind != END {
            (kind, span) = (END, Span::empty(span.start()));
        } else if kind == UNCLOSED || kind == INVALID {
            (kind, span) = self.pass_bad_token(kind, span);
        }
        (item.kind, item.span) = (kind as u16, span);
        let line_start =
            line_start(self.source.as_bytes(), self.last.unwrap_or_default().span, span);
        item.starts_line = line_start.is_some() || self.last.is_none() || kind == END;
        if self.language.has_layout {
            self.follow_lexer(&mut item, implied);
        }
        item.indent = match self.last {
            Some(last) if !item.starts_line => last.indent,
            _ if kind == END => 0,
            _ => width(&self.source.as_bytes()[line_start.unwrap_or(0)..]),
        };
        item
    }

    /// Makes `item` say what the lexer has done, which put so many `implied` tokens before it.
    fn follow_lexer(&mut self, item: &mut Item, implied: usize) {
        let language = self.language;
        let ends_line = |last: Item| language.tokens[last.kind()].ends_line;
        let counts = self.open_brackets == 0
            && self.last.is_some_and(|last| language.indent.is_some() || ends_line(last));
        // A backslash may have joined the lines.
        let is_reread = core::mem::take(&mut self.is_reread);
        item.starts_line &= !counts || implied > 0 || is_reread || item.kind() == END;
        item.follows_omitted = implied > usize::from(counts && item.starts_line);
        let nesting = language.tokens[item.kind()].nesting;
        self.open_brackets = self.open_brackets.saturating_add_signed(nesting.into());
    }

    #[inline(always)]
    fn next_token(&mut self) -> (usize, Span) {
        if self.overtaken.is_some() {
            return self.read_again();
        }
        self.take()
    }

    #[inline(always)]
    fn take(&mut self) -> (usize, Span) {
        if self.taken.is_multiple_of(BATCH) {
            (self.tokens)(self.taken, &mut self.batch);
        }
        self.taken += 1;
        self.batch[(self.taken - 1) % BATCH]
    }

    #[cold]
    fn read_again(&mut self) -> (usize, Span) {
        let end = self.last.map_or(0, |last| last.span.end());
        let Some((lexer, mut theirs)) = self.language.lexer.zip(self.overtaken) else {
            return self.take();
        };
        let own = lexer(self.source, end);
        while theirs.0 != END && (theirs.1.start < own.1.start || theirs.1.is_empty()) {
            theirs = self.take();
        }
        // The lexer's kind stands, since it has seen the context.
        let agrees = theirs.1 == own.1;
        (self.overtaken, self.is_reread) = (Some(theirs).filter(|_| !agrees), true);
        if agrees { theirs } else { own }
    }

    /// Gives the whole string or comment that begins with this token, if any does.
    #[cold]
    fn pass_bad_token(&mut self, kind: usize, first: Span) -> (usize, Span) {
        let find = if kind == UNCLOSED { BadToken::at } else { BadToken::misquoted };
        let Some(bad) = find(self.language, self.source, first) else { return (kind, first) };
        let span = bad.span;
        self.bad_tokens.push(bad);
        self.overtaken = self.overtaken.or(Some((kind, first)));
        (UNCLOSED, span)
    }
}

/// Where the line of the token `next` starts, if that is after the start of the `previous` one.
#[inline(always)]
fn line_start(source: &[u8], previous: Span, next: Span) -> Option<usize> {
    // A token may itself be the line end.
    let from = previous.end().saturating_sub(1);
    let gap = source.get(from..next.start())?;
    Some(from + gap.iter().rposition(|&byte| byte == b'\n' || byte == b'\r')? + 1)
}

/// How far the `line` is indented.
#[inline]
fn width(line: &[u8]) -> u16 {
    let mut width: u16 = 0;
    for byte in line {
        width = match byte {
            b' ' => width.saturating_add(1),
            b'\t' => width.saturating_add(TAB_WIDTH - width % TAB_WIDTH),
            b'\x0c' => 0,
            _ => break,
        };
    }
    width
}

/// How far the line is indented that has this `offset`.
pub fn indentation_at(source: &str, offset: usize) -> u16 {
    width(&source.as_bytes()[margin_at(source, offset).range()])
}

/// The blanks at the start of the line that has this `offset`, if that is near.
pub fn margin_at(source: &str, offset: usize) -> Span {
    /// Without a limit, a long line with many errors would take quadratic time.
    const REACH: usize = 1024;
    let (bytes, from) = (source.as_bytes(), offset.saturating_sub(REACH));
    let line_end = bytes[from..offset].iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    let Some(start) = line_end.map(|end| from + end + 1).or((from == 0).then_some(0)) else {
        return Span::empty(offset);
    };
    let blanks = bytes[start..offset].iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
    Span::new(start, start + blanks.count())
}
