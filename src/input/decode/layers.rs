//! Stacks the decoders that an input needs, in order.

use std::io;

use super::{decompress, encoding, line_ends};
use crate::input::settings::Settings;
use crate::input::source::stream::Stream;

/// Turns the bytes as saved into UTF-8 text with LF line ends. Bytes that cannot be decoded are
/// kept. A layer that is not needed adds no reader, so a plain file stays a plain file.
pub fn decode_to_text<'a>(mut saved: Stream<'a>, settings: &Settings) -> io::Result<Stream<'a>> {
    saved.set_peek_bytes(settings.tuning.peek_bytes);
    if settings.raw {
        return Ok(saved);
    }
    let decompressed = decompress::decompress(saved)?;
    let utf8 = encoding::to_utf8(decompressed, settings.encoding)?;
    Ok(line_ends::to_line_feeds(utf8))
}
