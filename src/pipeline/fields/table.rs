//! The batch's columns of fields. The passes `split` and `names` fill them, and later passes read
//! them by the handles that the plan was given.

use std::ops::Range;
use std::sync::Arc;

use super::column::FieldColumn;
use super::requests::{FieldId, FieldRequests};
use crate::notes::Note;
use crate::number::AmountReader;
use crate::pipeline::batch::{Column, Row, line_at};
use crate::pipeline::names::find_carefully;
use crate::pipeline::split::split_lone_line;
use crate::syntax::field_list::{Field, FieldNumber};
use crate::syntax::names::{NameId, NameSearch};
use crate::syntax::split::Splitter;
use crate::syntax::value::FieldValue;
use crate::table::Columns;
use crate::text::scan::{PaddedText, Span};
use crate::tuning::Tuning;

/// Where a requested field is found. This is as much as is known before a line is seen.
#[derive(Clone, Copy)]
pub enum Location {
    /// The fields from the first number to the second. A column is a range of one.
    Range(FieldNumber, FieldNumber),
    /// A JSON member or a pair.
    Named(NameId),
    /// A name that the header does not have.
    Nowhere,
}

impl Location {
    fn is_range(&self) -> bool {
        matches!(self, Self::Range(first, last) if first != last)
    }
}

pub struct FieldTable<'p> {
    pub requests: &'p FieldRequests,
    tuning: &'p Tuning,
    /// There is one for each request.
    pub locations: Vec<Location>,
    /// The header of the current input, if it has one.
    pub columns: Option<Arc<Columns>>,
    /// How many columns there are. Several words of the header may be the name of the last one.
    pub column_count: usize,
    pub splitter: Splitter,
    /// How many fields must be split off to reach every one that goes by number.
    pub reach: usize,
    pub names: NameSearch,

    /// Each request that is one field by position: its place among the `values`, and its number.
    pub singles: Vec<(usize, FieldNumber)>,
    /// Whether a later pass reads fields that were not asked for one by one.
    pub keeps_spans: bool,
    /// If so, the fields that were split off, for one row after another, and which each row has.
    pub spans: Vec<Span>,
    places: Column<Span>,
    /// The value of each name, and then that of each request that is one field by position.
    pub values: Vec<FieldColumn>,
    /// Whether any line of the batch may have each name.
    pub may_have_name: Vec<bool>,
    /// The lines that lack a name which they must have, and the note that says why.
    pub incomplete: Vec<(Row, Note)>,
}

