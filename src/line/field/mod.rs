//! Finds a line's fields: by position, by column, as JSON members, or as pairs such as `size=24`.
//!
//! The plan registers each field that it needs with [`FieldRequests`], and gets a [`FieldId`] back.
//! Each worker has a [`FieldFinder`], which splits a line once and then gives out values by id. So
//! a new use of fields needs no change in this folder.

mod aligned;
mod columns;
mod erasure;
mod list;
mod named;
mod next_table;
mod requests;
mod split;
mod table_start;
mod trimmings;

pub use aligned::{Layout, RowMatcher, RowShape, RowShapes};
pub use columns::Columns;
pub use erasure::{Erasure, PLACEHOLDER, write_erased};
pub use list::{Field, FieldList, FieldNumber, FieldOrList};
pub use named::{NameId, NameSearch, describe_broken_json, names_in};
pub use next_table::{LaterLine, has_number, is_number};
pub use requests::{FieldId, FieldRequests};
pub use split::{SpanList, Splitter};
pub use table_start::TableStart;
pub use trimmings::{after_fields_marker, is_rule};
