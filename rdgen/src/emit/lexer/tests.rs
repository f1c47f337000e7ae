//! Compiles generated lexers, all in one crate, and compares them with `Lexer::tokenize`.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use rdgen_tests::seeds;

use super::{Comments, emit};
use crate::emit::layout::Layout;
use crate::grammar::{Grammar, TokenId};
use crate::lexer::{Lexer, random_tokens};
use crate::notation::grammar_of;

/// Grammars, each followed by a line of `===`.
const WRITTEN_GRAMMARS: &str = include_str!("tests.ebnf");
const INPUTS_EACH: usize = 150;
const SEPARATOR: &str = "\u{1e}";

struct Case {
    text: String,
    grammar: Grammar,
    lexer: Lexer,
}

impl Case {
    fn new(text: String) -> Self {
        let grammar = grammar_of(&text);
        let lexer = Lexer::new(&grammar, &mut Vec::new()).expect(&text);
        Self { text, grammar, lexer }
    }

    fn module(&self, comments: Comments) -> String {
        let layout = Layout::default();
        let print = |item: TokenStream| layout.print(item).expect(&self.text) + "\n";
        let count = self.grammar.tokens.len();
        let variants: Vec<_> = (0..count).map(|index| format_ident!("K{index}")).collect();
        let kinds = print(quote! {
            #[derive(Clone, Copy, PartialEq, Eq)]
            pub enum TokenKind { #(#variants),* }

            impl rdgen_runtime::Lexicon for TokenKind {
                type Set = [u64; 0];
                const END: Self = Self::K0;
                const VOCABULARY: &rdgen_runtime::Vocabulary<'static, Self> =
                    &rdgen_runtime::Vocabulary::new(&[]);
                fn index(self) -> usize { self as usize }
                fn lex(s: &mut rdgen_runtime::Scanner<'_>) -> Self { lexer::next_token(s) }
            }
        });
        let items = emit(
            (&self.grammar, &self.lexer, &crate::context::Context::default()),
            &quote::format_ident!("TokenKind"),
            &variants,
            &layout,
            comments,
            0,
        );
        format!("{kinds}pub mod lexer {{\n{}}}\n", items.into_iter().map(print).collect::<String>())
    }

    /// Noise, or the text of some tokens and of the grammar itself, cut and run together.
    fn input(&self, random: &mut Rng) -> String {
        let mut input = String::new();
        for _ in 0..random.usize(1..6) {
            let token = TokenId::new(random.usize(..self.grammar.tokens.len()));
            let piece = match random.u8(..5) {
                0 | 1 => random_tokens::input(random),
                2 => self.text.chars().skip(random.usize(..self.text.len())).take(6).collect(),
                _ => (self.lexer.spell_randomly(&[token], &mut |bound| random.usize(..bound)))
                    .unwrap_or_default(),
            };
            let length =
                if random.u8(..4) == 0 { random.usize(..=piece.len()) } else { usize::MAX };
            input.extend(piece.chars().take(length));
        }
        input
    }

    fn expected(&self, input: &str) -> String {
        self.lexer.tokenize(input).iter().fold(String::new(), |mut line, (token, span)| {
            write!(line, "{}@{span:?} ", token.index()).unwrap();
            line
        })
    }
}

fn thousand_kinds() -> String {
    let literal = |number: usize| match number % 4 {
        0 => format!("\"<{number}>\""),
        _ => format!("\"w{number}\""),
    };
    let literals: Vec<String> = (0..1000).map(literal).collect();
    format!("s = < {} | ID > ; ID = /[a-z][a-z0-9]*/ ;", literals.join(" | "))
}

/// A `no_std` library of all lexers in each edition, and a program that runs them.
fn write_workspace(root: &Path, cases: &[Case]) {
    let write = |path: &str, text: &str| {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), text).unwrap();
    };
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let runtime = workspace.join("rdgen-runtime");
    write("Cargo.lock", &fs::read_to_string(workspace.join("Cargo.lock")).unwrap());
    write(
        "Cargo.toml",
        "[workspace]\nresolver = '3'\nmembers = ['2021', '2024']\n\
         [profile.dev]\ndebug = false\nincremental = false\n",
    );
    for edition in ["2021", "2024"] {
        let manifest = format!(
            "[package]\nname = 'lexers_{edition}'\nedition = '{edition}'\n\
             [lib]\npath = '../lexers/lib.rs'\n[dependencies]\n\
             rdgen-runtime = {{ path = {runtime:?}, default-features = false }}\n"
        );
        write(&format!("{edition}/Cargo.toml"), &manifest);
    }
    let names: Vec<_> = (0..cases.len()).map(|index| format_ident!("case{index}")).collect();
    for (index, case) in cases.iter().enumerate() {
        let comments = Comments { are_listed: index % 2 == 0, are_kept: false };
        write(&format!("lexers/case{index}.rs"), &case.module(comments));
    }
    let library = quote!(#![no_std] #![forbid(unsafe_code)] #(pub mod #names;)*);
    write("lexers/lib.rs", &Layout::default().print(library).unwrap());
    let program = quote! {
        fn run<K: rdgen_runtime::Lexicon>(case: &str) {
            for input in std::fs::read_to_string(case).unwrap().split(#SEPARATOR) {
                let mut scanner = rdgen_runtime::Scanner::new(input);
                while let index @ 1.. = K::lex(&mut scanner).index() {
                    print!("{index}@{:?} ", scanner.span());
                }
                println!();
            }
        }

        fn main() {
            #(run::<lexers_2024::#names::TokenKind>(stringify!(#names));)*
            for comment in lexers_2024::case0::lexer::comments("a -- b \n'--' --[[c\n]] --") {
                print!("{:?}@{:?} ", comment.text(), comment.span());
            }
        }
    };
    write("2024/src/main.rs", &Layout::default().print(program).unwrap());
}

fn cargo(root: &Path, arguments: &str) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root).env("CARGO_TARGET_DIR", root.join("target"));
    let output = cargo.args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Beside the test program, so that the next run finds the runtime compiled.
