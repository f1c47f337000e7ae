//! Describes helpers in words, for comments in generated code and for `rdgen explain`.

use super::Predictions;
use super::automaton::{Automaton, Example, Helper, Skip, Target};
use super::followers::Follower;
use crate::grammar::print::listing;
use crate::grammar::{Grammar, Lexing, Preference, Semantic, TokenId, TokenSet};
use crate::plan::program::{End, Question, Side};

/// A comment lists no more readings than this.
const MAX_READINGS: usize = 4;

/// `a, b, c or 2 others`.
fn some_of(all: impl Iterator<Item = String>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    all.for_each(|name| names.extend((!names.contains(&name)).then_some(name)));
    at_most(MAX_READINGS, names)
}

fn at_most(count: usize, mut names: Vec<String>) -> Vec<String> {
    if names.len() > count {
        let more = names.split_off(count - 1).len();
        names.push(format!("{more} others"));
    }
    names
}

fn in_backticks(text: &str) -> String {
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
}

/// Several symbols need quotes among the words of a plain comment.
fn as_one_word(syntax: &str) -> String {
    if syntax.contains(' ') { in_backticks(syntax) } else { syntax.to_owned() }
}

impl Predictions {
    /// ``Whether `params "=>" expr` comes next, rather than `expr`.``
    pub fn headline(&self, grammar: &Grammar, question: &Question) -> String {
        let rest = match &self.followers(grammar, question, in_backticks)[..] {
            [] => "what follows".to_owned(),
            followers => format!("what follows, such as {}", listing(followers, "or")),
        };
        let rivals = question.rivals.iter().flatten().map(|side| in_backticks(&side.syntax));
        let reading = question.reading.as_ref().map(|side| in_backticks(&side.syntax));
        let mut rivals = some_of(rivals.filter(|it| Some(it) != reading.as_ref()));
        rivals.extend(question.rivals.contains(&None).then(|| rest.clone()));
        rivals.extend(rivals.is_empty().then(|| "its other form".to_owned()));
        let rivals = listing(&rivals, "or");
        let rule = match question.preference {
            Preference::Longest => " The longer match wins.",
            Preference::First => "",
        };
        match reading {
            Some(reading) => format!("Whether {reading} comes next, rather than {rivals}.{rule}"),
            None => format!("Whether {rivals} is left out, for {rest}.{rule}"),
        }
    }

    fn followers(
        &self,
        grammar: &Grammar,
        question: &Question,
        quote: fn(&str) -> String,
    ) -> Vec<String> {
        let show = |Follower { syntax, caller }: &Follower| match caller {
            Some(caller) => format!("{} in {}", quote(syntax), quote(&grammar.symbol(*caller))),
            None => quote(syntax),
        };
        self.of(question).followers.iter().map(show).collect()
    }

    /// A sentence that says which alternatives of a choice conflict, and how the parser picks one.
    pub fn describe_choice(&self, grammar: &Grammar, end: &End) -> Option<String> {
        let questions = Vec::from_iter(end.questions());
        let show = |question: &Question, side: &Option<Side>| match side {
            Some(side) if side.is_variant && !side.name.ends_with(char::is_numeric) => {
                side.name.clone()
            }
            Some(side) => as_one_word(&side.syntax),
            None => match self.followers(grammar, question, as_one_word).first() {
                Some(follower) => format!("what follows, such as {follower}"),
                None => "what follows".to_owned(),
            },
        };
        let own = questions.iter().map(|&question| (question, &question.reading));
        let rivals = questions.iter().flat_map(|&it| it.rivals.iter().map(move |side| (it, side)));
        let (named, ending): (Vec<_>, Vec<_>) = own.chain(rivals).partition(|it| it.1.is_some());
        let mut names = some_of(named.into_iter().map(|(question, side)| show(question, side)));
        names.extend(ending.first().map(|(question, side)| show(question, side)));
        let readings = match &names[..] {
            [] => return None,
            [only] => format!("{only} in two ways"),
            _ => listing(&names, "or"),
        };
        let tokens: TokenSet = questions.iter().map(|question| &question.tokens).sum();
        let tokens = match grammar.lexical.lexing {
            _ if tokens.len() <= 2 => grammar.show_choice_of(&tokens),
            Lexing::Characters => "The next character".into(),
            _ => "The next token".into(),
        };
        let always_holds = |question: &&Question| {
            let Helper { by_caller, elsewhere } = &self.of(question).helper;
            by_caller.is_empty() && elsewhere.start == Target::Answer(true)
        };
        let means = match questions.iter().all(always_holds) {
            true => ". Take the first: any input that the other fits, it fits too.",
            false => ": look ahead.",
        };
        Some(format!("{tokens} can begin {readings}{means}"))
    }

