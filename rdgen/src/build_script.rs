//! Generating from `build.rs`.

use std::io::{self, Write};
use std::path::Path;

use crate::diagnostic::Findings;
use crate::{Error, Generator, output};

/// For a build script: generates the parser of `src/calc.ebnf` as `calc.rs` in `OUT_DIR`.
///
/// Cargo shows the grammar's warnings, and runs the script again when the grammar or a file that
/// it includes has changed. [`Generator::build`] takes options.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), rdgen::Error> {
///     rdgen::build("src/calc.ebnf")
/// }
/// ```
///
/// The crate then has `mod calc { include!(concat!(env!("OUT_DIR"), "/calc.rs")); }`.
///
/// # Errors
///
/// If the grammar has errors, a file cannot be read or written, or `OUT_DIR` is not set.
pub fn build(path: impl AsRef<Path>) -> Result<(), Error> {
    Generator::new().build(path)
}

impl Generator {
    /// Does what [`build`] does, with this generator's options.
    ///
    /// # Errors
    ///
    /// As for [`build`].
    pub fn build(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let out_dir = std::env::var_os("OUT_DIR")
            .ok_or_else(|| Error("OUT_DIR is not set: `build` is for build scripts".into()))?;
        let mut directives = String::new();
        let built = self.build_in(path.as_ref(), out_dir.as_ref(), &mut directives);
        let told = io::stdout().write_all(directives.as_bytes());
        built.and(told.map_err(|error| Error(format!("cannot write to cargo: {error}"))))
    }

    fn build_in(&self, path: &Path, out_dir: &Path, directives: &mut String) -> Result<(), Error> {
        let mut findings = Findings::default();
        let generated = self.generate_file(path, &mut findings);
        let includes = findings.sources.files.iter().skip(1).map(|file| file.path.as_path());
        let inputs: Vec<&Path> = [path].into_iter().chain(includes).collect();
        for input in &inputs {
            *directives += &format!("cargo::rerun-if-changed={}\n", watched(input));
        }
        let generated = generated?;
        for line in generated.warnings().iter().flat_map(|warning| warning.lines()) {
            // Cargo says "warning" itself.
            let line = line.strip_prefix("warning: ").unwrap_or(line);
            *directives += &format!("cargo::warning={line}\n");
        }
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(".rs");
        let target = out_dir.join(name);
        output::write(&target, generated.code(), inputs)
            .map_err(|error| Error::io("write", &target, &error))
    }
}

/// `path`, or the nearest folder around it whose name one line of a directive can hold.
fn watched(path: &Path) -> &str {
    let fits = |name: &&str| !name.is_empty() && !name.contains(char::is_control);
    path.ancestors().filter_map(Path::to_str).find(fits).unwrap_or(".")
}

#[cfg(test)]
mod tests {
    use std::fs;

    use crate::Generator;

    /// Builds the first of `files`. Gives the directives and the code.
    fn build(files: &[(&str, &str)]) -> (Vec<String>, Option<String>) {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let (grammar, mut directives) = (folder.path().join(files[0].0), String::new());
        let built = Generator::new().build_in(&grammar, folder.path(), &mut directives);
        let code = fs::read_to_string(grammar.with_extension("rs")).ok();
        assert_eq!(built.is_ok(), code.is_some());
        let directives = directives.replace(folder.path().to_str().unwrap(), "DIR");
        (directives.replace('\\', "/").lines().map(String::from).collect(), code)
    }

    #[test]
    fn watches_includes_whether_or_not_it_succeeds() {
        for (included, succeeds) in [("t = \"x\" ;", true), ("t = ( \"x\" ;", false)] {
            let main = "%include \"b.ebnf\"\n%start s\ns = t \"y\" ;";
            let (directives, code) = build(&[("a.v2.ebnf", main), ("b.ebnf", included)]);
            let watched = ["a.v2", "b"].map(|it| format!("cargo::rerun-if-changed=DIR/{it}.ebnf"));
            assert_eq!(directives, watched);
            assert_eq!(code.is_some_and(|code| code.contains("fn parse_s")), succeeds);
        }
    }

    #[cfg(unix)]
    #[test]
    fn no_text_becomes_a_directive() {
        let grammar = r#"s = s s | "x\ncargo::rustc-cfg=text" ;"#;
        let (directives, _) = build(&[("g\ncargo::rustc-cfg=name.ebnf", grammar)]);
        assert_eq!(directives[0], "cargo::rerun-if-changed=DIR");
        assert!(directives.len() > 3);
        assert!(directives[1..].iter().all(|line| line.starts_with("cargo::warning=")));
    }
}
