//! The plan for a key, and the steps that carry it out.

use std::ops::Range;

use super::cut::{write_fields, write_whole_line};
use super::extract::{ExtractPlan, Extractor};
use super::leading::LeadingParts;
use super::rewrite::{Rewrite, Rewriter};
use crate::line::field::{Erasure, FieldFinder, FieldId};
use crate::notes::Note;
use crate::text::scan::PaddedText;
use crate::tuning::Tuning;

pub struct KeyPlan {
    pub leading: LeadingParts,
    pub source: KeySource,
    /// What is put between the fields.
    pub joiner: Vec<u8>,
    pub extract: Option<ExtractPlan>,
    pub rewrites: Vec<Rewrite>,
    /// Whether `--tree` nests the key by its fields or groups. Each is then rewritten by itself.
    pub is_nested: bool,
}

/// The text that a key starts as.
pub enum KeySource {
    Line,
    Fields(Vec<FieldId>),
    /// The key is only its leading parts. In a histogram it has none, and is empty.
    Nothing,
}

impl KeyPlan {
    #[inline]
    pub fn fields(&self) -> &[FieldId] {
        match &self.source {
            KeySource::Fields(ids) => ids,
            KeySource::Line | KeySource::Nothing => &[],
        }
    }

    /// Appends the `-k` fields, or else the whole line. It fails if the line lacks a field.
    #[inline(always)]
    fn cut(
        &self,
        line: PaddedText<'_>,
        fields: Option<&mut FieldFinder<'_>>,
        erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Result<(), Note> {
        match (&self.source, fields) {
            (KeySource::Fields(ids), Some(fields)) => {
                write_fields(ids, &self.joiner, fields, line, erasure, out)
                    .ok_or(Note::NoKeyField)?;
            }
            _ => write_whole_line(line, erasure, out),
        }
        Ok(())
    }
}

/// One worker's state for building keys.
pub struct KeyBuilder<'p> {
    plan: &'p KeyPlan,
    extractor: Option<Extractor<'p>>,
    rewriter: Rewriter<'p>,
    /// The key after it has been cut from the line, and after `-o` has extracted from that.
    cut: Vec<u8>,
    extracted: Vec<u8>,
}

impl<'p> KeyBuilder<'p> {
    pub fn new(plan: &'p KeyPlan, tuning: &Tuning) -> Self {
        Self {
            plan,
            extractor: plan
                .extract
                .as_ref()
                .map(|extract| Extractor::new(extract, tuning)),
            rewriter: Rewriter::new(&plan.rewrites, plan.is_nested),
            cut: Vec::new(),
            extracted: Vec::new(),
        }
    }

    /// Appends the key of the line that `fields` last split, or says why it has none. After an
    /// error, `out` may be left with a part of a key.
    #[inline]
    pub fn write(
        &mut self,
        line: PaddedText<'_>,
        fields: Option<&mut FieldFinder<'_>>,
        erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Result<(), Note> {
        if let KeySource::Nothing = self.plan.source {
            Ok(())
        } else if self.extractor.is_none() && self.plan.rewrites.is_empty() {
            self.plan.cut(line, fields, erasure, out)
        } else {
            self.write_in_steps(line, fields, erasure, out)
        }
    }

    #[inline(never)]
    fn write_in_steps(
        &mut self,
        line: PaddedText<'_>,
        fields: Option<&mut FieldFinder<'_>>,
        mut erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Result<(), Note> {
        // If the weight is a group of `-o`, the cutting and matching were done to find it.
        let has_matched = self.extractor.as_ref().is_some_and(Extractor::has_weight);
        let mut text = line;
        if !has_matched && (erasure.is_some() || !self.plan.fields().is_empty()) {
            self.cut.clear();
            self.plan.cut(line, fields, erasure.take(), &mut self.cut)?;
            text = PaddedText::unpadded(&self.cut);
        }
        if let Some(extractor) = &mut self.extractor {
            if !has_matched {
                extractor.find(text.text()).ok_or(Note::NoMatch)?;
            }
            if self.plan.rewrites.is_empty() {
                extractor.write(text, erasure, out);
                return Ok(());
            }
            self.extracted.clear();
            extractor.write(text, erasure, &mut self.extracted);
            text = PaddedText::unpadded(&self.extracted);
        }
        self.rewriter.write(text.text(), out);
        Ok(())
    }

    /// The text that `-o` searches: the `-k` fields, which are put in `buffer`, or else the line.
    pub fn text_to_search<'a>(
        &self,
        line: PaddedText<'a>,
        fields: Option<&mut FieldFinder<'_>>,
        buffer: &'a mut Vec<u8>,
    ) -> Option<PaddedText<'a>> {
        if self.plan.fields().is_empty() {
            return Some(line);
        }
        buffer.clear();
        self.plan.cut(line, fields, None, buffer).ok()?;
        Some(PaddedText::unpadded(buffer))
    }

    /// Matches `-o` against that text, and returns where the weight's group is. [`Self::write`]
    /// must then be given the same text.
    pub fn find_weight_group(&mut self, text: PaddedText<'_>) -> Option<Range<usize>> {
        self.extractor.as_mut()?.find(text.text())
    }

    /// Whether `-o` would drop a line that has not been weighed yet.
    #[cold]
    pub fn is_unmatched_before_weighing(
        &mut self,
        line: PaddedText<'_>,
        fields: Option<&mut FieldFinder<'_>>,
        buffer: &mut Vec<u8>,
    ) -> bool {
        let text = self.text_to_search(line, fields, buffer);
        let search = self.extractor.as_mut().zip(text);
        search.is_some_and(|(extractor, text)| extractor.find(text.text()).is_none())
    }

    /// Whether `-o` would drop the line.
    #[cold]
    pub fn is_unmatched(
        &mut self,
        line: PaddedText<'_>,
        fields: Option<&mut FieldFinder<'_>>,
    ) -> bool {
        self.extractor.is_some()
            && self.write_in_steps(line, fields, None, &mut Vec::new()) == Err(Note::NoMatch)
    }
}
