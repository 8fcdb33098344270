//! The manual is held to the product: its examples run, its links lead somewhere, and its module
//! map is that of the code.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{BINARY, Folder, repository};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let pages = files(repository("docs").as_ref())
        .into_iter()
        .filter(|path| path.extension().is_some_and(|ext| ext == "md"));
    pages
        .chain([repository("README.md").into()])
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

/// A line `...` stands for any lines.
fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        (["...", rest @ ..], _) => {
            (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..]))
        }
        ([line, rest @ ..], [own, others @ ..]) => {
            line.trim_end() == own.trim_end() && matches(rest, others)
        }
        _ => expected.iter().chain(actual).all(|line| line.is_empty()),
    }
}

#[test]
fn every_console_block_prints_what_it_shows() {
    let (mut commands, mut wrong) = (0, String::new());
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for (page, text) in pages() {
        let folder = Folder::new();
        let shipped = ["grammars", "corpus", "docs", "examples"].map(repository);
        assert!(
            Command::new("cp")
                .arg("-R")
                .args(shipped)
                .arg(folder.path())
                .status()
                .unwrap()
                .success()
        );
        for block in text
            .split("```console\n")
            .skip(1)
            .map(|rest| format!("\n{}", rest.split("\n```").next().unwrap()))
        {
            let steps: Vec<_> = block
                .split("\n$ ")
                .skip(1)
                .map(|step| step.split_once('\n').unwrap_or((step, "")))
                .collect();
            // One shell runs the block. The mark between its commands leaves `$?` as it was.
            let script: String = steps
                .iter()
                .map(|(command, _)| format!("s=$?; printf '\\036'; (exit $s)\n{command}\n"))
                .collect();
            let mut shell = Command::new("sh");
            let output = shell
                .args(["-c", &format!("exec 2>&1\n{script}")])
                .env("PATH", &path)
                .current_dir(folder.path())
                .output()
                .unwrap();
            let output = String::from_utf8_lossy(&output.stdout);
            assert_eq!(
                output.matches('\u{1e}').count(),
                steps.len(),
                "{}: {block}\n{output}",
                page.display()
            );
            for ((command, expected), actual) in steps.iter().zip(output.split('\u{1e}').skip(1)) {
                commands += 1;
                if !matches(
                    &expected.lines().collect::<Vec<_>>(),
                    &actual.lines().collect::<Vec<_>>(),
                ) {
                    wrong += &format!("{}\n$ {command}\n{actual}\n", page.display());
                }
            }
        }
    }
    assert!(wrong.is_empty() && commands > 20, "{wrong}");
}

#[test]
fn every_link_leads_to_a_file() {
    for (page, text) in pages() {
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.contains("://"))
        {
            assert!(page.parent().unwrap().join(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn the_module_map_is_the_code_and_imports_point_only_upward() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.split("## Module map").nth(1).unwrap().split("\n## ").next().unwrap();
    let map: Vec<_> =
        table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let (source, mut modules) = (PathBuf::from(repository("src")), BTreeSet::new());
    for file in
        files(&source).into_iter().filter(|file| file.extension().is_some_and(|ext| ext == "rs"))
    {
        let module = file
            .strip_prefix(&source)
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs")
            .to_owned();
        if ["lib", "main", "random_grammars"].contains(&module.as_str())
            || file.ends_with("tests.rs")
            || file.parent().unwrap().ends_with("tests")
        {
            continue;
        }
        let (text, own) =
            (std::fs::read_to_string(&file).unwrap(), map.iter().position(|name| *name == module));
        let code = text
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//") && !line.contains("$crate"));
        for path in code.flat_map(|line| {
            line.split("crate::").skip(1).filter(move |_| !line.contains("_crate::"))
        }) {
            let used = path.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            assert!(
                map.iter().position(|name| *name == used).is_some_and(|used| Some(used) <= own),
                "{} uses crate::{path}",
                file.display()
            );
        }
        modules.insert(module);
    }
    assert_eq!(modules, map.iter().map(|name| name.to_string()).collect());
}
