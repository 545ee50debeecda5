//! The shape of the source tree.

use petgraph::graphmap::DiGraphMap;
use regex::Regex;
use std::path::{Path, PathBuf};

/// No module imports a later one.
const LAYERS: [&str; 25] = [
    "wording",
    "error",
    "index",
    "memory",
    "stop",
    "files",
    "rewriting",
    "parallel",
    "syntax",
    "automaton",
    "proof",
    "certificate",
    "sat",
    "encoding",
    "search",
    "progress",
    "report",
    "jobs",
    "pipeline",
    "campaign",
    "census",
    "survey",
    "library",
    "batch",
    "cli",
];

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

/// Each module's path, with the paths in this crate that it mentions outside its tests.
fn imports() -> Vec<(String, Vec<String>)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mention = Regex::new(r"\b((?:crate|super)(?:::\w+)*)(?:::\{([^;]*)\};)?").unwrap();
    let mut modules = Vec::new();
    for file in files_below(&root).into_iter().filter(|file| file.extension().unwrap() == "rs") {
        let name = file.strip_prefix(&root).unwrap().with_extension("").to_str().unwrap().replace('/', "::");
        let name = name.trim_end_matches("::mod").to_string();
        if ["lib", "main", "testing", "fuzzing"].contains(&&*name) || name.split("::").any(|part| part == "tests") {
            continue;
        }
        let source = std::fs::read_to_string(&file).unwrap().replace("(crate)", "").replace("(super)", "");
        let mut paths = Vec::new();
        for found in mention.captures_iter(source.split("#[cfg(test)]\nmod tests {").next().unwrap()) {
            let mut path: Vec<&str> =
                if found[1].starts_with("super") { name.split("::").collect() } else { Vec::new() };
            for part in found[1].split("::").filter(|&part| part != "crate") {
                if part == "super" { _ = path.pop() } else { path.push(part) }
            }
            let items = found.get(2).map_or("self", |items| items.as_str()).split(',').map(str::trim);
            paths.extend(items.filter(|item| !item.is_empty()).map(|item| [&path[..], &[item]].concat().join("::")));
        }
        modules.push((name, paths));
    }
    modules
}

fn layer(path: &str) -> usize {
    let top = path.split("::").next().unwrap();
    LAYERS.iter().position(|&layer| layer == top).unwrap_or_else(|| panic!("{path} is in no layer"))
}

#[test]
fn the_checker_imports_nothing_from_the_solver_the_encoders_or_the_search() {
    let checker = imports()
        .into_iter()
        .filter(|(name, _)| ["proof", "certificate"].iter().any(|trusted| name.starts_with(trusted)));
    let paths: Vec<String> = checker.flat_map(|(_, paths)| paths).collect();
    assert!(paths.iter().any(|path| path.starts_with("rewriting")));
    for path in paths {
        assert!(!["sat", "encoding", "search"].iter().any(|untrusted| path.starts_with(untrusted)), "{path}");
    }
}

#[test]
fn no_module_imports_a_later_layer() {
    for (name, paths) in imports() {
        paths.iter().for_each(|path| assert!(layer(path) <= layer(&name), "{name} imports {path}"));
    }
}

#[test]
fn no_siblings_import_each_other() {
    let modules = imports();
    let mut edges = Vec::new();
    for (name, paths) in &modules {
        for path in paths {
            let shared = name.split("::").zip(path.split("::")).take_while(|(own, other)| own == other).count();
            let [from, to] = [name, path].map(|path| path.split("::").take(shared + 1).collect::<Vec<_>>().join("::"));
            if modules.iter().any(|(module, _)| *module == to) {
                edges.push((from, to));
            }
        }
    }
    let graph: DiGraphMap<&String, ()> = edges.iter().map(|(from, to)| (from, to)).collect();
    assert!(graph.edge_count() > 100);
    let circles: Vec<_> = petgraph::algo::tarjan_scc(&graph).into_iter().filter(|circle| circle.len() > 1).collect();
    assert!(circles.is_empty(), "{circles:?}");
}

#[test]
fn only_the_table_and_the_driver_launch_an_engine() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let launch = Regex::new(r"\b(launch\w*|aim_at|at_once|Inquiry::new|schedule::run)\(").unwrap();
    // An engine is a module of `search` that has a task. It may launch parts of itself.
    let part = |file: &Path| Some(file.strip_prefix(root.join("search")).ok()?.iter().next()?.to_owned());
    let sources = files_below(&root).into_iter().filter(|file| !file.ends_with("tests.rs")).map(|file| {
        let source = std::fs::read_to_string(&file).unwrap();
        (source.split("#[cfg(test)]").next().unwrap().to_string(), file)
    });
    let sources: Vec<_> = sources.collect();
    let with_tasks = sources.iter().filter(|(source, _)| source.contains("impl Task<") || source.contains("Manner"));
    let engines: Vec<_> = with_tasks.map(|(_, file)| part(file).expect("a task is part of the search")).collect();
    let mut outside = Vec::new();
    for (source, file) in sources.iter().filter(|(source, _)| launch.is_match(source)) {
        let Some(own) = part(file).filter(|own| engines.contains(own)) else {
            outside.push(file.strip_prefix(&root).unwrap().to_str().unwrap());
            continue;
        };
        for other in engines.iter().filter(|&other| *other != own).map(|other| other.to_str().unwrap()) {
            let of_other = Regex::new(&format!(r"\b{other}::[\w:{{, ]*\b(launch|aim_at|Inquiry)")).unwrap();
            assert!(!of_other.is_match(source) && !source.contains("schedule::run"), "{file:?} launches {other}");
        }
    }
    outside.sort_unstable();
    assert_eq!(outside, ["search/driver.rs", "search/table.rs"]);
}

#[test]
fn the_scheduler_knows_no_engine_and_no_proof() {
    let scheduler = imports().into_iter().filter(|(name, _)| name.starts_with("search::schedule"));
    let paths: Vec<String> = scheduler.flat_map(|(_, paths)| paths).collect();
    assert!(paths.iter().any(|path| path.starts_with("stop")));
    for path in paths {
        assert!(path.starts_with("search::schedule") || layer(&path) <= layer("rewriting"), "{path}");
    }
}

/// With a second one, `cargo install --git` would ask which is meant.
#[test]
fn the_repository_holds_one_package() {
    let ignored = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(".gitignore")).unwrap();
    assert!(ignored.lines().any(|line| line.ends_with("fuzz/Cargo.toml")));
}
