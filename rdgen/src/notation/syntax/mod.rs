//! What a grammar file says, before its names are resolved. Every front end gives this tree.
//!
//! It is lossless: [`SyntaxFile::pieces`] holds each byte of the text exactly once, and every node
//! has its place. It survives errors: a rule with a mistake keeps all that could be read.

mod item;
mod listing;
mod piece;
mod semantic;

pub use item::{Choice, IfUndefined, Item, ItemKind, Name, NameForm, single};
pub use listing::{Command, Listing, ModeName};
pub use piece::{Piece, PieceKind};
pub use semantic::{Code, NamedCall, SemanticItem};

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::print::one_word;
use crate::grammar::{Fixity, Rename};
use crate::source::{FileId, Location};

#[derive(Debug, Clone)]
pub struct SyntaxFile {
    pub file: FileId,
    /// They tile the text, in order.
    pub pieces: Vec<Piece>,
    pub statements: Vec<Statement>,
    /// Those that belong to no one definition.
    pub diagnostics: Vec<Diagnostic>,
    pub spacing: Spacing,
    /// Code in some other language, which is dropped.
    pub actions: Vec<Location>,
    /// The options that have an effect unless the file is imported, each as `name = value`.
    pub options: Vec<(String, Location)>,
    /// The tokens that it names and leaves to a lexer.
    pub declared_tokens: Vec<DeclaredToken>,
}

#[derive(Debug, Clone)]
pub struct DeclaredToken {
    pub name: String,
    /// Its other name in rules and messages, which may or may not be its text.
    pub alias: Option<String>,
    /// 0 is the end of the input.
    pub number: Option<u32>,
    pub at: Location,
}

/// What a formatter may do to the white space of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// Nothing: its notation has a layout of its own.
    Fixed,
    /// Align it. Which symbols touch, and where lines end, is part of what the file says.
    Significant,
    /// Space its symbols out and break its lines, as long as each rule begins one.
    Free,
}

impl SyntaxFile {
    /// `scanned` may leave gaps, and need not know which words are names.
    pub fn new(
        file: FileId,
        text: &str,
        scanned: Vec<Piece>,
        statements: Vec<Statement>,
        diagnostics: Vec<Diagnostic>,
    ) -> Self {
        let pieces = piece::tile(file, text, scanned, &statements);
        let (spacing, (actions, options, declared_tokens)) = (Spacing::Fixed, Default::default());
        Self { file, pieces, statements, diagnostics, spacing, actions, options, declared_tokens }
    }

    /// The option that `at` lies in.
    pub fn option_at(&self, at: Location) -> Option<&str> {
        let holds = |whole: Location| whole.start <= at.start && at.start < whole.end;
        self.options.iter().find(|(_, whole)| holds(*whole)).map(|(option, _)| option.as_str())
    }

    /// Whether all of it could be read.
    pub fn is_sound(&self) -> bool {
        !has_errors(&self.diagnostics) && !self.definitions().any(|it| has_errors(&it.diagnostics))
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.statements.iter().filter_map(|statement| match statement {
            Statement::Definition(definition) => Some(definition),
            Statement::Directive(_) | Statement::Unreadable(_) => None,
        })
    }
}

#[derive(Debug, Clone)]
#[allow(clippy::large_enum_variant, reason = "most statements are definitions")]
pub enum Statement {
    Definition(Definition),
    Directive(Directive),
    /// Text that is neither, and has an error.
    Unreadable(Location),
}

#[derive(Debug, Clone)]
pub struct Definition {
    pub name: String,
    /// Its head is written `<name>`.
    pub angled: bool,
    /// Its name may be written in any case.
    pub any_case: bool,
    /// The name in its head.
    pub at: Location,
    /// From its head to its terminator.
    pub whole: Location,
    pub doc: Vec<String>,
    pub parameters: Vec<(String, Location)>,
    pub choices: Vec<Choice>,
    pub level: Stated,
    pub standing: Standing,
    pub listing: Option<Listing>,
    /// If it is left-recursive, its earlier alternatives bind tighter.
    pub binds_in_order: bool,
    /// Held back, because they no longer apply if an including file replaces the rule.
    pub diagnostics: Vec<Diagnostic>,
}

/// What a file says about whether a definition is a rule or a token.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stated {
    Nothing,
    /// A name in capitals marks a token, whatever it is made of.
    TokenIfCapitals,
    Token,
    Rule,
}

/// What happens when another definition has the same name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// It adds alternatives to one in its own file, and replaces one in a file that it includes.
    Ordinary,
    /// It adds alternatives to the other, wherever that is.
    Extension,
    /// It counts only if there is no other.
    Default,
    /// It is one of ABNF's core rules, or only refers to one.
    Core,
}

impl Definition {
    pub fn new(name: String, at: Location, whole: Location, choices: Vec<Choice>) -> Self {
        Self {
            name,
            angled: false,
            any_case: false,
            at,
            whole,
            doc: Vec::new(),
            parameters: Vec::new(),
            choices,
            level: Stated::Nothing,
            standing: Standing::Ordinary,
            listing: None,
            binds_in_order: false,
            diagnostics: Vec::new(),
        }
    }

