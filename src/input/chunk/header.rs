//! `--header`: finds the line that names an input's columns.
//!
//! That is not always the first line, because many tools print a title first. The header is the
//! first line that has every name that the flags ask for. If a separator such as a comma parts its
//! columns, the search ends there. If only blanks do, the line may be a title that happens to hold
//! the names, so a later line with a separator can still replace it. So can one that starts with
//! `#fields`. The first lines under the header then settle how its table is read.

use std::io;

use memchr::memchr;

use super::first_rows::peek_lines;
use crate::input::decode::clean::copy_line;
use crate::input::error::FatalError;
use crate::input::source::stream::Stream;
use crate::syntax::field_list::FieldOrList;
use crate::syntax::quotes::{Mark, Quotes, RowSyntax};
use crate::table::{Columns, TableStart, after_fields_marker, is_rule};
use crate::text::blanks::{trim, words};
use crate::text::escape::list;
use crate::text::similar::did_you_mean;

/// How many lines under a header decide the layout of its table. Each is matched to the columns
/// three times before counting starts, and more would seldom show anything new.
pub const LAYOUT_LINES: usize = 200;
/// How many lines above a header are remembered as its titles. A row may be compared with each.
const MOST_TITLES: usize = 12;

/// How much of an input is searched.
const SEARCH_BYTES: usize = 64 << 10;
/// How many lines a header may take, if its quoted names hold line ends.
const MOST_HEADER_LINES: usize = 8;

/// What to look for in a header.
#[derive(Clone)]
pub struct HeaderSearch {
    /// The column names that the flags use.
    pub names: Vec<String>,
    /// Lists of further names, each of which may also be one name with commas in it.
    pub lists: Vec<FieldOrList>,
    /// The separator that the user gave. Without one, it is guessed.
    pub delimiter: Option<Vec<u8>>,
    pub quotes: Quotes,
    /// How many lines after a header parted by blanks are searched for a better one. No more than
    /// these are waited for to show the table's layout.
    pub patience: usize,
}

impl HeaderSearch {
    /// The names that must be among these columns.
    pub(super) fn names_for(&self, columns: Option<&Columns>) -> Vec<String> {
        let has_column = |name: &str| columns.is_some_and(|columns| columns.may_have(name));
        let listed = self
            .lists
            .iter()
            .flat_map(|list| list.names_of_list(has_column));
        (self.names.iter().cloned())
            .chain(listed.map(String::from))
            .collect()
    }

    fn wants_no_name(&self) -> bool {
        self.names_for(None).is_empty()
    }

    /// Takes the header, and all before it, from the stream. A blank stream has no header.
    pub fn take_from(&self, stream: &mut Stream<'_>, raw: bool) -> io::Result<Option<Columns>> {
        let mut state = SearchState::new(self, raw);
        let peeked = stream.peek(|head| {
            state.search(&head[..head.len().min(SEARCH_BYTES)], false);
            state.is_decided || head.len() > SEARCH_BYTES
        });
        let is_within_limit = peeked.len() <= SEARCH_BYTES;
        let mut head = peeked[..peeked.len().min(SEARCH_BYTES)].to_vec();
        if is_within_limit && !stream.has_failed() && !state.is_decided {
            // The input has ended, and its last line may lack a line end.
            head.push(b'\n');
        }
        state.search(&head, true);

        if let Some(header) = state.take_header() {
            stream.discard(header.end);
            state.rows.truncate(header.index + 1);
            return self
                .settle(header.columns, state.rows, stream, raw)
                .map(Some);
        }
        let closest = state.closest.map(|near_miss| near_miss.columns);
        if is_within_limit && (closest.is_none() || stream.has_failed()) {
            // Either the input is blank, or the next read will report its error.
            stream.discard(usize::MAX);
            return Ok(None);
        }
        Err(self.not_found(closest.as_ref()).into())
    }

