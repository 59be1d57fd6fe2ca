//! The formats. Each only draws the rows it is given.

mod csv;
mod json;
mod markdown;
mod readable;
mod table;
mod uniq;

use std::borrow::Cow;

use clap::ValueEnum;

use super::Report;
use super::row::Row;
use crate::base::escape::escape;

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Csv,
    Json,
    Markdown,
    Uniq,
}

pub(super) trait Drawing: Sync {
    fn head(&self, _out: &mut Vec<u8>) {}
    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>);
    /// `remainder` stands for the rows that were left out, if any were.
    fn foot(&self, _remainder: Option<&Row<'_>>, _out: &mut Vec<u8>) {}
}

impl Format {
    pub(super) fn drawing<'a>(self, report: &'a Report<'a>) -> Box<dyn Drawing + 'a> {
        match self {
            Self::Table => Box::new(table::Table::new(report)),
            Self::Csv => Box::new(csv::Csv(report)),
            Self::Json => Box::new(json::Json(report)),
            Self::Markdown => Box::new(markdown::Markdown::new(report)),
            Self::Uniq => Box::new(uniq::Uniq(report)),
        }
    }
}

impl Report<'_> {
    /// The key's own bytes, unless they could drive a terminal.
    #[inline]
    fn shown_key<'k>(&self, key: &'k [u8]) -> Cow<'k, [u8]> {
        match self.settings.screen.is_terminal.then(|| escape(key)) {
            Some(Cow::Owned(escaped)) => escaped.into_bytes().into(),
            _ => key.into(),
        }
    }

    pub(super) fn remainder_label(&self) -> String {
        format!("[{} more]", self.rest.distinct)
    }

    fn percent_decimals(&self) -> usize {
        self.settings.precision.unwrap_or(1)
    }
}
