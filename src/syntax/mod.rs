//! Knows how text is written: terminal codes, separators and quotes, JSON, and pairs.
//!
//! Each grammar is here once, so that the reader, the header, the fields and the notes agree on it.
//! Nothing here knows the flags or any stage.

pub mod codes;
pub mod field_list;
pub mod field_masks;
pub mod json;
pub mod names;
pub mod quotes;
pub mod split;
pub mod value;
