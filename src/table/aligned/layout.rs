//! Where the columns of an aligned table stand, and what their cells are like.

use std::ops::Range;

use super::measure::Measure;
use crate::text::scan::Span;

/// Which edge of its column's name a cell shares.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Alignment {
    /// The first rows do not show it.
    #[default]
    Unknown,
    Left,
    Right,
    /// Cells are only somewhere near the name.
    Loose,
}

/// What the first rows showed about a column. The default is for when nothing is known yet.
#[derive(Clone, Copy, Default)]
pub struct Habits {
    pub alignment: Alignment,
    pub was_filled: bool,
    pub was_empty: bool,
    pub had_spaces: bool,
    /// Whether every cell started as a number does.
    pub had_only_numbers: bool,
}

/// One column, with the place of its name in one [`Measure`].
#[derive(Clone, Copy)]
pub struct Column {
    pub start: isize,
    pub end: isize,
    pub habits: Habits,
}

/// The columns of an aligned table under one header.
#[derive(Clone)]
pub struct Layout {
    /// Which words of the header make up each name. A first column with no name has none.
    pub name_words: Vec<Range<usize>>,
    /// The columns in each of [`Measure::ALL`].
    columns: [Vec<Column>; 3],
    /// The fewest spaces between two names. A cell that was pushed is this far from the one before.
    pub(super) gap: isize,
    /// The measures that the table may be padded by. There is at least one.
    pub(super) measures: Vec<Measure>,
}

impl Layout {
    pub(super) fn new(header: &[u8], words: &[Span], name_words: Vec<Range<usize>>) -> Self {
        let mut places = Vec::new();
        let columns = Measure::ALL.map(|measure| {
            measure.place(header, words, 0, &mut places);
            let column = |name: &Range<usize>| {
                let name = &places[name.clone()];
                Column {
                    start: name.first().map_or(0, |word| word[0] as isize),
                    end: name.last().map_or(1, |word| word[1] as isize),
                    habits: Habits::default(),
                }
            };
            name_words.iter().map(column).collect::<Vec<_>>()
        });
        let gaps = columns[0]
            .windows(2)
            .map(|pair| pair[1].start - pair[0].end);
        Self {
            // A wider gap than three is padding, and no part of the format.
            gap: gaps.min().unwrap_or(1).clamp(1, 3),
            measures: Measure::ALL.into(),
            name_words,
            columns,
        }
    }

    #[inline]
    pub(super) fn columns(&self, measure: Measure) -> &[Column] {
        &self.columns[measure as usize]
    }

    /// If a rule has one piece under each name, lets the pieces stand for the names. They show the
    /// edges of the columns even where the names are centred.
    pub(super) fn widen_to(&mut self, pieces: &[Span]) {
        let is_under = |(column, piece): (&Column, &Span)| {
            piece[0] as isize <= column.start && column.end <= piece[1] as isize
        };
        let names = self.columns(Measure::Width);
        if names.len() != pieces.len() || !names.iter().zip(pieces).all(is_under) {
            return;
        }
        for columns in &mut self.columns {
            for (column, &[start, end]) in columns.iter_mut().zip(pieces) {
                column.start = start as isize;
                column.end = end as isize;
            }
        }
    }

    pub(super) fn set_habits(&mut self, index: usize, habits: Habits) {
        for columns in &mut self.columns {
            columns[index].habits = habits;
        }
    }

    /// The layout under another header, which has the same names in other places. `own` and `other`
    /// are the words of the two headers, in one case. Each column keeps its habits.
    pub fn under(
        &self,
        own: &[String],
        header: &[u8],
        words: &[Span],
        other: &[String],
    ) -> Option<Self> {
        let mut unused: Vec<usize> = (0..self.name_words.len()).collect();
        let mut old_indexes = Vec::new();
        let mut name_words = Vec::new();
        let mut next_word = 0;
        while !unused.is_empty() {
            let name = |index: usize| &own[self.name_words[index].clone()];
            // The column with no name stays first. Otherwise `NODE NAME` beats `NODE`.
            let found = (0..unused.len())
                .filter(|&at| other[next_word..].starts_with(name(unused[at])))
                .min_by_key(|&at| {
                    let len = name(unused[at]).len();
                    (len > 0, std::cmp::Reverse(len))
                })?;
            let index = unused.remove(found);
            old_indexes.push(index);
            name_words.push(next_word..next_word + name(index).len());
            next_word += name(index).len();
        }
        let mut layout = Self::new(header, words, name_words);
        layout.measures.clone_from(&self.measures);
        for (index, old_index) in old_indexes.into_iter().enumerate() {
            layout.set_habits(index, self.columns[0][old_index].habits);
        }
        (next_word == other.len()).then_some(layout)
    }
}
