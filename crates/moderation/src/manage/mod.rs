//! What operators do: one function for each use case, whoever calls it. Each change is logged
//! under `actor`, the operator's name.

pub mod bots;
pub mod bulk;
mod changing;
pub mod clients;
pub mod exemptions;
pub mod forgetting;
pub mod groups;
pub mod lessons;
pub mod operator_chats;
pub mod operators;
pub mod people;
pub mod phrases;
pub mod pictures;
pub mod reading;
pub mod retry;
pub mod subscriptions;
pub mod undo;
mod variants;
pub mod videos;

pub use crate::{
    error::{Error, Result},
    list::Upload,
};
