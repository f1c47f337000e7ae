//! Answers the requests of the playground's page, JSON for JSON. This is no stable API.
//!
//! Every request carries all that it depends on, so the page may drop a [`Playground`] that is
//! taking too long and ask a new one.

mod problems;
mod subject;
#[cfg(test)]
mod tests;
mod tree;
mod views;

use serde_json::{Value, json};

use crate::notation::{Notation, Options};
use subject::Subject;

/// Remembers the last grammar, about which the page asks several times.
#[derive(Default)]
pub struct Playground {
    last: Option<Subject>,
}

impl Playground {
    /// `request` has the strings `ask`, `grammar`, `notation`, `tree`, `start` and `input`, and
    /// the `cursor` in that.
    ///
    /// # Errors
    ///
    /// If it is not a request that the page makes.
    pub fn answer(&mut self, request: &[u8]) -> Result<String, String> {
        let request: Value = serde_json::from_slice(request).map_err(|error| error.to_string())?;
        let field = |name: &str| request[name].as_str().unwrap_or_default();
        let (notation, tree) = (field("notation").parse().ok(), field("tree").parse().ok());
        let (text, options) = (field("grammar"), Options { notation, tree, ..Options::default() });
        self.last.take_if(|last| !last.is(text, &options));
        let subject = self.last.get_or_insert_with(|| Subject::read(text, options));
        if field("ask") == "read" {
            let notations = Vec::from_iter(Notation::ALL.iter().map(|it| it.name()));
            let (pieces, problems) = (subject.pieces(), subject.problems());
            let answer = json!({ "notations": notations, "pieces": pieces, "problems": problems });
            return Ok(answer.to_string());
        }
        subject.analyze();
        let views = subject.views(field("start"), field("input"));
        let answer = match (field("ask"), views) {
            ("analyze", views) => {
                json!({ "problems": subject.problems(), "rules": views.map(|it| it.rules()) })
            }
            (_, None) => Value::Null,
            ("parse", Some(views)) => views.verdict(),
            ("sample", Some(views)) => views.sample(request["seed"].as_u64().unwrap_or(0)),
            ("tree", Some(views)) => views.trees(),
            ("completion", Some(views)) => views.completion(request["cursor"].as_u64()),
            ("steps", Some(views)) => views.steps()?,
            ("tables", Some(views)) => views.tables(),
            ("rewriting", Some(views)) => views.rewriting(),
            ("diagrams", Some(views)) => views.diagrams(),
            ("rust", Some(views)) => views.rust()?,
            (other, Some(_)) => return Err(format!("there is no request `{other}`")),
        };
        Ok(answer.to_string())
    }
}
