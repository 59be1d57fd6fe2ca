//! What is left to report once the inputs have been read.

use std::io;

use memchr::memchr;

use super::chunk::lines::Chunk;
use super::error::FatalError;
use super::settings::Settings;
use crate::failure::Failure;
use crate::notes::Notes;

/// How much of a very long line is copied when the first lines are kept for notes.
const LONGEST_KEPT_FIRST_LINE: usize = 1 << 20;

/// The failures of a reading, and the facts about it that notes need.
#[derive(Default)]
pub struct ReadOutcome {
    /// The start of the first input, before cleaning.
    first_lines: Vec<u8>,
    /// At most one failure for each input, with that input's number.
    pub failures: Vec<(usize, Failure)>,
    /// Whether a failure was of the kind that leaves nothing worth printing.
    pub is_refused: bool,
    /// The name of the first input that looks like the output of `--format json`.
    pub saved_tally: Option<String>,
}

impl ReadOutcome {
    /// The first lines of the first input, cleaned and split as they were for counting.
    pub fn first_lines(&self, settings: &Settings) -> Chunk {
        let mut chunk = Chunk::from_text(&self.first_lines, settings);
        chunk.split(&mut Notes::default());
        chunk
    }

    /// Whether the first input had no lines, and nothing failed.
    pub fn is_empty(&self) -> bool {
        self.first_lines.is_empty() && self.failures.is_empty()
    }

    /// Keeps the lines of `text` that start within its first `wanted` bytes. `wanted` is not 0.
    pub(super) fn keep_first_lines(&mut self, text: &[u8], wanted: usize) {
        let last = (wanted - 1).min(text.len());
        let end = memchr(b'\n', &text[last..]).map_or(text.len(), |len| last + len + 1);
        self.first_lines
            .extend_from_slice(&text[..end.min(LONGEST_KEPT_FIRST_LINE)]);
    }

    /// Records that the input with this number and name has failed.
    pub(super) fn add_failure(&mut self, number: usize, name: &str, error: &io::Error) {
        match FatalError::within(error) {
            Some(FatalError::Interrupted) => return,
            Some(FatalError::Refused(_)) => self.is_refused = true,
            None => {}
        }
        self.failures.push((number, Failure::of(name, error)));
    }
}
