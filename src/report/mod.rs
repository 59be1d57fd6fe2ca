//! Turns a tally into the report that is printed.
//!
//! 1. A file in `kinds` (a plain tally, a diff, statistics and so on) declares the report's columns
//!    and gives each key an *amount*, such as a count or a change.
//! 2. `rank` chooses the keys to show and puts them in order. Under `--tree`, `tree` nests them
//!    and ranks each level.
//! 3. The chosen keys become *rows*. One more row, the *remainder*, sums up those left out.
//!    Under `--every`, `timeline` adds rows for the empty buckets.
//! 4. A file in `format` draws the rows, in *batches* that several threads share.
//!
//! A format knows a kind of report only by its columns, so any format can draw any kind.

mod batch;
mod column;
mod contents;
mod format;
mod kinds;
mod printer;
mod rank;
mod row;
mod settings;
mod timeline;
mod tree;

pub use format::{MOST_DECIMALS, SAVED_FORMAT_VERSION, drop_middle};
pub use printer::Printer;
pub use rank::{Order, RowSelection};
pub use settings::{Format, Screen, Settings};
pub use timeline::EmptyBuckets;
pub use tree::nesting::Nesting;
