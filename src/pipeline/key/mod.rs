//! The pass that makes each line's key, and hands it on with its weight.
//!
//! The key starts as the whole line, or as the fields of `-k`. Then `-o` extracts a part of that,
//! and `-s`, `-m` and `-I` rewrite it. Leading parts, such as the bucket of `--every`, go before that.
//! `plain` has the tight loops.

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
mod plain;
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
use super::batch::{Batch, KeyPlace, Row, line_at};
use super::observations::Observations;
use super::plan::Plan;
use super::stamp::Bucket;
use super::weigh::{Weigher, WeightSource};
use crate::notes::{Note, NoteSet};
use crate::syntax::value::FieldValue;
use crate::sys::vectors::Vectors;
use crate::text::key_list::{KEY_PADDING, KeyList};
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;
use builder::KeyBuilder;
use plain::{copy_plain_keys, place_of_keys};

pub struct MakeKeys<'p> {
    plan: &'p Plan,
    builder: KeyBuilder<'p>,
    /// Whether a key is copied as it stands, from the line or from single fields.
    uses_loops: bool,
    /// A weight that is a group of `-o` is found by the same match as the key, and so in this pass.
    weigher_of_group: Option<Weigher<'p>>,
    /// The text that `-o` searches, where it runs before the weight is known.
    searched: Vec<u8>,
}

impl Pass for MakeKeys<'_> {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        batch.key_place = match self
            .uses_loops
            .then(|| place_of_keys(self.plan, text, batch))
        {
            Some(Some(place)) => place,
            _ => {
                self.write_keys(text, batch, observed);
                KeyPlace::Written
            }
        };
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
            uses_loops: is_copied && plan.tuning.uses(FastPath::PlainKeys),
            weigher_of_group: group.map(|weight| Weigher::new(weight, plan)),
            searched: Vec::new(),
        })
    }

    fn write_keys(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        let mut out = std::mem::take(&mut batch.written_keys);
        let mut selected = batch.selected;
        let left = if self.uses_loops {
            copy_plain_keys(
                self.plan,
                text,
                batch,
                &mut out,
                Vectors::new(self.plan.tuning),
            )
        } else {
            out.clear();
            selected
        };
        selected.keep_among(&left, |row| {
            let start = out.len();
            let is_made = self
                .make_carefully(text, batch, row, &mut out, observed)
                .is_some();
            batch.keys[row] = [start, out.len()];
            if !is_made {
                out.truncate(start);
            }
            is_made
        });
        batch.selected = selected;
        out.extend_from_slice(&KEY_PADDING);
        batch.written_keys = out;
    }

    /// The careful function. If the line has no key, a part of one may be left in `out`.
    fn make_carefully(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        row: Row,
        out: &mut Vec<u8>,
        observed: &mut Observations,
    ) -> Option<()> {
        write_leading_parts(
            self.plan,
            &batch.labels,
            batch.buckets[row],
            batch.input,
            out,
        );
        let written = if self.weigher_of_group.is_some() {
            self.weigh_and_write_groups(text, batch, row, out, observed)?
        } else {
            let fields = batch.fields_of(text, row);
            self.builder
                .write(fields, batch.erasures[row].as_ref(), out)
        };
        let written = written.and_then(|()| match &self.plan.distinct {
            Some(distinct) => (distinct.append_value(batch.fields_of(text, row), out))
                .ok_or(Note::NoDistinctField),
            None => Ok(()),
        });
        written
            .map_err(|note| observed.note(note, text, batch, row))
            .ok()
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
        let fields = batch.fields_of(text, row);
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
fn write_leading_parts(
    plan: &Plan,
    labels: &KeyList<Bucket>,
    place: u8,
    input: usize,
    out: &mut Vec<u8>,
) {
    let Plan {
        key,
        bucket,
        file_names,
        ..
    } = plan;
    if bucket.is_some() {
        key.leading.write(0, labels.padded_key(place.into()), out);
    }
    if let Some(names) = file_names {
        let name = PaddedText::unpadded(&names[input - 1]);
        key.leading.write(usize::from(bucket.is_some()), name, out);
    }
}
