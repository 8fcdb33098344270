//! `sentential fuzz`.

mod init;
mod paths;
mod run;

pub use run::wrapper::act_as_rustc_wrapper;

use super::context::Context;
use super::status::Status;
use crate::base::diagnostic::Result;

/// Set up and run `cargo fuzz` for a parser written in Rust
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Init(init::Args),
    Run(run::Args),
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    match &args.command {
        Command::Init(args) => init::run(args, context),
        Command::Run(args) => run::run(args, context),
    }
}
