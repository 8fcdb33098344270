//! The user's crate, and the manifest of its `fuzz/` folder.

use std::path::{Path, PathBuf};

use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, value};
use walkdir::WalkDir;

use crate::base::diagnostic::{Diagnostic, Error, Result};

pub struct Project {
    /// The `fuzz/` folder, which need not exist yet.
    pub fuzz: PathBuf,
    /// The function, from its crate's name on.
    pub call: String,
    package: String,
    /// The crate of the function: its name among the dependencies, and where it comes from.
    dependency: (String, Item),
}

fn read(path: &Path) -> Result<DocumentMut> {
    let text = std::fs::read_to_string(path)
        .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
    text.parse().map_err(|error: toml_edit::TomlError| {
        Error::new(format!("{} is not valid TOML: {}", path.display(), error.message()))
    })
}

fn text<'a>(manifest: &'a DocumentMut, table: &str, key: &str) -> Option<&'a str> {
    manifest.get(table)?.get(key)?.as_str()
}

fn library_name(manifest: &DocumentMut) -> Option<String> {
    text(manifest, "lib", "name")
        .or(text(manifest, "package", "name"))
        .map(|name| name.replace('-', "_"))
}

fn inline(key: &str, text: &str) -> InlineTable {
    InlineTable::from_iter([(key, text)])
}

/// The way from a folder to a path, with forward slashes. Both are absolute.
pub fn relative(from: &Path, to: &Path) -> String {
    let shared = from.components().zip(to.components()).take_while(|(from, to)| from == to).count();
    // Where they share only the root, the way between them says less than the path itself.
    if shared <= 1 {
        return to.display().to_string();
    }
    let down =
        to.components().skip(shared).map(|part| part.as_os_str().to_string_lossy().into_owned());
    from.components()
        .skip(shared)
        .map(|_| "..".to_owned())
        .chain(down)
        .collect::<Vec<_>>()
        .join("/")
}

impl Project {
    /// Finds the crate around the working folder, and in it or beside it the crate of `call`.
    pub fn find(call: &str) -> Result<Self> {
        let plain = call.chars().all(|c| c.is_alphanumeric() || "_:<>, #".contains(c));
        let Some((first, rest)) = call
            .trim_start_matches("::")
            .split_once("::")
            .filter(|(first, rest)| plain && !first.is_empty() && !rest.is_empty())
        else {
            return Err(Diagnostic::error(format!("`{call}` is not the path of a function"))
                .help("write it as in --call my_crate::parse")
                .into());
        };
        let here = std::env::current_dir()
            .and_then(|here| here.canonicalize())
            .map_err(|error| Error::new(format!("cannot find the working folder: {error}")))?;
        let is_root = |folder: &&Path| {
            folder.join("Cargo.toml").is_file()
                && !(folder.ends_with("fuzz") && folder.join("../Cargo.toml").is_file())
        };
        let root = here.ancestors().find(is_root).ok_or_else(|| {
            Diagnostic::error("there is no Cargo.toml here or above")
                .help("run this inside the crate that has the parser")
        })?;
        let manifest = read(&root.join("Cargo.toml"))?;
        let first = if first == "crate" {
            library_name(&manifest).unwrap_or_default()
        } else {
            first.to_owned()
        };
        let (package, fuzz) = (
            text(&manifest, "package", "name").unwrap_or("workspace").to_owned(),
            root.join("fuzz"),
        );
        let dependency = match local_crate(root, &first) {
            Some((folder, own))
                if !folder.join("src/lib.rs").is_file() && own.get("lib").is_none() =>
            {
                let message = format!("`{first}` has no library, so a fuzz target cannot call it");
                return Err(Diagnostic::error(message)
                    .help(
                        "move the parser to src/lib.rs, or run the program with `sentential test`",
                    )
                    .into());
            }
            Some((folder, own)) => (
                text(&own, "package", "name").unwrap_or(&first).to_owned(),
                value(inline("path", &relative(&fuzz, &folder))),
            ),
            None => borrowed_dependency(root, &manifest, &first).ok_or_else(|| {
                let own = library_name(&manifest)
                    .map_or(String::new(), |name| format!("; this crate is `{name}`"));
                Diagnostic::error(format!(
                    "`{first}` is neither this crate nor one that it depends on"
                ))
                .help(format!("--call starts with the name of a crate{own}"))
            })?,
        };
        Ok(Self { fuzz, call: format!("{first}::{rest}"), package, dependency })
    }

