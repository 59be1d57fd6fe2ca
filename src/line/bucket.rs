//! The step of `--every`: it puts a line in a time bucket, whose label then starts the key.

use std::fmt::Write;

use super::field::FieldFinder;
use super::stamp_finder::{StampFinder, StampPlan};
use crate::notes::{Note, NoteSet, Notes};
use crate::text::scan::PaddedText;
use crate::time::{BucketSpan, Largest, Stamp};

pub struct BucketPlan {
    pub span: BucketSpan,
    pub stamps: StampPlan,
}

/// One worker's state for bucketing. Most lines fall in the same bucket as the line before, so the
/// last label is kept.
pub struct Bucketer<'p> {
    plan: &'p BucketPlan,
    stamps: StampFinder<'p>,
    bucket: Option<Stamp>,
    label: String,
    /// What is doubtful about every line in the bucket.
    pub doubts: NoteSet,
}

impl<'p> Bucketer<'p> {
    pub fn new(plan: &'p BucketPlan) -> Self {
        Self {
            plan,
            stamps: StampFinder::new(&plan.stamps),
            bucket: None,
            label: String::new(),
            doubts: NoteSet::default(),
        }
    }

    /// Moves to the bucket of the line that `fields` last split, or says why the line has none.
    #[inline(never)]
    pub fn place(
        &mut self,
        line: PaddedText<'_>,
        fields: Option<&FieldFinder<'_>>,
        notes: &mut Notes,
    ) -> Result<(), NoteSet> {
        let stamp = fields.and_then(|fields| self.stamps.find(line, fields));
        // Only one of the two is printed, depending on whether any line had a time.
        let stamp = stamp.ok_or(NoteSet::from(Note::NoTime) | Note::NoTimeOfItsOwn)?;
        notes.add_fact(Note::HadTime);
        let bucket = self.plan.span.bucket_of(stamp).ok_or(Note::PartialTime)?;
        if self.bucket != Some(bucket) {
            self.enter(bucket);
        }
        Ok(())
    }

    #[inline(never)]
    fn enter(&mut self, bucket: Stamp) {
        self.bucket = Some(bucket);
        self.label.clear();
        // Writing to a `String` cannot fail.
        let _ = write!(self.label, "{bucket}");
        let is_yearless = |month| bucket.largest == Largest::Month && bucket.date.month() == month;
        self.doubts = Note::YearlessDecember.when(is_yearless(12))
            | Note::YearlessJanuary.when(is_yearless(1));
    }

    #[inline]
    pub fn label(&self) -> &[u8] {
        self.label.as_bytes()
    }

    /// The bucket's offset from UTC, in minutes.
    #[inline]
    pub fn offset(&self) -> i16 {
        self.bucket.and_then(|bucket| bucket.offset).unwrap_or(0)
    }
}
