//! The grammar as written → the tables of the runtime's `WrittenGrammar`, for completion and for
//! prompts. The runtime's `partial/format.rs` gives their layout.

mod lexemes;
mod rules;

pub use lexemes::lexemes;
pub use rules::rules;

#[derive(Default)]
pub struct Table {
    pub numbers: Vec<u32>,
    pub texts: Vec<String>,
}

impl Table {
    fn push_list(&mut self, list: impl IntoIterator<Item = u32>) {
        let head = self.numbers.len();
        self.numbers.push(0);
        self.numbers.extend(list);
        self.numbers[head] = (self.numbers.len() - head - 1) as u32;
    }
}
