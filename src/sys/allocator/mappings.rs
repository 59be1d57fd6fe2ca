//! Maps large blocks directly. Big tables spend their time on page faults and TLB misses, which
//! huge pages reduce. A mapping also goes back to the system the moment it is freed.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

/// The smallest block that is mapped directly. `malloc` would hold on to the blocks that a growing
/// table leaves behind, but for smaller ones a system call costs more than that memory is worth.
const SMALLEST_MAPPED_BLOCK: usize = 64 << 10;

/// Every mapping is aligned to at least this.
const PAGE: usize = 4096;
pub const HUGE_PAGE: usize = 2 << 20;
/// A block that the system's allocator lent starts this far into a page. That is how it is told
/// from a mapping.
const LENT_OFFSET: usize = 64;

/// Whether a block of this size, with the alignment of `layout`, comes from this module.
pub fn should_map(size: usize, layout: Layout) -> bool {
    size >= SMALLEST_MAPPED_BLOCK && layout.align() <= LENT_OFFSET
}

/// Rounds a size up to whole huge pages, unless the block would leave over a quarter of the
/// last one empty. A hash map's size is always just over a power of two.
pub fn mapped_size(size: usize) -> usize {
    if size % HUGE_PAGE > HUGE_PAGE / 4 * 3 {
        size.next_multiple_of(HUGE_PAGE)
    } else {
        // SAFETY: it only reads a setting. The function in `rustix` can crash under Valgrind.
        size.next_multiple_of(unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize)
    }
}

/// Returns zeroed memory, or null if there is none. The kernel also refuses a mapping when the
/// process has too many, and the system's allocator may then still have room.
pub fn allocate(size: usize) -> *mut u8 {
    let borrow = || {
        // SAFETY: the layout is not empty, and the offset lies within it.
        unsafe {
            let start = System.alloc_zeroed(lent_layout(size)?);
            (!start.is_null()).then(|| start.add(LENT_OFFSET))
        }
    };
    map(size).or_else(borrow).unwrap_or(null_mut())
}

fn lent_layout(size: usize) -> Option<Layout> {
    Layout::from_size_align(size + LENT_OFFSET, PAGE).ok()
}

fn is_mapped(block: *mut u8) -> bool {
    block.addr().is_multiple_of(PAGE)
}

fn map(size: usize) -> Option<*mut u8> {
    let access = ProtFlags::READ | ProtFlags::WRITE;
    let kept = mapped_size(size);
    // The kernel starts a mapping on a huge page only if its size is a multiple of one.
    let asked = if kept > HUGE_PAGE {
        kept.next_multiple_of(HUGE_PAGE)
    } else {
        kept
    };
    // SAFETY: a fresh mapping aliases nothing, the advice changes no contents, and the part that
    // is unmapped again lies beyond the block.
    unsafe {
        let block = mm::mmap_anonymous(null_mut(), asked, access, MapFlags::PRIVATE).ok()?;
        if asked > kept {
            let _ = mm::munmap(block.byte_add(kept), asked - kept);
        }
        let _ = mm::madvise(block, kept, Advice::LinuxHugepage);
        Some(block.cast())
    }
}

/// Resizes a block without copying it, if that can be done.
///
/// SAFETY: `block` must be a live one from [`allocate`], of size `old`.
pub unsafe fn remap(block: *mut u8, old: usize, new: usize) -> Option<*mut u8> {
    if !is_mapped(block) {
        return None;
    }
    let [old, new] = [old, new].map(mapped_size);
    let moved = unsafe { mm::mremap(block.cast(), old, new, MremapFlags::MAYMOVE) };
    Some(moved.ok()?.cast())
}

/// SAFETY: `block` must be a live one from [`allocate`], of this size.
pub unsafe fn free(block: *mut u8, size: usize) {
    if is_mapped(block) {
        let _ = unsafe { mm::munmap(block.cast(), mapped_size(size)) };
    } else if let Some(layout) = lent_layout(size) {
        unsafe { System.dealloc(block.sub(LENT_OFFSET), layout) };
    }
}
