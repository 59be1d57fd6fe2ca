//! Regexes that recognise what a text ends in, such as a version or an address.

use std::sync::OnceLock;

use regex::bytes::{Regex, RegexBuilder};

/// Matches where a word may start. Unlike `\b`, it does not match after a point.
pub const WORD_START: &str = r"(^|[^\w.])";
/// How many bytes at the end of a text a pattern gets to see.
pub const VISIBLE_BYTES: usize = 80;

/// A set of regexes that are tied to the end of the text, so that they read backwards and stop
/// early. They are compiled on first use, so an ordinary log never pays for them.
pub struct EndPattern {
    alternatives: fn() -> Vec<String>,
    regex: OnceLock<Regex>,
}

impl EndPattern {
    pub const fn new(alternatives: fn() -> Vec<String>) -> Self {
        Self {
            alternatives,
            regex: OnceLock::new(),
        }
    }

    /// Whether `text` ends in one of the alternatives.
    pub fn ends(&self, text: &[u8]) -> bool {
        let regex = self.regex.get_or_init(|| {
            let pattern = format!("({})$", (self.alternatives)().join("|"));
            let regex = RegexBuilder::new(&pattern).unicode(false).build();
            regex.expect("the tests compile every pattern")
        });
        regex.is_match(&text[text.len().saturating_sub(VISIBLE_BYTES)..])
    }
}
