//! Reads a file of messages: one a line in any usual encoding, or a chat that Telegram Desktop has exported as JSON.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use ethos_domain::{Invalid, picture_file::Format};
use serde::Deserialize;

use crate::encodings::Lines;

/// An encoding is told by this much.
const SAMPLE: usize = 1 << 20;

pub fn messages(bytes: &[u8]) -> Result<Vec<String>, Invalid> {
    refuse_other_files(bytes)?;
    let text = decode(bytes);
    // Some programs pad a file's end with zeros, or close it with the mark that DOS used.
    let text = text.trim_end_matches(['\0', '\u{1a}']).trim();
    // A log from a terminal has escapes, and a stray zero spoils no line.
    let is_unprintable = |c: char| c.is_control() && !c.is_whitespace() && c != '\u{1b}';
    if text.matches(is_unprintable).count() > 3 + text.chars().count() / 50 {
        return Err(Invalid::new("The file is not text. It should have one message on each line."));
    }
    let opening = text.chars().take(20).collect::<String>().to_lowercase();
    let mut messages = if opening.starts_with("<!doctype html") || opening.starts_with("<html") {
        return Err(Invalid::new(
            "The file is a web page. In Telegram Desktop, export the chat as JSON, and give its result.json.",
        ));
    } else if text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        of_export(text)?
    } else if let Some((start, end)) = text
        .find('{')
        .zip(text.rfind('}'))
        .filter(|(start, end)| start < end && text.contains("\"messages\":"))
    {
        // Something was pasted around an export.
        of_export(&text[start..=end])?
    } else {
        text.split(['\n', '\r', '\u{85}']).map(|line| line.trim_start_matches('\u{feff}').into()).collect()
    };
    messages.retain(|message| !message.trim().is_empty());
    if messages.is_empty() { Err(Invalid::new("The file has no message in it.")) } else { Ok(messages) }
}

fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(&bytes[..bytes.len().min(SAMPLE)]), 0));
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0.into();
    }
    Lines::of(&bytes[mark..]).decoded().map(|line| line.text).collect()
}

/// In UTF-16 each space and each end of a line has a zero beside it, whatever the script.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes.as_chunks::<2>().0;
    let count = |at: usize| {
        pairs.iter().filter(|pair| pair[at] == 0 && matches!(pair[1 - at], b' ' | b'\n' | b'\r')).count()
    };
    let spaces = bytes.iter().filter(|byte| matches!(byte, b' ' | b'\n' | b'\r')).count();
    match (count(0), count(1)) {
        (big, little) if big.max(little) * 2 <= spaces => UTF_8,
        (big, little) if big > little => UTF_16BE,
        _ => UTF_16LE,
    }
}

fn refuse_other_files(bytes: &[u8]) -> Result<(), Invalid> {
    Err(Invalid::new(match bytes {
        [b'P', b'K', 3, 4, ..]
        | [0xd0, 0xcf, 0x11, 0xe0, ..]
        | [b'%', b'P', b'D', b'F', b'-', ..]
        | [b'{', b'\\', b'r', b't', b'f', ..] => {
            "The file is a document or an archive. Save it as plain text, with one message on each line."
        }
        [0x1f, 0x8b, ..] => "The file is compressed. Unpack it first.",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "The file is UTF-32. Save it as UTF-8.",
        _ if str::from_utf8(bytes).is_err() && Format::sniff_any(bytes).is_ok() => {
            "The file is a picture or a video, and not a list of messages."
        }
        _ => return Ok(()),
    }))
}

/// Of one chat, or of a whole account.
#[derive(Deserialize)]
struct Export {
    messages: Option<Vec<Message>>,
    chats: Option<Chats>,
}

#[derive(Deserialize)]
struct Chats {
    list: Vec<Export>,
}

#[derive(Deserialize)]
struct Message {
    #[serde(rename = "type")]
    kind: Option<String>,
    text: Option<Words>,
}

/// A message with links or bold words comes in parts.
#[derive(Deserialize)]
#[serde(untagged)]
enum Words {
    Plain(String),
    Parts(Vec<Words>),
    Marked { text: String },
}

