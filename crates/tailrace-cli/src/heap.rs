//! Asking for the heap in huge pages.
//!
//! A solve touches each page of its memory for the first time, and with 4 kB pages those faults are a
//! quarter of its time. Allocators that use huge pages by themselves scatter a small solve over several
//! of them, and clearing those costs half as much again; glibc's compact heap needs one or two.

/// Best effort: where the system declines, only speed differs.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub fn use_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    /// Address space only, until it is touched.
    const RESERVE: i32 = 256 << 20;
    /// glibc's highest threshold for mapping an allocation apart from the heap.
    const LARGEST_ON_HEAP: i32 = 32 << 20;
    // SAFETY: no other thread exists yet, and no memory is read or written: the calls set the
    // allocator's parameters, allocate, and give advice on a range of the heap.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_ON_HEAP);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * RESERVE);
        libc::mallopt(libc::M_TOP_PAD, RESERVE);
        // Grows the heap, and then leaves what precedes its first whole huge page unused.
        let block = std::hint::black_box(libc::malloc(2 * HUGE_PAGE));
        libc::mallopt(libc::M_TOP_PAD, HUGE_PAGE as i32);
        let first = (block.addr() + 1).next_multiple_of(HUGE_PAGE);
        let end = libc::sbrk(0).addr();
        if !block.is_null() && first < end && end - first <= 2 * RESERVE as usize {
            libc::madvise(block.with_addr(first), end - first, libc::MADV_HUGEPAGE);
            std::hint::black_box(libc::realloc(block, first - block.addr()));
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn use_huge_pages() {}
