//! Random grammars in the styles that a compact tree changes: levels of operators, recursive
//! lists, options, choices of tokens and labels.

use fastrand::Rng;

const SIGNS: &str = "+ - * / % ^ & | ~ ! < > = ? : . @ $";
const KEYWORDS: &str = "if do not and is in of to by as or let new for use end";

struct Builder {
    rng: Rng,
    /// Names and bodies. A body is empty while it is being made.
    rules: Vec<(String, String)>,
    directives: String,
    /// From the loosest to the tightest.
    levels: Vec<String>,
    /// How many signs and keywords are taken.
    taken: [usize; 2],
    /// One token in so many is one that may be in use, which makes for hard decisions.
    reuse: u8,
}

/// A grammar whose start rule is `s`, and the names of its other rules.
pub fn layered_grammar(seed: u64) -> (String, Vec<String>) {
    let mut rng = Rng::with_seed(seed);
    let suffix = if rng.bool() { "_expr" } else { "" };
    let count = [0, 1, 2, 2, 3, 3, 4, 5][rng.usize(..8)];
    let names = ["or", "and", "sum", "term", "factor"][..count].iter().chain(&["atom"]);
    let mut builder = Builder {
        levels: names.map(|name| format!("{name}{suffix}")).collect(),
        taken: [rng.usize(..18), rng.usize(..16)],
        reuse: if rng.u8(..4) == 0 { 4 } else { 100 },
        rules: Vec::new(),
        directives: String::new(),
        rng,
    };
    builder.start();
    (0..=count).for_each(|level| builder.level(level));
    builder.settings();
    let Builder { rules, directives, .. } = builder;
    let body: String = rules.iter().map(|(name, body)| format!("{name} = {body} ;\n")).collect();
    let pattern = |(name, pattern): (&str, &str)| {
        body.contains(name).then(|| format!("{name} = /{pattern}/ ;\n"))
    };
    let tokens: String = [("N", "[0-9]"), ("ID", "[X-Z]")].into_iter().flat_map(pattern).collect();
    let text = format!("%notation ebnf\n%start s\n{directives}{body}{tokens}");
    (text, rules.into_iter().map(|(name, _)| name).filter(|name| name != "s").collect())
}

