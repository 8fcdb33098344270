//! `sentential man`.

use std::path::PathBuf;

use super::context::Context;
use super::status::Status;
use crate::base::diagnostic::{Error, Result};
use crate::base::files;

/// Print the man page, or write one for each command
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential man | man -l -
  sentential man --out ~/.local/share/man/man1")]
pub struct Args {
    /// Write the pages to this folder
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
}

pub fn run(args: &Args, root: clap::Command, context: &mut Context) -> Result<Status> {
    let mut root = root.disable_help_subcommand(true);
    root.build();
    let mut pending = vec![root];
    while let Some(command) = pending.pop() {
        let (man, mut page) = (clap_mangen::Man::new(command.clone()), Vec::new());
        man.render(&mut page)
            .map_err(|error| Error::new(format!("cannot make the man page: {error}")))?;
        match &args.out {
            Some(folder) => {
                files::write(&folder.join(man.get_filename()), &page)?;
                pending.extend(command.get_subcommands().cloned());
            }
            None => context.out.raw(&page),
        }
    }
    Ok(Status::Holds)
}
