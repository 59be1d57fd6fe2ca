//! Reads time stamps, and puts them in buckets.
//!
//! - `stamp` has the [`Stamp`], which holds only the parts that were written.
//! - `forms` reads the forms that need no flag, with the help of `cursor`, `clock` and `names`.
//! - `format` reads the form that `--time-format` describes, and `guess` suggests such a format.
//! - `shape` knows a date or a clock that cannot be read. Weights use it too, as masks use `names`.
//! - `search` finds the first stamp that stands alone in a line.
//! - `syntax` is where `--every` and `--where` ask for a stamp. It chooses among those readers.
//! - `label` writes and reads the ISO form in which a bucket is shown, and `offset` writes a zone.
//! - `span` has the arithmetic of buckets.
//! - `zone` converts stamps for `--time-zone`. Nothing else depends on the machine's zones.
//!
//! Each reader is a plain function of some text, and knows nothing of fields or notes.

mod clock;
mod cursor;
mod format;
mod forms;
mod guess;
mod label;
mod names;
mod offset;
mod search;
mod shape;
mod span;
mod stamp;
mod syntax;
mod zone;

pub use format::TimeFormat;
pub use guess::formats_for;
pub use names::is_name_in_date;
pub use offset::Offset;
pub use search::{Found, Miss, Search, start_of_line, start_of_plain_search};
pub use shape::{ends_in_date, ends_in_stamp, starts_of_last_clock};
pub use span::BucketSpan;
pub use stamp::{Largest, Precision, Stamp};
pub use syntax::StampSyntax;
pub use zone::{Converter, Zone, ZoneDoubt};
