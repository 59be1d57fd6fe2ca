//! A header: the line that names a table's columns, and shows how its rows are split.

use std::ops::Range;

use super::aligned::Layout;
use super::next_table::is_number;
use super::trimmings::{FIELDS_MARKER, Trimmings, after_fields_marker};
use crate::syntax::quotes::Quotes;
use crate::syntax::split::Splitter;
use crate::syntax::value::{FieldValue, Spelling};
use crate::text::blanks::is_blank;
use crate::text::case::fold;
use crate::text::scan::{PaddedText, Span};

/// How many names a line must be seen to hold before it is read as a possible repeat of the header.
/// Each takes a search of the line, and hardly any row holds this many.
const MOST_WORDS_OF_REPEAT: usize = 8;

/// A tab outranks the others, however few there are.
const SEPARATORS: [&str; 7] = ["\t", ",", ";", "|", "│", "┃", "║"];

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
    pub splitter: Splitter,
    pub names: Vec<String>,
    /// Whether a separator stands between the names. A title seldom has one.
    pub is_separated: bool,
    /// The fields of the header as the splitter finds them. Several may make up one name.
    words: Vec<String>,
    /// Whether the header has more blanks than it takes to part its words.
    is_padded: bool,
    /// Where the columns stand, if they are lined up with spaces.
    pub layout: Option<Layout>,
    pub(super) trimmings: Trimmings,
    /// For each byte, whether a line that starts with it may be something other than a row.
    may_start_other_line: [bool; 256],
    marker: Marker,
}

/// What stands before the first name of a header.
#[derive(Clone, Copy, PartialEq)]
enum Marker {
    None,
    /// A lone `#`.
    Hash,
    /// `#fields` or `#Fields:`.
    Fields,
}

impl Columns {
    /// The ways that a line could name columns, the likeliest first. `quotes` are for where blanks
    /// part them.
    pub fn readings(line: &[u8], delimiter: Option<&[u8]>, quotes: Quotes) -> Vec<Self> {
        let Some(names) = after_fields_marker(line) else {
            return Self::readings_of_names(line, delimiter, quotes);
        };
        let mut readings = Self::readings_of_names(names, delimiter, quotes);
        for columns in &mut readings {
            columns.marker = Marker::Fields;
            columns.trimmings.has_comments = true;
        }
        readings
    }

    fn readings_of_names(line: &[u8], delimiter: Option<&[u8]>, quotes: Quotes) -> Vec<Self> {
        let by = |separator: &[u8]| {
            Self::of(line, Splitter::new(Some(separator), Quotes::Doubled, true))
        };
        if let Some(delimiter) = delimiter {
            return vec![by(delimiter)];
        }
        let is_worth_trying = |separator: &&str| {
            *separator == "\t" || memchr::memmem::find(line, separator.as_bytes()).is_some()
        };
        let mut readings: Vec<Self> = (SEPARATORS.into_iter().filter(is_worth_trying))
            .map(|separator| by(separator.as_bytes()))
            .collect();
        let by_blanks = || Self::of(line, Splitter::new(None, quotes, true));
        let whole = readings[0].clone();
        readings[1..].sort_by_key(|columns| std::cmp::Reverse(columns.names.len()));
        readings.retain(|columns| columns.is_separated);
        if readings.is_empty() {
            readings.push(by_blanks());
            // A lone column takes whole lines, and a spreadsheet may have quoted them.
            readings.insert(usize::from(readings[0].names.len() > 1), whole);
        } else if has_separators_in_one_name(line) {
            readings.push(by_blanks());
        }
        readings
    }

    fn of(line: &[u8], splitter: Splitter) -> Self {
        let names = texts_in(&splitter, line);
        Self {
            is_separated: splitter.delimiter().is_some() && names.len() > 1,
            splitter,
            words: names.clone(),
            names,
            is_padded: is_padded(line),
            layout: None,
            trimmings: Trimmings::default(),
            may_start_other_line: [true; 256],
            marker: Marker::None,
        }
    }

    /// Takes the first column, which is named `#`, for a marker.
    pub(super) fn drop_lone_marker(&mut self) {
        self.names.remove(0);
        self.words.remove(0);
        self.marker = Marker::Hash;
        self.trimmings.has_comments = true;
    }

    pub(super) fn set_layout(&mut self, layout: Layout) {
        let name = |words: &Range<usize>| self.words[words.clone()].join(" ");
        self.names = layout.name_words.iter().map(name).collect();
        self.layout = Some(layout);
    }

