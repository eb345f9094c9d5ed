//! Why a use case could not be carried out.

use ethos_domain::{Invalid, picture_file::Unreadable};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The request cannot be met, for a reason that is safe to show.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// Somebody else changed the record first. The text is safe to show.
    #[error("{0}")]
    Overtaken(String),
    #[error(transparent)]
    Store(#[from] ethos_store::Error),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<Unreadable> for Error {
    fn from(cause: Unreadable) -> Self {
        Self::Invalid(Invalid(cause.to_string()))
    }
}
