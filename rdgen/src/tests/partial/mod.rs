//! Completion, `is_incomplete` and `parse_prefix`.

mod cases;
mod compiled;
mod random;

use super::Subject;
use crate::interpret::Interpreter;
use crate::interpret::partial::PartialInterpreter;

impl Subject {
    fn with_partial<T>(&self, run: impl FnOnce(&PartialInterpreter<'_>) -> T) -> T {
        let interpreter = Interpreter::without_helpers(&self.analysis);
        run(&PartialInterpreter::new(&interpreter, self.analysis.grammar.starts[0]))
    }
}
