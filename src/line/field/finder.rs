//! Splits one line after another, and gives out the values of the requested fields.

use std::ops::Range;
use std::sync::Arc;

use super::aligned::{RowMatcher, RowShape, RowShapes};
use super::columns::{self, Columns};
use super::field_masks::FieldMasks;
use super::list::{Field, FieldNumber};
use super::named::{NameId, NameSearch};
use super::requests::{FieldId, FieldRequests, Request};
use super::split::Splitter;
use crate::line::weight::AmountReader;
use crate::notes::{Note, NoteSet};
use crate::syntax::quotes::Quotes;
use crate::syntax::value::{FieldValue, Spelling};
use crate::sys::vectors::Vectors;
use crate::text::scan::PaddedText;
use crate::tuning::{FastPath, Tuning};

/// Where a requested field is found. This is as much as is known before a line is seen.
#[derive(Clone, Copy)]
enum Location {
    /// The fields from the first number to the second. A column is a range of one.
    Range(FieldNumber, FieldNumber),
    /// A JSON member or a pair.
    Named(NameId),
    /// An optional name that the header does not have.
    Nowhere,
}

/// What a line turned out to be.
#[derive(PartialEq)]
pub enum LineKind {
    Data,
    /// In a table, an empty row, a repeat of the header, a title, a rule or the like.
    NotARow,
}

/// One worker's state for finding fields. The methods that take a line must be given the one that
/// was last passed to [`Self::find`].
pub struct FieldFinder<'p> {
    requests: &'p FieldRequests,
    tuning: &'p Tuning,
    vectors: Vectors,
    /// There is one for each request.
    locations: Vec<Location>,
    splitter: Splitter,
    /// How many fields must be split off to reach every one that goes by number.
    reach: usize,
    names: NameSearch,
    /// The header of the current input, if it has one.
    columns: Option<Arc<Columns>>,
    /// How many columns there are. Several words of the header may be the name of the last one.
    column_count: usize,
    /// Whether that header lacks a name that every line must have, as a later header may.
    pub lacks_column: bool,
    /// Finds the cells of an aligned table.
    matcher: RowMatcher,
    shapes: RowShapes,
}

impl<'p> FieldFinder<'p> {
    pub fn new(requests: &'p FieldRequests, tuning: &'p Tuning) -> Self {
        let mut names = NameSearch::new(tuning);
        let mut reach = 0;
        let locate = |request: &Request| match &request.field {
            &Field::Range(first, last) => {
                let further = usize::from(requests.splits_one_more);
                reach = reach.max(first.reach().max(last.reach()).saturating_add(further));
                Location::Range(first, last)
            }
            Field::Name(name) => Location::Named(names.add(name, request.is_optional)),
        };
        let locations = requests.fields.iter().map(locate).collect();
        let mut splitter = Splitter::new(requests.delimiter.as_deref(), requests.quotes, false);
        splitter.uses_vectors = tuning.uses(FastPath::VectorSplit);
        Self {
            requests,
            tuning,
            vectors: Vectors::new(tuning),
            locations,
            splitter,
            reach,
            names,
            columns: None,
            column_count: 0,
            lacks_column: false,
            matcher: RowMatcher::default(),
            shapes: RowShapes::default(),
        }
    }

