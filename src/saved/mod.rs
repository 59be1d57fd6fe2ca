//! `--load`: reads tallies that were saved with `--format json`.

mod document;
mod loader;

pub use loader::Loader;

/// The version of the saved form. Every release loads all the earlier ones.
pub const FORMAT: u64 = 1;
