//! Random grammars of operators, and how their declarations group an input.
//!
//! The oracle lists every tree, and keeps those in which no operator holds an operand that should
//! have held it instead.

use std::fmt;

use fastrand::Rng;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    NonAssociative,
    Prefix,
    Postfix,
}

/// In the examples, `"o"` is the operator and `"w"` a second word that has no level.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// `e "o" e`
    Infix,
    /// `"o" e`
    Prefix,
    /// `e "o"`
    Postfix,
    /// `e "o" e "w" e`
    Ternary,
    /// `e "o" e "w"`
    Index,
    /// `"o" X "w" e`
    Binder,
    /// `e "w" "o" e`
    TwoWords,
    /// `e [ "w" ] "o" e`
    Optional,
    /// `e ( "o" e )+`
    Chain,
    /// `e e`, at the level of `X`
    Juxtaposition,
    /// `place "o" e`, where `place = X | e "." X`
    Assignment,
    /// The `e "." X` of a place.
    Field,
    /// `e "o" e`, and then a suffix.
    Extended(Suffix),
    /// `"o" e`, and then a suffix.
    ExtendedPrefix(Suffix),
    /// `e "o" [ e ]`
    OptionalRight,
    /// `[ e ] "o" e`
    OptionalLeft,
}

/// What may follow the operand of an operation that is complete without it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Suffix {
    /// `"w" e`, or only `"w"`.
    has_operand: bool,
    repeats: bool,
    /// `{0}` stands for the operator with its left operand, and `{1}` for the word.
    text: &'static str,
}

const SUFFIXES: [Suffix; 11] = [
    Suffix { has_operand: true, repeats: false, text: "{0} e [ {1} e ]" },
    Suffix { has_operand: true, repeats: false, text: "{0} ( e | e {1} e )" },
    Suffix { has_operand: true, repeats: false, text: "{0} [ e {1} ] e" },
    Suffix { has_operand: true, repeats: false, text: "{0} e {prec} | {0} e {1} e" },
    Suffix { has_operand: true, repeats: true, text: "{0} e { {1} e }" },
    Suffix { has_operand: true, repeats: true, text: "{0} e [ ( {1} e )+ ]" },
    Suffix { has_operand: true, repeats: true, text: "{0} e ++ {1}" },
    Suffix { has_operand: true, repeats: true, text: "{0} { e {1} } e" },
    Suffix { has_operand: false, repeats: false, text: "{0} e [ {1} ]" },
    Suffix { has_operand: false, repeats: false, text: "{0} e ( {1} | ε )" },
    Suffix { has_operand: false, repeats: true, text: "{0} e { {1} }" },
];

#[derive(Debug, Clone)]
pub struct Form {
    pub shape: Shape,
    pub operator: String,
    pub word: String,
    /// An index into [`OperatorGrammar::levels`].
    pub level: usize,
    /// Whether `%prec` gives it the level, in place of a declaration of its operator.
    pub has_prec: bool,
}

#[derive(Debug, Clone)]
pub struct OperatorGrammar {
    /// The loosest first.
    pub levels: Vec<Fixity>,
    pub forms: Vec<Form>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Grouping {
    /// With brackets around each node of several parts.
    Tree(String),
    /// Operators that do not associate are chained.
    Refused,
    /// The rules alone force a grouping against the levels, as in `x + x = x`, or the levels leave
    /// open which operation a suffix belongs to.
    Unspecified,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Piece<'f> {
    Word(&'f str),
    Operand,
    Place,
}

#[derive(Clone, Default)]
struct Tree {
    text: String,
    /// The levels of the operators that are open to the left, and to the right, at its edges.
    left_edge: Vec<usize>,
    right_edge: Vec<usize>,
    /// The words with which the operations at its right edge could go on.
    open_to: Vec<String>,
    is_place: bool,
    breaks_levels: bool,
    /// Whether a suffix belongs to another operation than the nearest that can take it.
    has_far_suffix: bool,
}

/// No sentence is longer.
const MAX_TOKENS: usize = 13;

impl Suffix {
    fn after<'f>(self, operation: &[Piece<'f>], word: Piece<'f>) -> Vec<Vec<Piece<'f>>> {
        let once = &[word, Piece::Operand][..=usize::from(self.has_operand)];
        let most = if self.repeats { MAX_TOKENS / once.len() } else { 1 };
        (0..=most).map(|count| [operation, &once.repeat(count)].concat()).collect()
    }
}

impl Form {
    /// Each way of writing it.
    pub fn spellings(&self) -> Vec<Vec<Piece<'_>>> {
        let (e, x) = (Piece::Operand, Piece::Word("x"));
        let (operator, word) = (Piece::Word(&self.operator), Piece::Word(&self.word));
        match self.shape {
            Shape::Infix => vec![vec![e, operator, e]],
            Shape::Prefix => vec![vec![operator, e]],
            Shape::Postfix => vec![vec![e, operator]],
            Shape::Ternary => vec![vec![e, operator, e, word, e]],
            Shape::Index => vec![vec![e, operator, e, word]],
            Shape::Binder => vec![vec![operator, x, word, e]],
            Shape::TwoWords => vec![vec![e, word, operator, e]],
            Shape::Optional => vec![vec![e, operator, e], vec![e, word, operator, e]],
            Shape::Chain => (1..=MAX_TOKENS / 2)
                .map(|links| [vec![e], [operator, e].repeat(links)].concat())
                .collect(),
            Shape::Juxtaposition => vec![vec![e, e]],
            Shape::Assignment => vec![vec![Piece::Place, operator, e]],
            Shape::Field => vec![vec![e, operator, x]],
            Shape::Extended(suffix) => suffix.after(&[e, operator, e], word),
            Shape::ExtendedPrefix(suffix) => suffix.after(&[operator, e], word),
            Shape::OptionalRight => vec![vec![e, operator, e], vec![e, operator]],
            Shape::OptionalLeft => vec![vec![e, operator, e], vec![operator, e]],
        }
    }

