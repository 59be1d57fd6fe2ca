//! Puts the sentences of a note together: it chooses the tips, and fills in the blanks.

use super::given::GivenFlags;
use super::table::{Note, Tip};
use crate::text::escape::quote;

/// What the wording of the notes needs to know about the run.
pub struct Context<'a> {
    pub given: &'a GivenFlags,
    /// The name of each blank, and its text.
    pub words: Vec<(&'static str, String)>,
    /// The same for blanks whose text depends on the line that a note quotes.
    pub words_of_notes: Vec<(Note, &'static str, String)>,
    /// Advice that takes the place of all a note's tips.
    pub better_advice: Vec<(Note, String)>,
}

impl Tip {
    pub fn text(&self, given: &GivenFlags) -> &'static str {
        match self.flag {
            Some(flag) if given.has(flag) => self.if_given,
            _ => self.suggestion,
        }
    }
}

/// Whether a line would show nothing if it were quoted.
pub fn is_blank_line(line: &[u8]) -> bool {
    line.trim_ascii().is_empty()
}

/// A count with its noun, such as `1 line` or `2 lines`.
pub fn counted(count: u64, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// The end of a sentence about so many lines, which shows one of them.
pub fn showing(example: &[u8], lines: u64) -> String {
    match lines {
        1 if is_blank_line(example) => " (the line is empty)".into(),
        _ if is_blank_line(example) => " (the lines are empty)".into(),
        1 => format!(": {}", quote(example)),
        _ => format!(", such as {}", quote(example)),
    }
}

/// Joins sentences, and skips those that are empty. The last gets no full stop, because it may end
/// in a command that is to be copied.
pub fn sentences(parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = String::new();
    for part in parts.into_iter().filter(|part| !part.as_ref().is_empty()) {
        if !text.is_empty() {
            text += if text.ends_with('?') { " " } else { ". " };
        }
        text += part.as_ref();
    }
    text
}

/// Replaces each `{blank}`. A filling is not searched again, since it may quote a log's braces.
pub fn fill(mut wording: &str, filling: impl Fn(&str) -> String) -> String {
    let mut text = String::new();
    while let Some((before, rest)) = wording.split_once('{')
        && let Some((blank, after)) = rest.split_once('}')
    {
        text += before;
        text += &filling(blank);
        wording = after;
    }
    text + wording
}
