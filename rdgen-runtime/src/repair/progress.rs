//! Reads items as the parser would, with the tokens that line ends and indentation stand for.
//!
//! The lexer has worked those out for the broken text, where one unclosed bracket hides all later
//! line ends. Here they follow each edit.

use alloc::vec;
use alloc::vec::Vec;

use super::input::{Item, Margin};
use super::language::{Class, Language};
use crate::Span;
use crate::lexicon::{END, INVALID, UNCLOSED};
use crate::recogniser::{CachedNetwork, Path, Paths};

/// All that matters of the items so far.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub path: Path,
    /// An index into [`Reader::blocks`].
    pub block: u32,
    pub open_brackets: u16,
    /// The kind of the last token. Only a grammar with layout keeps it.
    pub last: u16,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Block {
    indent: u16,
    /// Whether it began where none can, so that no token stands for its start or its end.
    is_silent: bool,
    outer: u32,
}

/// Where a token stands that the parser sees.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Item,
    AfterPrevious,
    BeforeItem,
}

/// A token that cannot come.
pub struct Stuck {
    /// The index of its item. For a token that a line end stands for, that is the next one.
    pub index: usize,
    pub found: (usize, Span),
    pub origin: Origin,
    pub path: Path,
}

/// Is told of each token before it is read, and of the path so far.
pub trait Observer: FnMut(Path, usize, Origin) {}

impl<F: FnMut(Path, usize, Origin)> Observer for F {}

pub struct Reader<'a> {
    language: &'a Language<'a>,
    pub paths: Paths<'a>,
    blocks: Vec<Block>,
}

impl<'a> Reader<'a> {
    pub fn new(language: &'a Language<'a>) -> Self {
        Self::on(language, language.network)
    }

    pub fn on(language: &'a Language<'a>, network: CachedNetwork<'a>) -> Self {
        let paths = Paths::new(network, &language.openers);
        Self { language, paths, blocks: vec![Block::default()] }
    }

    pub fn start(&mut self, rule: u32) -> Progress {
        Progress { path: self.paths.start(rule), block: 0, open_brackets: 0, last: END as u16 }
    }

    /// Gives `None` if `item` cannot come.
    #[inline(always)]
    pub fn after(&mut self, progress: Progress, item: Item) -> Option<Progress> {
        if !self.is_plain(item) {
            return self.after_gap(progress, item, &mut |_, _, _| {});
        }
        let last = if self.language.has_layout { item.kind } else { progress.last };
        Some(Progress { path: self.paths.after(progress.path, item.kind())?, last, ..progress })
    }

    /// Whether the parser sees just this token for `item`.
    #[inline(always)]
    pub fn is_plain(&self, item: Item) -> bool {
        !self.language.has_layout || {
            let token = &self.language.tokens[item.kind()];
            !(item.starts_line || token.may_follow_omitted || token.class == Class::Blank)
                && (token.nesting, token.twin) == (0, None)
        }
    }

    /// Like [`after`](Self::after), and tells `observer` of each token.
    pub fn observe(
        &mut self,
        progress: Progress,
        item: Item,
        mut observer: &mut dyn Observer,
    ) -> Option<Progress> {
        self.after_gap(progress, item, &mut observer)
    }

    #[inline(never)]
    fn after_gap(
        &mut self,
        progress: Progress,
        item: Item,
        observer: &mut impl Observer,
    ) -> Option<Progress> {
        let (mut progress, mut kind) = (self.cross_gap(progress, item, observer)?, item.kind());
        let token = self.language.tokens[kind];
        if let Some(omitted) = self.language.omitted
            && token.may_follow_omitted
            && usize::from(progress.last) != omitted
            && (item.follows_omitted || !self.paths.allows(progress.path, kind))
            && let Some(path) = self.paths.after(progress.path, omitted)
            && self.paths.allows(path, kind)
        {
            observer(progress.path, omitted, Origin::AfterPrevious);
            progress.path = path;
        }
        // After an error, the lexer could only guess whether a place is tight.
        if let Some(twin) = token.twin.filter(|_| token.is_tight)
            && !self.paths.allows(progress.path, kind)
            && self.paths.allows(progress.path, twin)
        {
            kind = twin;
        }
        match self.language.indent {
            Some([_, indent, _]) if kind == indent => {
                let deeper = self.blocks[progress.block as usize].indent.saturating_add(1);
                progress.block = self.open(progress.block, deeper, false);
            }
            Some([.., dedent]) if kind == dedent => {
                progress.block = self.blocks[progress.block as usize].outer;
            }
            _ => {}
        }
        progress.open_brackets = progress.open_brackets.saturating_add_signed(token.nesting.into());
        self.read(progress, kind, Origin::Item, observer)
    }

