//! From a file's bytes to text, whatever saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use ethos_domain::{Invalid, picture_file::Format};

use crate::encodings::Lines;

const SAMPLE: usize = 4096;
/// Marks a line that has bytes which are no letters. No list holds it for a reason of its own.
pub const UNREADABLE: char = '\0';

pub const WORKBOOK: &str = "The file is a workbook or a document. Save the sheet as CSV, and import that.";

pub struct Text {
    /// Every line ends in `\n` alone.
    pub content: String,
    /// What was guessed for the lines that were not Unicode, if there were any.
    pub guess: Option<&'static Encoding>,
}

pub fn decode(bytes: &[u8]) -> Result<Text, Invalid> {
    refuse_other_files(bytes)?;
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (mut content, mut guess) = (String::with_capacity(bytes.len()), None);
    if encoding == UTF_8 {
        let lines = Lines::of(&bytes[mark..]);
        for line in lines.decoded() {
            content.extend(line.is_damaged.then_some(UNREADABLE));
            content.push_str(&line.text);
        }
        guess = lines.guess;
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
    Ok(Text { content, guess })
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
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => WORKBOOK,
        [b'%', b'P', b'D', b'F', b'-', ..] | [b'{', b'\\', b'r', b't', b'f', ..] => {
            "The file is a document, and not a list. Save the hashes as CSV or as plain text."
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
