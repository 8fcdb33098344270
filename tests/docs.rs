//! The manual is held to the product: its examples run, and its links lead somewhere.
#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{BINARY, Folder, files_under, repository};

fn pages() -> Vec<(PathBuf, String)> {
    let pages = files_under(repository("docs").as_ref())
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

/// The anchors of a page's headings, as GitHub makes them.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter_map(|line| line.strip_prefix('#')?.split_once(' '));
    let anchor = |(_, title): (&str, &str)| {
        title
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for (page, text) in pages() {
        let prose: String = text.split('`').step_by(2).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            if !anchor.is_empty() {
                let anchors = anchors(&std::fs::read_to_string(target).unwrap());
                assert!(anchors.iter().any(|own| own == anchor), "{}: {link}", page.display());
            }
        }
    }
}
