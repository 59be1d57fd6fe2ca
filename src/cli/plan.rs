//! Turns the flags into the plan for each line, and into the settings for reading.

use super::flags::Flags;
use crate::input::{self, HeaderSearch, Input, Prefilter};
use crate::number::{NumberStyle, NumberSyntax, WeightKind};
use crate::pipeline::{
    Condition, DistinctPlan, ExtractPlan, FieldRequests, FilterPlan, KeyPlan, KeySource,
    LeadingParts, PART_END, Plan, Rewrite, Substitution, Test, TestOptions, WeightPlan,
    WeightSource, WrittenCondition, name_in_key,
};
use crate::syntax::field_list::Field;
use crate::syntax::quotes::Quotes;
use crate::text::pattern::Pattern;
use crate::tuning::Tuning;

/// A live view cannot wait for 64 KiB to show that a line was not a title, so it waits this many lines.
const LIVE_HEADER_PATIENCE: usize = 3;

/// The key of the row that all lines share.
const ALL: &[u8] = b"[all]";

impl Flags {
    /// Each step registers the fields that it needs as it is planned.
    pub(super) fn plan(&self, inputs: &[Input], tuning: &'static Tuning) -> Result<Plan, String> {
        if self.weights.numbers == Some(NumberStyle::Hex) && self.weights.field().is_none() {
            return Err("--numbers hex needs -W, because many words look like hex. Name the field that holds the number, as in -W 2".into());
        }
        let mut fields = self.field_requests();
        let filter = self.filter_plan()?;
        let bucket = self.bucket_plan(&mut fields)?;
        let key = self.key_plan(&mut fields)?;
        let weight = self.weight_plan(&mut fields, &key);
        let conditions = self.conditions("--where", &self.keys.conditions, &mut fields, tuning)?;
        let rate_tests = self.conditions("--rate", &self.weights.rate, &mut fields, tuning)?;
        let reads_times = bucket.is_some()
            || conditions
                .iter()
                .chain(&rate_tests)
                .any(|condition| condition.test.compares_times());
        if self.time.time_format.is_some() && !reads_times {
            return Err("--time-format says how the log writes its times, but nothing here uses them. Add --every 1h to count by time, or compare a field with a date, as in --where 'time>=2026-05-03'".into());
        }
        if self.time.time_zone.is_some() && !reads_times {
            return Err("--time-zone converts the times in the log, but nothing here uses them. Add --every 1h to count by time, or compare a field with a date, as in --where 'time>=2026-05-03'".into());
        }
        let distinct = (self.weights.distinct())
            .map(|chosen| DistinctPlan::new(chosen, self.keys.ignore_case, &mut fields));
        Ok(Plan {
            conditions,
            rate_tests,
            distinct,
            filter,
            fields,
            bucket,
            weight,
            file_names: self.file_names(inputs)?,
            key,
            tuning,
        })
    }

    pub(super) fn reading(&self, plan: &Plan, is_live: bool) -> Result<input::Settings, String> {
        let lists = self.time.time_field.iter().chain(self.weights.distinct());
        let has_names = plan.fields.names().next().is_some()
            || lists
                .clone()
                .any(|list| !list.names_of_list(|_| false).is_empty());
        let header = self.input.header.then(|| HeaderSearch {
            names: plan.fields.names().map(String::from).collect(),
            lists: lists.cloned().collect(),
            delimiter: plan.fields.delimiter.clone(),
            quotes: plan.fields.quotes,
            patience: if is_live {
                LIVE_HEADER_PATIENCE
            } else {
                usize::MAX
            },
        });
        // No line may be skipped unseen under `--records`, where it is a part of one that is matched
        // whole, or under `-W`, where a closing total is known by being the last line.
        let may_skip_lines = self.input.records.is_none() && self.weights.field().is_none();
        Ok(input::Settings {
            raw: self.input.raw,
            encoding: self.input.encoding,
            tuning: plan.tuning,
            header,
            wants_json_objects: (has_names || plan.bucket.is_some())
                && !self.input.header
                && !self.input.load
                && self.input.records.is_none()
                && self.input.each.is_none(),
            each: self.input.each.clone(),
            records: self
                .patterns("--records", self.input.records.as_slice())?
                .pop(),
            prefilter: may_skip_lines
                .then(|| Prefilter::new(&self.keys.grep, self.keys.ignore_case))
                .flatten(),
        })
    }

