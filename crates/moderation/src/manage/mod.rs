//! What operators do: one function for each use case, whoever calls it. Each change is logged
//! under `actor`, the operator's name.

pub mod bots;
pub mod bulk;
pub mod clients;
pub mod forgetting;
pub mod groups;
pub mod operators;
pub mod people;
pub mod phrases;
pub mod pictures;
pub mod retry;
pub mod undo;
pub(crate) mod upload;

use ethos_domain::{Invalid, picture_file::Unreadable};
pub use upload::Upload;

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
