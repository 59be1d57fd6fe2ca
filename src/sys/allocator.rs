//! The global allocator. It gives large tables huge pages on Linux, and when memory runs out it
//! prints advice instead of aborting.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

/// How much memory must be available before a thread is started. It covers the thread's stack and
/// its first buffers.
const THREAD_HEADROOM_BYTES: usize = 8 << 20;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

// SAFETY: a layout alone decides whether `pages` or `System` serves it, so every block goes
// back to where it came from. Neither unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if pages::should_map(layout.size(), layout) {
            return exit_if_null(pages::allocate(layout.size()));
        }
        exit_if_null(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if pages::should_map(layout.size(), layout) {
            return exit_if_null(pages::allocate(layout.size()));
        }
        exit_if_null(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        #[cfg(target_os = "linux")]
        if pages::should_map(layout.size(), layout) {
            return unsafe { pages::free(block, layout.size()) };
        }
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        #[cfg(target_os = "linux")]
        match (
            pages::should_map(layout.size(), layout),
            pages::should_map(size, layout),
        ) {
            (false, false) => {}
            (was_large, is_large) => unsafe {
                if was_large
                    && is_large
                    && let Some(block) = pages::remap(block, layout.size(), size)
                {
                    return block;
                }
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
                return moved;
            },
        }
        exit_if_null(unsafe { System.realloc(block, layout, size) })
    }
}

/// Whether there is enough memory to start a thread. One that starts without it aborts the process.
pub fn has_room_for_thread() -> bool {
    let layout = Layout::new::<[u8; THREAD_HEADROOM_BYTES]>();
    // SAFETY: the layout is not empty, and the block is freed with it.
    unsafe {
        let block = std::hint::black_box(System.alloc(layout));
        if !block.is_null() {
            System.dealloc(block, layout);
        }
        !block.is_null()
    }
}

/// How much memory a vector takes, including what the allocator adds by rounding up.
pub fn footprint<T>(vector: &Vec<T>) -> usize {
    let size = vector.capacity() * size_of::<T>();
    #[cfg(target_os = "linux")]
    if pages::should_map(size, Layout::new::<T>()) {
        return pages::mapped_size(size);
    }
    size
}

fn exit_if_null(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        out_of_memory()
    } else {
        block
    }
}

/// Prints advice and exits. It allocates nothing and runs no exit handlers, because other threads
/// are still at work.
#[cold]
fn out_of_memory() -> ! {
    static HAS_REPORTED: AtomicBool = AtomicBool::new(false);
    let mut stderr = io::stderr().lock();
    if !HAS_REPORTED.swap(true, Ordering::Relaxed) {
        let _ = stderr.write_all(
            b"counts: out of memory. Count coarser keys, such as a single field, or lower the limit of --memory. \
            That limit does not help --stats, --hist blocks, --tree or --live, which keep every key in memory\n",
        );
    }
    signal_hook::low_level::exit(1)
}

/// Maps large blocks directly. Big tables spend their time on page faults and TLB misses, which
/// huge pages reduce. A mapping also goes back to the system the moment it is freed.
#[cfg(target_os = "linux")]
mod pages {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::ptr::null_mut;

    use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

    /// The smallest block that is mapped directly. `malloc` would hold on to the blocks that a growing
    /// table leaves behind, but for smaller ones a system call costs more than that memory is worth.
    const SMALLEST_MAPPED_BLOCK: usize = 64 << 10;

    /// Every mapping is aligned to at least this.
    const PAGE: usize = 4096;
    const HUGE_PAGE: usize = 2 << 20;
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
            size.next_multiple_of(rustix::param::page_size())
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
}

#[cfg(test)]
mod tests {
    #[test]
    fn contents_survive_moves_between_small_and_large_blocks() {
        let pattern = |i: usize| (i % 251) as u8;
        let mut block: Vec<u8> = Vec::new();
        for size in [
            100,
            1 << 20,
            5 << 20,
            (2 << 20) + 1,
            (1 << 20) - 1,
            3 << 20,
            7,
        ] {
            block.truncate(size);
            block.shrink_to_fit();
            block.extend((block.len()..size).map(pattern));
            assert!(
                block.iter().copied().eq((0..size).map(pattern)),
                "at size {size}"
            );
        }
        assert!(vec![0u8; 3 << 20].iter().all(|&byte| byte == 0));
    }
}
