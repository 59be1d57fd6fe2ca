//! `--tree`: nests rows by the parts of their keys.

pub mod nesting;
pub mod outline;
