use grammers_client::tl::{
    Deserializable, Serializable,
    enums::{DocumentAttribute, InlineButtonType, MessageMedia, PageBlock, RichText},
};

use super::*;

/// A TL object from its required fields, in wire order, with every flag off.
macro_rules! bare {
    ($($field:expr),*) => {{
        let mut wire = [$($field.to_bytes()),*].concat();
        wire.resize(wire.len() + 256, 0);
        Deserializable::from_bytes(&wire).unwrap()
    }};
}

fn text(words: &str) -> String {
    words.into()
}

fn formatted(words: &str) -> enums::TextWithEntities {
    types::TextWithEntities { text: words.into(), entities: Vec::new() }.into()
}

fn plain(words: &str) -> RichText {
    types::TextPlain { text: words.into() }.into()
}

fn person(user_id: i64) -> Peer {
    types::PeerUser { user_id }.into()
}

fn message() -> types::Message {
    types::Message { from_id: Some(person(1)), ..bare!(0, 0, 7, Peer::from(types::PeerChat { chat_id: 5 })) }
}

fn words_of(media: MessageMedia) -> String {
    of_message(&types::Message { media: Some(media), ..message() }).media_text
}

fn file(attributes: Vec<DocumentAttribute>) -> MessageMedia {
    let document =
        enums::Document::Document(bare!(0, 1i64, 2i64, text(""), 0, text("a/b"), 9i64, 2, attributes));
    types::MessageMediaDocument { document: Some(document), ..bare!(0) }.into()
}

#[test]
fn each_kind_of_media_gives_the_words_that_it_shows() {
    let name = || DocumentAttribute::from(types::DocumentAttributeFilename { file_name: text("win.apk") });
    let song = types::DocumentAttributeAudio {
        title: Some(text("Title")),
        performer: Some(text("Singer")),
        ..bare!(0)
    };
    let game = enums::Game::Game(bare!(
        0,
        1i64,
        2i64,
        text("g"),
        text("Game"),
        text("Play"),
        enums::Photo::Empty(bare!(0i64))
    ));
    let story = types::StoryItem { caption: Some(text("Story")), ..bare!(0, 1, 2, 3, MessageMedia::Empty) };
    let vcard = text("BEGIN:VCARD\nTEL;CELL:+123\nitem1.URL:t.me/x\nNOTE:Note\nEND:VCARD");
    let cases = [
        (
            MessageMedia::Contact(bare!(text("123"), text("First"), text("Last"), vcard)),
            "First Last\nt.me/x\nNote",
        ),
        (MessageMedia::Venue(bare!(enums::GeoPoint::Empty, text("Place"), text("Street"))), "Place\nStreet"),
        (MessageMedia::Invoice(Box::new(bare!(0, text("Goods"), text("Cheap")))), "Goods\nCheap"),
        (MessageMedia::Game(bare!(game)), "Game\nPlay"),
        (types::MessageMediaStory { story: Some(story.into()), ..bare!(0, person(2)) }.into(), "Story"),
        (
            types::MessageMediaGiveaway {
                prize_description: Some(text("Prize")),
                ..bare!(0, Vec::<i64>::new())
            }
            .into(),
            "Prize",
        ),
        (file(vec![name()]), "win.apk"),
        (file(vec![song.into()]), "Singer\nTitle"),
        (file(vec![name(), DocumentAttribute::Animated]), ""),
    ];
    for (media, words) in cases {
        assert_eq!(words_of(media), words);
    }
}

#[test]
fn what_others_add_to_a_poll_or_a_checklist_is_not_its_authors() {
    let answer = |words, by: Option<i64>| {
        enums::PollAnswer::from(types::PollAnswer { added_by: by.map(person), ..bare!(0, formatted(words)) })
    };
    let answers = vec![answer("First", None), answer("Own", Some(1)), answer("Advert", Some(2))];
    let poll = types::Poll { answers, ..bare!(1i64, 0, formatted("Question"), Vec::<i64>::new()) };
    let results = enums::PollResults::Results(Box::new(bare!(0)));
    assert_eq!(
        words_of(types::MessageMediaPoll { poll: poll.into(), results, attached_media: None }.into()),
        "Question\nFirst\nOwn"
    );

    let list = vec![types::TodoItem { id: 1, title: formatted("Task") }.into()];
    let todo = types::TodoList {
        others_can_append: true,
        others_can_complete: true,
        title: formatted("List"),
        list,
    };
    let media = Some(types::MessageMediaToDo { todo: todo.into(), completions: None }.into());
    let words =
        |edit_date| of_message(&types::Message { media: media.clone(), edit_date, ..message() }).media_text;
    assert_eq!([words(None), words(Some(9))], ["List\nTask", "List"]);
}

#[test]
fn an_article_is_read_at_any_depth_and_formatting_splits_no_word() {
    let link = types::TextUrl { text: plain("sino"), url: text("https://a.example"), webpage_id: 0 };
    let split = types::TextConcat { texts: vec![types::TextBold { text: plain("ca") }.into(), link.into()] };
    let button = |words, r#type: InlineButtonType| {
        types::PageButton { text: plain(words), r#type, style: None }.into()
    };
    let buttons = vec![
        button("Open", types::InlineButtonTypeWebView { url: text("https://b.example") }.into()),
        button("Copy", types::InlineButtonTypeCopy { copy_text: text("wallet") }.into()),
    ];
    let inner: Vec<PageBlock> = vec![
        types::PageBlockParagraph { text: split.into() }.into(),
        types::PageBlockButtonRow { buttons, ..bare!(0, Vec::<i64>::new()) }.into(),
    ];
    let blocks = vec![types::PageBlockDetails { open: false, blocks: inner, title: plain("More") }.into()];
    let article =
        types::RichMessage { rtl: false, part: false, blocks, photos: Vec::new(), documents: Vec::new() };
    let Content { media_text, links, buttons, .. } =
        of_message(&types::Message { rich_message: Some(article.into()), ..message() });
    assert_eq!(media_text, "More\ncasino");
    assert_eq!([links, buttons], [["https://a.example", "https://b.example (Open)"], ["Copy", "wallet"]]);
}
