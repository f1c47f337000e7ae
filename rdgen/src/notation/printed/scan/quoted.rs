//! What stands between delimiters: literals, regular expressions and character classes.
//!
//! Each function takes the rest of a line, from the opening delimiter on, and returns what it read
//! with its length in bytes.

use regex_syntax::ast;

use crate::notation::syntax::escaped;

/// The quotes that may close `open`. Word processors curl quotes either way.
pub fn closers(open: char) -> Option<&'static [char]> {
    match open {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '`' => Some(&['`']),
        '‘' | '’' => Some(&['’', '‘']),
        '“' | '”' | '„' => Some(&['”', '“']),
        _ => None,
    }
}

pub fn literal(line: &str, raw: bool) -> Option<(String, usize)> {
    let open = line.chars().next()?;
    let closers = closers(open)?;
    let mut rest = &line[open.len_utf8()..];
    // Wirth writes a quote as three of them, or as four.
    let run = line.chars().take(5).take_while(|&c| c == open).count();
    if run == 3 || run == 4 {
        return Some((open.to_string(), run * open.len_utf8()));
    }
    let mut text = String::new();
    loop {
        let (c, length) = character(rest, raw || open == '`')?;
        let closes = rest.starts_with(closers);
        rest = &rest[length..];
        if closes {
            return Some((text, line.len() - rest.len()));
        }
        text.push(c);
    }
}

/// A backslash that begins no known escape stands for itself.
fn character(text: &str, raw: bool) -> Option<(char, usize)> {
    let escaped = text.strip_prefix('\\').filter(|_| !raw).and_then(escape);
    let plain = text.chars().next().map(|c| (c, c.len_utf8()));
    escaped.map(|(c, length)| (c, length + 1)).or(plain)
}

fn escape(text: &str) -> Option<(char, usize)> {
    let hex = |digits: &str| code_point(digits).filter(|&(_, length)| length == digits.len());
    match text.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        'f' => Some(('\x0C', 1)),
        '0' => Some(('\0', 1)),
        c @ ('\\' | '"' | '\'') => Some((c, 1)),
        'x' => hex(text.get(1..3)?).map(|(c, _)| (c, 3)),
        'u' if text[1..].starts_with('{') => {
            let (c, length) = code_point(&text[2..])?;
            text[2 + length..].starts_with('}').then_some((c, length + 3))
        }
        'u' => hex(text.get(1..5)?).map(|(c, _)| (c, 5)),
        _ => None,
    }
}

fn code_point(text: &str) -> Option<(char, usize)> {
    let length = text.bytes().take_while(u8::is_ascii_hexdigit).count();
    Some((char::from_u32(u32::from_str_radix(&text[..length], 16).ok()?)?, length))
}

/// `#x20` or `U+0020`, which may be a surrogate.
pub fn code(text: &str) -> Option<(u32, usize)> {
    let digits = text.strip_prefix("#x").or_else(|| text.strip_prefix("U+"))?;
    let length = digits.bytes().take_while(u8::is_ascii_hexdigit).count();
    let value = u32::from_str_radix(&digits[..length], 16).ok()?;
    let runs_on = digits[length..].starts_with(|c| super::is_word_char(c) && c != 'U');
    let is_whole = text.starts_with('#') || ((4..=6).contains(&length) && !runs_on);
    (is_whole && value <= char::MAX as u32).then_some((value, length + 2))
}

/// The text that `U+003A` or `<U+003A, U+003D>` spells, if `text` is no more than that.
pub fn code_points(text: &str) -> Option<String> {
    let codes = text.split(|c: char| "<>,".contains(c) || c.is_whitespace());
    let character = |word: &str| {
        let (value, length) = code(word).filter(|_| word.starts_with('U'))?;
        char::from_u32(value).filter(|_| length == word.len())
    };
    let spelled: String =
        codes.filter(|it| !it.is_empty()).map(character).collect::<Option<_>>()?;
    (!spelled.is_empty()).then_some(spelled)
}

/// `\n` or `\u0020`, outside quotes.
pub fn bare_escape(text: &str) -> Option<(char, usize)> {
    let (c, length) = escape(text.strip_prefix('\\')?).filter(|(c, _)| !"\\\"'".contains(*c))?;
    (!text[length + 1..].starts_with(super::is_word_char)).then_some((c, length + 1))
}

/// A range as a class writes it, without the surrogates, which no text holds.
pub fn span(first: u32, last: u32) -> String {
    let ends = [(first, '\u{E000}'), (last, '\u{D7FF}')];
    match ends.map(|(value, nearest)| char::from_u32(value).unwrap_or(nearest)) {
        [from, to] if from > to && first <= last => r"\P{Any}".to_owned(),
        [from, to] if from == to => escaped(from),
        [from, to] => format!("{}-{}", escaped(from), escaped(to)),
    }
}