    /// The text of `fuzz/Cargo.toml` with the target and what it needs added, and nothing changed.
    pub fn fuzz_manifest(&self, target: &str, library: Option<&str>) -> Result<String> {
        let path = self.fuzz.join("Cargo.toml");
        let fresh = || {
            format!(
                "{}\n",
                include_str!("manifest.template").trim_end().replace("NAME", &self.package)
            )
            .parse()
            .map_err(|_| Error::new("the crate's name is not valid"))
        };
        let mut manifest: DocumentMut = if path.exists() { read(&path)? } else { fresh()? };
        let odd =
            |key: &str| Error::new(format!("{} has a `{key}` that is not a table", path.display()));
        let dependencies = manifest
            .entry("dependencies")
            .or_insert(Item::Table(Table::new()))
            .as_table_like_mut()
            .ok_or_else(|| odd("dependencies"))?;
        dependencies.entry("libfuzzer-sys").or_insert(value("0.4.10"));
        dependencies.entry(&self.dependency.0).or_insert(self.dependency.1.clone());
        if !dependencies.contains_key("sentential") {
            dependencies.insert("sentential", value(library_dependency(library)?));
        }
        let targets = manifest
            .entry("bin")
            .or_insert(Item::ArrayOfTables(ArrayOfTables::new()))
            .as_array_of_tables_mut()
            .ok_or_else(|| odd("bin"))?;
        let file = format!("fuzz_targets/{target}.rs");
        let known =
            targets.iter().find(|known| known.get("name").and_then(Item::as_str) == Some(target));
        match known {
            Some(known) if known.get("path").and_then(Item::as_str) == Some(&file) => {}
            Some(_) => {
                return Err(Error::new(format!(
                    "{} has a target named `{target}` already, and nothing was changed",
                    path.display()
                )));
            }
            None => {
                let flags = ["test", "doc", "bench"].map(|flag| (flag, value(false)));
                let table = [("name", value(target)), ("path", value(file))]
                    .into_iter()
                    .chain(flags)
                    .collect();
                targets.push(table);
            }
        }
        Ok(manifest.to_string())
    }
}

/// The folder and manifest of a crate at or below `root`, by the name of its library.
fn local_crate(root: &Path, name: &str) -> Option<(PathBuf, DocumentMut)> {
    let searched = |entry: &walkdir::DirEntry| {
        entry.depth() == 0
            || (entry.file_type().is_dir()
                && entry.file_name() != "target"
                && !entry.file_name().to_string_lossy().starts_with('.'))
    };
    WalkDir::new(root)
        .max_depth(3)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(searched)
        .flatten()
        .find_map(|folder| {
            let manifest = read(&folder.path().join("Cargo.toml")).ok()?;
            (library_name(&manifest)? == name).then(|| (folder.into_path(), manifest))
        })
}

/// A dependency of the crate or of its fuzz targets, as seen from `fuzz/`.
fn borrowed_dependency(root: &Path, manifest: &DocumentMut, name: &str) -> Option<(String, Item)> {
    let find = |manifest: &DocumentMut| {
        let tables = ["dependencies", "dev-dependencies"]
            .into_iter()
            .filter_map(|key| manifest.get(key)?.as_table_like());
        tables
            .flat_map(|table| table.iter())
            .find(|(key, _)| key.replace('-', "_") == name)
            .map(|(key, item)| (key.to_owned(), item.clone()))
    };
    let (key, mut item) = read(&root.join("fuzz/Cargo.toml"))
        .ok()
        .as_ref()
        .and_then(find)
        .or_else(|| find(manifest))?;
    if let Some(table) = item.as_table_like_mut() {
        table.remove("optional");
        if let Some(path) =
            table.get("path").and_then(Item::as_str).map(|path| Path::new("..").join(path))
        {
            table.insert("path", value(path.to_string_lossy().into_owned()));
        }
    }
    item.get("workspace").is_none().then_some((key, item))
}

/// The crate is not published, so it is named by its folder or its repository.
fn library_dependency(library: Option<&str>) -> Result<InlineTable> {
    let place = library.unwrap_or(env!("CARGO_MANIFEST_DIR"));
    let mut dependency = match place.strip_prefix("git@").and_then(|rest| rest.split_once(':')) {
        Some((host, path)) => inline("git", &format!("ssh://git@{host}/{path}")),
        None if place.contains("://") => inline("git", place),
        None => {
            let ours = |folder: &PathBuf| {
                read(&folder.join("Cargo.toml"))
                    .is_ok_and(|manifest| text(&manifest, "package", "name") == Some("sentential"))
            };
            let folder = Path::new(place).canonicalize().ok().filter(ours).ok_or_else(|| {
                let what =
                    if library.is_some() { "" } else { ", which this binary was built from," };
                Diagnostic::error(format!("{place}{what} does not hold the sentential crate"))
                    .help("give its folder or its git URL with --library")
            })?;
            inline("path", &folder.to_string_lossy())
        }
    };
    dependency.insert("default-features", false.into());
    dependency.fmt();
    Ok(dependency)
}
