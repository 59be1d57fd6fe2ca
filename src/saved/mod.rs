//! `--load`: reads tallies that were saved with `--format json`.

mod document;
mod loader;

pub use loader::Loader;
