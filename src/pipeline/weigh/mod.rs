//! The pass that weighs. It chooses the part of a line that holds the weight, hands that to the weight
//! extractor, and decides what becomes of a line that has no number there. `places` and `known`
//! are its tight loops.

mod known;
mod places;

use std::ops::{Range, RangeInclusive};

use super::Pass;
use super::batch::{Batch, Row, TightLoop, line_at};
use super::fields::{FieldId, FieldTable, LineFields};
use super::key::Erasure;
use super::observations::Observations;
use super::plan::Plan;
use crate::notes::{Note, NoteSet, Notes};
use crate::number::decimal::Decimal;
use crate::number::{
    AmountReader, NoWeight, NumberStyle, NumberSyntax, Unit, Weight, WeightExtractor,
    doubts_of_cell, has_another_number, number_before_unit,
};
use crate::syntax::value::{FieldValue, Spelling};
use crate::sys::vectors::Vectors;
use crate::text::blanks::trim;
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;
use known::{KnownForms, Source};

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

    /// Whether the user picked the part of the line that is weighed.
    pub fn has_field(&self) -> bool {
        !matches!(self.source, WeightSource::Line)
    }

    /// Whether that part is hex, to which neither the tight loop nor the doubts about cells apply.
    #[inline]
    fn is_hex(&self) -> bool {
        self.syntax.numbers == NumberStyle::Hex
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
    pub fn is_in_range(&self, weight: Decimal) -> bool {
        self.range
            .as_ref()
            .is_none_or(|range| range.contains(&weight))
    }
}

pub struct Weigher<'p> {
    plan: &'p WeightPlan,
    key_fields: &'p [FieldId],
    extractor: WeightExtractor,
    /// This is set while the field is a cell of a table with a separator.
    amounts: Option<AmountReader>,
    tight_loop: TightLoop,
    known: Box<KnownForms>,
    /// The input that those were learnt from. Another may have another separator.
    input: usize,
    vectors: Vectors,
}

/// The unit and the rate that a weight carried, as the details of their notes. Each is 0 for none,
/// or else one more than the detail.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Carried([u16; 2]);

impl Carried {
    fn by(weight: &Weight) -> Self {
        let unit = weight.unit.map_or(0, |unit| unit.place() as u16 + 1);
        Self([unit, weight.rate.map_or(0, |rate| rate.code() as u16 + 1)])
    }

    pub fn details(self) -> impl Iterator<Item = (Note, i32)> {
        let notes = [Note::MixedUnits, Note::MixedRates].into_iter().zip(self.0);
        notes.filter_map(|(note, code)| Some((note, code.checked_sub(1)?.into())))
    }
}

/// What kind of field a weight was read from. That decides which doubts it can raise.
#[derive(Clone, Copy)]
enum WeighedField<'a> {
    /// A cell that this separator cut out of its row.
    Cell(&'a [u8]),
    /// A member or a pair.
    Named,
    /// Any other field, or none.
    Other,
}

impl Pass for Weigher<'_> {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        // Only in a field that a separator cut can a space group digits, as in `1 234`.
        let is_cell = matches!(self.kind_of_field(&batch.fields), WeighedField::Cell(_));
        self.extractor.syntax.spaces = is_cell;
        self.amounts = batch.fields.amount_reader().filter(|_| is_cell);

        if std::mem::replace(&mut self.input, batch.input) != batch.input {
            *self.known = KnownForms::default();
        }

        let mut selected = batch.selected;
        let source = Source {
            text,
            plan: self.plan,
            key_fields: self.key_fields,
            vectors: self.vectors,
        };
        let learns = self.tight_loop.is_awake() && !self.plan.is_hex();
        let left = self.tight_loop.run(&selected, || match learns {
            true => self
                .known
                .weigh_all(source, batch, &mut self.extractor, &observed.notes),
            false => selected,
        });
        selected.keep_among(&left, |row| {
            let had_no_doubts = batch.doubts[row] == NoteSet::default();
            let weighed = self.weigh_carefully(text, batch, row, &observed.notes);
            if learns && had_no_doubts && weighed.is_ok() {
                self.known.learn(source, batch, row, &mut self.extractor);
            }
            weighed
                .map_err(|notes| batch.left_out.push((row, notes)))
                .is_ok()
        });
        batch.selected = selected;
    }
}

impl<'p> Weigher<'p> {
    pub fn for_plan(plan: &'p Plan) -> Option<Self> {
        let weight = plan.weight.as_ref()?;
        (!matches!(weight.source, WeightSource::Group)).then(|| Self::new(weight, plan))
    }

    pub fn new(weight: &'p WeightPlan, plan: &'p Plan) -> Self {
        let WeightPlan {
            syntax,
            unit,
            needs_number,
            ..
        } = *weight;
        Self {
            plan: weight,
            key_fields: plan.key.fields(),
            extractor: WeightExtractor::new(
                syntax,
                unit,
                weight.has_field(),
                needs_number,
                plan.tuning,
            ),
            amounts: None,
            tight_loop: TightLoop::new(FastPath::PlainNumbers, plan.tuning),
            known: Box::default(),
            input: 0,
            vectors: Vectors::new(plan.tuning),
        }
    }

