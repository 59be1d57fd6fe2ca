//! Cuts one input into chunks of whole lines, rows or records.

use std::io::{self, Read};
use std::sync::Arc;

use memchr::{memchr, memrchr};

use super::Chunk;
use super::buffer::{Buffer, PADDING};
use super::quoted_rows::Rows;
use super::records::Records;
use crate::input::Stream;
use crate::input::decode::clean::HOLE;
use crate::input::source::positional::Claim;
use crate::input::source::stream::Origin;
use crate::notes::{Note, Notes};
use crate::text::scan;

pub const LONGEST_LINE: usize = 256 << 20;

pub enum Cut {
    /// The chunk has lines, and more may come.
    More,
    /// A stream has ended within a line, which waits for [`Cutter::settle`].
    Unended,
    LineTooLong,
    /// The chunk has the last lines, if there are any; and then there may be an error.
    Last(io::Result<()>),
}

pub struct Cutter<'a> {
    stream: Stream<'a>,
    origin: Arc<Origin>,
    pub rows: Option<Rows>,
    pub records: Option<Records>,
    /// What has been read and not handed out: `whole` bytes of lines that a row or record may yet
    /// add to, then the start of a line.
    carry: Vec<u8>,
    whole: usize,
    is_settled: bool,
}

impl<'a> Cutter<'a> {
    pub fn new(stream: Stream<'a>, origin: Arc<Origin>) -> Self {
        Self {
            stream,
            origin,
            rows: None,
            records: None,
            carry: Vec::new(),
            whole: 0,
            is_settled: false,
        }
    }

    /// Says whether the line that the stream left unended counts.
    pub fn settle(&mut self, counts: bool) {
        self.is_settled = true;
        if !counts {
            self.carry.truncate(self.whole);
        }
    }

    /// The next chunk of a plain file, for the caller to read while others cut further.
    pub fn claim(&mut self, size: usize) -> Option<Claim<'a>> {
        let direct = self
            .stream
            .direct()
            .filter(|_| self.rows.is_none() && self.records.is_none())?;
        direct
            .claim(self.carry.len(), size)
            .inspect(|_| self.carry.clear())
    }

    /// Whether it is a file that takes work to decode.
    pub fn is_decoded_file(&self) -> bool {
        self.origin.is_file && self.stream.direct.is_none()
    }

    /// Returns after the first read that ends a line, so a slow writer's lines count at once.
    pub fn fill(&mut self, chunk: &mut Chunk, size: usize, notes: &mut Notes) -> io::Result<Cut> {
        let buffer = &mut chunk.buffer;
        if !(size..=4 * size).contains(&(buffer.len() - PADDING)) {
            // Also gives back the room that a very long line took.
            *buffer = Buffer::new(2 * size);
        }
        let mut filled = self.carry.len();
        buffer.make_room(filled);
        buffer[..filled].copy_from_slice(&self.carry);
        self.carry.clear();
        // The NULs of a hole that were not kept, where an endless run of them must be refused.
        let mut squeezed = 0;
        let end = loop {
            buffer.make_room(filled + size);
            let len = match self.stream.read(&mut buffer[filled..filled + size]) {
                Ok(len @ 1..) => len,
                end => break end.map(drop),
            };
            let (fresh, line) = (
                &buffer[filled..filled + len],
                squeezed + filled - self.whole,
            );
            if line + len > LONGEST_LINE
                && line + memchr(b'\n', fresh).unwrap_or(len) > LONGEST_LINE
            {
                return Ok(Cut::LineTooLong);
            }
            let last_end = memrchr(b'\n', fresh).map(|last| filled + last + 1);
            filled += len;
            if let Some(end) = last_end {
                let cut = self.cut(&mut buffer[..end], false, notes)?;
                (self.whole, squeezed) = (end - cut, 0);
                if cut > 0 {
                    self.carry.extend_from_slice(&buffer[cut..filled]);
                    (chunk.len, chunk.is_unended) = (cut, false);
                    return Ok(Cut::More);
                }
            } else if !chunk.raw
                && filled - self.whole > HOLE
                && buffer[filled - 1] == 0
                && is_hole(&buffer[self.whole..filled])
            {
                squeezed += if self.origin.is_file {
                    0
                } else {
                    filled - self.whole - HOLE
                };
                filled = self.whole + HOLE;
            }
        };
        chunk.is_unended = end.is_ok() && filled > self.whole;
        if chunk.is_unended && !self.origin.is_file && !self.is_settled {
            self.carry.extend_from_slice(&buffer[..filled]);
            return Ok(Cut::Unended);
        }
        if chunk.is_unended && self.origin.has_changed_size() {
            notes.add(Note::Unfinished, &buffer[self.whole..filled], 1);
            chunk.is_unended = false;
        }
        buffer[filled] = b'\n';
        let len = if chunk.is_unended {
            filled + 1
        } else {
            self.whole
        };
        chunk.len = self.cut(&mut buffer[..len], true, notes)?;
        Ok(Cut::Last(end))
    }

    /// How much of these whole lines can be handed out.
    fn cut(&mut self, text: &mut [u8], is_last: bool, notes: &mut Notes) -> io::Result<usize> {
        let mut cut = text.len();
        if let Some(rows) = &mut self.rows {
            cut = rows.join(text, is_last, notes)?;
        }
        if let Some(records) = &mut self.records {
            cut = records.last_start(&text[..cut], is_last)?;
        }
        self.rows.iter_mut().for_each(|rows| rows.advance(cut));
        Ok(cut)
    }
}

fn is_hole(bytes: &[u8]) -> bool {
    !scan::any(bytes, |bytes| !scan::equal(bytes, 0))
}
