//! The way from a line to its key: fields, then `-o`, then the other steps.

use super::field::{Erasure, Fields};
use super::key::{Extract, KeyRewriter};
use crate::notes::Note;
use crate::text::scan::PaddedText;

#[derive(Clone)]
pub struct KeyRules {
    pub extract: Option<Extract>,
    keyer: KeyRewriter,
    /// Whether all lines share the empty key, as in a histogram.
    pub is_unused: bool,
    /// The key on its way: as it was cut, and as it was extracted.
    cut: Vec<u8>,
    extracted: Vec<u8>,
}

impl KeyRules {
    pub fn new(extract: Option<Extract>, keyer: KeyRewriter, is_unused: bool) -> Self {
        Self {
            extract,
            keyer,
            is_unused,
            cut: Vec::new(),
            extracted: Vec::new(),
        }
    }

    /// Whether a key is just what was cut from its line.
    #[inline(always)]
    pub fn are_plain(&self) -> bool {
        self.extract.is_none() && self.keyer.changes_nothing() && !self.is_unused
    }

    /// Appends the key of the line that `fields` last took up, or says why it has none.
    #[inline(always)]
    pub fn write(
        &mut self,
        line: PaddedText<'_>,
        fields: Option<&mut Fields>,
        erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Result<(), Note> {
        if self.are_plain() {
            cut(line, fields, erasure, out)
        } else if self.is_unused {
            Ok(())
        } else {
            self.write_by_steps(line, fields, erasure, out)
        }
    }

    #[inline(never)]
    fn write_by_steps(
        &mut self,
        line: PaddedText<'_>,
        fields: Option<&mut Fields>,
        erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Result<(), Note> {
        let mut text = line;
        // Where the weight is one of its groups, the regex has been given the fields already.
        let has_matched = self.extract.as_ref().is_some_and(Extract::has_weight);
        if !has_matched
            && (erasure.is_some() || fields.as_ref().is_some_and(|fields| fields.has_key()))
        {
            self.cut.clear();
            cut(line, fields, erasure, &mut self.cut)?;
            text = PaddedText::bare(&self.cut);
        }
        if let Some(extract) = &mut self.extract {
            if !has_matched {
                extract.find(text.text()).ok_or(Note::NoMatch)?;
            }
            self.extracted.clear();
            extract.write(text, erasure.filter(|_| has_matched), &mut self.extracted);
            text = PaddedText::bare(&self.extracted);
        }
        self.keyer.write(text.text(), out);
        Ok(())
    }
}

/// Appends the `-k` fields, or else the whole line.
#[inline(always)]
pub fn cut(
    line: PaddedText<'_>,
    fields: Option<&mut Fields>,
    erasure: Option<&Erasure>,
    out: &mut Vec<u8>,
) -> Result<(), Note> {
    match (fields.filter(|fields| fields.has_key()), erasure) {
        (Some(fields), _) => fields
            .write_key(line, erasure, out)
            .ok_or(Note::NoKeyField)?,
        (None, Some(erasure)) => erasure.write(line, 0..line.len, out),
        (None, None) => line.append_to(out),
    }
    Ok(())
}
