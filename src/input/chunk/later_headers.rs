//! Finds the headers that come after a table's first: that header again with its columns in other
//! places, or the header of another aligned table.
//!
//! This runs while the input is locked, so it does not split every line. It searches for what any
//! such header must have, and looks closely only at the lines that it finds.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memrchr};
use regex::bytes::Regex;

use super::first_rows::first_lines;
use super::header::{HeaderSearch, LAYOUT_LINES};
use super::header_scans::{find_word, first_line_without_integer};
use crate::input::decode::clean::copy_line;
use crate::input::settings::Settings;
use crate::notes::{Note, Notes};
use crate::sys::vectors::Vectors;
use crate::table::{Columns, LaterLine, TableStart, has_number, is_number};

/// The search of one input.
pub struct LaterHeaders {
    wanted: HeaderSearch,
    first: Arc<Columns>,
    table: Table,
    current: Arc<Columns>,
    /// The last header that was met, so that an exact repeat need not be read.
    current_line: Vec<u8>,
    numbers: NumberColumns,
    raw: bool,
    vectors: Vectors,
}

/// The first lines of some text, which all fall under the current header.
pub struct Section {
    pub len: usize,
    /// Where the lines after them start. Any header lies in between, with its title.
    pub next_start: usize,
}

/// The table that later lines are compared with, and what they are searched for.
struct Table {
    columns: Arc<Columns>,
    /// Words that every repeat of the header has. The first is the one that is searched for.
    words: Vec<Vec<u8>>,
    /// Matches any of its names. It is built only for a table that has lines with no integer.
    names: OnceCell<Option<Regex>>,
}

impl Table {
    fn new(columns: &Arc<Columns>) -> Self {
        Self {
            columns: Arc::clone(columns),
            words: columns.words_of_any_repeat(),
            names: OnceCell::new(),
        }
    }

    fn find_name(&self, text: &[u8]) -> Option<usize> {
        let names = self.names.get_or_init(|| {
            let names = self.columns.names.iter();
            let first_words = names.filter_map(|name| name.split_whitespace().next());
            Regex::new(&Vec::from_iter(first_words.map(regex::escape)).join("|")).ok()
        });
        Some(names.as_ref()?.find(text)?.start())
    }
}

impl LaterHeaders {
    /// Returns `None` if no other header could be recognised after this one.
    pub fn new(columns: &Arc<Columns>, settings: &Settings) -> Option<Self> {
        let table = Table::new(columns);
        let wanted = settings
            .header
            .clone()
            .filter(|_| !table.words.is_empty())?;
        Some(Self {
            wanted,
            first: Arc::clone(columns),
            table,
            current: Arc::clone(columns),
            current_line: Vec::new(),
            numbers: NumberColumns::default(),
            raw: settings.raw,
            vectors: Vectors::new(settings.tuning),
        })
    }

    pub fn current(&self) -> &Arc<Columns> {
        &self.current
    }

    /// Finds how many of these whole lines fall under the current header, and moves on to the next
    /// header if there is one. Unless `is_last`, it stops before lines that only later ones can
    /// explain. The next call must be given the text from `next_start` on.
    pub fn first_section(&mut self, text: &[u8], is_last: bool, notes: &mut Notes) -> Section {
        let is_aligned = self.table.columns.is_aligned();
        let mut from = 0;
        if is_aligned && !self.table.columns.has_number_in_name() {
            from = self.line_without_integer(text, 0).unwrap_or(text.len());
        }
        let repeat = self.next_repeat(text, from);
        let rows = &text[..repeat.as_ref().map_or(text.len(), |(line, _)| line.start)];
        if is_aligned && let Some(header) = self.next_table(rows, from, notes) {
            return self.start_table(text, header, is_last, notes);
        }
        let Some((line, columns)) = repeat else {
            let len = if is_last {
                text.len()
            } else {
                self.len_before_title(text)
            };
            self.look_at_rows(&text[..len]);
            return Section {
                len,
                next_start: len,
            };
        };
        self.look_at_rows(rows);
        if !self.numbers.end_section() && columns.may_be_row_under(&self.current) {
            notes.add(Note::RowAsHeader, &self.clean(&text[line.clone()]), 1);
        }
        self.enter(columns.into(), &text[line.clone()]);
        Section {
            len: line.start,
            next_start: line.end,
        }
    }

    /// The first line from `from` on that is the table's header, and is not the current one.
    fn next_repeat(&mut self, text: &[u8], mut from: usize) -> Option<(Range<usize>, Columns)> {
        let vectors = self.vectors;
        let find_word = |text: &[u8], word: &[u8]| {
            vectors.run(
                #[inline(always)]
                |vectors| find_word(text, word, vectors),
            )
        };
        loop {
            let words = &mut self.table.words;
            let place = line_around(text, from + find_word(&text[from..], words.first()?)?);
            let line = &text[place.clone()];
            from = place.end;
            if let Some(missing) = words
                .iter()
                .position(|word| find_word(line, word).is_none())
            {
                // The rows hold the word that was searched for, so another is likely to be rarer.
                words[..=missing].rotate_right(1);
            } else if line != self.current_line
                && let Some(columns) = self.table.columns.under_repeat(&self.clean(line))
            {
                return Some((place, columns));
            }
        }
    }

