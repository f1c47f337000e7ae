use super::*;

#[test]
fn ebnf_brackets_operators_and_labels() {
    reads_as(
        "s = a:'a'? ('b' | 'c')* {'d'} <'e'> ['f'] 'g'+ {'h'}+ @One\n | | '' @Two .",
        r#"s = a:[ "a" ] < "b" | "c" > < "d" > < "e" > [ "f" ] "g"+ "h"+ @One | ε | ε @Two ;"#,
    );
    reads_as("s :\n  | 'a'\n  | t'+'t\nt : ‘b’ | “c”", r#"s = "a" | t "+" t ; t = "b" | "c" ;"#);
    reads_as("s = 'a' ;\ns = [-] 'b' | empty ;", r#"s = "a" | [ "-" ] "b" | ε ;"#);
    reads_as("s = \"\"\" 'a' \"\"\"\" .", r#"s = "\"" "a" "\"" ;"#);
    reads_as("s → 'a'* EOF ;", r#"s = < "a" > ;"#);
}

#[test]
fn comments_titles_and_numbers_are_not_grammar() {
    let text = "Bob's grammar\n```\n# one\n[1] s ::= 'a' // two\n /* three */ t (* four *)\n2. t ::= /* empty */\n```";
    reads_as(text, r#"s = "a" t ; t = ε ;"#);
    notes(text, "read as a title");
    assert_eq!(grammar_of("/// One.\n/// Two.\ns = 'a' ;").rules[0].doc, ["One.", "Two."]);
}

#[test]
fn iso_14977() {
    reads_as(
        "long list = 2 * list item, {'x'}- ;\nlist item = 'a', 'b' ;",
        r#"long_list = list_item list_item "x"+ ; list_item = "a" "b" ;"#,
    );
}

#[test]
fn angled_names() {
    reads_as(
        "<if stat> ::= if <if stat><<const> | <empty>\n<const> ::= const | <>",
        r#"if_stat = "if" if_stat "<" const | ε ; const = "const" | "<>" ;"#,
    );
    reads_as("⟨e⟩ ::= ⟨e⟩ \"+\" | \"a\"", r#"e = e "+" | "a" ;"#);
}

#[test]
fn glued_symbols() {
    reads_as("S → cAd\nA → ab | a", r#"S = "c" A "d" ; A = "a" "b" | "a" ;"#);
    reads_as("E → idE′\nE′ → -idE′ | ϵ", r#"E = "id" E' ; E' = "-" "id" E' | ε ;"#);
    reads_as("E->E-T|T\nT->(E)|num", r#"E = E "-" T | T ; T = "(" E ")" | "num" ;"#);
    reads_as("S → 0S1 | 01 | λ", r#"S = "0" S "1" | "0" "1" | ε ;"#);
    reads_as("S → aA, A → b", r#"S = "a" A ; A = "b" ;"#);
    reads_as("S -> IF F Stop\nF -> uno", r#"S = "IF" F "Stop" ; F = "uno" ;"#);
    notes("S → aS | b", "aS: glued symbols are read one by one");
}

#[test]
fn bare_operators() {
    reads_as(
        "e -> e || e | e // e | x := e | x // a remark",
        r#"e = e "||" e | e "//" e | "x" ":=" e | "x" ;"#,
    );
    reads_as("op -> & | | | ^ | |= | # | <=", r##"op = "&" | "|" | "^" | "|=" | "#" | "<=" ;"##);
    reads_as("R -> R* | (R)* | a", r#"R = R "*" | "(" R ")" "*" | "a" ;"#);
    reads_as("e -> e + n | n\nn -> [0-9]+", r#"e = e "+" n | n ; n = /[0-9]+/ ;"#);
    reads_as("list -> item+ ; end\nitem -> x", r#"list = item+ ";" "end" ; item = "x" ;"#);
}

#[test]
fn the_empty_string_in_textbooks() {
    for empty in ["ε", "λ", "epsilon", "#", "$", "''", ""] {
        reads_as(&format!("S -> + S\nS -> {empty}"), r#"S = "+" S | ε ;"#);
    }
    reads_as("S -> S $ | $", r#"S = S "$" | "$" ;"#);
    reads_as("t -> λ x . t | x", r#"t = "λ" "x" "." t | "x" ;"#);
}

#[test]
fn each_reading_of_bare_brackets() {
    let cases = [
        ("s -> x [ ] | ( | )", r#"s = "x" "[" "]" | "(" | ")" ;"#),
        ("s -> x < x | x > x", r#"s = "x" "<" "x" | "x" ">" "x" ;"#),
        ("s -> x (, x)* [y]? | ε", r#"s = "x" < "," "x" > [ "y" ] | ε ;"#),
        ("s -> x (+|-) x", r#"s = "x" ( "+" | "-" ) "x" ;"#),
        ("s -> ( s ) | x", r#"s = "(" s ")" | "x" ;"#),
        ("s -> x { {s}* }", r#"s = "x" "{" < s > "}" ;"#),
        ("s -> x [ s ] {, s} | ε", r#"s = "x" "[" s "]" < "," s > | ε ;"#),
        ("s -> { s } | x", r#"s = "{" s "}" | "x" ;"#),
        ("s -> s [ x ] | y", r#"s = s "[" "x" "]" | "y" ;"#),
        ("s -> x [ s ] | x", r#"s = "x" "[" s "]" | "x" ;"#),
        ("block -> { x }", r#"block = "{" "x" "}" ;"#),
        ("s -> x { {s} }", r#"s = "x" "{" < s > "}" ;"#),
        ("s -> x { list? } ,?\nlist -> y", r#"s = "x" "{" [ list ] "}" [ "," ] ; list = "y" ;"#),
        ("s -> x [y] {z} <+x>", r#"s = "x" [ "y" ] < "z" > < "+" "x" > ;"#),
    ];
    cases.into_iter().for_each(|(text, expected)| reads_as(text, expected));
    notes("s -> x [y]", "[y]: `[ ]` are read as an option");
    notes("s -> x [y] | ε", "[y]: `[ ]` are read as terminals, because this file spells out");
}

#[test]
fn lines_and_terminators_in_textbooks() {
    reads_as("s -> x + t ;\nt -> y ;", r#"s = "x" "+" t ; t = "y" ;"#);
    reads_as("s -> x + t ;\nt -> y", r#"s = "x" "+" t ";" ; t = "y" ;"#);
    reads_as("List:\n  x\n  List + x", r#"List = "x" | List "+" "x" ;"#);
    reads_as("unit -> unit id ;\n   end .\n%start unit", r#"unit = "unit" "id" ";" "end" ;"#);
    reads_as("E -> E + id | id\nid = /[a-z]+/", r#"E = E "+" id | id ; id = /[a-z]+/ ;"#);
}

#[test]
fn margins_are_not_grammar() {
    let expected = r#"a-list = a-list "+" | "x" ;"#;
    for [first, second] in
        [["1.", "2."], ["(6.5.1)", "(6.5.2)"], ["0", "1"], ["•", "•"], ["-", "-"]]
    {
        for further in ["a-list →", "|", "→"] {
            reads_as(&format!("{first} a-list → a-list +\n{second}  {further} x"), expected);
        }
    }
    reads_as("$ s = 'a'\n$  t .\n$ t = 'b' .", r#"s = "a" t ; t = "b" ;"#);
    reads_as("1. d → 0 |\n   1 | 2", r#"d = "0" | "1" | "2" ;"#);
    reads_as("d → x\n   1 | 2", r#"d = "x" "1" | "2" ;"#);
}

#[test]
fn slashes_separate_alternatives_only_where_nothing_else_can() {
    reads_as("S → aSb / ∈", r#"S = "a" S "b" | ε ;"#);
    reads_as("E → E+T/T\nT → (E)/id", r#"E = E "+" T | T ; T = "(" E ")" | "id" ;"#);
    reads_as("sum → sum + n / n", r#"sum = sum "+" "n" | "n" ;"#);
    notes("S → aS / b", "/: `/` is read as separating alternatives");
    reads_as("T → T / x | x", r#"T = T "/" "x" | "x" ;"#);
    reads_as("T → T / x\nT → x", r#"T = T "/" "x" | "x" ;"#);
    reads_as("T → T / x\n  → x", r#"T = T "/" "x" | "x" ;"#);
    reads_as("T → x { / x }", r#"T = "x" < "/" "x" > ;"#);
    reads_as("date → day / month", r#"date = "day" "/" "month" ;"#);
}

#[test]
fn the_style_of_the_c_standard() {
    reads_as(
        "(6.8) stat:\n  label : stat\n  label -> x [ stat_opt ] ,opt\n  { signopt labelopt }\n\
         (6.9) sign: one of\n  = |= |\n  do\n",
        r#"stat = "label" ":" stat | "label" "->" "x" "[" [ stat ] "]" [ "," ] | "{" [ sign ] [ "label" ] "}" ; sign = "=" | "|=" | "|" | "do" ;"#,
    );
    reads_as("Sign:\n  (one of)\n  + -", r#"Sign = "+" | "-" ;"#);
    reads_as("  sum:\n    t + t\n  t: x | y", r#"sum = t "+" t ; t = "x" | "y" ;"#);
    reads_as("n: one | two + t\n  t: x", r#"n = "one" | "two" "+" t ; t = "x" ;"#);
    reads_as("s -> adopt + opt", r#"s = "adopt" "+" "opt" ;"#);
}

#[test]
fn typeset_text() {
    reads_as("S → aSb ∣ ɛ", r#"S = "a" S "b" | ε ;"#);
    reads_as("s = 'a', t ;\n-----\nt = 'b' ;\n====", r#"s = "a" t ; t = "b" ;"#);
    reads_as("e ::= x | λx.e | e1 + e_2", r#"e = "x" | "λ" "x" "." e | e "+" e ;"#);
    reads_as("E → E₁ + x | x", r#"E = E "+" "x" | "x" ;"#);
    reads_as("int → int32 + int1 | 0", r#"int = "int32" "+" int | "0" ;"#);
    reads_as("S → S1 | 0", r#"S = S "1" | "0" ;"#);
    reads_as("list → ( list* ) | list* | x", r#"list = "(" < list > ")" | list "*" | "x" ;"#);
    notes("S → aS | ^", "^: this is read as a terminal");
}

#[test]
fn a_token_in_angles_is_noted() {
    notes("s ::= 'a' <NUMBER>", "<NUMBER>: `< >` are read as a repetition");
}

fn random_alternatives(random: &mut fastrand::Rng, depth: usize) -> String {
    let term = |random: &mut fastrand::Rng| {
        const LEAVES: [&str; 9] =
            ["'a'", "'b'", r#"'\\'"#, r#"'"'"#, "'*/'", "r0", "r1", "R2", "N"];
        let leaf = LEAVES[random.usize(..LEAVES.len())];
        let text = match random.usize(..if depth == 0 { 1 } else { 8 }) {
            group @ 1..=3 => {
                let inner = random_alternatives(random, depth - 1);
                format!("{} {inner} {}", &"([<"[group - 1..group], &")]>"[group - 1..group])
            }
            _ => leaf.to_owned(),
        };
        format!(
            "{}{text}{}",
            ["x:", "", "", ""][random.usize(..4)],
            ["+", "?", "", "", ""][random.usize(..5)]
        )
    };
    let alternatives = (0..random.usize(1..3))
        .map(|_| (0..random.usize(..4)).map(|_| term(random)).collect::<Vec<_>>().join(" "));
    alternatives.collect::<Vec<_>>().join(" | ")
}

#[test]
fn random_grammars_read_back_as_printed_and_stay_syntactic() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let rules = ["r0", "r1", "R2"]
            .map(|name| format!("{name} = 'a' | {} ;\n", random_alternatives(&mut random, 2)));
        let text = rules.concat() + "N = /[0-9]/ ;";
        let grammar = grammar_of(&text);
        assert_eq!(grammar.rules.len(), 3, "{text}");
        let shown: Vec<String> = grammar.rule_ids().map(|rule| grammar.show_rule(rule)).collect();
        reads_as(&(shown.join("\n") + "\nN = /[0-9]/ ;"), &printed(&grammar));
    }
}

#[test]
fn random_text_is_read_or_refused_with_a_place() {
    const PIECES: &str = "S~A~a~id~E'~´~é~ε~0~ ~ ~ ~\n~\n~\nS -> ~\nA = ~\n<a> ::= ~<a>~|~|~(~)~[~]~{~}~<~>~'~\"~'a'~‘~/~/a/~//~/*~*/~*~+~?~-~.~...~;~,~:~@~#~#x41~\\~[a-z]~ until ~\n%skip ~\n%left ~\n%token ~\n%start ~\n%soft ~\n1. ~\n$ ~\n- ~\n -> ~one of ~opt~\nlist:\n ~listopt ~\nf(x) = ~f(~ ** ~!~ %prec ~3 * ~(/ ~/)~(:~:)~(*~*)~}...~!! a b~ # a b~\n; a b~{2}~ :: ~<a: b>~? a ?";
    let pieces: Vec<&str> = PIECES.split('~').collect();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in rdgen_tests::seeds(0..20_000) {
        let head = ["S -> ", "S = ", "<a> ::= ", "S = 'a' ", "", "list:\n "][random.usize(..6)];
        let body: String =
            (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        tree::tree_of(&format!("{head}{body}"));
        let findings = findings(&format!("{head}{body}"));
        for (at, _) in findings.diagnostics.iter().flat_map(|diagnostic| &diagnostic.labels) {
            assert!(
                findings.sources.files[at.file].text.get(at.start..at.end).is_some(),
                "{head}{body}"
            );
        }
    }
}
