//! Results go to standard output, and everything else to standard error.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::ops::RangeBounds;

use clap::builder::styling::{AnsiColor, Style};

use crate::diagnostic::{Colors, Diagnostic, Findings, Severity};

pub struct Console {
    pub out: BufWriter<StdoutLock<'static>>,
    colors: Colors,
}

impl Console {
    pub fn new() -> Self {
        Self { out: BufWriter::new(io::stdout().lock()), colors: colors_of(&io::stderr()) }
    }

    /// For results, which may go elsewhere than the rest.
    pub fn out_colors(&self) -> Colors {
        colors_of(self.out.get_ref())
    }

    pub fn findings(&mut self, findings: &Findings, severities: impl RangeBounds<Severity>) {
        for text in findings.render(severities, self.colors) {
            self.say(&format!("{text}\n\n"));
        }
    }

    /// Shows `diagnostics` about the sources of `findings`, however many they are.
    pub fn all_of(&mut self, findings: &Findings, diagnostics: &[Diagnostic]) {
        for text in findings.render_all(diagnostics.iter(), self.colors) {
            self.say(&format!("{text}\n\n"));
        }
    }

    pub fn error(&mut self, message: &str) {
        self.labelled("error", AnsiColor::BrightRed, message);
    }

    pub fn warning(&mut self, message: &str) {
        self.labelled("warning", AnsiColor::Yellow, message);
    }

    pub fn note(&mut self, message: &str) {
        self.labelled("note", AnsiColor::BrightGreen, message);
    }

    /// Writes to standard error, after the results so far. If that fails, nobody can be told.
    pub fn say(&mut self, text: &str) {
        _ = self.out.flush();
        _ = io::stderr().write_all(text.as_bytes());
    }

    fn labelled(&mut self, label: &str, color: AnsiColor, message: &str) {
        let style =
            if self.colors == Colors::On { color.on_default().bold() } else { Style::new() };
        self.say(&format!("{style}{label}{style:#}: {message}\n"));
    }
}

fn colors_of(stream: &impl IsTerminal) -> Colors {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    let is_wanted = variable("NO_COLOR").is_empty() && variable("TERM") != "dumb";
    if stream.is_terminal() && is_wanted { Colors::On } else { Colors::Off }
}
