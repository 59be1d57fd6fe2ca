//! Recognises the header of another aligned table, such as the second one of `netstat -a`, and the
//! title above it.

use super::aligned::RowFit;
use super::columns::{Columns, is_padded};
use crate::text::blanks::words;

/// What a later line of an aligned table is taken for.
#[derive(PartialEq)]
pub enum LaterLine {
    Row,
    /// It has the names of a header, but stands and reads as the rows do.
    RowInDoubt,
    HeaderInDoubt,
    Header,
}

impl LaterLine {
    pub fn is_header(&self) -> bool {
        matches!(self, Self::HeaderInDoubt | Self::Header)
    }
}

impl Columns {
    /// Whether a line has no numbers, and starts with this header's first name or has two others.
    /// Case counts, because a row of `systemctl` may well say both `active` and `Load`.
    pub(super) fn shares_names_with(&self, line: &[u8]) -> bool {
        let others: Vec<&[u8]> = words(line).collect();
        if others.len() < 2 || has_number(line) {
            return false;
        }
        let mut names = self.names.iter().filter(|name| !name.is_empty());
        let starts_at = |name: &String, at: usize| {
            let mut rest = others[at..].iter();
            words(name.as_bytes()).all(|word| rest.next() == Some(&word))
        };
        let is_shared = |name: &&String| (0..others.len()).any(|at| starts_at(name, at));
        names.next().is_some_and(|first| starts_at(first, 0)) || names.filter(is_shared).count() > 1
    }

    /// Says whether a line starts another table. It must not be a repeat of this one's header.
    pub fn judge(&self, line: &[u8]) -> LaterLine {
        if !self.shares_names_with(line) {
            return LaterLine::Row;
        }
        let Some(fit) = self.fit_of(line) else {
            return LaterLine::Row;
        };
        let has_small_word = |line: &[u8]| words(line).any(|word| word[0].is_ascii_lowercase());
        let header = self.names.join(" ");
        if fit.is_misfit || fit.has_text_among_numbers {
            LaterLine::Header
        } else if !has_small_word(line) {
            if fit.is_ordinary {
                LaterLine::HeaderInDoubt
            } else {
                LaterLine::Header
            }
        } else if has_small_word(header.as_bytes()) && words(line).count() <= self.names.len() {
            LaterLine::RowInDoubt
        } else {
            LaterLine::Row
        }
    }

    /// Whether a line is too unlike this table's rows to be one, if a header comes right under it.
    pub fn may_be_title(&self, line: &[u8]) -> bool {
        let Some(fit) = self.fit_of(line).filter(|_| !self.shares_names_with(line)) else {
            return false;
        };
        let has_number = has_number(line);
        if !has_number && !is_padded(line) {
            return fit.is_misfit || !fit.is_ordinary;
        }
        let may_be_unpadded_row = has_number && words(line).count() == self.names.len();
        fit.is_misfit && !fit.is_ordinary && !may_be_unpadded_row
    }

    fn fit_of(&self, line: &[u8]) -> Option<RowFit> {
        let layout = self.layout.as_ref().filter(|_| !self.has_marker())?;
        let words = self.splitter.spans_in(line);
        (!words.is_empty()).then(|| RowFit::of(layout, line, &words))
    }
}

/// Whether some word of the line is a number.
pub fn has_number(line: &[u8]) -> bool {
    words(line).any(is_number)
}

/// Whether the text has digits and no letters. So `1K-blocks` may be a name.
pub fn is_number(text: &[u8]) -> bool {
    text.iter().any(u8::is_ascii_digit) && !text.iter().any(u8::is_ascii_alphabetic)
}
