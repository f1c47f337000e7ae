//! Every guess that the reader makes: what it reads, why, and how to get the other reading.
//!
//! The code that finds a guess's evidence names the guess, so a search for the name leads to it.

use crate::diagnostic::Diagnostic;
use crate::source::Location;

pub struct Guess {
    /// `{}` stands for what the guess is about.
    reading: &'static str,
    because: &'static str,
    otherwise: &'static str,
    /// It could change the language, and the evidence is thin.
    is_weak: bool,
}

impl Guess {
    pub fn at(&self, at: Location) -> Diagnostic {
        self.about("this", at)
    }

    pub fn about(&self, subject: &str, at: Location) -> Diagnostic {
        self.labelled(subject, at, "")
    }

    pub fn labelled(&self, subject: &str, at: Location, label: &str) -> Diagnostic {
        let message =
            format!("{}, because {}", self.reading.replacen("{}", subject, 1), self.because);
        let told =
            if self.is_weak { Diagnostic::warning(message) } else { Diagnostic::note(message) };
        told.with_label(at, label).with_help(self.otherwise)
    }
}

const fn sound(reading: &'static str, because: &'static str, otherwise: &'static str) -> Guess {
    Guess { reading, because, otherwise, is_weak: false }
}

const fn weak(reading: &'static str, because: &'static str, otherwise: &'static str) -> Guess {
    Guess { reading, because, otherwise, is_weak: true }
}

const QUOTE_IT: &str = "for a terminal, put it in quotes";

// A whole file

const fn notation(because: &'static str) -> Guess {
    let otherwise = "to choose, write `%notation` and one of `ebnf`, `w3c`, `textbook`, `abnf`, `antlr` and `yacc`";
    sound("read in the `{}` notation", because, otherwise)
}

/// Names the notation of a file, which the user asked for if there is no guess.
pub fn notation_note(guess: Option<&Guess>, name: &str, at: Location) -> Diagnostic {
    let asked = || Diagnostic::note(format!("read in the `{name}` notation, as asked"));
    guess.map_or_else(|| asked().with_label(at, ""), |guess| guess.about(name, at))
}

pub const ABNF_NAME: Guess = notation("its name ends in `.abnf`");
pub const ABNF_FILE: Guess =
    notation("it has `%x` values, `/` between alternatives, or counts before symbols");
pub const ANTLR_FILE: Guess = notation("its lexer rules have `fragment`, `->`, `~` or `.`");
pub const YACC_FILE: Guess = notation("it has actions, or declarations that only yacc has");
pub const ABNF_CORE: Guess = notation("all that it leaves undefined are core rules");
pub const GLUED_FILE: Guess = notation("its symbols are glued together");
pub const BARE_FILE: Guess = notation("its punctuation is bare");
pub const FILE_WITH_CLASSES: Guess = notation("it has character classes or `#x` codes");
pub const QUOTED_FILE: Guess = notation("its terminals are quoted");
pub const FORMAL_FILE: Guess =
    notation("it has no bare punctuation, and its rules end with `;` or `.` or define tokens");
pub const UNQUOTED_FILE: Guess = notation("it quotes nothing");

pub const ENCODING: Guess =
    sound("this file is read as {}", "it is not UTF-8", "to be sure, save it as UTF-8");
pub const MARKDOWN: Guess = sound(
    "only the code blocks with rules are read, those with `{}`",
    "this file is Markdown",
    "to choose the blocks, begin each with ```ebnf",
);
pub const TITLE: Guess = sound(
    "the text above the first rule is read as a title",
    "it has no defining sign",
    "a rule is written `name = … ;`",
);
pub const RAW_BACKSLASHES: Guess = sound(
    "a backslash between quotes is read as itself in this file",
    "its quotes pair up better so, or it writes `#x` codes",
    "write a line feed as `#xA` and a tab as `#x9`",
);
pub const BYTES_AS_CHARACTERS: Guess = weak(
    "these values are read as characters, though they look like the bytes of UTF-8",
    "input is text",
    "replace the rules for sequences of two, three and four bytes, here or in an including file, \
     with `%x80-7FF`, `%x800-FFFF` and `%x10000-10FFFF`",
);
pub const HTTP_LIST: Guess = sound(
    "this list may have empty elements, as in `a, ,b,`, which do not count",
    "RFC 9110 tells recipients to accept them",
    "for what a sender may write, spell it out: `1#x` is `x *( OWS \",\" OWS x )`, and `#x` is that in `[ ]`",
);
pub const REMARK: Guess =
    sound("the rest of this line is read as a comment", "words follow its mark", QUOTE_IT);
