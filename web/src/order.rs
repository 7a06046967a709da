//! What the server and a conversion's process hand each other, as files in a folder of their own.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use platen_admin::cups::profile::Profile;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Order {
    pub profile: Profile,
    pub options: Vec<(String, String)>,
    /// Like the MIME type, its extension is a hint at the format.
    pub title: String,
    pub mime_type: String,
}

#[derive(Serialize, Deserialize)]
pub enum Task {
    /// Make the job stream and a [`Report`], with no time in it.
    Convert,
    /// The same, then rehearse the job and draw its first sheet.
    Preview,
    /// Draw a sheet of a job that has been previewed. Sheets count from 1.
    Draw(usize),
}

#[derive(Default, Serialize, Deserialize)]
pub struct Report {
    /// In the job stream. On a roll, they share one sheet.
    pub pages: usize,
    pub sheets: usize,
    /// Modelled.
    pub seconds: f64,
    pub warnings: Vec<String>,
    /// Such as the ribbon used, or the time of each layer.
    pub facts: Vec<String>,
    pub parts: Vec<Part>,
    /// The order's options that had no effect.
    pub unused: Vec<String>,
}

/// A layer, a pen or a column. See [`platen_filters::Part`].
#[derive(Serialize, Deserialize)]
pub struct Part {
    option: String,
    value: String,
    label: String,
    within: Option<String>,
    is_chosen: bool,
}

impl From<platen_filters::Part> for Part {
    fn from(
        platen_filters::Part { option, value, label, within, is_chosen }: platen_filters::Part,
    ) -> Self {
        Self { option: option.to_owned(), value, label, within, is_chosen }
    }
}

/// A sheet in words.
#[derive(Serialize, Deserialize)]
pub struct Sheet {
    /// The document's page or the table's row, if the sheet has just one.
    pub page: Option<u32>,
    pub lines: Vec<Line>,
}

#[derive(Serialize, Deserialize)]
pub struct Line {
    /// Letters, or braille cells.
    pub marks: String,
    /// What the cells say.
    pub print: String,
}

#[derive(Clone, Copy)]
pub enum Item {
    Order,
    Document,
    Stream,
    Report,
    Picture(usize),
    Sheet(usize),
}

impl Item {
    pub fn path(self, folder: &Path) -> PathBuf {
        folder.join(match self {
            Self::Order => "order.json".to_owned(),
            Self::Document => "document".to_owned(),
            Self::Stream => "stream.job".to_owned(),
            Self::Report => "report.json".to_owned(),
            Self::Picture(sheet) => format!("{sheet}.png"),
            Self::Sheet(sheet) => format!("{sheet}.json"),
        })
    }

    pub fn read<T: DeserializeOwned>(self, folder: &Path) -> Result<T> {
        Ok(serde_json::from_slice(&fs::read(self.path(folder))?)?)
    }

    pub fn write(self, folder: &Path, value: &impl Serialize) -> Result<()> {
        Ok(fs::write(self.path(folder), serde_json::to_vec(value)?)?)
    }
}
