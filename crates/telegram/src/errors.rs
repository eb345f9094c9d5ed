//! Telegram's errors in plain words, each with what to do about it.

use std::time::Duration;

use ethos_moderation::chat::ChatError;
use grammers_client::{InvocationError, sender::RpcError};

/// The errors that say the bot is not in a group, or that there is no such group.
pub const NOT_IN_GROUP: &[&str] =
    &["CHANNEL_PRIVATE", "CHANNEL_INVALID", "CHAT_ID_INVALID", "CHAT_FORBIDDEN", "PEER_ID_INVALID"];

/// What the bot was trying to do. One error can mean several things.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Anything that is about the bot or a whole group.
    Other,
    AskAboutPerson,
    Delete,
    Ban,
    AnswerRequest,
    Write,
    WriteInPrivate,
}

const UNKNOWN_PERSON: &[&str] = &["PEER_ID_INVALID", "USER_ID_INVALID", "PARTICIPANT_ID_INVALID"];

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
        &["MESSAGE_DELETE_FORBIDDEN"],
        "The bot may not delete that message. It needs the Delete messages right, and the message must be \
         under 48 hours old",
    ),
    (
        &["CHAT_WRITE_FORBIDDEN", "CHAT_SEND_PLAIN_FORBIDDEN", "CHAT_RESTRICTED", "USER_BANNED_IN_CHANNEL"],
        "The bot may not write in this group. Make it an admin there; in a channel it needs Post messages",
    ),
    (&["USER_ADMIN_INVALID"], "That person is an admin"),
    (&["INPUT_USER_DEACTIVATED"], "That person's account has been deleted"),
    (&["USER_IS_BLOCKED"], "That person has blocked the bot"),
    (&["USER_CHANNELS_TOO_MUCH", "CHANNELS_TOO_MUCH"], "That person is in too many groups to join another"),
];

impl Aim {
    fn explanation(self, error: &InvocationError) -> Option<&'static str> {
        let lacks_right =
            is_any(error, &["CHAT_ADMIN_REQUIRED", "RIGHT_FORBIDDEN", "CHAT_ADMIN_INVITE_REQUIRED"]);
        Some(match self {
            Self::WriteInPrivate if is_any(error, UNKNOWN_PERSON) => {
                "That person has not pressed Start, and a bot cannot write first"
            }
            Self::AskAboutPerson | Self::Ban | Self::AnswerRequest if is_any(error, UNKNOWN_PERSON) => {
                "Telegram does not know that person, or has never shown them to the bot"
            }
            _ if !lacks_right => EXPLANATIONS.iter().find(|(names, _)| is_any(error, names))?.1,
            Self::Delete => "The bot lacks a right. Make it an admin of the group with Delete messages",
            Self::Ban => "The bot lacks a right. Make it an admin of the group with Ban users",
            Self::AnswerRequest => "The bot lacks a right. Make it an admin of the group with Invite users",
            Self::Write => {
                "The bot lacks a right. Make it an admin there; in a channel it needs Post messages"
            }
            Self::Other | Self::AskAboutPerson | Self::WriteInPrivate => {
                "The bot is not an admin of the group. Make it one"
            }
        })
    }
}

pub fn is_any(error: &InvocationError, names: &[&str]) -> bool {
    names.iter().any(|name| error.is(name))
}

/// Telegram no longer accepts the auth key, so the bot must log in again.
pub fn ends_login(error: &InvocationError) -> bool {
    matches!(error, InvocationError::Rpc(RpcError { code: 401, .. })) || error.is("AUTH_KEY_DUPLICATED")
}

/// The answer to a key that Telegram does not know is too short to be read.
pub fn rejects_key(error: &InvocationError) -> bool {
    matches!(error, InvocationError::Deserialize(_))
        || is_any(error, &["AUTH_KEY_DUPLICATED", "AUTH_KEY_INVALID", "SESSION_EXPIRED", "SESSION_REVOKED"])
}

pub fn explain(error: InvocationError) -> ChatError {
    explain_for(Aim::Other, error)
}

pub fn explain_for(aim: Aim, error: InvocationError) -> ChatError {
    let InvocationError::Rpc(rpc) = &error else {
        return ChatError::Unavailable(format!(
            "Telegram could not be reached ({error}). Check the network."
        ));
    };
    match (rpc.code, rpc.value, aim.explanation(&error)) {
        (_, _, Some(explanation)) => ChatError::Refused(format!("{explanation} ({}).", rpc.name)),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_names_the_right_or_the_person_that_it_is_about() {
        for (aim, name, named) in [
            (Aim::Delete, "CHAT_ADMIN_REQUIRED", "with Delete messages ("),
            (Aim::Ban, "CHAT_ADMIN_REQUIRED", "with Ban users ("),
            (Aim::AnswerRequest, "CHAT_ADMIN_REQUIRED", "with Invite users ("),
            (Aim::Write, "CHAT_ADMIN_REQUIRED", "Post messages"),
            (Aim::Write, "PEER_ID_INVALID", "The bot is not in this group"),
            (Aim::WriteInPrivate, "PEER_ID_INVALID", "That person has not pressed Start"),
            (Aim::WriteInPrivate, "USER_IS_BLOCKED", "That person has blocked the bot"),
            (Aim::Ban, "PEER_ID_INVALID", "does not know that person"),
            (Aim::Ban, "CHANNEL_PRIVATE", "The bot is not in this group"),
        ] {
            let error =
                InvocationError::Rpc(RpcError { code: 400, name: name.into(), value: None, caused_by: None });
            let said = explain_for(aim, error).to_string();
            assert!(said.contains(named), "{name}: {said}");
        }
    }
}
