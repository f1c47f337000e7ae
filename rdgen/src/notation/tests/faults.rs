use super::*;
use crate::grammar::TokenId;
use crate::notation::limits;

#[test]
fn several_syntax_errors_in_one_run() {
    errors(
        "a = ( 'x' ;\nb = 'x' ) ;\nc = 'x ;\nd = 'x' ; 'y'\ne = /x ;\nf = 'z' … 'a' ;\ng = 'x' / 'y' | 'z' ;\nh = 'x' - ;",
        &[
            "(: this `(` is never closed",
            "): unexpected `)`",
            "'x ;: this literal is never closed",
            "'y': expected a rule, such as `name = … ;`",
            "/x ;: this regular expression is never closed",
            "…: cannot tell what these dots stand for",
            "/: unexpected `/`",
            "-: unexpected `-`",
        ],
    );
    errors("s = 'a' /* b", &["/*: this comment is never closed"]);
    errors("s 'a' ;\nt = 'b' ;", &["s 'a' ;: expected a rule, such as `name = … ;`"]);
    errors(" // nothing", &[": the grammar has no rules"]);
}

#[test]
fn bare_text_that_cannot_mean_what_it_says() {
    errors(
        "or -> x1 | or | x1",
        &["|: this `|` separates alternatives, but it looks like a terminal"],
    );
    errors("s -> x + y\nif stat -> y", &["->: the left side of a rule must be one name"]);
    warnings(
        "s -> x + t\n\nTerms\nt -> y",
        &["Terms: this line is read as part of the rule `s`, because it begins no rule"],
    );
    warnings(
        "expr -> x + exrp",
        &[
            "exrp: `exrp` is read as a terminal, because no rule has this name, though one comes close",
        ],
    );
    warnings(
        "s = s + t | t ; t = 'x' ;",
        &[
            "+: this is read as a repetition of the symbol before it, because this file quotes its terminals",
        ],
    );
}

