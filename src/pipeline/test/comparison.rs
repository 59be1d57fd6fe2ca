//! One test of `--where`: an operator, and a value that is a number, a time, text or a regex.

use std::cmp::Ordering;
use std::ops::Range;

use super::quantity::Quantity;
use super::written::{Operator, WrittenCondition};
use crate::notes::{Note, NoteSet};
use crate::number::decimal::Decimal;
use crate::number::{
    AmountReader, NumberStyle, is_plain_number, parse_number, style_of_plain_fraction,
    unit_after_number,
};
use crate::pipeline::batch::{Batch, Column, Selection};
use crate::pipeline::fields::FieldColumn;
use crate::text::case::fold_bytes;
use crate::text::pattern::{Matcher, Pattern};
use crate::text::scan::PaddedText;
use crate::time::{Converter, Miss, Stamp, StampSyntax, ZoneDoubt};
use crate::tuning::Tuning;

/// The other flags that decide what a value means.
pub struct TestOptions<'a> {
    pub numbers: NumberStyle,
    pub ignore_case: bool,
    pub raw: bool,
    pub stamps: StampSyntax,
    pub tuning: &'a Tuning,
}

/// The plan holds one of these for each `--where`, and each thread runs a copy of it.
#[derive(Clone)]
pub struct Test {
    pub operator: Operator,
    value: Value,
    /// Whether it puts text in order, though the user may have meant a number or a time.
    orders_bare_text: bool,
}

#[derive(Clone)]
enum Value {
    Number(Box<Quantity>),
    Time(Box<TimeValue>),
    Text(Vec<u8>),
    /// Text in lower case, for `-I`, and a buffer to lower the field in.
    FoldedText(Vec<u8>, Vec<u8>),
    Regex(Matcher),
}

/// A time, and what it takes to read a field's time in the same zone.
#[derive(Clone)]
struct TimeValue {
    stamp: Stamp,
    syntax: StampSyntax,
    converter: Option<Converter>,
}

impl TimeValue {
    /// How the field's time compares with this one, and any doubt about that.
    fn compare(&mut self, line: &[u8], field: Range<usize>) -> (Option<Ordering>, Option<Note>) {
        let Ok(mut found) = self.syntax.find_in_field(line, field) else {
            return (None, None);
        };
        let doubt = (self.converter.as_mut()).and_then(|converter| converter.convert(&mut found));
        let is_unconverted = doubt == Some(ZoneDoubt::NotConverted);
        match found.stamp.compare_to(&self.stamp) {
            None => (None, Some(Note::IncompleteTime)),
            order => (order, is_unconverted.then_some(Note::WhereNotConverted)),
        }
    }
}

/// How a test came out.
pub struct Verdict {
    pub passes: bool,
    /// The note, if the user might have expected otherwise.
    pub doubt: Option<Note>,
}

impl Test {
    pub fn new(written: &WrittenCondition, options: &TestOptions<'_>) -> Result<Self, String> {
        let WrittenCondition {
            operator,
            value: text,
            is_quoted,
            ..
        } = written;
        let value = if operator.takes_regex() {
            let pattern = Pattern::new(text, options.ignore_case, options.raw);
            Value::Regex(Matcher::new(
                &pattern.map_err(|cause| format!("bad regex: {cause}"))?,
            ))
        } else if let (false, Some(stamp)) = (is_quoted, Stamp::parse_iso(text.as_bytes())) {
            Value::Time(Box::new(TimeValue {
                stamp,
                syntax: options.stamps.clone(),
                converter: options.stamps.zone.map(Converter::new),
            }))
        } else if let (false, Some(number)) = (
            is_quoted,
            Quantity::parse(text, options.numbers, options.tuning),
        ) {
            if matches!(Decimal::parse(text.as_bytes()), Ok((_, false))) {
                return Err(format!(
                    "{text} has more than the 18 decimals that can be compared"
                ));
            }
            Value::Number(Box::new(number))
        } else if options.ignore_case {
            let mut folded = Vec::new();
            fold_bytes(text.as_bytes(), &mut folded);
            Value::FoldedText(folded, Vec::new())
        } else {
            Value::Text(text.as_bytes().into())
        };
        let is_text = matches!(value, Value::Text(_) | Value::FoldedText(..));
        Ok(Self {
            orders_bare_text: is_text
                && operator.needs_order()
                && !is_quoted
                && !written.is_several_tests(),
            operator: *operator,
            value,
        })
    }

    pub fn compares_times(&self) -> bool {
        matches!(self.value, Value::Time(..))
    }

