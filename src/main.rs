//! `counts` tallies lines and ranks them: flags → read → weigh → key → tally → rank → report.

mod base;
mod cli;
mod distribution;
mod input;
mod key;
mod report;
mod run;
mod saved;
mod tally;
mod terminal;
#[cfg(test)]
mod tests;
mod weight;

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use base::failure::{Failure, say};
use cli::{Mode, Request, Settings};
use distribution::Values;
use report::Report;
use run::{Error, Run};
use tally::{LineCount, WeightSum};
use terminal::{Monitor, Progress, Signals};
use weight::Weights;

fn main() -> ExitCode {
    let failures = match cli::parse(std::env::args_os()) {
        Ok(Request::Count(settings)) => return count(&settings),
        Ok(Request::Print(text)) => failure_of(io::stdout().write_all(&text).map_err(Error::from)),
        Err(usage) => {
            let _ = writeln!(io::stderr(), "counts: {usage}");
            return ExitCode::from(2);
        }
    };
    exit_with(failures)
}

fn count(settings: &Settings) -> ExitCode {
    let unreadable = input::check(&settings.inputs);
    if !unreadable.is_empty() {
        return exit_with(unreadable);
    }
    let monitor = Monitor {
        signals: Signals::catch(),
        progress: progress(settings),
    };
    if settings.awaits_typing && !settings.quiet {
        say("waiting for input; end it with Ctrl-D, or see counts -h");
    }
    let open = |input: &input::Input| input.open(&monitor);
    let mut run = Run::new(settings, &monitor, &open);
    let result = tally_and_report(&mut run, &mut io::stdout());
    let (remarks, mut failures) = run.finish();
    remarks
        .iter()
        .filter(|_| !settings.quiet)
        .for_each(|remark| say(&format!("note: {remark}")));
    failures.extend(failure_of(result));
    let status = exit_with(failures);
    monitor.signals.exit_status().map_or(status, |status| {
        say("interrupted; the input was not read to its end");
        status.into()
    })
}

/// Each mode is a way to measure lines, and a way to make a report of their tally.
fn tally_and_report(run: &mut Run<'_>, out: &mut (dyn Write + Send)) -> Result<(), Error> {
    let Settings {
        mode,
        weighting,
        threads,
        report: style,
        ..
    } = run.settings;
    let progress = &run.monitor.progress;
    match mode {
        Mode::Tally if weighting.weights == Weights::Lines => {
            run.report(LineCount, out, |tally, style, out| {
                Ok(Report::tally(tally, *weighting, style).print(out)?)
            })
        }
        Mode::Tally => run.report(WeightSum, out, |tally, style, out| {
            Ok(Report::tally(tally, *weighting, style).print(out)?)
        }),
        Mode::Stats => run.report(Values, out, |tally, style, out| {
            Ok(
                Report::stats(&distribution::stats(tally, *threads), *weighting, style)
                    .print(out)?,
            )
        }),
        Mode::Histogram(binning) => run.report(binning.clone(), out, |tally, style, out| {
            Ok(Report::histogram(&binning.bins(tally)?, *weighting, style).print(out)?)
        }),
        &Mode::Blocks { p0, sums } => run.report(Values, out, |tally, style, out| {
            let bins =
                distribution::blocks(tally, p0, sums, |done, all| progress.blocks(done, all));
            progress.wipe();
            Ok(Report::histogram(&bins, *weighting, style).print(out)?)
        }),
        Mode::Diff => Ok(Report::diff(&mut run.count_sides()?, *weighting, style).print(out)?),
        Mode::Load => {
            let ([mut tally], weighting) = run.load()?;
            Ok(Report::tally(&mut tally, weighting, style).print(out)?)
        }
        Mode::LoadDiff => {
            let (mut sides, weighting) = run.load()?;
            Ok(Report::diff(&mut sides, weighting, style).print(out)?)
        }
    }
}

fn progress(settings: &Settings) -> Progress {
    if settings.quiet || settings.live || settings.awaits_typing || !io::stderr().is_terminal() {
        return Progress::default();
    }
    Progress::new(input::total_size(&settings.inputs))
}

fn failure_of(result: Result<(), Error>) -> Vec<Failure> {
    match result {
        // A reader that leaves early, as `head` does, has all it wants.
        Err(Error::Output(error)) if error.kind() == ErrorKind::BrokenPipe => vec![],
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
