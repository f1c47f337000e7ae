//! The parser that Bison makes of any grammar, run from its report. No action is compiled.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

pub struct BisonTable {
    /// Each with its head and its body. The first is Bison's own.
    pub rules: Vec<(String, Vec<String>)>,
    states: Vec<HashMap<String, Action>>,
    /// The rules of each nonterminal that lead to no `error`, each with the height of its lowest tree.
    usable: HashMap<String, Vec<(usize, usize)>>,
}

#[derive(Clone, Copy)]
enum Action {
    Go(usize),
    Reduce(usize),
    Forbidden,
    Accept,
}

#[derive(Debug, PartialEq)]
pub enum BisonVerdict {
    /// In postorder: each node's rule, its first token and the one after its last.
    Tree(Vec<(String, usize, usize)>),
    Rejected,
    /// By `%nonassoc`.
    Forbidden,
}

/// An action in the middle of a rule.
pub fn is_marker(symbol: &str) -> bool {
    symbol.starts_with(['$', '@']) && symbol.contains('@')
}

impl BisonTable {
    /// Gives `None` if Bison refuses the grammar. It writes into `folder`.
    ///
    /// # Panics
    ///
    /// If `bison` is missing.
    pub fn new(grammar: &Path, folder: &Path) -> Option<Self> {
        let mut bison = Command::new("bison");
        bison
            .args(["-Wno-all", "--report=state", "--report-file=report", "-o", "parser.c"])
            .arg(grammar);
        let output = bison.current_dir(folder).env("LC_ALL", "C").output().expect("bison");
        let report = std::fs::read_to_string(folder.join("report"))
            .ok()
            .filter(|_| output.status.success())?;
        let (_, report) = report.split_once("Grammar\n")?;
        let mut table = Self { rules: Vec::new(), states: Vec::new(), usable: HashMap::new() };
        report.split_once("\nTerminals")?.0.lines().for_each(|line| table.add_rule(&words(line)));
        for state in report.split("\nState ").skip(1) {
            table.states.push(state.lines().filter_map(|line| action(&words(line))).collect());
        }
        table.find_usable();
        Some(table)
    }

    fn add_rule(&mut self, words: &[&str]) {
        let [_, head, body @ ..] = words else { return };
        let head = head.strip_suffix(':').unwrap_or_else(|| &self.rules[self.rules.len() - 1].0);
        let body = body.iter().filter(|&&it| it != "%empty").map(|it| (*it).to_owned());
        self.rules.push((head.to_owned(), body.collect()));
    }

    fn find_usable(&mut self) {
        self.usable = self.rules.iter().map(|(head, _)| (head.clone(), Vec::new())).collect();
        let mut is_known = vec![false; self.rules.len()];
        for height in 0.. {
            let is_ready =
                |it: &String| it != "error" && self.usable.get(it).is_none_or(|it| !it.is_empty());
            let ready = (0..self.rules.len())
                .filter(|&it| !is_known[it] && self.rules[it].1.iter().all(is_ready));
            let ready = Vec::from_iter(ready);
            if ready.is_empty() {
                return;
            }
            for rule in ready {
                is_known[rule] = true;
                self.usable.entry(self.rules[rule].0.clone()).or_default().push((rule, height));
            }
        }
    }

    pub fn is_token(&self, symbol: &str) -> bool {
        !self.usable.contains_key(symbol)
    }

    /// Whether `rule` derives something without `error`.
    pub fn is_usable(&self, rule: usize) -> bool {
        self.usable[&self.rules[rule].0].iter().any(|it| it.0 == rule)
    }

    /// A sentence of the rules, which the parser may reject. It makes up to `choices` free choices.
    pub fn sample(&self, random: &mut Rng, choices: usize) -> Vec<&str> {
        let (mut sentence, mut pending) =
            (Vec::new(), vec![(self.rules[0].1[0].as_str(), choices)]);
        while let Some((symbol, choices)) = pending.pop() {
            let Some(all) = self.usable.get(symbol) else {
                sentence.push(symbol);
                continue;
            };
            let lowest = all.iter().take_while(|it| choices > 0 || it.1 == all[0].1).count();
            let body = &self.rules[all[random.usize(..lowest)].0].1;
            let mut shares = vec![0; body.len()];
            let inner = Vec::from_iter(
                (0..body.len()).filter(|&it| !self.is_token(&body[it]) && !is_marker(&body[it])),
            );
            for _ in 1..choices {
                random.choice(&inner).inspect(|&&it| shares[it] += 1);
            }
            pending.extend(body.iter().map(String::as_str).zip(shares).rev());
        }
        sentence
    }

    pub fn parse(&self, sentence: &[&str]) -> BisonVerdict {
        let (mut stack, mut read, mut tree) = (vec![(0, 0)], 0, Vec::new());
        let end = self.rules[0].1[1].as_str();
        // A cycle of rules can keep it reducing.
        for _ in 0..500 * (sentence.len() + 1) {
            let state = &self.states[stack[stack.len() - 1].0];
            match state.get(sentence.get(read).copied().unwrap_or(end)).or(state.get("$default")) {
                Some(&Action::Go(next)) => {
                    stack.push((next, read));
                    read = (read + 1).min(sentence.len());
                }
                Some(&Action::Reduce(rule)) => {
                    let (head, body) = &self.rules[rule];
                    let start =
                        stack.drain(stack.len() - body.len()..).next().map_or(read, |it| it.1);
                    let Action::Go(next) = self.states[stack[stack.len() - 1].0][head] else {
                        break;
                    };
                    stack.push((next, start));
                    tree.extend((!is_marker(head)).then(|| (head.clone(), start, read)));
                }
                Some(Action::Accept) => return BisonVerdict::Tree(tree),
                Some(Action::Forbidden) => return BisonVerdict::Forbidden,
                None => break,
            }
        }
        BisonVerdict::Rejected
    }
}

/// Quotes keep a symbol together.
fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), line.trim());
    while let Some(first) = rest.chars().next() {
        let mut is_escaped = false;
        let closes = |c: char| {
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = c == '\\';
                c == first
            }
        };
        let end = match first {
            '"' | '\'' => rest[1..].find(closes).map(|it| it + 2),
            _ => rest.find(' '),
        };
        let (word, more) = rest.split_at(end.unwrap_or(rest.len()));
        words.push(word);
        rest = more.trim_start();
    }
    words
}

fn action(words: &[&str]) -> Option<(String, Action)> {
    let action = match words.get(1..)? {
        ["shift,", .., state] | ["go", "to", "state", state] => Action::Go(state.parse().ok()?),
        ["reduce", "using", "rule", rule, _] => Action::Reduce(rule.parse().ok()?),
        ["error", "(nonassociative)"] => Action::Forbidden,
        ["accept"] => Action::Accept,
        _ => return None,
    };
    Some((words[0].to_owned(), action))
}
