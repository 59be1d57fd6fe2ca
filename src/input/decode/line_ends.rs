//! Text whose lines end in a bare CR.

use std::io::{self, Read};

use memchr::memchr;

use crate::input::Stream;

/// A CR ends lines only if no LF comes this early: in any other log it is a progress bar's.
const WINDOW: usize = 64 << 10;

pub fn to_line_feeds(mut stream: Stream<'_>) -> Stream<'_> {
    let mut seen = 0;
    let head = stream.peek(|head| {
        let fresh = &head[std::mem::replace(&mut seen, head.len())..];
        head.len() >= WINDOW || memchr(b'\n', fresh).is_some()
    });
    let window = &head[..head.len().min(WINDOW)];
    if memchr(b'\n', window).is_none() && memchr(b'\r', window).is_some() {
        Stream::new(Returns {
            stream,
            after_return: false,
        })
    } else {
        stream
    }
}

/// Turns both CR and CRLF into LF.
struct Returns<'a> {
    stream: Stream<'a>,
    after_return: bool,
}

impl Read for Returns<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (len, mut kept) = (self.stream.read(buffer)?, 0);
            for i in 0..len {
                let byte = buffer[i];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += usize::from(!(byte == b'\n' && self.after_return));
                self.after_return = byte == b'\r';
            }
            if kept > 0 || len == 0 {
                return Ok(kept);
            }
        }
    }
}
