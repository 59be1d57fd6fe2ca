//! Finds trees whose parents already include their children, as in the output of `du`.

use memchr::memmem;

use crate::number::decimal::Decimal;
use crate::text::escape::quote;

/// With fewer parents, it may well be chance that each outweighs its children.
const FEWEST_PARENTS: usize = 3;

/// The note, if every parent has a weight of its own that covers those of all its children.
/// `entries` must be in the byte order of their keys.
pub fn parents_counted_twice<T>(
    entries: &[T],
    separator: &[u8],
    key_of: impl Fn(&T) -> &[u8],
    weight_of: impl Fn(&T) -> Decimal,
) -> Option<String> {
    let find = |key: &[u8]| {
        entries
            .binary_search_by(|entry| key_of(entry).cmp(key))
            .ok()
    };
    let mut sums_of_children = std::collections::BTreeMap::<usize, Decimal>::new();
    let mut has_seen_root = false;
    for entry in entries {
        // `du dir/` prints its root with the separator at the end.
        let key = key_of(entry);
        let key = key.strip_suffix(separator).unwrap_or(key);
        let Some(end) = memmem::rfind(key, separator).filter(|&end| end > 0) else {
            continue;
        };
        match find(&key[..end]).or_else(|| find(&key[..end + separator.len()])) {
            Some(parent) => *sums_of_children.entry(parent).or_default() += weight_of(entry),
            // The root itself may lie in folders that were not measured, as `/usr/share` does.
            None if !has_seen_root => has_seen_root = true,
            None => return None,
        }
    }
    let covers = |(&parent, &children): (&usize, &Decimal)| weight_of(&entries[parent]) >= children;
    if sums_of_children.len() < FEWEST_PARENTS || !sums_of_children.iter().all(covers) {
        return None;
    }
    let first = sums_of_children.keys().next()?;
    Some(format!(
        "{} parents each weigh at least as much as all their children, such as {}. If a parent's weight includes its \
         children, as in the output of du, they were counted twice. Use du -S to measure each folder by itself, \
         or keep the paths of one level with a regex",
        sums_of_children.len(),
        quote(key_of(&entries[*first]))
    ))
}