    pub fn has_suffix(&self) -> bool {
        matches!(self.shape, Shape::Extended(_) | Shape::ExtendedPrefix(_))
    }

    fn alternative(&self) -> String {
        let Self { operator, word, level, .. } = self;
        let piece = |piece: &Piece<'_>| match piece {
            Piece::Word("x") => "X".to_owned(),
            Piece::Word(word) => format!("{word:?}"),
            Piece::Operand => "e".to_owned(),
            Piece::Place => "place".to_owned(),
        };
        let prec = if self.has_prec { format!(" %prec LEVEL{level}") } else { String::new() };
        let extended = |head: String, Suffix { text, .. }| {
            text.replace("{0}", &head).replace("{1}", &format!("{word:?}")).replace("{prec}", &prec)
        };
        let text = match self.shape {
            Shape::Extended(suffix) => extended(format!("e {operator:?}"), suffix),
            Shape::ExtendedPrefix(suffix) => extended(format!("{operator:?}"), suffix),
            Shape::OptionalRight => format!("e {operator:?} [ e ]"),
            Shape::OptionalLeft => format!("[ e ] {operator:?} e"),
            Shape::Optional => format!("e [ {word:?} ] {operator:?} e"),
            Shape::Chain => format!("e ( {operator:?} e )+"),
            _ => Vec::from_iter(self.spellings()[0].iter().map(piece)).join(" "),
        };
        text + &prec
    }
}

impl OperatorGrammar {
    pub fn new(seed: u64) -> Self {
        use Shape::{Assignment, Binder, Chain, Field, Index, Infix, Juxtaposition};
        use Shape::{Extended, ExtendedPrefix, OptionalLeft, OptionalRight};
        use Shape::{Optional, Postfix, Prefix, Ternary, TwoWords};
        let mut rng = Rng::with_seed(seed);
        let mut shapes = vec![Infix, Infix, Infix, Prefix, Prefix, Postfix, Ternary, Index, Binder];
        shapes.extend([TwoWords, Optional, Chain, Juxtaposition, Assignment]);
        rng.shuffle(&mut shapes);
        shapes.truncate(rng.usize(2..=5));
        shapes.extend(shapes.contains(&Assignment).then_some(Field));
        if seed % 2 == 1 {
            let mut suffix = || SUFFIXES[rng.usize(..SUFFIXES.len())];
            let mut more = vec![Extended(suffix()), Extended(suffix()), ExtendedPrefix(suffix())];
            // Beside `e e`, these would give `x o x` two trees.
            let optional = rng.choice([OptionalLeft, OptionalRight]);
            more.extend(optional.filter(|_| !shapes.contains(&Juxtaposition)));
            rng.shuffle(&mut more);
            shapes.extend(&more[..rng.usize(1..=2)]);
        }
        rng.shuffle(&mut shapes);
        let mut grammar = Self { levels: Vec::new(), forms: Vec::new() };
        for shape in shapes {
            grammar.add(shape, &mut rng);
        }
        // A prefix form may use the token of an infix one, unless `x - x` is then `x (- x)` too.
        let may_share = grammar.form(Juxtaposition).or(grammar.form(OptionalRight)).is_none();
        let infix = grammar.form(Infix).filter(|_| may_share);
        let shared = infix.map(|infix| infix.operator.clone()).filter(|_| rng.bool());
        let prefix = grammar.forms.iter_mut().find(|form| form.shape == Prefix);
        if let Some((prefix, shared)) = prefix.zip(shared) {
            prefix.operator = shared;
        }
        rng.shuffle(&mut grammar.forms);
        grammar
    }

