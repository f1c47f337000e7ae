//! The inputs: the user's files, or else real ones from where they are usually installed.

pub mod json;
pub mod lua;
mod random;
mod script;
pub mod sql;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use walkdir::WalkDir;

use crate::language::{self, Language};
use crate::places::{self, Missing, work};
use crate::process::run;
pub use random::Random;

pub const MEGABYTE: usize = 1_000_000;
/// The name of the workload that shows what starting a parse costs.
pub const SMALL: &str = "json/100-bytes";
const GENERATED_BYTES: usize = 2 * MEGABYTE;

/// Gives files, or folders to search.
pub type Inputs = fn() -> Result<Vec<PathBuf>>;

/// Files that are parsed one after another and timed together.
pub struct Workload {
    pub name: String,
    pub language: &'static Language,
    pub files: Vec<PathBuf>,
}

pub fn size(file: &Path) -> usize {
    file.metadata().map_or(0, |file| file.len() as usize)
}

pub fn workloads(language: &'static Language, given: &[PathBuf]) -> Result<Vec<Workload>> {
    let mut files = search(given, language.extensions)?;
    if files.is_empty() {
        files = search(&(language.inputs)()?, language.extensions)?;
    }
    ensure!(!files.is_empty(), Missing("there are no input files".into()));
    if language.name == language::JSON.name {
        files.push(generated("100-bytes.json", json::SMALL)?);
    }
    let alone = |file: PathBuf| {
        let name = format!("{}/{}", language.name, file.file_stem().unwrap_or_default().display());
        Workload { name, language, files: vec![file] }
    };
    Ok(match language.sample_bytes {
        None => files.into_iter().map(alone).collect(),
        Some(bytes) => {
            vec![Workload { name: language.name.into(), language, files: sample(files, bytes) }]
        }
    })
}

pub fn search(roots: &[PathBuf], extensions: &[&str]) -> Result<Vec<PathBuf>> {
    // These hold broken files on purpose, or other projects.
    let is_apart = |entry: &walkdir::DirEntry| {
        entry.depth() > 0 && ["testdata", "site-packages"].iter().any(|it| entry.file_name() == *it)
    };
    let mut files = Vec::new();
    for root in roots {
        let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| !is_apart(entry)) {
            let path = std::path::absolute(entry?.path())?;
            let is_wanted = extensions.iter().any(|it| path.extension() == Some(it.as_ref()));
            files.extend((is_wanted && path.is_file() && size(&path) > 0).then_some(path));
        }
    }
    Ok(files)
}

/// A seeded choice of about `bytes`. One huge file must not stand for them all.
fn sample(mut files: Vec<PathBuf>, bytes: usize) -> Vec<PathBuf> {
    if files.len() > 1 && files.iter().map(|file| size(file)).sum::<usize>() > bytes {
        fastrand::Rng::with_seed(1).shuffle(&mut files);
        files.sort_by_cached_key(|file| size(file) > bytes / 10);
    }
    let mut taken = 0;
    let has_room = |file: &PathBuf| {
        let had_room = taken < bytes;
        taken += size(file);
        had_room
    };
    files.into_iter().filter(|file| places::read(file).is_ok()).take_while(has_room).collect()
}

pub fn generated(name: &str, text: &str) -> Result<PathBuf> {
    places::write(work("inputs").join(name), text)
}

fn printed_by(command: &mut Command) -> Result<PathBuf> {
    Ok(String::from_utf8(run(command)?.stdout)?.trim().into())
}

pub fn go_library() -> Result<Vec<PathBuf>> {
    Ok(vec![printed_by(Command::new("go").args(["env", "GOROOT"]))?.join("src")])
}

/// The module `java.base`, from Debian's openjdk-17-source.
pub fn jdk_source() -> Result<Vec<PathBuf>> {
    let (archive, folder) = (Path::new("/usr/lib/jvm/openjdk-17/lib/src.zip"), work("inputs/jdk"));
    ensure!(archive.exists(), Missing("openjdk-17-source is not installed".into()));
    std::fs::create_dir_all(&folder)?;
    if !folder.join("java.base").exists() {
        run(Command::new("jar").arg("xf").arg(archive).arg("java.base").current_dir(&folder))?;
    }
    Ok(vec![folder])
}

pub fn python_library() -> Result<Vec<PathBuf>> {
    let script = "import sysconfig; print(sysconfig.get_path('stdlib'))";
    Ok(vec![printed_by(Command::new("python3.11").args(["-c", script]))?])
}

/// The manifests and lock files of the crates that cargo has downloaded.
pub fn cargo_files() -> Result<Vec<PathBuf>> {
    let home = std::env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or(std::env::home_dir().map(|it| it.join(".cargo"))).unwrap_or_default();
    let entries = WalkDir::new(home.join("registry/src")).max_depth(3).sort_by_file_name();
    let files = entries.into_iter().flatten().map(walkdir::DirEntry::into_path);
    Ok(files.filter(|file| file.file_stem().is_some_and(|stem| stem == "Cargo")).collect())
}

pub fn examples(folders: &[&str]) -> Result<Vec<PathBuf>> {
    let root = places::named_by("RDGEN_GRAMMARS_V4")?;
    Ok(folders.iter().map(|folder| root.join(folder).join("examples")).collect())
}

pub fn json_files() -> Result<Vec<PathBuf>> {
    if let Ok(corpus) = places::named_by("RDGEN_CORPUS") {
        return Ok(vec![corpus.join("json/large")]);
    }
    Ok(vec![
        generated("numbers.json", &json::numbers(GENERATED_BYTES))?,
        generated("records.json", &json::records(GENERATED_BYTES))?,
        generated("text.json", &json::text(GENERATED_BYTES))?,
    ])
}

pub fn script_file() -> Result<Vec<PathBuf>> {
    Ok(vec![generated("generated.script", &script::program(GENERATED_BYTES))?])
}

/// Debian's nmap-common has 8 MB of Lua.
pub fn lua_files() -> Result<Vec<PathBuf>> {
    match Path::new("/usr/share/nmap") {
        nmap if nmap.is_dir() => Ok(vec![nmap.into()]),
        _ => Ok(vec![generated("generated.lua", &lua::module(GENERATED_BYTES))?]),
    }
}
