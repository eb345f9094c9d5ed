//! One module for each page, with the server functions that it calls.

pub mod account;
pub mod activity;
pub mod add_picture;
pub mod attention;
pub mod bots;
pub mod check;
pub mod classifier;
pub mod cleanups;
pub mod clients;
pub mod dashboard;
pub mod demo;
pub mod exchange;
pub mod groups;
mod linked_account;
pub mod operators;
pub mod people;
pub mod pictures;
pub mod review;
pub mod score;
pub mod settings;
pub mod subscriptions;