    /// The careful function. An error leaves the line out, with those notes.
    fn weigh_carefully(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        row: Row,
        so_far: &Notes,
    ) -> Result<(), NoteSet> {
        let line = line_at(text, batch.lines[row]);
        let fields = batch.fields_of(text, row);
        let source = match self.plan.field() {
            Some(id) => fields.value(id).unwrap_or(FieldValue::plain(0..0)),
            None => FieldValue::plain(0..line.len),
        };
        let outcome = match self.number_before_key(fields, &source.span) {
            Some(end) => self
                .extractor
                .weigh(&line.text()[..end], source.span.start..end),
            None => self.weigh(line, &source),
        };
        self.settle(outcome, line, &source, batch, row, so_far)
    }

    /// Puts the outcome of weighing `source` in the batch. An error leaves the line out, with those notes.
    ///
    /// Plain `-i` and `-f` give a line with no number a weight of 1, as the original does. Flags that
    /// ask for more than that leave it out.
    #[inline]
    pub(super) fn settle(
        &self,
        outcome: Result<Weight, NoWeight>,
        line: PaddedText<'_>,
        source: &FieldValue,
        batch: &mut Batch<'_>,
        row: Row,
        so_far: &Notes,
    ) -> Result<(), NoteSet> {
        let extractor = &self.extractor;
        let left_out = |note: Note| Err(batch.doubts[row] | note);
        let doubts = match outcome {
            Ok(weight) if !self.plan.is_in_range(weight.value) => return Err(NoteSet::default()),
            Ok(weight) => {
                let kind = self.kind_of_field(&batch.fields);
                let weighed = source.weighed_span(line.text());
                batch.weighed[row] = [weighed.start, weighed.end];
                batch.doubts[row] |= doubts_of(
                    &weight,
                    line.text(),
                    weighed,
                    kind,
                    self.plan.syntax,
                    so_far,
                );
                batch.weights[row] = weight.value;
                batch.units[row] = Carried::by(&weight);
                batch.erasures[row] = self.plan.erasure(&weight);
                return Ok(());
            }
            Err(NoWeight::LeftOut(note)) => return left_out(note),
            Err(NoWeight::Nan) if extractor.leaves_out_nan() || extractor.has_field => {
                return left_out(Note::Nan);
            }
            Err(NoWeight::Nan) => Note::BeforeNan.into(),
            Err(NoWeight::NoNumber) if extractor.has_field => return left_out(Note::NoWeightField),
            Err(NoWeight::NoNumber) if extractor.needs_number => return left_out(Note::NoNumber),
            Err(NoWeight::NoNumber) if trim(line.text()).is_empty() => Note::Blank.into(),
            Err(NoWeight::NoNumber) => Note::WholeUnit.when(extractor.unit.is_some()),
        };
        batch.doubts[row] |= doubts;
        batch.weights[row] = Decimal::ONE;
        batch.units[row] = Carried::default();
        batch.erasures[row] = None;
        Ok(())
    }

    #[inline]
    fn kind_of_field<'a>(&self, fields: &'a FieldTable<'_>) -> WeighedField<'a> {
        match self.plan.field() {
            _ if self.plan.is_hex() => WeighedField::Other,
            Some(id) if fields.is_named(id) => WeighedField::Named,
            Some(id) => fields
                .separator_of(id)
                .map_or(WeighedField::Other, WeighedField::Cell),
            None => WeighedField::Other,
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
        self.extractor.weigh_padded(line, span)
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
    fn number_before_key(&self, fields: LineFields<'_>, source: &Range<usize>) -> Option<usize> {
        self.key_fields.iter().find_map(|&id| {
            let end = number_before_unit(fields.bytes(), source, fields.start_of_single(id)?)?;
            let erases_unit = self.plan.erases && self.plan.unit.is_some();
            (!(erases_unit && fields.would_be_replaced(id))).then_some(end)
        })
    }
}

/// What is doubtful or telling about a weight that was read from this part of the line.
#[inline(always)]
fn doubts_of(
    weight: &Weight,
    line: &[u8],
    weighed: Range<usize>,
    field: WeighedField<'_>,
    syntax: NumberSyntax,
    so_far: &Notes,
) -> NoteSet {
    let of_field = match field {
        WeighedField::Cell(separator) => {
            doubts_of_cell(&line[weighed], separator, weight, syntax, so_far)
        }
        WeighedField::Named => Note::SeveralNumbers.when(has_another_number(line, weighed.end)),
        WeighedField::Other => NoteSet::default(),
    };
    weight.notes | of_field | Note::KeptUnit.when(weight.unit.is_some() || weight.rate.is_some())
}
