//! The program from start to finish: it parses the flags, runs, prints the notes and errors, and
//! chooses the exit status.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use crate::cli::{self, Request, Settings};
use crate::failure::{Error, Failure, say};
use crate::input::{self, Input};
use crate::pipeline::KeySource;
use crate::run::Run;
use crate::sys::{os, output};
use crate::terminal::{self, HeightCounter, Monitor, Progress, Signals};
use crate::tuning::Tuning;

const USAGE_ERROR: u8 = 2;

/// Runs `counts` with these arguments, of which the first is the program's name.
pub fn main(args: impl IntoIterator<Item = OsString>, tuning: &'static Tuning) -> ExitCode {
    os::survive_large_files();
    match cli::parse(args, tuning) {
        Ok(Request::Count(settings)) => count(&settings),
        Ok(Request::Print(text)) => {
            let result = output::stdout().write_all(&text);
            exit_with(failures_of(result.map_err(Error::Output)))
        }
        Err(usage) => {
            let _ = writeln!(output::stderr(), "counts: {usage}");
            ExitCode::from(USAGE_ERROR)
        }
    }
}

/// The report is printed first, then notes, then errors. So the gravest is what the user sees last.
fn count(settings: &Settings) -> ExitCode {
    let unreadable = input::unreadable_inputs(&settings.inputs);
    if !unreadable.is_empty() {
        return exit_with(unreadable);
    }
    let monitor = start_monitor(settings);
    let open = |input: &Input| input.open(&monitor);
    let mut run = Run::new(settings, &monitor, &open);

    let mut out = HeightCounter::new(output::stdout());
    let result = run.count_and_print(&mut out);

    if let Err(Error::Usage(message)) = &result {
        say(message);
        return ExitCode::from(USAGE_ERROR);
    }
    let (mut notes, mut failures) = run.finish();
    if let Ok(rows @ 2..) = result
        && out.is_too_tall()
        && settings.report.selection.top.is_none()
    {
        notes.push(note_on_tall_report(rows, settings).into());
    }
    if !settings.quiet {
        for note in &notes {
            say(&format!("note: {}", note.text));
        }
    }
    failures.extend(failures_of(result.map(drop)));
    let status = exit_with(failures);
    if let Some(status) = monitor.signals.exit_status() {
        say("interrupted before the end of the input, so the counts are incomplete");
        terminal::die(status);
    }
    status
}

/// Catches signals, and sets up the progress bar if there is to be one.
fn start_monitor(settings: &Settings) -> Monitor {
    let signals = Signals::catch();
    if !settings.quiet && settings.awaits_typing {
        say(&format!(
            "waiting for input from the keyboard. End it with {}, or see counts -h for how to count a file",
            os::END_OF_INPUT
        ));
    }
    // A bar would erase what is being typed.
    let shows_progress = !settings.quiet
        && !settings.live
        && io::stderr().is_terminal()
        && !settings.inputs.iter().any(Input::is_typed);
    let progress = if shows_progress {
        Progress::new(input::total_size(&settings.inputs))
    } else {
        Progress::default()
    };
    Monitor { signals, progress }
}

fn note_on_tall_report(rows: usize, settings: &Settings) -> String {
    let given = &settings.given;
    let has_keys = !matches!(settings.plan.key.source, KeySource::Nothing) && !given.has("--hist");
    let mask = if has_keys && !given.has("-m") {
        ", or -m to merge lines that differ only in numbers"
    } else {
        ""
    };
    format!("{rows} rows do not fit on the screen. Use -n 20 to see only the first 20{mask}")
}

/// What the user must be told about a report that failed.
pub fn failures_of(result: Result<(), Error>) -> Vec<Failure> {
    match result {
        // A reader that leaves early, as `head` does, has all that it wants.
        Err(Error::Output(error)) if os::has_no_reader(&error) => vec![],
        Err(Error::Output(error)) => vec![Failure::of("cannot write to standard output", &error)],
        Err(Error::Refused(failures)) => failures,
        Err(Error::Usage(message)) => vec![Failure(message)],
        Ok(()) | Err(Error::Interrupted) => vec![],
    }
}

fn exit_with(failures: Vec<Failure>) -> ExitCode {
    for failure in &failures {
        say(&failure.0);
    }
    if failures.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
