//! The code is laid out as `docs/architecture.md` says: imports point one way, between modules and
//! between files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;

use crate::common::{files_under, repository};

/// A file of `src/`, as the path of its module.
type Module = Vec<String>;

/// The code of each file, without comments, strings and unit tests.
fn sources() -> BTreeMap<Module, String> {
    let root = repository("src");
    let prose =
        Regex::new(r##"//.*|'(\\.|[^\\'])'|r#"(?s:.*?)"#|r"[^"]*"|"(?s:\\.|[^\\"])*""##).unwrap();
    let mut sources = BTreeMap::new();
    for file in files_under(Path::new(&root)) {
        let Some(path) = file.strip_prefix(&root).unwrap().to_str().unwrap().strip_suffix(".rs")
        else {
            continue;
        };
        let module: Module =
            path.split(['/', '\\']).filter(|&part| part != "mod").map(String::from).collect();
        if ["lib", "main", "tests", "random_grammars"].contains(&module.last().unwrap().as_str()) {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        sources.insert(module, prose.replace_all(code, " ").into_owned());
    }
    sources
}

/// The paths of a `use` tree: `a::{b, c::d}` has `a::b` and `a::c::d`.
fn paths_of_use(tree: &str) -> Vec<String> {
    let (mut paths, mut prefixes, mut word) = (Vec::new(), vec![String::new()], String::new());
    for c in tree.chars().chain([',']) {
        if !"{,}".contains(c) {
            word.push(c);
            continue;
        }
        let name = word.split_whitespace().next().unwrap_or("");
        let path = format!("{}{name}", prefixes.last().unwrap());
        if c == '{' {
            prefixes.push(path);
        } else if !name.is_empty() {
            paths.push(path);
        }
        if c == '}' {
            prefixes.pop();
        }
        word.clear();
    }
    paths
}

/// For each file, the other files that it names.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let sources = sources();
    let import = Regex::new(r"\buse ([^;]*);").unwrap();
    let inline = Regex::new(r"[^\w:$]([a-z_]+(?:::\w+)+)").unwrap();
    let mut imports = BTreeMap::new();
    for (module, code) in &sources {
        let mut paths: Vec<_> =
            import.captures_iter(code).flat_map(|found| paths_of_use(&found[1])).collect();
        let rest = import.replace_all(code, "");
        paths.extend(inline.captures_iter(&rest).map(|found| found[1].to_owned()));
        let mut named = BTreeSet::new();
        for path in paths {
            let mut file = module.clone();
            for part in path.split("::") {
                let child = [&file[..], &[part.to_owned()]].concat();
                match part {
                    "crate" => file.clear(),
                    "super" => drop(file.pop()),
                    _ if sources.contains_key(&child) => file = child,
                    _ => break,
                }
            }
            if file != *module && !file.is_empty() {
                named.insert(file);
            }
        }
        imports.insert(module.clone(), named);
    }
    imports
}

#[test]
fn a_module_imports_only_from_those_above_it_in_the_map() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.split("## Module map").nth(1).unwrap().split("\n#").next().unwrap();
    let map: Vec<_> =
        table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let row = |file: &Module| map.iter().position(|&name| name == file[0]);
    let imports = imports();
    let modules: BTreeSet<_> = imports.keys().map(|file| file[0].as_str()).collect();
    assert_eq!(modules, map.iter().copied().collect());
    for (file, named) in &imports {
        for other in named {
            assert!(row(other) <= row(file), "{} uses {}", file.join("/"), other.join("/"));
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    // Files that import none of those left are taken away. Each file that stays leads to a circle.
    let mut left = imports();
    assert!(left.values().flatten().count() > left.len(), "the imports were not found");
    loop {
        let is_free = |named: &BTreeSet<Module>| !named.iter().any(|file| left.contains_key(file));
        let free: Vec<_> =
            left.iter().filter(|(_, named)| is_free(named)).map(|(file, _)| file.clone()).collect();
        if free.is_empty() {
            break;
        }
        left.retain(|file, _| !free.contains(file));
    }
    let Some(mut file) = left.keys().next() else { return };
    let mut way = Vec::new();
    while !way.contains(&file) {
        way.push(file);
        file = left[file].iter().find(|&next| left.contains_key(next)).unwrap();
    }
    let circle = way.iter().skip_while(|&&own| own != file).chain([&file]);
    panic!("{}", circle.map(|file| file.join("/")).collect::<Vec<_>>().join(" uses "));
}

#[test]
fn report_runs_no_lexer_parser_or_generator() {
    let work = r"\b(Lexer|Speller|Earley|Oracle|Driver|Generator)(::new|[,;>)}])|\.(earley|lex|trace)\(|machine\.(parse|path|verdict)\(";
    let work = Regex::new(work).unwrap();
    for (file, code) in sources().iter().filter(|(file, _)| file[0] == "report") {
        let found =
            work.find(&code.replace("ParserId::Earley", "")).map(|found| found.as_str().to_owned());
        assert_eq!(found, None, "in {}", file.join("/"));
    }
}
