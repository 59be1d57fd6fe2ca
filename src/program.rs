//! The steps that `main.rs` takes, and what surrounds them: signals, notes, errors and the exit status.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use crate::cli::{self, Request, Settings};
use crate::counted::Counted;
use crate::failure::{Error, Failure, say};
use crate::input::{self, Input};
use crate::pipeline::KeySource;
use crate::run::Run;
use crate::sys::{os, output};
use crate::terminal::{self, HeightCounter, Monitor, Progress, Signals};
use crate::tuning::Tuning;

const USAGE_ERROR: u8 = 2;

/// What the flags ask for.
pub struct Job {
    settings: Box<Settings>,
    monitor: Monitor,
}

/// A job whose inputs have been read.
pub struct CountedJob<'a> {
    job: &'a Job,
    run: Run<'a>,
    counted: Result<Counted<'a>, Error>,
}

/// A job whose report has been printed, and what remains to be said.
pub struct PrintedJob<'a> {
    job: &'a Job,
    run: Run<'a>,
    rows: Result<usize, Error>,
    is_too_tall: bool,
}

impl Job {
    /// The first argument is the program's name. If there is nothing to count, as after `--help` or
    /// a mistake, this prints what there is to say and returns the exit status.
    pub fn from_flags(
        args: impl IntoIterator<Item = OsString>,
        tuning: &'static Tuning,
    ) -> Result<Self, ExitCode> {
        os::survive_large_files();
        let settings = match cli::parse(args, tuning) {
            Ok(Request::Count(settings)) => settings,
            Ok(Request::Print(text)) => {
                let result = output::stdout().write_all(&text);
                return Err(exit_with(failures_of(result.map_err(Error::Output))));
            }
            Err(usage) => {
                let _ = writeln!(output::stderr(), "counts: {usage}");
                return Err(ExitCode::from(USAGE_ERROR));
            }
        };
        let unreadable = input::unreadable_inputs(&settings.inputs);
        if !unreadable.is_empty() {
            return Err(exit_with(unreadable));
        }
        let monitor = start_monitor(&settings);
        Ok(Self { settings, monitor })
    }

    pub fn stream_lines_into_tally(&self) -> CountedJob<'_> {
        let open = |input: &Input| input.open(&self.monitor);
        let mut run = Run::new(&self.settings, &self.monitor, Box::new(open));
        let counted = run.count();
        CountedJob {
            job: self,
            run,
            counted,
        }
    }
}

impl<'a> CountedJob<'a> {
    pub fn rank_and_print(self) -> PrintedJob<'a> {
        let Self {
            job,
            mut run,
            counted,
        } = self;
        let mut out = HeightCounter::new(output::stdout());
        let rows = counted.and_then(|counted| run.print(counted, &mut out));
        PrintedJob {
            job,
            run,
            rows,
            is_too_tall: out.is_too_tall(),
        }
    }
}

impl PrintedJob<'_> {
    /// Returns the exit status. Errors come after notes, so the gravest is what the user sees last.
    pub fn print_notes_and_errors(self) -> ExitCode {
        let Job { settings, monitor } = self.job;
        if let Err(Error::Usage(message)) = &self.rows {
            say(message);
            return ExitCode::from(USAGE_ERROR);
        }
        let (mut notes, mut failures) = self.run.finish();
        if let Ok(rows @ 2..) = self.rows
            && self.is_too_tall
            && settings.report.selection.top.is_none()
        {
            notes.push(note_on_tall_report(rows, settings).into());
        }
        if !settings.quiet {
            for note in &notes {
                say(&format!("note: {}", note.text));
            }
        }
        failures.extend(failures_of(self.rows.map(drop)));
        let status = exit_with(failures);
        if let Some(status) = monitor.signals.exit_status() {
            say("interrupted before the end of the input, so the counts are incomplete");
            terminal::die(status);
        }
        status
    }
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
