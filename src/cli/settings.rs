//! Turns the flags into each stage's own settings.

use std::io::{self, IsTerminal};

use super::flags::{Flags, Sort};
use super::values::Bins;
use crate::decimal::Decimal;
use crate::input::{self, Input};
use crate::line::Rules;
use crate::line::key::PART_END;
use crate::line::weight::{WeightKind, Weighting};
use crate::report::{self, Format, Nesting, Order, RowSelection};
use crate::sys::os;
use crate::sys::parallel::Threads;
use crate::tally::distribution::{Binning, Stats};
use crate::tally::spill::MemoryBudget;
use crate::terminal;
use crate::tuning::Tuning;

pub struct Settings {
    pub inputs: Vec<Input>,
    pub reading: input::Settings,
    pub rules: Rules,
    pub mode: Mode,
    pub report: report::Settings,
    pub threads: Threads,
    pub budget: MemoryBudget,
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
    StatsDiff,
    Histogram(Binning),
    Blocks { p0: f64, sums: bool },
}

impl Flags {
    pub(super) fn settings(self, tuning: &'static Tuning) -> Result<Settings, String> {
        let threads = Threads::new(self.other.threads, tuning);
        let (mode, report) = (self.mode()?, self.report(threads, tuning)?);
        let live = self.report.live && report.screen.obeys_codes;
        let (reading, rules) = self.lines(live, tuning)?;
        let holders = [
            ("--stats", self.spread.stats),
            ("--hist", self.spread.hist.is_some()),
            ("--tree", self.report.tree.is_some()),
            ("--live", live),
        ];
        let held_by = holders
            .into_iter()
            .find_map(|(flag, is_given)| is_given.then_some(flag));
        Ok(Settings {
            budget: MemoryBudget::new(self.other.memory, held_by, tuning),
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
        let has_weights = self.number_read() != WeightKind::Lines;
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
            (_, _, true) if spread.stats => Mode::StatsDiff,
            _ if spread.stats => Mode::Stats,
            (None, true, true) => Mode::LoadDiff,
            (None, true, false) => Mode::Load,
            (None, false, true) => Mode::Diff,
            _ if self.number_read() == WeightKind::Lines => Mode::Count,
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
    pub(super) fn number_read(&self) -> WeightKind {
        let flags = &self.weights;
        if flags.integral && flags.unit.is_none() {
            WeightKind::Integral
        } else if flags.fractional
            || flags.unit.is_some()
            || flags.weight_field.is_some()
            || self.is_distribution()
        {
            WeightKind::Fractional
        } else {
            WeightKind::Lines
        }
    }

    pub(super) fn weighting(&self) -> Weighting {
        let is_histogram = self.spread.hist.is_some();
        let weights = if is_histogram && !self.asks_for_sums() {
            WeightKind::Lines
        } else {
            self.number_read()
        };
        let erased = (self.weights.erase || self.spread.stats)
            && weights != WeightKind::Lines
            && !is_histogram;
        Weighting {
            weights,
            erased,
            unit: self.weights.unit,
        }
    }

    fn nesting(&self) -> Result<Option<Nesting>, &'static str> {
        let (keys, tops) = (
            &self.keys,
            self.report.top.as_ref().map_or(&[][..], |tops| &tops.0),
        );
        let (separator, joiner) = match &self.report.tree {
            None if tops.len() > 1 => return Err("-n takes a list only under --tree"),
            None => return Ok(None),
            Some(_) if self.is_distribution() => {
                return Err("--tree adds up weights, so it cannot show --stats or --hist");
            }
            Some(_) if self.report.format == Format::Uniq => {
                return Err("--format uniq has no levels, so it cannot show --tree");
            }
            Some(Some(separator)) => (separator.as_bytes(), None),
            Some(None) if self.input.load => {
                return Err("a saved key has no parts, so --load needs --tree=SEP");
            }
            Some(None) if keys.extract.is_some() => (&[PART_END][..], Some(" ")),
            Some(None) if keys.fields.is_some() => {
                (&[PART_END][..], keys.delimiter.as_deref().or(Some(" ")))
            }
            Some(None) => {
                return Err(
                    "--tree nests by the fields of -k or the groups of -o; --tree=SEP cuts keys at SEP",
                );
            }
        };
        let deeper_tops = tops[usize::from(tops.len() > 1)..].into();
        Ok(Some(Nesting {
            separator: separator.into(),
            joiner: joiner.map(Into::into),
            deeper_tops,
        }))
    }

    fn report(
        &self,
        threads: Threads,
        tuning: &'static Tuning,
    ) -> Result<report::Settings, String> {
        let flags = &self.report;
        if flags.format == Format::Uniq && self.is_distribution() {
            return Err("--format uniq cannot show --stats or --hist".into());
        }
        if flags.min.zip(flags.max).is_some_and(|(min, max)| min > max) {
            return Err("--min is greater than --max, so no row could show".into());
        }
        let order = match (flags.sort, self.spread.hist) {
            (None | Some(Sort::Key), Some(_)) => Order::Given,
            (Some(Sort::Key), None) => Order::Key,
            _ => Order::Weight,
        };
        let statistic: Option<fn(&Stats) -> Decimal> = match flags.sort {
            Some(Sort::Weight) if flags.diff && self.spread.stats => Some(|stats| stats.sum),
            None | Some(Sort::Weight | Sort::Key) => None,
            _ if !self.spread.stats => {
                return Err("--sort by lines, mean, p50, p99 or max needs --stats".into());
            }
            Some(Sort::Lines) => Some(|stats| stats.lines.into()),
            Some(Sort::Mean) => Some(Stats::mean),
            Some(Sort::P50) => Some(|stats| stats.p50),
            Some(Sort::P99) => Some(|stats| stats.p99),
            Some(Sort::Max) => Some(|stats| stats.max),
        };
        Ok(report::Settings {
            weighting: self.weighting(),
            selection: RowSelection {
                min: flags.min,
                max: flags.max,
                order,
                reverse: flags.reverse,
                top: flags.top.as_ref().map(|tops| tops.0[0]),
            },
            statistic,
            nesting: self.nesting()?,
            format: flags.format,
            precision: flags.precision,
            bars: flags.bars,
            screen: terminal::screen(flags.color),
            tuning,
            threads,
        })
    }
}
