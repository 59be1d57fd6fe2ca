//! The chunk: a buffer of whole lines, which is the unit of work for a counting thread.

use std::ops::Range;
use std::sync::Arc;

use super::buffer::Buffer;
use super::line_index::{Content, LineIndex, is_plain_ascii};
use super::prefilter::Prefilter;
use super::records;
use crate::input::decode::clean::clean;
use crate::input::decode::json::joined::{find_joint, split_joined_objects};
use crate::input::decode::not_text::{note_holes, note_lines_that_are_not_text};
use crate::input::settings::Settings;
use crate::notes::{Note, Notes};
use crate::syntax::codes::{ESCAPE, copy_without_colours};
use crate::sys::vectors::{BLOCK, Vectors};
use crate::table::Columns;
use crate::text::pattern::Matcher;
use crate::text::scan::{self, PaddedText};
use crate::tuning::{FastPath, Tuning};

/// A chunk with no terminal code in this many bytes at its start has so few that the general cleaner
/// is quick enough.
const COLOUR_PROBE_BYTES: usize = 1 << 10;

/// One thread's reusable buffer of lines. The reader fills it, and the thread then calls
/// [`Chunk::split`] with no lock held.
pub struct Chunk {
    /// `len` bytes of lines that each end in LF, and then padding.
    pub(in crate::input) buffer: Buffer,
    pub(in crate::input) len: usize,
    index: LineIndex,
    /// The lines are copied into this buffer to take their colours out, and it then becomes theirs.
    spare: Buffer,

    /// The number of the input that the lines are from, counting from 1.
    pub input: usize,
    /// The columns of the header that these lines fall under.
    pub columns: Option<Arc<Columns>>,
    /// How many bytes of that input came before these lines.
    pub offset: u64,
    /// How many lines were dropped because `-g` could not match them. They are counted only until
    /// `-g` has matched a line, since only the note that it matched none needs their number.
    pub prefiltered_lines: u64,
    /// Whether the lines come from a writer that is far slower than the counting.
    pub has_slow_writer: bool,
    /// Whether the input ended without a line end, so that the last LF here was added. Such a line
    /// has a chunk to itself, apart from the rest of its row or record.
    pub(in crate::input) lacks_line_end: bool,

    raw: bool,
    splits_joined_objects: bool,
    tuning: &'static Tuning,
    vectors: Vectors,
    record_start: Option<Matcher>,
    prefilter: Option<Prefilter>,
}

impl Chunk {
    pub fn new(settings: &Settings) -> Self {
        let uses_prefilter = settings.tuning.uses(FastPath::GrepPrefilter);
        Self {
            buffer: Buffer::new(0),
            len: 0,
            index: LineIndex::default(),
            spare: Buffer::new(0),
            input: 0,
            columns: None,
            offset: 0,
            prefiltered_lines: 0,
            has_slow_writer: false,
            lacks_line_end: false,
            raw: settings.raw,
            splits_joined_objects: settings.wants_json_objects && !settings.raw,
            tuning: settings.tuning,
            vectors: Vectors::new(settings.tuning),
            record_start: settings.records.as_ref().map(Matcher::new),
            prefilter: settings.prefilter.clone().filter(|_| uses_prefilter),
        }
    }

    /// A chunk that holds a copy of `text`, with a line end added if it lacks one. No line is
    /// dropped from it.
    pub(in crate::input) fn from_text(text: &[u8], settings: &Settings) -> Self {
        let mut buffer = Buffer::new(text.len() + 1);
        buffer[..text.len()].copy_from_slice(text);
        buffer[text.len()] = b'\n';
        Self {
            buffer,
            len: text.len() + usize::from(!text.ends_with(b"\n")),
            prefilter: None,
            ..Self::new(settings)
        }
    }

    /// All the lines, with their line ends.
    pub(in crate::input) fn text(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub(in crate::input) fn set_text(&mut self, lines: &[u8]) {
        self.len = lines.len();
        self.buffer.make_room(self.len);
        self.buffer[..self.len].copy_from_slice(lines);
    }

    /// Cleans the lines, joins them into records under `--records`, and finds their ends. It must
    /// be called before [`Chunk::lines`].
    pub fn split(&mut self, notes: &mut Notes) {
        self.drop_colours();
        self.apply_prefilter(!notes.has(Note::GrepMatched));
        match self
            .find_crlf_line_ends()
            .unwrap_or_else(|| self.find_line_ends())
        {
            _ if self.raw => {}
            Content::PlainAscii if self.tuning.uses(FastPath::SkipCleaning) => {}
            Content::Unchecked => self.check_encoding(notes),
            Content::PlainAscii | Content::MayNeedCleaning => {
                self.clean(notes);
                self.check_encoding(notes);
            }
        }
        if self.splits_joined_objects {
            self.split_joined_objects();
        }
        if let Some(record_start) = &mut self.record_start {
            let text = &mut self.buffer[..self.len];
            self.len = records::join(text, self.index.ends(), record_start, notes);
            self.find_line_ends();
        }
    }

    /// The lines, without their line ends.
    #[inline]
    pub fn lines(&self) -> impl ExactSizeIterator<Item = PaddedText<'_>> {
        self.lines_in(0..self.index.ends().len())
    }

