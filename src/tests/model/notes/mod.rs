//! Predicts the notes on lines: which are printed, how many lines each one touched, and which line
//! it quotes.

mod doubts;
mod expected;
mod inputs;
mod marks;
mod weights;

pub use expected::{NoteOnLines, Notes};
pub use inputs::{Row, closing_total, on_input};
pub use marks::Fact;
pub use weights::on_weight;
