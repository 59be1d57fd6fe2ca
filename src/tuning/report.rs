//! Sizes and thresholds for ranking and drawing rows, and for keys in temporary files.
