//! What a server function can answer instead of its result. Every text is safe to show.

use ethos_domain::Invalid;
use leptos::server_fn::{
    codec::JsonEncoding,
    error::{FromServerFnError, ServerFnErrorErr},
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum Problem {
    #[error("{0}")]
    Invalid(String),
    /// Somebody else changed the record first.
    #[error("{0}")]
    Overtaken(String),
    #[error("Your login has ended. Log in again in another tab, and then try this once more.")]
    LoggedOut,
    #[error("Your role does not allow this.")]
    Forbidden,
    #[error("There is no such page.")]
    NotFound,
    #[error("Too many failed attempts. Try again in {0} seconds.")]
    TooManyAttempts(u64),
    #[error("The server could not be reached. Check that it is running, and try again.")]
    Unreachable,
    #[error("Something went wrong on the server. Its log has the cause.")]
    Internal,
}

impl Problem {
    pub fn status(&self) -> u16 {
        match self {
            Self::Invalid(_) => 400,
            Self::LoggedOut => 401,
            Self::Forbidden => 403,
            Self::NotFound => 404,
            Self::Overtaken(_) => 409,
            Self::TooManyAttempts(_) => 429,
            Self::Unreachable | Self::Internal => 500,
        }
    }
}

impl FromServerFnError for Problem {
    type Encoder = JsonEncoding;

    fn from_server_fn_error(error: ServerFnErrorErr) -> Self {
        match error {
            ServerFnErrorErr::Request(_) => Self::Unreachable,
            ServerFnErrorErr::Args(why)
            | ServerFnErrorErr::MissingArg(why)
            | ServerFnErrorErr::Serialization(why) => {
                Self::Invalid(format!("The form could not be read: {why}."))
            }
            _ => Self::Internal,
        }
    }
}

impl From<Invalid> for Problem {
    fn from(Invalid(sentence): Invalid) -> Self {
        Self::Invalid(sentence)
    }
}
