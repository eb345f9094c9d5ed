//! Each kind of media that a message can carry.

use ethos_domain::ShownAs;
use grammers_client::tl::{
    enums::{
        self, MediaArea, MessageExtendedMedia, MessageMedia, PollAnswer, StoryItem, WebPage, WebPageAttribute,
    },
    types,
};

use super::{Authorship, Content, files};

/// The lines of a vCard that hold free text. The others hold numbers, addresses and the name again.
const VCARD_WORDS: [&str; 4] = ["ORG", "TITLE", "NOTE", "URL"];

pub(super) fn read(media: &MessageMedia, authorship: Authorship<'_>, content: &mut Content) {
    match media {
        MessageMedia::Photo(media) => {
            content.pictures.extend(media.photo.as_ref().and_then(files::photo));
            content.pictures.extend(media.video.iter().flat_map(files::document));
        }
        MessageMedia::Document(media) => {
            media.document.iter().for_each(|document| files::read_document(document, content));
            content.add_pictures_as(ShownAs::Thumbnail, media.video_cover.as_ref().and_then(files::photo));
        }
        MessageMedia::WebPage(media) => match &media.webpage {
            WebPage::Page(page) => read_page(page, content),
            WebPage::Pending(page) => {
                content.pending_preview = Some(page.id);
                content.add_link(page.url.as_deref().unwrap_or_default());
            }
            WebPage::Empty(_) | WebPage::NotModified(_) => {}
        },
        MessageMedia::Contact(contact) => read_contact(contact, content),
        MessageMedia::Venue(venue) => content.add_words(&format!("{}\n{}", venue.title, venue.address)),
        MessageMedia::Game(types::MessageMediaGame { game: enums::Game::Game(game) }) => {
            content.add_words(&format!("{}\n{}", game.title, game.description));
            content.pictures.extend(files::photo(&game.photo));
            content.pictures.extend(game.document.iter().flat_map(files::document));
        }
        // Its photo lies on a web server, which Ethos does not visit.
        MessageMedia::Invoice(invoice) => {
            content.add_words(&format!("{}\n{}", invoice.title, invoice.description));
            invoice.extended_media.iter().for_each(|paid| read_paid(paid, authorship, content));
        }
        MessageMedia::PaidMedia(media) => {
            media.extended_media.iter().for_each(|paid| read_paid(paid, authorship, content));
        }
        MessageMedia::Poll(poll) => read_poll(poll, authorship, content),
        MessageMedia::ToDo(types::MessageMediaToDo { todo: enums::TodoList::List(list), .. }) => {
            content.add_formatted(&list.title);
            // A task does not say who added it. Each addition has a notice of its own, which does.
            if authorship.is_as_posted || !list.others_can_append {
                read_tasks(&list.list, content);
            }
        }
        MessageMedia::Story(media) => media.story.iter().for_each(|story| read_story(story, content)),
        MessageMedia::Giveaway(types::MessageMediaGiveaway { prize_description, .. })
        | MessageMedia::GiveawayResults(types::MessageMediaGiveawayResults { prize_description, .. }) => {
            content.add_words(prize_description.as_deref().unwrap_or_default());
        }
        MessageMedia::Empty
        | MessageMedia::Unsupported
        | MessageMedia::Geo(_)
        | MessageMedia::GeoLive(_)
        | MessageMedia::Dice(_)
        | MessageMedia::VideoStream(_) => {}
    }
}

/// For a preview that comes after its message.
pub fn of_preview(page: &types::WebPage) -> Content {
    let mut content = Content::default();
    read_page(page, &mut content);
    content
}

