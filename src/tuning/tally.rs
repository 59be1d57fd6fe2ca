//! Sizes and thresholds for the tally.