    /// Works out which first bytes show at once that a line is a row. The names and the trimmings
    /// must be final.
    pub(super) fn note_first_bytes(&mut self) {
        self.may_start_other_line = std::array::from_fn(|byte| {
            let byte = byte as u8;
            // `mysql` ends with a count of rows, and it puts bars between its columns.
            let may_start_footer = byte.is_ascii_digit() && self.separator() == Some(b"|");
            may_start_footer || !(byte.is_ascii_alphanumeric() || byte == b'/')
        });
        let of_header = self.words[0].bytes().next();
        for byte in self.trimmings.first_bytes().chain(of_header) {
            self.may_start_other_line[usize::from(byte.to_ascii_lowercase())] = true;
            self.may_start_other_line[usize::from(byte.to_ascii_uppercase())] = true;
        }
    }

    /// How many columns may hold values. The bar that closes a framed row starts no column.
    pub fn count(&self) -> usize {
        let is_framed = matches!(self.separator(), Some([b'|'] | [0xe2, ..]))
            && matches!(&self.names[..], [first, _, .., last] if first.is_empty() && last.is_empty());
        self.names.len() - usize::from(is_framed)
    }

    /// The header of a later table, still to be settled. It has this one's titles too.
    pub fn of_next_table(&self, header: &[u8]) -> Self {
        let mut columns = Self::of(header, self.splitter.clone());
        columns.trimmings = self.trimmings.clone();
        columns
    }

    /// Whether a cell is known by where it stands in its line.
    #[inline]
    pub fn is_aligned(&self) -> bool {
        self.layout.is_some()
    }

    pub(super) fn has_marker(&self) -> bool {
        self.marker != Marker::None
    }

    pub fn has_number_in_name(&self) -> bool {
        self.words.iter().any(|word| is_number(word.as_bytes()))
    }

    /// The text of each field of a line.
    pub fn cells_in(&self, line: &[u8]) -> Vec<String> {
        texts_in(&self.splitter, line)
    }

    /// Whether this repeat of a header could as well be a row under the one before it.
    pub fn may_be_row_under(&self, before: &Self) -> bool {
        !self.has_marker()
            && self.words.len() == before.words.len()
            && self.folded_words() != before.folded_words()
    }

    pub fn separator(&self) -> Option<&[u8]> {
        self.splitter.delimiter()
    }

    pub fn is_separator_in(&self, line: &[u8]) -> bool {
        self.separator()
            .is_some_and(|separator| memchr::memmem::find(line, separator).is_some())
    }

