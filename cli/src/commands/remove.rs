use anyhow::Result;
use platen_admin::remove::remove;

use crate::terminal::pass_on;

#[derive(clap::Args)]
pub struct Arguments {
    /// The queue, as "platen status" lists it
    queue: String,
    /// Remove it even if jobs are waiting, which cancels them
    #[arg(short, long)]
    force: bool,
}

pub fn run(Arguments { queue, force }: Arguments) -> Result<()> {
    remove(&queue, force, &pass_on)
}
