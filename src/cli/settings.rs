//! Turns the flags into each stage's own settings.

use std::io::{self, IsTerminal};

use super::flags::{Flags, Sort};
use super::values::Bins;
use crate::base::os;
use crate::base::parallel::Threads;
use crate::distribution::Binning;
use crate::input::{self, Input};
use crate::line::Rules;
use crate::report::{self, Format, Order, Selection};
use crate::terminal;
use crate::weight::{Weighting, Weights};

pub struct Settings {
    pub inputs: Vec<Input>,
    pub reading: input::Settings,
    pub rules: Rules,
    pub mode: Mode,
    pub report: report::Settings,
    pub threads: Threads,
    pub live: bool,
    pub quiet: bool,
    /// Whether the user may not know that we are waiting for them to type.
    pub awaits_typing: bool,
    /// Notes on flags that can have no effect.
    pub idle_flags: Vec<String>,
}

pub enum Mode {
    Count,
    Weigh,
    Diff,
    Load,
    LoadDiff,
    Stats,
    Histogram(Binning),
    Blocks { p0: f64, sums: bool },
}

impl Flags {
    pub(super) fn settings(self) -> Result<Settings, String> {
        let threads = Threads(self.other.threads);
        let (mode, report) = (self.mode()?, self.report(threads)?);
        let live = self.report.live && report.screen.obeys_codes;
        let (reading, rules) = self.lines(live)?;
        Ok(Settings {
            inputs: self.inputs()?,
            reading,
            rules,
            mode,
            live,
            report,
            threads,
            quiet: self.other.quiet,
            awaits_typing: self.files.is_empty() && io::stdin().is_terminal(),
            idle_flags: self.idle_flags(),
        })
    }

    fn idle_flags(&self) -> Vec<String> {
        let (keys, weights) = (&self.keys, &self.weights);
        let has_weights = self.number_read() != Weights::Lines;
        let has_fields =
            keys.fields.is_some() || weights.weight_field.is_some() || self.input.header;
        let draws_bars = matches!(self.report.format, Format::Table | Format::Markdown);
        let cases = [
            ("-e", weights.erase && !has_weights, "without -i or -f"),
            (
                "-e",
                weights.erase && self.spread.hist.is_some(),
                "beside --hist",
            ),
            (
                "--numbers",
                weights.numbers.is_some() && !has_weights,
                "without -i or -f",
            ),
            (
                "-d",
                keys.delimiter.is_some() && !has_fields,
                "without -k or -W",
            ),
            ("--quoted", keys.quoted && !has_fields, "without -k or -W"),
            (
                "-b",
                self.report.bars && !draws_bars,
                "without --format table or markdown",
            ),
        ];
        let idle = cases.into_iter().filter(|&(_, is_idle, _)| is_idle);
        idle.map(|(flag, _, why)| format!("{flag} has no effect {why}"))
            .collect()
    }

    fn inputs(&self) -> Result<Vec<Input>, String> {
        let inputs = |path: &std::path::PathBuf| match path.to_str() {
            Some("-") => vec![Input::Stdin],
            _ => os::expand_wildcards(path)
                .into_iter()
                .map(Input::Path)
                .collect(),
        };
        let inputs: Vec<Input> = self.files.iter().flat_map(inputs).collect();
        match &inputs[..] {
            [Input::Stdin, Input::Stdin] if self.report.diff => {
                Err("--diff cannot read standard input twice".into())
            }
            [_, _] => Ok(inputs),
            _ if self.report.diff => {
                Err("--diff needs exactly two inputs: before and after".into())
            }
            [] => Ok(vec![Input::Stdin]),
            _ => Ok(inputs),
        }
    }

    fn mode(&self) -> Result<Mode, String> {
        let (spread, sums) = (&self.spread, self.asks_for_sums());
        if spread.p0.is_some() && !matches!(spread.hist, Some(Bins::Blocks)) {
            return Err("--p0 is only for --hist blocks".into());
        }
        Ok(match (spread.hist, self.input.load, self.report.diff) {
            (Some(Bins::Fixed(scale)), ..) => {
                Mode::Histogram(Binning::new(scale, sums, spread.range.as_ref()).map_err(|e| e.0)?)
            }
            (Some(Bins::Blocks), ..) => Mode::Blocks {
                p0: spread.p0.unwrap_or(0.05),
                sums,
            },
            _ if spread.stats => Mode::Stats,
            (None, true, true) => Mode::LoadDiff,
            (None, true, false) => Mode::Load,
            (None, false, true) => Mode::Diff,
            _ if self.number_read() == Weights::Lines => Mode::Count,
            _ => Mode::Weigh,
        })
    }

    fn asks_for_sums(&self) -> bool {
        self.weights.integral || self.weights.fractional
    }

    pub(super) fn is_distribution(&self) -> bool {
        self.spread.stats || self.spread.hist.is_some()
    }

    /// How a line's number is read, if it is.
    pub(super) fn number_read(&self) -> Weights {
        let flags = &self.weights;
        if flags.integral && flags.unit.is_none() {
            Weights::Integral
        } else if flags.fractional
            || flags.unit.is_some()
            || flags.weight_field.is_some()
            || self.is_distribution()
        {
            Weights::Fractional
        } else {
            Weights::Lines
        }
    }

    pub(super) fn weighting(&self) -> Weighting {
        let is_histogram = self.spread.hist.is_some();
        let weights = if is_histogram && !self.asks_for_sums() {
            Weights::Lines
        } else {
            self.number_read()
        };
        let erased =
            (self.weights.erase || self.spread.stats) && weights != Weights::Lines && !is_histogram;
        Weighting {
            weights,
            erased,
            unit: self.weights.unit,
        }
    }

    fn report(&self, threads: Threads) -> Result<report::Settings, String> {
        let flags = &self.report;
        if flags.format == Format::Uniq && self.is_distribution() {
            return Err("--format uniq cannot show --stats or --hist".into());
        }
        if flags.min.zip(flags.max).is_some_and(|(min, max)| min > max) {
            return Err("--min is greater than --max, so no row could show".into());
        }
        let order = match (flags.sort, self.spread.hist) {
            (Some(Sort::Weight), _) | (None, None) => Order::Weight,
            (Some(Sort::Key), None) => Order::Key,
            (_, Some(_)) => Order::Given,
        };
        Ok(report::Settings {
            weighting: self.weighting(),
            selection: Selection {
                min: flags.min,
                max: flags.max,
                order,
                reverse: flags.reverse,
                top: flags.top,
            },
            format: flags.format,
            precision: flags.precision,
            bars: flags.bars,
            screen: terminal::screen(flags.color),
            threads,
        })
    }
}
