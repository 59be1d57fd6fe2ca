//! The pass that finds JSON members and pairs by their names, and the one that drops the lines which
//! lack some.
//!
//! They are two because `--where` comes in between. A line that fails a test was not wanted, so it
//! gets no note for what else it lacks.

use super::Pass;
use super::batch::{Batch, Column, MOST_ROWS, Row, Selection, TightLoop, line_at};
use super::fields::{FieldColumn, FieldTable};
use super::observations::Observations;
use super::plan::Plan;
use crate::notes::Note;
use crate::syntax::json::{JsonFault, MemberName, TopMembers};
use crate::syntax::names::Slot;
use crate::syntax::value::FieldValue;
use crate::sys::vectors::Vectors;
use crate::text::scan::Span;
use crate::tuning::FastPath;

fn has_names(plan: &Plan) -> bool {
    !plan.fields.has_header && plan.fields.iter().any(|(field, _)| field.name().is_some())
}

pub struct FindNames {
    by_template: TightLoop,
    by_masks: TightLoop,
    /// These are set after the first batch, whose lines are parsed so that a template is learnt.
    member_names: Option<Vec<MemberName>>,
    vectors: Vectors,
}

impl FindNames {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        has_names(plan).then(|| Self {
            by_template: TightLoop::new(FastPath::LineTemplate, plan.tuning),
            by_masks: TightLoop::new(FastPath::MemberMasks, plan.tuning),
            member_names: None,
            vectors: Vectors::new(plan.tuning),
        })
    }
}

impl Pass for FindNames {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, _: &mut Observations) {
        let FieldTable {
            names,
            values,
            may_have_name,
            incomplete,
            ..
        } = &mut batch.fields;
        incomplete.clear();
        for (name, (values, may_have)) in values.iter_mut().zip(may_have_name).enumerate() {
            if *may_have && names.is_optional(name) {
                values.clear();
            }
            *may_have = names.is_in_template(name);
        }
        let selected = batch.selected;
        let mut left = self
            .by_template
            .run(&selected, || find_by_template(text, batch, self.vectors));
        if let Some(names) = &self.member_names {
            left = self.by_masks.run(&left, || {
                find_by_masks(text, batch, &left, names, self.vectors)
            });
        }
        for row in left.iter() {
            find_carefully(&mut batch.fields, text, batch.lines[row], row);
            batch
                .rivals
                .extend(batch.fields.names.rival().map(|pair| (row, pair)));
        }
        if self.member_names.is_none() && !left.is_empty() {
            self.member_names = batch.fields.names.names().map(MemberName::new).collect();
        }
    }
}

/// No text is this long, so a line whose place is put here fails every later step.
const MISFIT: usize = usize::MAX;

/// The first tight loop. It takes a line that plainly has no names and needs none, and one that differs
/// from an earlier line only in its values.
///
/// It reads one value of every line before the next, so no step waits for the one before it.
#[inline(never)]
fn find_by_template(text: &[u8], batch: &mut Batch<'_>, vectors: Vectors) -> Selection {
    let Batch {
        selected,
        lines,
        fields,
        ..
    } = batch;
    let FieldTable { names, values, .. } = fields;
    let rows = match names.requires_names {
        true => *selected,
        false => vectors.run(
            #[inline(always)]
            |vectors| {
                selected.left_by(
                    #[inline(always)]
                    |row| {
                        names
                            .has_none(line_at(text, lines[row]), vectors)
                            .then_some(())
                    },
                )
            },
        ),
    };
    let Some(template) = names.template() else {
        return rows;
    };
    let mut places = Column(lines.0.map(|[start, _]| start));
    let mut unwanted = FieldColumn::default();
    for slot in &template.slots {
        // A value that is not wanted is written all the same, which costs less than asking each time.
        let values = slot
            .wanted
            .map_or(&mut unwanted, |name| &mut values[name.index()]);
        let mut unusual = Selection::default();
        vectors.run(
            #[inline(always)]
            |vectors| {
                slot.specialise(
                    #[inline(always)]
                    |slot| {
                        unusual =
                            find_usual_values(&slot, text, &rows, &mut places, values, vectors)
                    },
                )
            },
        );
        for row in unusual.iter() {
            let line_start = lines[row][0];
            let value = slot.read_from(line_at(text, lines[row]), places[row] - line_start);
            places[row] = value
                .as_ref()
                .map_or(MISFIT, |value| line_start + value.span.end);
            values.set(row, line_start, value);
        }
    }
    rows.filter(|row| places[row] != lines[row][1])
}

