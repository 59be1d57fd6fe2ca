//! What becomes of each line: it is filtered, split into fields, weighed, and given a key.
//!
//! - The [`Plan`] says what is to be done. It is built once from the flags, and never changes.
//! - Each thread has a [`Worker`], which borrows the plan and owns all the buffers and caches.
//! - `general_route` does every step in order, and handles every flag. Start reading there.
//! - `fast_routes` has shortcuts for the simplest plans, and the function that chooses a route.
//!   The longest of them is in `plain_fields_route`.
//! - `filter`, `field`, `condition`, `bucket` with `stamp_finder`, `weigh` with `weight`, `key` and
//!   `distinct` are the steps.

pub mod bucket;
pub mod condition;
pub mod distinct;
mod fast_routes;
pub mod field;
pub mod filter;
mod general_route;
pub mod key;
mod plain_fields_route;
pub mod plan;
pub mod stamp_finder;
pub mod weigh;
pub mod weight;
mod worker;

pub use general_route::{WeighedKeys, Weighing};
pub use plan::Plan;
pub use worker::Worker;
