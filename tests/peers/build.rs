//! Runs the three generators that work from a build script.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;
    lelwel::build("src/json/with_lelwel/json.llw");
    rdgen::build("src/json/json.ebnf")?;
    rdgen::build("src/script/script.ebnf")?;
    rdgen::build("/tmp/lexer-lua/lua.ebnf")?;
    Ok(())
}
