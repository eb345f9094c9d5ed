//! Several runs of bytes stored as one.

/// No fingerprint or JPEG begins so, and a sketch that did would be of a version far in the future.
const MARK: &[u8] = b"\0\xffparts";

pub fn join<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut bytes = MARK.to_vec();
    for part in parts {
        bytes.extend((part.len() as u32).to_le_bytes());
        bytes.extend(part);
    }
    bytes
}

/// `None` if these bytes were not joined.
pub fn split(bytes: &[u8]) -> Option<Vec<&[u8]>> {
    let (mut rest, mut parts) = (bytes.strip_prefix(MARK)?, Vec::new());
    while let Some((length, after)) = rest.split_first_chunk() {
        let part;
        (part, rest) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        parts.push(part);
    }
    Some(parts)
}
