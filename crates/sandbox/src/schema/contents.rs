//! Polls and articles in Telegram's types.

use grammers_tl_types::{
    enums::{self, MessageMedia, PageBlock, RichText},
    types,
};

fn plain(text: &str) -> enums::TextWithEntities {
    types::TextWithEntities { text: text.into(), entities: Vec::new() }.into()
}

pub fn answer(text: &str) -> enums::PollAnswer {
    enums::PollAnswer::Answer(minimal!(0, plain(text), text.as_bytes().to_vec()))
}

pub fn poll(id: i64, lines: &[String]) -> Option<MessageMedia> {
    let (question, answers) = lines.split_first()?;
    let answers: Vec<_> = answers.iter().map(|text| answer(text)).collect();
    let poll = enums::Poll::Poll(minimal!(id, 0, plain(question), answers));
    Some(MessageMedia::Poll(Box::new(minimal!(0, poll, enums::PollResults::Results(Box::new(minimal!(0)))))))
}

pub fn article(paragraphs: &[String], photos: Vec<enums::Photo>, is_part: bool) -> enums::RichMessage {
    let paragraph = |text: &String| {
        types::PageBlockParagraph { text: types::TextPlain { text: text.clone() }.into() }.into()
    };
    let caption = enums::PageCaption::from(types::PageCaption {
        text: RichText::TextEmpty,
        credit: RichText::TextEmpty,
    });
    let figure = |photo: &enums::Photo| PageBlock::Photo(minimal!(0, photo.id(), caption));
    let blocks = paragraphs.iter().map(paragraph).chain(photos.iter().map(figure)).collect();
    types::RichMessage { rtl: false, part: is_part, blocks, photos, documents: Vec::new() }.into()
}