pub const COMMENT_AS_EMPTY: Guess = sound(
    "this alternative is read as the empty string",
    "it holds only a comment",
    "if the comment stands for symbols, write those; if it is about the rule, move it above",
);
pub const COMMENT_AS_RULE: Guess = weak(
    "this rule is read as the empty string",
    "it holds only a comment",
    "if it is empty, write `ε`; if the comment describes a token, define that",
);
pub const EMPTY_BEFORE_BAR: Guess = sound(
    "an empty alternative is read before this bar",
    "the rules are written as for yacc, and others begin without a bar",
    "if the bar is only layout, leave it out",
);
pub const LEADING_BAR: Guess = weak(
    "this bar is read as layout, with no alternative before it",
    "it begins the first line",
    "for an empty alternative, write `ε` before it; for none, leave it out",
);
pub const ELLIPSIS: Guess = sound(
    "`...` is read as one or more, and `{ }` as a group",
    "this file writes repetition as the SQL standard does",
    QUOTE_IT,
);

// Where terminals are quoted

pub const SPACED_REPETITION: Guess = weak(
    "{} is read as a repetition of the symbol before it",
    "this file quotes its terminals",
    "for a terminal, put it in quotes; for a repetition, remove the space before it",
);
pub const LONE_MARK: Guess = sound(
    "a lone mark in brackets is read as an optional terminal",
    "it has nothing to apply to",
    "to say so, put it in quotes",
);
pub const REPEATING_ANGLES: Guess = sound(
    "`< >` are read as a repetition",
    "no rule's head is written so",
    "for one token of this name, leave the angle brackets out",
);
pub const CLASS_AMONG_OPTIONS: Guess = sound(
    "these brackets are read as a character class",
    "they hold a range, a code or `^`",
    "for an option, write `( … )?`",
);
pub const RANGE_AS_OPTION: Guess = weak(
    "these brackets are read as an option, and not as a character class",
    "this file has no class of that form",
    "for one character, write `( )` in their place; for an option, write `( … )?`",
);
pub const DESCRIPTIVE_LITERAL: Guess = weak(
    "this is read as it is spelled, though it seems to describe characters",
    "it stands in quotes",
    "write a character as `U+0020`, a range as `\"a\" … \"z\"`, and a pattern as `/[a-z]+/`",
);
pub const HEXADECIMAL: Guess =
    sound("{} is read as the code of a character", "no rule has this name", QUOTE_IT);
pub const NEGATION: Guess = sound(
    "this mark is read as any one character but what follows it",
    "it touches that symbol",
    QUOTE_IT,
);
pub const WILDCARD: Guess = weak(
    "`.` is read as any character, a line end too",
    "it is repeated",
    "to say which characters, write a class such as `[^\\n]`",
);
pub const LAZY: Guess = sound(
    "`*?` repeats as little as it can only in `.*?` outside a token",
    "after anything else it is `*` and then `?`, and a token takes the longest match",
    "to end a token at the first closer, write `\"/*\" until \"*/\"`",
);
pub const CUT: Guess = weak(
    "the cut `¶` is ignored, so more input may be accepted",
    "rdgen tries every reading",
    "to give readings up, write `%greedy` and the name of a rule",
);

// Where terminals are bare

pub const TERMINATOR: Guess =
    sound("the mark after each rule is read as its end", "every rule has it", QUOTE_IT);
pub const SLASH_SEPARATES: Guess =
    sound("`{}` is read as separating alternatives", "this file has no `|`", QUOTE_IT);
pub const REPEATED_ARROW: Guess =
    sound("this line is read as an alternative", "it begins with the defining sign", QUOTE_IT);
pub const ALTERNATIVE_A_LINE: Guess = sound(
    "each line is read as an alternative",
    "every head has a line to itself",
    "to continue an alternative, join the lines",
);
const NEW_LINE: &str = "begin a new alternative with `|`, and a heading or a remark with `//`";
pub const CONTINUED_LINE: Guess =
    sound("this line is read as part of the rule `{}`", "it is indented below it", NEW_LINE);
pub const STRAY_LINE: Guess =
    weak("this line is read as part of the rule `{}`", "it begins no rule", NEW_LINE);
pub const ONE_OF: Guess = sound(
    "each symbol after `one of` is read as an alternative",
    "language standards mean it so",
    "for terminals, put these words in quotes",
);
pub const OPT: Guess = sound(
    "`opt` after a symbol is read as making it optional",
    "this file glues it to the name of a rule",
    "for a terminal, put the word in quotes",
);
pub const EMPTY_SIGN: Guess =
    sound("`{}` is read as the empty string", "it is a usual sign for it", QUOTE_IT);
