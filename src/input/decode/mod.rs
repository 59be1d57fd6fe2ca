//! Undoes the way that an input was saved: compression, encodings, line ends and terminal codes.

pub mod clean;
pub mod decompress;
pub mod encoding;
mod frames;
pub mod line_ends;
mod unmarked_utf16;
