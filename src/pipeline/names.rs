//! The pass that finds JSON members and pairs by their names, and the one that drops the lines which
//! lack some.
//!
//! They are two because `--where` comes in between. A line that fails a test was not wanted, so it
//! gets no note for what else it lacks.

use super::Pass;
use super::batch::{Batch, Column, MOST_ROWS, Row, line_at};
use super::fields::FieldTable;
use super::observations::Observations;
use super::plan::Plan;
use crate::notes::Note;
use crate::syntax::json::JsonFault;
use crate::sys::vectors::Vectors;
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;

fn has_names(plan: &Plan) -> bool {
    !plan.fields.has_header && plan.fields.iter().any(|(field, _)| field.name().is_some())
}

pub struct FindNames {
    uses_loop: bool,
    vectors: Vectors,
}

impl FindNames {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        has_names(plan).then(|| Self {
            uses_loop: plan.tuning.uses(FastPath::LineTemplate),
            vectors: Vectors::new(plan.tuning),
        })
    }
}

impl Pass for FindNames {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, _: &mut Observations) {
        let Batch {
            selected,
            lines,
            fields,
            rivals,
            ..
        } = batch;
        let FieldTable {
            names,
            values,
            may_have_name,
            ..
        } = fields;
        for (name, (values, may_have)) in values.iter_mut().zip(may_have_name).enumerate() {
            if *may_have && names.is_optional(name) {
                values.0.fill(None);
            }
            *may_have = names.is_in_template(name);
        }
        // The tight loop takes a line that differs from an earlier one only in its values, and one
        // that plainly has no names and needs none.
        let (template, may_have_none) = (names.template(), !names.requires_names);
        let left = self.vectors.run(
            #[inline(always)]
            |vectors| {
                selected.left_by_loop(
                    self.uses_loop,
                    #[inline(always)]
                    |row| {
                        let line = line_at(text, lines[row]);
                        if may_have_none && names.has_none(line, vectors) {
                            return Some(());
                        }
                        let take = |name: usize, value| values[name][row] = Some(value);
                        template?.read(line, vectors, take).then_some(())
                    },
                )
            },
        );
        fields.incomplete.clear();
        for row in left.iter() {
            find_carefully(fields, line_at(text, lines[row]), row);
            rivals.extend(fields.names.rival().map(|pair| (row, pair)));
        }
    }
}

/// The careful function, which parses the line.
pub(super) fn find_carefully(fields: &mut FieldTable<'_>, line: PaddedText<'_>, row: Row) {
    let FieldTable {
        names,
        values,
        may_have_name,
        incomplete,
        ..
    } = fields;
    names.search_by_parsing(line);
    for ((value, values), may_have) in names.values().zip(values).zip(may_have_name) {
        *may_have |= value.is_some();
        values[row] = value;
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
            .filter(|&id| batch.fields.column(id)[row].is_some())
        {
            observed.notes.add_detail(Note::HadField, id.index() as i32);
        }
    }
}
