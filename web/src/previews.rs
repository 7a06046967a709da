//! Keeps the latest previews on disk, so that they can be paged through and printed.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::converter::Converter;
use crate::order::{Item, Task};
use crate::refusal::{Answer, Refusal};
use crate::token::unguessable;
use crate::upload::Upload;

const MOST_KEPT: usize = 64;
/// Of job streams. The newest is kept whatever its size.
const MOST_BYTES: u64 = 256 << 20;

#[derive(Default)]
pub struct Previews(Mutex<VecDeque<Arc<Preview>>>);

pub struct Preview {
    pub id: String,
    pub queue: String,
    pub upload: Upload,
    sheets: usize,
    bytes: u64,
    /// Held while a sheet is drawn, since its picture and its text are asked for together.
    easel: tokio::sync::Mutex<()>,
}

impl Previews {
    pub fn keep(&self, queue: String, upload: Upload, sheets: usize) -> Answer<Arc<Preview>> {
        std::fs::remove_file(Item::Document.path(upload.folder.path()))?;
        let bytes = Item::Stream.path(upload.folder.path()).metadata()?.len();
        let (id, easel) = (unguessable()?, Default::default());
        let preview = Arc::new(Preview { id, queue, upload, sheets, bytes, easel });
        let (mut kept, mut total) = (self.kept(), bytes);
        kept.truncate(MOST_KEPT - 1);
        kept.retain(|earlier| {
            total += earlier.bytes;
            total <= MOST_BYTES
        });
        kept.push_front(Arc::clone(&preview));
        Ok(preview)
    }

    pub fn find(&self, id: &str) -> Answer<Arc<Preview>> {
        let found = self.kept().iter().find(|preview| preview.id == id).cloned();
        found.ok_or_else(|| Refusal::not_found("The preview is no longer kept. Make it again."))
    }

    fn kept(&self) -> MutexGuard<'_, VecDeque<Arc<Preview>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Preview {
    pub fn folder(&self) -> &Path {
        self.upload.folder.path()
    }

    /// The file of `item` for a sheet, which is drawn if it hasn't been.
    pub async fn drawn(
        &self,
        sheet: usize,
        item: fn(usize) -> Item,
        converter: &Converter,
    ) -> Answer<PathBuf> {
        if !(1..=self.sheets).contains(&sheet) {
            return Err(Refusal::not_found(format!("The preview has {} sheets.", self.sheets)));
        }
        let _easel = self.easel.lock().await;
        // The text is written last.
        if !Item::Sheet(sheet).path(self.folder()).exists() {
            converter.run(self.folder(), Task::Draw(sheet)).await?;
        }
        Ok(item(sheet).path(self.folder()))
    }
}