    /// The column with this name, in any case. Between blanks, the last column's name may have
    /// several words, as the `Mounted on` of `df` has. In an aligned table any name may, and one of
    /// its words is enough to find it.
    pub fn find(&self, name: &str) -> Option<FoundColumn> {
        let name = fold(name);
        let column_count = self.names.len();
        let with_word = || {
            let mut names = self.layout.as_ref()?.name_words.iter();
            let word = self.run_of_words(&name)?.start;
            names.position(|words| words.contains(&word))
        };
        let with_name = self.names.iter().position(|known| fold(known) == name);
        if let Some(index) = with_name.or_else(with_word) {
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

    /// Whether the name is a column, or could turn out to be one once the rows have been seen.
    pub fn may_have(&self, name: &str) -> bool {
        self.find(name).is_some() || (self.is_padded && name.contains(' ') && self.spells(name))
    }

    /// Whether some of the words between the blanks spell this name.
    pub fn spells(&self, name: &str) -> bool {
        self.run_of_words(name).is_some()
    }

    /// The first run of words between blanks that spells this name.
    pub(super) fn run_of_words(&self, name: &str) -> Option<Range<usize>> {
        let name = fold(name);
        let len = name.split(' ').count();
        let mut runs = self
            .words
            .windows(len)
            .filter(|_| self.separator().is_none());
        let start = runs.position(|run| fold(&run.join(" ")) == name)?;
        Some(start..start + len)
    }

    /// Whether a line has the words of the header, in any order.
    pub(super) fn has_same_words(&self, line: &[u8]) -> bool {
        let other = Self::of(line, self.splitter.clone());
        other.words.len() == self.words.len() && other.has_words_of(self)
    }

    fn has_words_of(&self, other: &Self) -> bool {
        let [mut own, mut wanted] = [self, other].map(Self::folded_words);
        own.sort_unstable();
        wanted.sort_unstable();
        let mut own = own.iter();
        wanted.iter().all(|word| own.any(|own| own == word))
    }

    fn folded_words(&self) -> Vec<String> {
        self.words.iter().map(|word| fold(word)).collect()
    }

    /// Words that a line must have for [`Self::under_repeat`] to accept it, the longest first.
    pub fn words_of_any_repeat(&self) -> Vec<Vec<u8>> {
        if self.marker == Marker::Fields {
            return vec![FIELDS_MARKER[1..].into()];
        }
        let longest_part = |word: &String| {
            let parts = word.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric());
            let part = parts.max_by_key(|part| part.len())?;
            (!part.is_empty()).then(|| part.as_bytes().to_vec())
        };
        let names = self.words.iter().filter(|_| self.words.len() > 1);
        let mut words: Vec<Vec<u8>> = names.filter_map(longest_part).collect();
        words.sort_by_key(|word| std::cmp::Reverse(word.len()));
        words.truncate(MOST_WORDS_OF_REPEAT);
        words
    }

    /// The columns under `line`, if it is this header again. The names may be in any order, and
    /// there may be more of them if a separator parts them. After `#fields`, they may be any.
    pub fn under_repeat(&self, line: &[u8]) -> Option<Self> {
        let line = match self.marker {
            Marker::None => line.to_vec(),
            Marker::Fields => after_fields_marker(line)?.to_vec(),
            Marker::Hash => {
                let rest = line.trim_ascii_start().strip_prefix(b"#")?;
                match self.separator() {
                    Some(separator) => rest.strip_prefix(separator)?.to_vec(),
                    None => [&vec![b' '; line.len() - rest.len()], rest].concat(),
                }
            }
        };
        let mut other = Self::of(&line, self.splitter.clone());
        let has_room = other.words.len() == self.words.len() || self.is_separated;
        let is_repeat = self.marker == Marker::Fields || (has_room && other.has_words_of(self));
        if !is_repeat || other.words.is_empty() {
            return None;
        }
        if let Some(layout) = &self.layout {
            let words = &other.splitter.spans_in(&line);
            let layout = layout.under(&self.folded_words(), &line, words, &other.folded_words())?;
            other.set_layout(layout);
        }
        other.marker = self.marker;
        other.trimmings = self.trimmings.clone();
        other.note_first_bytes();
        Some(other)
    }

    pub fn is_row(&self, line: &[u8]) -> bool {
        !self.is_not_a_row(&self.splitter.spans_in(line), PaddedText::unpadded(line))
    }

    /// Whether a line with these fields is empty, names the columns again, or is one of the table's
    /// trimmings.
    #[inline]
    pub fn is_not_a_row(&self, spans: &[Span], line: PaddedText<'_>) -> bool {
        let first = spans.first().map_or(0, |&[start, _]| start);
        self.may_be_other_line(&line.text()[first..])
            && (self.is_empty_or_header(spans, line) || self.trimmings.include(line.text()))
    }

    /// The first letter or digit is enough to show that most rows are rows. `text` starts at the
    /// first field.
    #[inline]
    pub fn may_be_other_line(&self, text: &[u8]) -> bool {
        let first = text.iter().find(|&&byte| byte != b'"');
        first.is_none_or(|&byte| self.may_start_other_line[usize::from(byte)])
    }

    fn is_empty_or_header(&self, spans: &[Span], line: PaddedText<'_>) -> bool {
        let is_empty = |&span: &Span| self.splitter.value_in(line, span).span.is_empty();
        let is_named = |(&span, name): (&Span, &String)| match self.splitter.value_in(line, span) {
            FieldValue {
                span,
                spelling: Spelling::Plain,
            } if name.is_ascii() => line.text()[span].eq_ignore_ascii_case(name.as_bytes()),
            value => fold(&text(&value, line)) == fold(name),
        };
        spans.iter().all(is_empty)
            || (spans.len() == self.words.len() && spans.iter().zip(&self.words).all(is_named))
    }
}

pub(super) fn is_padded(line: &[u8]) -> bool {
    line.starts_with(b" ") || memchr::memmem::find(line, b"  ").is_some()
}

/// Whether a padded line has separators in only one of its words, as in the `||/` of `dpkg -l`.
fn has_separators_in_one_name(line: &[u8]) -> bool {
    let has_separator = |word: &&[u8]| word.len() > 1 && word.iter().any(|b| b",;|".contains(b));
    let is_separator = |word: &[u8]| SEPARATORS.iter().any(|known| known.as_bytes() == word);
    is_padded(line)
        && !line.contains(&b'\t')
        && !line.split(is_blank).any(is_separator)
        && line.split(is_blank).filter(has_separator).count() == 1
}

fn texts_in(splitter: &Splitter, line: &[u8]) -> Vec<String> {
    let padded = PaddedText::unpadded(line);
    let text_of = |span: Span| text(&splitter.value_in(padded, span), padded);
    splitter.spans_in(line).into_iter().map(text_of).collect()
}

fn text(value: &FieldValue, line: PaddedText<'_>) -> String {
    let mut bytes = Vec::new();
    value.write(line, &mut bytes);
    String::from_utf8_lossy(&bytes).into()
}