    /// `, inside the type of field`, for the automaton of `helper` with this index, if it has several.
    pub fn in_caller(&self, grammar: &Grammar, helper: &Helper, index: usize) -> Option<String> {
        const MAX_CALLS: usize = 3;
        let Some((sites, _)) = helper.by_caller.get(index) else {
            return (index > 0).then(|| ", for any other caller".to_owned());
        };
        let mut calls = Vec::from_iter(sites.iter().map(|site| {
            format!("the {} of {}", grammar.symbol(site.callee), grammar.symbol(site.caller))
        }));
        calls.dedup();
        Some(format!(", inside {}", listing(&at_most(MAX_CALLS, calls), "or")))
    }

    /// A sentence for each way in which `automaton` ends, with the likeliest inputs that end so.
    pub fn describe(&self, grammar: &Grammar, automaton: &Automaton) -> Vec<String> {
        // A long path is seldom text that anyone writes.
        const MAX_TOKENS: usize = 4;
        let sentence = |(end, words): (Target, &str)| {
            let examples = automaton.examples.iter().filter(|example| example.end == end);
            let examples =
                examples.enumerate().filter(|(at, it)| *at == 0 || it.path.len() <= MAX_TOKENS);
            let shown = Vec::from_iter(examples.map(|(_, it)| self.show(grammar, it)));
            if !shown.is_empty() {
                return Some(format!("{words} {}.", listing(&shown, "or")));
            }
            let is_open = automaton.can_reach(Target::Open);
            let text = match end {
                Target::Open if is_open => "The recogniser decides what these tests leave open.",
                Target::Answer(true) if is_open && !automaton.can_reach(end) => {
                    "Only the recogniser can say yes."
                }
                _ => return None,
            };
            Some(text.to_owned())
        };
        let constant = match automaton.start {
            Target::Answer(true) => "Yes: it fits any input that the others do, and is preferred.",
            Target::Answer(false) => "No: wherever it fits, another is preferred.",
            Target::Open => "No short test tells them apart, so the recogniser tries both.",
            Target::Node(..) => {
                let ends = [
                    (Target::Answer(true), "Yes at"),
                    (Target::Answer(false), "No at"),
                    (Target::Open, "The recogniser must try both at"),
                ];
                return ends.into_iter().filter_map(sentence).collect();
            }
        };
        vec![constant.to_owned()]
    }

    /// The tokens of `example`, with nothing in the place of what it skips.
    pub fn tokens_of(&self, example: &Example) -> Vec<TokenId> {
        let step =
            |&(token, skip): &(TokenId, Skip)| [token].into_iter().chain(self.closer(token, skip));
        let tokens = example.path.iter().flat_map(step).filter(|&token| token != TokenId::END);
        tokens.map(|kind| self.split.meaning(kind).0).collect()
    }

    /// The closer with which `skip` ends.
    fn closer(&self, token: TokenId, skip: Skip) -> Option<TokenId> {
        match skip {
            Skip::Token | Skip::Rule(_) => None,
            Skip::Brackets => self.brackets.iter().find(|it| it.0 == token).map(|it| it.1),
            Skip::Balanced((_, closer)) | Skip::Past(closer) => Some(closer),
        }
    }

    /// `` `name ( … ) ->` ``.
    pub fn show(&self, grammar: &Grammar, example: &Example) -> String {
        let word = |token: TokenId| {
            if token == TokenId::END {
                return "‹end›".to_owned();
            }
            let (token, requirements) = self.split.meaning(token);
            let holding = requirements.into_iter().filter(|it| it.holds);
            let holding =
                holding.map(|it| format!(" {}", grammar.show_semantic(Semantic::Require(it))));
            let token = &grammar.tokens[token];
            let text = token.literal().map(|literal| literal.text.as_str());
            let quoted = token.name.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            let is_plain = |text: &&str| {
                !text.contains(|it: char| !it.is_ascii_graphic() || "`\\".contains(it))
            };
            text.or(quoted).filter(is_plain).unwrap_or(&token.name).to_owned()
                + &String::from_iter(holding)
        };
        let step = |&(token, skip): &(TokenId, Skip)| match (skip, self.closer(token, skip)) {
            (Skip::Rule(rule), _) => format!("‹{}›", grammar.rules[rule].name),
            (_, Some(closer)) => format!("{} … {}", word(token), word(closer)),
            (_, None) => word(token),
        };
        in_backticks(&Vec::from_iter(example.path.iter().map(step)).join(" "))
    }
}
