//! Sizes and thresholds for reading input.
