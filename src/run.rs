//! One run of the program: it fills tallies from the inputs, prints them, and collects what must be
//! said afterwards.

use std::io::{self, IsTerminal, Write};

use crate::advice::{advice, notes_on_mixtures, nothing_matched, only_wrapper_was_counted};
use crate::cli::{Aggregation, Settings, Source};
use crate::counted::Counted;
use crate::failure::{Error, Failure};
use crate::input::{self, Chunk, Input, ReadObserver, Reader};
use crate::notes::Message;
use crate::number::decimal::Decimal;
use crate::pipeline::Observations;
use crate::report::Printer;
use crate::saved::Loader;
use crate::tally::distribution::EveryValue;
use crate::tally::{LineCount, Measure, ParallelCount, PassedLines, Tally, WeightSum};
use crate::terminal::{Monitor, with_live_view};

/// A diff has a tally for each side, and one for the changes. They share the memory budget.
const DIFF_TALLIES: usize = 3;

/// Opens an input. The tests give their own, to read from memory.
pub type Opener<'a> = dyn Fn(&Input) -> input::Source<'a> + Sync + 'a;

/// The tally of one input of a diff.
struct Side<'a, V> {
    tally: Tally<'a, V>,
    /// How many lines were weighed for it.
    lines: u64,
}

pub struct Run<'a> {
    settings: &'a Settings,
    monitor: &'a Monitor,
    open: Box<Opener<'a>>,
    loader: Loader<'a>,
    /// What all the threads observed about the lines.
    observed: Observations,
    /// The first lines of the first input, which show why fields may be missing.
    first_lines: Option<Chunk>,
    /// The notes that are not about single lines.
    remarks: Vec<String>,
    /// The failures that still leave a report worth printing.
    failures: Vec<Failure>,
}

impl<'a> Run<'a> {
    pub fn new(settings: &'a Settings, monitor: &'a Monitor, open: Box<Opener<'a>>) -> Self {
        Self {
            settings,
            monitor,
            open,
            loader: Loader::new(
                &settings.reading,
                &settings.budget,
                settings.source == Source::SavedLines,
            ),
            observed: Observations::default(),
            first_lines: None,
            remarks: settings.notes_on_flags.clone(),
            failures: Vec::new(),
        }
    }