    /// The tight loop. It clears `passes` in the rows whose field fails, and returns those in which
    /// that could raise a doubt. What a table's cells show about their style is added to `facts`.
    #[inline(always)]
    pub fn run_on_plain_values(
        &mut self,
        text: &[u8],
        batch: &Batch<'_>,
        values: &FieldColumn,
        passes: &mut Column<bool>,
        facts: &mut NoteSet,
    ) -> Selection {
        let Value::Number(quantity) = &mut self.value else {
            return batch.selected.left_by(|row| {
                let [start, end] = values
                    .plain_span(row)?
                    .map(|edge| edge - batch.lines[row][0]);
                let verdict = self.run(batch.line(text, row), start..end);
                verdict
                    .doubt
                    .is_none()
                    .then(|| passes[row] &= verdict.passes)
            });
        };
        let is_table = batch.fields.amount_reader().is_some();
        let accepted = [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .map(|order| self.operator.accepts(order));
        batch.selected.left_by(
            #[inline(always)]
            |row| {
                let field = values.plain_span(row)?;
                let (number, has_point) = quantity.plain_number(text, &batch.lines[row], field)?;
                if is_table && has_point {
                    let cell = &text[field[0]..field[1]];
                    // Under `--numbers comma`, a fraction is an amount and not a plain number.
                    let is_plain = !quantity.has_decimal_comma() && cell[0] != b'+';
                    *facts |= is_plain.then(|| style_of_plain_fraction(cell))?;
                }
                passes[row] &=
                    accepted[(quantity.compare_number(number).order as isize + 1) as usize];
                Some(())
            },
        )
    }

    /// Tests a table's cell, which may be an amount. It also returns what reading that showed.
    pub fn run_on_cell(
        &mut self,
        line: PaddedText<'_>,
        cell: Range<usize>,
        amounts: AmountReader,
    ) -> (Verdict, NoteSet) {
        let Value::Number(number) = &self.value else {
            return (self.run(line, cell), NoteSet::default());
        };
        let Some(amount) = amounts.read(line.text(), cell.clone(), true) else {
            let text = &line.text()[cell.clone()];
            let is_fraction = is_plain_number(text) && text.contains(&b'.');
            return (
                self.run(line, cell),
                style_of_plain_fraction(text).when(is_fraction),
            );
        };
        let comparison = number.compare_number(amount.value);
        let verdict = Verdict {
            passes: self.operator.accepts(comparison.order),
            doubt: comparison.ignored_unit.then_some(Note::OneSidedUnit),
        };
        (verdict, amount.notes)
    }

    /// Tests this part of the line. A unit or a time stamp may run on past its end.
    #[inline]
    pub fn run(&mut self, line: PaddedText<'_>, field: Range<usize>) -> Verdict {
        let text = &line.text()[field.clone()];
        let mut doubt = (self.orders_bare_text && is_number_or_stamp(line.text(), field.clone()))
            .then_some(Note::OrderedAsText);
        let order = match &mut self.value {
            Value::Number(number) => number.compare(line, field).map(|comparison| {
                doubt = comparison.ignored_unit.then_some(Note::OneSidedUnit);
                comparison.order
            }),
            Value::Time(time) => {
                let order;
                (order, doubt) = time.compare(line.text(), field);
                order
            }
            Value::Text(value) => Some(text.cmp(value)),
            Value::FoldedText(value, folded) => {
                folded.clear();
                fold_bytes(text, folded);
                Some(folded[..].cmp(value))
            }
            Value::Regex(matcher) => Some(if matcher.is_match(text) {
                Ordering::Equal
            } else {
                Ordering::Less
            }),
        };
        match order {
            Some(order) => Verdict {
                passes: self.operator.accepts(order),
                doubt,
            },
            // A value of another kind is not equal to this one, but is neither less nor greater.
            None => Verdict {
                passes: self.operator.is_negated(),
                doubt: doubt.or(self
                    .operator
                    .needs_order()
                    .then_some(Note::OtherKindOfValue)),
            },
        }
    }
}

fn is_number_or_stamp(line: &[u8], field: Range<usize>) -> bool {
    let text = &line[field.clone()];
    let Some(last_digit) = text.iter().rposition(u8::is_ascii_digit) else {
        return false;
    };
    let (number, rest) = text.split_at(last_digit + 1);
    (parse_number(number).is_some() && (rest.is_empty() || unit_after_number(rest).is_some()))
        || AmountReader::new(None, b",")
            .read(line, field.clone(), true)
            .is_some()
        || !matches!(Stamp::find_in_field(line, field), Err(Miss::NoStamp))
}
