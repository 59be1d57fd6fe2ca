//! Chooses the keys to show and puts them in order.
//!
//! `--min` and `--max` are applied first, then the order, and then `--top`.

mod amount;
mod by_time;
mod candidates;
mod in_memory;
mod natural;
pub mod on_disk;
mod selection;
mod sort;
mod totals;

pub use amount::{Amount, Entry};
pub use in_memory::{Ranked, Ranker};
pub use selection::{Order, RowSelection};
pub use totals::{Subtotal, Totals};