    /// Streams the inputs into the kind of tally that the flags need.
    pub fn count(&mut self) -> Result<Counted<'a>, Error> {
        let settings = self.settings;
        match settings.aggregation {
            Aggregation::Lines | Aggregation::Weights if settings.compares => {
                let sides = self.count_sides(WeightSum)?;
                self.remarks.extend(
                    misleading_sums(&sides).filter(|_| settings.source != Source::SavedTallies),
                );
                Ok(Counted::Diff(sides.map(|side| side.tally)))
            }
            Aggregation::Distinct if settings.compares => Ok(Counted::DistinctDiff(
                self.count_sides(LineCount)?.map(|side| side.tally),
            )),
            Aggregation::Stats if settings.compares => Ok(Counted::StatsDiff(
                self.count_sides(EveryValue::default())?
                    .map(|side| side.tally),
            )),
            Aggregation::Lines => self.count_together(LineCount, Counted::Lines),
            Aggregation::Weights => self.count_together(WeightSum, Counted::Weights),
            Aggregation::Distinct => self.count_together(LineCount, Counted::Distinct),
            Aggregation::Rate => self.count_together(PassedLines, Counted::Rate),
            Aggregation::Stats => self.count_together(EveryValue::default(), Counted::Stats),
            Aggregation::Histogram(ref binning) => {
                self.count_together(binning.clone(), |bins| Counted::Histogram(bins, binning))
            }
            Aggregation::Blocks { p0, sums } => {
                self.count_together(EveryValue::default(), |values| Counted::Blocks {
                    values,
                    p0,
                    sums,
                })
            }
        }
    }

    /// Ranks and prints what was counted. It returns the number of rows printed.
    pub fn print(
        &mut self,
        counted: Counted<'_>,
        out: &mut (dyn Write + Send),
    ) -> Result<usize, Error> {
        let mut printer = Printer {
            settings: self.settings.report.clone(),
            out,
            rows: 0,
            notes: Vec::new(),
        };
        // Saved weights that are added up as they stand keep their meaning.
        let adds_saved_weights = self.settings.source == Source::SavedTallies
            && matches!(self.settings.aggregation, Aggregation::Weights);
        if let Some(weighting) = self.loader.weighting.filter(|_| adds_saved_weights) {
            printer.settings.weighting = weighting;
        }
        counted.print(&mut printer, self.settings.threads, &self.monitor.progress)?;
        self.remarks.append(&mut printer.notes);
        Ok(printer.rows)
    }

    /// The notes, and the failures that did not prevent the report.
    pub fn finish(mut self) -> (Vec<Message>, Vec<Failure>) {
        self.observed.notes.merge(&self.loader.notes);
        let Settings { plan, given, .. } = self.settings;
        let observed = &self.observed;
        let first_lines = || self.first_lines.iter().flat_map(Chunk::lines);
        let context = advice(plan, given, observed, first_lines());
        self.remarks
            .extend(nothing_matched(&plan.filter, observed, first_lines()));
        let inputs = self.settings.inputs.len();
        let wrapper = only_wrapper_was_counted(plan, given, observed, inputs, first_lines());
        self.remarks.extend(wrapper);
        let remarks = self.remarks.into_iter().chain(self.loader.remarks);
        let mut notes: Vec<Message> = remarks.map(Message::from).collect();
        notes.extend(observed.notes.messages(false, &context));
        notes.extend(notes_on_mixtures(&observed.notes, given));
        notes.extend(self.settings.budget.remark().map(Message::from));
        self.failures.extend(
            observed
                .notes
                .messages(true, &context)
                .map(|error| Failure(error.text)),
        );
        (notes, self.failures)
    }

    /// Counts all the inputs into one tally. Under `--live` it is printed along the way.
    fn count_together<M: Measure>(
        &mut self,
        measure: M,
        as_counted: impl Fn(Tally<'a, M::Value>) -> Counted<'a> + Sync,
    ) -> Result<Counted<'a>, Error> {
        let progress = &self.monitor.progress;
        let settings = self.settings;
        // The pairs of `--distinct` share the budget with the tally that is made of them.
        let tallies = 1 + usize::from(settings.plan.distinct.is_some());
        let count = ParallelCount::new(
            &settings.plan,
            measure,
            Tally::new(&settings.budget, tallies),
        );
        let mut fill = || self.fill(&count, &settings.inputs);
        let result = if settings.live {
            with_live_view(
                &settings.report,
                |frame| as_counted(count.snapshot()).print(frame, settings.threads, progress),
                fill,
            )
        } else {
            fill()
        };
        self.monitor.reading_done();
        result?;
        let (tally, observed) = count.finish();
        self.observed.merge(&observed);
        Ok(as_counted(tally))
    }

    /// Counts each of the two inputs of a diff into a tally of its own.
    fn count_sides<M: Measure>(&mut self, measure: M) -> Result<[Side<'a, M::Value>; 2], Error> {
        let Settings {
            plan,
            inputs,
            budget,
            ..
        } = self.settings;
        let counts = [(); 2]
            .map(|()| ParallelCount::new(plan, measure.clone(), Tally::new(budget, DIFF_TALLIES)));
        let result = counts
            .iter()
            .zip(inputs.chunks(1))
            .try_for_each(|(count, input)| self.fill(count, input));
        self.monitor.reading_done();
        if self.monitor.interrupted() {
            // Every key that had not been reached would show as gone.
            return Err(Error::Interrupted);
        }
        result?;
        Ok(counts.map(|count| {
            let (tally, observed) = count.finish();
            self.observed.merge(&observed);
            Side {
                tally,
                lines: observed.lines,
            }
        }))
    }

    fn fill<M: Measure>(
        &mut self,
        count: &ParallelCount<'_, M>,
        inputs: &'a [Input],
    ) -> Result<(), Error> {
        match self.settings.source {
            Source::Logs => self.read_logs(count, inputs),
            Source::SavedTallies | Source::SavedLines => count.count_saved(|add_row| {
                let mut sources = inputs.iter().map(&self.open);
                sources.try_for_each(|source| self.loader.load(source, add_row))
            }),
        }
    }

    fn read_logs<M: Measure>(
        &mut self,
        count: &ParallelCount<'_, M>,
        inputs: &'a [Input],
    ) -> Result<(), Error> {
        let settings = self.settings;
        let may_decoders_take = |bytes| settings.budget.has_room_beside_keys(bytes);
        let open = |input: &Input| (self.open)(input);
        let mut reader = Reader::new(inputs, &open, &settings.reading, &may_decoders_take);
        loop {
            count.count_logs(&reader, settings.threads);
            settings.budget.check()?;
            // The reader pauses when a pipe ends within a line, which Ctrl-C may have cut short.
            if !reader.is_paused() {
                break;
            }
            reader.resume(self.monitor.signals.wait_for_late_signal());
        }
        let outcome = reader.finish();

        // Most programs print their debugging output where a pipe does not take it.
        let is_empty =
            outcome.is_empty() && settings.reading.header.is_none() && !self.monitor.interrupted();
        if is_empty && io::stderr().is_terminal() && inputs.iter().all(Input::is_piped) {
            self.remarks.push("the pipe was empty. If the program prints to standard error, put 2>&1 before the |, as in my-prog 2>&1 | counts".into());
        }
        let plan = &settings.plan;
        if !plan.fields.is_empty() || !plan.filter.grep.is_empty() || plan.weight.is_some() {
            self.first_lines
                .get_or_insert_with(|| outcome.first_lines(&settings.reading));
        }
        let failures = outcome.failures.into_iter().map(|(_, failure)| failure);
        if outcome.is_refused {
            return Err(Error::Refused(failures.collect()));
        }
        self.failures.extend(failures);
        if let Some(name) = outcome.saved_tally {
            self.remarks.push(format!(
                "{name} looks like a saved tally, but was counted as lines of text. Use --load to read it as a tally"
            ));
        }
        Ok(())
    }
}

/// A note, if the average line moved by over a tenth and the total did not move the same way.
fn misleading_sums([before, after]: &[Side<'_, Decimal>; 2]) -> Option<String> {
    if before.lines == 0 || after.lines == 0 {
        return None;
    }
    let [old_total, new_total] = [before, after].map(|side| side.tally.total());
    let old_mean = old_total.divided_by(before.lines);
    let new_mean = new_total.divided_by(after.lines);
    let has_moved = (new_mean - old_mean).abs() > old_mean.abs().divided_by(10);
    if !has_moved || new_mean.cmp(&old_mean) == new_total.cmp(&old_total) {
        return None;
    }
    let way = if new_mean > old_mean { "more" } else { "less" };
    Some(format!(
        "the sums may mislead: the inputs have {} and {} lines, and the average line weighs {way} in the second. Use --stats to compare the means",
        before.lines, after.lines
    ))
}
