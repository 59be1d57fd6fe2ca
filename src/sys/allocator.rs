//! The allocator: huge pages for large tables, and a message instead of an abort.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

// SAFETY: a layout alone decides whether `pages` or `System` serves it, so every block goes
// back to where it came from. Neither unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if pages::serves(layout.size(), layout) {
            return or_exit(pages::map(layout.size()));
        }
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if pages::serves(layout.size(), layout) {
            return or_exit(pages::map(layout.size()));
        }
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        #[cfg(target_os = "linux")]
        if pages::serves(layout.size(), layout) {
            return unsafe { pages::unmap(block, layout.size()) };
        }
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        #[cfg(target_os = "linux")]
        match (
            pages::serves(layout.size(), layout),
            pages::serves(size, layout),
        ) {
            (true, true) => return or_exit(unsafe { pages::remap(block, layout.size(), size) }),
            (false, false) => {}
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
                return moved;
            },
        }
        or_exit(unsafe { System.realloc(block, layout, size) })
    }
}

/// Whether a few more megabytes can be had. A thread that starts without them aborts the process.
pub fn has_room() -> bool {
    let layout = Layout::new::<[u8; 8 << 20]>();
    // SAFETY: the layout is not empty, and the block is freed with it.
    unsafe {
        let block = std::hint::black_box(System.alloc(layout));
        if !block.is_null() {
            System.dealloc(block, layout);
        }
        !block.is_null()
    }
}

/// How much memory a vector takes, with what the allocator rounds up.
pub fn footprint<T>(vector: &Vec<T>) -> usize {
    let size = vector.capacity() * size_of::<T>();
    #[cfg(target_os = "linux")]
    if pages::serves(size, Layout::new::<T>()) {
        return pages::rounded(size);
    }
    size
}

fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        out_of_memory()
    } else {
        block
    }
}

/// Allocates nothing and runs no exit handlers, since other threads are still at work.
#[cold]
fn out_of_memory() -> ! {
    static SAID: AtomicBool = AtomicBool::new(false);
    let mut stderr = io::stderr().lock();
    if !SAID.swap(true, Ordering::Relaxed) {
        let _ = stderr.write_all(
            b"counts: out of memory; try coarser keys (-e, -m, -k) or a lower --memory, \
            but --stats, --hist blocks, --tree and --live keep every key in memory\n",
        );
    }
    signal_hook::low_level::exit(1)
}

/// Large blocks, mapped directly. Big tables are bound by page faults and TLB misses, which huge
/// pages cut, and a mapping goes back to the system the moment it is freed.
#[cfg(target_os = "linux")]
mod pages {
    use std::alloc::Layout;
    use std::ptr::null_mut;

    use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

    const HUGE_PAGE: usize = 2 << 20;

    /// `malloc` would keep the blocks that a growing table leaves behind.
    pub fn serves(size: usize, layout: Layout) -> bool {
        size >= 64 << 10 && layout.align() <= 4096
    }

    /// A block that would leave half of a huge page empty gets none.
    pub fn rounded(size: usize) -> usize {
        if size > HUGE_PAGE / 2 {
            size.next_multiple_of(HUGE_PAGE)
        } else {
            size
        }
    }

    /// Zeroed memory, or null.
    pub fn map(size: usize) -> *mut u8 {
        let access = ProtFlags::READ | ProtFlags::WRITE;
        // SAFETY: a fresh mapping aliases nothing, and the advice changes no contents.
        unsafe {
            let block = mm::mmap_anonymous(null_mut(), rounded(size), access, MapFlags::PRIVATE);
            block.map_or(null_mut(), |block| {
                let _ = mm::madvise(block, rounded(size), Advice::LinuxHugepage);
                block.cast()
            })
        }
    }

    /// SAFETY: `block` must be a live mapping from this module, of size `old`.
    pub unsafe fn remap(block: *mut u8, old: usize, new: usize) -> *mut u8 {
        unsafe {
            mm::mremap(
                block.cast(),
                rounded(old),
                rounded(new),
                MremapFlags::MAYMOVE,
            )
        }
        .map_or(null_mut(), <*mut _>::cast)
    }

    /// SAFETY: `block` must be a live mapping from this module, of this size.
    pub unsafe fn unmap(block: *mut u8, size: usize) {
        let _ = unsafe { mm::munmap(block.cast(), rounded(size)) };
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
