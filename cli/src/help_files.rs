//! The manual pages and shell completions, which are made from the command line's definition.

use std::path::Path;

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;
use platen_admin::install::files::{self, File};

/// Every file of an installation, with the help for `command`.
pub fn installation(prefix: &Path, command: Command) -> Result<Vec<File>> {
    let (mut files, share) = (files::without_help(prefix)?, prefix.join("share"));
    files.extend(completions(&command, &share));
    let mut command = command.disable_help_subcommand(true);
    command.build();
    add_manual_pages(&command, &share.join("man/man1"), &mut files)?;
    Ok(files)
}

fn completions(command: &Command, share: &Path) -> [File; 3] {
    // Debian's zsh reads site-functions under /usr/local alone.
    let is_debian = share == "/usr/share" && Path::new("/etc/debian_version").exists();
    let zsh =
        if is_debian { "zsh/vendor-completions/_platen" } else { "zsh/site-functions/_platen" };
    [
        (Shell::Bash, "bash-completion/completions/platen"),
        (Shell::Fish, "fish/vendor_completions.d/platen.fish"),
        (Shell::Zsh, zsh),
    ]
    .map(|(shell, path)| {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command.clone(), "platen", &mut script);
        File::data(share.join(path), script)
    })
}

fn add_manual_pages(command: &Command, folder: &Path, files: &mut Vec<File>) -> Result<()> {
    let page = clap_mangen::Man::new(command.clone())
        .source(concat!("Platen ", env!("CARGO_PKG_VERSION")));
    let mut text = Vec::new();
    page.render(&mut text)?;
    files.push(File::data(folder.join(page.get_filename()), text));
    let mut shown = command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set());
    shown.try_for_each(|subcommand| add_manual_pages(subcommand, folder, files))
}
