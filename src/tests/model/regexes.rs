//! Compiles each of the model's regexes only once. Each thread has its own copies, since a regex is
//! fastest on the thread that first used it.

use std::cell::RefCell;

use regex::bytes::Regex;
use rustc_hash::FxHashMap;

/// The regex for a pattern that never changes. The pattern is written as for `format!`, so it can
/// name constants, and a brace of its own is doubled.
macro_rules! fixed {
    ($($pattern:tt)*) => {{
        thread_local! {
            static REGEX: &'static regex::bytes::Regex =
                $crate::tests::model::regexes::regex(&format!($($pattern)*));
        }
        REGEX.with(|regex| *regex)
    }};
}
pub(super) use fixed;

/// The regex for a pattern that depends on the options. This costs a lookup on every call.
pub fn regex(pattern: &str) -> &'static Regex {
    thread_local! {
        static COMPILED: RefCell<FxHashMap<String, &'static Regex>> = RefCell::default();
    }
    COMPILED.with_borrow_mut(|compiled| {
        if let Some(regex) = compiled.get(pattern) {
            return *regex;
        }
        let regex = &*Box::leak(Box::new(Regex::new(pattern).unwrap()));
        compiled.insert(pattern.into(), regex);
        regex
    })
}
