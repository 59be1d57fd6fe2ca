//! Knows how text is written: terminal codes, quotes in tables, and JSON.
//!
//! Each grammar is here once, so that the reader, the header, the fields and the notes agree on it.
//! Nothing here knows the flags or any stage.

pub mod codes;
pub mod json;
pub mod quotes;
pub mod value;
