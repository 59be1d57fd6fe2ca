//! Takes the inputs through to their tallies, and collects what must be said afterwards.

use std::io::{self, Write};

use crate::base::decimal::Decimal;
use crate::base::failure::Failure;
use crate::cli::Settings;
use crate::input::{Input, Reader, Source};
use crate::report;
use crate::saved::Loader;
use crate::tally::{Measure, Rules, Running, Tally, WeightSum};
use crate::terminal::{self, Monitor};
use crate::weight::Weighting;

pub enum Error {
    /// There is no report, for these reasons.
    Refused(Vec<Failure>),
    Output(io::Error),
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Refused(vec![failure])
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

type Out<'o> = &'o mut (dyn Write + Send);

pub struct Run<'a> {
    pub settings: &'a Settings,
    pub monitor: &'a Monitor,
    open: &'a (dyn Fn(&Input) -> Source<'a> + Sync),
    /// Where the notes of all threads end up.
    noted: Rules,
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
        let noted = settings.rules.clone();
        Self {
            settings,
            monitor,
            open,
            noted,
            remarks: Vec::new(),
            failures: Vec::new(),
        }
    }

    /// Counts all the inputs and prints their tally; under `--live`, along the way too.
    pub fn report<M: Measure>(
        &mut self,
        measure: M,
        out: Out<'_>,
        print: impl Fn(&mut Tally<M::Value>, &report::Settings, Out<'_>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let Settings {
            inputs,
            report: style,
            live,
            ..
        } = self.settings;
        let (running, mut result) = (Running::new(measure), Ok(()));
        let mut count = || result = self.count(inputs, &running);
        if *live {
            let draw = |style: &report::Settings| {
                let mut frame = Vec::new();
                if let Err(Error::Refused(failures)) =
                    print(&mut running.snapshot(), style, &mut frame)
                {
                    frame.extend(failures.iter().flat_map(|failure| failure.0.bytes()));
                }
                frame
            };
            terminal::with_live_view(style, draw, count);
        } else {
            count();
        }
        self.monitor.reading_done();
        result?;
        print(&mut running.finish(&mut self.noted), style, out)
    }

    /// The tallies of the two inputs of a diff.
    pub fn count_sides(&mut self) -> Result<[Tally<Decimal>; 2], Error> {
        let sides = [Running::new(WeightSum), Running::new(WeightSum)];
        let mut inputs = self.settings.inputs.chunks(1).zip(&sides);
        let result = inputs.try_for_each(|(input, side)| self.count(input, side));
        self.monitor.reading_done();
        result.map(|()| sides.map(|side| side.finish(&mut self.noted)))
    }

    /// Loads the inputs into one tally, or into one each for a diff.
    pub fn load<const N: usize>(&mut self) -> Result<([Tally<Decimal>; N], Weighting), Error> {
        let Settings {
            inputs, reading, ..
        } = self.settings;
        let mut loader = Loader::new(&mut self.noted, *reading);
        let mut tallies: [Tally<Decimal>; N] = std::array::from_fn(|_| Tally::default());
        let mut parts = inputs.chunks(inputs.len() / N).zip(&mut tallies);
        let result =
            parts.try_for_each(|(inputs, tally)| loader.load(inputs.iter().map(self.open), tally));
        self.monitor.reading_done();
        result?;
        self.remarks.append(&mut loader.remarks);
        Ok((tallies, loader.weighting()))
    }

    /// The notes, and the failures that did not prevent the report.
    pub fn finish(mut self) -> (Vec<String>, Vec<Failure>) {
        self.remarks.extend(self.noted.remarks());
        self.failures
            .extend(self.noted.state.notes.error().map(Failure));
        (self.remarks, self.failures)
    }

    fn count<M: Measure>(
        &mut self,
        inputs: &'a [Input],
        running: &Running<M>,
    ) -> Result<(), Error> {
        let mut reader = Reader::new(inputs.iter().map(self.open), self.settings.reading);
        running.count(&mut reader, &self.settings.rules, self.settings.threads);
        if reader.refused {
            return Err(Error::Refused(reader.failures));
        }
        self.failures.append(&mut reader.failures);
        let remark =
            |name: String| format!("{name} looks like a saved tally; --load reads it as one");
        self.remarks.extend(reader.saved_tally.map(remark));
        Ok(())
    }
}
