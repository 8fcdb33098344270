//! `sentential completions`.

use super::context::Context;
use super::status::Status;

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential completions bash > ~/.local/share/bash-completion/completions/sentential
  sentential completions fish > ~/.config/fish/completions/sentential.fish")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: &Args, mut root: clap::Command, context: &mut Context) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut root, "sentential", &mut script);
    context.out.raw(&script);
    Status::Holds
}
