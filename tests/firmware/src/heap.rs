//! A heap for the programs without an operating system, which notes its greatest use.

use core::alloc::{GlobalAlloc, Layout};
use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use linked_list_allocator::LockedHeap;

/// Enough for every job. Most need far less.
const BYTES: usize = 1 << 20;

struct Watched(LockedHeap);

#[global_allocator]
static HEAP: Watched = Watched(LockedHeap::empty());
pub static PEAK_BYTES: AtomicUsize = AtomicUsize::new(0);

// SAFETY: both methods pass their arguments on to a sound allocator.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK_BYTES.fetch_max(self.0.lock().used() + layout.size(), Relaxed);
        // SAFETY: the caller's promises are the same.
        unsafe { self.0.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are the same.
        unsafe { self.0.dealloc(block, layout) }
    }
}

/// Call it once, before anything allocates.
pub fn start() {
    static mut MEMORY: [MaybeUninit<u8>; BYTES] = [MaybeUninit::uninit(); BYTES];
    let mut heap = HEAP.0.lock();
    assert_eq!(heap.size(), 0);
    // SAFETY: nothing else can name MEMORY, and the assertion shows that it was not given away before.
    unsafe { heap.init((&raw mut MEMORY).cast(), BYTES) }
}
