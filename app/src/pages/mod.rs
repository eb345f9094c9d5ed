//! One module for each page, with the server functions that it calls.

pub mod account;
pub mod activity;
pub mod add_picture;
pub mod bots;
pub mod check;
pub mod cleanups;
pub mod demo;
pub mod operators;
pub mod overview;
pub mod pictures;
pub mod settings;
