//! Builds a target with `cargo fuzz`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::wrapper;
use crate::base::choices::stable_hash;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::wording::some_of;
use crate::cli::fuzz::paths::{read_manifest, shown};

#[derive(clap::Args)]
#[command(next_help_heading = "Building the target")]
pub struct BuildArgs {
    /// As for cargo fuzz [default: address on a nightly toolchain, and else none]
    #[arg(long, short, value_name = "NAME")]
    sanitizer: Option<String>,
    /// Build without optimisation
    #[arg(long, short = 'D', conflicts_with = "release")]
    dev: bool,
    /// Build the parser without debug assertions and overflow checks
    #[arg(long, short = 'O')]
    release: bool,
    /// Features of the fuzz crate
    #[arg(long, value_name = "LIST")]
    features: Option<String>,
    /// Where to build. Cargo reuses what it finds there, instrumented or not [default: a folder of its own in fuzz/target]
    #[arg(long, value_name = "DIR")]
    target_dir: Option<PathBuf>,
}

pub struct Built {
    pub program: PathBuf,
    /// The flags with which `cargo fuzz` builds the parser in the same way.
    pub flags: Vec<String>,
}

/// What a tool prints. Its messages go to the user.
fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.map_err(|error| Error::new(format!("cannot run `{name}`: {error}")))?;
    if !output.status.success() {
        let task = command.get_args().next().unwrap_or_default().display();
        return Err(Error::new(format!("`{name} {task}` failed")));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn check_target(fuzz: &Path, target: &str) -> Result<()> {
    let (path, help) = (fuzz.join("Cargo.toml"), "`sentential fuzz init` writes a target");
    if !path.is_file() {
        return Err(Diagnostic::error(format!("there is no {}", shown(&path))).help(help).into());
    }
    let manifest = read_manifest(&path)?;
    let tables = manifest.get("bin").and_then(|all| all.as_array_of_tables()).into_iter().flatten();
    let names: Vec<_> = tables.filter_map(|table| table.get("name")?.as_str()).collect();
    if names.contains(&target) {
        return Ok(());
    }
    let error = Diagnostic::error(format!("{} has no target `{target}`", shown(&path)));
    let listed = format!("it has {}", some_of(names.iter(), ", ", 12));
    Err(error.help(if names.is_empty() { help } else { &listed }).into())
}

impl BuildArgs {
    pub fn build(&self, fuzz: &Path, target: &str) -> Result<Built> {
        check_target(fuzz, target)?;
        let version = Command::new("cargo").args(["fuzz", "--version"]).output();
        if !version.is_ok_and(|output| output.status.success()) {
            let error = Diagnostic::error("cannot run `cargo fuzz`");
            return Err(error.help("install it with `cargo install cargo-fuzz`").into());
        }
        let rustc = output_of(
            Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into())).arg("-vV"),
        )?;
        let field = |key| rustc.lines().find_map(|line| line.strip_prefix(key)).unwrap_or("");
        let is_nightly = ["-nightly", "-dev"].iter().any(|end| field("release: ").ends_with(end));
        let sanitizer =
            self.sanitizer.as_deref().unwrap_or(if is_nightly { "address" } else { "none" });
        let (host, metadata) = (field("host: "), self.metadata(fuzz, field("host: "))?);
        let ours = only_ours(&metadata);
        // Cargo does not know what a wrapper does, so each choice of packages has its own folder.
        let folder = self.target_dir.clone().unwrap_or_else(|| {
            let usual =
                metadata["target_directory"].as_str().map_or(fuzz.join("target"), PathBuf::from);
            let names: Vec<_> =
                ours.iter().filter_map(|package| package.split('@').next()).collect();
            usual.join(format!("sentential-{:08x}", stable_hash(names.join(" ").as_bytes()) as u32))
        });
        let mut cargo = Command::new("cargo");
        let flags = self.flags(sanitizer);
        cargo.args(["fuzz", "build", "--target", host]).args(&flags);
        cargo.arg("--target-dir").arg(&folder).arg(target);
        wrapper::install(&mut cargo, &ours)
            .map_err(|error| Error::new(format!("cannot find this program's own file: {error}")))?;
        output_of(&mut cargo)?;
        let file = format!("{target}{}", std::env::consts::EXE_SUFFIX);
        let program = folder.join(host).join(if self.dev { "debug" } else { "release" }).join(file);
        Ok(Built { program, flags })
    }

    fn flags(&self, sanitizer: &str) -> Vec<String> {
        let mut flags = vec!["-s", sanitizer];
        flags.extend(self.feature_flags());
        if self.dev {
            flags.push("--dev");
        }
        if self.release {
            flags.push("--release");
        }
        flags.into_iter().map(str::to_owned).collect()
    }

    fn feature_flags(&self) -> impl Iterator<Item = &str> {
        self.features.iter().flat_map(|features| ["--features", features])
    }

    fn metadata(&self, fuzz: &Path, host: &str) -> Result<Value> {
        let mut cargo = Command::new("cargo");
        cargo.args(["metadata", "--format-version", "1", "--filter-platform", host]);
        cargo.arg("--manifest-path").arg(fuzz.join("Cargo.toml")).args(self.feature_flags());
        serde_json::from_str(&output_of(&mut cargo)?)
            .map_err(|error| Error::new(format!("cannot read what `cargo metadata` says: {error}")))
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// The packages that the fuzz crate links only by way of this library, as `NAME@VERSION`. One that
/// the parser shares has to stay instrumented.
fn only_ours(metadata: &Value) -> Vec<String> {
    let with_id = |list, id: &str| items(list).find(|own: &&Value| own["id"] == id);
    let linked = |id: &str| {
        let node = with_id(&metadata["resolve"]["nodes"], id);
        let is_linked = |edge: &&Value| items(&edge["dep_kinds"]).any(|own| own["kind"].is_null());
        let edges = node.into_iter().flat_map(|node| items(&node["deps"])).filter(is_linked);
        edges.filter_map(|edge| edge["pkg"].as_str()).collect::<Vec<_>>()
    };
    let is_macro = |package: &Value| {
        items(&package["targets"])
            .any(|target| items(&target["kind"]).any(|kind| kind == "proc-macro"))
    };
    let reached = |mut pending: Vec<_>| {
        let mut reached = BTreeSet::new();
        while let Some(id) = pending.pop() {
            if !with_id(&metadata["packages"], id).is_some_and(is_macro) && reached.insert(id) {
                pending.extend(linked(id));
            }
        }
        reached
    };
    let field = |id: &str, key: &str| {
        with_id(&metadata["packages"], id).and_then(|package| package[key].as_str()).unwrap_or("")
    };
    let direct = linked(metadata["resolve"]["root"].as_str().unwrap_or(""));
    let (ours, others) = direct.into_iter().partition(|id| field(id, "name") == "sentential");
    let named = |id: &&str| format!("{}@{}", field(id, "name"), field(id, "version"));
    reached(ours).difference(&reached(others)).map(named).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn what_the_parser_shares_stays_instrumented() {
        let edges = [
            ("fuzz", vec![("sentential", None), ("parser", None)]),
            ("sentential", vec![("shared", None), ("own", None), ("tool", None)]),
            ("parser", vec![("middle", None), ("tool", Some("build"))]),
            ("middle", vec![("shared", None)]),
            ("shared", vec![]),
            ("own", vec![]),
            ("tool", vec![]),
        ];
        let edge =
            |&(to, kind): &(&str, Option<&str>)| json!({"pkg": to, "dep_kinds": [{"kind": kind}]});
        let nodes = edges
            .each_ref()
            .map(|(id, to)| json!({"id": id, "deps": to.iter().map(edge).collect::<Vec<_>>()}));
        let packages =
            edges.each_ref().map(|(id, _)| json!({"id": id, "name": id, "version": "1.0.0"}));
        let metadata = json!({"packages": packages, "resolve": {"root": "fuzz", "nodes": nodes}});
        assert_eq!(super::only_ours(&metadata), ["own@1.0.0", "sentential@1.0.0", "tool@1.0.0"]);
    }
}
