//! What is done to each line.

use super::field::FieldRequests;
use super::filter::FilterPlan;
use super::key::KeyPlan;
use super::weigh::WeightPlan;
use crate::tuning::Tuning;

/// The flags that concern single lines, in the order that they take effect. All threads share it.
pub struct Plan {
    pub filter: FilterPlan,
    /// The fields that the later steps need.
    pub fields: FieldRequests,
    /// Without this, every line weighs 1.
    pub weight: Option<WeightPlan>,
    pub key: KeyPlan,
    pub tuning: &'static Tuning,
}
