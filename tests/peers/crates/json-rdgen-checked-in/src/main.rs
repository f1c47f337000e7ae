#[path = "../../../../../examples/json/src/parser.rs"]
mod parser;

fn main() -> std::io::Result<()> {
    let source = std::io::read_to_string(std::io::stdin())?;
    println!("{:?}", parser::parse(&rdgen_runtime::Arena::new(), &source));
    Ok(())
}
