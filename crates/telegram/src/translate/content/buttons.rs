//! The buttons under a message, in an article, or in place of the keyboard.

use grammers_client::tl::enums::{self, ButtonType, InlineButtonType, ReplyMarkup};

use super::Content;

pub fn read_markup(markup: &ReplyMarkup, content: &mut Content) {
    match markup {
        ReplyMarkup::ReplyInlineMarkup(keyboard) => {
            let buttons =
                keyboard.rows.iter().flat_map(|enums::KeyboardInlineButtonRow::Row(row)| &row.buttons);
            for enums::KeyboardInlineButton::Button(button) in buttons {
                read_inline(&button.text, &button.r#type, content);
            }
        }
        ReplyMarkup::ReplyKeyboardMarkup(keyboard) => {
            let buttons = keyboard.rows.iter().flat_map(|enums::KeyboardButtonRow::Row(row)| &row.buttons);
            for enums::KeyboardButton::Button(button) in buttons {
                read_key(&button.text, &button.r#type, content);
            }
            content.buttons.extend(keyboard.placeholder.clone());
        }
        ReplyMarkup::ReplyKeyboardForceReply(prompt) => content.buttons.extend(prompt.placeholder.clone()),
        ReplyMarkup::ReplyKeyboardHide(_) => {}
    }
}

pub fn read_inline(text: &str, kind: &InlineButtonType, content: &mut Content) {
    match kind {
        InlineButtonType::Url(link) => read_link(text, &link.url, content),
        InlineButtonType::UrlAuth(link) => read_link(text, &link.url, content),
        InlineButtonType::InputInlineButtonTypeUrlAuth(link) => read_link(text, &link.url, content),
        InlineButtonType::WebView(link) => read_link(text, &link.url, content),
        InlineButtonType::Copy(copy) => content.buttons.extend([text.into(), copy.copy_text.clone()]),
        InlineButtonType::SwitchInline(search) => content.buttons.extend([text.into(), search.query.clone()]),
        InlineButtonType::Callback(_)
        | InlineButtonType::Game
        | InlineButtonType::Buy
        | InlineButtonType::UserProfile(_)
        | InlineButtonType::InputInlineButtonTypeUserProfile(_)
        | InlineButtonType::Disabled => content.buttons.push(text.into()),
    }
}

fn read_key(text: &str, kind: &ButtonType, content: &mut Content) {
    match kind {
        ButtonType::SimpleWebView(link) => read_link(text, &link.url, content),
        ButtonType::Default
        | ButtonType::RequestPhone
        | ButtonType::RequestGeoLocation
        | ButtonType::RequestPoll(_)
        | ButtonType::RequestPeer(_)
        | ButtonType::InputButtonTypeRequestPeer(_) => content.buttons.push(text.into()),
    }
}

fn read_link(text: &str, url: &str, content: &mut Content) {
    content.add_link(&format!("{url} ({text})"));
}
