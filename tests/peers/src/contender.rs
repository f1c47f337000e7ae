//! A parser as the benchmark sees it, and the check that parsers agree.

use std::hint::black_box;

use anyhow::{Context, Result, bail};

/// Parses a source with a fresh arena if it uses one, meets the goal, and drops the tree.
pub type Run = fn(&str, Goal) -> Result<String>;

#[derive(Clone, Copy)]
pub struct Contender {
    pub name: &'static str,
    pub run: Run,
}

impl Contender {
    pub const fn new(name: &'static str, run: Run) -> Self {
        Self { name, run }
    }
}

/// What a run is for. Both kinds go through one function, so the code timed is the code checked.
#[derive(Clone, Copy)]
pub enum Goal {
    /// Only to build the tree.
    Time,
    /// To describe the tree's structure in a form that does not depend on the parser.
    Digest,
}

impl Goal {
    pub fn finish<T>(self, tree: &T, digest: impl FnOnce(&T) -> Result<String>) -> Result<String> {
        black_box(tree);
        match self {
            Self::Time => Ok(String::new()),
            Self::Digest => digest(tree),
        }
    }
}

/// Fails unless every contender accepts `source` and builds the same tree.
pub fn check_agreement(contenders: &[Contender], source: &str) -> Result<()> {
    let digest = |contender: &Contender| {
        (contender.run)(source, Goal::Digest)
            .with_context(|| format!("{} rejects it", contender.name))
    };
    let Some((first, others)) = contenders.split_first() else { return Ok(()) };
    let expected = digest(first)?;
    for other in others {
        let found = digest(other)?;
        if found != expected {
            let same = expected.chars().zip(found.chars()).take_while(|(a, b)| a == b).count();
            let excerpt = |text: &str| -> String {
                text.chars().skip(same.saturating_sub(30)).take(80).collect()
            };
            bail!(
                "the trees differ\n{:>10}: {}\n{:>10}: {}",
                first.name,
                excerpt(&expected),
                other.name,
                excerpt(&found)
            );
        }
    }
    Ok(())
}
