//! Matches the words of one row after another to the columns of an aligned table.

use super::fit::{CLOSE_COST, Fit, MISFIT_COST, may_be_number};
use super::layout::{Column, Layout};
use super::measure::Measure;
use super::search::{Cell, Reading, Search};
use super::walk::{Row, Standing, walk};
use crate::text::scan::{PaddedText, Span, equal, within};

/// One thread's buffers for reading aligned rows, and the cells of the last row.
#[derive(Default)]
pub struct RowMatcher {
    /// Where each cell is in the row.
    pub cells: Vec<Span>,
    /// Whether a cell that is wanted could well be another.
    pub is_in_doubt: bool,
    /// Whether the row was an ordinary one, which needed no search.
    pub is_ordinary: bool,
    /// For each column, whether its cell is used.
    pub wanted: Vec<bool>,
    /// How many blanks were trimmed from the start of the row before it came here.
    pub indent: usize,
    places: Vec<Span>,
    /// How many words there are up to the end of each cell, and the same in another measure.
    ends: Vec<usize>,
    other_ends: Vec<usize>,
    search: Search,
}

/// The likeliest reading of a row that has been searched.
struct Best {
    reading: Reading,
    measure: Measure,
}

/// All that the search says about one of the first rows.
pub(super) struct Study {
    pub cells: Vec<Cell>,
    /// Where each word stands, in `measure`.
    pub places: Vec<Span>,
    pub measure: Measure,
    pub cost: u32,
    /// Whether it may be no row of this table at all.
    pub is_stray: bool,
}

/// How well a line would do as a row.
pub struct RowFit {
    pub is_ordinary: bool,
    pub is_misfit: bool,
    /// Whether it has other text in a column that has held only numbers.
    pub has_text_among_numbers: bool,
}

impl RowFit {
    pub fn of(layout: &Layout, text: &[u8], words: &[Span]) -> Self {
        let mut matcher = RowMatcher::default();
        let words = without_mark(layout, text, words, 0);
        let study = matcher.study(layout, text, words);
        let is_text_among_numbers = |(column, cell): (&Column, &Cell)| {
            let first = words[cell.words.clone()].first();
            column.habits.had_only_numbers
                && first.is_some_and(|word| !may_be_number(text[word[0]]))
        };
        let mut cells = layout.columns(Measure::Bytes).iter().zip(&study.cells);
        Self {
            is_ordinary: matcher.walk_in_each_measure(layout, text, words, &[study.measure]),
            is_misfit: study.is_stray || study.cost >= MISFIT_COST,
            has_text_among_numbers: cells.any(is_text_among_numbers),
        }
    }
}

impl RowMatcher {
    /// Finds the cells of a line that has these words.
    pub fn read(&mut self, layout: &Layout, line: PaddedText<'_>, words: &[Span]) {
        let text = line.text();
        let is_simple = has_simple_places(layout, line);
        let measures = measures_to_try(layout, is_simple);
        let words = without_mark(layout, text, words, self.indent);
        self.is_in_doubt = false;
        let is_ordinary = if is_simple && self.indent == 0 {
            let row = Row {
                text,
                words,
                places: words,
            };
            walk(
                layout.columns(Measure::Bytes),
                layout.gap,
                row,
                &mut self.ends,
            )
            .is_some()
        } else {
            self.walk_in_each_measure(layout, text, words, measures)
        };
        self.is_ordinary = is_ordinary;
        if !is_ordinary {
            let best = self.search(layout, text, words, measures);
            let cells = self.search.cells_backwards(best.reading, self.wanted.len());
            self.ends.clear();
            self.ends.extend(cells.map(|cell| cell.words.end));
            self.ends.reverse();
            self.is_in_doubt = self.has_rival(best.reading)
                || self
                    .first_stray_column(layout, best.reading)
                    .is_some_and(|index| self.wanted[index.saturating_sub(1)..].contains(&true));
            if is_out_of_line(best.reading, words, self.wanted.len()) {
                self.split_at_blanks(layout, words.len());
            }
        }
        let mut first = 0;
        self.cells.clear();
        self.cells.extend(self.ends.iter().map(|&end| {
            match words[std::mem::replace(&mut first, end)..end] {
                [] => [text.len(); 2],
                [word] => word,
                [[start, _], .., [_, end]] => [start, end],
            }
        }));
    }

    /// Reads a row that was not lined up at all: each column takes a word, and the last the rest.
    fn split_at_blanks(&mut self, layout: &Layout, word_count: usize) {
        let count = self.wanted.len();
        let ends = (1..count).chain([word_count]);
        if self.ends.iter().copied().eq(ends.clone()) {
            return;
        }
        self.ends.clear();
        self.ends.extend(ends);
        let columns = &layout.columns(Measure::Bytes)[..count - 1];
        let may_be_otherwise =
            word_count > count || columns.iter().any(|column| column.habits.had_spaces);
        self.is_in_doubt = may_be_otherwise && self.wanted.contains(&true);
    }

    pub(super) fn study(&mut self, layout: &Layout, text: &[u8], words: &[Span]) -> Study {
        let measures = measures_to_try(
            layout,
            has_simple_places(layout, PaddedText::unpadded(text)),
        );
        let best = self.search(layout, text, words, measures);
        let count = layout.name_words.len();
        let mut cells: Vec<Cell> = self.search.cells_backwards(best.reading, count).collect();
        cells.reverse();
        let mut places = Vec::new();
        best.measure.place(text, words, 0, &mut places);
        Study {
            cells,
            places,
            measure: best.measure,
            cost: best.reading.cost,
            is_stray: self.first_stray_column(layout, best.reading).is_some()
                || is_out_of_line(best.reading, words, count),
        }
    }

