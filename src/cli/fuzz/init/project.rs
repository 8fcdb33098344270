//! The user's crate, and where the function to fuzz comes from.

use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, InlineTable};
use walkdir::WalkDir;

use super::workspace::{Workspace, moved};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::cli::fuzz::paths::{crate_root, read_manifest, relative};

pub struct Project {
    /// The `fuzz/` folder, which need not exist yet.
    pub fuzz: PathBuf,
    /// The function, from its crate's name on.
    pub call: String,
    pub package: String,
    /// The crate of the function: its name among the dependencies, and where it comes from.
    pub dependency: (String, InlineTable),
    pub workspace: Workspace,
}

pub fn text<'a>(manifest: &'a DocumentMut, table: &str, key: &str) -> Option<&'a str> {
    manifest.get(table)?.get(key)?.as_str()
}

pub fn library_name(manifest: &DocumentMut) -> Option<String> {
    let name = text(manifest, "lib", "name").or(text(manifest, "package", "name"));
    name.map(|name| name.replace('-', "_"))
}

/// The crate's name and the rest.
fn split_call(call: &str) -> Result<(&str, &str)> {
    let is_plain = call.chars().all(|c| c.is_alphanumeric() || "_:<>, #".contains(c));
    let parts = call.trim_start_matches("::").split_once("::");
    parts.filter(|(first, rest)| is_plain && !first.is_empty() && !rest.is_empty()).ok_or_else(
        || {
            Diagnostic::error(format!("`{call}` is not the path of a function"))
                .help("write it as in --call my_crate::parse")
                .into()
        },
    )
}

impl Project {
    /// Finds the crate around the working folder, and in it or beside it the crate of `call`.
    pub fn find(call: &str) -> Result<Self> {
        let ((first, rest), root) = (split_call(call)?, crate_root()?);
        let (manifest, fuzz) = (read_manifest(&root.join("Cargo.toml"))?, root.join("fuzz"));
        let (own_name, workspace) = (library_name(&manifest), Workspace::around(&root)?);
        let first = own_name.as_deref().filter(|_| first == "crate").unwrap_or(first);
        let fuzz_manifest = read_manifest(&fuzz.join("Cargo.toml")).unwrap_or_default();
        let declared = declared(&fuzz_manifest, &fuzz, first, &workspace, &fuzz)
            .or_else(|| declared(&manifest, &root, first, &workspace, &fuzz));
        let dependency = match declared {
            Some(declared) => Some(declared),
            None => local_crate(&root, first, &fuzz)?,
        };
        let inheritable = || {
            let key = workspace.dependency_names().find(|key| key.replace('-', "_") == first)?;
            Some((key.to_owned(), workspace.inherited(key, &InlineTable::new(), &fuzz)?))
        };
        let dependency = dependency.or_else(inheritable).ok_or_else(|| {
            let own = own_name.as_ref().map(|name| format!("; this crate is `{name}`"));
            Diagnostic::error(format!("`{first}` is neither this crate nor one that it depends on"))
                .help(format!("--call starts with the name of a crate{}", own.unwrap_or_default()))
        })?;
        let package = text(&manifest, "package", "name").unwrap_or("workspace").to_owned();
        Ok(Self { call: format!("{first}::{rest}"), fuzz, package, dependency, workspace })
    }

    /// A dependency of the crate in `folder`, for the target to share.
    pub fn dependency_of(&self, folder: &Path, name: &str) -> Result<(String, InlineTable)> {
        let manifest = read_manifest(&folder.join("Cargo.toml"))?;
        declared(&manifest, folder, name, &self.workspace, &self.fuzz).ok_or_else(|| {
            let message =
                format!("the target needs `{name}`, and the parser's crate does not name it");
            Diagnostic::error(message)
                .help("pass a function that runs the parser with --call")
                .into()
        })
    }

    /// Whether a path is committed along with the crate: it lies in its repository or its workspace.
    pub fn holds(&self, path: &Path) -> bool {
        let root = &self.workspace.root;
        path.starts_with(root.ancestors().find(|own| own.join(".git").exists()).unwrap_or(root))
    }
}

/// A crate at or below `root`, by the name of its library.
fn local_crate(root: &Path, name: &str, fuzz: &Path) -> Result<Option<(String, InlineTable)>> {
    let is_searched = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0
            || (entry.file_type().is_dir() && name != "target" && !name.starts_with('.'))
    };
    let folders = WalkDir::new(root).max_depth(3).sort_by_file_name().into_iter();
    for folder in folders.filter_entry(is_searched).flatten() {
        let manifest = read_manifest(&folder.path().join("Cargo.toml")).unwrap_or_default();
        if library_name(&manifest).as_deref() != Some(name) {
            continue;
        }
        if !folder.path().join("src/lib.rs").is_file() && !manifest.contains_key("lib") {
            let message = format!("`{name}` has no library, so a fuzz target cannot call it");
            let help = "move the parser to src/lib.rs, or run the program with `sentential test`";
            return Err(Diagnostic::error(message).help(help).into());
        }
        let package = text(&manifest, "package", "name").unwrap_or(name).to_owned();
        return Ok(Some((
            package,
            InlineTable::from_iter([("path", relative(fuzz, folder.path()))]),
        )));
    }
    Ok(None)
}

/// A dependency of the manifest in `folder`, as seen from `fuzz`.
fn declared(
    manifest: &DocumentMut,
    folder: &Path,
    name: &str,
    workspace: &Workspace,
    fuzz: &Path,
) -> Option<(String, InlineTable)> {
    let platforms = manifest.get("target").and_then(|all| all.as_table_like());
    let platforms = platforms.into_iter().flat_map(|all| all.iter()).map(|(_, platform)| platform);
    let tables = [manifest.as_item()].into_iter().chain(platforms).flat_map(|section| {
        ["dependencies", "dev-dependencies"].map(|key| section.get(key)?.as_table_like())
    });
    let (key, item) = tables
        .flatten()
        .flat_map(|table| table.iter())
        .find(|(key, _)| key.replace('-', "_") == name)?;
    let table = moved(item, folder, fuzz);
    let is_inherited = table.contains_key("workspace");
    Some((
        key.to_owned(),
        if is_inherited { workspace.inherited(key, &table, fuzz)? } else { table },
    ))
}
