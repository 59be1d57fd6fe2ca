//! The step of `--every`: it puts a line in a time bucket, whose label then starts the key.

use std::fmt::Write;

use super::field::FieldFinder;
use super::stamp_finder::{StampFinder, StampPlan};
use crate::notes::{Note, NoteSet, Observations};
use crate::text::scan::PaddedText;
use crate::time::{BucketSpan, Converter, Largest, Miss, Stamp, ZoneDoubt};

pub struct BucketPlan {
    pub span: BucketSpan,
    pub stamps: StampPlan,
}

/// One worker's state for bucketing. Most lines fall in the same bucket as the line before, so the
/// last label is kept.
pub struct Bucketer<'p> {
    plan: &'p BucketPlan,
    stamps: StampFinder<'p>,
    converter: Option<Converter>,
    bucket: Option<Stamp>,
    label: String,
    /// What is doubtful about every line in the bucket.
    bucket_doubts: NoteSet,
    /// What is doubtful about the last line.
    pub doubts: NoteSet,
}

impl<'p> Bucketer<'p> {
    pub fn new(plan: &'p BucketPlan) -> Self {
        Self {
            plan,
            stamps: StampFinder::new(&plan.stamps),
            converter: plan.stamps.syntax.zone.map(Converter::new),
            bucket: None,
            label: String::new(),
            bucket_doubts: NoteSet::default(),
            doubts: NoteSet::default(),
        }
    }

    /// Moves to the bucket of the line that `fields` last split, or says why the line has none.
    #[inline(never)]
    pub fn place(
        &mut self,
        line: PaddedText<'_>,
        fields: Option<&FieldFinder<'_>>,
        observed: &mut Observations,
    ) -> Result<(), NoteSet> {
        // Only one of the two is printed, depending on whether any line had a time.
        let no_time = NoteSet::from(Note::NoTime) | Note::NoTimeOfItsOwn;
        let fields = fields.ok_or(no_time)?;
        let mut for_advice = |notes: NoteSet| {
            observed.stamps_header.add(fields.columns());
            notes
        };
        let mut found = match self.stamps.find(line, fields) {
            Ok(found) => found,
            Err(Miss::NoStamp) => return Err(for_advice(no_time)),
            Err(Miss::Unreadable(_)) => return Err(for_advice(Note::UnreadableTime.into())),
        };
        observed.notes.add_fact(Note::HadTime);
        let mut doubts = NoteSet::default();
        if found.has_rival {
            doubts = for_advice(Note::RivalTime.into());
        }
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
        let Some(bucket) = self.plan.span.bucket_of(found.stamp) else {
            return Err(for_advice(Note::PartialTime.into()));
        };
        if self.bucket != Some(bucket) {
            self.enter(bucket);
        }
        self.doubts = self.bucket_doubts | doubts;
        Ok(())
    }

    #[inline(never)]
    fn enter(&mut self, bucket: Stamp) {
        self.bucket = Some(bucket);
        self.label.clear();
        // Writing to a `String` cannot fail.
        let _ = write!(self.label, "{bucket}");
        let is_yearless = |month| bucket.largest == Largest::Month && bucket.date.month() == month;
        self.bucket_doubts = Note::YearlessDecember.when(is_yearless(12))
            | Note::YearlessJanuary.when(is_yearless(1));
    }

    #[inline]
    pub fn label(&self) -> &[u8] {
        self.label.as_bytes()
    }

    /// The offset from UTC, in minutes, that the bucket was written with. It is 0 once converted.
    #[inline]
    pub fn offset(&self) -> i16 {
        let as_written = self.bucket.filter(|_| self.converter.is_none());
        as_written.and_then(|bucket| bucket.offset).unwrap_or(0)
    }
}