    /// Tries the one-pass reading in each measure. If those that succeed agree, `ends` has the result.
    fn walk_in_each_measure(
        &mut self,
        layout: &Layout,
        text: &[u8],
        words: &[Span],
        measures: &[Measure],
    ) -> bool {
        let mut is_ordinary = false;
        for &measure in measures {
            measure.place(text, words, self.indent, &mut self.places);
            let row = Row {
                text,
                words,
                places: &self.places,
            };
            let standing = walk(
                layout.columns(measure),
                layout.gap,
                row,
                &mut self.other_ends,
            );
            // The wrong measure can look like a push.
            if standing.is_some_and(|standing| standing == Standing::InPlace || measures.len() == 1)
            {
                if is_ordinary && self.ends != self.other_ends {
                    return false;
                }
                std::mem::swap(&mut self.ends, &mut self.other_ends);
                is_ordinary = true;
            }
        }
        is_ordinary
    }

    #[cold]
    fn search(
        &mut self,
        layout: &Layout,
        text: &[u8],
        words: &[Span],
        measures: &[Measure],
    ) -> Best {
        self.search.clear();
        let mut best_index = 0;
        let mut best_measure = measures[0];
        for &measure in measures {
            measure.place(text, words, self.indent, &mut self.places);
            let row = Row {
                text,
                words,
                places: &self.places,
            };
            let known = self.search.readings.len();
            self.search
                .add_readings(layout.columns(measure), layout.gap, row);
            let readings = &self.search.readings;
            for index in known..readings.len() {
                if readings[index].cost < readings[best_index].cost {
                    best_index = index;
                    best_measure = measure;
                }
            }
        }
        Best {
            reading: self.search.readings[best_index],
            measure: best_measure,
        }
    }

    /// Whether a reading that is nearly as likely gives a wanted column another cell.
    fn has_rival(&self, best: Reading) -> bool {
        let wanted_cells = |reading: Reading| {
            self.search
                .cells_backwards(reading, self.wanted.len())
                .zip(self.wanted.iter().rev())
                .filter(|(_, is_wanted)| **is_wanted)
                .map(|(cell, _)| Some(cell.words).filter(|words| !words.is_empty()))
        };
        self.search.readings.iter().any(|&other| {
            other.cost <= best.cost + CLOSE_COST && !wanted_cells(other).eq(wanted_cells(best))
        })
    }

    /// The first column from which even this reading does not look like a row of the table.
    fn first_stray_column(&self, layout: &Layout, reading: Reading) -> Option<usize> {
        let columns = layout.columns(Measure::Bytes);
        let mut first_astray = None;
        let mut filled = 0;
        let mut words = 0;
        let mut oddly_empty = 0;
        let mut has_one_word_each = true;
        let cells = self.search.cells_backwards(reading, columns.len());
        for (cell, index) in cells.zip((0..columns.len()).rev()) {
            if cell.fit == Fit::Astray {
                first_astray = Some(index);
            }
            filled += usize::from(!cell.words.is_empty());
            words += cell.words.len();
            oddly_empty += usize::from(cell.words.is_empty() && !columns[index].habits.was_empty);
            has_one_word_each &= cell.words.len() == 1;
        }
        let is_remark = filled == 1 && words > 1 && oddly_empty >= 2;
        if is_remark {
            return Some(0);
        }
        first_astray.filter(|_| !has_one_word_each)
    }
}

/// Whether a row fits badly at `best`, and has a word for each of `count` columns with no padding.
fn is_out_of_line(best: Reading, words: &[Span], count: usize) -> bool {
    let is_close = |pair: &[Span]| pair[1][0] - pair[0][1] == 1;
    best.cost >= MISFIT_COST
        && words
            .get(..count)
            .is_some_and(|words| words.windows(2).all(is_close))
}

/// Whether each word of this line, and of its header, stands at its own position in every measure.
#[inline]
fn has_simple_places(layout: &Layout, line: PaddedText<'_>) -> bool {
    let has_odd_byte =
        |base: usize| line.mask(base, |b| within(b, 0x80, 0xff) | equal(b, b'\t')) != 0;
    let last_end = |measure: Measure| layout.columns(measure).last().map(|column| column.end);
    last_end(Measure::Bytes) == last_end(Measure::Characters)
        && !(0..line.len).step_by(64).any(has_odd_byte)
}

/// The measures that are worth trying for a line.
fn measures_to_try(layout: &Layout, has_simple_places: bool) -> &[Measure] {
    if has_simple_places {
        &layout.measures[..1]
    } else {
        &layout.measures
    }
}

/// Drops a mark in the margin before the first column, such as the `●` of `systemctl`.
#[inline]
pub(super) fn without_mark<'a>(
    layout: &Layout,
    text: &[u8],
    words: &'a [Span],
    indent: usize,
) -> &'a [Span] {
    let margin = layout.columns(Measure::Bytes)[0].start;
    match *words {
        [[0, end], [next, _], ..] if indent == 0 && (next - end + 1) as isize == margin => {
            let mut characters = str::from_utf8(&text[..end]).unwrap_or_default().chars();
            let is_mark = characters.next().is_some_and(|c| !c.is_alphanumeric())
                && characters.next().is_none();
            &words[usize::from(is_mark)..]
        }
        _ => words,
    }
}
