//! Random grammars whose tokens overlap, and a judge that follows the manual word for word.
//!
//! The judge keeps every way to go on as a list of symbols, and tries every token at every place.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use fastrand::Rng;

const LITERALS: [&str; 10] = ["a", "ab", "1", "-", ">", ">>", "->", "-1", "a-", "\n"];
const CLASSES: [&str; 8] = ["a", "ab", "ab1", "1", "1-", "->", "ab ", "ab1-> "];
const CHARACTERS: &[u8] = b"aab1-->> \n";
const COMMENT: &str = "--";

/// Some characters, and how often one of them stands.
type Run = (&'static str, Range<usize>);

enum Token {
    Literal(&'static str),
    /// With the character before which it does not match.
    Pattern(Vec<Run>, Option<char>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Token(usize),
    Rule(usize),
    /// Ends a rule.
    End,
}

/// One way to go on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    /// The next symbol is the last.
    rest: Vec<Symbol>,
    /// For each open rule, whether it is tight and whether it has read a token.
    open: Vec<(bool, bool)>,
}

impl Way {
    /// The place before the next token belongs to the innermost rule that has read something.
    fn is_tight(&self) -> bool {
        self.open.iter().rfind(|(_, has_read)| *has_read).is_some_and(|&(is_tight, _)| is_tight)
    }
}

pub struct LexicalGrammar {
    tokens: Vec<Token>,
    rules: Vec<Vec<Vec<Symbol>>>,
    tight: Option<usize>,
    has_comments: bool,
}

impl Token {
    fn random(random: &mut Rng) -> Self {
        if random.bool() {
            return Self::Literal(LITERALS[random.usize(..LITERALS.len())]);
        }
        let count = random.usize(1..=2);
        let solid = random.usize(..count);
        let mut run = |index: usize| {
            let least = if index == solid { random.usize(1..=2) } else { random.usize(..=1) };
            let end = if random.u8(..3) == 0 { least.max(1) + 1 } else { usize::MAX };
            (CLASSES[random.usize(..CLASSES.len())], least..end)
        };
        let runs = (0..count).map(&mut run).collect();
        Self::Pattern(runs, random.choice(['-', '>', 'a']).filter(|_| random.u8(..6) == 0))
    }

    /// The lengths of all beginnings of `text` that it describes.
    fn lengths(&self, text: &str) -> BTreeSet<usize> {
        match self {
            Self::Literal(own) => text.starts_with(own).then_some(own.len()).into_iter().collect(),
            Self::Pattern(runs, _) => runs.iter().fold([0].into(), |starts, (class, counts)| {
                let ends = |&start: &usize| {
                    let most = text[start..].chars().take_while(|&it| class.contains(it)).count();
                    (0..=most).filter(|count| counts.contains(count)).map(move |it| start + it)
                };
                starts.iter().flat_map(ends).collect()
            }),
        }
    }

    fn longest(&self, text: &str) -> Option<usize> {
        let guard = if let Self::Pattern(_, guard) = self { *guard } else { None };
        self.lengths(text)
            .pop_last()
            .filter(|&end| guard.is_none_or(|it| !text[end..].starts_with(it)))
    }

    /// Whether it can take the first letter of a word, but never two.
    fn is_letter(&self) -> bool {
        let letters = || "ab1".chars();
        let ends = ["", "a", "1", "-", "aa", "11", "--", "a1", "a-", "1-", "-1", "-a", "1a"];
        let mut words = letters().flat_map(|a| letters().map(move |b| format!("{a}{b}")));
        let takes = |word: String| {
            ends.iter().any(|end| self.lengths(&(word.clone() + end)).last() > Some(&1))
        };
        letters().any(|it| self.lengths(&it.to_string()).contains(&1)) && !words.any(takes)
    }

    fn begins_word(&self) -> bool {
        match self {
            Self::Literal(text) => text.starts_with(char::is_alphanumeric),
            Self::Pattern(runs, _) => {
                let solid = runs.iter().position(|(_, counts)| counts.start > 0).unwrap_or(0);
                runs[..=solid].iter().any(|(class, _)| class.contains(char::is_alphanumeric))
            }
        }
    }

    fn has_spaces(&self) -> bool {
        matches!(self, Self::Pattern(runs, _) if runs.iter().any(|(class, _)| class.contains(' ')))
    }
}

impl LexicalGrammar {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let count = random.usize(1..=3);
        let tight = (random.u8(..3) == 0).then(|| random.usize(..count));
        let mut grammar = Self {
            tokens: Vec::new(),
            rules: Vec::new(),
            tight,
            has_comments: random.u8(..5) == 0,
        };
        let kinds = random.usize(2..=5);
        for rule in 0..count {
            let mut alternatives = Vec::new();
            for index in 0..random.usize(1..=3) {
                let mut symbols: Vec<Symbol> = Vec::new();
                for _ in 0..random.usize(usize::from(index == 0)..=3) {
                    // Every rule derives something, and none is left-recursive.
                    let may_recur = index > 0 && matches!(symbols.first(), Some(Symbol::Token(_)));
                    symbols.push(
                        match random.choice(if may_recur { 0 } else { rule + 1 }..count) {
                            Some(called) if random.u8(..3) == 0 => Symbol::Rule(called),
                            _ => Symbol::Token(grammar.some_token(kinds, &mut random)),
                        },
                    );
                }
                if index == 0 && rule + 1 < count {
                    symbols.insert(random.usize(..=symbols.len()), Symbol::Rule(rule + 1));
                }
                alternatives.push(symbols);
            }
            grammar.rules.push(alternatives);
        }
        grammar
    }

    fn some_token(&mut self, kinds: usize, random: &mut Rng) -> usize {
        while self.tokens.len() < kinds {
            let token = Token::random(random);
            let is_known = |text| {
                self.tokens.iter().any(|it| matches!(it, Token::Literal(own) if *own == text))
            };
            if !matches!(token, Token::Literal(text) if is_known(text) || (text == "\n" && self.tight.is_some()))
            {
                self.tokens.push(token);
                return self.tokens.len() - 1;
            }
        }
        random.usize(..kinds)
    }

    pub fn text(&self) -> String {
        let mut text = String::from("%notation ebnf\n%start r0\n");
        text.extend(self.tight.map(|rule| format!("%tight r{rule}\n")));
        let symbol = |symbol: &Symbol| match *symbol {
            Symbol::Rule(rule) => format!("r{rule}"),
            Symbol::Token(token) => match self.tokens[token] {
                Token::Literal(own) => format!("{own:?}"),
                Token::Pattern(..) => format!("T{token}"),
            },
            Symbol::End => String::new(),
        };
        for (rule, alternatives) in self.rules.iter().enumerate() {
            let each =
                alternatives.iter().map(|it| Vec::from_iter(it.iter().map(symbol)).join(" "));
            _ = writeln!(text, "r{rule} = {} ;", Vec::from_iter(each).join(" | "));
        }
        for (index, token) in self.tokens.iter().enumerate() {
            let Token::Pattern(runs, guard) = token else { continue };
            let run = |(class, counts): &Run| {
                let most = if counts.end == usize::MAX {
                    String::new()
                } else {
                    (counts.end - 1).to_string()
                };
                format!(
                    "[{}]{{{},{most}}}",
                    class.replace('-', "\\-").replace(' ', "\\x20"),
                    counts.start
                )
            };
            let guard = guard.map(|it| format!(" !\"{it}\"")).unwrap_or_default();
            _ = writeln!(text, "T{index} = /{}/{guard} ;", String::from_iter(runs.iter().map(run)));
        }
        text.extend(self.has_comments.then(|| format!("%skip /{COMMENT}[^\\n]*/\n")));
        text
    }

    /// Sentences with random gaps, some of them damaged.
    pub fn inputs(&self, count: usize, seed: u64) -> Vec<String> {
        let mut random = Rng::with_seed(seed);
        let input = |_| {
            let (mut text, mut rest) = (String::new(), vec![Symbol::Rule(0)]);
            while let Some(symbol) = rest.pop() {
                if let Symbol::Rule(rule) = symbol {
                    let choices = if text.len() > 12 { 1 } else { self.rules[rule].len() };
                    rest.extend(self.rules[rule][random.usize(..choices)].iter().rev());
                } else if let Symbol::Token(token) = symbol {
                    text += ["", "", "", "", " ", " ", "\n", " -- a\n"]
                        [random.usize(..7 + usize::from(self.has_comments))];
                    match &self.tokens[token] {
                        Token::Literal(own) => text += own,
                        Token::Pattern(runs, _) => runs.iter().for_each(|(class, counts)| {
                            let count = random.usize(counts.start..counts.end.min(4));
                            text.extend((0..count).map(|_| {
                                char::from(class.as_bytes()[random.usize(..class.len())])
                            }));
                        }),
                    }
                }
            }
            if random.u8(..5) == 0 {
                text.insert(
                    random.usize(..=text.len()),
                    CHARACTERS[random.usize(..CHARACTERS.len())].into(),
                );
            }
            text
        };
        (0..count).map(input).collect()
    }

    fn spells_words(&self, token: usize) -> bool {
        let is_next_word = |(next, it): (usize, &Token)| {
            it.begins_word() && !it.is_letter() && self.are_neighbours([token, next])
        };
        let is_keyword = matches!(self.tokens[token], Token::Literal(_))
            && self.tokens.iter().enumerate().any(is_next_word);
        self.tokens[token].is_letter() && !is_keyword && self.are_neighbours([token, token])
    }

    /// Whether some sentence has the two tokens in a row.
    fn are_neighbours(&self, pair: [usize; 2]) -> bool {
        // A text leads from one count of those that have been seen to another. The count 2 stays.
        let mut known: Vec<BTreeSet<(u8, u8)>> = vec![BTreeSet::new(); self.rules.len()];
        let mut size = None;
        while size.replace(known.iter().flatten().count()) != Some(known.iter().flatten().count()) {
            for (rule, alternatives) in self.rules.iter().enumerate() {
                for (symbols, from) in
                    alternatives.iter().flat_map(|it| [(it, 0), (it, 1), (it, 2)])
                {
                    let step = |count: u8, symbol: Symbol| match symbol {
                        Symbol::Rule(called) => {
                            known[called].iter().filter(|it| it.0 == count).map(|it| it.1).collect()
                        }
                        _ if count == 2 || count == 1 && symbol == Symbol::Token(pair[1]) => {
                            vec![2]
                        }
                        _ => vec![u8::from(symbol == Symbol::Token(pair[0]))],
                    };
                    let ends = symbols.iter().fold(vec![from], |counts, &symbol| {
                        counts.into_iter().flat_map(|count| step(count, symbol)).collect()
                    });
                    known[rule].extend(ends.into_iter().map(|to| (from, to)));
                }
            }
        }
        known[0].contains(&(0, 2))
    }

    /// The ways that have a token next, or nothing.
    fn expand(&self, mut pending: Vec<Way>) -> BTreeSet<Way> {
        let mut ways = BTreeSet::new();
        while let Some(mut way) = pending.pop() {
            match way.rest.pop_if(|next| !matches!(next, Symbol::Token(_))) {
                Some(Symbol::Rule(rule)) => {
                    pending.extend(self.rules[rule].iter().map(|symbols| {
                        let mut way = way.clone();
                        way.rest.extend([&Symbol::End].into_iter().chain(symbols.iter().rev()));
                        way.open.push((self.tight == Some(rule), false));
                        way
                    }))
                }
                Some(_) => {
                    way.open.pop();
                    pending.push(way);
                }
                None => _ = ways.insert(way),
            }
        }
        ways
    }

    /// How much of `rest` the next token of `way` takes, and the ways on from there.
    fn read(&self, way: &Way, rest: &str) -> Option<(usize, usize, BTreeSet<Way>)> {
        let mut way = way.clone();
        let Symbol::Token(index) = way.rest.pop()? else { return None };
        let token = &self.tokens[index];
        let length = token.longest(rest)?;
        let (text, after) = rest.split_at(length);
        let is_keyword = |it: &Token| matches!(it, Token::Literal(own) if *own == text && own.contains(['a', 'b']));
        if matches!(token, Token::Pattern(..))
            && !token.has_spaces()
            && self.tokens.iter().any(is_keyword)
        {
            return None;
        }
        way.open.iter_mut().for_each(|(_, has_read)| *has_read = true);
        let mut next = self.expand(vec![way]);
        if text.ends_with(char::is_alphanumeric)
            && after.starts_with(char::is_alphanumeric)
            && !self.spells_words(index)
            && self.tokens.iter().any(|other| other.longest(rest) > Some(length))
        {
            next.retain(Way::is_tight);
        }
        (!next.is_empty()).then_some((index, length, next))
    }

    /// Whether `input` is a sentence, unless it has too many readings to list.
    pub fn accepts(&self, input: &str) -> Option<bool> {
        Some(self.ways_after(input)?.0.iter().any(|way| way.rest.is_empty()))
    }

    /// Whether up to `most` more characters make a sentence of `input`, or end a token that can come.
    pub fn goes_on(&self, input: &str, most: u32) -> bool {
        let letters = Vec::from_iter(BTreeSet::from_iter(CHARACTERS));
        let count = letters.len();
        let mut texts = (1..=most).flat_map(|length| {
            let letter = |code: usize, place| char::from(*letters[code / count.pow(place) % count]);
            (0..count.pow(length)).map(move |code| {
                input
                    .chars()
                    .chain((0..length).map(|place| letter(code, place)))
                    .collect::<String>()
            })
        });
        texts.any(|text| {
            let (ways, end) = self.ways_after(&text).unwrap_or_default();
            end > input.len() || ways.iter().any(|way| way.rest.is_empty())
        })
    }

    /// The ways to go on after `input`, and the end of the last token that could come.
    fn ways_after(&self, input: &str) -> Option<(BTreeSet<Way>, usize)> {
        const MAX_WAYS: usize = 500;
        let mut end = 0;
        let start = Way { rest: vec![Symbol::Rule(0)], open: Vec::new() };
        let (mut ways, mut rest) = (self.expand(vec![start]), input);
        let has_line_token = self.tokens.iter().any(|it| matches!(it, Token::Literal("\n")));
        while let Some(first) = rest.chars().next() {
            if ways.len() > MAX_WAYS {
                return None;
            }
            let mut matches = Vec::from_iter(ways.iter().filter_map(|way| self.read(way, rest)));
            let longest = matches.iter().map(|&(_, length, _)| length).max().unwrap_or(0);
            matches.retain(|&(_, length, _)| length == longest);
            let loose: BTreeSet<Way> = ways.iter().filter(|way| !way.is_tight()).cloned().collect();
            let is_word = |&(token, ..): &(usize, _, _)| !self.tokens[token].has_spaces();
            let skipped = match first {
                ' ' | '\n' => usize::from(longest == 0 && (first == ' ' || !has_line_token)),
                _ if loose.is_empty()
                    || (longest > COMMENT.len() && matches.iter().any(is_word)) =>
                {
                    0
                }
                _ if self.has_comments && rest.starts_with(COMMENT) => {
                    rest.find('\n').unwrap_or(rest.len())
                }
                _ => 0,
            };
            if longest == 0 && skipped == 0 {
                return Some((BTreeSet::new(), end));
            } else if longest >= skipped {
                end = input.len() - rest.len() + longest;
            }
            ways = if skipped >= longest { loose } else { BTreeSet::new() };
            ways.extend(
                matches.into_iter().filter(|_| longest >= skipped).flat_map(|(.., next)| next),
            );
            rest = &rest[longest.max(skipped)..];
        }
        Some((ways, end))
    }
}