/// `/[a-z]+/`, or `/select/i`.
pub fn regex(line: &str) -> Option<(String, usize)> {
    /// Slashes inside classes. Each costs a parse.
    const TRIES: usize = 32;
    let mut escaped = false;
    let slashes = line.char_indices().skip(1).filter(move |&(_, c)| {
        let is_free = c == '/' && !escaped;
        escaped = !escaped && c == '\\';
        is_free
    });
    // `\0` is the null character in manuals, and an error to regex-syntax.
    let up_to = |end: usize| {
        let pieces = line[1..end].split(r"\\").map(|piece| piece.replace(r"\0", r"\x00"));
        (Vec::from_iter(pieces).join(r"\\"), end)
    };
    let is_in_class = |pattern: &str| {
        let parsed = || ast::parse::Parser::new().parse(pattern);
        pattern.contains('[')
            && parsed().is_err_and(|it| *it.kind() == ast::ErrorKind::ClassUnclosed)
    };
    let mut candidates = slashes.take(TRIES).map(|(end, _)| up_to(end));
    let first = candidates.next()?;
    let (pattern, end) = match is_in_class(&first.0) {
        true => candidates.find(|(pattern, _)| !is_in_class(pattern)).unwrap_or(first),
        false => first,
    };
    let rest = &line[end + 1..];
    match rest.strip_prefix('i') {
        Some(rest) if !rest.starts_with(super::is_word_char) => {
            Some((format!("(?i:{pattern})"), end + 2))
        }
        _ => Some((pattern, end + 1)),
    }
}

/// `[^a-z#x20]`, translated to the syntax of a regular expression.
pub fn class(line: &str, raw: bool) -> Option<(String, usize)> {
    let opener = if line.starts_with("[^") { "[^" } else { "[" };
    let (mut pattern, mut rest) = (opener.to_owned(), &line[opener.len()..]);
    let member = |text: &str| match text.as_bytes() {
        [b'\\', c @ (b']' | b'[' | b'-' | b'^' | b'/' | b'.'), ..] if !raw => Some((*c as u32, 2)),
        _ => code(text).or_else(|| character(text, raw).map(|(c, length)| (c as u32, length))),
    };
    while !rest.starts_with(']') {
        if let Some(named) = ["\\d", "\\s", "\\w"].iter().find(|&n| !raw && rest.starts_with(n)) {
            pattern += named;
            rest = &rest[named.len()..];
            continue;
        }
        let (first, length) = member(rest)?;
        let dashed = rest[length..].strip_prefix('-').filter(|after| !after.starts_with(']'));
        rest = dashed.unwrap_or(rest);
        let (last, length) = member(rest)?;
        pattern += &span(first, last);
        rest = &rest[length..];
    }
    Some((pattern + "]", line.len() - rest.len() + 1))
}

/// Whether a bracket holds what only a character class would: `[^"]`, `[#x20]`, `[_a-z]`, `[eE]`.
pub fn is_plainly_a_class(line: &str) -> bool {
    let Some((inside, _)) = line[1..].split_once(']') else { return false };
    let chars: Vec<char> = inside.chars().collect();
    let is_range = |at: usize| match chars[at..] {
        [first, '-', last, ..] => is_range(first, last),
        _ => false,
    };
    // The `a-t` of `[data-type]` is no range, because a word runs into it.
    let first_letter = chars.iter().position(char::is_ascii_alphanumeric);
    let is_one_piece = !inside.trim().contains(' ') || !inside.contains(['"', '\'', '|']);
    (inside.starts_with('^') && chars.len() > 1 && !inside[1..].starts_with(" <"))
        || code(inside.trim_start_matches(|c: char| c != '#' && c != ' ')).is_some()
        || ["+-", "-+", "*/"].contains(&inside)
        || matches!(chars[..], [a, b] if a != b && a.eq_ignore_ascii_case(&b))
        || (is_one_piece && first_letter.is_some_and(is_range))
}

/// Where terminals are quoted, `[.,;]` and `[ \t]` can be no options, and `[abc]+` is hardly one.
pub fn is_class_among_quotes(line: &str) -> bool {
    let Some((inside, after)) = line[1..].split_once(']') else { return false };
    let is_marks = inside.chars().all(|c| c.is_ascii_punctuation() && !"\"'`/[<".contains(c));
    let is_letters = inside.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit());
    let has_escapes =
        ["\\t", "\\n", "\\r", "\\s", "\\d", "\\w"].iter().any(|it| inside.contains(it))
            && !inside.contains(['"', '\'', '`', '/', '[', '“', '‘']);
    let is_repeated = is_letters && after.starts_with(['+', '*']);
    inside.len() > 1 && ((is_marks && !inside.contains("..")) || has_escapes || is_repeated)
}

/// Whether `first` to `last` is a run of digits, or of letters of one case.
pub fn is_range(first: char, last: char) -> bool {
    let kinds = [char::is_numeric, char::is_lowercase, char::is_uppercase];
    first < last && kinds.iter().any(|is| is(first) && is(last))
}
