//! What a helper does, for a reader.

use super::Predictions;
use super::automaton::{Automaton, Example, Helper, Skip, Target};
use crate::grammar::print::listing;
use crate::grammar::{Grammar, Preference, TokenId};
use crate::plan::program::{End, Question};

/// `Whether Lambda comes next, and not Assignment.`
pub fn headline(question: &Question) -> String {
    const MAX_RIVALS: usize = 4;
    let mut rivals: Vec<String> = Vec::new();
    for rival in question.rivals.iter().filter(|rival| **rival != question.reading) {
        let name = rival.clone().unwrap_or_else(|| "what follows".to_owned());
        rivals.extend((!rivals.contains(&name)).then_some(name));
    }
    if rivals.len() > MAX_RIVALS {
        let more = rivals.split_off(MAX_RIVALS - 1).len();
        rivals.push(format!("{more} others"));
    }
    let rivals =
        if rivals.is_empty() { "its other form".to_owned() } else { listing(&rivals, "or") };
    let rule = match question.preference {
        Preference::Longest => " The longer match wins.",
        Preference::First => "",
    };
    match &question.reading {
        Some(reading) => format!("Whether {reading} comes next, rather than {rivals}.{rule}"),
        None => format!("Whether this part ends here, rather than going on with {rivals}.{rule}"),
    }
}

impl Predictions {
    /// What the questions of one choice are about.
    pub fn stakes(&self, grammar: &Grammar, end: &End) -> Option<String> {
        let questions = Vec::from_iter(end.questions());
        let stakes = Question::describe_all(&questions, grammar)?;
        Some(match questions.iter().all(|question| self.of(question).is_settled()) {
            true => {
                format!("{stakes}. Take the first: any input that the other fits, it fits too.")
            }
            false => format!("{stakes}: look ahead."),
        })
    }

    /// `, inside the type of field`, for the automaton of `helper` with this index, if it has several.
    pub fn place(&self, grammar: &Grammar, helper: &Helper, index: usize) -> Option<String> {
        const MAX_CALLS: usize = 3;
        let Some((sites, _)) = helper.by_caller.get(index) else {
            return (index > 0).then(|| ", for any other caller".to_owned());
        };
        let mut calls = Vec::from_iter(sites.iter().map(|site| {
            format!("the {} of {}", grammar.symbol(site.callee), grammar.symbol(site.caller))
        }));
        calls.dedup();
        if calls.len() > MAX_CALLS {
            let more = calls.split_off(MAX_CALLS - 1).len();
            calls.push(format!("{more} others"));
        }
        Some(format!(", inside {}", listing(&calls, "or")))
    }

    /// A sentence for each way in which `automaton` ends, with the likeliest inputs that end so.
    pub fn describe(&self, grammar: &Grammar, automaton: &Automaton) -> Vec<String> {
        let sentence = |(end, words): (Target, &str)| {
            let examples = automaton.examples.iter().filter(|example| example.end == end);
            let shown = Vec::from_iter(examples.map(|it| self.show(grammar, it)));
            (!shown.is_empty()).then(|| format!("{words} {}.", listing(&shown, "or")))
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
        example.path.iter().flat_map(step).filter(|&token| token != TokenId::END).collect()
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
            let token = &grammar.tokens[token];
            let text = token.literal().map(|literal| literal.text.as_str());
            let quoted = token.name.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            let is_plain = |text: &&str| {
                !text.contains(|it: char| !it.is_ascii_graphic() || "`\\".contains(it))
            };
            text.or(quoted).filter(is_plain).unwrap_or(&token.name).to_owned()
        };
        let step = |&(token, skip): &(TokenId, Skip)| match (skip, self.closer(token, skip)) {
            (Skip::Rule(rule), _) => format!("‹{}›", grammar.rules[rule].name),
            (_, Some(closer)) => format!("{} … {}", word(token), word(closer)),
            (_, None) => word(token),
        };
        let text = Vec::from_iter(example.path.iter().map(step)).join(" ");
        if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
    }
}
