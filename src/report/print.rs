//! Draws the rows in batches, on several threads, and writes the batches in order.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, PoisonError};

use super::Report;
use super::cursor::Cursor;
use super::format::Drawing;
use crate::base::parallel::{self, lock};

const BATCH: usize = if cfg!(test) { 3 } else { 2048 };

struct Output<'a> {
    out: &'a mut (dyn Write + Send),
    next_batch: usize,
    result: io::Result<()>,
}

pub fn print(
    report: &Report<'_>,
    drawing: &dyn Drawing,
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    let mut text = Vec::new();
    drawing.head(&mut text);
    out.write_all(&text)?;

    let output = Mutex::new(Output {
        out,
        next_batch: 0,
        result: Ok(()),
    });
    let (turn, mut cursor) = (Condvar::new(), Cursor::new(report));
    // The running sum has one right order, so the cursor moves on before each batch is handed out.
    let batches = (0..report.rows.len().div_ceil(BATCH)).map_while(|number| {
        let start = cursor.clone();
        cursor.nth(BATCH - 1);
        lock(&output).result.is_ok().then_some((number, start))
    });
    let threads = report.settings.threads.for_rows(report.rows.len());
    parallel::for_each(threads, batches, |(number, start)| {
        let text = draw(start, report, drawing);
        let waited = turn.wait_while(lock(&output), |output| output.next_batch != number);
        let mut output = waited.unwrap_or_else(PoisonError::into_inner);
        if output.result.is_ok() {
            output.result = output.out.write_all(&text);
        }
        output.next_batch += 1;
        turn.notify_all();
    });
    parallel::into_inner(output).result?;

    text.clear();
    drawing.foot(
        cursor.remainder(&report.remainder_label()).as_ref(),
        &mut text,
    );
    out.write_all(&text)?;
    out.flush()
}

fn draw(start: Cursor<'_>, report: &Report<'_>, drawing: &dyn Drawing) -> Vec<u8> {
    let mut text = Vec::with_capacity(BATCH.min(report.rows.len()) * 128);
    for row in start.take(BATCH) {
        // Ranked keys lie all over memory.
        report.rows.prefetch(row.rank.unwrap_or(0) + 16);
        drawing.row(&row, &mut text);
    }
    text
}
