//! `--load`: reads tallies that were saved with `--format json`.

mod document;
mod loader;

mod row;

pub use loader::Loader;
pub use row::{SavedAmount, SavedRow};
