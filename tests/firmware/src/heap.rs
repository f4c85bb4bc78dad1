//! A heap for the programs without an operating system, which notes its greatest use. It has no
//! lock, since a Cortex-M0 has no instruction for one: they run one thread, and no interrupts.

use core::alloc::{GlobalAlloc, Layout};
use core::cell::{Cell, RefCell};
use core::mem::MaybeUninit;
use core::ptr::{NonNull, null_mut};

use linked_list_allocator::Heap;

/// Enough for every job. Most need far less.
const BYTES: usize = 1 << 20;

struct Watched {
    heap: RefCell<Heap>,
    peak_bytes: Cell<usize>,
}

// SAFETY: there is only one thread.
unsafe impl Sync for Watched {}

#[global_allocator]
static HEAP: Watched = Watched { heap: RefCell::new(Heap::empty()), peak_bytes: Cell::new(0) };

// SAFETY: both methods pass their arguments on to a sound allocator.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let mut heap = self.heap.borrow_mut();
        let block = heap.allocate_first_fit(layout);
        self.peak_bytes.set(self.peak_bytes.get().max(heap.used()));
        block.map_or(null_mut(), NonNull::as_ptr)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller promises a block that `alloc` gave for this layout.
        unsafe { self.heap.borrow_mut().deallocate(NonNull::new_unchecked(block), layout) }
    }
}

/// Runs `job`, and returns the most that it adds to the heap.
#[cfg(target_arch = "arm")]
pub fn with_use<T>(job: impl FnOnce() -> T) -> (T, usize) {
    let before = HEAP.heap.borrow().used();
    HEAP.peak_bytes.set(before);
    (job(), HEAP.peak_bytes.get() - before)
}

/// Call it once, before anything allocates.
pub fn start() {
    static mut MEMORY: [MaybeUninit<u8>; BYTES] = [MaybeUninit::uninit(); BYTES];
    let mut heap = HEAP.heap.borrow_mut();
    assert_eq!(heap.size(), 0);
    // SAFETY: nothing else can name MEMORY, and the assertion shows that it was not given away before.
    unsafe { heap.init((&raw mut MEMORY).cast(), BYTES) }
}
