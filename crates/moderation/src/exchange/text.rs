//! From a file's bytes to text, whatever saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use ethos_domain::{Invalid, picture_file::Format};

const SAMPLE: usize = 4096;
/// Marks a line that is in no encoding that is read. No list holds it for a reason of its own.
pub const UNREADABLE: char = '\0';

pub struct Text {
    /// Every line ends in `\n` alone.
    pub content: String,
    /// Whether some line was not Unicode, so that its letters are a guess.
    pub is_windows_1252: bool,
}

pub fn decode(bytes: &[u8]) -> Result<Text, Invalid> {
    refuse_other_files(bytes)?;
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (mut content, mut is_windows_1252) = (String::with_capacity(bytes.len()), false);
    if encoding == UTF_8 {
        // Line by line, since files from two programs get joined.
        for line in bytes[mark..].split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
            match str::from_utf8(line) {
                Ok(line) => content.push_str(line),
                Err(_) => {
                    let is_western = looks_western(line);
                    is_windows_1252 |= is_western;
                    content.extend((!is_western).then_some(UNREADABLE));
                    content.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
                }
            }
        }
    } else {
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        content = decoded
            .ok_or_else(|| Invalid::new("The file is UTF-16, but damaged or cut short. Save it again."))?
            .into();
    }
    // Some programs pad a file's end with zeros, or close it with the mark that DOS used.
    content.truncate(content.trim_end_matches(['\0', '\u{1a}']).len());
    let zeros = bytes.iter().take(SAMPLE).filter(|byte| **byte == 0).count();
    if encoding == UTF_8 && zeros * 20 > bytes.len().min(SAMPLE) {
        return Err(Invalid::new("The file is not text. Save it as CSV."));
    }
    if content.contains('\r') {
        content = content.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(Text { content, is_windows_1252 })
}

/// Any bytes can be read as Windows-1252. But a Western language has no run of accented letters, as
/// Cyrillic or Chinese in their own code pages would give, nor several that happen to be UTF-8.
fn looks_western(line: &[u8]) -> bool {
    let utf8_letters = line.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    let is_a_run = |run: &[u8]| run.iter().all(|byte| *byte > 0xa0);
    let is_unassigned = |byte: &u8| [0x81, 0x8d, 0x8f, 0x90, 0x9d].contains(byte);
    utf8_letters.count() < 3 && !line.windows(4).any(is_a_run) && !line.iter().any(is_unassigned)
}

/// A list is mostly hex digits, so in UTF-16 every other byte is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = || bytes.as_chunks::<2>().0.iter().take(SAMPLE);
    let mostly_zero_at =
        |at: usize| pairs().filter(|pair| pair[at] == 0 && pair[1 - at] != 0).count() * 4 > pairs().count();
    match (mostly_zero_at(0), mostly_zero_at(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

fn refuse_other_files(bytes: &[u8]) -> Result<(), Invalid> {
    Err(Invalid::new(match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "The file is a workbook or an archive. Save the sheet as CSV, and import that."
        }
        [0x1f, 0x8b, ..] => "The file is compressed. Unpack it first.",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "The file is UTF-32. Save it as UTF-8.",
        _ if Format::sniff(bytes).is_ok() => {
            "The file is a picture, not a list of hashes. Add it as a picture instead."
        }
        _ if Format::sniff_any(bytes).is_ok() => {
            "The file is a video, not a list of hashes. Add it as you would a picture instead."
        }
        _ => return Ok(()),
    }))
}
