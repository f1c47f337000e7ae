fn main() -> Result<(), Box<dyn std::error::Error>> {
    rdgen::build("../../../../examples/json/src/json.ebnf")?;
    Ok(())
}