impl<'p> FieldTable<'p> {
    pub fn new(requests: &'p FieldRequests, tuning: &'p Tuning) -> Self {
        let mut names = NameSearch::new(tuning);
        let locate = |(field, is_optional): (&Field, bool)| match field {
            &Field::Range(first, last) => Location::Range(first, last),
            Field::Name(_) if requests.has_header => Location::Nowhere,
            Field::Name(name) => Location::Named(names.add(name, is_optional)),
        };
        let locations: Vec<Location> = requests.iter().map(locate).collect();
        let further = usize::from(requests.splits_one_more);
        let splitter = Splitter::new(requests.delimiter.as_deref(), requests.quotes, false);
        Self {
            requests,
            tuning,
            columns: None,
            column_count: 0,
            splitter: splitter.tuned(tuning),
            reach: reach_of(&locations).map_or(0, |reach| reach.saturating_add(further)),
            singles: singles_of(&locations, names.len()),
            keeps_spans: requests.needs_every_cell
                || requests.splits_one_more
                || locations.iter().any(Location::is_range),
            spans: Vec::new(),
            places: Column::default(),
            values: vec![FieldColumn::default(); names.len() + locations.len()],
            may_have_name: vec![false; names.len()],
            incomplete: Vec::new(),
            locations,
            names,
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
        let locate = |(field, _): (&Field, bool)| match field {
            &Field::Range(first, last) => Location::Range(resolve(first), resolve(last)),
            Field::Name(name) => columns.find(name).map_or(Location::Nowhere, |found| {
                count = count.min(found.column_count);
                let number = FieldNumber::of_index(found.index);
                Location::Range(number, number)
            }),
        };
        self.locations = self.requests.iter().map(locate).collect();
        self.singles = singles_of(&self.locations, self.names.len());
        self.values.iter_mut().for_each(FieldColumn::clear);
        self.splitter = columns.splitter.clone().tuned(self.tuning);
        self.reach = match columns.separator() {
            Some(_) if !self.requests.needs_every_cell => reach_of(&self.locations).unwrap_or(1),
            _ => usize::MAX,
        };
        self.columns = Some(Arc::clone(columns));
        self.column_count = count;
    }

    /// Takes the fields that the line at `line_start` was split into, and picks out the ones that were
    /// asked for. Their spans count from there.
    #[inline(always)]
    pub fn set_spans(&mut self, row: Row, text: &[u8], line_start: usize, spans: &[Span]) {
        for &(place, number) in &self.singles {
            let span = span_in(spans, number).map(|span| span.map(|edge| line_start + edge));
            self.values[place].set_field(row, text, span, &self.splitter);
        }
        if self.keeps_spans {
            self.places[row] = [self.spans.len(), self.spans.len() + spans.len()];
            self.spans.extend_from_slice(spans);
        }
    }

    /// Whether the header lacks a name that every line must have, as a later header may.
    pub fn lacks_column(&self) -> bool {
        let mut requests = self.requests.iter().zip(&self.locations);
        requests.any(|((_, is_optional), location)| {
            !is_optional && matches!(location, Location::Nowhere)
        })
    }

    /// The note for a line that lacks a name because its JSON could not be read.
    pub fn fault_of(&self, row: Row) -> Option<Note> {
        let place = self
            .incomplete
            .binary_search_by_key(&row, |&(row, _)| row)
            .ok()?;
        Some(self.incomplete[place].1).filter(|&note| note != Note::NoName)
    }

    /// The value of a request in each row. A range of several fields has none.
    #[inline]
    pub fn column(&self, id: FieldId) -> &FieldColumn {
        &self.values[self.place_of(id)]
    }

    /// The place of that column among the `values`.
    #[inline]
    pub fn place_of(&self, id: FieldId) -> usize {
        match self.locations[id.index()] {
            Location::Named(name) => name.index(),
            Location::Range(..) | Location::Nowhere => self.names.len() + id.index(),
        }
    }

    /// Whether a request is for several fields.
    #[inline]
    pub fn is_range(&self, id: FieldId) -> bool {
        self.locations[id.index()].is_range()
    }

    /// Whether any line of the batch may have this field.
    #[inline]
    pub fn may_have(&self, id: FieldId) -> bool {
        match self.locations[id.index()] {
            Location::Range(..) => true,
            Location::Named(name) => self.may_have_name[name.index()],
            Location::Nowhere => false,
        }
    }

    /// Whether a field is found by its position in the line, as a column is too.
    #[inline]
    pub fn is_by_position(&self, id: FieldId) -> bool {
        matches!(self.locations[id.index()], Location::Range(..))
    }

    /// Whether it is plain from their numbers that one field ends before another starts.
    pub fn comes_before(&self, one: FieldId, other: FieldId) -> bool {
        match [one, other].map(|id| self.locations[id.index()]) {
            // A number that counts from the end reaches every field.
            [Location::Range(_, last), Location::Range(first, _)] => {
                last.reach() < first.reach() && first.reach() < usize::MAX
            }
            _ => false,
        }
    }

    /// Whether a field is a member or a pair.
    #[inline]
    pub fn is_named(&self, id: FieldId) -> bool {
        matches!(self.locations[id.index()], Location::Named(_))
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

    /// Whether fields would have other numbers if this part of a line became `NNN`.
    #[inline]
    pub fn would_be_renumbered(&self, erased: PaddedText<'_>) -> bool {
        self.reach > 0 && self.columns.is_none() && self.splitter.depends_on(erased)
    }

    #[inline(always)]
    pub fn of<'a>(&'a self, text: &'a [u8], line: Span, row: Row) -> LineFields<'a> {
        let [first, end] = self.places[row];
        LineFields {
            table: self,
            row,
            line_start: line[0],
            line: line_at(text, line),
            spans: &self.spans[first..end],
        }
    }

    /// Finds the fields of one line that is in no batch, such as the one that a note quotes.
    pub fn of_lone_line<'a>(&'a mut self, line: PaddedText<'a>) -> LineFields<'a> {
        self.keeps_spans = true;
        let (text, line) = (line.buffer, [0, line.len]);
        split_lone_line(self, text, line);
        find_carefully(self, text, line, 0);
        self.of(text, line, 0)
    }
}

#[inline(always)]
fn span_in(spans: &[Span], number: FieldNumber) -> Option<Span> {
    // The ends were just stored one by one, and a load of both at once would stall. The `min`
    // keeps the compiler from making one.
    let [start, end] = spans[number.index(spans.len())?];
    Some([start.min(end), end])
}

fn singles_of(locations: &[Location], first_place: usize) -> Vec<(usize, FieldNumber)> {
    let single = |(place, location): (usize, &Location)| match *location {
        Location::Range(first, last) if first == last => Some((place, first)),
        _ => None,
    };
    (first_place..).zip(locations).filter_map(single).collect()
}

fn reach_of(locations: &[Location]) -> Option<usize> {
    let reach = |location: &Location| match location {
        Location::Range(first, last) => Some(first.reach().max(last.reach())),
        Location::Named(_) | Location::Nowhere => None,
    };
    locations.iter().filter_map(reach).max()
}

/// One line, and its fields.
#[derive(Clone, Copy)]
pub struct LineFields<'a> {
    pub table: &'a FieldTable<'a>,
    row: Row,
    /// Where the line starts in the batch's text.
    line_start: usize,
    pub line: PaddedText<'a>,
    /// The fields that were split off, with any quotes and padding, if the plan needs them kept.
    pub spans: &'a [Span],
}

impl<'a> LineFields<'a> {
    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        self.line.text()
    }

