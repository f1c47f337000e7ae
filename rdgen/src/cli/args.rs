//! The command line, and its help.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};

use crate::{Generator, Notation, TreeShape};

const EXAMPLES: &str = "\
Examples:
  rdgen calc.ebnf -o src/parser.rs            Generate a parser
  rdgen calc.ebnf -o src/parser.rs --verify   Fail if that file is stale
  rdgen check calc.ebnf                       Find mistakes and conflicts
  rdgen parse calc.ebnf --text '1 + 2'        Try the grammar without compiling
  rdgen types calc.ebnf                       Show the types of the tree
  rdgen test calc.ebnf                        Run the tests in calc.tests
  rdgen fmt calc.ebnf                         Lay the grammar out
  rdgen convert calc.y -o calc.ebnf           Write it in rdgen's own notation
  rdgen explain calc.ebnf                     Show FIRST, FOLLOW and each rewriting step
  rdgen doc calc.ebnf -o calc.html            Draw the grammar beside its code
  rdgen new calc --grammar calc.ebnf          Make a crate that builds and runs

Exit status: 0 success; 1 the grammar or an input was rejected; 2 wrong usage or an I/O failure.";

const PARSE_EXAMPLES: &str = "\
Examples:
  rdgen parse calc.ebnf                              Prompt for one line after another
  rdgen parse calc.ebnf --text '1+2' --trace         Show each call and each decision
  rdgen parse calc.ebnf --text '(1+' --recover       Show all errors, and a tree
  rdgen parse calc.ebnf --text '1+2+3' --exact       Show two trees if there are two
  rdgen parse calc.ebnf --format dot in.txt | dot -Tsvg > tree.svg
  rdgen sample calc.ebnf | rdgen parse calc.ebnf --lines --format sexp";

const TYPES_EXAMPLES: &str = "\
Examples:
  rdgen types calc.ebnf --tree compact    Show the types of a compact tree
  rdgen types calc.ebnf --text '1+2'      Show the pattern that matches this input's tree";

