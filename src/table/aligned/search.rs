//! Finds the likeliest ways to match a row's words to the columns, when the row is not ordinary.
//!
//! It goes from column to column, and keeps only the few cheapest readings so far. So the work for
//! a row is bounded by the number of columns, however long the row is.

use super::fit::{Fit, Placement, Progress, place};
use super::layout::{Alignment, Column};
use super::walk::Row;

/// The most words in an aligned cell other than the last. It bounds the search of a long row.
const MOST_CELL_WORDS: usize = 256;
/// How many readings of an aligned row are carried from one column to the next.
const MOST_READINGS: usize = 12;
/// A reading that costs this much more than the best so far is dropped, as it seldom catches up.
const READING_COST_RANGE: u32 = 6;

/// The costs of giving a cell a second word, by what the column has held.
const SPACE_AS_BEFORE: u32 = 1;
const NEW_SPACE: u32 = 2;
const WORD_AFTER_NUMBER: u32 = 3;
const LIST_AFTER_COUNT: u32 = 5;
/// The costs of padding within a cell, by its width and by where it ends.
const TWO_BLANKS: u32 = 2;
const MORE_BLANKS: u32 = 3;
const PADDING_UP_TO_OWN_NAME: u32 = 5;
/// The costs of a word that reaches under the next column's name.
const OVERFLOW: u32 = 1;
const OVERFLOW_AFTER_PADDING: u32 = 4;

/// The last cell of a reading of some columns.
#[derive(Clone, Copy)]
struct Step {
    /// The index of the step for the column before.
    previous: usize,
    /// How many words the cells so far have taken.
    words: usize,
    fit: Fit,
    /// The cost of all the cells so far.
    cost: u32,
    progress: Progress,
}

impl Step {
    const START: Self = Self {
        previous: 0,
        words: 0,
        fit: Fit::Empty,
        cost: 0,
        progress: Progress::START,
    };
}

/// One way to read a whole row.
#[derive(Clone, Copy)]
pub struct Reading {
    pub cost: u32,
    last_step: usize,
}

/// One cell of a [`Reading`].
pub struct Cell {
    pub words: std::ops::Range<usize>,
    pub fit: Fit,
}

/// The buffers of the search, and the readings that it has found for the current row.
#[derive(Default)]
pub struct Search {
    steps: Vec<Step>,
    candidates: Vec<Step>,
    pub readings: Vec<Reading>,
}

impl Search {
    pub fn clear(&mut self) {
        self.steps.clear();
        self.readings.clear();
    }

    /// Adds at least one reading of the row to [`Self::readings`].
    pub fn add_readings(&mut self, columns: &[Column], gap: isize, row: Row<'_>) {
        let mut latest = self.steps.len();
        self.steps.push(Step::START);
        for index in 0..columns.len() {
            self.candidates.clear();
            let mut choices = Choices {
                columns: &columns[index..],
                is_next_to_previous_name: index > 0
                    && columns[index].start - columns[index - 1].end == 1,
                gap,
                row,
                candidates: &mut self.candidates,
                cheapest: u32::MAX / 2,
            };
            for (previous, step) in self.steps.iter().enumerate().skip(latest) {
                choices.add_all(previous, step);
            }
            let dearest = choices.cheapest + READING_COST_RANGE;
            self.candidates.retain(|step| step.cost <= dearest);
            self.candidates.sort_unstable_by_key(|step| {
                (step.cost, std::cmp::Reverse(step.words), step.previous)
            });
            latest = self.steps.len();
            self.steps
                .extend(self.candidates.iter().take(MOST_READINGS));
        }
        for last_step in latest..self.steps.len() {
            let mut reading = Reading {
                cost: self.steps[last_step].cost,
                last_step,
            };
            // One word in each column is the commonest kind of row, so it gets a small lead.
            let mut cells = self.cells_backwards(reading, columns.len());
            reading.cost += u32::from(!cells.all(|cell| cell.words.len() == 1));
            drop(cells);
            self.readings.push(reading);
        }
    }

    /// The cells of a reading of this many columns, from the last to the first.
    pub fn cells_backwards(&self, reading: Reading, count: usize) -> impl Iterator<Item = Cell> {
        let mut step = &self.steps[reading.last_step];
        (0..count).map(move |_| {
            let previous = &self.steps[step.previous];
            let cell = Cell {
                words: previous.words..step.words,
                fit: step.fit,
            };
            step = previous;
            cell
        })
    }
}

/// Lists the cells that one column could have.
struct Choices<'a> {
    /// That column, and those after it.
    columns: &'a [Column],
    is_next_to_previous_name: bool,
    gap: isize,
    row: Row<'a>,
    candidates: &'a mut Vec<Step>,
    cheapest: u32,
}

