//! The crate that a grammar lies in, and the parser that a generator makes of the grammar there.

use std::path::{Path, PathBuf};

use super::library::{Generated, Library};
use super::project::{library_name, text};
use crate::cli::fuzz::paths::read_manifest;

pub struct Owner {
    pub folder: PathBuf,
    /// As Rust source names its library.
    pub name: String,
    /// Without a library, this has the modules of src/main.rs.
    pub library: Library,
    pub has_library: bool,
    pub build_script: String,
    grammar: PathBuf,
}

impl Owner {
    pub fn of(grammar: &Path) -> Option<Self> {
        let grammar = grammar.canonicalize().ok()?;
        let (folder, manifest) = grammar.ancestors().find_map(|folder| {
            let manifest = read_manifest(&folder.join("Cargo.toml")).ok()?;
            manifest.contains_key("package").then(|| (folder.to_owned(), manifest))
        })?;
        let root = folder.join(text(&manifest, "lib", "path").unwrap_or("src/lib.rs"));
        let script = folder.join(text(&manifest, "package", "build").unwrap_or("build.rs"));
        let has_library = root.is_file();
        Some(Self {
            name: library_name(&manifest)?,
            library: Library::read(&if has_library { root } else { folder.join("src/main.rs") }),
            has_library,
            build_script: std::fs::read_to_string(script).unwrap_or_default(),
            folder,
            grammar,
        })
    }

    /// The file that the source names so. The generators look in the crate's folder and in src/.
    fn file(&self, named: &str) -> Option<PathBuf> {
        let places = [self.folder.join(named), self.folder.join("src").join(named)];
        places.into_iter().find_map(|place| place.canonicalize().ok())
    }

    /// The generated parser of the grammar.
    pub fn parser(&self) -> Option<&Generated> {
        let all = || self.library.generated.iter();
        let is_own = |named: &String| self.file(named).as_ref() == Some(&self.grammar);
        // A build script can take its grammars from any folder.
        let may_be_own = |named: &String| {
            self.file(named).is_none() && self.grammar.ends_with(named.trim_start_matches('/'))
        };
        all()
            .find(|it| it.files.iter().any(is_own))
            .or_else(|| all().find(|it| it.files.iter().any(may_be_own)))
    }

    /// The `lrlex_mod!` with the parser's own name, or else the only one in the parser's module.
    pub fn lexer(&self) -> Option<&Generated> {
        let (name, module) = self.parser()?.path.split_last()?;
        let own_name = format!("{}_l", name.strip_suffix("_y")?);
        let is_lexer = |it: &&Generated| {
            it.files[0].ends_with(".l")
                && it.path.split_last().is_some_and(|(_, own)| own == module)
        };
        let lexers: Vec<_> = self.library.generated.iter().filter(is_lexer).collect();
        let namesake = lexers.iter().find(|it| it.path.last() == Some(&own_name));
        namesake.or(lexers.first().filter(|_| lexers.len() == 1)).copied()
    }

    /// The other files that the parser is made from: its lexer, or further files of pest.
    pub fn other_files(&self) -> Vec<PathBuf> {
        let named = self.parser().into_iter().chain(self.lexer()).flat_map(|it| &it.files);
        named.filter_map(|named| self.file(named)).filter(|file| *file != self.grammar).collect()
    }

    /// The path of an item for another crate.
    pub fn public_path(&self, item: &[String]) -> Option<String> {
        Some(format!("{}::{}", self.name, self.library.exports.public_path(item)?))
    }
}
