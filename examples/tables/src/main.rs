//! Lists the tables that each statement of a SQL script reads and writes:
//! `cargo run -p tables < examples/tables/shop.sql`.

mod parser;

use std::collections::BTreeSet;
use std::process::ExitCode;

use parser::{Query, Relation, Statement, Table, Visitor, walk_query, walk_statement};
use rdgen_runtime::{Arena, ParseError, Token};

#[derive(Default)]
struct Tables {
    read: BTreeSet<String>,
    written: BTreeSet<String>,
    /// The names that `WITH` gives to queries. They hide tables.
    queries: Vec<String>,
}

impl<'a> Visitor<'a> for Tables {
    fn visit_statement(&mut self, statement: &'a Statement<'a>) {
        let targets: &[&Table<'_>] = match statement {
            Statement::Query(_) => &[],
            Statement::Insert { table, .. }
            | Statement::Update { table, .. }
            | Statement::Delete { table, .. }
            | Statement::Create { table, .. } => std::slice::from_ref(table),
            Statement::Drop { tables, .. } => tables,
        };
        self.written.extend(targets.iter().map(|table| full_name(table)));
        walk_statement(self, statement);
    }

    fn visit_query(&mut self, query: &'a Query<'a>) {
        let &Query::With { recursive, common_tables, operand, .. } = query else {
            return walk_query(self, query);
        };
        let outer: usize = self.queries.len();
        if recursive {
            self.queries.extend(common_tables.iter().map(|it| name(it.name)));
        }
        for common in common_tables {
            self.visit_query(common.query);
            self.queries.push(name(common.name));
        }
        self.visit_query(operand);
        self.queries.truncate(outer);
    }

    fn visit_relation(&mut self, relation: &'a Relation<'a>) {
        match relation {
            Relation::Table { table, .. } => {
                let name: String = full_name(table);
                self.read.extend((!self.queries.contains(&name)).then_some(name));
            }
            Relation::Derived { query, .. } => self.visit_query(query),
        }
    }
}

/// Only quotes keep the case of a name.
fn name(token: Token<'_>) -> String {
    match token.text().strip_prefix('"') {
        Some(quoted) => quoted.trim_end_matches('"').to_owned(),
        None => token.text().to_lowercase(),
    }
}

fn full_name(table: &Table<'_>) -> String {
    Vec::from_iter(table.schema.into_iter().chain([table.name]).map(name)).join(".")
}

/// A line for each statement.
fn report(source: &str) -> Result<Vec<String>, ParseError> {
    let (arena, mut lines) = (Arena::new(), Vec::new());
    for statement in parser::parse(&arena, source)?.statements.iter().flatten() {
        let mut tables = Tables::default();
        tables.visit_statement(statement);
        let (line, _) = statement.span().line_and_column(source);
        lines.push(format!("{line}: reads {:?}, writes {:?}", tables.read, tables.written));
    }
    Ok(lines)
}

fn main() -> std::io::Result<ExitCode> {
    let source: String = std::io::read_to_string(std::io::stdin())?;
    match report(&source) {
        Ok(lines) => lines.iter().for_each(|line| println!("{line}")),
        Err(error) => {
            eprint!("{}", error.render(&source));
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}

#[test]
fn subqueries_count_and_named_queries_do_not() {
    let expected = [
        r#"1: reads {}, writes {"totals"}"#,
        r#"4: reads {"customers", "shop.orders"}, writes {"totals"}"#,
        r#"10: reads {"totals"}, writes {"customers"}"#,
        r#"13: reads {"customers"}, writes {"carts"}"#,
        r#"14: reads {}, writes {"Old Totals", "totals"}"#,
    ];
    assert_eq!(report(include_str!("../shop.sql")).unwrap(), expected);
    let shadowing = report("WITH t AS (SELECT * FROM t) SELECT * FROM t").unwrap();
    assert_eq!(shadowing, [r#"1: reads {"t"}, writes {}"#]);
}
