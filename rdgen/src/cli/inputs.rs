//! Where the inputs of `rdgen parse` and `rdgen types` come from.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use rdgen_runtime::ParseError;

use crate::cli::Failure;
use crate::cli::console::Console;
use crate::cli::grammar_file::{STDIN_NAME, is_dash};
use crate::decode::{DecodeError, decode};
use crate::diagnostic::visible;
use crate::generator::shown;

/// Spans are 32-bit.
const MAX_BYTES: u64 = u32::MAX as u64;

#[derive(Clone, Copy)]
pub struct Input<'i> {
    pub name: &'i str,
    /// Which line of its file it is, under `--lines`.
    pub line: Option<usize>,
    pub text: &'i str,
}

impl Input<'_> {
    pub fn place(&self) -> String {
        self.line.map_or_else(|| self.name.to_owned(), |line| format!("{}:{line}", self.name))
    }

    /// What sets its output apart from that of other inputs.
    pub fn heading(&self) -> String {
        let text = self.line.map(|_| format!(" {}", visible(self.text))).unwrap_or_default();
        format!("{}:{text}", self.place())
    }

    pub fn report(&self, error: &ParseError, console: &mut Console) {
        if self.line.is_some() {
            console.error(&format!("{}:{}: {}", self.place(), error.column(), error.message()));
        } else {
            let rendered = error.render_in(self.name, self.text);
            console.error(rendered.strip_prefix("error: ").unwrap_or(&rendered));
        }
    }
}

pub struct Inputs<'a> {
    files: Vec<PathBuf>,
    texts: &'a [String],
    /// Whether each line is an input.
    lines: bool,
    is_none_given: bool,
}

impl<'a> Inputs<'a> {
    /// Standard input, if there are neither `files` nor `texts`.
    pub fn new(
        grammar: &Path,
        files: &[PathBuf],
        texts: &'a [String],
        lines: bool,
    ) -> Result<Self, Failure> {
        let is_none_given = files.is_empty() && texts.is_empty();
        let files = if is_none_given { vec!["-".into()] } else { files.to_vec() };
        if is_dash(grammar) && files.iter().any(|file| is_dash(file)) {
            let message =
                "standard input cannot be both grammar and input: give a FILE or `--text`";
            return Err(Failure::Unable(message.into()));
        }
        Ok(Self { files, texts, lines, is_none_given })
    }

    /// Whether someone at a terminal is prompted for them.
    fn are_typed(&self) -> bool {
        self.is_none_given && io::stdin().is_terminal()
    }

    pub fn are_several(&self) -> bool {
        !self.are_typed() && (self.lines || self.texts.len() + self.files.len() > 1)
    }

    /// A compiled parser is given the byte-order mark of UTF-8, and counts it in its offsets.
    fn text_of<'b>(&self, bytes: &'b [u8]) -> Result<Cow<'b, str>, DecodeError> {
        let marked = Some(bytes).filter(|it| it.starts_with("\u{feff}".as_bytes()) && !self.lines);
        match marked.map(str::from_utf8) {
            Some(Ok(text)) => Ok(text.into()),
            _ => decode(bytes).map(|decoded| decoded.text),
        }
    }

    /// `take` says whether it accepts an input. One that it rejects is a failure, unless typed.
    pub fn decide_each(
        &self,
        console: &mut Console,
        mut take: impl FnMut(Input<'_>, &mut Console) -> (bool, io::Result<()>),
    ) -> Result<(), Failure> {
        let mut all_accepted = true;
        let finished = self.for_each(console, |input, console| {
            let (is_accepted, written) = take(input, console);
            all_accepted &= is_accepted;
            written
        });
        match finished {
            Err(Failure::Unable(_)) => finished,
            _ if all_accepted || self.are_typed() => finished,
            _ => Err(Failure::Rejected),
        }
    }

    /// Calls `take` with the name of each input and a reader of it. A file that cannot be opened is
    /// a failure, but only after the others have had their turn.
    pub fn read_each(
        &self,
        console: &mut Console,
        mut take: impl FnMut(&str, &mut dyn Read, &mut Console) -> io::Result<()>,
    ) -> Result<(), Failure> {
        for text in self.texts {
            take("<text>", &mut text.as_bytes(), console)?;
        }
        let mut unread = Vec::new();
        for path in &self.files {
            match (!is_dash(path)).then(|| File::open(path)) {
                None => take(STDIN_NAME, &mut io::stdin().lock(), console)?,
                Some(Ok(mut file)) => take(&shown(path), &mut file, console)?,
                Some(Err(error)) => unread.push(crate::Error::io("read", path, &error).0),
            }
        }
        report_unread(unread, console)
    }

    /// A file that cannot be read or decoded is a failure, but only after the others have had their turn.
    fn for_each(
        &self,
        console: &mut Console,
        mut take: impl FnMut(Input<'_>, &mut Console) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if self.are_typed() {
            return prompt(console, take);
        }
        let mut split = |name: &str, text: &str, console: &mut Console| {
            if !self.lines {
                return take(Input { name, line: None, text }, console);
            }
            let mut lines = (1..).zip(text.lines());
            lines.try_for_each(|(line, text)| take(Input { name, line: Some(line), text }, console))
        };
        for text in self.texts {
            split("<text>", text, console)?;
        }
        let (mut unread, mut all_are_text) = (Vec::new(), true);
        for path in &self.files {
            let name = if is_dash(path) { Path::new(STDIN_NAME) } else { path };
            let bytes = read(path);
            match bytes.as_deref().map(|bytes| self.text_of(bytes)) {
                Ok(Ok(text)) => split(&shown(name), &text, console)?,
                Ok(Err(error)) => {
                    console.error(&format!("{}: {error}", shown(name)));
                    all_are_text = false;
                }
                Err(error) => unread.push(crate::Error::io("read", name, error).0),
            }
        }
        report_unread(unread, console)?;
        if all_are_text { Ok(()) } else { Err(Failure::Rejected) }
    }
}

fn report_unread(mut messages: Vec<String>, console: &mut Console) -> Result<(), Failure> {
    let Some(last) = messages.pop() else { return Ok(()) };
    messages.iter().for_each(|message| console.error(message));
    Err(Failure::Unable(last))
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other("an input must be shorter than 4 GiB");
    let mut bytes = Vec::new();
    if is_dash(path) {
        io::stdin().lock().take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        if file.metadata()?.len() > MAX_BYTES {
            return Err(too_large());
        }
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn prompt(
    console: &mut Console,
    mut take: impl FnMut(Input<'_>, &mut Console) -> io::Result<()>,
) -> Result<(), Failure> {
    let end = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
    console.say(&format!("Type one input a line. {end} ends.\n> "));
    for line in io::stdin().lock().split(b'\n') {
        let line = line.map_err(|error| Failure::file("read", Path::new(STDIN_NAME), &error))?;
        let text = String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(&line));
        take(Input { name: STDIN_NAME, line: None, text: &text }, console)?;
        console.out.flush()?;
        console.say("> ");
    }
    console.say("\n");
    Ok(())
}
