use super::*;
use crate::grammar::{Closer, Fixity, Lexing, Pattern, PatternKind, Preference, RuleId, TokenId};

fn first_skip(grammar: &Grammar) -> &Pattern {
    let TokenKind::Pattern(pattern) = &grammar.skips().next().unwrap().matches else { panic!() };
    pattern
}

#[test]
fn each_directive_reaches_the_grammar() {
    let grammar = grammar_of(
        "%start t s\n%skip none\n%skip /#.*/ '/*' until '*/' blank\n%soft 'type'\n%ignore_case 'if'\n\
         %left '+' '-'\n%prefix '-'\n%greedy s\n%backtrack t\n%recover s t\n\
         s = 'if' 'type' ; t = s '+' '-' ; blank = ' ' | '_' ;",
    );
    let (s, t) = (RuleId::new(0), RuleId::new(1));
    assert_eq!(grammar.starts, [t, s]);
    assert!(!grammar.lexical.skips_white_space);
    let skips: Vec<String> = grammar.skips().map(|skip| skip.definition()).collect();
    assert_eq!(skips, ["/#.*/", r#""/*" until "*/""#, "/[ _]/"]);
    let literals = grammar.tokens.iter().filter_map(|token| token.literal());
    let flags: Vec<_> = literals.map(|one| (one.ignore_case, one.soft.is_some())).collect();
    assert_eq!(flags, [(true, false), (false, true), (false, false), (false, false)]);
    let levels: Vec<_> =
        grammar.precedence.iter().map(|one| (one.fixity, one.operators.len())).collect();
    assert_eq!(levels, [(Fixity::Left, 2), (Fixity::Prefix, 1)]);
    assert_eq!((grammar.greedy[0].rule, grammar.backtrack[0].0, grammar.recover.len()), (s, t, 2));
}

#[test]
fn a_textbook_may_leave_operators_bare() {
    let grammar = grammar_of("%left <= / or\nE -> E <= E | E / E | E or E | x");
    assert_eq!(grammar.precedence[0].operators.len(), 3);
}

#[test]
fn malformed_directives() {
    errors("%strat s\ns = 'a' ;", &["%strat: unknown directive `%strat`"]);
    errors("%start\ns = 'a' ;", &["%start: `%start` takes the names of rules"]);
    errors("%start x\ns = 'a' ;", &["x: `x` is not defined"]);
    errors("%include x\ns = 'a' ;", &["x: `%include` takes one file name in quotes"]);
    errors(
        "%notation peg\ns = 'a' ;",
        &["peg: `%notation` takes one of `ebnf`, `w3c`, `textbook`, `abnf`, `antlr` and `yacc`"],
    );
    errors("%left s\ns = 'a' ;", &["s: `s` is a rule, but this directive takes tokens"]);
    errors("%left 'a'\n%right \"a\"\ns = 'a' ;", &[r#""a": "a" has a precedence already"#]);
}

#[test]
fn directives_without_effect() {
    warnings("%soft 'b'\ns = 'a' ;", &["'b': this has no effect"]);
    warnings("%soft N\ns = N ; N = /a/ ;", &["N: this has no effect"]);
    warnings("%greedy N\ns = N ; N = /a/ ;", &["N: this has no effect"]);
    warnings("%ignore_case\ns = '+' ;", &["%ignore_case: this has no effect"]);
    warnings("%ignore_case '+'\ns = '+' ;", &["'+': this has no effect"]);
}

fn names(grammar: &Grammar, tokens: &[TokenId]) -> String {
    Vec::from_iter(tokens.iter().map(|&token| grammar.tokens[token].name.as_str())).join(" ")
}

#[test]
fn preferences_reach_the_grammar() {
    let grammar = grammar_of(
        "%prefer first\n%lexer longest\n%tight t\n%greedy s 'else' N t\ns = t 'else' ; t = N ; N = /a/ ;",
    );
    assert_eq!((grammar.prefer, grammar.lexical.lexing), (Preference::First, Lexing::Longest));
    assert_eq!(grammar.lexical.tight[0].0, RuleId::new(1));
    let limits: Vec<_> = grammar.greedy.iter().map(|one| names(&grammar, &one.tokens)).collect();
    assert_eq!(limits, ["\"else\" N", ""]);
    errors("%prefer last\ns = 'a' ;", &["last: `%prefer` takes `first`, `longest` or `shift`"]);
}

#[test]
fn an_alternative_takes_the_level_that_it_names() {
    let grammar = grammar_of(
        "%left 'unused'\n%left '-'\n%right NEG\n%prefix '-'\n\
         e = e '-' e | '-' e %prec NEG @Neg | '~' e @Not %prec '-' | e e %prec '-' | 'x' ;",
    );
    let levels: Vec<_> = grammar.rules[0].alternatives.iter().map(|one| one.precedence).collect();
    assert_eq!(levels, [None, Some(1), Some(2), Some(0), None]);
    assert_eq!(grammar.precedence[1].names[0].0, "NEG");
    errors("e = '-' e %prec NEG | 'x' ;", &["NEG: `NEG` has no level"]);
    warnings("%left NEG\ne = '-' e | 'x' ;", &["NEG: this has no effect"]);
}

#[test]
fn lines_reach_the_grammar() {
    let grammar = grammar_of(
        "%line_end ';' after value\n%line_end ';' after ')'\n%omit ';' before ')'\n\
         %indent NEWLINE INDENT DEDENT\n%brackets '(' ')'\n\
         s = '(' value ';' ')' NEWLINE INDENT ; value = 'x' | N ; N = /a/ ;",
    );
    let lines = &grammar.lexical.lines;
    let (line_end, indent) = (lines.line_end.as_ref().unwrap(), lines.indent.as_ref().unwrap());
    assert_eq!(names(&grammar, &line_end.neighbours), r#"")" "x" N"#);
    assert_eq!(names(&grammar, &lines.omit.as_ref().unwrap().neighbours), r#"")""#);
    assert_eq!(names(&grammar, &[indent.newline, indent.dedent]), "NEWLINE DEDENT");
    assert_eq!(names(&grammar, &[lines.brackets[0].0, lines.brackets[0].1]), r#""(" ")""#);
    errors("%indent A B A\ns = A B ;", &["A: `%indent` takes three different names"]);
}

#[test]
fn a_token_may_say_what_must_not_follow() {
    reads_as("s = R ; R = /[0-9]+\\./ !'.' ;", r#"s = R ; R = /[0-9]+\./ !"." ;"#);
    let grammar = grammar_of("%skip '#' !/[a-z]/\ns = 'a' ;");
    assert!(first_skip(&grammar).not_before.is_some());
    errors("s = R ; R = /a/ | /b/ !'c' ;", &["'c': `!` must end the whole of a token"]);
}

#[test]
fn a_regular_expression_may_repeat_the_opener() {
    let grammar = grammar_of("%skip /<<([A-Z]+)/ until /\\n *\\1/\ns = 'a' ;");
    let PatternKind::Until { close: Closer { parts, groups }, .. } = &first_skip(&grammar).kind
    else {
        panic!()
    };
    assert_eq!((parts.len(), &groups[..]), (2, &[1][..]));
}

#[test]
fn a_rule_may_list_the_soft_keywords() {
    let grammar = grammar_of("%soft weak\ns = 'if' | weak ; weak = 'of' | 'to' ;");
    let soft = grammar.tokens.iter().filter_map(|token| Some(token.literal()?.soft.is_some()));
    assert_eq!(Vec::from_iter(soft), [false, true, true]);
}

#[test]
fn a_command_may_start_at_a_token() {
    let options = Options { start: Some("N".into()), ..Options::default() };
    let grammar = read_file(Path::new("g"), b"s = N N ; N = /a/ ;", &options).0.unwrap();
    assert_eq!(Vec::from_iter(grammar.starts.iter().map(|&it| grammar.symbol(it))), ["s", "N"]);
}
