//! The binary, as a user runs it.

mod advice;
mod aligned;
mod by_file;
mod conditions;
mod distinct;
mod distributions;
#[cfg(unix)]
mod docs;
mod each;
mod every;
mod failures;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod faults;
mod fields;
mod following_advice;
mod formats;
mod help;
mod json_streams;
mod keys;
mod layers;
#[cfg(target_os = "linux")]
mod limits;
mod notes;
mod pairs;
mod percentiles;
#[cfg(target_os = "linux")]
mod pipes;
mod rate;
mod reading;
mod reports;
#[cfg(target_os = "linux")]
mod restricted;
mod run;
mod saved;
mod separated;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod spill;
mod stamps;
mod table;
#[cfg(unix)]
mod terminal;
mod trees;
mod weights;
mod zones;
