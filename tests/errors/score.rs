//! The measures, their table, and the description of each miss.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use rdgen_tests::Mutant;

use crate::driver::{self, Outcome};
use crate::language::Language;
use crate::oracle::Oracle;
use crate::{statements, work, write};

const SLOW_SECONDS: f64 = 0.05;
/// Lines before and after the mistake, in the description of a miss.
const CONTEXT: usize = 3;

/// A mutant that both parsers reject, of a file that both accept.
pub struct Case<'f> {
    /// Its place in the sample.
    number: usize,
    mutant: Mutant<'f>,
    ours: Outcome,
    /// The first error of the language's own parser, as `line: message`.
    theirs: String,
    /// Its error after our first repair, or nothing.
    after_repair: String,
}

impl<'f> Case<'f> {
    pub fn all(mutants: Vec<Mutant<'f>>, oracle: &mut Oracle, driver: &Path) -> Vec<Self> {
        let complaints = oracle.complaints(mutants.iter().flat_map(|it| [it.original, &it.text]));
        let mut broken = Vec::from_iter(mutants.into_iter().zip(complaints.chunks(2)).enumerate());
        broken.retain(|(_, (_, pair))| pair[0].is_empty() && !pair[1].is_empty());
        let outcomes = driver::run(driver, "parse_recovering", broken.iter().map(|(_, it)| &it.0));
        let repaired = outcomes.iter().filter_map(|it| it.repaired.as_deref());
        let mut after_repairs = oracle.complaints(repaired).into_iter();
        let cases = broken.into_iter().zip(outcomes).map(|((number, (mutant, pair)), ours)| {
            let after_repair = ours.repaired.as_ref().and_then(|_| after_repairs.next());
            let after_repair = after_repair.unwrap_or("there is no repair".into());
            Self { number, mutant, ours, theirs: pair[1].clone(), after_repair }
        });
        cases.filter(|case| case.ours.errors > 0).collect()
    }

    fn line_at(&self, offset: usize) -> usize {
        1 + self.mutant.text[..offset].matches('\n').count()
    }

    /// Those of the mistake. A string may have several.
    fn lines(&self) -> RangeInclusive<usize> {
        let first = self.line_at(self.mutant.removed.start);
        first..=first + self.mutant.inserted().matches('\n').count()
    }

    fn is_their_line_right(&self) -> bool {
        let line = self.theirs.split(':').next().and_then(|line| line.parse().ok());
        line.is_some_and(|line| self.lines().contains(&line))
    }

    fn wrong_line(&self) -> Option<String> {
        let theirs = if self.is_their_line_right() { "right" } else { "wrong too" };
        let is_right = self.lines().contains(&self.ours.line);
        (!is_right).then(|| format!("line {}; the other parser is {theirs}", self.ours.line))
    }

    fn lost_statements(&self) -> Option<String> {
        let Some(found) = &self.ours.statements else { return Some("no tree".into()) };
        let lost = statements::lost(&self.mutant, &self.ours.original_statements, found);
        let first = self.line_at(lost.first()?.start);
        Some(format!("{} lost, the first on line {first}", lost.len()))
    }

    fn description(&self, oracle: &str) -> String {
        let Mutant { original, text, removed } = &self.mutant;
        let (line, old, new) = (
            *self.lines().start(),
            original[removed.clone()].trim(),
            self.mutant.inserted().trim(),
        );
        let change = match (old, new) {
            (_, "") => format!("deleted `{old}`"),
            ("", _) => format!("inserted `{new}`"),
            _ => format!("replaced `{old}` by `{new}`"),
        };
        let was = original.lines().nth(line - 1).unwrap_or_default();
        let mut description = format!("{change} on line {line}\n   was | {was}\n");
        let near = (1..).zip(text.lines()).filter(|it: &(usize, _)| it.0.abs_diff(line) <= CONTEXT);
        for (number, text) in near {
            description +=
                &format!("{}{number:5} | {text}\n", if number == line { '>' } else { ' ' });
        }
        format!("{description}{}{oracle}: {}\n\n", self.ours.shown, self.theirs)
    }
}

pub struct Report {
    language: &'static Language,
    folder: PathBuf,
    table: String,
}

impl Report {
    pub fn new(language: &'static Language) -> Self {
        let folder = work("misses").join(language.name);
        _ = std::fs::remove_dir_all(&folder);
        Self { language, folder, table: String::new() }
    }

