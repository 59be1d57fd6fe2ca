//! The batch: a few hundred lines, and a column for each thing that the passes find out about them.

use std::ops::{Index, IndexMut, Range};

use super::fields::{FieldId, FieldTable, LineFields};
use super::key::Erasure;
use super::plan::Plan;
use super::stamp::Bucket;
use super::weigh::Carried;
use crate::notes::NoteSet;
use crate::number::decimal::Decimal;
use crate::text::key_list::{KEY_PADDING, KeyList};
use crate::text::scan::{PaddedText, Span};
use crate::tuning::{FastPath, Trial, Tuning};

/// A line's place in its batch. A column has a place for every such number, so no index is checked.
pub type Row = u8;
pub const MOST_ROWS: usize = 1 << Row::BITS;

/// What the pipeline makes of some lines: the key of each that is counted, and its weight.
pub struct WeighedKeys<'a> {
    /// The text that the keys lie in.
    text: &'a [u8],
    keys: &'a Column<Span>,
    batch: &'a Batch<'a>,
}

impl<'a> WeighedKeys<'a> {
    #[inline(always)]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (PaddedText<'a>, Weighing)> + use<'a> {
        let Self { text, keys, batch } = *self;
        batch.selected.iter().map(move |row| {
            let (weight, times) = (batch.weights[row], batch.times[row]);
            (line_at(text, keys[row]), Weighing { weight, times })
        })
    }

    pub fn total_weights(&self) -> TotalWeights<'a> {
        self.batch.total_weights()
    }

    /// Each key, with its row's value in this column.
    #[inline(always)]
    pub fn with<T>(
        &self,
        column: &'a Column<T>,
    ) -> impl ExactSizeIterator<Item = (PaddedText<'a>, &'a T)> + use<'a, T> {
        let Self { text, keys, batch } = *self;
        (batch.selected.iter()).map(move |row| (line_at(text, keys[row]), &column[row]))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Weighing {
    /// The weight of one line.
    pub weight: Decimal,
    /// How many such lines there were.
    pub times: u64,
}

/// Where the keys of a batch are. A key that is an unchanged part of its line is not copied.
#[derive(Clone, Copy)]
pub enum KeyPlace {
    Line,
    Field(FieldId),
    Written,
}

/// A column means something only in the rows that were selected when its pass ran. The columns of a
/// pass that the plan lacks keep their first values.
pub struct Batch<'p> {
    /// The rows that no pass has dropped yet.
    pub selected: Selection,
    /// Where each line is in the text that the passes are given.
    pub lines: Column<Span>,
    /// Where it was before `--trim`, if that was given.
    pub untrimmed: Column<Span>,
    /// How many times the line was seen.
    pub times: Column<u64>,
    /// Whether any of those is more than 1.
    has_repeats: bool,
    /// The number of the input that the lines come from. Inputs count from 1.
    pub input: usize,
    pub fields: FieldTable<'p>,
    /// The line's place among the `labels`.
    pub buckets: Column<u8>,
    /// The label of each time bucket.
    pub labels: KeyList<Bucket>,
    pub weights: Column<Decimal>,
    /// What `-e` takes out of the key.
    pub erasures: Column<Option<Erasure>>,
    /// The unit and the rate that the weight carried, unless `--unit` converted it.
    pub units: Column<Carried>,
    pub key_place: KeyPlace,
    /// Where each key is in `written_keys`.
    pub keys: Column<Span>,
    pub written_keys: Vec<u8>,
    /// A line that is not counted cannot make the table wrong, so its doubts wait here until its
    /// fate is known.
    pub doubts: Column<NoteSet>,
    /// The part of the line that was weighed, if the weight is in doubt.
    pub weighed: Column<Span>,
    /// The pairs that could have been meant in place of the ones that were used.
    pub rivals: Vec<(Row, Range<usize>)>,
    /// The lines that had no stamp or no weight, and why. Nobody misses a line that `-o` would have
    /// dropped in any case, so the pass that runs `-o` decides whether these notes are raised.
    pub left_out: Vec<(Row, NoteSet)>,
}

impl<'p> Batch<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        Self {
            selected: Selection::default(),
            lines: Column::default(),
            untrimmed: Column::default(),
            times: Column::default(),
            has_repeats: false,
            input: 0,
            fields: FieldTable::new(&plan.fields, plan.tuning),
            buckets: Column::default(),
            labels: KeyList::default(),
            weights: Column([Decimal::ONE; MOST_ROWS]),
            erasures: Column::default(),
            units: Column::default(),
            keys: Column::default(),
            key_place: KeyPlace::Written,
            written_keys: KEY_PADDING.into(),
            doubts: Column::default(),
            weighed: Column::default(),
            rivals: Vec::new(),
            left_out: Vec::new(),
        }
    }

    /// Starts again with as many of these lines as fit, all selected.
    #[inline]
    pub fn load(&mut self, lines: &mut impl Iterator<Item = (Span, u64)>) {
        let (mut len, mut has_repeats) = (0, false);
        for (row, (line, times)) in (0..MOST_ROWS).zip(lines) {
            self.lines.0[row] = line;
            self.times.0[row] = times;
            has_repeats |= times > 1;
            len = row + 1;
        }
        self.has_repeats = has_repeats;
        self.selected = Selection::first(len);
        self.doubts.0[..len].fill(NoteSet::default());
        self.rivals.clear();
    }

    /// What all the lines of each row weigh together. Most rows stand for one line.
    #[inline(always)]
    pub fn total_weights(&self) -> TotalWeights<'_> {
        let products = self.has_repeats.then(|| {
            let mut weights = Box::new(self.weights.clone());
            for row in self.selected.iter() {
                weights[row] = weights[row].times(self.times[row]);
            }
            weights
        });
        TotalWeights(&self.weights, products)
    }

    /// The result, once every pass has run.
    pub fn weighed_keys<'a>(&'a self, text: &'a [u8]) -> WeighedKeys<'a> {
        let (text, keys) = match self.key_place {
            KeyPlace::Line => (text, &self.lines),
            KeyPlace::Field(id) => (text, self.fields.column(id).spans()),
            KeyPlace::Written => (&self.written_keys[..], &self.keys),
        };
        WeighedKeys {
            text,
            keys,
            batch: self,
        }
    }

    #[inline(always)]
    pub fn line<'t>(&self, text: &'t [u8], row: Row) -> PaddedText<'t> {
        line_at(text, self.lines[row])
    }

    #[inline(always)]
    pub fn fields_of<'a>(&'a self, text: &'a [u8], row: Row) -> LineFields<'a> {
        self.fields.of(text, self.lines[row], row)
    }
}

