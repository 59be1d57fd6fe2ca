//! Draws a report in the format that the user chose.
//!
//! Each format has a file that implements `FormatWriter`, and `print` drives it. A format only
//! draws the rows that it is given, and never chooses or orders them.

mod bars;
mod code_span;
mod colours;
mod csv;
mod fit;
mod folded;
mod guides;
mod human_numbers;
mod json;
mod key_area;
mod keys;
mod markdown;
mod print;
mod reverse_text;
mod table;
mod table_column;
mod uniq;
mod writer;

pub use fit::drop_middle;
pub use json::SAVED_FORMAT_VERSION;
pub use print::print;
pub use reverse_text::MOST_DECIMALS;
