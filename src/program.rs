//! The program from start to finish: it runs a request, prints the notes and errors, and chooses
//! the exit status.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use crate::cli::{self, Mode, Request, Settings};
use crate::failure::{Error, Failure, say};
use crate::input::{self, Input};
use crate::report::Printer;
use crate::run::Run;
use crate::sys::{os, output};
use crate::tally::distribution::{Values, blocks, stats};
use crate::tally::{LineCount, WeightSum};
use crate::terminal::{self, HeightCounter, Monitor, Progress, Signals};
use crate::tuning::Tuning;

pub fn main(args: impl IntoIterator<Item = OsString>, tuning: &'static Tuning) -> ExitCode {
    os::survive_large_files();
    match cli::parse(args, tuning) {
        Ok(Request::Count(settings)) => run(&settings),
        Ok(Request::Print(text)) => {
            let result = output::stdout().write_all(&text);
            exit_with(failures_of(result.map_err(Error::Output)))
        }
        Err(usage) => {
            let _ = writeln!(output::stderr(), "counts: {usage}");
            ExitCode::from(2)
        }
    }
}

/// The report goes first, then notes, then errors, so that the gravest is what the user sees last.
fn run(settings: &Settings) -> ExitCode {
    let unreadable = input::check(&settings.inputs);
    if !unreadable.is_empty() {
        return exit_with(unreadable);
    }
    let monitor = monitor(settings);
    let open = |input: &Input| input.open(&monitor);
    let mut run = Run::new(settings, &monitor, &open);

    let mut out = HeightCounter::new(output::stdout());
    let result = tally_and_report(&mut run, &mut out);

    let (mut notes, mut failures) = run.finish();
    if let Ok(rows @ 2..) = result
        && out.is_too_tall()
        && settings.report.selection.top.is_none()
    {
        let merge = if !settings.rules.key.is_unused {
            ", and -m merges similar ones"
        } else {
            ""
        };
        notes.push(format!("{rows} rows; -n 20 shows the top{merge}").into());
    }
    for note in notes.iter().filter(|_| !settings.quiet) {
        say(&format!("note: {}", note.text));
    }
    failures.extend(failures_of(result.map(drop)));
    let status = exit_with(failures);
    monitor.signals.exit_status().map_or(status, |status| {
        say("interrupted; the input was not read to its end");
        terminal::die(status)
    })
}

/// Each mode is what a line adds to the tally, and how that tally becomes a report. Returns the
/// number of its rows.
pub fn tally_and_report(run: &mut Run<'_>, out: &mut (dyn Write + Send)) -> Result<usize, Error> {
    let (threads, progress) = (run.settings.threads, &run.monitor.progress);
    let settings = run.settings.report.clone();
    let out = &mut Printer {
        settings,
        out,
        rows: 0,
    };
    match &run.settings.mode {
        Mode::Count => run.count(LineCount, out, |tally, out| out.tally(tally)),
        Mode::Weigh => run.count(WeightSum, out, |tally, out| out.tally(tally)),
        Mode::Stats => run.count(Values, out, |mut tally, out| {
            out.stats(&stats(&mut tally, threads))
        }),
        Mode::Histogram(binning) => run.count(binning.clone(), out, |mut tally, out| {
            out.histogram(&binning.bins(&mut tally)?)
        }),
        &Mode::Blocks { p0, sums } => run.count(Values, out, |mut tally, out| {
            let bins = blocks(&mut tally, p0, sums, |done, all| progress.blocks(done, all));
            progress.wipe();
            out.histogram(&bins)
        }),
        Mode::Diff => out.diff(run.count_changes()?),
        Mode::StatsDiff => out.stats_diff(
            run.count_sides(Values)?
                .each_mut()
                .map(|(side, _)| stats(side, threads)),
        ),
        Mode::Load => {
            let [tally] = run.load(&mut out.settings.weighting)?;
            out.tally(tally)
        }
        Mode::LoadDiff => {
            let sides = run.load(&mut out.settings.weighting)?;
            out.diff(sides)
        }
    }?;
    Ok(out.rows)
}

fn monitor(settings: &Settings) -> Monitor {
    let (signals, mut progress) = (Signals::catch(), Progress::default());
    if !settings.quiet && settings.awaits_typing {
        say(&format!(
            "waiting for input; end it with {}, or see counts -h",
            os::END_OF_INPUT
        ));
    }
    // A bar would erase what is being typed.
    if !settings.quiet
        && !settings.live
        && io::stderr().is_terminal()
        && !settings.inputs.iter().any(Input::is_typed)
    {
        progress = Progress::new(input::total_size(&settings.inputs));
    }
    Monitor { signals, progress }
}

pub fn failures_of(result: Result<(), Error>) -> Vec<Failure> {
    match result {
        // A reader that leaves early, as `head` does, has all it wants.
        Err(Error::Output(error)) if os::has_no_reader(&error) => vec![],
        Err(Error::Output(error)) => vec![Failure::of("cannot write to standard output", &error)],
        Err(Error::Refused(failures)) => failures,
        Ok(()) => vec![],
    }
}

fn exit_with(failures: Vec<Failure>) -> ExitCode {
    failures.iter().for_each(|failure| say(&failure.0));
    if failures.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