    /// Looks at the lines under the header to complete its columns. The header is the last of `above`.
    fn settle(
        &self,
        mut columns: Columns,
        mut above: Vec<Vec<u8>>,
        stream: &mut Stream<'_>,
        raw: bool,
    ) -> io::Result<Columns> {
        let count = TableStart::lines_needed(&columns, self.patience.min(LAYOUT_LINES));
        let mut below = peek_lines(stream, count, raw);
        if self.wants_no_name()
            && columns.separator().is_none()
            && above
                .last()
                .is_some_and(|first| is_header_under_title(first, &below))
            && let Some(second) = Columns::readings(&below[0], None, self.quotes)
                .into_iter()
                .find(|second| second.separator().is_none())
        {
            // The line stays in the stream, where it is skipped as a repeat of the header.
            columns = second;
            above.push(below.remove(0));
        }
        let header = above.pop().unwrap_or_default();
        let start = TableStart {
            titles: &above[above.len().saturating_sub(MOST_TITLES)..],
            header: &header,
            below: &below,
        };
        let names = self.names_for(Some(&columns));
        let columns = start.settle(columns, &names);
        if names.iter().any(|name| columns.find(name).is_none()) {
            return Err(self.not_found(Some(&columns)).into());
        }
        Ok(columns)
    }

    /// Says which names are missing from the line that came closest, and which it has.
    fn not_found(&self, closest: Option<&Columns>) -> FatalError {
        let is_missing =
            |name: &&String| closest.is_none_or(|columns| columns.find(name).is_none());
        let names = self.names_for(closest);
        let missing: Vec<&str> = names
            .iter()
            .filter(is_missing)
            .map(String::as_str)
            .collect();
        let wanted = if missing.is_empty() {
            String::new()
        } else {
            format!(
                " that names {}",
                list(missing.iter().map(|name| name.as_bytes()))
            )
        };
        let found = match closest {
            Some(columns) => {
                let names = list(columns.names.iter().map(String::as_bytes));
                let guess = did_you_mean(&missing, &columns.names);
                let guess = guess.map_or(String::new(), |question| question + " ");
                format!("{guess}The columns are {names}")
            }
            None => "No line ends there, so check that the input is a table".into(),
        };
        let kib = SEARCH_BYTES >> 10;
        FatalError::Refused(format!(
            "--header found no line{wanted} in the first {kib} KiB. {found}"
        ))
    }

    /// Whether a row ends in an LF, as opposed to a cell holding one.
    pub fn has_row_ending_in_line_feed(&self, text: &[u8]) -> bool {
        let syntax = RowSyntax::of_header(self.delimiter.as_deref(), false);
        (syntax.marks(text)).any(|mark| matches!(mark, Mark::RowEnd(_)))
    }
}

/// A line that has every wanted name.
struct Candidate {
    columns: Columns,
    /// Where the line ends in the input.
    end: usize,
    /// Its index in [`SearchState::rows`].
    index: usize,
}

/// A line that was not taken for the header, kept for the error message.
struct NearMiss {
    columns: Columns,
    score: Score,
}

/// How much a line looks like the wanted header. The first field counts most.
#[derive(PartialEq, PartialOrd)]
struct Score {
    names_found: usize,
    has_separator: bool,
}

/// The search of one input, which goes on as more of the input arrives.
struct SearchState<'a> {
    wanted: &'a HeaderSearch,
    raw: bool,
    syntax: RowSyntax,
    /// The separator that the input has named.
    named_separator: Option<u8>,
    /// How many bytes have been searched.
    searched: usize,
    /// The lines that have been considered. Those above the header are its titles.
    rows: Vec<Vec<u8>>,
    best: Option<Candidate>,
    /// How many lines have been seen since the first candidate.
    lines_since_candidate: usize,
    /// The previous line, if it has a separator but could also be a row under `best`. It becomes
    /// the header if the next line has that separator too.
    challenger: Option<Candidate>,
    /// The first line that spells every name but is not padded. It is likely to be a title, so it is
    /// the header only if there is no other.
    last_resort: Option<Candidate>,
    closest: Option<NearMiss>,
    numbers: NumberColumn,
    /// Whether no later line can change the result.
    is_decided: bool,
}

