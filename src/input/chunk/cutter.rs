//! Cuts one input into chunks of whole lines, rows or records.
//!
//! A read seldom stops where a chunk may end. What comes after the last such place is carried over
//! to the start of the next chunk.

use std::io::{self, Read};
use std::sync::Arc;

use memchr::{memchr, memrchr};

use super::lines::Chunk;
use super::quoted_rows::RowJoiner;
use super::records::RecordFinder;
use crate::input::decode::clean::SHORTEST_HOLE;
use crate::input::settings::Settings;
use crate::input::source::origin::Origin;
use crate::input::source::stream::Stream;
use crate::notes::{Note, Notes};
use crate::text::pattern::Matcher;
use crate::text::scan;

/// A longer line is an error, so that input with no line ends cannot take all the memory.
pub const LONGEST_LINE: usize = 256 << 20;

/// How an attempt to fill a chunk ended.
pub enum FillOutcome {
    /// The chunk has lines, and more may come.
    MayHaveMore,
    /// A pipe has ended within a line, and the chunk is empty. The caller must choose between
    /// [`Cutter::accept_partial_line`] and [`Cutter::drop_partial_line`], and then try again.
    EndedWithinLine,
    /// A line is longer than [`LONGEST_LINE`], and the chunk is empty.
    LineTooLong,
    /// The chunk has the last lines, if there were any.
    Ended,
}

/// Fills chunks from the decoded text of one input.
pub struct Cutter<'a> {
    stream: Stream<'a>,
    origin: Arc<Origin>,
    raw: bool,
    rows: Option<RowJoiner>,
    records: Option<RecordFinder>,
    /// What has been read but not handed out: the whole lines of an unfinished row or record, and
    /// then the start of a line.
    carried: Vec<u8>,
    /// Where that partial line starts. During a fill, this is a position in the chunk's buffer.
    partial_line_start: usize,
    /// Whether the caller has said what to do with a partial line at the end of a pipe.
    is_partial_line_decided: bool,
}

impl<'a> Cutter<'a> {
    /// `separator` is what separates the columns of the input's header, if it has one.
    pub fn new(
        stream: Stream<'a>,
        origin: Arc<Origin>,
        separator: Option<&[u8]>,
        settings: &Settings,
    ) -> Self {
        let record_start = settings.records.as_ref().map(Matcher::new);
        Self {
            stream,
            origin,
            raw: settings.raw,
            rows: separator
                .map(|separator| RowJoiner::new(separator, settings.raw, settings.tuning)),
            records: record_start.map(|start| RecordFinder::new(start, settings.raw)),
            carried: Vec::new(),
            partial_line_start: 0,
            is_partial_line_decided: false,
        }
    }

    /// Lets a last line with no line end be counted.
    pub fn accept_partial_line(&mut self) {
        self.is_partial_line_decided = true;
    }

    /// Leaves out a last line with no line end.
    pub fn drop_partial_line(&mut self) {
        self.is_partial_line_decided = true;
        self.carried.truncate(self.partial_line_start);
    }

    /// Whether the input is a regular file that has to be decoded.
    pub fn is_decoded_file(&self) -> bool {
        self.origin.is_file && self.stream.is_decoded
    }

