//! A header: the line that names a table's columns, and shows how its rows are split.

use super::quotes::Quotes;
use super::split::{Splitter, trimmed};
use super::value::{FieldValue, Spelling};
use crate::text::case::fold;
use crate::text::scan::PaddedText;

/// A tab outranks the others, however few there are.
const SEPARATORS: [u8; 4] = *b"\t,;|";

/// Which column a name means.
#[derive(Clone, Copy)]
pub struct FoundColumn {
    pub index: usize,
    /// How many columns the table then has. It has fewer if the name is several words of the header.
    pub column_count: usize,
}

/// One way to read a line as a header.
#[derive(Clone)]
pub struct Columns {
    pub(super) splitter: Splitter,
    pub names: Vec<String>,
    /// Whether a separator stands between the names. A title seldom has one.
    pub is_separated: bool,
}

impl Columns {
    /// The ways that a line could name columns, the likeliest first. `quotes` are for where blanks
    /// part them.
    pub fn readings(line: &[u8], delimiter: Option<&[u8]>, quotes: Quotes) -> Vec<Self> {
        let by = |separator: &[u8]| {
            Self::of(line, Splitter::new(Some(separator), Quotes::Doubled, true))
        };
        if let Some(delimiter) = delimiter {
            return vec![by(delimiter)];
        }
        let mut readings = SEPARATORS.map(|separator| by(&[separator])).to_vec();
        let whole = readings[0].clone();
        readings[1..].sort_by_key(|columns| std::cmp::Reverse(columns.names.len()));
        readings.retain(|columns| columns.is_separated);
        if readings.is_empty() {
            readings.push(Self::of(line, Splitter::new(None, quotes, true)));
            // A lone column takes whole lines, and a spreadsheet may have quoted them.
            readings.insert(usize::from(readings[0].names.len() > 1), whole);
        }
        readings
    }

    fn of(line: &[u8], mut splitter: Splitter) -> Self {
        splitter.split(PaddedText::unpadded(line), usize::MAX);
        let names: Vec<String> = texts(&splitter, PaddedText::unpadded(line)).collect();
        Self {
            is_separated: splitter.delimiter().is_some() && names.len() > 1,
            splitter,
            names,
        }
    }

    pub fn separator(&self) -> Option<&[u8]> {
        self.splitter.delimiter()
    }

    pub fn is_separator_in(&self, line: &[u8]) -> bool {
        self.separator()
            .is_some_and(|separator| memchr::memmem::find(line, separator).is_some())
    }

    /// The column with this name, in any case. Between blanks, the last column's name may have
    /// several words, as the `Mounted on` of `df` has.
    pub fn find(&self, name: &str) -> Option<FoundColumn> {
        let name = fold(name);
        let column_count = self.names.len();
        if let Some(index) = self.names.iter().position(|known| fold(known) == name) {
            return Some(FoundColumn {
                index,
                column_count,
            });
        }
        let index = column_count.checked_sub(name.split(' ').count())?;
        let is_last_words =
            self.separator().is_none() && fold(&self.names[index..].join(" ")) == name;
        is_last_words.then_some(FoundColumn {
            index,
            column_count: index + 1,
        })
    }

    /// Whether a line, which `splitter` has just split, is empty or names the columns again.
    #[inline]
    pub(super) fn is_not_a_row(&self, splitter: &Splitter, line: PaddedText<'_>) -> bool {
        // The first letter or digit is enough to show that most rows are neither.
        let starts_otherwise = |byte: &u8| {
            byte.is_ascii_alphanumeric()
                && self.names[0]
                    .as_bytes()
                    .first()
                    .is_none_or(|first| !first.eq_ignore_ascii_case(byte))
        };
        let first = splitter.spans().first().map_or(0, |&[start, _]| start);
        !line.text()[first..]
            .iter()
            .find(|&&byte| byte != b'"')
            .is_some_and(starts_otherwise)
            && self.is_empty_or_header(splitter, line)
    }

    fn is_empty_or_header(&self, splitter: &Splitter, line: PaddedText<'_>) -> bool {
        let is_empty =
            |&[start, end]: &[usize; 2]| cell(splitter, line, start..end).span.is_empty();
        let is_named = |(&[start, end], name): (&[usize; 2], &String)| match cell(
            splitter,
            line,
            start..end,
        ) {
            FieldValue {
                span,
                spelling: Spelling::Plain,
            } if name.is_ascii() => line.text()[span].eq_ignore_ascii_case(name.as_bytes()),
            value => fold(&text(&value, line)) == fold(name),
        };
        let spans = splitter.spans();
        spans.iter().all(is_empty)
            || (spans.len() == self.names.len() && spans.iter().zip(&self.names).all(is_named))
    }
}

/// The value of a column, without the white space and the quotes around it.
#[inline(always)]
pub(super) fn cell(
    splitter: &Splitter,
    line: PaddedText<'_>,
    span: std::ops::Range<usize>,
) -> FieldValue {
    let span = trimmed(line.text(), span);
    match &line.text()[span.clone()] {
        [b'"', ..] if splitter.quotes == Quotes::Ignored => FieldValue::plain(span),
        [b'"', inside @ .., b'"'] if !inside.iter().any(|byte| matches!(byte, b'"' | b'\r')) => {
            FieldValue::plain(trimmed(line.text(), span.start + 1..span.end - 1))
        }
        [b'"', ..] => FieldValue {
            span,
            spelling: Spelling::Cell(splitter.quotes),
        },
        _ => FieldValue::plain(span),
    }
}

fn texts<'a>(splitter: &'a Splitter, line: PaddedText<'a>) -> impl Iterator<Item = String> {
    splitter
        .spans()
        .iter()
        .map(move |&[start, end]| text(&cell(splitter, line, start..end), line))
}

fn text(value: &FieldValue, line: PaddedText<'_>) -> String {
    let mut bytes = Vec::new();
    value.write(line, None, &mut bytes);
    String::from_utf8_lossy(&bytes).into()
}
