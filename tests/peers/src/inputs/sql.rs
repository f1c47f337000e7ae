//! Real SQL, cut from the test suites of SQLite and PostgreSQL.
//!
//! Both hold broken statements on purpose, so each piece is a file of its own.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;

use super::{examples, search};
use crate::places::{self, work};

/// The SQL in braces after each `execsql` and `do_execsql_test NAME` of SQLite's Tcl scripts.
pub fn sqlite_tests() -> Result<Vec<PathBuf>> {
    let scripts = search(&[places::named_by("RDGEN_SQLITE_SOURCE")?.join("test")], &["test"])?;
    write_pieces("sqlite-tests", &scripts, |script| {
        let commands = script.split("execsql").skip(1);
        let sql = commands.filter_map(|rest| Some(rest.split_once('{')?.1.split_once('}')?.0));
        sql.filter(|sql| !sql.contains(['$', '{', '\\'])).map(str::to_owned).collect()
    })
}

/// The statements of PostgreSQL's regression tests, which grammars-v4 has as examples.
pub fn postgresql_tests() -> Result<Vec<PathBuf>> {
    let scripts = search(&examples(&["sql/postgresql"])?, &["sql"])?;
    write_pieces("postgresql", &scripts, |script| {
        let script = script.replace('\r', "");
        let statements = script.split_inclusive(";\n");
        statements.filter(|sql| !sql.contains(['$', '\\'])).map(str::to_owned).collect()
    })
}

/// Gives a folder with each distinct piece of the `scripts`.
fn write_pieces(
    name: &str,
    scripts: &[PathBuf],
    cut: fn(&str) -> Vec<String>,
) -> Result<Vec<PathBuf>> {
    let (folder, texts) =
        (work("inputs").join(name), scripts.iter().flat_map(|it| places::read(it)));
    let pieces = BTreeSet::from_iter(texts.flat_map(|text| cut(&text)));
    for (index, piece) in pieces.iter().filter(|piece| !piece.trim().is_empty()).enumerate() {
        places::write(folder.join(format!("{index}.sql")), piece)?;
    }
    Ok(vec![folder])
}
