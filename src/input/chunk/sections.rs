//! Cuts a table's chunks where another header comes.
//!
//! The lines under one header are a section. A chunk holds lines of only one section, so that all
//! its rows are read in one way. The lines after a header are held back here for the next chunks.

use std::io;
use std::sync::Arc;

use super::cutter::{Cutter, FillOutcome};
use super::later_headers::LaterHeaders;
use super::lines::Chunk;
use crate::notes::Notes;

/// Hands out the chunks of one table, each with the columns that it falls under.
pub struct Sections {
    headers: LaterHeaders,
    /// Lines that have been read. The first `taken` bytes have since been handed out.
    held: Vec<u8>,
    taken: usize,
    /// How the input ended after those lines, if it has.
    ending: Option<io::Result<FillOutcome>>,
}

impl Sections {
    pub fn new(headers: LaterHeaders) -> Self {
        Self {
            headers,
            held: Vec::new(),
            taken: 0,
            ending: None,
        }
    }

    /// Like [`Cutter::fill`], but it stops at a new header, and sets the chunk's columns. The chunk
    /// may be left empty although more lines will come.
    pub fn fill(
        &mut self,
        cutter: &mut Cutter<'_>,
        chunk: &mut Chunk,
        size: usize,
        notes: &mut Notes,
    ) -> io::Result<FillOutcome> {
        chunk.columns = Some(Arc::clone(self.headers.current()));
        let held = &self.held[self.taken..];
        if held.is_empty() && self.ending.is_none() {
            let outcome = cutter.fill(chunk, size, notes);
            let section = self
                .headers
                .first_section(chunk.text(), is_end(&outcome), notes);
            if section.len == chunk.len {
                return outcome;
            }
            self.hold(&chunk.text()[section.next_start..], outcome);
            chunk.len = section.len;
        } else {
            let section = self
                .headers
                .first_section(held, self.ending.is_some(), notes);
            chunk.set_text(&held[..section.len]);
            self.taken += section.next_start;
            if section.next_start == 0 {
                return self.hold_more(cutter, chunk, size, notes);
            }
        }
        chunk.lacks_line_end = false;
        Ok(FillOutcome::MayHaveMore)
    }

    /// Reads on, because what the held lines are depends on those after them.
    fn hold_more(
        &mut self,
        cutter: &mut Cutter<'_>,
        chunk: &mut Chunk,
        size: usize,
        notes: &mut Notes,
    ) -> io::Result<FillOutcome> {
        if let Some(ending) = self.ending.take() {
            return ending;
        }
        let outcome = cutter.fill(chunk, size, notes);
        if let Ok(FillOutcome::EndedWithinLine) = outcome {
            return outcome;
        }
        self.hold(chunk.text(), outcome);
        chunk.len = 0;
        Ok(FillOutcome::MayHaveMore)
    }

    fn hold(&mut self, lines: &[u8], outcome: io::Result<FillOutcome>) {
        self.held.drain(..std::mem::take(&mut self.taken));
        self.held.extend_from_slice(lines);
        self.ending = is_end(&outcome).then_some(outcome);
    }
}

fn is_end(outcome: &io::Result<FillOutcome>) -> bool {
    !matches!(
        outcome,
        Ok(FillOutcome::MayHaveMore | FillOutcome::EndedWithinLine)
    )
}