impl<'a> SearchState<'a> {
    fn new(wanted: &'a HeaderSearch, raw: bool) -> Self {
        Self {
            wanted,
            raw,
            syntax: RowSyntax::of_header(wanted.delimiter.as_deref(), raw),
            named_separator: None,
            searched: 0,
            rows: Vec::new(),
            best: None,
            lines_since_candidate: 0,
            challenger: None,
            last_resort: None,
            closest: None,
            numbers: NumberColumn::default(),
            is_decided: false,
        }
    }

    /// Looks at the rows of `head` that it has not seen yet. `is_last` says that no more will come.
    fn search(&mut self, head: &[u8], is_last: bool) {
        while !self.is_decided
            && let Some(len) = self.row_len(&head[self.searched..], is_last)
        {
            let mut row = Vec::new();
            copy_line(&head[self.searched..][..len], self.raw, &mut row);
            self.searched += len;
            for byte in row.iter_mut().filter(|byte| **byte == b'\n') {
                *byte = b' ';
            }
            // Some programs start with a line such as `sep=;`, which tells Excel the separator.
            if let [b's', b'e', b'p', b'=', separator]
            | [b'"', b's', b'e', b'p', b'=', separator, b'"'] = row[..]
            {
                self.named_separator = Some(separator);
                self.rows.push(row);
            } else if !trim(&row).is_empty() {
                self.consider_row(&row);
                self.rows.push(row);
            }
        }
    }

    /// The length of the first row of `text` with its line end, or `None` if more text is needed.
    /// A row is one line, or a few if a quoted name spans them.
    fn row_len(&self, text: &[u8], is_last: bool) -> Option<usize> {
        let first_line_len = memchr(b'\n', text)? + 1;
        let mut lines = 1;
        for mark in self.syntax.marks(text) {
            match mark {
                Mark::RowEnd(at) => return Some(at + 1),
                Mark::QuotedLineFeed(_) if lines == MOST_HEADER_LINES => {
                    return Some(first_line_len);
                }
                Mark::QuotedLineFeed(_) => lines += 1,
                Mark::LongValueEnd(_) => {}
            }
        }
        is_last.then_some(first_line_len)
    }

    fn consider_row(&mut self, row: &[u8]) {
        if after_fields_marker(row).is_some() {
            return self.consider_marked_row(row);
        }
        if self.wanted.wants_no_name() && self.best.is_some() {
            // The first line starts with `#`, and `#fields` may yet come among the comments.
            self.is_decided = !row.starts_with(b"#");
            return;
        }
        if self.best.is_none() && is_rule(row) {
            return;
        }
        if let Some(challenger) = self.challenger.take()
            && challenger.columns.is_separator_in(row)
        {
            self.best = Some(challenger);
            self.is_decided = true;
            return;
        }
        self.lines_since_candidate += usize::from(self.best.is_some());
        self.is_decided = self.lines_since_candidate > self.wanted.patience;

        self.numbers.add_row(row);
        if self.numbers.is_within_table() {
            return;
        }
        for columns in self.readings(row) {
            if self.is_decided || columns.names.iter().all(String::is_empty) {
                return;
            }
            self.consider_columns(columns, row);
            if self.wanted.wants_no_name() {
                return;
            }
        }
    }

    /// A line that starts with `#fields` says that it is the header, so it needs only the names.
    fn consider_marked_row(&mut self, row: &[u8]) {
        for columns in self.readings(row) {
            if columns.names.iter().all(String::is_empty) {
                return;
            }
            if self
                .wanted
                .names_for(Some(&columns))
                .iter()
                .all(|name| columns.find(name).is_some())
            {
                self.best = Some(self.candidate(columns));
                self.challenger = None;
                self.is_decided = true;
                return;
            }
            self.consider_columns(columns, row);
        }
    }

    fn readings(&self, row: &[u8]) -> Vec<Columns> {
        let named = self
            .named_separator
            .as_ref()
            .filter(|byte| row.contains(byte));
        let delimiter = (self.wanted.delimiter.as_deref()).or(named.map(std::slice::from_ref));
        Columns::readings(row, delimiter, self.wanted.quotes)
    }

