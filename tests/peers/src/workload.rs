//! The inputs: the user's files, and generated ones for the languages that those leave out.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use walkdir::WalkDir;

use crate::contender::Contender;
use crate::{json, lua, script};

pub const MEGABYTE: usize = 1_000_000;
/// The name of the workload that shows what starting a parse costs.
pub const SMALL: &str = "json/100-bytes";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    Json,
    Script,
    Lua,
}

impl Language {
    pub const ALL: [Self; 3] = [Self::Json, Self::Script, Self::Lua];

    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Script => "script",
            Self::Lua => "lua",
        }
    }

    pub fn contenders(self) -> &'static [Contender] {
        match self {
            Self::Json => json::CONTENDERS,
            Self::Script => script::CONTENDERS,
            Self::Lua => lua::CONTENDERS,
        }
    }

    fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "json" => Some(Self::Json),
            "lua" | "nse" => Some(Self::Lua),
            _ => None,
        }
    }

    /// Named inputs of about `bytes` each.
    pub fn generate(self, bytes: usize) -> Vec<Workload> {
        let texts = match self {
            Self::Json => vec![
                ("numbers", json::input::numbers(bytes)),
                ("records", json::input::records(bytes)),
                ("text", json::input::text(bytes)),
            ],
            Self::Script => vec![("generated", script::input::program(bytes))],
            Self::Lua => vec![("generated", lua::input::module(bytes))],
        };
        let workload =
            |(name, text)| Workload::generated(self, format!("{}/{name}", self.name()), text);
        texts.into_iter().map(workload).collect()
    }
}

pub struct Source {
    /// The path of a file, or the name of a generated input.
    pub origin: String,
    pub text: String,
}

/// Sources that are parsed one after another and timed together.
pub struct Workload {
    pub name: String,
    pub language: Language,
    pub sources: Vec<Source>,
}

impl Workload {
    pub fn bytes(&self) -> usize {
        self.sources.iter().map(|source| source.text.len()).sum()
    }

    fn generated(language: Language, name: String, text: String) -> Self {
        Self { sources: vec![Source { origin: name.clone(), text }], name, language }
    }

    fn read(language: Language, named_after: &Path, files: &[PathBuf]) -> Result<Self> {
        let read = |path: &PathBuf| {
            let origin = path.display().to_string();
            let text =
                std::fs::read_to_string(path).with_context(|| format!("cannot read {origin}"))?;
            Ok(Source { origin, text })
        };
        let sources = files.iter().map(read).collect::<Result<_>>()?;
        let path = named_after.canonicalize()?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = format!("{}/{}", language.name(), stem.replace(char::is_control, " "));
        Ok(Self { name, language, sources })
    }
}

pub fn collect(paths: &[PathBuf]) -> Result<Vec<Workload>> {
    let mut workloads = Vec::new();
    for path in paths {
        workloads.extend(read(path)?);
    }
    for language in Language::ALL {
        if workloads.iter().all(|workload| workload.language != language) {
            workloads.extend(language.generate(2 * MEGABYTE));
        }
    }
    workloads.push(Workload::generated(Language::Json, SMALL.into(), json::input::SMALL.into()));
    workloads.sort_by_key(|workload| workload.language);
    Ok(workloads)
}

/// Each JSON file is a workload. Lua files are small, so those of a folder make one together.
fn read(path: &Path) -> Result<Vec<Workload>> {
    let (mut workloads, mut lua_files) = (Vec::new(), Vec::new());
    for entry in WalkDir::new(path).sort_by_file_name() {
        let file = entry?.into_path();
        match Language::of(&file).filter(|_| file.is_file()) {
            Some(Language::Lua) => lua_files.push(file),
            Some(language) => {
                workloads.push(Workload::read(language, &file, std::slice::from_ref(&file))?)
            }
            None => {}
        }
    }
    if !lua_files.is_empty() {
        workloads.push(Workload::read(Language::Lua, path, &lua_files)?);
    }
    ensure!(!workloads.is_empty(), "{}: no .json, .lua or .nse file", path.display());
    if let Some(empty) = workloads.iter().find(|workload| workload.bytes() == 0) {
        bail!("{} is empty, so it has no speed", empty.name);
    }
    Ok(workloads)
}
