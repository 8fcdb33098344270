//! `sentential report`.

use super::{Context, Status};
use crate::base::diagnostic::{Error, Result};

#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {}

pub fn run(_: &Args, _: &mut Context) -> Result<Status> {
    Err(Error::new("`report` is not built yet"))
}
