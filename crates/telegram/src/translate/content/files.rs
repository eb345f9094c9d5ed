//! Photos and documents, as pictures that can be downloaded.

use ethos_domain::{ShownAs, Timestamp};
use ethos_moderation::chat::{Attachment, File};
use grammers_client::tl::enums::{Document, DocumentAttribute, Photo, PhotoSize};

use super::Content;

pub fn photo(photo: &Photo) -> Option<Attachment> {
    let Photo::Photo(photo) = photo else { return None };
    let file = File {
        id: photo.id,
        is_photo: true,
        size: String::new(),
        bytes: 0,
        pixels: 0,
        access_hash: photo.access_hash,
        reference: photo.file_reference.clone(),
        data_centre: photo.dc_id,
    };
    in_sizes(ShownAs::Itself, &file, photo.date, &photo.sizes)
}

/// The file itself, and then its thumbnail.
pub fn document(document: &Document) -> Vec<Attachment> {
    let Document::Document(document) = document else { return Vec::new() };
    let file = File {
        id: document.id,
        is_photo: false,
        size: String::new(),
        bytes: document.size.unsigned_abs(),
        pixels: 0,
        access_hash: document.access_hash,
        reference: document.file_reference.clone(),
        data_centre: document.dc_id,
    };
    let thumbnail =
        in_sizes(ShownAs::Thumbnail, &file, document.date, document.thumbs.as_deref().unwrap_or_default());
    let itself = Attachment {
        shown_as: ShownAs::Itself,
        largest: file,
        smaller: Vec::new(),
        uploaded_at: Timestamp::from_seconds(document.date),
        is_sent_as_picture: document.mime_type.to_ascii_lowercase().starts_with("image/"),
        is_sent_as_video: document.mime_type.to_ascii_lowercase().starts_with("video/"),
        is_sticker: document.attributes.iter().any(|attribute| {
            matches!(attribute, DocumentAttribute::Sticker(_) | DocumentAttribute::CustomEmoji(_))
        }),
    };
    [itself].into_iter().chain(thumbnail).collect()
}

/// With the words that are shown on it.
pub fn read_document(file: &Document, content: &mut Content) {
    content.pictures.extend(document(file));
    let Document::Document(file) = file else { return };
    let (mut name, mut is_name_shown) = (None, true);
    for attribute in &file.attributes {
        match attribute {
            DocumentAttribute::Filename(file) => name = Some(&file.file_name),
            DocumentAttribute::Audio(audio) => {
                [&audio.performer, &audio.title]
                    .into_iter()
                    .flatten()
                    .for_each(|words| content.add_words(words));
            }
            DocumentAttribute::Sticker(_)
            | DocumentAttribute::CustomEmoji(_)
            | DocumentAttribute::Video(_)
            | DocumentAttribute::Animated => is_name_shown = false,
            DocumentAttribute::ImageSize(_) | DocumentAttribute::HasStickers => {}
        }
    }
    if let Some(name) = name.filter(|_| is_name_shown) {
        content.add_words(name);
    }
}

/// Sizes are compared by pixels: a smaller one can be the longer file.
fn in_sizes(shown_as: ShownAs, file: &File, date: i32, sizes: &[PhotoSize]) -> Option<Attachment> {
    let downloadable = |size: &PhotoSize| {
        let (width, height, letter, bytes) = match size {
            PhotoSize::Size(size) => (size.w, size.h, &size.r#type, size.size),
            PhotoSize::Progressive(size) => (size.w, size.h, &size.r#type, *size.sizes.iter().max()?),
            // Blurs and outlines, which are too small to match.
            PhotoSize::Empty(_)
            | PhotoSize::PhotoCachedSize(_)
            | PhotoSize::PhotoStrippedSize(_)
            | PhotoSize::PhotoPathSize(_) => return None,
        };
        let pixels = u64::from(width.unsigned_abs()) * u64::from(height.unsigned_abs());
        Some(File { size: letter.clone(), bytes: bytes.unsigned_abs().into(), pixels, ..file.clone() })
    };
    let mut smaller: Vec<_> = sizes.iter().filter_map(downloadable).collect();
    smaller.sort_by_key(|size| size.pixels);
    let (largest, uploaded_at) = (smaller.pop()?, Timestamp::from_seconds(date));
    Some(Attachment {
        shown_as,
        largest,
        smaller,
        uploaded_at,
        is_sent_as_video: false,
        is_sticker: false,
        is_sent_as_picture: true,
    })
}
