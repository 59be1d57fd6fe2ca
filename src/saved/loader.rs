//! Reads every saved tally in the inputs, and checks that they can be added up.

use std::io::{self, BufRead, BufReader};

use serde::de::DeserializeSeed;
use serde_json::error::Category;

use super::document::Document;
use crate::failure::{Error, Failure};
use crate::input::{self, Source};
use crate::notes::{Note, Notes};
use crate::number::decimal::Decimal;
use crate::number::{WeightKind, Weighting};
use crate::tally::spill::MemoryBudget;
use crate::tally::{SavedAmount, SavedRow};
use crate::text::scan::is_text;

/// The most that the sizes of all loaded weights may add up to. No sum of them can then overflow.
const MOST_WEIGHT: Decimal = Decimal::new(10i128.pow(36), 0);

/// The most lines that the keys may stand for when they are weighed anew. Each weight is under
/// 2^64, so their sum cannot overflow either.
const MOST_LINES: Decimal = Decimal::new(1 << 62, 0);

/// One loader reads all the inputs of a run, so that the two sides of a diff must agree too.
pub struct Loader<'a> {
    settings: &'a input::Settings,
    budget: &'a MemoryBudget,
    /// Whether the keys are to be weighed anew, each as a line that was seen so many times.
    reads_keys_as_lines: bool,
    /// How many inputs have been started.
    inputs: usize,
    /// What the weights of the first document mean.
    pub weighting: Option<Weighting>,
    /// The sum of the sizes of all weights so far.
    total_size: Decimal,
    pub notes: Notes,
    pub remarks: Vec<String>,
}

impl<'a> Loader<'a> {
    pub fn new(
        settings: &'a input::Settings,
        budget: &'a MemoryBudget,
        reads_keys_as_lines: bool,
    ) -> Self {
        Self {
            reads_keys_as_lines,
            inputs: 0,
            settings,
            budget,
            weighting: None,
            total_size: Decimal::ZERO,
            notes: Notes::default(),
            remarks: Vec::new(),
        }
    }

    /// Gives `add_row` every row of every document in this input. After a failure, the rows so far
    /// must not be printed.
    pub fn load(
        &mut self,
        (name, saved): Source<'_>,
        add_row: &mut dyn FnMut(SavedRow<'_>),
    ) -> Result<(), Error> {
        self.inputs += 1;
        let failure = |error: io::Error| Failure::of(&name, &error);
        let text = saved
            .and_then(|saved| input::decode_to_text(saved, self.settings))
            .map_err(failure)?;
        let mut text = BufReader::with_capacity(64 << 10, text);
        let mut documents = 0;
        while has_more(&mut text).map_err(failure)? {
            documents += 1;
            let loaded = self.load_document(&mut text, add_row);
            self.budget.check()?;
            if self.reads_keys_as_lines
                && self
                    .weighting
                    .is_some_and(|first| first.weights != WeightKind::Lines)
            {
                return Err(Error::Usage(format!(
                    "{name} holds sums of weights, so --load cannot weigh its keys again. Save a tally of line \
                     counts with the number in the key, as in: counts -k route,ms --format json"
                )));
            }
            loaded.map_err(|cause| match documents {
                1 => Failure(format!("{name}: {cause}")),
                _ => Failure(format!("{name}: document {documents}: {cause}")),
            })?;
        }
        if documents == 0 {
            self.remarks
                .push(format!("{name} is empty, so --load found no tally in it"));
        }
        Ok(())
    }

    fn load_document(
        &mut self,
        text: &mut impl BufRead,
        add_row: &mut dyn FnMut(SavedRow<'_>),
    ) -> Result<(), String> {
        let check_and_add = |key: &[u8], weight: Decimal| {
            self.total_size += weight.abs();
            if self.total_size > MOST_WEIGHT {
                return Err("the weights add up to more than the limit of 10^36");
            }
            if !self.settings.raw && !is_text(key) {
                self.notes.add(Note::NotText, key, 1);
            }
            // A document may say what its weights are only after its rows. If they turn out not to
            // be line counts, the run fails, so it does not matter what was made of them.
            let amount = match self.reads_keys_as_lines {
                false => SavedAmount::Weight(weight),
                true if self.total_size > MOST_LINES => SavedAmount::Lines(0),
                true => SavedAmount::Lines(weight.parts().0 as u64),
            };
            add_row(SavedRow {
                input: self.inputs,
                key,
                amount,
            });
            self.budget.check().map_err(|_| "there is no room")
        };
        let mut json = serde_json::Deserializer::from_reader(text);
        let weighting = Document(check_and_add)
            .deserialize(&mut json)
            .map_err(describe)??;
        check_agreement(weighting, *self.weighting.get_or_insert(weighting))?;
        if self.reads_keys_as_lines && self.total_size > MOST_LINES {
            return Err(
                "the tallies stand for more than 2^62 lines, which are too many to weigh".into(),
            );
        }
        Ok(())
    }
}

/// Tallies whose weights mean different things cannot be added up.
fn check_agreement(this: Weighting, first: Weighting) -> Result<(), String> {
    let members = |of: Weighting| {
        [
            ("weights", of.weights.name()),
            ("erased", if of.erased { "true" } else { "false" }),
            ("unit", of.unit.map_or("null", |unit| unit.name())),
        ]
    };
    for ((name, this), (_, first)) in members(this).into_iter().zip(members(first)) {
        if this != first {
            return Err(format!(
                "its `{name}` is {this}, but the first tally's is {first}. Only tallies that were saved with the same weight flags can be combined"
            ));
        }
    }
    Ok(())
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
        Category::Eof => "the saved tally is cut short. Save it again".into(),
        Category::Io => io::Error::from(error).to_string(),
        Category::Syntax => format!(
            "this is not a tally that was saved with --format json ({error}). To count a log, leave out --load"
        ),
        Category::Data => format!(
            "this JSON is not a saved tally, or it is damaged: {error}. Save one with --format json"
        ),
    }
}
