//! Shows that the generated logs reach every note that the model predicts, so that the comparison of
//! notes cannot pass for lack of any.

use std::cell::RefCell;

use super::model::Options;
use super::tables::check;
use super::{counts, for_seeds, generate};
use crate::notes::Note;

/// `NoNumber` is missing because only `--stats` gives it. The test of statistics looks for it.
#[rustfmt::skip]
const PREDICTED: &[Note] = &[
    Note::FractionTail, Note::AfterSeparator, Note::GroupTail, Note::PointGroups, Note::OddSign,
    Note::DurationTail, Note::NameTail, Note::UnclearField, Note::BeforeNan, Note::Hex, Note::Unitless,
    Note::Clock, Note::WholeUnit, Note::Blank, Note::Vanished, Note::MixedUnits, Note::UnknownUnit,
    Note::NoWeightField, Note::Nan, Note::TimeOfDay, Note::NoKeyField, Note::NoMatch, Note::WrongUnit,
    Note::Total, Note::NotText, Note::NulSeparated, Note::Hole, Note::Suffix, Note::EarlierUnit,
    Note::MixedRates, Note::MayBeBits,
];

#[test]
fn every_predicted_note_is_printed_for_some_log() {
    let unseen = RefCell::new(PREDICTED.to_vec());
    for_seeds(600, |rng| {
        let (logs, options): (Vec<_>, Options) = if rng.bool() {
            let options = generate::sheet_options(rng);
            let sheets = (0..rng.usize(1..3)).map(|_| generate::sheet(rng, &options));
            (sheets.collect(), options)
        } else if rng.u8(..10) == 0 {
            // `EarlierUnit` needs a log in which no weight has a unit, so each line gets a bare one.
            let log = String::from_utf8_lossy(&generate::log(rng)).replace('\n', " x 5\n") + " x 5";
            (
                vec![log.into()],
                Options {
                    unit: Some("ms"),
                    ..Options::default()
                },
            )
        } else {
            (vec![generate::log(rng)], generate::all_options(rng))
        };
        let seen = check(&counts(&options.args(), &logs, rng), &logs, &options);
        unseen.borrow_mut().retain(|note| !seen.contains(note));
    });
    assert_eq!(unseen.into_inner(), []);
}
