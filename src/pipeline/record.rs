//! The last pass: it records what was noticed about the lines that are counted.

use super::Pass;
use super::batch::Batch;
use super::observations::Observations;
use crate::notes::{Note, NoteSet};
use crate::number::decimal::RunningSum;

pub struct Record;

impl Pass for Record {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        let Batch {
            selected,
            times,
            doubts,
            ..
        } = &*batch;
        let notes = &mut observed.notes;
        let lines = selected.fold(times, 0, |sum, times| sum + times);
        let all_doubts = selected.fold(doubts, NoteSet::default(), |all, doubts| all | doubts);
        observed.lines += lines;
        notes.add_fact(all_doubts | Note::Matched.when(lines > 0));
        if all_doubts.has_worded() {
            for row in selected.iter() {
                let [start, end] = batch.weighed[row];
                notes.add_with_field(
                    doubts[row],
                    batch.line(text, row).text(),
                    start..end,
                    times[row],
                );
            }
        }
        for (row, pair) in &batch.rivals {
            if selected.rows().binary_search(row).is_ok() {
                let line = batch.line(text, *row).text();
                notes.add_with_field(Note::NameTwice.into(), line, pair.clone(), times[*row]);
            }
        }
        if all_doubts.has(Note::KeptUnit) {
            let units = &batch.units;
            let first = units[selected.rows()[0]];
            let is_uniform =
                selected.fold(units, true, |is_uniform, unit| is_uniform & (unit == first));
            let mut rest = selected.rows();
            while let Some(&row) = rest.first() {
                let len = if is_uniform {
                    rest.len()
                } else {
                    rest.iter()
                        .take_while(|&&other| units[other] == units[row])
                        .count()
                };
                let rows;
                (rows, rest) = rest.split_at(len);
                for (note, detail) in units[row].details() {
                    let lines = rows.iter().map(|&row| (batch.lines[row], times[row]));
                    notes.add_detail(note, detail).add_all(text, lines);
                }
            }
        }
        if observed.totals.is_watching() {
            let weights = batch.total_weights();
            let sum = selected.fold(weights.column(), RunningSum::default(), RunningSum::plus);
            observed.totals.add(sum.finish(), lines);
        }
    }
}
