//! A line's fields: by position, by column, as JSON members, or as pairs such as `size=24`.
//!
//! The plan registers each field that it needs with [`FieldRequests`], and gets a [`FieldId`] back. The
//! batch has a column of values for each, in its [`FieldTable`]. So a new use of fields needs no change
//! in this folder.

mod column;
mod requests;
mod table;

pub use column::FieldColumn;
pub use requests::{FieldId, FieldRequests};
pub use table::{FieldTable, LineFields, Location};