    fn field_requests(&self) -> FieldRequests {
        let delimiter = self.keys.delimiter.as_deref().map(str::as_bytes);
        let quotes = match self.keys.quoted {
            false => Quotes::Ignored,
            true if delimiter.is_some() || self.input.raw => Quotes::Doubled,
            true => Quotes::Escaped,
        };
        let mut fields = FieldRequests::new(delimiter, quotes, self.input.header);
        fields.numbers = self.decimal_style();
        fields
    }

    fn filter_plan(&self) -> Result<FilterPlan, String> {
        Ok(FilterPlan {
            trim: self.keys.trim,
            grep: self.patterns("--grep", &self.keys.grep)?,
            exclude: self.patterns("--exclude", &self.keys.exclude)?,
        })
    }

    fn conditions(
        &self,
        flag: &str,
        written: &[WrittenCondition],
        fields: &mut FieldRequests,
        tuning: &Tuning,
    ) -> Result<Vec<Condition>, String> {
        let options = TestOptions {
            numbers: self.decimal_style().unwrap_or(NumberStyle::Plain),
            ignore_case: self.keys.ignore_case,
            raw: self.input.raw,
            stamps: self.stamp_syntax(),
            tuning,
        };
        let conditions = written.iter().map(|written| {
            let test = Test::new(written, &options).map_err(|cause| format!("{flag}: {cause}"))?;
            Ok(Condition {
                field: fields.add(&written.field),
                test,
            })
        });
        conditions.collect()
    }