pub const UNUSUAL_EMPTY_SIGN: Guess = weak(
    "`{}` is read as the empty string",
    "it stands alone, and some authors mean that by it",
    "for a terminal, put it in quotes; for the empty string, write `ε`",
);
pub const DOUBTFUL_EMPTY_SIGN: Guess = sound(
    "{} is read as a terminal",
    "only some authors mean the empty string by it",
    "for the empty string, write `ε`",
);
pub const LONE_ELLIPSIS: Guess = weak(
    "`...` is read as a terminal",
    "no bracket in this file is repeated so",
    "for a terminal, put it in quotes; for a repetition, write `+` right after the name",
);
pub const SLASHES_AS_COMMENT: Guess =
    sound("`//` is read as beginning a comment", "other words than symbols follow it", QUOTE_IT);
pub const SLASHES_AS_OPERATOR: Guess = weak(
    "`//` is read as a terminal",
    "the same word stands on both sides of it",
    "for a terminal, put it in quotes; for a comment, write `/* … */`",
);
pub const BARE_RANGE: Guess = sound(
    "{} is read as a range of characters",
    "it stands between two digits or letters in order",
    QUOTE_IT,
);
pub const SUBSCRIPT: Guess =
    sound("a name with a subscript is read as a rule", "without it, it names one", QUOTE_IT);
pub const ANGLED_TOKEN: Guess = sound(
    "{} is read as the name of a token",
    "it is one word in capitals between angle brackets",
    "for terminals, put the brackets in quotes",
);
pub const DESCRIPTION: Guess = sound(
    "{} is read as a description",
    "it is a phrase in words",
    "for terminals, put the words in quotes",
);
pub const GLUED_SYMBOLS: Guess = sound(
    "glued symbols are read one by one",
    "the word names no rule, and its parts are symbols",
    "to keep a word whole, put it in quotes",
);
pub const SEPARATED_LIST: Guess = weak(
    "these marks are read as two terminals",
    "only some authors mean a list by them",
    "for a list, write `x (, x)*`; for terminals, put them in quotes",
);
pub const GLUED_OPERATOR: Guess = sound(
    "`*`, `+` or `?` is read as an operator",
    "it is glued to a rule's name, a class or a separator",
    "for a terminal, put a space before it",
);

// Bare brackets

const fn as_notation(because: &'static str) -> Guess {
    sound("{}", because, "for terminals, put the brackets in quotes")
}

const fn as_terminals(because: &'static str) -> Guess {
    sound("{}", because, "for an option or a repetition, write `?` or `*` right after them")
}

pub const BRACKETS_WITH_OPERATOR: Guess = as_notation("`*`, `+` or `?` follows them");
pub const BRACKETS_WITH_BAR: Guess = as_notation("they hold alternatives");
pub const PLAIN_BRACKETS: Guess = as_notation("nothing marks them as terminals");
pub const BRACKETS_REPEATING: Guess = as_notation("they end with the symbol that precedes them");
pub const BRACKETS_AS_ELSEWHERE: Guess =
    Guess { is_weak: true, ..as_notation("this file means them so elsewhere") };
pub const BRACKETS_UNLIKE_ELSEWHERE: Guess = Guess {
    is_weak: true,
    ..as_terminals("of what they hold, though this file also uses such brackets as notation")
};
pub const BRACKETS_BESIDE_STARS: Guess = as_terminals("this file writes repetition as `{ }*`");
pub const BRACKETS_BESIDE_GROUPS: Guess =
    as_terminals("this file writes what they would mean as `( )*` or `( )?`");
pub const BRACKETS_LIKE_SUBSCRIPT: Guess =
    Guess { is_weak: true, ..as_notation("this file has no other way to write one") };
pub const BRACKETS_BESIDE_OPT: Guess = as_terminals("this file writes options as `opt`");
pub const BRACKETS_IN_PLAIN_BNF: Guess =
    as_terminals("this file spells out the empty string, as plain BNF does");
pub const BRACKETS_AROUND_OPTION: Guess = as_terminals("what they hold is optional already");
pub const BRACKETS_AROUND_ALTERNATIVE: Guess = as_terminals("they enclose a whole alternative");
pub const BRACKETS_AFTER_OWN_NAME: Guess = as_terminals("the rule would otherwise derive itself");
pub const BRACKETS_ALSO_LEFT_OUT: Guess =
    as_terminals("the rule lists the same alternative without them");
pub const BRACKETS_IN_NAME: Guess = as_terminals("the rule's name suggests it");

// Names

