//! What is done to each line.

use super::fields::FieldRequests;
use super::filter::FilterPlan;
use super::key::{DistinctPlan, KeyPlan, KeySource};
use super::stamp::BucketPlan;
use super::test::Condition;
use super::weigh::WeightPlan;
use crate::tuning::{FastPath, Tuning};

/// The flags that concern single lines, in the order that they take effect. All threads share it.
pub struct Plan {
    pub filter: FilterPlan,
    /// The fields that the later steps need.
    pub fields: FieldRequests,
    /// The tests of `--where`, which a line must all pass.
    pub conditions: Vec<Condition>,
    /// The tests of `--rate`. A line weighs 1 if it passes them all, and otherwise 0.
    pub rate_tests: Vec<Condition>,
    /// The time buckets of `--every`.
    pub bucket: Option<BucketPlan>,
    /// Without this, every line weighs 1.
    pub weight: Option<WeightPlan>,
    /// Under `--by-file`, the name of each input. Under `--all` they have the same one.
    pub file_names: Option<Vec<Vec<u8>>>,
    pub key: KeyPlan,
    pub distinct: Option<DistinctPlan>,
    pub tuning: &'static Tuning,
}

impl Plan {
    /// Whether each line is its own key and weighs 1, so that it need not go through the passes.
    ///
    /// The patterns have no `..`, so a new part of the plan does not compile until it is named here.
    pub fn leaves_lines_alone(&self) -> bool {
        let Self {
            filter,
            fields,
            conditions: _,
            rate_tests: _,
            bucket: None,
            weight: None,
            file_names: None,
            key,
            distinct: None,
            tuning,
        } = self
        else {
            return false;
        };
        let KeyPlan {
            leading: _,
            source: KeySource::Line,
            joiner: _,
            extract: None,
            rewrites,
            is_nested: _,
        } = key
        else {
            return false;
        };
        filter.keeps_everything()
            && fields.is_empty()
            && rewrites.is_empty()
            && tuning.uses(FastPath::WholeLines)
    }
}
