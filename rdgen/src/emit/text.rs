//! The text of comments.

use proc_macro2::TokenStream;
use quote::quote;

/// The longest line of generated code.
pub const WIDTH: usize = 100;

/// Joins `words` with spaces into lines that begin with `prefix`.
pub fn fill(prefix: &str, words: impl Iterator<Item = impl AsRef<str>>) -> String {
    let mut text = String::new();
    let mut column = 0;
    for word in words {
        let width = word.as_ref().chars().count();
        if column > 0 && column + 1 + width <= WIDTH {
            text.push(' ');
            column += 1 + width;
        } else {
            if column > 0 {
                text.push('\n');
            }
            text.push_str(prefix);
            column = prefix.chars().count() + width;
        }
        text.push_str(word.as_ref());
    }
    text + "\n"
}

/// Escapes what would end a comment early, or what rustc refuses in one.
pub fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}'
            | '\u{ad}' => {
                printable.extend(character.escape_unicode());
            }
            _ if character.is_control() => printable.extend(character.escape_default()),
            _ => printable.push(character),
        }
    }
    printable
}

/// One `///` line for each line of `text`.
pub fn doc(text: &str) -> TokenStream {
    let lines = text.lines().map(|line| format!(" {}", printable(line)).trim_end().to_owned());
    quote!(#(#[doc = #lines])*)
}

/// `text` as Markdown code, whatever backticks it holds.
pub fn code(text: &str) -> String {
    let text = printable(text);
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (ticks, pad) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{ticks}{pad}{text}{pad}{ticks}")
}
