//! Searches a whole chunk for the words that `-g` needs, so that other lines are never even split.

use memchr::{memchr, memrchr};
use regex::bytes::{Regex, RegexBuilder};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::literal::{ExtractKind, Extractor};

/// Where it keeps more than a fifth of the text, it costs more than it saves, and rests this long.
const REST: u8 = 32;

#[derive(Clone)]
pub struct Prefilter {
    words: Regex,
    resting: u8,
}

impl Prefilter {
    /// None unless every match of these patterns starts, or ends, with one of a few words.
    pub fn new(patterns: &[String], ignore_case: bool) -> Option<Self> {
        let words_of = |pattern: &String| {
            let parsed = ParserBuilder::new()
                .case_insensitive(ignore_case)
                .build()
                .parse(pattern)
                .ok()?;
            let ends = [ExtractKind::Prefix, ExtractKind::Suffix]
                .map(|end| Extractor::new().kind(end).extract(&parsed));
            let words = ends
                .into_iter()
                .filter(|words| words.min_literal_len() >= Some(2))
                .max_by_key(|words| words.min_literal_len())?;
            let spell = |word: &[u8]| {
                // U+FFFD also matches bytes that are not UTF-8, and a word cut short may end in part of it.
                (!word.contains(&0xef) && !word.contains(&0xbd) && !word.contains(&b'\n')).then(
                    || {
                        word.iter()
                            .map(|byte| format!(r"\x{byte:02x}"))
                            .collect::<String>()
                    },
                )
            };
            words
                .literals()?
                .iter()
                .map(|word| spell(word.as_bytes()))
                .collect::<Option<Vec<_>>>()
        };
        let words = patterns
            .iter()
            .map(words_of)
            .collect::<Option<Vec<_>>>()
            .filter(|words| !words.is_empty())?
            .concat();
        let words = RegexBuilder::new(&words.join("|"))
            .unicode(false)
            .build()
            .ok()?;
        Some(Self { words, resting: 0 })
    }

    /// Whether this chunk is to be sifted.
    pub(in crate::input) fn is_due(&mut self) -> bool {
        self.resting = self.resting.saturating_sub(1);
        self.resting == 0
    }

    /// Keeps the lines that hold a word, in place, and returns their length.
    pub(in crate::input) fn sift(&mut self, text: &mut [u8]) -> usize {
        let (mut from, mut kept) = (0, 0);
        while let Some(found) = self.words.find_at(text, from).map(|found| found.range()) {
            let start = memrchr(b'\n', &text[from..found.start]).map_or(from, |len| from + len + 1);
            from = memchr(b'\n', &text[found.end..]).map_or(text.len(), |len| found.end + len + 1);
            text.copy_within(start..from, kept);
            kept += from - start;
        }
        self.resting = if kept > text.len() / 5 { REST } else { 0 };
        kept
    }
}
