//! What users type, in a grammar for each kind of lexer. `‸` is the cursor.

use crate::tests::Subject;

pub struct Cases {
    pub grammar: &'static str,
    /// Each with some of what is offered, and after a `!` what is not. `whi→while` replaces text.
    pub completions: &'static [(&'static str, &'static str)],
    pub incomplete: &'static [&'static str],
    /// Sentences, and texts that none begins with.
    pub decided: &'static [&'static str],
    /// The cursor is where the prefix ends.
    pub prefixes: &'static [&'static str],
}

const NOTHING: &str = "";

pub const CASES: [Cases; 10] = [
    Cases {
        grammar: r#"%skip /--[^\n]*/ "/*" until "*/" nested
            %nonassoc "<" "<=" "!="
            %left "+"
            %soft "type"
            block = < "while" e "do" block "end" | NAME "=" e | "type" NAME ";" > ;
            e = e "+" e | e "<" e | e "<=" e | e "!=" e | "(" e ")" | NAME | NUMBER | TEXT ;
            NAME = /[a-zé]+/ ;  NUMBER = /[0-9]+(e[0-9]+)?/ ;  TEXT = /"([^"\\\n]|\\u[0-9]{2})*"/ ;"#,
        completions: &[
            ("‸", "while NAME type ! end ="),
            ("\u{feff}whi‸", "whi→while whi→NAME = ! while NAME"),
            ("wh‸ile a", "while→while while→NAME ! ="),
            ("while a do‸", "do→do ! do→NAME NAME"),
            ("é = ty‸", "ty→NAME ! ty→type"),
            ("a = b !‸", "!→!= ! NAME"),
            ("a = b <‸", "<→<= NAME ( ! <→<"),
            ("a = b < c ‸", "+ while ! < <="),
            ("a = 1e‸", "1e→NUMBER"),
            ("a = = 1\r\nwhile (b ‸", ") + ! do"),
            ("while a do b = = 1 while c do d = 2 end e‸", "e→end"),
            ("a = \"b\"‸", "+ while"),
            ("a = \"b‸\"", NOTHING),
            ("a = \"b c‸", NOTHING),
            ("a = -- b ‸", NOTHING),
            ("a = -‸- b", NOTHING),
            ("a = -- b\n‸", "NAME"),
            ("a = /* b ‸ */", NOTHING),
            ("a = /* /* b */ ‸", NOTHING),
            ("a = /* b */‸", "NAME"),
        ],
        incomplete: &[
            "a",
            "a = \"b\\u1",
            "a = 1 + /",
            "a = 1 /* /* */",
            "a = b !",
            "a = -",
            "while a d",
            "a = do",
        ],
        decided: &[
            "",
            "a = 1",
            "a = )",
            "a = \"b\n",
            "a = b < c <",
            "a \"b",
            "a = ) /* ",
            "a = do ",
            "a = \"\\x",
        ],
        prefixes: &["a = 1 + 2‸ + )", "a = 1‸ \"b", "a = 1 b = 2‸ ? c = 3", "‸)", "a = 1‸ /* b */"],
    },
    Cases {
        grammar: r#"value = "true" | "null" | "[" [ value < "," value > ] "]" | NUMBER ;
            NUMBER = /-?[0-9]+(e[0-9]+)?/ ;"#,
        completions: &[
            ("[tru‸", "tru→true ! ] NUMBER"),
            ("[t‸ru]", "tru→true"),
            ("[xtr‸", NOTHING),
        ],
        incomplete: &["", "tru", "[1e", "-"],
        decided: &["tru ", "[1 t", "1 2", "1ee"],
        prefixes: &["[1]‸[2]", "1‸e", "true‸null"],
    },
    Cases {
        grammar: r#"%ignore_case
            query = "select" NAME "from" NAME [ "order by" NAME ] ;  NAME = /[a-zA-Z]+/ ;"#,
        completions: &[("SEL‸", "SEL→select"), ("select a from b ORDER  b‸", "ORDER··b→order·by")],
        incomplete: &["SeL", "select a from b order\n B"],
        decided: &["select a from b order c"],
        prefixes: &["select a from b‸ order"],
    },
    Cases {
        grammar: r#"%indent NEWLINE INDENT DEDENT
            %brackets "(" ")"
            %skip /#[^\n]*/
            block = ( NAME "=" e NEWLINE | "if" e ":" body [ "else" ":" body ] )+ ;
            body = NEWLINE INDENT block DEDENT ;
            e = NAME | "(" e ")" ;  NAME = /[a-z]+/ ;"#,
        completions: &[
            ("if a:\n‸", "INDENT ! if"),
            ("if a: # b\n  ‸", "if NAME ! INDENT"),
            ("if a:\n  b = c\n  ‸", "if ! else"),
            ("if a:\r\n  b = c\r\nel‸", "el→else"),
            ("if a:\n  b = c\n ‸", NOTHING),
            ("a = (\n   ‸", "NAME ( ! if"),
            ("a = = b\nif a:\n  b = c\n‸", "else if"),
        ],
        incomplete: &[
            "if a:",
            "if a: # b",
            "if a:\n  if b:\n",
            "a = (\n",
            "if a:\n\tif b:\n\t\tc = d\n\telse:",
        ],
        decided: &["a = \n", "a = # b", "if a:\nb", "if a:\n  b = c\n", "a = b\n c"],
        prefixes: &["if a:\n  b = c‸\n  d =\n", "a = b‸ c"],
    },
    Cases {
        grammar: r#"%line_end ";" after NAME ")" "}"
            %omit ";" before "}"
            block = "{" < NAME "(" [ NAME ] ")" ";" > "}" ";" ;  NAME = /[a-z]+/ ;"#,
        completions: &[("{ f() ‸", "; } ! NAME"), ("{ f()\n‸", "NAME } ! ;"), ("{ f(a\n‸", ")")],
        incomplete: &["{ f(a", "{ f(\n", "{ f()\n"],
        decided: &["{ f(a\n", "{ f() }"],
        prefixes: &["{ f() }‸ {"],
    },
    Cases {
        grammar: r#"%tight date
            line = KEY "=" ( date | "?" ( VALUE | "none" ) ) ;  date = TWO TWO "-" TWO ;
            TWO = /[0-9]{2}/ ;  KEY = /[a-z]+/ ;  VALUE = /[^ \n][^\n]*/ ;"#,
        completions: &[
            ("a = 20‸", "TWO"),
            ("a = ? no‸", "no→none no→VALUE"),
            ("a = 2031‸", "-"),
            ("a = 2031 ‸", NOTHING),
            ("a = ? b ‸c", NOTHING),
        ],
        incomplete: &["a = 203", "a = 2031-", "a = ? "],
        decided: &["a = 2031 ", "a = 2031-05", "a = ? b c"],
        prefixes: &["a = 2031-05‸06"],
    },
    Cases {
        grammar: r#"grammar G;
            s : ( OPEN NAME CLOSE | TEXT )+ STOP ;
            OPEN : '<' -> pushMode(TAG) ;  STOP : '.' ;  SPACE : ' ' -> skip ;
            QUOTE : '"' -> more, pushMode(STRING) ;
            NOTE : '{' -> skip, pushMode(COMMENT) ;
            mode TAG;  NAME : [a-z]+ ;  CLOSE : '/>' -> popMode ;
            mode STRING;  TEXT : '"' -> popMode ;  PART : ~'"' -> more ;
            mode COMMENT;  INNER : '{' -> skip, pushMode(COMMENT) ;  OUT : '}' -> skip, popMode ;  ANY : . -> skip ;"#,
        completions: &[
            ("<a/‸", "/→/>"),
            ("<a/> ‸", "< . TEXT"),
            ("\"a ‸", NOTHING),
            ("\"a ‸b\"", NOTHING),
            ("{ a ‸", NOTHING),
        ],
        incomplete: &["<a/", "\"a b", "{ { { { { { a", "<a/> {"],
        decided: &["<a.", "<a/>.", "<\""],
        prefixes: &["\"a\".‸<"],
    },
    Cases {
        grammar: "grammar G;  s : ( 'X' DIGIT+ )+ ;  DIGIT : [0-9] ;  OTHER : . -> skip ;",
        completions: &[("X1‸", "DIGIT X"), ("X and ‸", "DIGIT")],
        incomplete: &["X a"],
        decided: &["1"],
        prefixes: &["X12‸X"],
    },
    Cases {
        grammar: r#"%skip none
            roll = COUNT "d" COUNT ;  COUNT = /[0-9](_[0-9])?/ ;"#,
        completions: &[("1_‸", "1_→COUNT")],
        incomplete: &["1d1_"],
        decided: &["1d_"],
        prefixes: &["1d1‸_"],
    },
    Cases {
        grammar: "request = method SP 1*DIGIT\nmethod = \"GET\" / \"POST\" / \"PUT\"\n",
        completions: &[("‸", "GET POST PUT"), ("p‸", "p→POST p→PUT ! GET"), ("GET ‸", "DIGIT")],
        incomplete: &["", "po", "GET "],
        decided: &["GET 1", "PE", "GET  "],
        prefixes: &["GET 12‸x"],
    },
];

