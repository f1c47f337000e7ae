fn main() -> Result<(), rdgen::Error> {
    rdgen::Generator::new().prompt(true).build("src/calc.ebnf")
}