    /// The progress just before `item`, with the tokens that the line end before it stands for.
    pub fn before(&mut self, progress: Progress, item: Item) -> Option<Progress> {
        self.cross_gap(progress, item, &mut |_, _, _| {})
    }

    #[inline(always)]
    fn cross_gap(
        &mut self,
        mut progress: Progress,
        item: Item,
        observer: &mut impl Observer,
    ) -> Option<Progress> {
        if !item.starts_line || progress.open_brackets > 0 {
            return Some(progress);
        }
        let (language, last) = (self.language, usize::from(progress.last));
        if let Some(kind) = language.line_end.filter(|_| language.tokens[last].ends_line) {
            progress = self.read(progress, kind, Origin::AfterPrevious, observer)?;
        }
        let Some(kinds @ [newline, indent, dedent]) = language.indent else {
            return Some(progress);
        };
        if last != END && !kinds.contains(&last) {
            progress = self.read(progress, newline, Origin::AfterPrevious, observer)?;
        }
        let is_excused = item.margin == Margin::Excused;
        let mut block = self.blocks[progress.block as usize];
        if block.indent > item.indent
            && !is_excused
            && self.block_around(progress, item.indent) != item.indent
        {
            return self.read(progress, INVALID, Origin::BeforeItem, observer);
        }
        while block.indent > item.indent && self.blocks[block.outer as usize].indent >= item.indent
        {
            if !block.is_silent {
                progress = self.read(progress, dedent, Origin::AfterPrevious, observer)?;
            }
            (progress.block, block) = (block.outer, self.blocks[block.outer as usize]);
        }
        if item.margin == Margin::Mixed {
            return self.read(progress, UNCLOSED, Origin::BeforeItem, observer);
        } else if block.indent > item.indent {
            progress.block = self.open(block.outer, item.indent, block.is_silent);
        } else if block.indent < item.indent {
            let is_silent = is_excused && !self.paths.allows(progress.path, indent);
            progress.block = self.open(progress.block, item.indent, is_silent);
            if !is_silent {
                progress = self.read(progress, indent, Origin::BeforeItem, observer)?;
            }
        }
        Some(progress)
    }

    fn open(&mut self, outer: u32, indent: u16, is_silent: bool) -> u32 {
        self.blocks.push(Block { indent, is_silent, outer });
        self.blocks.len() as u32 - 1
    }

    #[inline(always)]
    fn read(
        &mut self,
        progress: Progress,
        kind: usize,
        origin: Origin,
        observer: &mut impl Observer,
    ) -> Option<Progress> {
        observer(progress.path, kind, origin);
        let last = if self.language.has_layout { kind as u16 } else { progress.last };
        Some(Progress { path: self.paths.after(progress.path, kind)?, last, ..progress })
    }

    /// Whether two are sure to go on alike.
    pub fn are_alike(&self, one: Progress, other: Progress) -> bool {
        let (mut own, mut others) = (one.block, other.block);
        let block = |index: u32| self.blocks[index as usize];
        let is_same = (one.last, one.open_brackets) == (other.last, other.open_brackets)
            && self.paths.are_alike(one.path, other.path);
        while is_same
            && own != others
            && (Block { outer: 0, ..block(own) }) == (Block { outer: 0, ..block(others) })
        {
            (own, others) = (block(own).outer, block(others).outer);
        }
        is_same && own == others
    }

    /// How many tokens are needed just before `item`.
    pub fn distance_before(&mut self, progress: Progress, item: Item) -> u32 {
        let progress = self.before(progress, item).unwrap_or(progress);
        self.paths.distance(progress.path)
    }

    /// The indentation of the innermost block that is not indented further than `indent`.
    pub fn block_around(&self, progress: Progress, indent: u16) -> u16 {
        let mut block = self.blocks[progress.block as usize];
        while block.indent > indent {
            block = self.blocks[block.outer as usize];
        }
        block.indent
    }
}
