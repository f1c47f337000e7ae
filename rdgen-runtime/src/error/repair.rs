//! What an error offers besides its message: edits that mend it, and other places that explain it.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::Span;

/// One way to mend an error. It displays as a title, such as `insert ";" after "2"`.
///
/// ```
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let source = "1 + 2\n3;";
/// let error = sums::parse(&rdgen_runtime::Arena::new(), source).unwrap_err();
/// assert_eq!(error.repairs()[0].to_string(), r#"insert ";" after "2""#);
/// assert_eq!(error.repairs()[0].apply(source), "1 + 2;\n3;");
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Repair {
    title: String,
    edits: Vec<Edit>,
}

/// Text to write in place of a span of the source. Either may be empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edit {
    span: Span,
    text: String,
}

/// Another place that has to do with an error, such as the start of what is not closed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    pub(super) span: Span,
    pub(super) message: String,
}

impl Repair {
    pub(crate) fn new(title: String, edits: Vec<Edit>) -> Self {
        Self { title, edits }
    }

    /// Its edits, in the order of the text. They do not overlap.
    #[must_use]
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// `source` with the edits made. One that does not fit that text is left out.
    #[must_use]
    pub fn apply(&self, source: &str) -> String {
        let (mut mended, mut rest) = (String::new(), 0);
        for Edit { span, text } in &self.edits {
            if let Some(kept) = source.get(span.range()).and(source.get(rest..span.start())) {
                mended.extend([kept, text]);
                rest = span.end();
            }
        }
        mended + &source[rest..]
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.title)
    }
}

impl Edit {
    pub(crate) fn new(span: Span, text: String) -> Self {
        Self { span, text }
    }

    /// What it removes.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// What it writes there. For a missing name or number, that is an example of one.
    #[must_use]
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Note {
    /// The token that it speaks of.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// Such as `the "(" at 1:5 is not closed`.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }
}
