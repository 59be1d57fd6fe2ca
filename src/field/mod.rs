//! Where a line's fields are. It serves the weight and the key alike.

mod list;
mod quotes;
mod split;

pub use list::{Field, FieldList};
pub use quotes::Quotes;
pub use split::Splitter;
