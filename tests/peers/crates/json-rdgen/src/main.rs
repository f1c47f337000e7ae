mod parser {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

fn main() -> std::io::Result<()> {
    let source = std::io::read_to_string(std::io::stdin())?;
    println!("{:?}", parser::parse(&rdgen_runtime::Arena::new(), &source));
    Ok(())
}
