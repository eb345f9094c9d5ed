//! Reads the words in a picture through a confined tesseract, and its QR codes, and says whether they are suspect.
//! Everything blocks, so callers run it off the async threads.

mod codes;
mod ink;
mod suspicion;
mod tesseract;

use ethos_domain::Reading;
use ethos_matcher::Decoded;
use image::GrayImage;

pub use self::{
    suspicion::ListedWords,
    tesseract::{Failure, Tesseract},
};

/// A picture in grey, at the size at which it is read.
pub struct Page(GrayImage);

impl Page {
    pub fn of(picture: &Decoded) -> Self {
        Self(ink::at_reading_size(&picture.grey()))
    }

    /// Without `tesseract`, or if that fails, it has only the codes.
    pub fn read(&self, tesseract: Option<&Tesseract>) -> (Reading, Option<Failure>) {
        let (inked, codes) = ethos_confined::in_the_background(|| {
            (tesseract.map(|_| ink::dark_on_white(&self.0)), codes::read(&self.0))
        });
        match tesseract.zip(inked).map(|(tesseract, inked)| tesseract.read(&inked)).transpose() {
            Ok(text) => (Reading { text: text.unwrap_or_default(), codes }, None),
            Err(failure) => (Reading { text: String::new(), codes }, Some(failure)),
        }
    }
}
