//! Draws the rows in batches on several threads, and writes the batches in order.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, PoisonError};

use super::csv::Csv;
use super::folded::Folded;
use super::json::Json;
use super::markdown::Markdown;
use super::table::Table;
use super::uniq::Uniq;
use super::writer::FormatWriter;
use crate::report::batch::{Batch, Position};
use crate::report::contents::Report;
use crate::report::row::Row;
use crate::report::settings::Format;
use crate::sys::parallel::{self, lock};

/// Returns a note for the user, if the format had to leave something out.
pub fn print(report: &Report<'_>, out: &mut (dyn Write + Send)) -> io::Result<Option<String>> {
    let writer = writer_for(report);
    let mut text = Vec::new();
    writer.write_header(&mut text);
    out.write_all(&text)?;

    let end = print_rows(report, &*writer, out)?;

    text.clear();
    writer.write_footer(report.remainder(end).as_ref(), &mut text);
    out.write_all(&text)?;
    out.flush()?;
    Ok(writer.note())
}

fn writer_for<'a>(report: &'a Report<'a>) -> Box<dyn FormatWriter + 'a> {
    match report.settings.format {
        Format::Table | Format::LiveTable { .. } => Box::new(Table::new(report)),
        Format::Csv => Box::new(Csv::new(report)),
        Format::Json => Box::new(Json::new(report)),
        Format::Markdown => Box::new(Markdown::new(report)),
        Format::Folded => Box::new(Folded { report }),
        Format::Uniq => Box::new(Uniq::new(report)),
    }
}

/// A batch, with all that a thread needs to draw it.
struct Job<'a> {
    number: usize,
    batch: Batch<'a>,
    start: Position,
    text: Vec<u8>,
}

/// Returns the position after the last row.
fn print_rows(
    report: &Report<'_>,
    writer: &dyn FormatWriter,
    out: &mut (dyn Write + Send),
) -> io::Result<Position> {
    let output = OrderedOutput::new(out);
    let mut position = Position::first(report.totals.all.weight);
    let jobs = report.batches().enumerate().map_while(|(number, batch)| {
        // A sum of floats depends on its order, so it is advanced here, where batches come in turn.
        let start = position;
        position.go_through(&batch, None);
        let text = output.empty_buffer()?;
        Some(Job {
            number,
            batch,
            start,
            text,
        })
    });
    let threads = report.settings.threads.for_rows(report.rows.len());
    parallel::for_each(threads, jobs, |mut job| {
        let mut draw = |row: &Row<'_>| writer.write_row(row, &mut job.text);
        job.start.go_through(&job.batch, Some(&mut draw));
        output.write_in_turn(job.number, job.text);
    });
    parallel::into_inner(output.state).result?;
    Ok(position)
}

/// Lets the threads write their batches in order, whichever finishes first.
struct OrderedOutput<'a> {
    state: Mutex<OutputState<'a>>,
    batch_written: Condvar,
}

struct OutputState<'a> {
    out: &'a mut (dyn Write + Send),
    next_batch: usize,
    result: io::Result<()>,
    /// Buffers are used again once they are written, since new ones would cost page faults.
    spare_buffers: Vec<Vec<u8>>,
}

impl<'a> OrderedOutput<'a> {
    fn new(out: &'a mut (dyn Write + Send)) -> Self {
        Self {
            state: Mutex::new(OutputState {
                out,
                next_batch: 0,
                result: Ok(()),
                spare_buffers: Vec::new(),
            }),
            batch_written: Condvar::new(),
        }
    }

    /// Returns `None` once a write has failed, so that no more batches are drawn.
    fn empty_buffer(&self) -> Option<Vec<u8>> {
        let mut state = lock(&self.state);
        state
            .result
            .is_ok()
            .then(|| state.spare_buffers.pop().unwrap_or_default())
    }

    /// Waits until all the earlier batches are written, and then writes this one.
    fn write_in_turn(&self, number: usize, mut text: Vec<u8>) {
        let mut state = self
            .batch_written
            .wait_while(lock(&self.state), |state| state.next_batch != number)
            .unwrap_or_else(PoisonError::into_inner);
        if state.result.is_ok() {
            state.result = state.out.write_all(&text);
        }
        text.clear();
        state.spare_buffers.push(text);
        state.next_batch += 1;
        self.batch_written.notify_all();
    }
}
