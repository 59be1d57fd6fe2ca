//! Notes: what `counts` says on standard error when it had to guess, or left lines out.
//!
//! - `table` lists every note, with its wording, and `set` holds some of them in two registers.
//! - `samples` counts the lines of each note, and keeps one to quote.
//! - `phrase` puts a note's sentences together, and `given` keeps it from suggesting a flag in use.
//!
//! Any stage may raise a note, and nothing here knows of any stage. What depends on the flags or on
//! the quoted line is filled in by `advice`.

mod given;
mod phrase;
mod samples;
mod set;
mod table;

pub use given::GivenFlags;
pub use phrase::{Context, counted, is_blank_line, sentences};
pub use samples::{Message, Notes, Sample};
pub use set::NoteSet;
pub use table::{Note, tip};
