//! The manifest of the `fuzz/` folder.

use std::path::{Path, PathBuf};

use semver::{Op, Version, VersionReq};
use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, value};

use super::project::{Project, text};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::cli::fuzz::paths::{is_fuzz_manifest, read_manifest, relative, shown};

/// The first release of libfuzzer-sys with all that `fuzz_grammar!` uses.
const LIBFUZZER: Version = Version::new(0, 4, 10);

/// What `fuzz/Cargo.toml` is to hold.
pub struct Manifest {
    pub document: DocumentMut,
    /// The requirement on libfuzzer-sys that had to be raised.
    pub raised: Option<String>,
}

/// What a target depends on besides the parser's crate.
pub struct Needs<'a> {
    /// Where the sentential crate is.
    pub library: Option<&'a str>,
    /// That of sentential which reads the grammar.
    pub feature: Option<&'a str>,
    /// The crate of a generated parser's types.
    pub runtime: Option<(String, InlineTable)>,
}

fn refusal(path: &Path, why: &str) -> Diagnostic {
    Diagnostic::error(format!("{} {why}, and nothing was changed", shown(path)))
}

impl Manifest {
    /// The present manifest or a new one, with the target and what it needs added.
    pub fn new(project: &Project, target: &str, needs: &Needs<'_>) -> Result<Self> {
        let path = project.fuzz.join("Cargo.toml");
        let mut document = if path.exists() { read_manifest(&path)? } else { fresh(project)? };
        if !is_fuzz_manifest(&document) {
            let help = "move that folder, or if it is one, give it `cargo-fuzz = true` under [package.metadata]";
            return Err(refusal(&path, "is not the manifest of a cargo-fuzz crate")
                .help(help)
                .into());
        }
        let dependencies = document.entry("dependencies").or_insert(Item::Table(Table::new()));
        let dependencies = dependencies
            .as_table_like_mut()
            .ok_or_else(|| refusal(&path, "has a `dependencies` that is not a table"))?;
        let raised = require_libfuzzer(dependencies, project, &path)?;
        for (name, source) in [&project.dependency].into_iter().chain(&needs.runtime) {
            dependencies.entry(name).or_insert(value(source.clone()));
        }
        if !dependencies.contains_key("sentential") {
            dependencies.insert("sentential", value(library_dependency(needs.library, project)?));
        }
        if let Some((feature, dependency)) = needs.feature.zip(dependencies.get_mut("sentential")) {
            add_feature(dependency, feature).ok_or_else(|| {
                refusal(&path, "has a dependency on sentential that cannot take a feature")
            })?;
        }
        add_target(&mut document, target, &path)?;
        Ok(Self { document, raised })
    }

    /// The folder of the sentential crate, if it is named by one.
    pub fn library_folder(&self) -> Option<&str> {
        self.document.get("dependencies")?.get("sentential")?.get("path")?.as_str()
    }
}

fn fresh(project: &Project) -> Result<DocumentMut> {
    let text = include_str!("manifest.template").replace("NAME", &project.package);
    let mut document = text.parse().map_err(|_| Error::new("the crate's name is not valid"))?;
    project.workspace.copy_patches(&mut document, &project.fuzz);
    Ok(document)
}

fn add_feature(dependency: &mut Item, feature: &str) -> Option<()> {
    let table = dependency.as_table_like_mut()?;
    let features = table.entry("features").or_insert(value(Array::new())).as_array_mut()?;
    if features.iter().all(|own| own.as_str() != Some(feature)) {
        features.push(feature);
        table.fmt();
    }
    Some(())
}