/// The column of weights, or else a copy in which they have been multiplied.
pub struct TotalWeights<'a>(&'a Column<Decimal>, Option<Box<Column<Decimal>>>);

impl TotalWeights<'_> {
    pub fn column(&self) -> &Column<Decimal> {
        self.1.as_deref().unwrap_or(self.0)
    }
}

/// The line with this span. All the text after it is its padding.
#[inline(always)]
pub fn line_at(text: &[u8], [start, end]: Span) -> PaddedText<'_> {
    PaddedText::unpadded(text).part(start..end)
}

/// One value for each row.
#[derive(Clone)]
pub struct Column<T>(pub [T; MOST_ROWS]);

impl<T: Default> Default for Column<T> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| T::default()))
    }
}

impl<T> Index<Row> for Column<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, row: Row) -> &T {
        &self.0[usize::from(row)]
    }
}

impl<T> IndexMut<Row> for Column<T> {
    #[inline(always)]
    fn index_mut(&mut self, row: Row) -> &mut T {
        &mut self.0[usize::from(row)]
    }
}

/// Some rows of a batch, in order.
#[derive(Clone, Copy)]
pub struct Selection {
    rows: [Row; MOST_ROWS],
    len: usize,
}

impl Default for Selection {
    fn default() -> Self {
        Self::first(0)
    }
}

impl Selection {
    pub fn first(len: usize) -> Self {
        let rows = std::array::from_fn(|row| row as Row);
        Self { rows, len }
    }

    #[inline(always)]
    pub fn rows(&self) -> &[Row] {
        &self.rows[..self.len]
    }

    #[inline(always)]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Row> {
        self.rows().iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Adds a row that comes after all the others.
    #[inline(always)]
    pub fn push(&mut self, row: Row) {
        self.rows[self.len % MOST_ROWS] = row;
        self.len += 1;
    }

    /// Folds a column's values in these rows. Mostly no row is missing, and the loop is then vectorised.
    #[inline(always)]
    pub fn fold<T: Copy, A>(&self, column: &Column<T>, start: A, add: impl Fn(A, T) -> A) -> A {
        match self.rows().last() {
            Some(&last) if usize::from(last) + 1 == self.len => {
                column.0[..self.len].iter().copied().fold(start, add)
            }
            _ => self.iter().map(|row| column[row]).fold(start, add),
        }
    }

    /// The rows for which `test` holds. It takes no branch on the answers.
    #[inline(always)]
    pub fn filter(&self, mut test: impl FnMut(Row) -> bool) -> Self {
        let mut kept = Self::default();
        let mut len = 0;
        for &row in self.rows() {
            kept.rows[len % MOST_ROWS] = row;
            len += usize::from(test(row));
        }
        kept.len = len;
        kept
    }

    /// The rows that a tight loop did not `take`.
    #[inline(always)]
    pub fn left_by(&self, mut take: impl FnMut(Row) -> Option<()>) -> Self {
        let mut left = Self::default();
        for &row in self.rows() {
            if take(row).is_none() {
                left.push(row);
            }
        }
        left
    }

    /// Keeps the rows that a tight loop does `take`. It costs least if that is all of them.
    #[inline(always)]
    pub fn keep_taken(&mut self, take: impl FnMut(Row) -> Option<()>) {
        *self = self.without(&self.left_by(take));
    }

    /// These rows, less `some` of them.
    pub fn without(&self, some: &Self) -> Self {
        if some.is_empty() || some.len == self.len {
            let len = self.len - some.len;
            return Self { len, ..*self };
        }
        let mut is_dropped = Column([false; MOST_ROWS]);
        some.iter().for_each(|row| is_dropped[row] = true);
        self.filter(|row| !is_dropped[row])
    }

    /// Drops those of `some` rows that a careful function does not `keep`.
    #[inline(always)]
    pub fn keep_among(&mut self, some: &Self, mut keep: impl FnMut(Row) -> bool) {
        *self = self.without(&some.filter(|row| !keep(row)));
    }
}

/// Runs a tight loop while it pays. Its misses are cheap, so it need take only a quarter of the rows.
pub struct TightLoop(Trial);

impl TightLoop {
    pub fn new(path: FastPath, tuning: &Tuning) -> Self {
        Self(Trial::new(tuning.uses(path), 4 * MOST_ROWS, 3 * MOST_ROWS))
    }

    /// Whether it will run on the next batch.
    pub fn is_awake(&self) -> bool {
        !self.0.is_resting()
    }

    /// Returns the rows that are left for the careful function, as `work` does.
    #[inline(always)]
    pub fn run(&mut self, rows: &Selection, work: impl FnOnce() -> Selection) -> Selection {
        if rows.is_empty() || !self.0.allows(rows.len) {
            return *rows;
        }
        let left = work();
        self.0.add_misses(left.len);
        self.0.judge();
        left
    }
}
