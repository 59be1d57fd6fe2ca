//! Recognises text whose lines end in a bare CR, and gives it LF line ends.

use std::io::{self, Read};

use memchr::memchr;

use crate::input::source::stream::Stream;

/// CR is taken for the line end only if there is no LF in this many bytes at the start. In a log
/// that has LFs, a bare CR comes from a progress bar.
const SEARCH_BYTES: usize = 64 << 10;

/// Converts the line ends if they are CRs, and otherwise returns the stream as it is. `ends_a_line`
/// says whether any LF in the text ends a line, which one between a table's quotes does not.
pub fn to_line_feeds(mut stream: Stream<'_>, ends_a_line: impl Fn(&[u8]) -> bool) -> Stream<'_> {
    let mut searched = 0;
    let head = stream.peek(|head| {
        let head = &head[..head.len().min(SEARCH_BYTES)];
        let has_line_feeds = memchr(b'\n', &head[searched..]).is_some() && ends_a_line(head);
        searched = head.len();
        has_line_feeds || head.len() == SEARCH_BYTES
    });
    let head = &head[..head.len().min(SEARCH_BYTES)];
    let has_line_feeds = memchr(b'\n', head).is_some() && ends_a_line(head);
    if !has_line_feeds && memchr(b'\r', head).is_some() {
        stream.wrap(|stream| CrToLf {
            stream,
            is_after_cr: false,
        })
    } else {
        stream
    }
}

/// A reader that turns both CR and CRLF into LF.
struct CrToLf<'a> {
    stream: Stream<'a>,
    is_after_cr: bool,
}

impl CrToLf<'_> {
    /// Moves the rest of the text up over each LF that follows a CR, and returns its new length.
    fn drop_line_feeds_of_crlf(&mut self, text: &mut [u8]) -> usize {
        // Such text seldom has an LF at all, and nothing before the first one moves.
        let mut kept = memchr(b'\n', text).unwrap_or(text.len());
        if let Some(&last) = text[..kept].last() {
            self.is_after_cr = last == b'\r';
        }
        let first_line_feed = kept;
        for at in first_line_feed..text.len() {
            let byte = text[at];
            text[kept] = byte;
            kept += usize::from(!(byte == b'\n' && self.is_after_cr));
            self.is_after_cr = byte == b'\r';
        }
        kept
    }
}

impl Read for CrToLf<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.stream.read(buffer)?;
            let kept = self.drop_line_feeds_of_crlf(&mut buffer[..len]);
            for byte in &mut buffer[..kept] {
                *byte = if *byte == b'\r' { b'\n' } else { *byte };
            }
            // If only the LF of a CRLF came, returning 0 would look like the end.
            if kept > 0 || len == 0 {
                return Ok(kept);
            }
        }
    }
}
