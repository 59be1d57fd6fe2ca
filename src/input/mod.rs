//! Reading: opens each input, undoes the way it was saved, and cuts it into chunks of whole lines.

mod chunk;
mod decode;
mod reader;
mod source;

use std::{error, fmt, io};

use encoding_rs::Encoding;

use crate::text::pattern::Pattern;
use crate::tuning::Tuning;
pub use chunk::Chunk;
pub use chunk::header::HeaderSearch;
pub use chunk::prefilter::Prefilter;
pub use reader::{ReadCursor, Reader};
pub use source::interruptible::ReadObserver;
pub use source::stream::Stream;
pub use source::{Input, check, total_size};

pub struct Settings {
    pub raw: bool,
    pub encoding: Option<&'static Encoding>,
    pub tuning: &'static Tuning,
    pub header: Option<HeaderSearch>,
    /// What starts a record.
    pub records: Option<Pattern>,
    pub prefilter: Option<Prefilter>,
}

/// An input's name in messages, and its bytes as saved.
pub type Source<'a> = (String, io::Result<Stream<'a>>);

/// Turns the bytes as saved into UTF-8 text, or the nearest thing to it.
pub fn text_of<'a>(saved: Stream<'a>, settings: &Settings) -> io::Result<Stream<'a>> {
    if settings.raw {
        return Ok(saved);
    }
    let text = decode::encoding::decode(decode::decompress::decompress(saved)?, settings.encoding)?;
    Ok(decode::line_ends::to_line_feeds(text))
}

/// The errors that end all reading, and not only that of one input.
#[derive(Debug)]
enum FatalError {
    Interrupted,
    Refused(String),
}

impl FatalError {
    fn within(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }
}

impl From<FatalError> for io::Error {
    fn from(stop: FatalError) -> Self {
        // Not `ErrorKind::Interrupted`, which readers answer by trying again.
        Self::other(stop)
    }
}

impl fmt::Display for FatalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Interrupted => f.write_str("interrupted"),
            Self::Refused(cause) => f.write_str(cause),
        }
    }
}

impl error::Error for FatalError {}
