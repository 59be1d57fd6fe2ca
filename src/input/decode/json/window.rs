//! Holds the JSON that has been read but not yet rewritten, and reads more on demand.
//!
//! The colour codes of `jq -C` hold a `[`, so they are dropped here, before brackets are counted.
//! `clean` cannot do that, because it needs whole lines, and an array on one line may be of any length.

use std::io::{self, Read};

use wide::u8x16;

use crate::input::chunk::cutter::LONGEST_LINE;
use crate::input::source::stream::Stream;
use crate::syntax::codes::drop_colours;
use crate::syntax::json::{JsonFault, PADDED_BLOCK, value_end};
use crate::text::scan::PaddedText;

/// Why the window cannot show a byte.
pub enum Stop {
    /// It would have to read, and that is not allowed now.
    WouldWait,
    Failed(io::Error),
}

/// The unread text, without colour codes. Positions are counted from its start.
pub struct Window<'a> {
    stream: Stream<'a>,
    /// The text is `buffer[start..end]`. What may be half a colour code follows, up to `filled`,
    /// and then padding.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    filled: usize,
    read_bytes: usize,
    has_ended: bool,
    /// This is cleared while finished lines are waiting, so that a slow writer cannot hold them up.
    pub may_wait: bool,
}

impl<'a> Window<'a> {
    pub fn new(stream: Stream<'a>, read_bytes: usize) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            filled: 0,
            read_bytes,
            has_ended: false,
            may_wait: true,
        }
    }

    /// All the text that has been read so far.
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The bytes from `at` on, which must be within the text. Those past its end mean nothing.
    #[inline]
    pub fn padded_block(&self, at: usize) -> &[u8; PADDED_BLOCK] {
        let block = self.buffer[self.start + at..].first_chunk();
        block.expect("padding follows the text")
    }

    #[inline]
    pub fn consume(&mut self, len: usize) {
        self.start += len;
    }

    /// The byte at `at`, or `None` if the input ends before it.
    #[inline(always)]
    pub fn byte(&mut self, at: usize) -> Result<Option<u8>, Stop> {
        while self.start + at >= self.end {
            if self.has_ended {
                return Ok(None);
            }
            self.read_more()?;
        }
        Ok(Some(self.buffer[self.start + at]))
    }

    /// The first position from `at` on whose byte passes `test`, or else the end of the input.
    pub fn find(&mut self, mut at: usize, mut test: impl FnMut(u8) -> bool) -> Result<usize, Stop> {
        while self.byte(at)?.is_some_and(|byte| !test(byte)) {
            at += 1;
        }
        Ok(at)
    }

    /// The same, with a test of many bytes at once.
    #[inline(always)]
    pub fn seek(&mut self, mut at: usize, test: impl Fn(u8x16) -> u8x16) -> Result<usize, Stop> {
        while self.byte(at)?.is_some() {
            let text = PaddedText::unpadded(&self.buffer).part(self.start..self.end);
            at = text.seek(at, &test);
            if at < text.len {
                break;
            }
        }
        Ok(at)
    }

    /// The length of the value at the start of the window, if it is whole and valid.
    #[cold]
    pub fn valid_len(&mut self) -> Result<Option<usize>, Stop> {
        loop {
            let len = self.text().len();
            match value_end(PaddedText::unpadded(self.text())) {
                Ok(end) => return Ok(Some(end)),
                Err(JsonFault::Broken(at)) if at >= len && len < LONGEST_LINE => {}
                Err(_) => return Ok(None),
            }
            // Each walk starts again, so a long value must grow by a share of its length first.
            let growth = if len < self.read_bytes { 0 } else { len / 2 };
            self.byte((len + growth).min(LONGEST_LINE - 1))?;
            if self.text().len() == len {
                return Ok(None);
            }
        }
    }

    /// The position of the next LF, or else the end of the input.
    pub fn line_end(&mut self) -> Result<usize, Stop> {
        self.line_end_within(usize::MAX)
    }

    /// The same, or `limit` if that comes first.
    pub fn line_end_within(&mut self, limit: usize) -> Result<usize, Stop> {
        let mut searched = 0;
        while searched < limit && self.byte(searched)?.is_some() {
            match memchr::memchr(b'\n', &self.text()[searched..]) {
                Some(len) => return Ok(limit.min(searched + len)),
                None => searched = self.text().len(),
            }
        }
        Ok(limit.min(searched))
    }

    #[cold]
    fn read_more(&mut self) -> Result<(), Stop> {
        if !self.may_wait {
            return Err(Stop::WouldWait);
        }
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.filled, 0);
            self.end -= self.start;
            self.filled -= self.start;
            self.start = 0;
        }
        if self.end > LONGEST_LINE {
            return Err(Stop::Failed(io::Error::other(format!(
                "a JSON object or line is longer than the limit of {} MiB; \
                 if it only wraps an array, name that with --each",
                LONGEST_LINE >> 20
            ))));
        }
        // No read goes far past the limit, so the size of the reads cannot decide what exceeds it.
        let room_end = self.filled + self.read_bytes.min(LONGEST_LINE + 1 - self.end);
        if self.buffer.len() < room_end + PADDED_BLOCK {
            self.buffer.resize(room_end + PADDED_BLOCK, 0);
        }
        let room = &mut self.buffer[self.filled..room_end];
        let len = self.stream.read(room).map_err(Stop::Failed)?;
        let new_text = drop_colours(&mut self.buffer[self.end..self.filled + len]);
        self.has_ended = len == 0;
        self.filled = self.end + new_text.len;
        self.end += if self.has_ended {
            new_text.len
        } else {
            new_text.settled_len
        };
        Ok(())
    }
}
