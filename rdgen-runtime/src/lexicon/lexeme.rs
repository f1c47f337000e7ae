//! Lexemes: the tokens and the skips of a grammar, each with the way to match it.

use crate::scanner::Scan;

/// One token or skip of a grammar, and how to read it.
///
/// `first` lists the ASCII characters that a match can begin with, as in `"A-Za-z_"`. An empty
/// list rules out none.
#[derive(Debug, Clone, Copy)]
pub struct Lexeme<'l, K> {
    /// None if it is skipped.
    pub(crate) kind: Option<K>,
    pub(crate) first: &'l str,
    pub(crate) form: Form,
    pub(crate) role: Role,
    /// For a comment that runs to the end of its line, the length of its opener.
    pub(crate) opener: usize,
    pub(crate) may_split_words: bool,
    pub(crate) is_comment: bool,
    pub(crate) may_begin_line: bool,
    /// The name of a skip.
    pub(crate) rule: Option<&'static str>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Form {
    /// Exactly the text of `first`.
    Text,
    /// A run of the characters of `first`.
    Run,
    Pattern(Scan),
    Until {
        opener: Scan,
        rest: Scan,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Keyword,
    Name,
    EndsWithLine,
    JoinsLines,
}

impl<'l, K: Copy> Lexeme<'l, K> {
    const fn new(kind: Option<K>, first: &'l str, form: Form) -> Self {
        Self {
            kind,
            first,
            form,
            role: Role::Plain,
            opener: usize::MAX,
            may_split_words: false,
            is_comment: false,
            may_begin_line: false,
            rule: None,
        }
    }

    /// A token that is exactly `text`.
    #[must_use]
    pub const fn literal(kind: K, text: &'l str) -> Self {
        Self::new(Some(kind), text, Form::Text)
    }

    /// A token that `scan` reads.
    #[must_use]
    pub const fn pattern(kind: K, first: &'l str, scan: Scan) -> Self {
        Self::new(Some(kind), first, Form::Pattern(scan))
    }

    /// Text to skip, which `scan` reads.
    #[must_use]
    pub const fn skip(first: &'l str, scan: Scan) -> Self {
        Self::new(None, first, Form::Pattern(scan))
    }

    /// The white space that is skipped unless a grammar says otherwise.
    #[must_use]
    pub const fn white_space(characters: &'l str) -> Self {
        Self::new(None, characters, Form::Run)
    }

    /// Makes the scan an opener, after which `rest` reads up to the closer.
    #[must_use]
    pub const fn until(mut self, rest: Scan) -> Self {
        if let Form::Pattern(opener) = self.form {
            self.form = Form::Until { opener, rest };
        }
        self
    }

    /// Makes its text a keyword, which no [`name`](Self::name) matches.
    #[must_use]
    pub const fn reserved(self) -> Self {
        Self { role: Role::Keyword, ..self }
    }

    /// Makes it a name, which matches no [`reserved`](Self::reserved) text.
    #[must_use]
    pub const fn name(self) -> Self {
        Self { role: Role::Name, ..self }
    }

    /// Lets a skip stop at any line end in it, where a token begins there.
    #[must_use]
    pub const fn ending_with_line(self) -> Self {
        Self { role: Role::EndsWithLine, ..self }
    }

    /// Lets a comment give way to a word that can come and is longer than its `opener`.
    #[must_use]
    pub const fn opened_by(self, opener: &str) -> Self {
        Self { opener: opener.len(), ..self }
    }

    /// Makes the line end in a skip count for nothing, as after a backslash.
    #[must_use]
    pub const fn joining_lines(self) -> Self {
        Self { role: Role::JoinsLines, ..self }
    }

    /// Lets a token end inside a word, as the characters of a string do.
    #[must_use]
    pub const fn splitting_words(self) -> Self {
        Self { may_split_words: true, ..self }
    }

    /// Makes a token a special kind of comment, which wins over a skip of the same text.
    #[must_use]
    pub const fn special_comment(self) -> Self {
        Self { is_comment: true, ..self }
    }

    /// Lets the indentation of such a comment count, where it begins a line.
    #[must_use]
    pub const fn beginning_lines(self) -> Self {
        Self { may_begin_line: true, ..self }
    }

    /// Gives a skip the name of its `rule`, which its comments then have.
    #[must_use]
    pub const fn of_rule(self, rule: &'static str) -> Self {
        Self { rule: Some(rule), ..self }
    }

    pub(crate) fn is_until(&self) -> bool {
        matches!(self.form, Form::Until { .. })
    }

    /// Whether it is a token without spaces.
    pub(crate) fn is_word(&self) -> bool {
        matches!(self.form, Form::Text) || matches!(self.role, Role::Keyword | Role::Name)
    }

    /// Whether it is a pattern that can begin with nearly anything, such as the text of a template.
    pub(crate) fn is_free_text(&self) -> bool {
        b"a0#".iter().all(|&byte| self.may_begin_with(byte)) && !self.is_word()
    }

    pub(crate) fn may_begin_with(&self, byte: u8) -> bool {
        let mut list = self.first.as_bytes();
        match self.form {
            Form::Text => return list.first() == Some(&byte),
            Form::Run => return list.contains(&byte),
            Form::Pattern(_) | Form::Until { .. } if !byte.is_ascii() || list.is_empty() => {
                return true;
            }
            Form::Pattern(_) | Form::Until { .. } => {}
        }
        loop {
            let range;
            (range, list) = match list {
                [first, b'-', last, rest @ ..] => (*first..=*last, rest),
                [only, rest @ ..] => (*only..=*only, rest),
                [] => return false,
            };
            if range.contains(&byte) {
                return true;
            }
        }
    }
}