    /// Fills `chunk` by reads of `size` bytes. It returns after the first read that completes
    /// something to count, so that a slow writer's lines are counted at once. If the stream fails,
    /// the chunk still gets the whole lines before the error.
    pub fn fill(
        &mut self,
        chunk: &mut Chunk,
        size: usize,
        notes: &mut Notes,
    ) -> io::Result<FillOutcome> {
        let mut filled = self.move_carried_into(chunk, size);
        // How many NULs were dropped from the start of the partial line and count towards its limit.
        let mut dropped_nuls = 0;
        let ending = loop {
            let buffer = &mut chunk.buffer;
            buffer.make_room(filled + size);
            let new_bytes = match self.stream.read(&mut buffer[filled..filled + size]) {
                Ok(0) => break Ok(()),
                Ok(len) => &buffer[filled..filled + len],
                Err(error) => break Err(error),
            };
            if makes_line_too_long(dropped_nuls + filled - self.partial_line_start, new_bytes) {
                return Ok(FillOutcome::LineTooLong);
            }
            let lines_end = memrchr(b'\n', new_bytes).map(|last| filled + last + 1);
            filled += new_bytes.len();

            if let Some(lines_end) = lines_end {
                let chunk_end = self.find_chunk_end(&mut buffer[..lines_end], false, notes)?;
                self.partial_line_start = lines_end - chunk_end;
                dropped_nuls = 0;
                if chunk_end > 0 {
                    self.carried.extend_from_slice(&buffer[chunk_end..filled]);
                    chunk.len = chunk_end;
                    chunk.lacks_line_end = false;
                    return Ok(FillOutcome::MayHaveMore);
                }
            } else if !self.raw && is_long_hole(&buffer[self.partial_line_start..filled]) {
                // Cleaning will drop the hole, so only enough of it to be recognised is kept. A
                // file's hole may be of any length, but `/dev/zero` must reach the limit.
                let shortened = self.partial_line_start + SHORTEST_HOLE;
                if !self.origin.is_file {
                    dropped_nuls += filled - shortened;
                }
                filled = shortened;
            }
        };
        self.fill_last_chunk(chunk, filled, ending, notes)
    }

    /// Starts a chunk with the bytes that were carried over, and returns how many there are.
    fn move_carried_into(&mut self, chunk: &mut Chunk, size: usize) -> usize {
        let len = self.carried.len();
        chunk.buffer.reset_for_chunk(size);
        chunk.buffer.make_room(len);
        chunk.buffer[..len].copy_from_slice(&self.carried);
        self.carried.clear();
        len
    }

    /// Deals with the `filled` bytes that are in the chunk's buffer when the stream ends or fails.
    fn fill_last_chunk(
        &mut self,
        chunk: &mut Chunk,
        filled: usize,
        ending: io::Result<()>,
        notes: &mut Notes,
    ) -> io::Result<FillOutcome> {
        let buffer = &mut chunk.buffer;
        // A line that an error cut short is never counted.
        chunk.lacks_line_end = ending.is_ok() && filled > self.partial_line_start;
        if chunk.lacks_line_end && !self.origin.is_file && !self.is_partial_line_decided {
            self.carried.extend_from_slice(&buffer[..filled]);
            return Ok(FillOutcome::EndedWithinLine);
        }
        if chunk.lacks_line_end && self.origin.has_changed_size() {
            // The file is still being written, so this is probably half of a line.
            notes.add(
                Note::Unfinished,
                &buffer[self.partial_line_start..filled],
                1,
            );
            chunk.lacks_line_end = false;
        }
        let lines_end = if chunk.lacks_line_end {
            filled + 1
        } else {
            self.partial_line_start
        };
        buffer[filled] = b'\n';
        chunk.len = self.find_chunk_end(&mut buffer[..lines_end], true, notes)?;
        ending.map(|()| FillOutcome::Ended)
    }

    /// How many bytes of these whole lines can be handed out without splitting a row or a record.
    fn find_chunk_end(
        &mut self,
        lines: &mut [u8],
        is_last: bool,
        notes: &mut Notes,
    ) -> io::Result<usize> {
        let mut end = lines.len();
        if let Some(rows) = &mut self.rows {
            end = rows.join(lines, is_last, notes)?;
        }
        if let Some(records) = &mut self.records {
            end = records.whole_records_len(&lines[..end], is_last)?;
        }
        if let Some(rows) = &mut self.rows {
            rows.advance(end);
        }
        Ok(end)
    }
}

/// Whether a line that has `len` bytes so far passes the limit within `new_bytes`.
fn makes_line_too_long(len: usize, new_bytes: &[u8]) -> bool {
    // The first test only saves the search.
    len + new_bytes.len() > LONGEST_LINE
        && len + memchr(b'\n', new_bytes).unwrap_or(new_bytes.len()) > LONGEST_LINE
}

/// Whether a partial line is all NULs, and has more than it takes to be a hole.
fn is_long_hole(line: &[u8]) -> bool {
    line.len() > SHORTEST_HOLE
        && line.ends_with(&[0])
        && !scan::any(line, |bytes| !scan::equal(bytes, 0))
}
