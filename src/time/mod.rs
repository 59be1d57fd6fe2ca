//! Reads time stamps, and puts them in buckets.
//!
//! - `stamp` has the [`Stamp`], which holds only the parts that were written.
//! - `forms` reads the forms that need no flag, with the help of `cursor` and `clock`.
//! - `format` reads the form that `--time-format` describes.
//! - `search` finds the first stamp that stands alone in a line.
//! - `label` writes and reads the ISO form in which a bucket is shown.
//! - `span` has the arithmetic of buckets, and `offset` writes a zone.
//!
//! The machine's own time zone is never used.

mod clock;
mod cursor;
mod format;
mod forms;
mod label;
mod names;
mod offset;
mod search;
mod span;
mod stamp;

pub use format::TimeFormat;
pub use names::is_name_in_date;
pub use offset::Offset;
pub use span::BucketSpan;
pub use stamp::{Largest, Stamp};
