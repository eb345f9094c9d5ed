//! Finds the pictures in a message: its own, a thumbnail, a link's preview, or a quote from another chat.

use ethos_domain::ShownAs;
use ethos_moderation::chat::{Attachment, File};
use grammers_client::tl::{
    enums::{self, DocumentAttribute, MessageMedia, MessageReplyHeader, PhotoSize, WebPage},
    types,
};

pub fn of(message: &types::Message) -> Vec<Attachment> {
    let quoted = match &message.reply_to {
        // A reply within the group may repeat its target's picture, but does not post it anew.
        Some(MessageReplyHeader::Header(reply))
            if reply.reply_from.is_some() || reply.reply_to_peer_id.is_some() =>
        {
            reply.reply_media.as_ref().filter(|_| reply.reply_to_peer_id.as_ref() != Some(&message.peer_id))
        }
        _ => None,
    };
    let mut pictures = message.media.as_ref().map(in_media).unwrap_or_default();
    pictures.extend(shown_as(ShownAs::Quote, quoted.map(in_media).unwrap_or_default()));
    pictures
}

fn shown_as(
    shown_as: ShownAs,
    pictures: impl IntoIterator<Item = Attachment>,
) -> impl Iterator<Item = Attachment> {
    pictures.into_iter().map(move |picture| Attachment { shown_as, ..picture })
}

fn in_media(media: &MessageMedia) -> Vec<Attachment> {
    match media {
        MessageMedia::Photo(media) => photo(&media.photo).into_iter().collect(),
        MessageMedia::Document(media) => document(&media.document)
            .into_iter()
            .chain(shown_as(ShownAs::Thumbnail, photo(&media.video_cover)))
            .collect(),
        MessageMedia::WebPage(types::MessageMediaWebPage { webpage: WebPage::Page(page), .. }) => {
            in_preview(page)
        }
        _ => Vec::new(),
    }
}

pub fn in_preview(page: &types::WebPage) -> Vec<Attachment> {
    shown_as(ShownAs::Preview, photo(&page.photo).into_iter().chain(document(&page.document))).collect()
}

/// The id of a page whose preview Telegram has yet to make.
pub fn pending_preview(message: &types::Message) -> Option<i64> {
    match &message.media {
        Some(MessageMedia::WebPage(types::MessageMediaWebPage {
            webpage: WebPage::Pending(page), ..
        })) => Some(page.id),
        _ => None,
    }
}

fn photo(photo: &Option<enums::Photo>) -> Option<Attachment> {
    let Some(enums::Photo::Photo(photo)) = photo else { return None };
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
    in_sizes(ShownAs::Itself, &file, &photo.sizes)
}

/// The file itself, and then the thumbnail of one that moves.
fn document(document: &Option<enums::Document>) -> Vec<Attachment> {
    let Some(enums::Document::Document(document)) = document else { return Vec::new() };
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
    let moves = |attribute: &DocumentAttribute| {
        matches!(
            attribute,
            DocumentAttribute::Video(_) | DocumentAttribute::Animated | DocumentAttribute::Sticker(_)
        )
    };
    let thumbs = document
        .thumbs
        .as_deref()
        .filter(|_| document.mime_type.starts_with("video/") || document.attributes.iter().any(moves));
    let thumbnail = in_sizes(ShownAs::Thumbnail, &file, thumbs.unwrap_or_default());
    [Attachment { shown_as: ShownAs::Itself, largest: file, smaller: Vec::new() }]
        .into_iter()
        .chain(thumbnail)
        .collect()
}

/// Sizes are compared by pixels: a smaller one can be the longer file.
fn in_sizes(shown_as: ShownAs, file: &File, sizes: &[PhotoSize]) -> Option<Attachment> {
    let downloadable = |size: &PhotoSize| {
        let (width, height, letter, bytes) = match size {
            PhotoSize::Size(size) => (size.w, size.h, &size.r#type, size.size),
            PhotoSize::Progressive(size) => (size.w, size.h, &size.r#type, *size.sizes.iter().max()?),
            _ => return None,
        };
        let pixels = u64::from(width.unsigned_abs()) * u64::from(height.unsigned_abs());
        Some(File { size: letter.clone(), bytes: bytes.unsigned_abs().into(), pixels, ..file.clone() })
    };
    let mut smaller: Vec<_> = sizes.iter().filter_map(downloadable).collect();
    smaller.sort_by_key(|size| size.pixels);
    Some(Attachment { shown_as, largest: smaller.pop()?, smaller })
}
