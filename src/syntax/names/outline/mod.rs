//! The outline of a line: its pairs, its brackets, and which of them lie inside which.
//!
//! `parts` has the types. `scan` collects the pairs and brackets, `relate` works out how they
//! belong together, and `values` says where a pair's value ends. No step recurses or goes over a
//! part of the line more than a few times, so any line is safe to read.

mod parts;
mod relate;
mod scan;
mod values;

pub use parts::{Form, Outline, Pair};
pub use scan::may_open_string;
