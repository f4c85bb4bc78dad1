//! A small heap for the programs without an operating system.

use core::mem::MaybeUninit;

use linked_list_allocator::LockedHeap;

const BYTES: usize = 192 << 10;

#[global_allocator]
static HEAP: LockedHeap = LockedHeap::empty();

/// Call it once, before anything allocates.
pub fn start() {
    static mut MEMORY: [MaybeUninit<u8>; BYTES] = [MaybeUninit::uninit(); BYTES];
    let mut heap = HEAP.lock();
    assert_eq!(heap.size(), 0);
    // SAFETY: nothing else can name MEMORY, and the assertion shows that it was not given away before.
    unsafe { heap.init((&raw mut MEMORY).cast(), BYTES) }
}
