//! Reads JSON, for the reader, the fields and the notes alike.
//!
//! `walk` goes through a value and checks that it is whole, and `broken` makes what it can of one
//! that is not. `strings` finds where a string ends, and undoes its escapes. `block` marks the
//! structure of 64 bytes at a time, for a stream that is not yet one object to a line.
//! `members` finds the members of a plain line in the same way.

mod block;
mod broken;
mod members;
mod strings;
mod walk;

pub use block::{BlockReader, PADDED_BLOCK};
pub use broken::{Piece, closing_bracket, find_piece};
pub use members::{MemberName, TopMembers};
pub use strings::{StringState, string_end, unescape, written_len};
pub use walk::{
    DEEPEST, JsonFault, Visitor, for_each_top_level_value, is_word_byte, may_start_word,
    starts_object, value_end, walk_object, word_end,
};
