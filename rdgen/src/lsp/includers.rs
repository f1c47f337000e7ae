//! The files on disk that may include a given one. No file says who includes it.

use std::cell::RefCell;
use std::collections::{BTreeSet, VecDeque};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use super::uri;
use crate::decode::decode;
use crate::notation::{self, Disk, Files};

pub const EXTENSIONS: [&str; 4] = ["ebnf", "bnf", "abnf", "g4"];
const SKIPPED_FOLDERS: [&str; 2] = ["target", "node_modules"];
/// Entries of the workspace's folders that are looked at, the shallowest first.
const MAX_ENTRIES: usize = 20_000;
/// A file that includes another has one of these.
const KEYWORDS: [&str; 3] = ["%include", "import", "tokenVocab"];

/// The grammar files in and below `folders`, to this many `levels`.
pub fn grammar_files(folders: &[PathBuf], levels: usize) -> BTreeSet<PathBuf> {
    let mut pending: VecDeque<_> = folders.iter().map(|folder| (folder.clone(), 1)).collect();
    let (mut found, mut budget) = (BTreeSet::new(), MAX_ENTRIES);
    while let Some((folder, level)) = pending.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten().take(budget) {
            budget -= 1;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                found.extend(is_grammar(&path).then_some(path));
            } else if level < levels && !name.starts_with('.') && !SKIPPED_FOLDERS.contains(&&*name)
            {
                pending.push_back((path, level + 1));
            }
        }
    }
    found
}

pub fn is_grammar(path: &Path) -> bool {
    path.extension().is_some_and(|own| EXTENSIONS.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// Those of `candidates` that include one of `targets`, directly or not, the outermost first.
pub fn of(targets: &[PathBuf], candidates: &BTreeSet<PathBuf>) -> Vec<PathBuf> {
    let with_keyword = |path: &PathBuf| {
        let text = decode(&Disk.read(path).ok()?).ok()?.text.into_owned();
        KEYWORDS.iter().any(|word| text.contains(word)).then(|| (path.clone(), text))
    };
    let mut candidates = Vec::from_iter(candidates.iter().filter_map(with_keyword));
    let (mut found, mut pending) = (Vec::new(), targets.to_vec());
    while let Some(target) = pending.pop() {
        let (stem, identity) =
            (target.file_stem().unwrap_or_default().to_string_lossy(), uri::identity(&target));
        // The search for the name spares most files from being parsed.
        let includes_it = |(path, text): &mut (PathBuf, String)| {
            has_word(text, &stem) && included(path, text).contains(&identity)
        };
        let includers = Vec::from_iter(candidates.extract_if(.., includes_it).map(|it| it.0));
        pending.extend(includers.iter().cloned());
        found.splice(0..0, includers);
    }
    found
}

fn has_word(text: &str, word: &str) -> bool {
    text.match_indices(word).any(|(at, _)| {
        !text[..at].ends_with(char::is_alphanumeric)
            && !text[at + word.len()..].starts_with(char::is_alphanumeric)
    })
}

/// The identities of the files that `text` itself includes.
fn included(path: &Path, text: &str) -> Vec<PathBuf> {
    struct Asked(RefCell<Vec<PathBuf>>);
    impl Files for Asked {
        fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
            self.0.borrow_mut().push(uri::identity(path));
            Err(io::ErrorKind::NotFound.into())
        }
    }
    let asked = Asked(RefCell::default());
    let load = || {
        notation::load(
            &asked,
            path,
            text.as_bytes(),
            &Default::default(),
            &mut Default::default(),
            &mut Vec::new(),
        )
    };
    _ = catch_unwind(AssertUnwindSafe(load));
    asked.0.into_inner()
}
