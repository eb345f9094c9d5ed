//! Downloads, with Telegram's rules on chunks, data centres and file references.

use grammers_tl_types::{
    enums::{InputFileLocation, storage::FileType},
    functions::upload::GetFile,
    types,
};

use super::{Answer, Request};
use crate::{refuse, schema::access_hash};

const MEGABYTE: i32 = 1 << 20;

impl Request<'_> {
    pub(super) fn file(&mut self, request: GetFile) -> Answer<GetFile> {
        let (id, hash, reference, letter) = match request.location {
            InputFileLocation::InputPhotoFileLocation(at) => {
                (at.id, at.access_hash, at.file_reference, at.thumb_size)
            }
            InputFileLocation::InputDocumentFileLocation(at) => {
                (at.id, at.access_hash, at.file_reference, at.thumb_size)
            }
            _ => return Err(refuse(400, "LOCATION_INVALID")),
        };
        let media = self.world.files.get(&id).filter(|_| hash == access_hash(self.bot, id));
        let media = media.ok_or_else(|| refuse(400, "FILE_ID_INVALID"))?;
        let size = media
            .sizes
            .iter()
            .chain(media.thumbnail.as_deref())
            .find(|size| size.letter == letter)
            .ok_or_else(|| refuse(400, "LOCATION_INVALID"))?;
        if media.dc != self.line.dc {
            Err(refuse(303, &format!("FILE_MIGRATE_{}", media.dc)))
        } else if reference != [self.world.reference_age] {
            Err(refuse(400, "FILE_REFERENCE_EXPIRED"))
        } else if request.limit <= 0 || request.limit % 4096 != 0 || MEGABYTE % request.limit != 0 {
            Err(refuse(400, "LIMIT_INVALID"))
        } else if request.offset < 0 || request.offset % 4096 != 0 {
            Err(refuse(400, "OFFSET_INVALID"))
        } else {
            let rest = size.bytes.get(request.offset as usize..).unwrap_or_default();
            let bytes = rest[..rest.len().min(request.limit as usize)].to_vec();
            if request.offset == 0 {
                self.world.downloads.entry(id).or_default().push(size.letter);
            }
            Ok(types::upload::File { r#type: FileType::FilePartial, mtime: 0, bytes }.into())
        }
    }
}
