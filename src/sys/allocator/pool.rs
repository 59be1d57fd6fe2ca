//! Cuts blocks of one size out of huge pages, and uses them again once they are freed.
//!
//! A large tally is thousands of such blocks. From `malloc`, their page faults would take a third of
//! its time.

use std::ptr::null_mut;
use std::sync::Mutex;

use super::mappings::{self, HUGE_PAGE};
use crate::sys::parallel::lock;
use crate::tuning::PAGE_BYTES;

/// A slab is one huge page. Its link in the list of slabs takes this much, and its blocks follow.
const SLAB_HEADER_BYTES: usize = 64;

static POOL: Mutex<Pool> = Mutex::new(Pool::EMPTY);

struct Pool {
    slabs: List,
    spare_blocks: List,
    blocks_in_use: usize,
}

impl Pool {
    const EMPTY: Self = Self {
        slabs: List(null_mut()),
        spare_blocks: List(null_mut()),
        blocks_in_use: 0,
    };
}

/// A stack of pieces of memory, each of which starts with the address of the next.
struct List(*mut u8);

// SAFETY: the list owns the start of each piece, and nothing ties that to a thread.
unsafe impl Send for List {}

impl List {
    /// SAFETY: `piece` must start with room for an aligned pointer, which nothing else will use
    /// until the piece is popped.
    unsafe fn push(&mut self, piece: *mut u8) {
        unsafe { piece.cast::<*mut u8>().write(self.0) };
        self.0 = piece;
    }

    fn pop(&mut self) -> Option<*mut u8> {
        // SAFETY: the top is null, or else `push` wrote a pointer there.
        let next = *unsafe { self.0.cast::<*mut u8>().as_ref() }?;
        Some(std::mem::replace(&mut self.0, next))
    }
}

/// Returns a block of [`PAGE_BYTES`], or null if there is no memory.
pub fn allocate() -> *mut u8 {
    let mut pool = lock(&POOL);
    let block = match pool.spare_blocks.pop() {
        Some(block) => block,
        None => {
            // The system takes a while to clear a huge page, and other threads need not wait for that.
            drop(pool);
            let slab = mappings::allocate(HUGE_PAGE);
            if slab.is_null() {
                return slab;
            }
            // SAFETY: the slab is fresh and aligned, and every block lies wholly within it.
            unsafe {
                slab.write_volatile(0);
                let block = |number| slab.add(SLAB_HEADER_BYTES + number * PAGE_BYTES);
                pool = lock(&POOL);
                pool.slabs.push(slab);
                for number in (1..(HUGE_PAGE - SLAB_HEADER_BYTES) / PAGE_BYTES).rev() {
                    pool.spare_blocks.push(block(number));
                }
                block(0)
            }
        }
    };
    pool.blocks_in_use += 1;
    block
}

/// SAFETY: `block` must be a live one from [`allocate`].
pub unsafe fn free(block: *mut u8) {
    let mut pool = lock(&POOL);
    pool.blocks_in_use -= 1;
    unsafe { pool.spare_blocks.push(block) };
}

pub fn release() {
    let mut pool = lock(&POOL);
    if pool.blocks_in_use == 0 {
        while let Some(slab) = pool.slabs.pop() {
            // SAFETY: `allocate` mapped it with this size, and none of its blocks is in use.
            unsafe { mappings::free(slab, HUGE_PAGE) };
        }
        *pool = Pool::EMPTY;
    }
}
