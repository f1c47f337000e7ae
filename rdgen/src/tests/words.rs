//! What messages call the things that are expected.

use super::{Subject, assert_compiled_agree};

/// Each case is a text, ` => `, and what is expected after it.
#[track_caller]
fn check(grammar: &str, cases: &[&str]) -> (Subject, Vec<String>) {
    let (subject, mut inputs) = (Subject::new(grammar), Vec::new());
    let interpreter = subject.interpreter().with_repairs();
    for (text, words) in cases.iter().filter_map(|case| case.split_once(" => ")) {
        let input = format!("{text}¤");
        let error = interpreter.accepts(subject.analysis.grammar.starts[0], &input).unwrap_err();
        assert_eq!(error.message(), format!(r#"expected {words}, found "¤""#), "{text}");
        inputs.push(input);
    }
    assert_eq!(inputs.len(), cases.len());
    (subject, inputs)
}

const LADDER: &str = r#"
program        = { stmt } ;
stmt           = "let" IDENT [ ":" type_ ] "=" expr ";" | "print" exprList ";" | "use" STRING_LITERAL
               | ( "public" | "private" ) visibility | "get" IDENT joinClause | "go" direction ;
type_          = IDENT ;
visibility     = "here" | "there" | "everywhere" ;
joinClause     = "left" | "right" | "inner" | "outer" | "cross" | "natural" ;
direction      = "up" | "down" | "north" | "south" | "east" ( "aa" | "bb" | "cc" | "dd" | "ee" | "ff" ) ;
exprList       = expr { "," expr } ;
expr           = conditionalOrExpr ;
conditionalOrExpr = andExpr { "or" andExpr } ;
andExpr        = [ "not" ] comparison { "and" comparison } ;
comparison     = sum [ ( "<" | ">" | "==" ) sum ] ;
sum            = atom { ( "+" | "-" | "*" ) atom } ;
atom           = IDENT | NUMBER | STRING_LITERAL | "(" expr ")" ;
IDENT = /[a-z]+/ ;  NUMBER = /[0-9]+/ ;  STRING_LITERAL = /"[^"]*"/ ;
"#;

#[test]
fn rules_and_tokens_are_named_in_words() {
    let cases = [
        "let  => an identifier",
        "use  => a string literal",
        "let a =  => an expression",
        "print  => an expression",
        "print a +  => an operand",
        "get a  => a join clause",
        r#"print a  => ";", "," or an operator"#,
        r#"public  => "here", "there" or "everywhere""#,
        " => a statement or end of input",
    ];
    assert_compiled_agree("words", &[check(LADDER, &cases)]);
}

#[test]
fn a_long_list_keeps_what_matters_most() {
    let grammar = r#"s = "(" { "aa" | "bb" | "cc" | "dd" | "ee" | "," } ")" | "x" ( "=" | "!" | "@" | "%" | "&" | ";" ) ;"#;
    let error = Subject::new(grammar).parse("( ¤").unwrap_err();
    assert_eq!(error, r#"1:3: expected "aa", "bb", ",", ")" or another keyword, found "¤""#);
    let error = Subject::new(grammar).parse("x ¤").unwrap_err();
    assert_eq!(error, r#"1:3: expected "=", "!", "@", "%" or ";", found "¤""#);
}

#[test]
fn a_rule_is_not_named_where_it_cannot_stand() {
    let grammar = r##"s = "x" pair | "y" ( A | B | C | "#" ) ;  pair = ( A | B | C ) "=" A ;
                      A = /a+/ ;  B = /b+/ ;  C = /c+/ ;"##;
    check(grammar, &["x  => a pair", r##"y  => A, B, C or "#""##]);
}

#[test]
fn keywords_keep_their_text_and_names_their_keywords() {
    let grammar = "grammar G;  s : SELECT any_name (NE | BY_) | 'x' KEY 'y' KEY ROW;
        any_name : ID | KEY | ROW;  SELECT : S E L E C T;  BY_ : B Y;  KEY : 'key';  ROW : 'row';
        NE : '!=' | '<>';  ID : [a-z]+;  WS : ' ' -> skip;
        fragment S : [sS]; fragment E : [eE]; fragment L : [lL]; fragment C : [cC];
        fragment T : [tT]; fragment B : [bB]; fragment Y : [yY];";
    let cases =
        [r#" => "x" or "select""#, "select  => an identifier", r#"select a  => "by" or "!=""#];
    check(grammar, &cases);
    let typed = "grammar G;  s : SEMI;  SEMI : ';';  OTHER : '!' -> type(SEMI);";
    check(typed, &[r#" => ";""#]);
    check(r#"s = FONT_FACE ;  FONT_FACE = /@(f|\\66)ont-face ?/ ;"#, &[r#" => "@font-face""#]);
    check(r#"s = FROM N ;  FROM = /from/i ;  N = /[0-9]+/ ;"#, &[r#" => "from""#]);
}

#[test]
fn classes_of_characters_go_by_their_names() {
    let grammar = "%notation abnf\ns = ALPHA *( ALPHA / DIGIT ) \"%\" HEXDIG \"eh\" %x41-5A \"!\" sign\n\
                   sign = \"+\" / \"-\"\n";
    let cases = [
        " => ALPHA",
        r#"a => ALPHA, "%" or DIGIT"#,
        "a% => HEXDIG",
        r#"a%1 => "e""#,
        "a%1eh => [A-Z]",
    ];
    check(grammar, &cases);
}

#[test]
fn the_author_may_describe_rules_and_tokens() {
    let descriptions = r#"
        %describe expr "a formula"
        %describe type_ "a type"
        %describe visibility "a \"place\""
        %describe STRING_LITERAL "a file name"
        %describe "=" "an equals sign"
    "#;
    let cases = [
        "let  => an identifier",
        "let a :  => a type",
        "let a : b  => an equals sign",
        "print  => a formula",
        "use  => a file name",
        r#"public  => a "place""#,
    ];
    let characters = "%notation abnf\n%describe year \"a year\"\n%describe \"on\" \"a switch\"\n\
                      s = year \"-\" 2DIGIT \"on\"\nyear = 4DIGIT\n";
    check(characters, &[" => a year", "19 => DIGIT", "1999- => DIGIT", "1999-01 => a switch"]);
    assert_compiled_agree("descriptions", &[check(&format!("{descriptions}{LADDER}"), &cases)]);
}

#[test]
fn a_description_must_have_one_known_subject() {
    for (line, error) in [
        ("%describe exprs \"x\"", "`exprs`"),
        ("%describe \"?\" \"x\"", "the grammar has no such token"),
        ("%describe expr \"x\"\n%describe expr \"y\"", "this has a description already"),
        ("%describe expr", "`%describe` takes a rule or a token, and its words"),
        ("%describe expr \"a\\nb\"", "`%describe` takes a rule or a token, and its words"),
    ] {
        let errors = Subject::try_new(&format!("{line}\n{LADDER}")).err().unwrap();
        assert!(errors.contains(error) && errors.contains("g.ebnf:"), "{errors}");
    }
}