    /// From now on, names are those of these columns. A row lacks any name that they lack.
    pub fn use_columns(&mut self, columns: &Arc<Columns>) {
        let mut count = columns.count();
        // A number that is too large to be a position may be a name, as a year is.
        let resolve = |number: FieldNumber| {
            let name = number.name_beyond(columns.names.len());
            let found = name.and_then(|name| columns.find(&name));
            found.map_or(number, |found| FieldNumber::of_index(found.index))
        };
        let locate = |request: &Request| match &request.field {
            &Field::Range(first, last) => Location::Range(resolve(first), resolve(last)),
            Field::Name(name) => columns.find(name).map_or(Location::Nowhere, |found| {
                count = count.min(found.column_count);
                let number = FieldNumber::of_index(found.index);
                Location::Range(number, number)
            }),
        };
        self.locations = self.requests.fields.iter().map(locate).collect();
        self.splitter = columns.splitter.clone();
        self.splitter.uses_vectors = self.tuning.uses(FastPath::VectorSplit);
        self.reach = usize::MAX;
        self.names = NameSearch::new(self.tuning);
        self.columns = Some(Arc::clone(columns));
        self.column_count = count;
        self.lacks_column = self
            .requests
            .names()
            .any(|name| columns.find(name).is_none());
        self.shapes = RowShapes::default();
        self.matcher.is_in_doubt = false;
        self.matcher.wanted = self.wanted_columns(columns.names.len());
    }

    /// For each of this many columns, whether a request covers it.
    fn wanted_columns(&self, count: usize) -> Vec<bool> {
        let mut wanted = vec![false; count];
        for location in &self.locations {
            if let Location::Range(first, last) = location
                && let Some(first) = first.index(count)
                && let Some(last) = last.index(count)
                && first <= last
            {
                wanted[first..=last].fill(true);
            }
        }
        wanted
    }

    /// Whether these are the columns in use.
    pub fn has_columns(&self, columns: Option<&Arc<Columns>>) -> bool {
        self.columns.as_ref().map(Arc::as_ptr) == columns.map(Arc::as_ptr)
    }

    /// The header of the current input, if it has one.
    #[inline]
    pub fn columns(&self) -> Option<&Arc<Columns>> {
        self.columns.as_ref()
    }

    /// Whether a cell is known by where it stands in its line.
    #[inline]
    pub fn is_aligned(&self) -> bool {
        (self.columns.as_ref()).is_some_and(|columns| columns.is_aligned())
    }

    /// Splits the line, and searches it for names.
    #[inline(always)]
    pub fn find(&mut self, line: PaddedText<'_>) -> LineKind {
        self.find_in_part(line, 0..line.len)
    }

    /// The same for the part of a line that `--trim` kept. In a table, what was trimmed still
    /// shows which column a cell is in.
    #[inline(always)]
    pub fn find_in_part(&mut self, whole: PaddedText<'_>, kept: Range<usize>) -> LineKind {
        let line = whole.part(kept.clone());
        if self.is_aligned() {
            self.matcher.indent = kept.start;
            return self.find_in_aligned_row(line);
        }
        if line.len < whole.len && self.columns.is_some() && self.splitter.delimiter().is_some() {
            self.splitter.split_part(whole, kept);
        } else if self.reach > 0 {
            self.splitter.split(line, self.reach);
        }
        if let Some(columns) = &self.columns {
            if columns.is_not_a_row(&self.splitter, line) {
                return LineKind::NotARow;
            }
            // Between blanks, the last column takes the rest of the line.
            if columns.separator().is_none() {
                self.splitter.join_from(self.column_count);
            }
        } else if !self.names.is_empty() {
            self.names.search(line);
        }
        LineKind::Data
    }

    #[inline(never)]
    fn find_in_aligned_row(&mut self, line: PaddedText<'_>) -> LineKind {
        let Some((columns, layout)) =
            (self.columns.as_ref()).and_then(|columns| Some((columns, columns.layout.as_ref()?)))
        else {
            return LineKind::NotARow;
        };
        let has_plain_words = self.splitter.quotes == Quotes::Ignored && self.matcher.indent == 0;
        let shape = (has_plain_words && self.tuning.uses(FastPath::RowShapes))
            .then(|| RowShape::of(line, self.vectors))
            .flatten()
            .filter(|shape| {
                let row = line.text().get(shape.first_word()..).unwrap_or_default();
                // A row that starts with punctuation may start with a mark, which is not a cell.
                row.first().is_some_and(u8::is_ascii_alphanumeric)
                    && !columns.may_be_other_line(row)
            });
        if let Some(cells) = shape.and_then(|shape| self.shapes.cells_of(shape)) {
            self.splitter.set_spans(cells);
            self.matcher.is_in_doubt = false;
            return LineKind::Data;
        }

        self.splitter.split(line, self.reach);
        if columns.is_not_a_row(&self.splitter, line) {
            return LineKind::NotARow;
        }
        self.matcher.read(layout, line, self.splitter.spans());
        self.splitter.set_spans(&self.matcher.cells);
        if let Some(shape) = shape.filter(|_| self.matcher.is_ordinary) {
            self.shapes.remember(shape, &self.matcher.cells);
        }
        LineKind::Data
    }

