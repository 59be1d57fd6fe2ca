//! Takes each line through the filters, the weighing and the key, and collects what comes of it.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::keys;
use super::lines::lines;
use super::notes::{self, Fact, Notes};
use super::options::Options;
use super::weights::{Weighed, weigh};
use crate::notes::Note;

/// All that the model predicts about a run.
#[derive(Default)]
pub struct Counted {
    /// The weight of each line of each key. It is `None` for a line that has no number.
    pub weights: BTreeMap<Vec<u8>, Vec<Option<BigInt>>>,
    /// How many lines were left out with an error, for a weight that is too large.
    pub too_large: usize,
    pub notes: Notes,
}

pub fn count(inputs: &[Vec<u8>], options: &Options) -> Counted {
    let mut counted = Counted::default();
    for input in inputs {
        let mut rows = Vec::new();
        for line in lines(input, options.raw) {
            if !options.raw {
                counted.notes.add_all(notes::on_input(&line), &line.text);
            }
            if !line.is_leftover {
                let kept = keys::filter(line.text.clone(), options);
                let weight = kept.and_then(|kept| counted.add(&kept, options));
                rows.push(notes::Row {
                    text: line.text,
                    weight,
                });
            }
        }
        if let Some(total) = notes::closing_total(&rows, options) {
            counted.notes.add(Note::Total, total);
        }
    }
    counted
}

impl Counted {
    /// Counts a line that the filters kept. Returns its weight, if it was counted by a number.
    fn add(&mut self, line: &[u8], options: &Options) -> Option<BigInt> {
        let weighed = match options.is_weighted() {
            true => weigh(line, options),
            false => Ok(Weighed::One(None)),
        };
        let weighed = weighed
            .map_err(|cause| self.leave_out(line, cause, options))
            .ok()?;
        let mut erased = line.to_vec();
        if let Weighed::Number(weight) = &weighed
            && options.erase
        {
            erased.splice(weight.span.clone(), weight.erased.bytes());
        }
        let key = keys::key(erased, options)
            .map_err(|cause| self.notes.add(cause, line))
            .ok()?;
        self.notes.add(Fact::Matched, line);
        let value = match weighed {
            Weighed::Number(weight) => {
                self.notes
                    .add_one_of(&notes::on_weight(&weight, options), line);
                Some(weight.value)
            }
            Weighed::One(note) => {
                self.notes.add_all(note, line);
                None
            }
        };
        self.weights.entry(key).or_default().push(value.clone());
        value
    }

    /// Notes a line that could not be weighed, unless `-o` would have dropped it in any case.
    fn leave_out(&mut self, line: &[u8], cause: Note, options: &Options) {
        if cause == Note::TooLarge {
            self.too_large += 1;
        } else if options.extract.is_some() && keys::key(line.into(), options) == Err(Note::NoMatch)
        {
            return self.notes.add(Note::NoMatch, line);
        } else {
            self.notes.add(cause, line);
        }
        self.notes.add(Fact::Matched, line);
    }
}
