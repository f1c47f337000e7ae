//! Turns the grammar's names and literals into Rust identifiers.

use std::collections::HashMap;

use heck::{ToSnakeCase, ToUpperCamelCase};
use unicode_normalization::UnicodeNormalization;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
    omicron pi rho sigma sigma tau upsilon phi chi psi omega";

/// Gives out each name once; a number settles a clash.
#[derive(Default)]
pub struct Namer {
    last_number: HashMap<String, usize>,
}

impl Namer {
    pub fn reserving<'n>(names: impl IntoIterator<Item = &'n str>) -> Self {
        Self { last_number: names.into_iter().map(|name| (name.to_owned(), 1)).collect() }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.last_number.contains_key(name)
    }

    pub fn unique(&mut self, wanted: &str) -> String {
        let wanted = &as_rustc_reads(wanted);
        let mut name = wanted.to_owned();
        while self.is_taken(&name) {
            let number = self.last_number.entry(wanted.to_owned()).or_default();
            *number += 1;
            name = format!("{}{number}", wanted.trim_end_matches('_'));
        }
        self.last_number.insert(name.clone(), 1);
        name
    }

    /// Names all of `wanted` at once, so that no number takes a name that is wanted as it is.
    pub fn unique_all(&mut self, wanted: &[String]) -> Vec<String> {
        let plain: Vec<Option<String>> =
            wanted.iter().map(|name| (!self.is_taken(name)).then(|| self.unique(name))).collect();
        plain
            .into_iter()
            .zip(wanted)
            .map(|(name, wanted)| name.unwrap_or_else(|| self.unique(wanted)))
            .collect()
    }
}

