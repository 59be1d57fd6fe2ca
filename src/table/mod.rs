//! Reads tables under `--header`: CSV and its relatives, and columns that are lined up with spaces.
//!
//! `columns` is a header, and `table_start` completes it from the lines around it. `trimmings` knows the
//! lines that are not rows, and `next_table` those that start another table. `aligned` matches a row's
//! words to the columns.

mod aligned;
mod columns;
mod next_table;
mod table_start;
mod trimmings;

pub use aligned::{Layout, RowMatcher, RowShape, RowShapes};
pub use columns::Columns;
pub use next_table::{LaterLine, has_number, is_number};
pub use table_start::TableStart;
pub use trimmings::{after_fields_marker, is_rule};
