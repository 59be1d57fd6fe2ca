//! Says where the value of a pair ends, and how deep the pair lies inside the values of others.

use super::parts::{Outline, Pair, Separator};
use crate::syntax::names::marks::{PairValue, blanks, openers};
use crate::syntax::value::{FieldValue, Spelling, without_end_punctuation};
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, before, byte_at, run_start};

/// Text that runs to a blank outside its own brackets, or to the end of its group.
pub(super) struct Word {
    /// Where the last of its closed brackets ends. Without any, it is where the word starts.
    after_brackets: usize,
    pub end: usize,
}

impl Outline {
    /// The value of one of the line's pairs.
    pub fn value(&self, line: PaddedText<'_>, pair: &Pair) -> FieldValue {
        let start = match &pair.value {
            PairValue::Quoted(value) => return value.clone(),
            PairValue::Bare(start) => *start,
        };
        let text = line.text();
        let end = if pair.is_empty {
            start
        } else if let Some(comma) = pair.joining_comma {
            comma
        } else if let Some(end) = self.end_in_list(text, pair) {
            without_list_punctuation(text, start, end)
        } else {
            let word = self.word_at(line, start, pair.group);
            without_end_punctuation(text, start..before_stray_closer(text, &word)).end
        };
        let has_blank = line.part(0..end).seek(start, blanks) < end;
        FieldValue {
            span: start..end,
            spelling: if has_blank {
                Spelling::Phrase
            } else {
                Spelling::Plain
            },
        }
    }

    /// How many values of other pairs this one lies inside. `starts_word` says whether there is a
    /// blank before the name that it was asked for by.
    pub fn depth(&self, pair: &Pair, starts_word: bool) -> usize {
        let group = &self.groups[pair.group];
        let is_in_value = match group.list_separator {
            Some(separator) => {
                let is_first =
                    (group.first_pair).is_some_and(|at| self.pairs[at].name == pair.name);
                !is_first && pair.separator != separator && !pair.follows_word
            }
            None => pair.is_in_word && !starts_word,
        };
        group.depth + usize::from(is_in_value)
    }

    /// Where the pair's place in a list ends: at the name of the next pair, or at the closing
    /// bracket. It is `None` if the pair is in no list, or if its value is plainly one word.
    fn end_in_list(&self, text: &[u8], pair: &Pair) -> Option<usize> {
        let group = &self.groups[pair.group];
        let separator = group.list_separator.filter(|_| !pair.is_stray)?;
        let next_of = |pair: &Pair| pair.next.map(|at| &self.pairs[at]);
        if next_of(pair).is_some_and(|next| next.follows_word && !next.is_in_word) {
            return None;
        }
        let separates = |next: &&Pair| {
            next.separator == separator || next.separator == Separator::CommaAndBlank
        };
        let next = std::iter::successors(next_of(pair), |pair| next_of(pair)).find(separates);
        let end = next.map_or(group.close?, |next| next.name.start);
        // `port=htons(80), ` is complete, even if what follows has no name.
        let is_complete = before(text, pair.word_end, 1) == b','
            && b")]}".contains(&before(text, pair.word_end, 2));
        Some(if is_complete {
            end.min(pair.word_end)
        } else {
            end
        })
    }

    pub(super) fn word_at(&self, line: PaddedText<'_>, start: usize, group: usize) -> Word {
        let limit = self.groups[group].close.unwrap_or(line.len).max(start);
        let line = line.part(0..limit);
        let mut after_brackets = start;
        let mut from = start;
        loop {
            let end = line.seek(from, |b| blanks(b) | openers(b));
            if is_blank(&byte_at(line.text(), end)) {
                return Word {
                    after_brackets,
                    end,
                };
            }
            from = end + 1;
            if let Some(close) = self.close_of(end) {
                from = close + 1;
                after_brackets = from;
            }
        }
    }

    /// Where the bracket that opens at `open` closes, if it does.
    pub(super) fn close_of(&self, open: usize) -> Option<usize> {
        let brackets = &self.groups[1..];
        let place = brackets.binary_search_by_key(&open, |group| group.open);
        brackets[place.ok()?].close
    }
}

/// A closing bracket that matches none ends a word, if only punctuation or a colon follows it.
fn before_stray_closer(text: &[u8], word: &Word) -> usize {
    let punctuation = run_start(text, word.end, |byte| b",;)]}".contains(byte));
    let mut open = 0usize;
    for at in word.after_brackets..word.end {
        match text[at] {
            b'(' | b'[' | b'{' => open += 1,
            b')' | b']' | b'}' if open > 0 => open -= 1,
            b')' | b']' | b'}' if at >= punctuation || byte_at(text, at + 1) == b':' => return at,
            _ => {}
        }
    }
    word.end
}

/// Drops the separator after a value in a list, and any `, ...` that stands for more pairs.
fn without_list_punctuation(text: &[u8], start: usize, end: usize) -> usize {
    let value = &text[start..end.max(start)];
    let trimmed = |end: usize| run_start(value, end, |byte| b",; \t".contains(byte));
    let len = trimmed(value.len());
    let dots = run_start(value, len, |&byte| byte == b'.');
    let has_ellipsis = len - dots >= 2 && value[..dots].ends_with(b", ");
    start + if has_ellipsis { trimmed(dots) } else { len }
}
