//! Reads `regressions.toml`, and the corpus's files of the same format.

use std::path::Path;

use toml::{Table, Value};

pub struct Reported {
    pub name: String,
    pub grammar: String,
    pub accept: Vec<String>,
    pub reject: Vec<String>,
    /// Inputs, and their trees with `[ ]` around each node that has several children.
    pub groups: Vec<(String, String)>,
    /// Whether a warning with an example is as good as those trees.
    pub or_warns: bool,
    /// A word of the error with which the grammar is refused.
    pub refuses: Option<String>,
}

/// The cases of all kinds.
///
/// # Panics
///
/// If the file is missing or malformed.
pub fn reported(path: &Path) -> Vec<Reported> {
    let file = std::fs::read_to_string(path).expect("a readable file");
    let file: Table = file.parse().expect("valid TOML");
    let text = |value: &Value| value.as_str().expect("a string").to_owned();
    let case = |case: &Value| {
        let texts = |key| case.get(key).and_then(Value::as_array).into_iter().flatten().map(text);
        let groups = case.get("groups").and_then(Value::as_table).into_iter().flatten();
        Reported {
            name: text(&case["name"]),
            grammar: text(&case["grammar"]),
            accept: texts("accept").collect(),
            reject: texts("reject").collect(),
            groups: groups.map(|(input, tree)| (input.clone(), text(tree))).collect(),
            or_warns: case.get("or_warns").is_some(),
            refuses: case.get("refuses").map(text),
        }
    };
    file.values().flat_map(|kind| kind.as_array().expect("a list of cases")).map(case).collect()
}
