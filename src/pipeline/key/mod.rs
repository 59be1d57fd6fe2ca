//! The pass that makes each line's key, and hands it on with its weight.
//!
//! The key starts as the whole line, or as the fields of `-k`. Then `-o` extracts a part of that,
//! and `-s`, `-m` and `-I` rewrite it. Leading parts, such as the bucket of `--every`, go before that.

mod builder;
mod cut;
mod distinct;
mod erasure;
mod extract;
mod file_name;
mod group_cache;
mod leading;
mod mask;
mod mask_all;
mod rewrite;
mod substitute;

pub use builder::{KeyPlan, KeySource};
pub use distinct::{DistinctPlan, key_of_pair};
pub use erasure::Erasure;
pub use extract::ExtractPlan;
pub use file_name::name_in_key;
pub use leading::LeadingParts;
pub use rewrite::{PART_END, Rewrite};
pub use substitute::Substitution;

use super::Pass;
use super::batch::{Batch, Row, Selection, WeighedKeys, Weighing, line_at};
use super::observations::Observations;
use super::plan::Plan;
use super::weigh::{Weigher, WeightSource};
use crate::notes::{Note, NoteSet};
use crate::syntax::value::{FieldValue, Spelling};
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;
use builder::KeyBuilder;
use cut::write_whole_line;

pub struct MakeKeys<'p> {
    plan: &'p Plan,
    builder: KeyBuilder<'p>,
    /// Whether a key is copied as it stands, from the line or from single fields.
    uses_loop: bool,
    /// A weight that is a group of `-o` is found by the same match as the key, and so in this pass.
    weigher_of_group: Option<Weigher<'p>>,
    /// The text that `-o` searches, where it runs before the weight is known.
    searched: Vec<u8>,
}

impl Pass for MakeKeys<'_> {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        let mut keys = std::mem::take(&mut batch.keys);
        let left = self.copy_plain_keys(text, batch, &mut keys);
        let mut selected = batch.selected;
        selected.keep_among(&left, |row| {
            let is_made = self
                .make_carefully(text, batch, row, &mut keys, observed)
                .is_some();
            if !is_made {
                keys.abandon_key();
            }
            is_made
        });
        batch.selected = selected;
        batch.keys = keys;
        if self.plan.bucket.is_some() {
            super::stamp::record_buckets(batch, observed);
        }
        for &(row, notes) in &batch.left_out {
            self.note_left_out(notes, text, batch, row, observed);
        }
        batch.left_out.clear();
    }
}

impl<'p> MakeKeys<'p> {
    pub fn for_plan(plan: &'p Plan) -> Option<Self> {
        let key = &plan.key;
        let is_copied = key.extract.is_none()
            && key.rewrites.is_empty()
            && key
                .fields()
                .iter()
                .all(|&id| plan.fields.field(id).is_single());
        let group =
            (plan.weight.as_ref()).filter(|weight| matches!(weight.source, WeightSource::Group));
        Some(Self {
            plan,
            builder: KeyBuilder::new(key, plan.tuning),
            uses_loop: is_copied && plan.tuning.uses(FastPath::PlainKeys),
            weigher_of_group: group.map(|weight| Weigher::new(weight, plan)),
            searched: Vec::new(),
        })
    }

    /// The tight loops. The two commonest kinds of key have one to themselves.
    #[inline(never)]
    fn copy_plain_keys(&self, text: &[u8], batch: &Batch<'_>, keys: &mut WeighedKeys) -> Selection {
        let Batch {
            selected,
            fields,
            erasures,
            ..
        } = batch;
        let Plan { key, distinct, .. } = self.plan;
        let is_whole_key = key.leading.is_empty() && distinct.is_none();
        let plain_value = |id, row| {
            let value = fields.column(id)[row].as_ref()?;
            let line = batch.line(text, row);
            // Fields are numbered as they are after erasing.
            let is_moved = erasures[row].as_ref().is_some_and(|erasure| {
                erasure.touches(&value.span)
                    || fields.would_be_renumbered(&line.text()[erasure.span.clone()])
            });
            (value.spelling == Spelling::Plain && !is_moved).then(|| line.part(value.span.clone()))
        };
        match (&key.source, key.fields()) {
            _ if !self.uses_loop => *selected,
            (KeySource::Line, _) if is_whole_key => selected.left_by_loop(true, |row| {
                write_whole_line(
                    batch.line(text, row),
                    erasures[row].as_ref(),
                    &mut keys.text,
                );
                keys.finish_key(weighing_of(batch, row));
                Some(())
            }),
            (_, &[id]) if is_whole_key => selected.left_by_loop(true, |row| {
                keys.push(plain_value(id, row)?, weighing_of(batch, row));
                Some(())
            }),
            (KeySource::Line, _) => *selected,
            (_, ids) => selected.left_by_loop(true, |row| {
                self.write_leading_parts(batch, row, &mut keys.text);
                let mut write = || {
                    for (place, &id) in ids.iter().enumerate() {
                        if place > 0 {
                            keys.text.extend_from_slice(&key.joiner);
                        }
                        plain_value(id, row)?.append_to(&mut keys.text);
                    }
                    self.append_distinct_value(text, batch, row, &mut keys.text)
                };
                let written = write();
                match written {
                    Some(()) => keys.finish_key(weighing_of(batch, row)),
                    None => keys.abandon_key(),
                }
                written
            }),
        }
    }