/// Moves the place of each line past one slot. It returns the rows whose values are of a rarer sort,
/// and leaves their places at the start of those.
#[inline(always)]
fn find_usual_values(
    slot: &Slot,
    text: &[u8],
    rows: &Selection,
    places: &mut Column<usize>,
    values: &mut FieldColumn,
    vectors: Vectors,
) -> Selection {
    rows.left_by(
        #[inline(always)]
        |row| {
            let Some((start, end)) = slot.find(text, places[row], vectors) else {
                places[row] = MISFIT;
                return Some(());
            };
            places[row] = end.unwrap_or(start);
            values.set(row, 0, Some(FieldValue::plain(start..end?)));
            Some(())
        },
    )
}

/// The second tight loop. It takes a plain JSON object that has every name at its top level.
#[inline(never)]
fn find_by_masks(
    text: &[u8],
    batch: &mut Batch<'_>,
    rows: &Selection,
    names: &[MemberName],
    vectors: Vectors,
) -> Selection {
    let FieldTable {
        values,
        may_have_name,
        ..
    } = &mut batch.fields;
    may_have_name.fill(true);
    let mut members = TopMembers::default();
    vectors.run(
        #[inline(always)]
        |vectors| {
            rows.left_by(
                #[inline(always)]
                |row| {
                    let line = line_at(text, batch.lines[row]);
                    members.mark(line, vectors)?;
                    for (name, values) in names.iter().zip(&mut *values) {
                        let value = FieldValue::plain(members.value_of(name, line, vectors)?);
                        values.set(row, batch.lines[row][0], Some(value));
                    }
                    Some(())
                },
            )
        },
    )
}

/// The careful function, which parses the line.
pub(super) fn find_carefully(fields: &mut FieldTable<'_>, text: &[u8], line: Span, row: Row) {
    let FieldTable {
        names,
        values,
        may_have_name,
        incomplete,
        ..
    } = fields;
    names.search_by_parsing(line_at(text, line));
    for ((value, values), may_have) in names.values().zip(values).zip(may_have_name) {
        *may_have |= value.is_some();
        values.set(row, line[0], value);
    }
    if !names.has_all {
        let note = match names.fault {
            Some(JsonFault::TooDeep) => Note::TooDeep,
            Some(JsonFault::Broken(_)) => Note::BrokenJson,
            None => Note::NoName,
        };
        incomplete.push((row, note));
    }
}

pub struct RequireNames;

impl RequireNames {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        has_names(plan).then_some(Self)
    }
}

impl Pass for RequireNames {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        if !batch.fields.incomplete.is_empty() {
            let mut notes = Column([None; MOST_ROWS]);
            for &(row, note) in &batch.fields.incomplete {
                notes[row] = Some(note);
            }
            batch.selected = batch.selected.filter(|row| {
                notes[row]
                    .inspect(|&note| note_missing_names(note, text, batch, row, observed))
                    .is_none()
            });
        }
        observed
            .notes
            .add_fact(Note::HadNames.when(!batch.selected.is_empty()));
    }
}

/// Until some line has had every name, this also records which ones the line does have.
pub(super) fn note_missing_names(
    note: Note,
    text: &[u8],
    batch: &Batch<'_>,
    row: Row,
    observed: &mut Observations,
) {
    observed.note(note, text, batch, row);
    if !observed.notes.has(Note::HadNames) {
        for id in batch
            .fields
            .requests
            .ids()
            .filter(|&id| batch.fields.column(id).has(row))
        {
            observed.notes.add_detail(Note::HadField, id.index() as i32);
        }
    }
}
