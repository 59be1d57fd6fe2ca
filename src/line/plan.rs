//! What is done to each line.

use super::bucket::BucketPlan;
use super::condition::Condition;
use super::distinct::DistinctPlan;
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
    /// The tests of `--where`, which a line must all pass.
    pub conditions: Vec<Condition>,
    /// The time buckets of `--every`.
    pub bucket: Option<BucketPlan>,
    /// Without this, every line weighs 1.
    pub weight: Option<WeightPlan>,
    /// Under `--by-file`, the name of each input.
    pub file_names: Option<Vec<Vec<u8>>>,
    pub key: KeyPlan,
    pub distinct: Option<DistinctPlan>,
    pub tuning: &'static Tuning,
}
