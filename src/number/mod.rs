//! Finds the number that a line is weighed by, and reads its exact value.
//!
//! The weight is the last number in a *field*, which is the `-W` field or else the whole line. The
//! text around that number matters too. It may give the number a unit (`5 ms`), make it the last
//! part of a duration (`1m 30s`), or show that it is no amount at all (`12:30 PM`).
//!
//! Start with [`general`], which handles every line and reads from top to bottom. It relies on:
//!
//! - [`grammar`], the grammar of numbers;
//! - [`unit`](mod@unit) and [`spelling`], the units and how they are recognised;
//! - [`duration`], for values of several parts;
//! - [`time_of_day`] and [`nan`], for lines whose last value cannot be a weight.
//!
//! A table's cell that holds nothing but an amount is read by [`amount`] instead, and a field under
//! `--numbers hex` by [`hex`].
//!
//! Most lines need none of that care, because the bytes on both sides of their number set it apart
//! from the rest. [`neighbours`] decides that, [`ending_cache`] remembers its answers, and
//! [`plain`] reads such numbers with vector instructions.
//!
//! [`misreading`], [`unit_doubts`], [`cell_doubts`] and [`list`] only choose notes, and never change a
//! weight. Every value is an exact [`decimal`].

mod amount;
mod cell_doubts;
pub mod decimal;
mod duration;
mod end_pattern;
mod ending_cache;
mod extractor;
mod general;
mod grammar;
mod hex;
mod kind;
mod list;
mod misreading;
mod nan;
mod neighbours;
mod outcome;
mod plain;
mod rate;
mod spelling;
#[cfg(test)]
mod tests;
mod time_of_day;
mod unit;
mod unit_doubts;

pub use amount::{AmountReader, is_plain_number, style_of_plain_fraction};
pub use cell_doubts::doubts_of_cell;
pub use extractor::WeightExtractor;
pub use grammar::{NumberStyle, NumberSyntax, parse_number};
pub use kind::{WeightKind, Weighting};
pub use list::has_another_number;
pub use neighbours::{Ending, is_set_apart};
pub use outcome::{NoWeight, Symbol, Weight};
pub use plain::{LONGEST_PLAIN_NUMBER, Layout, NumberBytes};
pub use rate::Rate;
pub use spelling::{bytes_per_unit, number_before_unit, unit_after_number};
pub use unit::{Unit, UnitScale};
