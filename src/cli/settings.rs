//! Everything that a run is to do, as worked out from the flags.

use std::io::{self, IsTerminal};

use super::flags::Flags;
use super::values::Bins;
use crate::input::{self, Input};
use crate::notes::GivenFlags;
use crate::number::WeightKind;
use crate::pipeline::Plan;
use crate::report::{self, Format};
use crate::sys::os;
use crate::sys::parallel::Threads;
use crate::tally::distribution::Binning;
use crate::tally::spill::MemoryBudget;
use crate::tuning::Tuning;

/// The chance of a false edge under `--hist blocks`, unless `--p0` says otherwise.
const DEFAULT_P0: f64 = 0.05;

/// The settings of every stage. `source`, `aggregation` and `compares` are three separate choices.
pub struct Settings {
    pub inputs: Vec<Input>,
    pub source: Source,
    pub aggregation: Aggregation,
    /// Whether the two inputs are counted apart and compared, as `--diff` asks.
    pub compares: bool,
    pub reading: input::Settings,
    pub plan: Plan,
    pub report: report::Settings,
    pub threads: Threads,
    pub budget: MemoryBudget,
    pub live: bool,
    pub quiet: bool,
    /// Whether the user may not know that we are waiting for them to type.
    pub awaits_typing: bool,
    /// Notes on flags that can have no effect.
    pub notes_on_flags: Vec<String>,
    pub given: GivenFlags,
}

/// What the inputs hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Logs,
    /// Tallies that were saved as JSON, whose weights are added up as they stand.
    SavedTallies,
    /// Saved tallies of line counts. Each key is read as a line that was seen so many times.
    SavedLines,
}

/// What is found out about each key.
pub enum Aggregation {
    /// How many lines it has.
    Lines,
    /// The sum of its weights.
    Weights,
    /// How many different values a field has in its lines.
    Distinct,
    /// How many lines it has, and how many of those pass some tests.
    Rate,
    /// The sum, mean and percentiles of its weights.
    Stats,
    /// There are no keys, and the weights go in bins whose edges are known in advance.
    Histogram(Binning),
    /// The same, in bins that the data chooses. With `sums`, a bin adds up weights and not lines.
    Blocks { p0: f64, sums: bool },
}

impl Flags {
    pub(super) fn settings(self, tuning: &'static Tuning) -> Result<Settings, String> {
        let threads = Threads::new(self.other.threads, tuning);
        let aggregation = self.aggregation()?;
        let report = self.report_settings(threads, tuning)?;
        let live = self.report.live && report.screen.obeys_escape_codes;
        let inputs = self.inputs()?;
        let plan = self.plan(&inputs, tuning)?;
        Ok(Settings {
            reading: self.reading(&plan, live)?,
            inputs,
            source: self.source(),
            aggregation,
            compares: self.report.diff,
            plan,
            report,
            threads,
            budget: MemoryBudget::new(
                self.other.memory,
                self.flag_that_keeps_keys_in_memory(live),
                tuning,
            ),
            live,
            quiet: self.other.quiet,
            awaits_typing: self.files.is_empty() && io::stdin().is_terminal(),
            notes_on_flags: self.notes_on_flags(),
            given: self.given_flags(),
        })
    }

    fn inputs(&self) -> Result<Vec<Input>, String> {
        let mut inputs = Vec::new();
        for path in &self.files {
            match path.to_str() {
                Some("-") => inputs.push(Input::Stdin),
                _ => inputs.extend(os::expand_wildcards(path).into_iter().map(Input::Path)),
            }
        }
        match &inputs[..] {
            [Input::Stdin, Input::Stdin] if self.report.diff => {
                Err("--diff cannot read standard input twice. Name a file for one side, as in --diff before.log -".into())
            }
            [_, _] => Ok(inputs),
            _ if self.report.diff => {
                Err("--diff needs exactly two inputs, as in counts --diff before.log after.log".into())
            }
            [] => Ok(vec![Input::Stdin]),
            _ => Ok(inputs),
        }
    }

    fn source(&self) -> Source {
        let weights = &self.weights;
        let is_numbers_for_weights = weights.numbers.is_some() && self.keys.conditions.is_empty();
        let asks_for_weights =
            self.kind_of_number() != WeightKind::Lines || weights.erase || is_numbers_for_weights;
        match self.input.load {
            false => Source::Logs,
            true if asks_for_weights || weights.has_rate() => Source::SavedLines,
            true => Source::SavedTallies,
        }
    }

