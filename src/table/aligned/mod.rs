//! Reads tables whose columns are lined up with spaces, such as those of `lsof` and `docker ps`.
//!
//! A cell may be empty or hold spaces, so it is known by where it stands and not by counting words.
//!
//! - `layout` says where the names of the columns stand, and what their cells are like.
//! - `learn` works that out, once, from the header and the first rows.
//! - `fit` says how well one cell stands under one name.
//! - `matcher` matches a row's words to the columns, with `walk` if the row is an ordinary one, and
//!   otherwise with `search`.
//! - `shapes` remembers what `walk` found, for rows whose words stand in the same places.

mod fit;
mod layout;
mod learn;
mod matcher;
mod measure;
mod search;
mod shapes;
mod walk;

pub use layout::Layout;
pub use learn::{Sample, SplitLine, learn_layout};
pub use matcher::{RowFit, RowMatcher};
pub use shapes::{RowShape, RowShapes};
