//! Random lex files, with flex as the oracle.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use rdgen_tests::seeds;

use super::lexer;
use crate::tests::{assert_compiled_agree, assert_no_faults};

const INPUTS: usize = 40;

/// Prints the kind and the end of each token. Where a token begins is rdgen's own choice.
const PROLOGUE: &str = r#"%option noyywrap stack
%s IN
%x EX
%{
#include <setjmp.h>
enum { A = 300, B, C, D };
static jmp_buf fatal;
#define ECHO
#define YY_FATAL_ERROR(message) longjmp(fatal, 1)
%}
WORD [ab]+|c
"#;
const DRIVER: &str = r#"%%
void RUN(const char *input) {
    char text[99] = {0};
    strcpy(text, input);
    yy_scan_buffer(text, strlen(text) + 2);
    if (setjmp(fatal)) printf("fatal");
    else for (int kind; (kind = yylex()); ) printf("%c%d ", 'A' + kind - A, (int) (yytext - text + yyleng));
    puts("");
    yylex_destroy();
}
"#;

fn pick<'t>(random: &mut Rng, texts: &[&'t str]) -> &'t str {
    texts[random.usize(..texts.len())]
}

/// It does not match the empty text.
fn pattern(random: &mut Rng, depth: usize) -> String {
    const ATOMS: [&str; 14] = [
        "a",
        "b",
        "c",
        "B",
        "\"ab\"",
        ".",
        r"\n",
        "[a-b]",
        "[^a]",
        "[[:upper:]]",
        "[a-c]{-}[b]",
        "{WORD}",
        "(?i:ab)",
        "\" \"",
    ];
    let mut inner = || pattern(random, depth.saturating_sub(1));
    let (one, other) =
        if depth == 0 { return pick(random, &ATOMS).to_owned() } else { (inner(), inner()) };
    match random.u8(..8) {
        0 => format!("({one}|{other})"),
        1 => format!("({one})+"),
        2 => format!("({one}){}{other}", pick(random, &["*", "?", "{1,2}", "{2}"])),
        3 => format!("{one}({other})*"),
        4 => one + &other,
        _ => one,
    }
}

fn lex_file(random: &mut Rng) -> String {
    let mut text = format!("{}{PROLOGUE}%%\n", pick(random, &["", "", "%option caseless\n"]));
    // After `yyless`, flex takes the start of a line from the text that was given back.
    let has_line_starts = random.u8(..4) > 0;
    for _ in 0..random.usize(3..9) {
        text += pick(random, &["", "", "", "", "<IN>", "<EX>", "<EX,INITIAL>", "<*>"]);
        text += pick(random, &["", "", "", if has_line_starts { "^" } else { "" }]);
        text += &pattern(random, 2);
        match random.u8(..6) {
            0 => text += "$",
            // Against its manual, flex does not group a definition that ends trailing context.
            1 => text += &format!("/({})", pattern(random, 1)),
            _ => {}
        }
        let switches =
            ["BEGIN IN;", "BEGIN(EX);", "BEGIN 0;", "yy_push_state(EX);", "yy_pop_state();"];
        let switch = if random.u8(..3) == 0 { pick(random, &switches) } else { "" };
        let less = if !has_line_starts && random.u8(..3) == 0 { "yyless(1);" } else { "" };
        let result = pick(random, &["return A;", "return B;", "return C;", "return D;", ""]);
        text += &format!(" {{ {switch} {less} {result} }}\n");
    }
    text + DRIVER
}

/// The lines that flex's lexers print for their inputs. None where flex doubts its own result.
fn judged(folder: &Path, cases: &[(String, Vec<String>)]) -> Vec<Option<Vec<String>>> {
    let (mut main, mut gcc, mut is_judged) = (String::new(), Command::new("gcc"), Vec::new());
    for (index, (text, inputs)) in cases.iter().enumerate() {
        let (source, code) = (folder.join(format!("{index}.l")), folder.join(format!("{index}.c")));
        std::fs::write(&source, text.replace("RUN", &format!("run{index}"))).unwrap();
        let mut flex = Command::new("flex");
        let told =
            flex.arg(format!("-Pl{index}")).arg("-o").args([&code, &source]).output().unwrap();
        let warnings = String::from_utf8_lossy(&told.stderr);
        assert!(told.status.success(), "{text}\n{warnings}");
        is_judged.push(!warnings.contains("dangerous trailing context"));
        if is_judged[index] {
            main += &format!("void run{index}(const char *);\n");
            main.extend(inputs.iter().map(|input| format!("run{index}({input:?});\n")));
            gcc.arg(code);
        }
    }
    std::fs::write(folder.join("main.c"), format!("int main() {{ {main} }}")).unwrap();
    assert!(
        gcc.current_dir(folder).args(["-w", "main.c", "-o", "main"]).status().unwrap().success()
    );
    let output =
        String::from_utf8(Command::new(folder.join("main")).output().unwrap().stdout).unwrap();
    let mut lines = output.lines().map(str::to_owned);
    is_judged.into_iter().map(|it| it.then(|| lines.by_ref().take(INPUTS).collect())).collect()
}

#[test]
#[ignore = "needs flex and gcc"]
fn random_lexers_give_the_tokens_of_flex() {
    let cases = Vec::from_iter(seeds(0..200).map(|seed| {
        let random = &mut Rng::with_seed(seed);
        let text = lex_file(random);
        let mut input = || {
            (0..random.usize(..14))
                .map(|_| pick(random, &["a", "a", "b", "b", "c", "B", "A", " ", "\n"]))
                .collect()
        };
        (text, Vec::from_iter((0..INPUTS).map(|_| input())))
    }));
    let folder = tempfile::tempdir().unwrap();
    let (mut faults, mut subjects, mut tokens) = (Vec::new(), Vec::new(), 0);
    for ((text, inputs), lines) in cases.iter().zip(judged(folder.path(), &cases)) {
        let (Some(lines), subject) = (lines, lexer(text)) else { continue };
        assert_eq!(lines.len(), INPUTS);
        let mut pairs = inputs.iter().zip(&lines).filter(|(_, line)| !line.ends_with("fatal"));
        faults.extend(pairs.find_map(|(input, expected)| {
            let kinds = subject.kinds(input);
            tokens += kinds.len();
            let found = String::from_iter(
                kinds.iter().map(|(name, span)| format!("{name}{} ", span.end())),
            );
            let rules = text.replace(PROLOGUE, "").replace(DRIVER, "");
            (found != *expected).then(|| format!("{rules}{input:?}: {expected}, not {found}"))
        }));
        subjects.push((subject, inputs.clone()));
    }
    println!("{} lexers, {tokens} tokens", subjects.len());
    assert_no_faults(faults.into_iter());
    assert!(2 * subjects.len() > cases.len() && tokens > INPUTS * subjects.len());
    subjects.truncate(cases.len().div_ceil(8));
    assert_compiled_agree("lex-random", &subjects);
}
