//! Nests rows by the parts of their keys, for `--tree`.
//!
//! `nesting` splits a key into parts, `node` groups the keys that share their first parts, and
//! `outline` ranks each level and lists the rows in the order in which they are printed.

pub mod counted_twice;
pub mod nesting;
mod node;
pub mod outline;