const TEST_EXAMPLES: &str = "\
A file of tests:
  === a sum
  1 + 2
  ---
  (sum (sum \"1\") \"+\" \"2\")

  === a lone operator --start sum
  +
  ---
  reject

Below `---` stands a tree, lines that begin with `error:`, or the word `accept` or `reject`.
Leave it out, and `--update` writes it.";

/// Generates a readable recursive-descent parser in Rust from a grammar
#[derive(Parser)]
#[command(name = "rdgen", version, after_help = EXAMPLES)]
#[command(arg_required_else_help = true, args_conflicts_with_subcommands = true)]
#[command(subcommand_negates_reqs = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The grammar file, or - for standard input
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    pub grammar: Option<PathBuf>,
    #[command(flatten)]
    pub generate: Generate,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report a grammar's errors, warnings and notes
    Check(Check),
    /// Parse input as the generated parser would, without compiling
    #[command(after_help = PARSE_EXAMPLES)]
    Parse(Parse),
    /// Print the types of the tree, or the Rust pattern that matches an input
    #[command(after_help = TYPES_EXAMPLES)]
    Types(Types),
    /// Compare the trees and errors of inputs with what a file expects
    #[command(after_help = TEST_EXAMPLES)]
    Test(Test),
    /// Lay grammars out, in place
    Fmt(Fmt),
    /// Write a grammar in rdgen's own notation, as one file
    Convert(Convert),
    /// Show the sets, the LL(1) table, each rewriting step and each decision
    Explain(Explain),
    /// Write one HTML page with diagrams, sets and code
    Doc(Doc),
    /// Print random sentences of a grammar, one a line
    Sample(Sample),
    /// Make a crate that parses files and prints their trees
    New(New),
    /// Serve an editor, on standard input and output
    Lsp(Lsp),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Reading {
    /// Read the grammar in this notation instead of detecting one
    #[arg(long, value_parser = notations())]
    pub notation: Option<Notation>,
    /// Take the tokens of a yacc grammar from this lex file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub lexer: Option<PathBuf>,
    /// Give the tree this shape, whatever %tree says
    #[arg(long, value_name = "SHAPE", value_parser = shapes())]
    pub tree: Option<TreeShape>,
    /// Make ANTLR's predicates and actions methods of the trait Hooks
    #[arg(long)]
    pub hooks: bool,
}

fn notations() -> impl TypedValueParser<Value = Notation> {
    PossibleValuesParser::new(Notation::ALL.iter().map(|one| one.name()))
        .try_map(|name| name.parse::<Notation>())
}

fn shapes() -> impl TypedValueParser<Value = TreeShape> {
    PossibleValuesParser::new(TreeShape::NAMES).try_map(|name| name.parse::<TreeShape>())
}

impl Reading {
    pub fn generator(&self) -> Generator {
        let generator = self.notation.into_iter().fold(Generator::new(), Generator::notation);
        let generator = self.lexer.iter().fold(generator, Generator::lexer);
        self.tree.into_iter().fold(generator, Generator::tree).hooks(self.hooks)
    }
}

#[derive(Args)]
pub struct GrammarArgs {
    /// The grammar file, or - for standard input
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Allow tokens that the grammar leaves to your own lexer
    #[arg(long)]
    external_lexer: bool,
}

impl GrammarArgs {
    pub fn generator(&self) -> Generator {
        self.reading.generator().external_lexer(self.external_lexer)
    }
}

#[derive(Args)]
pub struct Assume {
    /// Answer a hook with true or false, or list the texts of the tokens for which it holds
    #[arg(long, value_name = "HOOK=ANSWER")]
    pub assume: Vec<String>,
}

#[derive(Args)]
pub struct Generate {
    /// Write the parser to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Write nothing, and fail if the output file is stale
    #[arg(long, requires = "output")]
    pub verify: bool,
    /// Add a Visitor trait
    #[arg(long)]
    pub visitor: bool,
    /// Add a Fold trait, which replaces nodes
    #[arg(long)]
    pub fold: bool,
    /// Let nodes be compared and hashed without their spans
    #[arg(long)]
    pub compare: bool,
    /// Add a Document, which owns a source and its tree
    #[arg(long)]
    pub document: bool,
    /// Make the tree Serialize
    #[arg(long)]
    pub serde: bool,
    /// Make skipped comments available, with their spans
    #[arg(long)]
    pub comments: bool,
    /// Let a parse keep all tokens, with white space and comments
    #[arg(long)]
    pub tokens: bool,
    /// Add one type for any node, with its parent and the node at an offset
    #[arg(long)]
    pub nodes: bool,
    /// Add parse_recovering, which gives all errors and a tree for any text
    #[arg(long)]
    pub recover: bool,
    /// Add complete, which gives the tokens that can be written at a cursor
    #[arg(long)]
    pub complete: bool,
    /// Add is_incomplete and parse_prefix, for input that comes line by line
    #[arg(long)]
    pub prompt: bool,
    /// Add stream, which gives the items of a list one by one from a reader
    #[arg(long)]
    pub stream: bool,
    /// Leave the lexer out, and take tokens from your own
    #[arg(long)]
    pub external_lexer: bool,
    /// Fail if the grammar has warnings
    #[arg(long)]
    pub deny_warnings: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// Fail if the grammar has warnings
    #[arg(long)]
    pub deny_warnings: bool,
    /// How to report
    #[arg(long, value_enum, default_value_t = CheckFormat::Text)]
    pub format: CheckFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CheckFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    #[command(flatten)]
    pub assume: Assume,
    /// The inputs; standard input if there is none, or for -
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Parse this text; may be given several times
    #[arg(long, allow_hyphen_values = true)]
    pub text: Vec<String>,
    /// Take each line as an input of its own
    #[arg(long)]
    pub lines: bool,
    /// How to print the tree
    #[arg(long, value_enum, default_value_t = TreeFormat::Tree)]
    pub format: TreeFormat,
    /// Print the leftmost derivation instead of the tree
    #[arg(long, conflicts_with = "format")]
    pub derivation: bool,
    /// Show each call, and why each branch was taken, before the tree
    #[arg(long, conflicts_with = "exact")]
    pub trace: bool,
    /// Begin at this rule
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// Show all errors, and the tree of the repaired input, as %recover does
    #[arg(long, conflicts_with = "exact")]
    pub recover: bool,
    /// Print the items of the start rule's list one by one as they come, in bounded memory
    #[arg(long, conflicts_with_all = ["lines", "trace", "exact", "complete"])]
    pub stream: bool,
    /// With --stream, show an error without waiting for the text after it
    #[arg(long, requires = "stream")]
    pub live: bool,
    /// Decide by the rules alone, for any context-free grammar, and show ambiguity
    #[arg(long)]
    pub exact: bool,
    /// How deep the input may nest [default: 2000]
    #[arg(long, value_name = "LEVELS", conflicts_with = "exact")]
    pub max_depth: Option<usize>,
    /// Show the tokens that can be written at the end, or at a byte offset or LINE:COLUMN
    #[arg(
        long,
        value_name = "PLACE",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "end",
        value_parser = Place::from_text,
        conflicts_with_all = ["exact", "trace", "derivation", "recover"]
    )]
    pub complete: Option<Place>,
}

