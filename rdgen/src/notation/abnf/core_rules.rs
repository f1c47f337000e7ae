//! The core rules of RFC 5234, Appendix B.1.

use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::notation::guess;
use crate::notation::syntax::{Choice, Definition, Item, ItemKind, Name, Standing, escaped};
use crate::source::Location;

pub struct CoreRule {
    pub name: &'static str,
    /// What it matches while no rule that it uses is changed.
    pub regex: &'static str,
    /// The core rules that it uses.
    parts: &'static [&'static str],
}

const fn core(name: &'static str, regex: &'static str, parts: &'static [&'static str]) -> CoreRule {
    CoreRule { name, regex, parts }
}

pub const CORE_RULES: &[CoreRule] = &[
    core("ALPHA", "[A-Za-z]", &[]),
    core("BIT", "[01]", &[]),
    core("CHAR", r"[\x01-\x7F]", &[]),
    core("CR", r"\r", &[]),
    core("CRLF", r"\r\n", &["CR", "LF"]),
    core("CTL", r"[\x00-\x1F\x7F]", &[]),
    core("DIGIT", "[0-9]", &[]),
    core("DQUOTE", "\"", &[]),
    core("HEXDIG", "[0-9A-Fa-f]", &["DIGIT"]),
    core("HTAB", r"\t", &[]),
    core("LF", r"\n", &[]),
    core("LWSP", r"(?:[ \t]|\r\n[ \t])*", &["WSP", "CRLF"]),
    core("OCTET", r"[\x00-\xFF]", &[]),
    core("SP", r"\x20", &[]),
    core("VCHAR", "[!-~]", &[]),
    core("WSP", r"[ \t]", &["SP", "HTAB"]),
];

impl CoreRule {
    pub fn named(name: &str) -> Option<&'static Self> {
        CORE_RULES.iter().find(|core| core.name.eq_ignore_ascii_case(name))
    }

    pub fn parts(&self) -> impl Iterator<Item = &'static Self> {
        self.parts.iter().filter_map(|part| Self::named(part))
    }

    /// Its definition in terms of its parts.
    pub fn body(&self, at: Location) -> Vec<Choice> {
        let name = |part: &str| Item::new(ItemKind::Name(Name::strict(part)), at);
        let one = |part: &str| Choice::of(name(part));
        let two = |first: &str, second: &str| Choice::new(vec![name(first), name(second)], at);
        let alone = |kind: ItemKind| Choice::of(Item::new(kind, at));
        match self.name {
            "CRLF" => vec![two("CR", "LF")],
            "HEXDIG" => vec![one("DIGIT"), alone(ItemKind::Class("[A-Fa-f]".to_owned()))],
            "LWSP" => {
                let round = vec![one("WSP"), two("CRLF", "WSP")];
                vec![alone(ItemKind::Group(Repetition::ZeroOrMore, round))]
            }
            "WSP" => vec![one("SP"), one("HTAB")],
            _ => vec![alone(ItemKind::Regex(self.regex.to_owned()))],
        }
    }

    /// Whether `rule` plainly says the same, as the copies in many RFCs do.
    pub fn is_restated_by(&self, rule: &Definition) -> bool {
        let text = |item: &Item| match &item.kind {
            ItemKind::Class(regex) => Some(regex.clone()),
            ItemKind::Literal(text) => Some(text.chars().map(escaped).collect()),
            ItemKind::AnyCase(text) => Some(format!("(?i:{text})")),
            ItemKind::Name(name) => Self::named(&name.text).map(|core| core.regex.to_owned()),
            _ => None,
        };
        let choices = rule.choices.iter().map(|choice| choice.items.iter().map(text).collect());
        let choices: Option<Vec<String>> = choices.collect();
        let parsed = |regex: &str| regex_syntax::parse(regex).ok();
        choices.is_some_and(|choices| parsed(&choices.join("|")) == parsed(self.regex))
    }
}

/// `DIGIT = <see RFC 5234>` stands for the core rule, and `char = <any letter>` does not.
pub fn read_prose(rule: &mut Definition, prose: &str) -> Option<Diagnostic> {
    let core = CoreRule::named(&rule.name)?;
    let prose = prose.to_lowercase();
    let cites = ["5234", "4234", "2234", "abnf", "core"].iter().any(|it| prose.contains(it));
    let guess = match (cites, rule.name == core.name) {
        (false, false) => return None,
        (true, true) => guess::CITED_CORE_RULE,
        _ => guess::DESCRIBED_CORE_RULE,
    };
    rule.standing = Standing::Core;
    Some(guess.about(core.name, rule.choices[0].at))
}
