//! The pass of `--every`: it puts each line in a time bucket, whose label then starts the key.
//!
//! `finder` chooses the stamp that is a line's time. `reader` reads the stamp of one field or of
//! several, `named` weighs a field with a time's name against the rest of the line, and `cells` looks
//! at the other cells or members. `template` serves the tight loop.

mod cells;
mod finder;
mod named;
mod reader;
mod template;

pub use cells::is_json;
pub use finder::{StampFinder, StampPlan};

use std::io::Write;

use super::Pass;
use super::batch::{Batch, Row};
use super::observations::Observations;
use super::plan::Plan;
use crate::notes::{Note, NoteSet};
use crate::sys::vectors::Vectors;
use crate::text::key_list::KeyList;
use crate::time::{BucketSpan, Converter, Largest, Miss, Search, Stamp, ZoneDoubt};
use crate::tuning::FastPath;
use template::{StampFields, StampTemplate};

pub struct BucketPlan {
    pub span: BucketSpan,
    pub stamps: StampPlan,
}

/// A bucket, and what is doubtful about the stamps that some lines had in it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Bucket {
    doubts: NoteSet,
    /// The offset from UTC, in minutes, that it was written with. It is 0 once converted.
    offset: i16,
}

pub struct Bucketer<'p> {
    plan: &'p BucketPlan,
    stamps: StampFinder<'p>,
    converter: Option<Converter>,
    /// The start of the last line's bucket, and the doubts about that line's stamp. Most lines fall
    /// in the same bucket as the line before, so its label is kept.
    current: Option<(Stamp, NoteSet)>,
    label: Vec<u8>,
    bucket: Bucket,
    /// Its place among the batch's labels, once a line of this batch has been in it.
    place: Option<u8>,
    /// Matches stamps that are in that bucket, with those doubts.
    template: Option<StampTemplate>,
    /// The input that the template was learnt from.
    input: usize,
    uses_templates: bool,
    /// How many lines in a row have matched no template.
    misses: u32,
    vectors: Vectors,
}

impl Pass for Bucketer<'_> {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        // Another input may have another separator.
        if std::mem::replace(&mut self.input, batch.input) != batch.input {
            self.template = None;
        }
        batch.labels.clear();
        self.place = None;
        let fields =
            StampFields::new(&self.plan.stamps, &batch.fields).filter(|_| self.uses_templates);
        let selected = batch.selected;
        let mut rows = selected.rows();
        // Each stamp that the careful function reads is the template for the lines after it.
        while let Some((&row, rest)) =
            rows[self.place_by_template(text, batch, rows, fields.as_ref())..].split_first()
        {
            self.place_carefully(text, batch, row, fields.as_ref(), observed);
            rows = rest;
        }
        let mut left_out = batch.left_out.iter().map(|&(row, _)| row).peekable();
        if left_out.peek().is_some() {
            batch.selected = selected.filter(|row| left_out.next_if_eq(&row).is_none());
        }
        // The labels are copied a block at a time.
        batch.labels.pad();
    }
}

impl<'p> Bucketer<'p> {
    pub fn for_plan(plan: &'p Plan) -> Option<Self> {
        let bucket = plan.bucket.as_ref()?;
        Some(Self {
            plan: bucket,
            stamps: StampFinder::new(&bucket.stamps),
            converter: bucket.stamps.syntax.zone.map(Converter::new),
            current: None,
            label: Vec::new(),
            bucket: Bucket::default(),
            place: None,
            template: None,
            uses_templates: plan.tuning.uses(FastPath::StampTemplate),
            misses: 0,
            input: 0,
            vectors: Vectors::new(plan.tuning),
        })
    }

    /// The tight loop. It takes these rows up to the first that does not match, and says how many
    /// that was.
    #[inline]
    fn place_by_template(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        rows: &[Row],
        fields: Option<&StampFields>,
    ) -> usize {
        let (Some(template), Some(fields)) = (&self.template, fields) else {
            return 0;
        };
        let is_inside = template.is_inside_line();
        let taken = self.vectors.run(
            #[inline(always)]
            |vectors| {
                for (taken, &row) in rows.iter().enumerate() {
                    let line = batch.line(text, row);
                    match fields.place_in(text, batch, row, is_inside, vectors) {
                        Some(place) if template.matches(line, place) => {}
                        _ => return taken,
                    }
                }
                rows.len()
            },
        );
        if taken > 0 {
            let place = self.place_among(&mut batch.labels);
            rows[..taken]
                .iter()
                .for_each(|&row| batch.buckets[row] = place);
            self.misses = 0;
        }
        taken
    }

