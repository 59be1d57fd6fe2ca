//! One input while it is being read.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard};

use super::chunk::cutter::{Cutter, LONGEST_LINE};
use super::chunk::later_headers::LaterHeaders;
use super::chunk::sections::Sections;
use super::error::FatalError;
use super::settings::Settings;
use super::source::origin::Origin;
use super::source::stream::Stream;
use crate::sys::parallel::{lock, spin_then_lock};
use crate::table::Columns;
use crate::tuning::FastPath;

/// An input that threads take turns to cut chunks from.
pub struct OpenInput<'a> {
    pub name: String,
    /// Its place among the inputs, counting from 1.
    pub number: usize,
    /// The columns that its first header names, under `--header`.
    pub columns: Option<Arc<Columns>>,
    pub origin: Arc<Origin>,
    /// Whether the next input may be opened before this one has ended.
    pub allows_next_input: bool,
    state: Mutex<ReadState<'a>>,
}

/// The part of an open input that only one thread may use at a time.
pub struct ReadState<'a> {
    /// This is dropped when the input ends or fails, which closes the file.
    pub cutter: Option<Cutter<'a>>,
    /// Watches for the header to come again, if the input is a table.
    pub sections: Option<Sections>,
    /// How many bytes of lines have been handed out.
    pub offset: u64,
}

impl<'a> OpenInput<'a> {
    /// Takes the header from the decoded `text`, if there is to be one, and prepares to cut the rest.
    pub fn new(
        name: String,
        number: usize,
        mut text: Stream<'a>,
        origin: Arc<Origin>,
        settings: &Settings,
    ) -> io::Result<Self> {
        let columns = match &settings.header {
            Some(search) => search.take_from(&mut text, settings.raw)?,
            None => None,
        };
        let separator = columns.as_ref().and_then(Columns::separator);
        let cutter = Cutter::new(text, Arc::clone(&origin), separator, settings);
        // Standard input may be named twice, and then both would read from the same position.
        let allows_next_input = settings.tuning.uses(FastPath::ParallelDecoding)
            && cutter.is_decoded_file()
            && !origin.is_stdin;
        let columns = columns.map(Arc::new);
        // Under `--records`, a line that repeats the header is a part of some record.
        let sections = (columns.as_ref().filter(|_| settings.records.is_none()))
            .and_then(|columns| LaterHeaders::new(columns, settings))
            .map(Sections::new);
        Ok(Self {
            name,
            number,
            columns,
            origin,
            allows_next_input,
            state: Mutex::new(ReadState {
                cutter: Some(cutter),
                sections,
                offset: 0,
            }),
        })
    }

    /// Waits for this thread's turn at the input.
    pub fn lock(&self) -> MutexGuard<'_, ReadState<'a>> {
        if self.origin.has_slow_writer() {
            // Spinning here would take the processor that the writer needs.
            lock(&self.state)
        } else {
            spin_then_lock(&self.state)
        }
    }

    /// The error for a line at `offset` that is too long. If it is the very first line, nothing
    /// has been counted, so the whole run is refused.
    pub fn line_too_long(&self, offset: u64) -> io::Error {
        let cause = format!(
            "a line is longer than the limit of {} MiB. Check that the input is text with line ends",
            LONGEST_LINE >> 20
        );
        if self.number == 1 && offset == 0 {
            FatalError::Refused(cause).into()
        } else {
            io::Error::other(cause)
        }
    }
}
