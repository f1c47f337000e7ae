//! Code that is one call of the parser's own method, in any of ANTLR's target languages.

use crate::grammar::Argument;
use crate::notation::syntax::NamedCall;

/// What the targets call the parser or the lexer.
const RECEIVERS: [&str; 7] = ["this", "self", "p", "l", "recog", "$this", "$self"];

pub struct Call {
    pub call: NamedCall,
    pub is_negated: bool,
}

/// `this.name("text", 2, true)`, perhaps after `!` or before `;`.
pub fn read(code: &str) -> Option<Call> {
    let mut rest = Rest(code);
    let (mut is_negated, mut name) = (rest.eat("!"), rest.word());
    if name == "not" && !is_negated {
        (is_negated, name) = (true, rest.word());
    }
    if RECEIVERS.contains(&name) && (rest.eat(".") || rest.eat("->")) {
        name = rest.word();
    }
    let is_name = name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_');
    (is_name && !name.contains('$') && rest.eat("(")).then_some(())?;
    let mut arguments = Vec::new();
    while !rest.eat(")") {
        (arguments.is_empty() || rest.eat(",")).then_some(())?;
        arguments.push(rest.argument()?);
    }
    rest.eat(";");
    rest.skip();
    let call = NamedCall { name: name.to_owned(), arguments };
    rest.0.is_empty().then_some(Call { call, is_negated })
}

struct Rest<'t>(&'t str);

impl<'t> Rest<'t> {
    /// Passes white space and comments.
    fn skip(&mut self) {
        loop {
            self.0 = self.0.trim_start();
            let line = || Some(self.0.strip_prefix("//")?.split_once('\n').unwrap_or_default());
            let block = self.0.strip_prefix("/*").and_then(|inside| inside.split_once("*/"));
            let Some((_, after)) = block.or_else(line) else { return };
            self.0 = after;
        }
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.skip();
        self.0.strip_prefix(mark).map(|after| self.0 = after).is_some()
    }

    fn word(&mut self) -> &'t str {
        self.skip();
        let after =
            self.0.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "_$".contains(it));
        let word = &self.0[..self.0.len() - after.len()];
        self.0 = after;
        word
    }

    fn argument(&mut self) -> Option<Argument> {
        if let Some(quote) = ["\"", "'"].into_iter().find(|quote| self.eat(quote)) {
            return self.text(quote).map(Argument::Text);
        }
        let sign = if self.eat("-") { "-" } else { "" };
        match (sign, self.word()) {
            ("", "true" | "True") => Some(Argument::Bool(true)),
            ("", "false" | "False") => Some(Argument::Bool(false)),
            // Most targets take it for an octal number.
            (_, digits) if digits.len() > 1 && digits.starts_with('0') => None,
            (_, digits) => format!("{sign}{digits}").parse().ok().map(Argument::Number),
        }
    }

    /// Takes only the escapes on which all targets agree.
    fn text(&mut self, quote: &str) -> Option<String> {
        let (mut text, mut chars) = (String::new(), self.0.chars());
        while !chars.as_str().starts_with(quote) {
            text.push(match chars.next()? {
                '\\' => match chars.next()? {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    mark @ ('\\' | '"' | '\'') => mark,
                    _ => return None,
                },
                plain => plain,
            });
        }
        self.0 = &chars.as_str()[quote.len()..];
        Some(text)
    }
}
