fn main() -> Result<(), Box<dyn std::error::Error>> {
    rdgen::build("../../src/json/json.ebnf")?;
    Ok(())
}
