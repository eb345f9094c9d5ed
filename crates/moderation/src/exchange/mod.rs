//! Import and export, for the console and the command line alike. docs/import.md has the formats.

mod cells;
mod export;
mod fields;
mod formulas;
mod import;
mod lines;
mod list;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use export::Export;
pub use import::{Fate, Import};
pub use list::List;