/// Cargo updates a lock file by itself once the requirement rules out the locked release.
fn require_libfuzzer(
    dependencies: &mut dyn TableLike,
    project: &Project,
    path: &Path,
) -> Result<Option<String>> {
    let entry = dependencies.entry("libfuzzer-sys").or_insert(value(LIBFUZZER.to_string()));
    let too_old = |why: &str| {
        refusal(path, why).help(format!("the target needs libfuzzer-sys {LIBFUZZER} or later"))
    };
    if entry.get("workspace").is_some() {
        let inherited =
            project.workspace.inherited("libfuzzer-sys", &InlineTable::new(), &project.fuzz);
        let version = inherited.as_ref().and_then(|table| table.get("version")?.as_str());
        return match version.filter(|version| allows_older(version)) {
            Some(old) => {
                Err(too_old(&format!("inherits libfuzzer-sys {old} from the workspace")).into())
            }
            None => Ok(None),
        };
    }
    // A git or path dependency has no version to go by.
    if entry.is_table_like() && entry.get("version").is_none() {
        return Ok(None);
    }
    let version = if entry.is_table_like() { &mut entry["version"] } else { entry };
    let Some(old) = version.as_str().filter(|old| allows_older(old)).map(str::to_owned) else {
        return Ok(None);
    };
    if !VersionReq::parse(&old).is_ok_and(|old| old.matches(&LIBFUZZER)) {
        return Err(too_old(&format!("holds libfuzzer-sys to `{old}`")).into());
    }
    let decor = version.as_value().map(|old| old.decor().clone()).unwrap_or_default();
    let mut raised = toml_edit::Value::from(LIBFUZZER.to_string());
    *raised.decor_mut() = decor;
    *version = Item::Value(raised);
    Ok(Some(old))
}

fn allows_older(requirement: &str) -> bool {
    let is_high_floor = |own: &semver::Comparator| {
        let floor = Version::new(own.major, own.minor.unwrap_or(0), own.patch.unwrap_or(0));
        !matches!(own.op, Op::Less | Op::LessEq) && floor >= LIBFUZZER
    };
    !VersionReq::parse(requirement).is_ok_and(|own| own.comparators.iter().any(is_high_floor))
}

fn add_target(document: &mut DocumentMut, target: &str, path: &Path) -> Result<()> {
    let targets = document.entry("bin").or_insert(Item::ArrayOfTables(ArrayOfTables::new()));
    let targets = targets
        .as_array_of_tables_mut()
        .ok_or_else(|| refusal(path, "has a `bin` that is not written as [[bin]] tables"))?;
    let file = format!("fuzz_targets/{target}.rs");
    let has =
        |table: &Table, key: &str, text: &str| table.get(key).and_then(Item::as_str) == Some(text);
    let present = targets.iter().find(|table| has(table, "name", target));
    match present.map(|table| has(table, "path", &file)) {
        Some(true) => {}
        Some(false) => {
            return Err(refusal(path, &format!("has a target named `{target}` already")).into());
        }
        None => {
            let flags = ["test", "doc", "bench"].map(|flag| (flag, value(false)));
            let names = [("name", value(target)), ("path", value(file))];
            targets.push(names.into_iter().chain(flags).collect());
        }
    }
    Ok(())
}

/// The crate is not published, so it is named by its folder or its repository.
fn library_dependency(library: Option<&str>, project: &Project) -> Result<InlineTable> {
    let place = library.unwrap_or(env!("CARGO_MANIFEST_DIR"));
    let source = match place.strip_prefix("git@").and_then(|rest| rest.split_once(':')) {
        Some((host, path)) => ("git", format!("ssh://git@{host}/{path}")),
        None if place.contains("://") => ("git", place.to_owned()),
        None => {
            let is_ours = |folder: &PathBuf| {
                read_manifest(&folder.join("Cargo.toml"))
                    .is_ok_and(|manifest| text(&manifest, "package", "name") == Some("sentential"))
            };
            let folder = Path::new(place).canonicalize().ok().filter(is_ours).ok_or_else(|| {
                let what =
                    if library.is_some() { "" } else { ", which this binary was built from," };
                Diagnostic::error(format!("{place}{what} does not hold the sentential crate"))
                    .help("give its folder or its git URL with --library")
            })?;
            let is_committed = project.holds(&folder);
            (
                "path",
                if is_committed {
                    relative(&project.fuzz, &folder)
                } else {
                    folder.display().to_string()
                },
            )
        }
    };
    let mut dependency = InlineTable::from_iter([source]);
    dependency.insert("default-features", false.into());
    dependency.fmt();
    Ok(dependency)
}
