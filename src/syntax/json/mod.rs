//! Reads JSON, for the reader, the fields and the notes alike.
//!
//! `walk` goes through a value and checks that it is whole. `strings` finds where a string ends, and
//! undoes its escapes. `block` marks the structure of 64 bytes at a time, for text that has no lines.

mod block;
mod strings;
mod walk;

pub use block::{BlockReader, PADDED_BLOCK};
pub use strings::{string_end, unescape, written_len};
pub use walk::{
    DEEPEST, JsonFault, Visitor, for_each_top_level_value, is_word_byte, may_start_word,
    starts_object, value_end, walk_object, word_end,
};