pub fn without_cursor(text: &str) -> (String, usize) {
    (text.replace('‸', ""), text.find('‸').unwrap_or(text.len()))
}

#[test]
fn each_kind_of_lexer_completes_and_knows_unfinished_text() {
    let mut faults = Vec::new();
    for Cases { grammar, completions, incomplete, decided, prefixes } in CASES {
        let subject = Subject::new(grammar);
        subject.with_partial(|partial| {
            for &(marked, wanted) in completions {
                let (text, offset) = without_cursor(marked);
                let found = partial.complete(&text, offset, |found| {
                    Vec::from_iter(found.iter().map(|one| {
                        let name = &subject.analysis.grammar.tokens[one.kind().0].name;
                        let (old, new) = (&text[one.span().range()], one.text().unwrap_or(name));
                        format!("{old}→{new}").trim_start_matches('→').replace(' ', "·")
                    }))
                });
                let (present, absent) = wanted.split_once(" ! ").unwrap_or((wanted, ""));
                let has = |word: &str| found.iter().any(|it| it == word);
                let is_right = present.split_whitespace().all(has)
                    && !absent.split_whitespace().any(has)
                    && found.is_empty() == (wanted == NOTHING);
                faults.extend((!is_right).then(|| format!("{marked:?} gives {found:?}")));
            }
            for (texts, wanted) in [(incomplete, true), (decided, false)] {
                let wrong = texts.iter().filter(|text| partial.is_incomplete(text) != wanted);
                faults.extend(wrong.map(|text| format!("is_incomplete({text:?}) is not {wanted}")));
            }
            for marked in prefixes {
                let (text, offset) = without_cursor(marked);
                let end = partial.parse_prefix(&text).map(|prefix| prefix.end());
                faults.extend((end != Ok(offset)).then(|| format!("{marked:?} ends at {end:?}")));
            }
        });
    }
    crate::tests::assert_no_faults(faults.into_iter());
}

