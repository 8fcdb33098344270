//! `sentential key`.

mod check;
mod known;
mod paths;
mod write;

use super::context::Context;
use super::status::Status;
use crate::base::diagnostic::Result;

/// Check a course's answer keys, or write one
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Check(check::Args),
    Write(write::Args),
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    match &args.command {
        Command::Check(args) => check::run(args, context),
        Command::Write(args) => write::run(args, context),
    }
}
