//! `--live`: shows the top rows while the input is being read, and redraws them in place.
//!
//! It sets no terminal mode, so there is none to restore however the program ends. Between frames
//! the cursor rests at the top of the frame, which stays right when a resize rewraps the lines.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::window::WindowSize;
use crate::failure::Error;
use crate::report::{self, Format, Order, Printer, drop_middle};
use crate::sys::{output, parallel};

/// The shortest time between frames of the live view. Numbers that change faster cannot be read.
const LIVE_INTERVAL: Duration = Duration::from_millis(200);
/// The pause after a frame is at least this many times as long as the frame took. Each frame copies
/// the tally, so a huge tally must be drawn less often.
const LIVE_PAUSE_FACTOR: u32 = 8;

/// The most lines of a frame that are not ranked rows, plus one to spare.
const OTHER_LINES: usize = 4;
/// Erases the screen from the start of the cursor's line downwards.
const ERASE_BELOW: &str = "\r\x1b[J";

/// One drawing of the live view. The size is kept so that a resize causes a redraw.
#[derive(PartialEq)]
struct Frame {
    text: String,
    window: WindowSize,
}

/// Runs `work`. Meanwhile, another thread calls `print` again and again and shows what it prints.
pub fn with_live_view<T>(
    settings: &report::Settings,
    print: impl Fn(&mut Printer<'_>) -> Result<(), Error> + Send,
    work: impl FnOnce() -> T,
) -> T {
    // Nothing is ever sent. Dropping the sender tells the drawing thread to stop.
    let (working, done) = mpsc::channel::<()>();
    thread::scope(|scope| {
        parallel::spawn(scope, move || {
            let mut pause = LIVE_INTERVAL;
            let mut shown = None;
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let start = Instant::now();
                let window = WindowSize::of_stdout();
                let report = top_rows(settings, window.rows, &print);
                let frame = Frame {
                    text: fit_to_window(&report, window),
                    window,
                };
                if shown.as_ref() != Some(&frame) {
                    show(&frame.text);
                    shown = Some(frame);
                }
                pause = LIVE_INTERVAL.max(start.elapsed() * LIVE_PAUSE_FACTOR);
            }
            show(ERASE_BELOW);
        });
        let result = work();
        drop(working);
        result
    })
}

/// Prints the report with no more rows than the window has room for. If there is no report, it
/// returns the reason instead.
fn top_rows(
    settings: &report::Settings,
    rows: usize,
    print: impl Fn(&mut Printer<'_>) -> Result<(), Error>,
) -> Vec<u8> {
    let mut settings = settings.clone();
    let mut text = Vec::new();
    let room = rows.saturating_sub(OTHER_LINES).max(1);
    let selection = &mut settings.selection;
    let is_table = settings.format == Format::Table;
    // In a timeline it is the last rows that change, so those are the ones to watch.
    let shows_end = is_table && selection.order == Order::Time && !selection.reverse;
    if !shows_end {
        selection.top = Some(selection.top.map_or(room, |top| top.min(room)));
    }
    if is_table {
        let last_rows = shows_end.then_some(room);
        settings.format = Format::LiveTable { last_rows };
    }
    if let Err(Error::Refused(failures)) = print(&mut Printer {
        settings,
        out: &mut text,
        rows: 0,
        notes: Vec::new(),
    }) {
        text.extend(failures.iter().flat_map(|failure| failure.0.bytes()));
    }
    text
}

/// The text that erases the last frame, draws as much of `report` as fits, and returns to the top.
fn fit_to_window(report: &[u8], window: WindowSize) -> String {
    let report = String::from_utf8_lossy(report);
    let lines: Vec<String> = report
        .lines()
        .take(window.rows)
        .map(|line| drop_middle(line, window.columns))
        .collect();
    let cursor_up = if lines.len() > 1 {
        format!("\x1b[{}A", lines.len() - 1)
    } else {
        String::new()
    };
    format!("{ERASE_BELOW}{}\r{cursor_up}", lines.join("\r\n"))
}

/// Writes to the screen. An error is ignored, because the final report will meet it too and say so.
fn show(text: &str) {
    let mut stdout = output::stdout();
    let _ = stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush());
}
