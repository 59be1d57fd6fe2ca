//! `--load`: adds up tallies that were saved as JSON.

mod document;

use std::io::{self, BufRead, BufReader};

use serde_core::de::DeserializeSeed;
use serde_json::error::Category;

use crate::decimal::Decimal;
use crate::failure::Failure;
use crate::input::{self, Source};
use crate::line::weight::Weighting;
use crate::line::{Observations, Rules};
use crate::notes::Note;
use crate::tally::{Outbox, Tally};
use crate::text::scan::{PaddedText, is_text};
use document::Document;

/// The version of the saved form. Every release loads all the earlier ones.
pub const FORMAT: u64 = 1;

pub struct Loader<'a> {
    rules: Rules,
    noticed: &'a mut Observations,
    settings: &'a input::Settings,
    /// That of the first document.
    pub weighting: Option<Weighting>,
    /// The sum of the sizes of all weights so far, which bounds every other sum.
    bulk: Decimal,
    pub remarks: Vec<String>,
}

impl<'a> Loader<'a> {
    pub fn new(rules: Rules, noticed: &'a mut Observations, settings: &'a input::Settings) -> Self {
        Self {
            rules,
            noticed,
            settings,
            weighting: None,
            bulk: Decimal::ZERO,
            remarks: Vec::new(),
        }
    }

    /// Adds up every document of every source, or fails as a whole.
    pub fn load<'s>(
        &mut self,
        sources: impl Iterator<Item = Source<'s>>,
        tally: &Tally<'_, Decimal>,
    ) -> Result<(), Failure> {
        for (name, saved) in sources {
            let failure = |error: io::Error| Failure::of(&name, &error);
            let text = saved
                .and_then(|saved| input::text_of(saved, self.settings))
                .map_err(failure)?;
            let (mut text, mut documents) = (BufReader::with_capacity(64 << 10, text), 0);
            while has_more(&mut text).map_err(failure)? {
                documents += 1;
                let which = if documents > 1 {
                    format!("document {documents}: ")
                } else {
                    String::new()
                };
                let added = self.add_document(&mut text, tally);
                tally.budget.check()?;
                added.map_err(|cause| Failure(format!("{name}: {which}{cause}")))?;
            }
            if documents == 0 {
                self.remarks
                    .push(format!("{name} is empty, so --load found no tally in it"));
            }
        }
        Ok(())
    }

    fn add_document(
        &mut self,
        text: &mut impl BufRead,
        tally: &Tally<'_, Decimal>,
    ) -> Result<(), String> {
        let (mut key, mut outbox) = (Vec::new(), Outbox::default());
        let add_row = |saved_key: &[u8], weight: Decimal| {
            self.bulk += weight.abs();
            if self.bulk > Decimal::new(10i128.pow(36), 0) {
                return Err("the weights add up to more than the limit of 10^36");
            }
            if !self.settings.raw && !is_text(saved_key) {
                self.noticed.notes.add(Note::NotText, saved_key, 1);
            }
            key.clear();
            if self
                .rules
                .apply(PaddedText::bare(saved_key), 1, &mut key, self.noticed)
                .is_some()
            {
                outbox.post(&key, weight, tally);
            }
            tally.budget.check().map_err(|_| "there is no room")
        };
        let mut json = serde_json::Deserializer::from_reader(text);
        let weighting = Document(add_row)
            .deserialize(&mut json)
            .map_err(describe)??;
        outbox.deliver(tally);
        let first = *self.weighting.get_or_insert(weighting);
        let fields = |of: Weighting| {
            let unit = of.unit.map_or("null", |unit| unit.name());
            [
                ("weights", of.weights.name()),
                ("erased", if of.erased { "true" } else { "false" }),
                ("unit", unit),
            ]
        };
        match fields(weighting)
            .into_iter()
            .zip(fields(first))
            .find(|(this, first)| this != first)
        {
            Some(((name, this), (_, first))) => Err(format!(
                "its `{name}` is {this}, but the first tally's is {first}"
            )),
            None => Ok(()),
        }
    }
}

/// Skips white space, and the byte-order marks of files that were joined.
fn has_more(text: &mut impl BufRead) -> io::Result<bool> {
    loop {
        match text.fill_buf()?.first() {
            Some(b' ' | b'\t' | b'\r' | b'\n' | 0xef | 0xbb | 0xbf) => text.consume(1),
            next => return Ok(next.is_some()),
        }
    }
}

fn describe(error: serde_json::Error) -> String {
    match error.classify() {
        Category::Eof => "the saved tally is cut short".into(),
        Category::Io => io::Error::from(error).to_string(),
        Category::Syntax => format!("not a tally saved with --format json: {error}"),
        Category::Data => format!("cannot be loaded: {error}"),
    }
}
