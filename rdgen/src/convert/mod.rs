//! Writes a grammar in rdgen's own notation, as one file.
//!
//! [`symbols`] makes a draft of the joined syntax trees, and [`patterns`], [`levels`], [`lists`] and
//! [`lexer`] rewrite it. The text of a draft is read like any other file, and [`check`] compares it
//! with the original. If that fails, a more literal draft is tried.

mod check;
mod comments;
mod directives;
mod draft;
mod file;
mod items;
mod levels;
mod lexer;
mod lists;
mod patterns;
mod shifts;
mod symbols;

use std::collections::HashSet;
use std::path::Path;

use crate::advice::examine;
use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::format::format;
use crate::json::Quoted;
use crate::lr::LrParser;
use crate::notation::syntax::{Directive, DirectiveKind};
use crate::notation::{self, Disk, Options, Reading, resolve};
use crate::report::counted;
use crate::report::explain::file::as_read;
use crate::source::Sources;
use draft::{Draft, Original};
use shifts::Review;

/// How often a result is converted again, or mended, in search of one that stays as it is.
const ROUNDS: usize = 3;

pub struct Converted {
    pub text: String,
    pub notes: Vec<String>,
}

/// How far the rules are rewritten, from the most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Style {
    /// As the next, and without `%prefer shift`.
    TopDown,
    /// With repetitions for lists, and with operators on the lines of precedence.
    Usual,
    Literal,
    /// With the empty rules that yacc makes of actions.
    Marked,
}

struct Converter<'c> {
    /// What each result is compared with.
    first: &'c Original,
    /// For reading a result.
    options: Options,
    target: &'c Path,
}

/// A text that has passed the check.
struct Checked {
    text: String,
    draft: Draft,
    samples: usize,
    read: Original,
}

struct Failure {
    error: Diagnostic,
    /// Other rules for the parser would not help.
    is_lexical: bool,
}

/// The text for the file `target`. `findings` gets the warnings about the original, and errors.
pub fn convert(
    (path, bytes): (&Path, &[u8]),
    options: &Options,
    target: &Path,
    findings: &mut Findings,
) -> Option<Converted> {
    let first = original((path, bytes), options, findings);
    let is_about_actions = |it: &Diagnostic| it.message.starts_with("actions are dropped");
    findings.diagnostics.retain(|it| it.severity != Severity::Note || is_about_actions(it));
    let first = &first?;
    let options = Options { external_lexer: options.external_lexer, ..Options::default() };
    let converter = Converter { first, options, target };
    let best = converter.best(first, None).map_err(|error| findings.diagnostics.push(error));
    let mut result = best.ok()??;
    let mut notes = std::mem::take(&mut result.draft.notes);
    // One rewriting may open the way for another.
    for _ in 0..ROUNDS {
        let Ok(Some(next)) = converter.best(&result.read, Some(&result.text)) else { break };
        result = next;
        notes.append(&mut result.draft.notes);
    }
    let is_implied = |it: &Directive| it.at.start == it.at.end;
    if first.table.directives(DirectiveKind::Recover).any(is_implied) {
        notes
            .push("alternatives with `error` are dropped, and `%recover` takes their place".into());
    }
    if result.draft.shifts {
        notes.push("`%prefer shift` stays, since rdgen would settle a conflict otherwise".into());
    }
    let samples = counted(result.samples, "sample");
    notes.push(format!("the result agrees with the original on {samples}"));
    Some(Converted { text: result.text, notes })
}

fn original(
    (path, bytes): (&Path, &[u8]),
    options: &Options,
    Findings { sources, diagnostics }: &mut Findings,
) -> Option<Original> {
    let Reading { project, table, grammar } =
        notation::read_from(&Disk, path, bytes, options, sources, diagnostics);
    let grammar = grammar?;
    let analysis = examine(grammar.clone(), diagnostics)?;
    let lr_parser = LrParser::new(&grammar, &mut Vec::new());
    let grammar = grammar.mistakes.as_ref().map_or(&grammar, |it| &it.grammar).clone();
    let warnings = diagnostics.iter().filter(|it| it.severity == Severity::Warning);
    Some(Original {
        sources: sources.clone(),
        warnings: warnings.map(|it| it.message.clone()).collect(),
        lexical_names: resolve::lexical_names(&table, options),
        tokens_at: draft::tokens_by_place(&grammar),
        external_lexer: options.external_lexer,
        project,
        table,
        grammar,
        analysis,
        lr_parser,
    })
}

