//! What must hold of each parser, whatever it is given. Each says whether the input was taken.

use ethos_domain::{Details, commands::Invocation, federation::Address};
use ethos_moderation::exchange::List;

pub fn address(bytes: &[u8]) -> bool {
    let Ok(address) = String::from_utf8_lossy(bytes).parse::<Address>() else { return false };
    assert_eq!(address.to_string().parse(), Ok(address.clone()));
    let canonical = address.canonical();
    assert_eq!(canonical.canonical(), canonical);
    assert_eq!(canonical.telegram_user(), address.telegram_user());
    assert_eq!(canonical.telegram_group(), address.telegram_group());
    true
}

pub fn command(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let Some(invocation) = Invocation::parse(&text) else { return false };
    let description = invocation.details().description;
    assert!((1..=Details::MAX_DESCRIPTION).contains(&description.chars().count()));
    for (_, reason) in [true, false].into_iter().filter_map(|is_reply| invocation.target(is_reply)) {
        assert!(text.contains(reason));
    }
    true
}

pub fn document(bytes: &[u8]) -> bool {
    let Ok((_, query)) = ethos_api::read_document(bytes) else { return false };
    assert!(query.attachments.len() <= 20 && query.peers.len() <= 1000);
    assert!(query.suspect().is_none_or(|suspect| query.named().contains(suspect)));
    true
}

pub fn import(bytes: &[u8]) -> bool {
    let Ok(list) = List::of(bytes) else { return false };
    let mut rows = list.rows();
    // Each row takes a byte at least, so more would mean that the reader is going round in circles.
    assert!(rows.by_ref().take(bytes.len() + 1).count() <= bytes.len());
    assert!(rows.percent_read() <= 100);
    true
}

#[cfg(test)]
mod tests {
    use std::{fs, path::Path};

    use super::*;

    /// A finding is kept as a file among the seeds, whose name starts with `found-`.
    #[test]
    fn every_seed_is_taken_and_no_finding_has_come_back() {
        for (name, target) in
            ["address", "command", "document", "import"].into_iter().zip([address, command, document, import])
        {
            let files: Vec<_> =
                fs::read_dir(Path::new("seeds").join(name)).unwrap().map(Result::unwrap).collect();
            assert!(!files.is_empty());
            for file in files {
                let is_taken = target(&fs::read(file.path()).unwrap());
                assert!(is_taken || file.file_name().to_string_lossy().starts_with("found-"), "{file:?}");
            }
        }
    }
}
