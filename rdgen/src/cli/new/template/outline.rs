//! Prints a tree much as `{:#?}` does, which is slow on a deep tree and can overflow the stack.

use std::fmt::Debug;
use std::io::{self, BufWriter, Write};
use std::thread;

const STACK_BYTES: usize = 1 << 30;
const MAX_INDENT: usize = 40;

pub fn print(tree: &(impl Debug + Sync)) -> io::Result<()> {
    let print = || {
        let mut outline = Outline {
            out: BufWriter::new(io::stdout().lock()),
            stack_base: stack_position(),
            depth: 0,
            previous: 0,
            place: Place::Code,
        };
        writeln!(outline, "{tree:?}")?;
        outline.flush()
    };
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        let printer = builder.spawn_scoped(scope, print)?;
        printer.join().expect("printing does not panic")
    })
}

fn stack_position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

#[derive(Clone, Copy)]
enum Place {
    Code,
    Quotes,
    Escape,
}

/// Breaks the output of `{:?}` into lines, and stops it before the stack runs out.
struct Outline<W> {
    out: W,
    stack_base: usize,
    depth: usize,
    /// The last byte outside quotes that is no space.
    previous: u8,
    place: Place,
}

impl<W: Write> Outline<W> {
    fn write_code(&mut self, byte: u8) -> io::Result<()> {
        let opened = matches!(self.previous, b'{' | b'[');
        let closes = matches!(byte, b'}' | b']');
        self.depth = self.depth + usize::from(opened) - usize::from(closes);
        if opened != closes || self.previous == b',' {
            write!(self.out, "\n{:1$}", "", 2 * self.depth.min(MAX_INDENT))?;
        } else if self.previous == b':' || byte == b'{' {
            self.out.write_all(b" ")?;
        }
        self.previous = byte;
        self.out.write_all(&[byte])
    }
}

impl<W: Write> Write for Outline<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stack_base.abs_diff(stack_position()) > STACK_BYTES / 16 * 15 {
            return Err(io::Error::other("it is too deep"));
        }
        for &byte in bytes {
            match self.place {
                Place::Code if byte == b' ' => {}
                Place::Code => self.write_code(byte)?,
                Place::Quotes | Place::Escape => self.out.write_all(&[byte])?,
            }
            self.place = match (self.place, byte) {
                (Place::Code, b'"') | (Place::Escape, _) => Place::Quotes,
                (Place::Quotes, b'"') => Place::Code,
                (Place::Quotes, b'\\') => Place::Escape,
                (place, _) => place,
            };
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
