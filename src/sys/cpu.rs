//! Speed-ups that safe code cannot ask for: prefetches, and loads and copies of a fixed size. None of them
//! changes a result.

#![allow(unsafe_code)]

/// How many lookups ahead memory is prefetched. The processor drops prefetches once it has a couple
/// of dozen under way, so asking for a whole batch at once gains less.
pub const PREFETCH_DISTANCE: usize = 16;

const CACHE_LINE_BYTES: usize = 64;

/// Starts to load something into the cache, because it will be needed soon.
#[inline]
pub fn prefetch<T>(item: &T) {
    // SAFETY: every x86-64 has SSE, and a prefetch has no effect that a program can see.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast());
    }
    // SAFETY: as above; `prfm` is in every ARM64.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        use std::arch::asm;
        asm!("prfm pldl1keep, [{}]", in(reg) item, options(nostack, readonly, preserves_flags));
    }
    let _ = item;
}

/// Prefetches a whole table. Loading it in order takes a fraction of the time that the cache misses
/// of random lookups would.
pub fn prefetch_all<T>(items: &[T]) {
    items
        .iter()
        .step_by((CACHE_LINE_BYTES / size_of::<T>()).max(1))
        .for_each(prefetch);
}

/// Prefetches the key of the item [`PREFETCH_DISTANCE`] places after `place`. It is for a walk through sorted
/// items, whose keys lie all over memory.
#[inline]
pub fn prefetch_later_key<T>(items: &[T], place: usize, key_of: impl FnOnce(&T) -> &[u8]) {
    prefetch_key(items.get(place + PREFETCH_DISTANCE).map_or(&[][..], key_of));
}

/// Prefetches the first and last bytes of a key. That covers most keys, since they lie in at most
/// two cache lines.
#[inline]
pub fn prefetch_key(key: &[u8]) {
    key.first().into_iter().chain(key.last()).for_each(prefetch);
}

/// Prefetches the first few cache lines of a key, and its last. Of a very long key, the processor
/// fetches the middle by itself.
#[inline]
pub fn prefetch_long_key(key: &[u8]) {
    if let Some(last) = key.len().checked_sub(1) {
        for line in 0..4 {
            prefetch(&key[last.min(line * CACHE_LINE_BYTES)]);
        }
        prefetch(&key[last]);
    }
}

/// Appends the first `len` bytes of the block, by a copy of fixed size. In a large function, the
/// compiler leaves `extend_from_slice` as two calls, however short the slice is known to be.
#[inline]
pub fn append_block<const N: usize>(out: &mut Vec<u8>, block: &[u8; N], len: usize) {
    if out.capacity() - out.len() < N {
        out.reserve(N);
    }
    // SAFETY: there is room for N more bytes, and no more than were written become part of `out`.
    unsafe {
        let end = out.as_mut_ptr().add(out.len());
        end.cast::<[u8; N]>().write(*block);
        out.set_len(out.len() + len.min(N));
    }
}

/// The `N` bytes from `start` on, if the text has them. In a loop this checks one bound, where safe
/// code checks two.
#[inline(always)]
pub fn window<const N: usize>(text: &[u8], start: usize) -> Option<&[u8; N]> {
    let has_them = start < text.len().saturating_sub(N - 1);
    // SAFETY: `start + N` is at most the text's length, and bytes need no alignment.
    has_them.then(|| unsafe { &*text.as_ptr().add(start).cast() })
}

#[test]
fn a_window_lies_within_its_text() {
    for len in 0..6 {
        let text = &b"abcde"[..len];
        for start in (0..7).chain([usize::MAX - 1, usize::MAX]) {
            let expected = text.get(start..).and_then(<[u8]>::first_chunk::<3>);
            assert_eq!(window(text, start), expected);
        }
    }
}