/// The first of `choices` that is free, or else the last with an ordinal. None ends in a digit.
pub fn unnumbered(choices: &[String], is_taken: impl Fn(&str) -> bool) -> String {
    const ORDINALS: [&str; 9] =
        ["second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];
    let last = choices.last().map_or("", String::as_str);
    let plain = choices.iter().map(|name| match name.ends_with(char::is_numeric) {
        true => format!("{name}_here"),
        false => name.clone(),
    });
    let counted = ORDINALS.map(|ordinal| format!("{last}_{ordinal}_place"));
    let more = (ORDINALS.len() + 2..).map(|number| format!("{last}_in_{number}_of_many"));
    let mut names = plain.chain(counted).chain(more).map(|name| as_rustc_reads(&name));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

/// `E'` → `EPrime`.
pub fn camel(name: &str) -> String {
    let camel = words(name).to_upper_camel_case();
    let shouts = camel.len() > 2 && camel.bytes().all(|byte| byte.is_ascii_uppercase());
    match camel {
        _ if shouts => camel.to_upper_camel_case(),
        _ if camel == "Self" => "Self_".to_owned(),
        _ => identifier(camel, "N"),
    }
}

/// `E'` → `e_prime`. The result may be a keyword: see [`escape`].
pub fn snake(name: &str) -> String {
    identifier(words(name).to_snake_case(), "n")
}

/// Makes a snake-case name usable as a field or variable.
pub fn escape(name: &str) -> String {
    match name {
        "self" | "super" | "crate" => format!("{name}_"),
        // Every identifier of the output comes through here, and the first test is the quick one.
        _ if KEYWORDS.contains(name)
            && KEYWORDS.split_whitespace().any(|keyword| keyword == name) =>
        {
            format!("r#{name}")
        }
        _ => name.to_owned(),
    }
}

pub fn plural(name: &str) -> String {
    let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    match name.strip_suffix('y') {
        _ if name.len() == 1 => format!("{name}s"),
        Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u', '_']) => format!("{stem}ies"),
        _ if ends(&["ss", "us", "x", "z", "ch", "sh"]) => format!("{name}es"),
        _ if ends(&["s"]) => format!("{name}_list"),
        _ => format!("{name}s"),
    }
}

/// The words for a literal: `"<="` is `less equals`.
pub fn literal_words(text: &str) -> String {
    match text {
        "->" | "→" => return "arrow".to_owned(),
        "=>" => return "fat arrow".to_owned(),
        "<-" | "←" => return "left arrow".to_owned(),
        "..." | "…" => return "ellipsis".to_owned(),
        "!=" | "≠" => return "not equals".to_owned(),
        _ => {}
    }
    let is_word = text.contains(char::is_alphanumeric);
    let mut words = String::new();
    for character in text.chars().take(40) {
        match punctuation(character) {
            Some(_) if is_word && matches!(character, '_' | '-' | ' ') && !words.is_empty() => {
                words.push(' ')
            }
            Some(name) => words += &format!(" {name} "),
            None if is_letter(character) => words.push(character),
            None => words += &format!(" u{:x} ", u32::from(character)),
        }
    }
    if words.starts_with(|first: char| first.is_ascii_digit()) {
        format!("number {words}")
    } else {
        words
    }
}

fn is_letter(character: char) -> bool {
    // rustc warns of identifiers with letter-like symbols such as `µ` and `ℕ`.
    let symbol = matches!(character, '\u{80}'..='\u{bf}' | '\u{2b0}'..='\u{2ff}' | '\u{1d00}'..='\u{1dff}' | '\u{2000}'..='\u{2fff}' | '\u{f900}'..);
    character.is_alphanumeric() && unicode_ident::is_xid_continue(character) && !symbol
}

/// Spells primes, subscripts and lone Greek letters, and turns other signs into spaces.
fn words(name: &str) -> String {
    let is_lone = name.chars().filter(|c| c.is_alphabetic() && !c.is_ascii()).count() == 1;
    let greek = |letter: char| {
        let place = u32::from(letter.to_lowercase().next()?).checked_sub(u32::from('α'))?;
        GREEK.split_whitespace().nth(place as usize).filter(|_| is_lone)
    };
    let spell = |character: char| match (character, greek(character)) {
        (_, Some(letter)) => format!(" {letter} "),
        ('\'' | '′' | '’' | '´', _) => " prime ".to_owned(),
        ('₀'..='₉', _) => (u32::from(character) - u32::from('₀')).to_string(),
        _ if is_letter(character) => character.to_string(),
        _ => " ".to_owned(),
    };
    name.chars().map(spell).collect()
}

fn identifier(name: String, prefix: &str) -> String {
    let name = as_rustc_reads(&name.replace(|it| !unicode_ident::is_xid_continue(it), ""));
    if name.starts_with(unicode_ident::is_xid_start) { name } else { format!("{prefix}{name}") }
}

/// rustc brings identifiers to NFC, so two spellings of a name are one name.
fn as_rustc_reads(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.nfc().collect() }
}

fn punctuation(character: char) -> Option<&'static str> {
    const SIGNS: &str = "()[]{}<>=+-*/\\%^&|~!?.,:;@#$_'\"` \t\n\r×÷≤≥¬∧∨";
    const NAMES: &str = "left paren,right paren,left bracket,right bracket,left brace,right brace,\
        less,greater,equals,plus,minus,star,slash,backslash,percent,caret,ampersand,pipe,tilde,bang,\
        question,dot,comma,colon,semicolon,at,hash,dollar,underscore,apostrophe,quote,backtick,space,\
        tab,newline,carriage return,times,divide,less equals,greater equals,not,and,or";
    SIGNS.chars().zip(NAMES.split(',')).find(|&(sign, _)| sign == character).map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rule_names_become_identifiers() {
        for (name, type_name, stem) in [
            ("IF_STAT", "IfStat", "if_stat"),
            ("if stat", "IfStat", "if_stat"),
            ("E'", "EPrime", "e_prime"),
            ("RDFLiteral", "RdfLiteral", "rdf_literal"),
            ("self", "Self_", "self"),
            ("2d", "N2d", "n2d"),
            ("_", "N", "n"),
            ("A₁", "A1", "a1"),
            ("α", "Alpha", "alpha"),
        ] {
            assert_eq!((camel(name).as_str(), snake(name).as_str()), (type_name, stem));
        }
    }

    #[test]
    fn literals_are_spelled_out() {
        for (text, name) in [
            ("(", "LeftParen"),
            ("<=", "LessEquals"),
            ("∨", "Or"),
            ("@prefix", "AtPrefix"),
            ("end-if", "EndIf"),
            ("0", "Number0"),
            ("🦀", "U1f980"),
        ] {
            assert_eq!(camel(&literal_words(text)), name);
        }
    }

    #[test]
    fn a_number_never_takes_a_wanted_name() {
        let wanted = ["a", "a", "a2", "span"].map(String::from);
        assert_eq!(Namer::reserving(["span"]).unique_all(&wanted), ["a", "a3", "a2", "span2"]);
    }

    #[test]
    fn plurals() {
        let names = ["expr", "entry", "key", "class", "stats", "x"];
        assert_eq!(names.map(plural), ["exprs", "entries", "keys", "classes", "stats_list", "xs"]);
    }
}
