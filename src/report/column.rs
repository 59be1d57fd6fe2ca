//! How a kind of report declares its columns, which is all that a format knows of it.

use super::row::Row;
use crate::decimal::Decimal;

pub struct Kind {
    /// Its `kind` in JSON.
    pub name: &'static str,
    pub columns: &'static [Column],
    /// Whether its weights are changes from what rows weighed before.
    pub compares: bool,
    /// The height of a row's bar.
    pub height: fn(&Row<'_>) -> f64,
}

#[derive(Clone, Copy)]
pub struct Column {
    /// In JSON, `a.b` is `b` inside `a`, which is `null` if its first cell is missing.
    pub name: &'static str,
    pub cell: for<'a> fn(&Row<'a>) -> Cell<'a>,
    /// How it stands in the table, if it does.
    pub look: Option<Look>,
    /// In which round it leaves a table that is too wide for the terminal; 0 for never.
    pub dropped: u8,
    pub in_markdown: bool,
    pub in_csv: bool,
    pub in_json: bool,
}

#[derive(Clone, Copy)]
pub struct Look {
    /// The text around the number, which stands for `#`. What is between braces is dimmed.
    pub frame: &'static str,
    pub width: usize,
    pub title: &'static str,
}

impl Column {
    /// One that is in every format but the table.
    pub const fn new(name: &'static str, cell: for<'a> fn(&Row<'a>) -> Cell<'a>) -> Self {
        Self {
            name,
            cell,
            look: None,
            dropped: 0,
            in_markdown: true,
            in_csv: true,
            in_json: true,
        }
    }

    pub const fn framed(self, frame: &'static str, width: usize) -> Self {
        Self {
            look: Some(Look {
                frame,
                width,
                title: "",
            }),
            ..self
        }
    }

    pub const fn titled(self, frame: &'static str, title: &'static str, width: usize) -> Self {
        Self {
            look: Some(Look {
                frame,
                width,
                title,
            }),
            ..self
        }
    }

    pub const fn dropped(self, round: u8) -> Self {
        Self {
            dropped: round,
            ..self
        }
    }

    pub const fn not_in_json(self) -> Self {
        Self {
            in_json: false,
            ..self
        }
    }

    pub const fn for_people(self) -> Self {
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

/// One number of a row. Each format shows each sort in its own way.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Blank,
    /// Of a key that one side of a diff lacks.
    Missing,
    /// Written already, or a word in place of a number.
    Text(&'a str),
    Count(u64),
    Weight(Decimal),
    /// A weight that shows its sign.
    Change(Decimal),
    /// None when the total is 0.
    Percent(Option<f64>),
    /// A percentage that shows its sign.
    Growth(f64),
    /// One of the numbers that were read.
    Value(Decimal),
    /// Another such, which must show three digits as the mean must.
    Median(Decimal),
    Mean(Decimal),
}
