//! `--live`: the top rows, redrawn in place.
//!
//! It sets no terminal mode, so there is none to restore however the program ends. Between frames
//! the cursor rests at the top of the frame, which stays right when a resize rewraps the lines.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use unicode_width::UnicodeWidthChar;

use crate::failure::Error;
use crate::report::{self, Printer};
use crate::sys::{output, parallel};

const INTERVAL: Duration = Duration::from_millis(200);
/// The lines of a frame that are not ranked rows, at most, and one to spare.
const OTHER_LINES: usize = 4;
const WIPE: &str = "\r\x1b[J";

/// Runs `work`, and meanwhile shows what `print` prints.
pub fn with_live_view<T>(
    settings: &report::Settings,
    print: impl Fn(&mut Printer<'_>) -> Result<(), Error> + Send,
    work: impl FnOnce() -> T,
) -> T {
    let (working, done) = mpsc::channel::<()>();
    thread::scope(|scope| {
        parallel::spawn(scope, move || {
            let (mut pause, mut shown) = (INTERVAL, Default::default());
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let (start, size) = (Instant::now(), super::size());
                let frame = (frame(&top_rows(settings, size.1, &print), size), size);
                if frame != shown {
                    show(&frame.0);
                    shown = frame;
                }
                // A frame copies the tally, so a huge one is drawn less often.
                pause = INTERVAL.max(start.elapsed() * 8);
            }
            show(WIPE);
        });
        let result = work();
        drop(working);
        result
    })
}

/// The report, with no more rows than the screen has room for; or why there is none.
fn top_rows(
    settings: &report::Settings,
    rows: usize,
    print: impl Fn(&mut Printer<'_>) -> Result<(), Error>,
) -> Vec<u8> {
    let (mut settings, mut text) = (settings.clone(), Vec::new());
    let room = rows.saturating_sub(OTHER_LINES).max(1);
    settings.selection.top = Some(settings.selection.top.map_or(room, |top| top.min(room)));
    if let Err(Error::Refused(failures)) = print(&mut Printer {
        settings,
        out: &mut text,
        rows: 0,
    }) {
        text.extend(failures.iter().flat_map(|failure| failure.0.bytes()));
    }
    text
}

fn frame(report: &[u8], (columns, rows): (usize, usize)) -> String {
    let report = String::from_utf8_lossy(report);
    let lines: Vec<String> = report
        .lines()
        .take(rows)
        .map(|line| clip(line, columns))
        .collect();
    let back_up = if lines.len() > 1 {
        format!("\x1b[{}A", lines.len() - 1)
    } else {
        String::new()
    };
    format!("{WIPE}{}\r{back_up}", lines.join("\r\n"))
}

/// Cuts a line to the screen's width, and keeps its colour codes. Keys are escaped by now, so
/// any code is ours.
fn clip(line: &str, columns: usize) -> String {
    let (mut width, mut in_code) = (0, false);
    let keeps = |&c: &char| {
        if in_code || c == '\x1b' {
            in_code = c != 'm';
            return true;
        }
        // The emoji selector makes the character before it wide.
        width += if c == '\u{fe0f}' {
            1
        } else {
            c.width().unwrap_or(0)
        };
        width <= columns
    };
    line.chars().filter(keeps).collect()
}

/// A failure here will also befall the final report, which says so.
fn show(text: &str) {
    let mut stdout = output::stdout();
    let _ = stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush());
}