    fn file_names(&self, inputs: &[Input]) -> Result<Option<Vec<Vec<u8>>>, &'static str> {
        match self.keys.by_file {
            false if self.has_one_row() => Ok(Some(vec![ALL.into(); inputs.len()])),
            false => Ok(None),
            true if self.report.diff => {
                Err("--diff already keeps its two files apart, so leave out --by-file")
            }
            true if self.distribution.hist.is_some() => Err(
                "--hist cannot be used with --by-file, because it makes one histogram of all lines. Use --stats in its place to get a row for each file",
            ),
            true => Ok(Some(inputs.iter().map(name_in_key).collect())),
        }
    }

    /// How many parts come before the usual key. Under `--tree`, each is a level.
    pub(super) fn leading_parts(&self) -> usize {
        usize::from(self.time.every.is_some()) + usize::from(self.keys.by_file)
    }

    /// Whether every line has the key `[all]`. That is counting by file, with one name for every file.
    fn has_one_row(&self) -> bool {
        !self.has_usual_key() && self.leading_parts() == 0 && self.distribution.hist.is_none()
    }

    /// Whether a key has anything from its line. Under `--every`, `--by-file`, `--distinct`, `--rate`
    /// and `--all` it has not, unless some flag says which part of the line is wanted.
    pub(super) fn has_usual_key(&self) -> bool {
        let keys = &self.keys;
        let has_key_flag = keys.fields().is_some()
            || keys.extract.is_some()
            || !keys.sub.is_empty()
            || keys.mask > 0
            || keys.mask_all;
        let needs_key_flag = keys.all
            || self.leading_parts() > 0
            || self.weights.distinct().is_some()
            || self.weights.has_rate();
        self.distribution.hist.is_none() && (has_key_flag || !needs_key_flag)
    }

    fn key_plan(&self, fields: &mut FieldRequests) -> Result<KeyPlan, String> {
        let is_nested = self.report.tree == Some(None);
        let extract = self.extract_plan(is_nested)?;
        let source = match self.keys.fields() {
            _ if !self.has_usual_key() => KeySource::Nothing,
            Some(list) => KeySource::Fields(list.0.iter().map(|field| fields.add(field)).collect()),
            None => KeySource::Line,
        };
        // With `-o`, it is the groups that nest, and the fields are only what it searches.
        let joiner = match &fields.delimiter {
            _ if is_nested && extract.is_none() => vec![PART_END],
            Some(delimiter) => delimiter.clone(),
            None => vec![b' '],
        };
        let is_tree = self.report.tree.is_some();
        let parts = self.leading_parts() + usize::from(self.has_one_row());
        Ok(KeyPlan {
            leading: LeadingParts::new(parts, is_tree, self.has_usual_key()),
            source,
            joiner,
            extract,
            rewrites: self.rewrites()?,
            is_nested,
        })
    }

    fn extract_plan(&self, is_nested: bool) -> Result<Option<ExtractPlan>, String> {
        let Some(pattern) = self
            .patterns("--extract", self.keys.extract.as_slice())?
            .pop()
        else {
            return Ok(None);
        };
        let weight_name = self.weights.field().and_then(Field::name);
        let weight_group = weight_name.and_then(|name| pattern.group_named(name));
        if self.distribution.hist.is_some() && weight_group.is_none() {
            return Err("with --hist, -o (--extract) can only pick the number. Name a group and weigh by it, as in -o 'took (?<n>[0-9]+)' -W n".into());
        }
        let joiner = if is_nested { PART_END } else { b' ' };
        Ok(Some(ExtractPlan {
            pattern,
            weight_group,
            joiner,
        }))
    }

    fn rewrites(&self) -> Result<Vec<Rewrite>, String> {
        let mut rewrites = Vec::new();
        for [pattern, text] in self.keys.sub.as_chunks().0 {
            let substitution = Substitution::new(self.pattern("--sub", pattern)?, text);
            rewrites.push(Rewrite::Substitute(
                substitution.map_err(|cause| format!("--sub: {cause}"))?,
            ));
        }
        match self.keys.mask {
            _ if self.keys.mask_all => rewrites.push(Rewrite::MaskAll),
            0 => {}
            1 => rewrites.push(Rewrite::MaskNumbers),
            _ => rewrites.push(Rewrite::MaskWords),
        }
        if self.keys.ignore_case {
            rewrites.push(Rewrite::FoldCase);
        }
        Ok(rewrites)
    }

    fn weight_plan(&self, fields: &mut FieldRequests, key: &KeyPlan) -> Option<WeightPlan> {
        if self.kind_of_number() == WeightKind::Lines {
            return None;
        }
        let is_group = key
            .extract
            .as_ref()
            .is_some_and(|extract| extract.weight_group.is_some());
        let source = match self.weights.field() {
            _ if is_group => WeightSource::Group,
            Some(field) => WeightSource::Field(fields.add(field)),
            None => WeightSource::Line,
        };
        let erases = self.weighting().erased;
        fields.splits_one_more = erases && self.weights.unit.is_some();
        Some(WeightPlan {
            source,
            syntax: NumberSyntax {
                fractions: self.kind_of_number() == WeightKind::Fractional,
                numbers: self.weights.numbers.unwrap_or(NumberStyle::Plain),
                spaces: false,
            },
            unit: self.weights.unit,
            needs_number: self.is_distribution(),
            range: self.distribution.range.clone(),
            erases,
        })
    }

    fn patterns(&self, flag: &str, patterns: &[String]) -> Result<Vec<Pattern>, String> {
        patterns
            .iter()
            .map(|pattern| self.pattern(flag, pattern))
            .collect()
    }

    fn pattern(&self, flag: &str, pattern: &str) -> Result<Pattern, String> {
        Pattern::new(pattern, self.keys.ignore_case, self.input.raw)
            .map_err(|cause| format!("{flag}: bad regex: {cause}"))
    }
}
