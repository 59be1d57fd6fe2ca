//! Notes: what `counts` says on standard error when it had to guess, or left lines out.
//!
//! - `table` lists every note, with its wording.
//! - `checks` has the tests that find out whether a line is doubtful.
//! - `samples` counts the lines of each note, and keeps one to quote.
//! - `phrase` puts a note's sentences together, and `given` keeps it from suggesting a flag in use.
//! - `advice` works out what to suggest when fields are missing, with `names` and `positions`.
//! - `stamps` does the same for time stamps.
//! - `weight_field` finds the field that it suggests for `-W`.
//! - `total_regex` writes the regex that it suggests for leaving out a total.
//! - `wrapper` finds the `jq` command that it suggests for objects inside a wrapper.

mod advice;
pub mod checks;
mod given;
mod mixtures;
mod names;
mod phrase;
mod positions;
mod samples;
mod set;
mod stamps;
mod table;
mod total_regex;
mod weight_field;
mod wrapper;

pub use advice::advice;
pub use given::GivenFlags;
pub use mixtures::mixtures;
pub use samples::{Message, Notes};
pub use set::NoteSet;
pub use table::Note;
pub use wrapper::only_wrapper_was_counted;