fn of_export(text: &str) -> Result<Vec<String>, Invalid> {
    let export: Export = serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => Invalid::new(
            "The export is cut short. Wait until Telegram Desktop has finished, or export the chat again.",
        ),
        false => Invalid(format!("The file is JSON, but not as Telegram Desktop exports it: {error}.")),
    })?;
    if export.messages.is_none() && export.chats.is_none() {
        return Err(Invalid::new(
            "The file is JSON, but not as Telegram Desktop exports it: it has no messages.",
        ));
    }
    let of_chats = export.chats.into_iter().flat_map(|chats| chats.list).flat_map(|chat| chat.messages);
    let written = export
        .messages
        .into_iter()
        .chain(of_chats)
        .flatten()
        .filter(|message| message.kind.as_deref() != Some("service"));
    Ok(written.filter_map(|message| message.text).map(Words::joined).collect())
}

impl Words {
    fn joined(self) -> String {
        match self {
            Self::Plain(text) | Self::Marked { text } => text,
            Self::Parts(parts) => parts.into_iter().map(Self::joined).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{EUC_KR, GBK, KOI8_R, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

    use super::*;

    const RUSSIAN: &str =
        "Кто-нибудь знает, работает ли библиотека в воскресенье?\r\nВчера занесла рассаду домой.\r\n";

    fn lines(text: &str) -> Result<Vec<String>, Invalid> {
        Ok(text.lines().map(Into::into).collect())
    }

    #[test]
    fn each_usual_encoding_gives_the_same_lines() {
        for (encoding, text) in [
            (UTF_8, RUSSIAN),
            (WINDOWS_1251, RUSSIAN),
            (KOI8_R, RUSSIAN),
            (WINDOWS_1252, "Où est la bibliothèque, s'il vous plaît ?\nÀ côté de l'église."),
            (GBK, "请问图书馆星期天开门吗？\n昨天我把番茄苗搬到屋里了。"),
            (SHIFT_JIS, "図書館は日曜日に開いていますか。\n昨日、トマトの苗を家に入れました。"),
            (EUC_KR, "도서관은 일요일에 문을 여나요?\n어제 토마토 모종을 집에 들였습니다."),
        ] {
            assert_eq!(messages(&encoding.encode(text).0), lines(text), "{}", encoding.name());
        }
        for (mark, order) in
            [("\u{feff}", u16::to_le_bytes as fn(u16) -> _), ("", u16::to_le_bytes), ("", u16::to_be_bytes)]
        {
            let file: Vec<_> = [mark, RUSSIAN].concat().encode_utf16().flat_map(order).collect();
            assert_eq!(messages(&file), lines(RUSSIAN));
        }
        let joined = [RUSSIAN.as_bytes(), &WINDOWS_1251.encode(RUSSIAN).0].concat();
        assert_eq!(messages(&joined), lines(&RUSSIAN.repeat(2)));
        let marked = "A stray zero\0\nand \u{1b}[1mbold\u{1b}[0m words";
        assert_eq!(messages(marked.as_bytes()), lines(marked));
    }

    #[test]
    fn an_export_gives_what_people_wrote_with_its_parts_joined() {
        let chat = r#"{"name": "Gardeners", "messages": [
            {"id": 1, "type": "service", "action": "pin_message", "text": ""},
            {"id": 2, "type": "message", "text": "Two\nlines"},
            {"id": 3, "type": "message", "photo": "a.jpg", "text": ""},
            {"id": 4, "type": "message", "text": ["See ", {"type": "link", "text": "example.org"}, "!"]}]}"#;
        for export in [
            chat,
            &format!("```json\n{chat}\n```"),
            &format!(r#"{{"about": "", "chats": {{"list": [{chat}]}}}}"#),
        ] {
            assert_eq!(messages(export.as_bytes()), Ok(vec!["Two\nlines".into(), "See example.org!".into()]));
        }
        assert!(messages(&chat.as_bytes()[..100]).unwrap_err().0.contains("cut short"));
    }

    #[test]
    fn any_other_file_is_named_for_what_it_is() {
        for (file, cause) in [
            (&b" \n\n"[..], "no message"),
            (b"PK\x03\x04", "archive"),
            (b"\x89PNG\r\n\x1a\n", "picture"),
            (b"<!DOCTYPE html>\n<html>", "as JSON"),
            (br#"{"a": 1}"#, "no messages"),
            (b"\x7fELF\x02\x01\x01\0\0\x03", "not text"),
        ] {
            assert!(messages(file).unwrap_err().0.contains(cause), "{cause}");
        }
    }
}
