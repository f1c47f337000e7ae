//! JSON strings.

use std::fmt::{self, Write};

/// Displays text as a JSON string. No control character is left raw, so it is safe at a terminal.
pub struct Quoted<'t>(pub &'t str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                '\n' => f.write_str("\\n")?,
                '\r' => f.write_str("\\r")?,
                '\t' => f.write_str("\\t")?,
                '\u{8}' => f.write_str("\\b")?,
                '\u{c}' => f.write_str("\\f")?,
                _ if steers_terminal(character) => write!(f, "\\u{:04x}", u32::from(character))?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}

/// Control characters, and those that change the direction of the text after them.
pub fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::Quoted;

    #[test]
    fn escapes_what_json_and_terminals_would_read() {
        let quoted = Quoted("a\"\\\n\t\u{1b}\u{9b}\u{202e}é😀").to_string();
        assert_eq!(quoted, r#""a\"\\\n\t\u001b\u009b\u202eé😀""#);
    }
}
