//! The weighing step: it chooses the part of a line that holds the weight, hands that to the weight
//! extractor, and decides what becomes of a line that has no number there.

use std::ops::{Range, RangeInclusive};

use super::field::{Erasure, FieldFinder, FieldId};
use super::weight::AmountReader;
use super::weight::{NoWeight, NumberSyntax, Unit, Weight, WeightExtractor, number_before_unit};
use crate::decimal::Decimal;
use crate::notes::{Note, NoteSet};
use crate::syntax::value::{FieldValue, Spelling};
use crate::text::blanks::trim;
use crate::text::scan::PaddedText;
use crate::tuning::Tuning;

pub struct WeightPlan {
    pub source: WeightSource,
    pub syntax: NumberSyntax,
    /// The unit that weights are converted to.
    pub unit: Option<Unit>,
    /// Whether a line with no number is left out, as `--stats` and `--hist` need.
    pub needs_number: bool,
    /// Lines whose weight is outside this range are dropped.
    pub range: Option<RangeInclusive<Decimal>>,
    /// Whether the weight becomes `NNN` in the key.
    pub erases: bool,
}

/// The text whose last number is the weight.
#[derive(Clone, Copy)]
pub enum WeightSource {
    Line,
    Field(FieldId),
    /// A group of the regex of `-o`.
    Group,
}

impl WeightPlan {
    pub fn field(&self) -> Option<FieldId> {
        match self.source {
            WeightSource::Field(id) => Some(id),
            WeightSource::Line | WeightSource::Group => None,
        }
    }

    /// What `-e` takes out of the key, if it was given.
    #[inline]
    pub fn erasure(&self, weight: &Weight) -> Option<Erasure> {
        self.erases.then(|| Erasure {
            span: weight.span.clone(),
            symbol: weight.symbol,
        })
    }

    #[inline]
    pub fn is_in_range(&self, weight: &Weight) -> bool {
        self.range
            .as_ref()
            .is_none_or(|range| range.contains(&weight.value))
    }
}

/// What becomes of a line that has no weight of its own.
pub enum Fallback {
    WeighsOne(NoteSet),
    LeftOut(Note),
}

/// One worker's state for weighing.
pub struct Weigher<'p> {
    pub plan: &'p WeightPlan,
    pub extractor: WeightExtractor,
    /// This is set while the field is a cell of a table with a separator.
    pub amounts: Option<AmountReader>,
}

impl<'p> Weigher<'p> {
    pub fn new(plan: &'p WeightPlan, tuning: &Tuning) -> Self {
        let has_field = !matches!(plan.source, WeightSource::Line);
        let extractor =
            WeightExtractor::new(plan.syntax, plan.unit, has_field, plan.needs_number, tuning);
        Self {
            plan,
            extractor,
            amounts: None,
        }
    }

    /// Reads the last number in `source`, which is a part of the line.
    #[inline]
    pub fn weigh(&mut self, line: PaddedText<'_>, source: &FieldValue) -> Result<Weight, NoWeight> {
        let span = match source.spelling {
            Spelling::Plain | Spelling::Quoted(_) | Spelling::Cell(_) | Spelling::Phrase => {
                source.weighed_span(line.text())
            }
            Spelling::Escaped | Spelling::Layered(_) | Spelling::LayeredPhrase(_) => {
                return self.weigh_escaped(line, source);
            }
        };
        let reads_fractions = self.plan.syntax.fractions;
        if let Some(amounts) = self.amounts
            && let Some(weight) = amounts.read(line.text(), span.clone(), reads_fractions)
        {
            return Ok(weight.with_unit(line.text(), None, None, self.plan.unit, true)?);
        }
        match self.extractor.weigh_simple_number(line, span.clone()) {
            Some(weight) => Ok(weight),
            None => self.extractor.weigh(line.text(), span),
        }
    }

    /// A string's escapes have digits of their own, as in `1.5\u00b5s`. So it is unescaped first,
    /// and `-e` erases all of it.
    #[cold]
    fn weigh_escaped(&self, line: PaddedText<'_>, source: &FieldValue) -> Result<Weight, NoWeight> {
        let mut text = Vec::new();
        source.write(line, &mut text);
        let spelling = match source.spelling {
            Spelling::LayeredPhrase(_) => Spelling::Phrase,
            _ => Spelling::Plain,
        };
        let span = 0..text.len();
        let span = FieldValue { span, spelling }.weighed_span(&text);
        let weight = self.extractor.weigh(&text, span)?;
        Ok(Weight {
            span: source.span.clone(),
            ..weight
        })
    }

    /// Where the number in `source` ends, if the word after it could be a unit but is a field that
    /// the key names on its own. In `4552 h` with `-k 2`, the `h` is a name.
    ///
    /// Fields are numbered after erasing, though. If the unit is erased and another field takes its
    /// place, as in `900 ms parse`, the key means that other field.
    #[inline]
    pub fn number_before_key(
        &self,
        line: PaddedText<'_>,
        source: &Range<usize>,
        key_fields: &[FieldId],
        fields: &FieldFinder<'_>,
    ) -> Option<usize> {
        key_fields.iter().find_map(|&id| {
            let end = number_before_unit(line.text(), source, fields.start_of_single(id)?)?;
            let erases_unit = self.plan.erases && self.plan.unit.is_some();
            (!(erases_unit && fields.would_be_replaced(id))).then_some(end)
        })
    }

    /// Plain `-i` and `-f` give such a line a weight of 1, as the original does. Flags that ask for
    /// more than that leave it out.
    pub fn fallback(&self, cause: NoWeight, line: PaddedText<'_>) -> Fallback {
        let extractor = &self.extractor;
        match cause {
            NoWeight::LeftOut(note) => Fallback::LeftOut(note),
            NoWeight::Nan if extractor.leaves_out_nan() || extractor.has_field => {
                Fallback::LeftOut(Note::Nan)
            }
            NoWeight::Nan => Fallback::WeighsOne(Note::BeforeNan.into()),
            NoWeight::NoNumber if extractor.has_field => Fallback::LeftOut(Note::NoWeightField),
            NoWeight::NoNumber if extractor.needs_number => Fallback::LeftOut(Note::NoNumber),
            NoWeight::NoNumber if trim(line.text()).is_empty() => {
                Fallback::WeighsOne(Note::Blank.into())
            }
            NoWeight::NoNumber => {
                Fallback::WeighsOne(Note::WholeUnit.when(extractor.unit.is_some()))
            }
        }
    }
}
