//! Which tesseract reads the words, and one file's way through it.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use ethos_domain::{Reading, picture_file::Unreadable};
use ethos_reading::{Failure, Page, Tesseract};
use tokio::sync::OnceCell;

use crate::{blocking, list::medium, vitals};

/// The program, if there is one, and the languages that are wanted of it.
static WANTED: OnceLock<(Option<PathBuf>, String)> = OnceLock::new();
static FOUND: OnceCell<Result<Tesseract, Missing>> = OnceCell::const_new();

#[derive(Clone, Debug, thiserror::Error)]
pub enum Missing {
    #[error(
        "tesseract was not found, so only the QR codes in pictures are read. Install it, or name it in ETHOS_TESSERACT."
    )]
    NotFound,
    #[error(
        "tesseract does not work, so only the QR codes in pictures are read: {0}. See ETHOS_TESSERACT and ETHOS_OCR_LANGUAGES."
    )]
    Broken(String),
}

/// Says, once, where tesseract is: a path, or a name on `PATH`. Until then there is none.
pub fn use_tesseract(name: &str, languages: &str) {
    WANTED.get_or_init(|| (ethos_confined::find(name), languages.into()));
}

/// It is tried out when it is first needed.
pub async fn tesseract() -> Result<&'static Tesseract, &'static Missing> {
    let try_out = || match WANTED.get() {
        Some((Some(program), languages)) => {
            Tesseract::at(program.clone(), languages).map_err(Missing::Broken)
        }
        _ => Err(Missing::NotFound),
    };
    FOUND.get_or_init(|| blocking(try_out)).await.as_ref()
}

/// Of a video, the frame that stands for it. With it comes why its words were not read, if tesseract failed.
pub async fn read(file: Arc<Vec<u8>>) -> Result<(Reading, Option<Failure>), Unreadable> {
    let (medium, tesseract) = (medium::of(&file), tesseract().await.ok());
    let effort = medium.effort_to_list(&file);
    let picture = move || {
        if effort.is_video { Ok(medium.read_record(&file, None)?.picture) } else { medium.picture(&file) }
    };
    let page = effort.run(move || picture().map(|picture| Page::of(&picture))).await?;
    let reading = blocking(move || page.read(tesseract)).await;
    vitals::PICTURES_READ.add_one();
    Ok(reading)
}
