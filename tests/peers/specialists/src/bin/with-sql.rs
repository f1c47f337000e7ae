//! The worker for the crates sqlparser and sqlite3-parser.

use sqlite3_parser::{Bump, FallibleIterator};
use sqlparser::dialect::{Dialect, PostgreSqlDialect, SQLiteDialect};
use worker::{Contender, Goal, Landmarks, Result};

fn main() -> Result<()> {
    let sqlite3 = Contender::new("sqlite3-parser", |source, goal| {
        let arena = Bump::new();
        let parser = sqlite3_parser::lexer::sql::Parser::new(&arena, source.as_bytes());
        goal.finish(&parser.collect::<Vec<_>>()?, |statements| digest(statements.len()))
    });
    let sqlite = Contender::new("sqlparser", |source, goal| parse(&SQLiteDialect {}, source, goal));
    let postgresql =
        Contender::new("sqlparser", |source, goal| parse(&PostgreSqlDialect {}, source, goal));
    worker::serve(&[("sqlite-tests", &[sqlite3, sqlite]), ("postgresql", &[postgresql])])
}

fn parse(dialect: &dyn Dialect, source: &str, goal: Goal) -> Result<String> {
    let statements = sqlparser::parser::Parser::parse_sql(dialect, source)?;
    goal.finish(&statements, |statements| digest(statements.len()))
}

fn digest(statements: usize) -> Result<String> {
    let mut landmarks = Landmarks::default();
    (0..statements).for_each(|_| landmarks.note("statement", 0));
    landmarks.digest()
}
