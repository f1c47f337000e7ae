//! The text of grammar files, and places in it.

use std::path::PathBuf;

use crate::index::index_type;

index_type! {
    /// A file in [`Sources`].
    FileId
}

/// A range of bytes in the decoded text of a grammar file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

#[derive(Debug, Clone)]
pub struct SourceFile {
    /// As the user gave it, or as `%include` made it from that.
    pub path: PathBuf,
    pub text: String,
}

/// A grammar file and all that it includes. The first is the one that the user named.
#[derive(Debug, Clone, Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, path: PathBuf, text: String) -> FileId {
        self.files.push(SourceFile { path, text });
        FileId::new(self.files.len() - 1)
    }
}
