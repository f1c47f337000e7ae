//! A file as blocks of words, each word with the part that it plays in the layout.

use std::collections::HashSet;

use unicode_width::UnicodeWidthStr;

use crate::notation::syntax::{
    Choice, Definition, DirectiveKind, ItemKind, PieceKind, Spacing, Statement, SyntaxFile,
};
use crate::source::Location;

/// What lies before a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    Line,
    BlankLine,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A comment, or what a page prints around a grammar.
    Trivia,
    Head,
    /// One mark of `=`, `::=` or `→`.
    Sign,
    /// What separates alternatives.
    Bar,
    Open,
    Close,
    /// The parentheses around arguments.
    OpenCall,
    CloseCall,
    Comma,
    /// The `@` of a variant's name.
    Label,
    Terminator,
    Other,
}

#[derive(Debug, Clone, Copy)]
pub struct Word<'t> {
    pub text: &'t str,
    pub kind: PieceKind,
    pub role: Role,
    pub gap: Gap,
    /// Where it was: its offset, and its column.
    pub start: usize,
    pub column: usize,
    /// How the line that it was on ends.
    pub line_end: &'t str,
    /// How many brackets are open before it.
    pub depth: usize,
    /// It begins a symbol that is not the first of its alternative.
    pub follows_symbol: bool,
}

impl Word<'_> {
    pub fn is_mark(&self) -> bool {
        self.kind == PieceKind::Mark
    }

    /// A number or a bullet, if it begins a line.
    pub fn is_margin(&self) -> bool {
        self.kind == PieceKind::Ignored
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    Rule,
    /// `%left` and its like.
    Level,
    Directive,
    /// One line that is no statement.
    Trivia,
}

/// It begins a line, and has at least one word.
pub struct Block<'t> {
    pub kind: BlockKind,
    pub words: Vec<Word<'t>>,
}

pub fn blocks<'t>(text: &'t str, tree: &SyntaxFile, spacing: Spacing) -> Vec<Block<'t>> {
    let mut statements: Vec<(Location, &Statement)> =
        tree.statements.iter().map(|one| (extent(one), one)).collect();
    statements.retain(|(at, _)| at.start < at.end);
    statements.sort_by_key(|&(at, _)| at);
    let mut statements = statements.into_iter().peekable();
    let (all, mut blocks) = (words(text, tree), Vec::<Block<'t>>::new());
    let mut rest = &all[..];
    while let Some(&first) = rest.first() {
        let statement = statements.next_if(|(at, _)| at.start <= first.start);
        let inside = |(at, _): (Location, _)| rest.partition_point(|word| word.start < at.end);
        let (taken, after) = rest.split_at(statement.map_or(1, inside).max(1));
        let mut words = taken.to_vec();
        rest = after;
        let kind = match statement {
            Some((_, Statement::Definition(definition))) => {
                assign_roles(&mut words, definition);
                BlockKind::Rule
            }
            Some((_, Statement::Directive(directive))) => match directive.kind {
                DirectiveKind::Precedence(_) => BlockKind::Level,
                _ => BlockKind::Directive,
            },
            _ => BlockKind::Trivia,
        };
        let shares_line = first.gap < Gap::Line;
        match blocks.last_mut() {
            Some(last) if shares_line && last.kind == BlockKind::Trivia => {
                last.kind = kind;
                last.words.append(&mut words);
            }
            Some(last)
                if shares_line && (kind == BlockKind::Trivia || spacing != Spacing::Free) =>
            {
                for word in &mut words {
                    word.role = if word.role == Role::Trivia { Role::Trivia } else { Role::Other };
                }
                last.words.append(&mut words);
            }
            Some(last) if is_remark_on(last, &first) => last.words.append(&mut words),
            _ => {
                words[0].gap = first.gap.max(Gap::Line);
                blocks.push(Block { kind, words });
            }
        }
    }
    blocks
}

/// Whether `word` is a comment of one line that is indented right below a statement.
fn is_remark_on(block: &Block<'_>, word: &Word<'_>) -> bool {
    word.kind == PieceKind::Comment
        && word.gap == Gap::Line
        && !word.text.contains(LINE_ENDS)
        && block.kind != BlockKind::Trivia
        && word.column > block.words[0].column
}

fn extent(statement: &Statement) -> Location {
    match statement {
        Statement::Definition(definition) => definition.whole,
        Statement::Directive(directive) => directive.at,
        Statement::Unreadable(at) => *at,
    }
}

pub const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The line end at the start of `text`.
fn line_end(text: &str) -> &str {
    &text[..if text.starts_with("\r\n") { 2 } else { 1 }]
}

/// The column at which `text` ends, if it begins at `column`.
pub fn column_after(column: usize, text: &str) -> usize {
    let (from, last) = text.rfind(LINE_ENDS).map_or((column, text), |at| (0, &text[at + 1..]));
    let tab_stop = |column: usize| (column / 8 + 1) * 8;
    let mut cells = last.split('\t');
    let first = from + cells.next().unwrap_or_default().width();
    cells.fold(first, |column, cell| tab_stop(column) + cell.width())
}

