//! How a parser made by bison groups the sentences of an operator grammar.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::process::Command;

use crate::batch::{batches, output_of};
use crate::operators::{Fixity, Form, Grouping, OperatorGrammar, Piece, Shape};

const PROLOGUE: &str = r#"%{
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static char *line, *tree;
static int yylex(void);
static void yyerror(const char *message) { (void)message; }
%}
%define api.value.type {char *}
%expect 0
"#;

/// Each argument is a sentence. The word `o3` is the token 303, and `w3` is 403.
const EPILOGUE: &str = r#"%%
static int yylex(void) {
    yylval = strsep(&line, " ");
    if (!yylval) return 0;
    return *yylval == 'x' ? x : (*yylval == 'o' ? 300 : 400) + atoi(yylval + 1);
}
int main(int count, char **arguments) {
    for (int index = 1; index < count; index++) {
        line = arguments[index];
        puts(yyparse() ? "refused" : tree);
    }
}
"#;

impl OperatorGrammar {
    /// Gives none if the grammar has a form that bison's declarations cannot order.
    ///
    /// # Panics
    ///
    /// If `bison` or `cc` is missing, or bison finds a conflict.
    pub fn groupings_by_bison(&self, sentences: &[String]) -> Option<Vec<Grouping>> {
        let is_foreign = |form: &Form| {
            matches!(form.shape, Shape::Chain | Shape::Juxtaposition | Shape::Assignment)
        };
        if self.forms.iter().any(is_foreign) {
            return None;
        }
        let folder = batches().join("bison");
        fs::create_dir_all(&folder)
            .and_then(|()| fs::write(folder.join("g.y"), self.for_bison()))
            .expect("a writable target folder");
        output_of(Command::new("bison").args(["-o", "g.c", "g.y"]).current_dir(&folder));
        output_of(Command::new("cc").args(["-w", "-o", "g", "g.c"]).current_dir(&folder));
        let grouping = |line: &str| match line {
            "refused" => Grouping::Refused,
            tree => Grouping::Tree(tree.to_owned()),
        };
        let output = output_of(Command::new(folder.join("g")).args(sentences).current_dir(&folder));
        Some(output.lines().map(grouping).collect())
    }

    fn for_bison(&self) -> String {
        let mut text = format!("{PROLOGUE}%token x 299\n");
        for number in 0..self.forms.len() {
            _ = writeln!(text, "%token o{number} {} w{number} {}", 300 + number, 400 + number);
        }
        for (level, fixity) in self.levels.iter().enumerate() {
            text += match fixity {
                Fixity::Left => "%left",
                Fixity::Right => "%right",
                Fixity::NonAssociative => "%nonassoc",
                Fixity::Prefix | Fixity::Postfix => "%precedence",
            };
            // Bison compares a rule's level with that of the token after the left operand.
            let forms = self.forms.iter().filter(|form| form.level == level);
            let words = forms.flat_map(Form::spellings).filter_map(|pieces| match pieces[..] {
                [Piece::Operand, Piece::Word(word), ..] => Some(word),
                _ => None,
            });
            BTreeSet::from_iter(words).iter().for_each(|word| _ = write!(text, " {word}"));
            _ = writeln!(text, " LEVEL{level}");
        }
        // A suffix is always shifted.
        let suffixes = self.forms.iter().filter(|form| form.has_suffix());
        suffixes.for_each(|form| _ = writeln!(text, "%precedence {}", form.word));
        text += "%%\nstart: e { tree = $1; } ;\ne: x\n";
        for form in &self.forms {
            for pieces in form.spellings() {
                let symbol = |piece| if let Piece::Word(word) = piece { word } else { "e" };
                let symbols = Vec::from_iter(pieces.iter().copied().map(symbol)).join(" ");
                let format = vec!["%s"; pieces.len()].join(" ");
                let parts = Vec::from_iter((1..=pieces.len()).map(|at| format!("${at}"))).join(",");
                let action = format!("asprintf(&$$, \"({format})\", {parts});");
                _ = writeln!(text, " | {symbols} %prec LEVEL{} {{ {action} }}", form.level);
            }
        }
        format!("{text};\n{EPILOGUE}")
    }
}