impl Builder {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn pick<'f>(&mut self, forms: &[&'f str]) -> &'f str {
        forms[self.rng.usize(..forms.len())]
    }

    fn literal(&mut self, pool: usize) -> String {
        let words = Vec::from_iter([SIGNS, KEYWORDS][pool].split(' '));
        let back = if self.one_in(self.reuse) { self.rng.usize(1..4) } else { 0 };
        self.taken[pool] += usize::from(back == 0);
        format!("\"{}\"", words[(self.taken[pool] + words.len() - back) % words.len()])
    }

    /// Adds a rule with one of `forms` as its body, and gives its name.
    fn rule(&mut self, stem: &str, forms: &[&str], around: [&str; 2]) -> String {
        let letter = |index: usize| char::from(b'a' + (index % 26) as u8);
        let name = format!("{}{}_{stem}", letter(self.rules.len() / 26), letter(self.rules.len()));
        self.define(&name, forms, around);
        name
    }

    fn define(&mut self, name: &str, forms: &[&str], [own, next]: [&str; 2]) {
        let (index, form) = (self.rules.len(), self.pick(forms));
        self.rules.push((name.to_owned(), String::new()));
        self.rules[index].1 = self.fill(form, [if own.is_empty() { name } else { own }, next]);
    }

    /// In a form, `L` is the rule or level at hand, `X` its operand or item, and `E` the loosest
    /// level. The other capitals are made afresh, except that `S` is one separator throughout.
    fn fill(&mut self, form: &str, around @ [own, next]: [&str; 2]) -> String {
        let separator = self.pick(&["\",\"", "\",\"", "\";\""]);
        let mut words = Vec::new();
        for word in form.split(' ') {
            let (label, word) = word.split_at(word.find(':').map_or(0, |at| at + 1));
            let (word, times) = word.split_at(word.trim_end_matches(['*', '+']).len());
            let word = match word {
                "L" => own.to_owned(),
                "X" => next.to_owned(),
                "E" => self.levels[0].clone(),
                "S" => separator.to_owned(),
                "P" => self.literal(0),
                "K" => self.literal(1),
                "O" => self.one_of(OPERATORS, around),
                "T" => self.one_of(TAILS, around),
                "B" => self.one_of(BOTTOMS, around),
                "A" => self.one_of(STATEMENTS, around),
                "Y" => self.symbol(),
                "OPS" => self.rule("op", &["P | P", "P | K", "P", "P | P P", "K | K K"], around),
                "ATOMS" => self.rule("atom", &["B | B", "K Y", "N | ID", "B | B | B"], around),
                "TAIL" => self.rule("tail", &["T | T", "T"], around),
                "ROUNDS" => self.rule("rounds", ROUNDS, ["", next]),
                "AGAIN" => self.rule("again", &["O L | ε", "ε | O X"], around),
                "CHOICE" => self.rule("choice", &["A | A", "A"], around),
                _ => word.to_owned(),
            };
            words.push(format!("{label}{word}{times}"));
        }
        words.join(" ")
    }

    fn one_of(&mut self, forms: &[&str], around: [&str; 2]) -> String {
        // The first form adds no rule.
        let form = if self.rules.len() > 9 { forms[0] } else { self.pick(forms) };
        self.fill(form, around)
    }

    /// One token or rule.
    fn symbol(&mut self) -> String {
        let (stem, forms): (&str, &[&str]) = match self.rng.usize(..20) + self.rules.len() {
            0..8 => ("list", LISTS),
            8..11 => ("opt", OPTIONS),
            11..13 => ("name", &["N | ID", "ID | K | K", "( N | K )", "X", "_:K X", "X | K"]),
            13..15 => ("part", &["K X", "X P Y", "key:X P value:Y", "K [ X ] < S Y >", "A | A"]),
            _ if self.one_in(8) => return self.rules[self.rng.usize(..self.rules.len())].0.clone(),
            _ if self.one_in(3) => return self.levels[self.rng.usize(..self.levels.len())].clone(),
            _ => return self.pick(&["N", "ID"]).to_owned(),
        };
        let item = self.symbol();
        self.rule(stem, forms, ["", &item])
    }

    fn start(&mut self) {
        let top = self.levels[0].clone();
        let forms = [
            "K X | A",
            "K X | A | A",
            "K X @Same | A @Same | A",
            "X | A",
            "K X Y",
            "K X @Same | K X @Same",
            "K X ID @Same | K ID X @Same | A",
        ];
        self.define("stmt", &forms, ["", &top]);
        let forms =
            ["X", "X", "X \";\" | K Y", "< X \";\" >", "ε | L X \";\"", "X [ \";\" L ]", "[ X ]"];
        self.define("s", &forms, ["", "stmt"]);
    }

    fn level(&mut self, index: usize) {
        let own = self.levels[index].clone();
        let Some(next) = self.levels.get(index + 1).cloned() else {
            let forms = [
                "N | \"(\" E \")\"",
                "N | \"(\" E \")\" | B",
                "N | B | B | \"(\" E \")\"",
                "N | B",
            ];
            return self.define(&own, &forms, ["", &own]);
        };
        if !self.one_in(8) {
            return self.define(&own, LEVELS, ["", &next]);
        }
        let [first, second, prefix] = [0; 3].map(|pool| self.literal(pool));
        let fixity = self.pick(&["%left", "%right", "%nonassoc"]);
        self.directives += &format!("{fixity} {first}\n%left {second}\n%prefix {prefix}\n");
        let label = self.pick(&["", "", " @Operation"]);
        let rest = self.pick(&["X", "X | L T", "X | K Y"]);
        let form = format!("L {first} L{label} | L {second} L{label} | {prefix} L | {rest}");
        self.define(&own, &[&form], ["", &next]);
    }

    fn settings(&mut self) {
        let over_characters = self.one_in(8) && self.directives.is_empty();
        self.directives += if over_characters { "%lexer characters\n" } else { "" };
        let prefers_first = self.one_in(5);
        self.directives += if prefers_first { "%prefer first\n" } else { "" };
        for (directive, rarity) in [("%greedy", 6), ("%recover", 4), ("%tight", 8)] {
            if self.one_in(rarity) && !over_characters {
                let (name, _) = &self.rules[self.rng.usize(..self.rules.len())];
                self.directives += &format!("{directive} {name}\n");
            }
        }
    }
}

