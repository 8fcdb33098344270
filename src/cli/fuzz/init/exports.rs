//! The path by which another crate can name an item: through `pub mod` and `pub use`.

use std::collections::VecDeque;

use proc_macro2::{Delimiter, TokenTree};
use rustc_hash::FxHashSet;

use super::items::{group, is};

/// The names from the crate's root to an item.
pub type ItemPath = Vec<String>;

/// Re-exports can form circles, so only so many names of one item are tried.
const MOST_TRIED: usize = 1000;

#[derive(Default)]
pub struct Exports {
    /// The items and re-exports that are `pub`, wherever they stand.
    public: FxHashSet<ItemPath>,
    /// The modules whose source is generated, and whose parsers are `pub`.
    generated: FxHashSet<ItemPath>,
    /// What a `pub use` names, and its new name. For `*`, the two modules.
    renames: Vec<(ItemPath, ItemPath)>,
}

pub fn child(parent: &[String], name: &str) -> ItemPath {
    [parent, &[name.to_owned()]].concat()
}

impl Exports {
    pub fn add_public(&mut self, item: ItemPath) {
        self.public.insert(item);
    }

    pub fn add_generated(&mut self, module: ItemPath) {
        self.generated.insert(module);
    }

    /// Adds a `pub use` of a module. `tree` is what follows `use`.
    pub fn add_use(&mut self, module: &[String], tree: &[TokenTree]) {
        let mut pending = vec![(module.to_vec(), tree.to_vec())];
        while let Some((mut path, tree)) = pending.pop() {
            let (mut tokens, mut alias) = (tree.iter(), None);
            while let Some(token) = tokens.next() {
                match token {
                    _ if is(token, "crate") => path.clear(),
                    _ if is(token, "super") => _ = path.pop(),
                    _ if is(token, "as") => alias = tokens.next().map(TokenTree::to_string),
                    TokenTree::Ident(name) if name != "self" => path.push(name.to_string()),
                    _ => {}
                }
            }
            if let Some(list) = tree.iter().find_map(|token| group(token, Delimiter::Brace)) {
                let list = Vec::from_iter(list.stream());
                let branches = list.split(|token| is(token, ",")).filter(|it| !it.is_empty());
                pending.extend(branches.map(|branch| (path.clone(), branch.to_vec())));
            } else if tree.iter().any(|token| is(token, "*")) {
                self.renames.push((path, module.to_vec()));
            } else if let Some(name) = alias.or(path.last().cloned()) {
                self.public.insert(child(module, &name));
                self.renames.push((path, child(module, &name)));
            }
        }
    }

    /// A path to an item that is `pub` all the way, without the crate's name.
    pub fn public_path(&self, item: &[String]) -> Option<String> {
        // Each name comes with whether it is `pub`, which a glob carries along.
        let marked = |path: &[String]| -> Vec<(String, bool)> {
            let is_public = |at: usize| {
                self.public.contains(&path[..=at]) || self.generated.contains(&path[..at])
            };
            path.iter().enumerate().map(|(at, name)| (name.clone(), is_public(at))).collect()
        };
        let mut pending = VecDeque::from([marked(item)]);
        for _ in 0..MOST_TRIED {
            let path = pending.pop_front()?;
            let names: ItemPath = path.iter().map(|(name, _)| name.clone()).collect();
            if path.iter().all(|&(_, is_public)| is_public) {
                return Some(names.join("::"));
            }
            for (old, new) in self.renames.iter().filter(|(old, _)| names.starts_with(old)) {
                pending.push_back([&marked(new), &path[old.len()..]].concat());
            }
        }
        None
    }
}