    /// False for what a notation supplies, which has no text of its own.
    pub fn is_written(&self) -> bool {
        self.whole.start < self.whole.end
    }

    /// Every item, those inside others included.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        let body = self.choices.iter().flat_map(|choice| &choice.items);
        body.flat_map(Item::descendants).chain(self.listing.iter().flat_map(Listing::types))
    }

    /// Its alternatives, and those of its groups.
    pub fn all_choices(&self) -> impl Iterator<Item = &Choice> {
        self.choices.iter().chain(self.items().flat_map(|item| match &item.kind {
            ItemKind::Group(_, choices) => &choices[..],
            _ => &[],
        }))
    }

    /// Its predicates and actions in another language.
    pub fn code(&self) -> impl Iterator<Item = &Code> {
        self.all_choices().flat_map(|choice| &choice.code)
    }

    /// The literal that is all of its body.
    pub fn only_literal(&self) -> Option<&str> {
        let [only] = &self.choices[..] else { return None };
        let [Item { kind: ItemKind::Literal(text), .. }] = &only.items[..] else { return None };
        Some(text)
    }
}

#[derive(Debug, Clone)]
pub struct Directive {
    pub kind: DirectiveKind,
    pub arguments: Vec<Item>,
    /// All that a `%rename` says. Its only argument is its first name, which may be a rule's.
    pub rename: Option<Box<Rename>>,
    /// Empty if the notation implies the directive.
    pub at: Location,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DirectiveKind {
    /// Without arguments: every rule that no other leads to.
    Start,
    Skip,
    Include,
    /// An include whose rules come after those of this file, and whose options do not count.
    Import,
    Token,
    Soft,
    IgnoreCase,
    Greedy,
    Backtrack,
    Recover,
    Describe,
    /// Names a hook for embedded code.
    Hook,
    Notation,
    Prefer,
    Lexer,
    Mode,
    /// Names the modes of the lexer rules below it.
    In,
    Tight,
    LineEnd,
    Omit,
    Indent,
    Brackets,
    External,
    Tree,
    Inline,
    Rename,
    Precedence(Fixity),
}

/// The argument of a `%lexer`: its tokens are the definitions that have a [`Listing`].
pub const LISTED: &str = "listed";
/// The arguments of `%prefer shift glr canonical`.
pub const SHIFT: &str = "shift";
pub const GENERAL: &str = "glr";
pub const CANONICAL: &str = "canonical";

impl Directive {
    pub fn new(kind: DirectiveKind, arguments: Vec<Item>, at: Location) -> Self {
        Self { kind, arguments, rename: None, at }
    }

    /// What a notation means without saying it, such as `%prefer first`.
    pub fn implied(kind: DirectiveKind, word: &str, at: Location) -> Self {
        let at = Location { end: at.start, ..at };
        Self::new(kind, vec![Item::new(ItemKind::Name(Name::strict(word)), at)], at)
    }

    /// `%skip none` or `%token none`.
    pub fn says_none(&self) -> bool {
        matches!(&self.arguments[..], [only] if only.name() == Some("none"))
    }

    /// The file that an `%include` names.
    pub fn included(&self) -> Option<(&str, Location)> {
        match (self.kind, &self.arguments[..]) {
            (
                DirectiveKind::Include | DirectiveKind::Import,
                [Item { kind: ItemKind::Literal(path), at, .. }],
            ) => Some((path, *at)),
            _ => None,
        }
    }
}

/// `<if stat>` and `if_stat` are the same name.
pub fn key(name: &str) -> String {
    one_word(name)
}

/// From the start of `first` to the end of `last`.
pub fn between(first: Location, last: Location) -> Location {
    if first.file == last.file { Location { end: last.end.max(first.end), ..first } } else { first }
}

pub fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

pub fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || unicode_ident::is_xid_continue(c)
}

/// `E`, `E'` or `A1`.
pub fn is_one_letter(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name.chars().skip(1).all(is_subscript)
}

pub fn is_subscript(c: char) -> bool {
    c == '\'' || c.is_numeric()
}

/// Unless a rule has such a name, these are the empty string.
pub const EMPTY_WORDS: [&str; 9] =
    ["λ", "Λ", "є", "epsilon", "Epsilon", "EPSILON", "eps", "empty", "lambda"];

/// The class that `.` means, and that `^x` takes `x` out of.
pub const ANY_CHARACTER: &str = r"[\x00-\x{10FFFF}]";

/// A character as a regular expression writes it, inside a class or outside.
pub fn escaped(c: char) -> String {
    match c {
        '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if c == '/' || regex_syntax::is_meta_character(c) => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\x{{{:X}}}", c as u32),
    }
}

pub fn fault(at: Location, message: impl Into<String>, label: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(message).with_label(at, label))
}