/// The page's words and pictures are not the sender's own, so they are kept apart.
fn read_page(page: &types::WebPage, content: &mut Content) {
    content.add_link(&page.url);
    let mut shown = Content::default();
    [&page.title, &page.description].into_iter().flatten().for_each(|words| shown.add_words(words));
    shown.pictures.extend(page.photo.as_ref().and_then(files::photo));
    shown.pictures.extend(page.document.iter().flat_map(files::document));
    for attribute in page.attributes.iter().flatten() {
        match attribute {
            WebPageAttribute::Story(link) => {
                link.story.iter().for_each(|story| read_story(story, &mut shown))
            }
            // Telegram's own goods, shown as icons.
            WebPageAttribute::Theme(_)
            | WebPageAttribute::StickerSet(_)
            | WebPageAttribute::UniqueStarGift(_)
            | WebPageAttribute::StarGiftCollection(_)
            | WebPageAttribute::StarGiftAuction(_)
            | WebPageAttribute::AiComposeTone(_) => {}
        }
    }
    content.add_pictures_as(ShownAs::Preview, shown.pictures);
    content.preview = shown.media_text;
}

fn read_contact(contact: &types::MessageMediaContact, content: &mut Content) {
    content.contact.clone_from(&contact.phone_number);
    content.add_words(format!("{} {}", contact.first_name, contact.last_name).trim());
    for (field, value) in contact.vcard.lines().filter_map(|line| line.split_once(':')) {
        if field
            .split(['.', ';'])
            .any(|name| VCARD_WORDS.iter().any(|known| name.eq_ignore_ascii_case(known)))
        {
            content.add_words(value);
        }
    }
}

fn read_paid(paid: &MessageExtendedMedia, authorship: Authorship<'_>, content: &mut Content) {
    match paid {
        MessageExtendedMedia::Media(paid) => read(&paid.media, authorship, content),
        // Only a blur, until it is paid for.
        MessageExtendedMedia::Preview(_) => {}
    }
}

fn read_poll(media: &types::MessageMediaPoll, authorship: Authorship<'_>, content: &mut Content) {
    let (enums::Poll::Poll(poll), enums::PollResults::Results(results)) = (&media.poll, &media.results);
    content.add_formatted(&poll.question);
    media.attached_media.iter().for_each(|media| read(media, authorship, content));
    for answer in &poll.answers {
        let is_anothers = matches!(answer, PollAnswer::Answer(types::PollAnswer { added_by: Some(by), .. }) if Some(by) != authorship.author);
        if !is_anothers {
            read_answer(answer, authorship, content);
        }
    }
    content.add_words(results.solution.as_deref().unwrap_or_default());
    content.add_hidden_links(results.solution_entities.iter().flatten());
    results.solution_media.iter().for_each(|media| read(media, authorship, content));
}

pub(super) fn read_answer(answer: &PollAnswer, authorship: Authorship<'_>, content: &mut Content) {
    match answer {
        PollAnswer::Answer(answer) => {
            content.add_formatted(&answer.text);
            answer.media.iter().for_each(|media| read(media, authorship, content));
        }
        PollAnswer::InputPollAnswer(answer) => content.add_formatted(&answer.text),
    }
}

pub(super) fn read_tasks(tasks: &[enums::TodoItem], content: &mut Content) {
    tasks.iter().for_each(|enums::TodoItem::Item(task)| content.add_formatted(&task.title));
}

/// Its author can change it after someone else has shared it, so its picture counts as a preview does.
fn read_story(story: &StoryItem, content: &mut Content) {
    let story = match story {
        StoryItem::Item(story) => story,
        StoryItem::Deleted(_) | StoryItem::Skipped(_) => return,
    };
    content.add_words(story.caption.as_deref().unwrap_or_default());
    content.add_hidden_links(story.entities.iter().flatten());
    for area in story.media_areas.iter().flatten() {
        match area {
            MediaArea::Url(link) => content.add_link(&link.url),
            MediaArea::Venue(venue) => content.add_words(&venue.title),
            MediaArea::InputMediaAreaVenue(_)
            | MediaArea::GeoPoint(_)
            | MediaArea::SuggestedReaction(_)
            | MediaArea::ChannelPost(_)
            | MediaArea::InputMediaAreaChannelPost(_)
            | MediaArea::Weather(_)
            | MediaArea::StarGift(_) => {}
        }
    }
    let mut shown = Content::default();
    read(&story.media, Authorship { author: None, is_as_posted: true }, &mut shown);
    content.add_pictures_as(ShownAs::Preview, shown.pictures);
}