    /// The lines with these numbers, which count from 0.
    #[inline]
    pub fn lines_in(&self, numbers: Range<usize>) -> impl ExactSizeIterator<Item = PaddedText<'_>> {
        let text = PaddedText::unpadded(self.padded_text());
        self.spans_in(numbers)
            .map(move |[start, end]| text.part(start..end))
    }

    /// All the lines, and the spare bytes after them.
    #[inline]
    pub fn padded_text(&self) -> &[u8] {
        &self.buffer
    }

    /// Where the lines with these numbers are in that text.
    #[inline]
    pub fn spans_in(&self, numbers: Range<usize>) -> impl ExactSizeIterator<Item = [usize; 2]> {
        let ends = self.index.ends();
        let line_end_len = self.index.line_end_len();
        let mut next_start = ends[..numbers.start]
            .last()
            .map_or(0, |&end| end as usize + line_end_len);
        ends[numbers].iter().map(move |&end| {
            [
                std::mem::replace(&mut next_start, end as usize + line_end_len),
                end as usize,
            ]
        })
    }

    /// The mean length of a line, without its line end.
    pub fn mean_line_len(&self) -> usize {
        let lines = self.index.ends().len();
        (self.len - lines * self.index.line_end_len()) / lines.max(1)
    }

    /// The lines from last to first.
    pub fn lines_backwards(&self) -> impl Iterator<Item = &[u8]> {
        let numbers = (0..self.index.ends().len()).rev();
        numbers
            .flat_map(|number| self.lines_in(number..number + 1))
            .map(PaddedText::text)
    }

    /// Takes the colour codes out ahead of the general cleaning, if there are many and no others.
    fn drop_colours(&mut self) {
        // A last line that holds only codes is no line at all, which the general cleaning knows.
        if self.raw
            || self.lacks_line_end
            || !self.tuning.uses(FastPath::ColourCodes)
            || memchr::memchr(ESCAPE, &self.buffer[..self.len.min(COLOUR_PROBE_BYTES)]).is_none()
        {
            return;
        }
        self.spare.reset_for_chunk(self.tuning.chunk_bytes);
        self.spare.make_room(self.len + BLOCK);
        self.buffer.make_room(self.len + BLOCK);
        if let Some(len) =
            copy_without_colours(&mut self.buffer, self.len, &mut self.spare, self.vectors)
        {
            std::mem::swap(&mut self.buffer, &mut self.spare);
            self.len = len;
        }
    }

    /// Indexes lines that all end in CRLF, and need no other cleaning, without moving them.
    fn find_crlf_line_ends(&mut self) -> Option<Content> {
        let may_keep_returns =
            !self.raw && self.record_start.is_none() && self.tuning.uses(FastPath::CrlfLines);
        if !may_keep_returns || !self.text().ends_with(b"\r\n") {
            return None;
        }
        self.index
            .rebuild_for_crlf(&mut self.buffer, self.len, self.vectors)
    }

    /// Gives each of the JSON objects that share a line a line of its own.
    fn split_joined_objects(&mut self) {
        let Some(mut split) = split_joined_objects(self.text(), self.vectors) else {
            return;
        };
        // Any CR that is still here belongs to a line end, and the new lines have none.
        if self.index.line_end_len() > 1 {
            split.retain(|&byte| byte != b'\r');
        }
        self.set_text(&split);
        self.find_line_ends();
    }

    /// Drops the lines that `-g` cannot match. Text that may need cleaning is left alone, because a
    /// colour code could split a word, and a dropped line could be owed a note.
    fn apply_prefilter(&mut self, counts_lines: bool) {
        self.prefiltered_lines = 0;
        let text = &mut self.buffer[..self.len];
        if let Some(prefilter) = &mut self.prefilter
            && prefilter.start_chunk()
            && !(self.splits_joined_objects && find_joint(text, self.vectors).is_some())
            && (self.raw || is_plain_ascii(text, self.vectors))
        {
            let lines_in = |text: &[u8]| {
                if counts_lines {
                    memchr::memchr_iter(b'\n', text).count() as u64
                } else {
                    0
                }
            };
            let lines_before = lines_in(text);
            self.len = prefilter.keep_possible_matches(text);
            self.prefiltered_lines = lines_before - lines_in(&text[..self.len]);
        }
    }

    fn find_line_ends(&mut self) -> Content {
        self.index.rebuild(&mut self.buffer, self.len, self.vectors)
    }

    /// Drops terminal codes and the like, and finds the line ends again if any have moved.
    fn clean(&mut self, notes: &mut Notes) {
        let text = &mut self.buffer[..self.len];
        let had_no_line_end = self.lacks_line_end && !text.contains(&b'\r');
        let mut lines_after_holes = Vec::new();
        let cleaned_len = clean(text, &mut lines_after_holes);
        note_holes(&text[..cleaned_len], &lines_after_holes, notes);
        if cleaned_len < self.len {
            // A colour reset after the last line end must not be counted as an empty line.
            let was_only_codes = had_no_line_end && cleaned_len == 1;
            self.len = if was_only_codes { 0 } else { cleaned_len };
            self.find_line_ends();
        }
    }

    /// Checks the whole chunk first, which is far quicker than checking each line.
    fn check_encoding(&self, notes: &mut Notes) {
        if !scan::is_text(self.text()) {
            // Most lines of such a chunk are still plain ASCII, which is quicker to see.
            let is_odd = |bytes| !scan::within(bytes, 1, 0x7f);
            let lines = self
                .lines()
                .filter(|line| line.seek(0, is_odd) < line.len)
                .map(PaddedText::text);
            note_lines_that_are_not_text(lines, self.lacks_line_end, notes);
        }
    }
}
