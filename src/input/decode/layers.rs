//! Stacks the decoders that an input needs, in order.

use std::io;
use std::sync::Arc;

use super::json::elements::ElementLines;
use super::json::layout::{self, Layout};
use super::json::lines::ObjectLines;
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
    let origin = Arc::clone(&saved.origin);
    // The tests for other formats wait for a line end, which a slow writer of JSON may never send.
    let is_plain_json = (settings.wants_json_objects || settings.each.is_some())
        && settings.encoding.is_none()
        && (saved.starts_with(b"{\"") || saved.starts_with(b"[{\""));
    let mut utf8 = if is_plain_json {
        saved
    } else {
        encoding::to_utf8(decompress::decompress(saved)?, settings.encoding)?
    };
    if let Some(path) = &settings.each {
        if !is_plain_json {
            utf8 = line_ends::to_line_feeds(utf8, |_| true);
        }
        return Ok(utf8.wrap(|json| ElementLines::new(json, path, origin, settings.tuning)));
    }
    let layout = if settings.wants_json_objects {
        layout::detect(&mut utf8)
    } else {
        Layout::Lines
    };
    let header = settings.header.as_ref();
    let ends_a_line =
        |text: &[u8]| header.is_none_or(|header| header.has_row_ending_in_line_feed(text));
    let json = match layout {
        Layout::Lines => return Ok(line_ends::to_line_feeds(utf8, ends_a_line)),
        Layout::JsonWithLineEnds => line_ends::to_line_feeds(utf8, ends_a_line),
        Layout::UnbrokenJson => utf8,
    };
    Ok(json.wrap(|json| ObjectLines::new(json, origin, settings.tuning)))
}
