//! Collects the marks on all lines, and compares the notes that follow from them with the program's.

use std::collections::BTreeSet;

use super::marks::{Fact, Mark};
use crate::notes::Note;
use crate::tests::model::units;

/// What a printed note says, apart from its wording.
#[derive(Clone, Debug, PartialEq)]
pub struct NoteOnLines {
    pub note: Note,
    pub lines: usize,
    pub quoted: Vec<u8>,
}

/// The lines that have one mark. `possible` holds all of `certain`, and nearly always no more.
#[derive(Clone, Default)]
struct Lines {
    certain: Vec<Vec<u8>>,
    possible: Vec<Vec<u8>>,
}

impl Lines {
    /// Whether a note gives a count within the bounds, and quotes a line that can be the shortest.
    /// A blank line comes after all others.
    fn allow(&self, printed: &NoteOnLines) -> bool {
        let quoted = &printed.quoted;
        let rank = |line: &[u8]| (line.iter().all(u8::is_ascii_whitespace), line.len());
        let comes_first = |line: &Vec<u8>| (rank(quoted), quoted) <= (rank(line), line);
        (self.certain.len()..=self.possible.len()).contains(&printed.lines)
            && self.possible.contains(quoted)
            && self.certain.iter().all(comes_first)
    }
}

/// Every mark that was seen, with its lines.
#[derive(Default)]
pub struct Notes(Vec<(Mark, Lines)>);

impl Notes {
    pub fn add(&mut self, mark: impl Into<Mark>, line: &[u8]) {
        self.add_one_of(&[vec![mark.into()]], line);
    }

    pub fn add_all(&mut self, notes: impl IntoIterator<Item = Note>, line: &[u8]) {
        notes.into_iter().for_each(|note| self.add(note, line));
    }

    /// Adds a line that has the marks of one of these readings. A mark is certain if all have it.
    pub fn add_one_of(&mut self, readings: &[Vec<Mark>], line: &[u8]) {
        let marks = readings.concat();
        for (place, mark) in marks.iter().enumerate() {
            if marks[..place].contains(mark) {
                continue;
            }
            if self.lines(mark.clone()).is_none() {
                self.0.push((mark.clone(), Lines::default()));
            }
            let (_, lines) = self.0.iter_mut().find(|(known, _)| known == mark).unwrap();
            lines.possible.push(line.into());
            if readings.iter().all(|reading| reading.contains(mark)) {
                lines.certain.push(line.into());
            }
        }
    }

    /// The notes that the program must print.
    pub fn certain(&self) -> Vec<Note> {
        let is_certain = |(note, lines): &(Note, Lines)| {
            let (needed, forbidden) = conditions(*note);
            !lines.certain.is_empty()
                && needed.is_none_or(|fact| self.is_certain(fact))
                && forbidden.is_none_or(|fact| self.lines(fact).is_none())
        };
        let notes = self.candidates().into_iter().filter(is_certain);
        notes.map(|(note, _)| note).collect()
    }

    /// Says how the notes that the program printed differ from the prediction, if they do.
    pub fn mismatch(&self, printed: &[NoteOnLines]) -> Option<String> {
        let candidates = self.candidates();
        for found in printed {
            let (needed, forbidden) = conditions(found.note);
            let may_print = needed.is_none_or(|fact| self.lines(fact).is_some())
                && forbidden.is_none_or(|fact| !self.is_certain(fact));
            let candidate = candidates
                .iter()
                .find(|(note, _)| may_print && *note == found.note);
            let lines = candidate
                .map(|(_, lines)| lines.clone())
                .unwrap_or_default();
            let is_repeated = printed
                .iter()
                .filter(|other| other.note == found.note)
                .count()
                > 1;
            if is_repeated || !lines.allow(found) {
                return Some(format!(
                    "{:?} touched {} lines and quoted \"{}\", but the model expects {} to {} lines",
                    found.note,
                    found.lines,
                    found.quoted.escape_ascii(),
                    lines.certain.len(),
                    lines.possible.len(),
                ));
            }
        }
        let is_missing = |note: &Note| printed.iter().all(|found| found.note != *note);
        let missing = self.certain().into_iter().find(is_missing)?;
        Some(format!("{missing:?} was not printed"))
    }

    fn lines(&self, mark: impl Into<Mark>) -> Option<&Lines> {
        let mark = mark.into();
        self.0
            .iter()
            .find_map(|(known, lines)| (*known == mark).then_some(lines))
    }

    fn is_certain(&self, fact: Fact) -> bool {
        self.lines(fact)
            .is_some_and(|lines| !lines.certain.is_empty())
    }

    /// Each note with its lines, whether or not its conditions hold.
    fn candidates(&self) -> Vec<(Note, Lines)> {
        let notes = self.0.iter().filter_map(|(mark, lines)| match mark {
            Mark::Note(note) => Some((*note, lines.clone())),
            _ => None,
        });
        notes
            .chain([
                (Note::MixedUnits, self.mixed_units()),
                (Note::MixedRates, self.mixed_rates()),
            ])
            .collect()
    }

    /// Finds the lines that are rates, if there is more than one kind of rate.
    fn mixed_rates(&self) -> Lines {
        let rates: Vec<_> = self
            .0
            .iter()
            .filter(|(mark, _)| matches!(mark, Mark::Rate(..)))
            .collect();
        let mut mixed = Lines::default();
        for (_, lines) in rates.iter().filter(|_| rates.len() > 1) {
            mixed.certain.extend_from_slice(&lines.certain);
            mixed.possible.extend_from_slice(&lines.possible);
        }
        mixed
    }

    /// Finds the lines whose kind of unit, time or size, was seen in more than one size.
    fn mixed_units(&self) -> Lines {
        let seen = self.0.iter().filter_map(|(mark, lines)| match mark {
            Mark::Unit(word) => Some((word.as_str(), lines)),
            _ => None,
        });
        // A lone letter means what the other units suggest, so `m` is minutes only beside a time.
        let has_times = seen
            .clone()
            .any(|(word, _)| word != "m" && units::time(word).is_some());
        let has_thousands = seen.clone().any(|(word, _)| units::is_in_thousands(word));
        let time = |word: &str| units::time(word).filter(|_| has_times);
        let size = |word: &str| {
            units::size(word, if has_thousands { "kB" } else { "KiB" })
                .filter(|_| time(word).is_none())
        };
        let mut mixed = Lines::default();
        for measure in [&time as &dyn Fn(&str) -> Option<u64>, &size] {
            let sizes: BTreeSet<u64> = seen.clone().filter_map(|(word, _)| measure(word)).collect();
            for (_, lines) in seen
                .clone()
                .filter(|(word, _)| sizes.len() > 1 && measure(word).is_some())
            {
                mixed.certain.extend_from_slice(&lines.certain);
                mixed.possible.extend_from_slice(&lines.possible);
            }
        }
        mixed
    }
}

/// For a note to be printed, the first fact must hold of some line, and the second of none.
fn conditions(note: Note) -> (Option<Fact>, Option<Fact>) {
    match note {
        Note::Hex => (Some(Fact::HasFraction), None),
        Note::Unitless | Note::Clock => (Some(Fact::HasUnit), None),
        Note::PointGroups => (Some(Fact::MayGroup), Some(Fact::CannotGroup)),
        Note::Suffix => (Some(Fact::HasBareNumber), None),
        Note::EarlierUnit => (None, Some(Fact::HasUnit)),
        Note::NoMatch => (None, Some(Fact::Matched)),
        _ => (None, None),
    }
}
