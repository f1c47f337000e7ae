use super::*;
use crate::grammar::{Fixity, RuleId};

#[test]
fn each_directive_reaches_the_grammar() {
    let grammar = grammar_of(
        "%start t s\n%skip none\n%skip /#.*/ '/*' until '*/' blank\n%soft 'type'\n%ignore_case 'if'\n\
         %left '+' '-'\n%prefix '-'\n%greedy s\n%backtrack t\n%recover s t\n\
         s = 'if' 'type' ; t = s '+' '-' ; blank = ' ' | '_' ;",
    );
    let (s, t) = (RuleId::new(0), RuleId::new(1));
    assert_eq!(grammar.starts, [t, s]);
    assert!(!grammar.skips_white_space);
    let skips: Vec<&str> = grammar.skips.iter().map(|skip| skip.text.as_str()).collect();
    assert_eq!(skips, ["/#.*/", r#""/*" until "*/""#, "/[ _]/"]);
    let literals = grammar.tokens.iter().filter_map(|token| token.literal());
    let flags: Vec<_> = literals.map(|one| (one.ignore_case, one.soft.is_some())).collect();
    assert_eq!(flags, [(true, false), (false, true), (false, false), (false, false)]);
    let levels: Vec<_> =
        grammar.precedence.iter().map(|one| (one.fixity, one.operators.len())).collect();
    assert_eq!(levels, [(Fixity::Left, 2), (Fixity::Prefix, 1)]);
    assert_eq!((grammar.greedy[0].0, grammar.backtrack[0].0, grammar.recover.len()), (s, t, 2));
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
        &["peg: `%notation` takes one of `ebnf`, `w3c` and `textbook`"],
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
