//! What actions are understood to do.

use super::{check, lexer, read};

#[test]
fn a_return_is_found_in_any_spelling() {
    let code = "%{\n#define RET(t) { count(); return t; }\n#define TOKEN(t) (yylval.i = t)\n\
        #ifdef DEBUG\n#define GIVE(t) puts(#t)\n#else\n#define GIVE(t) return token::t\n#endif\n%}";
    let functions = "int kind(int t) { if (!yytext) puts(\"none\"); return t; }\nvoid count() { \
        for (int i = 0; yytext[i]; i++) if (yytext[i] == '\\n') column = 0; else column++; }";
    for action in [
        "return(A);",
        "RET(A)",
        "{ return TOKEN(A); }",
        "GIVE(A);",
        "LIST return kind(A);",
        "return yy::parser::make_A(std::string(yytext, yyleng), loc);",
        "{ char *p = yytext; while (*p) { if (*p == '}') break; p++; } /* } */ return A; }",
        "{ std::vector<int> v {1, 2}; if (debug) { puts(\"return B;\"); return A; } else return A; }",
        "{ yylval.s = malloc(9); if (!yylval.s) exit(1); return A; }",
        "%{ int t = A;\n return t; %}",
    ] {
        check(&format!("{code}\n%%\nx+ {action}\n%%\n{functions}"), "xx", "A(xx)");
    }
}

#[test]
fn what_depends_on_the_text_or_the_start_condition_is_worked_out() {
    check("%%\n[ ]+ ;\n. return *yytext;", "+{?é", "PLUS(+) LEFT({) !(?) !(é)");
    check("%%\n[a-zA-Z]+ return isupper(yytext[0]) ? A : B;", "Ab aB", "A(Ab) B(aB)");
    let keywords = "{ if (!strcmp(yytext, \"if\")) return A; if (strcasecmp(yytext, \"do\") == 0) \
        return B; return C; }";
    check(&format!("%%\n[a-zA-Z]+ {keywords}"), "if If DO dot", "A(if) C(If) B(DO) C(dot)");
    let toggle =
        "x { switch (YY_START) { case ON: BEGIN 0; return A; default: BEGIN(ON); } return B; }";
    check(&format!("%s ON\n%%\n{toggle}"), "xxx", "B(x) A(x) B(x)");
}

#[test]
fn text_is_held_and_given_back() {
    check("%%\n- yymore();\n[0-9] return A;", "--1", "A(--1)");
    check("%%\nab+ { yyless(1); return A; }\nb return B;", "abb", "A(a) B(b) B(b)");
    check("%%\na+[bc] { unput(yytext[yyleng - 1]); return A; }\nb return B;", "aab", "A(aa) B(b)");
    check("%%\n.+ { ECHO; REJECT; }\na return A;", "aa", "A(a) A(a)");
}

#[test]
fn the_input_ends_or_is_wrong() {
    for action in ["return 0;", "yyterminate();", "return STOP;", "exit(0);"] {
        check(&format!("%%\na return A;\nq {action}"), "aqa", "A(a)");
    }
    for action in
        ["yyerror(yytext);", "exit(1);", "return NONE;", "return UNUSED;", "puts(\"was?\");"]
    {
        check(&format!("%%\na+ return A;\n. {action}"), "a?\na", "A(a) !(?) A(a)");
    }
    check(
        "%%\na+ return A;\n\\n errors::next_line(); Error::reset();\n. puts(\"bad\");",
        "a\r\na",
        "A(a) A(a)",
    );
    let files = [
        ("p.y", "%token A END\n%%\ns : A END ;"),
        ("scan.l", "%%\na return A;\n<<EOF>> return END;"),
    ];
    assert!(read(&files).0.unwrap().parse("a").is_ok());
}

#[test]
fn comments_nest_by_a_counter_and_go_back_to_their_caller() {
    for (opener, inner, closer) in [
        ("depth = 1; BEGIN IN;", "depth++;", "if (--depth == 0) BEGIN 0;"),
        ("BEGIN IN;", "(depth)++;", "if (depth > 0) depth -= 1; else BEGIN(INITIAL);"),
        ("if (!depth++) BEGIN IN;", "depth++;", "depth--; if (!depth) BEGIN 0;"),
    ] {
        let text = format!(
            "%x IN\n%%\n\"(\" {opener}\n<IN>\"(\" {inner}\n<IN>\")\" {closer}\na return A;"
        );
        check(&text, "a(a(a)a)a(a)a", "A(a) A(a) A(a)");
    }
    let caller = "%x IN\n%s ON\n%%\n\"(\" from = YY_START; BEGIN IN;\n<IN>\")\" BEGIN(from);\n\
        <ON>a return B;\na BEGIN ON; return A;";
    check(caller, "(a)a(a)a", "A(a) B(a)");
}

#[test]
fn what_is_read_by_hand_is_understood_only_in_its_usual_forms() {
    let with = |action: &str| format!("%%\n\"/*\" {{ {action} }}\na return A;");
    let jumps = "char c, d; loop: while ((c = input()) != '*' && c != 0) putchar(c); \
        if ((d = input()) != '/' && c != 0) { unput(d); goto loop; }";
    let last =
        "int c, last = 0; while ((c = yyinput()) != EOF && !(last == '*' && c == '/')) last = c;";
    for action in [jumps, last] {
        check(&with(action), "a/*a/*a**/a", "A(a) A(a)");
    }
    let nested = "int n = 1, c, p = 0; while (n) { c = input(); if (p == '/' && c == '*') n++, c = 0; \
        if (p == '*' && c == '/') n--, c = 0; p = c; }";
    check(&with(nested), "a/*a/*a*/a*/a", "A(a) A(a)");
    check(&with("int c; while ((c = input()) != '\\n' && c); unput(c);"), "/*a\na", "A(a)");
    check("%%\n\"{\" { while (input() != '}'); }\na return A;", "a{a}a", "A(a) A(a)");
    check(&with(last).replace('*', "%"), "a/%a%a%%/a", "A(a) A(a)");
    // It misses the end of `/***/`.
    let faulty = lexer(&with("for (;;) if (input() == '*' && input() == '/') break;"));
    assert!(faulty.warnings[0].contains("it reads on with `input()`"));
}
