//! Describes the columns of a kind of report, which are all that a format knows about it.

use super::row::Row;
use crate::number::decimal::Decimal;

/// A kind of report, such as a plain tally or a diff.
pub struct ReportKind<'k> {
    /// The value of `kind` in JSON.
    pub name: &'static str,
    pub columns: &'k [Column],
    /// What each weight is measured against, if anything.
    pub base: Option<Base>,
    /// The number that a row's bar is proportional to.
    pub bar_value: fn(&Row<'_>) -> f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Base {
    /// The weight is a change from this.
    EarlierWeight,
    /// The weight is how many of these passed the tests of `--rate`.
    AllLines,
}

impl ReportKind<'_> {
    pub fn weights_are_changes(&self) -> bool {
        self.base == Some(Base::EarlierWeight)
    }

    /// Whether the table has a line of column titles, as reports of statistics do.
    pub fn has_titles(&self) -> bool {
        self.columns
            .iter()
            .filter_map(|column| column.table_style)
            .any(|style| !style.title.is_empty())
    }
}

/// One column of numbers. The key is not a column, since each format places it in its own way.
#[derive(Clone, Copy)]
pub struct Column {
    pub name: &'static str,
    /// The side of a diff that it is about. In JSON, the columns of a side make an object, which is
    /// `null` if its first cell is [`Cell::Missing`].
    pub side: Option<&'static str>,
    source: CellSource,
    /// A column without a style is left out of the table.
    pub table_style: Option<TableStyle>,
    /// A table that is too wide for the terminal drops columns in rounds, starting with round 1.
    /// A column without a round is never dropped.
    pub drop_round: Option<u8>,
    pub in_markdown: bool,
    pub in_csv: bool,
    pub in_json: bool,
}

#[derive(Clone, Copy)]
enum CellSource {
    Single(for<'a> fn(&Row<'a>) -> Cell<'a>),
    /// The column is one of a series, such as the percentiles, and this is its place there.
    InSeries(for<'a> fn(&Row<'a>, usize) -> Cell<'a>, usize),
}

/// How a column looks in the default format, the table.
#[derive(Clone, Copy)]
pub struct TableStyle {
    /// The text around the number, with `#` in the number's place. Text between braces is dimmed.
    pub template: &'static str,
    /// The number is padded to at least this width.
    pub width: usize,
    pub title: &'static str,
}

impl Column {
    /// Makes a column that is in every format but the table.
    pub const fn new(name: &'static str, cell: for<'a> fn(&Row<'a>) -> Cell<'a>) -> Self {
        Self::with_source(name, CellSource::Single(cell))
    }

    /// The same for one of a series of columns. `cell` is told its `place` in the series.
    pub const fn in_series(
        name: &'static str,
        place: usize,
        cell: for<'a> fn(&Row<'a>, usize) -> Cell<'a>,
    ) -> Self {
        Self::with_source(name, CellSource::InSeries(cell, place))
    }

    const fn with_source(name: &'static str, source: CellSource) -> Self {
        Self {
            name,
            side: None,
            source,
            table_style: None,
            drop_round: None,
            in_markdown: true,
            in_csv: true,
            in_json: true,
        }
    }

    #[inline]
    pub fn cell<'a>(&self, row: &Row<'a>) -> Cell<'a> {
        match self.source {
            CellSource::Single(cell) => cell(row),
            CellSource::InSeries(cell, place) => cell(row, place),
        }
    }

    /// Its name, after its side and the joiner if it has a side.
    pub fn full_name(&self, joiner: char) -> String {
        let side = self.side.map(|side| format!("{side}{joiner}"));
        side.unwrap_or_default() + self.name
    }

    pub const fn of_side(self, side: &'static str) -> Self {
        Self {
            side: Some(side),
            ..self
        }
    }

    /// Shows the column in the table too, without a title.
    pub const fn in_table(self, template: &'static str, width: usize) -> Self {
        self.titled(template, "", width)
    }

    /// Shows the column in the table too, under a title.
    pub const fn titled(self, template: &'static str, title: &'static str, width: usize) -> Self {
        Self {
            table_style: Some(TableStyle {
                template,
                width,
                title,
            }),
            ..self
        }
    }

    pub const fn dropped_in_round(self, round: u8) -> Self {
        Self {
            drop_round: Some(round),
            ..self
        }
    }

    pub const fn not_in_json(self) -> Self {
        Self {
            in_json: false,
            ..self
        }
    }

    pub const fn not_in_csv_or_json(self) -> Self {
        Self {
            in_csv: false,
            in_json: false,
            ..self
        }
    }

    pub const fn not_in_markdown(self) -> Self {
        Self {
            in_markdown: false,
            ..self
        }
    }
}

/// The value of one column in one row. Each format decides how to show each case.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    /// The column does not apply to this row.
    Blank,
    /// The key is absent from this side of a diff.
    Missing,
    /// A number that is already text, or a word in place of a number.
    Text(&'a str),
    Count(u64),
    Weight(Decimal),
    /// A weight that is shown with its sign.
    Change(Decimal),
    /// A percentage, which is `None` when the total is 0.
    Percent(Option<f64>),
    /// A percentage that is shown with its sign.
    Growth(f64),
    /// A number from a single line, such as the maximum.
    Value(Decimal),
    /// Like `Value`, but the report takes enough decimals to show three of its digits.
    Median(Decimal),
    Mean(Decimal),
}

impl<'a> Cell<'a> {
    /// One number as a percentage of another.
    pub fn share(part: Decimal, whole: Decimal) -> Self {
        Self::Percent((whole != Decimal::ZERO).then(|| part.to_f64() * 100.0 / whole.to_f64()))
    }

    /// Makes a cell from the row's detail. A remainder has no detail, so its cell is blank.
    #[inline]
    pub fn from_detail<D: 'static>(row: &Row<'a>, make: impl FnOnce(&'a D) -> Self) -> Self {
        row.detail.downcast_ref().map_or(Self::Blank, make)
    }
}