    /// The first line from `from` on that is the header of another table.
    fn next_table(&self, text: &[u8], mut from: usize, notes: &mut Notes) -> Option<Range<usize>> {
        loop {
            from = self.line_without_integer(text, from)?;
            let place = line_around(text, from + self.table.find_name(&text[from..])?);
            let line = &text[place.clone()];
            from = place.end;
            if line == self.current_line || has_number(line.trim_ascii_end()) {
                continue;
            }
            let line = self.clean(line);
            match self.aligned_columns().judge(&line) {
                LaterLine::Row => {}
                LaterLine::RowInDoubt => notes.add(Note::HeaderAsRow, &line, 1),
                LaterLine::HeaderInDoubt | LaterLine::Header => return Some(place),
            }
        }
    }

    /// Learns the layout of the table with this header, if enough of its rows have come.
    fn start_table(
        &mut self,
        text: &[u8],
        header: Range<usize>,
        is_last: bool,
        notes: &mut Notes,
    ) -> Section {
        let len = self.len_before_title(&text[..header.start]);
        self.look_at_rows(&text[..len]);
        let count = self.wanted.patience.min(LAYOUT_LINES);
        let Some(below) = first_lines(&text[header.end..], count, self.raw, is_last) else {
            return Section {
                len,
                next_start: len,
            };
        };
        let line = self.clean(&text[header.clone()]);
        if self.aligned_columns().judge(&line) == LaterLine::HeaderInDoubt {
            notes.add(Note::RowAsHeader, &line, 1);
        }
        let title = (len < header.start).then(|| self.clean(&text[len..header.start]));
        let start = TableStart {
            titles: title.as_slice(),
            header: &line,
            below: &below,
        };
        let columns = self.first.of_next_table(&line);
        let names = self.wanted.names_for(Some(&columns));
        let columns = Arc::new(start.settle(columns, &names));
        if columns.is_aligned() {
            self.table = Table::new(&columns);
        }
        self.numbers = NumberColumns::default();
        self.enter(columns, &text[header.clone()]);
        Section {
            len,
            next_start: header.end,
        }
    }

    fn enter(&mut self, columns: Arc<Columns>, line: &[u8]) {
        self.current = columns;
        line.clone_into(&mut self.current_line);
    }

    /// The length of these lines, without the last if it would be the title of a header under it.
    fn len_before_title(&self, text: &[u8]) -> usize {
        let Some(end) = text
            .len()
            .checked_sub(1)
            .filter(|_| self.current.is_aligned())
        else {
            return text.len();
        };
        let last = line_around(text, end);
        let is_title = self.current.may_be_title(&self.clean(&text[last.clone()]));
        if is_title { last.start } else { last.end }
    }

    /// The current columns, or if those are not aligned, the last that were.
    fn aligned_columns(&self) -> &Columns {
        if self.current.is_aligned() {
            &self.current
        } else {
            &self.table.columns
        }
    }

    fn look_at_rows(&mut self, rows: &[u8]) {
        let rows = rows.split_inclusive(|&byte| byte == b'\n');
        for row in rows.take(LAYOUT_LINES - self.numbers.rows) {
            let cells = self.current.cells_in(&self.clean(row));
            self.numbers.add_row(&cells);
        }
    }

    fn line_without_integer(&self, text: &[u8], from: usize) -> Option<usize> {
        self.vectors.run(
            #[inline(always)]
            |vectors| Some(from + first_line_without_integer(&text[from..], vectors)?),
        )
    }

    fn clean(&self, line: &[u8]) -> Vec<u8> {
        let mut copy = Vec::new();
        copy_line(line, self.raw, &mut copy);
        copy
    }
}

/// The line that holds the byte at `at`, with its line end.
fn line_around(text: &[u8], at: usize) -> Range<usize> {
    let start = memrchr(b'\n', &text[..at]).map_or(0, |end| end + 1);
    start..memchr(b'\n', &text[at..]).map_or(text.len(), |len| at + len + 1)
}

/// Finds out from the first rows of each section whether the table has a column of numbers. A line
/// of nothing but names is then no row.
#[derive(Default)]
struct NumberColumns {
    rows: usize,
    /// For each column, how many more of its cells were numbers than were other text.
    leads: Vec<isize>,
    was_found: bool,
}

impl NumberColumns {
    fn add_row(&mut self, cells: &[String]) {
        self.rows += 1;
        self.leads.resize(self.leads.len().max(cells.len()), 0);
        for (lead, cell) in self.leads.iter_mut().zip(cells) {
            *lead += match cell.as_bytes() {
                [] => 0,
                [b'0'..=b'9', ..] => 1,
                cell if is_number(cell) => 1,
                _ => -1,
            };
        }
    }

    /// Says whether this section or an earlier one had such a column.
    fn end_section(&mut self) -> bool {
        self.was_found |= self.leads.drain(..).any(|lead| lead > 0);
        self.rows = if self.was_found { LAYOUT_LINES } else { 0 };
        self.was_found
    }
}