    /// Puts a form on the tightest level so far, or on a new one.
    fn add(&mut self, shape: Shape, rng: &mut Rng) {
        let has_prec = shape != Shape::Field && rng.u8(..4) == 0;
        let fixities: &[Fixity] = match shape {
            Shape::Prefix | Shape::Binder | Shape::ExtendedPrefix(_) => match has_prec {
                true => &[Fixity::Left, Fixity::Right],
                false => &[Fixity::Prefix],
            },
            Shape::Postfix | Shape::Index | Shape::Field => &[Fixity::Postfix],
            Shape::Chain => &[Fixity::Left],
            Shape::Assignment => &[Fixity::Right],
            Shape::Juxtaposition
            | Shape::Ternary
            | Shape::OptionalLeft
            | Shape::OptionalRight
            | Shape::Extended(Suffix { has_operand: false, .. }) => &[Fixity::Left, Fixity::Right],
            Shape::Infix | Shape::TwoWords | Shape::Optional | Shape::Extended(_) => {
                &[Fixity::Left, Fixity::Left, Fixity::Right, Fixity::NonAssociative]
            }
        };
        let fixity = fixities[rng.usize(..fixities.len())];
        let can_share = |last: &Form| ![shape, last.shape].contains(&Shape::Chain);
        if self.levels.last() != Some(&fixity) || !self.forms.last().is_some_and(can_share) {
            self.levels.push(fixity);
        }
        let number = self.forms.len();
        let operator = match shape {
            Shape::Juxtaposition => "x".to_owned(),
            _ => format!("o{number}"),
        };
        let (word, level) = (format!("w{number}"), self.levels.len() - 1);
        self.forms.push(Form { shape, operator, word, level, has_prec });
    }

    fn form(&self, shape: Shape) -> Option<&Form> {
        self.forms.iter().find(|form| form.shape == shape)
    }

    /// Some sentences of the rules, the shortest first.
    pub fn sentences(&self, seed: u64, count: usize) -> Vec<String> {
        let mut rng = Rng::with_seed(seed);
        let mut sentence = || {
            let mut pieces = vec![Piece::Operand];
            for _ in 0..rng.usize(2..=5) {
                let open = (0..pieces.len()).filter(|&at| !matches!(pieces[at], Piece::Word(_)));
                let Some(at) = rng.choice(Vec::from_iter(open)) else { break };
                let form = match pieces[at] {
                    Piece::Place => self.form(Shape::Field),
                    _ => rng.choice(&self.forms),
                };
                let form = form.expect("a form");
                let (mut spellings, most) = (form.spellings(), 2 + usize::from(form.has_suffix()));
                let spelling = spellings.swap_remove(rng.usize(..spellings.len().min(most)));
                if pieces.len() + spelling.len() <= MAX_TOKENS {
                    pieces.splice(at..=at, spelling);
                }
            }
            let word = |piece| if let Piece::Word(word) = piece { word } else { "x" };
            Vec::from_iter(pieces.into_iter().map(word)).join(" ")
        };
        let mut sentences: Vec<String> = (0..count).map(|_| sentence()).collect();
        sentences.sort_by_key(|sentence| (sentence.len(), sentence.clone()));
        sentences.dedup();
        sentences
    }

    /// # Panics
    ///
    /// If the declarations leave two trees, which would be a fault of this oracle.
    pub fn grouping(&self, sentence: &str) -> Grouping {
        let words: Vec<&str> = sentence.split(' ').collect();
        let mut trees = self.trees(&words);
        trees.retain(|tree| !tree.breaks_levels);
        // The longest match gives a suffix to the nearest operation, if it is written as one.
        let is_written_first = |form: &Form| match form.shape {
            Shape::Extended(suffix) | Shape::ExtendedPrefix(suffix) => {
                !suffix.text.starts_with("{0} e")
            }
            _ => false,
        };
        if trees.iter().any(|tree| tree.has_far_suffix) && self.forms.iter().any(is_written_first) {
            return Grouping::Unspecified;
        }
        trees.retain(|tree| !tree.has_far_suffix);
        let assigns = |form: &Form| words.contains(&form.operator.as_str());
        match &trees[..] {
            [] if self.form(Shape::Assignment).is_some_and(assigns) => Grouping::Unspecified,
            [] => Grouping::Refused,
            [only] => Grouping::Tree(only.text.clone()),
            [one, other, ..] => panic!("both {} and {} for\n{self}", one.text, other.text),
        }
    }