    fn candidate(&self, columns: Columns) -> Candidate {
        Candidate {
            columns,
            end: self.searched,
            index: self.rows.len(),
        }
    }

    /// Weighs one way of splitting `row` into columns.
    fn consider_columns(&mut self, columns: Columns, row: &[u8]) {
        let names = self.wanted.names_for(Some(&columns));
        let score = Score {
            names_found: names.iter().filter(|name| columns.may_have(name)).count(),
            has_separator: columns.is_separated,
        };
        if self.best.is_none()
            && self.last_resort.is_none()
            && score.names_found < names.len()
            && names.iter().all(|name| columns.spells(name))
        {
            self.last_resort = Some(self.candidate(columns.clone()));
        }
        if score.names_found == names.len() && (self.best.is_none() || score.has_separator) {
            self.add_candidate(self.candidate(columns), row);
        } else if self
            .closest
            .as_ref()
            .is_none_or(|closest| score > closest.score)
        {
            self.closest = Some(NearMiss { columns, score });
        }
    }

    fn add_candidate(&mut self, candidate: Candidate, row: &[u8]) {
        let could_be_row_under_best = self
            .best
            .as_ref()
            .is_some_and(|best| words(row).count() >= best.columns.names.len());
        if !could_be_row_under_best {
            self.is_decided = if self.wanted.wants_no_name() {
                !row.starts_with(b"#")
            } else {
                candidate.columns.is_separated
            };
            self.best = Some(candidate);
        } else if !is_several_cells(&candidate.columns.names[0]) {
            self.challenger.get_or_insert(candidate);
        }
    }

    /// The header, once there is nothing more to search.
    fn take_header(&mut self) -> Option<Candidate> {
        // A title and a header with no rows are likelier than one row that holds every name.
        if self.lines_since_candidate == 1 && self.challenger.is_some() {
            return self.challenger.take();
        }
        self.best.take().or(self.last_resort.take())
    }
}

/// Recognises the rows of a table by a number that is in the same place in each.
///
/// In the output of `ps`, the row for `counts` itself holds every name that was asked for. This is
/// how it is told from a header.
#[derive(Default)]
struct NumberColumn {
    /// Which word of the latest row is its first number.
    place: Option<usize>,
    /// How many rows in succession have had their first number there.
    rows: usize,
}

impl NumberColumn {
    fn add_row(&mut self, row: &[u8]) {
        let place = words(row).position(is_number);
        self.rows = if place == self.place {
            self.rows + 1
        } else {
            1
        };
        self.place = place;
    }

    /// Whether the latest row has a number where the two rows above it do.
    fn is_within_table(&self) -> bool {
        self.place.is_some() && self.rows >= 3
    }
}

/// Whether the first of the lines `below` is the header, and the line above it only a title.
fn is_header_under_title(first: &[u8], below: &[Vec<u8>]) -> bool {
    let [second, row, ..] = below else {
        return false;
    };
    let count =
        |line: &[u8], test: fn(&u8) -> bool| words(line).filter(|word| test(&word[0])).count();
    let [in_first, in_second, in_row] = [first, second, row].map(|line| words(line).count());
    let numbers = count(row, u8::is_ascii_digit);
    let could_be_header = in_first < in_second
        && count(second, u8::is_ascii_digit) == 0
        && words(second).all(|word| word.iter().any(u8::is_ascii_alphabetic));
    let names_each_number = in_second == in_row && 2 * numbers > in_row;
    let is_padded = |line: &[u8]| line.windows(2).any(|pair| pair == b"  ");
    let is_under_sentence = in_first > 2
        && !is_padded(first)
        && is_padded(second)
        && 4 * count(second, u8::is_ascii_uppercase) > 3 * in_second
        && numbers > 1;
    could_be_header && (names_each_number || is_under_sentence)
}

fn is_number(word: &[u8]) -> bool {
    word.iter().all(u8::is_ascii_digit)
}

/// Whether a supposed name is really several cells parted by blanks, such as `42 root  ps -o pid`.
fn is_several_cells(name: &str) -> bool {
    name.contains("  ") || (name.contains(' ') && words(name.as_bytes()).any(is_number))
}
