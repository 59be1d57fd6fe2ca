//! Finds the number that a line is weighed by, and reads its exact value.
//!
//! The weight is the last number in a *field*, which is the `-W` field or else the whole line. The
//! text around that number matters too. It may give the number a unit (`5 ms`), make it the last
//! part of a duration (`1m 30s`), or show that it is no amount at all (`12:30 PM`).
//!
//! Start with [`general`], which handles every line and reads from top to bottom. It relies on:
//!
//! - [`number`], the grammar of numbers;
//! - [`unit`](mod@unit) and [`spelling`], the units and how they are recognised;
//! - [`duration`], for values of several parts;
//! - [`time_of_day`] and [`nan`], for lines whose last value cannot be a weight.
//!
//! A table's cell that holds nothing but an amount is read by [`amount`] instead.
//!
//! Most lines need none of that care, because the bytes on both sides of their number set it apart
//! from the rest. [`neighbours`] decides that, [`ending_cache`] remembers its answers, and
//! [`simple_number`] reads such numbers with vector instructions.
//!
//! The checks that only produce a note are in [`crate::notes::checks::number`].

mod amount;
mod duration;
pub mod end_pattern;
mod ending_cache;
mod extractor;
mod general;
mod kind;
mod nan;
mod neighbours;
mod number;
mod outcome;
mod rate;
mod simple_number;
mod spelling;
#[cfg(test)]
mod tests;
mod time_of_day;
mod unit;

pub use amount::{AmountReader, is_plain_number, style_of_plain_fraction};
pub use extractor::WeightExtractor;
pub use kind::{WeightKind, Weighting};
pub use number::{NumberStyle, NumberSyntax, parse_number};
pub use outcome::{NoWeight, Symbol, Weight};
pub use rate::Rate;
pub use spelling::{UnitSuffix, bytes_per_unit, number_before_unit, unit_after_number};
pub use unit::{Unit, UnitScale};
