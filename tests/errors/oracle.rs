//! The verdicts of a language's own parser, which are kept between runs.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;

use crate::language::Language;
use crate::{work, write};

pub struct Oracle {
    language: &'static Language,
    /// By the hash of the text.
    known: BTreeMap<u64, String>,
    path: PathBuf,
}

impl Oracle {
    pub fn new(language: &'static Language) -> Self {
        let path = work(&format!("verdicts/{}.tsv", language.name));
        let entry = |line: &str| {
            let (hash, complaint) = line.split_once('\t')?;
            Some((hash.parse().ok()?, complaint.to_owned()))
        };
        let kept = std::fs::read_to_string(&path).unwrap_or_default();
        Self { language, known: kept.lines().filter_map(entry).collect(), path }
    }

    /// For each text, the first error as `line: message`, or nothing.
    pub fn complaints<'t>(&mut self, texts: impl Iterator<Item = &'t str>) -> Vec<String> {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let texts = Vec::from_iter(texts.map(|text| (hasher.hash_one(text), text)));
        let new: HashMap<u64, &str> =
            texts.iter().copied().filter(|(hash, _)| !self.known.contains_key(hash)).collect();
        if !new.is_empty() {
            let (hashes, new): (Vec<u64>, Vec<&str>) = new.into_iter().unzip();
            let complaints = (self.language.complaints)(&new);
            assert_eq!(complaints.len(), new.len());
            let complaints = complaints.iter().map(|it| it.replace(['\n', '\r'], " "));
            self.known.extend(hashes.into_iter().zip(complaints));
            let lines = self.known.iter().map(|(hash, complaint)| format!("{hash}\t{complaint}\n"));
            write(&self.path, &String::from_iter(lines));
        }
        texts.iter().map(|(hash, _)| self.known[hash].clone()).collect()
    }
}