fn scratch() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("generated-lexers")
}

#[test]
fn a_skip_of_plain_white_space_needs_no_arm_and_an_empty_class_no_test() {
    let last = WRITTEN_GRAMMARS.split_terminator("===\n").last().unwrap();
    let code = Case::new(last.to_owned()).module(Comments::default());
    assert!(code.contains(r#"WHITE_SPACE: &Class = &Class::of("\t\n\u{c} ")"#), "{code}");
    assert!(code.contains("b'\\r' if") && !code.contains(r#"eat_any("")"#), "{code}");
}

#[test]
fn compiled_lexers_are_clean_and_agree_with_the_automaton() {
    let mut random = Rng::with_seed(1);
    let written = WRITTEN_GRAMMARS.split_terminator("===\n").map(String::from);
    let drawn = seeds(0..120).map(|seed| random_tokens::grammar(&mut Rng::with_seed(seed)));
    let cases: Vec<Case> = written.chain([thousand_kinds()]).chain(drawn).map(Case::new).collect();

    let root = scratch();
    write_workspace(&root, &cases);
    let mut trials = Vec::new();
    for (index, case) in cases.iter().enumerate() {
        let inputs: Vec<String> = (0..INPUTS_EACH).map(|_| case.input(&mut random)).collect();
        fs::write(root.join(format!("case{index}")), inputs.join(SEPARATOR)).unwrap();
        trials.extend(inputs.into_iter().map(|input| (index, case, input)));
    }

    cargo(&root, "clippy --offline --quiet --workspace -- -D warnings");
    let output = cargo(&root, "run --offline --quiet --package lexers_2024");
    let mut lines = output.lines();
    for (index, case, input) in trials {
        let expected = case.expected(&input);
        assert_eq!(lines.next(), Some(&*expected), "case {index}:\n{}{input:?}", case.text);
    }
    assert_eq!(lines.next(), Some(r#""-- b"@2..6 "--[[c\n]]"@13..21 "--"@22..24 "#));
}
