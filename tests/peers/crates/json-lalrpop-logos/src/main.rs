#[path = "../../../src/json/tree.rs"]
mod tree;
#[path = "../../../src/json/with_lalrpop.rs"]
mod with_lalrpop;

fn main() -> std::io::Result<()> {
    let source = std::io::read_to_string(std::io::stdin())?;
    println!("{:?}", with_lalrpop::parse(&source));
    Ok(())
}