#[rustfmt::skip]
const LEVELS: &[&str] = &[
    "X < O X >", "X < O X >", "L O X | X", "X | L O X | L O X", "X O L | X", "X [ O L ]", "X [ O X ]",
    "X | X O X", "X ++ P", "X ++ OPS", "< X O > X", "[ X O ] X", "[ L O ] X", "X ( O X )+ | X",
    "X < O X | O X >", "X < ( O X ) >", "X ( O X | )", "X ( | O L )", "X < S X >", "X | L S X",
    "left:X < op:O right:X >", "left:L op:O right:X @Operation | X", "X @Only | L O X",
    "X < O X @Operation | T @Other >", "X [ P E P L ]", "X | X K E K L", "X < O X > [ T ]",
    "O L | X", "[ O ] X", "< O > X", "O+ X | X", "[ K Y ] X", "< K Y > X", "[ O | K Y ] X",
    "[ O ] X < O X >", "[ O ] X < T >", "< O > X [ T ]", "[ O ] X [ O X | T ]", "< O > X < O X >",
    "X < T >", "X < T | T >", "X [ T ]", "X [ T ] [ T ]", "X | L T", "X | L T | L T", "X TAIL*",
    "( X | B ) < T >", "( X | O L )", "( X | K Y ) [ O L ]", "( B | B ) < T > | X", "X < T > | B",
    "X ( T | T | )", "X", "X | ATOMS", "X | B", "( X ) ( < T > )", "X < _:P X >", "X | X P+", "P+ X | X P+ | X",
    "X ROUNDS", "X ROUNDS", "X AGAIN", "inner:X | L O X", "X < _:P O X >",
];

const ROUNDS: &[&str] =
    &["O X L | ε", "O X L | O X L | ε", "ε | O X L", "S X L | ε", "O X L | K L | ε"];

#[rustfmt::skip]
const OPERATORS: &[&str] = &["P", "P", "P", "K", "( P | P )", "( P | K )", "OPS", "( P P | P )", "( [ K ] K )"];

#[rustfmt::skip]
const TAILS: &[&str] = &[
    "P", "\"(\" [ E ] \")\"", "\"[\" E \"]\"", "P ID", "K Y", "\"(\" E ** \",\" \")\"", "[ K ] K X",
    "K X K X", "P P X", "TAIL", "K [ K ]",
];

#[rustfmt::skip]
const BOTTOMS: &[&str] = &[
    "K", "ID", "ATOMS", "\"[\" Y \"]\"", "K \"(\" E \")\"", "K \"(\" E \")\"", "K ID", "K ID", "ID [ T ]",
    "\"{\" stmt \"}\"", "P L",
];

#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "K N", "K N", "K", "K Y", "K Y Y", "K [ Y ] P", "K [ K Y ]", "K < Y S > Y", "K ( Y | ) K",
    "K name:Y [ P value:Y ]", "K ( K Y | P ) Y", "K Y < S Y >", "ID K N", "CHOICE", "K [ [ K ] P ]",
    "K stmt [ K stmt ]", "K Y+",
];

#[rustfmt::skip]
const LISTS: &[&str] = &[
    "X*", "X+", "X ++ S", "X ** S", "X < S X >", "< X S > X", "< K X >", "( X | K Y )+", "[ X < S X > ]",
    "X | L S X", "L S X | X", "X | X S L", "X | L X", "X L | X", "ε | L X", "X L | ε", "X [ S L ]",
    "X [ L ]", "[ L S ] X", "[ X L ]", "ε | L X S", "K X | L S K X", "X | L P X | L P X", "X | L ( P | P ) X",
    "X @One | L S X @More", "items:X+", "X < S X > [ S ]", "ε | L X | L K", "X | L S Y", "K | L K", "X < ID X >",
    "_:P X*", "X < S X > _:P", "X ROUNDS", "K X L | P L | ε", "X P N < S X P N >", "X N < S X N >",
];

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "[ X ]", "[ X ]", "ε | X", "X | ε", "[ K ]", "K | ε", "ε | K X", "[ K X Y ]", "[ K | K ]", "ε | K | K",
    "ε | K X | K Y", "( X | )", "ε @Missing | X", "[ value:X ]", "[ X+ ]", "[ K [ X ] ]", "[ X ] _:P",
];
