//! Data flows one way: no two modules of a folder import each other, directly or through others.
//! A module may use what its parent defines or exports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

use crate::grammar::RuleId;
use crate::graph;

/// The names that lead from the root of a crate to a module or an item.
type ItemPath = Vec<String>;

/// Adds the paths with which `tokens` continue `path`. A list in braces gives several.
fn follow(mut path: ItemPath, tokens: &[TokenTree], paths: &mut BTreeSet<ItemPath>) {
    let is_sign =
        |token: &TokenTree, sign| matches!(token, TokenTree::Punct(it) if it.as_char() == sign);
    match tokens {
        [TokenTree::Group(list), ..] => {
            let items = Vec::from_iter(list.stream());
            items.split(|it| is_sign(it, ',')).for_each(|it| follow(path.clone(), it, paths));
        }
        [TokenTree::Ident(name), rest @ ..] => {
            match name.to_string().as_str() {
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                name => path.push(name.to_owned()),
            }
            match rest {
                [one, two, rest @ ..] if is_sign(one, ':') && is_sign(two, ':') => {
                    follow(path, rest, paths)
                }
                _ => _ = paths.insert(path),
            }
        }
        _ => {}
    }
}

fn add_imports(module: &ItemPath, code: TokenStream, paths: &mut BTreeSet<ItemPath>) {
    let tokens = Vec::from_iter(code);
    for (index, token) in tokens.iter().enumerate() {
        let is_first = index == 0 || tokens[index - 1].to_string() != ":";
        match token {
            TokenTree::Ident(word) if word == "crate" || (word == "super" && is_first) => {
                follow(module.clone(), &tokens[index..], paths);
            }
            TokenTree::Group(group) => add_imports(module, group.stream(), paths),
            _ => {}
        }
    }
}

/// Tests may use any module.
fn add_modules(folder: &Path, parent: &ItemPath, all: &mut BTreeMap<ItemPath, BTreeSet<ItemPath>>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let module = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" | "template" => continue,
            "mod" | "lib" => parent.clone(),
            name => [&parent[..], &[name.to_owned()]].concat(),
        };
        if path.is_dir() {
            add_modules(&path, &module, all);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(path).unwrap();
            let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            add_imports(&module, product.parse().unwrap(), all.entry(module.clone()).or_default());
        }
    }
}

#[test]
fn modules_form_no_cycle() {
    for (source, known) in
        [("src", ["analysis", "plan"]), ("../rdgen-runtime/src", ["parser", "tokens"])]
    {
        let mut imports = BTreeMap::new();
        add_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join(source), &Vec::new(), &mut imports);
        let modules = Vec::from_iter(imports.keys());
        let number = |path: &[String]| modules.iter().position(|it| *it == path).map(RuleId::new);
        let mut edges = vec![Vec::new(); modules.len()];
        for (from, to) in
            imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)))
        {
            // An import counts for the two modules, side by side in a folder, that hold its ends.
            let fork = from.iter().zip(to).position(|(from, to)| from != to);
            if let Some((from, to)) =
                fork.and_then(|at| number(&from[..=at]).zip(number(&to[..=at])))
            {
                edges[from].push(to);
            }
        }
        let [from, to] = known.map(|name| number(&[name.to_owned()]).unwrap());
        assert!(edges[from].contains(&to));
        let cycles = graph::components(&edges).into_iter().filter(|members| members.len() > 1);
        let names = |cycle: Vec<RuleId>| {
            Vec::from_iter(cycle.iter().map(|it| modules[it.index()].join("::")))
        };
        let cycles = Vec::from_iter(cycles.map(names));
        assert!(cycles.is_empty(), "these import each other: {cycles:?}");
    }
}