pub const BARE_KEYWORDS: Guess = sound(
    "undefined words are read as terminals, spelled as they are written",
    "this file leaves its keywords bare",
    "to make one a class of tokens, define it: `id = /[A-Za-z_][A-Za-z0-9_]*/ ;`",
);
pub const KEYWORD_NEAR_RULE: Guess = weak(
    "`{}` is read as a terminal",
    "no rule has this name, though one comes close",
    "if it is a terminal, put it in quotes",
);
pub const TERMINAL_LIKE_RULE: Guess = weak(
    "`{}` is read as a terminal",
    "no rule has this name, though it is written as the rules are",
    "if it is a rule, define it or correct the name; if it is a terminal, put it in quotes",
);
const OWN_DEFINITION: &str = "for another meaning, define it, here or in an including file";
pub const CITED_CORE_RULE: Guess =
    sound("this is read as the core rule `{}`", "it cites the standard", OWN_DEFINITION);
pub const DESCRIBED_CORE_RULE: Guess =
    weak("these words are read as the core rule `{}`", "the rule has its name", OWN_DEFINITION);
pub const CORE_RULE_APART: Guess = sound(
    "this is read as the core rule `{}`",
    "the rule of that name belongs to another file",
    "to replace a core rule everywhere, define it in capitals in the including file",
);
pub const CORE_RULE_CHANGED: Guess = sound(
    "this changes the core rule `{}` too",
    "RFC 5234 builds that from a rule of this name",
    "to keep the two apart, give this one another name",
);
pub const OWN_KEYWORD: Guess = sound(
    "{} is read as a keyword",
    "the rule would otherwise never end",
    "to say so, put it in quotes",
);
pub const END_OF_INPUT: Guess = sound(
    "{} is read as the end of the input",
    "it has no definition",
    "to mean something else, define it",
);
pub const FIRST_OF_STARTS: Guess = sound(
    "`parse` starts at `{}`",
    "it leads to much of the grammar; every other rule that nothing uses is an entry point too",
    "to choose, write `%start name` in a file that includes this one",
);
pub const START: Guess = sound(
    "parsing starts at `{}`, and not at the first rule",
    "no rule uses it and it leads to more",
    "to choose, write `%start name`",
);
pub const FURTHER_STARTS: Guess = sound(
    "these rules are entry points too: {}",
    "no other rule uses them",
    "to choose, write `%start name`",
);

// Tokens

pub const OWN_WHITE_SPACE: Guess = sound(
    "the grammar is read over characters, and nothing is skipped",
    "its rules say where white space stands",
    "to have tokens, write `%lexer context`",
);
pub const SKIPPED_WHITE_SPACE: Guess = sound(
    "white space is also skipped where the rules place none",
    "the grammar is read over tokens",
    "to allow it only where they do, write `%lexer characters`",
);
pub const DECLARED_LINE_END: Guess = sound(
    "this line end is read as `{}`",
    "`%indent` declares that token for the end of a line",
    "to say so, write its name",
);
pub const LETTER_OF_NUMBER: Guess = sound(
    "`{}` is no reserved word",
    "it only follows numbers",
    "to reserve it, put it in quotes; to allow no space before it, make the whole number a `%token`",
);
pub const SPELLED_TOKENS: Guess = sound(
    "these rules are read as tokens, with no space inside: {}",
    "they describe characters",
    "`%token name` adds a rule to these, `%token none` turns the guess off, and \
     `%lexer characters` allows no space anywhere",
);
pub const OPTIONAL_TOKEN: Guess = weak(
    "`{}` is read as a token that may be left out",
    "it matches the empty string",
    "if it may not be empty, write `+` for a `*`; if it may, make it optional where it is used",
);
pub const WHOLE_RULE_TOKEN: Guess = sound(
    "all of `{}` is one token",
    "it holds a regular expression",
    "to allow space between its parts, give the regular expression a rule of its own",
);
const GUARDED: [&str; 3] = [
    "{} is read as one token with a guard",
    "`!` after a symbol compares characters",
    "to look ahead at tokens instead, put it in brackets: `a ( !b )`",
];
pub const GUARD: Guess = sound(GUARDED[0], GUARDED[1], GUARDED[2]);
pub const KEYWORD_GUARD: Guess = weak(GUARDED[0], GUARDED[1], GUARDED[2]);
pub const RULE_WITH_LOOKAHEAD: Guess = weak(
    "`{}` is read as a rule and not as one token",
    "it has a lookahead",
    "in a token, write `y - x` or `until`; for a rule, choose a name in small letters",
);
pub const INLINE_TOKEN: Guess = sound(
    "this is read as one token, `{}`",
    "it describes characters",
    "to name it, give it a rule of its own",
);