    /// Like [`Self::find`], and then sets `values` to the value of each request. It returns false
    /// unless the line is a row that has them all, and raises no doubt.
    #[inline(never)]
    pub fn find_if_plain(&mut self, line: PaddedText<'_>, values: &mut [FieldValue]) -> bool {
        self.find(line) == LineKind::Data
            && self.has_all_names()
            && self.names.rival().is_none()
            && self.doubts_of_row(line) == NoteSet::default()
            && values.iter_mut().enumerate().all(|(index, value)| {
                let found = self.value(FieldId(index), line);
                found.map(|found| value.set(found)).is_some()
            })
    }

    /// What [`Self::find_by_masks`] needs, if it can be used on these lines.
    pub fn masks(&self) -> Option<FieldMasks> {
        let has_separator = |columns: &Arc<Columns>| columns.separator().is_some();
        let is_possible = self.names.is_empty()
            && !self.is_aligned()
            && self.columns.as_ref().is_none_or(has_separator)
            && self.tuning.uses(FastPath::FieldMasks);
        is_possible.then(|| FieldMasks::like(&self.splitter, self.reach))?
    }

    /// Does what [`Self::find_if_plain`] would, or else returns false.
    #[inline(always)]
    pub fn find_by_masks(
        &self,
        line: PaddedText<'_>,
        masks: &mut FieldMasks,
        values: &mut [FieldValue],
        vectors: Vectors,
    ) -> bool {
        let Some(count) = masks.split(line, vectors) else {
            return false;
        };
        if let Some(columns) = &self.columns
            && (columns.may_be_other_line(line.text()) || count > self.column_count)
        {
            return false;
        }
        for (value, location) in values.iter_mut().zip(&self.locations) {
            let Location::Range(number, _) = location else {
                return false;
            };
            let Some(index) = number.index(count) else {
                return false;
            };
            value.set(self.value_in(masks.span(index), line));
        }
        true
    }

    /// The value of one field, if the line has it. For a range, it is that of the first.
    #[inline(always)]
    pub fn value(&self, id: FieldId, line: PaddedText<'_>) -> Option<FieldValue> {
        match self.locations[id.0] {
            // The value has just been stored word by word, and a copy of the whole would stall.
            Location::Named(name) => self.names.value(name).map(|value| FieldValue {
                span: value.span.start..value.span.end,
                spelling: value.spelling,
            }),
            Location::Nowhere => None,
            Location::Range(first, _) => {
                let index = first.index(self.splitter.spans().len())?;
                Some(self.value_at(index, line))
            }
        }
    }

    /// Whether a field is found by its position in the line, as a column is too.
    #[inline]
    pub fn is_by_position(&self, id: FieldId) -> bool {
        matches!(self.locations[id.0], Location::Range(..))
    }

    /// The indexes that a field or a range of fields covers, if it goes by position and the line
    /// has all of it.
    #[inline]
    pub fn indexes(&self, id: FieldId) -> Option<Range<usize>> {
        let Location::Range(first, last) = self.locations[id.0] else {
            return None;
        };
        let count = self.splitter.spans().len();
        let indexes = first.index(count)?..last.index(count)? + 1;
        (!indexes.is_empty()).then_some(indexes)
    }

