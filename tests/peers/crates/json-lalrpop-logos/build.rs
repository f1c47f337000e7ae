fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out_dir = std::path::Path::new(&std::env::var("OUT_DIR")?).join("json");
    lalrpop::Configuration::new().set_in_dir("../../src/json").set_out_dir(out_dir).process()
}