/// The rules around the token with this `name` at the end of `text`. Open ones have a `*`.
fn rules(grammar: &str, text: &str, name: &str) -> String {
    let subject = Subject::new(grammar);
    let tokens = &subject.analysis.grammar.tokens;
    subject.with_partial(|partial| {
        partial.complete(text, text.len(), |found| {
            let one =
                found.iter().find(|it| it.text().unwrap_or(&tokens[it.kind().0].name) == name);
            let each = one.unwrap().rules().iter();
            let each = each
                .map(|it| format!("{}:{it}{}", it.depth(), if it.is_open() { "*" } else { "" }));
            Vec::from_iter(each).join(" ")
        })
    })
}

#[test]
fn rules_come_nearest_first_with_their_labels() {
    let grammar = r#"%inline name
        query = "select" column < "," column > "from" source:( table | "(" query ")" ) ;
        column = [ table:NAME "." ] column:NAME ;  table = name ;  name = NAME ;  NAME = /[a-z]+/ ;"#;
    assert_eq!(rules(grammar, "select ", "NAME"), "0:column.table 0:column.column 1:query*");
    assert_eq!(rules(grammar, "select a.b", "NAME"), "0:column.column* 1:query*");
    assert_eq!(rules(grammar, "select a from ", "NAME"), "0:name 1:table 2:query.source*");
    assert_eq!(rules(CASES[9].grammar, "PO", "POST"), "0:method 1:request");
}

#[test]
fn long_and_ambiguous_lists_keep_their_rules() {
    let grammar = r#"list = item "," list | item ;  item = sum | "[" list "]" ;
        sum = pair | NAME ;  pair = left:sum "+" right:sum ;  NAME = /[a-z]+/ ;"#;
    let text = format!("[{} {} a", "a, ".repeat(20_000), "a + ".repeat(1_000));
    assert_eq!(rules(grammar, &text, "]"), "0:item* 1:list*");
}

#[test]
fn any_offset_is_taken() {
    Subject::new(CASES[0].grammar).with_partial(|partial| {
        let count = |offset| partial.complete("é", offset, |found| found.len());
        assert_eq!((count(1), count(usize::MAX)), (count(0), count(2)));
    });
}

#[test]
fn a_prefix_may_be_longer_than_any_window() {
    Subject::new(CASES[0].grammar).with_partial(|partial| {
        for filling in ["é", " ", "/*)*/"] {
            let long = filling.repeat(700);
            let sentence = format!("a = \"{long}\" /* {long} */ + 1");
            let prefix = partial.parse_prefix(&format!("{sentence} ) {long}")).unwrap();
            assert_eq!((prefix.end(), prefix.is_last()), (sentence.len(), false));
            assert!(partial.parse_prefix(&format!("{sentence} -- {long}")).unwrap().is_last());
        }
    });
}
