fn main() -> Result<(), rdgen::Error> {
    rdgen::build("src/calc.ebnf")
}
