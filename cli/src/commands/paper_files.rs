//! Saves a simulated device's paper.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use image::ImageFormat;
use platen_sim::Device;

/// Writes the paper in the format of `path`'s extension, and returns the files made.
pub fn write(device: &dyn Device, path: &Path) -> Result<Vec<PathBuf>> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if extension == "png" {
        return (0..device.sheet_count()).map(|sheet| write_picture(device, sheet, path)).collect();
    }
    let bytes = device.export(&extension).with_context(|| {
        format!("This device's paper can't be saved as {}. Use a .png file.", path.display())
    })?;
    fs::write(path, bytes).with_context(|| cannot_write(path))?;
    Ok(vec![path.to_owned()])
}

/// Sheets after the first go beside it, numbered from 2.
pub fn write_picture(device: &dyn Device, sheet: usize, first: &Path) -> Result<PathBuf> {
    let stem = first.file_stem().unwrap_or_default().to_string_lossy();
    let path = if sheet == 0 {
        first.to_owned()
    } else {
        first.with_file_name(format!("{stem}-{}.png", sheet + 1))
    };
    device
        .picture(sheet)
        .save_with_format(&path, ImageFormat::Png)
        .with_context(|| cannot_write(&path))?;
    Ok(path)
}

pub fn cannot_write(path: &Path) -> String {
    format!("Cannot write {}:", path.display())
}
