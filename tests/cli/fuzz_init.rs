//! What `fuzz init` writes. `.ci/fuzz` builds and runs such a target.

use crate::common::Folder;

fn project() -> Folder {
    let folder =
        Folder::with("Cargo.toml", "[package]\nname = \"my-crate\"\nversion = \"0.1.0\"\n");
    folder.write("src/lib.rs", "");
    folder.write("grammar/list.cfg", "L -> n | L , n\n%token n /[0-9]+/");
    folder
}

const INIT: [&str; 5] = ["fuzz", "init", "grammar/list.cfg", "--call", "my_crate::parse"];

#[test]
fn it_writes_a_target_seeds_and_a_dictionary() {
    let folder = project();
    folder.run(&INIT).exits(0).prints("cargo fuzz run -s none list");
    assert!(folder.read("fuzz/fuzz_targets/list.rs").contains("my_crate::parse(input.text())"));
    assert!(folder.read("fuzz/Cargo.toml").contains("my-crate = { path = \"..\" }"));
    assert!(folder.read("fuzz/list.dict").contains("\",\"\n"));
    let seeds: Vec<_> = std::fs::read_dir(folder.path().join("fuzz/corpus/list"))
        .unwrap()
        .map(|seed| seed.unwrap().path().display().to_string())
        .collect();
    folder
        .run(
            &[
                &["parse", "grammar/list.cfg"],
                &seeds.iter().map(String::as_str).collect::<Vec<_>>()[..],
            ]
            .concat(),
        )
        .exits(0);
    let manifest = folder.read("fuzz/Cargo.toml");
    folder.run(&INIT).exits(0);
    assert_eq!(folder.read("fuzz/Cargo.toml"), manifest);
}

#[test]
fn it_adds_to_an_existing_folder_and_overwrites_nothing() {
    let (folder, manifest) = (
        project(),
        "[package]\nname = \"mine\" # kept\n\n[[bin]]\nname = \"old\"\npath = \"old.rs\"\n",
    );
    folder.write("fuzz/Cargo.toml", manifest);
    folder.write("fuzz/list.dict", "\"mine\"\n");
    folder
        .run(&[&INIT[..], &["--library", "https://example.org/sentential.git"]].concat())
        .exits(0);
    let added = folder.read("fuzz/Cargo.toml");
    assert!(
        added.starts_with(manifest)
            && added.contains("git = \"https://example.org/sentential.git\""),
        "{added}"
    );
    assert_eq!(folder.read("fuzz/list.dict"), "\"mine\"\n");
    folder.write("fuzz/fuzz_targets/list.rs", "// edited");
    folder.run(&INIT).exits(2).notes("exists already");
    assert_eq!(folder.read("fuzz/fuzz_targets/list.rs"), "// edited");
}

#[test]
fn an_error_leaves_nothing_behind() {
    let folder = project();
    folder
        .run(&["fuzz", "init", "grammar/list.cfg", "--call", "other::parse"])
        .exits(2)
        .notes("this crate is `my_crate`");
    folder.run(&["fuzz", "init", "grammar/list.cfg", "--call", "parse(); evil"]).exits(2);
    folder
        .run(&[&INIT[..], &["--library", "src"]].concat())
        .exits(2)
        .notes("does not hold the sentential crate");
    assert!(!folder.path().join("fuzz").exists());
}
