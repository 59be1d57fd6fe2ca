//! Cuts a chunk where its table's header comes again with the columns in other places.
//!
//! The lines under one header are a section. A chunk holds lines of only one section, so that all
//! its rows are read in one way. This runs while the input is locked, so it does not split lines.
//! It searches for one word that any repeat of the header must have.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memrchr};
use wide::u8x16;

use super::cutter::{Cutter, FillOutcome};
use super::lines::Chunk;
use crate::input::decode::clean::copy_line;
use crate::input::settings::Settings;
use crate::line::field::Columns;
use crate::notes::Notes;
use crate::sys::vectors::{BLOCK, Vectors};
use crate::text::scan::equal;

/// The bit that makes an ASCII letter small.
const CASE_BIT: u8 = 0x20;

/// Hands out the chunks of one table, each with the columns that it falls under.
pub struct Sections {
    first: Arc<Columns>,
    current: Arc<Columns>,
    /// The last header that was met, so that an exact repeat need not be read.
    current_line: Vec<u8>,
    /// Words that every repeat of the header has. The first is the one that is searched for.
    words: Vec<Vec<u8>>,
    raw: bool,
    vectors: Vectors,
    line: Vec<u8>,
    held: Option<HeldLines>,
}

/// The rest of a chunk that was cut, and how the filling of that chunk ended.
struct HeldLines {
    text: Vec<u8>,
    /// How much of the text has since been handed out.
    taken: usize,
    /// The columns of the header that the rest starts with.
    columns: Arc<Columns>,
    lacks_line_end: bool,
    outcome: io::Result<FillOutcome>,
}

/// A header that differs from the one before it.
struct Change {
    line: Range<usize>,
    columns: Arc<Columns>,
}

impl Sections {
    /// Returns `None` if the table has no header that could come again in another order.
    pub fn new(columns: &Arc<Columns>, settings: &Settings) -> Option<Self> {
        let words = columns.words_of_any_repeat();
        (!words.is_empty()).then(|| Self {
            first: Arc::clone(columns),
            current: Arc::clone(columns),
            current_line: Vec::new(),
            words,
            raw: settings.raw,
            vectors: Vectors::new(settings.tuning),
            line: Vec::new(),
            held: None,
        })
    }

    /// Like [`Cutter::fill`], but it stops at a new header, and sets the chunk's columns.
    pub fn fill(
        &mut self,
        cutter: &mut Cutter<'_>,
        chunk: &mut Chunk,
        size: usize,
        notes: &mut Notes,
    ) -> io::Result<FillOutcome> {
        if let Some(held) = self.held.take() {
            return self.fill_from(held, chunk);
        }
        let outcome = cutter.fill(chunk, size, notes);
        chunk.columns = Some(Arc::clone(&self.current));
        let Some(change) = self.next_change(chunk.text()) else {
            return outcome;
        };
        self.held = Some(HeldLines {
            text: chunk.text()[change.line.end..].to_vec(),
            taken: 0,
            columns: change.columns,
            lacks_line_end: std::mem::take(&mut chunk.lacks_line_end),
            outcome,
        });
        chunk.len = change.line.start;
        Ok(FillOutcome::MayHaveMore)
    }

    /// Fills the chunk with the next section of the lines that were held back.
    fn fill_from(&mut self, mut held: HeldLines, chunk: &mut Chunk) -> io::Result<FillOutcome> {
        self.current = Arc::clone(&held.columns);
        chunk.columns = Some(Arc::clone(&self.current));
        let rest = &held.text[held.taken..];
        let change = self.next_change(rest);
        chunk.len = change
            .as_ref()
            .map_or(rest.len(), |change| change.line.start);
        chunk.buffer.make_room(chunk.len);
        chunk.buffer[..chunk.len].copy_from_slice(&rest[..chunk.len]);
        chunk.lacks_line_end = held.lacks_line_end && change.is_none();
        let Some(change) = change else {
            return held.outcome;
        };
        held.taken += change.line.end;
        held.columns = change.columns;
        self.held = Some(held);
        Ok(FillOutcome::MayHaveMore)
    }

    /// The first of these whole lines that is a header, and is read otherwise than the current one.
    fn next_change(&mut self, text: &[u8]) -> Option<Change> {
        let vectors = self.vectors;
        let find_word = |text: &[u8], word: &[u8]| {
            vectors.run(
                #[inline(always)]
                |vectors| find_word(text, word, vectors),
            )
        };
        let mut from = 0;
        loop {
            let found = from + find_word(&text[from..], &self.words[0])?;
            let start = memrchr(b'\n', &text[..found]).map_or(0, |end| end + 1);
            from = found + memchr(b'\n', &text[found..])? + 1;
            let line = &text[start..from];
            let is_missing = |word: &Vec<u8>| find_word(line, word).is_none();
            if let Some(missing) = self.words.iter().position(is_missing) {
                // The rows hold the word that was searched for, so another is likely to be rarer.
                self.words[..=missing].rotate_right(1);
                continue;
            }
            if line == self.current_line {
                continue;
            }
            copy_line(line, self.raw, &mut self.line);
            if let Some(columns) = self.first.under_repeat(&self.line) {
                line.clone_into(&mut self.current_line);
                return Some(Change {
                    line: start..from,
                    columns: Arc::new(columns),
                });
            }
        }
    }
}

/// Where `word` first stands in the text, in any case, and not within a longer word.
#[inline(always)]
fn find_word(text: &[u8], word: &[u8], vectors: Vectors) -> Option<usize> {
    let is_at = |at: usize| {
        let end = at + word.len();
        // A colour code ends in `m`.
        text[at..end].eq_ignore_ascii_case(word)
            && !text.get(end).is_some_and(u8::is_ascii_alphanumeric)
            && !text[..at]
                .last()
                .is_some_and(|&b| b.is_ascii_alphanumeric() && b != b'm')
    };
    let last = word.len() - 1;
    let places_of = |byte: u8, block: &[u8; BLOCK]| {
        vectors.mask(block, |bytes| {
            equal(bytes | u8x16::splat(CASE_BIT), byte | CASE_BIT)
        })
    };
    // The first and the last byte of the word are tested at 64 places at a time.
    let starts = text.as_chunks::<BLOCK>().0;
    let ends = text.get(last..)?.as_chunks::<BLOCK>().0;
    for (block, (starts, ends)) in starts.iter().zip(ends).enumerate() {
        let mut mask = places_of(word[0], starts) & places_of(word[last], ends);
        while mask != 0 {
            let at = BLOCK * block + mask.trailing_zeros() as usize;
            if is_at(at) {
                return Some(at);
            }
            mask &= mask - 1;
        }
    }
    (BLOCK * ends.len()..text.len() - last).find(|&at| is_at(at))
}