    /// The value of one field, if the line has it.
    #[inline(always)]
    pub fn value(self, id: FieldId) -> Option<FieldValue> {
        self.table.column(id).get(self.row, self.line_start)
    }

    /// The value of each field that was split off.
    #[inline]
    pub fn values(self) -> impl Iterator<Item = FieldValue> {
        (0..self.spans.len()).map(move |index| self.value_at(index))
    }

    /// The indexes that a field or a range of fields covers, if it goes by position and the line
    /// has all of it.
    #[inline]
    pub fn indexes(self, id: FieldId) -> Option<Range<usize>> {
        let Location::Range(first, last) = self.table.locations[id.index()] else {
            return None;
        };
        let indexes = first.index(self.spans.len())?..last.index(self.spans.len())? + 1;
        (!indexes.is_empty()).then_some(indexes)
    }

    /// The value at one of the [`Self::indexes`].
    #[inline]
    pub fn value_at(self, index: usize) -> FieldValue {
        self.table.splitter.value_in(self.line, self.spans[index])
    }

    /// Where a field starts, if it goes by position and was asked for on its own, not in a range.
    #[inline]
    pub fn start_of_single(self, id: FieldId) -> Option<usize> {
        let value = self.value(id).filter(|_| self.table.is_by_position(id))?;
        Some(value.span.start)
    }

    /// Whether the next field would take this one's number, were this one erased. Columns never move.
    pub fn would_be_replaced(self, id: FieldId) -> bool {
        let has_next = |indexes: Range<usize>| indexes.end < self.spans.len();
        self.table.columns.is_none() && self.indexes(id).is_some_and(has_next)
    }
}
