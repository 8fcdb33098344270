//! Reads the modules of a crate's library for its generated parsers and its functions of a text.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use rustc_hash::FxHashSet;

use super::exports::{Exports, ItemPath, child};
use super::items::{self, Item};

/// A function from a text to a `Result`.
pub struct Function {
    /// For a method, the name of its type and its own follow the module of the `impl`.
    pub path: ItemPath,
    pub kind: FunctionKind,
    pub parameter: String,
    /// The name of the type that it returns.
    returned: String,
    /// The identifiers in its body.
    pub words: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FunctionKind {
    Free,
    Method,
    FromStr,
}

/// Where a generator's code stands: a `#[derive(Parser)]` type, or the module of a macro call.
pub struct Generated {
    pub path: ItemPath,
    /// The files that it is made from, as the source names them.
    pub files: Vec<String>,
}

#[derive(Default)]
pub struct Library {
    pub exports: Exports,
    pub functions: Vec<Function>,
    pub generated: Vec<Generated>,
    types: Vec<ItemPath>,
    /// The names that `type` gives to a `Result`.
    result_aliases: FxHashSet<String>,
}

/// A module that has yet to be read.
struct Module {
    path: ItemPath,
    tokens: TokenStream,
    /// Where the files of its modules lie.
    folder: PathBuf,
    /// What `#[path]` is relative to.
    beside: PathBuf,
}

impl Module {
    /// `None` for a file that is missing or no Rust, of which the compiler will have more to say.
    fn of_file(path: ItemPath, file: &Path, owns_folder: bool) -> Option<Self> {
        let tokens = std::fs::read_to_string(file).ok()?.parse().ok()?;
        let beside = file.parent()?.canonicalize().ok()?;
        let folder = if owns_folder { beside.clone() } else { beside.join(file.file_stem()?) };
        Some(Self { path, tokens, folder, beside })
    }

    fn submodule(&self, item: &Item, opened: &mut FxHashSet<PathBuf>) -> Option<Self> {
        let (path, folder) = (child(&self.path, &item.name()), self.folder.join(item.name()));
        if let Some(tokens) = item.body() {
            return Some(Self { path, tokens, beside: folder.clone(), folder });
        }
        let (file, owns_folder) = match item.attributes("path").find_map(items::string) {
            Some(named) => (self.beside.join(named), true),
            None if folder.with_extension("rs").is_file() => (folder.with_extension("rs"), false),
            None => (folder.join("mod.rs"), true),
        };
        let is_new = opened.insert(file.canonicalize().ok()?);
        Self::of_file(path, &file, owns_folder).filter(|_| is_new)
    }
}

impl Library {
    pub fn read(root: &Path) -> Self {
        let (mut library, mut opened) = (Self::default(), FxHashSet::default());
        let mut pending = Vec::from_iter(Module::of_file(Vec::new(), root, true));
        while let Some(module) = pending.pop() {
            for item in items::split(module.tokens.clone()).iter().filter(|it| !it.is_conditional())
            {
                library.add(&module, item);
                if item.keyword() == "mod" {
                    pending.extend(module.submodule(item, &mut opened));
                }
            }
        }
        let aliases = &library.result_aliases;
        library
            .functions
            .retain(|it| it.returned.ends_with("Result") || aliases.contains(&it.returned));
        library
    }

    fn add(&mut self, module: &Module, item: &Item) {
        let path = child(&module.path, &item.name());
        match item.keyword().as_str() {
            "use" if item.is_public => {
                return self.exports.add_use(&module.path, &item.tokens[1..]);
            }
            "fn" => self.add_function(&module.path, item, FunctionKind::Free),
            "impl" => self.add_methods(&module.path, item),
            "struct" | "enum" => self.add_type(&module.path, item),
            "type" if item.type_name().is_some_and(|name| name.ends_with("Result")) => {
                self.result_aliases.insert(item.name());
            }
            // LALRPOP can also write its parser beside the grammar.
            "mod" if module.folder.join(item.name()).with_extension("lalrpop").is_file() => {
                self.exports.add_generated(path.clone());
                let files = vec![format!("{}.lalrpop", item.name())];
                self.generated.push(Generated { path: path.clone(), files });
            }
            _ => _ = self.add_macro_call(&module.path, item),
        }
        if item.is_public {
            self.exports.add_public(path);
        }
    }

    fn add_function(&mut self, parent: &[String], item: &Item, kind: FunctionKind) {
        let is_visible = item.is_public || kind == FunctionKind::FromStr;
        if let Some(parameter) =
            item.text_parameter().filter(|_| is_visible && !item.is_conditional())
        {
            let (path, words) = (child(parent, &item.name()), items::words(&item.tokens[2..]));
            let returned = item.type_name().unwrap_or_default();
            self.functions.push(Function { path, kind, parameter, returned, words });
        }
    }

    fn add_methods(&mut self, module: &[String], item: &Item) {
        let (kind, own_type) = match item.implemented() {
            Some((None, own_type)) => (FunctionKind::Method, own_type),
            Some((Some(name), own_type)) if name == "FromStr" => (FunctionKind::FromStr, own_type),
            _ => return,
        };
        for method in items::split(item.body().unwrap_or_default()) {
            self.add_function(&child(module, &own_type), &method, kind);
        }
    }

    fn add_type(&mut self, module: &[String], item: &Item) {
        let path = child(module, &item.name());
        let files: Vec<_> = item.attributes("grammar").filter_map(items::string).collect();
        if !files.is_empty() {
            self.exports.add_public(child(module, "Rule"));
            self.generated.push(Generated { path: path.clone(), files });
        }
        self.types.push(path);
    }

    fn add_macro_call(&mut self, module: &[String], item: &Item) -> Option<()> {
        let (called, arguments) = item.macro_call()?;
        let arguments = items::split(arguments).pop()?;
        let named_file = items::string(&arguments.tokens);
        let (name, file) = match called.as_str() {
            "lalrpop_mod" => {
                let output = named_file.unwrap_or(arguments.keyword());
                (arguments.keyword(), format!("{}.lalrpop", output.trim_end_matches(".rs")))
            }
            "lrlex_mod" | "lrpar_mod" => {
                let file = named_file?;
                (Path::new(&file).file_name()?.to_str()?.replace('.', "_"), file)
            }
            _ => return None,
        };
        // Whether a module of grmtools is `pub` stands in the build script.
        if arguments.is_public || called != "lalrpop_mod" {
            self.exports.add_public(child(module, &name));
        }
        self.exports.add_generated(child(module, &name));
        self.generated.push(Generated { path: child(module, &name), files: vec![file] });
        Some(())
    }

    /// The public path of a function, or for `FromStr` of its type.
    pub fn path_of(&self, function: &Function) -> Option<String> {
        if function.kind == FunctionKind::Free {
            return self.exports.public_path(&function.path);
        }
        let (name, beside_impl) = function.path.split_last()?;
        let mut namesakes = self.types.iter().filter(|own| own.last() == beside_impl.last());
        let own_type = match namesakes.clone().count() {
            1 => namesakes.next()?,
            _ => namesakes.find(|own| *own == beside_impl)?,
        };
        let path = self.exports.public_path(own_type)?;
        Some(if function.kind == FunctionKind::Method { format!("{path}::{name}") } else { path })
    }
}
