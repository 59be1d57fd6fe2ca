//! Notes on ambiguous input: how many lines each one touched, and an example.

mod table;

use std::ops::{BitOr, BitOrAssign, Range};

use crate::text::escape::quote;
pub use table::Note;
use table::TABLE;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NoteSet(u64);

impl NoteSet {
    const WORDED: u64 = {
        let (mut bits, mut place) = (0, 0);
        while place < TABLE.len() {
            bits |= (!TABLE[place].1.what.is_empty() as u64) << place;
            place += 1;
        }
        bits
    };

    pub fn has(self, note: Note) -> bool {
        self.0 >> note as u8 & 1 == 1
    }
}

impl Note {
    /// A set of this note alone, or else an empty one.
    #[inline(always)]
    pub fn when(self, holds: bool) -> NoteSet {
        NoteSet(u64::from(holds) << self as u8)
    }
}

impl From<Note> for NoteSet {
    #[inline(always)]
    fn from(note: Note) -> Self {
        note.when(true)
    }
}

impl<T: Into<Self>> BitOr<T> for NoteSet {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<Self>> BitOrAssign<T> for NoteSet {
    #[inline(always)]
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

/// A note as it is printed.
#[derive(Debug, PartialEq)]
pub struct Message {
    pub text: String,
    /// If it is about lines: which note it is, how many lines it touched, and the one that it quotes.
    pub about: Option<(Note, u64, Vec<u8>)>,
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, about: None }
    }
}

/// The lines that one note touched.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub lines: u64,
    /// The shortest line, and the first of those in byte order: the same whatever thread saw it.
    example: Vec<u8>,
    field: Range<usize>,
}

impl Sample {
    #[inline]
    pub fn add(&mut self, line: &[u8], field: Range<usize>, times: u64) {
        if self.lines == 0 || (line.len(), line) < (self.example.len(), &self.example) {
            line.clone_into(&mut self.example);
            self.field = field;
        }
        self.lines += times;
    }

    pub fn merge(&mut self, other: &Self) {
        if other.lines > 0 {
            self.add(&other.example, other.field.clone(), other.lines);
        }
    }

    pub fn message(&self, note: Note, text: String) -> Message {
        Message {
            text,
            about: Some((note, self.lines, self.example.clone())),
        }
    }

    pub fn describe(&self, what: &str) -> String {
        let plural = if self.lines == 1 { "" } else { "s" };
        format!(
            "{} line{plural} {what}, such as {}",
            self.lines,
            quote(&self.example)
        )
    }
}

#[derive(Clone, Debug)]
pub struct Notes {
    seen: NoteSet,
    samples: Vec<Sample>,
}

impl Default for Notes {
    fn default() -> Self {
        Self {
            seen: NoteSet::default(),
            samples: vec![Sample::default(); TABLE.len()],
        }
    }
}

impl Notes {
    /// Notes a line that was seen `times` over.
    #[inline(always)]
    pub fn add(&mut self, notes: impl Into<NoteSet>, line: &[u8], times: u64) {
        self.add_with_field(notes.into(), line, 0..0, times);
    }

    #[inline(always)]
    pub fn add_with_field(&mut self, notes: NoteSet, line: &[u8], field: Range<usize>, times: u64) {
        self.seen |= notes;
        if notes.0 & NoteSet::WORDED != 0 {
            self.sample(notes.0 & NoteSet::WORDED, line, field, times);
        }
    }

    #[cold]
    fn sample(&mut self, mut bits: u64, line: &[u8], field: Range<usize>, times: u64) {
        while bits != 0 {
            self.samples[bits.trailing_zeros() as usize].add(line, field.clone(), times);
            bits &= bits - 1;
        }
    }

    /// Whether it holds of any line so far.
    #[inline(always)]
    pub fn has(&self, note: Note) -> bool {
        self.seen.has(note)
    }

    /// The line that the note will quote.
    pub fn example(&self, note: Note) -> &[u8] {
        &self.samples[note as usize].example
    }

    pub fn merge(&mut self, other: &Self) {
        self.seen |= other.seen;
        let pairs = self.samples.iter_mut().zip(&other.samples);
        pairs.for_each(|(ours, theirs)| ours.merge(theirs));
    }

    /// The messages that are errors, or else those that leave the exit status alone.
    pub fn messages(
        &self,
        errors: bool,
        words: &[(&str, String)],
    ) -> impl Iterator<Item = Message> {
        TABLE.iter().filter_map(move |(note, wording)| {
            let sample = &self.samples[*note as usize];
            let applies = wording.beside.is_none_or(|fact| self.has(fact))
                && !wording.unless.is_some_and(|fact| self.has(fact));
            (sample.lines > 0 && applies && wording.is_error == errors).then(|| {
                let field = quote(&sample.example[sample.field.clone()]);
                let [what, help] = [wording.what, wording.help].map(|text| {
                    let fill = |text: String, (blank, filling): &(&str, String)| {
                        text.replace(blank, filling)
                    };
                    words.iter().fold(text.replace("{field}", &field), fill)
                });
                sample.message(*note, format!("{}; {help}", sample.describe(&what)))
            })
        })
    }
}
