//! Generating from `build.rs`.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::Findings;
use crate::generator::shown;
use crate::{Error, Generator, output};

/// What this run of the build script has written.
static BUILT: Mutex<Vec<Built>> = Mutex::new(Vec::new());

struct Built {
    grammar: PathBuf,
    target: PathBuf,
    code: String,
}

/// For a build script: generates the parser of `src/calc.ebnf` as `calc.rs` in `OUT_DIR`.
///
/// Cargo shows the grammar's warnings, and runs the script again when the grammar or a file that
/// it includes has changed. [`Generator::build`] takes options, and [`Generator::build_as`]
/// another name for the file.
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
/// If the grammar has errors, a file cannot be read or written, or `OUT_DIR` is not set. Also if
/// the script has just written another parser to the same file.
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
        self.build_as(&path, default_name(path.as_ref()))
    }

    /// Does what [`build`](Self::build) does, but calls the file in `OUT_DIR` `file_name`.
    ///
    /// ```no_run
    /// let generator = rdgen::Generator::new();
    /// generator.build_as("src/sql/grammar.ebnf", "sql.rs")?;
    /// generator.build_as("src/json/grammar.ebnf", "json.rs")?;
    /// # Ok::<(), rdgen::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`build`], and if `file_name` has a folder in it.
    pub fn build_as(
        &self,
        path: impl AsRef<Path>,
        file_name: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let out_dir = std::env::var_os("OUT_DIR")
            .ok_or_else(|| Error("OUT_DIR is not set: `build` is for build scripts".into()))?;
        let target = file_in(out_dir.as_ref(), file_name.as_ref())?;
        let mut directives = String::new();
        let built = self.build_to(path.as_ref(), &target, &mut directives);
        let told = io::stdout().write_all(directives.as_bytes());
        built.and(told.map_err(|error| Error(format!("cannot write to cargo: {error}"))))
    }

    fn build_to(&self, path: &Path, target: &Path, directives: &mut String) -> Result<(), Error> {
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
        let code = generated.code();
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(earlier) = built.iter().find(|it| it.code != code && it.is_still_at(target)) {
            return Err(Error(format!(
                "the parser of {} would overwrite {}, which holds the parser of {}\n\
                 help: give one of them another file name with `Generator::build_as`",
                shown(path),
                shown(target),
                shown(&earlier.grammar),
            )));
        }
        output::write(target, code, inputs).map_err(|error| Error::io("write", target, &error))?;
        built.push(Built { grammar: path.into(), target: target.into(), code: code.into() });
        Ok(())
    }
}

impl Built {
    /// A script may have moved the file away, and a file system may ignore case.
    fn is_still_at(&self, target: &Path) -> bool {
        let folded = |path: &Path| path.to_string_lossy().to_lowercase();
        folded(&self.target) == folded(target)
            && fs::read(target).is_ok_and(|bytes| bytes == self.code.as_bytes())
    }
}

fn default_name(grammar: &Path) -> PathBuf {
    [grammar.file_stem().unwrap_or_default(), OsStr::new("rs")].join(OsStr::new(".")).into()
}

fn file_in(folder: &Path, name: &Path) -> Result<PathBuf, Error> {
    if name.file_name() != Some(name.as_os_str()) {
        return Err(Error(format!("`{}` is not the bare name of a file", shown(name))));
    }
    Ok(folder.join(name))
}

/// `path`, or the nearest folder around it whose name one line of a directive can hold.
fn watched(path: &Path) -> &str {
    let fits = |name: &&str| !name.is_empty() && !name.contains(char::is_control);
    path.ancestors().filter_map(Path::to_str).find(fits).unwrap_or(".")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Builds the first of `files`. Gives the directives and the code.
    fn build(files: &[(&str, &str)]) -> (Vec<String>, Option<String>) {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let (grammar, mut directives) = (folder.path().join(files[0].0), String::new());
        let target = folder.path().join(default_name(&grammar));
        let built = Generator::new().build_to(&grammar, &target, &mut directives);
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

    #[test]
    fn watches_a_lex_file_that_is_yet_to_be_written() {
        let folder = tempfile::tempdir().unwrap();
        let (file, mut directives) = (|name| folder.path().join(name), String::new());
        fs::write(file("parse.y"), "%%\ns : A ;").unwrap();
        let generator = Generator::new().lexer(file("scan.l"));
        assert!(generator.build_to(&file("parse.y"), &file("p.rs"), &mut directives).is_err());
        assert!(directives.ends_with("scan.l\n"), "{directives}");
    }

    #[test]
    fn one_parser_never_overwrites_another() {
        let folder = tempfile::tempdir().unwrap();
        let file = |name: &str| folder.path().join(name);
        let build = |language: &str, target: &str| {
            let grammar = file(language).join("grammar.ebnf");
            fs::create_dir_all(file(language)).unwrap();
            fs::write(&grammar, format!("{language} = 'x' ;")).unwrap();
            Generator::new().build_to(&grammar, &file(target), &mut String::new())
        };
        fs::write(file("grammar.rs"), "// From an earlier run").unwrap();
        build("sql", "grammar.rs").and(build("sql", "grammar.rs")).unwrap();
        let message = build("json", "grammar.rs").unwrap_err().to_string();
        assert!(message.contains(&format!("would overwrite {}", shown(&file("grammar.rs")))));
        assert!(fs::read_to_string(file("grammar.rs")).unwrap().contains("fn parse_sql"));

        build("json", "json.rs").unwrap();
        fs::rename(file("grammar.rs"), file("sql.rs")).unwrap();
        build("json", "grammar.rs").unwrap();
    }

    #[test]
    fn the_file_stays_in_its_folder() {
        for name in ["", "..", "../a.rs", "/a.rs", "a/b.rs", "a/"] {
            assert!(file_in("out".as_ref(), name.as_ref()).is_err(), "{name}");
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