    /// Every tree of `words`, from those of its parts.
    fn trees(&self, words: &[&str]) -> Vec<Tree> {
        let mut table = vec![vec![Vec::new(); words.len() + 1]; words.len() + 1];
        for start in (0..words.len()).rev() {
            if words[start] == "x" {
                table[start][start + 1] =
                    vec![Tree { text: "x".to_owned(), is_place: true, ..Tree::default() }];
            }
            for end in start + 2..=words.len() {
                let mut trees = Vec::new();
                for form in &self.forms {
                    for pieces in form.spellings() {
                        let all = fillings(&pieces, words, start, end, &table);
                        trees.extend(all.iter().map(|parts| self.node(form, &pieces, parts)));
                    }
                }
                table[start][end] = trees;
            }
        }
        table.swap_remove(0).swap_remove(words.len())
    }

    fn node(&self, form: &Form, pieces: &[Piece<'_>], parts: &[Tree]) -> Tree {
        let is_chain = form.shape == Shape::Chain;
        let binds_tighter = |edge: &[usize], lean: Fixity| {
            let leans = self.levels[form.level] == lean && !is_chain;
            edge.iter().all(|&level| level > form.level || (level == form.level && leans))
        };
        let mut tree = Tree {
            text: format!("({})", Vec::from_iter(parts.iter().map(|part| &*part.text)).join(" ")),
            is_place: form.shape == Shape::Field,
            breaks_levels: parts.iter().any(|part| part.breaks_levels),
            has_far_suffix: parts.iter().any(|part| part.has_far_suffix),
            ..Tree::default()
        };
        let last = parts.len() - 1;
        tree.open_to = parts[last].open_to.clone();
        if form.has_suffix() && form.spellings().iter().any(|it| it.len() > pieces.len()) {
            tree.open_to.push(form.word.clone());
        }
        for (at, part) in parts.iter().enumerate() {
            let is_operand = !matches!(pieces[at], Piece::Word(_));
            if is_operand && (at == 0 || (is_chain && at < last)) {
                tree.breaks_levels |= !binds_tighter(&part.right_edge, Fixity::Left);
            }
            if is_operand && (at == last || ((is_chain || form.has_suffix()) && at > 0)) {
                tree.breaks_levels |= !binds_tighter(&part.left_edge, Fixity::Right);
            }
            if let Some(Piece::Word(next)) = pieces.get(at + 1) {
                tree.has_far_suffix |= part.open_to.iter().any(|word| word == next);
            }
            if is_operand && at == 0 {
                tree.left_edge = [&part.left_edge[..], &[form.level]].concat();
            }
            if is_operand && at == last {
                tree.right_edge = [&part.right_edge[..], &[form.level]].concat();
            }
        }
        tree
    }
}

/// Every way in which `pieces` match the words from `start` to `end`.
fn fillings(
    pieces: &[Piece<'_>],
    words: &[&str],
    start: usize,
    end: usize,
    table: &[Vec<Vec<Tree>>],
) -> Vec<Vec<Tree>> {
    let [piece, rest @ ..] = pieces else {
        return Vec::from_iter((start == end).then(Vec::new));
    };
    let mut all = Vec::new();
    for middle in start + 1..=end {
        let firsts = match *piece {
            Piece::Word(word) if words[start..middle] == [word] => {
                vec![Tree { text: word.to_owned(), ..Tree::default() }]
            }
            Piece::Word(_) => break,
            Piece::Operand => table[start][middle].clone(),
            Piece::Place => table[start][middle].iter().filter(|it| it.is_place).cloned().collect(),
        };
        if firsts.is_empty() {
            continue;
        }
        for others in fillings(rest, words, middle, end, table) {
            all.extend(firsts.iter().map(|first| [std::slice::from_ref(first), &others].concat()));
        }
    }
    all
}

impl fmt::Display for OperatorGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (level, fixity) in self.levels.iter().enumerate() {
            let name = |form: &Form| match form.shape {
                _ if form.has_prec => format!("LEVEL{level}"),
                Shape::Juxtaposition => "X".to_owned(),
                _ => format!("{:?}", form.operator),
            };
            let forms = self.forms.iter().filter(|form| form.level == level);
            let mut names: Vec<String> = forms.map(name).collect();
            names.sort();
            names.dedup();
            let directive = match fixity {
                Fixity::Left => "left",
                Fixity::Right => "right",
                Fixity::NonAssociative => "nonassoc",
                Fixity::Prefix => "prefix",
                Fixity::Postfix => "postfix",
            };
            writeln!(f, "%{directive} {}", names.join(" "))?;
        }
        let forms = self.forms.iter().filter(|form| form.shape != Shape::Field);
        let alternatives = Vec::from_iter(forms.map(Form::alternative)).join("\n  | ");
        match self.form(Shape::Field) {
            Some(field) => {
                writeln!(f, "e = {alternatives}\n  | place ;")?;
                writeln!(f, "place = X | {} ;", field.alternative())?;
            }
            None => writeln!(f, "e = {alternatives}\n  | X ;")?,
        }
        writeln!(f, "X = /[x]/ ;")
    }
}