    pub fn any_token(&mut self, cases: &[Case<'_>], driver: &Path) {
        let cases = Vec::from_iter(cases);
        self.row("One token deleted, inserted or replaced: files", &cases.len().to_string());
        self.quality("any", &cases);
        let plain = driver::run(driver, "parse", cases.iter().map(|case| &case.mutant));
        self.times("parse", &cases, &Vec::from_iter(&plain));
        self.times("parse_recovering", &cases, &Vec::from_iter(cases.iter().map(|it| &it.ours)));
    }

    pub fn ends_of_lines(&mut self, cases: &[Case<'_>]) {
        let mut cases = Vec::from_iter(cases);
        self.row("The last token of a line deleted: files", &cases.len().to_string());
        self.quality("end", &cases);
        // No token is left on the line of a lone `}` or `end`, so these are a harder kind.
        cases.retain(|case| {
            let before = &case.mutant.text[..case.mutant.removed.start];
            !before.trim_end_matches([' ', '\t']).ends_with('\n')
        });
        self.row("Of those, it was not alone on its line: files", &cases.len().to_string());
        self.lines("end-not-alone", &cases);
    }

    pub fn finish(self) {
        println!("\n| {:58} | {:>8} |\n|{:-<60}|{:->10}|", self.language.name, "", "", ":");
        println!("{}\nThe misses are in {}", self.table, self.folder.display());
    }

    fn quality(&mut self, sample: &str, cases: &[&Case<'_>]) {
        self.measure("Exactly one error", [sample, "errors"], cases, |case| {
            (case.ours.errors != 1).then(|| format!("{} errors", case.ours.errors))
        });
        let title = "A tree with all statements away from the mistake";
        self.measure(title, [sample, "tree"], cases, |case| case.lost_statements());
        let title = format!("The first repair is accepted by {}", self.language.oracle);
        self.measure(&title, [sample, "repair"], cases, |case| {
            Some(case.after_repair.clone()).filter(|complaint| !complaint.is_empty())
        });
        self.lines(sample, cases);
    }

    fn lines(&mut self, sample: &str, cases: &[&Case<'_>]) {
        let title = "The error is on the line of the mistake";
        self.measure(title, [sample, "line"], cases, |case| case.wrong_line());
        let right = cases.iter().filter(|case| case.is_their_line_right()).count();
        self.share(&format!("The same for {}", self.language.oracle), right, cases.len());
    }

    fn times(&mut self, function: &str, cases: &[&Case<'_>], outcomes: &[&Outcome]) {
        let percentile = |percent: usize, value: fn(&Outcome) -> f64| {
            let mut values = Vec::from_iter(outcomes.iter().map(|it| value(it)));
            values.sort_by(f64::total_cmp);
            let rank = (values.len() * percent).div_ceil(100);
            values.get(rank.saturating_sub(1)).copied().unwrap_or(f64::NAN)
        };
        let extra = |it: &Outcome| it.broken_seconds - it.valid_seconds;
        let ratio = percentile(50, |it| it.broken_seconds / it.valid_seconds);
        self.row(&format!("- `{function}` beside the valid file, median"), &format!("{ratio:.2}×"));
        let time = format!("{:.1} ms", 1000.0 * percentile(99, extra));
        self.row(&format!("- `{function}`, extra time, 99th percentile"), &time);
        let slow = cases.iter().zip(outcomes).filter(|(_, it)| extra(it) > SLOW_SECONDS);
        let slow = slow.map(|(&case, it)| (case, format!("{:.0} ms extra", 1000.0 * extra(it))));
        self.describe(["any", function], &Vec::from_iter(slow));
    }

    /// `miss` says what is wrong with a case, if anything.
    fn measure(
        &mut self,
        title: &str,
        name: [&str; 2],
        cases: &[&Case<'_>],
        miss: impl Fn(&Case<'_>) -> Option<String>,
    ) {
        let misses = Vec::from_iter(cases.iter().filter_map(|&case| Some((case, miss(case)?))));
        self.share(title, cases.len() - misses.len(), cases.len());
        self.describe(name, &misses);
    }

    fn describe(&self, [sample, measure]: [&str; 2], misses: &[(&Case<'_>, String)]) {
        let mut text = String::new();
        for (case, miss) in misses {
            let file = format!("files/{sample}-{}.{}", case.number, self.language.name);
            write(&self.folder.join(&file), &case.mutant.text);
            text += &format!("== {measure}: {miss} ({file})\n");
            text += &case.description(self.language.oracle);
        }
        write(&self.folder.join(format!("{sample}-{measure}.txt")), &text);
    }

    fn share(&mut self, title: &str, part: usize, all: usize) {
        self.row(&format!("- {title}"), &format!("{:.1}%", 100.0 * part as f64 / all as f64));
    }

    fn row(&mut self, title: &str, value: &str) {
        self.table += &format!("| {title:58} | {value:>8} |\n");
    }
}