#[test]
fn a_terminal_is_suspect_if_it_looks_like_the_rules() {
    let why = "is read as a terminal, because no rule has this name, though it is written as the rules are";
    warnings("T → F * G\nF → ( T ) | id", &[&format!("G: `G` {why}")]);
    warnings("S → aS | bG", &[&format!("bG: `bG` {why}")]);
    warnings("Stmt → do Stmt | go Label", &[&format!("Label: `Label` {why}")]);
    for sound in [
        "A → B C | D\nB → A E | F",
        "S → aA | b\nA → a",
        "S → aA\nA → S + | ε",
        "S → IF E THEN S | ID\nE → NUM",
        "stmt → WHILE while\nwhile → id DO stmt | id",
        "expr → call\ncall → sin ( expr ) | cos ( expr ) | exp ( expr ) | args\nargs → arg , args | arg",
        "Stmt → Loop | Id\nLoop → loop Stmt end loop",
    ] {
        warnings(sound, &[]);
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    let findings = findings("s = exrp ; expr = 'x' ;");
    let error = findings.diagnostics.iter().find(|one| one.severity == Severity::Error).unwrap();
    assert_eq!(error.suggestions[0].message, "did you mean `expr`?");
}

#[test]
fn what_is_left_to_prose_is_one_error_whose_lines_mend_it() {
    let text = "s = 'let' ident number text word ;\ntext = '\"' <any char but a quote>* '\"' ;\nword = /* a word */ .\n";
    errors(text, &["ident: 4 names are not defined"]);
    let text = "s = 'let' ident number string ;\n";
    let findings = findings(text);
    let (_, lines) =
        findings.diagnostics.last().unwrap().suggestions[0].message.split_once('\n').unwrap();
    assert!(recogniser(&grammar_of(&format!("{text}{lines}")))("let x 12 \"y\""));
}

#[test]
fn useless_rules() {
    warnings("s = 'a' ; t = 'b' ;", &["t: rule `t` is unreachable"]);
    warnings("s = 'a' ; T = /b/ ;", &["T: no rule uses the token `T`"]);
    warnings("s = 'a' | \"a\" ;", &["\"a\": rule `s` has the same alternative twice"]);
    errors("s = t | 'a' ; t = u ; u = 'b' u ;", &["u: rule `u` derives nothing"]);
}

#[test]
fn bad_tokens() {
    let token = |body: &str| format!("s = T ; T = {body} ;");
    errors(&token("/a(b/"), &["(: invalid regular expression"]);
    errors(&token("/^a/"), &["/^a/: a token cannot use `^`, `$` or `\\b`"]);
    errors(&token("/a.*?b/"), &["/a.*?b/: a token cannot use lazy repetition"]);
    errors(&token("/a/ - 'a'"), &["/a/ - 'a': this exception leaves no character"]);
    errors(&token("'a' | 'b' until 'c'"), &["'b' until 'c': `until` must be the whole of a token"]);
    errors(&token("/a*/ until 'c'"), &["/a*/: neither end of `until` may be empty"]);
    errors(&token(r"'a' until '\1'"), &[r"'\1': the closer repeats a group that the opener lacks"]);
    errors(
        "%token t\ns = t ; t = '(' t ')' | 'x' ;",
        &["t: `t` is recursive, so it cannot be part of a token"],
    );
    warnings(&token("'`' { /./ } '`'"), &["T: the token `T` can run past its closing quote"]);
}

#[track_caller]
fn limit(most: usize, grammar: impl Fn(usize) -> String, message: &str) {
    assert_eq!(told(&findings(&grammar(most)), Severity::Error), [""; 0]);
    let errors = told(&findings(&grammar(most + 1)), Severity::Error);
    assert!(errors.len() == 1 && errors[0].contains(message), "{errors:?}");
}

#[test]
fn limits_hold_exactly() {
    let each = |count, part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<String>();
    limit(
        limits::NESTING,
        |n| format!("s = {}'a'{} ;", "[".repeat(n), "]".repeat(n)),
        "nest more than 64",
    );
    limit(limits::NESTING, |n| format!("s = 'a'{} ;", "?".repeat(n)), "nest more than 64");
    limit(limits::NAME_BYTES, |n| format!("{} = 'a' ;", "s".repeat(n)), "at most 256 bytes");
    limit(limits::LEXEMES, |n| format!("s = {}", "'a' ".repeat(n - 2)), "at most 200000 symbols");
    limit(limits::COPIES, |n| format!("s = {n} * 'a' ;"), "a count may be at most 64");
    limit(
        limits::RULES,
        |n| each(n - 1, &|i| format!("r{i} = r{} ;\n", i + 1)) + &format!("r{} = 'a' ;", n - 1),
        "at most 10000 rules",
    );
    let literals = |n| format!("s = {} ;\n", each(n, &|i| format!("'k{i}' ")));
    limit(TokenId::LIMIT - TokenId::BUILT_IN, literals, "kinds of token");
    limit(
        limits::PRECEDENCE_LEVELS,
        |n| literals(n) + &each(n, &|i| format!("%left 'k{i}'\n")),
        "at most 126 levels",
    );
    let token = |n, body: &dyn Fn(usize) -> String| {
        format!(
            "%token t0\ns = t0 ;\n{}t{n} = 'a' ;",
            each(n, &|i| format!("t{i} = {} ;\n", body(i + 1)))
        )
    };
    limit(
        limits::PATTERN_DEPTH - 1,
        |n| token(n, &|next| format!("t{next}")),
        "nest more than 100",
    );
    limit(15, |n| token(n, &|next| format!("t{next} t{next}")), "longer than 64 KiB");
    errors(&" ".repeat(limits::FILE_BYTES + 1), &[": a grammar file may be at most 2 MiB"]);
    errors(
        "s = 64 * ( 64 * 'a' ) ;",
        &["( 64 * 'a' ): counts may add at most 1024 symbols to a rule"],
    );
}
