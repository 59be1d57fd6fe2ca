//! Says what the text in the window starts with, and where that ends.

use serde::de::IgnoredAny;

use super::window::{Stop, Window};
use crate::syntax::json::{StringState, is_word_byte};
use crate::text::scan::equal;

impl Window<'_> {
    pub fn starts_with_byte_order_mark(&mut self) -> Result<bool, Stop> {
        Ok(self.byte(1)? == Some(0xbb) && self.byte(2)? == Some(0xbf))
    }

    /// Whether the brace opens an object, and not a log line such as `{main} started`.
    #[inline(always)]
    pub fn starts_object(&mut self) -> Result<bool, Stop> {
        let next = self.find(1, |byte| !byte.is_ascii_whitespace())?;
        Ok(matches!(self.byte(next)?, Some(b'"' | b'}')))
    }

    /// Whether the bracket opens an array, and not a log line such as `[12:00:01] started`.
    pub fn starts_array(&mut self) -> Result<bool, Stop> {
        let start = self.find(1, |byte| !matches!(byte, b' ' | b'\t'))?;
        if let Some(b'{' | b'[' | b']' | b'\r' | b'\n') = self.byte(start)? {
            return Ok(true);
        }
        let end = self.element_end(start)?;
        Ok(matches!(self.byte(end)?, Some(b',' | b'\n')) && is_json(&self.text()[start..end]))
    }

    /// Where the string, number or other text that starts at `start` ends.
    pub fn element_end(&mut self, start: usize) -> Result<usize, Stop> {
        let mut string = StringState::default();
        self.find(start, |byte| {
            byte == b'\n' || (!string.is_open_after(byte) && matches!(byte, b',' | b']' | b'{'))
        })
    }

    /// The length of the string, unless its line or the input ends first.
    #[inline]
    pub fn string_len(&mut self) -> Result<Option<usize>, Stop> {
        let mut at = 1;
        loop {
            at = self.seek(at, |b| equal(b, b'"') | equal(b, b'\\') | equal(b, b'\n'))?;
            match self.byte(at)? {
                Some(b'"') => return Ok(Some(at + 1)),
                Some(b'\\') if self.byte(at + 1)? != Some(b'\n') => at += 2,
                _ => return Ok(None),
            }
        }
    }

    /// The length of the number or constant, unless the input ends in it and so may have cut it short.
    #[inline]
    pub fn word_len(&mut self) -> Result<Option<usize>, Stop> {
        let end = self.seek(1, |b| !is_word_byte(b))?;
        Ok(self.byte(end)?.map(|_| end))
    }
}

pub fn is_json(text: &[u8]) -> bool {
    serde_json::from_slice::<IgnoredAny>(text).is_ok()
}
