//! The formats. Each only draws the rows it is given.

mod bars;
mod csv;
mod digits;
mod folded;
mod json;
mod markdown;
mod print;
mod readable;
mod table;
mod uniq;

use std::borrow::Cow;

use super::row::{Report, Row};
use crate::text::escape::escape;
pub use digits::MOST_DECIMALS;
pub use print::print;
use readable::Readable;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Format {
    #[default]
    Table,
    Csv,
    Json,
    Markdown,
    Uniq,
    Folded,
}

trait Drawing: Sync {
    fn head(&self, _out: &mut Vec<u8>) {}
    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>);
    /// `remainder` stands for the rows that were left out, if any were.
    fn foot(&self, _remainder: Option<&Row<'_>>, _out: &mut Vec<u8>) {}
}

impl Format {
    fn drawing<'a>(self, report: &'a Report<'a>) -> Box<dyn Drawing + 'a> {
        match self {
            Self::Table => Box::new(table::Table::new(report)),
            Self::Csv => Box::new(csv::Csv::new(report)),
            Self::Json => Box::new(json::Json::new(report)),
            Self::Markdown => Box::new(markdown::Markdown::new(report)),
            Self::Folded => Box::new(folded::Folded(report)),
            Self::Uniq => Box::new(uniq::Uniq(Readable::new(report))),
        }
    }
}

impl Report<'_> {
    /// The key's own bytes, with its parts joined if it is nested.
    #[inline(always)]
    fn whole_key<'k>(&self, key: &'k [u8]) -> Cow<'k, [u8]> {
        match &self.settings.nesting {
            Some(nesting) => nesting.spell(key, self.settings.format == Format::Folded),
            None => key.into(),
        }
    }

    /// The same, unless they could drive a terminal.
    #[inline(always)]
    fn shown_key<'k>(&self, key: &'k [u8]) -> Cow<'k, [u8]> {
        let key = self.whole_key(key);
        match self.settings.screen.is_terminal.then(|| escape(&key)) {
            Some(Cow::Owned(escaped)) => escaped.into_bytes().into(),
            _ => key,
        }
    }

    /// What people read in a row, after its numbers.
    #[inline(always)]
    fn label<'k>(&self, row: &Row<'k>) -> Cow<'k, [u8]> {
        match row.rank {
            Some(_) => self.shown_key(row.label),
            None => format!("[{} more]", row.hidden).into_bytes().into(),
        }
    }

    /// Whether it has statistics, whose columns need naming even in the table.
    fn has_titles(&self) -> bool {
        self.kind
            .columns
            .iter()
            .filter_map(|column| column.look)
            .any(|look| !look.title.is_empty())
    }

    fn percent_decimals(&self) -> usize {
        self.settings.precision.unwrap_or(1)
    }
}
