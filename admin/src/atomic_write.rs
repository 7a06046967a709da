//! Replaces a file in one step.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// Leaves the old file or the new, and works on a program that is running. Ignores the umask.
pub fn replace_file(path: &Path, contents: &[u8], mode: u32) -> io::Result<()> {
    let mut draft = tempfile::NamedTempFile::new_in(make_folder_of(path)?)?;
    draft.write_all(contents)?;
    draft.as_file().set_permissions(Permissions::from_mode(mode))?;
    draft.persist(path).map(drop).map_err(|error| error.error)
}

/// Like [`replace_file`], but makes `path` a hard link to `original`.
pub fn replace_with_link(path: &Path, original: &Path) -> io::Result<()> {
    let link = |draft: &Path| fs::hard_link(original, draft);
    let draft = tempfile::Builder::new().make_in(make_folder_of(path)?, link)?;
    draft.persist(path).map_err(|error| error.error)
}

fn make_folder_of(path: &Path) -> io::Result<&Path> {
    let folder = path.parent().unwrap_or(path);
    let missing: Vec<&Path> = folder.ancestors().take_while(|folder| !folder.exists()).collect();
    for folder in missing.into_iter().rev() {
        fs::create_dir(folder)?;
        fs::set_permissions(folder, Permissions::from_mode(0o755))?;
    }
    Ok(folder)
}
