//! Import and export, for the console and the command line alike. docs/import.md has the formats.

mod bundle;
mod cells;
mod collection;
mod columns;
mod export;
mod fields;
mod filing;
mod formulas;
mod import;
mod json;
mod lines;
mod list;
mod members;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use collection::Collection;
pub use export::Export;
pub use import::{Fate, Import};
pub use list::List;
pub use source::Source;
