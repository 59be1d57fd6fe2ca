//! The first stage: it turns the inputs into chunks of whole lines of UTF-8 text.
//!
//! The bytes of an input pass through three folders:
//!
//! 1. `source` opens a file or a pipe as a [`Stream`], whose first bytes can be looked at before
//!    they are read.
//! 2. `decode` wraps that stream to undo compression, other encodings and CR line ends, and to put
//!    each object of a JSON document on a line of its own.
//! 3. `chunk` takes the header from it, and cuts the rest where a line, a quoted row or a record
//!    ends.
//!
//! All threads share one [`Reader`], which drives those steps. A thread calls [`Reader::fill`] to
//! get a [`Chunk`], which takes a lock. It then calls [`Chunk::split`], which takes none, to drop
//! terminal codes and find the lines.

mod chunk;
mod decode;
mod error;
mod open_input;
mod outcome;
mod reader;
mod settings;
mod source;

pub use chunk::header::HeaderSearch;
pub use chunk::lines::Chunk;
pub use chunk::prefilter::Prefilter;
pub use decode::layers::decode_to_text;
pub use reader::{ReadCursor, Reader};
pub use settings::Settings;
pub use source::inputs::{Input, Source, total_size, unreadable_inputs};
pub use source::observer::ReadObserver;
pub use source::stream::Stream;
