//! `counts` tallies lines and ranks them.

mod cli;
mod decimal;
mod failure;
mod input;
mod line;
mod notes;
mod program;
mod report;
mod run;
mod saved;
mod sys;
mod tally;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod tuning;

pub use program::main;
pub use tuning::{FastPath, FastPaths, Tuning};
