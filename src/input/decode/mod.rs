//! Undoes the way that an input was saved: compression, encodings, line ends, the layout of JSON,
//! and terminal codes.
//!
//! `layers` stacks a reader for each of the first four on a stream. Terminal codes are dropped
//! later by `clean`, a chunk at a time, so that all threads share that work.

mod bzip2;
pub mod clean;
mod decompress;
mod encoding;
mod frames;
pub mod json;
pub mod layers;
mod line_ends;
pub mod not_text;
mod unmarked_utf16;
mod xz;
