//! Turns the flags into what is done with the input's lines: how they are read, and their rules.

use super::flags::Flags;
use crate::input::{self, HeaderSearch, Prefilter};
use crate::line::field::{Field, Fields, Quotes, Splitter};
use crate::line::key::{Extract, KeyRewriter, PART_END, Rewrite, Substitute};
use crate::line::weight::{NumberStyle, NumberSyntax, WeightExtractor, WeightKind};
use crate::line::{Filter, KeyRules, Rules};
use crate::text::pattern::Pattern;
use crate::tuning::Tuning;

/// A live view cannot wait for 64 KiB to show that a line was not a title.
const LIVE_PATIENCE: usize = 3;

impl Flags {
    pub(super) fn lines(
        &self,
        is_live: bool,
        tuning: &'static Tuning,
    ) -> Result<(input::Settings, Rules), String> {
        let (keys, weights) = (&self.keys, &self.weights);
        let patterns = |flag: &str, patterns: &[String]| -> Result<Vec<_>, String> {
            patterns
                .iter()
                .map(|pattern| self.pattern(flag, pattern))
                .collect()
        };
        let filter = Filter {
            trim: keys.trim,
            grep: patterns("--grep", &keys.grep)?,
            exclude: patterns("--exclude", &keys.exclude)?,
        };
        let extract = patterns("--extract", keys.extract.as_slice())?.pop();
        let weight_name = weights.weight_field.as_ref().and_then(Field::name);
        let weight_group = extract
            .as_ref()
            .zip(weight_name)
            .and_then(|(pattern, name)| pattern.group_named(name));
        if self.spread.hist.is_some() && extract.is_some() && weight_group.is_none() {
            return Err("--hist has no keys, so --extract goes with it only where -W names one of its groups".into());
        }

        let key_fields = keys.fields.clone().map_or(vec![], |list| list.0);
        let weight_field = weights
            .weight_field
            .clone()
            .filter(|_| weight_group.is_none());
        let delimiter = keys.delimiter.as_deref().map(str::as_bytes);
        let quotes = match keys.quoted {
            false => Quotes::Ignored,
            true if delimiter.is_some() || self.input.raw => Quotes::Doubled,
            true => Quotes::Escaped,
        };
        let reading = input::Settings {
            raw: self.input.raw,
            encoding: self.input.encoding,
            tuning,
            header: self.input.header.then(|| HeaderSearch {
                names: key_fields
                    .iter()
                    .chain(&weight_field)
                    .filter_map(Field::name)
                    .map(String::from)
                    .collect(),
                delimiter: delimiter.map(Vec::from),
                quotes,
                patience: if is_live { LIVE_PATIENCE } else { usize::MAX },
            }),
            records: patterns("--records", self.input.records.as_slice())?.pop(),
            // Records are matched whole, and a closing total is known by being the last line.
            prefilter: (self.input.records.is_none() && weights.weight_field.is_none())
                .then(|| Prefilter::new(&keys.grep, keys.ignore_case))
                .flatten(),
        };
        let has_fields = self.input.header || !key_fields.is_empty() || weight_field.is_some();
        let has_parts = self.report.tree == Some(None);
        let joiner = if has_parts && extract.is_none() {
            &[PART_END]
        } else {
            delimiter.unwrap_or(b" ")
        };
        let extract = extract.map(|pattern| {
            Extract::new(
                pattern,
                weight_group,
                if has_parts { PART_END } else { b' ' },
            )
        });
        let rules = Rules {
            filter,
            fields: has_fields.then(|| {
                Fields::new(
                    key_fields,
                    weight_field,
                    Splitter::new(delimiter, quotes, false),
                    joiner,
                    self.weighting().erased && weights.unit.is_some(),
                )
            }),
            weigher: self.weigher(tuning),
            range: self.spread.range.clone(),
            erase: self.weighting().erased,
            key: KeyRules::new(
                extract,
                KeyRewriter::new(self.steps()?, has_parts),
                self.spread.hist.is_some(),
            ),
        };
        Ok((reading, rules))
    }

    fn weigher(&self, tuning: &'static Tuning) -> Option<WeightExtractor> {
        let syntax = NumberSyntax {
            fractions: self.number_read() == WeightKind::Fractional,
            numbers: self.weights.numbers.unwrap_or(NumberStyle::Plain),
            spaces: false,
        };
        (self.number_read() != WeightKind::Lines).then(|| {
            let has_field = self.weights.weight_field.is_some();
            WeightExtractor::new(
                syntax,
                self.weights.unit,
                has_field,
                self.is_distribution(),
                tuning,
            )
        })
    }

    fn steps(&self) -> Result<Vec<Rewrite>, String> {
        let mut steps = Vec::new();
        for [pattern, text] in self.keys.sub.as_chunks().0 {
            let substitute = Substitute::new(self.pattern("--sub", pattern)?, text);
            steps.push(Rewrite::Substitute(
                substitute.map_err(|cause| format!("--sub: {cause}"))?,
            ));
        }
        match self.keys.mask {
            0 => {}
            1 => steps.push(Rewrite::MaskNumbers),
            _ => steps.push(Rewrite::MaskWords),
        }
        steps.extend(self.keys.ignore_case.then_some(Rewrite::FoldCase));
        Ok(steps)
    }

    fn pattern(&self, flag: &str, pattern: &str) -> Result<Pattern, String> {
        Pattern::new(pattern, self.keys.ignore_case, self.input.raw)
            .map_err(|cause| format!("{flag}: bad regex: {cause}"))
    }
}
