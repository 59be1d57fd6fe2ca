//! `--header`: finds the line that names an input's columns.

use std::io;

use memchr::{memchr, memchr2_iter};

use crate::input::decode::clean::copy_line;
use crate::input::{FatalError, Stream};
use crate::line::field::{Columns, Quotes};
use crate::text::blanks::{is_blank, trim};
use crate::text::escape::list;
use crate::text::scan::run_start;

const WINDOW: usize = 64 << 10;
/// How many lines a header may take, where its names hold line ends.
const MOST_LINES: usize = 8;

#[derive(Clone)]
pub struct HeaderSearch {
    pub names: Vec<String>,
    pub delimiter: Option<Vec<u8>>,
    pub quotes: Quotes,
    /// For how many more lines a header between blanks may yet prove to be a title.
    pub patience: usize,
}

#[derive(Default)]
struct Findings {
    /// The best header so far, and where it ends.
    header: Option<(Columns, usize)>,
    lines_since: usize,
    /// A later line with a separator. It is the header if the line after it has that separator too.
    rival: Option<(Columns, usize)>,
    /// Which word of the last line was its first number, and in how many lines in a row it was.
    numbers_at: (Option<usize>, usize),
    is_settled: bool,
    /// Failing that, the line that comes closest, with its score.
    closest: Option<((usize, bool), Columns)>,
    seen: usize,
}

impl HeaderSearch {
    /// Takes the header, and all before it, from the stream. An empty stream has none.
    pub fn take_from(&self, stream: &mut Stream<'_>, raw: bool) -> io::Result<Option<Columns>> {
        let mut findings = Findings::default();
        let head = stream.peek(|head| {
            self.search(&head[..head.len().min(WINDOW)], false, raw, &mut findings);
            findings.is_settled || head.len() > WINDOW
        });
        let (is_all, mut rest) = (
            head.len() <= WINDOW,
            head[..head.len().min(WINDOW)].to_vec(),
        );
        if is_all && !stream.has_failed() && !findings.is_settled {
            rest.push(b'\n');
        }
        self.search(&rest, true, raw, &mut findings);
        // A title and a header with no rows are likelier than one row that holds every name.
        if findings.lines_since == 1 && findings.rival.is_some() {
            findings.header = findings.rival.take();
        }
        match (findings.header, findings.closest) {
            (Some((columns, end)), _) => {
                stream.discard(end);
                Ok(Some(columns))
            }
            // What is left is blank, or else it is followed by the error.
            (None, closest) if is_all && (closest.is_none() || stream.has_failed()) => {
                stream.discard(usize::MAX);
                Ok(None)
            }
            (None, closest) => {
                let lacks = |name: &&String| {
                    closest
                        .as_ref()
                        .is_none_or(|(_, columns)| columns.find(name).is_none())
                };
                let missing = list(self.names.iter().filter(lacks).map(String::as_bytes));
                let found =
                    closest
                        .as_ref()
                        .map_or("no line has an end there".into(), |(_, columns)| {
                            format!(
                                "the columns are {}",
                                list(columns.names.iter().map(String::as_bytes))
                            )
                        });
                let wanted = if missing.is_empty() {
                    String::new()
                } else {
                    format!(" with {missing}")
                };
                Err(FatalError::Refused(format!(
                    "--header found no line{wanted} in the first 64 KiB; {found}"
                ))
                .into())
            }
        }
    }

    /// Looks at the lines that it has not seen yet. `is_last` says that no more will come.
    fn search(&self, head: &[u8], is_last: bool, raw: bool, findings: &mut Findings) {
        while !findings.is_settled
            && let Some(len) = self.row_len(&head[findings.seen..], is_last)
        {
            let mut row = Vec::new();
            copy_line(&head[findings.seen..][..len], raw, &mut row);
            findings.seen += len;
            row.iter_mut()
                .filter(|byte| **byte == b'\n')
                .for_each(|byte| *byte = b' ');
            // Excel reads `sep=;` as the separator, and some programs write it first.
            if !trim(&row).is_empty() && !matches!(row[..], [b's', b'e', b'p', b'=', _]) {
                self.consider(&row, findings);
            }
        }
    }

    fn consider(&self, row: &[u8], findings: &mut Findings) {
        if let Some(rival) = findings
            .rival
            .take_if(|(rival, _)| rival.is_separator_in(row))
        {
            findings.header = Some(rival);
            findings.is_settled = true;
            return;
        }
        findings.rival = None;
        findings.lines_since += usize::from(findings.header.is_some());
        findings.is_settled = findings.lines_since > self.patience;

        // The row for `counts` itself in the output of `ps` holds every name that was asked for. It
        // gives itself away by having a number where the rows above it do.
        let number = words(row).position(is_number);
        let run = if number == findings.numbers_at.0 {
            findings.numbers_at.1
        } else {
            0
        };
        findings.numbers_at = (number, run + 1);
        if number.is_some() && run >= 2 {
            return;
        }
        for columns in Columns::readings(row, self.delimiter.as_deref(), self.quotes) {
            let score = (
                self.names
                    .iter()
                    .filter(|name| columns.find(name).is_some())
                    .count(),
                columns.is_separated,
            );
            if findings.is_settled || columns.names.iter().all(String::is_empty) {
                return;
            } else if score.0 == self.names.len()
                && (findings.header.is_none() || columns.is_separated)
            {
                let could_be_row =
                    |(header, _): &(Columns, _)| words(row).count() >= header.names.len();
                if !findings.header.as_ref().is_some_and(could_be_row) {
                    findings.is_settled = columns.is_separated || self.names.is_empty();
                    findings.header = Some((columns, findings.seen));
                } else if !is_several_cells(&columns.names[0]) {
                    findings.rival.get_or_insert((columns, findings.seen));
                }
            } else if findings
                .closest
                .as_ref()
                .is_none_or(|(best, _)| score > *best)
            {
                findings.closest = Some((score, columns));
            }
        }
    }

    /// The length of the first line with its end, and of the next few if it leaves a quote open.
    fn row_len(&self, text: &[u8], is_last: bool) -> Option<usize> {
        let first = memchr(b'\n', text)? + 1;
        let starts_name = |quote: usize| {
            let head = &text[..run_start(text, quote, |&byte| byte == b' ')];
            match (&self.delimiter, head.last()) {
                (_, None) => true,
                (Some(delimiter), _) => {
                    head.ends_with(delimiter) || text[..quote].ends_with(delimiter)
                }
                (None, Some(last)) => b"\t,;|".contains(last),
            }
        };
        let (mut in_quotes, mut lines, mut skipped) = (false, 0, 0);
        for at in memchr2_iter(b'"', b'\n', text) {
            match text[at..] {
                _ if at < skipped => {}
                [b'\n', ..] if !in_quotes => return Some(at + 1),
                [b'\n', ..] if lines + 1 == MOST_LINES => return Some(first),
                [b'\n', ..] => lines += 1,
                [b'"', b'"', ..] if in_quotes => skipped = at + 2,
                _ => in_quotes = !in_quotes && starts_name(at),
            }
        }
        is_last.then_some(first)
    }
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_blank).filter(|word| !word.is_empty())
}

fn is_number(word: &[u8]) -> bool {
    word.iter().all(u8::is_ascii_digit)
}

/// Whether a would-be name is rather the start of a row between blanks, such as `42 root  ps -o pid`.
fn is_several_cells(name: &str) -> bool {
    name.contains("  ") || (name.contains(' ') && words(name.as_bytes()).any(is_number))
}
