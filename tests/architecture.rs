//! Dependencies point one way, between the files of a crate as between crates.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::repository;

type Module = Vec<String>;

/// A file's code, without comments or unit tests.
fn read_modules(folder: &Path, module: &Module, sources: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = if ["mod", "lib"].contains(&name) {
            module.clone()
        } else {
            [module, &[name.to_owned()][..]].concat()
        };
        if path.is_dir() && name != "bin" {
            read_modules(&path, &own, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") && name != "tests" {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            sources.insert(
                own,
                code.map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join(" "),
            );
        }
    }
}

/// The paths of a file's `use` items, each with whether it is only passed on.
fn imports(source: &str) -> Vec<(Vec<String>, bool)> {
    let mut paths = Vec::new();
    for (start, _) in
        source.match_indices("use ").filter(|(at, _)| source[..*at].ends_with(' ') || *at == 0)
    {
        let is_passed_on = source[..start].ends_with("pub ") || source[..start].ends_with(") ");
        let tree = source[start + 4..].split(';').next().unwrap();
        let mut prefixes = vec![String::new()];
        for piece in tree.split_inclusive(['{', ',', '}']) {
            let name = piece.trim_matches(['{', ',', '}', ' ']).split(" as ").next().unwrap();
            let path = prefixes.last().cloned().unwrap_or_default() + name;
            if piece.ends_with('{') {
                prefixes.push(path);
                continue;
            }
            paths.extend(
                (!name.is_empty())
                    .then(|| (path.split("::").map(str::to_owned).collect(), is_passed_on)),
            );
            prefixes
                .truncate(prefixes.len() - usize::from(piece.ends_with('}') && prefixes.len() > 1));
        }
    }
    paths
}

/// The module that defines what `path` names, unless that is in another crate.
fn definer(sources: &BTreeMap<Module, String>, from: &Module, path: &[String]) -> Option<Module> {
    let mut module = from.clone();
    for (index, name) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if sources.contains_key(&child) => module = child,
            _ if index == 0 => return None,
            _ => {
                let origin = imports(&sources[&module])
                    .into_iter()
                    .find(|(path, _)| path.last() == Some(name));
                return origin
                    .map_or(Some(module.clone()), |(path, _)| definer(sources, &module, &path));
            }
        }
    }
    Some(module)
}

/// The modules that are in a ring, or that depend on one.
fn tangled(sources: &BTreeMap<Module, String>) -> Vec<String> {
    let needs = |(module, source): (&Module, &String)| {
        let used = imports(source).into_iter().filter(|(_, is_passed_on)| !is_passed_on);
        let mut needs: BTreeSet<Module> =
            used.filter_map(|(path, _)| definer(sources, module, &path)).collect();
        // A parent calls into its children without importing them.
        let body: String = source.split(';').filter(|item| !item.contains("use ")).collect();
        let is_called = |child: &&Module| {
            child.split_last().is_some_and(|(name, parent)| {
                parent == &module[..] && body.contains(&format!(" {name}::"))
            })
        };
        needs.extend(sources.keys().filter(is_called).cloned());
        needs.remove(module);
        (module.clone(), needs)
    };
    let mut graph: BTreeMap<Module, BTreeSet<Module>> = sources.iter().map(needs).collect();
    while let Some(leaf) = graph
        .keys()
        .find(|module| graph[*module].iter().all(|need| !graph.contains_key(need)))
        .cloned()
    {
        graph.remove(&leaf);
    }
    graph.keys().map(|module| module.join("::")).collect()
}

#[test]
fn a_ring_is_found_through_a_re_export() {
    let files = [
        ("", "pub use a::A; fn f() { b::g() }"),
        ("a", "use super::b::{g, h};"),
        ("b", "use crate::A;"),
    ];
    let module = |name: &str| name.split_terminator("::").map(str::to_owned).collect();
    assert_eq!(
        tangled(
            &files.into_iter().map(|(name, source)| (module(name), source.to_owned())).collect()
        ),
        ["", "a", "b"]
    );
}

#[test]
fn no_files_import_each_other_in_a_ring() {
    for name in
        ["protocol", "documents", "filters", "backend", "bridge", "sim", "admin", "web", "cli"]
    {
        let mut sources = BTreeMap::new();
        read_modules(&repository().join(name).join("src"), &Module::new(), &mut sources);
        assert_eq!(tangled(&sources), [""; 0], "{name}");
    }
}
