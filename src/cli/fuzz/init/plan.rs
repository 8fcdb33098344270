//! What a target reads and calls: what the flags say, and for the rest what the crate shows.

use std::path::Path;

use toml_edit::InlineTable;

use super::call::Call;
use super::derive::{self, Derived, Generator};
use super::owner::Owner;
use super::project::Project;
use crate::base::diagnostic::Result;
use crate::base::source::Source;
use crate::cli::context::Context;
use crate::cli::fuzz::paths::shown;
use crate::cli::options::ReadArgs;
use crate::notation::{self, Notation, lalrpop_parsers, load};

pub struct Plan {
    pub read: ReadArgs,
    pub project: Project,
    pub call: Call,
    /// That of sentential which reads the grammar.
    pub feature: Option<&'static str>,
    /// The dependency that [`Call::runtime`] names.
    pub runtime: Option<(String, InlineTable)>,
}

impl Plan {
    pub fn new(
        grammar: &Path,
        given: &ReadArgs,
        call: Option<&str>,
        context: &mut Context,
    ) -> Result<Self> {
        let (mut read, owner) = (given.clone(), Owner::of(grammar));
        if let Some(owner) = &owner {
            add_other_files(&mut read, owner);
        }
        let source = load::source(grammar, &context.limits, &mut Vec::new())?;
        let loaded = notation::read(&source, &read.options(context)?)?;
        let (feature, cfg) = (derive::feature(loaded.notation), &loaded.cfg);
        if let Some(call) = call {
            let project = Project::find(call)?;
            let call = Call::Function(project.call.clone());
            return Ok(Self { read, project, call, feature, runtime: None });
        }
        let generator = generator(loaded.notation, &source, context)?;
        let owner = owner.ok_or_else(|| derive::refusal("the grammar lies in no crate"))?;
        let Derived { call, start } =
            derive::derive(&owner, &generator, cfg, read.start.is_some())?;
        if !matches!(generator, Generator::Grmtools) {
            // The default start rule could change with the grammar, and the call would not.
            read.start = start.or_else(|| Some(cfg[cfg.start()].name.clone()));
        }
        let project = Project::find(call.path())?;
        let runtime = call.runtime().map(|name| project.dependency_of(&owner.folder, name));
        Ok(Self { read, project, call, feature, runtime: runtime.transpose()? })
    }
}

fn generator(notation: Notation, source: &Source, context: &Context) -> Result<Generator> {
    Ok(match notation {
        Notation::Pest => Generator::Pest,
        Notation::Lalrpop => Generator::Lalrpop(lalrpop_parsers(source, &context.limits)?),
        Notation::Grmtools => Generator::Grmtools,
        _ => return Err(derive::refusal("the grammar is not for pest, LALRPOP or grmtools").into()),
    })
}

/// They come before the lexicons that were given, so that those can override them.
fn add_other_files(read: &mut ReadArgs, owner: &Owner) {
    let given: Vec<_> = read.lexicon.iter().filter_map(|file| file.canonicalize().ok()).collect();
    let missing = owner.other_files().into_iter().filter(|file| !given.contains(file));
    read.lexicon.splice(..0, missing.map(|file| shown(&file).into()));
}
