//! Operators, in each way that grammars write them.

use super::{Subject, assert_compiled_agree};

const LEVELS: &str = r#"
%right    "?"
%nonassoc "<" "="
%left     "+" "-"
%left     "*"
%prefix   "-"
%right    "^"
%postfix  "!" "(" "["
N = /[0-9]/ ;
"#;

const SPELLINGS: [&str; 4] = [
    r#"e = e "?" e ":" e | e "<" e | e "=" e | e "+" e | e "-" e | e "*" e | e "^" e | "-" e
         | e "!" | e "(" [ e < "," e > ] ")" | e "[" e "]" | N ;"#,
    r#"e = e ( "<" | "=" | "+" | "-" | "*" | "^" ) e | e "?" e ":" e | "-" e
         | e ( "!" | "(" [ e < "," e > ] ")" | "[" e "]" ) | N ;"#,
    r#"e = e binop e | unop e | e postop | e "?" e ":" e | e "(" [ e < "," e > ] ")" | e "[" e "]" | N ;
       binop = "<" | "=" | sumop | "*" | "^" ;  sumop = "+" | "-" ;  unop = "-" ;  postop = "!" ;"#,
    r#"e = choice | binary | negation | call | e "!" | e "[" e "]" | N ;
       choice = e "?" e ":" e ;  binary = e ( "<" | "=" | "+" | "-" | "*" | "^" ) e ;
       negation = "-" e ;  call = e "(" [ e < "," e > ] ")" ;"#,
];

/// Each input is its grouping without the round brackets that group.
const GROUPINGS: [(&str, &str); 13] = [
    ("9-3-2", "((9 - 3) - 2)"),
    ("2+3*4", "(2 + (3 * 4))"),
    ("2^3^2", "(2 ^ (3 ^ 2))"),
    ("-2^2", "(- (2 ^ 2))"),
    ("2^-3", "(2 ^ (- 3))"),
    ("2^-3*4", "((2 ^ (- 3)) * 4)"),
    ("-2*3", "((- 2) * 3)"),
    ("1--2", "(1 - (- 2))"),
    ("-2!", "(- (2 !))"),
    ("1+2<3", "((1 + 2) < 3)"),
    ("1?2:3?4:5", "(1 ? 2 : (3 ? 4 : 5))"),
    ("1<2?3?4:5:6<7", "((1 < 2) ? (3 ? 4 : 5) : (6 < 7))"),
    ("1*2[3<4](5,6)", "(1 * ((2 [ (3 < 4) ]) ( 5 , 6 )))"),
];
const CHAINS: [&str; 3] = ["1<2<3", "1<2+3=4", "1?2:3<4<5"];

fn subjects() -> impl Iterator<Item = Subject> {
    SPELLINGS.iter().map(|rules| Subject::new(&format!("{LEVELS}{rules}")))
}

#[test]
fn every_spelling_groups_alike() {
    for (subject, rules) in subjects().zip(SPELLINGS) {
        assert!(
            subject.warnings.is_empty() && !subject.backtracks(),
            "{}",
            subject.warnings.concat()
        );
        for (input, grouping) in GROUPINGS {
            assert_eq!(subject.grouped(input).as_deref(), Ok(grouping), "{rules}");
        }
        for input in CHAINS {
            let column = input.len() - 1;
            assert!(
                subject.parse(input).unwrap_err().starts_with(&format!("1:{column}: ")),
                "{rules}"
            );
        }
    }
}

#[test]
fn compiled_operator_loops_agree() {
    let inputs = GROUPINGS.map(|(input, _)| input).into_iter().chain(CHAINS).chain(["1+", "1 2"]);
    let inputs: Vec<String> = inputs.map(String::from).collect();
    assert_compiled_agree("precedence", &Vec::from_iter(subjects().map(|it| (it, inputs.clone()))));
}

/// The same operators, with a rule for each level, are an independent statement of the grouping.
#[test]
fn every_short_expression_groups_as_the_stratified_grammar_does() {
    let climbing = Subject::new(
        r#"%nonassoc "<"
           %left "-"
           %prefix "-"
           %right "^"
           %postfix "!"
           e = e ( "<" | "-" | "^" ) e | "-" e | e "!" | "1" ;"#,
    );
    let stratified = Subject::new(
        r#"e = sum [ "<" sum ] ;  sum = sum "-" signed | signed ;  signed = "-" signed | power ;
           power = atom [ "^" signed ] ;  atom = atom "!" | "1" ;"#,
    );
    let (mut inputs, mut accepted) = (vec![String::new()], 0);
    while let Some(input) = inputs.pop() {
        let expected = stratified.grouped(&input);
        assert_eq!(climbing.grouped(&input).ok(), expected.clone().ok(), "{input}");
        accepted += usize::from(expected.is_ok());
        if input.len() < 9
            && expected.err().is_none_or(|error| error.ends_with("found end of input"))
        {
            inputs.extend("1<-^!".chars().map(|next| format!("{input}{next}")));
        }
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn an_operator_without_a_level_is_reported() {
    let subject = Subject::new("%left \"+\"\ne = e \"+\" e | e \"*\" e | \"1\" ;");
    assert!(matches!(&subject.warnings[..], [only] if only.contains("\"*\" has no precedence")));
    assert_eq!(subject.grouped("1+1*1").unwrap(), "(1 + (1 * 1))");
}

#[test]
fn a_middle_operand_ends_before_a_looser_operator() {
    let subject = Subject::new(
        r#"%left "and"
           %nonassoc "between"
           %left "+"
           e = e ( "and" | "+" ) e | e "between" e "and" e | "1" ;"#,
    );
    assert_eq!(subject.warnings, [""; 0]);
    let grouping = "((1 between (1 + 1) and 1) and 1)";
    assert_eq!(subject.grouped("1 between 1+1 and 1 and 1").unwrap(), grouping);
}
