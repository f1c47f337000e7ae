//! Lex files, and the other ways to give the tokens of a yacc file their text.

mod actions;
mod flex;
mod messages;

use super::{Subject, assert_compiled_agree};
use crate::advice::{Shown, analyze};
use crate::diagnostic::{Colors, Findings, Severity};
use crate::notation::Options;

/// Takes any sequence of its tokens.
const GRAMMAR: &str = "%token A B C D STOP 0\n%token UNUSED\n%%\n\
    all : %empty | all one ;\none : A | B | C | D | '+' | '{' ;";

/// Reads the first of `files`, with any `scan.l` as its lexer. Gives all that `rdgen check` says.
fn read(files: &[(&str, &str)]) -> (Option<Subject>, String) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let lexer = Some(folder.path().join("scan.l")).filter(|path| path.exists());
    let (options, mut findings) = (Options { lexer, ..Options::default() }, Findings::default());
    let (path, text) = (folder.path().join(files[0].0), files[0].1.as_bytes());
    let analysis =
        crate::stack::with_room(|| analyze(&path, text, &options, Shown::Notes, &mut findings));
    let warnings = findings.render(..=Severity::Warning, Colors::Off);
    let warnings = Vec::from_iter(warnings.into_iter().filter(|it| !it.contains("never gives")));
    let told = findings.render(..=Severity::Note, Colors::Off).join("\n\n");
    (analysis.map(|analysis| Subject { analysis, warnings }), told)
}

fn lexer(text: &str) -> Subject {
    let (subject, told) = read(&[("parse.y", GRAMMAR), ("scan.l", text)]);
    subject.unwrap_or_else(|| panic!("{text}\n{told}"))
}

impl Subject {
    /// The kind of each token as the first rule that gives it is called, and its span.
    fn kinds(&self, input: &str) -> Vec<(&str, rdgen_runtime::Span)> {
        let (grammar, tokens) = (&self.analysis.grammar, self.analysis.lexer.tokenize(input));
        let name = |token| match grammar.token_rules().find(|rule| rule.token() == Some(token)) {
            Some(rule) if token.index() > 2 => rule.name.split('_').next().unwrap(),
            _ => "!",
        };
        tokens.into_iter().map(|(token, span)| (name(token), span)).collect()
    }

    /// `A(text)` for each token, and `!(text)` for an error.
    fn lexed(&self, input: &str) -> String {
        let tokens = self.kinds(input).into_iter();
        Vec::from_iter(tokens.map(|(name, span)| format!("{name}({})", &input[span.range()])))
            .join(" ")
    }
}

/// The lexer gives these tokens, and no warning.
#[track_caller]
fn check(text: &str, input: &str, expected: &str) {
    let subject = lexer(text);
    assert_eq!(subject.warnings, [""; 0], "{text}");
    assert_eq!(subject.lexed(input), expected, "{text}");
}

#[test]
fn patterns_are_those_of_flex() {
    let rules =
        |pattern: &str| format!("D [0-9]\nN {{D}}+|x /* a number */\n%%\n{pattern} return A;\n");
    for (pattern, input, expected) in [
        ("{N}y", "12y xy x", "A(12y) A(xy)"),
        (r#""a b"+\ \x41\102"#, "a ba b AB", "A(a ba b AB)"),
        ("[[:alpha:]_]{-}[aeiou]{+}[0]{2,3}", "bcdfa_0", "A(bcd) A(_0)"),
        ("[]a-]+", "]-ab", "A(]-a)"),
        ("[^[:^digit:]0]", "a01", "A(1)"),
        ("(?i:ab(?-i:c))", "ABc abC", "A(ABc)"),
        ("(?sx: a . /* any */ b )(?#end)", "a\nb", "A(a\nb)"),
        ("a$b^", "a$b^", "A(a$b^)"),
        ("^a|b$", "a\nab\nb\nb", "A(a) A(b)"),
        ("'.'", "'é'", "A('é')"),
        (r"[a-z\200-\377]+", "née 中", "A(née) A(中)"),
        (r"[^\x80-\xff ]+", "aéb", "A(a) A(b)"),
        (r"\xc3\xa9|[\xe0-\xef][\x80-\xbf]{2}", "éè中😀", "A(é) A(中)"),
        ("[α-ω][α-ω0-9]+", "α β1", "A(α) A(β1)"),
    ] {
        check(&rules(pattern), input, expected);
    }
    check("%option caseless\n%%\nif return A;\n[a-z]+ return B;", "If iFf", "A(If) B(iFf)");
    check("%option nodefault\n%%\na return A;", "a a", "A(a) !( ) A(a)");
    check("%%\r\na |\r\nb return A;\r\n  c { return B; }\r\n%%\r\n", "abc", "A(a) A(b) B(c)");
}

const ANCHORS: &str = r##"%s INNER
%x QUOTED
%option stack
%%
^"#"[a-z]+       return A;
^end             return B;
if               return C;
[a-z]+/" "*"("   return B;
[0-9]+/".."      return C;
[0-9]+"."[0-9]*  return D;
[a-z]+           return D;
"{"|"<%"         { yy_push_state(INNER); return '{'; }
\"               BEGIN QUOTED;
<INNER>
{
  "+"$           return '+';
  "}"            { yyless(0); yy_pop_state(); }
}
<QUOTED>\"       { BEGIN 0; return A; }
<QUOTED><<EOF>>  yyerror("open");
"@"              exit(1);
"##;

#[test]
fn anchors_and_start_conditions_decide() {
    check(ANCHORS, "#a #b\nend end if", "A(#a) D(b) B(end) D(end) C(if)");
    check(ANCHORS, "if  ( 1..2 1.2", "B(if) C(1) D(1.2)");
    check(ANCHORS, "+\n<%+ +\n}+\n", "LEFT(<%) PLUS(+)");
    check(ANCHORS, "\"a @\" \"b", "A(\"a @\") !(\"b)");
}

#[test]
fn compiled_lexers_agree() {
    let inputs =
        ["#a #b\nend end if", "if  ( 1..2 1.2", "+\n<%+ +\n}+\n", "\"é @\" x", "a \"b", "a @"];
    let plain = "%%\n^a+ return A;\na+/b+c return B;\n[a-z]$ return C;\n[a-z] return D;\n\
        [ \\n] ;\n[0-9]+x yyerror(\"x\");\n. return yytext[0];";
    let others = ["aa aa\naabbc x\n+{", "a 1x", "a é"];
    let subjects = [(ANCHORS, &inputs[..]), (plain, &others)];
    let case = |(text, inputs): (&str, &[&str])| {
        (lexer(text), inputs.iter().map(|it| it.to_string()).collect())
    };
    assert_compiled_agree("lex", &subjects.map(case));
}

#[test]
fn the_format_of_grmtools_is_read() {
    let grammar = "%%\nSum: Sum '+' \"INT\" | \"INT\" ;";
    let (subject, told) =
        read(&[("g.y", grammar), ("scan.l", "%%\n\\d+ \"INT\"\n\\+ '+'\n[\\t ]+ ;\n")]);
    assert_eq!(subject.expect(&told).grouped("1 + 22+3").unwrap(), "((1 + 22) + 3)");
}
