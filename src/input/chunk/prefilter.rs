//! Searches a whole chunk for the words that `-g` needs, so that other lines are never even split.
//!
//! The lines that it keeps are still tested against the real patterns.

use memchr::{memchr, memrchr};
use regex::bytes::{Regex, RegexBuilder};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::literal::{ExtractKind, Extractor};

/// The prefilter costs more than it saves if it keeps more than one byte in this many.
const PREFILTER_BREAK_EVEN: usize = 5;
/// After a chunk on which the prefilter did not pay, it is next tried this many chunks later.
const PREFILTER_RETRY_CHUNKS: u8 = 32;
/// The shortest word that the prefilter searches for. Nearly every line holds any single byte.
const PREFILTER_SHORTEST_WORD: usize = 2;

/// Drops the lines that hold none of a set of words. Each thread has its own copy.
#[derive(Clone)]
pub struct Prefilter {
    words: Regex,
    /// Counts down after a chunk in which too many lines matched for the search to pay.
    chunks_until_retry: u8,
}

impl Prefilter {
    /// Returns `None` unless every match of these patterns starts, or ends, with one of a few words.
    pub fn new(patterns: &[String], ignore_case: bool) -> Option<Self> {
        if patterns.is_empty() {
            return None;
        }
        let mut words = Vec::new();
        for pattern in patterns {
            words.extend(required_words(pattern, ignore_case)?);
        }
        let words = RegexBuilder::new(&words.join("|"))
            .unicode(false)
            .build()
            .ok()?;
        Some(Self {
            words,
            chunks_until_retry: 0,
        })
    }

    /// Counts one more chunk, and says whether the prefilter should be tried on it.
    pub(super) fn start_chunk(&mut self) -> bool {
        self.chunks_until_retry = self.chunks_until_retry.saturating_sub(1);
        self.chunks_until_retry == 0
    }

    /// Moves the lines that hold a word to the start of `text`, and returns their length.
    pub(super) fn keep_possible_matches(&mut self, text: &mut [u8]) -> usize {
        let mut from = 0;
        let mut kept = 0;
        while let Some(found) = self.words.find_at(text, from).map(|found| found.range()) {
            let start = memrchr(b'\n', &text[from..found.start]).map_or(from, |len| from + len + 1);
            let end =
                memchr(b'\n', &text[found.end..]).map_or(text.len(), |len| found.end + len + 1);
            text.copy_within(start..end, kept);
            kept += end - start;
            from = end;
        }
        if kept > text.len() / PREFILTER_BREAK_EVEN {
            self.chunks_until_retry = PREFILTER_RETRY_CHUNKS;
        }
        kept
    }
}

/// Words of which every match of `pattern` holds one, each written as a regex. They are its
/// possible starts or its possible ends, whichever are longer.
fn required_words(pattern: &str, ignore_case: bool) -> Option<Vec<String>> {
    let mut parser = ParserBuilder::new().case_insensitive(ignore_case).build();
    let parsed = parser.parse(pattern).ok()?;
    let words = [ExtractKind::Prefix, ExtractKind::Suffix]
        .into_iter()
        .map(|kind| Extractor::new().kind(kind).extract(&parsed))
        .filter(|words| words.min_literal_len() >= Some(PREFILTER_SHORTEST_WORD))
        .max_by_key(|words| words.min_literal_len())?;
    words
        .literals()?
        .iter()
        .map(|word| regex_for_word(word.as_bytes()))
        .collect()
}

/// A regex that matches exactly these bytes, or `None` if searching for them could miss a line.
fn regex_for_word(word: &[u8]) -> Option<String> {
    // In a pattern, U+FFFD (EF BF BD) also matches bytes that are not UTF-8. A word that was cut
    // short may hold only its first or last byte.
    if word.iter().any(|byte| matches!(byte, 0xef | 0xbd | b'\n')) {
        return None;
    }
    Some(word.iter().map(|byte| format!(r"\x{byte:02x}")).collect())
}
