//! Draws the rows in batches, on several threads, and writes the batches in order.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::report::row::{Report, Shares};
use crate::sys::parallel::{self, lock};

struct Output<'a> {
    out: &'a mut (dyn Write + Send),
    next_batch: usize,
    result: io::Result<()>,
    /// Buffers that have been written, since fresh ones would cost page faults.
    spare: Vec<Vec<u8>>,
}

pub fn print(report: &Report<'_>, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let (drawing, mut text) = (report.settings.format.drawing(report), Vec::new());
    drawing.head(&mut text);
    out.write_all(&text)?;

    let output = Mutex::new(Output {
        out,
        next_batch: 0,
        result: Ok(()),
        spare: Vec::new(),
    });
    let (turn, mut shares) = (Condvar::new(), Shares::of(report.totals.all.weight));
    // The running sum has one right order, so it moves on before each batch is handed out.
    let batches = (0..)
        .zip(report.rows.batches())
        .map_while(|(number, rows)| {
            let start = shares;
            rows.skip(&mut shares);
            let mut output = lock(&output);
            let text = output.spare.pop().unwrap_or_default();
            output.result.is_ok().then_some((number, rows, start, text))
        });
    let threads = report.settings.threads.for_rows(report.rows.len());
    parallel::for_each(threads, batches, |(number, rows, mut shares, mut text)| {
        text.clear();
        rows.visit(&mut shares, &mut |row| drawing.row(row, &mut text));
        let waited = turn.wait_while(lock(&output), |output| output.next_batch != number);
        let mut output = waited.unwrap_or_else(PoisonError::into_inner);
        if output.result.is_ok() {
            output.result = output.out.write_all(&text);
        }
        output.spare.push(text);
        output.next_batch += 1;
        turn.notify_all();
    });
    parallel::into_inner(output).result?;

    text.clear();
    drawing.foot(report.remainder(shares).as_ref(), &mut text);
    out.write_all(&text)?;
    out.flush()
}