    /// The careful function. If the line has no key, a part of one may be left in `keys`.
    fn make_carefully(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        row: Row,
        keys: &mut WeighedKeys,
        observed: &mut Observations,
    ) -> Option<()> {
        self.write_leading_parts(batch, row, &mut keys.text);
        let written = if self.weigher_of_group.is_some() {
            self.weigh_and_write_groups(text, batch, row, &mut keys.text, observed)?
        } else {
            let fields = batch.fields_of(text, row);
            self.builder
                .write(fields, batch.erasures[row].as_ref(), &mut keys.text)
        };
        let written = written.and_then(|()| {
            let appended = self.append_distinct_value(text, batch, row, &mut keys.text);
            appended.ok_or(Note::NoDistinctField)
        });
        written
            .map_err(|note| observed.note(note, text, batch, row))
            .ok()?;
        keys.finish_key(weighing_of(batch, row));
        Some(())
    }

    /// Matches `-o`, weighs one group and writes the others. It returns `None` if there is no weight.
    fn weigh_and_write_groups(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        row: Row,
        out: &mut Vec<u8>,
        observed: &mut Observations,
    ) -> Option<Result<(), Note>> {
        let weigher = self.weigher_of_group.as_mut()?;
        let line = line_at(text, batch.lines[row]);
        let fields = batch.fields.of(line, row);
        let is_cut = !self.plan.key.fields().is_empty();
        if is_cut && let Err(note) = self.builder.cut_into(fields, &mut self.searched) {
            return Some(Err(note));
        }
        let searched = if is_cut {
            PaddedText::unpadded(&self.searched)
        } else {
            line
        };
        let Some(group) = self.builder.find_match(searched) else {
            return Some(Err(Note::NoMatch));
        };
        let source = FieldValue::plain(group);
        let outcome = weigher.weigh(searched, &source);
        // The weight and the key both come from the text that was searched, so notes quote that.
        let times = batch.times[row];
        if let Err(notes) = weigher.settle(outcome, searched, &source, batch, row, &observed.notes)
        {
            observed
                .notes
                .add(notes | Note::Matched, searched.text(), times);
            return None;
        }
        let doubts = batch.doubts[row];
        observed
            .notes
            .add_with_field(doubts, searched.text(), source.span, times);
        batch.doubts[row] = doubts.facts();
        self.builder
            .write_match(searched, batch.erasures[row].as_ref(), out);
        Some(Ok(()))
    }

    #[inline(always)]
    fn write_leading_parts(&self, batch: &Batch<'_>, row: Row, out: &mut Vec<u8>) {
        let Plan {
            key,
            bucket,
            file_names,
            ..
        } = self.plan;
        if bucket.is_some() {
            key.leading
                .write(0, batch.labels.padded_key(batch.buckets[row].into()), out);
        }
        if let Some(names) = file_names {
            let name = PaddedText::unpadded(&names[batch.input - 1]);
            key.leading.write(usize::from(bucket.is_some()), name, out);
        }
    }

    /// Returns `None` if the line lacks the field of `--distinct`.
    #[inline(always)]
    fn append_distinct_value(
        &self,
        text: &[u8],
        batch: &Batch<'_>,
        row: Row,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        if let Some(distinct) = &self.plan.distinct {
            let value = batch.fields.column(distinct.field)[row].as_ref()?;
            distinct.append_value(batch.line(text, row), value, out);
        }
        Some(())
    }

    /// A line with no `notes` was out of the range that the user asked for. It may still show that the
    /// regex of `-o` is no mistake. A weight that is too large is an error even if `-o` does not match.
    fn note_left_out(
        &mut self,
        notes: NoteSet,
        text: &[u8],
        batch: &Batch<'_>,
        row: Row,
        observed: &mut Observations,
    ) {
        let has_notes = notes != NoteSet::default();
        let is_unmatched = !notes.has(Note::TooLarge)
            && (has_notes || !observed.notes.has(Note::Matched))
            && self
                .builder
                .is_unmatched(batch.fields_of(text, row), &mut self.searched);
        let notes = if is_unmatched {
            Note::NoMatch.when(has_notes)
        } else {
            notes | Note::Matched
        };
        observed.note(notes, text, batch, row);
    }
}

#[inline(always)]
fn weighing_of(batch: &Batch<'_>, row: Row) -> Weighing {
    Weighing {
        weight: batch.weights[row],
        times: batch.times[row],
    }
}
