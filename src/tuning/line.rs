//! Sizes and thresholds for the work on each line.
