//! Takes the inputs through to their tallies, and collects what must be said afterwards.

use std::io::{self, IsTerminal};

use crate::cli::Settings;
use crate::decimal::Decimal;
use crate::failure::{Error, Failure};
use crate::input::{Chunk, Input, ReadObserver, Reader, Source};
use crate::line::Observations;
use crate::line::weight::Weighting;
use crate::notes::Message;
use crate::report::Printer;
use crate::saved::Loader;
use crate::tally::{Measure, ParallelCount, Tally, WeightSum};
use crate::terminal::{Monitor, with_live_view};

/// A diff has a tally for each side, and one for the changes.
const DIFF_TALLIES: usize = 3;

type Side<'a, M> = (Tally<'a, <M as Measure>::Value>, u64);

pub struct Run<'a> {
    pub settings: &'a Settings,
    pub monitor: &'a Monitor,
    open: &'a (dyn Fn(&Input) -> Source<'a> + Sync),
    /// Where the notes of all threads end up.
    noticed: Observations,
    /// The first lines, which show why fields may be missing.
    head: Option<Chunk>,
    remarks: Vec<String>,
    /// Those that still leave a report worth printing.
    failures: Vec<Failure>,
}

impl<'a> Run<'a> {
    pub fn new(
        settings: &'a Settings,
        monitor: &'a Monitor,
        open: &'a (dyn Fn(&Input) -> Source<'a> + Sync),
    ) -> Self {
        Self {
            settings,
            monitor,
            open,
            noticed: Observations::default(),
            head: None,
            remarks: settings.idle_flags.clone(),
            failures: Vec::new(),
        }
    }

    /// Counts all the inputs and prints their tally; under `--live`, along the way too.
    pub fn count<M: Measure>(
        &mut self,
        measure: M,
        out: &mut Printer<'_>,
        print: impl Fn(Tally<'a, M::Value>, &mut Printer<'_>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let (running, Settings { inputs, live, .. }) = (
            ParallelCount::new(measure, Tally::new(&self.settings.budget, 1)),
            self.settings,
        );
        let mut read = || self.read(inputs, &running);
        let result = if *live {
            with_live_view(
                &out.settings,
                |frame| print(running.snapshot(), frame),
                read,
            )
        } else {
            read()
        };
        self.monitor.reading_done();
        result?;
        print(running.finish(&mut self.noticed), out)
    }

    /// The tallies of the two inputs of a diff, with a note if their sums would mislead.
    pub fn count_changes(&mut self) -> Result<[Tally<'a, Decimal>; 2], Error> {
        let [(before, old), (after, new)] = self.count_sides(WeightSum)?;
        if old > 0 && new > 0 {
            let [old_total, new_total] = [&before, &after].map(Tally::total);
            let [old_mean, new_mean] = [old_total.over(old), new_total.over(new)];
            if (new_mean - old_mean).abs() > old_mean.abs().over(10)
                && new_mean.cmp(&old_mean) != new_total.cmp(&old_total)
            {
                let way = if new_mean > old_mean { "more" } else { "less" };
                self.remarks.push(format!(
                    "the runs have {old} and {new} lines, and a line weighs {way} on average, which the sums hide; --stats compares means"
                ));
            }
        }
        Ok([before, after])
    }

    /// The tally of each input of a diff, and how many lines it counted.
    pub fn count_sides<M: Measure>(&mut self, measure: M) -> Result<[Side<'a, M>; 2], Error> {
        let sides = [(); 2].map(|()| {
            ParallelCount::new(
                measure.clone(),
                Tally::new(&self.settings.budget, DIFF_TALLIES),
            )
        });
        let mut inputs = self.settings.inputs.chunks(1).zip(&sides);
        let result = inputs.try_for_each(|(input, side)| self.read(input, side));
        self.monitor.reading_done();
        if self.monitor.interrupted() {
            // Every key that had not been reached would show as gone.
            return Err(Error::Refused(vec![]));
        }
        result.map(|()| {
            sides.map(|side| {
                (
                    side.finish(&mut self.noticed),
                    std::mem::take(&mut self.noticed.lines),
                )
            })
        })
    }

    /// Loads the inputs into one tally, or into one each for a diff, and sets their `weighting`.
    pub fn load<const N: usize>(
        &mut self,
        weighting: &mut Weighting,
    ) -> Result<[Tally<'a, Decimal>; N], Error> {
        let Settings {
            inputs, reading, ..
        } = self.settings;
        let mut loader = Loader::new(self.settings.rules.clone(), &mut self.noticed, reading);
        let sharers = if N > 1 { DIFF_TALLIES } else { 1 };
        let tallies: [Tally<'a, Decimal>; N] =
            std::array::from_fn(|_| Tally::new(&self.settings.budget, sharers));
        let mut parts = inputs.chunks(inputs.len() / N).zip(&tallies);
        let result =
            parts.try_for_each(|(inputs, tally)| loader.load(inputs.iter().map(self.open), tally));
        self.monitor.reading_done();
        result?;
        self.remarks.append(&mut loader.remarks);
        *weighting = loader.weighting.unwrap_or(*weighting);
        Ok(tallies)
    }

    /// The notes, and the failures that did not prevent the report.
    pub fn finish(mut self) -> (Vec<Message>, Vec<Failure>) {
        let has_header = self.settings.reading.header.is_some();
        let words = self
            .settings
            .rules
            .advice(&self.noticed, self.head.as_ref(), has_header);
        let [notes, errors] = self.noticed.messages(&words);
        let mut messages: Vec<Message> = self.remarks.into_iter().map(Message::from).collect();
        messages.extend(notes);
        messages.extend(self.settings.budget.remark().map(Message::from));
        self.failures
            .extend(errors.into_iter().map(|error| Failure(error.text)));
        (messages, self.failures)
    }

    fn read<M: Measure>(
        &mut self,
        inputs: &'a [Input],
        running: &ParallelCount<'_, M>,
    ) -> Result<(), Error> {
        let mut reader = Reader::new(inputs, self.open, &self.settings.reading);
        loop {
            running.count(&reader, &self.settings.rules, self.settings.threads);
            self.settings.budget.check()?;
            if !reader.is_paused() {
                break;
            }
            reader.resume(self.monitor.signals.comes_soon());
        }
        let outcome = reader.finish();
        // Most programs print their debugging output where a pipe does not take it.
        let is_empty = outcome.is_empty()
            && self.settings.reading.header.is_none()
            && !self.monitor.interrupted();
        if is_empty && io::stderr().is_terminal() && inputs.iter().all(Input::is_piped) {
            self.remarks.push("the pipe was empty; if the program prints to standard error, put 2>&1 before the |".into());
        }
        if self.settings.rules.fields.is_some() {
            self.head
                .get_or_insert_with(|| outcome.head(&self.settings.reading));
        }
        let failures = outcome.failures.into_iter().map(|(_, failure)| failure);
        if outcome.is_refused {
            return Err(Error::Refused(failures.collect()));
        }
        self.failures.extend(failures);
        let remark =
            |name: String| format!("{name} looks like a saved tally; --load reads it as one");
        self.remarks.extend(outcome.saved_tally.map(remark));
        Ok(())
    }
}
