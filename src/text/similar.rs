//! Finds the name that a user probably meant, for a message about one that was not found.

use super::escape::quote;

/// A shorter name is one typo away from too many others.
const SHORTEST_WITH_TYPO: usize = 3;
const MOST_TYPOS: usize = 2;

/// The question `Did you mean "path"?`, if one of the known names is much like a missing one.
pub fn did_you_mean(missing: &[&str], known: &[impl AsRef<[u8]>]) -> Option<String> {
    let mut meant: Vec<String> = missing
        .iter()
        .filter_map(|name| Some(quote(closest(name, known)?.as_bytes())))
        .collect();
    meant.dedup();
    (!meant.is_empty()).then(|| format!("Did you mean {}?", meant.join(" and ")))
}

/// The name with the fewest typos. A whole name wins over the last part of a nested one.
fn closest<'a>(wanted: &str, known: &'a [impl AsRef<[u8]>]) -> Option<&'a str> {
    let names = known.iter().flat_map(|name| str::from_utf8(name.as_ref()));
    let ranked = names.filter(|name| *name != wanted).filter_map(|name| {
        let whole = typos(wanted, name).map(|count| 2 * count);
        let nested = typos(last_part(wanted), last_part(name)).map(|count| 2 * count + 1);
        Some((whole.into_iter().chain(nested).min()?, name))
    });
    ranked.min_by_key(|&(rank, _)| rank).map(|(_, name)| name)
}

fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// How many typos part two names, whatever their case, if they are few enough to be a slip.
fn typos(wanted: &str, name: &str) -> Option<usize> {
    let len = wanted.chars().count();
    let allowed = (len / SHORTEST_WITH_TYPO).min(MOST_TYPOS);
    if name.chars().count().abs_diff(len) > allowed {
        return None;
    }
    let count = strsim::osa_distance(&wanted.to_lowercase(), &name.to_lowercase());
    (count <= allowed).then_some(count)
}