impl Choices<'_> {
    /// Adds each way to go on from `step`, which has the index `previous`.
    fn add_all(&mut self, previous: usize, step: &Step) {
        let is_last = self.columns.len() == 1;
        let has_words = step.words < self.row.words.len();
        if has_words && is_last {
            return self.add_rest_of_row(previous, step);
        }
        if has_words {
            self.add_filled(previous, step);
        }
        self.add(previous, step, step.words, self.empty(step));
    }

    fn add(&mut self, previous: usize, step: &Step, words: usize, placement: Placement) {
        let cost = step.cost + placement.cost;
        self.cheapest = self.cheapest.min(cost);
        if cost <= self.cheapest + READING_COST_RANGE {
            self.candidates.push(Step {
                previous,
                words,
                fit: placement.fit,
                cost,
                progress: placement.progress,
            });
        }
    }

    fn is_next_to_next_name(&self) -> bool {
        matches!(self.columns, [column, next, ..] if next.start - column.end == 1)
    }

    /// Judges an empty cell. It is odd for the text of a neighbour to stand under its name, unless
    /// the two names may really be one.
    fn empty(&self, step: &Step) -> Placement {
        let column = &self.columns[0];
        let mut progress = step.progress;
        let is_covered_from_left = progress.end > column.start + progress.shift();
        let next_word = self.row.places.get(step.words);
        let is_covered_from_right = next_word.is_some_and(|word| (word[0] as isize) < column.end);
        let may_be_part_of_name = !column.habits.was_filled;
        let is_astray = (is_covered_from_left
            && !(may_be_part_of_name && self.is_next_to_previous_name))
            || (is_covered_from_right && !(may_be_part_of_name && self.is_next_to_next_name()));
        progress.has_covered |= is_covered_from_left && is_astray;
        let cost = if column.habits.was_empty { 1 } else { 2 };
        Placement {
            fit: if is_astray { Fit::Astray } else { Fit::Empty },
            cost: cost + if is_astray { 2 } else { 0 },
            progress,
        }
    }

    /// Adds the cells of one word, of two words, and so on.
    fn add_filled(&mut self, previous: usize, step: &Step) {
        let row = self.row;
        let next = &self.columns[1];
        let next_start = next.start + step.progress.shift();
        let first = step.words;
        let mut cost = self.cost_of_kind(first);
        for last in first..row.words.len().min(first + MOST_CELL_WORDS) {
            let [_, end] = row.places[last];
            if last > first {
                cost += self.cost_of_joining(first, last, end as isize > next_start);
                if step.cost + cost > self.cheapest + READING_COST_RANGE {
                    return;
                }
            }
            // A word that ends before a column that is aligned left cannot be in that column.
            let must_go_on = next.habits.alignment == Alignment::Left
                && row.gap_before(last + 1) == 1
                && (row.places[last + 1][1] as isize) < next.start;
            if !must_go_on {
                let cell = [row.places[first][0], end];
                let mut placement = place(self.columns, cell, &step.progress, self.gap);
                placement.cost += cost;
                if placement.cost > cost && self.is_set_under(next, first) {
                    placement.cost += 3;
                }
                self.add(previous, step, last + 1, placement);
            }
        }
    }

    fn add_rest_of_row(&mut self, previous: usize, step: &Step) {
        let places = &self.row.places[step.words..];
        let up_to = |last: usize| {
            let cell = [places[0][0], places[last][1]];
            place(self.columns, cell, &step.progress, self.gap)
        };
        let later_words = (step.words + 1..self.row.words.len()).take(MOST_CELL_WORDS);
        let mut after_padding = later_words.filter(|&word| self.row.gap_before(word) > 1);
        let mut placement = up_to(0);
        if after_padding.clone().next().is_none() {
            placement = std::cmp::min_by_key(placement, up_to(places.len() - 1), |p| p.cost);
        } else if placement.fit == Fit::Astray
            || after_padding.any(|word| self.is_set_under(&self.columns[0], word))
        {
            placement.cost += 4;
        }
        placement.cost += self.cost_of_kind(step.words);
        if places.len() > 1 && !self.columns[0].habits.had_spaces {
            placement.cost += 2;
        }
        self.add(previous, step, self.row.words.len(), placement);
    }

    /// Whether a word comes after padding, and shares an edge with the name of this column.
    fn is_set_under(&self, column: &Column, word: usize) -> bool {
        let [start, end] = self.row.places[word].map(|edge| edge as isize);
        let alignment = column.habits.alignment;
        let shares_edge = (alignment != Alignment::Right && start == column.start)
            || (alignment != Alignment::Left && end == column.end);
        shares_edge && word > 0 && self.row.gap_before(word) > 1
    }

    /// The cost of starting the cell with this word, which is high for text among numbers.
    fn cost_of_kind(&self, word: usize) -> u32 {
        let is_odd = self.columns[0].habits.had_only_numbers && !self.row.may_be_number(word);
        if is_odd { 2 } else { 0 }
    }

    /// The cost of adding the word `last` to the cell that starts with the word `first`.
    fn cost_of_joining(&self, first: usize, last: usize, reaches_next_name: bool) -> u32 {
        let habits = self.columns[0].habits;
        let [start, end] = self.row.words[first];
        let is_count = || self.row.text[start..end].iter().all(u8::is_ascii_digit);
        let for_first_space = match last - first {
            2.. => 0,
            _ if habits.had_spaces => SPACE_AS_BEFORE,
            // A count may be followed by a list, as under the `Used by` of `lsmod`.
            _ if self.is_next_to_next_name() && self.columns.len() == 2 && is_count() => {
                LIST_AFTER_COUNT
            }
            _ if habits.had_only_numbers && is_count() => WORD_AFTER_NUMBER,
            _ => NEW_SPACE,
        };
        let before = &self.row.text[..self.row.words[last - 1][1]];
        let for_gap = match self.row.gap_before(last) {
            1 => 0,
            // The branches of a tree are set off from its trunk, as in the output of `findmnt`.
            _ if before.ends_with(b"|") || before.ends_with("│".as_bytes()) => 0,
            _ if self.is_set_under(&self.columns[0], last) => PADDING_UP_TO_OWN_NAME,
            2 => TWO_BLANKS,
            _ => MORE_BLANKS,
        };
        let for_reach = match reaches_next_name {
            false => 0,
            true if for_gap > 0 => OVERFLOW_AFTER_PADDING,
            true => OVERFLOW,
        };
        for_first_space + for_gap + for_reach
    }
}