fn words<'t>(text: &'t str, tree: &SyntaxFile) -> Vec<Word<'t>> {
    let usual_end = text.find(LINE_ENDS).map_or("\n", |at| line_end(&text[at..]));
    let (mut words, mut done, mut column, mut next_end) = (Vec::new(), 0, 0, 0);
    for piece in &tree.pieces {
        let whole = &text[piece.at.start..piece.at.end];
        let is_trivia = matches!(piece.kind, PieceKind::Comment | PieceKind::Ignored);
        let own = if is_trivia || piece.kind == PieceKind::Space { whole.trim() } else { whole };
        if own.is_empty() {
            continue;
        }
        let start = piece.at.start + whole.find(own).unwrap_or(0);
        let (before, end) = (&text[done..start], start + own.len());
        let gap = match before.matches(LINE_ENDS).count() - before.matches("\r\n").count() {
            _ if words.is_empty() => Gap::Line,
            0 if before.is_empty() => Gap::None,
            0 => Gap::Space,
            1 => Gap::Line,
            _ => Gap::BlankLine,
        };
        if next_end < end {
            next_end = text[end..].find(LINE_ENDS).map_or(text.len(), |at| end + at);
        }
        let line_end = if next_end < text.len() { line_end(&text[next_end..]) } else { usual_end };
        column = column_after(column, before);
        let (kind, role) = (piece.kind, if is_trivia { Role::Trivia } else { Role::Other });
        let (depth, follows_symbol) = (0, false);
        words.push(Word {
            text: own,
            kind,
            role,
            gap,
            start,
            column,
            line_end,
            depth,
            follows_symbol,
        });
        (done, column) = (end, column_after(column, own));
    }
    words
}

/// The offsets at which the tree of a rule has something to say about spacing.
#[derive(Default)]
struct SymbolEnds {
    /// Where a symbol ends that another follows.
    followed: HashSet<usize>,
    /// Where the name of a rule with arguments ends.
    callees: HashSet<usize>,
    /// Every offset inside a `%if` or a `%do`, whose parentheses hold arguments.
    hooks: HashSet<usize>,
    /// Every offset inside a count such as `{2,4}`.
    counts: HashSet<usize>,
}

impl SymbolEnds {
    fn new(definition: &Definition) -> Self {
        let mut ends = Self::default();
        ends.add(&definition.choices);
        for item in definition.items() {
            match &item.kind {
                ItemKind::Group(_, choices) => ends.add(choices),
                ItemKind::Call(name, _) => _ = ends.callees.insert(name.at.end),
                ItemKind::Semantic(_) => ends.hooks.extend(item.at.start..item.at.end),
                ItemKind::Counted { item: inner, .. } => {
                    ends.counts.extend(inner.at.end..item.at.end)
                }
                _ => {}
            }
        }
        ends
    }

    fn add(&mut self, choices: &[Choice]) {
        let pairs = choices.iter().flat_map(|choice| choice.items.windows(2));
        self.followed.extend(pairs.map(|pair| pair[0].at.end));
    }
}

fn assign_roles(words: &mut [Word<'_>], definition: &Definition) {
    let ends = SymbolEnds::new(definition);
    let body = mark_head(words, definition);
    let last = words.len() - 1;
    let (mut open, mut previous_end, mut is_followed) = (Vec::new(), 0, false);
    for (index, word) in words.iter_mut().enumerate().skip(body) {
        word.depth = open.len();
        if word.role == Role::Trivia {
            continue;
        }
        let is_notation = word.is_mark() && !ends.counts.contains(&word.start);
        word.role = match if is_notation { word.text } else { "" } {
            "|" | "/" | "∣" | "｜" | "│" => Role::Bar,
            "(" if ends.callees.contains(&previous_end) || ends.hooks.contains(&word.start) => {
                Role::OpenCall
            }
            "(" | "[" | "{" | "<" => Role::Open,
            ")" | "]" | "}" | ">" => open.pop().unwrap_or(Role::Other),
            "," => Role::Comma,
            "@" => Role::Label,
            ";" | "." if index == last => Role::Terminator,
            _ => Role::Other,
        };
        match word.role {
            Role::Open => open.push(Role::Close),
            Role::OpenCall => open.push(Role::CloseCall),
            _ => {}
        }
        word.follows_symbol = is_followed && matches!(word.role, Role::Open | Role::Other);
        previous_end = word.start + word.text.len();
        is_followed =
            ends.followed.contains(&previous_end) || (is_followed && word.role == Role::Comma);
    }
}

/// Gives the index of the first word after the defining sign.
fn mark_head(words: &mut [Word<'_>], definition: &Definition) -> usize {
    let name_end = definition.parameters.last().map_or(definition.at.end, |(_, at)| at.end);
    let first_symbol = definition.choices.first().map(|choice| choice.at.start);
    let first_symbol = first_symbol.filter(|&start| start > name_end).unwrap_or(usize::MAX);
    let mut has_sign = false;
    for (index, word) in words.iter_mut().enumerate() {
        let is_sign = word.is_mark()
            && word.start < first_symbol
            && !["|", ";", ".", "(", "[", "{", "<", "@"].contains(&word.text);
        word.role = match word.role {
            _ if has_sign && (!is_sign || word.gap != Gap::None) => return index,
            Role::Trivia => Role::Trivia,
            _ if !has_sign && (word.start < name_end || word.text == ")") => Role::Head,
            _ if is_sign => Role::Sign,
            _ => return index,
        };
        has_sign = word.role == Role::Sign;
    }
    words.len()
}
