//! The hooks of javascript/javascript in antlr/grammars-v4.

use super::{Here, Hooks, LexerHere, TokenKind as T};

const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];
const BLANKS: [char; 5] = ['\t', '\u{b}', '\u{c}', ' ', '\u{a0}'];

#[derive(Default)]
pub struct State {
    /// For each open brace, whether it is the `${` of a template.
    braces: Vec<bool>,
    /// Whether each open block is strict. A directive outside all blocks counts as one.
    blocks: Vec<bool>,
    is_strict: bool,
}

/// The last comment or other character of the text between two tokens, without blanks after it.
fn last_piece(mut skipped: &str) -> &str {
    let mut last = "";
    while let Some(first) = skipped.chars().next() {
        let length = match skipped.get(..2) {
            Some("/*") => skipped[2..].find("*/").map_or(skipped.len(), |end| end + 4),
            Some("//") => skipped.find(LINE_ENDS).unwrap_or(skipped.len()),
            _ => first.len_utf8(),
        };
        if !BLANKS.contains(&first) {
            last = &skipped[..length];
        }
        skipped = &skipped[length..];
    }
    last
}

impl<'a> Hooks<'a> for State {
    fn is_start_of_file(&self, here: LexerHere<'a>) -> bool {
        here.previous().is_none()
    }

    /// After an operand, a slash divides.
    fn is_regex_possible(&self, here: LexerHere<'a>) -> bool {
        !matches!(
            here.previous_kind(),
            Some(
                T::Identifier
                    | T::This
                    | T::Null
                    | T::BooleanLiteral
                    | T::DecimalLiteral
                    | T::HexIntegerLiteral
                    | T::OctalIntegerLiteral
                    | T::StringLiteral
                    | T::RightParen
                    | T::RightBracket
                    | T::PlusPlus
                    | T::MinusMinus
            )
        )
    }

    fn is_strict_mode(&self, _: LexerHere<'a>) -> bool {
        self.is_strict
    }

    fn is_in_template_string(&self, _: LexerHere<'a>) -> bool {
        self.braces.last() == Some(&true)
    }

    fn process_open_brace(&mut self, _: LexerHere<'a>) -> Result<(), String> {
        self.braces.push(false);
        self.is_strict = self.blocks.last() == Some(&true);
        self.blocks.push(self.is_strict);
        Ok(())
    }

    /// As with the grammar's own base class, a block stays strict until the next brace.
    fn process_close_brace(&mut self, _: LexerHere<'a>) -> Result<(), String> {
        self.braces.pop();
        self.is_strict = self.blocks.pop() == Some(true);
        Ok(())
    }

    fn process_template_open_brace(&mut self, _: LexerHere<'a>) -> Result<(), String> {
        self.braces.push(true);
        Ok(())
    }

    fn process_template_close_brace(&mut self, _: LexerHere<'a>) -> Result<(), String> {
        self.braces.pop();
        Ok(())
    }

    fn process_string_literal(&mut self, here: LexerHere<'a>) -> Result<(), String> {
        let begins_block = here.previous().is_none_or(|token| token.text() == "{");
        if begins_block && here.text()[1..here.text().len() - 1] == *"use strict" {
            self.blocks.pop();
            self.blocks.push(true);
            self.is_strict = true;
        }
        Ok(())
    }

    fn n(&self, here: Here<'_, 'a>, text: &str) -> bool {
        here.next().text() == text
    }

    fn close_brace(&self, here: Here<'_, 'a>) -> bool {
        self.n(here, "}")
    }

    fn not_open_brace_and_not_function(&self, here: Here<'_, 'a>) -> bool {
        !matches!(here.next().text(), "{" | "function")
    }

    /// Unlike the standard, the grammar's base class looks only at the last thing that is skipped.
    fn line_terminator_ahead(&self, here: Here<'_, 'a>) -> bool {
        let last = last_piece(here.skipped());
        last.starts_with(LINE_ENDS) || last.contains(['\n', '\r'])
    }

    fn not_line_terminator(&self, here: Here<'_, 'a>) -> bool {
        !self.line_terminator_ahead(here)
    }
}
