//! Downloads into memory, from whichever data centre holds the file.

use ethos_moderation::chat::{ChatError, ChatResult, File};
use grammers_client::{
    InvocationError,
    sender::RpcError,
    tl::{enums, functions::upload::GetFile, types},
};

use crate::{errors::explain, link::Link};

/// A chunk must be a multiple of the smallest, and divide a megabyte.
const SMALLEST_CHUNK: u64 = 4 * 1024;
const LARGEST_CHUNK: u64 = 512 * 1024;
const MOST_REDIRECTS: u32 = 3;

pub async fn download(link: &Link, file: &File, length: u64) -> ChatResult<Vec<u8>> {
    let chunk = length.clamp(SMALLEST_CHUNK, LARGEST_CHUNK).next_power_of_two();
    let mut request = GetFile {
        precise: false,
        cdn_supported: false,
        location: location(file),
        offset: 0,
        limit: chunk as i32,
    };
    let (mut data_centre, mut redirects) = (file.data_centre, 0);
    let mut bytes = Vec::new();
    loop {
        match link.call_in(data_centre, &request).await {
            Ok(enums::upload::File::File(part)) => {
                bytes.extend_from_slice(&part.bytes);
                let received = bytes.len() as u64;
                if (part.bytes.len() as u64) < chunk || received == file.bytes || received >= length {
                    return Ok(bytes);
                }
                request.offset = received.cast_signed();
            }
            Ok(enums::upload::File::CdnRedirect(_)) => {
                return Err(ChatError::Refused("Telegram offered the file only through a CDN.".into()));
            }
            Err(InvocationError::Rpc(RpcError { code: 303, value: Some(there), .. }))
                if redirects < MOST_REDIRECTS =>
            {
                (data_centre, redirects) = (there.cast_signed(), redirects + 1);
            }
            Err(error) => return Err(explain(error)),
        }
    }
}

fn location(file: &File) -> enums::InputFileLocation {
    let (id, access_hash, file_reference) = (file.id, file.access_hash, file.reference.clone());
    let thumb_size = file.size.clone();
    if file.is_photo {
        types::InputPhotoFileLocation { id, access_hash, file_reference, thumb_size }.into()
    } else {
        types::InputDocumentFileLocation { id, access_hash, file_reference, thumb_size }.into()
    }
}
