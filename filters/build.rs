//! Compiles `ppd/*.drv` with CUPS's `ppdc` and lists the results for `ppd.rs` to embed.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let sources = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../ppd");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=../ppd");

    let compiled = out.join("ppd");
    if compiled.exists() {
        fs::remove_dir_all(&compiled)?;
    }
    for source in files(&sources, "drv")? {
        let mut ppdc = Command::new("ppdc");
        ppdc.env("LC_ALL", "C").arg("-I").arg(&sources).arg("-d").arg(&compiled).arg(&source);
        let status = ppdc
            .status()
            .map_err(|error| format!("cannot run ppdc ({error}); install cups-ppdc"))?;
        if !status.success() {
            return Err(format!("ppdc rejected {}", source.display()).into());
        }
    }

    let mut table = String::from("&[");
    for path in files(&compiled, "ppd")? {
        let name = path.file_name().unwrap_or_default();
        write!(table, "({name:?}, include_str!({path:?})),")?;
    }
    Ok(fs::write(out.join("ppds.rs"), table + "]")?)
}

fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    Ok(paths)
}