#[derive(Clone, Copy)]
pub enum Place {
    End,
    Offset(usize),
    /// Both count from 1, and columns count characters.
    LineAndColumn(usize, usize),
}

impl Place {
    fn from_text(text: &str) -> Result<Self, String> {
        let count = |text: &str| text.parse().ok().filter(|&number: &usize| number > 0);
        let place = match text.split_once(':') {
            Some((line, column)) => {
                count(line).zip(count(column)).map(|it| Self::LineAndColumn(it.0, it.1))
            }
            None if text == "end" => Some(Self::End),
            None => text.parse().ok().map(Self::Offset),
        };
        place.ok_or_else(|| "write a byte offset from 0, or LINE:COLUMN from 1:1".to_owned())
    }
}

#[derive(Args)]
pub struct Types {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    #[command(flatten)]
    pub assume: Assume,
    /// Print the pattern for each of these inputs; - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Print the pattern for this text; may be given several times
    #[arg(long, allow_hyphen_values = true)]
    pub text: Vec<String>,
    /// Take each line as an input of its own
    #[arg(long)]
    pub lines: bool,
    /// Begin at this rule
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// How deep the input may nest [default: 2000]
    #[arg(long, value_name = "LEVELS")]
    pub max_depth: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TreeFormat {
    Tree,
    Sexp,
    Json,
    Dot,
    None,
}

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    #[command(flatten)]
    pub assume: Assume,
    /// The files of tests [default: GRAMMAR with the extension .tests]
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Rewrite the trees and errors that differ, and add those that are missing
    #[arg(long)]
    pub update: bool,
    /// List the alternatives that no input used
    #[arg(long)]
    pub coverage: bool,
}

#[derive(Args)]
pub struct Fmt {
    /// The grammar files, or - to lay standard input out on standard output
    #[arg(required = true, value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Write nothing, and fail if a file would change
    #[arg(long)]
    pub check: bool,
    /// Read the grammar in this notation instead of detecting one
    #[arg(long, value_parser = notations())]
    pub notation: Option<Notation>,
    /// Has no effect, since a layout needs only the syntax
    #[arg(long, hide = true)]
    pub external_lexer: bool,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// Write the grammar to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Lsp {
    /// Show each guess made while reading, as a hint
    #[arg(long)]
    pub notes: bool,
    #[command(flatten)]
    pub reading: Reading,
    /// Allow tokens that a grammar leaves to your own lexer
    #[arg(long)]
    pub external_lexer: bool,
    /// Has no effect; some editors add it
    #[arg(long, hide = true)]
    stdio: bool,
    /// Analyse one grammar for the server
    #[arg(long, hide = true)]
    pub worker: bool,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// What to print
    #[arg(long, value_enum, default_value_t = ExplainFormat::Text)]
    pub format: ExplainFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ExplainFormat {
    /// Everything, to read
    Text,
    /// Only the rewritten grammar, with loops and options
    Ebnf,
    /// Only the rewritten grammar, with primed rules
    Bnf,
    /// Everything, for scripts
    Json,
}

#[derive(Args)]
pub struct Doc {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    #[command(flatten)]
    pub assume: Assume,
    /// Write the page to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Let the page step through the parse of this text
    #[arg(long, allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Begin that parse at this rule
    #[arg(long, value_name = "RULE", requires = "text")]
    pub start: Option<String>,
}

#[derive(Args)]
pub struct Sample {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    #[command(flatten)]
    pub assume: Assume,
    /// How many sentences
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    pub count: usize,
    /// The same seed gives the same sentences
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// The most tokens in a sentence
    #[arg(long, value_name = "N", default_value_t = 50)]
    #[arg(value_parser = value_parser!(u32).range(..=100_000))]
    pub max_tokens: u32,
    /// Begin at this rule
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
}

#[derive(Args)]
pub struct New {
    /// The folder of the new crate
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folder: PathBuf,
    /// Copy this grammar into the crate, instead of a small example
    #[arg(long, value_hint = ValueHint::FilePath)]
    pub grammar: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}