    fn aggregation(&self) -> Result<Aggregation, String> {
        let flags = &self.distribution;
        let sums = self.asks_for_sums();
        if flags.p0.is_some() && !matches!(flags.hist, Some(Bins::Blocks)) {
            return Err(
                "--p0 is only for --hist blocks. Leave it out, or choose those bins".into(),
            );
        }
        Ok(match flags.hist {
            Some(Bins::Fixed(scale)) => {
                let binning = Binning::new(scale, sums, flags.range.as_ref());
                Aggregation::Histogram(binning.map_err(|failure| failure.0)?)
            }
            Some(Bins::Blocks) => Aggregation::Blocks {
                p0: flags.p0.unwrap_or(DEFAULT_P0),
                sums,
            },
            None if flags.has_stats() => Aggregation::Stats,
            None if self.weights.has_rate() => Aggregation::Rate,
            None if self.weights.distinct().is_some() => Aggregation::Distinct,
            // The rows of a saved tally have weights already.
            None if self.input.load || self.kind_of_number() != WeightKind::Lines => {
                Aggregation::Weights
            }
            None => Aggregation::Lines,
        })
    }

    /// The flag, if there is one, whose report cannot be made from keys in temporary files.
    fn flag_that_keeps_keys_in_memory(&self, live: bool) -> Option<&'static str> {
        let flags = [
            ("--hist", self.distribution.hist.is_some()),
            ("--tree", self.report.tree.is_some()),
            ("--live", live),
        ];
        flags
            .into_iter()
            .find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    fn given_flags(&self) -> GivenFlags {
        let Self {
            keys,
            weights,
            time,
            input,
            ..
        } = self;
        let flags = [
            ("-f", weights.fractional),
            ("-W", weights.field().is_some()),
            ("--numbers", weights.numbers.is_some()),
            ("--unit", weights.unit.is_some()),
            ("--trim", keys.trim),
            ("-g", !keys.grep.is_empty()),
            ("-x", !keys.exclude.is_empty()),
            ("-d", keys.delimiter.is_some()),
            ("-o", keys.extract.is_some()),
            ("-m", keys.mask > 0 || keys.mask_all),
            ("--time-field", time.time_field.is_some()),
            ("--time-format", time.time_format.is_some()),
            ("--hist", self.distribution.hist.is_some()),
            ("--header", input.header),
            ("--records", input.records.is_some()),
            ("--load", input.load),
            ("--raw", input.raw),
            ("--encoding", input.encoding.is_some()),
        ];
        let given = flags.into_iter().filter(|&(_, is_given)| is_given);
        GivenFlags {
            flags: given.map(|(flag, _)| flag).collect(),
            each: input.each.clone(),
        }
    }

    fn notes_on_flags(&self) -> Vec<String> {
        let Self { keys, weights, .. } = self;
        let has_weights = self.kind_of_number() != WeightKind::Lines;
        let has_tests = !keys.conditions.is_empty() || weights.has_rate();
        let has_fields = keys.fields().is_some()
            || weights.field().is_some()
            || self.time.time_field.is_some()
            || self.input.header
            || weights.distinct().is_some()
            || has_tests;
        let draws_bars = matches!(self.report.format, Format::Table | Format::Markdown);
        let mut notes = Vec::new();
        let mut check = |flag: &str, is_idle: bool, why: &str| {
            if is_idle {
                notes.push(format!("{flag} has no effect {why}"));
            }
        };
        check(
            "-e",
            weights.erase && !has_weights,
            "without a weight. Add -i or -f to weigh each line by its last number",
        );
        check(
            "-e",
            weights.erase && self.distribution.hist.is_some(),
            "with --hist, which has no keys. Leave it out",
        );
        check(
            "--numbers",
            weights.numbers.is_some() && !has_weights && !has_tests,
            "without a weight. Add -i or -f to weigh each line by its last number",
        );
        check(
            "-d",
            keys.delimiter.is_some() && !has_fields,
            "unless a field is chosen. Add -k to count by a field, or -W to add one up",
        );
        check(
            "--quoted",
            keys.quoted && !has_fields,
            "unless a field is chosen. Add -k to count by a field, or -W to add one up",
        );
        check(
            "-b",
            self.report.bars && !draws_bars,
            "in this --format. Only table and markdown have bars",
        );
        notes.extend(
            keys.conditions
                .iter()
                .filter_map(|test| test.remark("--where")),
        );
        notes.extend(weights.rate.iter().filter_map(|test| test.remark("--rate")));
        for (flag, is_repeated) in [
            ("-k", keys.are_fields_repeated()),
            ("--distinct", weights.is_distinct_repeated()),
        ] {
            if is_repeated {
                notes.push(format!("{flag} was given more than once, so only the last was used. To count several fields, give {flag} once, with commas between them"));
            }
        }
        if weights.is_field_repeated() {
            notes.push("-W was given more than once, so only the last was used. A line has one weight, so run counts once for each field".into());
        }
        notes
    }
}
