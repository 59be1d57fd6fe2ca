//! The plan for a key, and the steps that carry it out.

use std::ops::Range;

use super::cut::{write_fields, write_whole_line};
use super::erasure::Erasure;
use super::extract::{ExtractPlan, Extractor};
use super::leading::LeadingParts;
use super::rewrite::{Rewrite, Rewriter};
use crate::notes::Note;
use crate::pipeline::fields::{FieldId, LineFields};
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
        fields: LineFields<'_>,
        erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Result<(), Note> {
        match &self.source {
            KeySource::Fields(ids) => {
                write_fields(ids, &self.joiner, fields, erasure, out).ok_or(Note::NoKeyField)?
            }
            KeySource::Line => write_whole_line(fields.line, erasure, out),
            KeySource::Nothing => {}
        }
        Ok(())
    }
}

/// One thread's state for building keys.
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

    /// Appends the key of a line, or says why it has none. After an error, `out` may be left with a
    /// part of a key.
    #[inline]
    pub fn write(
        &mut self,
        fields: LineFields<'_>,
        erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Result<(), Note> {
        let is_only_cut = self.extractor.is_none() && self.plan.rewrites.is_empty();
        if is_only_cut || matches!(self.plan.source, KeySource::Nothing) {
            return self.plan.cut(fields, erasure, out);
        }
        let mut cut = std::mem::take(&mut self.cut);
        cut.clear();
        let mut write = || {
            let mut text = fields.line;
            if erasure.is_some() || !self.plan.fields().is_empty() {
                self.plan.cut(fields, erasure, &mut cut)?;
                text = PaddedText::unpadded(&cut);
            }
            if self.extractor.is_some() {
                self.find_match(text).ok_or(Note::NoMatch)?;
            }
            self.write_match(text, None, out);
            Ok(())
        };
        let written = write();
        self.cut = cut;
        written
    }

    /// Replaces `buffer` with the text that `-o` searches: the `-k` fields, or else the line.
    pub fn cut_into(&self, fields: LineFields<'_>, buffer: &mut Vec<u8>) -> Result<(), Note> {
        buffer.clear();
        self.plan.cut(fields, None, buffer)
    }

    /// Matches `-o`, and returns where the weight's group is. That range is empty if there is none.
    #[inline]
    pub fn find_match(&mut self, text: PaddedText<'_>) -> Option<Range<usize>> {
        self.extractor.as_mut()?.find(text.text())
    }

    /// Appends what `-o` has just matched in the text, or all of it without `-o`, after any rewrites.
    #[inline]
    pub fn write_match(
        &mut self,
        text: PaddedText<'_>,
        erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) {
        match &self.extractor {
            None => self.rewriter.write(text.text(), out),
            Some(extractor) if self.plan.rewrites.is_empty() => extractor.write(text, erasure, out),
            Some(extractor) => {
                self.extracted.clear();
                extractor.write(text, erasure, &mut self.extracted);
                self.rewriter.write(&self.extracted, out);
            }
        }
    }

    /// Whether `-o` would drop the line.
    pub fn is_unmatched(&mut self, fields: LineFields<'_>, buffer: &mut Vec<u8>) -> bool {
        self.extractor.is_some()
            && self.cut_into(fields, buffer).is_ok()
            && self.find_match(PaddedText::unpadded(buffer)).is_none()
    }
}