impl Converter<'_> {
    fn read(&self, text: &str, findings: &mut Findings) -> Option<Original> {
        original((self.target, text.as_bytes()), &self.options, findings)
    }

    /// The first draft of `original` that passes the check. None if that is the `known` text.
    fn best(
        &self,
        original: &Original,
        known: Option<&str>,
    ) -> Result<Option<Checked>, Diagnostic> {
        let mut plain = symbols::draft(original);
        patterns::write(&mut plain, original);
        plain.is_listed.then(|| lexer::tidy(&mut plain, original));
        let styles = match plain.shifts {
            true => &[Style::TopDown, Style::Usual, Style::Literal, Style::Marked][..],
            false => &[Style::Usual, Style::Literal],
        };
        let (mut tried, mut error) = (HashSet::new(), None);
        for unlists in [true, false].into_iter().skip(usize::from(!plain.is_listed)) {
            for &style in styles {
                let draft = styled(plain.clone(), original, style);
                let draft =
                    if unlists { lexer::without_list(&draft, original) } else { Some(draft) };
                let Some(draft) = draft else { break };
                let text = self.text(&draft, original);
                if known == Some(&text) {
                    return Ok(None);
                }
                // Only what is literal is taken whatever its warnings, so it has a try of its own.
                if !tried.insert((text.clone(), plain.shifts && style >= Style::Literal)) {
                    continue;
                }
                match self.attempt((draft, text), original, style) {
                    Ok(result) => return Ok(Some(result).filter(|it| known != Some(&it.text))),
                    Err(failure) if failure.is_lexical && unlists => break,
                    Err(failure) => error = Some(failure.error),
                }
            }
        }
        error.map_or(Ok(None), Err)
    }

    fn attempt(
        &self,
        (mut draft, mut text): (Draft, String),
        original: &Original,
        style: Style,
    ) -> Result<Checked, Failure> {
        let fail = |why: &str, is_lexical| Failure { error: Diagnostic::error(why), is_lexical };
        for _ in 0..ROUNDS {
            let mut findings = Findings::default();
            let Some(result) = self.read(&text, &mut findings) else {
                return Err(Failure { error: unwritable(&draft, &findings), is_lexical: true });
            };
            let is_unlisted = original.table.lists_tokens() && !draft.is_listed;
            if is_unlisted && !result.warnings.is_subset(&original.warnings) {
                return Err(fail("the result has new warnings", true));
            }
            if original.lr_parser.is_some() && style < Style::Literal {
                match shifts::review(&mut draft, &result.analysis, &text, original.nowhere()) {
                    Review::Clean => {}
                    Review::Mended if !draft.shifts => {
                        text = self.text(&draft, original);
                        continue;
                    }
                    Review::Mended | Review::Ambiguous => break,
                }
            }
            let samples = check::compare(self.first, &result.analysis).map_err(|it| {
                let error =
                    Diagnostic::error("the converted grammar would differ from the original");
                let note = format!("{}: {}", it.problem, Quoted(&it.input));
                let error = error.with_label(it.start, "from this start rule").with_note(note);
                Failure { error, is_lexical: it.is_lexical }
            })?;
            return Ok(Checked { text, draft, samples, read: result });
        }
        Err(fail("the result is ambiguous", false))
    }

    /// `draft` laid out, with the directives that it needs.
    fn text(&self, draft: &Draft, original: &Original) -> String {
        let [needed, mut doubtful] = directives::settings(draft, original);
        let print = |doubtful: &[_]| {
            let directives = [doubtful, &needed, &draft.directives].concat();
            file::print(&Draft { directives, ..draft.clone() }, original)
        };
        let meaning = |text: &str| {
            let (sources, mut found) = (&mut Sources::default(), Vec::new());
            let grammar =
                notation::read(self.target, text.as_bytes(), &self.options, sources, &mut found)?;
            found.retain(|it| it.severity == Severity::Warning);
            Some((as_read(&grammar), found.len()))
        };
        if let Some((meant, warnings)) = meaning(&print(&doubtful)) {
            let is_same =
                |text: &str| meaning(text).is_some_and(|it| it.0 == meant && it.1 <= warnings);
            for at in (0..doubtful.len()).rev() {
                let line = doubtful.remove(at);
                if !is_same(&print(&doubtful)) {
                    doubtful.insert(at, line);
                }
            }
        }
        let text = print(&doubtful);
        format(&Disk, self.target, &text, None).unwrap_or(text)
    }
}

/// What the check says of two grammars.
#[cfg(test)]
pub fn difference(old: &str, new: &str) -> Option<(&'static str, String)> {
    let read = |text: &str| {
        original((Path::new("g"), text.as_bytes()), &Options::default(), &mut Findings::default())
    };
    check::compare(&read(old).unwrap(), &read(new).unwrap().analysis)
        .err()
        .map(|it| (it.problem, it.input))
}

fn styled(mut draft: Draft, original: &Original, style: Style) -> Draft {
    levels::write(&mut draft, original, style < Style::Literal);
    draft.shifts &= style != Style::TopDown;
    original.lr_parser.iter().for_each(|_| shifts::remove_idle_levels(&mut draft));
    // A conflict in a loop or an option would stay open.
    let parser = original.lr_parser.as_ref().filter(|_| draft.shifts);
    match style {
        Style::TopDown | Style::Usual => {
            lists::write(
                &mut draft,
                original,
                &parser.map(LrParser::disputed_rules).unwrap_or_default(),
            );
        }
        Style::Literal => {}
        Style::Marked => shifts::add_markers(&mut draft),
    }
    draft
}

/// The error for a draft whose text has the errors in `findings`. It names the original's rule.
fn unwritable(draft: &Draft, findings: &Findings) -> Diagnostic {
    let error = Diagnostic::error("this cannot be written in rdgen's own notation");
    let Some(cause) = findings.in_order().into_iter().next() else { return error };
    let (error, place) = (error.with_note(&cause.message), cause.labels.first().map(|it| it.0));
    let Some((at, text)) = place.map(|at| (at, &findings.sources.files[at.file].text)) else {
        return error;
    };
    let end = text[at.start..].find('\n').map_or(text.len(), |it| at.start + it);
    let mut heads = text[..end].lines().rev().filter(|it| !it.starts_with([' ', '/']));
    let head = heads.next().and_then(|line| line.split([' ', '(']).next());
    let rule =
        draft.definitions.iter().find(|it| Some(&*it.name) == head).or(draft.definitions.first());
    let error = error.with_note(format!(
        "in the line `{}`",
        text[..end].lines().last().unwrap_or_default().trim()
    ));
    rule.into_iter().fold(error, |error, rule| error.with_label(rule.at, ""))
}
