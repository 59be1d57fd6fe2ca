//! The global allocator. It gives large tables huge pages on Linux, and when memory runs out it
//! prints advice instead of aborting.

#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
mod mappings;

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

/// How much memory must be available before a thread is started. It covers the thread's stack and
/// its first buffers.
const THREAD_HEADROOM_BYTES: usize = 8 << 20;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

// SAFETY: a layout alone decides whether `mappings` or `System` serves it, so every block goes
// back to where it came from. Neither unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if mappings::should_map(layout.size(), layout) {
            return exit_if_null(mappings::allocate(layout.size()));
        }
        exit_if_null(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if mappings::should_map(layout.size(), layout) {
            return exit_if_null(mappings::allocate(layout.size()));
        }
        exit_if_null(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        #[cfg(target_os = "linux")]
        if mappings::should_map(layout.size(), layout) {
            return unsafe { mappings::free(block, layout.size()) };
        }
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        #[cfg(target_os = "linux")]
        match (
            mappings::should_map(layout.size(), layout),
            mappings::should_map(size, layout),
        ) {
            (false, false) => {}
            (was_large, is_large) => unsafe {
                if was_large
                    && is_large
                    && let Some(block) = mappings::remap(block, layout.size(), size)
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
    if mappings::should_map(size, Layout::new::<T>()) {
        return mappings::mapped_size(size);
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
