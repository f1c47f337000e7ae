//! The part of a stream's text that is in memory.

use alloc::boxed::Box;
use alloc::string::String;
use std::io::{self, ErrorKind, Read};

use crate::line_counter::Place;

/// The most that one read asks for: enough to spread the cost of a window, and little enough for
/// its text and its trees to stay in the processor's cache.
pub(super) const CHUNK: usize = 1 << 16;

/// An offset in the stream, with its line and column.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Mark {
    pub offset: u64,
    pub place: Place,
}

/// Why no more text comes.
#[derive(Debug)]
pub(super) enum Ending {
    Complete,
    Failed(io::Error),
    InvalidUtf8,
}

pub(super) struct Buffer {
    text: String,
    /// The offset of `text` in the stream.
    base: u64,
    /// Its first `partial` bytes are a character that a read has cut.
    chunk: Box<[u8]>,
    partial: usize,
    pub ending: Option<Ending>,
}

impl Buffer {
    pub fn new() -> Self {
        let chunk = alloc::vec![0; CHUNK].into();
        Self { text: String::new(), base: 0, chunk, partial: 0, ending: None }
    }

    /// The offset after all that has been read.
    pub fn end(&self) -> u64 {
        self.base + self.text.len() as u64
    }

    /// All text from `offset` on.
    pub fn from(&self, offset: u64) -> &str {
        &self.text[(offset - self.base) as usize..]
    }

    /// The mark at `offset`, counted from an `earlier` one.
    pub fn mark(&self, earlier: Mark, offset: u64) -> Mark {
        let distance = (offset - earlier.offset) as usize;
        Mark { offset, place: earlier.place.at(0).moved_to(self.from(earlier.offset), distance) }
    }

    /// Forgets the text before `offset`, once that is worth moving the rest.
    pub fn release(&mut self, offset: u64) {
        let length = (offset - self.base) as usize;
        if length >= self.text.len() - length {
            self.text.drain(..length);
            self.text.shrink_to((2 * self.text.len()).max(16 * CHUNK));
            self.base = offset;
        }
    }

    /// Reads once, and says whether the reader gave all that it was asked for.
    pub fn fill(&mut self, reader: &mut dyn Read) -> bool {
        let length = match reader.read(&mut self.chunk[self.partial..]) {
            Ok(0) if self.partial == 0 => return self.stop(Ending::Complete),
            Ok(0) => return self.stop(Ending::InvalidUtf8),
            Ok(length) => (self.partial + length).min(CHUNK),
            Err(error) if error.kind() == ErrorKind::Interrupted => return false,
            Err(error) => return self.stop(Ending::Failed(error)),
        };
        let bytes = &self.chunk[..length];
        // Most reads that cut a character have only that to leave out.
        let whole = length - cut_character(bytes);
        match str::from_utf8(&bytes[..whole]) {
            Ok(text) => self.text.push_str(text),
            Err(_) => {
                self.text.extend(bytes.utf8_chunks().next().map(|chunk| chunk.valid()));
                return self.stop(Ending::InvalidUtf8);
            }
        }
        self.chunk.copy_within(whole..length, 0);
        self.partial = length - whole;
        length == CHUNK
    }

    fn stop(&mut self, ending: Ending) -> bool {
        self.ending = Some(ending);
        false
    }
}

/// How many of the last `bytes` are the beginning of a character.
fn cut_character(bytes: &[u8]) -> usize {
    let is_cut = |&length: &usize| {
        let error = str::from_utf8(&bytes[bytes.len() - length..]).err();
        error.is_some_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (1..=bytes.len().min(3)).find(is_cut).unwrap_or(0)
}
