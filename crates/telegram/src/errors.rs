//! Telegram's errors in plain words, each with what to do about it.

use std::time::Duration;

use ethos_moderation::chat::ChatError;
use grammers_client::{InvocationError, sender::RpcError};

/// The errors that say the bot is not in a group, or that there is no such group.
pub const NOT_IN_GROUP: &[&str] =
    &["CHANNEL_PRIVATE", "CHANNEL_INVALID", "CHAT_ID_INVALID", "CHAT_FORBIDDEN", "PEER_ID_INVALID"];

const EXPLANATIONS: &[(&[&str], &str)] = &[
    (
        &["ACCESS_TOKEN_INVALID", "ACCESS_TOKEN_EXPIRED"],
        "Telegram rejected the token: it is wrong or has been revoked. Get the current one from BotFather \
         (/token) and replace it on the bot's page",
    ),
    (
        &["API_ID_INVALID", "API_ID_PUBLISHED_FLOOD", "CONNECTION_API_ID_INVALID"],
        "Telegram rejected the API id and hash. Copy both again from my.telegram.org",
    ),
    (
        &["USER_DEACTIVATED", "USER_DEACTIVATED_BAN"],
        "Telegram has deleted or banned this bot. Make a new one with BotFather",
    ),
    (NOT_IN_GROUP, "The bot is not in this group. Check the group's id, and add the bot to it as an admin"),
    (
        &["CHAT_ADMIN_REQUIRED", "RIGHT_FORBIDDEN"],
        "The bot lacks a right. Make it an admin of the group with Delete messages and Ban users",
    ),
    (
        &["MESSAGE_DELETE_FORBIDDEN"],
        "The bot may not delete that message. It needs the Delete messages right, and the message must be \
         under 48 hours old",
    ),
    (
        &["CHAT_WRITE_FORBIDDEN", "CHAT_SEND_PLAIN_FORBIDDEN", "CHAT_RESTRICTED", "USER_BANNED_IN_CHANNEL"],
        "The bot may not write in this group. Make it an admin there; in a channel it needs Post messages",
    ),
    (&["USER_ADMIN_INVALID"], "That person is an admin"),
];

pub fn is_any(error: &InvocationError, names: &[&str]) -> bool {
    names.iter().any(|name| error.is(name))
}

/// Telegram no longer accepts the auth key, so the bot must log in again.
pub fn ends_login(error: &InvocationError) -> bool {
    matches!(error, InvocationError::Rpc(RpcError { code: 401, .. })) || error.is("AUTH_KEY_DUPLICATED")
}

pub fn explain(error: InvocationError) -> ChatError {
    let InvocationError::Rpc(rpc) = &error else {
        return ChatError::Unavailable(format!(
            "Telegram could not be reached ({error}). Check the network."
        ));
    };
    let known = EXPLANATIONS.iter().find(|(names, _)| is_any(&error, names));
    match (rpc.code, rpc.value, known) {
        (_, _, Some((_, explanation))) => ChatError::Refused(format!("{explanation} ({}).", rpc.name)),
        (420, Some(seconds), _) => ChatError::Wait(Duration::from_secs(seconds.into())),
        _ if is_any(&error, &["TOPIC_CLOSED", "TOPIC_DELETED"]) => ChatError::TopicClosed,
        _ if error.is("FILE_REFERENCE_*") => ChatError::FileExpired,
        _ if ends_login(&error) => {
            ChatError::Unavailable(format!("Telegram ended the bot's login ({}).", rpc.name))
        }
        (400..=499, ..) => ChatError::Refused(format!("Telegram refused ({}).", rpc.name)),
        _ => ChatError::Unavailable(format!("Telegram had a fault of its own ({}).", rpc.name)),
    }
}
