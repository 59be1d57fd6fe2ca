//! Pages: buffers of one size, which the allocator keeps a pool of.

/// Records on their way to the table of one partition.
#[derive(Clone, Default)]
pub struct Page {
    pub records: Vec<u8>,
    pub record_count: usize,
}

/// Whether `more` bytes fit the buffer, which may grow to `page_bytes` for that. Buffers start small,
/// so that a small tally does not pay for whole pages. An empty one takes a key of any size.
#[inline(always)]
pub fn make_room(buffer: &mut Vec<u8>, more: usize, page_bytes: usize) -> bool {
    more <= buffer.capacity() - buffer.len() || grow(buffer, more, page_bytes)
}

#[cold]
fn grow(buffer: &mut Vec<u8>, more: usize, page_bytes: usize) -> bool {
    let needed = buffer.len() + more;
    let may_grow = needed <= page_bytes || buffer.is_empty();
    if may_grow {
        buffer.reserve_exact((2 * needed).min(page_bytes).max(needed) - buffer.len());
    }
    may_grow
}