    /// The careful function.
    #[inline(never)]
    fn place_carefully(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        row: Row,
        fields: Option<&StampFields>,
        observed: &mut Observations,
    ) {
        self.misses = self.misses.wrapping_add(1);
        // Learning is wasted on a log whose stamps all differ, so it is tried less and less often.
        let fields =
            fields.filter(|_| self.misses.is_power_of_two() || self.misses.is_multiple_of(1024));
        let line = batch.fields_of(text, row);
        let search = self.stamps.find(line);
        let plain_stamp = search
            .as_ref()
            .ok()
            .filter(|found| !found.has_rival)
            .map(|found| found.stamp);
        let template = fields.zip(plain_stamp).and_then(|(fields, stamp)| {
            [false, true].into_iter().find_map(|is_inside| {
                let place = fields.place_in(text, batch, row, is_inside, Vectors::default())?;
                StampTemplate::learn(
                    line.bytes(),
                    place,
                    stamp,
                    &batch.fields,
                    self.plan.span,
                    &self.plan.stamps,
                )
            })
        });
        let found = self.bucket_of(search, observed);
        let needs_advice = !found.is_ok_and(|(_, doubts)| !doubts.has(Note::RivalTime));
        if let Some(columns) = batch.fields.columns.as_ref().filter(|_| needs_advice) {
            observed.add_header_of_stamp(columns);
        }
        match found {
            Ok(found) if self.current == Some(found) => {}
            Ok(found) => self.enter(found),
            Err(notes) => return batch.left_out.push((row, notes)),
        }
        batch.buckets[row] = self.place_among(&mut batch.labels);
        // A template that keeps missing only costs time.
        if template.is_some() || self.misses > 8 {
            self.template = template;
        }
    }

    /// The start of a line's bucket and the doubts about its stamp, or else why it has none.
    #[inline]
    fn bucket_of(
        &mut self,
        search: Search,
        observed: &mut Observations,
    ) -> Result<(Stamp, NoteSet), NoteSet> {
        let mut found = search.map_err(|miss| match miss {
            // Only one of the two is printed, depending on whether any line had a time.
            Miss::NoStamp => NoteSet::from(Note::NoTime) | Note::NoTimeOfItsOwn,
            Miss::Unreadable(_) => Note::UnreadableTime.into(),
        })?;
        observed.notes.add_fact(Note::HadTime);
        let mut doubts = Note::RivalTime.when(found.has_rival);
        if let Some(converter) = &mut self.converter {
            match converter.convert(&mut found) {
                Some(ZoneDoubt::NotConverted) => doubts |= Note::NotConverted,
                Some(ZoneDoubt::SkippedClock) => doubts |= Note::SkippedClock,
                None => {}
            }
            // A day is one row, however its offset changes.
            if !matches!(self.plan.span, BucketSpan::Clock { .. }) {
                found.stamp.offset = None;
            }
        }
        let start = self
            .plan
            .span
            .bucket_of(found.stamp)
            .ok_or(Note::PartialTime)?;
        Ok((start, doubts))
    }

    #[inline(never)]
    fn enter(&mut self, (start, doubts): (Stamp, NoteSet)) {
        self.current = Some((start, doubts));
        self.place = None;
        self.template = None;
        self.label.clear();
        // Writing to a `Vec` cannot fail.
        let _ = write!(self.label, "{start}");
        let is_yearless = |month| start.largest == Largest::Month && start.date.month() == month;
        self.bucket = Bucket {
            doubts: doubts
                | Note::YearlessDecember.when(is_yearless(12))
                | Note::YearlessJanuary.when(is_yearless(1)),
            offset: start
                .offset
                .filter(|_| self.converter.is_none())
                .unwrap_or(0),
        };
    }

    /// The current bucket's place among the labels. No line adds more than one, so it fits a byte.
    #[inline(always)]
    fn place_among(&mut self, labels: &mut KeyList<Bucket>) -> u8 {
        *self.place.get_or_insert_with(|| {
            labels.push_bytes(&self.label, self.bucket);
            (labels.len() - 1) as u8
        })
    }
}

/// Gives the lines that are counted the doubts of their buckets, and records their offsets.
pub(super) fn record_buckets(batch: &mut Batch<'_>, observed: &mut Observations) {
    let Batch {
        selected,
        buckets,
        labels,
        doubts,
        ..
    } = batch;
    for rows in selected.rows().chunk_by(|&a, &b| buckets[a] == buckets[b]) {
        let bucket = labels.value(buckets[rows[0]].into());
        observed
            .notes
            .add_detail(Note::MixedOffsets, bucket.offset.into());
        if bucket.doubts != NoteSet::default() {
            rows.iter().for_each(|&row| doubts[row] |= bucket.doubts);
        }
    }
}