    /// The value at one of the [`Self::indexes`].
    #[inline]
    pub fn value_at(&self, index: usize, line: PaddedText<'_>) -> FieldValue {
        let [start, end] = self.splitter.spans()[index];
        self.value_in(start..end, line)
    }

    /// The value of each field that was split off. Under a header, that is every cell.
    #[inline]
    pub fn values(&self, line: PaddedText<'_>) -> impl Iterator<Item = FieldValue> {
        (0..self.splitter.spans().len()).map(move |index| self.value_at(index, line))
    }

    /// The value of the field that has this span, with any quotes and padding.
    #[inline(always)]
    fn value_in(&self, Range { start, end }: Range<usize>, line: PaddedText<'_>) -> FieldValue {
        let quotes = self.splitter.quotes;
        if self.splitter.trims {
            columns::cell(&self.splitter, line, start..end)
        } else if quotes != Quotes::Ignored && line.text()[start..end].starts_with(b"\"") {
            FieldValue {
                span: start..end,
                spelling: Spelling::Quoted(quotes),
            }
        } else {
            FieldValue::plain(start..end)
        }
    }

    /// Where a field starts, if it goes by position and was asked for on its own, not in a range.
    #[inline]
    pub fn start_of_single(&self, id: FieldId) -> Option<usize> {
        match self.locations[id.0] {
            Location::Range(first, last) if first == last => {
                let spans = self.splitter.spans();
                Some(spans[first.index(spans.len())?][0])
            }
            _ => None,
        }
    }

    /// Whether the next field would take this one's number, were this one erased. Columns never move.
    pub fn would_be_replaced(&self, id: FieldId) -> bool {
        let has_next = |indexes: Range<usize>| indexes.end < self.splitter.spans().len();
        self.columns.is_none() && self.indexes(id).is_some_and(has_next)
    }

    /// Whether fields would have other numbers if this part of the line became `NNN`.
    #[inline]
    pub fn would_be_renumbered(&self, erased: &[u8]) -> bool {
        self.reach > 0 && self.columns.is_none() && self.splitter.depends_on(erased)
    }

    /// From now on, positions are those in this copy of the line. Names still refer to the original.
    pub fn renumber(&mut self, erased_line: PaddedText<'_>) {
        self.splitter.split(erased_line, self.reach);
    }

    /// The separator that cuts this field out of the line, if one does.
    #[inline]
    pub fn separator_of(&self, id: FieldId) -> Option<&[u8]> {
        self.splitter
            .delimiter()
            .filter(|_| self.is_by_position(id))
    }

    /// How a cell that is an amount is read, if the lines are rows of a table with a separator.
    #[inline]
    pub fn amount_reader(&self) -> Option<AmountReader> {
        let separator = self.columns.as_ref()?.separator()?;
        Some(AmountReader::new(self.requests.numbers, separator))
    }

    /// Whether the line has every member or pair that was asked for.
    #[inline]
    pub fn has_all_names(&self) -> bool {
        self.names.has_all
    }

    /// The search for members and pairs in the last line.
    #[inline]
    pub fn names(&self) -> &NameSearch {
        &self.names
    }

    /// Whether a field is a member or a pair.
    #[inline]
    pub fn is_named(&self, id: FieldId) -> bool {
        matches!(self.locations[id.0], Location::Named(_))
    }

    /// What is doubtful about the way that the last row was matched to the header's columns.
    #[inline]
    pub fn doubts_of_row(&self, line: PaddedText<'_>) -> NoteSet {
        if self.columns.is_none() {
            return NoteSet::default();
        }
        let is_filled = |index: usize| !self.value_at(index, line).span.is_empty();
        let mut beyond_header = self.column_count..self.splitter.spans().len();
        Note::ExtraColumns.when(beyond_header.any(is_filled))
            | Note::AmbiguousRow.when(self.matcher.is_in_doubt)
    }
}
