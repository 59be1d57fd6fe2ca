//! Counts the lines that each note touched, keeps one to quote, and words the notes at the end.

use std::collections::BTreeMap;
use std::ops::Range;

use super::phrase::{Context, counted, fill, is_blank_line, sentences, showing};
use super::set::NoteSet;
use super::table::{Note, TABLE};
use crate::text::escape::quote;
use crate::text::scan::Span;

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
    /// The shortest line, and the first of those in byte order. A blank line is kept only if all
    /// are blank. That choice is the same whichever thread saw which lines.
    example: Vec<u8>,
    /// Whether there is an example, and it is not blank.
    has_text: bool,
    /// The part of the example that was weighed.
    field: Range<usize>,
}

impl Sample {
    #[inline]
    pub fn add(&mut self, line: &[u8], field: Range<usize>, times: u64) {
        let comes_first = (line.len(), line) < (self.example.len(), &self.example);
        if comes_first || !self.has_text {
            self.consider(line, field, comes_first);
        }
        self.lines += times;
    }

    /// Adds these lines of `text`. Most are longer than the example, and so need not be looked at.
    #[inline]
    pub fn add_all(&mut self, text: &[u8], lines: impl Iterator<Item = (Span, u64)>) {
        let longest = if self.has_text {
            self.example.len()
        } else {
            usize::MAX
        };
        let mut passed_over = 0;
        for ([start, end], times) in lines {
            match end - start > longest {
                true => passed_over += times,
                false => self.add(&text[start..end], 0..0, times),
            }
        }
        self.lines += passed_over;
    }

    #[cold]
    fn consider(&mut self, line: &[u8], field: Range<usize>, comes_first: bool) {
        let has_text = !is_blank_line(line);
        let is_better = if has_text == self.has_text {
            comes_first
        } else {
            has_text
        };
        if is_better || self.lines == 0 {
            line.clone_into(&mut self.example);
            self.field = field;
            self.has_text = has_text;
        }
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

    /// Fills the blanks in some wording, from these lines or else from `words`.
    pub fn describe(&self, wording: &str, words: &[(&str, String)]) -> String {
        fill(wording, |blank| match (blank, blank.split_once('|')) {
            (_, Some((singular, _))) if self.lines == 1 => singular.into(),
            (_, Some((_, plural))) => plural.into(),
            ("lines", _) => counted(self.lines, "line"),
            ("objects", _) => counted(self.lines, "object"),
            ("example", _) => showing(&self.example, self.lines),
            ("field", _) => quote(&self.example[self.field.clone()]),
            _ => {
                let word = words.iter().find(|(name, _)| *name == blank);
                word.map_or_else(|| blank.into(), |(_, text)| text.clone())
            }
        })
    }
}

/// The notes and facts that hold of the lines so far.
#[derive(Clone, Debug)]
pub struct Notes {
    seen: NoteSet,
    /// There is one for each row of the table.
    samples: Vec<Sample>,
    /// Some notes keep their lines apart by a detail, such as the unit that they had.
    details: BTreeMap<(u8, i32), Sample>,
}

impl Default for Notes {
    fn default() -> Self {
        Self {
            seen: NoteSet::default(),
            samples: vec![Sample::default(); TABLE.len()],
            details: BTreeMap::new(),
        }
    }
}

impl Notes {
    /// Notes a line that was seen `times` over.
    #[inline]
    pub fn add(&mut self, notes: impl Into<NoteSet>, line: &[u8], times: u64) {
        self.add_with_field(notes.into(), line, 0..0, times);
    }

    #[inline]
    pub fn add_with_field(&mut self, notes: NoteSet, line: &[u8], field: Range<usize>, times: u64) {
        self.seen |= notes;
        if notes.has_worded() {
            self.add_to_samples(notes, line, field, times);
        }
    }

    #[cold]
    fn add_to_samples(&mut self, notes: NoteSet, line: &[u8], field: Range<usize>, times: u64) {
        for place in notes.worded_places() {
            self.samples[place].add(line, field.clone(), times);
        }
    }

    /// Records a fact, which is never printed but decides whether some note is.
    #[inline]
    pub fn add_fact(&mut self, fact: impl Into<NoteSet>) {
        self.seen |= fact;
    }

    /// Records that some line had this detail, and returns the sample of such lines.
    pub fn add_detail(&mut self, note: Note, detail: i32) -> &mut Sample {
        self.details.entry((note as u8, detail)).or_default()
    }

    /// Each detail of a note that some line had, from the least.
    pub fn details(&self, note: Note) -> impl Iterator<Item = (i32, &Sample)> + Clone {
        let details = self
            .details
            .range((note as u8, i32::MIN)..=(note as u8, i32::MAX));
        details.map(|(&(_, detail), sample)| (detail, sample))
    }

    /// Whether it holds of any line so far.
    #[inline]
    pub fn has(&self, note: Note) -> bool {
        self.seen.has(note)
    }

    pub fn has_all(&self, notes: NoteSet) -> bool {
        self.seen | notes == self.seen
    }

    /// The line that the note will quote.
    pub fn example(&self, note: Note) -> &[u8] {
        &self.samples[note as usize].example
    }

    pub fn merge(&mut self, other: &Self) {
        self.seen |= other.seen;
        let pairs = self.samples.iter_mut().zip(&other.samples);
        pairs.for_each(|(ours, theirs)| ours.merge(theirs));
        for (detail, theirs) in &other.details {
            self.details.entry(*detail).or_default().merge(theirs);
        }
    }

    /// How many lines the note touched.
    pub fn lines(&self, note: Note) -> u64 {
        self.samples[note as usize].lines
    }

    /// The messages that are errors, or else those that leave the exit status alone.
    pub fn messages(&self, errors: bool, context: &Context<'_>) -> impl Iterator<Item = Message> {
        TABLE.iter().filter_map(move |(note, wording)| {
            let sample = &self.samples[*note as usize];
            let applies = wording.beside.iter().flatten().all(|&fact| self.has(fact))
                && !wording.unless.is_some_and(|fact| self.has(fact));
            (sample.lines > 0 && applies && wording.is_error == errors).then(|| {
                let of_note = context.words_of_notes.iter().filter(|(of, ..)| of == note);
                let of_note = of_note.map(|(_, blank, text)| (*blank, text.clone()));
                let words: Vec<_> = of_note.chain(context.words.iter().cloned()).collect();
                let mut parts = vec![sample.describe(wording.what, &words)];
                match context.better_advice.iter().find(|(of, _)| of == note) {
                    Some((_, advice)) => parts.push(advice.clone()),
                    None => {
                        let tips = wording.tips.iter().map(|tip| tip.text(context.given));
                        parts.extend(tips.map(|tip| sample.describe(tip, &words)));
                    }
                }
                sample.message(*note, sentences(parts))
            })
        })
    }
}
