//! `--header`: finds the line that names an input's columns.
//!
//! That is not always the first line, because many tools print a title first. The header is the
//! first line that has every name that the flags ask for. If a separator such as a comma parts its
//! columns, the search ends there. If only blanks do, the line may be a title that happens to hold
//! the names, so a later line with a separator can still replace it.

use std::io;

use memchr::{memchr, memchr2_iter};

use crate::input::decode::clean::copy_line;
use crate::input::error::FatalError;
use crate::input::source::stream::Stream;
use crate::line::field::{Columns, Quotes};
use crate::text::blanks::{is_blank, trim};
use crate::text::escape::list;
use crate::text::scan::run_start;

/// How much of an input is searched.
const SEARCH_BYTES: usize = 64 << 10;
/// How many lines a header may take, if its quoted names hold line ends.
const MOST_HEADER_LINES: usize = 8;

/// What to look for in a header.
#[derive(Clone)]
pub struct HeaderSearch {
    /// The column names that the flags use.
    pub names: Vec<String>,
    /// The separator that the user gave. Without one, it is guessed.
    pub delimiter: Option<Vec<u8>>,
    pub quotes: Quotes,
    /// How many lines after a header parted by blanks are searched for a better one.
    pub patience: usize,
}

impl HeaderSearch {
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
            return Ok(Some(header.columns));
        }
        let closest = state.closest.map(|near_miss| near_miss.columns);
        if is_within_limit && (closest.is_none() || stream.has_failed()) {
            // Either the input is blank, or the next read will report its error.
            stream.discard(usize::MAX);
            return Ok(None);
        }
        Err(self.not_found(closest.as_ref()).into())
    }

    /// Says which names are missing from the line that came closest, and which it has.
    fn not_found(&self, closest: Option<&Columns>) -> FatalError {
        let is_missing =
            |name: &&String| closest.is_none_or(|columns| columns.find(name).is_none());
        let missing = list(self.names.iter().filter(is_missing).map(String::as_bytes));
        let wanted = if missing.is_empty() {
            String::new()
        } else {
            format!(" with {missing}")
        };
        let found = match closest {
            Some(columns) => {
                let names = list(columns.names.iter().map(String::as_bytes));
                format!("the columns are {names}")
            }
            None => "no line has an end there".into(),
        };
        let kib = SEARCH_BYTES >> 10;
        FatalError::Refused(format!(
            "--header found no line{wanted} in the first {kib} KiB; {found}"
        ))
    }

    /// The length of the first row of `text` with its line end, or `None` if more text is needed.
    /// A row is one line, or a few if a quoted name spans them.
    fn row_len(&self, text: &[u8], is_last: bool) -> Option<usize> {
        let first_line_len = memchr(b'\n', text)? + 1;
        let mut is_in_quotes = false;
        let mut lines = 0;
        let mut skip_until = 0;
        for at in memchr2_iter(b'"', b'\n', text) {
            match text[at..] {
                _ if at < skip_until => {}
                [b'\n', ..] if !is_in_quotes => return Some(at + 1),
                [b'\n', ..] if lines + 1 == MOST_HEADER_LINES => return Some(first_line_len),
                [b'\n', ..] => lines += 1,
                [b'"', b'"', ..] if is_in_quotes => skip_until = at + 2,
                _ => is_in_quotes = !is_in_quotes && self.starts_name(text, at),
            }
        }
        is_last.then_some(first_line_len)
    }

    /// Whether the quote at this position is the first thing in its column.
    fn starts_name(&self, row: &[u8], quote: usize) -> bool {
        let before = &row[..run_start(row, quote, |&byte| byte == b' ')];
        match (&self.delimiter, before.last()) {
            (_, None) => true,
            (Some(delimiter), _) => {
                before.ends_with(delimiter) || row[..quote].ends_with(delimiter)
            }
            (None, Some(last)) => b"\t,;|".contains(last),
        }
    }
}

/// A line that has every wanted name.
struct Candidate {
    columns: Columns,
    /// Where the line ends in the input.
    end: usize,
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
    /// How many bytes have been searched.
    searched: usize,
    best: Option<Candidate>,
    /// How many lines have been seen since the first candidate.
    lines_since_candidate: usize,
    /// The previous line, if it has a separator but could also be a row under `best`. It becomes
    /// the header if the next line has that separator too.
    challenger: Option<Candidate>,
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
            searched: 0,
            best: None,
            lines_since_candidate: 0,
            challenger: None,
            closest: None,
            numbers: NumberColumn::default(),
            is_decided: false,
        }
    }

    /// Looks at the rows of `head` that it has not seen yet. `is_last` says that no more will come.
    fn search(&mut self, head: &[u8], is_last: bool) {
        while !self.is_decided
            && let Some(len) = self.wanted.row_len(&head[self.searched..], is_last)
        {
            let mut row = Vec::new();
            copy_line(&head[self.searched..][..len], self.raw, &mut row);
            self.searched += len;
            for byte in row.iter_mut().filter(|byte| **byte == b'\n') {
                *byte = b' ';
            }
            // Some programs start with a line such as `sep=;`, which tells Excel the separator.
            let is_excel_hint = matches!(row[..], [b's', b'e', b'p', b'=', _]);
            if !trim(&row).is_empty() && !is_excel_hint {
                self.consider_row(&row);
            }
        }
    }

    fn consider_row(&mut self, row: &[u8]) {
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
        let delimiter = self.wanted.delimiter.as_deref();
        for columns in Columns::readings(row, delimiter, self.wanted.quotes) {
            if self.is_decided || columns.names.iter().all(String::is_empty) {
                return;
            }
            self.consider_columns(columns, row);
        }
    }

    /// Weighs one way of splitting `row` into columns.
    fn consider_columns(&mut self, columns: Columns, row: &[u8]) {
        let names = &self.wanted.names;
        let score = Score {
            names_found: names
                .iter()
                .filter(|name| columns.find(name).is_some())
                .count(),
            has_separator: columns.is_separated,
        };
        if score.names_found == names.len() && (self.best.is_none() || score.has_separator) {
            self.add_candidate(
                Candidate {
                    columns,
                    end: self.searched,
                },
                row,
            );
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
            self.is_decided = candidate.columns.is_separated || self.wanted.names.is_empty();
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
        self.best.take()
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

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_blank).filter(|word| !word.is_empty())
}

fn is_number(word: &[u8]) -> bool {
    word.iter().all(u8::is_ascii_digit)
}

/// Whether a supposed name is really several cells parted by blanks, such as `42 root  ps -o pid`.
fn is_several_cells(name: &str) -> bool {
    name.contains("  ") || (name.contains(' ') && words(name.as_bytes()).any(is_number))
}
